//! The tests of samples.

use std::ffi::c_int;
use std::slice;

use super::{FAILURE, allocating, code, cpu, errno, read_alternative};
use crate::alternative::Ties;
use crate::sample::both_sides::{self, Side, TestResult};
use crate::sample::{Outcome, one_sample, two_samples};

/// Both one-sided tests of a sample. If a statistic is reached at several elements, its index is
/// that of the first with the least value.
#[repr(C)]
#[allow(non_camel_case_types, reason = "this is its name in C")]
pub struct smirnov_test_result {
    /// D+, by which the sample's distribution function rises above the given one.
    pub d_plus: f64,
    /// D-, by which it falls below.
    pub d_minus: f64,
    /// The exact p-value of D+.
    pub p_plus: f64,
    /// The exact p-value of D-.
    pub p_minus: f64,
    /// The element at which D+ is reached.
    pub index_plus: usize,
    /// The element at which D- is reached.
    pub index_minus: usize,
}

/// Tests a sample y against a continuous distribution function F, given `u[i] = F(y[i])` in any
/// order. It takes linear time and allocates at most 24 bytes a value. Ties are allowed, but the
/// p-values are exact only for a continuous distribution, which has none.
///
/// Returns 0, or -1 with NaN statistics and p-values, and `errno` set to `EDOM` (no values, a NaN,
/// or a value outside [0, 1]), `EINVAL` (a null pointer) or `ENOMEM`.
///
/// # Safety
/// `u` holds `len` doubles, which are left unchanged, and `result` points to a result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_test(u: *const f64, len: usize, result: *mut smirnov_test_result) -> c_int {
    // SAFETY: the contract is the same.
    unsafe { report([(u, len)], result, |[u]| both_sides::test_at_level(u, cpu::level()).map_err(code)) }
}

impl From<Option<TestResult>> for smirnov_test_result {
    fn from(outcome: Option<TestResult>) -> Self {
        let missing = Side { statistic: f64::NAN, p_value: f64::NAN, index: 0 };
        let (plus, minus) = outcome.map_or((missing, missing), |result| (result.plus, result.minus));
        Self {
            d_plus: plus.statistic,
            d_minus: minus.statistic,
            p_plus: plus.p_value,
            p_minus: minus.p_value,
            index_plus: plus.index,
            index_minus: minus.index,
        }
    }
}

/// The result of a test. After an error its numbers are NaN, and `sign` and `exact` are 0.
#[repr(C)]
#[allow(non_camel_case_types, reason = "this is its name in C")]
pub struct smirnov_outcome {
    /// The greatest distance between the two distribution functions, correctly rounded.
    pub statistic: f64,
    /// The p-value of the unrounded statistic.
    pub p_value: f64,
    /// Its logarithm, which stays finite after the p-value has underflowed.
    pub log_p_value: f64,
    /// The value of the sample at which the statistic is reached. Of several, it is the least.
    pub location: f64,
    /// +1 if the statistic is D+, and -1 if it is D-.
    pub sign: c_int,
    /// 0 if the p-value is an approximation.
    pub exact: c_int,
}

impl From<Option<Outcome>> for smirnov_outcome {
    fn from(outcome: Option<Outcome>) -> Self {
        let nan = f64::NAN;
        let missing =
            Outcome { statistic: nan, p_value: nan, log_p_value: nan, location: nan, sign: 0, exact: false };
        let Outcome { statistic, p_value, log_p_value, location, sign, exact } = outcome.unwrap_or(missing);
        Self { statistic, p_value, log_p_value, location, sign, exact: exact.into() }
    }
}

/// The test of `smirnov_test` for one `alternative`: `SMIRNOV_TWO_SIDED`, `SMIRNOV_GREATER` or
/// `SMIRNOV_LESS`. The location is a value of `u`. It returns and sets `errno` as `smirnov_test`
/// does, and any other alternative is a domain error.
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
    let test = |[u]: [&[f64]; 1]| {
        one_sample::test_at_level(u, read_alternative(alternative)?, cpu::level()).map_err(code)
    };
    // SAFETY: the contract is the same.
    unsafe { report([(u, len)], outcome, test) }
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
    let test = |samples: [&[f64]; 2]| {
        two_samples::test_at_level(
            samples,
            read_alternative(alternative)?,
            Some(read_ties(ties)?),
            cpu::level(),
        )
        .map_err(code)
    };
    // SAFETY: the contract is the same.
    unsafe { report([(a, m), (b, n)], outcome, test) }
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
    let test = |samples: [&[f64]; 2]| {
        two_samples::test_at_level(samples, read_alternative(alternative)?, None, cpu::level()).map_err(code)
    };
    // SAFETY: the contract is the same.
    unsafe { report([(a, m), (b, n)], outcome, test) }
}

pub fn read_ties(ties: c_int) -> Result<Ties, c_int> {
    [Ties::Ignore, Ties::Condition].get(ties as usize).copied().ok_or(errno::EDOM)
}

/// An array that may be empty, and then null.
///
/// # Safety
/// The pointer is null, or points to `len` elements that outlive the slice.
pub unsafe fn read<'a, T>(values: *const T, len: usize) -> Result<&'a [T], c_int> {
    match len {
        0 => Ok(&[]),
        _ if values.is_null() => Err(errno::EINVAL),
        // SAFETY: the caller promises `len` elements, and the pointer is not null.
        _ => Ok(unsafe { slice::from_raw_parts(values, len) }),
    }
}

/// Checks the pointers, runs a test, and writes its result or the mark of its failure.
///
/// # Safety
/// Each pointer is null, or points to as many elements as its length says, or to a result.
pub unsafe fn report<E, T, C: From<Option<T>>, const K: usize>(
    samples: [(*const E, usize); K],
    result: *mut C,
    test: impl FnOnce([&[E]; K]) -> Result<T, c_int>,
) -> c_int {
    let outcome = allocating(|| {
        if samples.iter().any(|&(_, len)| len == 0) {
            return Err(errno::EDOM);
        }
        if result.is_null() || samples.iter().any(|(values, _)| values.is_null()) {
            return Err(errno::EINVAL);
        }
        // SAFETY: the caller promises `len` elements, and the pointer is not null.
        test(samples.map(|(values, len)| unsafe { slice::from_raw_parts(values, len) }))
    });
    let status = if outcome.is_some() { 0 } else { FAILURE };
    if !result.is_null() {
        // SAFETY: the caller promises that a pointer which is not null is writable.
        unsafe { result.write(outcome.into()) };
    }
    status
}
