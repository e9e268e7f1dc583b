//! Simultaneous bands: around a sample for its distribution function, and around a null for a sample's.

use super::equal_levels::EqualLevels;
use super::limits::{Counts, Limits, Shape};
use super::{require_level, require_size};
use crate::crossing::alternative::Alternative;
use crate::crossing::context::Context;
use crate::crossing::observed::Observed;
use crate::crossing::options::with_options;
use crate::crossing::thresholds::SNAP;
use crate::distributions::dispatched::either_distribution;
use crate::distributions::value::Quantity;
use crate::error::Error;
use crate::error::memory::{collected, push, with_room};
use crate::hypothesis::sample::require_sample;
use crate::hypothesis::{critical, one_sample, searched};
use crate::null::Null;
use crate::null::discrete::Discrete;
use crate::null::prepared::Prepared;
use crate::null::search::Question;
use crate::sample::distinct::exact_runs;

/// The band of a continuous null has two steps for each value. This many take about 8 GB on the way.
pub const MOST_BAND_VALUES: u64 = 100_000_000;

/// The shape of a band.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BandMethod {
    /// One width everywhere, which is the critical value of [`test_sample`](crate::test_sample).
    #[default]
    Ks,
    /// Each order statistic has the same probability of passing its limits, so the band is narrow in the tails.
    EqualLevels,
}

/// The limits of a band from one point up to, but not including, that of the next step.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub struct Step {
    /// Where it starts.
    pub x: f64,
    /// The lower limit.
    pub lower: f64,
    /// The upper limit.
    pub upper: f64,
}

/// Two step functions, and the probability that a function stays between them everywhere.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Band {
    /// In rising order. The first starts at minus infinity.
    pub steps: Vec<Step>,
    /// The probability of staying inside, which is computed and not simulated.
    pub coverage: f64,
}

with_options! {
    /// A band around a sample that contains its true distribution function, with a probability of at least 1 - alpha.
    ///
    /// The steps start at the sample's distinct values. The coverage is exact for a continuous distribution, and at least
    /// as great for any other. [`Alternative::Greater`] gives only a lower limit, and [`Alternative::Less`] only an upper.
    ///
    /// ```
    /// use smirnov::{Alternative, BandMethod, ecdf_band};
    ///
    /// let band = ecdf_band(&[7.0], 0.1, BandMethod::EqualLevels, Alternative::TwoSided)?;
    /// assert!((band.steps[0].upper - 0.95).abs() < 1e-6 && (band.steps[1].lower - 0.05).abs() < 1e-6);
    /// # Ok::<(), smirnov::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::EmptySample`], [`Error::Element`] for a NaN, [`Error::Probability`], [`Error::TooMuchWork`] and
    /// [`Error::OutOfMemory`].
    fn ecdf_band(sample: &[f64], alpha: f64, method: BandMethod, alternative: Alternative) -> Result<Band, Error>
    where context => around_sample(sample, alpha, method, alternative, context);

    /// A band around a null that contains the empirical distribution function of n values from it, with a probability of
    /// at least 1 - alpha.
    ///
    /// Its limits are multiples of 1/n. A sample leaves it exactly when the test of the method rejects at the level alpha.
    ///
    /// # Errors
    /// Those of [`critical_value`](crate::critical_value), and [`Error::TooManyValues`] for a continuous null and over
    /// 10^8 values.
    fn null_band(n: u64, null: Null, alpha: f64, method: BandMethod, alternative: Alternative) -> Result<Band, Error>
    where context => around_null(n, &mut Prepared::new(null, context)?, alpha, method, alternative, context);
}

/// The limits for a continuous distribution, and their coverage.
fn continuous_limits(
    n: u64,
    alpha: f64,
    method: BandMethod,
    alternative: Alternative,
    context: &Context,
) -> Result<(Limits, f64), Error> {
    let question = Question { n, sides: alternative.sides() };
    if method == BandMethod::EqualLevels {
        let (limits, tails) = EqualLevels::new(question, None, context)?.with_level(alpha, context)?;
        return Ok((limits, tails.cdf));
    }
    let d = one_sample::critical_value(n, alpha, alternative, context.level)?;
    let coverage = either_distribution(question.sides.are_both(), n, context.level, Quantity::Cdf, d)?;
    Ok((Limits { question, shape: Shape::Width(d) }, coverage))
}

pub fn around_sample(
    sample: &[f64],
    alpha: f64,
    method: BandMethod,
    alternative: Alternative,
    context: &Context,
) -> Result<Band, Error> {
    require_sample(sample)?;
    require_level(alpha)?;
    let (n, sides, runs) = (sample.len() as u64, alternative.sides(), exact_runs(sample)?);
    let (limits, coverage) = continuous_limits(n, alpha, method, alternative, context)?;
    // From the i-th value up to the next, F lies between the i-th uniform order statistic and the next.
    let step = |x: f64, rank: u64| Step {
        x,
        lower: if sides.above { limits.low(rank) } else { 0.0 },
        upper: if sides.below && rank < n { limits.high(rank + 1) } else { 1.0 },
    };
    let (mut steps, mut rank) = (with_room(runs.len() + 1)?, 0);
    push(&mut steps, step(f64::NEG_INFINITY, 0))?;
    for run in runs {
        rank += run.count;
        push(&mut steps, step(run.value, rank))?;
    }
    Ok(Band { steps, coverage })
}

