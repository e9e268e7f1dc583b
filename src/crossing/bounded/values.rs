//! The values at which D has an atom, under a null with jumps. Under a discrete null it takes no others.
//!
//! They are |i/n - t|, for each count i and each end t of a jump.

use super::distance::Distance;
use super::moment::Amount;
use super::null::Null;
use crate::arith::pow2;
use crate::crossing::context::Context;
use crate::crossing::cost;
use crate::crossing::observed::{Doubt, Found, Observed};
use crate::crossing::side::{Side, Sides};
use crate::crossing::thresholds::SNAP;
use crate::error::Error;
use crate::error::memory::push;

/// A statistic near i/n has the absolute error 2^-53. Beside a tail of at least this, that is within the allowance of
/// 2^-44 of the tail. In a thinner one, a double may be unable to tell which end of a jump it came from.
const THIN_TAIL: f64 = pow2(-10);

/// A window of this fraction of one observation has the atoms of two different ends only by a rare coincidence.
const ONE_ATOM: f64 = pow2(-7);

/// One value at which D has an atom.
#[derive(Clone, Copy)]
pub struct Value {
    /// n times the value.
    pub distance: Distance,
    /// The value itself, correctly rounded.
    pub statistic: f64,
    /// The tail of F at the end of the jump that gives it.
    tail: f64,
}

/// The values whose distances are next to `centre`, and within `reach` observations of it.
///
/// On one side of one end, the distances of successive counts are 1 apart. So each end and side gives two candidates:
/// the last distance up to `centre`, and the first past it.
pub fn around(
    null: &Null,
    sides: Sides<bool>,
    centre: Amount,
    reach: f64,
    context: &Context,
) -> Result<Vec<Value>, Error> {
    // A count is whole, so at each end it is at least as far from its mean as the nearest whole number is. A two-sided
    // D is never under the greatest of those distances, which is `least`. A one-sided D is never under 0.
    let (n, mut values, mut least) = (null.process.total, Vec::<Value>::new(), 0.0f64);
    for (_, end) in null.ends.iter().enumerate().filter(|&(k, _)| null.has_jump_at(k)) {
        context.spend(cost::SURVEYED_CHECKPOINT)?;
        let mean = end.moment.mean(n);
        if sides.are_both() {
            let past_whole = mean.minus(Amount::values(mean.floor())).size();
            least = least.max(past_whole.min(1.0 - past_whole));
        }
        // An end at 0 or 1 has only one possible count.
        let is_inner = end.moment.at.hi > 0.0 && end.moment.rest.hi > 0.0;
        for side in Side::BOTH.into_iter().filter(|&side| sides[side]) {
            let last = mean.toward(side).plus(centre).floor();
            for count in [last, last + 1].map(|signed| side.sign() * signed) {
                let amount = Amount::values(count).minus(mean).toward(side);
                let is_possible = if is_inner { (0..=n).contains(&count) } else { count == mean.floor() };
                if is_possible && amount.minus(centre).size().abs() <= reach && amount.time().hi >= 0.0 {
                    let statistic = amount.fraction_of(null.process, context.level);
                    let distance = Distance::new(amount, end.rounding, sides);
                    let tail = end.tail(side) / null.process.duration;
                    push(&mut values, Value { distance, statistic, tail })?;
                }
            }
        }
    }
    values.retain(|value| value.distance.amount.size() >= least - SNAP);
    Ok(values)
}

/// The value that a given statistic d stands for, its distance, and any doubt about it.
///
/// [`Observed::read`] finds the narrowest window around d that contains any atom. The first of these rules that applies
/// then decides:
///
/// 1. Under a mixed null, d is an atom to the last bit, and its tail is not thin. There D also takes the values around
///    the atom, so p changes with every bit of d. It is taken as it is, and its allowance reaches the atom.
/// 2. The window contains one atom, and d is not clearly negative. It stands for that atom.
/// 3. The caller has said how far d was rounded, and that leaves a doubt. The atoms in such a window are usually one,
///    which a thin tail has spread out. So d is lowered by its rounding, and all of them count.
/// 4. A window no wider than [`SNAP`] contains several atoms, one of them from a thin tail. The allowance shrinks to
///    that window, and the tail is noted. [`Distance::test`] then marks the result if the choice among them matters.
/// 5. A decimal's window contains several atoms, but is a small part of one observation. They are one atom that a thin
///    tail has spread out, as in rule 3. So d is lowered to the window's end, and the result is not exact.
/// 6. Otherwise d is taken as it is.
pub fn observed(
    observed: Observed,
    null: &Null,
    sides: Sides<bool>,
    context: &Context,
) -> Result<(f64, Distance, Option<Doubt>), Error> {
    let (n, d, is_discrete) = (null.process.total as f64, observed.d, !null.is_mixed());
    let mut given = Distance::given(d, null, sides, context);
    let values = around(null, sides, given.amount, n * observed.widest(n, is_discrete), context)?;
    // `thinnest` ends as the thinnest tail in the last window that was asked about, which is the deciding one.
    let (centre, mut thinnest) = (given.amount, 1.0);
    let mut values_in = |radius: f64| {
        let offset = |value: &Value| value.distance.amount.minus(centre).size() / n;
        let within = values.iter().filter(|value| offset(value).abs() <= radius);
        thinnest = within.clone().fold(1.0, |thinnest, value| value.tail.min(thinnest));
        Ok(match within.clone().next() {
            None => Found::Nothing,
            Some(&first) if within.clone().all(|value| value.distance.is_same(first.distance)) => {
                Found::One(first)
            }
            Some(_) => Found::Several,
        })
    };
    let reading = observed.read(n, is_discrete, &mut values_in)?;
    match reading.found {
        // Rule 1.
        Found::One(value) if !is_discrete && value.statistic == d && thinnest >= THIN_TAIL => {}
        // Rule 2.
        Found::One(value) if d > -SNAP - observed.rounding => {
            return Ok((value.statistic, value.distance, reading.doubt));
        }
        // Rule 3.
        _ if reading.doubt.is_some_and(|doubt| doubt.is_declared) => {
            given = Distance::given(d - observed.rounding, null, sides, context);
        }
        // Rule 4.
        Found::Several if reading.radius <= SNAP && thinnest < THIN_TAIL => {
            (given.rounding, given.unresolved_tail) = (reading.radius * null.process.duration, thinnest);
        }
        // Rule 5.
        Found::Several if is_discrete && reading.doubt.is_some() && n * reading.radius < ONE_ATOM => {
            let lowered = Distance::given(d - reading.radius, null, sides, context);
            return Ok((d, lowered, reading.doubt.map(Doubt::settled)));
        }
        _ => {}
    }
    Ok((d, given, reading.doubt))
}
