//! A leap: one long step with a stride, together with any cluster of close checkpoints before it.
//!
//! **The long step.** After a long step the state vector v is smooth, and so is the kernel K of the next one. Let the
//! stride h be small beside the scale on which they vary. By Poisson's summation formula,
//!
//! Σ v(c)·K(x - c) over all states c  =  h·Σ v(hj)·K(x - hj) over all whole j,
//!
//! far past the last bit. So only every h-th state is kept. Setting the states beyond a bound to zero would break the
//! smoothness, so a bound is applied as the weights of [`super::grid`]. A state vector therefore arrives at a
//! checkpoint uncut. The next leg cuts it, since only that leg knows how fine a stride it needs.
//!
//! **The cluster.** Its short steps would need a fine stride, but not for every path. The cone of a state contains all
//! the paths from it, except for the fraction e^-L. The cones over the cluster sort the states at its start:
//!
//! ```text
//!   lost   │ strip │           safe           │ strip │   lost
//!          └─────────────────  alive  ────────────────┘
//! ```
//!
//! - From a lost state every path in the cone crosses a bound, so its probability is added to the crossing at once.
//! - From a safe state no path does, so it takes the cluster and the long step together, as one step.
//! - A strip is about one cone wide. It takes the cluster by legs of its own, which may be leaps with narrower strips.
//!
//! The recursion is linear in v, so the parts can be carried separately. [`Stepper::depart`] splits v and collects the
//! parts in a [`Departure`], and [`Stepper::arrive`] takes each over the long step and adds them up.
//!
//! This method is derived here. Its error is in the terms "the kernels" (for the cones) and "strides" of
//! [`super::budget`].

use super::grid::with_reach;
use super::kernels::Cone;
use super::pace::{Landing, Leg, Pace};
use super::process::Checkpoint;
use super::state_vector::StateVector;
use super::stretch::{Stepper, reached, safe_states};
use crate::crossing::side::Side;
use crate::crossing::span::{Span, Stride};
use crate::error::Error;
use crate::error::defect::OrDefect;
use crate::error::memory::push;

/// The paths that have stayed up to a long step, after their cut. Each part is at a checkpoint of its own.
pub type Departure = Vec<(StateVector, Checkpoint)>;

/// The paths that start a leap, or one leg of a strip.
pub struct Start<'a> {
    /// The state vector, which has not been cut at its checkpoint yet.
    pub state_vector: StateVector,
    /// The states whose paths belong to this part. The state vector may have others beside them, which are there only
    /// to interpolate from.
    pub own: Span,
    /// The checkpoint that the state vector is at.
    pub from: &'a Checkpoint,
}

