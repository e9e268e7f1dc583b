//! Where one method gives way to another. Throughout, c = n·x.
//!
//! The table generators and the tests read this file too, so each value is plain arithmetic.

// Both continuous distributions, in the logarithm of a tail.

/// Above this, a quantile's last step may be longer.
pub const BULK_END: f64 = -8.0;
/// Below this the low part of an exponential comes near underflow, and it is kept scaled.
pub const SHALLOW_END: f64 = -600.0;

// The one-sided distribution.

/// The expansion's tables are valid from this n. So is the last band of the knots' table. Below it
/// nⁿ fits in a double, so the sums need no scaling.
pub const LEAST_EXPANDED: u64 = 128;
/// From this n the knots' table is used. Below it a sum has few terms and short powers, and is as quick.
pub const LEAST_TABULATED: u64 = 16;
/// The start of the second of that table's three bands of n, which keep its degree in 1/n low.
pub const SECOND_BAND: u64 = 32;
/// A piece of that table is used for an n that is at least this many times the knot at its end. For a greater x it
/// would need more terms, and under 4% of a sample's statistics lie there.
pub const LEAST_SIZE_A_KNOT: u64 = 3;
/// From this c the knots change each result by less than 2^-65 of it, so the smooth expansion is used.
pub const SMOOTH_START: f64 = 25.0;
/// The alternating sum is used between two knots whose middle is under this x. There it cancels up to 31 bits, and
/// the direct sum is nearly as short.
pub const ALTERNATING_FRACTION: f64 = 0.375;
/// The alternating sum also ends at this c, past which it would cancel more.
pub const ALTERNATING_END: f64 = 12.0;
/// The polynomial about x = 0 is valid up to this x, and the pieces above it.
pub const CENTRAL_END: f64 = 1.0 / 32.0;
/// Once 1/(1 - x) exceeds this w, SF is (1 - x)ⁿ to a factor of about 1 + n·w·e^-w, which is
/// 1 + n·2^-86.
pub const STEEPEST: f64 = 64.0;
/// Below this n, squaring finds (1 + x)ⁿ⁻¹ quicker than a logarithm and an exponential.
pub const LEAST_BY_LOGARITHM: f64 = 4096.0;

// The two-sided distribution.

/// From this n·x², SF is twice the one-sided distribution's to 2^-69, and the density to 2^-67.
pub const LEAST_DOUBLED: f64 = 8.0;
/// Below this n the CDF is a polynomial from a table. From it on, the last pole does not count.
pub const LEAST_BY_POLES: u64 = 20;
/// The least n at which the last pole does not count for c < 3/2, where there are only two poles.
pub const LEAST_BY_ONE_POLE: u64 = 32;
/// Up to this c the poles' tables have a piece between each two knots, which are half a unit apart.
pub const HALF_KNOTS_END: f64 = 16.0;
/// From there to this c only the whole knots are above the rounding error. Past it none is, to 2^-66 of SF at the seam.
pub const KNOTS_END: f64 = 28.0;
/// Where the later pieces start. The narrower a piece in 1/c, the shorter its polynomials.
pub const SMOOTH_STARTS: [f64; 4] = [40.0, 64.0, 128.0, 512.0];
/// From this n/(6c + 1)², the first pole's exponent is below -22, and the others add under 2^-90.
pub const LEAST_BY_FIRST_POLE: f64 = 0.5;
