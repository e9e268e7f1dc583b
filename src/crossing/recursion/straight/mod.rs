//! The probability of crossing one straight bound from below, by a first-passage decomposition.
//!
//! The bound rises by one from each checkpoint to the next, and a count never falls. So a path that first crosses at
//! checkpoint k is there in one known state, bₖ, just under the bound. Every path to that state first crossed at some
//! checkpoint j ≤ k. With free(·) for a probability without bounds, that gives a renewal equation:
//!
//! first(k) = free(bₖ) - Σ first(j)·free(bⱼ → bₖ) over j < k,
//!
//! crossing = Σ first(k)·free(bₖ → total).
//!
//! Unlike the general recursion, this subtracts. It does not magnify errors: if each free probability has the relative
//! error ε, so does the crossing, since every path has just one last visit to the bound.
//!
//! The sum takes time quadratic in the checkpoints, so it is used only within a `chunk` of 64. From one chunk to the
//! next, a state vector carries the paths that have crossed:
//!
//! ```text
//!   count ↑   not computed: a crossed path that gets this far in does not come back
//!         │   ┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄┄
//!         │   the inset: crossed paths, carried by a convolution
//!         │   ━━━━━━━━━━━━━━━━━━━━━━━━━━━━  the bound
//!         │   outside: every path has crossed, so the probability is the free one
//! ```
//!
//! By reflection, the paths that will come back lie no further inside than the plan's window reaches outside. Between
//! two visits to the bound a path has the bound's own drift, so one table of kernels is enough for every chunk.
//!
//! The chunks and the inset are derived here. Their error is in the terms "the plan", "the kernels" and "one straight
//! bound" of [`super::budget`].

mod chunk;
mod tables;

use std::f64::consts::LN_2;

use chunk::Chunk;
use tables::{CHUNK, Tables};

use super::budget::LIGHT;
use super::convolution::Convolution;
use super::free::Free;
use super::plan::Plan;
use super::problem::Problem;
use super::process::{Checkpoint, Process};
use super::state_vector::StateVector;
use super::tally::Tally;
use crate::arith::{Dd, pow2, rough};
use crate::crossing::context::Context;
use crate::crossing::cost;
use crate::crossing::side::Side;
use crate::crossing::span::{Span, Stride};
use crate::error::Error;
use crate::error::defect::{Checked, require};

/// The bound must start within this fraction of the total time. If it starts later, the probabilities along one chunk
/// differ by more than one scale factor can hold.
const MOST_DELAY: f64 = 0.3;
/// The least rate I at which this method is used. It finds the probability of staying, about 1 - e^-I ≈ I, as a
/// complement. That magnifies its relative error by 1/I, which here is just under 2^6.
const LEAST_RATE: f64 = 0.02;
/// The logarithm of the number of times at which a crossed path may, in effect, turn back to the bound.
///
/// By André's reflection, the paths that are k states inside the bound at one time and will return to it are as likely as
/// those that are k states outside, which is e^-r at the rate r of that state. The recursion drops paths at every time,
/// so it loses C·e^-r, where C counts the times that act independently. The inset is therefore taken at r + ln C. A union
/// bound would make C the number of checkpoints, but neighbouring ones drop the same paths. C = e^1.5 ≈ 4.5 is measured,
/// not derived: `make sweep` holds this method to the general one, and is the check of any change.
const TURNS: f64 = 1.5;
/// The count is skewed, so at the rate r it reaches further above its mean than below. To first order each distance is
/// √(2rV) ± γr/3, where V is the variance, γ = (1 - 2p)(1 - 2τ), p is the drift and τ the fraction of the time. The
/// difference is 2/3 of γr, and this is that 2/3 with a margin.
const SKEW: f64 = 0.75;
/// Whether a chunk needs double-doubles is judged at its two ends. With fewer chunks than this, all the checkpoints
/// that need them could lie inside one chunk, so every chunk takes double-doubles.
const FEW_CHUNKS: u64 = 16;
/// The least and the greatest binary exponent of the factor that rescales a state vector between chunks. Within these
/// the factor is a normal double, and the state vector cannot overflow. Beyond them, the state vector is too small
/// beside the next one to change the result.
const RESCALING: Span = Span::new(-1000, 600);

