//! Power, sample sizes and the distance.

use std::ffi::c_int;
use std::ptr::null_mut;

use super::fault::Fault;
use super::null::{Callbacks, smirnov_null};
use super::options::{controlled, smirnov_options};
use super::{FAILURE, read_alternative};
use crate::decisions::power::Study;
use crate::decisions::two_samples::Simulation;
use crate::decisions::{distance, two_samples};

/// The exact probability that `smirnov_test_sample` rejects the null at the level alpha, for n values from the true
/// distribution. n is at most three million for a continuous null, and 2^52 for a discrete one. A failure gives NaN.
///
/// # Safety
/// `distribution` and `truth` point to nulls whose functions may be called. `options` is null or points to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_power(
    n: i64,
    distribution: *const smirnov_null,
    truth: *const smirnov_null,
    alpha: f64,
    alternative: c_int,
    options: *mut smirnov_options,
) -> f64 {
    // SAFETY: the contracts are the same.
    let found = unsafe {
        controlled(options, |context| {
            let (mut null, mut truth) = (Callbacks::read(distribution)?, Callbacks::read(truth)?);
            Ok(Study::new(null.null(), truth.null(), alpha, read_alternative(alternative)?, context)?
                .power(n as u64)?)
        })
    };
    found.unwrap_or(f64::NAN)
}

/// A size at which `smirnov_power` reaches `power`, while the one before does not. A failure gives -1. If no size within
/// the limits will do, `errno` is `EDOM`.
///
/// # Safety
/// That of `smirnov_power`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_sample_size(
    distribution: *const smirnov_null,
    truth: *const smirnov_null,
    power: f64,
    alpha: f64,
    alternative: c_int,
    options: *mut smirnov_options,
) -> i64 {
    // SAFETY: the contracts are the same.
    let found = unsafe {
        controlled(options, |context| {
            let (mut null, mut truth) = (Callbacks::read(distribution)?, Callbacks::read(truth)?);
            Ok(Study::new(null.null(), truth.null(), alpha, read_alternative(alternative)?, context)?
                .sample_size(power)?)
        })
    };
    found.map_or(FAILURE.into(), |n| n as i64)
}

/// The probability that `smirnov_test_two_samples`, conditioned on ties, rejects at the level alpha for m values from the
/// first distribution and n from the second. Each size is at most 2^52. It is simulated from `draws` pairs of samples, which
/// may be up to 10^7, in a time that hardly grows with the sizes. With 10,000 the standard error is 0.005 at most. A
/// continuous distribution may have jumps here. A failure gives NaN.
///
/// # Safety
/// `first` and `second` point to nulls whose functions may be called. `options` is null or points to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_two_sample_power(
    m: i64,
    n: i64,
    first: *const smirnov_null,
    second: *const smirnov_null,
    alpha: f64,
    alternative: c_int,
    draws: i64,
    seed: u64,
    options: *mut smirnov_options,
) -> f64 {
    // SAFETY: the contracts are the same.
    let found = unsafe {
        controlled(options, |context| {
            let (mut first, mut second) = (Callbacks::read(first)?, Callbacks::read(second)?);
            let (side, simulation) =
                (read_alternative(alternative)?, Simulation { draws: draws as u64, seed });
            let study =
                two_samples::Study::new([first.null(), second.null()], alpha, side, simulation, context)?;
            Ok(study.power([m as u64, n as u64])?)
        })
    };
    found.unwrap_or(f64::NAN)
}

/// Writes two sizes at which `smirnov_two_sample_power`, with 10,000 pairs and this seed, reaches `power`, while those
/// before do not. The second is `ratio` times the first, rounded up. Returns 0, or -1 with `errno` set.
///
/// # Safety
/// That of `smirnov_two_sample_power`, and `sizes` has room for two.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_two_sample_sizes(
    first: *const smirnov_null,
    second: *const smirnov_null,
    power: f64,
    alpha: f64,
    ratio: f64,
    alternative: c_int,
    seed: u64,
    sizes: *mut i64,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the contracts are the same, and the caller promises the room.
    let status = unsafe {
        controlled(options, |context| {
            let sizes = sizes.cast::<[i64; 2]>().as_mut().ok_or(Fault::NullPointer)?;
            *sizes = [FAILURE.into(); 2];
            let (mut first, mut second) = (Callbacks::read(first)?, Callbacks::read(second)?);
            let (side, simulation) =
                (read_alternative(alternative)?, Simulation { seed, ..Simulation::default() });
            let mut study =
                two_samples::Study::new([first.null(), second.null()], alpha, side, simulation, context)?;
            *sizes = study.sizes(power, ratio)?.map(|size| size as i64);
            Ok(())
        })
    };
    status.map_or(FAILURE, |()| 0)
}

/// Writes the two ends of an interval that contains the true distance sup |F - G|, with a probability of at least
/// 1 - alpha. d is the two-sided statistic of n values against m others, or with m = 0 against a known distribution. It is
/// valid for any data, but not for a null that was fitted. Returns 0, or -1 with `errno` set to `EDOM` or `EINVAL`.
///
/// # Safety
/// `interval` has room for two doubles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_distance_interval(
    d: f64,
    n: i64,
    m: i64,
    alpha: f64,
    interval: *mut f64,
) -> c_int {
    // SAFETY: null options are allowed, and the caller promises the room.
    let status = unsafe {
        controlled(null_mut(), |context| {
            let ends = interval.cast::<[f64; 2]>().as_mut().ok_or(Fault::NullPointer)?;
            *ends = [f64::NAN; 2];
            *ends = distance::interval(d, n as u64, (m != 0).then_some(m as u64), alpha, context.level)?;
            Ok(())
        })
    };
    status.map_or(FAILURE, |()| 0)
}
