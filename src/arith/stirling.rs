//! The remainder of Stirling's formula.

use super::{Dd, polynomial};
use crate::arith::tables::factorials::STIRLING;

/// ln(n! eⁿ/nⁿ) - ½ ln 2πn, for a whole n ≥ 1. It is near 1/12n, and its error is under 2^-95.
#[cfg_attr(optimized, inline(always))]
pub fn stirling(n: f64) -> Dd {
    if let Some(&entry) = STIRLING.get((n.min(1e9) as usize).wrapping_sub(1)) {
        return Dd::of(entry);
    }
    let twelfth = Dd::THIRD.scale(0.25) * Dd::reciprocal(n);
    let square = twelfth.square();
    // In powers of (1/12n)², after a factor of 1/12n. The first two coefficients are 1 and -24/5.
    let tail = [
        6912.0 / 35.0,
        -746496.0 / 35.0,
        47775744.0 / 11.0,
        -7130816446464.0 / 5005.0,
        8916100448256.0 / 13.0,
    ];
    let second = Dd::of([-4.8, -0.8 * f64::EPSILON]).plus(square.hi * polynomial(square.hi, tail));
    twelfth * Dd::ONE.plus_smaller(second * square)
}
