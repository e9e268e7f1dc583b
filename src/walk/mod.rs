//! The chance that a rising count crosses given bounds, on its way to a known total.
//!
//! A row holds the chance of each value of the count, among the paths that have stayed. From place
//! to place it is convolved with a binomial or a Poisson kernel, and cut to the bounds. What is cut,
//! times its chance of ending at the total, adds up to the crossing, and what arrives is the staying.
//! Every term is positive, so both keep their relative accuracy.
//!
//! [`blocks`] walks any bounds, and [`renewal`] is two or three times quicker for one straight line.
//!
//! Error, as a share of the smaller of the two:
//!
//! - 2^-66 for the cells and places that [`plan`] leaves out;
//! - 2^-64 for the taps that [`kernels`] leaves out, or takes in plain doubles;
//! - 2^-63 for the cells that [`renewal`] leaves out, or takes in plain doubles;
//! - 2^-63 for the logarithms of [`free`], at the edge of underflow, and much less before it;
//! - 2^-100 for each jump.
//!
//! The first two are shares of all paths. So a chance of staying under [`SMALL`] takes a second walk,
//! with a budget that is greater by its logarithm.

mod blocks;
pub mod bridge;
mod chunk;
mod convolution;
mod counts;
mod free;
mod kernels;
pub mod plan;
pub mod process;
mod renewal;
mod stretch;
mod tally;

use free::SCALE_OCTAVES;
use plan::{Bounds, Plan};

use crate::arith::rough::NEVER;
use crate::arith::{Dd, LN_TWO, ln};
use crate::error::Error;
use crate::law::tails::Tails;
use crate::law::value::{Form, Value};
use crate::simd::{Level, compiled, dispatch};

/// As a logarithm: 1/8.
const SMALL: f64 = -2.08;
/// Under this least rate, the chance of staying between two straight bounds is under [`SMALL`].
const SECOND_WALK: f64 = 0.7;
/// e^-this rounds to zero.
const DEEPEST: f64 = 746.0;

/// A problem that has been planned and priced, and not yet walked.
pub struct Walk<'a> {
    bounds: Bounds<'a>,
    budget: f64,
    /// What the plans allow for -ln of the chance of staying.
    depth: f64,
    plans: [Option<Plan>; 2],
}

/// The smaller of the two chances, as a logarithm.
#[derive(Clone, Copy)]
pub enum Chance {
    Crossing(Dd),
    Staying(Dd),
    Impossible,
    Certain,
}

impl<'a> Walk<'a> {
    /// The budget is [`plan::BUDGET`], except in tests.
    pub fn new(bounds: Bounds<'a>, budget: f64) -> Self {
        let depth = bounds.depth();
        // Beside e^-depth, a tail has a factor of about 1/√(4π·depth).
        let depth = if depth > 0.0 { depth + depth.sqrt().min(5.0) } else { depth };
        let plans = if depth < DEEPEST + 5.0 { bounds.plans(budget + depth) } else { [None, None] };
        Self { bounds, budget, depth, plans }
    }

    /// In the cells of [`crate::thresholds::MAX_WORK`].
    pub fn price(&self) -> f64 {
        let price = |plan| match renewal::serves(&self.bounds, plan) {
            true => renewal::price(&self.bounds, plan),
            false if plan.least_rate < SECOND_WALK => 2.0 * self.bounds.price(plan),
            false => self.bounds.price(plan),
        };
        self.plans.iter().flatten().map(price).sum()
    }

    pub fn chance(mut self, level: Level) -> Result<Chance, Error> {
        let Some(first) = self.plans.iter().flatten().next() else {
            return Ok(if self.depth < DEEPEST { Chance::Impossible } else { Chance::Certain });
        };
        let (least_rate, is_one_way) =
            (first.least_rate, first.lens.is_some() || renewal::serves(&self.bounds, first));
        let mut sums = [Dd::exact(0.0); 2];
        for plan in self.plans.iter().flatten() {
            let [left, arrived] = if renewal::serves(&self.bounds, plan) {
                [renewal::walk(&self.bounds, plan, level)?, Dd::ZERO]
            } else {
                blocks::walk(&self.bounds, plan, level)?
            };
            sums = [(sums[0] + left).normal(), arrived.normal()];
        }
        let is_crossing = is_one_way || sums[0].hi < sums[1].hi;
        let sum = sums[usize::from(!is_crossing)];
        let logarithm = (sum.hi > 0.0).then(|| {
            dispatch!(level, simd => compiled!(simd, {
                (ln(sum) - LN_TWO.times(f64::from(2 * SCALE_OCTAVES))).plus(-least_rate).normal()
            }))
        });
        if is_crossing {
            return Ok(logarithm.map_or(Chance::Impossible, Chance::Crossing));
        }
        // A walk only ever loses paths, so the truth is no deeper than this.
        let depth = logarithm.map_or(DEEPEST, |logarithm| DEEPEST.min(-logarithm.hi));
        if self.depth - depth < SMALL {
            (self.depth, self.plans) = (depth, self.bounds.plans(self.budget + depth));
            return self.chance(level);
        }
        Ok(logarithm.map_or(Chance::Certain, Chance::Staying))
    }
}

impl Chance {
    /// From an approximation's logarithm of the crossing, which may stand for infinity.
    pub fn approximately(logarithm: f64) -> Self {
        match logarithm {
            0.0.. => Self::Certain,
            _ if logarithm <= -NEVER => Self::Impossible,
            _ => Self::Crossing(Dd::exact(logarithm)),
        }
    }

    pub fn tails(self, level: Level) -> Tails {
        let value = match self {
            Self::Crossing(logarithm) => Value::without_slope(Form::LogSf, logarithm),
            Self::Staying(logarithm) => Value::without_slope(Form::LogCdf, logarithm),
            Self::Impossible => return Tails::IMPOSSIBLE,
            Self::Certain => return Tails::CERTAIN,
        };
        dispatch!(level, simd => Tails::of(simd, value))
    }
}
