//! The safe interface to the tests that may take a walk, with the default [`Options`].

use crate::crossing::alternative::{Alternative, Ties};
use crate::crossing::bounded::null::Jump;
use crate::crossing::options::Options;
use crate::error::Error;
use crate::hypothesis::Outcome;

/// Tests whether two samples, each in any order, come from one distribution.
///
/// Infinities are values, and -0 equals 0. Past [the limit on work](crate::TwoSample::MAX_WORK) the
/// p-value is an approximation, and [`Outcome::exact`] says so. If D⁺ and D⁻ are equal, a two-sided
/// test reports D⁺, as SciPy does.
///
/// ```
/// use smirnov::{Alternative, Ties, test_two_samples};
///
/// let a = [1.0, 2.0, 2.0, 3.0, 3.0, 3.0, 4.0, 4.0, 5.0, 5.0, 5.0, 5.0];
/// let b = [1.0, 1.0, 1.0, 2.0, 2.0, 2.0, 2.0, 3.0, 3.0, 4.0];
/// let outcome = test_two_samples(&a, &b, Alternative::TwoSided, Ties::Condition)?;
/// assert_eq!((outcome.statistic, outcome.location, outcome.sign), (0.45, 2.0, -1));
/// assert_eq!(outcome.p_value, 0.09452467037606356);
/// # Ok::<(), smirnov::Error>(())
/// ```
///
/// # Errors
/// [`Error::EmptySample`], [`Error::OutOfMemory`], and [`Error::Element`] for a NaN, whose index
/// counts through `a` and then `b`.
pub fn test_two_samples(
    a: &[f64],
    b: &[f64],
    alternative: Alternative,
    ties: Ties,
) -> Result<Outcome, Error> {
    Options::new().test_two_samples(a, b, alternative, ties)
}

/// [`test_two_samples`] for `a[k]` and `b[k]` copies of the value k, in memory that follows the bins.
///
/// ```
/// use smirnov::{Alternative, Ties, test_two_histograms};
///
/// let (a, b) = ([3, 9, 20, 25, 13], [8, 14, 21, 12, 5]);
/// let outcome = test_two_histograms(&a, &b, Alternative::TwoSided, Ties::Condition)?;
/// assert_eq!((outcome.location, outcome.p_value), (2.0, 0.00472919138393674));
/// # Ok::<(), smirnov::Error>(())
/// ```
///
/// # Errors
/// [`Error::Bins`], [`Error::EmptySample`], [`Error::SampleSize`] for a total past 2^53, and
/// [`Error::OutOfMemory`].
pub fn test_two_histograms(
    a: &[u64],
    b: &[u64],
    alternative: Alternative,
    ties: Ties,
) -> Result<Outcome, Error> {
    Options::new().test_two_histograms(a, b, alternative, ties)
}

/// The p-value of [`test_two_samples`] for m and n values without ties, whose statistic is d.
///
/// ```
/// let outcome = smirnov::p_value_two_samples(30, 47, 0.3, smirnov::Alternative::TwoSided)?;
/// assert_eq!((outcome.p_value, outcome.exact), (0.05609850005843365, true));
/// # Ok::<(), smirnov::Error>(())
/// ```
///
/// # Errors
/// [`Error::SampleSize`], [`Error::Statistic`] and [`Error::OutOfMemory`].
pub fn p_value_two_samples(m: u64, n: u64, d: f64, alternative: Alternative) -> Result<Outcome, Error> {
    Options::new().p_value_two_samples(m, n, d, alternative)
}

