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
//! | `fit`, `on_cells`, `standard` | The six built-in families: their fits to unrounded values and to cells, and the search for both |
//! | `table` | Their distributions, from generated tables |
//! | `distribution` | The distribution for any scores: where the recursion is used, and where the tail formula is |
//! | `recursion` | The bulk, from a recursion with complex masses |
//! | `tail` | The tail, from saddlepoints |
//! | `scores` | A family's scores, and sums over (0, 1) |
//!
//! The test is that of Lilliefors (1967, 1969), who simulated its distribution. The computation by conditioning is derived
//! here.

mod distribution;
mod fit;
mod on_cells;
mod recursion;
pub mod scores;
mod standard;
mod table;
mod tables;
mod tail;

pub use fit::Family;
use fit::Fit;
use scores::{Scores, node, quantile};

use crate::crossing::alternative::Alternative;
use crate::crossing::context::Context;
use crate::crossing::options::{Options, with_options};
use crate::distributions::MAX_N;
use crate::distributions::tails::Tails;
use crate::error::{Error, Flags, Warning};
use crate::hypothesis::{Outcome, one_sample, rounded};
use crate::sample::cells::{Cells, Grid, SPARE_CELLS, moved};
use crate::sample::distinct::{Run, runs, runs_if_ties_matter};

/// The result of a test, and the parameters that were fitted for it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fitted {
    /// The test. Its location is an observation, and it is never exact.
    pub outcome: Outcome,
    /// As each [`Family`] lists them.
    pub parameters: [f64; 2],
    /// The log likelihood: of the cells if the values were read as rounded, and otherwise of the density.
    pub log_likelihood: f64,
}

with_options! {
    /// Fits a family to the sample, and tests the same sample against the result, on both sides.
    ///
    /// The p-value allows for the fit. It is good to about 1% for unrounded values, and is not exact. If the sample's
    /// ties matter, its values are read as rounded, as by [`test_sample`](crate::test_sample). The time and the memory
    /// are linear.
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
    /// [`Error::ConstantSample`], [`Error::NoFit`] and [`Error::OutOfMemory`]. With a resolution, also
    /// [`Error::OffGrid`] and [`Error::TooFewCells`].
    fn test_fitted(sample: &[f64], family: Family) -> Result<Fitted, Error>
    where context => test_values(sample, family, context);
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

pub fn test_values(sample: &[f64], family: Family, context: &Context) -> Result<Fitted, Error> {
    let (n, fewest_cells) = (sample.len() as u64, family.fitted_parameters() + SPARE_CELLS);
    check(n, family.least_size(), 0.0)?;
    family.require_support(sample, true)?;
    let tied = match context.control.resolution {
        None => runs_if_ties_matter(sample, true)?,
        Some(0.0) => None,
        Some(step) => {
            let (grid, runs) = Grid::of(&runs(&[sample])?, step)?;
            let index = |run: Option<&Run>| run.map_or(0, |run| grid.index(run.value));
            if index(runs.last()) - index(runs.first()) + 1 < fewest_cells as i64 {
                return Err(Error::TooFewCells);
            }
            return test_cells(&Cells::on_grid(&runs, grid)?, family);
        }
    };
    match tied {
        Some(runs) if runs.len() >= fewest_cells => test_runs(runs, family),
        _ => {
            let (u, Fit { parameters, log_likelihood }) = family.fit(sample)?;
            let (statistic, sign, at) = one_sample::two_sided_statistic(&u, context.level)?;
            let location = one_sample::observation_at(sample, &u, at, sign);
            let outcome = Outcome { location, sign, ..test_statistic(n, statistic, family)? };
            Ok(Fitted {
                outcome: outcome.with(Warning::Ties.when(tied.is_some())),
                parameters,
                log_likelihood,
            })
        }
    }
}

fn test_cells(cells: &Cells, family: Family) -> Result<Fitted, Error> {
    let (at, Fit { parameters, log_likelihood }) = on_cells::fit(family, cells)?;
    let p_value = |d| test_statistic(cells.total(), d, family);
    let outcome = rounded::corrected(cells, &at, Alternative::TwoSided, &p_value)?;
    Ok(Fitted { outcome, parameters, log_likelihood })
}

/// The test on inferred cells. It is flagged if it rejects, but would not once half a step is added to each value or
/// taken from it, as values that were rounded down or up need. A fitted location makes up for that by itself.
fn test_runs(mut runs: Vec<Run>, family: Family) -> Result<Fitted, Error> {
    let fitted = test_cells(&Cells::inferred(&runs)?, family)?;
    if fitted.outcome.p_value > rounded::LEVEL || !family.is_positive() {
        return Ok(fitted);
    }
    let neighbours = runs.iter().zip(runs.iter().skip(1));
    let (own, next) =
        neighbours.max_by_key(|(own, next)| own.count.min(next.count)).ok_or(Error::Internal)?;
    let step = next.value - own.value;
    for shift in [0.5 * step, -step] {
        runs.iter_mut().for_each(|run| run.value = moved(run.value, shift));
        match test_cells(&Cells::inferred(&runs)?, family) {
            Ok(other) if other.outcome.p_value > rounded::LEVEL => {
                return Ok(Fitted { outcome: fitted.outcome.with(Warning::Truncated.into()), ..fitted });
            }
            Ok(_) | Err(Error::NoFit) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(fitted)
}
