//! The test of a sample against a distribution that is given by its functions.

use super::one_sample::{observation_at, of_uniform};
use super::{Outcome, rounded};
use crate::crossing::alternative::Alternative;
use crate::crossing::bounded::null::LEAST_CARRIED;
use crate::crossing::context::Context;
use crate::crossing::options::with_options;
use crate::error::{Error, Warning};
use crate::null::checked::{self, THIN_TAIL};
use crate::null::{Cdf, Pointwise};
use crate::sample::distinct::runs_if_ties_matter;
use crate::sample::refuse_nan;

with_options! {
    /// Tests whether a sample, in any order, comes from a distribution that is known beforehand.
    ///
    /// A sample with few ties or none gets the exact p-value for a continuous distribution, in linear time. If its ties
    /// matter, its values are read as rounded: each stands for the interval up to the midpoints with its neighbours.
    /// That is also right for a discrete distribution. The outcome's `reading` says so, and it is not exact.
    /// [`Options::resolution`](crate::Options::resolution) states the rounding instead, and the outcome is then exact.
    ///
    /// The location is an observation. Where F is flat, several share one of its values: D⁺ is then reached at the
    /// greatest of them, and D⁻ at the least. See [`Cdf`] for an example.
    ///
    /// # Errors
    /// [`Error::EmptySample`], [`Error::Element`] for a NaN, [`Error::NotProbability`], [`Error::Decreasing`],
    /// [`Error::OutOfMemory`], and any of the distribution's own. With a resolution, also [`Error::OffGrid`] and
    /// [`Error::TooMuchWork`].
    fn test_sample(sample: &[f64], null: &mut dyn Cdf, alternative: Alternative) -> Result<Outcome, Error>
    where context => test_values(sample, null, alternative, context);

    /// [`test_sample`] for a distribution function that takes one point at a time.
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
    where context => test_values(sample, &mut Pointwise(cdf), alternative, context);
}

pub fn test_values(
    sample: &[f64],
    null: &mut dyn Cdf,
    alternative: Alternative,
    context: &Context,
) -> Result<Outcome, Error> {
    if sample.is_empty() {
        return Err(Error::EmptySample);
    }
    refuse_nan(sample, 0)?;
    let tied = match context.control.resolution {
        None => runs_if_ties_matter(sample, false)?,
        Some(0.0) => None,
        Some(step) => return rounded::on_grid(sample, step, null, alternative, context),
    };
    match tied {
        None => as_given(sample, null, alternative, context),
        Some(runs) => match rounded::inferred(&runs, null, alternative, context)? {
            Some(outcome) => Ok(outcome),
            None => Ok(as_given(sample, null, alternative, context)?.doubted(Warning::Ties)),
        },
    }
}

/// The test against a continuous distribution, with each value taken as it is.
fn as_given(
    sample: &[f64],
    null: &mut dyn Cdf,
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
