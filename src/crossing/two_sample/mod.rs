//! The two-sample distribution.
//!
//! Merging two samples makes a path from (0, 0) to (m, n), and all such paths are equally likely.
//! With the gap i·n - j·m at each point, mn·D⁺ is the greatest gap and mn·D⁻ the greatest -gap.
//! Gaps are integers throughout, so no test of a bound is rounded. A height is mn times a statistic.
//!
//! Counting lattice paths is the classical method: see Hodges (1958), and for ties Schröer and Trenkler (1995).

mod approximation;
mod band;
mod diagonal;
mod equal;
mod exits;
mod problem;
pub mod quantile;
#[cfg(test)]
mod tests;

use std::num::NonZeroU64;

use band::Band;
use problem::TwoSampleProblem;

use crate::arith::simd::{Level, compiled, dispatch};
use crate::arith::{Dd, pow2};
use crate::crossing::alternative::Alternative;
use crate::crossing::context::Context;
use crate::crossing::cost;
use crate::crossing::method::{self, Chosen, Offers};
use crate::crossing::observed::{Doubt, Found, Observed};
use crate::crossing::recursion::smaller_tail::SmallerTail;
use crate::crossing::side::Sides;
use crate::crossing::thresholds::SNAP;
use crate::distributions::MAX_N;
use crate::distributions::tails::Tails;
use crate::error::defect::OrDefect;
use crate::error::{Error, Flags};

/// The distribution at two sizes, with the samples swapped if need be so that m ≤ n.
#[derive(Clone, Copy, Debug)]
pub struct Lattice {
    m: u64,
    n: u64,
    /// gcd(m, n), of which every gap is a multiple.
    step: NonZeroU64,
    /// Whether a low gap counts, and whether a high one does.
    sides: Sides<bool>,
    pub level: Level,
}

impl Lattice {
    pub fn new(m: u64, n: u64, alternative: Alternative, level: Level) -> Result<Self, Error> {
        let size = |size| NonZeroU64::new(size).filter(|_| size <= MAX_N).ok_or(Error::SampleSize(size));
        let (mut step, mut other) = (size(m)?, size(n)?);
        while let Some(rest) = NonZeroU64::new(other.get() % step) {
            (step, other) = (rest, step);
        }
        let sides = if m <= n { alternative.sides() } else { alternative.sides().mirrored() };
        Ok(Self { m: m.min(n), n: m.max(n), step, sides, level })
    }

    /// The tails at any d.
    pub fn at(self, d: f64, context: &Context) -> Result<Tails, Error> {
        if d.is_nan() {
            return Ok(Tails::NAN);
        }
        self.height(d)
            .map_or(Ok(Tails::IMPOSSIBLE), |height| self.exact_within(height, None, context.limit(), context))
    }

    /// The height of the value of D that d stands for, unless d is above 1.
    pub fn height(self, d: f64) -> Option<u128> {
        (d <= 1.0 + SNAP).then(|| self.height_of(self.multiple_from(d, SNAP)))
    }

    /// The least multiple that is at least d, or the one before if that is the nearer and within `slack` of d.
    fn multiple_from(self, d: f64, slack: f64) -> u128 {
        let (d, reduced) = (d.clamp(0.0, 1.0), (self.m / self.step) as f64);
        let scaled =
            dispatch!(self.level, simd => compiled!(simd, Dd::two_product(reduced, self.n as f64).times(d)));
        let high = (scaled.hi * pow2(-53)) as u64;
        let low = Dd::two_sum(scaled.hi - high as f64 * pow2(53), scaled.lo);
        let is_down = (low - Dd::whole(low.floor())).round() <= (slack * reduced * self.n as f64).min(0.5);
        let multiple = (i128::from(high) << 53) + i128::from(low.floor()) + i128::from(!is_down);
        (multiple as u128).min(self.multiples())
    }