/// Tests a sample y against a distribution function F that has the given jumps, in rising order, and is
/// continuous elsewhere. `u[i]` is F(`y[i]`), in any order, and the location is one of those.
///
/// A `u` that equals a jump's `above` is an observation at that jump. At either end of a jump, a
/// distance that differs from the statistic only by rounding counts as reaching it. Past
/// [the limit on work](crate::TwoSample::MAX_WORK) the p-value is an approximation.
///
/// ```
/// use smirnov::{Alternative, Jump, test_with_jumps};
///
/// // Half the mass is at the least value.
/// let jumps = [Jump { below: 0.0, above: 0.5 }];
/// let outcome = test_with_jumps(&[0.5, 0.5, 0.5], &jumps, Alternative::Greater)?;
/// assert_eq!((outcome.statistic, outcome.p_value), (0.5, 0.125));
/// # Ok::<(), smirnov::Error>(())
/// ```
///
/// # Errors
/// [`Error::Jump`], [`Error::InsideJump`], and those of [`test_one_sample`](crate::test_one_sample).
pub fn test_with_jumps(u: &[f64], jumps: &[Jump], alternative: Alternative) -> Result<Outcome, Error> {
    Options::new().test_with_jumps(u, jumps, alternative)
}

/// The p-value of [`test_with_jumps`] for n values whose statistic is d.
///
/// # Errors
/// [`Error::SampleSize`], [`Error::Statistic`], [`Error::Jump`] and [`Error::OutOfMemory`].
pub fn p_value_with_jumps(
    n: u64,
    d: f64,
    jumps: &[Jump],
    alternative: Alternative,
) -> Result<Outcome, Error> {
    Options::new().p_value_with_jumps(n, d, jumps, alternative)
}

/// [`test_with_jumps`] for `counts[k]` values in bin k, at whose upper end F is `cdf[k]`.
///
/// The location is a bin's index. The last `cdf` must be within 2^-44 of 1, and counts as 1. F cannot hold a
/// tiny upper tail, so prefer [`test_discrete`]: where the p-value rests on one, it is not marked exact.
///
/// ```
/// use smirnov::{Alternative, test_histogram};
///
/// let outcome = test_histogram(&[10, 11, 7, 2], &[0.125, 0.5, 0.875, 1.0], Alternative::TwoSided)?;
/// assert_eq!((outcome.location, outcome.p_value), (0.0, 0.02072397862690855));
/// # Ok::<(), smirnov::Error>(())
/// ```
///
/// # Errors
/// [`Error::Bins`], [`Error::EmptySample`], [`Error::SampleSize`] for a total past 2^53, and
/// [`Error::OutOfMemory`]. For `cdf`: [`Error::Element`], [`Error::Order`] and [`Error::TotalProbability`].
pub fn test_histogram(counts: &[u64], cdf: &[f64], alternative: Alternative) -> Result<Outcome, Error> {
    Options::new().test_histogram(counts, cdf, alternative)
}

/// [`test_histogram`] from each bin's probability, which keeps both tails however small they are.
///
/// The probabilities must add up to within 2^-30 of 1, and are scaled to add up to 1 exactly.
///
/// ```
/// let outcome = smirnov::test_discrete(&[9, 1], &[1.0, 1e-20], smirnov::Alternative::TwoSided)?;
/// assert_eq!((outcome.p_value, outcome.exact), (1e-19, true));
/// # Ok::<(), smirnov::Error>(())
/// ```
///
/// # Errors
/// Those of [`test_histogram`], where [`Error::Element`] is for a probability outside [0, 1].
pub fn test_discrete(
    counts: &[u64],
    probabilities: &[f64],
    alternative: Alternative,
) -> Result<Outcome, Error> {
    Options::new().test_discrete(counts, probabilities, alternative)
}

/// The p-value of [`test_discrete`] for n values whose statistic is d.
///
/// # Errors
/// [`Error::SampleSize`], [`Error::Statistic`], [`Error::OutOfMemory`], and those of the probabilities.
pub fn p_value_discrete(
    n: u64,
    d: f64,
    probabilities: &[f64],
    alternative: Alternative,
) -> Result<Outcome, Error> {
    Options::new().p_value_discrete(n, d, probabilities, alternative)
}

/// The critical value of [`test_discrete`]: the least statistic of n values whose p-value is at most p, or
/// infinity if there is none.
///
/// # Errors
/// [`Error::Probability`] for p, [`Error::TooMuchWork`], and those of [`p_value_discrete`].
pub fn discrete_isf(n: u64, p: f64, probabilities: &[f64], alternative: Alternative) -> Result<f64, Error> {
    Options::new().discrete_isf(n, p, probabilities, alternative)
}
