//! Any bounds, and a null with jumps.

use std::ffi::c_int;

use super::sample::{read, report, smirnov_outcome};
use super::{FAILURE, allocating, code, cpu, errno, read_alternative};
use crate::bounded::jumps::{Jump, Null};
use crate::bounded::{self, Bound};
use crate::law::tails::Tails;
use crate::sample::{Outcome, with_jumps};

fn item<T: Copy + Default>(values: &[T], index: usize) -> T {
    values.get(index).copied().unwrap_or_default()
}

/// The chance that for some k, the number of n uniform values at or below `t[k]` is under `least[k]` or
/// over `most[k]`; its complement; and its logarithm. `t` lies in [0, 1] and does not fall. Bounds that
/// nothing can meet give a crossing of 1. Null results are skipped. It allocates in proportion to `len`.
///
/// Returns 0, or -1 with NaN results and `errno` set to `EDOM`, `EINVAL` (a null array), `ENOMEM` or,
/// before the work, `ERANGE` (past the limit on work).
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
    let tails = allocating(|| {
        // SAFETY: the caller promises `len` elements in each.
        let (t, least, most) = unsafe { (read(t, len)?, read(least, len)?, read(most, len)?) };
        let bound = |k| Bound { t: item(t, k), least: item(least, k), most: item(most, k) };
        bounded::crossing(n as u64, len, &bound, cpu::level()).map_err(code)
    });
    let Tails { sf, cdf, log_sf } = tails.unwrap_or(Tails::NAN);
    for (result, value) in [(crossing, sf), (staying, cdf), (log_crossing, log_sf)] {
        if !result.is_null() {
            // SAFETY: the caller promises that a pointer which is not null is writable.
            unsafe { result.write(value) };
        }
    }
    if tails.is_some() { 0 } else { FAILURE }
}

/// `smirnov_test_one_sample` for an F that jumps from `below[k]` to `above[k]`, in rising order, and is
/// continuous elsewhere. A `u` that equals `above[k]` is an observation at that jump. At either end of a
/// jump, a distance within 2^-44 of the statistic counts as reaching it. With no jumps the result is that
/// of `smirnov_test_one_sample`. Past the limit on work the p-value is an approximation.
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
    // SAFETY: the contracts are the same.
    unsafe {
        report([(u, len)], outcome, |[u]| {
            with_null([below, above], jumps, |null| {
                with_jumps::test_values(u, null, read_alternative(alternative)?, cpu::level()).map_err(code)
            })
        })
    }
}

/// The p-value of `smirnov_test_with_jumps` for n values whose statistic is d. The location is NaN and
/// the sign is 0. A NaN d gives -1 and leaves `errno` alone.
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
    // SAFETY: the contracts are the same.
    unsafe {
        report([], outcome, |[]: [&[f64]; 0]| {
            if d.is_nan() {
                return Err(errno::get());
            }
            with_null([below, above], jumps, |null| {
                let alternative = read_alternative(alternative)?;
                with_jumps::test_statistic(n as u64, d, null, alternative, cpu::level()).map_err(code)
            })
        })
    }
}

/// # Safety
/// Each pointer is null or holds `len` doubles.
unsafe fn with_null(
    [below, above]: [*const f64; 2],
    len: usize,
    test: impl FnOnce(Null) -> Result<Outcome, c_int>,
) -> Result<Outcome, c_int> {
    // SAFETY: the contract is the same.
    let (below, above) = unsafe { (read(below, len)?, read(above, len)?) };
    test(Null { len, jump: &|k| Jump { below: item(below, k), above: item(above, k) } })
}