impl Stepper<'_> {
    /// Counts the paths in the states `own` that are not `alive` as crossing, and leaves `state_vector` as it is.
    fn count_outside(
        &mut self,
        state_vector: &StateVector,
        own: Span,
        alive: Span,
        at: &Checkpoint,
        pace: &Pace,
    ) -> Result<(), Error> {
        let (mut part, stride) = (self.spare_vector(), pace.longest_stride(at.rest.hi, None));
        // Where the bounds leave no room, a state may be outside both, and must count once.
        let mut left = own;
        for side in Side::BOTH {
            self.grid.part(
                state_vector,
                left.overlap(alive.beyond(side)),
                stride,
                &mut part,
                self.context,
            )?;
            self.tally.crossed =
                (self.tally.crossed + self.tally.weigh(&part, at, side, self.context)?).renormalize();
            left = left.overlap(Span::inside(side, alive.edge(side)));
        }
        self.give_back(part)
    }

    /// Leaves only the paths in `states`, with a stride of at most `stride`.
    fn restrict(
        &mut self,
        state_vector: &mut StateVector,
        states: Span,
        stride: Stride,
    ) -> Result<(), Error> {
        let mut part = self.spare_vector();
        self.grid.part(state_vector, states, stride, &mut part, self.context)?;
        self.give_back(std::mem::replace(state_vector, part))
    }

    /// Applies a checkpoint's bounds: the paths in the states `own` that are outside them are added to the crossing,
    /// and those inside them remain, with a stride of at most `stride`.
    pub fn settle(
        &mut self,
        state_vector: &mut StateVector,
        own: Span,
        at: &Checkpoint,
        stride: Stride,
        pace: &Pace,
    ) -> Result<(), Error> {
        if state_vector.stride == Stride::ONE {
            state_vector.keep(own)?;
            return self.tally.cut(state_vector, at, self.context);
        }
        self.count_outside(state_vector, own, at.allowed, at, pace)?;
        self.restrict(state_vector, own.overlap(at.allowed), stride)
    }

    /// Takes the paths in the states `own` through all the checkpoints of a leap but its last, and readies them for a
    /// step with this stride.
    pub fn depart(
        &mut self,
        start: Start,
        leap: &[Checkpoint],
        stride: Stride,
        pace: &Pace,
        parts: &mut Departure,
    ) -> Result<(), Error> {
        let Start { mut state_vector, own, from } = start;
        let Some((target, cluster @ [.., end])) = leap.split_last() else {
            // There is no cluster, so the only bounds are those at the start.
            self.settle(&mut state_vector, own, from, stride, pace)?;
            return push(parts, (state_vector, *from));
        };
        let length = end.since(from);
        let cone = self.kernels.cone(cluster.len(), length)?;
        let alive = alive_states(from, cluster, cone);
        let safe = safe_states(from, cluster, cone).overlap(alive);
        // The lost states.
        self.count_outside(&state_vector, own, alive, from, pace)?;
        // Each side's strip is taken from what is left, so that no state is in both. The safe states remain.
        let mut left = own.overlap(alive);
        for side in Side::BOTH {
            let strip = left.overlap(safe.beyond(side));
            left = left.overlap(Span::inside(side, safe.edge(side)));
            if !strip.is_empty() {
                let mut part = self.spare_vector();
                part.copy(
                    &state_vector,
                    state_vector.stride.entries(with_reach(strip, state_vector.stride)),
                )?;
                let (start, pace) =
                    (Start { state_vector: part, own: strip, from }, pace.within(length.hi, target));
                self.depart_by_legs(start, leap, stride, &pace, parts)?;
            }
        }
        // The safe states wait at the start of the cluster, and take all of it with the long step.
        self.restrict(&mut state_vector, left, stride)?;
        push(parts, (state_vector, *from))
    }

    /// [`Self::depart`] for the paths of a strip. They take the cluster leg by leg, as the whole recursion takes its
    /// checkpoints.
    ///
    /// The strip's pace makes the last leg a leap to the target. That leg is not taken here: its parts join `parts`,
    /// so that all of them take the long step with one stride.
    fn depart_by_legs<'p>(
        &mut self,
        mut start: Start<'p>,
        mut checkpoints: &'p [Checkpoint],
        stride: Stride,
        pace: &Pace,
        parts: &mut Departure,
    ) -> Result<(), Error> {
        while !start.state_vector.is_empty() {
            let leg = pace.leg(start.state_vector.stride, start.from, checkpoints, usize::MAX);
            let (taken, later) = checkpoints.split_at_checked(leg.len()).or_defect()?;
            let state_vector = match leg {
                Leg::Dense(_) => self.after_dense_steps(start, taken, pace)?,
                Leg::Leap { landing: Landing::Step(own), .. } => self.after_leap(start, taken, own, pace)?,
                // A strip never restarts, so this is the leap to the target.
                Leg::Leap { .. } => return self.depart(start, taken, stride, pace, parts),
            };
            (start, checkpoints) =
                (Start { state_vector, own: Span::EVERYWHERE, from: taken.last().or_defect()? }, later);
        }
        self.give_back(start.state_vector)
    }

    /// A strip's state vector at the last of some checkpoints that it takes with dense state vectors.
    fn after_dense_steps(
        &mut self,
        mut start: Start,
        checkpoints: &[Checkpoint],
        pace: &Pace,
    ) -> Result<StateVector, Error> {
        self.settle(&mut start.state_vector, start.own, start.from, Stride::ONE, pace)?;
        self.advance(&mut start.state_vector, start.from, checkpoints, Span::EVERYWHERE)?;
        Ok(start.state_vector)
    }

    /// A strip's state vector at the end of a leap within the cluster.
    fn after_leap(
        &mut self,
        start: Start,
        leap: &[Checkpoint],
        stride: Stride,
        pace: &Pace,
    ) -> Result<StateVector, Error> {
        let mut parts = Departure::new();
        self.depart(start, leap, stride, pace, &mut parts)?;
        self.arrive(parts, leap.last().or_defect()?, stride, Span::EVERYWHERE)
    }

    /// Gives every part the stride of the long step, and returns the states that any of them reaches by it.
    fn ready_for_step(
        &mut self,
        parts: &mut Departure,
        to: &Checkpoint,
        stride: Stride,
    ) -> Result<Span, Error> {
        let mut all = Span::new(i64::MAX, i64::MIN);
        for (state_vector, from) in parts.iter_mut().filter(|(state_vector, _)| !state_vector.is_empty()) {
            self.grid.coarsen(state_vector, stride, self.context)?;
            let length = to.since(from);
            let states =
                reached(stride.states_of(state_vector.span()), self.kernels.cone(1, length)?, length);
            all = Span::new(all.first.min(states.first), all.last.max(states.last));
        }
        Ok(all)
    }

    /// Convolves each part with the kernel from its own checkpoint to `to`, and returns their sum, which is not yet
    /// cut. Only the states `wanted` are computed.
    pub fn arrive(
        &mut self,
        mut parts: Departure,
        to: &Checkpoint,
        stride: Stride,
        wanted: Span,
    ) -> Result<StateVector, Error> {
        let states = self.ready_for_step(&mut parts, to, stride)?;
        let span = if states.is_empty() { Span::EMPTY } else { stride.entries(states.overlap(wanted)) };
        let mut sum = None;
        for (mut state_vector, from) in parts {
            if !state_vector.is_empty() {
                self.step(&mut state_vector, 1, to.since(&from), stride, span)?;
                let Some(sum) = &mut sum else {
                    sum = Some(state_vector);
                    continue;
                };
                sum.add(&state_vector)?;
            }
            self.give_back(state_vector)?;
        }
        Ok(sum.unwrap_or(StateVector::EMPTY))
    }
}

/// The states from which some path within the cone meets no bound, with one state to spare for rounding.
fn alive_states(from: &Checkpoint, checkpoints: &[Checkpoint], cone: Cone) -> Span {
    checkpoints.iter().fold(from.allowed, |alive, checkpoint| {
        alive.overlap(checkpoint.allowed.minus(cone.rises(checkpoint.since(from).hi).widened(1)))
    })
}
