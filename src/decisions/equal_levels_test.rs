//! The test that belongs to the band with equal local levels.
//!
//! With N values at or below a point where F is u, the local level there is the smaller of P(Binomial(n, u) ≥ N) and
//! P(Binomial(n, u) ≤ N). The statistic is the least of those, and its p-value is the probability of crossing the band of
//! that level. Moscovich, Nadler and Spiegelman (2016) call it the exact Berk-Jones statistic.

use super::binomial::log_tail;
use super::equal_levels::EqualLevels;
use crate::arith::pow2;
use crate::crossing::alternative::Alternative;
use crate::crossing::context::Context;
use crate::crossing::options::with_options;
use crate::crossing::side::{Side, Sides};
use crate::distributions::tails::Tails;
use crate::error::memory::collected;
use crate::error::{Error, Flags, Warning};
use crate::hypothesis::sample::{as_discrete, require_sample};
use crate::hypothesis::searched::Counted;
use crate::hypothesis::{Outcome, Reading, rounded};
use crate::null::checked::{self, THIN_TAIL};
use crate::null::discrete::Discrete;
use crate::null::search::Question;
use crate::null::{Functions, Null};
use crate::sample::cells::{Cells, SPARE_CELLS};
use crate::sample::distinct::{Run, exact_runs, runs_if_ties_matter};

/// The level is raised by this fraction, which is above the error of the limits, so that the sample itself crosses them.
const SLACK: f64 = 1e-9;
/// Under this local level, the upper limits 1 - u have lost too many digits. The two sides are then hardly ever crossed
/// together, so one of them is doubled.
const LEAST_TWO_SIDED: f64 = pow2(-30);

with_options! {
    /// Tests a sample against a null, with the same weight on every part of it. It sees more of the tails than
    /// [`test_sample`](crate::test_sample) does, and less of the middle.
    ///
    /// It rejects when the sample leaves the [`null_band`](crate::null_band) with
    /// [`BandMethod::EqualLevels`](crate::BandMethod::EqualLevels). The statistic is the least local level, so a small one
    /// speaks against the null. Ties are read as by `test_sample`. The p-value is good to about six digits, and so is not
    /// marked exact.
    ///
    /// # Errors
    /// Those of [`test_sample`](crate::test_sample), and [`Error::TooMuchWork`].
    fn test_equal_levels(sample: &[f64], null: Null, alternative: Alternative) -> Result<Outcome, Error>
    where context => test_values(sample, null, alternative, context);
}

/// A run, with P(X ≤ x) and P(X > x) just below it and at it.
struct Evaluated {
    run: Run,
    before: [f64; 2],
    at: [f64; 2],
}

pub fn test_values(
    sample: &[f64],
    null: Null,
    alternative: Alternative,
    context: &Context,
) -> Result<Outcome, Error> {
    require_sample(sample)?;
    let question = Question { n: sample.len() as u64, sides: alternative.sides() };
    match (null, context.control.resolution) {
        (Null::Continuous(null), Some(0.0)) => as_given(&exact_runs(sample)?, null, question, context),
        (Null::Continuous(null), None) => match runs_if_ties_matter(sample, true)? {
            Some(runs) if runs.len() >= SPARE_CELLS => {
                on_cells(&Cells::inferred(&runs)?, null, question, context)
            }
            tied => Ok(as_given(&exact_runs(sample)?, null, question, context)?
                .with(Warning::Ties.when(tied.is_some()))),
        },
        (null, _) => {
            let (runs, mut null) = as_discrete(exact_runs(sample)?, null, context)?;
            against_discrete(&runs, &mut null, question, context)
        }
    }
}

