//! ln SF past the limit on work. `docs/reference/accuracy.md` gives its measured error.
//!
//! With ties it is that of a Gaussian bridge. Without them, a path crosses a bound as Brownian motion crosses one that
//! lies further out by the path's mean overshoot. So does the empirical process of the smaller sample, whose
//! distribution is known exactly. So
//!
//! ln SF(d) ≈ (rate of two samples / rate of one) · ln SFₘ(d·√(n/(m + n)) + difference of overshoots),
//!
//! where the ratio of the rates of large deviation mends the far tail.
//!
//! This combination is derived here. The overshoot is the continuity correction of Siegmund (1985).

use std::f64::consts::TAU;

use super::{Lattice, problem};
use crate::arith::pow2;
use crate::arith::rough::{deviance, exp, floor};
use crate::crossing::approximate::{RoughCheckpoint, bridge};
use crate::crossing::context::Context;
use crate::crossing::recursion::process::Process;
use crate::crossing::side::Sides;
use crate::crossing::thresholds::ONE_SAMPLE_OVERSHOOT;
use crate::distributions::dispatched::either_distribution;
use crate::distributions::value::Quantity;
use crate::error::Error;
use crate::error::defect::{Checked, OrDefect};

const BELOW_ONE: f64 = 1.0 - f64::EPSILON;
/// Below this d the two rates agree to 2^-36.
const LEAST_MENDED: f64 = pow2(-18);

pub fn with_ties(lattice: Lattice, height: u128, ends: &[u64], context: &Context) -> Result<f64, Error> {
    let total = lattice.m + lattice.n;
    let checkpoint = |k: usize| {
        let Some(&end) = ends.get(k) else { return Ok(None) };
        let allowed = problem::allowed(lattice, height, end)?;
        let limits = Sides::from_fn(|side| allowed.edge(side) as f64 + 0.5 * side.sign() as f64);
        let times = [end as f64, total.checked_sub(end).or_defect()? as f64];
        Ok(Some(RoughCheckpoint { times, limits, is_joined: false }))
    };
    let reach = problem::quotient(height, total)? as f64 + 0.5;
    bridge::log_crossing(Process::merge(lattice.m, lattice.n), reach, lattice.sides, &checkpoint, context)
}

pub fn without_ties(lattice: Lattice, height: u128) -> Result<f64, Error> {
    let (m, n, d) = (lattice.m as f64, lattice.n as f64, lattice.statistic(height));
    let (fraction, scale) = (m / (m + n), (n / (m + n)).sqrt());
    let overshoot = (mean_overshoot(fraction) + sawtooth(lattice, height)?) / scale;
    let x = (d * scale + (overshoot - ONE_SAMPLE_OVERSHOOT) / m).min(BELOW_ONE);
    let mending =
        if d < LEAST_MENDED { 1.0 } else { rate(fraction, d) / rate(0.0, (d * scale).min(BELOW_ONE)) };
    Ok(mending * either_distribution(lattice.sides.are_both(), lattice.m, lattice.level, Quantity::LogSf, x)?)
}

/// By how much the mean maximum of a random walk with steps 1 - `fraction` and -`fraction` falls short of
/// Brownian motion's. Spitzer's series gives it, from the mean deviation of a binomial.
fn mean_overshoot(fraction: f64) -> f64 {
    /// -ζ(1/2).
    const ZETA: f64 = 1.460_354_508_809_586_8;
    /// The series runs until the random walk has risen this often.
    const RISES: f64 = 4096.0;
    /// Below this the series grows long, and the value for sizes that divide each other is used.
    const LEAST_FRACTION: f64 = pow2(-8);
    if fraction < LEAST_FRACTION {
        return (1.0 + fraction) * ONE_SAMPLE_OVERSHOOT;
    }
    let spread = (fraction * (1.0 - fraction) / TAU).sqrt();
    let quarter = (0.25 * RISES / fraction) as u32;
    // `probability` is that of `rises` rises in k steps, the fewest that leave the random walk above zero.
    let (mut sum, mut first_quarter, mut rises, mut probability) = (ZETA * spread, 0.0, 1.0, fraction);
    for step in 1..4 * quarter + 1 {
        let k = f64::from(step);
        let (brownian, binomial) = (spread * k.sqrt(), rises * (1.0 - fraction) * probability);
        sum += (brownian - binomial) / k;
        first_quarter = if step == quarter { sum } else { first_quarter };
        if (k + 1.0) * fraction >= rises {
            (probability, rises) = (probability * (k + 1.0) * fraction / (rises + 1.0), rises + 1.0);
        } else {
            probability *= (k + 1.0) * (1.0 - fraction) / (k + 1.0 - rises);
        }
    }
    2.0 * sum - first_quarter // the tail falls as 1/√k
}

