//! The general recursion of one plan, from its first state vector to its last.
//!
//! Let v be the state vector, K the kernel of a step, and s(c) the probability of going on from the state c to the
//! total. Each checkpoint does three things:
//!
//! 1. v ← v ∗ K.
//! 2. crossed ← crossed + Σ v(c)·s(c), over the states c outside its bounds.
//! 3. v(c) ← 0 for those states.
//!
//! This module divides the checkpoints into blocks. It hands each to `stretch` (many checkpoints with dense state
//! vectors) or to `leap` (one long step with a stride), as `pace` decides. Within a block the likely paths have nearly
//! the same drift, so one set of kernels is enough for all of them.
//!
//! The states that matter at a checkpoint are its window. Together the windows form a band or a lens, as the picture in
//! docs/how-it-works/recursion.md shows. Outside a band, v is zero. A lens differs in two ways:
//!
//! - **Exponential tilting.** Its probabilities would underflow, so each block uses increments with the drift that
//!   leads to the lens. All the paths to one state have the same likelihood ratio, so the fraction of them that have
//!   stayed is the same at any drift. A change of drift therefore multiplies v(c) by the ratio of the new free
//!   probability of c to the old one.
//! - **Feeding.** Paths enter the lens from further inside the bounds, where under e^-L of them have crossed. Before
//!   each block, the states that they come from are given their free probability.
//!
//! Blocks and lenses are derived here. Their error is in the terms "the plan" and "the kernels" of [`super::budget`].

use super::checkpoints::Checkpoints;
use super::free::Free;
use super::grid::with_reach;
use super::kernels::{Kernels, MOST_CHECKPOINTS};
use super::leap::{Departure, Start};
use super::pace::{Landing, Leg, Pace, drifts};
use super::plan::Plan;
use super::problem::Problem;
use super::process::Checkpoint;
use super::state_vector::{SCALE, StateVector};
use super::stretch::Stepper;
use super::tally::Tally;
use crate::arith::simd::{compiled, dispatch};
use crate::arith::{Dd, pow2};
use crate::crossing::context::Context;
use crate::crossing::side::{Side, Sides};
use crate::crossing::span::{Span, Stride};
use crate::error::Error;
use crate::error::defect::{Checked, OrDefect};

/// A block has up to this many checkpoints for each state. A kernel over k checkpoints is some √k states wide, so the
/// block's one step over the whole state vector is then a small part of its work. It affects only the time.
const CHECKPOINTS_PER_STATE: u64 = 16;
/// For that limit, a state vector counts as having at least this many states. So even the narrowest band has blocks of
/// 64 checkpoints, over which the cost of making the kernels is spread.
const LEAST_STATES: i64 = 4;
/// A block lasts at most this fraction of the time so far. The kernels must cover every drift that leads from the
/// origin to one of the block's windows, and that range then stays narrow. It affects only the time.
const GROWTH: f64 = 0.25;
/// In a lens, a block lasts at most this number over √I, as a fraction of the time to the nearer end. One tilt must
/// keep all the block's probabilities within the range of a double. Their logarithms then move by a few times √I at
/// most, and I is under 746 wherever more than its leading digits count.
const LENS_GROWTH: f64 = 4.0;
/// A lens that is under this many kernels wide takes its steps singly. This and the next were chosen by timing, and
/// affect only the time.
const KERNELS_IN_A_THIN_LENS: f64 = 8.0;
/// With a kernel narrower than this, the tilt and the feeding of a block cost more than a single step saves.
const LEAST_SINGLE_KERNEL: f64 = 100.0;

/// The probabilities of crossing and of staying, in the units of [`Tally::crossed`]. A lens has only the first.
pub struct Sums {
    pub crossed: Dd,
    pub stayed: Dd,
}

