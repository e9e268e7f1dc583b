//! The limits of a simultaneous band, before they are placed on the axis of any distribution.
//!
//! Let N(u) count the n uniform values that are at most u. A band gives the least and the most N(u) at each u. Its two
//! sides are mirror images: the least N(u) is n less the most N(1 - u).

use super::binomial::log_tail;
use crate::crossing::bounded::{self, Bound};
use crate::crossing::context::Context;
use crate::crossing::thresholds::SNAP;
use crate::distributions::tails::Tails;
use crate::error::Error;
use crate::error::memory::{collected, push, with_room};
use crate::null::discrete::Discrete;
use crate::null::ends::{End, Ends, Gap};
use crate::null::search::Question;

/// What limits N(u) from above.
pub enum Shape {
    /// N(u)/n - u stays under this distance, as in the band of arXiv:1802.06966.
    Width(f64),
    /// The order statistic of each of these ranks stays above the u beside it.
    Ranks(Vec<(u64, f64)>),
    /// N(u) stays under the count whose binomial tail has this logarithm.
    Binomial(f64),
}

pub struct Limits {
    pub question: Question,
    pub shape: Shape,
}

/// The least and the most values at or below a point where F is u.
#[derive(Clone, Copy, PartialEq)]
pub struct Counts {
    pub least: u64,
    pub most: u64,
}

impl Limits {
    /// The most values in a tail with the probability u, whose complement is v.
    fn most(&self, u: f64, v: f64) -> u64 {
        let n = self.question.n;
        match &self.shape {
            // As in the tests, a distance that falls short of d only by rounding reaches it.
            Shape::Width(d) => {
                let reach = n as f64 * d.min(2.0) - (n as f64 * SNAP).min(0.125);
                ((libm::ceil(n as f64 * u + reach) - 1.0) as u64).min(n)
            }
            Shape::Ranks(ranks) => ranks
                .get(ranks.partition_point(|&(_, low)| low <= u && low < 1.0))
                .map_or(n, |&(rank, _)| rank - 1),
            Shape::Binomial(log_level) => {
                let (mut allowed, mut refused) = (0, n + 1);
                while refused - allowed > 1 {
                    let middle = allowed.midpoint(refused);
                    let is_allowed = log_tail(n as f64, middle as f64, u, v).0 > *log_level;
                    *(if is_allowed { &mut allowed } else { &mut refused }) = middle;
                }
                allowed
            }
        }
    }

    pub fn counts(&self, end: End) -> Counts {
        let Question { n, sides } = self.question;
        Counts {
            least: if sides.below { n - self.most(end.upper, end.lower) } else { 0 },
            most: if sides.above { self.most(end.lower, end.upper) } else { n },
        }
    }

    /// For a continuous distribution: the u above which the order statistic of this rank stays, or 0.
    pub fn low(&self, rank: u64) -> f64 {
        match &self.shape {
            Shape::Width(d) => (rank as f64 / self.question.n as f64 - d).max(0.0),
            // A rank without a limit of its own has that of the last one before it, which it cannot pass first.
            Shape::Ranks(ranks) => ranks
                .get(ranks.partition_point(|&(own, _)| own <= rank).wrapping_sub(1))
                .map_or(0.0, |&(_, low)| low),
            Shape::Binomial(_) => 0.0,
        }
    }

    /// The u below which it stays, or 1.
    pub fn high(&self, rank: u64) -> f64 {
        match self.shape {
            Shape::Width(d) => ((rank - 1) as f64 / self.question.n as f64 + d).min(1.0),
            _ => 1.0 - self.low(self.question.n + 1 - rank),
        }
    }

    /// Adds to the ends of a discrete null both neighbours of each change in a limit.
    pub fn search(&self, null: &mut Discrete, ends: &mut Ends, context: &Context) -> Result<(), Error> {
        let changes = |gap: Gap| {
            if !gap.is_splittable() {
                return 0.0;
            }
            let (a, b) = (self.counts(gap.0), self.counts(gap.1));
            let count = (a.least.abs_diff(b.least) + a.most.abs_diff(b.most)) as f64;
            if let Shape::Ranks(ranks) = &self.shape { count.min(2.0 * ranks.len() as f64) } else { count }
        };
        null.search(ends, &changes, null.origin(), context).map(|_| ())
    }

    /// The probability that n values from a discrete null leave the band, once its ends have been searched.
    pub fn discrete_crossing(&self, ends: &Ends, context: &Context) -> Result<Tails, Error> {
        let counts = collected(ends.list.iter().map(|&end| self.counts(end)))?;
        let (mut bounds, mut before, mut t) = (Vec::new(), 0, 0.0f64);
        for (k, (end, own)) in ends.list.iter().zip(&counts).enumerate() {
            // The two tails come from separate formulas, so F may fall by a rounding.
            t = t.max(end.lower);
            // A lower limit binds where its step starts, and an upper limit where its step ends.
            if own.least > before || counts.get(k + 1).is_none_or(|next| next.most > own.most) {
                push(&mut bounds, Bound { t, least: own.least as i64, most: own.most as i64 })?;
            }
            before = own.least;
        }
        bounded::crossing(self.question.n, bounds.iter().copied(), context)
    }
}

/// The probability that N(t) is under a count of the first list or over one of the second. Each has a rising t.
pub fn crossing_between(
    n: u64,
    least: impl Iterator<Item = (f64, u64)>,
    most: impl Iterator<Item = (f64, u64)>,
    context: &Context,
) -> Result<Tails, Error> {
    let mut bounds = with_room(least.size_hint().0 + most.size_hint().0)?;
    let mut most = most.map(|(t, count)| Bound { t, least: 0, most: count as i64 }).peekable();
    for (t, count) in least {
        while let Some(bound) = most.next_if(|bound| bound.t < t) {
            push(&mut bounds, bound)?;
        }
        push(&mut bounds, Bound { t, least: count as i64, most: n as i64 })?;
    }
    most.try_for_each(|bound| push(&mut bounds, bound))?;
    bounded::crossing(n, bounds.iter().copied(), context)
}
