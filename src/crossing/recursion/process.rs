//! The rising count that a recursion follows, and Chernoff's bounds on where it goes.

use std::cmp::Ordering;

use crate::arith::rough::{self, NEVER, deviance};
use crate::arith::{Dd, pow2};
use crate::crossing::side::Side;
use crate::crossing::span::Span;

/// The time that a Poisson count takes for one value, on average. With this unit, a count over any
/// time that a double can hold is a finite rate.
pub const POISSON_UNIT: f64 = pow2(500);

/// More than any count, and small enough to convert to an integer.
const VAST: f64 = pow2(60);

/// A binomial count's time, as a number of trials. The compiler may convert a Poisson count's time too, ahead
/// of the test that tells them apart, and without the cap that would raise `FE_INVALID`.
pub fn trials(time: f64) -> i64 {
    time.min(VAST) as i64
}

/// A time at which the count is tested.
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint {
    /// In normal form, as is `rest`.
    pub at: Dd,
    /// The time to the end, which near the end holds bits that `at` cannot.
    pub rest: Dd,
    pub allowed: Span,
}

impl Checkpoint {
    /// Whether the time to the end is the more precise of its two times.
    fn is_late(&self) -> bool {
        self.rest.hi < self.at.hi
    }

    pub fn order(&self, other: &Self) -> Ordering {
        let [own, others] =
            if self.is_late() && other.is_late() { [other.rest, self.rest] } else { [self.at, other.at] };
        let is_before = |a: Dd, b: Dd| (a.hi, a.lo) < (b.hi, b.lo);
        is_before(others, own).cmp(&is_before(own, others))
    }

    /// The time from an earlier checkpoint to this one. Two that are equal but for rounding have none between them.
    pub fn since(&self, earlier: &Self) -> Dd {
        let [from, to] = if earlier.is_late() { [self.rest, earlier.rest] } else { [earlier.at, self.at] };
        let length = Dd::two_sum(to.hi, -from.hi) + Dd::two_sum(to.lo, -from.lo);
        Dd::pick(length.round() > 0.0, Dd::two_sum(length.hi, length.lo), Dd::ZERO)
    }
}

/// A count with independent increments, given that it ends at `total`.
#[derive(Clone, Copy, Debug)]
pub struct Process {
    pub total: i64,
    /// The time of the end, and the nearest double.
    pub end: Dd,
    pub duration: f64,
    /// Whether a unit of time is one trial. Otherwise the increments are Poisson.
    pub is_binomial: bool,
}

impl Process {
    /// How many of the first values of two merged samples are of the one with `m`.
    pub fn merge(m: u64, n: u64) -> Self {
        let end = Dd::whole((m + n) as i64);
        Self { total: m as i64, end, duration: end.hi, is_binomial: true }
    }

    /// How many of n uniform values lie at or below a point t, which is at time n·t·[`POISSON_UNIT`].
    pub fn uniform(n: u64) -> Self {
        let duration = n as f64 * POISSON_UNIT;
        Self { total: n as i64, end: Dd::exact(duration), duration, is_binomial: false }
    }

    /// The mean rise in a unit of time.
    pub fn drift(self) -> f64 {
        self.total as f64 / self.duration
    }

    /// The variance of a free increment.
    pub fn variance(self, length: f64, drift: f64) -> f64 {
        length * drift * if self.is_binomial { (1.0 - drift).max(0.0) } else { 1.0 }
    }

    /// The states that some path passes.
    pub fn possible(self, checkpoint: &Checkpoint) -> Span {
        if self.is_binomial {
            Span::new(
                (self.total - trials(checkpoint.rest.hi)).max(0),
                self.total.min(trials(checkpoint.at.hi)),
            )
        } else {
            Span::new(0, self.total)
        }
    }

    /// The probability of being in `state`, or further from the mean, is at most e^-rate.
    pub fn rate(self, checkpoint: &Checkpoint, state: i64) -> f64 {
        self.rate_between([checkpoint.at.hi, checkpoint.rest.hi], [state as f64, (self.total - state) as f64])
    }

