//! The critical value of D under a discrete null whose support is searched.
//!
//! Each end of a bin gives values |i/n - F| that D can take, and the critical value is found by bisection among those of
//! the ends that are known. Any end in the bulk of the distribution may give it, so a short support is listed. For a long
//! one, the critical value is first bracketed by p-values, which need only 2n ends each. Then only the ends with a value
//! in that bracket are listed.

use super::searched::searched_p_value;
use super::{discrete, one_sample};
use crate::crossing::alternative::Alternative;
use crate::crossing::context::Context;
use crate::crossing::observed::Observed;
use crate::error::Error;
use crate::null::discrete::Discrete;
use crate::null::ends::{Ends, Gap, RESOLUTION};
use crate::null::search::Question;
use crate::null::thin_tails::{Answer, settled};

/// An end is in the bulk if both of its tails expect at least this many values.
const BULK_COUNT: f64 = 1.0 / 16.0;
/// Up to this many ends are listed for each value of the sample. Beyond that, listing them costs more than a p-value.
const ENDS_PER_VALUE: f64 = 16.0;
/// So many ends are listed for any sample, which takes a few milliseconds.
const FEW_ENDS: f64 = 8192.0;
/// After so many halvings the bracket is as narrow as doubles allow.
const MOST_HALVINGS: usize = 53;

/// The ends in the bulk that give a distance from `low` to `high`.
#[derive(Clone, Copy)]
struct Bracket {
    question: Question,
    low: f64,
    high: f64,
}

impl Bracket {
    fn least_tail(self) -> f64 {
        BULK_COUNT / self.question.n as f64
    }

    /// About how many lie in a gap. One that is only partly in the bulk counts as one, until it has been split.
    fn in_gap(self, gap: Gap) -> f64 {
        let (Gap(a, b), levels) = (gap, self.question.levels_met(gap, self.low, self.high));
        if levels <= 0.0 || b.lower.min(a.upper) <= self.least_tail() {
            return 0.0;
        }
        // Each level sweeps over high - low of the gap's probability.
        let swept = (levels * (self.high - self.low) / (b.lower - a.lower).max(RESOLUTION)).min(1.0);
        if a.lower.min(b.upper) >= self.least_tail() { ((b.point - a.point) * swept).max(1.0) } else { 1.0 }
    }

    fn is_short(self, ends: &Ends) -> bool {
        ends.gaps().map(|gap| self.in_gap(gap)).sum::<f64>()
            <= FEW_ENDS.max(ENDS_PER_VALUE * self.question.n as f64)
    }
}

/// Some ends, among them all those of the bulk that may give the critical value.
fn deciding_ends<'a>(
    null: &mut Discrete<'a>,
    n: u64,
    p: f64,
    alternative: Alternative,
    context: &Context,
) -> Result<Ends<'a>, Error> {
    let (question, origin, mut ends) =
        (Question { n, sides: alternative.sides() }, null.origin(), null.first_ends()?);
    let mut bracket = Bracket { question, low: 0.0, high: 1.0 };
    null.search(&mut ends, &|gap| question.binding(gap, &[], bracket.least_tail()), origin, context)?;
    if !bracket.is_short(&ends) {
        // A discrete D is at most the continuous one, and falls short of it by at most one jump.
        bracket.high = one_sample::critical_value(n, p, alternative, context.level)?;
        null.search(&mut ends, &|gap| question.binding(gap, &[bracket.high], 0.0), origin, context)?;
        let jump = ends.gaps().filter(|gap| !gap.is_open()).map(Gap::mass).fold(0.0, f64::max);
        let mut d = (bracket.high - 2.0 * jump).max(0.5 * bracket.high);
        for _ in 0..MOST_HALVINGS {
            if bracket.is_short(&ends) {
                break;
            }
            let outcome = searched_p_value(null, &mut ends, n, Observed::new(d), alternative, context)?;
            if !outcome.exact {
                break;
            }
            *(if outcome.p_value <= p { &mut bracket.high } else { &mut bracket.low }) = outcome.statistic;
            d = 0.5 * (bracket.low + bracket.high);
        }
    }
    null.search(&mut ends, &|gap| bracket.in_gap(gap), origin, context)?;
    Ok(ends)
}

/// The least statistic of n values whose p-value is at most p, or infinity if there is none.
pub fn critical_value(
    n: u64,
    p: f64,
    null: &mut Discrete,
    alternative: Alternative,
    context: &Context,
) -> Result<f64, Error> {
    if p == 0.0 {
        return Ok(f64::INFINITY);
    }
    let question = Question { n, sides: alternative.sides() };
    // For a tiny p, the critical sample has all n values in one thin tail T, and Tⁿ is near p. The statistic 1 - T cannot
    // tell the search where that is, so it is told of a tail just beyond.
    let beyond = libm::exp((libm::log(p) - libm::log(4.0)) / n as f64);
    let named_tail = if beyond < BULK_COUNT / n as f64 { beyond } else { 0.0 };
    let (answer, is_in_doubt) = settled(null, question, |null| {
        let mut ends = deciding_ends(null, n, p, alternative, context)?;
        // Once the ends that bind at a value are known, its p-value is right, and so is that of the value before it.
        loop {
            let value = discrete::isf(n, p, &ends.masses()?, alternative, context)?;
            let d = value.min(1.0);
            if !null.search(
                &mut ends,
                &|gap| question.binding(gap, &[d], named_tail),
                null.origin(),
                context,
            )? {
                return Ok(Answer { value, ends, d, log_p: libm::log(p) });
            }
        }
    })?;
    if is_in_doubt { Err(Error::LostTail) } else { Ok(answer.value) }
}
