//! A null whose distribution function F has jumps, for a sample of one size.
//!
//! D is the greatest distance over the values t that F or its left limit takes. So all that matters of F is where
//! its jumps start and end, and how far rounding may have moved those points.

use super::moment::Moment;
use super::uniform;
use crate::arith::simd::{Level, compiled, dispatch};
use crate::arith::{Dd, pow2};
use crate::crossing::recursion::process::Process;
use crate::crossing::side::Side;
use crate::crossing::thresholds::SNAP;
use crate::error::Error;
use crate::error::memory::{push, with_room};

/// A jump of a distribution function: a value that has a probability of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Jump {
    /// The limit from the left.
    pub below: f64,
    /// The value there.
    pub above: f64,
}

/// Rounding is never allowed to merge two points that differ by this fraction of their tail.
const MOST_MERGED: f64 = pow2(-20);
/// A double near 1 holds under 23 bits of a tail that is less than this.
pub const LEAST_CARRIED: f64 = pow2(-30);
/// Probabilities may add up to within this of 1. A million of them, each rounded to 15 decimals, do.
pub const TOTAL_TOLERANCE: f64 = pow2(-30);

/// One end of a jump, or of [0, 1].
#[derive(Clone, Copy)]
pub struct End {
    pub moment: Moment,
    /// How far rounding may have moved it, as a time.
    pub rounding: f64,
    /// Whether F takes every value from the end before to this one.
    pub is_joined: bool,
}

/// Whether a number ends in so many zero bits that it is not a rounded one, except by a coincidence of one in 4096.
fn is_unrounded(value: f64) -> bool {
    value.to_bits().trailing_zeros() >= 12
}

impl End {
    /// The tail in which too many values cross on one side, as a time. Those in the upper tail make D⁻.
    pub fn tail(&self, side: Side) -> f64 {
        if side == Side::Below { self.moment.rest.hi } else { self.moment.at.hi }
    }

    /// At a value of F that the caller has given as a double.
    pub fn of(t: f64, process: Process, level: Level) -> Self {
        let moment = Moment::of(t, process, level);
        let rounding =
            if is_unrounded(t) { 0.0 } else { (SNAP * moment.at.hi).min(MOST_MERGED * moment.rest.hi) };
        Self { moment, rounding, is_joined: false }
    }
}

pub struct Null {
    pub process: Process,
    /// In rising order, from 0 to 1. Two are equal only around a bin without mass.
    pub ends: Vec<End>,
    /// Whether an upper tail under [`LEAST_CARRIED`] was given as F.
    pub has_lost_tail: bool,
}

/// Checks the jumps, and tells whether any has mass.
pub fn has_mass(jumps: impl Iterator<Item = Jump>) -> Result<bool, Error> {
    let (mut before, mut has_mass) = (0.0, false);
    for (index, Jump { below, above }) in jumps.enumerate() {
        if below.is_nan() || above.is_nan() || below < before || above < below || above > 1.0 {
            return Err(Error::Jump { index, below, above });
        }
        (before, has_mass) = (above, has_mass || below < above);
    }
    Ok(has_mass)
}

/// Whether rounding may have spoilt the upper tail at a jump that starts at `below`.
fn is_lost(below: f64) -> bool {
    1.0 - below < LEAST_CARRIED && (below == 1.0 || !is_unrounded(below))
}

impl Null {
    /// Whether F is continuous somewhere.
    pub fn is_mixed(&self) -> bool {
        self.ends.iter().any(|end| end.is_joined)
    }

    /// Whether a jump starts or stops at the end k. Only the ends at 0 and 1 may have none.
    pub fn has_jump_at(&self, k: usize) -> bool {
        let is_after_jump = |k: usize| k > 0 && self.ends.get(k).is_some_and(|end| !end.is_joined);
        is_after_jump(k) || is_after_jump(k + 1)
    }

    /// The jumps have passed [`has_mass`].
    pub fn with_jumps(n: u64, jumps: &mut dyn Iterator<Item = Jump>, level: Level) -> Result<Self, Error> {
        let (process, mut reached) = (uniform(n)?, 0.0);
        let mut null = Self { process, ends: with_room(2)?, has_lost_tail: false };
        let end = |t, is_joined| End { is_joined, ..End::of(t, process, level) };
        push(&mut null.ends, end(0.0, false))?;
        for Jump { below, above } in jumps {
            null.has_lost_tail |= is_lost(below);
            if below < above {
                if reached < below {
                    push(&mut null.ends, end(below, true))?;
                }
                push(&mut null.ends, end(above, false))?;
                reached = above;
            }
        }
        if reached < 1.0 {
            push(&mut null.ends, end(1.0, true))?;
        }
        Ok(null)
    }

    /// Bin k lies between the ends k and k + 1. The probabilities are summed from both ends, and scaled to add up to 1.
    pub fn with_probabilities(n: u64, probabilities: &[f64], level: Level) -> Result<Self, Error> {
        let (mut total, mut is_exact) = (Dd::ZERO, true);
        for (index, &value) in probabilities.iter().enumerate() {
            if value.is_nan() || !(0.0..=1.0 + TOTAL_TOLERANCE).contains(&value) {
                return Err(Error::Element { index, value });
            }
            (total, is_exact) = (total.plus(value).renormalize(), is_exact && is_unrounded(value));
        }
        if (total.hi - 1.0).abs() > TOTAL_TOLERANCE {
            return Err(Error::TotalProbability(total.hi));
        }
        let process = uniform(n)?;
        let scale =
            dispatch!(level, simd => compiled!(simd, (Dd::exact(process.duration) / total).renormalize()));
        let add = |sum: Dd, value: f64| dispatch!(level, simd => compiled!(simd, (sum + scale.times(value + 0.0)).renormalize()));
        let (mut ends, mut at, mut rest) = (with_room(probabilities.len() + 1)?, Dd::ZERO, Dd::ZERO);
        for &value in [0.0].iter().chain(probabilities) {
            at = add(at, value);
            push(&mut ends, End { moment: Moment { at, rest }, rounding: 0.0, is_joined: false })?;
        }
        // Exact probabilities leave only the rounding of these sums, which is under 2^-100 for each term.
        let fraction = if is_exact { pow2(-70) } else { SNAP };
        for (end, &value) in ends.iter_mut().rev().zip([0.0].iter().chain(probabilities.iter().rev())) {
            rest = add(rest, value);
            (end.moment.rest, end.rounding) = (rest, fraction * rest.hi.min(end.moment.at.hi));
        }
        Ok(Self { process, ends, has_lost_tail: false })
    }

    /// Allows for rounding that may have moved each end by this fraction of its smaller tail.
    pub fn loosened(mut self, fraction: f64) -> Self {
        for End { moment, rounding, .. } in &mut self.ends {
            *rounding = rounding.max(fraction.min(MOST_MERGED) * moment.at.hi.min(moment.rest.hi));
        }
        self
    }
}
