//! A null as C gives it, and the questions about one that have no sample's values.

use std::ffi::{c_int, c_void};

use super::counts::read_observed;
use super::fault::Fault;
use super::options::{controlled, number, read, report, report_statistic, smirnov_options};
use super::outcome::smirnov_outcome;
use super::read_alternative;
use crate::error::Error;
use crate::hypothesis::sample;
use crate::null::prepared::Prepared;
use crate::null::{Functions, Null, Support};

/// A function of a distribution. It writes its value at `x[i]` to `result[i]`, for `len` points, and returns 0. If it
/// returns anything else, the call frees its memory and fails with `EINTR`. It must not jump or throw.
#[allow(non_camel_case_types, reason = "this is its name in C")]
pub type smirnov_function =
    Option<unsafe extern "C" fn(x: *const f64, result: *mut f64, len: usize, context: *mut c_void) -> c_int>;

/// A distribution that is known beforehand. Set the fields that apply, and leave the others zero:
///
///   continuous   {.cdf = f, .context = p}
///   discrete     {.cdf = f, .is_discrete = 1, .least = 0, .greatest = INFINITY}, or with .pmf in place of .cdf
///   listed       {.probabilities = p, .len = 6}, with .values unless those are 0, 1, 2 and so on
#[repr(C)]
#[derive(Clone, Copy)]
#[allow(non_camel_case_types, reason = "this is its name in C")]
pub struct smirnov_null {
    /// P(X <= x). For a test of unrounded values, `x` is the sample's own array. A continuous one may also be asked
    /// outside its support, and a result outside [0, 1] there is clipped.
    pub cdf: smirnov_function,
    /// P(X > x), which keeps the digits of a far upper tail.
    pub sf: smirnov_function,
    /// The last argument of each function.
    pub context: *mut c_void,
    /// P(X = x), for a discrete distribution. Far tails are checked against it, and summed from it.
    pub pmf: smirnov_function,
    /// The inverse of a continuous `cdf`. Without it, bands and power bisect that, some 60 times for each point.
    pub quantile: smirnov_function,
    /// Nonzero for a distribution on the whole numbers.
    pub is_discrete: c_int,
    /// Nonzero if its `cdf` and `sf` each keep their relative accuracy in a far tail, so that none needs to be summed.
    pub has_accurate_tails: c_int,
    /// The least whole number that its functions take, or minus infinity. If this and `greatest` are 0, they take any.
    pub least: f64,
    /// The greatest, or infinity. `DBL_MAX` stands for infinity too, and its negative for minus infinity.
    pub greatest: f64,
    /// The whole number k stands for the observation k + shift.
    pub shift: f64,
    /// The values of a listed distribution, in rising order, or null.
    pub values: *const f64,
    /// The probability of each value. They add up to within 2^-30 of 1.
    pub probabilities: *const f64,
    /// How many there are.
    pub len: usize,
}

/// A null whose functions the caller has promised may be called, with its arrays.
pub struct Callbacks<'a> {
    given: smirnov_null,
    values: &'a [f64],
    probabilities: &'a [f64],
}

impl Callbacks<'_> {
    /// # Safety
    /// The pointer is null, or points to a null whose functions may be called and whose arrays outlive the result.
    pub unsafe fn read(given: *const smirnov_null) -> Result<Self, Fault> {
        // SAFETY: the caller promises the struct, and `len` elements in each array that is not null.
        unsafe {
            let given = *given.as_ref().ok_or(Fault::NullPointer)?;
            let values = if given.values.is_null() { &[] } else { read(given.values, given.len)? };
            if given.len == 0 && given.cdf.is_none() && given.pmf.is_none() {
                return Err(Fault::NullPointer);
            }
            Ok(Self { given, values, probabilities: read(given.probabilities, given.len)? })
        }
    }

    pub fn null(&mut self) -> Null<'_> {
        let smirnov_null { least, greatest, shift, has_accurate_tails, .. } = self.given;
        if !self.probabilities.is_empty() {
            return Null::Listed { values: self.values, probabilities: self.probabilities };
        }
        if self.given.is_discrete == 0 {
            return Null::Continuous(self);
        }
        let [least, greatest] = if least == 0.0 && greatest == 0.0 {
            [f64::NEG_INFINITY, f64::INFINITY]
        } else {
            [least, greatest]
        };
        Null::Discrete(self, Support { least, greatest, shift, has_accurate_tails: has_accurate_tails != 0 })
    }

    fn call(&self, function: smirnov_function, x: &[f64], result: &mut [f64]) -> Option<Result<(), Error>> {
        let (function, len) = (function?, x.len().min(result.len()));
        // SAFETY: both slices have this many elements, and the caller promises the function and its context.
        let has_failed =
            len > 0 && unsafe { function(x.as_ptr(), result.as_mut_ptr(), len, self.given.context) } != 0;
        Some(if has_failed { Err(Error::Interrupted) } else { Ok(()) })
    }
}

