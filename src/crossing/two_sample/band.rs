//! The whole band of states whose gap has not reached the statistic, one diagonal at a time.
//!
//! It needs no plan, so it is the quicker way for small sizes and narrow bands. At any size it is
//! the reference that [`crate::crossing::recursion`] is tested against, with which it shares no method.
//!
//! The paths that arrive make the CDF. Those that leave the band make SF, each counted where it
//! first does, times its ways to the end. Both are sums of positive terms, so both keep their
//! relative accuracy. With ties a path can leave only where a run of equal values ends.
//!
//! Error: (m + n)·2^-101 (the steps) + 2^-68 (the paths that are cut) + a few times (m + n)·2^-101 (the [`Exits`]).

use std::f64::consts::LN_2;

use super::Lattice;
use super::diagonal::Diagonal;
use super::exits::Exits;
use crate::arith::simd::{Isa, compiled};
use crate::arith::{Wide, pow2};
use crate::crossing::context::Context;
use crate::crossing::cost;
use crate::crossing::side::{Side, Sides};
use crate::crossing::span::Span;
use crate::distributions::thresholds::SHALLOW_END;
use crate::distributions::value::{Form, Value};
use crate::error::Error;

/// SF is 1 - CDF to 2^-63 if it is at least m + n times 2 to this power.
const LEAST_COMPLEMENT: i32 = -38;
/// Paths that stray this many times √(mn(m + n)) past where they count are dropped. They are under
/// 2^-68 of either tail: at worst the tail of an excursion, 8t²·exp(-2t²).
const CUT: f64 = 5.15;

#[derive(Clone, Copy)]
pub struct Band<'a> {
    m: i64,
    n: i64,
    sides: Sides<bool>,
    /// How far the gap may not fall and rise, at the end of a run.
    limits: Sides<i64>,
    /// How far it may not fall and rise within a run.
    cuts: Sides<i64>,
    /// Empty without ties.
    ends: &'a [u64],
    /// Whether half the recursion is likely to do.
    is_halved: bool,
    pub cost: f64,
}

impl<'a> Band<'a> {
    /// There is none past the default limit on work, whatever the effort. Its integers and its scaling rely on that.
    pub fn new(lattice: Lattice, height: u128, ends: Option<&'a [u64]>) -> Option<Self> {
        let (total, most) = ((lattice.m + lattice.n) as f64, cost::LIMIT as f64);
        if total * cost::DIAGONAL > most {
            return None;
        }
        let (m, n, height, sides) = (lattice.m as i64, lattice.n as i64, height as i64, lattice.sides);
        let ends = ends.unwrap_or(&[]);
        let cut = (CUT * ((m * n) as f64 * total).sqrt()) as i64 + 1;
        let limits = Sides::from_fn(|side| if sides[side] { height } else { cut });
        let cuts = Sides::from_fn(|side| if sides[side] { height + cut } else { cut });
        // SF is about 2·exp(-exponent), or else much smaller.
        let exponent = 2.0 * height as f64 * height as f64 / ((m * n) as f64 * total);
        let spare_bits = -LEAST_COMPLEMENT - (m + n).checked_ilog2()? as i32;
        let is_halved = ends.is_empty() && sides.are_both() && exponent < LN_2 * f64::from(spare_bits);

        // Within a run the band widens by about a state for each diagonal.
        let mut before = 0;
        let runs = ends.iter().map(|&end| (end - std::mem::replace(&mut before, end)) as f64);
        let within_runs: f64 = runs.map(|run| 0.5 * run * run).sum();
        let [narrowest, widest] = [limits, cuts].map(|gaps| (gaps.below + gaps.above) as f64);
        let cost =
            cost::whole_band((narrowest + within_runs).min(widest).min((m * n) as f64), total, is_halved);
        (cost <= most).then_some(Self { m, n, sides, limits, cuts, ends, is_halved, cost })
    }

    fn origin(self) -> Result<Diagonal, Error> {
        let width = (self.cuts.below + self.cuts.above) as f64 / (self.m + self.n) as f64;
        Diagonal::new(self.m, width as i64 + 2)
    }

    /// `None` stands for SF = 1.
    #[cfg_attr(optimized, inline(always))]
    pub fn evaluate<S: Isa>(self, simd: S, context: &Context) -> Result<Option<Value>, Error> {
        if self.is_halved {
            let least = (self.m + self.n) as f64 * pow2(LEAST_COMPLEMENT);
            let value = compiled!(simd, self.by_halves(simd, context))?;
            if value.is_none_or(|value| value.form != Form::Cdf || 1.0 - value.tail.hi >= least) {
                return Ok(value);
            }
        }
        compiled!(simd, self.whole(simd, context))
    }

