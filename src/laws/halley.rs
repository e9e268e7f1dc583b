//! The paper's bracketed Newton iteration, with Halley's second-order correction.

use super::Law;
use super::value::{Form, Value};
use crate::arith::simd::Isa;
use crate::arith::{Dd, Real, pow2};
use crate::laws::thresholds::BULK_END;

/// A step this small, as a share of min(x, 1 - x), is the last: it leaves an error near its cube.
/// That is under 2^-59 in ln SF even where SF underflows, which keeps the quantile monotone.
pub const LAST_STEP: f64 = pow2(-23);
/// In the bulk a longer step does as well, unless n is so small that the knots bend it.
const LAST_STEP_IN_BULK: f64 = pow2(-21);
/// The second derivative jumps at c = 2, so a step that may cross it is only as good as Newton's.
const LAST_STEP_AT_KNOT: f64 = pow2(-33);
/// No search has been seen to take more than four evaluations. The limit bounds the time when the
/// caller has changed the rounding mode.
const MOST_EVALUATIONS: u32 = 16;

/// The equation to solve: `log_tail` is the logarithm of the tail that `form` names.
#[derive(Clone, Copy)]
pub struct Target {
    pub form: Form,
    pub log_tail: Dd,
}

/// An interval in which SF is differentiable, and a first guess.
#[derive(Clone, Copy)]
pub struct Bracket {
    pub low: f64,
    pub high: f64,
    pub start: f64,
}

pub enum Search {
    Found(f64),
    Within(Bracket),
}

/// A quantile, and how many times the distribution was evaluated to find it.
#[derive(Clone, Copy)]
pub struct Root {
    pub x: f64,
    pub evaluations: u32,
}

#[cfg_attr(optimized, inline(always))]
pub fn finish<S: Isa>(simd: S, law: impl Law, target: Target, search: Search) -> Root {
    match search {
        Search::Found(x) => Root { x, evaluations: 0 },
        Search::Within(bracket) => {
            let (root, evaluations) = solve(simd, law, target, bracket);
            Root { x: root.round(), evaluations }
        }
    }
}

/// The step from a value in logarithmic form towards `target`.
#[cfg_attr(optimized, inline(always))]
pub fn step<R: Real>(value: Value<R>, target: Dd<R>) -> R {
    let miss = (value.tail.hi - target.hi) + (value.tail.lo - target.lo);
    let miss = if value.form == Form::LogCdf { -miss } else { miss };
    let square = value.slope.hi * value.slope.hi;
    // Far from the root the correction could turn the step round. It may at most double it.
    let (divisor, least) = (miss.fma(value.bend * 0.5, square), square * 0.5);
    miss * value.slope.hi / R::pick(divisor.below(least), least, divisor)
}

/// The root, as the last x and its step, and the number of evaluations.
///
/// Error: that of ln SF, over its slope, + 2^-61 (what the last step leaves, at its worst near n = 8).
#[cfg_attr(optimized, inline(always))]
pub fn solve<S: Isa, L: Law>(simd: S, law: L, target: Target, bracket: Bracket) -> (Dd, u32) {
    let Bracket { mut low, mut high, start: mut x } = bracket;
    let last_step = if target.log_tail.hi > BULK_END && law.count() >= L::LEAST_SMOOTH {
        LAST_STEP_IN_BULK
    } else {
        LAST_STEP
    };
    let mut evaluations = 0;
    while evaluations < MOST_EVALUATIONS {
        let step = step(law.evaluate::<S, true>(simd, x).logarithmic(target.form), target.log_tail);
        evaluations += 1;
        let at_knot = (law.n() * x - 2.0).abs() < 4.0 * LAST_STEP_IN_BULK;
        if step.abs() < x.min(1.0 - x) * if at_knot { LAST_STEP_AT_KNOT } else { last_step } {
            return (Dd { hi: x, lo: step }, evaluations);
        }
        (low, high) = if step > 0.0 { (x, high) } else { (low, x) };
        // The root may be a hair outside the first bracket, so its ends are tried, not halved towards.
        let next = (x + step).max(bracket.low).min(bracket.high);
        x = if (low..=high).contains(&next) { next } else { 0.5 * (low + high) };
    }
    (Dd::exact(x), evaluations)
}

/// A rounded result seldom shows an early stop. One more step, from beside the root, always does.
#[cfg(test)]
pub fn assert_converged<L: Law>(n: u64, near: f64, form: Form, locate: impl Fn(Target) -> Search) {
    let law = L::new(n);
    crate::arith::simd::dispatch!(crate::arith::simd::Level::best(), simd => {
        let at = |x| law.evaluate::<_, true>(simd, x).logarithmic(form);
        let target = Target { form, log_tail: Dd::exact(at(near).tail.hi) };
        let Search::Within(bracket) = locate(target) else { return };
        let root = solve(simd, law, target, bracket).0.normal();
        let left = (step(at(root.hi), target.log_tail) - root.lo) / root.hi;
        assert!(left.abs() < pow2(-61), "n = {n}, x = {near}: {left:e}");
    });
}
