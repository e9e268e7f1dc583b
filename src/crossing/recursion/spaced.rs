//! Binomial and Poisson probabilities at evenly spaced rises, eight at a time.
//!
//! Each comes from that of one rise k, through the logarithm of their ratio. For the rise k + x that is
//! x·slope - G(k, x), where the slope is that of the logarithm at k, and G(k, x) = ln((k + x)!/k!) - x·ln k.
//! A binomial count has a second G, for its misses. No term is much larger than the sum, so the error is
//! that of the exponential, 2^-78, at any k.

use fearless_simd::SimdBase;

use super::state_vector::{SCALE_EXPONENT, StateVector};
use crate::arith::simd::{Isa, Level, compiled, dispatch};
use crate::arith::{Dd, Exponential, LANES, Lanes, Real, lanes, polynomial, pow2};
use crate::error::defect::{Checked, OrDefect, require};

/// Within these exponents e^x·`SCALE` is from 2^-1000 to 2^880. Under the first it counts as zero. A contribution past
/// the second belongs to a state whose own probability has underflowed, so it need only be finite.
pub const LEAST_EXPONENT: f64 = -900.0;
pub const GREATEST_EXPONENT: f64 = 400.0;
/// From this count on, four terms of Stirling's series leave under 2^-78. The choice of a stride keeps every count
/// above 300.
const LEAST_COUNT: f64 = 200.0;

/// The rise that the others are found from.
pub struct Anchor {
    /// The anchor's entry in the state vector, and what the rise gains from one entry to the next.
    pub entry: i64,
    pub gain: i64,
    /// The rise itself, and for a binomial count the trials that miss.
    pub hits: i64,
    pub misses: Option<i64>,
    /// e^slope times `hits`.
    pub growth: Dd,
    /// The logarithm of what its entry is to hold, before the scale.
    pub logarithm: Dd,
}

/// How many terms of [`excess`] leave under 2^-80, when it is multiplied by `size`.
fn terms(v: f64, size: f64) -> Checked<u32> {
    /// The most terms. The series is used up to v = 3/4, where a count is a seventh of the anchor's, or seven times it.
    const MOST: u32 = 128;
    let mut left = size;
    (0..MOST)
        .find(|_| {
            left *= v * v;
            left < pow2(-80)
        })
        .or_defect()
}

/// atanh(v)/v - 1.
#[cfg_attr(optimized, inline(always))]
fn excess<R: Real>(v: Dd<R>, terms: u32) -> Dd<R> {
    let (square, mut sum) = (v.square().renormalize(), Dd::ZERO.spread(v.hi));
    for order in (1..terms + 1).rev() {
        sum = Dd::reciprocal(f64::from(2 * order + 1)).spread(v.hi).plus_smaller(sum) * square;
    }
    sum
}

/// Stirling's remainder past its first term, 1/12k.
#[cfg_attr(optimized, inline(always))]
fn later_terms<R: Real>(inverse: R) -> R {
    inverse * inverse * inverse * polynomial(inverse * inverse, [-1.0 / 360.0, 1.0 / 1260.0, -1.0 / 1680.0])
}

/// G(k, x). With v = x/(2k + x), the logarithm of (k + x)/k is 2·atanh v.
#[cfg_attr(optimized, inline(always))]
fn curvature<S: Isa>(k: Dd, x: Lanes<S>, terms: u32) -> Dd<Lanes<S>> {
    let count = k.spread(x).plus(x).renormalize();
    let v = (Dd::exact(x) / (count + k.spread(x)).renormalize()).renormalize();
    let bracket = (count.scale(x.constant(2.0)).plus(x.constant(1.0)) * excess(v, terms)).plus(x + 1.0);
    let (inverse, anchors) = (Dd::ONE.spread(x) / count, Dd::ONE / k);
    let first_term = (inverse - anchors.spread(x)) * Dd::THIRD.scale(0.25).spread(x);
    (v * bracket + first_term).nudge(later_terms(inverse.hi) - later_terms(anchors.hi))
}

/// Writes each entry of a state vector that is not empty.
#[inline(never)]
pub fn fill(state_vector: &mut StateVector, anchor: &Anchor, level: Level) -> Checked<()> {
    let (span, gain) = (state_vector.span(), anchor.gain as f64);
    let [first, last] = [span.first, span.last].map(|entry| (entry - anchor.entry) as f64);
    // Each G, as its k, the sign of its x and its number of terms.
    let mut curves = [None; 2];
    for (curve, (k, sign)) in curves.iter_mut().zip([(Some(anchor.hits), 1.0), (anchor.misses, -1.0)]) {
        let (Some(k), mut most) = (k, 0) else { continue };
        for x in [first, last].map(|entries| sign * entries * gain) {
            require(k as f64 + x >= LEAST_COUNT)?;
            most = most.max(terms(x / (2.0 * k as f64 + x), x.abs())?);
        }
        *curve = Some((Dd::whole(k), sign, most));
    }
    let (growth, hits, logarithm) = (anchor.growth, Dd::whole(anchor.hits), anchor.logarithm);
    let slope_terms = terms((growth.hi - hits.hi) / (growth.hi + hits.hi), (last - first) * gain.abs())?;
    dispatch!(level, simd => compiled!(simd, {
        let difference = growth - hits;
        let v = (Dd::two_sum(difference.hi, difference.lo) / (growth + hits).renormalize()).renormalize();
        let slope = v.plus_smaller(v * excess(v, slope_terms)).scale(2.0).renormalize();
        let offsets = lanes(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        state_vector.update(simd, span.first, (0u32..).step_by(LANES), #[inline(always)] |_, index| {
            // The lanes past the end repeat the last entry.
            let x = -(-(offsets + (first + f64::from(index)))).larger(Lanes::splat(simd, -last)) * gain;
            let mut sum = logarithm.spread(x) + slope.spread(x).times(x);
            for &(k, sign, terms) in curves.iter().flatten() {
                sum = sum - curvature(k, x * sign, terms);
            }
            let (sum, zero) = (Dd::two_sum(sum.hi, sum.lo), Dd::ZERO.spread(x));
            let (is_lost, greatest) = (sum.hi.below(x.constant(LEAST_EXPONENT)), x.constant(GREATEST_EXPONENT));
            let capped = Dd::pick(greatest.below(sum.hi), Dd::exact(greatest), sum);
            Dd::pick(is_lost, zero, Exponential::scaled(Dd::pick(is_lost, zero, capped), SCALE_EXPONENT as u64))
        })?;
        state_vector.seal()
    }))
}
