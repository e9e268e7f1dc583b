//! The test of one sample against any null, from its values, its counts or its statistic, and the critical value.

use super::one_sample::{self, observation_at, of_uniform};
use super::{Outcome, Reading, critical, rounded, searched, total};
use crate::crossing::alternative::Alternative;
use crate::crossing::bounded::null::LEAST_CARRIED;
use crate::crossing::context::Context;
use crate::crossing::observed::Observed;
use crate::crossing::options::with_options;
use crate::error::memory::collected;
use crate::error::{Error, Warning};
use crate::null::checked::{self, THIN_TAIL};
use crate::null::discrete::Discrete;
use crate::null::prepared::Prepared;
use crate::null::{Functions, Null, required};
use crate::sample::cells::Grid;
use crate::sample::distinct::{Run, exact_runs, has_many_repeats, runs_if_ties_matter};
use crate::sample::noise::is_whole;
use crate::sample::refuse_nan;

with_options! {
    /// Tests whether a sample, in any order, comes from a distribution that is known beforehand.
    ///
    /// Against a discrete null the p-value is exact, whatever the length of its support.
    ///
    /// Against a continuous one, a sample with few ties or none gets the exact p-value in linear time. If its ties
    /// matter, its values are read as rounded: each stands for the interval up to the midpoints with its neighbours.
    /// That is also right if the function proves to have steps. The outcome's `reading` says so, and it is not exact.
    /// [`Options::resolution`](crate::Options::resolution) states the rounding instead, and the outcome is then exact.
    ///
    /// The location is an observation. Where F is flat, several share one of its values: D⁺ is then reached at the
    /// greatest of them, and D⁻ at the least. See [`Null`] and [`Functions`] for examples.
    ///
    /// # Errors
    /// [`Error::EmptySample`], [`Error::Element`] for a NaN, [`Error::OffGrid`], [`Error::Blurred`] and
    /// [`Error::OutOfMemory`]. For the null: [`Error::Null`], [`Error::NotProbability`], [`Error::Decreasing`],
    /// [`Error::TotalProbability`], [`Error::NoLowerEnd`], [`Error::TooMuchWork`] for a long sum of masses, and its own.
    fn test_sample(sample: &[f64], null: Null, alternative: Alternative) -> Result<Outcome, Error>
    where context => test_values(sample, null, alternative, true, context);

    /// [`test_sample`] for a continuous distribution function that takes one point at a time.
    ///
    /// ```
    /// use smirnov::{Alternative, test_one_sample_with_cdf};
    ///
    /// let outcome = test_one_sample_with_cdf(&[5.0, 1.25, 2.5, 3.75], |x| x / 10.0, Alternative::Greater)?;
    /// assert_eq!((outcome.statistic, outcome.location, outcome.p_value), (0.5, 5.0, 3.0 / 32.0));
    /// # Ok::<(), smirnov::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`test_sample`].
    fn test_one_sample_with_cdf(
        sample: &[f64], cdf: impl FnMut(f64) -> f64, alternative: Alternative
    ) -> Result<Outcome, Error>
    where context => test_values(sample, Null::Continuous(&mut { cdf }), alternative, true, context);

    /// [`test_sample`] for a sample that has each of some rising values so often.
    ///
    /// A continuous null needs a resolution, which tells the cell that each value stands for.
    ///
    /// # Errors
    /// Those of [`test_sample`], [`Error::Bins`], [`Error::Order`], [`Error::SampleSize`] and [`Error::Resolution`].
    fn test_counted(values: &[f64], counts: &[u64], null: Null, alternative: Alternative) -> Result<Outcome, Error>
    where context => test_counts(values, counts, null, alternative, true, context);

    /// The p-value of [`test_sample`] for n values whose statistic is d.
    ///
    /// A d that was rounded is read as by [`p_value_two_samples`](crate::p_value_two_samples).
    ///
    /// # Errors
    /// [`Error::SampleSize`], [`Error::Statistic`], and those of the null.
    fn p_value(n: u64, d: f64, null: Null, alternative: Alternative) -> Result<Outcome, Error>
    where context => test_statistic(n, Observed::new(d), null, alternative, context);

    /// The critical value of [`test_sample`]: the least statistic of n values whose p-value is at most alpha, or infinity
    /// if there is none.
    ///
    /// # Errors
    /// [`Error::SampleSize`], [`Error::Probability`], [`Error::TooMuchWork`], [`Error::LostTail`], and those of the null.
    fn critical_value(n: u64, alpha: f64, null: Null, alternative: Alternative) -> Result<f64, Error>
    where context => critical_statistic(n, alpha, &mut Prepared::new(null, context)?, alternative, context);
}

pub fn require_sample(sample: &[f64]) -> Result<(), Error> {
    if sample.is_empty() { Err(Error::EmptySample) } else { refuse_nan(sample, 0) }
}

/// The null as a discrete one, and the runs on its points. A continuous null needs a resolution.
pub fn as_discrete<'a>(
    runs: Vec<Run>,
    null: Null<'a>,
    context: &Context,
) -> Result<(Vec<Run>, Discrete<'a>), Error> {
    match (null, context.control.resolution.unwrap_or(0.0)) {
        (Null::Continuous(null), step) if step > 0.0 => {
            let (grid, runs) = Grid::of(&runs, step)?;
            Ok((runs, Discrete::on_grid(null, grid, context.control.effort)?))
        }
        (null, step) => match Prepared::new(null, context)? {
            Prepared::Discrete(null) => Ok((runs, null)),
            Prepared::Continuous(_) => Err(Error::Resolution(step)),
        },
    }
}

