//! Equal sizes without ties, where the reflection principle gives sums of a few terms.
//!
//! With h = n·d and R(h) = C(2n, n - h)/C(2n, n), the one-sided SF is R(h), and the two-sided one is
//! 2(R(h) - R(2h) + …). Below the median the dual sum takes over:
//!
//! CDF = 4ⁿ/(h·C(2n, n)) · 2 Σ cos²ⁿ(kπ/2h), over odd k < h.
//!
//! Error: n·2^-75 where `ln` is used, which is for n < 3000 until the result underflows.
//!
//! The reflection formulas are due to Gnedenko and Korolyuk (1951), as Hodges (1958) presents them.

use crate::arith::simd::{Isa, compiled};
use crate::arith::tables::elementary::PI;
use crate::arith::{Dd, Exponential, LN_TWO, ln, ln_1p, pow2, stirling};
use crate::distributions::value::{Form, Value};

/// About the median of h²/n.
const MEDIAN: f64 = 0.7;
/// A term whose logarithm is this far below the first's is under 2^-72 of it.
const NEGLIGIBLE: f64 = -50.0;
/// Power series are used up to this argument. They keep the relative accuracy that `ln` would lose.
const SERIES_END: f64 = 0.25;
/// Up to this n, `ln` is quicker, and as good wherever R(h) is not near 1.
const MOST_BY_LOGARITHM: f64 = 1024.0;

/// The logarithm. It and the next function are compiled once, however many formulas call them.
#[inline(never)]
fn logarithm<S: Isa>(simd: S, x: Dd) -> Dd {
    compiled!(simd, ln(x))
}

#[inline(never)]
fn remainder<S: Isa>(simd: S, n: f64) -> Dd {
    compiled!(simd, stirling(n))
}

/// For 1 ≤ h ≤ n. `None` stands for SF = 1.
#[cfg_attr(optimized, inline(always))]
pub fn evaluate<S: Isa>(simd: S, count: u64, h: u64, is_two_sided: bool) -> Option<Value> {
    if is_two_sided && h == 1 {
        return None;
    }
    let (n, width) = (count as f64, h as f64);
    let is_dual = is_two_sided && width * width < MEDIAN * n;
    let (mut first, mut sum, mut k) = (Dd::ONE, Dd::ONE, 1);
    while if is_dual { k < h } else { k * h <= count } {
        let term = if is_dual {
            ln_squared_cosine(simd, k as f64, width).times(n)
        } else {
            ln_ratio(simd, n, (k * h) as f64)
        };
        let fall = (term - first).renormalize();
        if k == 1 {
            first = term.renormalize();
        } else if fall.hi < NEGLIGIBLE {
            break;
        } else {
            sum = sum.plus_smaller(Exponential::new(fall).value().scale(if k % 2 == 0 { -1.0 } else { 1.0 }));
        }
        if !is_two_sided {
            return Some(Value::without_derivatives(Form::LogSf, first));
        }
        k += 1 + u64::from(is_dual);
    }
    let (form, logarithm_of_first) = if is_dual {
        (Form::LogCdf, first + ln_central(simd, n) - logarithm(simd, Dd::exact(width)))
    } else {
        (Form::LogSf, first)
    };
    Some(Value::without_derivatives(
        form,
        (logarithm_of_first + logarithm(simd, sum.scale(2.0).renormalize())).renormalize(),
    ))
}

/// ln(4ⁿ/C(2n, n)).
#[cfg_attr(optimized, inline(always))]
fn ln_central<S: Isa>(simd: S, n: f64) -> Dd {
    logarithm(simd, Dd::of(PI).times(n).renormalize()).scale(0.5) + remainder(simd, n).scale(2.0)
        - remainder(simd, 2.0 * n)
}

/// ln R(h), by Stirling's formula.
#[cfg_attr(optimized, inline(always))]
fn ln_ratio<S: Isa>(simd: S, n: f64, h: f64) -> Dd {
    if h == n {
        return ln_central(simd, n) - LN_TWO.times(2.0 * n);
    }
    // Above 2^53, n + h is rounded where that cannot change the result.
    let remainders = remainder(simd, n).scale(2.0) - remainder(simd, n + h) - remainder(simd, n - h);
    let x = (Dd::exact(h) / Dd::exact(n)).renormalize();
    let square = x.square().renormalize();
    if square.hi <= SERIES_END && (n > MOST_BY_LOGARITHM || 4.0 * h * h < n) {
        let rate = series(square, |k| k * (2.0 * k - 1.0));
        return remainders + series(square, |k| k).scale(0.5) - rate.times(n);
    }
    let (up, down) = (ln_1p(x), logarithm(simd, (Dd::exact(n - h) / Dd::exact(n)).renormalize()));
    remainders - (up + down).renormalize().times(n) - (up + down).scale(0.5) - (up - down).times(h)
}

/// ln cos²(kπ/2h), for k < h.
#[cfg_attr(optimized, inline(always))]
fn ln_squared_cosine<S: Isa>(simd: S, k: f64, h: f64) -> Dd {
    let square = (Dd::of(PI).times(k) / Dd::exact(h)).renormalize().square();
    // sin² = (1 - cos(kπ/h))/2.
    let (mut term, mut order) = (square.scale(0.25), 2.0);
    let mut sine = term;
    while term.hi.abs() > pow2(-90) * square.hi {
        term = (-(term * square) / Dd::exact((order + 1.0) * (order + 2.0))).renormalize();
        (sine, order) = ((sine + term).renormalize(), order + 2.0);
    }
    if sine.hi <= SERIES_END { -series(sine, |k| k) } else { logarithm(simd, sine.complement()) }
}

/// Σ xᵏ/`divisor`(k) over k ≥ 1.
#[cfg_attr(optimized, inline(always))]
fn series(x: Dd, divisor: impl Fn(f64) -> f64) -> Dd {
    let (mut power, mut sum, mut k) = (x, x, 1.0);
    while power.hi > pow2(-80) * x.hi {
        (power, k) = (power * x, k + 1.0);
        sum = sum.plus_smaller(power / Dd::exact(divisor(k)));
    }
    sum.renormalize()
}
