//! The test of one sample against a null with jumps, from values or from the statistic.

use super::statistic::extremes::Extremes;
use super::{Outcome, one_sample};
use crate::crossing::alternative::Alternative;
use crate::crossing::bounded::null::{End, Jump, Null, has_mass};
use crate::crossing::context::Context;
use crate::crossing::observed::Observed;
use crate::crossing::options::with_options;
use crate::crossing::side::Sides;
use crate::distributions::dispatched::either_distribution;
use crate::distributions::tails::Tails;
use crate::distributions::value::Quantity;
use crate::error::memory::filled;
use crate::error::{Error, Flags};
use crate::sample::sort::{Sorter, key, value};

with_options! {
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
    fn test_with_jumps(u: &[f64], jumps: &[Jump], alternative: Alternative) -> Result<Outcome, Error>
    where context => test_values(u, jumps.iter().copied(), alternative, context);

    /// The p-value of [`test_with_jumps`] for n values whose statistic is d.
    ///
    /// It also serves as the distribution of D. So a d of under three significant digits is a threshold, where
    /// [`p_value_discrete`](crate::p_value_discrete) reads it as a statistic that was rounded.
    ///
    /// # Errors
    /// [`Error::SampleSize`], [`Error::Statistic`], [`Error::Jump`] and [`Error::OutOfMemory`].
    fn p_value_with_jumps(n: u64, d: f64, jumps: &[Jump], alternative: Alternative) -> Result<Outcome, Error>
    where context => test_statistic(n, d, jumps.iter().copied(), alternative, context);
}

pub fn test_values(
    u: &[f64],
    jumps: impl Iterator<Item = Jump> + Clone,
    alternative: Alternative,
    context: &Context,
) -> Result<Outcome, Error> {
    if !has_mass(jumps.clone())? || u.is_empty() {
        return one_sample::test_at_level(u, alternative, context.level);
    }
    let mut keys = filled(0, u.len())?;
    for (index, (slot, &value)) in keys.iter_mut().zip(u).enumerate() {
        if value.is_nan() || !(0.0..=1.0).contains(&value) {
            return Err(Error::Element { index, value });
        }
        *slot = key(value);
    }
    Sorter::new(keys.len())?.sort(&mut keys);
    let null = Null::with_jumps(u.len() as u64, &mut jumps.clone(), context.level)?;
    let end = |t| End::of(t, null.process, context.level);
    let (mut extremes, mut jumps, mut keys) =
        (Extremes::new(&null), jumps.peekable(), keys.iter().peekable());
    while let Some(&key) = keys.next() {
        let (value, count) = (value(key), 1 + std::iter::from_fn(|| keys.next_if_eq(&&key)).count());
        while jumps.next_if(|jump| jump.above < value).is_some() {}
        let above = end(value);
        let below = match jumps.peek() {
            Some(jump) if jump.above == value => end(jump.below),
            Some(jump) if jump.below < value => {
                let index = u.iter().take_while(|&&other| other != value).count();
                return Err(Error::InsideJump { index, value });
            }
            _ => above,
        };
        extremes.add(count as u64, Sides { below: &below, above: &above }, value);
    }
    extremes.test(alternative, true, context)
}

pub fn test_statistic(
    n: u64,
    d: f64,
    mut jumps: impl Iterator<Item = Jump> + Clone,
    alternative: Alternative,
    context: &Context,
) -> Result<Outcome, Error> {
    if d.is_nan() {
        return Err(Error::Statistic);
    }
    if has_mass(jumps.clone())? {
        let null = Null::with_jumps(n, &mut jumps, context.level)?;
        let observed = Observed { is_threshold_if_short: true, ..Observed::new(d) };
        return Outcome::observed(observed, &null, alternative, context);
    }
    let distribution =
        |quantity| either_distribution(alternative == Alternative::TwoSided, n, context.level, quantity, d);
    let tails =
        Tails { sf: distribution(Quantity::Sf)?, cdf: f64::NAN, log_sf: distribution(Quantity::LogSf)? };
    Ok(Outcome::of_statistic(d, (tails, Flags::NONE)))
}
