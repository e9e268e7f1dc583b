//! The library's own scalar functions.

use std::ffi::{c_char, c_int};

use super::{FAILURE, OneSided, distribution, reject, scalar};
use crate::law::function::Function;

/// The survival function P(D+ >= x): the p-value of a statistic x. It is 1 up to x = 0, and 0 from 1 on.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_sf(n: i64, x: f64) -> f64 {
    scalar::<OneSided>(Function::Sf, n, x)
}

/// The distribution function P(D+ <= x), accurate also where it is tiny.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_cdf(n: i64, x: f64) -> f64 {
    scalar::<OneSided>(Function::Cdf, n, x)
}

/// The density: 1 at x = 0, and 0 below 0 and from 1 on (but 1 at n = 1, x = 1).
/// It drops by 1 at x = 1/n. Exactly there it is the mean of both sides.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_pdf(n: i64, x: f64) -> f64 {
    scalar::<OneSided>(Function::Pdf, n, x)
}

/// ln SF, which stays finite for every x < 1, long after SF has underflowed.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_logsf(n: i64, x: f64) -> f64 {
    scalar::<OneSided>(Function::LogSf, n, x)
}

/// ln CDF, which is minus infinity up to x = 0.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_logcdf(n: i64, x: f64) -> f64 {
    scalar::<OneSided>(Function::LogCdf, n, x)
}

/// ln PDF. It crosses zero, so its error is in ulp of max(|value|, 1).
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_logpdf(n: i64, x: f64) -> f64 {
    scalar::<OneSided>(Function::LogPdf, n, x)
}

/// The x with SF(x) = p: the critical value at level p. A p outside [0, 1] is a domain error.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_isf(n: i64, p: f64) -> f64 {
    scalar::<OneSided>(Function::Isf, n, p)
}

/// The x with CDF(x) = p. A p outside [0, 1] is a domain error.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_ppf(n: i64, p: f64) -> f64 {
    scalar::<OneSided>(Function::Ppf, n, p)
}

/// The x with ln SF(x) = `log_p`. Minus infinity gives 1, and a positive `log_p` is a domain error.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_isf_log(n: i64, log_p: f64) -> f64 {
    scalar::<OneSided>(Function::IsfLog, n, log_p)
}

/// SF, CDF and PDF at any real x, from one evaluation, with the bits of the separate calls.
/// Returns 0, or -1 with every result NaN if n < 1 or x is NaN.
///
/// # Safety
/// Each pointer is null, and then skipped, or points to a double.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_sf_cdf_pdf(
    n: c_int,
    x: f64,
    sf: *mut f64,
    cdf: *mut f64,
    pdf: *mut f64,
) -> c_int {
    let results = match distribution::<OneSided>(n.into()) {
        Some(distribution) => distribution.all_three(x),
        None => [reject(x); 3],
    };
    for (pointer, result) in [sf, cdf, pdf].into_iter().zip(results) {
        if !pointer.is_null() {
            // SAFETY: the caller promises that a pointer which is not null is writable.
            unsafe { pointer.write(result) };
        }
    }
    if results[0].is_nan() { FAILURE } else { 0 }
}

/// The x with SF(x) = `p_sf` and CDF(x) = `p_cdf`, found from the smaller of the two. It is a domain
/// error if either is outside [0, 1], or if their sum is more than 4 * `DBL_EPSILON` from 1.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_quantile(n: i64, p_sf: f64, p_cdf: f64) -> f64 {
    if p_sf.is_nan() || p_cdf.is_nan() {
        return f64::NAN;
    }

    distribution::<OneSided>(n).and_then(|law| law.quantile(p_sf, p_cdf).ok()).unwrap_or_else(|| reject(p_sf))
}

/// The library's version, as "major.minor.patch". The string is static: do not free it.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
