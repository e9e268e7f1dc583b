//! The rising count that a walk follows, and Chernoff's bounds on where it goes.

use crate::arith::rough::{self, NEVER, deviance, floor};
use crate::arith::{Dd, pow2};

/// The time that a Poisson count takes for one value, on average. With this unit, a count over any
/// time that a double can hold is a finite rate.
pub const POISSON_UNIT: f64 = pow2(500);

/// A first and a last cell. It is empty if the first is the greater.
pub type Span = [i64; 2];

pub const EVERYWHERE: Span = [-1 << 60, 1 << 60];

pub fn overlap(a: Span, b: Span) -> Span {
    [a[0].max(b[0]), a[1].min(b[1])]
}

/// A binomial count's time, as a number of trials. The compiler may convert a Poisson count's time too, ahead
/// of the test that tells them apart, and without the cap that would raise `FE_INVALID`.
pub fn trials(time: f64) -> i64 {
    time.min(pow2(60)) as i64
}

/// A time at which the count is tested.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// In normal form, as is `rest`.
    pub at: Dd,
    /// The time to the end, which near the end holds bits that `at` cannot.
    pub rest: Dd,
    pub allowed: Span,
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

    /// The cells that some path passes.
    pub fn possible(self, place: &Place) -> Span {
        if self.is_binomial {
            [(self.total - trials(place.rest.hi)).max(0), self.total.min(trials(place.at.hi))]
        } else {
            [0, self.total]
        }
    }

    /// The chance of being in `cell`, or further from the mean, is at most e^-rate.
    pub fn rate(self, place: &Place, cell: i64) -> f64 {
        self.rate_between([place.at.hi, place.rest.hi], [cell as f64, (self.total - cell) as f64])
    }

    /// The same from the times before and after a point, and the rises in each.
    #[inline(never)]
    pub fn rate_between(self, lengths: [f64; 2], rises: [f64; 2]) -> f64 {
        let other = (self.duration - self.total as f64) / self.duration;
        let part = |length: f64, rise: f64| {
            let misses = if self.is_binomial { deviance(length - rise, length * other) } else { 0.0 };
            deviance(rise, length * self.drift()) + misses
        };
        (part(lengths[0], rises[0]) + part(lengths[1], rises[1])).min(NEVER)
    }

    /// Whether `cell` lies beyond the mean: below it for `side` 0, and above it for 1.
    pub fn is_beyond(self, place: &Place, side: usize, cell: i64) -> bool {
        let excess = if place.at.hi < place.rest.hi {
            cell as f64 - place.at.hi * self.drift()
        } else {
            place.rest.hi * self.drift() - (self.total - cell) as f64
        };
        if side == 0 { excess < 0.0 } else { excess > 0.0 }
    }

    /// The outermost cell on one side whose rate is at most `rate`, or else the one next to the mean.
    #[inline(never)]
    pub fn contour(self, place: &Place, side: usize, rate: f64) -> i64 {
        let [least, most] = self.possible(place);
        let mut inside = ((place.at.hi * self.drift() + 0.5) as i64).max(least).min(most);
        let mut outside = if side == 0 { least - 1 } else { most + 1 };
        // The first probes follow a parabola, and are then within a few cells. The rest bisect.
        let (mean, sign) = (inside, if side == 0 { -1 } else { 1 });
        let spread = self.variance(place.at.hi * (place.rest.hi / self.duration), self.drift());
        let (mut distance, mut guesses) = ((2.0 * rate.max(0.0) * spread).sqrt(), 6);
        while inside.abs_diff(outside) > 1 {
            let guess = (mean + sign * distance.min(pow2(60)) as i64).max(inside.min(outside) + 1);
            let probe = if guesses > 0 { guess.min(inside.max(outside) - 1) } else { (inside + outside) / 2 };
            let found = self.rate(place, probe);
            if found <= rate {
                inside = probe
            } else {
                outside = probe
            }
            distance = probe.abs_diff(mean) as f64 * (rate.max(0.0) / found.max(pow2(-100))).sqrt();
            guesses -= 1;
        }
        inside
    }

    /// How far a free increment strays from its mean to one side, at any time in `length`, but for
    /// a chance of e^-budget. Newton's steps from Bernstein's bound stay on the safe side.
    pub fn stray(self, length: f64, drift: f64, side: usize, budget: f64) -> f64 {
        let (mean, sign) = (length * drift, if side == 0 { -1.0 } else { 1.0 });
        let misses = length - mean;
        let room = match (side, self.is_binomial) {
            (0, _) => mean,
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

/// The whole numbers from `low` to `high`, and any that rounding may have moved outside.
pub fn cells_within(low: f64, high: f64) -> Span {
    [-floor(pow2(-10) - low), floor(high + pow2(-10))]
}
