//! P(D ≥ d) under a null with jumps.
//!
//! Let N(t) be the number of n uniform values at or below t. A sample from F is such values, seen through F. So
//!
//! D < d  if and only if  n·t - n·d < N(t) < n·t + n·d  at each t that F or its left limit takes.
//!
//! Those t are the ends of the jumps, and all that lies between two jumps. N never falls, so between two jumps it is
//! enough to test it where one of the two lines passes a whole number i, at t = i/n ± d. These are the checkpoints of
//! a recursion, and the error is the recursion's.
//!
//! At the end of a jump D has an atom, so it matters whether a distance there equals d or falls just short of it.
//! Rounding must not decide that: see [`allowance`].
//!
//! That a null with jumps gives such bounds on uniform values is due to Gleser (1985), and Dimitrova, Kaishev and Tan
//! (2020) compute it by the Poisson recursion. The rules for rounding are derived here.

use super::moment::{Amount, Moment};
use super::null::{End, LEAST_CARRIED, Null};
use super::problem::{Line, OneSampleProblem};
use crate::arith::{Dd, pow2, rough};
use crate::crossing::approximate::{RoughCheckpoint, bridge};
use crate::crossing::context::Context;
use crate::crossing::recursion::process::POISSON_UNIT;
use crate::crossing::recursion::smaller_tail::SmallerTail;
use crate::crossing::side::{Side, Sides};
use crate::crossing::thresholds::{ONE_SAMPLE_OVERSHOOT, SNAP};
use crate::crossing::{cost, method};
use crate::distributions::tails::Tails;
use crate::error::{Error, Flags, Warning};

/// A value of the statistic, as the distance n·d between a count and its mean.
#[derive(Clone, Copy)]
pub struct Distance {
    /// n·d.
    pub amount: Amount,
    /// [`SNAP`] times the size of the numbers that it was computed from, in units of time. It is 0 if those are exact.
    pub rounding: f64,
    /// Whether a count that is too low reaches it, and whether one that is too high does.
    pub sides: Sides<bool>,
    /// If the caller's double may stand for several values in a thin tail, the thinnest of those tails. Otherwise 1.
    pub unresolved_tail: f64,
}

/// By how much a distance may fall short of the statistic and still count as reaching it.
///
/// The sums of six faces of 1/6 are rounded, so distances that should be equal differ in their last bits. Without an
/// allowance, an atom of D would be split, and the p-value would lose a part of it. `rounding` is the greater of the
/// two distances' own: 2^-44·n·T for a tail T, which is 512 roundings of n·T. In units of one observation:
///
/// | n·T | The allowance | Why |
/// |---|---|---|
/// | Up to 2^28 | 2^-44·n·T | It covers a long sum, and is too small to join distances that really differ |
/// | Up to 2^35 | 2^-16 | Distances are spread over a unit, so a wider allowance would join some by coincidence |
/// | Up to 2^48 | 2^-51·n·T | It must still cover four roundings |
/// | Beyond | 1/8 | It must never reach the next count |
fn allowance(rounding: f64) -> Amount {
    /// Where the allowance stops growing as 512 roundings.
    const WIDE: f64 = pow2(-16) * POISSON_UNIT;
    /// The fraction of `rounding` that is four roundings.
    const FOUR_ROUNDINGS: f64 = pow2(-51) / SNAP;
    /// The greatest allowance.
    const MOST: f64 = 0.125 * POISSON_UNIT;
    Amount { whole: 0, part: Dd::exact(rounding.min(WIDE.max(FOUR_ROUNDINGS * rounding)).min(MOST)) }
}

impl Distance {
    pub fn new(amount: Amount, rounding: f64, sides: Sides<bool>) -> Self {
        Self { amount, rounding, sides, unresolved_tail: 1.0 }
    }

    /// The distance of a d that is taken as it is. Nothing is known of its origin, so it has the rounding of a number
    /// near 1.
    pub fn given(d: f64, null: &Null, sides: Sides<bool>, context: &Context) -> Self {
        // Any d above 1 has the same tails.
        let part = Moment::of(d.clamp(0.0, 2.0), null.process, context.level).at;
        Self::new(Amount { whole: 0, part }, SNAP * null.process.duration, sides)
    }

    /// Whether it differs from another only by rounding.
    pub fn is_same(self, other: Self) -> bool {
        let apart = self.amount.minus(other.amount).time().hi.abs();
        apart <= allowance(self.rounding.max(other.rounding)).part.hi
    }

    /// The tails of a test, and why they are not exact, if they are not.
    pub fn test(self, null: &Null, context: &Context) -> Result<(Tails, Flags), Error> {
        let checkpoints = if null.is_mixed() { u64::MAX } else { null.ends.len() as u64 };
        let exact = self.exact(null, context.limit().max(cost::bridge(checkpoints)), context);
        let (tails, flags) = method::or_approximate(exact, || self.approximate(null, context), context)?;
        let blur = self.rounding / null.process.duration;
        let is_lost = self.rests_on_lost_tail(null, tails)
            || (self.unresolved_tail < 1.0 && self.is_sensitive_to(null, self.unresolved_tail, blur, tails));
        Ok((tails, flags | Warning::LostTail.when(is_lost)))
    }

