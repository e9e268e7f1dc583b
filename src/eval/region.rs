//! Which method serves which (n, x). Throughout, c = n·x.

use crate::arith::Dd;

/// The expansion's tables hold from this n. Below it nⁿ fits in a double, so the sums need no scaling.
pub const LEAST_EXPANDED: u64 = 128;
/// From this c, the eight branches in the ripple leave out less than 2^-65. Below it the
/// alternating sum fits in two vectors and cancels at most 22 bits for n ≥ 128.
const ALTERNATING_END: f64 = 12.0;
/// For small n the alternating sum also stops at this x, where it cancels up to 31 bits and the
/// direct sum is nearly as short.
const ALTERNATING_SHARE: f64 = 0.375;
/// From this c the ripple is below 2^-65 of each result.
pub const RIPPLE_END: f64 = 25.0;
/// The polynomial about x = 0 holds up to this x, and the pieces above it.
pub const CENTRAL_END: f64 = 1.0 / 32.0;
/// Once 1/(1 - x) exceeds this w, SF is (1 - x)ⁿ to a factor of about 1 + n·w·e^-w, which is
/// 1 + n·2^-86.
pub const STEEPEST: f64 = 64.0;

/// A way of evaluating the distribution. `docs/method.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// CDF = x(1 + x)ⁿ⁻¹.
    LowerClosedForm,
    /// SF = (1 - x)ⁿ.
    UpperClosedForm,
    /// The alternating sum of Smirnov and Dwass.
    AlternatingSum,
    /// The sum of Smirnov, Birnbaum and Tingey.
    DirectSum,
    /// The large-n expansion with the terms of its complex saddle points.
    RippledExpansion,
    /// The large-n expansion.
    Expansion,
}

/// Whether the polynomial about x = 0 serves alone.
#[cfg_attr(optimized, inline(always))]
pub fn is_central(n: f64, x: f64) -> bool {
    x <= CENTRAL_END && x * n >= RIPPLE_END
}

/// Whether x lies beyond the knot 1/n, where the density jumps, given the exact c.
#[cfg_attr(optimized, inline(always))]
pub fn is_past_first_knot(c: Dd) -> bool {
    (c.hi - 1.0) + c.lo > 0.0
}

/// Whether SF is (1 - x)ⁿ, given 1 - x. The comparison is strict, so rounding cannot make it true.
#[cfg_attr(optimized, inline(always))]
pub fn is_upper_closed(n: f64, rest: f64) -> bool {
    rest * n.min(STEEPEST) < 1.0
}

/// The method for 0 < x < 1.
#[cfg_attr(optimized, inline(always))]
pub fn method(n: f64, x: f64) -> Method {
    let c = Dd::product(n, x);
    if !is_past_first_knot(c) {
        Method::LowerClosedForm
    } else if c.hi < ALTERNATING_END && x < ALTERNATING_SHARE {
        Method::AlternatingSum
    } else if is_upper_closed(n, 1.0 - x) {
        Method::UpperClosedForm
    } else if n < LEAST_EXPANDED as f64 {
        Method::DirectSum
    } else if c.hi < RIPPLE_END {
        Method::RippledExpansion
    } else {
        Method::Expansion
    }
}
