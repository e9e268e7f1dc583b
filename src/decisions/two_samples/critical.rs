//! The least statistic at which the test of two samples rejects, given their ties.

use crate::crossing::alternative::{Alternative, Ties};
use crate::crossing::context::Context;
use crate::crossing::options::with_options;
use crate::crossing::two_sample::Lattice;
use crate::decisions::require_level;
use crate::error::Error;
use crate::error::memory::collected;
use crate::hypothesis::sample::require_sample;
use crate::hypothesis::tied_samples::given_ties;
use crate::sample::distinct::runs;

/// The search ends once its bracket is this fraction of the statistic, which moves a p-value near 0.05 by 0.1%.
const TOLERANCE: f64 = 1e-4;

with_options! {
    /// The half-width of the band that agrees with [`test_two_samples`](crate::test_two_samples): that test rejects at the
    /// level alpha if the two empirical distribution functions are anywhere this far apart. It is infinite if none can be.
    ///
    /// It is given the ties among the pooled values. Where p-values take over a millisecond, its own is good to about 1%.
    ///
    /// ```
    /// // Of the ten orders of two values and three, two have a D of 1, and the others one of 2/3 at most.
    /// let d = smirnov::two_sample_critical_value(&[1.0, 4.0], &[2.0, 3.0, 5.0], 0.25, smirnov::Alternative::TwoSided)?;
    /// assert!(2.0 / 3.0 < d && d <= 1.0);
    /// # Ok::<(), smirnov::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of `test_two_samples`, and [`Error::Probability`].
    fn two_sample_critical_value(a: &[f64], b: &[f64], alpha: f64, alternative: Alternative) -> Result<f64, Error>
    where context => of_samples([a, b], alpha, alternative, context);
}

pub fn of_samples(
    samples: [&[f64]; 2],
    alpha: f64,
    alternative: Alternative,
    context: &Context,
) -> Result<f64, Error> {
    samples.into_iter().try_for_each(require_sample)?;
    require_level(alpha)?;
    let mut pooled = 0;
    let ends = collected(runs(&samples)?.iter().map(|run| {
        pooled += run.count;
        pooled
    }))?;
    Test::new(samples.map(|each| each.len() as u64), alpha, alternative, context)?.critical_value(&ends)
}

/// The test of two samples of some sizes, at one level and with the least effort.
pub struct Test<'a> {
    lattice: Lattice,
    sizes: [u64; 2],
    alpha: f64,
    context: Context<'a>,
}

impl<'a> Test<'a> {
    pub fn new(
        sizes: [u64; 2],
        alpha: f64,
        alternative: Alternative,
        context: &Context<'a>,
    ) -> Result<Self, Error> {
        let lattice = Lattice::new(sizes[0], sizes[1], alternative, context.level)?;
        Ok(Self { lattice, sizes, alpha, context: context.with_no_effort() })
    }

    /// Whether a statistic is rejected. `ends` has the number of pooled values up to the end of each run, or is empty.
    pub fn rejects(&self, d: f64, ends: &[u64]) -> Result<bool, Error> {
        let height = self.lattice.height(d).ok_or(Error::Internal)?;
        let p = if (1..self.sizes[0] + self.sizes[1]).contains(&(ends.len() as u64)) {
            given_ties(self.lattice, height, ends, Ties::Auto, &self.context)?.p_value
        } else {
            self.lattice.test(height, None, &self.context)?.0.sf
        };
        Ok(p <= self.alpha)
    }

    /// The least multiple of gcd(m, n)/mn that is rejected, or infinity.
    pub fn critical_value(&self, ends: &[u64]) -> Result<f64, Error> {
        let [m, n] = self.sizes.map(|size| size as f64);
        // Massart's bound 2·exp(-2t²) for one sample is nearly one for two, so twice its root is rejected.
        let limit = (-0.5 * libm::log(0.5 * self.alpha) * (1.0 / m + 1.0 / n)).sqrt();
        let (mut low, mut high) = (0.0, (2.0 * limit).min(1.0));
        if !self.rejects(high, ends)? {
            return Ok(f64::INFINITY);
        }
        let attained = |d: f64| self.lattice.height(d).map_or(1.0, |height| self.lattice.statistic(height));
        while high - low > TOLERANCE * high {
            let middle = 0.5 * (low + high);
            if attained(middle) == attained(high) || self.rejects(middle, ends)? {
                high = middle;
            } else {
                low = attained(middle).max(middle);
            }
        }
        Ok(attained(high))
    }
}