/// Whether this method can solve a plan. It gives no probability of staying.
pub fn applies(problem: &dyn Problem, plan: &Plan) -> Checked<bool> {
    let (process, checkpoints) = (plan.process, problem.len(Side::Below));
    let is_one_line = checkpoints > 1
        && problem.end_of_line(Side::Below, 0) == checkpoints
        && problem.len(Side::Above) == 0;
    // A chunk holds its times in plain doubles.
    let are_times_whole = process.is_binomial && process.duration < pow2(53);
    Ok(is_one_line
        && are_times_whole
        && plan.least_rate > LEAST_RATE
        && problem.checkpoint(Side::Below, 0)?.at.hi <= MOST_DELAY * process.duration)
}

/// The one state by which a path can first cross at a checkpoint.
fn crossing_state(checkpoint: &Checkpoint) -> i64 {
    checkpoint.allowed.first - 1
}

/// The probability of crossing, in the units of [`Tally::crossed`].
pub fn solve(problem: &dyn Problem, plan: &Plan, context: &Context) -> Result<Dd, Error> {
    let (process, indices) = (plan.process, plan.checkpoints.below.clone());
    require(!indices.is_empty())?;
    let checkpoint = |index| problem.checkpoint(Side::Below, index);
    let free = Free::natural(process, context.level);
    let mut chunk = Chunk::new(Tables::new(process, free, plan.budget, context)?, free);
    let mut tally = Tally::new(plan, free);
    let [all, crossed, spare] = [const { StateVector::EMPTY }; 3];
    let mut state_vectors =
        StateVectors { plan, context, free, all, crossed, spare, outside: chunk.stray(), exponent: None };
    let is_short = indices.end - indices.start < FEW_CHUNKS * CHUNK as u64;
    // Each chunk starts at the checkpoint `first`, whose crossings are already counted, and ends at `last`.
    let (mut index, mut first) = (indices.start, checkpoint(indices.start)?);
    loop {
        context.spend(cost::STRAIGHT_CHECKPOINT * CHUNK as f64)?;
        let last_index = (index + CHUNK as u64).min(indices.end - 1);
        let (last, mut checkpoints) = (checkpoint(last_index)?, (index + 1..last_index + 1).map(checkpoint));
        let is_precise = is_short || is_heavy(plan, &first) || is_heavy(plan, &last);
        state_vectors.open(&first, &mut tally)?;
        chunk.solve(
            first.at,
            crossing_state(&first),
            &mut checkpoints,
            &state_vectors.all,
            &state_vectors.crossed,
            is_precise,
        )?;
        chunk.count(&mut tally)?;
        if last_index + 1 == indices.end {
            return Ok(tally.crossed);
        }
        state_vectors.carry(&chunk, &last, is_precise)?;
        (index, first) = (last_index, last);
    }
}

/// The paths near the bound, at the checkpoint between two chunks.
struct StateVectors<'a> {
    plan: &'a Plan,
    context: &'a Context<'a>,
    free: Free,
    /// The probabilities of all paths, and of those that have crossed.
    all: StateVector,
    crossed: StateVector,
    spare: StateVector,
    /// From so many states outside the bound, a path can still come back to it within a chunk.
    outside: i64,
    /// Both state vectors are scaled by 2 to this power, which keeps the probability of the state of crossing near 1.
    /// It is `None` before the first chunk.
    exponent: Option<i64>,
}

