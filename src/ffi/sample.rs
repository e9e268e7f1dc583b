//! The test of a sample.

use std::ffi::c_int;
use std::slice;

use super::{cpu, errno, fail};
use crate::error::Error;
use crate::sample::{Side, TestResult, test_at_level};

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
    let saved = errno::get();
    let outcome = if len == 0 {
        Err(errno::EDOM)
    } else if u.is_null() || result.is_null() {
        Err(errno::EINVAL)
    } else {
        // SAFETY: the caller promises `len` doubles, and the pointer is not null.
        let u = unsafe { slice::from_raw_parts(u, len) };
        let code = |error| if matches!(error, Error::OutOfMemory) { errno::ENOMEM } else { errno::EDOM };
        test_at_level(u, cpu::level()).map_err(code)
    };
    // A successful malloc may have changed it.
    errno::set(saved);
    if !result.is_null() {
        // SAFETY: the caller promises that a pointer which is not null is writable.
        unsafe { result.write(outcome.into()) };
    }
    outcome.map_or_else(fail, |_| 0)
}

impl From<Result<TestResult, c_int>> for smirnov_test_result {
    fn from(outcome: Result<TestResult, c_int>) -> Self {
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