/// Takes one leg after another, until no checkpoint is left or no path has stayed.
pub fn solve(problem: &dyn Problem, pace: Pace, context: &Context) -> Result<Sums, Error> {
    let (plan, is_band) = (pace.plan, pace.plan.lens.is_none());
    let natural = Free::natural(plan.process, context.level);
    let kernels = Kernels::new(plan.process, plan.budget, natural)?;
    let stepper = Stepper::new(kernels, Tally::new(plan, natural), is_band, context);
    let mut checkpoints = Checkpoints::new(problem, plan)?;
    let Some(now) = checkpoints.next_by(f64::MAX)? else {
        return Ok(Sums { crossed: Dd::ZERO, stayed: Dd::ZERO });
    };
    let mut course = Course { pace, stepper, state_vector: StateVector::EMPTY, now, window: Span::EMPTY };
    course.start(now)?;

    // A leap looks ahead, so with strides all the checkpoints are listed. Otherwise the list holds one block.
    let (mut list, mut passed) = (Vec::new(), 0);
    if pace.divisor.is_some() {
        checkpoints.list(&mut list)?;
    }
    let stayed = loop {
        if is_band && course.state_vector.is_empty() {
            break Dd::ZERO;
        }
        // `list[passed..]` are the checkpoints ahead. A dense leg may take the first `most` of them.
        let (room, end) = course.largest_block();
        if passed == list.len() {
            checkpoints.fill_block(&mut list, room, end)?;
            passed = 0;
        }
        let ahead = list.get(passed..).or_defect()?;
        let Some(next) = ahead.first() else { break course.finish(&[])? };
        let room = if course.steps_singly(next) { 1 } else { room };
        let most = ahead.partition_point(|checkpoint| checkpoint.at.hi <= end).min(room as usize).max(1);
        let leg = pace.leg(course.state_vector.stride, &course.now, ahead, most);
        let block = ahead.get(..leg.len()).or_defect()?;
        match leg {
            Leg::Dense(_) => course.take_dense(block)?,
            Leg::Leap { landing: Landing::Step(stride), .. } => course.leap(block, stride)?,
            Leg::Leap { landing: Landing::Restart, .. } => {
                course.finish(block)?;
                course.start(*block.last().or_defect()?)?;
            }
            Leg::Leap { landing: Landing::End, .. } => break course.finish(block)?,
        }
        passed += block.len();
        if is_band {
            course.state_vector.trim()?;
        }
    };
    Ok(Sums { crossed: course.stepper.tally.crossed, stayed })
}

/// What the recursion carries from one block to the next.
struct Course<'a> {
    pace: Pace<'a>,
    stepper: Stepper<'a>,
    state_vector: StateVector,
    /// The state vector's checkpoint, and the states that matter there.
    now: Checkpoint,
    window: Span,
}

