//! The search of a discrete distribution's support for the bins that an answer needs. It is derived here.
//!
//! D reaches d if, at some point k of the support, the count up to k is n·(F(k) ± d) or further out. Counts only rise.
//! So of all the points at which that bound is the same whole number i, only the outermost binds, and it is next to where
//! F passes i/n ± d. Joining the other points into bins changes nothing, and at most 2n ends of bins remain.
//!
//! So a long support is not listed. The search keeps some ends, and splits each gap between them that contains a wanted
//! end, until those have their neighbours. The answer for the bins is then that for the whole support.

use super::discrete::{Discrete, MOST_BLURRED};
use super::ends::{Ends, Gap, RESOLUTION};
use crate::arith::pow2;
use crate::crossing::context::Context;
use crate::crossing::side::{Side, Sides};
use crate::error::Error;
use crate::error::memory::push;

/// At an effort of 1, a search evaluates F at most so often. That is about five seconds in SciPy, and 1 GB of ends.
const MOST_POINTS: f64 = pow2(24);
/// No effort makes that limit less than this, which takes about a millisecond.
const LEAST_LIMIT: f64 = pow2(13);
/// Copying this many ends, when new ones are inserted, costs as much as one evaluation.
const COPIES_PER_POINT: f64 = 16.0;
/// A round evaluates about this many points, since one call of an interpreted function costs as much as that.
const POINTS_PER_ROUND: usize = 512;
/// But it splits a gap into no more parts than this.
const MOST_PARTS: usize = 32;
/// A round reaches this many times further from the centre, or the fourth root of the distance if that is more.
const LEAST_GROWTH: f64 = 8.0;
/// The first round reaches as if it were so many points from the centre already.
const FIRST_DISTANCE: f64 = 16.0;
/// A distance up to this can be multiplied by its fourth root without overflow.
const GREATEST_DISTANCE: f64 = 1e240;
/// The work of one point, in the unit of the limit on work. It only times the calls of the interrupt.
const POINT_COST: f64 = 200.0;

/// The question of n values on some sides.
#[derive(Clone, Copy)]
pub struct Question {
    pub n: u64,
    pub sides: Sides<bool>,
}

impl Question {
    /// How many of the levels i/n + d, for D⁻, and i/n - d, for D⁺, F passes over a gap at some d in [low, high].
    pub fn levels_met(self, gap: Gap, low: f64, high: f64) -> f64 {
        if !gap.is_splittable() {
            return 0.0;
        }
        let (n, slack) = (self.n as f64, 4.0 * RESOLUTION * self.n as f64);
        let on = |side| {
            let [least, greatest] = if side == Side::Below { [low, high] } else { [-high, -low] };
            libm::floor(n * (gap.1.lower - least) + slack) - libm::ceil(n * (gap.0.lower - greatest) - slack)
                + 1.0
        };
        Side::BOTH.into_iter().filter(|&side| self.sides[side]).map(on).sum()
    }

    /// About how many ends in a gap bind at any of some statistics.
    ///
    /// A statistic near a multiple of 1/n has lost the digits of a fine tail. So such a tail may be named, or be 0.
    pub fn binding(self, gap: Gap, statistics: &[f64], named_tail: f64) -> f64 {
        let Gap(a, b) = gap;
        let is_named = |from: f64, to: f64| f64::from(from < named_tail && named_tail < to);
        let met = statistics.iter().fold(0.0, |most: f64, &d| most.max(self.levels_met(gap, d, d)));
        met + is_named(a.lower, b.lower) + is_named(b.upper, a.upper)
    }
}

/// How far into a gap one round may go. Far from the sample, a distribution may be slow or may fail.
fn reach(near: f64, distance: f64) -> f64 {
    let spacing = (near.abs() * f64::EPSILON).max(1.0);
    (distance + FIRST_DISTANCE * spacing).min(GREATEST_DISTANCE) * distance.sqrt().sqrt().max(LEAST_GROWTH)
}

impl<'a> Discrete<'a> {
    /// Where a search without a sample starts: at the least point of the support, or else as near 0 as it can.
    pub fn origin(&self) -> f64 {
        if self.support.least.is_finite() { self.support.least } else { self.support.greatest.min(0.0) }
    }

    /// The ends near the origin.
    pub fn first_ends(&mut self) -> Result<Ends<'a>, Error> {
        self.around(self.origin(), self.origin())
    }

    /// Splits each gap that contains wanted ends, outward from a finite centre, and tells whether any end is new.
    ///
    /// `wanted` tells about how many lie in a gap, and is 0 only if none does. Past the limit on work, or if they are too
    /// close together for doubles, the result is [`Error::TooMuchWork`].
    pub fn search(
        &mut self,
        ends: &mut Ends,
        wanted: &dyn Fn(Gap) -> f64,
        centre: f64,
        context: &Context,
    ) -> Result<bool, Error> {
        let mut budget = (MOST_POINTS * self.effort()).max(LEAST_LIMIT);
        let mut is_new = self.insert(ends, [centre].into_iter())? > 0;
        loop {
            // Each gap, its end that is nearer to the centre, and how far and which way this round goes from there.
            let (mut gaps, mut needed) = (Vec::new(), 0.0);
            for (gap, count) in ends.gaps().filter(|gap| gap.is_open()).map(|gap| (gap, wanted(gap))) {
                if count > 0.0 {
                    let is_above = gap.0.point >= centre || gap.1.point > centre;
                    let near = if is_above { gap.0.point } else { gap.1.point };
                    let distance = (near - centre).abs();
                    let length = (gap.1.point - gap.0.point).min(reach(near, distance));
                    // Each wanted end takes a bisection of its part of the gap.
                    needed += length.min(count * libm::log2(2.0 + length / count));
                    if needed > budget || distance >= self.reach() {
                        return Err(Error::TooMuchWork);
                    }
                    let length = length.min(self.reach() - distance);
                    push(&mut gaps, (gap, near, if is_above { length } else { -length }))?;
                }
            }
            let Some(parts) = POINTS_PER_ROUND.checked_div(gaps.len()) else { return Ok(is_new) };
            let parts = parts.clamp(2, MOST_PARTS);
            let probes = gaps.iter().flat_map(|&(_, near, length)| {
                let start = near.min(near + length);
                (0..=parts).map(move |k| libm::floor(start + length.abs() * (k as f64 / parts as f64)))
            });
            let count = self.insert(ends, probes)? as f64;
            if count == 0.0 {
                // No double lies within any of the gaps.
                let is_harmless = gaps.iter().all(|(gap, ..)| gap.mass() <= MOST_BLURRED);
                return if is_harmless { Ok(is_new) } else { Err(Error::TooMuchWork) };
            }
            context.spend(POINT_COST * count)?;
            (budget, is_new) = (budget - count - ends.list.len() as f64 / COPIES_PER_POINT, true);
        }
    }
}
