//! The result that a test writes for a C caller.

use std::ffi::{c_char, c_int, c_uint};

use crate::distributions::tails::Tails;
use crate::error::{Flags, Warning};
use crate::hypothesis::Outcome;

/// The result of a test. After an error the first four fields are NaN, and `sign`, `exact` and `flags` are 0.
#[repr(C)]
#[allow(non_camel_case_types, reason = "this is its name in C")]
pub struct smirnov_outcome {
    /// The greatest distance between the two distribution functions, correctly rounded.
    pub statistic: f64,
    /// The p-value of the unrounded statistic.
    pub p_value: f64,
    /// The logarithm of the p-value, which stays finite after the p-value has underflowed.
    pub log_p_value: f64,
    /// The value of the sample at which the statistic is reached. Of several, it is the least.
    pub location: f64,
    /// +1 if the statistic is D+, and -1 if it is D-.
    pub sign: c_int,
    /// 0 if the p-value is an approximation, or rests on cells that were inferred or on digits that were lost.
    pub exact: c_int,
    /// Every reason why the answer needs care, as a sum of the `SMIRNOV_WARNING_` flags. For most answers it is 0.
    pub flags: c_uint,
    /// How the test read equal values, as one of the `SMIRNOV_READ_` constants.
    pub reading: c_int,
    /// What was added to the statistic of rounded values, if the p-value is that of unrounded ones. Otherwise 0.
    pub correction: f64,
    /// After `smirnov_test_fitted`, the log likelihood of the fit: that of the cells, if the values were read as
    /// rounded. After any other test it is NaN.
    pub log_likelihood: f64,
}

impl From<Option<Outcome>> for smirnov_outcome {
    fn from(outcome: Option<Outcome>) -> Self {
        let missing = Outcome::of_statistic(f64::NAN, (Tails::NAN, Flags::NONE));
        let Outcome {
            statistic,
            p_value,
            log_p_value,
            location,
            sign,
            exact,
            flags,
            reading,
            correction,
            ..
        } = outcome.unwrap_or(missing);
        Self {
            statistic,
            p_value,
            log_p_value,
            location,
            sign,
            exact: exact.into(),
            flags: flags.bits(),
            reading: reading as c_int,
            correction,
            log_likelihood: f64::NAN,
        }
    }
}

/// The static sentence of one `SMIRNOV_WARNING_` flag, or null if the argument is not one flag. Later versions may add
/// flags, so to print all of an outcome's, try each bit that is set.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_warning_sentence(flag: c_uint) -> *const c_char {
    let warning = Warning::ALL.into_iter().find(|&warning| warning as c_uint == flag);
    warning.map_or(std::ptr::null(), |warning| warning.sentence().as_ptr())
}
