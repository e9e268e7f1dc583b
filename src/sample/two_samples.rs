//! The test of two samples.

use super::Outcome;
use super::sort::{Sorter, key, value};
use crate::alternative::{Alternative, Ties};
use crate::error::Error;
use crate::memory::{filled, with_room};
use crate::simd::Level;
use crate::two_sample::Lattice;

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
    test_at_level([a, b], alternative, Some(ties), Level::best())
}

/// With no rule for ties, it finds the statistic alone, and the p-value is NaN.
pub fn test_at_level(
    [a, b]: [&[f64]; 2],
    alternative: Alternative,
    ties: Option<Ties>,
    level: Level,
) -> Result<Outcome, Error> {
    if a.is_empty() || b.is_empty() {
        return Err(Error::EmptySample);
    }
    let lattice = Lattice::new(a.len() as u64, b.len() as u64, alternative, level)?;
    let total = a.len() + b.len();
    let mut ends = with_room(if ties == Some(Ties::Condition) { total } else { 0 })?;
    let [plus, minus] = {
        let mut samples = [keys(a, 0)?, keys(b, a.len())?];
        if !samples.iter().all(|keys| keys.iter().is_sorted()) {
            let mut sorter = Sorter::new(a.len().max(b.len()))?;
            samples.iter_mut().for_each(|keys| sorter.sort(keys));
        }
        merge(&samples[0], &samples[1], &mut ends)
    };
    let is_plus = match alternative {
        Alternative::TwoSided => plus.0 >= minus.0,
        one_sided => one_sided == Alternative::Greater,
    };
    let ((height, place), sign) = if is_plus { (plus, 1) } else { (minus, -1) };
    let (height, ends) = (height as u128, (1..total).contains(&ends.len()).then_some(&ends[..]));
    let (statistic, location) = (lattice.statistic(height), value(place));
    let outcome =
        Outcome { statistic, p_value: f64::NAN, log_p_value: f64::NAN, location, sign, exact: false };
    if ties.is_none() {
        return Ok(outcome);
    }
    let (tails, exact) = match lattice.exact(height, ends) {
        Err(Error::TooMuchWork) => (lattice.approximate(height, ends), false),
        tails => (tails?, true),
    };
    Ok(Outcome { p_value: tails.sf, log_p_value: tails.log_sf, exact, ..outcome })
}

fn keys(values: &[f64], first_index: usize) -> Result<Vec<i64>, Error> {
    let (mut keys, mut signs) = (filled(0, values.len())?, 0);
    for (slot, &value) in keys.iter_mut().zip(values) {
        *slot = key(value);
        signs |= key(f64::INFINITY) - key(value.abs());
    }
    if signs < 0 {
        let index = first_index + values.iter().take_while(|value| !value.is_nan()).count();
        return Err(Error::Element { index, value: f64::NAN });
    }
    Ok(keys)
}

/// mn·D⁺ and mn·D⁻, each with the least key at which it is reached. If `ends` has room, it gets the
/// number of values up to the end of each run of equal ones.
fn merge(a: &[i64], b: &[i64], ends: &mut Vec<usize>) -> [(i128, i64); 2] {
    let head = |keys: &[i64], index: usize| keys.get(index).copied().unwrap_or(i64::MAX);
    let (m, n) = (a.len(), b.len());
    let (mut i, mut j, mut extremes) = (0, 0, [(-1, 0), (1, 0)]);
    let (mut x, mut y) = (head(a, 0), head(b, 0));
    for taken in 1..m + n + 1 {
        let key = x.min(y);
        i += usize::from(x <= y);
        j += usize::from(x > y);
        (x, y) = (head(a, i), head(b, j));
        if x.min(y) != key {
            let gap = i as i128 * n as i128 - j as i128 * m as i128;
            if gap > extremes[0].0 {
                extremes[0] = (gap, key);
            }
            if gap < extremes[1].0 {
                extremes[1] = (gap, key);
            }
            if ends.len() < ends.capacity() {
                ends.push(taken);
            }
        }
    }
    [extremes[0], (-extremes[1].0, extremes[1].1)]
}
