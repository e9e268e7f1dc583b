//! The statistic of one sample against a null with jumps, and where it is reached.

use crate::arith::pow2;
use crate::crossing::alternative::Alternative;
use crate::crossing::bounded::distance::Distance;
use crate::crossing::bounded::moment::Amount;
use crate::crossing::bounded::null::{End, Null};
use crate::crossing::context::Context;
use crate::crossing::side::{Side, Sides};
use crate::distributions::tails::Tails;
use crate::error::defect::OrDefect;
use crate::error::{Error, Flags};
use crate::hypothesis::Outcome;

/// One distance is greater than another only by more than this fraction of their parts, which is the error of
/// sums of probabilities. So of distances that are equal, such as a die's, the first is reported.
const EQUAL: f64 = pow2(-96);

#[derive(Clone, Copy)]
struct Extreme {
    amount: Amount,
    rounding: f64,
    location: f64,
}

impl Extreme {
    fn exceeds(self, other: Self) -> bool {
        let parts = self.amount.part.hi.abs() + other.amount.part.hi.abs();
        self.amount.minus(other.amount).time().hi > EQUAL * parts
    }
}

/// D⁻ and D⁺ so far, as the distinct observations come in rising order.
pub struct Extremes<'a> {
    null: &'a Null,
    rank: i64,
    greatest: Sides<Option<Extreme>>,
}

impl<'a> Extremes<'a> {
    pub fn new(null: &'a Null) -> Self {
        Self { null, rank: 0, greatest: Sides::default() }
    }

    /// `count` observations at one value. D⁻ may be reached just below it, and D⁺ at it.
    pub fn add(&mut self, count: u64, ends: Sides<&End>, location: f64) {
        let ranks = Sides { below: self.rank, above: self.rank + count as i64 };
        for side in Side::BOTH {
            let amount = Amount::values(ranks[side])
                .minus(ends[side].moment.mean(self.null.process.total))
                .toward(side);
            let new = Extreme { amount, rounding: ends[side].rounding, location };
            if self.greatest[side].is_none_or(|old| new.exceeds(old)) {
                self.greatest[side] = Some(new);
            }
        }
        self.rank = ranks.above;
    }

    /// Without `has_p_value` it finds the statistic alone. If D⁺ and D⁻ are equal, a two-sided test reports D⁻.
    pub fn test(
        self,
        alternative: Alternative,
        has_p_value: bool,
        context: &Context,
    ) -> Result<Outcome, Error> {
        let greatest = Sides::try_from_fn(|side| self.greatest[side].or_defect())?;
        let side = alternative.side(greatest.above.exceeds(greatest.below));
        let Extreme { amount, rounding, location } = greatest[side];
        let distance = Distance::new(amount, rounding, alternative.sides());
        let tails = if has_p_value { distance.test(self.null, context)? } else { (Tails::NAN, Flags::NONE) };
        let statistic = amount.fraction_of(self.null.process, context.level);
        Ok(Outcome { location, sign: side.sign() as i32, ..Outcome::of_statistic(statistic, tails) })
    }
}
