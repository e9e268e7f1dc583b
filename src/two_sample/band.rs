//! The whole band of cells whose gap has not reached the statistic, one diagonal at a time.
//!
//! It needs no plan, so it is the quicker way for small sizes and narrow bands. At any size it is
//! the reference that [`crate::walk`] is tested against, with which it shares no method.
//!
//! The paths that arrive make the CDF. Those that leave the band make SF, each counted where it
//! first does, times its ways to the end. Both are sums of positive terms, so both keep their
//! relative accuracy. With ties a path can leave only where a run of equal values ends.
//!
//! Error: (m + n)·2^-101 (the steps) + 2^-68 (the paths that are cut).

use super::Lattice;
use super::diagonal::Diagonal;
use crate::arith::{Wide, pow2};
use crate::error::Error;
use crate::law::value::{Form, Value};
use crate::simd::{Isa, compiled};
use crate::thresholds::{CUT, DIAGONAL_WORK, MAX_WORK};

/// SF is 1 - CDF to 2^-63 if it is at least m + n times 2 to this power.
const LEAST_COMPLEMENT: i32 = -38;

#[derive(Clone, Copy)]
pub struct Band<'a> {
    m: i64,
    n: i64,
    sides: [bool; 2],
    /// How far the gap may not rise and fall, at the end of a run.
    limits: [i64; 2],
    /// The same within a run.
    cuts: [i64; 2],
    ends: Option<&'a [u64]>,
    /// Whether half the walk is likely to do.
    is_halved: bool,
}

impl<'a> Band<'a> {
    /// There is none if its diagonals alone are past the limit on work.
    pub fn new(lattice: Lattice, height: u128, ends: Option<&'a [u64]>) -> Option<Self> {
        if lattice.m + lattice.n > MAX_WORK / DIAGONAL_WORK {
            return None;
        }
        let (m, n, height, sides) = (lattice.m as i64, lattice.n as i64, height as i64, lattice.sides);
        let cut = (CUT * ((m * n) as f64 * (m + n) as f64).sqrt()) as i64 + 1;
        let limits = sides.map(|counts| if counts { height } else { cut });
        let cuts = sides.map(|counts| if counts { height + cut } else { cut });
        // SF is about 2·exp(-exponent), or else much smaller.
        let exponent = 2.0 * height as f64 * height as f64 / ((m * n) as f64 * (m + n) as f64);
        let octaves = -LEAST_COMPLEMENT - (m + n).checked_ilog2().unwrap_or(0) as i32;
        let is_halved = ends.is_none() && lattice.is_two_sided() && exponent < 0.69 * f64::from(octaves);
        Some(Self { m, n, sides, limits, cuts, ends, is_halved })
    }

    /// In the cells of [`MAX_WORK`].
    pub fn price(&self) -> f64 {
        /// A halved walk takes every other diagonal's worth, and tallies nothing on them.
        const HALVED_DIAGONAL_WORK: f64 = 16.0;
        // Within a run the band widens by about a cell for each diagonal.
        let (mut before, total) = (0, (self.m + self.n) as f64);
        let runs = self
            .ends
            .unwrap_or_default()
            .iter()
            .map(|&end| (end - std::mem::replace(&mut before, end)) as f64);
        let within_runs: f64 = runs.map(|run| 0.5 * run * run).sum();
        let [narrowest, widest] = [self.limits, self.cuts].map(|[up, down]| (up + down) as f64);
        let cells = (narrowest + within_runs).min(widest).min((self.m * self.n) as f64);
        if self.is_halved {
            0.5 * cells + HALVED_DIAGONAL_WORK * total
        } else {
            cells + DIAGONAL_WORK as f64 * total
        }
    }

    /// `None` stands for SF = 1.
    #[cfg_attr(optimized, inline(always))]
    pub fn evaluate<S: Isa>(self, simd: S) -> Result<Option<Value>, Error> {
        if self.is_halved {
            let least = (self.m + self.n) as f64 * pow2(LEAST_COMPLEMENT);
            let value = compiled!(simd, self.by_halves(simd))?;
            if value.is_none_or(|value| value.form != Form::Cdf || 1.0 - value.level.hi >= least) {
                return Ok(value);
            }
        }
        compiled!(simd, self.whole(simd))
    }

