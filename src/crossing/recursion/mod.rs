//! The probability that a rising count crosses given bounds, on its way to a known total.
//!
//! A state vector holds the probability of each value of the count, among the paths that have stayed. A step from one
//! checkpoint to the next convolves it with a binomial or a Poisson kernel, and then it is cut to the bounds. What is
//! cut, times its probability of ending at the total, adds up to the crossing, and what arrives is the staying.
//! docs/how-it-works/recursion.md explains each saving and defines the words, and [`budget`] adds up the error.
//!
//! Each module uses only those below it.
//!
//! | Module | Job |
//! |---|---|
//! | `estimate` | The size of a planned recursion, and so its cost |
//! | `blocks` | The general recursion, from its first state vector to its last |
//! | `leap`, `stretch` | One long step with a stride; many checkpoints with dense state vectors |
//! | `straight` | The quicker recursion along one straight bound, which subtracts |
//! | `pace` | Which of those two takes the checkpoints ahead |
//! | `tally`, `kernels` | What crosses and what stays; the kernels of a block |
//! | `free`, `spaced` | Binomial and Poisson probabilities; the same at every h-th rise |
//! | `convolution`, `grid`, `state_vector` | A step; a change of stride, and a bound as weights; the state vector itself |
//! | `checkpoints`, `plan` | The checkpoints in order; which checkpoints and states matter |
//! | `problem`, `process` | The bounds; the count and its rates |
//! | `budget`, `smaller_tail` | The error; the answer |
//!
//! The plain recursion is a published one: for one sample, the Poisson recursion that Moscovich and Nadler (2017)
//! compute by FFT, and for two, the count of lattice paths in Hodges (1958). The four savings are derived here.

mod blocks;
pub mod budget;
mod checkpoints;
mod convolution;
mod estimate;
mod free;
mod grid;
mod kernels;
mod leap;
mod pace;
mod plan;
pub mod problem;
pub mod process;
pub mod smaller_tail;
mod spaced;
mod state_vector;
mod straight;
mod stretch;
mod tally;
#[cfg(test)]
pub mod tests;

use std::f64::consts::PI;

use blocks::Sums;
use pace::Pace;
use plan::Plan;
use problem::Problem;
use smaller_tail::SmallerTail;
use state_vector::SCALE_EXPONENT;

use crate::arith::simd::{compiled, dispatch};
use crate::arith::{Dd, LN_TWO, ln};
use crate::crossing::context::Context;
use crate::crossing::side::Side;
use crate::error::Error;
use crate::error::defect::Checked;

/// A probability of staying may be e^this = 8 times smaller than its plan allowed for, which the spare factor in
/// [`budget::MARGIN`] covers. A smaller one takes a second recursion.
const SPARE_RATE: f64 = 2.08;
/// Under this least rate, Kolmogorov's distribution puts the probability of staying between two straight bounds under
/// 1/8. The plan then allows for that distribution's probability.
const NARROW_BAND: f64 = 0.7;
/// The plan allows for that down to this rate, where the band is a tenth wider. Under it, a second recursion is likely.
const SECOND_RECURSION: f64 = 0.18;
/// e^-this rounds to zero.
const UNDERFLOW_RATE: f64 = 746.0;
/// ln √(4π·[`UNDERFLOW_RATE`]), rounded up: how far a tail may lie below Chernoff's bound on it.
const MOST_SLACK: f64 = 5.0;

/// Strides are not considered for a plan whose checkpoints are, on average, closer than this variance. One long step
/// among so many is a small part of the work.
const LEAST_MEAN_VARIANCE: f64 = 50.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    /// The general recursion with dense state vectors.
    Blocks,
    /// The general recursion with strides where they pay. The divisor is [`budget::DIVISOR`], except in tests.
    Strides {
        divisor: f64,
    },
    Straight,
}

/// Whether a plan's least rate, which measures the width of its band, is under this one.
///
/// Inlined, the comparison may be done ahead on a plan that is not there, and raise a flag.
#[inline(never)]
fn is_narrower(plan: &Plan, rate: f64) -> bool {
    plan.least_rate < rate
}

/// A problem that has been planned, and not yet solved.
pub struct Recursion {
    pub way: Way,
    /// The work that it may still do.
    pub limit: f64,
    budget: f64,
    /// What the plans allow for -ln of the probability of staying.
    staying_rate: f64,
    /// One band, or a lens on one side or on each.
    plans: [Option<Plan>; 2],
}

impl Recursion {
    /// The budget is [`budget::BUDGET`], except in tests.
    pub fn plan(problem: &dyn Problem, budget: f64, context: &Context) -> Result<Self, Error> {
        let staying_rate = plan::least_staying_rate(problem, context)?;
        let mut staying_rate = staying_rate + staying_rate.sqrt().min(MOST_SLACK);
        let is_certain = staying_rate >= UNDERFLOW_RATE + MOST_SLACK;
        let mut plans =
            if is_certain { [None, None] } else { plan::plans(problem, budget + staying_rate, context)? };
        if let [Some(band), None] = &plans
            && is_narrower(band, NARROW_BAND)
            && !is_narrower(band, SECOND_RECURSION)
            && Side::BOTH.into_iter().all(|side| !band.checkpoints[side].is_empty())
        {
            staying_rate = staying_rate.max(PI * PI / (4.0 * band.least_rate) - SPARE_RATE);
            plans = plan::plans(problem, budget + staying_rate, context)?;
        }
        Ok(Self { way: Way::Blocks, limit: f64::MAX, budget, staying_rate, plans })
    }

