//! The direct and the alternating sum for n < 128, with binomials from a table of factorials.

use fearless_simd::SimdBase;

use super::terms::{Bases, Sums, counting_from, powers};
use crate::arith::simd::Isa;
use crate::arith::tables::factorials::{FACTORIAL_OVER_POWER, INVERSE_FACTORIALS};
use crate::arith::{Dd, LANES, Lanes, Real};
use crate::laws::thresholds::LEAST_EXPANDED;
use crate::laws::value::{Form, Value};

/// The sum for `form`, at 1 < c ≤ n - 1.
///
/// Nothing is scaled: a power is below 139^126 < 2^900 and SF is at least n^-n > 2^-890. A term's
/// error is at most 7n·2^-106 (see `powers`). The direct sum keeps that, and its density loses
/// under 6 bits. The alternating sum loses up to 31 bits, at n = 32 and c = 12, which leaves 67.
#[cfg_attr(optimized, inline(always))]
pub fn sum<S: Isa, const SLOPE: bool>(simd: S, form: Form, count: u64, x: f64) -> Value {
    let count = (count % LEAST_EXPANDED) as usize;
    let n = f64::from(count as i32);
    let c = Dd::product(n, x);
    // Rounding c can only add an idle lane, or drop a term that is under 2^-150 of the sum.
    let reach = if form == Form::Sf { n - c.hi } else { c.hi };
    let bits = usize::BITS - (count | 1).leading_zeros();

    let mut sums = Sums::<S, SLOPE>::new(simd, n, c);
    let mut first = 0;
    loop {
        let bases = Bases::new(form, n, c, counting_from(simd, first));
        let (zero, one) = (bases.j.constant(0.0), Dd::ONE.spread(bases.j));
        let falling = inverse_factorials(simd, count + 1 - first);
        let falling = Dd { hi: falling.hi.reverse(), lo: falling.lo.reverse() };
        let binomials = inverse_factorials(simd, first + LANES) * falling;
        // At j = 0 the factor c cancels P^-1.
        let has_p = zero.below(bases.j);
        let coefficients = (binomials * Dd::pick(has_p, c.spread(zero), one)).scale(bases.weight);
        let exponents = [Real::pick(has_p, bases.j - 1.0, zero), bases.m];
        sums.add(bases, powers([bases.p, bases.q], exponents, bits) * coefficients);
        first += LANES;
        if f64::from(first as i32) >= reach {
            return sums.finish(form, x, Dd::of(FACTORIAL_OVER_POWER[count]));
        }
    }
}

/// 1/i! for the eight i below `end`, and zero for negative i.
#[cfg_attr(optimized, inline(always))]
fn inverse_factorials<S: Isa>(simd: S, end: usize) -> Dd<Lanes<S>> {
    let [hi, lo] = &INVERSE_FACTORIALS;
    let start = end.min(hi.len() - LANES);
    Dd {
        hi: Lanes::from_slice(simd, &hi[start..start + LANES]),
        lo: Lanes::from_slice(simd, &lo[start..start + LANES]),
    }
}
