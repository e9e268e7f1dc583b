//! Quantiles. Whichever tail is given, the equation solved is ln SF(x) = t.
//!
//! The target t keeps its relative accuracy at both ends, and ln SF is nearly quadratic, so no
//! probability needs more steps than another.

pub mod bracket;
pub mod halley;

use bracket::Search;

use crate::arith::{Dd, Real, ln, ln_1p};
use crate::eval::{Size, is_interior};
use crate::simd::{Isa, compiled};

/// How a quantile's probability is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Probability {
    Sf,
    Cdf,
    LogSf,
}

impl Probability {
    /// Whether `p` is such a probability. It looks at the bits, as `is_interior` does.
    #[cfg_attr(optimized, inline(always))]
    pub fn admits(self, p: f64) -> bool {
        let sign = (-0f64).to_bits();
        let (bits, end) = match self {
            Self::LogSf => (p.to_bits() ^ sign, f64::INFINITY),
            _ => (p.to_bits(), 1.0),
        };
        bits <= end.to_bits() || bits == sign
    }

    /// Whether the quantile of `p` lies strictly between 0 and 1, short of rounding.
    #[cfg_attr(optimized, inline(always))]
    pub fn is_interior(self, p: f64) -> bool {
        match self {
            Self::LogSf => (-p).to_bits().wrapping_sub(1) < f64::INFINITY.to_bits() - 1,
            _ => is_interior(p),
        }
    }

    /// ln SF, for an interior `p`.
    #[cfg_attr(optimized, inline(always))]
    pub fn target<R: Real>(self, p: R) -> Dd<R> {
        match self {
            Self::Sf => ln(Dd::exact(p)),
            Self::Cdf => ln_1p(Dd::exact(-p)),
            Self::LogSf => Dd::exact(p),
        }
    }
}

/// A quantile, and how many times the distribution was evaluated to find it.
#[derive(Clone, Copy)]
pub struct Root {
    pub x: f64,
    pub evaluations: u32,
}

/// The quantile of any `p`: NaN unless it is admitted.
#[cfg_attr(optimized, inline(always))]
pub fn quantile<S: Isa>(simd: S, size: Size, given: Probability, p: f64) -> Root {
    if !given.is_interior(p) || (size.count == 1 && given != Probability::LogSf) {
        return Root { x: without_search(given, p), evaluations: 0 };
    }
    compiled!(simd, {
        let target = given.target(p);
        match bracket::locate(size.n(), target) {
            Search::Found(x) => Root { x, evaluations: 0 },
            Search::Within(bracket) => {
                let (root, evaluations) = halley::solve(simd, size, target, bracket);
                Root { x: root.round(), evaluations }
            }
        }
    })
}

/// The ends of the range, and n = 1, where the distribution is uniform.
#[cold]
fn without_search(given: Probability, p: f64) -> f64 {
    match given {
        _ if !given.admits(p) => f64::NAN,
        Probability::Sf => 1.0 - p,
        Probability::Cdf => p.abs(),
        Probability::LogSf => f64::from(u8::from(p != 0.0)),
    }
}
