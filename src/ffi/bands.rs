//! Bands, and the test that belongs to the one with equal levels.

use std::ffi::c_int;
use std::mem::ManuallyDrop;
use std::ptr::null_mut;

use super::fault::Fault;
use super::null::{Callbacks, smirnov_null};
use super::options::{controlled, read, report, smirnov_options};
use super::outcome::smirnov_outcome;
use super::{FAILURE, read_alternative};
use crate::crossing::context::Context;
use crate::decisions::bands::{self, Band, BandMethod, Step};
use crate::decisions::equal_levels_test;
use crate::decisions::two_samples::critical;
use crate::null::prepared::Prepared;

/// The limits of a band from `x` up to, but not including, that of the next step.
#[repr(C)]
#[allow(non_camel_case_types, reason = "this is its name in C")]
pub struct smirnov_step {
    /// Where it starts. For the first step that is minus infinity.
    pub x: f64,
    /// The lower limit.
    pub lower: f64,
    /// The upper limit.
    pub upper: f64,
}

/// Two step functions. Pass it to `smirnov_band_free` when you are done. After a failure it is empty.
#[repr(C)]
#[allow(non_camel_case_types, reason = "this is its name in C")]
pub struct smirnov_band {
    /// The steps, in rising order.
    pub steps: *mut smirnov_step,
    /// How many there are.
    pub len: usize,
    /// The probability that the function stays between them everywhere.
    pub coverage: f64,
    /// For `smirnov_band_free`.
    pub capacity: usize,
}

impl smirnov_band {
    /// cbindgen:ignore
    const EMPTY: Self = Self { steps: null_mut(), len: 0, coverage: f64::NAN, capacity: 0 };
}

/// Runs a call that makes a band, hands its memory to the caller, and gives the status.
///
/// # Safety
/// The contract of [`controlled`]. `band` is null, or points to room for a band.
unsafe fn report_band(
    method: c_int,
    band: *mut smirnov_band,
    options: *mut smirnov_options,
    make: impl FnOnce(BandMethod, &Context) -> Result<Band, Fault>,
) -> c_int {
    // SAFETY: the contracts are the same. `Step` and `smirnov_step` have one layout.
    unsafe {
        let found = controlled(options, |context| match method {
            _ if band.is_null() => Err(Fault::NullPointer),
            0 => make(BandMethod::Ks, context),
            1 => make(BandMethod::EqualLevels, context),
            _ => Err(Fault::UnknownMethod),
        });
        let Some(Band { steps, coverage }) = found else {
            if !band.is_null() {
                band.write(smirnov_band::EMPTY);
            }
            return FAILURE;
        };
        let mut steps = ManuallyDrop::new(steps);
        let (len, capacity) = (steps.len(), steps.capacity());
        band.write(smirnov_band { steps: steps.as_mut_ptr().cast(), len, coverage, capacity });
        0
    }
}

/// A band around a sample that contains its true distribution function, with a probability of at least 1 - alpha. `method`
/// is `SMIRNOV_KS_BAND` or `SMIRNOV_EQUAL_LEVELS`. `SMIRNOV_GREATER` gives only a lower limit, and `SMIRNOV_LESS` only an
/// upper one. The steps start at the sample's distinct values.
///
/// Returns 0, or -1 with `errno` set to `EDOM`, `EINVAL`, `ERANGE`, `EINTR` or `ENOMEM`.
///
/// # Safety
/// `values` holds `len` doubles, and `band` points to room for a band. `options` is null or points to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_ecdf_band(
    values: *const f64,
    len: usize,
    alpha: f64,
    method: c_int,
    alternative: c_int,
    band: *mut smirnov_band,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the contracts are the same.
    unsafe {
        report_band(method, band, options, |method, context| {
            Ok(bands::around_sample(
                read(values, len)?,
                alpha,
                method,
                read_alternative(alternative)?,
                context,
            )?)
        })
    }
}

/// A band around a null that contains the empirical distribution function of n values from it, with a probability of at
/// least 1 - alpha. Its limits are multiples of 1/n. A sample leaves it exactly when `smirnov_test_sample` or
/// `smirnov_test_equal_levels` rejects at that level. For a continuous null, n is at most 10^8. It returns as
/// `smirnov_ecdf_band` does.
///
/// # Safety
/// `distribution` points to a null whose functions may be called, and `band` to room for a band. `options` is null or points
/// to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_null_band(
    n: i64,
    distribution: *const smirnov_null,
    alpha: f64,
    method: c_int,
    alternative: c_int,
    band: *mut smirnov_band,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the contracts are the same.
    unsafe {
        report_band(method, band, options, |method, context| {
            let (side, mut null) = (read_alternative(alternative)?, Callbacks::read(distribution)?);
            Ok(bands::around_null(
                n as u64,
                &mut Prepared::new(null.null(), context)?,
                alpha,
                method,
                side,
                context,
            )?)
        })
    }
}

/// Frees the steps of a band, and leaves it empty.
///
/// # Safety
/// `band` is null, or points to a band that is empty or is as the library wrote it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_band_free(band: *mut smirnov_band) {
    // SAFETY: the caller promises that these are the parts of a vector of steps.
    unsafe {
        if let Some(band) = band.as_mut().filter(|band| !band.steps.is_null()) {
            drop(Vec::from_raw_parts(band.steps.cast::<Step>(), 0, band.capacity));
            *band = smirnov_band::EMPTY;
        }
    }
}

/// The test that belongs to the band with equal levels. It sees more of the tails than `smirnov_test_sample` does, and less
/// of the middle. The statistic is the least local level, so a small one speaks against the null. The p-value is good to
/// about six digits, and so `exact` is 0. It returns as `smirnov_test_sample` does.
///
/// # Safety
/// That of `smirnov_test_sample_ex`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_test_equal_levels(
    values: *const f64,
    len: usize,
    distribution: *const smirnov_null,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the contracts are the same.
    unsafe {
        report([(values, len)], outcome, options, |[values], context| {
            let (side, mut null) = (read_alternative(alternative)?, Callbacks::read(distribution)?);
            Ok(equal_levels_test::test_values(values, null.null(), side, context)?)
        })
    }
}

/// The half-width of the band that agrees with `smirnov_test_two_samples`, given the ties among the pooled values: that test
/// rejects at the level alpha if the two empirical distribution functions are anywhere this far apart. It is infinite if
/// they cannot be. Where p-values take over a millisecond, its own is good to about 1%. A failure gives NaN.
///
/// # Safety
/// `a` holds m doubles, and `b` holds n. `options` is null or points to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_two_sample_critical_value(
    a: *const f64,
    m: usize,
    b: *const f64,
    n: usize,
    alpha: f64,
    alternative: c_int,
    options: *mut smirnov_options,
) -> f64 {
    // SAFETY: the contracts are the same.
    let found = unsafe {
        controlled(options, |context| {
            Ok(critical::of_samples(
                [read(a, m)?, read(b, n)?],
                alpha,
                read_alternative(alternative)?,
                context,
            )?)
        })
    };
    found.unwrap_or(f64::NAN)
}