impl StateVectors<'_> {
    /// Completes both state vectors at a chunk's checkpoint 0, and gives them and the tally the scale of that
    /// checkpoint.
    fn open(&mut self, checkpoint: &Checkpoint, tally: &mut Tally) -> Result<(), Error> {
        let (process, state) = (self.plan.process, crossing_state(checkpoint));
        let exponent = rough::floor(free_rate(process, checkpoint, state) / LN_2);
        let (lifted, outside) = (self.free.lifted(exponent), Span::new(state - self.outside, state));
        let near = Span { last: state + CHUNK as i64, ..outside }.overlap(process.possible(checkpoint));
        lifted.fill(&mut self.all, checkpoint.at, near, Stride::ONE, self.context)?;
        tally.lift(lifted);
        if let Some(before) = self.exponent.replace(exponent) {
            self.crossed.rescale(pow2((exponent - before).clamp(RESCALING.first, RESCALING.last) as i32))?;
        } else {
            // At the recursion's first checkpoint, every crossing is a first one.
            self.crossed.clear_for(outside)?;
            tally.add(&[checkpoint.at.hi], state, &[self.all.get(state)?]);
        }
        // Every path that is outside the bound has crossed it.
        Ok(outside.states().try_for_each(|state| self.crossed.set(state, self.all.get_or_zero(state)?))?)
    }

    /// Moves the crossed paths to the end of a full chunk, and adds those that crossed first within it.
    fn carry(&mut self, chunk: &Chunk, end: &Checkpoint, is_precise: bool) -> Result<(), Error> {
        let (state, insets, (kernel, core)) =
            (crossing_state(end), insets(self.plan, end), chunk.whole_kernel());
        let (states, precise) = (
            Span::new(state - self.outside, state + insets.all),
            Span::new(state + 1, state + insets.precise),
        );
        Convolution { source: &self.crossed, kernel, core, precise }.write(
            &mut self.spare,
            states,
            self.context,
        )?;
        std::mem::swap(&mut self.crossed, &mut self.spare);
        Ok(chunk.add_departures(&mut self.crossed, is_precise)?)
    }
}

/// About -ln of the free probability of a state.
fn free_rate(process: Process, checkpoint: &Checkpoint, state: i64) -> f64 {
    process.rate_between([checkpoint.at.hi, 0.0], [state as f64, 0.0])
}

/// -ln of the smaller of the two results, which errors are measured against. The crossing is about e^-I, and for I < 1
/// the probability of staying is smaller by about a factor of I.
fn base_rate(plan: &Plan) -> f64 {
    plan.least_rate - rough::ln(plan.least_rate.min(1.0))
}

/// The paths through states with a greater rate than this need only plain doubles. In each chunk they weigh under
/// e^-[`LIGHT`] of the result, divided by the number of chunks.
#[inline(never)]
fn heavy_rate(plan: &Plan) -> f64 {
    let chunks = (plan.checkpoints.below.end - plan.checkpoints.below.start) as f64 / CHUNK as f64;
    base_rate(plan) + LIGHT + rough::ln(chunks + 1.0)
}

/// Whether the paths that cross at a checkpoint need double-doubles.
fn is_heavy(plan: &Plan, checkpoint: &Checkpoint) -> bool {
    plan.process.rate(checkpoint, crossing_state(checkpoint)) < heavy_rate(plan)
}

/// How far inside the bound the crossed paths are carried, in states.
pub struct Insets {
    /// The inset within which they need double-doubles.
    precise: i64,
    /// The inset within which they are needed at all.
    pub all: i64,
}

/// A crossed path that is k states inside the bound and will come back is, by reflection, as likely as one that is k
/// states outside. So each inset is the distance from the bound to the contour of a rate outside it, plus the skew.
pub fn insets(plan: &Plan, checkpoint: &Checkpoint) -> Insets {
    /// One state for the rounding of the contour, and one for that of the bound.
    const ROUNDING: i64 = 2;
    let (process, state) = (plan.process, crossing_state(checkpoint));
    let skew = SKEW * (1.0 - 2.0 * process.drift()) * (checkpoint.rest.hi - checkpoint.at.hi).max(0.0)
        / process.duration;
    let inset = |rate: f64| {
        let reflected = (state - process.contour(checkpoint, Side::Below, rate)).max(0);
        reflected + ROUNDING + (skew * (rate - plan.least_rate)) as i64
    };
    // The reflection counts a path once, wherever it turns. So it needs no margin for the checkpoints.
    Insets {
        precise: inset(heavy_rate(plan)),
        all: inset(base_rate(plan) + plan.budget - plan.for_checkpoints + TURNS),
    }
}
