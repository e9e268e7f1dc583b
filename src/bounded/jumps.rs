//! P(D ≥ d) under a null whose distribution function F has jumps.
//!
//! D is the greatest distance over the values t that F or its left limit takes. So the bounds stand at
//! both ends of each jump, and at each i/n - d and i/n + d that lies outside the jumps.

use super::limits::{Limits, Run, later};
use crate::alternative::Alternative;
use crate::arith::Dd;
use crate::error::Error;
use crate::law::tails::Tails;
use crate::memory::push;
use crate::simd::Level;
use crate::thresholds::{ONE_SAMPLE_OVERSHOOT, SNAP};
use crate::walk::Chance;
use crate::walk::bridge::{self, Knot};
use crate::walk::process::POISSON_UNIT;

/// A jump of a distribution function: a value that has a probability of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Jump {
    /// The limit from the left.
    pub below: f64,
    /// The value there.
    pub above: f64,
}

#[derive(Clone, Copy)]
pub struct Null<'a> {
    pub len: usize,
    pub jump: &'a dyn Fn(usize) -> Jump,
}

/// n·d = `whole` + n·`value`. A statistic has this form, and no double-double need hold the sum.
#[derive(Clone, Copy)]
pub struct Distance {
    pub whole: i64,
    pub value: f64,
}

impl Null<'_> {
    pub fn check(self) -> Result<Self, Error> {
        let mut before = 0.0;
        for index in 0..self.len {
            let Jump { below, above } = (self.jump)(index);
            if [below, above].iter().any(|end| end.is_nan()) || below < before || above < below || above > 1.0
            {
                return Err(Error::Jump { index, below, above });
            }
            before = above;
        }
        Ok(self)
    }

    /// Those that have some mass.
    fn jumps(self) -> impl Iterator<Item = Jump> {
        (0..self.len).map(self.jump).filter(|jump| jump.below < jump.above)
    }

    pub fn is_continuous(self) -> bool {
        self.jumps().next().is_none()
    }

    /// The first and last value of each stretch that F takes whole. Between adjacent jumps it is a point.
    fn stretches(self) -> impl Iterator<Item = [f64; 2]> {
        let mut start = 0.0;
        let jumps = self.jumps().chain([Jump { below: 1.0, above: 1.0 }]);
        jumps.map(move |jump| [std::mem::replace(&mut start, jump.above), jump.below])
    }

    /// The tails at d, and whether they are exact. Past the limit on work they are not.
    pub fn tails(
        self,
        n: u64,
        d: Distance,
        alternative: Alternative,
        level: Level,
    ) -> Result<(Tails, bool), Error> {
        let mut limits = Limits::new(n, level)?;
        let [plus, minus] = alternative.sides();
        let lines = Lines::new(&limits, d, [minus, plus]);
        if lines.reach <= 0.0 {
            return Ok((Tails::CERTAIN, true));
        }
        let width = if plus && minus { 2.0 * lines.reach } else { n as f64 };
        match self.bind(&lines, &mut limits).and_then(|()| limits.tails(width)) {
            Err(Error::TooMuchWork) => Ok((self.approximate(n, d, alternative, level)?, false)),
            tails => Ok((tails?, true)),
        }
    }

    fn bind(self, lines: &Lines, limits: &mut Limits) -> Result<(), Error> {
        for [start, end] in self.stretches() {
            let ([from, from_rest], [to, to_rest]) = (limits.times(start), limits.times(end));
            for side in (0..2).filter(|&side| lines.sides[side]) {
                let at_jump = |at, rest| Run { at, rest, bound: lines.allowed(at)[side], len: 1 };
                if start > 0.0 {
                    limits.add(side, at_jump(from, from_rest))?;
                }
                if start < end {
                    limits.add(side, lines.run(side, from, to))?;
                }
                if end < 1.0 && (start < end || start == 0.0) {
                    limits.add(side, at_jump(to, to_rest))?;
                }
            }
        }
        Ok(())
    }

    /// What stands in for [`Self::tails`] past the limit on work.
    pub fn approximate(
        self,
        n: u64,
        d: Distance,
        alternative: Alternative,
        level: Level,
    ) -> Result<Tails, Error> {
        let limits = Limits::new(n, level)?;
        let [plus, minus] = alternative.sides();
        let (lines, mut knots) = (Lines::new(&limits, d, [minus, plus]), Vec::new());
        for [start, end] in self.stretches() {
            for (t, is_joined) in [(start, false), (end, true)].into_iter().take(1 + usize::from(start < end))
            {
                let [at, rest] = limits.times(t);
                let [least, most] = lines.allowed(at);
                let limits = if start < end {
                    [-1.0, 1.0].map(|sign| at.hi / POISSON_UNIT + sign * (lines.reach + ONE_SAMPLE_OVERSHOOT))
                } else {
                    [least as f64 - 0.5, most as f64 + 0.5]
                };
                push(&mut knots, Knot { times: [at.hi, rest.hi], limits, is_joined })?;
            }
        }
        let knot = |k: usize| knots.get(k).copied().unwrap_or_default();
        let log_sf =
            bridge::log_crossing(limits.process, lines.reach + 0.5, lines.sides, knots.len(), &knot)?;
        Ok(Chance::approximately(log_sf).tails(level))
    }
}

/// The two lines n·t ∓ n·d, which the count may not reach.
struct Lines {
    n: i64,
    /// Whether the one below counts, and the one above.
    sides: [bool; 2],
    /// n·d is `whole` values and the time `part`. It is near `reach`.
    whole: i64,
    part: Dd,
    reach: f64,
}

/// The whole values in a time.
fn floor(time: Dd) -> i64 {
    time.scale(1.0 / POISSON_UNIT).floor()
}

impl Lines {
    fn new(limits: &Limits, Distance { whole, value }: Distance, sides: [bool; 2]) -> Self {
        let [part, _] = limits.times(value);
        Self { n: limits.process.total, sides, whole, part, reach: later(part, whole).hi / POISSON_UNIT }
    }

    /// The counts that are allowed at an end of a jump.
    #[inline(never)]
    fn allowed(&self, at: Dd) -> [i64; 2] {
        let near = self.part.plus(-SNAP * POISSON_UNIT * self.n as f64);
        [floor(at - near) - self.whole + 1, self.whole - floor(-at - near) - 1]
    }

    /// The places between two times at which one line passes a whole number i.
    fn run(&self, side: usize, from: Dd, to: Dd) -> Run {
        let (whole, part) = if side == 0 { (self.whole, self.part) } else { (-self.whole, -self.part) };
        let first = (floor(from - part) - whole + 1).max(side as i64);
        let last = (-floor(part - to) - whole - 1).min(self.n - 1 + side as i64);
        let (at, rest) = (later(part, first + whole), later(-part, self.n - last - whole));
        Run { at, rest, bound: if side == 0 { first + 1 } else { first - 1 }, len: last - first + 1 }
    }
}