impl Course<'_> {
    /// The distribution of the increments that the state vector is computed under.
    fn free(&self) -> Free {
        *self.stepper.tally.free()
    }

    /// The most checkpoints that the next block may have, and the latest time at which it may end.
    fn largest_block(&self) -> (u64, f64) {
        let (plan, Checkpoint { at, rest, .. }) = (self.pace.plan, self.now);
        let states =
            (self.state_vector.span().len() * self.state_vector.stride.states()).max(LEAST_STATES) as u64;
        let longest = match plan.lens {
            None => GROWTH * at.hi,
            Some(_) => at.hi.min(rest.hi) * LENS_GROWTH / plan.least_rate.sqrt().max(LENS_GROWTH / GROWTH),
        };
        ((CHECKPOINTS_PER_STATE * states).min(MOST_CHECKPOINTS), at.hi + longest)
    }

    /// Whether the step to the next checkpoint is quicker as a block of its own.
    ///
    /// Feeding widens a lens by the kernel of its whole block. With W states in the lens and K weights in the kernel of
    /// one step, a long block takes a few K² products for each checkpoint, and a single step takes W·K.
    fn steps_singly(&self, next: &Checkpoint) -> bool {
        if self.pace.plan.lens.is_none() {
            return false;
        }
        let kernel_width = self.pace.kernel_width(next.since(&self.now).hi);
        kernel_width > LEAST_SINGLE_KERNEL
            && (self.window.len() as f64) < KERNELS_IN_A_THIN_LENS * kernel_width
    }

    /// Starts at a checkpoint, with the free probabilities.
    fn start(&mut self, checkpoint: Checkpoint) -> Result<(), Error> {
        let (plan, stride) = (self.pace.plan, self.pace.longest_stride(checkpoint.at.hi, Some(&checkpoint)));
        (self.now, self.window) = (checkpoint, plan.window(&checkpoint));
        self.tilt(&checkpoint, self.window);
        let states = with_reach(self.window, stride);
        self.free().fill(&mut self.state_vector, checkpoint.at, states, stride, self.stepper.context)
    }

    /// The states to keep, before a leg with this stride.
    ///
    /// If the leg needs a finer stride, only the window is kept: the entries beyond it are there to interpolate from,
    /// and refining them too would be wasted work.
    fn own(&self, stride: Stride) -> Span {
        if self.state_vector.stride > stride { self.window } else { Span::EVERYWHERE }
    }

    /// Takes a block with dense state vectors.
    fn take_dense(&mut self, block: &[Checkpoint]) -> Result<(), Error> {
        let (plan, now) = (self.pace.plan, self.now);
        let (first, last) = (block.first().or_defect()?, block.last().or_defect()?);
        let own = self.own(Stride::ONE);
        self.stepper.settle(&mut self.state_vector, own, &now, Stride::ONE, &self.pace)?;
        self.state_vector.stride = Stride::ONE;
        let windows =
            Windows { before: self.window, opening: plan.window(first), closing: plan.window(last) };

        // From the origin, the slope to a contour changes in one direction. So the block's ends bound it.
        let (opening, closing) = (drifts(first, windows.opening), drifts(last, windows.closing));
        let drifts =
            Sides { below: opening.below.min(closing.below), above: opening.above.max(closing.above) };
        let old = self.tilt(last, windows.closing);
        let is_one_step = plan.lens.is_none() && block.len() == 1;
        let needed =
            if is_one_step { windows.closing.minus(self.state_vector.span()) } else { Span::EVERYWHERE };
        self.stepper.kernels.restart(self.free(), drifts, needed);
        if let Some(side) = plan.lens {
            let length = last.since(&now);
            let rises = self.stepper.kernels.cone(block.len(), length)?.rises(length.hi);
            self.refill(old, windows.feeding(side, self.state_vector.span(), rises, block.len()))?;
        }
        (self.now, self.window) = (*last, windows.closing);
        self.stepper.advance(&mut self.state_vector, &now, block, windows.closing)
    }

    /// Takes a cluster and the long step after it.
    fn leap(&mut self, checkpoints: &[Checkpoint], stride: Stride) -> Result<(), Error> {
        let (plan, now, to) = (self.pace.plan, self.now, checkpoints.last().or_defect()?);
        let window = plan.window(to);
        let wanted = with_reach(window, stride);
        let old = self.tilt(to, window);
        if let Some(side) = plan.lens {
            let sources = self.pace.sources(&now, to, wanted);
            self.window = match side {
                Side::Below => Span { last: self.window.last.max(sources.last), ..self.window },
                Side::Above => Span { first: self.window.first.min(sources.first), ..self.window },
            };
            // What the state vector lacks on its outer side has been cut, or is out of reach.
            let (stride, outer) = (self.state_vector.stride, self.state_vector.span().edge(side));
            let states =
                with_reach(self.window, stride).overlap(Span::inside(side, outer << stride.exponent));
            self.refill(old, states)?;
        }
        let departure = self.depart(checkpoints, stride)?;
        self.stepper.kernels.restart(self.free(), drifts(to, wanted), Span::EVERYWHERE);
        self.state_vector = self.stepper.arrive(departure, to, stride, wanted)?;
        (self.now, self.window) = (*to, window);
        Ok(())
    }

    /// Cuts the state vector, and takes it through all the checkpoints of a leap but the last.
    fn depart(&mut self, checkpoints: &[Checkpoint], stride: Stride) -> Result<Departure, Error> {
        let (has_cluster, mut parts) = (checkpoints.len() > 1, Departure::new());
        if has_cluster {
            self.stepper.kernels.restart(self.free(), drifts(&self.now, self.window), Span::EVERYWHERE);
        }
        let own = self.own(if has_cluster { Stride::ONE } else { stride });
        let start = Start { state_vector: std::mem::take(&mut self.state_vector), own, from: &self.now };
        self.stepper.depart(start, checkpoints, stride, &self.pace, &mut parts)?;
        Ok(parts)
    }

    /// Ends a band or a lens. The last of `checkpoints` is the total, or a restart, so the step to it is not taken.
    ///
    /// For a band it returns the probability of staying: Σ v(c)·s(c) over the states that are left.
    fn finish(&mut self, checkpoints: &[Checkpoint]) -> Result<Dd, Error> {
        let start = if let [.., end_of_cluster, _] = checkpoints { end_of_cluster } else { &self.now };
        let (stride, mut stayed) = (self.pace.longest_stride(start.rest.hi, None), Dd::ZERO);
        for (state_vector, checkpoint) in self.depart(checkpoints, stride)? {
            if self.pace.plan.lens.is_none() {
                stayed = stayed
                    + self.stepper.tally.weigh(
                        &state_vector,
                        &checkpoint,
                        Side::Below,
                        self.stepper.context,
                    )?;
            }
            self.stepper.give_back(state_vector)?;
        }
        self.state_vector = self.stepper.spare_vector();
        Ok(stayed)
    }

    /// Chooses the distribution of the increments up to a checkpoint, and returns the previous one.
    ///
    /// A band keeps the natural drift. A lens takes the drift that makes its inner edge the likeliest state there.
    #[inline(never)]
    fn tilt(&mut self, checkpoint: &Checkpoint, window: Span) -> Free {
        let old = self.free();
        let Plan { process, lens: Some(side), .. } = *self.pace.plan else { return old };
        // Half a hit and half a miss keep the drift strictly between its extremes.
        let length = checkpoint.at.hi + f64::from(process.is_binomial);
        let rise = window.edge(side.opposite()) as f64 + 0.5;
        self.stepper.tally.tilt(Free::new(process, rise, length, old.level));
        old
    }

    /// Applies a new tilt to a lens, and feeds it: v(c) ← new(c)·v(c)/old(c) where v has the state c, and v(c) ← new(c)
    /// for the others of `states`. Here old and new are the free probabilities under the two distributions.
    fn refill(&mut self, old: Free, states: Span) -> Result<(), Error> {
        /// A free probability that has underflowed counts as this, so that nothing is divided by zero.
        const LEAST_DIVISOR: f64 = SCALE * pow2(-1022);
        let Self { stepper, state_vector, now, .. } = self;
        // A state vector with a stride goes on smoothly past the states that can reach the total.
        let (stride, possible) = (state_vector.stride, self.pace.plan.process.possible(now));
        let states = if stride == Stride::ONE { states.overlap(possible) } else { states };
        let (mut divisors, mut result) = (stepper.spare_vector(), stepper.spare_vector());
        let shared = state_vector.span().overlap(stride.entries(states));
        old.fill(&mut divisors, now.at, stride.states_of(shared), stride, stepper.context)?;
        stepper.tally.free().fill(&mut result, now.at, states, stride, stepper.context)?;
        let (probabilities, divided, filled) = (&*state_vector, &divisors, &mut result);
        dispatch!(old.level, simd => compiled!(simd, {
            for entry in shared.states() {
                let divisor = divided.get(entry)?;
                let stayed = probabilities.get(entry)? / Dd { hi: divisor.hi.max(LEAST_DIVISOR), ..divisor };
                filled.set(entry, (filled.get(entry)? * stayed).renormalize())?;
            }
            Checked::Ok(())
        }))?;
        stepper.give_back(std::mem::replace(state_vector, result))?;
        stepper.give_back(divisors)
    }
}

/// The states that matter at the checkpoint before a block, at its first checkpoint and at its last.
struct Windows {
    before: Span,
    opening: Span,
    closing: Span,
}

impl Windows {
    /// The states before the block that the lens needs, where `rises` are the likely rises over the whole block.
    ///
    /// On the inner side they reach to the sources of the closing window, which may be further in than the state vector
    /// has states. On the outer side they end with the state vector, or sooner if no path from there can meet a window:
    /// along the lower bound a path must be able to rise to the opening window, and along the upper one it cannot fall.
    fn feeding(&self, lens: Side, state_vector: Span, rises: Span, checkpoints: usize) -> Span {
        let Self { before, opening, closing } = *self;
        let sources = closing.minus(rises);
        let feeding = match lens {
            Side::Below => {
                Span::new(state_vector.first.max(opening.first - rises.last), sources.last.max(before.last))
            }
            Side::Above => Span::new(
                sources.first.min(before.first),
                state_vector.last.min(closing.last.max(opening.last)),
            ),
        };
        if checkpoints == 1 { feeding.overlap(sources) } else { feeding }
    }
}
