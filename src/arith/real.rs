//! The operations that a double and a vector of doubles share.

use std::ops::{Add, Div, Mul, Neg, Sub};

use fearless_simd::{Select, SimdBase, SimdFloat, f64x8, mask64x8};

use crate::arith::simd::Isa;

/// The lane count at every level. It fixes the order of summation, and so the bits.
pub const LANES: usize = 8;

pub type Lanes<S> = f64x8<S>;

#[cfg_attr(optimized, inline(always))]
pub fn lanes<S: Isa>(simd: S, values: [f64; LANES]) -> Lanes<S> {
    Lanes::load_array(simd, values)
}

/// The sum of the lanes, always in the same order.
#[cfg_attr(optimized, inline(always))]
pub fn sum_lanes<S: Isa>(values: Lanes<S>) -> f64 {
    let halves = values + values.rotate_elements_left::<4>();
    let quarters = halves + halves.rotate_elements_left::<2>();
    quarters[0] + quarters[1]
}

/// One double or several, with IEEE 754 results in each lane.
pub trait Real:
    Copy
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    type Mask: Copy;

    /// `value`, in the shape of `self`.
    fn constant(self, value: f64) -> Self;
    /// `self * factor + term`, rounded once.
    fn fma(self, factor: Self, term: Self) -> Self;
    fn magnitude(self) -> Self;
    fn root(self) -> Self;
    /// The floor, which unlike rounding to nearest is the same in every rounding mode.
    fn whole(self) -> Self;
    /// Of two numbers, neither of them NaN.
    fn larger(self, other: Self) -> Self;
    #[cfg_attr(optimized, inline(always))]
    fn smaller(self, other: Self) -> Self {
        Self::pick(self.below(other), self, other)
    }
    fn below(self, other: Self) -> Self::Mask;
    fn pick(mask: Self::Mask, yes: Self, no: Self) -> Self;
    /// Applies `f` to each lane's bit pattern. Table look-ups and exponent changes go through this.
    fn map_bits(self, f: impl Fn(u64) -> u64) -> Self;
}

impl Real for f64 {
    type Mask = bool;

    #[cfg_attr(optimized, inline(always))]
    fn constant(self, value: f64) -> Self {
        value
    }
    #[cfg_attr(optimized, inline(always))]
    fn fma(self, factor: Self, term: Self) -> Self {
        self.mul_add(factor, term)
    }
    #[cfg_attr(optimized, inline(always))]
    fn magnitude(self) -> Self {
        self.abs()
    }
    #[cfg_attr(optimized, inline(always))]
    fn root(self) -> Self {
        self.sqrt()
    }
    #[cfg_attr(optimized, inline(always))]
    fn whole(self) -> Self {
        self.floor()
    }
    #[cfg_attr(optimized, inline(always))]
    fn larger(self, other: Self) -> Self {
        if self > other { self } else { other }
    }
    #[cfg_attr(optimized, inline(always))]
    fn below(self, other: Self) -> bool {
        self < other
    }
    #[cfg_attr(optimized, inline(always))]
    fn pick(mask: bool, yes: Self, no: Self) -> Self {
        if mask { yes } else { no }
    }
    #[cfg_attr(optimized, inline(always))]
    fn map_bits(self, f: impl Fn(u64) -> u64) -> Self {
        Self::from_bits(f(self.to_bits()))
    }
}

impl<S: Isa> Real for Lanes<S> {
    type Mask = mask64x8<S>;

    #[cfg_attr(optimized, inline(always))]
    fn constant(self, value: f64) -> Self {
        Self::splat(self.simd, value)
    }
    #[cfg_attr(optimized, inline(always))]
    fn fma(self, factor: Self, term: Self) -> Self {
        if S::FUSED { self.mul_add_precise(factor, term) } else { emulated_fma(self, factor, term) }
    }
    #[cfg_attr(optimized, inline(always))]
    fn magnitude(self) -> Self {
        self.abs()
    }
    #[cfg_attr(optimized, inline(always))]
    fn root(self) -> Self {
        self.sqrt()
    }
    #[cfg_attr(optimized, inline(always))]
    fn whole(self) -> Self {
        self.floor()
    }
    #[cfg_attr(optimized, inline(always))]
    fn larger(self, other: Self) -> Self {
        self.max(other)
    }
    #[cfg_attr(optimized, inline(always))]
    fn below(self, other: Self) -> Self::Mask {
        self.simd_lt(other)
    }
    #[cfg_attr(optimized, inline(always))]
    fn pick(mask: Self::Mask, yes: Self, no: Self) -> Self {
        mask.select(yes, no)
    }
    #[cfg_attr(optimized, inline(always))]
    fn map_bits(self, f: impl Fn(u64) -> u64) -> Self {
        let mut values = self.to_array();
        for value in &mut values {
            *value = f64::from_bits(f(value.to_bits()));
        }
        lanes(self.simd, values)
    }
}

/// Kept out of line: the emulation takes over a kilobyte, and there are hundreds of uses.
#[inline(never)]
fn emulated_fma<S: Isa>(a: Lanes<S>, b: Lanes<S>, c: Lanes<S>) -> Lanes<S> {
    a.mul_add_precise(b, c)
}

/// The polynomial with these coefficients, constant first.
///
/// Even and odd powers run as two Horner chains, which halves the latency.
#[cfg_attr(optimized, inline(always))]
pub fn polynomial<R: Real, const N: usize>(x: R, coefficients: [f64; N]) -> R {
    const { assert!(N >= 2) };
    let square = x * x;
    let mut chains = [x.constant(coefficients[(N - 1) & !1]), x.constant(coefficients[(N - 2) | 1])];
    for degree in (0..N - 2).rev() {
        chains[degree % 2] = chains[degree % 2].fma(square, x.constant(coefficients[degree]));
    }
    chains[1].fma(x, chains[0])
}