    /// The tails by a recursion, or [`Error::TooMuchWork`].
    pub fn exact(self, null: &Null, limit: f64, context: &Context) -> Result<Tails, Error> {
        if self.amount.time().hi <= 0.0 {
            return Ok(Tails::CERTAIN);
        }
        let mut problem = OneSampleProblem::new(null.process, context);
        problem.width =
            if self.sides.are_both() { 2.0 * self.amount.size() } else { null.process.total as f64 };
        for side in Side::BOTH.into_iter().filter(|&side| self.sides[side]) {
            self.add_checkpoints(side, null, &mut problem, context)?;
        }
        problem.tails(limit, context)
    }

    /// The checkpoints of one side, in order: a line between each two jumps, and a lone checkpoint at each end of a
    /// jump.
    fn add_checkpoints(
        self,
        side: Side,
        null: &Null,
        problem: &mut OneSampleProblem,
        context: &Context,
    ) -> Result<(), Error> {
        let (n, mut before) = (null.process.total, None);
        for (k, end) in null.ends.iter().enumerate() {
            context.spend(cost::SURVEYED_CHECKPOINT)?;
            if let Some(from) = before.replace(end.moment).filter(|_| end.is_joined) {
                problem.add(side, self.line(side, from, end.moment, n))?;
            }
            if null.has_jump_at(k) {
                problem.add(side, Line { times: end.moment, bound: self.bound(side, end, n), len: 1 })?;
            }
        }
        Ok(())
    }

    /// The last count that is allowed on one side, at an end t. A count reaches d if it is at least n·d less the
    /// allowance from n·t, so the allowed counts lie strictly within that.
    fn bound(self, side: Side, end: &End, n: i64) -> i64 {
        let reach = self.amount.minus(allowance(self.rounding.max(end.rounding)));
        let line = end.moment.mean(n).plus(reach.toward(side));
        match side {
            Side::Below => line.floor() + 1,
            Side::Above => line.ceil() - 1,
        }
    }

    /// The checkpoints strictly between two moments at which one line passes a whole number i.
    fn line(self, side: Side, from: Moment, to: Moment, n: i64) -> Line {
        let offset = self.amount.toward(side);
        let (least, most) = if side == Side::Below { (0, n - 1) } else { (1, n) };
        let first = (from.mean(n).plus(offset).floor() + 1).max(least);
        let last = (to.mean(n).plus(offset).ceil() - 1).min(most);
        let times = Moment {
            at: Amount::values(first).minus(offset).time(),
            rest: Amount::values(n - last).plus(offset).time(),
        };
        Line { times, bound: first - side.sign(), len: last - first + 1 }
    }

    /// Whether the p-value depends on an upper tail that the caller gave as F, where a double cannot hold it.
    fn rests_on_lost_tail(self, null: &Null, tails: Tails) -> bool {
        let upper_tails = null.ends.iter().rev().map(|end| end.moment.rest.hi / null.process.duration);
        let mut lost = upper_tails.take_while(|&tail| tail < LEAST_CARRIED);
        self.sides.below
            && null.has_lost_tail
            && lost.any(|tail| self.is_sensitive_to(null, tail, f64::EPSILON, tails))
    }

    /// Whether an absolute `error` in one thin `tail` of F could change the p-value by more than a harmless fraction.
    ///
    /// To cross there, k = ⌈n·d + n·tail⌉ values must lie in the tail. Chernoff's bound for a Poisson count gives the
    /// probability of that. It is nearly proportional to tailᵏ, so the error changes it by a fraction of at most
    /// k·error/tail.
    ///
    /// The Python package has the same test in `_nulls/thin_tails.py`, with the stricter limit 2^-36. The two ask about
    /// different errors. Here the caller's doubles are all that there is, and the limit matches [`LEAST_CARRIED`].
    /// Python can sum a tail again from the pmf, so it can afford to demand more. It then passes probabilities, whose
    /// tails are not lost.
    fn is_sensitive_to(self, null: &Null, tail: f64, error: f64, tails: Tails) -> bool {
        /// The p-value may move by this fraction of itself, which is more than rounding F moves an ordinary one.
        const HARMLESS: f64 = pow2(-30);
        let (n, slack) = (null.process.total as f64, allowance(SNAP * null.process.duration).size());
        // A ceiling is minus the floor of the negative. It takes at least one value to cross.
        let k = (-rough::floor(slack - self.amount.size() - n * tail)).max(1) as f64;
        let mean = n * (tail + error);
        let log_probability = if k > mean { -rough::deviance(k, mean) } else { 0.0 };
        let fraction = (k * error / (tail + error)).min(1.0);
        k <= n && log_probability + rough::ln(fraction / HARMLESS) > tails.log_sf
    }

    /// What stands in for [`Self::exact`] past the limit on work.
    pub fn approximate(self, null: &Null, context: &Context) -> Result<Tails, Error> {
        let (n, reach) = (null.process.total, self.amount.size());
        let checkpoint = |k: usize| {
            let Some(end @ &End { moment, is_joined, .. }) = null.ends.get(k) else { return Ok(None) };
            let is_on_line = is_joined || null.ends.get(k + 1).is_some_and(|next| next.is_joined);
            let limits = Sides::from_fn(|side| match is_on_line {
                true => moment.at.hi / POISSON_UNIT + side.sign() as f64 * (reach + ONE_SAMPLE_OVERSHOOT),
                false => self.bound(side, end, n) as f64 + 0.5 * side.sign() as f64,
            });
            Ok(Some(RoughCheckpoint { times: [moment.at.hi, moment.rest.hi], limits, is_joined }))
        };
        let log_sf = bridge::log_crossing(null.process, reach + 0.5, self.sides, &checkpoint, context)?;
        Ok(SmallerTail::approximately(log_sf).tails(context.level))
    }
}
