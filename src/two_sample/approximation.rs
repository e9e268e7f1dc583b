//! ln SF past the limit on work. `docs/accuracy.md` gives its measured error.
//!
//! A path crosses a boundary as Brownian motion crosses one that lies further out by the path's mean
//! overshoot. So does the empirical process of the smaller sample, whose law is known exactly. The
//! statistic is moved by the difference of the two overshoots, and the ratio of the two rates of
//! large deviation mends the far tail.

use std::f64::consts::TAU;

use super::Lattice;
use crate::arith::{Dd, Exponential, ln, ln_with_offset, pow2};
use crate::law::Law;
use crate::law::value::Quantity;
use crate::simd::{Isa, compiled};
use crate::{one_sided, two_sided};

#[cfg_attr(optimized, inline(always))]
pub fn log_sf<S: Isa>(simd: S, lattice: Lattice, height: u128, ends: Option<&[usize]>) -> f64 {
    let (m, n, d) = (lattice.m as f64, lattice.n as f64, lattice.statistic(height));
    let (share, scale) = (m / (m + n), (n / (m + n)).sqrt());
    let t = d * scale * m.sqrt();
    let (x, ratio) = compiled!(simd, {
        let [sawtooth, seen] = at_the_crossing(lattice, height, t, ends);
        let overshoot = (mean_overshoot(share) + sawtooth) / (m * scale) - log(seen) / (4.0 * t * m.sqrt());
        // Nearer zero the rates agree to 2^-36, and lose more than that to cancellation.
        let ratio = if d < pow2(-18) { 1.0 } else { rate(share, d) / rate(0.0, (d * scale).min(BELOW_ONE)) };
        ((d * scale + overshoot - 1.0 / (6.0 * m)).min(BELOW_ONE), ratio)
    });
    ratio
        * if lattice.is_two_sided() {
            two_sided::Size::new(lattice.m).quantity(simd, Quantity::LogSf, x)
        } else {
            one_sided::Size::new(lattice.m).quantity(simd, Quantity::LogSf, x)
        }
}

const BELOW_ONE: f64 = 1.0 - f64::EPSILON;

#[cfg_attr(optimized, inline(always))]
fn log(x: f64) -> f64 {
    ln(Dd::exact(x)).hi
}

/// By how much the mean maximum of a walk with steps 1 - `share` and -`share` falls short of
/// Brownian motion's. Spitzer's series gives it, from the mean deviation of a binomial.
#[cfg_attr(optimized, inline(always))]
fn mean_overshoot(share: f64) -> f64 {
    /// -ζ(1/2).
    const ZETA: f64 = 1.460_354_508_809_586_8;
    // This is exact when one size divides the other, and the series grows long as the share falls.
    if share < pow2(-8) {
        return (1.0 + share) / 6.0;
    }
    let spread = (share * (1.0 - share) / TAU).sqrt();
    let quarter = (1024.0 / share) as u32;
    // `chance` is that of `rises` rises in k steps, the fewest that leave the walk above zero.
    let (mut sum, mut early, mut rises, mut chance) = (ZETA * spread, 0.0, 1.0, share);
    for step in 1..4 * quarter + 1 {
        let k = f64::from(step);
        sum += (spread * k.sqrt() - rises * (1.0 - share) * chance) / k;
        early = if step == quarter { sum } else { early };
        if (k + 1.0) * share >= rises {
            (chance, rises) = (chance * (k + 1.0) * share / (rises + 1.0), rises + 1.0);
        } else {
            chance *= (k + 1.0) * (1.0 - share) / (k + 1.0 - rises);
        }
    }
    2.0 * sum - early // the tail falls as 1/√k
}

