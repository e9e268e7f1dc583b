//! The tests of samples.

use std::ffi::c_int;
use std::ptr::null_mut;

use super::null::{Callbacks, smirnov_null};
use super::options::{report, smirnov_options};
use super::outcome::smirnov_outcome;
use super::{read_alternative, read_ties};
use crate::hypothesis::{one_sample, sample, two_samples};

/// Tests whether a sample, in any order, comes from a distribution that is known beforehand. `alternative` is
/// `SMIRNOV_TWO_SIDED`, `SMIRNOV_GREATER` or `SMIRNOV_LESS`. The location is an observation.
///
/// Against a discrete null the p-value is exact. Against a continuous one, a sample with few ties or none gets the exact
/// p-value in linear time. If its ties matter, its values are read as rounded: each stands for the interval up to the
/// midpoints with its neighbours. The outcome's `reading` says so, and `exact` is 0.
///
/// Returns 0, or -1 with `errno` set to `EDOM` (no values, a NaN, an unknown alternative, or a cdf that decreases or
/// leaves [0, 1]), `EINVAL` (a null pointer), `EINTR` or `ENOMEM`.
///
/// # Safety
/// `values` holds `len` doubles, which are left unchanged. `distribution` points to a null whose functions may be
/// called, and `outcome` to an outcome.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_test_sample(
    values: *const f64,
    len: usize,
    distribution: *const smirnov_null,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
) -> c_int {
    // SAFETY: the contract is the same, and null options are allowed.
    unsafe { smirnov_test_sample_ex(values, len, distribution, alternative, outcome, null_mut()) }
}

/// `smirnov_test_sample` with options. If they state the resolution, the outcome is exact, and values that do not lie on
/// one grid of that step are a domain error.
///
/// # Safety
/// That of `smirnov_test_sample`, and `options` is null or points to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_test_sample_ex(
    values: *const f64,
    len: usize,
    distribution: *const smirnov_null,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the contracts are the same.
    unsafe {
        report([(values, len)], outcome, options, |[values], context| {
            let mut null = Callbacks::read(distribution)?;
            Ok(sample::test_values(values, null.null(), read_alternative(alternative)?, true, context)?)
        })
    }
}

/// `smirnov_test_sample` for a caller who has only `u[i] = F(y[i])`, for a continuous F. The location is a value of `u`.
/// These values cannot place the edges of cells. So if ties matter, the outcome has `SMIRNOV_WARNING_TIES` and is not
/// exact. Nor is that of D- if every `u` is within 2^-30 of 1.
///
/// Returns 0, or -1 with `errno` set to `EDOM` (no values, a NaN, a value outside [0, 1], or an unknown alternative),
/// `EINVAL` (a null pointer) or `ENOMEM`.
///
/// # Safety
/// `u` holds `len` doubles, which are left unchanged, and `outcome` points to an outcome.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_test_one_sample(
    u: *const f64,
    len: usize,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
) -> c_int {
    // SAFETY: the contract is the same, and null options are allowed.
    unsafe { smirnov_test_one_sample_ex(u, len, alternative, outcome, null_mut()) }
}

/// `smirnov_test_one_sample` with options.
///
/// # Safety
/// That of `smirnov_test_one_sample`, and `options` is null or points to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_test_one_sample_ex(
    u: *const f64,
    len: usize,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the contracts are the same.
    unsafe {
        report([(u, len)], outcome, options, |[u], context| {
            Ok(one_sample::test_at_level(u, read_alternative(alternative)?, context.level)?)
        })
    }
}

/// Tests whether two samples, each in any order, come from one distribution. `SMIRNOV_GREATER` takes
/// D+, by which the distribution function of `a` rises above that of `b`. `ties` is
/// `SMIRNOV_AUTO_TIES`, which suits any data, or one of the other two rules. Infinities are values, and -0 equals 0.
/// It allocates in proportion to m + n. Past the limit on work the p-value is an approximation.
///
/// Returns 0, or -1 with `errno` set to `EDOM` (no values, a NaN, or an unknown choice), `EINVAL`
/// (a null pointer) or `ENOMEM`.
///
/// # Safety
/// `a` holds `m` doubles and `b` holds `n`, which are left unchanged. `outcome` points to an outcome.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_test_two_samples(
    a: *const f64,
    m: usize,
    b: *const f64,
    n: usize,
    alternative: c_int,
    ties: c_int,
    outcome: *mut smirnov_outcome,
) -> c_int {
    // SAFETY: the contract is the same, and null options are allowed.
    unsafe { smirnov_test_two_samples_ex(a, m, b, n, alternative, ties, outcome, null_mut()) }
}

/// `smirnov_test_two_samples` with options.
///
/// # Safety
/// That of `smirnov_test_two_samples`, and `options` is null or points to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_test_two_samples_ex(
    a: *const f64,
    m: usize,
    b: *const f64,
    n: usize,
    alternative: c_int,
    ties: c_int,
    outcome: *mut smirnov_outcome,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the contracts are the same.
    unsafe {
        report([(a, m), (b, n)], outcome, options, |samples, context| {
            let (alternative, ties) = (read_alternative(alternative)?, read_ties(ties)?);
            Ok(two_samples::test_values(samples, alternative, Some(ties), context)?)
        })
    }
}

/// `smirnov_test_two_samples` without the p-value, which is NaN, and so in linear time.
///
/// # Safety
/// `a` holds `m` doubles and `b` holds `n`, which are left unchanged. `outcome` points to an outcome.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_two_sample_statistic(
    a: *const f64,
    m: usize,
    b: *const f64,
    n: usize,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
) -> c_int {
    // SAFETY: the contract is the same, and null options are allowed.
    unsafe { smirnov_two_sample_statistic_ex(a, m, b, n, alternative, outcome, null_mut()) }
}

/// `smirnov_two_sample_statistic` with options.
///
/// # Safety
/// That of `smirnov_two_sample_statistic`, and `options` is null or points to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_two_sample_statistic_ex(
    a: *const f64,
    m: usize,
    b: *const f64,
    n: usize,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the contracts are the same.
    unsafe {
        report([(a, m), (b, n)], outcome, options, |samples, context| {
            Ok(two_samples::test_values(samples, read_alternative(alternative)?, None, context)?)
        })
    }
}

/// The observation at which a test of one sample reached its statistic, where `u[i]` is F at `y[i]`. Where F is flat,
/// several share the outcome's location: D+ is then reached at the greatest of them, and D- at the least. It is NaN if
/// none has that u, and with `EINVAL` if a pointer is null.
///
/// # Safety
/// `y` and `u` each hold `len` doubles. `outcome` points to an outcome.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_observation_at(
    y: *const f64,
    u: *const f64,
    len: usize,
    outcome: *const smirnov_outcome,
) -> f64 {
    // SAFETY: the caller promises `len` doubles in each, and the outcome.
    let given = unsafe { (super::options::read(y, len), super::options::read(u, len), outcome.as_ref()) };
    let (Ok(y), Ok(u), Some(outcome)) = given else {
        super::fail(super::errno::EINVAL);
        return f64::NAN;
    };
    crate::hypothesis::one_sample::observation_at(y, u, outcome.location, outcome.sign)
}
