//! The power of the test of one sample, and the sample size that reaches a given power.
//!
//! The test accepts exactly the samples whose empirical distribution function stays in the null's band. The number of
//! values up to x is N(G(x)), where G is the true distribution function and N counts uniform values. So the power is the
//! probability that N crosses the band's limits, at checkpoints that are mapped through G.

use super::bands::{BandMethod, Step, around_null};
use super::limits::crossing_between;
use super::size::{Difference, MOST_VALUES, least_size};
use super::{require_level, require_size};
use crate::crossing::alternative::Alternative;
use crate::crossing::context::{Context, Control};
use crate::crossing::options::with_options;
use crate::error::Error;
use crate::error::memory::collected;
use crate::hypothesis::one_sample;
use crate::null::Null;
use crate::null::prepared::Prepared;

/// At this size, the recursion for a continuous null takes ten seconds or more, and 800 MB.
const MOST_CONTINUOUS: u64 = 3_000_000;
/// The limit on that recursion's work is this multiple of a test's. So the size alone decides a refusal, before any band is built.
const EFFORT: f64 = 16.0;

with_options! {
    /// The exact probability that [`test_sample`](crate::test_sample) rejects the null at the level alpha, for n values
    /// from the true distribution. That may put probability outside the null's support.
    ///
    /// ```
    /// use smirnov::{Alternative, Null, power};
    ///
    /// // Five tosses of a coin are rejected at 10% if they are all alike.
    /// let coin = |probabilities| Null::Listed { values: &[], probabilities };
    /// let found = power(5, coin(&[0.5, 0.5]), coin(&[0.25, 0.75]), 0.1, Alternative::TwoSided)?;
    /// assert_eq!(found, (1.0 + 243.0) / 1024.0);
    /// # Ok::<(), smirnov::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`null_band`](crate::null_band), and [`Error::TooManyValues`] past three million values for a continuous
    /// null, or past 2^52 for a discrete one.
    fn power(n: u64, null: Null, truth: Null, alpha: f64, alternative: Alternative) -> Result<f64, Error>
    where context => Study::new(null, truth, alpha, alternative, context)?.power(n);

    /// A size at which [`power`] reaches the target, while the one before does not.
    ///
    /// For a discrete null the power is a sawtooth in n, so a few sizes nearby may do either.
    ///
    /// # Errors
    /// Those of [`power`], and [`Error::NoDifference`].
    fn sample_size(null: Null, truth: Null, target: f64, alpha: f64, alternative: Alternative) -> Result<u64, Error>
    where context => Study::new(null, truth, alpha, alternative, context)?.sample_size(target);
}

pub struct Study<'a, 'b, 'c> {
    null: Prepared<'a>,
    truth: Prepared<'b>,
    alpha: f64,
    alternative: Alternative,
    context: &'c Context<'c>,
}

impl<'a, 'b, 'c> Study<'a, 'b, 'c> {
    pub fn new(
        null: Null<'a>,
        truth: Null<'b>,
        alpha: f64,
        alternative: Alternative,
        context: &'c Context<'c>,
    ) -> Result<Self, Error> {
        require_level(alpha)?;
        let (null, truth) = (Prepared::new(null, context)?, Prepared::new(truth, context)?);
        Ok(Self { null, truth, alpha, alternative, context })
    }

    fn most(&self) -> u64 {
        if matches!(self.null, Prepared::Continuous(_)) { MOST_CONTINUOUS } else { MOST_VALUES }
    }

    pub fn power(&mut self, n: u64) -> Result<f64, Error> {
        require_size(n)?;
        if n > self.most() {
            return Err(Error::TooManyValues(self.most()));
        }
        let steps =
            around_null(n, &mut self.null, self.alpha, BandMethod::Ks, self.alternative, self.context)?.steps;
        let count = |fraction: f64| libm::round(n as f64 * fraction) as u64;
        // A lower limit binds where its step starts, and an upper limit just before its step ends.
        let last = Step { x: f64::INFINITY, lower: 0.0, upper: 1.0 };
        let pairs = steps.iter().zip(steps.iter().skip(1).chain([&last]));
        let rising = pairs.clone().filter(|(own, next)| next.lower > own.lower).map(|(_, next)| next);
        let ending = pairs.filter(|(own, next)| next.upper > own.upper);
        let starts = self.truth.cdf(&collected(rising.clone().map(|step| step.x))?, false)?;
        let ends = self.truth.cdf(&collected(ending.clone().map(|(_, next)| next.x))?, true)?;
        let least = starts.into_iter().zip(rising.map(|step| count(step.lower)));
        let most = ends.into_iter().zip(ending.map(|(own, _)| count(own.upper)));
        let control = Control { effort: EFFORT * self.context.control.effort, ..self.context.control };
        Ok(crossing_between(n, least, most, &Context::new(self.context.level, control)?)?.sf)
    }

    /// The least size that reaches the target. A refusal without a search rests on a bound:
    /// D is at most the distance plus the statistic of the sample against its own truth.
    pub fn sample_size(&mut self, target: f64) -> Result<u64, Error> {
        /// The distance is known to within this factor, from the levels at which it was sought.
        const MARGIN: f64 = 1.05;
        require_level(target)?;
        let first = self.power(1)?;
        if first >= target {
            return Ok(1);
        }
        let (level, most) = (self.context.level, self.most());
        let difference = Difference::of(&mut self.null, &mut self.truth, self.alternative, self.context)?;
        if let Prepared::Continuous(_) = self.null {
            let d = one_sample::critical_value(most, self.alpha, self.alternative, level)?
                - MARGIN * difference.distance;
            if one_sample::test_statistic(most, d, self.alternative, level)?.p_value < target {
                return Err(Error::TooManyValues(most));
            }
        }
        let guess = difference.rough_size(target, self.alpha, self.alternative, level)?;
        least_size(&mut |n| self.power(n), target, first, guess, most)
    }
}
