//! A confidence interval for the distance between two distributions.

use super::require_level;
use crate::arith::simd::Level;
use crate::crossing::alternative::Alternative::TwoSided;
use crate::error::Error;
use crate::hypothesis::one_sample::critical_value;

/// An interval that contains the true distance sup |F - G| with a probability of at least 1 - alpha.
///
/// d is the two-sided statistic of n values against a known distribution, or against m others. Each sample's empirical
/// distribution function lies within its critical value c of its own distribution function. So by the triangle inequality
/// the interval is d ± c(n, alpha), or for two samples d ± (c(n, a) + c(m, a)) with (1 - a)² = 1 - alpha. It is valid for
/// any data, with or without ties, but not for a null that was fitted.
///
/// ```
/// let [low, high] = smirnov::distance_interval(0.012, 1_000_000, Some(1_000_000), 0.05)?;
/// assert!(0.009 < low && high < 0.015);
/// # Ok::<(), smirnov::Error>(())
/// ```
///
/// # Errors
/// [`Error::SampleSize`], and [`Error::Probability`] for alpha or for a d outside [0, 1].
pub fn distance_interval(d: f64, n: u64, m: Option<u64>, alpha: f64) -> Result<[f64; 2], Error> {
    interval(d, n, m, alpha, Level::best())
}

pub fn interval(d: f64, n: u64, m: Option<u64>, alpha: f64, level: Level) -> Result<[f64; 2], Error> {
    if d.is_nan() || !(0.0..=1.0).contains(&d) {
        return Err(Error::Probability(d));
    }
    require_level(alpha)?;
    let margin = match m {
        None => critical_value(n, alpha, TwoSided, level)?,
        Some(m) => {
            let each = -libm::expm1(0.5 * libm::log1p(-alpha));
            critical_value(n, each, TwoSided, level)? + critical_value(m, each, TwoSided, level)?
        }
    };
    Ok([(d - margin).max(0.0), (d + margin).min(1.0)])
}