    /// The CDF alone, from half the recursion: seen from its end, a two-sided band is the same.
    #[cfg_attr(optimized, inline(always))]
    fn by_halves<S: Isa>(self, simd: S, context: &Context) -> Result<Option<Value>, Error> {
        let (mut diagonal, total) = (self.origin()?, self.m + self.n);
        for s in 1..total / 2 + 1 {
            let kept = self.kept(&diagonal, s, self.limits);
            if kept.is_empty() {
                return Ok(None);
            }
            diagonal.step(simd, kept, context)?;
        }
        let mut arrived = Wide::ZERO;
        for i in diagonal.alive.states() {
            let onward = if total % 2 == 0 { Wide::ZERO } else { diagonal.count_or_zero(self.m - i - 1)? };
            arrived = arrived + diagonal.count_or_zero(i)? * (diagonal.count_or_zero(self.m - i)? + onward);
        }
        if arrived.digits.hi == 0.0 {
            return Ok(None);
        }
        Ok(Some(tail(simd, false, arrived.renormalize().over(paths(simd, total, self.m)))))
    }

    #[cfg_attr(optimized, inline(always))]
    fn whole<S: Isa>(self, simd: S, context: &Context) -> Result<Option<Value>, Error> {
        let (mut diagonal, total) = (self.origin()?, self.m + self.n);
        let mut exits = Sides::from_fn(|_| Exits::new(self.m, self.n));
        let (mut end, mut ends) = (0, self.ends.iter());
        for s in 1..total + 1 {
            if s > end {
                end = ends.next().map_or(s, |&end| end as i64);
            }
            let kept = self.kept(&diagonal, s, if s == end { self.limits } else { self.cuts });
            if kept.is_empty() {
                return Ok(None);
            }
            if s == end {
                let reached = self.reached(&diagonal, s);
                for side in Side::BOTH {
                    for i in if self.sides[side] { reached.overlap(kept.beyond(side)).states() } else { 0..0 }
                    {
                        let paths = diagonal.count_or_zero(i)? + diagonal.count_or_zero(i - 1)?;
                        exits[side].add(paths, [self.m - i, self.n - (s - i)]);
                    }
                }
            }
            diagonal.step(simd, kept, context)?;
        }
        let crossed = (exits.below.probability() + exits.above.probability()).renormalize();
        let is_sf = crossed.exponent < -1.0;
        let smaller =
            if is_sf { crossed } else { diagonal.count_or_zero(self.m)?.over(paths(simd, total, self.m)) };
        Ok(Some(tail(simd, is_sf, smaller)))
    }

    /// The states of diagonal `s` that paths reach.
    #[cfg_attr(optimized, inline(always))]
    fn reached(&self, before: &Diagonal, s: i64) -> Span {
        before.alive.plus(Span::new(0, 1)).overlap(Span::new(s - self.n, self.m))
    }

    /// The states of a diagonal whose gap is strictly within the limits.
    #[cfg_attr(optimized, inline(always))]
    fn kept(&self, before: &Diagonal, s: i64, limits: Sides<i64>) -> Span {
        let mut kept = self.reached(before, s);
        let gap = |i: i64| i * (self.m + self.n) - s * self.m;
        while gap(kept.last) >= limits.above {
            kept.last -= 1;
        }
        while gap(kept.first) <= -limits.below {
            kept.first += 1;
        }
        kept
    }
}

#[inline(never)]
fn paths<S: Isa>(simd: S, total: i64, m: i64) -> Wide {
    compiled!(simd, Wide::binomial(total, m))
}

/// SF if `is_sf`, or else the CDF.
#[inline(never)]
fn tail<S: Isa>(simd: S, is_sf: bool, contribution: Wide) -> Value {
    // The exponent is of 2, so this keeps the low part even further from underflow than `SHALLOW_END` asks.
    if contribution.exponent > SHALLOW_END {
        Value::without_derivatives(if is_sf { Form::Sf } else { Form::Cdf }, contribution.narrow())
    } else {
        Value::without_derivatives(
            if is_sf { Form::LogSf } else { Form::LogCdf },
            compiled!(simd, contribution.ln()),
        )
    }
}
