//! The bounds that bind, and their walk.
//!
//! Counts only rise. So a bound from below adds nothing after one that is as high, nor a bound from
//! above before one that is as low, and at most n remain on each side.

use crate::arith::Dd;
use crate::error::Error;
use crate::law::MAX_N;
use crate::law::tails::Tails;
use crate::memory::push;
use crate::simd::{Level, compiled, dispatch};
use crate::thresholds::{MAX_BOUNDS, MAX_WORK};
use crate::walk::Walk;
use crate::walk::plan::{BUDGET, Bounds, Side};
use crate::walk::process::{EVERYWHERE, POISSON_UNIT, Place, Process};

/// If runs hold this many more places than there are runs, a plan takes the bounds as straight.
const LEAST_STRAIGHT: u64 = 1 << 16;
/// Such a plan may miss the cost of a jump. Up to this n, no jump costs more than the limit on work.
const MOST_STRAIGHT: i64 = 1 << 27;

/// Places that are 1/n apart, whose bounds rise by one each.
#[derive(Clone, Copy)]
pub struct Run {
    /// The time of the first, and the time from the last to the end.
    pub at: Dd,
    pub rest: Dd,
    /// The first one's bound.
    pub bound: i64,
    pub len: i64,
}

pub struct Limits {
    pub process: Process,
    level: Level,
    /// From below and from above: the runs, each with the number of places before it.
    sides: [Vec<(u64, Run)>; 2],
    /// Whether some bound cannot be met.
    pub is_certain: bool,
}

/// A time, later by so many values.
#[inline(never)]
pub fn later(time: Dd, values: i64) -> Dd {
    let sum = time + Dd::whole(values).scale(POISSON_UNIT);
    Dd::sum(sum.hi, sum.lo)
}

impl Limits {
    pub fn new(n: u64, level: Level) -> Result<Self, Error> {
        if !(1..=MAX_N).contains(&n) {
            return Err(Error::SampleSize(n));
        }
        Ok(Self { process: Process::uniform(n), level, sides: [Vec::new(), Vec::new()], is_certain: false })
    }

    /// The time from the start to the point t, exactly, and from there to the end.
    #[inline(never)]
    pub fn times(&self, t: f64) -> [Dd; 2] {
        let duration = self.process.duration;
        let at = dispatch!(self.level, simd => compiled!(simd, Dd::product(duration, t + 0.0)));
        [at, later(-at, self.process.total)]
    }

    /// Adds a run that is no earlier than the others on its side.
    pub fn add(&mut self, side: usize, mut run: Run) -> Result<(), Error> {
        if self.is_certain || run.len <= 0 {
            return Ok(());
        }
        let (n, runs) = (self.process.total, &mut self.sides[side % 2]);
        let is_at_last = |runs: &[(u64, Run)], rest: Dd, at: Dd| {
            let parts = |run: &Run| [run.at.hi, run.at.lo, run.rest.hi, run.rest.lo];
            runs.last().is_some_and(|(_, last)| parts(last) == [at.hi, at.lo, rest.hi, rest.lo])
        };
        if side == 0 {
            self.is_certain = run.bound > if run.at.hi == 0.0 { 0 } else { n };
            let reached = runs.last().map_or(0, |(_, last)| last.bound + last.len - 1);
            let idle = (reached + 1).saturating_sub(run.bound).clamp(0, run.len);
            if self.is_certain || idle == run.len || run.rest.hi == 0.0 {
                return Ok(());
            }
            if is_at_last(runs, run.rest, run.at) {
                runs.pop();
            }
            run = Run { at: later(run.at, idle), bound: run.bound + idle, len: run.len - idle, ..run };
        } else {
            self.is_certain = run.bound < if run.rest.hi == 0.0 { n } else { 0 };
            if self.is_certain || run.bound >= n || run.at.hi == 0.0 {
                return Ok(());
            }
            while let Some((_, last)) = runs.last_mut().filter(|(_, last)| last.bound + last.len > run.bound)
            {
                let idle = (last.bound + last.len - run.bound).min(last.len);
                (last.rest, last.len) = (later(last.rest, idle), last.len - idle);
                if last.len == 0 {
                    runs.pop();
                }
            }
            if is_at_last(runs, run.rest, run.at) {
                return Ok(());
            }
        }
        if runs.len() as u64 >= MAX_BOUNDS {
            return Err(Error::TooMuchWork);
        }
        let before = places(runs);
        push(runs, (before, run))
    }

    fn place(&self, side: usize, index: u64) -> Place {
        let (runs, mut allowed) = (&self.sides[side % 2], EVERYWHERE);
        let found = runs
            .get(index as usize)
            .filter(|&&(before, _)| before == index)
            .or_else(|| runs.get(runs.partition_point(|&(before, _)| before <= index).wrapping_sub(1)));
        let Some(&(before, run)) = found else { return Place { at: Dd::ONE, rest: Dd::ONE, allowed } };
        let k = (index - before) as i64;
        allowed[side % 2] = run.bound + k;
        let [at, rest] = if run.len == 1 {
            [run.at, run.rest]
        } else {
            [later(run.at, k), later(run.rest, run.len - 1 - k)]
        };
        Place { at, rest, allowed }
    }

    /// `width` is the most cells between the two sides.
    pub fn tails(&self, width: f64) -> Result<Tails, Error> {
        if self.is_certain {
            return Ok(Tails::CERTAIN);
        }
        let lens = [places(&self.sides[0]), places(&self.sides[1])];
        let runs = (self.sides[0].len() + self.sides[1].len()) as u64;
        let is_straight = lens[0] + lens[1] > LEAST_STRAIGHT + runs && self.process.total <= MOST_STRAIGHT;
        if !is_straight && lens[0].max(lens[1]) > MAX_BOUNDS {
            return Err(Error::TooMuchWork);
        }
        let sides = [
            Side { len: lens[0], place: &|index| self.place(0, index) },
            Side { len: lens[1], place: &|index| self.place(1, index) },
        ];
        let walk = Walk::new(Bounds { process: self.process, sides, is_straight, width }, BUDGET);
        if walk.price() > MAX_WORK as f64 {
            return Err(Error::TooMuchWork);
        }
        Ok(walk.chance(self.level)?.tails(self.level))
    }
}

fn places(runs: &[(u64, Run)]) -> u64 {
    runs.last().map_or(0, |(before, last)| before + last.len as u64)
}
