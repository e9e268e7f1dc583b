//! A discrete null, given by each bin's probability.

use std::ffi::c_int;
use std::ptr::null_mut;

use super::counts::read_observed;
use super::options::{controlled, number, read, report, report_statistic, smirnov_options};
use super::outcome::smirnov_outcome;
use super::read_alternative;
use crate::error::Error;
use crate::hypothesis::discrete;

/// Tests `counts[k]` values in bin k against a distribution that gives that bin `probabilities[k]`. The bins are in
/// rising order, and the counts follow the rules of `smirnov_test_two_histograms`. Both tails are kept, however small. The
/// probabilities must add up to within 2^-30 of 1, and are scaled to add up to 1 exactly.
///
/// # Safety
/// `counts` and `probabilities` each hold `bins` elements. `outcome` points to an outcome.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_test_discrete(
    counts: *const i64,
    probabilities: *const f64,
    bins: usize,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
) -> c_int {
    // SAFETY: the contract is the same, and null options are allowed.
    unsafe { smirnov_test_discrete_ex(counts, probabilities, bins, alternative, outcome, null_mut()) }
}

/// `smirnov_test_discrete` with options.
///
/// # Safety
/// That of `smirnov_test_discrete`, and `options` is null or points to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_test_discrete_ex(
    counts: *const i64,
    probabilities: *const f64,
    bins: usize,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the contracts are the same.
    unsafe {
        report([(counts.cast(), bins)], outcome, options, |[counts], context| {
            let masses = read(probabilities, bins)?;
            Ok(discrete::test_counts(counts, masses, read_alternative(alternative)?, true, context)?)
        })
    }
}

/// `smirnov_test_discrete` without the p-value, which is NaN, and so in linear time.
///
/// # Safety
/// `counts` and `probabilities` each hold `bins` elements. `outcome` points to an outcome.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_discrete_statistic(
    counts: *const i64,
    probabilities: *const f64,
    bins: usize,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
) -> c_int {
    // SAFETY: the contract is the same, and null options are allowed.
    unsafe { smirnov_discrete_statistic_ex(counts, probabilities, bins, alternative, outcome, null_mut()) }
}

/// `smirnov_discrete_statistic` with options, which here are used only to name the cause of a failure.
///
/// # Safety
/// That of `smirnov_discrete_statistic`, and `options` is null or points to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_discrete_statistic_ex(
    counts: *const i64,
    probabilities: *const f64,
    bins: usize,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the contracts are the same.
    unsafe {
        report([(counts.cast(), bins)], outcome, options, |[counts], context| {
            let masses = read(probabilities, bins)?;
            Ok(discrete::test_counts(counts, masses, read_alternative(alternative)?, false, context)?)
        })
    }
}

/// The p-value of `smirnov_test_discrete` for n values whose statistic is d. The location is NaN and the sign
/// is 0. A NaN d gives -1 and leaves `errno` alone. A rounded d is read as by `smirnov_p_value_two_samples`.
///
/// # Safety
/// `probabilities` holds `bins` doubles. `outcome` points to an outcome.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_p_value_discrete(
    n: i64,
    d: f64,
    probabilities: *const f64,
    bins: usize,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
) -> c_int {
    // SAFETY: the contract is the same, and null options are allowed.
    unsafe { smirnov_p_value_discrete_ex(n, d, probabilities, bins, alternative, outcome, null_mut()) }
}

/// `smirnov_p_value_discrete` with options.
///
/// # Safety
/// That of `smirnov_p_value_discrete`, and `options` is null or points to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_p_value_discrete_ex(
    n: i64,
    d: f64,
    probabilities: *const f64,
    bins: usize,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the contract is the same.
    unsafe { smirnov_p_value_discrete_rounded(n, d, 0.0, probabilities, bins, alternative, outcome, options) }
}

/// `smirnov_p_value_discrete_ex`, with `rounding` as in `smirnov_p_value_two_samples_rounded`.
///
/// # Safety
/// That of `smirnov_p_value_discrete_ex`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_p_value_discrete_rounded(
    n: i64,
    d: f64,
    rounding: f64,
    probabilities: *const f64,
    bins: usize,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the contracts are the same.
    unsafe {
        report_statistic(d, outcome, options, |context| {
            let (observed, masses) = (read_observed(d, rounding)?, read(probabilities, bins)?);
            Ok(discrete::test_statistic(n as u64, observed, masses, read_alternative(alternative)?, context)?)
        })
    }
}

/// The critical value of `smirnov_test_discrete`: the least statistic of n values whose p-value is at most p, or
/// infinity if there is none. Past the limit on work the result is NaN and `errno` is `ERANGE`.
///
/// # Safety
/// `probabilities` holds `bins` doubles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_discrete_isf(
    n: i64,
    p: f64,
    probabilities: *const f64,
    bins: usize,
    alternative: c_int,
) -> f64 {
    // SAFETY: the contract is the same, and null options are allowed.
    unsafe { smirnov_discrete_isf_ex(n, p, probabilities, bins, alternative, null_mut()) }
}

/// `smirnov_discrete_isf` with options.
///
/// # Safety
/// That of `smirnov_discrete_isf`, and `options` is null or points to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_discrete_isf_ex(
    n: i64,
    p: f64,
    probabilities: *const f64,
    bins: usize,
    alternative: c_int,
    options: *mut smirnov_options,
) -> f64 {
    // SAFETY: the caller promises `bins` doubles, and the options.
    let d = unsafe {
        controlled(options, |context| {
            let (p, masses) = (number(p, Error::Probability(p))?, read(probabilities, bins)?);
            Ok(discrete::isf(n as u64, p, masses, read_alternative(alternative)?, context)?)
        })
    };
    d.unwrap_or(f64::NAN)
}
