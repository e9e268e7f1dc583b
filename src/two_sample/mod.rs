//! The two-sample law.
//!
//! Merging two samples makes a path from (0, 0) to (m, n), and all such paths are equally likely.
//! With the gap i·n - j·m at each point, mn·D⁺ is the greatest gap and mn·D⁻ the greatest -gap.
//! Gaps are integers throughout, so no test of a boundary is rounded.

mod approximation;
mod band;
mod bounds;
mod diagonal;
mod equal;
pub mod quantile;
#[cfg(test)]
mod tests;

use band::Band;
use bounds::Boundary;

use crate::alternative::Alternative;
use crate::arith::{Dd, LN_TWO, pow2};
use crate::error::Error;
use crate::law::MAX_N;
use crate::law::tails::Tails;
use crate::simd::{Level, compiled, dispatch};
use crate::thresholds::{LEAST_PLANNED, LEAST_TWO_LENSES, MAX_WORK, SNAP};
use crate::walk::plan::BUDGET;
use crate::walk::{Chance, Walk};

/// The law at two sizes, with the samples swapped if need be so that m ≤ n.
#[derive(Clone, Copy, Debug)]
pub struct Lattice {
    m: u64,
    n: u64,
    /// Whether a high gap counts, and whether a low one does.
    sides: [bool; 2],
    pub level: Level,
}

impl Lattice {
    pub fn new(m: u64, n: u64, alternative: Alternative, level: Level) -> Result<Self, Error> {
        if let Some(size) = [m, n].into_iter().find(|size| !(1..=MAX_N).contains(size)) {
            return Err(Error::SampleSize(size));
        }
        let [plus, minus] = alternative.sides();
        Ok(Self {
            m: m.min(n),
            n: m.max(n),
            sides: if m <= n { [plus, minus] } else { [minus, plus] },
            level,
        })
    }

    /// The tails at any d.
    pub fn at(self, d: f64) -> Result<Tails, Error> {
        if d.is_nan() {
            return Ok(Tails::NAN);
        }
        self.height(d).map_or(Ok(Tails::IMPOSSIBLE), |height| self.exact(height, None))
    }

    /// mn times the value of D that d stands for, unless d is above 1.
    pub fn height(self, d: f64) -> Option<u128> {
        if d > 1.0 + SNAP {
            return None;
        }
        let (step, steps) = self.steps();
        let (d, reduced) = (d.clamp(0.0, 1.0), (self.m / step.max(1)) as f64);
        let scaled =
            dispatch!(self.level, simd => compiled!(simd, Dd::product(reduced, self.n as f64).times(d)));
        let high = (scaled.hi * pow2(-53)) as u64;
        let low = Dd::sum(scaled.hi - high as f64 * pow2(53), scaled.lo);
        let is_down = (low - Dd::whole(low.floor())).round()
            <= (SNAP * self.m as f64 * self.n as f64 / step as f64).min(0.5);
        let multiple = (i128::from(high) << 53) + i128::from(low.floor()) + i128::from(!is_down);
        Some((multiple as u128).min(steps) * u128::from(step))
    }

    /// The tails at mn·d = `height`, which is a multiple of gcd(m, n), up to mn. With ties, `ends`
    /// lists each i + j at which a run of equal values ends.
    pub fn exact(self, height: u128, ends: Option<&[u64]>) -> Result<Tails, Error> {
        self.exact_within(height, ends, MAX_WORK)
    }

    fn exact_within(self, height: u128, ends: Option<&[u64]>, limit: u64) -> Result<Tails, Error> {
        if height == 0 {
            return Ok(Tails::CERTAIN);
        }
        if self.m == self.n && ends.is_none() {
            let h = height.checked_div(self.n.into()).unwrap_or(0) as u64;
            return Ok(dispatch!(self.level, simd => {
                let value = compiled!(simd, equal::evaluate(simd, self.n, h, self.is_two_sided()));
                value.map_or(Tails::CERTAIN, |value| Tails::of(simd, value))
            }));
        }
        let band = Band::new(self, height, ends).filter(|band| band.price() <= limit as f64);
        let price = band.map_or(limit as f64, |band| band.price());
        if price >= LEAST_PLANNED
            && let Some(chance) = self.by_walk(height, ends, BUDGET, price)?
        {
            return Ok(chance.tails(self.level));
        }
        self.by_band(band.ok_or(Error::TooMuchWork)?)
    }

    fn by_band(self, band: Band) -> Result<Tails, Error> {
        dispatch!(self.level, simd => {
            Ok(band.evaluate(simd)?.map_or(Tails::CERTAIN, |value| Tails::of(simd, value)))
        })
    }

    /// Gives nothing, before any work, if the price is above `limit`.
    fn by_walk(
        self,
        height: u128,
        ends: Option<&[u64]>,
        budget: f64,
        limit: f64,
    ) -> Result<Option<Chance>, Error> {
        // Without ties the two sides are mirror images, and the one from below is the quicker.
        let is_doubled = ends.is_none() && self.is_two_sided() && self.t(height) >= LEAST_TWO_LENSES;
        let is_single = ends.is_none() && (is_doubled || !self.is_two_sided());
        let sides = if is_single { [true, false] } else { [self.sides[1], self.sides[0]] };
        let chance = Boundary::new(self, height).with_bounds(ends, sides, &mut |bounds| {
            let walk = Walk::new(bounds, budget);
            (walk.price() <= limit).then(|| walk.chance(self.level)).transpose()
        })?;
        Ok(chance.map(|chance| match chance {
            Chance::Crossing(one) if is_doubled => Chance::Crossing((one + LN_TWO).normal()),
            _ => chance,
        }))
    }

    /// The tails, and whether they are exact. Past the limit on work they are not.
    pub fn best(self, height: u128, ends: Option<&[u64]>) -> Result<(Tails, bool), Error> {
        match self.exact(height, ends) {
            Err(Error::TooMuchWork) => Ok((self.approximate(height, ends)?, false)),
            tails => Ok((tails?, true)),
        }
    }

    /// What stands in for [`Self::exact`] past the limit on work.
    pub fn approximate(self, height: u128, ends: Option<&[u64]>) -> Result<Tails, Error> {
        let log_sf = match ends {
            None => approximation::log_sf(self, height),
            Some(ends) => Boundary::new(self, height).bridge(ends, [self.sides[1], self.sides[0]])?,
        };
        Ok(Chance::approximately(log_sf).tails(self.level))
    }

    /// d·√(mn/(m + n)), whose law has a limit.
    fn t(self, height: u128) -> f64 {
        let (m, n) = (self.m as f64, self.n as f64);
        self.statistic(height) * (m * n / (m + n)).sqrt()
    }

    /// `height`/mn, correctly rounded.
    #[inline(never)]
    pub fn statistic(self, height: u128) -> f64 {
        dispatch!(self.level, simd => compiled!(simd, {
            let high = (height >> 53) as u64 as f64 * pow2(53);
            let height = Dd::ordered_sum(high, (height as u64 % MAX_N) as f64);
            (height / Dd::product(self.m as f64, self.n as f64)).round()
        }))
    }

    fn is_two_sided(self) -> bool {
        self.sides == [true; 2]
    }

    /// gcd(m, n), of which every gap is a multiple, and how many of those make mn.
    fn steps(self) -> (u64, u128) {
        let (mut divisor, mut rest) = (self.n, self.m);
        while let Some(next) = divisor.checked_rem(rest) {
            (divisor, rest) = (rest, next);
        }
        (divisor, u128::from(self.m / divisor.max(1)) * u128::from(self.n))
    }
}
