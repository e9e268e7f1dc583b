//! A family's scores as functions of the quantile u, and sums over (0, 1).
//!
//! Both work in the log-odds s = ln(u/(1 - u)), in which scores are smooth and the two tails are alike.

use crate::error::Error;
use crate::error::defect::{Checked, OrDefect};
use crate::error::memory::{push, with_room};

/// The scores are given at this many log-odds, [`NODE_SPACING`] apart, around 0.
pub const NODES: usize = 257;
/// A score's nearest singularity is usually at s = ±πi. Six nodes this far apart then give seven digits.
const NODE_SPACING: f64 = 0.25;
/// The log-odds of the last node, beyond which lies a tail of 1.3e-14.
const REACH: f64 = NODE_SPACING * (NODES / 2) as f64;
/// A regular family's scores have a mean of zero. One of this many deviations is no rounding error.
const MOST_MEAN: f64 = 0.01;
/// A score counts as a multiple of the first if it has no more than this fraction of its variance to itself.
const LEAST_OWN_VARIANCE: f64 = 1e-10;
/// Nor may the outermost tail of 1e-7, on the two sides, hold more than this fraction of a score's variance. The
/// variance is then infinite, or so nearly that the sum of the scores has no smooth density at any usual n.
const MOST_TAIL_VARIANCE: f64 = 0.02;
const TAIL_LOG_ODDS: f64 = 16.0;

/// A value for each fitted parameter. With only one, the second is zero.
pub type Pair = [f64; 2];

pub fn dot(a: Pair, b: Pair) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// The log-odds of a node.
pub fn node(index: usize) -> f64 {
    NODE_SPACING * index as f64 - REACH
}

/// The u that has these log-odds.
pub fn quantile(log_odds: f64) -> f64 {
    1.0 / (1.0 + libm::exp(-log_odds))
}

/// A point of a sum over (0, 1).
#[derive(Clone, Copy)]
pub struct Point {
    pub weight: f64,
    pub scores: Pair,
}

/// Points in rising order, whose weights add up to 1.
pub struct Quadrature {
    pub points: Vec<Point>,
    /// How many points lie below each of the checkpoints that it was made for.
    pub cuts: Vec<usize>,
}

/// Scores with a mean of 0 and a variance of 1, which are uncorrelated.
#[derive(Clone)]
pub struct Scores {
    pub parameters: usize,
    nodes: Vec<Pair>,
    /// What the fit makes their sums over the sample.
    pub sums: Pair,
}

impl Scores {
    /// `given(k)` is the scores at node k, in any units.
    pub fn new(parameters: usize, given: impl FnMut(usize) -> Pair, sums: Pair) -> Result<Self, Error> {
        if !(1..=2).contains(&parameters) {
            return Err(Error::Parameters(parameters));
        }
        let mut scores = Self { parameters, nodes: with_room(NODES)?, sums };
        (0..NODES).map(given).try_for_each(|pair| push(&mut scores.nodes, pair))?;
        if !scores.nodes.iter().chain([&sums]).flatten().all(|value| value.is_finite()) {
            return Err(Error::Scores);
        }
        for k in 0..parameters.min(2) {
            // In these units no square overflows.
            let greatest =
                scores.nodes.iter().fold(scores.sums[k].abs(), |greatest, pair| greatest.max(pair[k].abs()));
            scores.change(|pair| pair[k] /= greatest.max(f64::MIN_POSITIVE));
            let whole = scores.mean(|pair| pair[k] * pair[k]);
            if k == 1 {
                let shared = scores.mean(|pair| pair[0] * pair[1]);
                scores.change(|pair| pair[1] -= shared * pair[0]);
            }
            let (mean, own) = (scores.mean(|pair| pair[k]), scores.mean(|pair| pair[k] * pair[k]));
            let far =
                scores.sum(|log_odds, pair| f64::from(log_odds.abs() > TAIL_LOG_ODDS) * pair[k] * pair[k]);
            if own <= LEAST_OWN_VARIANCE * whole
                || mean.abs() > MOST_MEAN * own.sqrt()
                || far > MOST_TAIL_VARIANCE * own
            {
                return Err(Error::Scores);
            }
            scores.nodes.iter_mut().for_each(|pair| pair[k] -= mean);
            scores.change(|pair| pair[k] /= own.sqrt());
        }
        Ok(scores)
    }