/// Two means over where a path meets the boundary: how far the lattice moves that out, and with ties
/// the chance that the crossing lasts to the end of a run.
///
/// If m/(m + n) is near a fraction p/r, gaps lie near multiples of (m + n)/r, which drift slowly.
#[cfg_attr(optimized, inline(always))]
fn at_the_crossing(lattice: Lattice, height: u128, t: f64, ends: Option<&[usize]>) -> [f64; 2] {
    /// A drift by more multiples than this averages out.
    const MOST_DRIFT: i64 = 32;
    const POINTS: i32 = 2048;
    let total = lattice.m + lattice.n;
    // Euclid's algorithm on pairs of r and r·m - p(m + n).
    let (mut before, mut now) = ((0, -(total as i64)), (1, lattice.m as i64));
    // The fraction 0/1 stands for the steps of the smaller sample, which its exact law has already.
    while before.0 == 0 || now.1.abs() > MOST_DRIFT {
        let quotient = (before.1.unsigned_abs() / now.1.unsigned_abs().max(1)) as i64;
        (before, now) = (now, (before.0 + quotient * now.0, before.1 + quotient * now.1));
    }
    let modulus = u128::from(total.max(1));
    let (r, drift) = (now.0 as f64, now.1 as f64);
    let start = (height % modulus * now.0 as u128 % modulus) as u64 as f64 / total as f64;

    let (mut sums, mut weights) = ([0.0; 2], 0.0);
    for point in -POINTS..POINTS {
        // The place of a bridge's maximum, given its height, is this function of a normal z.
        let z = 5.0 * (f64::from(point) + 0.5) / f64::from(POINTS);
        let place = 0.5 + 0.5 * z / (4.0 * t * t + z * z).sqrt();
        let weight = Exponential::new(Dd::exact(-0.5 * z * z)).value().hi;
        let boundary = start + drift * place;
        let length = ends.map_or(1, |ends| run_length(ends, (place * total as f64) as usize));
        // Siegmund's factor for a walk that is looked at only now and then, to 4%.
        let x =
            2.0 * t * ((length as f64).sqrt() - 1.0) / (place * (1.0 - place) * total as f64).sqrt().max(1.0);
        let seen = 1.0 / (1.0 + 0.583 * x + x * x * (0.17 + 0.33 * x / (x + 4.0)));
        sums = [sums[0] + weight * (-(-boundary).floor() - boundary - 0.5) / r, sums[1] + weight * seen];
        weights += weight;
    }
    [sums[0] / weights, sums[1] / weights]
}

#[cfg_attr(optimized, inline(always))]
fn run_length(ends: &[usize], place: usize) -> usize {
    let run = ends.partition_point(|&end| end <= place);
    ends.get(run).map_or(1, |end| end - ends.get(run.wrapping_sub(1)).unwrap_or(&0))
}

/// The limit of -ln SF/m: the least entropy of two distribution functions that are d apart.
#[cfg_attr(optimized, inline(always))]
fn rate(share: f64, d: f64) -> f64 {
    let (mut low, mut high, mut least) = (0.0, 1.0 - d, 0.0);
    for _ in 0..40 {
        let points = [(2.0 * low + high) / 3.0, (low + 2.0 * high) / 3.0];
        let mut values = [0.0; 2];
        for (value, second) in values.iter_mut().zip(points) {
            let pooled = second + share * d;
            let larger = if share > 0.0 { (1.0 - share) / share } else { 0.0 };
            for (weight, change) in [(1.0, (1.0 - share) * d), (larger, -share * d)] {
                *value += weight * (entropy(pooled, change) + entropy(1.0 - pooled, -change));
            }
        }
        (low, high, least) =
            if values[0] < values[1] { (low, points[1], values[0]) } else { (points[0], high, values[1]) };
    }
    least
}

/// (base + change)·ln(1 + change/base).
#[cfg_attr(optimized, inline(always))]
fn entropy(base: f64, change: f64) -> f64 {
    if base <= 0.0 || base + change <= 0.0 {
        return 0.0;
    }
    let offset = change / base;
    (base + change) * ln_with_offset(Dd::sum(1.0, offset.max(-BELOW_ONE)), Dd::exact(offset)).hi
}
