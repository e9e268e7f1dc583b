//! The critical value of D under a discrete null.

use super::distance::Distance;
use super::moment::Amount;
use super::null::Null;
use crate::arith::rough;
use crate::crossing::context::Context;
use crate::crossing::price;
use crate::crossing::side::{Side, Sides};
use crate::error::Error;
use crate::error::defect::OrDefect;
use crate::error::memory::{push, with_room};
use crate::laws::probability::Probability;
use crate::laws::search::Search;

/// A search takes about this many walks, and they share the limit on work.
const WALKS: f64 = 16.0;

/// The least value of D whose SF is at most p, or infinity if there is none.
///
/// It first finds the whole number of values that n·D rounds up to. Each end of a jump gives one value of D
/// within one of that on each side, and it bisects among those.
pub fn isf(null: &Null, p: f64, sides: Sides<bool>, context: &Context) -> Result<f64, Error> {
    if !Probability::Sf.admits(p) {
        return Err(Error::Probability(p));
    }
    if p == 0.0 {
        return Ok(f64::INFINITY);
    }
    let (n, size) = (null.process.total, null.process.total as f64);
    // The first walk decides whether the work is allowed. The others cost much the same.
    let mut limit = context.limit() / WALKS;
    let mut tails = |d: f64| {
        let limit = std::mem::replace(&mut limit, context.limit().max(WALKS * price::TRIFLE));
        Distance::given(d, null, sides, context).exact(null, limit, context)
    };
    // The continuous law's limit gives the start.
    let slope = (2.0 / size).sqrt();
    let search =
        Search { p, greatest: n as u128, start: ((-rough::ln(p)).sqrt() / slope).min(size) as u128, slope };
    let whole =
        if p == 1.0 { 0 } else { search.run(1, &mut |values| tails(values as i64 as f64 / size))? as i64 };

    // No path has a two-sided distance under `least`, and every path has one of 0 on each side, at the last end.
    let (mut candidates, mut least) = (with_room(4 * null.ends.len())?, 0.0f64);
    for end in &null.ends {
        let mean = end.moment.mean(n);
        let distance = |count: i64, side| {
            Amount::values(count).minus(mean).toward(side).share_of(null.process, context.level)
        };
        let nearest = Sides { below: mean.floor(), above: mean.ceil() };
        if sides.are_both() {
            least = least.max(distance(nearest.below, Side::Below).min(distance(nearest.above, Side::Above)));
        }
        for side in Side::BOTH.into_iter().filter(|&side| sides[side]) {
            // An end at 0 or 1 has only one possible count.
            let is_inner = end.moment.at.hi > 0.0 && end.moment.rest.hi > 0.0;
            for beyond in (whole - 1).max(0)..whole + 1 {
                let count = nearest[side] + side.sign() * beyond;
                if (0..=n).contains(&count) && (is_inner || beyond == 0) {
                    push(&mut candidates, distance(count, side))?;
                }
            }
        }
    }
    candidates.retain(|&d| d >= least);
    let mut best = f64::INFINITY;
    while !candidates.is_empty() {
        // The candidates are in no order, so the middle one is as good as one at random.
        let probe = *candidates.get(candidates.len() / 2).or_defect()?;
        let is_enough = tails(probe)?.sf <= p;
        best = if is_enough { probe } else { best };
        candidates.retain(|&d| if is_enough { d < probe } else { d > probe });
    }
    Ok(best)
}
