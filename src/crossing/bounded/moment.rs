//! A point of [0, 1], and a distance from it, in forms that keep both tails.

use crate::arith::simd::{Level, compiled, dispatch};
use crate::arith::{Dd, pow2};
use crate::crossing::recursion::process::{POISSON_UNIT, Process};
use crate::crossing::side::Side;

/// A real number of observations, such as the mean count n·t or the distance n·d.
///
/// It is kept as the sum of two parts, since near n a double-double could not hold both the count and a thin tail.
#[derive(Clone, Copy)]
pub struct Amount {
    /// A whole number of observations.
    pub whole: i64,
    /// The rest, of either sign, in units of time: one observation is [`POISSON_UNIT`].
    pub part: Dd,
}

impl Amount {
    pub fn values(whole: i64) -> Self {
        Self { whole, part: Dd::ZERO }
    }

    #[inline(never)]
    pub fn plus(self, other: Self) -> Self {
        let part = Dd::two_sum(self.part.hi, other.part.hi) + Dd::two_sum(self.part.lo, other.part.lo);
        Self { whole: self.whole + other.whole, part: Dd::two_sum(part.hi, part.lo) }
    }

    pub fn minus(self, other: Self) -> Self {
        self.plus(other.toward(Side::Below))
    }

    /// Itself for the side above, and its negative for the side below.
    pub fn toward(self, side: Side) -> Self {
        Self { whole: side.sign() * self.whole, part: self.part.scale(side.sign() as f64) }
    }

    /// The sum, in normal form.
    #[inline(never)]
    pub fn time(self) -> Dd {
        let sum = self.part + Dd::whole(self.whole).scale(POISSON_UNIT);
        Dd::two_sum(sum.hi, sum.lo)
    }

    /// The sum in values, roughly.
    pub fn size(self) -> f64 {
        self.time().hi / POISSON_UNIT
    }

    /// The moment's size as a fraction of all the values, correctly rounded.
    #[inline(never)]
    pub fn fraction_of(self, process: Process, level: Level) -> f64 {
        let time = self.time();
        dispatch!(level, simd => compiled!(simd, (time / Dd::exact(process.duration)).round().abs()))
    }

    #[inline(never)]
    pub fn floor(self) -> i64 {
        /// A part under this may underflow when it is counted in values, and only its sign matters.
        const TINY: f64 = POISSON_UNIT * pow2(-100);
        if self.part.hi.abs() < TINY {
            return self.whole - i64::from(self.part.hi < 0.0);
        }
        self.whole + self.part.scale(1.0 / POISSON_UNIT).floor()
    }

    pub fn ceil(self) -> i64 {
        -self.toward(Side::Below).floor()
    }
}

/// A point t, as the time of [`Process::uniform`] from the start, and that to the end. The smaller is the more precise.
#[derive(Clone, Copy)]
pub struct Moment {
    pub at: Dd,
    pub rest: Dd,
}

impl Moment {
    /// The first time is exact, and so is the second from t = 1/2 on.
    #[inline(never)]
    pub fn of(t: f64, process: Process, level: Level) -> Self {
        let at = dispatch!(level, simd => compiled!(simd, Dd::two_product(process.duration, t + 0.0)));
        Self { at, rest: Amount { whole: process.total, part: -at }.time() }
    }

    /// n·t, the mean count there.
    pub fn mean(self, n: i64) -> Amount {
        if self.at.hi <= self.rest.hi {
            Amount { whole: 0, part: self.at }
        } else {
            Amount { whole: n, part: -self.rest }
        }
    }

    pub fn is_same(self, other: Self) -> bool {
        let parts = |Self { at, rest }| [at.hi, at.lo, rest.hi, rest.lo];
        parts(self) == parts(other)
    }
}
