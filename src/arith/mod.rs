//! Double-double arithmetic, `exp` and `ln`, each written once for one lane or eight.
//!
//! Nothing here calls the platform's `exp`, `log` or `pow`, whose results differ between systems.

mod dd;
mod exp;
mod horner;
mod ln;
mod real;
pub mod rough;
pub mod simd;
mod stirling;
pub mod tables;
mod wide;

pub use dd::Dd;
pub use exp::{Exponential, Scaled};
pub use horner::Horner;
pub use ln::{LN_TWO, ln, ln_1p, ln_with_offset};
pub use real::{LANES, Lanes, Real, lanes, polynomial, sum_lanes};
pub use stirling::stirling;
pub use wide::{Wide, two_to};

/// 2^exponent, for a normal result.
pub const fn pow2(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// Added to a whole number below 2^51, leaves it in the low bits of the sum.
pub const LOW_BITS: f64 = 1.5 * pow2(52);
