//! The test of one sample against a discrete null, from counts or from the statistic.

use super::statistic::extremes::Extremes;
use super::{Outcome, total};
use crate::crossing::alternative::Alternative;
use crate::crossing::bounded::distance::Distance;
use crate::crossing::bounded::null::Null;
use crate::crossing::bounded::quantile;
use crate::crossing::context::Context;
use crate::crossing::side::Sides;
use crate::error::Error;

/// The two ways to give a discrete null, with one number for each bin.
#[derive(Clone, Copy)]
pub enum Bins<'a> {
    Cdf(&'a [f64]),
    Probabilities(&'a [f64]),
}

/// Without `has_p_value` it finds the statistic alone.
pub fn test_counts(
    counts: &[u64],
    bins: Bins,
    alternative: Alternative,
    has_p_value: bool,
    context: &Context,
) -> Result<Outcome, Error> {
    let (Bins::Cdf(values) | Bins::Probabilities(values)) = bins;
    if counts.len() != values.len() {
        return Err(Error::Bins { first: counts.len(), second: values.len() });
    }
    let null = match bins {
        Bins::Cdf(cdf) => Null::with_cdf(total(counts)?, cdf, context.level)?,
        Bins::Probabilities(probabilities) => {
            Null::with_probabilities(total(counts)?, probabilities, context.level)?
        }
    };
    let mut extremes = Extremes::new(&null);
    for (bin, (&count, (below, above))) in
        counts.iter().zip(null.ends.iter().zip(null.ends.iter().skip(1))).enumerate()
    {
        if count > 0 {
            extremes.add(count, Sides { below, above }, bin as f64);
        }
    }
    extremes.test(alternative, has_p_value, context)
}

pub fn test_statistic(
    n: u64,
    d: f64,
    probabilities: &[f64],
    alternative: Alternative,
    context: &Context,
) -> Result<Outcome, Error> {
    if d.is_nan() {
        return Err(Error::Statistic);
    }
    let null = Null::with_probabilities(n, probabilities, context.level)?;
    let (tails, exact) = Distance::given(d, &null, alternative.sides(), context).test(&null, context)?;
    Ok(Outcome::of_statistic(d, tails, exact))
}

pub fn isf(
    n: u64,
    p: f64,
    probabilities: &[f64],
    alternative: Alternative,
    context: &Context,
) -> Result<f64, Error> {
    quantile::isf(
        &Null::with_probabilities(n, probabilities, context.level)?,
        p,
        alternative.sides(),
        context,
    )
}
