//! Any bounds, and a null with jumps.

use std::ffi::c_int;
use std::ptr::null_mut;

use super::fault::Fault;
use super::options::{controlled, read, report, report_statistic, smirnov_options};
use super::outcome::smirnov_outcome;
use super::{FAILURE, read_alternative, write_each};
use crate::crossing::bounded::null::Jump;
use crate::crossing::bounded::{self, Bound};
use crate::distributions::tails::Tails;
use crate::hypothesis::with_jumps;

/// The probability that for some k, the number of n uniform values at or below `t[k]` is under `least[k]` or
/// over `most[k]`; its complement; and its logarithm. `t` lies in [0, 1] and does not fall. Bounds that
/// nothing can meet give a crossing of 1. Null results are skipped. It allocates in proportion to `len`.
///
/// Returns 0, or -1 with NaN results and `errno` set to `EDOM`, `EINVAL` (a null array), `ENOMEM` or
/// `ERANGE` (a recursion that would pass the limit on work was not started).
///
/// # Safety
/// `t`, `least` and `most` each hold `len` elements. Each result is null or points to a double.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_crossing(
    n: i64,
    t: *const f64,
    least: *const i64,
    most: *const i64,
    len: usize,
    crossing: *mut f64,
    staying: *mut f64,
    log_crossing: *mut f64,
) -> c_int {
    // SAFETY: the contract is the same, and null options are allowed.
    unsafe { smirnov_crossing_ex(n, t, least, most, len, crossing, staying, log_crossing, null_mut()) }
}

/// `smirnov_crossing` with options.
///
/// # Safety
/// That of `smirnov_crossing`, and `options` is null or points to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_crossing_ex(
    n: i64,
    t: *const f64,
    least: *const i64,
    most: *const i64,
    len: usize,
    crossing: *mut f64,
    staying: *mut f64,
    log_crossing: *mut f64,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the caller promises `len` elements in each array, and the options.
    let tails = unsafe {
        controlled(options, |context| {
            let bounds = read(t, len)?.iter().zip(read(least, len)?).zip(read(most, len)?);
            let bounds = bounds.map(|((&t, &least), &most)| Bound { t, least, most });
            Ok(bounded::crossing(n as u64, bounds, context)?)
        })
    };
    let Tails { sf, cdf, log_sf } = tails.unwrap_or(Tails::NAN);
    // SAFETY: the caller promises that each result is null or writable.
    unsafe { write_each([crossing, staying, log_crossing], [sf, cdf, log_sf]) };
    if tails.is_some() { 0 } else { FAILURE }
}

/// `smirnov_test_one_sample` for an F that jumps from `below[k]` to `above[k]`, in rising order, and is
/// continuous elsewhere. A `u` that equals `above[k]` is an observation at that jump. At either end of a
/// jump, a distance that differs from the statistic only by rounding counts as reaching it. With no jumps the
/// result is that of `smirnov_test_one_sample`. Past the limit on work the p-value is an approximation.
///
/// Jumps that overlap or leave [0, 1], and a `u` strictly inside one, are domain errors too.
///
/// # Safety
/// `u` holds `len` doubles, and `below` and `above` each hold `jumps`. `outcome` points to an outcome.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_test_with_jumps(
    u: *const f64,
    len: usize,
    below: *const f64,
    above: *const f64,
    jumps: usize,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
) -> c_int {
    // SAFETY: the contract is the same, and null options are allowed.
    unsafe { smirnov_test_with_jumps_ex(u, len, below, above, jumps, alternative, outcome, null_mut()) }
}

/// `smirnov_test_with_jumps` with options.
///
/// # Safety
/// That of `smirnov_test_with_jumps`, and `options` is null or points to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_test_with_jumps_ex(
    u: *const f64,
    len: usize,
    below: *const f64,
    above: *const f64,
    jumps: usize,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the contracts are the same.
    unsafe {
        report([(u, len)], outcome, options, |[u], context| {
            let jumps = read_jumps(below, above, jumps)?;
            Ok(with_jumps::test_values(u, jumps, read_alternative(alternative)?, context)?)
        })
    }
}

/// The p-value of `smirnov_test_with_jumps` for n values whose statistic is d. The location is NaN and
/// the sign is 0. A NaN d gives -1 and leaves `errno` alone. A d of under three significant digits is a threshold,
/// where `smirnov_p_value_discrete` reads it as a statistic that was rounded.
///
/// # Safety
/// `below` and `above` each hold `jumps` doubles. `outcome` points to an outcome.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_p_value_with_jumps(
    n: i64,
    d: f64,
    below: *const f64,
    above: *const f64,
    jumps: usize,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
) -> c_int {
    // SAFETY: the contract is the same, and null options are allowed.
    unsafe { smirnov_p_value_with_jumps_ex(n, d, below, above, jumps, alternative, outcome, null_mut()) }
}

/// `smirnov_p_value_with_jumps` with options.
///
/// # Safety
/// That of `smirnov_p_value_with_jumps`, and `options` is null or points to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_p_value_with_jumps_ex(
    n: i64,
    d: f64,
    below: *const f64,
    above: *const f64,
    jumps: usize,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the contracts are the same.
    unsafe {
        report_statistic(d, outcome, options, |context| {
            let jumps = read_jumps(below, above, jumps)?;
            Ok(with_jumps::test_statistic(n as u64, d, jumps, read_alternative(alternative)?, context)?)
        })
    }
}

/// # Safety
/// Each pointer is null or holds `len` doubles, which outlive the iterator.
unsafe fn read_jumps(
    below: *const f64,
    above: *const f64,
    len: usize,
) -> Result<impl Iterator<Item = Jump> + Clone, Fault> {
    // SAFETY: the contract is the same.
    let (below, above) = unsafe { (read(below, len)?, read(above, len)?) };
    Ok(below.iter().zip(above).map(|(&below, &above)| Jump { below, above }))
}
