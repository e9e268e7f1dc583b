//! The band with equal local levels, as in the R package qqconf (Weine, McPeek and Abney, 2023).
//!
//! Each order statistic has the same probability, the local level, of passing each of its two limits. The i-th has the
//! distribution Beta(i, n + 1 - i). Equivalently, N(u) lies between two quantiles of Binomial(n, u). The local level is
//! found by the secant method, since the logarithm of the probability of crossing is nearly linear in its own.

use super::binomial::OrderQuantiles;
use super::limits::{Limits, Shape, crossing_between};
use crate::crossing::context::Context;
use crate::crossing::thresholds::SNAP;
use crate::distributions::tails::Tails;
use crate::error::Error;
use crate::error::memory::{collected, push};
use crate::null::discrete::Discrete;
use crate::null::ends::{Ends, Gap};
use crate::null::search::Question;

/// Up to this many values, every order statistic has limits of its own.
const MOST_RANKS: u64 = 10_000;
/// Beyond that, their number falls as this power of n. A step of the recursion costs more as n grows, and this keeps the
/// time of the search about constant.
const RANKS_EXPONENT: f64 = -0.6;
/// The least number of ranks with limits, which is reached at a million values.
const FEWEST_RANKS: f64 = 600.0;
/// A support is short if at most so many of its points have a probability that a sample could show. Each of them then
/// gets binomial limits of its own, at any n.
const SHORT_SUPPORT: f64 = 2048.0;
/// A sample could show a point whose tails expect at least this many values.
const LEAST_COUNT: f64 = 1e-6;
/// The search ends once the probability of crossing is within this fraction of its target.
const TOLERANCE: f64 = 1e-7;
/// For a discrete distribution that probability rises in steps. The last step under the target is located to this
/// fraction of the local level, or the target is met to this fraction of itself.
const STEP_TOLERANCE: f64 = 1e-3;
/// Two limits of this local level each would nearly meet at the median.
const GREATEST_LOCAL_LEVEL: f64 = 0.499;
/// The slope of the one logarithm in the other, for the first step. It was from 0.8 to 1 for n up to 10^6.
const FIRST_SLOPE: f64 = 0.9;
/// A slope under this is that of a flat step. The floor keeps the division from raising a floating-point flag.
const LEAST_SLOPE: f64 = 1e-9;
/// The logarithm that stands for a probability of 0. Arithmetic on it cannot overflow.
const NEVER_CROSSED: f64 = -1e100;
/// Bisection alone narrows the bracket to a double's precision in 60 steps, and at most two others come between two.
const MOST_STEPS: usize = 180;

/// The ranks that have limits of their own: all, or for a large n some that are symmetric about the median.
///
/// Those are evenly spaced in √(-ln(4u·(1 - u))), which is nearly proportional to the normal score of u = rank/(n + 1).
fn limited_ranks(n: u64) -> Result<Vec<u64>, Error> {
    if n <= MOST_RANKS {
        return collected(1..=n);
    }
    let size = n as f64 + 1.0;
    let half =
        0.5 * FEWEST_RANKS.max(MOST_RANKS as f64 * libm::pow(size / MOST_RANKS as f64, RANKS_EXPONENT));
    let outermost = -libm::log(4.0 / size * (1.0 - 1.0 / size));
    let lower = (0..=half as u32).map(|k| {
        let product = libm::exp(-outermost * (1.0 - f64::from(k) / half) * (1.0 - f64::from(k) / half));
        (libm::round(0.5 * size * product / (1.0 + (1.0 - product).sqrt())) as u64).max(1).min(n.div_ceil(2))
    });
    let mut ranks = Vec::new();
    for rank in lower.clone().chain(lower.rev().map(|rank| n + 1 - rank)) {
        if ranks.last().is_none_or(|&last| last < rank) {
            push(&mut ranks, rank)?;
        }
    }
    Ok(ranks)
}

/// The bands of every local level, for one null and one size.
pub struct EqualLevels<'a, 'b> {
    question: Question,
    /// The ranks that have limits of their own. There are none for a short support.
    ranks: Vec<u64>,
    pub discrete: Option<(&'b mut Discrete<'a>, Ends<'a>)>,
}

impl<'a, 'b> EqualLevels<'a, 'b> {
    pub fn new(
        question: Question,
        null: Option<&'b mut Discrete<'a>>,
        context: &Context,
    ) -> Result<Self, Error> {
        let mut bands = Self { question, ranks: limited_ranks(question.n)?, discrete: None };
        if let Some(null) = null {
            let (mut ends, tail) = (null.first_ends()?, LEAST_COUNT / question.n as f64);
            if question.n > MOST_RANKS {
                null.search(&mut ends, &|gap| question.binding(gap, &[], tail), null.origin(), context)?;
                let is_inner = |Gap(a, b): &Gap| b.lower.min(a.upper) > tail;
                if ends.gaps().filter(is_inner).map(|Gap(a, b)| b.point - a.point).sum::<f64>()
                    <= SHORT_SUPPORT
                {
                    bands.ranks.clear();
                }
            }
            bands.discrete = Some((null, ends));
        }
        Ok(bands)
    }

