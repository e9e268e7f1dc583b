//! The test of rounded values against a known distribution, on cells that are inferred.
//!
//! The distribution gives each cell a probability, and D is taken at the edges of the cells. So this is the test against
//! a discrete null. Where the cells are many, the p-value is instead that of unrounded values at a
//! corrected D, which takes linear time.

use super::{Outcome, Reading, discrete, one_sample};
use crate::crossing::alternative::Alternative;
use crate::crossing::bounded::null::{LEAST_CARRIED, Null};
use crate::crossing::context::Context;
use crate::crossing::side::{Side, Sides};
use crate::error::memory::{filled, push, with_room};
use crate::error::{Error, Flags, Warning};
use crate::null::Functions;
use crate::null::checked::{self, AtCell, THIN_TAIL};
use crate::sample::cells::{Cells, SPARE_CELLS, correction, edge_error};
use crate::sample::distinct::Run;

/// The correction is used if no cell has a probability above this, as for a step of 0.125 standard deviations. Its error
/// is then under that of inferring the cells. docs/how-it-works/defaults.md has the measurement.
const MOST_CORRECTED_CELL: f64 = 0.05;
/// The level at which a test is said to reject, for the warning of truncated values.
pub const LEVEL: f64 = 0.05;

/// The test at the corrected D, from F at each cell. `p_value` is the test of a statistic of unrounded values.
pub fn corrected(
    cells: &Cells,
    at: &[AtCell],
    alternative: Alternative,
    p_value: &dyn Fn(f64) -> Result<Outcome, Error>,
) -> Result<Outcome, Error> {
    let (n, mut rank, mut before) = (cells.total(), 0, 0.0);
    let mut greatest = Sides { below: (-1.0, 0.0), above: (-1.0, 0.0) };
    for (cell, at) in cells.0.iter().zip(at) {
        let below = before - rank as f64 / n as f64;
        (rank, before) = (rank + cell.count, at.edge);
        let distances = Sides { below, above: rank as f64 / n as f64 - at.edge };
        for side in Side::BOTH.into_iter().filter(|_| cell.count > 0) {
            if distances[side] > greatest[side].0 {
                greatest[side] = (distances[side], cell.value);
            }
        }
    }
    let side = alternative.side(greatest.above.0 > greatest.below.0);
    let ((statistic, location), correction) = (greatest[side], correction(n, probabilities(at)));
    Ok(Outcome {
        statistic,
        location,
        sign: side.sign() as i32,
        exact: false,
        reading: Reading::Rounded,
        correction,
        ..p_value((statistic + correction).min(1.0))?
    })
}

pub fn probabilities(at: &[AtCell]) -> impl Iterator<Item = f64> {
    at.iter().scan(0.0, |before, at| Some(at.edge - std::mem::replace(before, at.edge)))
}

/// The outcome, flagged if it rejects but would not for some other edges between the same values.
///
/// Truncated values, such as ages, have their edges there. The least D over all such edges is the greatest distance of
/// Fₙ, between two neighbouring values, from the range that F has between them.
fn with_other_edges(
    outcome: Outcome,
    cells: &Cells,
    at: &[AtCell],
    alternative: Alternative,
    p_value: &dyn Fn(f64) -> Result<Outcome, Error>,
) -> Result<Outcome, Error> {
    if outcome.p_value > LEVEL {
        return Ok(outcome);
    }
    let (n, sides) = (cells.total(), alternative.sides());
    let (mut rank, mut before, mut least) = (0, 0.0, 0.0f64);
    for (cell, at) in cells.0.iter().zip(at).filter(|(cell, _)| cell.count > 0) {
        let fraction = rank as f64 / n as f64;
        let distances = Sides { below: before - fraction, above: fraction - at.value };
        least =
            Side::BOTH.into_iter().filter(|&side| sides[side]).fold(least, |d, side| d.max(distances[side]));
        (rank, before) = (rank + cell.count, at.value);
    }
    let lenient = p_value((least + correction(n, probabilities(at))).min(1.0))?;
    Ok(outcome.with(Warning::Truncated.when(lenient.p_value > LEVEL)))
}

