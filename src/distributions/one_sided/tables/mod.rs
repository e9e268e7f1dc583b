//! Constants written by `python -m tools.tables`. Pairs are double-doubles, high part first.

#![allow(clippy::approx_constant, reason = "generated values may happen to be well-known ones")]

#[rustfmt::skip]
pub mod central;
#[rustfmt::skip]
pub mod inverse;
#[rustfmt::skip]
pub mod pieces;
#[rustfmt::skip]
pub mod knots;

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

/// ln SF / x between two knots, as a polynomial in h = c less their middle, and u = 1/n - `centre`. A row has eight
/// powers of h, for one power of u.
pub struct Knot {
    pub centre: f64,
    /// Adding this to 1/n and taking it away again leaves its short part.
    pub shift: f64,
    /// h⁰ to h⁷ for the first powers of u: the short parts of the coefficients, and what those leave.
    pub short: [[f64; 8]; 4],
    pub head: [[f64; 8]; 4],
    /// The coefficients of the later powers of u. Then h⁸ to h¹⁵, h¹⁶ to h²³ and h²⁴ to h³¹, from u⁰ on.
    pub rest: [&'static [[f64; 8]]; 4],
}
