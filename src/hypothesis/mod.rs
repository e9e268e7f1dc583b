//! The tests. Each is whole in one module: its public functions, its statistic and its p-value.
//!
//! | Module | The test |
//! |---|---|
//! | `sample` | One sample against any null. It chooses among the next three |
//! | `searched`, `critical` | A discrete null whose support is searched: its test, and its critical value |
//! | `rounded` | A continuous null, for values that are read as rounded |
//! | `one_sample` | One sample against a continuous null, from the values of F |
//! | `with_jumps`, `discrete` | One sample against a null with jumps, from its values or from its counts |
//! | `two_samples`, `tied_samples` | Two samples, from their values or from their counts; what their ties do |
//! | `fitted` | One sample against a family that is fitted to it |
//!
//! `statistic` has the bins that they share, and `inspect` tells how a result was reached.

pub mod critical;
pub mod discrete;
pub mod fitted;
pub mod inspect;
pub mod one_sample;
pub mod rounded;
pub mod sample;
pub mod searched;
mod statistic;
pub mod tied_samples;
pub mod two_samples;
pub mod with_jumps;

use crate::crossing::alternative::Alternative;
use crate::crossing::bounded::{distance::Distance, null::Null, values};
use crate::crossing::context::Context;
use crate::crossing::observed::{Doubt, Effect, Observed};
use crate::distributions::MAX_N;
use crate::distributions::tails::Tails;
use crate::error::{Error, Flags, Warning};

/// The result of a test.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The greatest distance between the two distribution functions, correctly rounded. For a given statistic,
    /// it is the value that was used.
    pub statistic: f64,
    /// The probability of a statistic at least as large as the unrounded one, under the null hypothesis.
    pub p_value: f64,
    /// The logarithm of the p-value, which stays finite after the p-value has underflowed.
    pub log_p_value: f64,
    /// The value of the sample at which the statistic is reached. Of several, it is the least.
    /// For counts it is a bin's index, and for a given statistic it is NaN.
    pub location: f64,
    /// +1 if the statistic is D⁺, and -1 if it is D⁻. For a given statistic it is 0.
    pub sign: i32,
    /// False if the p-value is an approximation, or rests on cells that were inferred or on digits that were lost.
    pub exact: bool,
    /// Every reason why the answer needs care.
    pub flags: Flags,
    /// The first of the flags, for a caller who shows one.
    pub warning: Option<Warning>,
    /// How the test read equal values.
    pub reading: Reading,
    /// What was added to the statistic of rounded values, if the p-value is that of unrounded ones. Otherwise 0.
    pub correction: f64,
}

/// How a test read equal values. Each value is that of its `SMIRNOV_READ_` constant in C.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reading {
    /// Each value was taken as it is.
    AsGiven = 0,
    /// Each value stood for the interval that was rounded to it.
    Rounded = 1,
    /// The distribution function proved to be a step function, and the values were taken as its points.
    Discrete = 2,
    /// The p-value of two samples was conditioned on their ties.
    GivenTies = 3,
}

impl Outcome {
    /// The outcome of a statistic with these tails. It is exact unless the tails come with a flag, or are NaN.
    pub(crate) fn of_statistic(statistic: f64, (tails, flags): (Tails, Flags)) -> Self {
        Self {
            statistic,
            p_value: tails.sf,
            log_p_value: tails.log_sf,
            location: f64::NAN,
            sign: 0,
            exact: flags.is_empty() && !tails.sf.is_nan(),
            flags,
            warning: flags.iter().next(),
            reading: Reading::AsGiven,
            correction: 0.0,
        }
    }

    /// The outcome with more flags. They do not change whether it is exact.
    pub(crate) fn with(self, more: Flags) -> Self {
        let flags = self.flags | more;
        Self { flags, warning: flags.iter().next(), ..self }
    }

    /// The outcome with a flag that makes it inexact.
    pub(crate) fn doubted(self, warning: Warning) -> Self {
        Self { exact: false, ..self }.with(warning.into())
    }

    /// The test of a given statistic, which may have been rounded, against a null with jumps.
    fn observed(
        d: Observed,
        null: &Null,
        alternative: Alternative,
        context: &Context,
    ) -> Result<Self, Error> {
        let sides = alternative.sides();
        let (statistic, distance, doubt) = values::observed(d, null, sides, context)?;
        let tails_at =
            |d, context: &Context| Ok(Distance::given(d, null, sides, context).test(null, context)?.0);
        Self::of_statistic(statistic, distance.test(null, context)?).with_doubt(doubt, &tails_at, context)
    }

    /// The outcome, marked if the digits that its statistic may have lost would change it.
    fn with_doubt(
        self,
        doubt: Option<Doubt>,
        tails_at: &dyn Fn(f64, &Context) -> Result<Tails, Error>,
        context: &Context,
    ) -> Result<Self, Error> {
        Ok(
            match doubt.map_or(Ok(Effect::None), |doubt| doubt.effect(self.log_p_value, tails_at, context))? {
                Effect::None => self,
                Effect::Small => Self { exact: false, ..self },
                Effect::Large => self.doubted(Warning::RoundedStatistic),
                Effect::LargeUnlessThreshold => self.with(Warning::RoundedStatistic.into()),
            },
        )
    }
}

/// The size of the sample that has these counts.
fn total(counts: &[u64]) -> Result<u64, Error> {
    match counts.iter().fold(0u64, |sum, &count| sum.saturating_add(count)) {
        0 => Err(Error::EmptySample),
        sum @ ..=MAX_N => Ok(sum),
        sum => Err(Error::SampleSize(sum)),
    }
}
