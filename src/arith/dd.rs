//! Double-doubles.
//!
//! The error-free transformations are TwoSum (Knuth), Fast2Sum (Dekker 1971), and TwoProduct by a fused multiply-add.
//! The operators are the usual double-word ones (Joldes, Muller and Popescu 2017), without their last renormalisation.

use std::ops::{Add, Div, Mul, Neg, Sub};

use fearless_simd::SimdBase;

use super::{Lanes, Real, lanes, rough};
use crate::arith::simd::Isa;

/// The unevaluated sum `hi + lo`.
///
/// The operators do not renormalise, which keeps the chain through `hi` as short as in plain
/// arithmetic. Each one's error is about 2^-52 |lo| + 2^-105 |hi|. A product leaves out lo·lo, so
/// one factor should be near normal form, as should a divisor and the result of a cancellation
/// before it is multiplied: see [`Dd::renormalize`].
#[derive(Clone, Copy, Debug)]
pub struct Dd<R = f64> {
    pub hi: R,
    pub lo: R,
}

impl Dd {
    pub const ZERO: Self = Self::of([0.0, 0.0]);
    pub const ONE: Self = Self::of([1.0, 0.0]);
    pub const THIRD: Self = Self::of([1.0 / 3.0, f64::EPSILON / 12.0]);

    #[cfg_attr(optimized, inline(always))]
    pub const fn of([hi, lo]: [f64; 2]) -> Self {
        Self { hi, lo }
    }

    /// A whole number under 2^62, exactly.
    pub fn whole(value: i64) -> Self {
        Self { hi: value as f64, lo: (value - value as f64 as i64) as f64 }
    }

    /// The greatest whole number that is no greater, for a value under 2^62.
    pub fn floor(self) -> i64 {
        let Self { hi, lo } = Self::two_sum(self.hi, self.lo);
        rough::floor(hi) + if hi as i64 as f64 == hi { rough::floor(lo) } else { 0 }
    }

    /// The square root of a positive double.
    #[cfg_attr(optimized, inline(always))]
    pub fn root(value: f64) -> Self {
        let hi = value.sqrt();
        Self { hi, lo: (-hi).mul_add(hi, value) * (0.5 / hi) }
    }

    /// Copies the value into the shape of `like`.
    #[cfg_attr(optimized, inline(always))]
    pub fn spread<R: Real>(self, like: R) -> Dd<R> {
        Dd { hi: like.constant(self.hi), lo: like.constant(self.lo) }
    }
}

impl<R: Real> Dd<R> {
    #[cfg_attr(optimized, inline(always))]
    pub fn exact(value: R) -> Self {
        Self { hi: value, lo: value.constant(0.0) }
    }

    /// `a + b`, exactly: Knuth's TwoSum.
    #[cfg_attr(optimized, inline(always))]
    pub fn two_sum(a: R, b: R) -> Self {
        let hi = a + b;
        let b_part = hi - a;
        Self { hi, lo: (a - (hi - b_part)) + (b - b_part) }
    }

    /// `large + small`, exactly, if `large` is zero or its exponent is not the smaller: Dekker's Fast2Sum.
    #[cfg_attr(optimized, inline(always))]
    pub fn fast_two_sum(large: R, small: R) -> Self {
        let hi = large + small;
        Self { hi, lo: small - (hi - large) }
    }