    /// The greatest rank up to a count that has a limit of its own, or 0.
    pub fn limited(&self, count: u64) -> u64 {
        let last = self.ranks.partition_point(|&rank| rank <= count).wrapping_sub(1);
        if self.ranks.is_empty() { count } else { self.ranks.get(last).copied().unwrap_or(0) }
    }

    /// The limits of one local level, and the probability of crossing them.
    pub fn at(&mut self, log_level: f64, context: &Context) -> Result<(Limits, Tails), Error> {
        let Question { n, sides } = self.question;
        let (mut quantiles, mut reached) = (OrderQuantiles::new(n, log_level), 0.0f64);
        let ranks = collected(self.ranks.iter().map(|&rank| {
            reached = reached.max(quantiles.at(rank));
            (rank, reached)
        }))?;
        let Some((null, ends)) = &mut self.discrete else {
            // One side alone has the same probability as the other, and the lower limits keep their digits.
            let least =
                ranks.iter().rev().filter(|_| sides.are_both()).map(|&(rank, low)| (1.0 - low, n + 1 - rank));
            let tails =
                crossing_between(n, least, ranks.iter().map(|&(rank, low)| (low, rank - 1)), context)?;
            return Ok((Limits { question: self.question, shape: Shape::Ranks(ranks) }, tails));
        };
        let shape = if ranks.is_empty() { Shape::Binomial(log_level) } else { Shape::Ranks(ranks) };
        let limits = Limits { question: self.question, shape };
        limits.search(null, ends, context)?;
        let tails = limits.discrete_crossing(ends, context)?;
        Ok((limits, tails))
    }

    /// The limits of the greatest local level whose probability of crossing is at most alpha, and that probability.
    pub fn with_level(&mut self, alpha: f64, context: &Context) -> Result<(Limits, Tails), Error> {
        let (log_n, is_two_sided) = (libm::log(self.question.n as f64), self.question.sides.are_both());
        let each_side = libm::log(alpha) - if is_two_sided { libm::log(2.0) } else { 0.0 };
        // Bonferroni's level is the least that it can be.
        let mut low = each_side - log_n - 2.0 * TOLERANCE;
        let mut high = libm::log(if is_two_sided { GREATEST_LOCAL_LEVEL } else { 1.0 - SNAP });
        let (rise, width) = if self.discrete.is_some() {
            (STEP_TOLERANCE, STEP_TOLERANCE)
        } else {
            (TOLERANCE, 0.01 * TOLERANCE)
        };
        // The order statistics behave as some 1 + ln²n independent ones.
        let mut x = (each_side - libm::log1p(log_n * log_n)).max(low).min(high);
        let (mut best, mut previous, mut slow_steps) = (None, None::<(f64, f64)>, 0);
        for _ in 0..MOST_STEPS {
            let found = self.at(x, context)?;
            let excess = found.1.log_sf.max(NEVER_CROSSED) - libm::log(alpha);
            if excess <= 0.0 {
                (low, best) = (x, Some(found));
            } else {
                high = x;
            }
            if (-rise..=0.0).contains(&excess) || high - low <= width {
                break;
            }
            let is_finite = |y: f64| y > 0.5 * NEVER_CROSSED;
            let mut slope = FIRST_SLOPE;
            if let Some((before, its)) =
                previous.replace((x, excess)).filter(|&(_, y)| is_finite(y) && is_finite(excess))
            {
                slope = (excess - its) / (x - before);
                slow_steps = if excess.abs() < 0.5 * its.abs() { 0 } else { slow_steps + 1 };
            }
            // The secant aims at the middle of the values that would end the search.
            let is_useful = is_finite(excess) && slope > LEAST_SLOPE && slow_steps < 2;
            let secant = if is_useful { x - (excess + 0.5 * rise) / slope.max(LEAST_SLOPE) } else { high };
            x = if low < secant && secant < high { secant } else { 0.5 * (low + high) };
        }
        best.map_or_else(|| self.at(low, context), Ok)
    }
}