/// A fraction p/`denominator` near m/(m + n). Along a path, the gaps lie near multiples of
/// (m + n)/`denominator`, which drift by `drift` of them from its start to its end.
#[derive(Clone, Copy)]
struct Convergent {
    denominator: i64,
    drift: i64,
}

/// The first one whose drift is too slow to average out, by Euclid's algorithm.
fn slow_convergent(m: i64, total: i64) -> Checked<Convergent> {
    /// A sawtooth with more teeth than this along a path averages to under a hundredth of one tooth.
    const MOST_DRIFT: i64 = 32;
    let mut before = Convergent { denominator: 0, drift: -total };
    let mut now = Convergent { denominator: 1, drift: m };
    // The fraction 0/1 stands for the steps of the smaller sample, which its exact distribution has already.
    while before.denominator == 0 || now.drift.abs() > MOST_DRIFT {
        let times = before.drift.unsigned_abs().checked_div(now.drift.unsigned_abs()).or_defect()? as i64;
        let denominator = before.denominator + times * now.denominator;
        (before, now) = (now, Convergent { denominator, drift: before.drift + times * now.drift });
    }
    Ok(now)
}

/// How far the lattice moves the bound out, in values, on average over where a path meets it.
fn sawtooth(lattice: Lattice, height: u128) -> Checked<f64> {
    /// The midpoint rule has this many points on each side of zero, out to this many deviations.
    const POINTS: i32 = 2048;
    const DEVIATIONS: f64 = 5.0;
    let (total, t) = (lattice.m + lattice.n, lattice.t(height));
    let Convergent { denominator, drift } = slow_convergent(lattice.m as i64, total as i64)?;
    let remainder = |number: u128| number.checked_rem(total.into()).or_defect();
    let first_phase = remainder(remainder(height)? * denominator as u128)? as u64 as f64 / total as f64;
    let (mut sum, mut weights) = (0.0, 0.0);
    for point in -POINTS..POINTS {
        // The time of a bridge's maximum, given its height, is this function of a normal z.
        let z = DEVIATIONS * (f64::from(point) + 0.5) / f64::from(POINTS);
        let checkpoint = 0.5 + 0.5 * z / (4.0 * t * t + z * z).sqrt();
        let (weight, phase) = (exp(-0.5 * z * z), first_phase + drift as f64 * checkpoint);
        let to_next_multiple = -floor(-phase) as f64 - phase;
        (sum, weights) = (sum + weight * (to_next_multiple - 0.5), weights + weight);
    }
    Ok(sum / weights / denominator as f64)
}

/// The limit of -ln SF/m: the least relative entropy of two distribution functions that are d apart,
/// from the pooled one. It is convex in where they are apart, so a search by thirds finds it.
fn rate(fraction: f64, d: f64) -> f64 {
    /// The rounds of the search, which find that point to (2/3)^40 = 1e-7, and so the least value to about 1e-14.
    const ROUNDS: u32 = 40;
    let divergence =
        |own: f64, pooled: f64| deviance(own, pooled) + deviance((1.0 - own).max(0.0), 1.0 - pooled);
    let entropy = |larger: f64| {
        let pooled = larger + fraction * d;
        let of_larger = (1.0 - fraction) / fraction.max(pow2(-60)) * divergence(larger, pooled);
        divergence(larger + d, pooled) + of_larger
    };
    let (mut low, mut high) = (0.0, 1.0 - d);
    for _ in 0..ROUNDS {
        let (left, right) = ((2.0 * low + high) / 3.0, (low + 2.0 * high) / 3.0);
        (low, high) = if entropy(left) < entropy(right) { (low, right) } else { (left, high) };
    }
    entropy(0.5 * (low + high))
}
