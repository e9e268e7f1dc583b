//! What the expansion leaves out at small c = n·x: the terms of its complex saddle points.
//!
//! Each pair of them takes 2x·Re exp(E) from ln SF, where E is a polynomial in x, n and 1/n. The
//! first pair is about 8^-c and oscillates with a period near 1 in c, so it is the trace of the
//! knots. Eight pairs run in the eight lanes.

use crate::arith::simd::Isa;
use crate::arith::{LOW_BITS, Lanes, Real, lanes, polynomial, sum_lanes};
use crate::laws::one_sided::tables::ripple::{COSINE, EXP2, FIRST, LEADING, RATE, SECOND, SINE, THIRD};
use crate::laws::value::Value;

/// Adds the ripple to the smooth part of ln SF, for n ≥ 128 and 12 ≤ c < 25.
///
/// It is at most 2^-33 of a result, so plain doubles and short polynomials do. Error: 2^-65 (the
/// later pairs) + 2^-67 (the table) + 2^-66 (2^f, cosine and sine, each good to 2^-33).
#[cfg_attr(optimized, inline(always))]
pub fn add<S: Isa, const SLOPE: bool>(simd: S, smooth: Value, n: f64, x: f64) -> Value {
    let (bits, bits_slope) = exponent::<S, SLOPE>(simd, 0, n, x);
    let (turns, turns_slope) = exponent::<S, SLOPE>(simd, 1, n, x);
    let octaves = (bits + 0.5).whole();
    let size = polynomial(bits - octaves, EXP2) * (octaves + LOW_BITS).map_bits(|low| (low + 1023) << 52);
    let phase = turns - (turns + 0.5).whole();
    let real = size * polynomial(phase * phase, COSINE);
    let tail = smooth.tail.nudge(-2.0 * x * sum_lanes(real)).normal();
    if !SLOPE {
        return Value { tail, ..smooth };
    }
    let imaginary = size * phase * polynomial(phase * phase, SINE);
    let growth = bits_slope.fma(real.constant(x * std::f64::consts::LN_2), real.constant(1.0));
    let change = real.fma(growth, imaginary * turns_slope * (-x * std::f64::consts::TAU));
    let slope = smooth.slope.nudge(2.0 * sum_lanes(change)).normal();
    Value { tail, slope, ..smooth }
}

/// One part of E, and its derivative in x.
#[cfg_attr(optimized, inline(always))]
fn exponent<S: Isa, const SLOPE: bool>(simd: S, part: usize, n: f64, x: f64) -> (Lanes<S>, Lanes<S>) {
    let x = lanes(simd, [x; 8]);
    let (n, inverse) = (x.constant(n), x.constant(1.0 / n));
    let orders: [&[[[f64; 8]; 2]]; 4] = [&THIRD, &SECOND, &FIRST, &LEADING];
    let (mut value, mut slope) = (x.constant(0.0), x.constant(0.0));
    for order in orders {
        let (term, term_slope) = horner::<S, SLOPE>(order, part, x);
        value = value.fma(inverse, term);
        if SLOPE {
            slope = slope.fma(inverse, term_slope);
        }
    }
    let (rate, rate_slope) = horner::<S, SLOPE>(&RATE, part, x);
    if SLOPE {
        slope = rate_slope.fma(x, rate).fma(n, slope);
    }
    (rate.fma(n * x, value), slope)
}

#[cfg_attr(optimized, inline(always))]
fn horner<S: Isa, const SLOPE: bool>(
    rows: &[[[f64; 8]; 2]],
    part: usize,
    x: Lanes<S>,
) -> (Lanes<S>, Lanes<S>) {
    let mut coefficients = rows.iter().rev().map(|row| row[part % 2]);
    let (mut value, mut slope) = (lanes(x.simd, coefficients.next().unwrap_or_default()), x.constant(0.0));
    for coefficient in coefficients {
        if SLOPE {
            slope = slope.fma(x, value);
        }
        value = value.fma(x, lanes(x.simd, coefficient));
    }
    (value, slope)
}
