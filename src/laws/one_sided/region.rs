//! Which method serves which (n, x). Throughout, c = n·x.

use crate::arith::Dd;
use crate::laws::is_past_first_knot;
use crate::laws::thresholds::{
    ALTERNATING_END, ALTERNATING_SHARE, CENTRAL_END, LEAST_EXPANDED, RIPPLE_END, STEEPEST,
};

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
