//! The distribution for any scores: the recursion in the bulk, the tail formula in the tail, and a blend between them.

use super::scores::Scores;
use super::{recursion, tail};
use crate::arith::pow2;
use crate::crossing::context::Context;
use crate::error::Error;

/// The greatest n that takes the recursion. Past it, ln p at a fixed t is nearly linear in 1/n, and follows the line
/// through this n and its half.
const MOST_FOR_RECURSION: usize = 128;
/// Under this t, Kolmogorov's distribution leaves 5e-13 below. A fit raises that, but not to [`LEAST_STAYING`].
const LEAST_T: f64 = 0.17;
/// So small a probability of staying is near the recursion's error, and counts as none. So p does not waver near 1.
const LEAST_STAYING: f64 = 2e-5;
/// The recursion is used while the tail formula's ln p is above the first, and has no weight from the second on. They
/// are at p = 5e-5 and 2.5e-6, between which the recursion's error grows to that of the formula.
const BLEND: [f64; 2] = [-9.9, -12.9];
/// In the blend the two logarithms may differ by this at most, which is less than its length, so that p falls
/// throughout.
const MOST_DISAGREEMENT: f64 = 1.0;
/// The tail formula multiplies rounding errors by n, so it is used up to this n.
const MOST_TAIL_SIZE: f64 = pow2(34);
/// Past that n it is asked at the same t, as long as t is under this. So the result is the same down to p = e^-20000.
const MOST_SHARED_T: f64 = 100.0;

/// The statistic on the scale on which its distribution changes least with n.
pub fn t_of(n: f64, d: f64) -> f64 {
    d * n.sqrt() + 1.0 / (6.0 * n.sqrt())
}

pub fn d_of(n: f64, t: f64) -> f64 {
    (t - 1.0 / (6.0 * n.sqrt())) / n.sqrt()
}

fn from_tail(scores: &Scores, n: f64, d: f64, context: &Context) -> Result<f64, Error> {
    if n <= MOST_TAIL_SIZE {
        return tail::log_p(scores, n, d, context);
    }
    // Far out, ln p is proportional to n at a fixed d, and to d² where d is small.
    let (t, root) = (d * n.sqrt(), MOST_TAIL_SIZE.sqrt());
    let asked = d.max(t.min(MOST_SHARED_T) / root);
    Ok(tail::log_p(scores, MOST_TAIL_SIZE, asked, context)? * (t / (asked * root)) * (t / (asked * root)))
}

/// ln p by the recursion, but at least `floor`, which stands in where the recursion's error is as large as p.
fn from_recursion(scores: &Scores, n: f64, d: f64, floor: f64, context: &Context) -> Result<f64, Error> {
    let computed = |size: usize, d: f64| -> Result<f64, Error> {
        let staying =
            if 2.0 * size as f64 * d > 1.0 { recursion::staying(scores, size, d, context)? } else { 0.0 };
        Ok(libm::log((1.0 - staying).max(f64::MIN_POSITIVE)))
    };
    let logarithm = if n <= MOST_FOR_RECURSION as f64 {
        computed(n as usize, d)?
    } else {
        let [half, whole] = [MOST_FOR_RECURSION / 2, MOST_FOR_RECURSION]
            .map(|size| computed(size, d_of(size as f64, t_of(n, d))));
        whole? + (whole? - half?) * (1.0 - MOST_FOR_RECURSION as f64 / n)
    };
    Ok((logarithm + LEAST_STAYING).max(floor).min(0.0))
}

/// ln P(D ≥ d), for d in (0, 1].
pub fn log_p(scores: &Scores, n: u64, d: f64, context: &Context) -> Result<f64, Error> {
    let n = n as f64;
    if 2.0 * n * d <= 1.0 || t_of(n, d) < LEAST_T {
        return Ok(0.0);
    }
    let tail = from_tail(scores, n, d, context)?;
    let fraction = (tail - BLEND[1]) / (BLEND[0] - BLEND[1]);
    if fraction <= 0.0 {
        return Ok(tail);
    }
    let computed = from_recursion(scores, n, d, tail.min(BLEND[0]) - MOST_DISAGREEMENT, context)?;
    Ok(if fraction >= 1.0 { computed } else { tail + fraction * (computed - tail) })
}
