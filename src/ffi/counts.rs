//! The tests from counts, or from the statistic.
//!
//! Counts are read as unsigned, so that a negative one is past any total that is allowed.

use std::ffi::c_int;
use std::ptr::null_mut;

use super::fault::Fault;
use super::options::{report, report_statistic, smirnov_options};
use super::outcome::smirnov_outcome;
use super::{read_alternative, read_ties};
use crate::crossing::observed::{self, Observed};
use crate::hypothesis::two_samples;

/// `smirnov_test_two_samples` for `a[k]` and `b[k]` copies of the value k. The location is a bin's index. Empty bins
/// are allowed. A negative count, and a total of 0 or past 2^53, are domain errors. It allocates in proportion to
/// `bins`. Bins are ties, so `SMIRNOV_CONDITION_ON_TIES` is what most callers want.
///
/// # Safety
/// `a` and `b` each hold `bins` elements. `outcome` points to an outcome.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_test_two_histograms(
    a: *const i64,
    b: *const i64,
    bins: usize,
    alternative: c_int,
    ties: c_int,
    outcome: *mut smirnov_outcome,
) -> c_int {
    // SAFETY: the contract is the same, and null options are allowed.
    unsafe { smirnov_test_two_histograms_ex(a, b, bins, alternative, ties, outcome, null_mut()) }
}

/// `smirnov_test_two_histograms` with options.
///
/// # Safety
/// That of `smirnov_test_two_histograms`, and `options` is null or points to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_test_two_histograms_ex(
    a: *const i64,
    b: *const i64,
    bins: usize,
    alternative: c_int,
    ties: c_int,
    outcome: *mut smirnov_outcome,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the contracts are the same.
    unsafe {
        report([(a.cast(), bins), (b.cast(), bins)], outcome, options, |counts, context| {
            let (alternative, ties) = (read_alternative(alternative)?, read_ties(ties)?);
            Ok(two_samples::test_counts(counts, alternative, Some(ties), context)?)
        })
    }
}

/// `smirnov_test_two_histograms` without the p-value, which is NaN, and so in linear time.
///
/// # Safety
/// `a` and `b` each hold `bins` elements. `outcome` points to an outcome.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_two_histogram_statistic(
    a: *const i64,
    b: *const i64,
    bins: usize,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
) -> c_int {
    // SAFETY: the contracts are the same.
    unsafe {
        report([(a.cast(), bins), (b.cast(), bins)], outcome, null_mut(), |counts, context| {
            Ok(two_samples::test_counts(counts, read_alternative(alternative)?, None, context)?)
        })
    }
}

/// As `smirnov_two_sample_sf`, but past the limit on work it gives the approximation. The location is NaN
/// and the sign is 0. It returns 0 or -1, and a NaN d leaves `errno` alone.
///
/// d may have been rounded. It stands for a value that D can take, if just one explains it: as a float, as the end
/// of a running sum, or as a decimal. The outcome has the value that was used.
/// Any other d is taken as it is. If the p-value then changes by over 10% within half of d's last digit, it is not
/// exact, and has the flag `SMIRNOV_WARNING_ROUNDED_STATISTIC`.
///
/// # Safety
/// `outcome` points to an outcome.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_p_value_two_samples(
    m: i64,
    n: i64,
    d: f64,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
) -> c_int {
    // SAFETY: the contract is the same, and null options are allowed.
    unsafe { smirnov_p_value_two_samples_ex(m, n, d, alternative, outcome, null_mut()) }
}

/// `smirnov_p_value_two_samples` with options.
///
/// # Safety
/// That of `smirnov_p_value_two_samples`, and `options` is null or points to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_p_value_two_samples_ex(
    m: i64,
    n: i64,
    d: f64,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the contract is the same.
    unsafe { smirnov_p_value_two_samples_rounded(m, n, d, 0.0, alternative, outcome, options) }
}

/// `smirnov_p_value_two_samples_ex` for a d that is known to be within `rounding` of the observed statistic, as when
/// it was held in a narrow type. It is exact only if that leaves one p-value possible. A `rounding` outside [0, 1] is a
/// domain error, and 0 says nothing of d.
///
/// # Safety
/// That of `smirnov_p_value_two_samples_ex`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_p_value_two_samples_rounded(
    m: i64,
    n: i64,
    d: f64,
    rounding: f64,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the contracts are the same.
    unsafe {
        report_statistic(d, outcome, options, |context| {
            let (sizes, observed) = ([m as u64, n as u64], read_observed(d, rounding)?);
            Ok(two_samples::test_statistic(sizes, observed, read_alternative(alternative)?, context)?)
        })
    }
}

/// How far the tests take it that printing may have moved the statistic d: half a unit in its last decimal digit, and
/// the rounding of a float if it has few enough digits to be one. It is 0 if d has all the digits of a double.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_statistic_rounding(d: f64) -> f64 {
    if d.is_nan() { d } else { observed::half_last_digit(d) }
}

pub fn read_observed(d: f64, rounding: f64) -> Result<Observed, Fault> {
    let is_valid = !rounding.is_nan() && (0.0..=1.0).contains(&rounding);
    if is_valid { Ok(Observed { rounding, ..Observed::new(d) }) } else { Err(Fault::Rounding) }
}
