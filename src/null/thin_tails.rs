//! Whether the error in a discrete null's thin tails could change a p-value, and the loop that mends it.
//!
//! A tail T that was found as 1 less the other has an absolute error e, which may be most of it. For the statistic to
//! reach d in that tail, k = ⌈n·(d + T)⌉ values must lie there. Chernoff's bound for a binomial count gives the
//! probability of that. It is nearly proportional to Tᵏ, so the error changes it by a fraction of at most k·e/T. The
//! product of the two bounds the effect on the p-value. This is derived here.
//!
//! Each question about a discrete null therefore runs the same loop, which is [`settled`]:
//!
//! 1. It finds its answer from the tails as they are.
//! 2. If a tail that matters disagrees with the masses, or has an error and can be summed, it starts again.
//! 3. Otherwise the error that remains tells whether the answer is exact.

use super::discrete::{Discrete, THIN_TAIL, side_of};
use super::ends::{End, Ends, Gap};
use super::search::Question;
use crate::arith::pow2;
use crate::crossing::side::Side;
use crate::crossing::thresholds::SNAP;
use crate::error::Error;
use std::f64::consts::LN_2;

/// Each sum of a tail is valid over a factor of 2^18 or more, so this many passes reach from 1 to underflow.
const MOST_PASSES: usize = 64;
/// A tail is summed if its error may change the p-value by 2^-44, which is the allowance for rounding.
const LOG_WORTH_SUMMING: f64 = -44.0 * LN_2;
/// The p-value is not exact if the error that remains may change it by 2^-36. The gap between the two leaves room for
/// the slack in Chernoff's bound.
const LOG_HARMLESS: f64 = -36.0 * LN_2;
/// A tail is compared with the masses if the whole of it may change the p-value by 2^-20.
const LOG_WORTH_COMPARING: f64 = -20.0 * LN_2;
/// A tail under this may have lost bits to underflow.
const LEAST_TAIL: f64 = pow2(-1000);

/// An answer, and the ends, the statistic and the p-value that it rests on.
pub struct Answer<'a, T> {
    pub value: T,
    pub ends: Ends<'a>,
    pub d: f64,
    pub log_p: f64,
}

impl<T> Answer<'_, T> {
    /// Whether this error in an end's thinner tail may change the p-value by over the fraction with this logarithm.
    pub fn is_changed_by(&self, question: Question, end: End, error: f64, log_fraction: f64) -> bool {
        let (n, most) = (question.n as f64, end.tail() + error);
        // As in the recursion, a count that falls short by the allowance for rounding still reaches d.
        let k = libm::ceil(n * (self.d + end.tail()) - (n * SNAP).min(0.125)).max(1.0);
        if error == 0.0 || k > n || !question.sides[side_of(end)] {
            return false;
        }
        let others = if k < n { (n - k) * (libm::log1p(-k / n) - libm::log1p(-most)) } else { 0.0 };
        let rate = if k > n * most { k * (libm::log(k / n) - libm::log(most)) + others } else { 0.0 };
        libm::log((k * error / most).min(1.0)) - rate > self.log_p + log_fraction
    }

    /// Whether this error in an end's thinner tail could make the p-value inexact.
    pub fn is_spoilt_by(&self, question: Question, end: End, error: f64) -> bool {
        self.is_changed_by(question, end, error, LOG_HARMLESS)
    }

    /// Improves each tail that could change the p-value, and tells whether anything has changed.
    fn improve(&self, null: &mut Discrete, question: Question) -> Result<bool, Error> {
        let mut is_changed = false;
        for side in Side::BOTH {
            let inner = |gap: Gap| if side == Side::Below { gap.0 } else { gap.1 };
            let suspects = self.ends.gaps().filter(|&gap| {
                let end = inner(gap);
                let is_thin = side_of(end) == side && end.tail() < THIN_TAIL;
                is_thin && self.is_changed_by(question, end, end.tail(), LOG_WORTH_COMPARING)
            });
            let mut wanted = self.ends.list.iter().filter(|&&end| {
                side_of(end) == side && self.is_changed_by(question, end, end.error, LOG_WORTH_SUMMING)
            });
            let innermost = if side == Side::Below { wanted.next() } else { wanted.next_back() };
            is_changed |=
                null.compare(side, suspects)? || innermost.map_or(Ok(false), |&end| null.sum_from(end))?;
        }
        Ok(is_changed)
    }

    /// Whether the errors that remain, or an underflow, could make the p-value inexact.
    fn is_in_doubt(&self, null: &Discrete, question: Question) -> bool {
        let inner = self.ends.list.get(1..self.ends.list.len().saturating_sub(1)).unwrap_or_default();
        inner.iter().any(|&end| {
            let may_have_underflowed = end.tail() < LEAST_TAIL && !null.is_listed();
            self.is_spoilt_by(question, end, end.error + f64::from(may_have_underflowed) * LEAST_TAIL)
        })
    }
}

/// The answer once no tail can be improved, and whether it is still in doubt.
pub fn settled<'a, T>(
    null: &mut Discrete<'a>,
    question: Question,
    mut answer: impl FnMut(&mut Discrete<'a>) -> Result<Answer<'a, T>, Error>,
) -> Result<(Answer<'a, T>, bool), Error> {
    let mut found = answer(null)?;
    for _ in 1..MOST_PASSES {
        if null.is_listed() || !found.improve(null, question)? {
            break;
        }
        found = answer(null)?;
    }
    let is_in_doubt = found.is_in_doubt(null, question);
    Ok((found, is_in_doubt))
}
