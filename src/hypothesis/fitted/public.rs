//! The tests with fitted parameters.

use crate::arith::simd::Level;
use crate::crossing::options::Options;
use crate::error::Error;
use crate::hypothesis::Outcome;
use crate::hypothesis::fitted::scores::{Scores, node, quantile};
use crate::hypothesis::fitted::{self, Family, Fitted};

/// Fits a family to the sample, and tests the same sample against the result, on both sides.
///
/// The p-value allows for the fit. It is good to about 1%, and is not exact. The time and the memory are linear.
///
/// ```
/// use smirnov::{Family, test_fitted};
///
/// let sample = [1.0, 1.2, 1.3, 1.5, 1.6, 1.8, 2.0, 2.3, 3.0, 4.4, 5.5, 7.0];
/// let fitted = test_fitted(&sample, Family::Normal)?;
/// assert!((fitted.outcome.p_value - 0.033).abs() < 0.001);
/// # Ok::<(), smirnov::Error>(())
/// ```
///
/// # Errors
/// [`Error::TooFewValues`], [`Error::Support`] for a value that is NaN, infinite or outside the family's support,
/// [`Error::ConstantSample`], [`Error::NoFit`] and [`Error::OutOfMemory`].
pub fn test_fitted(sample: &[f64], family: Family) -> Result<Fitted, Error> {
    fitted::test_values(sample, family, Level::best())
}

/// The p-value of [`test_fitted`] for n values whose statistic is d.
///
/// # Errors
/// [`Error::TooFewValues`], [`Error::SampleSize`] and [`Error::Statistic`].
pub fn p_value_fitted(n: u64, d: f64, family: Family) -> Result<Outcome, Error> {
    fitted::test_statistic(n, d, family)
}

/// [`p_value_fitted`] for any family of one or two parameters whose support does not move with them.
///
/// `scores(lower, upper)` gives the derivatives of the log density in each fitted parameter, at the quantile that has
/// these two tails. They may be in any units. `sums` is what the fit makes their sums over the sample, which for
/// maximum likelihood is zero. It takes some tens of milliseconds at any n.
///
/// ```
/// // An exponential distribution, whose rate is fitted.
/// let outcome = smirnov::p_value_from_scores(22, 0.255139, |_, upper: f64| [1.0 + upper.ln()], [0.0])?;
/// assert!((outcome.p_value / 0.0151 - 1.0).abs() < 0.01);
/// # Ok::<(), smirnov::Error>(())
/// ```
///
/// # Errors
/// Those of [`p_value_fitted`], [`Error::Parameters`], [`Error::Scores`] and [`Error::OutOfMemory`].
pub fn p_value_from_scores<const K: usize>(
    n: u64,
    d: f64,
    scores: impl FnMut(f64, f64) -> [f64; K],
    sums: [f64; K],
) -> Result<Outcome, Error> {
    Options::new().p_value_from_scores(n, d, scores, sums)
}

impl Options<'_> {
    /// [`p_value_from_scores`] under these options. The effort does not change it.
    pub fn p_value_from_scores<const K: usize>(
        self,
        n: u64,
        d: f64,
        mut scores: impl FnMut(f64, f64) -> [f64; K],
        sums: [f64; K],
    ) -> Result<Outcome, Error> {
        let pair = |values: [f64; K]| [0, 1].map(|k| values.get(k).copied().unwrap_or(0.0));
        let at_node = |index| pair(scores(quantile(node(index)), quantile(-node(index))));
        fitted::test_scores(n, d, &Scores::new(K, at_node, pair(sums))?, &self.context()?)
    }
}