/// Collects the steps of a band around a null.
struct Steps {
    n: u64,
    list: Vec<Step>,
}

impl Steps {
    /// A step replaces one that starts at the same point. One that changes nothing is left out.
    fn add(&mut self, x: f64, Counts { least, most }: Counts) -> Result<(), Error> {
        let step = Step { x, lower: least as f64 / self.n as f64, upper: most as f64 / self.n as f64 };
        match self.list.last_mut() {
            Some(last) if last.x == x => *last = step,
            Some(last) if (last.lower, last.upper) == (step.lower, step.upper) || x == f64::INFINITY => {}
            _ => push(&mut self.list, step)?,
        }
        Ok(())
    }
}

pub fn around_null(
    n: u64,
    null: &mut Prepared,
    alpha: f64,
    method: BandMethod,
    alternative: Alternative,
    context: &Context,
) -> Result<Band, Error> {
    require_size(n)?;
    require_level(alpha)?;
    if let Prepared::Discrete(null) = null {
        return around_discrete(n, null, alpha, method, alternative, context);
    }
    if n > MOST_BAND_VALUES {
        return Err(Error::TooManyValues(MOST_BAND_VALUES));
    }
    let ((limits, coverage), sides) =
        (continuous_limits(n, alpha, method, alternative, context)?, alternative.sides());
    // Each u at which a limit rises, in order, with the counts from there on.
    let rises = || {
        let mut counts = Counts { least: 0, most: if sides.above { 0 } else { n } };
        let limits = &limits;
        std::iter::from_fn(move || {
            let low = if counts.most < n { limits.low(counts.most + 1) } else { 1.0 };
            let high = if counts.least < n && sides.below { limits.high(counts.least + 1) } else { 1.0 };
            *(if low <= high { &mut counts.most } else { &mut counts.least }) += 1;
            (low.min(high) < 1.0).then_some((low.min(high), counts))
        })
    };
    let mut before = 0.0;
    let levels = collected(rises().map(|(u, _)| u).filter(|&u| u > std::mem::replace(&mut before, u)))?;
    let mut quantiles = null.quantiles(&levels, context)?.into_iter();
    let (mut steps, mut x, mut before) =
        (Steps { n, list: with_room(levels.len() + 1)? }, f64::NEG_INFINITY, 0.0);
    steps.add(x, Counts { least: 0, most: if sides.above { 0 } else { n } })?;
    for (u, counts) in rises() {
        if u > std::mem::replace(&mut before, u) {
            x = quantiles.next().ok_or(Error::Internal)?;
        }
        steps.add(x, counts)?;
    }
    Ok(Band { steps: steps.list, coverage })
}

/// The least distance at which the test rejects any sample, even one that has values beyond the support.
///
/// Such a sample can have a D of j/n, which may be under the critical value and yet have the same p-value.
fn rejecting_distance(
    n: u64,
    null: &mut Discrete,
    alpha: f64,
    alternative: Alternative,
    context: &Context,
) -> Result<f64, Error> {
    let (mut d, size) = (critical::critical_value(n, alpha, null, alternative, context)?, n as f64);
    let mut j = libm::ceil(size * d.min(1.0 + 1.0 / size) - (size * SNAP).min(0.125)) - 1.0;
    while j > 0.0 {
        // The next double is no short decimal, which would be read as a statistic that was rounded.
        let threshold = Observed::new((j / size).next_down());
        if searched::test_statistic(n, threshold, null, alternative, context)?.p_value > alpha {
            break;
        }
        (d, j) = (j / size, j - 1.0);
    }
    Ok(d)
}

fn around_discrete(
    n: u64,
    null: &mut Discrete,
    alpha: f64,
    method: BandMethod,
    alternative: Alternative,
    context: &Context,
) -> Result<Band, Error> {
    let question = Question { n, sides: alternative.sides() };
    let (limits, tails, ends) = if method == BandMethod::EqualLevels {
        let mut bands = EqualLevels::new(question, Some(null), context)?;
        let (limits, tails) = bands.with_level(alpha, context)?;
        (limits, tails, bands.discrete.ok_or(Error::Internal)?.1)
    } else {
        let shape = Shape::Width(rejecting_distance(n, null, alpha, alternative, context)?);
        let (limits, mut ends) = (Limits { question, shape }, null.first_ends()?);
        limits.search(null, &mut ends, context)?;
        let tails = limits.discrete_crossing(&ends, context)?;
        (limits, tails, ends)
    };
    let mut steps = Steps { n, list: Vec::new() };
    ends.list.iter().try_for_each(|&end| steps.add(null.value(end.point), limits.counts(end)))?;
    Ok(Band { steps: steps.list, coverage: tails.cdf })
}
