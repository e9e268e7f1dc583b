//! The test of a sample against a discrete null whose support is searched, and the p-value of its statistic.
//!
//! With N(k) values at or below the point k of the support,
//!
//! D⁺ = max of N(k)/n - F(k),   D⁻ = max of F(k) - N(k)/n.
//!
//! Only some points can decide whether D reaches a given d, as [`crate::null::search`] explains. So the test searches for
//! those, and joins the others into bins. That changes no p-value.

use super::{Outcome, Reading, discrete, one_sample};
use crate::arith::pow2;
use crate::crossing::alternative::Alternative;
use crate::crossing::bounded::null::Null as Bins;
use crate::crossing::context::Context;
use crate::crossing::observed::{Observed, half_last_digit};
use crate::error::memory::{collected, push, with_room};
use crate::error::{Error, Warning};
use crate::null::discrete::{Discrete, GREATEST_WHOLE};
use crate::null::ends::{End, Ends, FINE_TAIL, Gap};
use crate::null::item;
use crate::null::search::Question;
use crate::null::thin_tails::{Answer, settled};
use crate::sample::cells::edge_error;
use crate::sample::distinct::Run;

/// A statistic that is reached at a tail over this keeps that tail's digits, so no gap in a finer tail can matter.
const THICK_TAIL: f64 = pow2(-8);
/// A bin's probability of 0 may be an underflow if the tail beside it is under this.
const LEAST_TAIL: f64 = pow2(-900);

/// A distinct value of a sample, how often it occurs, and the points of the support below it and at it.
#[derive(Clone, Copy)]
pub struct Placed {
    pub run: Run,
    pub before: f64,
    pub at: f64,
}

/// A sample on the support of a discrete null.
pub struct Counted {
    pub places: Vec<Placed>,
    pub n: u64,
}

impl Counted {
    /// There is at least one run, and none is empty.
    pub fn new(runs: &[Run], null: &mut Discrete) -> Result<Self, Error> {
        let mut places: Vec<Placed> = with_room(runs.len())?;
        for &run in runs {
            null.refuse_blurred(run.value)?;
            let [before, at] = null.points(run.value);
            match places.last_mut() {
                Some(last) if before < at && (last.before, last.at) == (before, at) => {
                    last.run.count += run.count
                }
                _ => push(&mut places, Placed { run, before, at })?,
            }
        }
        Ok(Self { n: runs.iter().map(|run| run.count).sum(), places })
    }

    /// Where a search starts: at the sample's first point, or at the null's origin if it has none.
    pub fn centre(&self, null: &Discrete) -> f64 {
        let is_inside = |at: &f64| at.is_finite() && *at >= null.support.least;
        self.places.iter().map(|place| place.at).find(is_inside).unwrap_or(null.origin())
    }

