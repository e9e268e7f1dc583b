//! The standard distributions of the built-in families, and the search for the greatest likelihood.
//!
//! A value x is fitted as z = a + b·x. Each log density is concave, so the log likelihood is concave in a and b, for
//! unrounded values and for cells alike (Pratt, 1981). Newton's method therefore finds its one maximum.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use crate::error::Error;

/// ln √(2π).
pub const LOG_ROOT_TAU: f64 = 0.918_938_533_204_672_8;

/// A distribution with no parameters.
#[derive(Clone, Copy, PartialEq)]
pub enum Standard {
    Normal,
    /// Gumbel's two distributions. That of minima is the distribution of a Weibull value's logarithm.
    Maxima,
    Minima,
    Logistic,
}

/// The mean log likelihood, its two derivatives in a and b, and the three sizes of its curvature: in a, in both, in b.
pub type Terms = [f64; 6];

/// e^x, but finite. A trial step may ask for more, and is then refused for its likelihood.
fn capped_exp(x: f64) -> f64 {
    libm::exp(x.min(300.0))
}

impl Standard {
    /// F(z). D needs only its absolute error to be small.
    pub fn cdf(self, z: f64) -> f64 {
        match self {
            Self::Normal => 0.5 * libm::erfc(-FRAC_1_SQRT_2 * z),
            Self::Maxima => libm::exp(-capped_exp(-z)),
            Self::Minima => 1.0 - libm::exp(-capped_exp(z)),
            Self::Logistic => 1.0 / (1.0 + capped_exp(-z)),
        }
    }

    /// F(z) if z is negative, and otherwise 1 - F(z), with a small relative error.
    pub fn outer_tail(self, z: f64) -> f64 {
        /// Under this x, three terms of the series of 1 - e^-x are more accurate than the subtraction.
        const SMALL: f64 = 1e-4;
        // `expm1` would do, but on AArch64 it raises `FE_OVERFLOW` for ordinary arguments.
        let complement =
            |x: f64| if x < SMALL { x * (1.0 - x * (0.5 - x / 6.0)) } else { 1.0 - libm::exp(-x) };
        match (self, z < 0.0) {
            (Self::Normal | Self::Logistic, _) => self.cdf(-z.abs()),
            (Self::Maxima, true) | (Self::Minima, false) => libm::exp(-capped_exp(z.abs())),
            (Self::Maxima, false) | (Self::Minima, true) => complement(libm::exp(-z.abs())),
        }
    }

    /// The log density, its derivative, and its curvature's size.
    pub fn log_density(self, z: f64) -> [f64; 3] {
        match self {
            Self::Normal => [-0.5 * z * z - LOG_ROOT_TAU, -z, 1.0],
            Self::Maxima => {
                let power = capped_exp(-z);
                [-z - power, power - 1.0, power]
            }
            Self::Minima => {
                let power = capped_exp(z);
                [z - power, 1.0 - power, power]
            }
            Self::Logistic => {
                let power = capped_exp(-z.abs());
                let fraction = 1.0 / (1.0 + power);
                [
                    -z.abs() - 2.0 * libm::log1p(power),
                    ((1.0 - power) * fraction).copysign(-z),
                    2.0 * power * fraction * fraction,
                ]
            }
        }
    }

    /// The terms of one unrounded value x, without those of the factor b in its density.
    pub fn at_point(self, x: f64, [a, b]: [f64; 2]) -> Terms {
        let [value, derivative, curvature] = self.log_density(a + b * x);
        [value, derivative, derivative * x, curvature, curvature * x, curvature * x * x]
    }

    /// The a and b to start from, for values with a mean of 0 and a deviation of 1, none further out than `furthest`.
    pub fn start(self, furthest: f64) -> [f64; 2] {
        /// No value starts further out than this, where it would outweigh all the others.
        const MOST_START: f64 = 8.0;
        match self {
            Self::Normal => [0.0, 1.0],
            Self::Logistic => [0.0, (PI / 3f64.sqrt()).min(MOST_START / furthest)],
            Self::Maxima | Self::Minima => [0.0, (PI / 6f64.sqrt()).min(MOST_START / furthest)],
        }
    }
}

/// The terms with those of the factor b, for this fraction of values that are taken as unrounded.
pub fn with_scale([value, by_a, by_b, aa, ab, bb]: Terms, fraction: f64, b: f64) -> Terms {
    [value + fraction * libm::log(b), by_a, by_b + fraction / b, aa, ab, bb + fraction / (b * b)]
}

/// Newton's step in a and b.
fn step_of([_, by_a, by_b, aa, ab, bb]: Terms) -> [f64; 2] {
    // Where every value is far out there is next to no curvature, and the step must stay finite.
    let determinant = (aa * bb - ab * ab).max(f64::EPSILON * (aa * bb).max(f64::EPSILON));
    [(bb * by_a - ab * by_b) / determinant, (aa * by_b - ab * by_a) / determinant]
}

/// The a and b of the greatest likelihood, and the mean log likelihood there.
///
/// The search ends with a step under `last_step`, which leaves an error near its square.
pub fn maximize(
    terms: &dyn Fn([f64; 2]) -> Terms,
    start: [f64; 2],
    last_step: f64,
) -> Result<([f64; 2], f64), Error> {
    /// A fit to a million equal values and one other takes about 60.
    const MOST_STEPS: u32 = 300;
    /// A likelihood may fall by this fraction of itself through rounding alone.
    const ROUNDING: f64 = 1e-11;
    let (mut line, mut best, mut length) = (start, terms(start), 1.0);
    for _ in 0..MOST_STEPS {
        let step = step_of(best);
        let [a, b] = [0, 1].map(|k| line[k] + length * step[k]);
        if step[0].abs() < last_step * (1.0 + a.abs()) && step[1].abs() < last_step * b {
            return Ok(([a, b], best[0]));
        }
        match (b > 0.0).then(|| terms([a, b])) {
            Some(found) if found[0] >= best[0] - ROUNDING * (1.0 + best[0].abs()) => {
                (best, line, length) = (found, [a, b], 1.0);
            }
            _ => length *= 0.25,
        }
    }
    Err(Error::NoFit)
}