    /// Applies a linear map, which does not change what the condition says.
    fn change(&mut self, map: impl Fn(&mut Pair)) {
        self.nodes.iter_mut().chain([&mut self.sums]).for_each(map);
    }

    /// An integral over u, by the trapezoid rule in s.
    fn sum(&self, value: impl Fn(f64, &Pair) -> f64) -> f64 {
        let term = |(index, pair)| NODE_SPACING * slope(node(index)) * value(node(index), pair);
        self.nodes.iter().enumerate().map(term).sum()
    }

    fn mean(&self, value: impl Fn(&Pair) -> f64) -> f64 {
        self.sum(|_, pair| value(pair))
    }

    /// The scores of 1 - u. They turn a crossing from below into one from above.
    pub fn mirrored(&self) -> Result<Self, Error> {
        let mut nodes = with_room(NODES)?;
        self.nodes.iter().rev().try_for_each(|&pair| push(&mut nodes, pair))?;
        Ok(Self { nodes, ..*self })
    }

    /// One value's scores less 1/n of the sums, by Lagrange's interpolation from six nodes. So for n values,
    /// the condition is that these add up to zero.
    pub fn at(&self, log_odds: f64, n: f64) -> Checked<Pair> {
        const DIVISORS: [f64; 6] = [-120.0, 24.0, -12.0, 12.0, -24.0, 120.0];
        let position = (log_odds + REACH) / NODE_SPACING;
        let first = (position as usize).saturating_sub(2).min(NODES - DIVISORS.len());
        let mut sum = self.sums.map(|sum| -sum / n);
        for (k, (pair, divisor)) in self.nodes.get(first..).or_defect()?.iter().zip(DIVISORS).enumerate() {
            let others = (0..DIVISORS.len()).filter(|&other| other != k);
            let weight = others.map(|other| position - (first + other) as f64).product::<f64>() / divisor;
            sum = [sum[0] + weight * pair[0], sum[1] + weight * pair[1]];
        }
        Ok(sum)
    }

    /// Gauss's rule on intervals that end at each of the rising `checkpoints`. Near the median they are `width` long in
    /// s.
    pub fn quadrature(&self, checkpoints: &[f64], width: f64, n: f64) -> Result<Quadrature, Error> {
        /// The four points of Gauss and Legendre on (0, 1), and their weights.
        const GAUSS: [(f64, f64); 4] = [
            (0.069_431_844_202_973_71, 0.173_927_422_568_726_93),
            (0.330_009_478_207_571_87, 0.326_072_577_431_273_07),
            (0.669_990_521_792_428_1, 0.326_072_577_431_273_07),
            (0.930_568_155_797_026_3, 0.173_927_422_568_726_93),
        ];
        /// At this s the intervals are twice as long, since the weights there are a hundredth of the median's.
        const DOUBLING: f64 = 6.0;
        const MOST_WIDTH: f64 = 1.0;
        let (mut sum, mut start) =
            (Quadrature { points: Vec::new(), cuts: with_room(checkpoints.len() + 1)? }, -REACH);
        for cut in checkpoints.iter().map(|&checkpoint| log_odds(checkpoint)).chain([REACH]) {
            while start < cut {
                let step = (width * (1.0 + (start / DOUBLING) * (start / DOUBLING))).min(MOST_WIDTH);
                let end = cut.min(start + step);
                for (fraction, weight) in GAUSS {
                    let s = start + fraction * (end - start);
                    let weight = weight * (end - start) * slope(s);
                    push(&mut sum.points, Point { weight, scores: self.at(s, n)? })?;
                }
                start = end;
            }
            push(&mut sum.cuts, sum.points.len())?;
        }
        let total: f64 = sum.points.iter().map(|point| point.weight).sum();
        sum.points.iter_mut().for_each(|point| point.weight /= total);
        Ok(sum)
    }
}

/// The log-odds of u, kept strictly within the nodes, so that some weight lies on either side.
pub fn log_odds(u: f64) -> f64 {
    const LEAST: f64 = 1e-13;
    libm::log(u.max(LEAST) / (1.0 - u).max(LEAST))
}

/// du/ds.
fn slope(log_odds: f64) -> f64 {
    let tail = quantile(-log_odds.abs());
    tail * (1.0 - tail)
}
