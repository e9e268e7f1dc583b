//! What crosses and what stays: each state's probability, times that of going on from it to the total.

use super::free::{Free, scaled_exp};
use super::plan::Plan;
use super::process::{Checkpoint, Process, trials};
use super::spaced;
use super::state_vector::StateVector;
use crate::arith::simd::{compiled, dispatch};
use crate::arith::{Dd, LANES, pow2};
use crate::crossing::context::Context;
use crate::crossing::cost;
use crate::crossing::side::{Side, Sides};
use crate::crossing::span::{Span, Stride};
use crate::error::Error;
use crate::error::defect::Checked;

/// A contribution is moved over up to this many trials by ratios. Further on, logarithms were timed to be quicker. A
/// product of this many counts under 2^53 also stays below overflow.
pub const MOST_MOVES: i64 = 14;
/// Up to this many trials, the high part of a time holds it exactly, and so does a double each count.
const MOST_COUNTED: f64 = pow2(52);
/// A contribution that matters is near `SCALE`. One under this may have lost bits to underflow, and is found afresh.
const LEAST_MOVED: f64 = pow2(-100);

/// What a unit of probability in a state adds to the result, in the units of [`Tally::crossed`].
#[derive(Clone, Copy)]
struct Contribution {
    /// How many of the trials that are still to come must raise the count, and how many must not.
    hits: i64,
    misses: i64,
    value: Dd,
}

pub struct Tally {
    process: Process,
    natural: Free,
    /// The distribution of the state vectors, where it is not the natural one.
    tilted: Option<Free>,
    /// The least rate, less the logarithm of the free probability of the total.
    offset: Dd,
    /// The last contribution on each side.
    contributions: Sides<Option<Contribution>>,
    /// The contributions of the entries of a state vector with a stride.
    spaced: StateVector,
    /// The probability of having crossed, times e^`least_rate`·`SCALE`².
    pub crossed: Dd,
}

impl Tally {
    #[inline(never)]
    pub fn new(plan: &Plan, natural: Free) -> Self {
        let process = plan.process;
        let offset = (-natural.ln_probability(process.end, process.total)).plus(plan.least_rate);
        let (contributions, spaced) = (Sides::default(), StateVector::EMPTY);
        Self { process, natural, tilted: None, offset, contributions, spaced, crossed: Dd::ZERO }
    }

    /// The distribution of the state vectors.
    pub fn free(&self) -> &Free {
        self.tilted.as_ref().unwrap_or(&self.natural)
    }

    /// From now on the state vectors follow this distribution.
    pub fn tilt(&mut self, free: Free) {
        (self.tilted, self.contributions) = (Some(free), Sides::default());
    }

    /// From now on the state vectors follow the natural distribution, with the lift of `free`.
    pub fn lift(&mut self, free: Free) {
        (self.natural, self.contributions) = (free, Sides::default());
    }

    /// Counts the paths that cross a straight bound from below. They do so at these times, in the states from
    /// `first_state` on, and with these probabilities.
    pub fn add(&mut self, times: &[f64], first_state: i64, probabilities: &[Dd]) {
        dispatch!(self.natural.level, simd => compiled!(simd, {
            for ((&time, &probability), state) in times.iter().zip(probabilities).zip(first_state..) {
                let (at, rest) = (Dd::exact(time), Dd::exact(self.process.duration - time));
                let checkpoint = Checkpoint { at, rest, allowed: Span::EVERYWHERE };
                self.crossed = self.crossed + probability * self.contribution(&checkpoint, state, Side::Below);
            }
        }));
    }

    /// Counts the states of a dense state vector that are outside the checkpoint's bounds, and drops them.
    pub fn cut(
        &mut self,
        state_vector: &mut StateVector,
        checkpoint: &Checkpoint,
        context: &Context,
    ) -> Result<(), Error> {
        // Where the bounds leave no room, a state may be outside both, and must count once.
        let mut left = state_vector.span();
        for side in Side::BOTH {
            let outside = left.overlap(checkpoint.allowed.beyond(side));
            if !outside.is_empty() {
                self.crossed = (self.crossed
                    + self.weigh_states(state_vector, checkpoint, outside, side, context)?)
                .renormalize();
                left = left.overlap(Span::inside(side, checkpoint.allowed.edge(side)));
            }
        }
        Ok(state_vector.keep(checkpoint.allowed)?)
    }