/// Without `has_p_value`, a discrete null gets the statistic alone.
pub fn test_values(
    sample: &[f64],
    null: Null,
    alternative: Alternative,
    has_p_value: bool,
    context: &Context,
) -> Result<Outcome, Error> {
    require_sample(sample)?;
    match (null, context.control.resolution) {
        (Null::Continuous(null), Some(0.0)) => as_given(sample, null, alternative, context),
        (Null::Continuous(null), None) => match runs_if_ties_matter(sample, false)? {
            None if is_step_function(sample, null)? => {
                let mut null =
                    Discrete::on_grid(null, Grid { origin: 0.0, step: 1.0 }, context.control.effort)?;
                let outcome =
                    searched::test_runs(&exact_runs(sample)?, &mut null, alternative, true, context)?;
                Ok(Outcome { exact: false, reading: Reading::Discrete, ..outcome })
            }
            None => as_given(sample, null, alternative, context),
            Some(runs) => match rounded::inferred(&runs, null, alternative, context)? {
                Some(outcome) => Ok(outcome),
                None => Ok(as_given(sample, null, alternative, context)?.doubted(Warning::Ties)),
            },
        },
        (null, _) => {
            let (runs, mut null) = as_discrete(exact_runs(sample)?, null, context)?;
            searched::test_runs(&runs, &mut null, alternative, has_p_value, context)
        }
    }
}

/// Whether a sample is counts with some ties, and F is flat on both sides of a jump at them.
///
/// Such an F raises D by a whole cell where rounding raises it by half of one, so it matters even where the ties do not.
fn is_step_function(sample: &[f64], null: &mut dyn Functions) -> Result<bool, Error> {
    /// F is tried around so many of the values.
    const PROBES: usize = 8;
    /// The points around each: two before the jump, and two from it on.
    const OFFSETS: [f64; 4] = [-0.75, -0.25, 0.0, 0.5];
    /// Up to this size, a double holds those points.
    const GREATEST: f64 = crate::arith::pow2(50);
    if !sample.iter().all(|&x| x.abs() <= GREATEST && is_whole(x)) || !has_many_repeats(sample)? {
        return Ok(false);
    }
    let points = collected(sample.iter().take(PROBES).map(|x| OFFSETS.map(|offset| x + offset)))?;
    let mut found = collected(points.iter().copied())?;
    required(null.cdf(points.as_flattened(), found.as_flattened_mut()))?;
    Ok(found.iter().all(|[a, b, c, d]| a == b && c == d) && found.iter().any(|[_, b, c, _]| b < c))
}

pub fn test_counts(
    values: &[f64],
    counts: &[u64],
    null: Null,
    alternative: Alternative,
    has_p_value: bool,
    context: &Context,
) -> Result<Outcome, Error> {
    if values.len() != counts.len() {
        return Err(Error::Bins { first: values.len(), second: counts.len() });
    }
    total(counts)?;
    refuse_nan(values, 0)?;
    if let Some((index, (_, &value))) =
        (1..).zip(values.iter().zip(values.iter().skip(1))).find(|(_, (a, b))| a >= b)
    {
        return Err(Error::Order { index, value });
    }
    let runs =
        values.iter().zip(counts).map(|(&value, &count)| Run { value, count }).filter(|run| run.count > 0);
    let (runs, mut null) = as_discrete(collected(runs)?, null, context)?;
    searched::test_runs(&runs, &mut null, alternative, has_p_value, context)
}

pub fn test_statistic(
    n: u64,
    observed: Observed,
    null: Null,
    alternative: Alternative,
    context: &Context,
) -> Result<Outcome, Error> {
    if observed.d.is_nan() {
        return Err(Error::Statistic);
    }
    let continuous = one_sample::test_statistic(n, observed.d, alternative, context.level)?;
    match Prepared::new(null, context)? {
        Prepared::Continuous(_) => Ok(continuous),
        Prepared::Discrete(mut null) => {
            searched::test_statistic(n, observed, &mut null, alternative, context)
        }
    }
}

pub fn critical_statistic(
    n: u64,
    alpha: f64,
    null: &mut Prepared,
    alternative: Alternative,
    context: &Context,
) -> Result<f64, Error> {
    let continuous = one_sample::critical_value(n, alpha, alternative, context.level)?;
    match null {
        Prepared::Continuous(_) => Ok(continuous),
        Prepared::Discrete(null) => critical::critical_value(n, alpha, null, alternative, context),
    }
}

/// The test against a continuous distribution, with each value taken as it is.
fn as_given(
    sample: &[f64],
    null: &mut dyn Functions,
    alternative: Alternative,
    context: &Context,
) -> Result<Outcome, Error> {
    let u = checked::at_values(null, sample)?;
    let outcome = of_uniform(&u, alternative, context.level)?;
    let Outcome { statistic, sign, .. } = outcome;
    let location = observation_at(sample, &u, outcome.location, sign);
    let is_far = sign < 0 && statistic > 1.0 - THIN_TAIL;
    let Some(tails) = (if is_far { checked::upper_tails(null, sample)? } else { None }) else {
        return Ok(Outcome { location, ..outcome });
    };
    // The survival function reverses the order, so D⁺ and D⁻ change places.
    let mirrored = of_uniform(&tails, alternative.mirrored(), context.level)?;
    let outcome = Outcome { statistic, location, sign, ..mirrored };
    // One that is only 1 - F gives multiples of 2^-53. Any other does so here with a probability of 2^-23 at most.
    let greatest = tails.iter().copied().fold(0.0, f64::max);
    let is_subtracted = 0.0 < greatest && greatest < LEAST_CARRIED && 1.0 - (1.0 - greatest) == greatest;
    Ok(if is_subtracted { outcome.doubted(Warning::LostTail) } else { outcome })
}
