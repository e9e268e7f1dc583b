//! The tests from counts, or from the statistic.
//!
//! Counts are read as unsigned, so that a negative one is past any total that is allowed.

use std::ffi::c_int;

use super::sample::{read, read_ties, report, smirnov_outcome};
use super::{code, cpu, errno, read_alternative};
use crate::sample::{two_samples, with_jumps};

/// `smirnov_test_with_jumps` for `counts[k]` values in bin k, at whose upper end F is `cdf[k]`. The last
/// `cdf` must be within 2^-44 of 1. The location is a bin's index. Empty bins are allowed. A negative
/// count, and a total of 0 or past 2^53, are domain errors. It allocates in proportion to `bins`.
///
/// # Safety
/// `counts` and `cdf` each hold `bins` elements. `outcome` points to an outcome.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_test_histogram(
    counts: *const i64,
    cdf: *const f64,
    bins: usize,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
) -> c_int {
    // SAFETY: the contracts are the same.
    unsafe {
        report([(counts.cast(), bins)], outcome, |[counts]| {
            with_jumps::test_counts(counts, read(cdf, bins)?, read_alternative(alternative)?, cpu::level())
                .map_err(code)
        })
    }
}

/// `smirnov_test_two_samples` for `a[k]` and `b[k]` copies of the value k. The counts follow the rules of
/// `smirnov_test_histogram`. Bins are ties, so `SMIRNOV_CONDITION_ON_TIES` is what most callers want.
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
    let test = |counts: [&[u64]; 2]| {
        two_samples::test_counts(counts, read_alternative(alternative)?, read_ties(ties)?, cpu::level())
            .map_err(code)
    };
    // SAFETY: the contract is the same.
    unsafe { report([(a.cast(), bins), (b.cast(), bins)], outcome, test) }
}

/// As `smirnov_two_sample_sf`, but past the limit on work it gives the approximation. The location is NaN
/// and the sign is 0. It returns 0 or -1, and a NaN d leaves `errno` alone.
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
    let test = |[]: [&[f64]; 0]| {
        if d.is_nan() {
            return Err(errno::get());
        }
        two_samples::test_statistic([m as u64, n as u64], d, read_alternative(alternative)?, cpu::level())
            .map_err(code)
    };
    // SAFETY: the contract is the same.
    unsafe { report([], outcome, test) }
}