    /// The probability of the paths through a state vector, in the units of [`Self::crossed`].
    pub fn weigh(
        &mut self,
        state_vector: &StateVector,
        checkpoint: &Checkpoint,
        side: Side,
        context: &Context,
    ) -> Result<Dd, Error> {
        let (stride, total) = (state_vector.stride, self.process.total);
        if stride == Stride::ONE || state_vector.is_empty() {
            return self.weigh_states(state_vector, checkpoint, state_vector.span(), side, context);
        }
        context.spend(cost::probability(stride) * state_vector.span().len() as f64)?;
        let rises = Span::new(total, total).minus(stride.states_of(state_vector.span()));
        let entry = (total - self.natural.likeliest(checkpoint.rest, rises)) >> stride.exponent;
        let (state, free) = (entry << stride.exponent, *self.free());
        let anchor = free.anchor(
            checkpoint.rest,
            total - state,
            entry,
            -stride.states(),
            self.ln_contribution(checkpoint, state),
        );
        self.spaced.clear_for(state_vector.span())?;
        spaced::fill(&mut self.spaced, &anchor, free.level)?;
        let (contributions, first) = (&self.spaced, state_vector.span().first);
        Ok(dispatch!(free.level, simd => compiled!(simd, {
            let mut sum = Dd::load(simd, [0.0; LANES], [0.0; LANES]);
            for (probabilities, contributions) in state_vector.vectors(simd, first)?.zip(contributions.vectors(simd, first)?) {
                sum = sum + probabilities * contributions;
            }
            Checked::Ok(sum.total())
        }))?)
    }

    /// Weighs some states of a dense state vector.
    fn weigh_states(
        &mut self,
        state_vector: &StateVector,
        checkpoint: &Checkpoint,
        states: Span,
        side: Side,
        context: &Context,
    ) -> Result<Dd, Error> {
        let (states, total) = (states.overlap(self.process.possible(checkpoint)), self.process.total);
        if states.is_empty() {
            return Ok(Dd::ZERO);
        }
        context.spend(cost::RATIO * states.len() as f64)?;
        let start = total - self.natural.likeliest(checkpoint.rest, Span::new(total, total).minus(states));
        Ok(dispatch!(self.natural.level, simd => compiled!(simd, {
            let (peak, free) = (self.contribution(checkpoint, start, side), self.free());
            // The ratios and the states are near normal form, so the chain of contributions need not be.
            let (mut sum, mut contribution) = (state_vector.get(start)? * peak, peak);
            for state in start..states.last {
                contribution = contribution * free.down(checkpoint.rest, total - state);
                sum = sum + state_vector.get(state + 1)? * contribution;
            }
            contribution = peak;
            for state in (states.first..start).rev() {
                contribution = contribution * free.up(checkpoint.rest, total - state - 1);
                sum = sum + state_vector.get(state)? * contribution;
            }
            Checked::Ok(sum)
        }))?)
    }

    #[cfg_attr(optimized, inline(always))]
    fn contribution(&mut self, checkpoint: &Checkpoint, state: i64, side: Side) -> Dd {
        if !self.process.is_binomial || checkpoint.rest.hi > MOST_COUNTED {
            return scaled_exp(self.natural.level, self.ln_contribution(checkpoint, state));
        }
        let hits = self.process.total - state;
        let misses = trials(checkpoint.rest.hi) - hits;
        let is_near = |last: &Contribution| {
            let moves = (last.hits - hits) + (last.misses - misses);
            hits <= last.hits && misses <= last.misses && moves <= MOST_MOVES && last.value.hi > LEAST_MOVED
        };
        let value = match self.contributions[side].filter(is_near) {
            Some(last) => moved(self.free(), last, hits, misses),
            None => scaled_exp(self.natural.level, self.ln_contribution(checkpoint, state)),
        };
        self.contributions[side] = Some(Contribution { hits, misses, value });
        value
    }

    /// Under a tilt, the way on to the total is so unlikely that its logarithm would lose bits. So this
    /// finds the probability of the state given the total, which no tilt changes, and divides by the state vector's.
    #[inline(never)]
    fn ln_contribution(&self, checkpoint: &Checkpoint, state: i64) -> Dd {
        let mut logarithm = self.natural.ln_probability(checkpoint.rest, self.process.total - state)
            + self.offset
            - self.natural.lift;
        if let Some(tilted) = &self.tilted {
            logarithm = logarithm + self.natural.ln_probability(checkpoint.at, state)
                - tilted.ln_probability(checkpoint.at, state);
        }
        logarithm
    }
}

/// The contribution with fewer hits and misses to come than `last` had.
#[cfg_attr(optimized, inline(always))]
fn moved(free: &Free, last: Contribution, hits: i64, misses: i64) -> Dd {
    let (mut numerator, mut divisor, mut trials) = (Dd::ONE, Dd::ONE, last.hits + last.misses);
    for (probability, passed) in [(free.hit, hits..last.hits), (free.miss, misses..last.misses)] {
        for left in passed.rev() {
            (numerator, divisor) =
                (numerator.times((left + 1) as f64), divisor * probability.times(trials as f64));
            trials -= 1;
        }
    }
    (last.value * (numerator / divisor)).renormalize()
}
