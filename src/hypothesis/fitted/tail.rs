//! The tail of the distribution, from saddlepoints.
//!
//! A path that crosses a bound touches it for a last time. So the probability of crossing is a sum over checkpoints:
//! the probability of being on the bound there, times the probability of not coming back. Given the sum of the scores,
//! the first is a binomial probability times the ratio of two densities, each of which a saddlepoint gives. The second
//! is one less the rate at which values arrive at that checkpoint, under the saddle's tilt. The two sides are added.
//!
//! With u = k/n - d, P(D⁺ ≥ d) ≈ Σₖ b(k; n, u)·exp(n·(Kₖ - K))·√(det K″/det Kₖ″)·(1 - λₖ), where
//!
//! - b is the binomial mass;
//! - K is the least value over θ of ln E exp(θ·g(U)), for a uniform U and the scores g, and K″ is its Hessian there;
//! - Kₖ is the same for the mean of that logarithm over k values below u and n - k above it;
//! - λₖ = (1 - k/n)·exp(θₖ·g(u)) / ∫ᵤ¹ exp(θₖ·g) is the rate of arrivals just after u, at Kₖ's tilt θₖ.
//!
//! The factor 1 - λ is that of the ballot theorem. Each density is Daniels' (1954) saddlepoint approximation, and the sum
//! is derived here.

use std::f64::consts::TAU;

use super::scores::{Pair, Point, Scores, dot, log_odds};
use crate::arith::rough::{self, NEVER, deviance};
use crate::crossing::context::Context;
use crate::crossing::cost;
use crate::error::Error;
use crate::error::defect::OrDefect;
use crate::error::memory::{push, with_room};

/// Up to this n the sum is over every checkpoint. Past it, this many evenly spread ones stand for them all.
const CHECKPOINTS: usize = 64;
/// The length of an interval of the quadrature, in log-odds.
const WIDTH: f64 = 0.25;
/// The condition is blurred by this variance for each value. So a saddle exists even where no sample could cross, and
/// the logarithm stays finite. It moves any other logarithm by about this fraction.
const BLUR: f64 = 1e-7;
/// A term is negligible if its logarithm is this far under the greatest.
const NEGLIGIBLE: f64 = 25.0;

/// The values on one side of a checkpoint, and their fraction of the sample.
type Part<'a> = (&'a [Point], f64);

/// The cumulant function of one value's scores, and its derivatives, at one tilt.
#[derive(Clone, Copy)]
struct Cumulant {
    tilt: Pair,
    value: f64,
    slope: Pair,
    curvature: [Pair; 2],
    /// The logarithm of the last part's tilted weight.
    last: f64,
}

impl Cumulant {
    fn at(tilt: Pair, parts: &[Part]) -> Self {
        let (value, slope) = (0.5 * BLUR * dot(tilt, tilt), tilt.map(|each| BLUR * each));
        let mut sum = Self { tilt, value, slope, curvature: [[BLUR, 0.0], [0.0, BLUR]], last: 0.0 };
        for &(points, fraction) in parts {
            let top = points.iter().fold(-NEVER, |top, point| top.max(dot(tilt, point.scores)));
            let (mut plain, mut tilted, mut first, mut second) = (0.0, 0.0, [0.0; 2], [[0.0; 2]; 2]);
            for &Point { weight, scores } in points {
                let mass = weight * libm::exp(dot(tilt, scores) - top);
                (plain, tilted) = (plain + weight, tilted + mass);
                for i in 0..2 {
                    first[i] += mass * scores[i];
                    second[i] = [0, 1].map(|j| second[i][j] + mass * scores[i] * scores[j]);
                }
            }
            sum.last = top + libm::log(tilted);
            sum.value += fraction * (top + libm::log(tilted / plain));
            let mean = first.map(|first| first / tilted);
            for i in 0..2 {
                sum.slope[i] += fraction * mean[i];
                sum.curvature[i] = [0, 1]
                    .map(|j| sum.curvature[i][j] + fraction * (second[i][j] / tilted - mean[i] * mean[j]));
            }
        }
        sum
    }

    fn determinant(&self) -> f64 {
        let [[a, b], [c, d]] = self.curvature;
        (a * d - b * c).max(BLUR * BLUR)
    }

    /// The least value, by Newton's steps. The function is convex, so a short enough step always gains.
    fn least(start: Self, parts: &[Part], n: f64) -> Self {
        /// Where no sample could cross, it may take this many. The result is then still an upper bound.
        const MOST_STEPS: u32 = 200;
        /// What the last step may be expected to gain, as a logarithm of the probability, or as a fraction of that.
        const LEAST_GAIN: f64 = 1e-9;
        let (mut best, mut length) = (start, 1.0f64);
        for _ in 0..MOST_STEPS {
            let ([[a, b], [c, d]], [x, y]) = (best.curvature, best.slope);
            let step = [d * x - b * y, a * y - c * x].map(|each| each / best.determinant());
            if length * dot(step, best.slope) < LEAST_GAIN * (1.0 / n + best.value.abs()) {
                break;
            }
            let next = Self::at([0, 1].map(|i| best.tilt[i] - length * step[i]), parts);
            (best, length) =
                if next.value < best.value { (next, (2.0 * length).min(1.0)) } else { (best, 0.25 * length) };
        }
        best
    }
}

