//! The two-sided test against a distribution that was fitted to the same sample.
//!
//! Let uᵢ = F(xᵢ) under the fitted F. A family's scores g(u) are the derivatives of its log density in the fitted
//! parameters, at the quantile u. Maximum likelihood makes Σ g(uᵢ) = 0. So the law of D is taken to be that for n
//! uniform values, given that sum. docs/fitted.md has the method and its measured error.
//!
//! Everything here is in plain doubles, and no result is exact.
//!
//! | Module | Job |
//! |---|---|
//! | `fit`, `table` | The six built-in families: their fits, and their laws from generated tables |
//! | `law` | The law for any scores: where the walk serves, and where the tail formula does |
//! | `walk` | The bulk, from a walk with complex masses |
//! | `tail` | The tail, from saddlepoints |
//! | `scores` | A family's scores, and sums over (0, 1) |

mod fit;
mod law;
pub mod public;
pub mod scores;
mod table;
mod tables;
mod tail;
mod walk;

pub use fit::Family;
use scores::Scores;

use crate::arith::simd::Level;
use crate::crossing::context::Context;
use crate::error::Error;
use crate::hypothesis::{Outcome, one_sample};
use crate::laws::MAX_N;

/// The result of a test, and the parameters that were fitted for it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fitted {
    /// The test. Its location is an observation, and it is never exact.
    pub outcome: Outcome,
    /// As each [`Family`] lists them.
    pub parameters: [f64; 2],
}

fn check(n: u64, least: u64, d: f64) -> Result<(), Error> {
    match n {
        _ if d.is_nan() => Err(Error::Statistic),
        _ if n < least => Err(Error::TooFewValues { len: n, least }),
        ..=MAX_N => Ok(()),
        _ => Err(Error::SampleSize(n)),
    }
}

/// `log_p` is asked only for a statistic that a sample can have.
fn outcome(d: f64, log_p: impl FnOnce() -> Result<f64, Error>) -> Result<Outcome, Error> {
    let log_p_value = match d {
        ..=0.0 => 0.0,
        ..=1.0 => log_p()?,
        _ => f64::NEG_INFINITY,
    };
    Ok(Outcome {
        statistic: d,
        p_value: libm::exp(log_p_value),
        log_p_value,
        location: f64::NAN,
        sign: 0,
        exact: false,
    })
}

pub fn test_statistic(n: u64, d: f64, family: Family) -> Result<Outcome, Error> {
    check(n, family.least_size(), d)?;
    outcome(d, || Ok(table::log_p(family.table(), n, d)?))
}

pub fn test_scores(n: u64, d: f64, scores: &Scores, context: &Context) -> Result<Outcome, Error> {
    // With fewer values, the fit leaves at most one of them free.
    check(n, scores.parameters as u64 + 2, d)?;
    outcome(d, || law::log_p(scores, n, d, context))
}

pub fn test_values(sample: &[f64], family: Family, level: Level) -> Result<Fitted, Error> {
    check(sample.len() as u64, family.least_size(), 0.0)?;
    let (u, parameters) = family.fit(sample)?;
    let (statistic, sign, at) = one_sample::two_sided_statistic(&u, level)?;
    let location = one_sample::observation_at(sample, &u, at, sign);
    Ok(Fitted {
        outcome: Outcome { location, sign, ..test_statistic(sample.len() as u64, statistic, family)? },
        parameters,
    })
}
