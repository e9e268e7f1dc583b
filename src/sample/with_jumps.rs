//! The test of one sample against a null with jumps: from values, from counts, or from the statistic.

use super::bins::Greatest;
use super::sort::{Sorter, key, value};
use super::{Outcome, one_sample, total};
use crate::alternative::Alternative;
use crate::bounded::jumps::{Distance, Jump, Null};
use crate::error::Error;
use crate::law::Law;
use crate::law::dispatched::Dispatched;
use crate::law::tails::Tails;
use crate::law::value::Quantity;
use crate::memory::filled;
use crate::simd::Level;
use crate::thresholds::SNAP;
use crate::{one_sided, two_sided};

/// Tests a sample y against a distribution function F that has the given jumps, in rising order, and is
/// continuous elsewhere. `u[i]` is F(`y[i]`), in any order, and the location is one of those.
///
/// A `u` that equals a jump's `above` is an observation at that jump. At either end of a jump, a
/// distance within 2^-44 of the statistic counts as reaching it. Past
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
    test_values(u, Null { len: jumps.len(), jump: &|k| jumps[k] }, alternative, Level::best())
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
    test_statistic(n, d, Null { len: jumps.len(), jump: &|k| jumps[k] }, alternative, Level::best())
}

/// [`test_with_jumps`] for `counts[k]` values in bin k, at whose upper end F is `cdf[k]`.
///
/// The location is a bin's index. The last `cdf` must be within 2^-44 of 1, and counts as 1.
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
    test_counts(counts, cdf, alternative, Level::best())
}

pub fn test_values(u: &[f64], null: Null, alternative: Alternative, level: Level) -> Result<Outcome, Error> {
    if null.check()?.is_continuous() || u.is_empty() {
        return one_sample::test_at_level(u, alternative, level);
    }
    let mut keys = filled(0, u.len())?;
    for (index, (slot, &value)) in keys.iter_mut().zip(u).enumerate() {
        if value.is_nan() || !(0.0..=1.0).contains(&value) {
            return Err(Error::Element { index, value });
        }
        *slot = key(value);
    }
    Sorter::new(keys.len())?.sort(&mut keys);
    let mut extremes = Extremes::new(u.len() as u64, level);
    let mut jumps = (0..null.len).map(null.jump).peekable();
    let mut keys = keys.iter().peekable();
    while let Some(&key) = keys.next() {
        let (value, count) = (value(key), 1 + std::iter::from_fn(|| keys.next_if_eq(&&key)).count());
        while jumps.next_if(|jump| jump.above < value).is_some() {}
        let below = match jumps.peek() {
            Some(jump) if jump.above == value => jump.below,
            Some(jump) if jump.below < value => {
                let index = u.iter().take_while(|&&other| other != value).count();
                return Err(Error::InsideJump { index, value });
            }
            _ => value,
        };
        extremes.add(count as u64, Jump { below, above: value }, value);
    }
    extremes.test(null, alternative)
}

pub fn test_counts(
    counts: &[u64],
    cdf: &[f64],
    alternative: Alternative,
    level: Level,
) -> Result<Outcome, Error> {
    if counts.len() != cdf.len() {
        return Err(Error::Bins { first: counts.len(), second: cdf.len() });
    }
    let (mut extremes, mut last) = (Extremes::new(total(counts)?, level), 0.0);
    for (index, &value) in cdf.iter().enumerate() {
        if value.is_nan() || !(0.0..=1.0 + SNAP).contains(&value) {
            return Err(Error::Element { index, value });
        }
        if value < std::mem::replace(&mut last, value) {
            return Err(Error::Order { index, value });
        }
    }
    if last < 1.0 - SNAP {
        return Err(Error::TotalProbability(last));
    }
    let end =
        |k: usize| cdf.get(k).map_or(0.0, |&value| if value < last.min(1.0) { value + 0.0 } else { 1.0 });
    let jump = |k: usize| Jump { below: end(k.wrapping_sub(1)), above: end(k) };
    for (k, &count) in counts.iter().enumerate().filter(|&(_, &count)| count > 0) {
        extremes.add(count, jump(k), k as f64);
    }
    extremes.test(Null { len: cdf.len(), jump: &jump }, alternative)
}

pub fn test_statistic(
    n: u64,
    d: f64,
    null: Null,
    alternative: Alternative,
    level: Level,
) -> Result<Outcome, Error> {
    fn continuous<L: Law>(n: u64, d: f64, level: Level) -> Result<Tails, Error> {
        let law = Dispatched::<L>::new(n, level)?;
        Ok(Tails {
            sf: law.quantity(Quantity::Sf, d),
            cdf: f64::NAN,
            log_sf: law.quantity(Quantity::LogSf, d),
        })
    }
    if d.is_nan() {
        return Err(Error::Statistic);
    }
    let (tails, exact) = match (null.check()?.is_continuous(), alternative) {
        (true, Alternative::TwoSided) => (continuous::<two_sided::Size>(n, d, level)?, true),
        (true, _) => (continuous::<one_sided::Size>(n, d, level)?, true),
        _ => null.tails(n, Distance { whole: 0, value: d.clamp(0.0, 2.0) }, alternative, level)?,
    };
    Ok(Outcome::of_statistic(d, tails, exact))
}

/// D⁺ and D⁻ so far, as the distinct observations come in rising order.
struct Extremes {
    n: u64,
    level: Level,
    rank: u64,
    sides: [Greatest; 2],
    locations: [f64; 2],
}

impl Extremes {
    fn new(n: u64, level: Level) -> Self {
        Self { n, level, rank: 0, sides: [Greatest::new(n as f64, level); 2], locations: [f64::NAN; 2] }
    }

    fn add(&mut self, count: u64, Jump { below, above }: Jump, location: f64) {
        let offers = [((self.rank + count) as f64, -above), (-(self.rank as f64), below)];
        for ((side, best), (whole, value)) in self.sides.iter_mut().zip(&mut self.locations).zip(offers) {
            *best = if side.offer(whole, value) { location } else { *best };
        }
        self.rank += count;
    }

    fn test(self, null: Null, alternative: Alternative) -> Result<Outcome, Error> {
        let (extreme, sign) = one_sample::choose(self.sides, alternative);
        let (tails, exact) = null.tails(self.n, extreme.distance(), alternative, self.level)?;
        let location = self.locations[usize::from(sign < 0)];
        Ok(Outcome { location, sign, ..Outcome::of_statistic(extreme.statistic(), tails, exact) })
    }
}
