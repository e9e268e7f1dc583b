//! The two-sample law.
//!
//! Merging two samples makes a path from (0, 0) to (m, n), and all such paths are equally likely.
//! With the gap i·n - j·m at each point, mn·D⁺ is the greatest gap and mn·D⁻ the greatest -gap.
//! Gaps are integers throughout, so no test of a boundary is rounded.

mod approximation;
mod band;
mod diagonal;
mod equal;
pub mod quantile;

use band::Band;

use crate::alternative::Alternative;
use crate::arith::{Dd, pow2};
use crate::error::Error;
use crate::law::MAX_N;
use crate::law::tails::Tails;
use crate::law::value::{Form, Value};
use crate::simd::{Level, compiled, dispatch};
use crate::thresholds::{DIAGONAL_WORK, MAX_WORK};

/// A statistic this near to a multiple of gcd(m, n)/mn counts as that multiple.
const SNAP: f64 = pow2(-44);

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
            return Ok(Tails { sf: d, cdf: d, log_sf: d });
        }
        if d <= 0.0 || d > 1.0 + SNAP {
            return Ok(if d <= 0.0 { Tails::CERTAIN } else { Tails::IMPOSSIBLE });
        }
        let (step, steps) = self.steps()?;
        let scaled = dispatch!(self.level, simd => compiled!(simd, Dd::product(d.min(1.0), steps as f64)));
        let whole = scaled.hi as u64;
        let fraction = (scaled.hi - whole as f64) + scaled.lo;
        let is_down = fraction <= (SNAP * steps as f64).min(0.5);
        self.exact(u128::from(whole + u64::from(!is_down)) * u128::from(step), None)
    }

    /// The tails at mn·d = `height`, which is a multiple of gcd(m, n), up to mn. With ties, `ends`
    /// lists each i + j at which a run of equal values ends.
    pub fn exact(self, height: u128, ends: Option<&[usize]>) -> Result<Tails, Error> {
        if height == 0 {
            return Ok(Tails::CERTAIN);
        }
        dispatch!(self.level, simd => {
            let value = if self.m == self.n && ends.is_none() {
                let h = height.checked_div(self.n.into()).unwrap_or(0) as u64;
                compiled!(simd, equal::evaluate(self.n, h, self.is_two_sided()))
            } else {
                Band::new(self, height, ends)?.evaluate(simd)?
            };
            Ok(value.map_or(Tails::CERTAIN, |value| Tails::of(simd, value)))
        })
    }

    /// What stands in for [`Self::exact`] past the limit on work.
    pub fn approximate(self, height: u128, ends: Option<&[usize]>) -> Tails {
        dispatch!(self.level, simd => {
            let level = Dd::exact(approximation::log_sf(simd, self, height, ends));
            Tails::of(simd, Value::without_slope(Form::LogSf, level))
        })
    }

    /// `height`/mn, correctly rounded.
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

    fn is_walkable(self) -> bool {
        self.m + self.n <= MAX_WORK / DIAGONAL_WORK
    }

    /// gcd(m, n), of which every gap is a multiple, and how many of those make mn: at most 2^53.
    fn steps(self) -> Result<(u64, u64), Error> {
        if self.m != self.n && !self.is_walkable() {
            return Err(Error::TooMuchWork);
        }
        let (mut divisor, mut rest) = (self.n, self.m);
        while let Some(next) = divisor.checked_rem(rest) {
            (divisor, rest) = (rest, next);
        }
        Ok((divisor, self.m / divisor.max(1) * self.n))
    }
}