/// The logarithm of the probability that `count` of n uniform values lie below a checkpoint, for any real count from
/// 1/2 on.
fn log_binomial(n: f64, count: f64, checkpoint: f64) -> f64 {
    /// ln k! less Stirling's formula is 1/(12k + 2/(5k + ...)), by Stieltjes' continued fraction. This stands for its
    /// 2/5, and is lower to make up for the terms that are left out. The error is 0.005 at k = 1/2, and under 2·10^-4 from 1 on.
    const SECOND_TERM: f64 = 0.36;
    let stirling = |k: f64| 1.0 / (12.0 * k + SECOND_TERM / k);
    let rate = deviance(count, n * checkpoint) + deviance(n - count, n * (1.0 - checkpoint));
    if count == n {
        return -rate;
    }
    stirling(n)
        - stirling(count)
        - stirling(n - count)
        - 0.5 * libm::log(TAU * count * (n - count) / n)
        - rate
}

/// For each count, the logarithm of the probability that the bound from above is last touched there.
fn terms(scores: &Scores, n: f64, d: f64, counts: &[f64], context: &Context) -> Result<Vec<f64>, Error> {
    /// Where values arrive faster than the bound rises, few paths stay away. This many times d stands for that
    /// probability.
    const LEAST_LEAVING: f64 = 1e-3;
    /// The greatest logarithm of a rate of arrivals, so that the rate cannot overflow.
    const MOST_LOG_RATE: f64 = 700.0;
    let (mut checkpoints, mut terms) = (with_room(counts.len())?, with_room(counts.len())?);
    counts.iter().try_for_each(|count| push(&mut checkpoints, (count / n - d).max(0.0)))?;
    let quadrature = scores.quadrature(&checkpoints, WIDTH, n)?;
    let whole = [(quadrature.points.as_slice(), 1.0)];
    let free = Cumulant::least(Cumulant::at([0.0; 2], &whole), &whole, n);
    let mut tilt = free.tilt;
    for ((&count, &checkpoint), &cut) in counts.iter().zip(&checkpoints).zip(&quadrature.cuts) {
        context.spend(cost::saddlepoint(quadrature.points.len()))?;
        let (below, above) = quadrature.points.split_at_checked(cut).or_defect()?;
        let parts = [(below, count / n), (above, (n - count) / n)];
        // The last tilt is usually near, but after a checkpoint that no sample could cross it is far off.
        let last = Cumulant::at(tilt, &parts);
        let start = if last.value < free.value { last } else { Cumulant::at(free.tilt, &parts) };
        let saddle = Cumulant::least(start, &parts, n);
        tilt = saddle.tilt;
        let arrivals = (n - count) / n
            * rough::exp((dot(tilt, scores.at(log_odds(checkpoint), n)?) - saddle.last).min(MOST_LOG_RATE));
        let density =
            n * (saddle.value - free.value) + 0.5 * libm::log(free.determinant() / saddle.determinant());
        let leaving = (1.0 - arrivals).max(LEAST_LEAVING * d);
        push(&mut terms, log_binomial(n, count, checkpoint) + density + libm::log(leaving))?;
    }
    Ok(terms)
}

fn greatest(logarithms: &[f64]) -> f64 {
    logarithms.iter().copied().fold(-NEVER, f64::max)
}

fn log_sum(logarithms: &[f64]) -> f64 {
    let top = greatest(logarithms);
    top + libm::log(logarithms.iter().map(|each| rough::exp(each - top)).sum::<f64>().max(1.0))
}

/// ln P(D⁺ ≥ d).
fn one_side(scores: &Scores, n: f64, d: f64, context: &Context) -> Result<f64, Error> {
    let mut counts = with_room(CHECKPOINTS)?;
    if n <= CHECKPOINTS as f64 {
        ((n * d) as u32 + 1..n as u32 + 1).try_for_each(|count| push(&mut counts, f64::from(count)))?;
        return Ok(log_sum(&terms(scores, n, d, &counts, context)?));
    }
    // Far in the tail the terms that matter are few of the checkpoints. The range narrows to them while that pays.
    let (mut low, mut high) = (n * d, n - 0.5);
    loop {
        let spacing = (high - low) / CHECKPOINTS as f64;
        counts.clear();
        (0..CHECKPOINTS).try_for_each(|k| push(&mut counts, low + spacing * (k as f64 + 0.5)))?;
        let terms = terms(scores, n, d, &counts, context)?;
        let least = greatest(&terms) - NEGLIGIBLE;
        let heavy = counts.iter().zip(&terms).filter(|&(_, &term)| term >= least);
        let (first, last) =
            heavy.fold((high, low), |(first, last), (&count, _)| (first.min(count), last.max(count)));
        if last - first > 0.5 * (high - low) || last < first || spacing < 1.0 {
            return Ok(log_sum(&terms) + libm::log(spacing));
        }
        (low, high) = (low.max(first - spacing), high.min(last + spacing));
    }
}

/// ln P(D ≥ d), for d from 1/2n to 1. It is too large in the bulk, and may be above zero there.
pub fn log_p(scores: &Scores, n: f64, d: f64, context: &Context) -> Result<f64, Error> {
    /// The least 1 - d for any n, which leaves the checkpoints of the last counts seven digits.
    const LEAST_ROOM: f64 = 1e-9;
    // The last 1/n of the range holds one checkpoint at most, and counts as its start.
    let d = d.min(1.0 - (1.0 / n).max(LEAST_ROOM));
    Ok(log_sum(&[one_side(scores, n, d, context)?, one_side(&scores.mirrored()?, n, d, context)?]))
}