impl Functions for Callbacks<'_> {
    fn cdf(&mut self, x: &[f64], lower: &mut [f64]) -> Option<Result<(), Error>> {
        self.call(self.given.cdf, x, lower)
    }

    fn sf(&mut self, x: &[f64], upper: &mut [f64]) -> Option<Result<(), Error>> {
        self.call(self.given.sf, x, upper)
    }

    fn pmf(&mut self, x: &[f64], masses: &mut [f64]) -> Option<Result<(), Error>> {
        self.call(self.given.pmf, x, masses)
    }

    fn quantile(&mut self, u: &[f64], x: &mut [f64]) -> Option<Result<(), Error>> {
        self.call(self.given.quantile, u, x)
    }
}

/// `smirnov_test_sample_ex` for a sample that has each of `len` rising values `counts[k]` times. With null `counts`, the
/// values are the sample itself, in any order. A continuous null then needs no resolution, and otherwise does. If
/// `has_p_value` is 0, a discrete null gets the statistic alone.
///
/// # Safety
/// That of `smirnov_test_sample_ex`, and `counts` is null or holds `len` counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_test_counted(
    values: *const f64,
    counts: *const i64,
    len: usize,
    distribution: *const smirnov_null,
    alternative: c_int,
    has_p_value: c_int,
    outcome: *mut smirnov_outcome,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the contracts are the same.
    unsafe {
        report([(values, len)], outcome, options, |[values], context| {
            let (mut null, side, has_p_value) =
                (Callbacks::read(distribution)?, read_alternative(alternative)?, has_p_value != 0);
            Ok(if counts.is_null() {
                sample::test_values(values, null.null(), side, has_p_value, context)?
            } else {
                sample::test_counts(
                    values,
                    read(counts.cast(), len)?,
                    null.null(),
                    side,
                    has_p_value,
                    context,
                )?
            })
        })
    }
}

/// The p-value of `smirnov_test_sample` for n values whose statistic is d. `rounding` is how far d may be from the true
/// statistic, or 0 if that is not known. It returns as `smirnov_test_sample` does.
///
/// # Safety
/// `distribution` points to a null whose functions may be called, and `outcome` to an outcome. `options` is null or points
/// to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_p_value(
    n: i64,
    d: f64,
    rounding: f64,
    distribution: *const smirnov_null,
    alternative: c_int,
    outcome: *mut smirnov_outcome,
    options: *mut smirnov_options,
) -> c_int {
    // SAFETY: the contracts are the same.
    unsafe {
        report_statistic(d, outcome, options, |context| {
            let (observed, mut null) = (read_observed(d, rounding)?, Callbacks::read(distribution)?);
            Ok(sample::test_statistic(
                n as u64,
                observed,
                null.null(),
                read_alternative(alternative)?,
                context,
            )?)
        })
    }
}

/// The critical value of `smirnov_test_sample`: the least statistic of n values whose p-value is at most alpha, or infinity
/// if there is none. A failure gives NaN, and past the limit on work `errno` is `ERANGE`.
///
/// # Safety
/// `distribution` points to a null whose functions may be called. `options` is null or points to options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_critical_value(
    n: i64,
    alpha: f64,
    distribution: *const smirnov_null,
    alternative: c_int,
    options: *mut smirnov_options,
) -> f64 {
    // SAFETY: the contracts are the same.
    let found = unsafe {
        controlled(options, |context| {
            let (alpha, mut null) =
                (number(alpha, Error::Probability(alpha))?, Callbacks::read(distribution)?);
            let (side, mut null) = (read_alternative(alternative)?, Prepared::new(null.null(), context)?);
            Ok(sample::critical_statistic(n as u64, alpha, &mut null, side, context)?)
        })
    };
    found.unwrap_or(f64::NAN)
}
