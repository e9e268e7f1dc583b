//! The two-sided law's functions, and their array twins.

use std::ffi::c_int;

use super::arrays::apply;
use super::scalar;
use crate::laws::function::Function;
use crate::laws::two_sided::Size;

/// The survival function P(D >= x) of the two-sided statistic D: the p-value of x.
/// It is 1 up to x = 1/(2n), and 0 from 1 on.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_two_sided_sf(n: i64, x: f64) -> f64 {
    scalar::<Size>(Function::Sf, n, x)
}

/// The distribution function P(D <= x), accurate also where it is tiny.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_two_sided_cdf(n: i64, x: f64) -> f64 {
    scalar::<Size>(Function::Cdf, n, x)
}

/// The density of D. It jumps at x = 1/n, and exactly there it is the mean of both sides.
/// For n = 1 it is 2 on [1/2, 1].
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_two_sided_pdf(n: i64, x: f64) -> f64 {
    scalar::<Size>(Function::Pdf, n, x)
}

/// ln SF of D, which stays finite for every x < 1.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_two_sided_logsf(n: i64, x: f64) -> f64 {
    scalar::<Size>(Function::LogSf, n, x)
}

/// ln CDF of D, which stays finite for every x > 1/(2n).
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_two_sided_logcdf(n: i64, x: f64) -> f64 {
    scalar::<Size>(Function::LogCdf, n, x)
}

/// ln PDF of D. It crosses zero, so its error is in ulp of max(|value|, 1).
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_two_sided_logpdf(n: i64, x: f64) -> f64 {
    scalar::<Size>(Function::LogPdf, n, x)
}

/// The x with P(D >= x) = p: the critical value at level p. A p outside [0, 1] is a domain error.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_two_sided_isf(n: i64, p: f64) -> f64 {
    scalar::<Size>(Function::Isf, n, p)
}

/// The x with P(D <= x) = p, which is 1/(2n) for p = 0. A p outside [0, 1] is a domain error.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_two_sided_ppf(n: i64, p: f64) -> f64 {
    scalar::<Size>(Function::Ppf, n, p)
}

/// The x with ln P(D >= x) = `log_p`. A positive `log_p` is a domain error.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_two_sided_isf_log(n: i64, log_p: f64) -> f64 {
    scalar::<Size>(Function::IsfLog, n, log_p)
}

/// `smirnov_two_sided_sf` of each element.
///
/// # Safety
/// `input` and `output` each hold `len` doubles, and are the same array or do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_two_sided_sf_array(
    n: i64,
    input: *const f64,
    output: *mut f64,
    len: usize,
) -> c_int {
    // SAFETY: the contract is the same.
    unsafe { apply::<Size>(Function::Sf, n, input, output, len) }
}

/// `smirnov_two_sided_cdf` of each element.
///
/// # Safety
/// `input` and `output` each hold `len` doubles, and are the same array or do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_two_sided_cdf_array(
    n: i64,
    input: *const f64,
    output: *mut f64,
    len: usize,
) -> c_int {
    // SAFETY: the contract is the same.
    unsafe { apply::<Size>(Function::Cdf, n, input, output, len) }
}

/// `smirnov_two_sided_pdf` of each element.
///
/// # Safety
/// `input` and `output` each hold `len` doubles, and are the same array or do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_two_sided_pdf_array(
    n: i64,
    input: *const f64,
    output: *mut f64,
    len: usize,
) -> c_int {
    // SAFETY: the contract is the same.
    unsafe { apply::<Size>(Function::Pdf, n, input, output, len) }
}

/// `smirnov_two_sided_logsf` of each element.
///
/// # Safety
/// `input` and `output` each hold `len` doubles, and are the same array or do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_two_sided_logsf_array(
    n: i64,
    input: *const f64,
    output: *mut f64,
    len: usize,
) -> c_int {
    // SAFETY: the contract is the same.
    unsafe { apply::<Size>(Function::LogSf, n, input, output, len) }
}

/// `smirnov_two_sided_logcdf` of each element.
///
/// # Safety
/// `input` and `output` each hold `len` doubles, and are the same array or do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_two_sided_logcdf_array(
    n: i64,
    input: *const f64,
    output: *mut f64,
    len: usize,
) -> c_int {
    // SAFETY: the contract is the same.
    unsafe { apply::<Size>(Function::LogCdf, n, input, output, len) }
}

/// `smirnov_two_sided_logpdf` of each element.
///
/// # Safety
/// `input` and `output` each hold `len` doubles, and are the same array or do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_two_sided_logpdf_array(
    n: i64,
    input: *const f64,
    output: *mut f64,
    len: usize,
) -> c_int {
    // SAFETY: the contract is the same.
    unsafe { apply::<Size>(Function::LogPdf, n, input, output, len) }
}

/// `smirnov_two_sided_isf` of each element.
///
/// # Safety
/// `input` and `output` each hold `len` doubles, and are the same array or do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_two_sided_isf_array(
    n: i64,
    input: *const f64,
    output: *mut f64,
    len: usize,
) -> c_int {
    // SAFETY: the contract is the same.
    unsafe { apply::<Size>(Function::Isf, n, input, output, len) }
}

/// `smirnov_two_sided_ppf` of each element.
///
/// # Safety
/// `input` and `output` each hold `len` doubles, and are the same array or do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_two_sided_ppf_array(
    n: i64,
    input: *const f64,
    output: *mut f64,
    len: usize,
) -> c_int {
    // SAFETY: the contract is the same.
    unsafe { apply::<Size>(Function::Ppf, n, input, output, len) }
}

/// `smirnov_two_sided_isf_log` of each element.
///
/// # Safety
/// `input` and `output` each hold `len` doubles, and are the same array or do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_two_sided_isf_log_array(
    n: i64,
    input: *const f64,
    output: *mut f64,
    len: usize,
) -> c_int {
    // SAFETY: the contract is the same.
    unsafe { apply::<Size>(Function::IsfLog, n, input, output, len) }
}
