//! The safe interface to the two-sample distribution.

use crate::arith::simd::Level;
use crate::crossing::alternative::Alternative;
use crate::crossing::context::Context;
use crate::crossing::cost;
use crate::crossing::options::Options;
use crate::crossing::two_sample::{Lattice, quantile};
use crate::error::Error;

/// The distribution of the statistic of two samples without ties, for two sizes and one alternative.
///
/// The statistic takes only multiples of gcd(m, n)/mn, and a d within 2^-44 of the nearest one counts
/// as that one. Equal sizes take constant time. Others take a recursion, whose time grows with the smaller
/// size.
///
/// ```
/// use smirnov::{Alternative, TwoSample};
///
/// let distribution = TwoSample::new(2, 3, Alternative::TwoSided)?;
/// assert_eq!(distribution.sf(1.0)?, 0.2);
/// assert_eq!(distribution.isf(0.05)?, f64::INFINITY);
/// # Ok::<(), smirnov::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct TwoSample(pub(crate) Lattice);

impl TwoSample {
    /// The most that one recursion may cost, unless [`Options`] say otherwise: 2^34, in units of the time that one
    /// state of the lattice takes. That is about ten seconds.
    pub const MAX_WORK: u64 = cost::LIMIT;

    /// The distribution for a first sample of `m` values and a second of `n`.
    ///
    /// # Errors
    /// [`Error::SampleSize`] unless both are from 1 to 2^53.
    pub fn new(m: u64, n: u64, alternative: Alternative) -> Result<Self, Error> {
        Lattice::new(m, n, alternative, Level::best()).map(Self)
    }

    /// P(D ≥ d): the p-value of a statistic d. It is NaN only for NaN.
    ///
    /// # Errors
    /// [`Error::TooMuchWork`], before the recursion that would pass the limit, and [`Error::OutOfMemory`].
    pub fn sf(self, d: f64) -> Result<f64, Error> {
        Ok(self.0.at(d, &self.context())?.sf)
    }

    /// P(D < d), which is 1 - SF.
    ///
    /// # Errors
    /// Those of [`Self::sf`].
    pub fn cdf(self, d: f64) -> Result<f64, Error> {
        Ok(self.0.at(d, &self.context())?.cdf)
    }

    /// ln SF, which is finite for every d ≤ 1.
    ///
    /// # Errors
    /// Those of [`Self::sf`].
    pub fn logsf(self, d: f64) -> Result<f64, Error> {
        Ok(self.0.at(d, &self.context())?.log_sf)
    }

    /// The least value of D whose SF is at most p, or infinity if there is none. It takes about six
    /// evaluations of SF, so each may have only a quarter of [`Self::MAX_WORK`].
    ///
    /// # Errors
    /// [`Error::Probability`] unless 0 ≤ p ≤ 1, and those of [`Self::sf`].
    pub fn isf(self, p: f64) -> Result<f64, Error> {
        quantile::isf(self.0, p, &self.context())
    }

    fn context(self) -> Context<'static> {
        Context::plain(self.0.level)
    }
}

impl Options<'_> {
    /// [`TwoSample::sf`] with these options.
    pub fn two_sample_sf(self, m: u64, n: u64, d: f64, alternative: Alternative) -> Result<f64, Error> {
        Ok(TwoSample::new(m, n, alternative)?.0.at(d, &self.context()?)?.sf)
    }

    /// [`TwoSample::cdf`] with these options.
    pub fn two_sample_cdf(self, m: u64, n: u64, d: f64, alternative: Alternative) -> Result<f64, Error> {
        Ok(TwoSample::new(m, n, alternative)?.0.at(d, &self.context()?)?.cdf)
    }

    /// [`TwoSample::logsf`] with these options.
    pub fn two_sample_logsf(self, m: u64, n: u64, d: f64, alternative: Alternative) -> Result<f64, Error> {
        Ok(TwoSample::new(m, n, alternative)?.0.at(d, &self.context()?)?.log_sf)
    }

    /// [`TwoSample::isf`] with these options.
    pub fn two_sample_isf(self, m: u64, n: u64, p: f64, alternative: Alternative) -> Result<f64, Error> {
        quantile::isf(TwoSample::new(m, n, alternative)?.0, p, &self.context()?)
    }
}
