//! Where one method gives way to another. Throughout, c = n·x.
//!
//! The table generators and the tests read this file too, so each value is plain arithmetic.

// Both continuous laws, in the logarithm of a tail.

/// Above this, a quantile's last step may be longer.
pub const BULK_END: f64 = -8.0;
/// Below this the low part of an exponential comes near underflow, and it is kept scaled.
pub const SHALLOW_END: f64 = -600.0;

// The one-sided law.

/// The expansion's tables hold from this n. Below it nⁿ fits in a double, so the sums need no scaling.
pub const LEAST_EXPANDED: u64 = 128;
/// From this c, the eight branches in the ripple leave out less than 2^-65. Below it the
/// alternating sum fits in two vectors and cancels at most 22 bits for n ≥ 128.
pub const ALTERNATING_END: f64 = 12.0;
/// For small n the alternating sum also stops at this x, where it cancels up to 31 bits and the
/// direct sum is nearly as short.
pub const ALTERNATING_SHARE: f64 = 0.375;
/// From this c the ripple is below 2^-65 of each result.
pub const RIPPLE_END: f64 = 25.0;
/// The polynomial about x = 0 holds up to this x, and the pieces above it.
pub const CENTRAL_END: f64 = 1.0 / 32.0;
/// Once 1/(1 - x) exceeds this w, SF is (1 - x)ⁿ to a factor of about 1 + n·w·e^-w, which is
/// 1 + n·2^-86.
pub const STEEPEST: f64 = 64.0;
/// Below this n the alternating sum's power is taken by squaring, with an error near n·2^-104.
/// From it on, the power's series in u is both shorter and more accurate.
pub const LEAST_BY_SERIES: u64 = 1 << 16;
/// Below this n, squaring finds (1 + x)ⁿ⁻¹ quicker than a logarithm and an exponential.
pub const LEAST_BY_LOGARITHM: f64 = 4096.0;

// The two-sided law.

/// From this n·x², SF is twice the one-sided law's to 2^-69, and the density to 2^-67.
pub const LEAST_DOUBLED: f64 = 8.0;
/// Below this n the CDF is a polynomial from a table. From it on, the last pole does not count.
pub const LEAST_BY_POLES: u64 = 20;
/// The same for c < 3/2, where there are only two poles.
pub const LEAST_BY_ONE_POLE: u64 = 32;
/// Up to this c the poles' tables have a piece between each two knots, which are half a unit apart.
pub const HALF_KNOTS_END: f64 = 16.0;
/// From there to this c only the whole knots show. Above it none does, to 2^-66 of SF at the seam.
pub const KNOTS_END: f64 = 28.0;
/// Where the later pieces start. The narrower a piece in 1/c, the shorter its polynomials.
pub const SMOOTH_STARTS: [f64; 4] = [40.0, 64.0, 128.0, 512.0];
/// From this n/(6c + 1)², the first pole's exponent is below -22, and the others add under 2^-90.
pub const LEAST_BY_FIRST_POLE: f64 = 0.5;
