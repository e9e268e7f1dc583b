//! Where the root of ln SF(x) = t lies, and a start close to it.

use super::closed_form::growth;
use super::region::is_upper_closed;
use crate::arith::{Dd, Exponential, Real, ln_1p, polynomial, pow2};
use crate::laws::halley::{Bracket, Search};
use crate::laws::is_past_first_knot;
use crate::laws::one_sided::tables::inverse::{CORRECTIONS, LIMIT, PEAK};
use crate::laws::thresholds::STEEPEST;

/// Above this t the root is -t: the next term is n·t², under 2^-77 of it.
const LINEAR: f64 = -pow2(-130);
/// Below this t/n, the root 1 - e^(t/n) rounds to 1.
const SATURATED: f64 = -40.0;
/// The inverted expansion is used down to this t/n, where x is near 0.55. The closed form at the
/// top never begins earlier: at n = 2 it begins at -ln 2.
pub const SERIES_END: f64 = -0.66;
/// The inverted expansion misses c = 1 by less than this, so above it the root is past the knot.
const NEAR_KNOT: f64 = 1.05;

/// The paper's three intervals, split at x = 1/n and x = 1 - 1/n, for a finite t < 0.
#[cfg_attr(optimized, inline(always))]
pub fn locate(n: f64, t: Dd) -> Search {
    if t.hi > LINEAR {
        return Search::Found(-t.hi);
    }
    if t.hi < SATURATED * n {
        return Search::Found(1.0);
    }
    let inverse = Dd::reciprocal(n);
    let start = if t.hi >= SERIES_END * n && n > 1.0 {
        inverted_expansion(inverse.hi, t.hi)
    } else {
        let root = Exponential::new((t * inverse).normal());
        let rest = root.value().round();
        if n == 1.0 || is_upper_closed(n, rest) {
            return Search::Found(root.complement().round());
        }
        // SF ≥ (1 - x)ⁿ puts the root above 1 - rest, and by about this much.
        1.0 - rest * (1.0 - 0.5 * rest * rest)
    };
    // SF ≤ exp(-2nx²). The closed form has taken every root nearer 1 than the second bound.
    let high = (-0.501 * t.hi * inverse.hi).sqrt().min(1.0 - 0.5 / STEEPEST);
    let past_knot = inverse.hi * (1.0 + f64::EPSILON);
    let middle = Bracket { low: past_knot, high, start: start.max(past_knot) };
    debug_assert!(is_past_first_knot(Dd::product(n, past_knot)));
    if start * n > NEAR_KNOT && n > 2.0 {
        return Search::Within(middle);
    }
    Search::Within(below_knot(n, inverse, t).unwrap_or(middle))
}

/// The root of the expansion, by its inverse series in 1/n and in v, which is near √(-t/2n).
///
/// The relative error is about 8^-c from the ripple, and grows from 2^-30 at x = 0.1 and n = 100
/// to 2^-12 at x = 0.55.
#[cfg_attr(optimized, inline(always))]
pub fn inverted_expansion<R: Real>(inverse: f64, t: R) -> R {
    let peak = inverse * inverse * polynomial(inverse, PEAK);
    let square = t.fma(t.constant(-0.5 * inverse), t.constant(peak));
    let (v, inverse) = (square.root(), t.constant(inverse));
    let [first, second, third] = CORRECTIONS;
    let correction =
        polynomial(v, third).fma(inverse, polynomial(v, second)).fma(inverse, polynomial(v, first));
    correction.fma(inverse, v * polynomial(square, LIMIT))
}

/// The bracket below x = 1/n, if the root is there.
#[cfg_attr(optimized, inline(always))]
fn below_knot(n: f64, inverse: Dd, t: Dd) -> Option<Bracket> {
    let growth = growth(n, inverse);
    let cdf = (growth * inverse).normal();
    let at_knot = ln_1p(-cdf);
    if (t - at_knot).round() < 0.0 {
        return None;
    }
    // c as a rational function of t, with the right values and slopes at c = 0 and c = 1.
    let share = t.hi / at_knot.hi;
    let first_slope = -n * at_knot.hi;
    let last_slope = first_slope * (1.0 - cdf.hi) * (1.0 + inverse.hi) / (2.0 * growth.hi);
    let b = (2.0 - first_slope - last_slope) / (last_slope - 1.0);
    let c = share * (first_slope + (1.0 + b - first_slope) * share) / (1.0 + b * share);
    let high = inverse.hi * (1.0 - f64::EPSILON);
    let low = (-0.125 * t.hi).min(high);
    Some(Bracket { low, high, start: (c * inverse.hi).min(high) })
}

#[test]
fn the_last_step_leaves_under_2_to_the_minus_61() {
    use crate::laws::value::Form;

    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..200_000 {
        let n = if random.bool() { random.u64(2..12) } else { 2 << random.u8(0..20) };
        let reach = if random.bool() { 1.0 } else { (4.0 / n as f64).min(1.0) };
        let near = reach * random.f64();
        crate::laws::halley::assert_converged::<super::Size>(n, near, Form::LogSf, |t| {
            locate(n as f64, t.log_tail)
        });
    }
}