    /// `a * b`, exactly, since a fused multiply-add gives the product's rounding error.
    #[cfg_attr(optimized, inline(always))]
    pub fn two_product(a: R, b: R) -> Self {
        let hi = a * b;
        Self { hi, lo: a.fma(b, -hi) }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn reciprocal(value: R) -> Self {
        let one = value.constant(1.0);
        let hi = one / value;
        Self { hi, lo: (-hi).fma(value, one) * hi }
    }

    /// Rewrites the value so that `lo` is at most half an ulp of `hi`.
    #[cfg_attr(optimized, inline(always))]
    pub fn renormalize(self) -> Self {
        Self::fast_two_sum(self.hi, self.lo)
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn round(self) -> R {
        self.hi + self.lo
    }

    /// Adds a term small enough to go into the low part.
    #[cfg_attr(optimized, inline(always))]
    pub fn nudge(self, term: R) -> Self {
        Self { hi: self.hi, lo: self.lo + term }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn plus(self, term: R) -> Self {
        Self::two_sum(self.hi, term).nudge(self.lo)
    }

    /// Adds a term that is no larger than `self`.
    #[cfg_attr(optimized, inline(always))]
    pub fn plus_smaller(self, term: Self) -> Self {
        Self::fast_two_sum(self.hi, term.hi).nudge(self.lo + term.lo)
    }

    /// `1 - self`, for `self` in [0, 1].
    #[cfg_attr(optimized, inline(always))]
    pub fn complement(self) -> Self {
        Self::fast_two_sum(self.hi.constant(1.0), -self.hi).nudge(-self.lo).renormalize()
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn times(self, factor: R) -> Self {
        let Self { hi, lo } = Self::two_product(self.hi, factor);
        Self { hi, lo: self.lo.fma(factor, lo) }
    }

    /// Multiplies by a power of two, or by zero.
    #[cfg_attr(optimized, inline(always))]
    pub fn scale(self, factor: R) -> Self {
        Self { hi: self.hi * factor, lo: self.lo * factor }
    }

    /// Keeps lo², so that a chain of squarings never needs to renormalise.
    #[cfg_attr(optimized, inline(always))]
    pub fn square(self) -> Self {
        let Self { hi, lo } = Self::two_product(self.hi, self.hi);
        Self { hi, lo: self.lo.fma(self.hi + self.hi + self.lo, lo) }
    }

    /// In normal form, with an error near `exponent`·2^-104.
    #[cfg_attr(optimized, inline(always))]
    pub fn power(self, exponent: u64) -> Self {
        let Some(top) = exponent.checked_ilog2() else { return Dd::ONE.spread(self.hi) };
        let mut power = self;
        for bit in (0..top).rev() {
            power = power.square();
            if exponent >> bit & 1 == 1 {
                power = power * self;
            }
        }
        power.renormalize()
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn pick(mask: R::Mask, yes: Self, no: Self) -> Self {
        Self { hi: R::pick(mask, yes.hi, no.hi), lo: R::pick(mask, yes.lo, no.lo) }
    }
}

impl<S: Isa> Dd<Lanes<S>> {
    #[cfg_attr(optimized, inline(always))]
    pub fn load(simd: S, hi: [f64; 8], lo: [f64; 8]) -> Self {
        Self { hi: lanes(simd, hi), lo: lanes(simd, lo) }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn first(self) -> Dd {
        Dd { hi: self.hi[0], lo: self.lo[0] }
    }

    /// The sum of the lanes, always in the same order.
    #[cfg_attr(optimized, inline(always))]
    pub fn total(self) -> Dd {
        let folded = self.fold::<4>().fold::<2>().fold::<1>();
        Dd { hi: folded.hi[0], lo: folded.lo[0] }
    }

    #[cfg_attr(optimized, inline(always))]
    fn fold<const BY: usize>(self) -> Self {
        self + Self { hi: self.hi.rotate_elements_left::<BY>(), lo: self.lo.rotate_elements_left::<BY>() }
    }
}

impl<R: Real> Neg for Dd<R> {
    type Output = Self;

    #[cfg_attr(optimized, inline(always))]
    fn neg(self) -> Self {
        Self { hi: -self.hi, lo: -self.lo }
    }
}

impl<R: Real> Add for Dd<R> {
    type Output = Self;

    #[cfg_attr(optimized, inline(always))]
    fn add(self, other: Self) -> Self {
        Self::two_sum(self.hi, other.hi).nudge(self.lo + other.lo)
    }
}

impl<R: Real> Sub for Dd<R> {
    type Output = Self;

    #[cfg_attr(optimized, inline(always))]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<R: Real> Mul for Dd<R> {
    type Output = Self;

    #[cfg_attr(optimized, inline(always))]
    fn mul(self, other: Self) -> Self {
        let Self { hi, lo } = Self::two_product(self.hi, other.hi);
        Self { hi, lo: self.lo.fma(other.hi, self.hi.fma(other.lo, lo)) }
    }
}

impl<R: Real> Div for Dd<R> {
    type Output = Self;

    #[cfg_attr(optimized, inline(always))]
    fn div(self, divisor: Self) -> Self {
        let inverse = self.hi.constant(1.0) / divisor.hi;
        let hi = self.hi * inverse;
        let remainder = (-hi).fma(divisor.lo, (-hi).fma(divisor.hi, self.hi) + self.lo);
        Self { hi, lo: remainder * inverse }
    }
}
