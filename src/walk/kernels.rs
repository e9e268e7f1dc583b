//! The kernels of one block, each kept while its length recurs.
//!
//! Given the cell that a path ends a block in, or leaves it by, its increments are drawn without
//! replacement. So they stray less than free ones with the drift from the origin to that cell. Taps
//! that no such drift makes likely are left out, which loses e^-budget of the paths to any cell.

use std::f64::consts::LN_2;

use super::counts::Row;
use super::free::Free;
use super::process::{EVERYWHERE, Process, Span, cells_within, overlap, trials};
use crate::arith::Dd;
use crate::error::Error;
use crate::memory::with_room;

/// The bits that plain doubles give, as a logarithm.
pub const PLAIN: f64 = 52.0 * LN_2;
/// Stretches with about as many places have about as many lengths as this.
const WAYS: usize = 4;
const SETS: usize = 28;

#[derive(Default)]
pub struct Kernel {
    /// Its length, unless the slot is vacant.
    length: Option<[f64; 2]>,
    /// How far a path may fall below the least drift, and rise above the greatest.
    pub strays: [f64; 2],
    /// Empty until it is needed.
    pub taps: Row,
    pub core: Span,
}

pub struct Kernels {
    process: Process,
    budget: f64,
    pub free: Free,
    /// The least and the greatest drift of the paths that matter.
    pub drifts: [f64; 2],
    slots: Vec<Kernel>,
    turn: usize,
}

impl Kernels {
    pub fn new(process: Process, budget: f64, free: Free) -> Result<Self, Error> {
        let mut slots = with_room(SETS * WAYS)?;
        slots.resize_with(SETS * WAYS, Kernel::default);
        Ok(Self { process, budget, free, drifts: [0.0; 2], slots, turn: 0 })
    }

    pub fn restart(&mut self, free: Free, [least, greatest]: [f64; 2]) {
        (self.free, self.drifts) = (free, [least.min(free.hit.hi), greatest.max(free.hit.hi)]);
        self.slots.iter_mut().for_each(|slot| slot.length = None);
    }

    /// The kernel for a stretch of so many places. It has its taps only if they are asked for.
    pub fn get(&mut self, places: usize, length: Dd, with_taps: bool) -> Result<&Kernel, Error> {
        let Self { process, budget, drifts, .. } = *self;
        let set = (places.checked_ilog2().unwrap_or(0) as usize).min(SETS - 1);
        let key = Some([length.hi, length.lo]);
        let known = self.slots.iter().skip(set * WAYS).take(WAYS).position(|slot| slot.length == key);
        self.turn += usize::from(known.is_none());
        let kernel = self.slots.get_mut(set * WAYS + known.unwrap_or(self.turn % WAYS));
        let kernel = kernel.ok_or(Error::OutOfMemory)?;
        if known.is_none() {
            (kernel.length, kernel.strays, kernel.taps.span) =
                (key, strays(process, length.hi, drifts, budget), [1, 0]);
        }
        if with_taps && kernel.taps.is_empty() {
            self.free.fill(
                &mut kernel.taps,
                length,
                rises(process, length.hi, drifts, kernel.strays),
                true,
            )?;
            kernel.core = likely_rises(process, length.hi, drifts, (budget - PLAIN).max(1.0));
        }
        Ok(kernel)
    }
}

fn strays(process: Process, length: f64, drifts: [f64; 2], budget: f64) -> [f64; 2] {
    [process.stray(length, drifts[0], 0, budget), process.stray(length, drifts[1], 1, budget)]
}

fn rises(process: Process, length: f64, drifts: [f64; 2], [down, up]: [f64; 2]) -> Span {
    let most = if process.is_binomial { trials(length) } else { EVERYWHERE[1] };
    overlap(cells_within(length * drifts[0] - down, length * drifts[1] + up), [0, most])
}

/// The rises that hold all but e^-budget of the paths, at any drift between the two.
pub fn likely_rises(process: Process, length: f64, drifts: [f64; 2], budget: f64) -> Span {
    rises(process, length, drifts, strays(process, length, drifts, budget))
}