/// The test on cells that are inferred from the runs. There is none if those are too few to be read as rounded.
pub fn inferred(
    runs: &[Run],
    null: &mut dyn Functions,
    alternative: Alternative,
    context: &Context,
) -> Result<Option<Outcome>, Error> {
    let are_few = runs.iter().filter(|run| run.value.is_finite()).count() < SPARE_CELLS;
    let cells = if are_few { Cells::narrow(runs)? } else { Cells::inferred(runs)? };
    let (n, at) = (cells.total(), checked::at_cells(null, &cells)?);
    // F is a step function if it is flat after most observations, and rises up to some of those.
    let (mut on_flats, mut has_step) = (0, false);
    for ((cell, at), p) in
        cells.0.iter().zip(&at).zip(probabilities(&at)).filter(|((_, at), _)| at.edge == at.value)
    {
        // A continuous F is flat after the end of its support too, but only a jump puts much probability so near it.
        let is_step = cell.count > 0 && p > 0.0 && (at.edge < 1.0 || (are_few && p > MOST_CORRECTED_CELL));
        (on_flats, has_step) = (on_flats + cell.count, has_step || is_step);
    }
    let is_discrete = has_step && 2 * on_flats > n;
    if are_few && !is_discrete {
        return Ok(None);
    }
    let p_value = |d| one_sample::test_statistic(n, d, alternative, context.level);
    let mut outcome = if probabilities(&at).all(|p| p <= MOST_CORRECTED_CELL) {
        corrected(&cells, &at, alternative, &p_value)?
    } else {
        on_coarse_cells(&cells, &at, null, alternative, context)?
    };
    if is_discrete {
        outcome.reading = Reading::Discrete;
        return Ok(Some(outcome));
    }
    with_other_edges(outcome, &cells, &at, alternative, &p_value).map(Some)
}

/// The discrete test. Its cells are not exact, so it takes the quickest good answer.
fn on_coarse_cells(
    cells: &Cells,
    at: &[AtCell],
    null: &mut dyn Functions,
    alternative: Alternative,
    context: &Context,
) -> Result<Outcome, Error> {
    let (mut counts, mut masses) = (filled(0, at.len())?, filled(0.0, at.len())?);
    counts.iter_mut().zip(&cells.0).for_each(|(count, cell)| *count = cell.count);
    masses.iter_mut().zip(probabilities(at)).for_each(|(mass, p)| *mass = p);
    let (mut edges, mut looseness) = (with_room(at.len())?, 0.0f64);
    for (cell, next) in cells.0.iter().zip(cells.0.iter().skip(1)) {
        push(&mut edges, cell.edge)?;
        if next.edge.is_finite() && next.edge > cell.edge {
            looseness = looseness.max(edge_error(cell.edge, 0.5 * next.edge - 0.5 * cell.edge));
        }
    }
    let below_all = at.first().ok_or(Error::Internal)?.edge;
    let tails = if below_all > 1.0 - THIN_TAIL { checked::upper_tails(null, &edges)? } else { None };
    if let Some(tails) = &tails {
        let mut before = 1.0f64;
        for (mass, &tail) in masses.iter_mut().zip(tails.iter().chain(&[0.0])) {
            (*mass, before) = ((before - tail).max(0.0), before.min(tail));
        }
    }
    let bins = Null::with_probabilities(cells.total(), &masses, context.level)?.loosened(looseness);
    let outcome = discrete::against(&bins, &counts, alternative, true, &context.with_no_effort())?;
    let location = cells.0.get(outcome.location as usize).ok_or(Error::Internal)?.value;
    let is_lost = tails.is_none() && below_all >= 1.0 - LEAST_CARRIED && outcome.sign < 0;
    let quiet = Outcome { location, exact: false, flags: Flags::NONE, reading: Reading::Rounded, ..outcome };
    Ok(quiet.with(Warning::LostTail.when(is_lost)))
}