    /// The value that a given statistic stands for, its height unless it is above 1, and any doubt about it.
    pub fn observed(self, given: Observed) -> Result<(f64, Option<u128>, Option<Doubt>), Error> {
        let d = given.d.clamp(-1.0, 2.0);
        let mut values_in = |radius: f64| {
            let is_within = |multiple| self.statistic(self.height_of(multiple)) <= d + radius;
            let first = quantile::taken(self, self.multiple_from(d - radius, 0.0))?;
            if d - radius > 1.0 || !is_within(first) {
                return Ok(Found::Nothing);
            }
            let is_alone = first == self.multiples() || !is_within(quantile::taken(self, first + 1)?);
            Ok(if is_alone { Found::One(self.height_of(first)) } else { Found::Several })
        };
        let reading = given.read((self.m + self.n) as f64, true, &mut values_in)?;
        let height = match reading.found {
            Found::One(height) => height,
            // Of several values that the caller's rounding allows, the nearest is the best guess.
            _ if reading.doubt.is_some_and(|doubt| doubt.is_declared) => {
                self.height_of(self.multiple_from(d, given.rounding))
            }
            _ => return Ok((given.d, self.height(d), reading.doubt)),
        };
        Ok((self.statistic(height), Some(height), reading.doubt))
    }

    /// The tails of a test, and why they are not exact, if they are not. With ties, `ends` lists each i + j at which a
    /// run of equal values ends.
    pub fn test(
        self,
        height: u128,
        ends: Option<&[u64]>,
        context: &Context,
    ) -> Result<(Tails, Flags), Error> {
        let limit = context.limit().max(ends.map_or(0.0, |ends| cost::bridge(ends.len() as u64)));
        let exact = self.exact_within(height, ends, limit, context);
        method::or_approximate(exact, || self.approximate(height, ends, context), context)
    }

    /// The exact tails, or [`Error::TooMuchWork`] if they would cost more than the limit.
    pub fn exact_within(
        self,
        height: u128,
        ends: Option<&[u64]>,
        limit: f64,
        context: &Context,
    ) -> Result<Tails, Error> {
        if height == 0 {
            return Ok(Tails::CERTAIN);
        }
        let band = Band::new(self, height, ends);
        let offers = Offers {
            has_closed_form: self.m == self.n && ends.is_none(),
            whole_band: band.map(|band| band.cost),
            limit,
            lone_checkpoints: ends.map_or(0, |ends| self.m.min(ends.len() as u64)),
        };
        match method::choose(offers, || TwoSampleProblem::new(self, height, ends), context)? {
            Chosen::ClosedForm => {
                let h = problem::quotient(height, self.n)? as u64;
                Ok(dispatch!(self.level, simd => {
                    let value = compiled!(simd, equal::evaluate(simd, self.n, h, self.sides.are_both()));
                    value.map_or(Tails::CERTAIN, |value| Tails::of(simd, value))
                }))
            }
            Chosen::WholeBand => dispatch!(self.level, simd => {
                let value = band.or_defect()?.evaluate(simd, context)?;
                Ok(value.map_or(Tails::CERTAIN, |value| Tails::of(simd, value)))
            }),
            Chosen::Recursion(recursion, problem) => {
                Ok(recursion.probability(&problem, context)?.tails(self.level))
            }
        }
    }

    /// What stands in past the limit on work.
    pub fn approximate(self, height: u128, ends: Option<&[u64]>, context: &Context) -> Result<Tails, Error> {
        let log_sf = match ends {
            None => approximation::without_ties(self, height)?,
            Some(ends) => approximation::with_ties(self, height, ends, context)?,
        };
        Ok(SmallerTail::approximately(log_sf).tails(self.level))
    }

    /// Whether both sides count.
    pub fn is_two_sided(self) -> bool {
        self.sides.are_both()
    }

    /// d·√(mn/(m + n)), whose distribution has a limit.
    pub fn t(self, height: u128) -> f64 {
        let (m, n) = (self.m as f64, self.n as f64);
        self.statistic(height) * (m * n / (m + n)).sqrt()
    }

    /// `height`/mn, correctly rounded.
    #[inline(never)]
    pub fn statistic(self, height: u128) -> f64 {
        dispatch!(self.level, simd => compiled!(simd, {
            let high = (height >> 53) as u64 as f64 * pow2(53);
            let height = Dd::fast_two_sum(high, (height as u64 % MAX_N) as f64);
            (height / Dd::two_product(self.m as f64, self.n as f64)).round()
        }))
    }

    /// How many steps make mn.
    fn multiples(self) -> u128 {
        u128::from(self.m / self.step) * u128::from(self.n)
    }

    fn height_of(self, multiple: u128) -> u128 {
        multiple * u128::from(self.step.get())
    }
}
