//! The distribution that a sample is tested against.
//!
//! | Module | Job |
//! |---|---|
//! | `prepared` | Any null, with its distribution function and its quantiles |
//! | `thin_tails` | Whether the error in a far tail could change an answer, and the loop that mends it |
//! | `search` | The points of a long support that can decide an answer |
//! | `discrete`, `ends` | A listed null, one on the whole numbers, or the cells of a grid; its tails at some points |
//! | `sums` | Tails as sums of a probability mass function |
//! | `checked` | The values of a continuous F, after checks that it is a distribution function |

pub mod checked;
pub mod discrete;
pub mod ends;
pub mod prepared;
pub mod search;
mod sums;
pub mod thin_tails;

use crate::error::Error;

/// A distribution that is known beforehand.
///
/// ```
/// use smirnov::{Alternative, Null, Support, test_sample};
///
/// // Three tosses of a coin until it shows heads. Only the last toss of each is heads.
/// let mut geometric = |k: f64| 1.0 - 0.5f64.powf(k);
/// let null = Null::Discrete(&mut geometric, Support::between(1.0, f64::INFINITY));
/// assert_eq!(test_sample(&[3.0, 4.0, 9.0], null, Alternative::Less)?.p_value, 0.25f64.powi(3));
/// # Ok::<(), smirnov::Error>(())
/// ```
#[non_exhaustive]
pub enum Null<'a> {
    /// A continuous distribution, which needs a `cdf`. Where the options state a resolution, its cells are the null.
    Continuous(&'a mut dyn Functions),
    /// A distribution on the whole numbers, which needs a `cdf` or a `pmf`. Its support may be of any length.
    Discrete(&'a mut dyn Functions, Support),
    /// Some rising values, and the probability of each. With no values, they are 0, 1, 2 and so on.
    Listed {
        /// The values.
        values: &'a [f64],
        /// The probability of each. They add up to within 2^-30 of 1.
        probabilities: &'a [f64],
    },
}

/// The whole numbers that the functions of a discrete distribution take, and the observations that they stand for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Support {
    /// The least, which may be minus infinity.
    pub least: f64,
    /// The greatest, which may be infinite.
    pub greatest: f64,
    /// The number k stands for the observation k + `shift`.
    pub shift: f64,
    /// Whether `cdf` and `sf` each keep their relative accuracy in a far tail. Otherwise such a tail is summed from the
    /// `pmf` wherever it matters.
    pub has_accurate_tails: bool,
}

impl Support {
    /// From one whole number to another, with no shift and no promise about the tails.
    #[must_use]
    pub const fn between(least: f64, greatest: f64) -> Self {
        Self { least, greatest, shift: 0.0, has_accurate_tails: false }
    }
}

/// The functions of a distribution. Each takes a batch of points, writes a result for each, and gives `None` if the
/// distribution lacks it. A closure is a distribution function.
///
/// Any error ends the call, which returns it. [`Error::Interrupted`] suits a cause that the library does not know.
///
/// ```
/// use smirnov::{Alternative, Error, Functions, Null, test_sample};
///
/// struct Exponential;
///
/// impl Functions for Exponential {
///     fn cdf(&mut self, x: &[f64], lower: &mut [f64]) -> Option<Result<(), Error>> {
///         lower.iter_mut().zip(x).for_each(|(lower, x)| *lower = -(-x.max(0.0)).exp_m1());
///         Some(Ok(()))
///     }
///
///     fn sf(&mut self, x: &[f64], upper: &mut [f64]) -> Option<Result<(), Error>> {
///         upper.iter_mut().zip(x).for_each(|(upper, x)| *upper = (-x.max(0.0)).exp());
///         Some(Ok(()))
///     }
/// }
///
/// // F rounds to 1 at both values, and the survival function keeps the p-value's digits.
/// let outcome = test_sample(&[50.0, 60.0], Null::Continuous(&mut Exponential), Alternative::Less)?;
/// assert!(outcome.exact && (outcome.log_p_value + 100.0).abs() < 1e-12);
/// # Ok::<(), Error>(())
/// ```
pub trait Functions {
    /// Writes P(X ≤ x). A continuous one may be asked outside its support, and a result outside [0, 1] there is clipped.
    fn cdf(&mut self, _x: &[f64], _lower: &mut [f64]) -> Option<Result<(), Error>> {
        None
    }

    /// Writes P(X > x), which keeps the digits of a far upper tail.
    fn sf(&mut self, _x: &[f64], _upper: &mut [f64]) -> Option<Result<(), Error>> {
        None
    }

    /// Writes P(X = x), for a discrete distribution.
    fn pmf(&mut self, _x: &[f64], _masses: &mut [f64]) -> Option<Result<(), Error>> {
        None
    }

    /// Writes the x at which a continuous F is u. Without this, bands and power bisect F, some 60 times for each u.
    fn quantile(&mut self, _u: &[f64], _x: &mut [f64]) -> Option<Result<(), Error>> {
        None
    }
}

impl<F: FnMut(f64) -> f64> Functions for F {
    fn cdf(&mut self, x: &[f64], lower: &mut [f64]) -> Option<Result<(), Error>> {
        lower.iter_mut().zip(x).for_each(|(slot, &x)| *slot = self(x));
        Some(Ok(()))
    }
}

/// The result of a function that the call cannot do without.
pub fn required(result: Option<Result<(), Error>>) -> Result<(), Error> {
    result.unwrap_or(Err(Error::Null))
}

/// The item at a whole position, which may lie far outside the list. To convert that would raise the invalid exception.
pub fn item<T>(list: &[T], position: f64) -> Option<&T> {
    list.get(position.max(-1.0).min(list.len() as f64) as i64 as usize)
}
