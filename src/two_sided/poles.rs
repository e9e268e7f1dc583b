//! The CDF as a sum over the poles of its generating function, eight poles to a vector.
//!
//! With v = 1/(6c + 1), u = v√n and S the remainder of Stirling's formula,
//!
//! CDF = u Σ weight·exp(S - u²·rate),
//!
//! where each pole's rate and weight depend on c alone, and come from a table.

use fearless_simd::SimdBase;

use super::region::halves;
use crate::arith::{Dd, Exponential, Horner, Lanes, Real, lanes, ln, stirling, sum_lanes};
use crate::law::value::{Form, Value};
use crate::simd::Isa;
use crate::tables::poles::POLES;
use crate::tables::{Block, Poles, Series};
use crate::thresholds::{HALF_KNOTS_END, KNOTS_END, LEAST_BY_FIRST_POLE, SMOOTH_STARTS};

/// Lower exponents are raised to this, which keeps their terms negligible and clear of underflow.
const LEAST_EXPONENT: f64 = -150.0;

/// For c > 1, n ≥ 20 and n·x² < 8.
///
/// Error, as a share of the smaller tail and of the density: 2^-65 a pole (the table, and its upper
/// terms in plain doubles) + 2^-66 (`exp` and S, at the 23 bits that SF cancels) + 2^-66 (the knots
/// that the table leaves out from c = 28). Past underflow it is 2^-73 of ln CDF.
#[cfg_attr(optimized, inline(always))]
pub fn sum<S: Isa, const SLOPE: bool>(simd: S, n: f64, c: Dd) -> Value {
    let piece = piece(c);
    let v = Dd::ONE / c.times(6.0).plus_smaller(Dd::ONE);
    let u = Dd::root(n) * v;
    let (square, stirling) = (v.square().times(n), stirling(n));
    // Derivatives are taken by D = v·d/dv, and d/dx is -κD.
    let kappa = v.times(n).times(6.0);

    let zero = Lanes::splat(simd, 0.0);
    let offset = v.plus(-piece.centre).normal().spread(zero);
    let (mut level, mut slope, mut bend) = (Dd::exact(zero), Dd::exact(zero), zero);
    for block in piece.blocks {
        let terms = Terms::new::<SLOPE>(block, offset, v.spread(zero), square.spread(zero));
        let exponent = terms.exponent.plus_smaller(stirling.spread(zero));
        if square.hi >= LEAST_BY_FIRST_POLE {
            return terms.first_alone(exponent.first(), u, kappa);
        }
        let least = zero.constant(LEAST_EXPONENT);
        let size = Exponential::fine(Dd::pick(exponent.hi.below(least), Dd::exact(least), exponent)).value();
        level = level + size * terms.weight;
        if SLOPE {
            slope = slope + size * terms.fall;
            bend = size.hi.fma(terms.bend, bend);
        }
        if square.hi > block.next_reach {
            break;
        }
    }
    let level = (level.total() * u).normal();
    if !SLOPE {
        return Value::without_slope(Form::Cdf, level);
    }
    let factor = u * kappa;
    Value {
        form: Form::Cdf,
        level,
        slope: (slope.total() * factor).normal(),
        bend: sum_lanes(bend) * factor.hi * kappa.hi,
    }
}

#[cfg_attr(optimized, inline(always))]
fn piece(c: Dd) -> &'static Poles {
    let knots = halves(c).min(2 * KNOTS_END as usize);
    let split = knots.min(2 * HALF_KNOTS_END as usize);
    let smooth: usize = SMOOTH_STARTS.iter().map(|&start| usize::from(c.hi >= start)).sum();
    &POLES[((split + (knots - split) / 2 + smooth).wrapping_sub(2)).min(POLES.len() - 1)]
}

/// Eight terms T. `weight`, `fall` and `bend` are T, -DT and DT + D²T, over u·exp(S + `exponent`).
struct Terms<S: Isa> {
    exponent: Dd<Lanes<S>>,
    weight: Dd<Lanes<S>>,
    fall: Dd<Lanes<S>>,
    bend: Lanes<S>,
    /// (D + D²) ln T for the first, in which the squares of the rate cancel.
    log_bend: f64,
}

impl<S: Isa> Terms<S> {
    #[cfg_attr(optimized, inline(always))]
    fn new<const SLOPE: bool>(
        block: &Block,
        offset: Dd<Lanes<S>>,
        v: Dd<Lanes<S>>,
        square: Dd<Lanes<S>>,
    ) -> Self {
        let (rate, weight) =
            (horner::<S, SLOPE>(&block.rate, offset), horner::<S, SLOPE>(&block.weight, offset));
        let (exponent, w0) = (-(rate.value * square), weight.value);
        if !SLOPE {
            return Self { exponent, weight: w0, fall: w0, bend: w0.hi, log_bend: 0.0 };
        }
        // The first and second derivatives of u·weight, over u, and of u²·rate.
        let (weight_change, rate_change) = (weight.slope * v, rate.slope * v);
        let twice_v_squared = v.hi * v.hi * 2.0;
        let w1 = w0 + weight_change;
        let w2 = weight.half_bend.fma(twice_v_squared, weight_change.hi * 3.0 + w0.hi);
        let r1 = rate.value.scale(v.hi.constant(2.0)).plus_smaller(rate_change) * square;
        let r2 = rate.half_bend.fma(twice_v_squared, rate_change.hi * 5.0 + rate.value.hi * 4.0) * square.hi;
        let fall = w0 * r1 - w1;
        let bend = w0.hi.fma(r1.hi.fma(r1.hi, -r2), w2 - w1.hi * r1.hi * 2.0) - fall.hi;
        let share = w1.hi[0] / w0.hi[0];
        let log_bend = share * (1.0 - share) + w2[0] / w0.hi[0] - r1.hi[0] - r2[0];
        Self { exponent, weight: w0, fall, bend, log_bend }
    }

    /// The far lower tail, in logarithmic form.
    #[cfg_attr(optimized, inline(always))]
    fn first_alone(&self, exponent: Dd, u: Dd, kappa: Dd) -> Value {
        let weight = self.weight.first().normal();
        let level = (exponent + ln((weight * u).normal())).normal();
        let slope = (self.fall.first() / weight * kappa).normal();
        Value { form: Form::LogCdf, level, slope, bend: self.log_bend * kappa.hi * kappa.hi }
    }
}

#[cfg_attr(optimized, inline(always))]
fn horner<S: Isa, const SLOPE: bool>(series: &Series, at: Dd<Lanes<S>>) -> Horner<Lanes<S>, SLOPE> {
    let (simd, mut sum) = (at.hi.simd, Horner::new(at));
    for &row in series.plain {
        sum.plain(lanes(simd, row));
    }
    for &[hi, lo] in series.precise {
        sum.precise(Dd::load(simd, hi, lo));
    }
    sum
}