    /// The rate, from the times before and after a point, and the rises in each.
    #[inline(never)]
    pub fn rate_between(self, lengths: [f64; 2], rises: [f64; 2]) -> f64 {
        let other = (self.duration - self.total as f64) / self.duration;
        let part = |length: f64, rise: f64| {
            let misses = if self.is_binomial { deviance(length - rise, length * other) } else { 0.0 };
            deviance(rise, length * self.drift()) + misses
        };
        (part(lengths[0], rises[0]) + part(lengths[1], rises[1])).min(NEVER)
    }

    /// The rate of being in `state` or further out on one side. It is zero unless the state is past the mean.
    pub fn rate_of_reaching(self, checkpoint: &Checkpoint, side: Side, state: i64) -> f64 {
        let excess = if checkpoint.at.hi < checkpoint.rest.hi {
            state as f64 - checkpoint.at.hi * self.drift()
        } else {
            checkpoint.rest.hi * self.drift() - (self.total - state) as f64
        };
        if excess * side.sign() as f64 > 0.0 { self.rate(checkpoint, state) } else { 0.0 }
    }

    /// The outermost state on one side whose rate is at most `rate`, or else the one next to the mean.
    #[inline(never)]
    pub fn contour(self, checkpoint: &Checkpoint, side: Side, rate: f64) -> i64 {
        /// The first probes follow a parabola, and after this many are within a few states. The rest bisect.
        const GUESSES: i32 = 6;
        /// A rate of zero counts as this, so that nothing is divided by zero.
        const LEAST_RATE: f64 = pow2(-100);
        let possible = self.possible(checkpoint);
        let mean = ((checkpoint.at.hi * self.drift() + 0.5) as i64).max(possible.first).min(possible.last);
        let (mut inside, mut outside) = (mean, possible.edge(side) + side.sign());
        let variance = self.variance(checkpoint.at.hi * (checkpoint.rest.hi / self.duration), self.drift());
        let (mut distance, mut guesses) = ((2.0 * rate.max(0.0) * variance).sqrt(), GUESSES);
        while inside.abs_diff(outside) > 1 {
            let guess = (mean + side.sign() * distance.min(VAST) as i64).max(inside.min(outside) + 1);
            let probe = if guesses > 0 { guess.min(inside.max(outside) - 1) } else { (inside + outside) / 2 };
            let found = self.rate(checkpoint, probe);
            if found <= rate {
                inside = probe
            } else {
                outside = probe
            }
            distance = probe.abs_diff(mean) as f64 * (rate.max(0.0) / found.max(LEAST_RATE)).sqrt();
            guesses -= 1;
        }
        inside
    }

    /// How far a free increment strays from its mean to one side, at any time in `length`, but for
    /// a probability of e^-budget. Two of Newton's steps from Bernstein's bound stay on the safe side.
    pub fn stray(self, length: f64, drift: f64, side: Side, budget: f64) -> f64 {
        let (mean, sign) = (length * drift, side.sign() as f64);
        let misses = length - mean;
        let room = match (side, self.is_binomial) {
            (Side::Below, _) => mean,
            (_, true) => misses,
            _ => NEVER,
        };
        let third = budget / 3.0;
        let bernstein = third + (third * third + 2.0 * budget * self.variance(length, drift)).sqrt();
        if room < 1.0 || mean <= 0.0 || (self.is_binomial && misses <= 0.0) {
            return if room < 1.0 { room.max(0.0) } else { 0.0 };
        }
        let mut stray = bernstein.min(room - 0.5);
        for _ in 0..2 {
            let (hit, missed) = (mean + sign * stray, misses - sign * stray);
            if hit <= 0.0 || (self.is_binomial && missed <= 0.0) {
                break;
            }
            let (mut rate, mut slope) = (deviance(hit, mean), rough::ln(hit) - rough::ln(mean));
            if self.is_binomial {
                rate += deviance(missed, misses);
                slope += rough::ln(misses / missed);
            }
            if rate < budget || sign * slope <= 0.0 {
                return if stray < bernstein && stray == room - 0.5 { room } else { stray };
            }
            stray -= (rate - budget) / (sign * slope);
        }
        stray
    }
}
