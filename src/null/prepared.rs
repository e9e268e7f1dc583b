//! Any null, with what bands and power need of it: its distribution function, its left limits and its quantiles.

use super::checked::{NOISE, require_rising};
use super::discrete::Discrete;
use super::ends::Gap;
use super::{Functions, Null, required};
use crate::crossing::context::Context;
use crate::error::Error;
use crate::error::memory::{collected, filled};
use crate::sample::cells::Grid;
use crate::sample::sort::{key, value};

/// A quantile is looked for within this distance of 0. Its square is still a double, so few formulas fail there.
const FARTHEST: f64 = 1e100;
/// Bisection of the doubles in their order takes at most so many steps.
const HALVINGS: usize = 64;
/// The work of one evaluation, in the unit of the limit on work. It only times the calls of the interrupt.
const POINT_COST: f64 = 100.0;

#[allow(clippy::large_enum_variant, reason = "a call has one or two, and a box could fail to allocate")]
pub enum Prepared<'a> {
    Continuous(&'a mut dyn Functions),
    Discrete(Discrete<'a>),
}

/// F at some points, clipped to [0, 1]. It is not asked at an infinity.
fn clipped_cdf(null: &mut dyn Functions, x: &[f64]) -> Result<Vec<f64>, Error> {
    let mut lower = filled(0.0, x.len())?;
    required(null.cdf(&collected(x.iter().map(|&x| if x.is_finite() { x } else { 0.0 }))?, &mut lower))?;
    for (index, (lower, &x)) in lower.iter_mut().zip(x).enumerate() {
        *lower = match x.is_finite() {
            true if lower.is_nan() => return Err(Error::NotProbability { index, value: f64::NAN }),
            true => lower.clamp(0.0, 1.0),
            false => f64::from(x > 0.0),
        };
    }
    Ok(lower)
}

/// The least x at which F reaches each level.
fn bisected(null: &mut dyn Functions, levels: &[f64], context: &Context) -> Result<Vec<f64>, Error> {
    let outer = clipped_cdf(null, &[-FARTHEST, FARTHEST])?;
    if outer.iter().zip([0.0, 1.0]).any(|(found, wanted)| (found - wanted).abs() > NOISE) {
        return Err(Error::Decreasing);
    }
    let mut brackets = filled([key(-FARTHEST), key(FARTHEST)], levels.len())?;
    for _ in 0..HALVINGS {
        context.spend(POINT_COST * levels.len() as f64)?;
        let found =
            clipped_cdf(null, &collected(brackets.iter().map(|&[low, high]| value(low.midpoint(high))))?)?;
        for ((bracket, found), level) in brackets.iter_mut().zip(found).zip(levels) {
            bracket[usize::from(found >= *level)] = bracket[0].midpoint(bracket[1]);
        }
    }
    collected(brackets.iter().map(|&[_, high]| value(high)))
}

impl<'a> Prepared<'a> {
    /// With a resolution, a continuous null becomes its cells about the multiples of that step.
    pub fn new(null: Null<'a>, context: &Context) -> Result<Self, Error> {
        let (effort, step) = (context.control.effort, context.control.resolution.filter(|&step| step > 0.0));
        Ok(Self::Discrete(match (null, step) {
            (Null::Continuous(null), None) => return Ok(Self::Continuous(null)),
            (Null::Continuous(null), Some(step)) => {
                Discrete::on_grid(null, Grid { origin: 0.0, step }, effort)?
            }
            (Null::Discrete(null, support), _) => Discrete::on_whole_numbers(null, support, effort)?,
            (Null::Listed { values, probabilities }, _) => Discrete::listed(values, probabilities)?,
        }))
    }

    /// P(X ≤ x) at each of some points that do not fall, or with `is_left` P(X < x).
    pub fn cdf(&mut self, x: &[f64], is_left: bool) -> Result<Vec<f64>, Error> {
        let mut lower = match self {
            // A true distribution may have jumps, though a null may not.
            Self::Continuous(null) if is_left => {
                let before = |&x: &f64| if x.is_finite() { x.next_down() } else { x };
                clipped_cdf(&mut **null, &collected(x.iter().map(before))?)?
            }
            Self::Continuous(null) => clipped_cdf(&mut **null, x)?,
            Self::Discrete(null) => {
                let points = collected(x.iter().map(|&x| null.points(x)[usize::from(!is_left)]))?;
                let mut ends = null.outermost()?;
                null.insert(&mut ends, points.iter().copied())?;
                collected(points.iter().map(|&point| ends.at(point).map_or(1.0, |end| end.lower)))?
            }
        };
        require_rising(lower.iter().copied(), x.len().max(1) as u64)?;
        never_falling(&mut lower);
        Ok(lower)
    }

    /// The least x at which F reaches each of some rising levels in (0, 1).
    pub fn quantiles(&mut self, levels: &[f64], context: &Context) -> Result<Vec<f64>, Error> {
        let null = match self {
            Self::Continuous(null) => null,
            Self::Discrete(null) => {
                let up_to = |u: f64| levels.partition_point(|&level| level <= u) as f64;
                let wanted =
                    |gap: Gap| f64::from(gap.is_splittable()) * (up_to(gap.1.lower) - up_to(gap.0.lower));
                let mut ends = null.first_ends()?;
                null.search(&mut ends, &wanted, null.origin(), context)?;
                let reaching =
                    |&level: &f64| ends.list.get(ends.list.partition_point(|end| end.lower < level));
                return collected(levels.iter().filter_map(reaching).map(|end| null.value(end.point)));
            }
        };
        let mut x = filled(0.0, levels.len())?;
        if null.quantile(levels, &mut x).transpose()?.is_none() {
            x = bisected(&mut **null, levels, context)?;
        }
        if let Some(index) = x.iter().position(|x| x.is_nan()) {
            return Err(Error::NotProbability { index, value: f64::NAN });
        }
        // A quantile that was found by a search may fall by its error.
        never_falling(&mut x);
        Ok(x)
    }
}

fn never_falling(values: &mut [f64]) {
    let mut reached = f64::NEG_INFINITY;
    for value in values {
        reached = reached.max(*value);
        *value = reached;
    }
}