fn as_given(
    runs: &[Run],
    null: &mut dyn Functions,
    question: Question,
    context: &Context,
) -> Result<Outcome, Error> {
    let values = collected(runs.iter().map(|run| run.value))?;
    let lower = checked::at_values(null, &values)?;
    let is_far = lower.last().is_some_and(|&u| u > 1.0 - THIN_TAIL);
    let upper = if is_far { checked::upper_tails(null, &values)? } else { None };
    let evaluated = runs.iter().zip(&lower).enumerate().map(|(k, (&run, &u))| {
        let at = [u, upper.as_ref().and_then(|upper| upper.get(k).copied()).unwrap_or(1.0 - u)];
        Evaluated { run, before: at, at }
    });
    tested(&collected(evaluated)?, None, question, context)
}

fn on_cells(
    cells: &Cells,
    null: &mut dyn Functions,
    question: Question,
    context: &Context,
) -> Result<Outcome, Error> {
    let masses = collected(rounded::probabilities(&checked::at_cells(null, cells)?))?;
    let runs = cells.0.iter().enumerate().map(|(k, cell)| Run { value: k as f64, count: cell.count });
    let runs = collected(runs.filter(|run| run.count > 0))?;
    let outcome = against_discrete(&runs, &mut Discrete::listed(&[], &masses)?, question, context)?;
    let location = cells.0.get(outcome.location as usize).ok_or(Error::Internal)?.value;
    Ok(Outcome { location, reading: Reading::Rounded, ..outcome })
}

fn against_discrete(
    runs: &[Run],
    null: &mut Discrete,
    question: Question,
    context: &Context,
) -> Result<Outcome, Error> {
    let sample = Counted::new(runs, null)?;
    let ends = sample.ends(null)?;
    let tails = |point| ends.at(point).map_or([1.0, 0.0], |end| [end.lower, end.upper]);
    let evaluated = sample.places.iter().map(|place| Evaluated {
        run: place.run,
        before: tails(place.before),
        at: tails(place.at),
    });
    let (evaluated, flags) =
        (collected(evaluated)?, Warning::Impossible.when(sample.has_impossible(null, &ends)?));
    Ok(tested(&evaluated, Some(null), question, context)?.with(flags))
}

fn tested(
    runs: &[Evaluated],
    null: Option<&mut Discrete>,
    question: Question,
    context: &Context,
) -> Result<Outcome, Error> {
    let (Question { n, sides }, is_continuous) = (question, null.is_none());
    let mut bands = EqualLevels::new(question, null, context)?;
    let (mut least, mut below) = ((f64::INFINITY, f64::NAN, Side::Below), 0);
    for &Evaluated { run, before, at } in runs {
        // The values in the tail on each side, that tail, and its complement.
        let tails =
            Sides { above: (below + run.count, at[0], at[1]), below: (n - below, before[1], before[0]) };
        below += run.count;
        for side in Side::BOTH.into_iter().filter(|&side| sides[side]) {
            let (count, u, v) = tails[side];
            let log_level = log_tail(n as f64, bands.limited(count) as f64, u, v).0;
            if log_level < least.0 {
                least = (log_level, run.value, side);
            }
        }
    }
    let (log_level, location, side) = least;
    let log_p = if log_level == f64::NEG_INFINITY || log_level + SLACK >= 0.0 {
        log_level
    } else if is_continuous && sides.are_both() && log_level < libm::log(LEAST_TWO_SIDED) {
        let one_side = Question { n, sides: Alternative::Greater.sides() };
        EqualLevels::new(one_side, None, context)?.at(log_level, context)?.1.log_sf + libm::log(2.0)
    } else {
        bands.at(log_level + SLACK, context)?.1.log_sf
    };
    // The limits may have underflowed, but the p-value is never under the local level.
    let log_sf = log_p.max(log_level);
    let tails = Tails { sf: libm::exp(log_sf), cdf: f64::NAN, log_sf };
    let outcome = Outcome::of_statistic(libm::exp(log_level), (tails, Flags::NONE));
    Ok(Outcome { location, sign: side.sign() as i32, exact: false, ..outcome })
}
