//! The search for a sample size: how two distributions differ, a first guess from that, and the steps that follow.

use crate::arith::simd::Level;
use crate::crossing::alternative::Alternative;
use crate::crossing::context::Context;
use crate::error::Error;
use crate::error::memory::collected;
use crate::hypothesis::one_sample;
use crate::null::prepared::Prepared;

/// The greatest size of a study. Up to it, a multiple of 1/n tells its count.
pub const MOST_VALUES: u64 = 1 << 52;
/// Two distribution functions are compared at so many quantiles of each, on either side of the median.
const HALF_LEVELS: i32 = 700;
/// The logarithm of the odds of the outermost quantile, which is that of a tail of 10^-13.
const GREATEST_LOG_ODDS: f64 = 30.0;
/// A distance under this is the rounding of two equal functions.
const NO_DISTANCE: f64 = 1e-12;
/// A power is kept this far inside (0, 1), so that its score is finite.
const CERTAIN: f64 = 1e-9;
/// The search grows the size by at most this factor in one step.
const MOST_GROWTH: f64 = 4.0;

/// Rising levels that reach far into both tails. No two neighbours are over 0.003 apart.
pub fn levels() -> Result<Vec<f64>, Error> {
    // The cube puts most of the levels in the middle.
    let cube = |x: f64| x * x * x;
    let log_odds = |k: i32| GREATEST_LOG_ODDS * cube(f64::from(k) / f64::from(HALF_LEVELS));
    collected((-HALF_LEVELS..=HALF_LEVELS).map(|k| 1.0 / (1.0 + libm::exp(-log_odds(k)))))
}

/// Tukey's approximation of the normal quantile, 4.91·(p^0.14 - (1 - p)^0.14). It only guides a search.
pub fn score(p: f64) -> f64 {
    let p = p.clamp(CERTAIN, 1.0 - CERTAIN);
    4.91 * (libm::pow(p, 0.14) - libm::pow(1.0 - p, 0.14))
}

/// How a true distribution function G differs from a null F, on the tested sides.
pub struct Difference {
    /// The greatest distance between them.
    pub distance: f64,
    /// √(G·(1 - G)) where that is reached, which is the standard deviation of √n·Fₙ there.
    true_spread: f64,
    /// The greatest √(F·(1 - F)), if the null is discrete.
    discrete_spread: Option<f64>,
}

impl Difference {
    pub fn of(
        null: &mut Prepared,
        truth: &mut Prepared,
        alternative: Alternative,
        context: &Context,
    ) -> Result<Self, Error> {
        let (levels, sides) = (levels()?, alternative.sides());
        let (mut distance, mut true_spread, mut null_spread) = (0.0, 0.0, 0.0f64);
        for x in [null.quantiles(&levels, context)?, truth.quantiles(&levels, context)?] {
            for is_left in [false, true] {
                for (f, g) in null.cdf(&x, is_left)?.into_iter().zip(truth.cdf(&x, is_left)?) {
                    let gap = (g - f).abs() * f64::from(if g > f { sides.above } else { sides.below });
                    if gap > distance {
                        (distance, true_spread) = (gap, (g * (1.0 - g)).sqrt());
                    }
                    null_spread = null_spread.max((f * (1.0 - f)).sqrt());
                }
            }
        }
        if distance < NO_DISTANCE {
            return Err(Error::NoDifference);
        }
        Ok(Self {
            distance,
            true_spread,
            discrete_spread: matches!(null, Prepared::Discrete(_)).then_some(null_spread),
        })
    }

    /// A first guess of the size of one sample, from the normal distribution of Fₙ at the point of the greatest distance.
    pub fn rough_size(
        &self,
        target: f64,
        alpha: f64,
        alternative: Alternative,
        level: Level,
    ) -> Result<f64, Error> {
        /// For a continuous null, the other points help by about this much of √n·D.
        const HELP: f64 = 0.45;
        /// For two points, the critical value is about this times the continuous one and the null's standard deviation.
        const DISCRETE_FACTOR: f64 = 1.5;
        let limit =
            one_sample::critical_value(MOST_VALUES, alpha, alternative, level)? * (MOST_VALUES as f64).sqrt();
        let critical = self.discrete_spread.map_or(limit - HELP, |spread| DISCRETE_FACTOR * limit * spread);
        let root = (critical + self.true_spread * score(target)).max(0.0) / self.distance;
        Ok(root * root)
    }
}

/// A size up to `most` whose power reaches the target, while the one before does not. `first` is the power of one value.
///
/// The score of the power is nearly linear in √n, so the search interpolates on those scales.
pub fn least_size(
    power: &mut dyn FnMut(u64) -> Result<f64, Error>,
    target: f64,
    first: f64,
    mut guess: f64,
    most: u64,
) -> Result<u64, Error> {
    /// The power of a tiny sample, from which the search extrapolates until a size is known to reach the target.
    const NO_POWER: f64 = 0.01;
    /// A guess keeps this fraction of the bracket clear of its ends, so that each step removes that much or more.
    const CLEARANCE: f64 = 0.1;
    /// An extrapolation goes this much further, so that it tends to pass the target.
    const OVERSHOOT: f64 = 1.04;
    let wanted = score(target);
    // The greatest size that is known to fail, and the least above it that is known to succeed, with their scores.
    let (mut failing, mut reaching) = ((1, score(first.max(NO_POWER).min(0.5 * target))), None::<(u64, f64)>);
    loop {
        let n = (libm::round(guess) as u64).max(failing.0 + 1).min(reaching.map_or(most, |(n, _)| n - 1));
        match power(n)? {
            power if power >= target => reaching = Some((n, score(power))),
            _ if n >= most => return Err(Error::TooManyValues(most)),
            power => failing = (n, score(power)),
        }
        let root = (failing.0 as f64).sqrt();
        let next_root = match reaching {
            Some((n, _)) if n == failing.0 + 1 => return Ok(n),
            Some((n, its)) => {
                let fraction = (wanted - failing.1) / (its - failing.1).max(CERTAIN);
                let furthest = if failing.0 == 1 { 1.0 / OVERSHOOT.sqrt() } else { 1.0 - CLEARANCE };
                root + fraction.max(CLEARANCE).min(furthest) * ((n as f64).sqrt() - root)
            }
            None => {
                let growth = (wanted - score(NO_POWER)) / (failing.1 - score(NO_POWER)).max(0.1);
                root * (OVERSHOOT * growth * growth).clamp(OVERSHOOT, MOST_GROWTH).sqrt()
            }
        };
        guess = next_root * next_root;
    }
}
