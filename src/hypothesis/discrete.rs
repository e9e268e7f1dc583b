//! The test of one sample against a discrete null, from counts or from the statistic.

use super::statistic::extremes::Extremes;
use super::{Outcome, total};
use crate::crossing::alternative::Alternative;
use crate::crossing::bounded::null::Null;
use crate::crossing::bounded::quantile;
use crate::crossing::context::Context;
use crate::crossing::observed::Observed;
use crate::crossing::options::with_options;
use crate::crossing::side::Sides;
use crate::error::Error;

with_options! {
    /// Tests `counts[k]` values in bin k against a distribution that gives that bin `probabilities[k]`.
    ///
    /// The bins are in rising order, and the location is a bin's index. Both tails are kept, however small they are.
    /// The probabilities must add up to within 2^-30 of 1, and are scaled to add up to 1 exactly.
    ///
    /// ```
    /// let outcome = smirnov::test_discrete(&[9, 1], &[1.0, 1e-20], smirnov::Alternative::TwoSided)?;
    /// assert_eq!((outcome.p_value, outcome.exact), (1e-19, true));
    /// # Ok::<(), smirnov::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Bins`], [`Error::EmptySample`], [`Error::SampleSize`] for a total past 2^53, and
    /// [`Error::OutOfMemory`]. For the probabilities: [`Error::Element`] and [`Error::TotalProbability`].
    fn test_discrete(
        counts: &[u64], probabilities: &[f64], alternative: Alternative
    ) -> Result<Outcome, Error>
    where context => test_counts(counts, probabilities, alternative, true, context);

    /// The p-value of [`test_discrete`] for n values whose statistic is d.
    ///
    /// A d that was rounded is read as by [`p_value_two_samples`](crate::p_value_two_samples).
    ///
    /// # Errors
    /// [`Error::SampleSize`], [`Error::Statistic`], [`Error::OutOfMemory`], and those of the probabilities.
    fn p_value_discrete(
        n: u64, d: f64, probabilities: &[f64], alternative: Alternative
    ) -> Result<Outcome, Error>
    where context => test_statistic(n, Observed::new(d), probabilities, alternative, context);

    /// The critical value of [`test_discrete`]: the least statistic of n values whose p-value is at most p, or
    /// infinity if there is none.
    ///
    /// # Errors
    /// [`Error::Probability`] for p, [`Error::TooMuchWork`], and those of [`p_value_discrete`].
    fn discrete_isf(n: u64, p: f64, probabilities: &[f64], alternative: Alternative) -> Result<f64, Error>
    where context => isf(n, p, probabilities, alternative, context);
}

/// Without `has_p_value` it finds the statistic alone.
pub fn test_counts(
    counts: &[u64],
    probabilities: &[f64],
    alternative: Alternative,
    has_p_value: bool,
    context: &Context,
) -> Result<Outcome, Error> {
    if counts.len() != probabilities.len() {
        return Err(Error::Bins { first: counts.len(), second: probabilities.len() });
    }
    let null = Null::with_probabilities(total(counts)?, probabilities, context.level)?;
    against(&null, counts, alternative, has_p_value, context)
}

/// [`test_counts`] against a null that has one bin for each count, and is for their total.
pub fn against(
    null: &Null,
    counts: &[u64],
    alternative: Alternative,
    has_p_value: bool,
    context: &Context,
) -> Result<Outcome, Error> {
    let (mut extremes, ends) = (Extremes::new(null), null.ends.iter().zip(null.ends.iter().skip(1)));
    for (bin, (&count, (below, above))) in counts.iter().zip(ends).enumerate() {
        if count > 0 {
            extremes.add(count, Sides { below, above }, bin as f64);
        }
    }
    extremes.test(alternative, has_p_value, context)
}

pub fn test_statistic(
    n: u64,
    observed: Observed,
    probabilities: &[f64],
    alternative: Alternative,
    context: &Context,
) -> Result<Outcome, Error> {
    if observed.d.is_nan() {
        return Err(Error::Statistic);
    }
    Outcome::observed(
        observed,
        &Null::with_probabilities(n, probabilities, context.level)?,
        alternative,
        context,
    )
}

pub fn isf(
    n: u64,
    p: f64,
    probabilities: &[f64],
    alternative: Alternative,
    context: &Context,
) -> Result<f64, Error> {
    let null = Null::with_probabilities(n, probabilities, context.level)?;
    quantile::isf(&null, p, alternative.sides(), context)
}