    /// The CDF alone, from half the walk: seen from its end, a two-sided band is the same.
    #[cfg_attr(optimized, inline(always))]
    fn by_halves<S: Isa>(self, simd: S) -> Result<Option<Value>, Error> {
        let (mut diagonal, total) = (Diagonal::new(self.m)?, self.m + self.n);
        for s in 1..total / 2 + 1 {
            let [low, high] = self.kept(&diagonal, s, self.limits);
            if low > high {
                return Ok(None);
            }
            diagonal.step(simd, low, high);
        }
        let mut arrived = Wide::ZERO;
        for i in diagonal.low..diagonal.high + 1 {
            let onward = if total % 2 == 0 { Wide::ZERO } else { diagonal.count(self.m - i - 1) };
            arrived = arrived + diagonal.count(i) * (diagonal.count(self.m - i) + onward);
        }
        if arrived.digits.hi == 0.0 {
            return Ok(None);
        }
        Ok(Some(tail(simd, false, arrived.normal().over(paths(simd, total, self.m)))))
    }

    #[cfg_attr(optimized, inline(always))]
    fn whole<S: Isa>(self, simd: S) -> Result<Option<Value>, Error> {
        let (mut diagonal, total) = (Diagonal::new(self.m)?, self.m + self.n);
        let mut shares = [Share { to_go: [self.m, self.n], value: Wide::ONE }; 2];
        let (mut left, mut s, mut end) = (Wide::ZERO, 0, 0);
        let mut ends = self.ends.unwrap_or_default().iter();
        while s < total {
            if s == end {
                end = ends.next().map_or(s + 1, |&end| end as i64);
            }
            s += 1;
            let [low, high] = self.kept(&diagonal, s, if s == end { self.limits } else { self.cuts });
            if low > high {
                return Ok(None);
            }
            if s == end {
                let [first, last] = self.reached(&diagonal, s);
                let outside = [high + 1..last + 1, first..low];
                for ((cells, share), counts) in outside.into_iter().zip(&mut shares).zip(self.sides) {
                    for i in if counts { cells } else { 0..0 } {
                        let paths = diagonal.count(i) + diagonal.count(i - 1);
                        left = (left + paths * share.at([self.m - i, self.n - (s - i)])).normal();
                    }
                }
            }
            diagonal.step(simd, low, high);
        }
        let is_upper = left.exponent < -1.0;
        let smaller = if is_upper { left } else { diagonal.count(self.m).over(paths(simd, total, self.m)) };
        Ok(Some(tail(simd, is_upper, smaller)))
    }

    /// The first and last cell of diagonal `s` that paths reach.
    #[cfg_attr(optimized, inline(always))]
    fn reached(&self, before: &Diagonal, s: i64) -> [i64; 2] {
        [before.low.max(s - self.n), (before.high + 1).min(self.m)]
    }

    /// The same among the cells whose gap is strictly within the limits.
    #[cfg_attr(optimized, inline(always))]
    fn kept(&self, before: &Diagonal, s: i64, [up, down]: [i64; 2]) -> [i64; 2] {
        let [mut low, mut high] = self.reached(before, s);
        let gap = |i: i64| i * (self.m + self.n) - s * self.m;
        while gap(high) >= up {
            high -= 1;
        }
        while gap(low) <= -down {
            low += 1;
        }
        [low, high]
    }
}

/// The number of ways from a cell to the end, as a share of all paths. It moves along a boundary.
#[derive(Clone, Copy)]
struct Share {
    to_go: [i64; 2],
    value: Wide,
}

impl Share {
    #[cfg_attr(optimized, inline(always))]
    fn at(&mut self, to_go: [i64; 2]) -> Wide {
        let mut total = self.to_go[0] + self.to_go[1];
        for (own, wanted) in self.to_go.iter_mut().zip(to_go) {
            while *own != wanted {
                let (ratio, change) =
                    if *own > wanted { ([*own, total], -1) } else { ([total + 1, *own + 1], 1) };
                self.value = self.value.times_ratio(ratio[0], ratio[1]);
                (*own, total) = (*own + change, total + change);
            }
        }
        self.value
    }
}

#[inline(never)]
fn paths<S: Isa>(simd: S, total: i64, m: i64) -> Wide {
    compiled!(simd, Wide::binomial(total, m))
}

/// SF if `is_upper`, or else the CDF.
#[inline(never)]
fn tail<S: Isa>(simd: S, is_upper: bool, share: Wide) -> Value {
    let (forms, level) = if share.exponent > -600.0 {
        ([Form::Cdf, Form::Sf], share.narrow())
    } else {
        ([Form::LogCdf, Form::LogSf], compiled!(simd, share.ln()))
    };
    Value::without_slope(forms[usize::from(is_upper)], level)
}
