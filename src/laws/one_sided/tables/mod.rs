//! Constants written by `python -m tools.tables`. Pairs are double-doubles, high part first.

#![allow(clippy::approx_constant, reason = "generated values may happen to be well-known ones")]

#[rustfmt::skip]
pub mod central;
#[rustfmt::skip]
pub mod inverse;
#[rustfmt::skip]
pub mod pieces;
#[rustfmt::skip]
pub mod ripple;

/// ln SF on one interval of x, as a polynomial in x - `centre` and 1/n. A row is eight degrees.
pub struct Piece {
    pub centre: f64,
    /// Degrees 0 to 7 of -I, g₀ and g₁, each as its high and low parts.
    pub leading: [[[f64; 8]; 2]; 3],
    /// Degrees 0 to 7 of g₂, g₃, …
    pub lower: &'static [[f64; 8]],
    /// Degrees 8 to 15 of -I.
    pub upper_rate: [f64; 8],
    /// Degrees 8 to 15 of g₀, g₁, …, as far as they matter.
    pub upper: &'static [[f64; 8]],
}
