//! The tests with fitted parameters.

use std::ffi::c_int;
use std::ptr::null_mut;

use super::fault::Fault;
use super::options::{read, report, report_statistic, smirnov_options};
use super::outcome::smirnov_outcome;
use crate::error::Error;
use crate::hypothesis::fitted::scores::{NODES, Scores};
use crate::hypothesis::fitted::{self, Family};

/// The enumerators are declared in `cbindgen.toml`.
fn read_family(family: c_int) -> Result<Family, Fault> {
    use Family::{Exponential, Gumbel, Logistic, Lognormal, Normal, Weibull};
    let known = [Normal, Lognormal, Exponential, Gumbel, Weibull, Logistic];
    known.get(family as usize).copied().ok_or(Fault::UnknownFamily)
}

/// Fits a family to the sample, and tests the same sample against the result, on both sides. The p-value allows
/// for the fit. It is good to about 1% for unrounded values, and `exact` is 0. Tied values are read as by
/// `smirnov_test_sample`, and are then fitted by the likelihood of their cells. `parameters` receives the two that the family lists, or
/// NaN after a failure. Too few values, equal values, a NaN and a value outside the support are domain errors.
///
/// # Safety
/// `sample` holds `len` doubles. `parameters` is null or has room for two. `outcome` points to an outcome.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_test_fitted(
    sample: *const f64,
    len: usize,
    family: c_int,
    parameters: *mut f64,
    outcome: *mut smirnov_outcome,
) -> c_int {
    // SAFETY: the contract is the same, and null options are allowed.
    unsafe { smirnov_test_fitted_ex(sample, len, family, parameters, outcome, null_mut()) }
}

/// `smirnov_test_fitted` with options, which may state the resolution.
///
/// # Safety
/// That of `smirnov_test_fitted`, and `options` is null or points to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_test_fitted_ex(
    sample: *const f64,
    len: usize,
    family: c_int,
    parameters: *mut f64,
    outcome: *mut smirnov_outcome,
    options: *mut smirnov_options,
) -> c_int {
    let (mut found, mut log_likelihood) = ([f64::NAN; 2], f64::NAN);
    // SAFETY: the contracts are the same.
    let status = unsafe {
        report([(sample, len)], outcome, options, |[sample], context| {
            let fitted = fitted::test_values(sample, read_family(family)?, context)?;
            (found, log_likelihood) = (fitted.parameters, fitted.log_likelihood);
            Ok(fitted.outcome)
        })
    };
    if status == 0 {
        // SAFETY: the test has written this outcome.
        unsafe { (*outcome).log_likelihood = log_likelihood };
    }
    if !parameters.is_null() {
        // SAFETY: the caller promises room for two doubles.
        unsafe { parameters.cast::<[f64; 2]>().write(found) };
    }
    status
}

/// The p-value of `smirnov_test_fitted` for n values whose statistic is d. The location is NaN and the sign is 0.
/// A NaN d gives -1 and leaves `errno` alone.
///
/// # Safety
/// `outcome` points to an outcome.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_p_value_fitted(
    n: i64,
    d: f64,
    family: c_int,
    outcome: *mut smirnov_outcome,
) -> c_int {
    // SAFETY: the contract is the same, and null options are allowed.
    unsafe { smirnov_p_value_fitted_ex(n, d, family, outcome, null_mut()) }
}

/// `smirnov_p_value_fitted` with options, which here are used only to name the cause of a failure.
///
/// # Safety
/// That of `smirnov_p_value_fitted`, and `options` is null or points to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_p_value_fitted_ex(
    n: i64,
    d: f64,
    family: c_int,
    outcome: *mut smirnov_outcome,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the contracts are the same.
    unsafe {
        report_statistic(d, outcome, options, |_| {
            Ok(fitted::test_statistic(n as u64, d, read_family(family)?)?)
        })
    }
}

/// `smirnov_p_value_fitted` for any family of one or two parameters whose support does not move with them. It takes
/// some tens of milliseconds at any n.
///
/// A score is the derivative of the log density in one fitted parameter, in any units. `scores` has
/// `SMIRNOV_SCORE_NODES` values of the first, and then as many of the second. Value k is at the quantile u whose
/// log-odds, ln(u/(1 - u)), are `SMIRNOV_SCORE_LOG_ODDS(k)`. `sums` is what the fit makes each score's sum over the
/// sample. For maximum likelihood that is zero, and it may be null. Scores that are not finite and independent,
/// with a mean of zero and a finite variance, are a domain error.
///
/// # Safety
/// `scores` holds `parameters` times `SMIRNOV_SCORE_NODES` doubles. `sums` is null or holds `parameters` doubles.
/// `outcome` points to an outcome.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_p_value_from_scores(
    n: i64,
    d: f64,
    scores: *const f64,
    sums: *const f64,
    parameters: usize,
    outcome: *mut smirnov_outcome,
) -> c_int {
    // SAFETY: the contract is the same, and null options are allowed.
    unsafe { smirnov_p_value_from_scores_ex(n, d, scores, sums, parameters, outcome, null_mut()) }
}

/// `smirnov_p_value_from_scores` with options. The effort does not change it.
///
/// # Safety
/// That of `smirnov_p_value_from_scores`, and `options` is null or points to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_p_value_from_scores_ex(
    n: i64,
    d: f64,
    scores: *const f64,
    sums: *const f64,
    parameters: usize,
    outcome: *mut smirnov_outcome,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the contracts are the same, and the number of parameters is checked before the arrays are read.
    unsafe {
        report_statistic(d, outcome, options, |context| {
            if !(1..=2).contains(&parameters) {
                return Err(Error::Parameters(parameters).into());
            }
            let given = read(scores, parameters * NODES)?;
            let sums = if sums.is_null() { &[] } else { read(sums, parameters)? };
            // What a second parameter would have is zero.
            let pair = |values: &[f64], first, second| {
                [first, second].map(|k: usize| values.get(k).copied().unwrap_or(0.0))
            };
            let scores = Scores::new(parameters, |k| pair(given, k, NODES + k), pair(sums, 0, 1))?;
            Ok(fitted::test_scores(n as u64, d, &scores, context)?)
        })
    }
}
