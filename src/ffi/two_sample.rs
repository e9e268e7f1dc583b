//! The two-sample law.

use std::ffi::c_int;

use super::{allocating, code, cpu, read_alternative};
use crate::error::Error;
use crate::two_sample::{Lattice, quantile};

fn call(
    m: i64,
    n: i64,
    argument: f64,
    alternative: c_int,
    function: impl FnOnce(Lattice) -> Result<f64, Error>,
) -> f64 {
    if argument.is_nan() {
        return f64::NAN;
    }
    let result = allocating(|| {
        Lattice::new(m as u64, n as u64, read_alternative(alternative)?, cpu::level())
            .and_then(function)
            .map_err(code)
    });
    result.unwrap_or(f64::NAN)
}

/// P(D >= d) for two samples of m and n values without ties. D takes only multiples of
/// gcd(m, n)/(mn), and a d within 2^-44 of the nearest one counts as that one.
///
/// Equal sizes take constant time. Others allocate, and take a walk whose time follows the smaller
/// size and falls as d grows. Past the limit on work, 5 to 15 seconds' worth, the result is NaN at once
/// and `errno` is `ERANGE`. It may also be `ENOMEM`.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_two_sample_sf(m: i64, n: i64, d: f64, alternative: c_int) -> f64 {
    call(m, n, d, alternative, |lattice| Ok(lattice.at(d)?.sf))
}

/// P(D < d), as `smirnov_two_sample_sf`.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_two_sample_cdf(m: i64, n: i64, d: f64, alternative: c_int) -> f64 {
    call(m, n, d, alternative, |lattice| Ok(lattice.at(d)?.cdf))
}

/// ln P(D >= d), as `smirnov_two_sample_sf`. It is finite for every d <= 1.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_two_sample_logsf(m: i64, n: i64, d: f64, alternative: c_int) -> f64 {
    call(m, n, d, alternative, |lattice| Ok(lattice.at(d)?.log_sf))
}

/// The least value of D whose `smirnov_two_sample_sf` is at most p, or infinity if there is none.
/// A p outside [0, 1] is a domain error. It takes about six walks, each with a quarter of the limit.
#[unsafe(no_mangle)]
pub extern "C" fn smirnov_two_sample_isf(m: i64, n: i64, p: f64, alternative: c_int) -> f64 {
    call(m, n, p, alternative, |lattice| quantile::isf(lattice, p))
}