    /// The ends at and before each value, and those near them if they are few.
    pub fn ends<'a>(&self, null: &mut Discrete<'a>) -> Result<Ends<'a>, Error> {
        let (first, last) = self.places.first().zip(self.places.last()).ok_or(Error::Internal)?;
        let mut ends = null.around(first.before, last.at)?;
        null.insert(&mut ends, self.places.iter().flat_map(|place| [place.before, place.at]))?;
        Ok(ends)
    }

    /// Whether the null gives some observation a probability of 0.
    pub fn has_impossible(&self, null: &Discrete, ends: &Ends) -> Result<bool, Error> {
        for &Placed { run, before, at } in &self.places {
            let gap = Gap(ends.at(before)?, ends.at(at)?);
            let is_known =
                null.is_listed() || (gap.0.error + gap.1.error == 0.0 && gap.1.tail() > LEAST_TAIL);
            let is_vast = run.value.is_finite() && at.abs() >= GREATEST_WHOLE;
            let given = ends.given.and_then(|masses| item(masses, at).copied());
            if !is_vast && (before == at || (is_known && given.unwrap_or(gap.mass()) == 0.0)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The outcome for the bins between some ends, and the end at which D is reached.
    fn tested(
        &self,
        null: &Discrete,
        ends: &Ends,
        alternative: Alternative,
        has_p_value: bool,
        context: &Context,
    ) -> Result<(Outcome, End), Error> {
        let room = ends.list.len() + self.places.len();
        let (mut counts, mut masses, mut places) =
            (with_room(room)?, with_room(room)?, self.places.iter().peekable());
        for (end, mass) in ends.list.iter().zip([0.0].into_iter().chain(ends.masses()?)) {
            let own = places.next_if(|place| place.before < place.at && place.at <= end.point);
            push(&mut counts, own.map_or(0, |place| place.run.count))?;
            push(&mut masses, mass)?;
            // A value off the support has a bin of its own, without probability.
            while let Some(place) = places.next_if(|place| place.before == place.at && place.at <= end.point)
            {
                push(&mut counts, place.run.count)?;
                push(&mut masses, 0.0)?;
            }
        }
        let bins = Bins::with_probabilities(self.n, &masses, context.level)?.loosened(self.looseness(null));
        let outcome = discrete::against(&bins, &counts, alternative, has_p_value, context)?;
        let earlier = counts.iter().take(outcome.location as usize).filter(|&&count| count > 0).count();
        let place = self.places.get(earlier).ok_or(Error::Internal)?;
        let reading = if null.grid().is_some() { Reading::Rounded } else { Reading::AsGiven };
        let reached = ends.at(if outcome.sign > 0 { place.at } else { place.before })?;
        Ok((Outcome { location: place.run.value, reading, ..outcome }, reached))
    }

    /// The relative error that the rounding of a cell's edge leaves in its tails.
    ///
    /// Two distances are often equal, as at the mirror cells of a symmetric null. D then has one atom for both, which
    /// that rounding must not split.
    fn looseness(&self, null: &Discrete) -> f64 {
        let size = |step: f64| self.places.iter().fold(step, |size, place| size.max(place.run.value.abs()));
        null.grid().map_or(0.0, |grid| edge_error(size(grid.step), grid.step))
    }
}

/// Without `has_p_value` it finds the statistic alone. Past the limit on work, the p-value is that of a continuous null.
pub fn test_runs(
    runs: &[Run],
    null: &mut Discrete,
    alternative: Alternative,
    has_p_value: bool,
    context: &Context,
) -> Result<Outcome, Error> {
    let sample = Counted::new(runs, null)?;
    let (question, centre) = (Question { n: sample.n, sides: alternative.sides() }, sample.centre(null));
    let exact = has_p_value.then(|| {
        settled(null, question, |null| {
            let mut ends = sample.ends(null)?;
            // The statistic tells which ends to search for. If none can be missing, the p-value comes with it.
            let is_complete = !ends.gaps().any(Gap::is_splittable);
            let (mut value, reached) = sample.tested(null, &ends, alternative, is_complete, context)?;
            let wanted = |gap| question.binding(gap, &[value.statistic], reached.tail());
            let is_settled = is_complete && reached.tail() > THICK_TAIL;
            if !is_settled && (null.search(&mut ends, &wanted, centre, context)? || !is_complete) {
                value = sample.tested(null, &ends, alternative, true, context)?.0;
            }
            Ok(Answer { value, ends, d: value.statistic, log_p: value.log_p_value })
        })
    });
    let (outcome, ends) = match exact {
        Some(Ok((Answer { value, ends, .. }, is_in_doubt))) => {
            (if is_in_doubt { value.doubted(Warning::LostTail) } else { value }, ends)
        }
        None | Some(Err(Error::TooMuchWork)) => {
            let ends = sample.ends(null)?;
            let found @ Outcome { statistic, .. } =
                sample.tested(null, &ends, alternative, false, context)?.0;
            let bound = has_p_value.then(|| as_if_continuous(sample.n, statistic, alternative, context));
            let Outcome { p_value, log_p_value, flags, .. } = bound.transpose()?.unwrap_or(found);
            (Outcome { p_value, log_p_value, ..found }.with(flags), ends)
        }
        Some(Err(error)) => return Err(error),
    };
    Ok(outcome.with(Warning::Impossible.when(sample.has_impossible(null, &ends)?)))
}

/// The p-value under a continuous null, which is an upper bound.
fn as_if_continuous(n: u64, d: f64, alternative: Alternative, context: &Context) -> Result<Outcome, Error> {
    Ok(one_sample::test_statistic(n, d, alternative, context.level)?.doubted(Warning::Approximation))
}

/// The outcome of a statistic, after a search for the ends that it needs.
///
/// The recursion may take d for a nearby value of D, so the search repeats for that value until no end is new.
pub fn searched_p_value(
    null: &mut Discrete,
    ends: &mut Ends,
    n: u64,
    observed: Observed,
    alternative: Alternative,
    context: &Context,
) -> Result<Outcome, Error> {
    let (question, Observed { d, rounding, .. }) = (Question { n, sides: alternative.sides() }, observed);
    let (d, digit) = (d.clamp(-1.0, 2.0), half_last_digit(d));
    let nearby = [d, d - rounding, d + rounding, d - digit, d + digit];
    null.search(ends, &|gap| question.binding(gap, &nearby, 0.0), null.origin(), context)?;
    loop {
        let outcome = discrete::test_statistic(n, observed, &ends.masses()?, alternative, context)?;
        let used = [outcome.statistic.clamp(-1.0, 2.0)];
        if !null.search(ends, &|gap| question.binding(gap, &used, 0.0), null.origin(), context)? {
            return Ok(outcome);
        }
    }
}

/// Whether d may stand for an end in a tail that is too fine to search, as it may near a multiple of 1/n.
fn hides_fine_ends(answer: &Answer<Outcome>, question: Question) -> Result<bool, Error> {
    let count = question.n as f64 * answer.d;
    let open = collected(answer.ends.gaps().filter(|gap| gap.is_open()))?;
    let (first, last) = answer.ends.list.first().zip(answer.ends.list.last()).ok_or(Error::Internal)?;
    let is_fine = |outer: f64, inner: f64| outer < FINE_TAIL && inner > 0.0;
    let hides = [
        (first, open.iter().any(|Gap(a, b)| is_fine(a.lower, b.lower))),
        (last, open.iter().any(|Gap(a, b)| is_fine(b.upper, a.upper))),
    ];
    Ok((count - libm::round(count)).abs() <= question.n as f64 * FINE_TAIL
        && hides.iter().any(|&(&end, hides)| hides && answer.is_spoilt_by(question, end, FINE_TAIL)))
}

/// The test of n values whose statistic is given.
pub fn test_statistic(
    n: u64,
    observed: Observed,
    null: &mut Discrete,
    alternative: Alternative,
    context: &Context,
) -> Result<Outcome, Error> {
    let question = Question { n, sides: alternative.sides() };
    let found = settled(null, question, |null| {
        let mut ends = null.first_ends()?;
        let value = searched_p_value(null, &mut ends, n, observed, alternative, context)?;
        Ok(Answer { value, ends, d: value.statistic.clamp(-1.0, 2.0), log_p: value.log_p_value })
    });
    match found {
        Ok((answer, is_in_doubt)) if is_in_doubt || hides_fine_ends(&answer, question)? => {
            Ok(answer.value.doubted(Warning::LostTail))
        }
        Ok((answer, _)) => Ok(answer.value),
        Err(Error::TooMuchWork) => as_if_continuous(n, observed.d, alternative, context),
        Err(error) => Err(error),
    }
}
