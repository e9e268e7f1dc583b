//! The caller's control over a walk.

use std::fmt;

use crate::arith::simd::Level;
use crate::crossing::alternative::{Alternative, Ties};
use crate::crossing::bounded::null::Jump;
use crate::crossing::context::{Context, Control};
use crate::crossing::two_sample::{Lattice, quantile};
use crate::error::Error;
use crate::hypothesis::discrete::{self, Bins};
use crate::hypothesis::{Outcome, two_samples, with_jumps};

/// How much work a call may take, and how to end it early. Each function that may walk is also a method here.
///
/// ```
/// use smirnov::{Alternative::TwoSided, Error, Options};
///
/// let quick = Options::new().effort(0.0).p_value_two_samples(3_000_000, 4_000_001, 0.001, TwoSided)?;
/// assert!(!quick.exact);
///
/// let ended = Options::new().interrupt(&|| true).p_value_two_samples(3_000_000, 4_000_001, 0.001, TwoSided);
/// assert_eq!(ended, Err(Error::Interrupted));
/// # Ok::<(), smirnov::Error>(())
/// ```
///
/// Beside the errors of the function that it stands for, each method may give [`Error::Effort`] and
/// [`Error::Interrupted`].
#[derive(Clone, Copy)]
#[must_use]
pub struct Options<'a>(pub(crate) Control<'a>);

impl Default for Options<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options").field("effort", &self.0.effort).finish_non_exhaustive()
    }
}

impl<'a> Options<'a> {
    /// An effort of 1, and no interrupt.
    pub const fn new() -> Self {
        Self(Control::DEFAULT)
    }

    /// The limit on work, as a multiple of [`TwoSample::MAX_WORK`](crate::TwoSample::MAX_WORK). It may be infinite.
    /// With 0 a test gives the quickest good answer, which is still exact if that takes under about a millisecond.
    pub const fn effort(self, effort: f64) -> Self {
        Self(Control { effort, ..self.0 })
    }

    /// A function that a walk calls every few milliseconds, on the caller's thread. If it gives true, the call ends.
    pub const fn interrupt(self, interrupt: &'a dyn Fn() -> bool) -> Self {
        Self(Control { interrupt: Some(interrupt), ..self.0 })
    }

    pub(crate) fn context(self) -> Result<Context<'a>, Error> {
        Context::new(Level::best(), self.0)
    }

    /// [`test_two_samples`](crate::test_two_samples) with these options.
    pub fn test_two_samples(
        self,
        a: &[f64],
        b: &[f64],
        alternative: Alternative,
        ties: Ties,
    ) -> Result<Outcome, Error> {
        two_samples::test_values([a, b], alternative, Some(ties), &self.context()?)
    }

    /// [`test_two_histograms`](crate::test_two_histograms) with these options.
    pub fn test_two_histograms(
        self,
        a: &[u64],
        b: &[u64],
        alternative: Alternative,
        ties: Ties,
    ) -> Result<Outcome, Error> {
        two_samples::test_counts([a, b], alternative, Some(ties), &self.context()?)
    }

    /// [`p_value_two_samples`](crate::p_value_two_samples) with these options.
    pub fn p_value_two_samples(
        self,
        m: u64,
        n: u64,
        d: f64,
        alternative: Alternative,
    ) -> Result<Outcome, Error> {
        two_samples::test_statistic([m, n], d, alternative, &self.context()?)
    }

    /// [`test_with_jumps`](crate::test_with_jumps) with these options.
    pub fn test_with_jumps(
        self,
        u: &[f64],
        jumps: &[Jump],
        alternative: Alternative,
    ) -> Result<Outcome, Error> {
        with_jumps::test_values(u, jumps.iter().copied(), alternative, &self.context()?)
    }

    /// [`p_value_with_jumps`](crate::p_value_with_jumps) with these options.
    pub fn p_value_with_jumps(
        self,
        n: u64,
        d: f64,
        jumps: &[Jump],
        alternative: Alternative,
    ) -> Result<Outcome, Error> {
        with_jumps::test_statistic(n, d, jumps.iter().copied(), alternative, &self.context()?)
    }

    /// [`test_histogram`](crate::test_histogram) with these options.
    pub fn test_histogram(
        self,
        counts: &[u64],
        cdf: &[f64],
        alternative: Alternative,
    ) -> Result<Outcome, Error> {
        discrete::test_counts(counts, Bins::Cdf(cdf), alternative, true, &self.context()?)
    }

    /// [`test_discrete`](crate::test_discrete) with these options.
    pub fn test_discrete(
        self,
        counts: &[u64],
        probabilities: &[f64],
        alternative: Alternative,
    ) -> Result<Outcome, Error> {
        discrete::test_counts(counts, Bins::Probabilities(probabilities), alternative, true, &self.context()?)
    }

    /// [`p_value_discrete`](crate::p_value_discrete) with these options.
    pub fn p_value_discrete(
        self,
        n: u64,
        d: f64,
        probabilities: &[f64],
        alternative: Alternative,
    ) -> Result<Outcome, Error> {
        discrete::test_statistic(n, d, probabilities, alternative, &self.context()?)
    }

    /// [`discrete_isf`](crate::discrete_isf) with these options.
    pub fn discrete_isf(
        self,
        n: u64,
        p: f64,
        probabilities: &[f64],
        alternative: Alternative,
    ) -> Result<f64, Error> {
        discrete::isf(n, p, probabilities, alternative, &self.context()?)
    }

    /// [`TwoSample::isf`](crate::TwoSample::isf) with these options.
    pub fn two_sample_isf(self, m: u64, n: u64, p: f64, alternative: Alternative) -> Result<f64, Error> {
        let context = self.context()?;
        quantile::isf(Lattice::new(m, n, alternative, context.level)?, p, &context)
    }
}
