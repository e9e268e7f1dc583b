//! The kernels of one block, each kept while its length recurs.
//!
//! Given the state that a path ends a block in, or leaves it by, its increments are drawn without
//! replacement. So they stray less than free ones with the drift from the origin to that state. Kernel weights
//! that no such drift makes likely are left out, which loses e^-budget of the paths to any state.

use super::budget::PLAIN;
use super::free::Free;
use super::process::{Process, trials};
use super::state_vector::StateVector;
use crate::arith::Dd;
use crate::crossing::context::Context;
use crate::crossing::side::Sides;
use crate::crossing::span::{Span, Stride};
use crate::error::Error;
use crate::error::defect::{Checked, OrDefect};
use crate::error::memory::with_room;

/// Stretches with about as many checkpoints share a set of slots, and have about this many different lengths.
const WAYS: usize = 4;
/// There is a set for each power of two, and no block has 2^this checkpoints.
const SETS: usize = 18;
/// The most checkpoints in a block, which bounds the memory of its list to 6 MiB.
pub const MOST_CHECKPOINTS: u64 = 1 << (SETS - 1);

/// How far the paths that matter can go from one state.
#[derive(Clone, Copy, Default)]
pub struct Cone {
    /// The least drift of those paths, and the greatest.
    pub drifts: Sides<f64>,
    /// How far a path may fall below the least drift, and rise above the greatest.
    pub strays: Sides<f64>,
}

impl Cone {
    /// The cone that contains all but e^-budget of the paths on each side, at every time up to `length`.
    pub fn new(process: Process, length: f64, drifts: Sides<f64>, budget: f64) -> Self {
        Self { drifts, strays: Sides::from_fn(|side| process.stray(length, drifts[side], side, budget)) }
    }

    /// How many states a path may stray over, beside its drift.
    pub fn width(self) -> f64 {
        self.strays.below + self.strays.above
    }

    /// The rises within it after a time. Some may be impossible.
    pub fn rises(self, length: f64) -> Span {
        let Self { drifts, strays } = self;
        Span::between(length * drifts.below - strays.below, length * drifts.above + strays.above)
    }

    fn possible_rises(self, process: Process, length: f64) -> Span {
        let most = if process.is_binomial { trials(length) } else { Span::EVERYWHERE.last };
        self.rises(length).overlap(Span::new(0, most))
    }
}

/// The rises that contain all but e^-budget of the paths, at any drift between the two.
pub fn likely_rises(process: Process, length: f64, drifts: Sides<f64>, budget: f64) -> Span {
    Cone::new(process, length, drifts, budget).possible_rises(process, length)
}

/// The kernel weights that are large enough to need double-doubles.
pub fn core_rises(process: Process, length: f64, drifts: Sides<f64>, budget: f64) -> Span {
    likely_rises(process, length, drifts, (budget - PLAIN).max(1.0))
}

/// Whether to make only the `needed` weights of a kernel. That takes a logarithm, which is less accurate than
/// scaling a whole kernel, so it is done only where it saves most of the work. A step that long covers most of
/// the time, so a recursion has at most one.
pub fn is_worth_narrowing(weights: f64, needed: f64) -> bool {
    weights > 4.0 * needed
}

pub struct Kernel {
    /// The parts of its length, unless the slot is vacant.
    length: Option<[f64; 2]>,
    cone: Cone,
    /// Empty until it is needed.
    pub weights: StateVector,
    pub core: Span,
}

pub struct Kernels {
    process: Process,
    budget: f64,
    pub free: Free,
    drifts: Sides<f64>,
    /// In a block of one step, the only rises that lead from its state vector to its window.
    needed: Span,
    slots: Vec<Kernel>,
    /// Counts the misses, so that the slots of a set are replaced in turn.
    turn: usize,
}

impl Kernels {
    pub fn new(process: Process, budget: f64, free: Free) -> Result<Self, Error> {
        let mut slots = with_room(SETS * WAYS)?;
        let vacant =
            || Kernel { length: None, cone: Cone::default(), weights: StateVector::EMPTY, core: Span::EMPTY };
        slots.resize_with(SETS * WAYS, vacant);
        Ok(Self { process, budget, free, drifts: Sides::default(), needed: Span::EVERYWHERE, slots, turn: 0 })
    }

    /// Starts a block, whose paths have drifts between these two.
    pub fn restart(&mut self, free: Free, drifts: Sides<f64>, needed: Span) {
        self.drifts = Sides { below: drifts.below.min(free.hit.hi), above: drifts.above.max(free.hit.hi) };
        (self.free, self.needed) = (free, needed);
        self.slots.iter_mut().for_each(|slot| slot.length = None);
    }

    /// The cone for a stretch of so many checkpoints.
    pub fn cone(&mut self, checkpoints: usize, length: Dd) -> Checked<Cone> {
        Ok(self.slot(checkpoints, length)?.cone)
    }

    pub fn kernel(
        &mut self,
        checkpoints: usize,
        length: Dd,
        stride: Stride,
        context: &Context,
    ) -> Result<&Kernel, Error> {
        let Self { process, budget, drifts, free, needed, .. } = *self;
        let kernel = self.slot(checkpoints, length)?;
        if kernel.weights.is_empty() || kernel.weights.stride != stride {
            let rises = kernel.cone.possible_rises(process, length.hi);
            if is_worth_narrowing(rises.len() as f64, needed.len() as f64) {
                free.fill(&mut kernel.weights, length, rises.overlap(needed), stride, context)?;
            } else {
                free.fill_whole(&mut kernel.weights, length, rises, stride, context)?;
            }
            kernel.core = stride.entries(core_rises(process, length.hi, drifts, budget));
        }
        Ok(kernel)
    }

    fn slot(&mut self, checkpoints: usize, length: Dd) -> Checked<&mut Kernel> {
        let start = WAYS * checkpoints.checked_ilog2().or_defect()? as usize;
        let (set, key) = (self.slots.get_mut(start..start + WAYS).or_defect()?, Some([length.hi, length.lo]));
        if let Some(way) = set.iter().position(|slot| slot.length == key) {
            return set.get_mut(way).or_defect();
        }
        self.turn += 1;
        let kernel = set.get_mut(self.turn % WAYS).or_defect()?;
        (kernel.length, kernel.cone) = (key, Cone::new(self.process, length.hi, self.drifts, self.budget));
        kernel.weights.forget();
        Ok(kernel)
    }
}
