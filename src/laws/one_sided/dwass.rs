//! The alternating sum of Smirnov and Dwass for n ≥ 128 and 1 < c < 12.
//!
//! With y = c - m and u = y/n, the CDF is x Σ C(n, m) (-u)^m (1 + u)^(n-m-1) over m < c. The sum
//! cancels up to 22 bits at n = 128 and 17 for large n.

use super::Size;
use super::terms::{Bases, Sums, counting_from, powers};
use crate::arith::simd::Isa;
use crate::arith::tables::factorials::{DAMPED_INVERSE_FACTORIALS, INVERSE_FACTORIALS};
use crate::arith::{Dd, Exponential, LANES, Lanes, Real, polynomial};
use crate::laws::Law;
use crate::laws::thresholds::LEAST_BY_SERIES;
use crate::laws::value::{Form, Value};

/// The factors of the terms that depend on n alone.
#[derive(Clone, Copy)]
pub struct Falling {
    /// n(n - 1)…(n - m + 1), in two blocks. No sum goes past m = 11.
    hi: [[f64; LANES]; 2],
    lo: [[f64; LANES]; 2],
}

impl Falling {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(n: f64) -> Self {
        // The idle lanes have no weight, so any padding does. Zeros would be stored by an encoding
        // of `vmovq` that stops Valgrind 3.19.
        let mut falling = Self { hi: [[1.0; LANES]; 2], lo: [[1.0; LANES]; 2] };
        let mut product = Dd::ONE;
        for m in 0..12 {
            falling.hi[m / LANES][m % LANES] = product.hi;
            falling.lo[m / LANES][m % LANES] = product.lo;
            product = product.times(n - m as f64);
        }
        falling
    }
}

/// Error: a term's, 2^-87 by squaring and 2^-83 by series, times the cancellation: about 2^-66.
#[cfg_attr(optimized, inline(always))]
pub fn sum<S: Isa, const SLOPE: bool>(simd: S, size: Size, x: f64) -> Value {
    let (count, n) = (size.count, size.n());
    let (c, inverse, falling) = (Dd::product(n, x), Dd::reciprocal(n), size.falling());
    let by_series = count >= LEAST_BY_SERIES;
    let [table_hi, table_lo] = if by_series {
        DAMPED_INVERSE_FACTORIALS.each_ref().map(|row| row.as_chunks().0)
    } else {
        INVERSE_FACTORIALS.each_ref().map(|row| &row.as_chunks().0[1..3])
    };

    let mut sums = Sums::<S, SLOPE>::new(simd, n, c);
    for block in 0..2 {
        let bases = Bases::new(Form::Cdf, n, c, counting_from(simd, block * LANES));
        let (m, y) = (bases.m, -bases.q);
        let u = (y * inverse.spread(m)).normal();
        let one = Dd::ONE.spread(m);
        let power = if by_series {
            powers([one, -u], [m, m], 4) * excess_growth(m, y, u)
        } else {
            let base = one.plus_smaller(u);
            powers([base, -u], [m.constant(15.0) - m, m], 4).normal() * base.power(count - 16)
        };
        let binomials = Dd::load(simd, falling.hi[block], falling.lo[block])
            * Dd::load(simd, table_hi[block], table_lo[block]);
        sums.add(bases, power * binomials.scale(bases.weight).normal());
        if c.hi <= LANES as f64 {
            break;
        }
    }
    let factor = if by_series { Exponential::new(c).value().times(x).normal() } else { Dd::exact(x) };
    sums.finish(Form::Cdf, x, factor)
}

/// (1 + u)^(n-m-1) / e^y, for u below 2^-12.
///
/// Its logarithm is Σ (-u)^k (y/(k + 1) + (m + 1)/k) over k ≥ 1, and is under 2^-9. What is left,
/// e^y, splits into e^-m, which is tabulated, and e^c, which is common to all terms.
#[cfg_attr(optimized, inline(always))]
fn excess_growth<S: Isa>(m: Lanes<S>, y: Dd<Lanes<S>>, u: Dd<Lanes<S>>) -> Dd<Lanes<S>> {
    let (v, next, half) = (-u, m + 1.0, m.constant(0.5));
    let tail = y.hi.fma(
        polynomial(v.hi, [1.0 / 4.0, 1.0 / 5.0, 1.0 / 6.0, 1.0 / 7.0, 1.0 / 8.0]),
        next * polynomial(v.hi, [1.0 / 3.0, 1.0 / 4.0, 1.0 / 5.0, 1.0 / 6.0, 1.0 / 7.0]),
    );
    let second = (y * Dd::THIRD.spread(m)).plus(next * half).nudge(v.hi * tail);
    let log = (y.scale(half).plus(next).plus_smaller(second * v) * v).normal();
    let series = [1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0, 1.0 / 5040.0];
    let cubic = log.hi * log.hi * log.hi * polynomial(log.hi, series);
    Dd::ONE.spread(m).plus_smaller(log.plus_smaller(log.square().scale(half))).nudge(cubic).normal()
}
