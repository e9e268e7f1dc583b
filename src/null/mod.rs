//! A distribution that the caller gives by its functions.
//!
//! | Module | Job |
//! |---|---|
//! | `search` | The edges of a grid's cells that can decide a test |
//! | `checked` | The values of F, after checks that it is a distribution function |

pub mod checked;
pub mod search;

use crate::error::Error;

/// A distribution function that takes a batch of points, for [`test_sample`](crate::test_sample).
///
/// ```
/// use smirnov::{Alternative, Cdf, Error, test_sample};
///
/// struct Exponential;
///
/// impl Cdf for Exponential {
///     fn cdf(&mut self, x: &[f64], lower: &mut [f64]) -> Result<(), Error> {
///         lower.iter_mut().zip(x).for_each(|(lower, x)| *lower = -(-x.max(0.0)).exp_m1());
///         Ok(())
///     }
///
///     fn sf(&mut self, x: &[f64], upper: &mut [f64]) -> Option<Result<(), Error>> {
///         upper.iter_mut().zip(x).for_each(|(upper, x)| *upper = (-x.max(0.0)).exp());
///         Some(Ok(()))
///     }
/// }
///
/// // F rounds to 1 at both values, and the survival function keeps the p-value's digits.
/// let outcome = test_sample(&[50.0, 60.0], &mut Exponential, Alternative::Less)?;
/// assert!(outcome.exact && (outcome.log_p_value + 100.0).abs() < 1e-12);
/// # Ok::<(), Error>(())
/// ```
pub trait Cdf {
    /// Writes P(X ≤ x) for each point. The two slices have one length.
    ///
    /// The points are the sample itself, unless its values are read as rounded. Then they rise, and some are edges of
    /// cells. What it gives for an edge outside the support does not matter, unless a resolution was stated.
    ///
    /// # Errors
    /// Any error ends the test, which returns it. [`Error::Interrupted`] suits a cause that the library does not know.
    fn cdf(&mut self, x: &[f64], lower: &mut [f64]) -> Result<(), Error>;

    /// Writes P(X > x) likewise, or gives `None` if there is no such function. It keeps the digits of a far upper tail.
    fn sf(&mut self, _x: &[f64], _upper: &mut [f64]) -> Option<Result<(), Error>> {
        None
    }
}

/// A distribution function that takes one point at a time.
pub struct Pointwise<F>(pub F);

impl<F: FnMut(f64) -> f64> Cdf for Pointwise<F> {
    fn cdf(&mut self, x: &[f64], lower: &mut [f64]) -> Result<(), Error> {
        lower.iter_mut().zip(x).for_each(|(slot, &x)| *slot = self.0(x));
        Ok(())
    }
}
