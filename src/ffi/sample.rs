//! The tests of samples.

use std::ffi::c_int;
use std::ptr::null_mut;

use super::options::{report, smirnov_options};
use super::outcome::smirnov_outcome;
use super::{read_alternative, read_ties};
use crate::hypothesis::{one_sample, two_samples};

/// Tests a sample y against a continuous distribution function F, given `u[i] = F(y[i])` in any order. `alternative`
/// is `SMIRNOV_TWO_SIDED`, `SMIRNOV_GREATER` or `SMIRNOV_LESS`. The location is a value of `u`. It takes linear time
/// and allocates at most 24 bytes a value. If every `u` is within 2^-30 of 1, the p-value of D- is not exact: test the
/// values of the survival function instead, with the opposite alternative.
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
/// `SMIRNOV_IGNORE_TIES` or `SMIRNOV_CONDITION_ON_TIES`. Infinities are values, and -0 equals 0.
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