    fn plans(&self) -> impl Iterator<Item = &Plan> {
        self.plans.iter().flatten()
    }

    pub fn may_go_straight(&self, problem: &dyn Problem) -> Checked<bool> {
        self.plans().next().map_or(Ok(false), |plan| straight::applies(problem, plan))
    }

    /// Whether some step may be long enough for a stride, and the checkpoints are few enough to list.
    pub fn may_stride(&self) -> bool {
        let applies = |plan: &Plan| {
            let variance = plan.process.variance(plan.process.duration, plan.process.drift());
            let least = Pace::least_variance(budget::DIVISOR).max(LEAST_MEAN_VARIANCE * plan.len() as f64);
            (1..=kernels::MOST_CHECKPOINTS).contains(&plan.len()) && variance >= least
        };
        self.plans().next().is_some() && self.plans().all(applies)
    }

    fn pace<'a>(&self, problem: &dyn Problem, plan: &'a Plan) -> Pace<'a> {
        let divisor = if let Way::Strides { divisor } = self.way { Some(divisor) } else { None };
        Pace { plan, divisor, staying_rate: self.staying_rate, widest: problem.width(), target: None }
    }

    /// The estimated cost, which allows for a second recursion where one is likely.
    pub fn cost(&self, problem: &dyn Problem, context: &Context) -> Result<f64, Error> {
        let is_repeated =
            self.way != Way::Straight && self.plans().any(|plan| is_narrower(plan, SECOND_RECURSION));
        Ok(self.cost_once(problem, context)? * if is_repeated { 2.0 } else { 1.0 })
    }

    fn cost_once(&self, problem: &dyn Problem, context: &Context) -> Result<f64, Error> {
        let cost = |plan: &Plan| match self.way {
            Way::Straight => Ok(estimate::straight(problem, plan)?),
            Way::Blocks => estimate::blocks(problem, &self.pace(problem, plan), context),
            Way::Strides { .. } => estimate::strides(problem, &self.pace(problem, plan), context),
        };
        self.plans().map(cost).sum()
    }

    /// Runs each plan once. Only a band has a probability of staying, and a band is the only plan.
    fn sums(&self, problem: &dyn Problem, context: &Context) -> Result<Sums, Error> {
        self.plans().try_fold(Sums { crossed: Dd::ZERO, stayed: Dd::ZERO }, |before, plan| {
            let Sums { crossed, stayed } = match self.way {
                Way::Straight => Sums { crossed: straight::solve(problem, plan, context)?, ..before },
                _ => blocks::solve(problem, self.pace(problem, plan), context)?,
            };
            Ok(Sums { crossed: (before.crossed + crossed).renormalize(), stayed: stayed.renormalize() })
        })
    }

    /// A small probability of staying takes further recursions. The cost of each is estimated first, and together they
    /// stay within `limit`.
    pub fn probability(mut self, problem: &dyn Problem, context: &Context) -> Result<SmallerTail, Error> {
        let Some(&Plan { least_rate, lens, .. }) = self.plans().next() else {
            return Ok(if self.staying_rate < UNDERFLOW_RATE {
                SmallerTail::Impossible
            } else {
                SmallerTail::Certain
            });
        };
        let Sums { crossed, stayed } = self.sums(problem, context)?;
        let has_only_crossing = lens.is_some() || self.way == Way::Straight;
        if has_only_crossing || crossed.hi < stayed.hi {
            let crossed = crossed.scale(if problem.is_doubled() { 2.0 } else { 1.0 });
            return Ok(logarithm(crossed, least_rate, context)
                .map_or(SmallerTail::Impossible, SmallerTail::Crossing));
        }
        // A sum that is far under what the plan allowed for may be only its error. Then the next recursion shows that
        // too.
        let staying = logarithm(stayed, least_rate, context);
        let staying_rate = staying.map_or(UNDERFLOW_RATE, |logarithm| UNDERFLOW_RATE.min(-logarithm.hi));
        if staying_rate <= self.staying_rate + SPARE_RATE {
            return Ok(staying.map_or(SmallerTail::Certain, SmallerTail::Staying));
        }
        self.plan_again(staying_rate, problem, context)?;
        self.probability(problem, context)
    }

    /// After a recursion, plans one that allows for a smaller probability of staying. It fails if too little work is
    /// left.
    fn plan_again(
        &mut self,
        staying_rate: f64,
        problem: &dyn Problem,
        context: &Context,
    ) -> Result<(), Error> {
        self.limit -= self.cost_once(problem, context)?;
        (self.staying_rate, self.plans) =
            (staying_rate, plan::plans(problem, self.budget + staying_rate, context)?);
        if self.cost_once(problem, context)? > self.limit { Err(Error::TooMuchWork) } else { Ok(()) }
    }
}

/// The logarithm of the probability that a recursion's sum stands for, unless it is zero: ln(sum/scale²) - least rate.
fn logarithm(sum: Dd, least_rate: f64, context: &Context) -> Option<Dd> {
    (sum.hi > 0.0).then(|| {
        dispatch!(context.level, simd => compiled!(simd, {
            (ln(sum) - LN_TWO.times(f64::from(2 * SCALE_EXPONENT))).plus(-least_rate).renormalize()
        }))
    })
}
