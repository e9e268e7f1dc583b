//! The two-sided test against a distribution that was fitted to the same sample.
//!
//! Let uᵢ = F(xᵢ) under the fitted F. A family's scores g(u) are the derivatives of its log density in the fitted
//! parameters, at the quantile u. Maximum likelihood makes Σ g(uᵢ) = 0. So the distribution of D is taken to be that
//! for n uniform values, given that sum. docs/how-it-works/fitted.md has the method and its measured error.
//!
//! Everything here is in plain doubles, and no result is exact.
//!
//! | Module | Job |
//! |---|---|
//! | `fit`, `table` | The six built-in families: their fits, and their distributions from generated tables |
//! | `distribution` | The distribution for any scores: where the recursion is used, and where the tail formula is |
//! | `recursion` | The bulk, from a recursion with complex masses |
//! | `tail` | The tail, from saddlepoints |
//! | `scores` | A family's scores, and sums over (0, 1) |
//!
//! The test is that of Lilliefors (1969), who simulated its distribution. The computation by conditioning is derived
//! here.

mod distribution;
mod fit;
mod recursion;
pub mod scores;
mod table;
mod tables;
mod tail;

pub use fit::Family;
use scores::{Scores, node, quantile};

use crate::arith::simd::Level;
use crate::crossing::context::Context;
use crate::crossing::options::Options;
use crate::distributions::MAX_N;
use crate::distributions::tails::Tails;
use crate::error::{Error, Flags, Warning};
use crate::hypothesis::{Outcome, one_sample};

/// The result of a test, and the parameters that were fitted for it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fitted {
    /// The test. Its location is an observation, and it is never exact.
    pub outcome: Outcome,
    /// As each [`Family`] lists them.
    pub parameters: [f64; 2],
}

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
    test_values(sample, family, Level::best())
}

/// The p-value of [`test_fitted`] for n values whose statistic is d.
///
/// # Errors
/// [`Error::TooFewValues`], [`Error::SampleSize`] and [`Error::Statistic`].
pub fn p_value_fitted(n: u64, d: f64, family: Family) -> Result<Outcome, Error> {
    test_statistic(n, d, family)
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
        test_scores(n, d, &Scores::new(K, at_node, pair(sums))?, &self.context()?)
    }
}

fn check(n: u64, least: u64, d: f64) -> Result<(), Error> {
    match n {
        _ if d.is_nan() => Err(Error::Statistic),
        _ if n < least => Err(Error::TooFewValues { len: n, least }),
        ..=MAX_N => Ok(()),
        _ => Err(Error::SampleSize(n)),
    }
}

/// `log_p` is asked only for a statistic that a sample can have.
fn outcome(d: f64, log_p: impl FnOnce() -> Result<f64, Error>) -> Result<Outcome, Error> {
    let log_sf = match d {
        ..=0.0 => 0.0,
        ..=1.0 => log_p()?,
        _ => f64::NEG_INFINITY,
    };
    let tails = Tails { sf: libm::exp(log_sf), cdf: f64::NAN, log_sf };
    Ok(Outcome { exact: false, ..Outcome::of_statistic(d, (tails, Flags::NONE)) })
}

pub fn test_statistic(n: u64, d: f64, family: Family) -> Result<Outcome, Error> {
    check(n, family.least_size(), d)?;
    outcome(d, || Ok(table::log_p(family.table(), n, d)?))
}

pub fn test_scores(n: u64, d: f64, scores: &Scores, context: &Context) -> Result<Outcome, Error> {
    // With fewer values, the fit leaves at most one of them free.
    check(n, scores.parameters as u64 + 2, d)?;
    outcome(d, || distribution::log_p(scores, n, d, context))
}

pub fn test_values(sample: &[f64], family: Family, level: Level) -> Result<Fitted, Error> {
    check(sample.len() as u64, family.least_size(), 0.0)?;
    let (u, parameters) = family.fit(sample)?;
    let (statistic, sign, at) = one_sample::two_sided_statistic(&u, level)?;
    let location = one_sample::observation_at(sample, &u, at, sign);
    let flags = Warning::Ties.when(super::statistic::ties::matter(sample, location));
    let outcome = test_statistic(sample.len() as u64, statistic, family)?;
    Ok(Fitted { outcome: Outcome { location, sign, ..outcome }.with(flags), parameters })
}
