//! The two ends of the distribution, where the sums have one term.

use crate::arith::{Dd, Exponential, ln, ln_1p};
use crate::laws::thresholds::LEAST_BY_LOGARITHM;
use crate::laws::value::{Form, Value};

/// (1 + x)ⁿ⁻¹, for n·x ≤ 1. Error: 2^-92 by squaring, or else 2^-68 (`ln`) + 2^-78 (`exp`).
#[cfg_attr(optimized, inline(always))]
pub fn growth(n: f64, x: Dd) -> Dd {
    if n < LEAST_BY_LOGARITHM {
        Dd::ONE.plus_smaller(x).power(n as i32 as u64 - 1)
    } else {
        Exponential::new(ln_1p(x).times(n - 1.0)).value().normal()
    }
}

/// CDF = x(1 + x)ⁿ⁻¹, for 0 < n·x ≤ 1. SF, at least 1/4 unless n = 1, loses two more bits.
#[cfg_attr(optimized, inline(always))]
pub fn lower<const SLOPE: bool>(n: f64, x: f64) -> Value {
    let growth = growth(n, Dd::exact(x));
    // A product that is subnormal has too few bits for ln CDF, if the caller rounds upward.
    let tail = Dd::pick(x < f64::MIN_POSITIVE, Dd::exact(x), growth.times(x).normal());
    if !SLOPE {
        return Value::without_slope(Form::Cdf, tail);
    }
    // The uniform law. The quotient below would miss 1 by 2^-106, which ln PDF shows.
    if n == 1.0 {
        return Value { form: Form::Cdf, tail, slope: Dd::ONE, bend: 0.0 };
    }
    let (c, base) = (Dd::product(n, x), Dd::ordered_sum(1.0, x));
    let reduced = growth / base;
    // The density drops by 1 at the knot. Exactly there it is the mean of both sides.
    let drop = if c.hi == 1.0 && c.lo == 0.0 { -0.5 } else { 0.0 };
    let slope = (reduced * Dd::ONE.plus_smaller(c)).plus(drop).normal();
    Value { form: Form::Cdf, tail, slope, bend: (n - 1.0) * (2.0 + c.hi) * reduced.hi / base.hi }
}

/// ln SF = n ln(1 - x), for 1/2 ≤ x < 1, given 1 - x, which for the slope must be a double.
/// Error: n·2^-76 (`ln`), and SF underflows by n = 180.
#[cfg_attr(optimized, inline(always))]
pub fn upper<const SLOPE: bool>(n: f64, rest: Dd) -> Value {
    let tail = ln(rest).times(n).normal();
    if !SLOPE {
        return Value::without_slope(Form::LogSf, tail);
    }
    let slope = Dd::reciprocal(rest.hi).times(n).normal();
    Value { form: Form::LogSf, tail, slope, bend: slope.hi / rest.hi }
}
