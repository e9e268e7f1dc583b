//! Constants written by `python -m tools.tables`. Pairs are double-doubles, high part first.

#![allow(clippy::approx_constant, reason = "generated values may happen to be well-known ones")]

#[rustfmt::skip]
pub mod central;
#[rustfmt::skip]
pub mod elementary;
#[rustfmt::skip]
pub mod factorials;
#[rustfmt::skip]
pub mod inverse;
#[rustfmt::skip]
pub mod pieces;
#[rustfmt::skip]
pub mod ripple;

/// ln SF on one interval of x, as a polynomial in x - `centre` and 1/n.
///
/// Row k multiplies n^(1 - k), so the first three rows are -I, g₀ and g₁.
pub struct Piece {
    pub centre: f64,
    /// The low parts of the first three rows of `lower`.
    pub residues: [[f64; 8]; 3],
    /// Degrees 0 to 7.
    pub lower: &'static [[f64; 8]],
    /// Degrees 8 to 15, which need fewer rows.
    pub upper: &'static [[f64; 8]],
}
