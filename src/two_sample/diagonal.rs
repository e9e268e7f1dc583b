//! The counts of paths to the cells of one anti-diagonal, and their step to the next.
//!
//! Cell i holds the count to (i, j), so a step adds to each cell the one before it. Neighbours can
//! differ by any factor, so each cell has its own exponent. Those change only every few steps, and
//! between times a power of two turns one cell's units into the next one's. A step then has no
//! rounded product, and its error is 2^-101 of a count.

use fearless_simd::SimdBase;

use crate::arith::{Dd, LANES, Lanes, Real, Wide, lanes, two_to};
use crate::error::Error;
use crate::memory::filled;
use crate::simd::{Isa, compiled};

/// A count grows in a step by at most the width of the band, which the limit on work keeps under 2^18.
/// So in this many steps it stays under 2^700, as [`Wide::normal`] needs.
const STEPS_A_SCALE: u32 = 32;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Block {
    hi: [f64; LANES],
    lo: [f64; LANES],
    /// The unit of the cell before, in this cell's units. Zero where no path comes from there.
    inflow: [f64; LANES],
    exponent: [f64; LANES],
}

/// The cells from `low` to `high` are alive. Those above are zero, and those below are ignored.
pub struct Diagonal {
    blocks: Vec<Block>,
    pub low: i64,
    pub high: i64,
    steps: u32,
}

impl Diagonal {
    /// The origin, with room for the cells up to `m`.
    #[inline(never)]
    pub fn new(m: i64) -> Result<Self, Error> {
        let blocks = filled(Block::default(), m as usize / LANES + 1)?;
        let mut diagonal = Self { blocks, low: 0, high: 0, steps: 0 };
        diagonal.set(0, Wide::ONE, 0.0);
        Ok(diagonal)
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn count(&self, i: i64) -> Wide {
        let lane = i as usize % LANES;
        match self.blocks.get(i as usize / LANES) {
            Some(block) if (self.low..=self.high).contains(&i) => {
                Wide { digits: Dd { hi: block.hi[lane], lo: block.lo[lane] }, exponent: block.exponent[lane] }
                    .normal()
            }
            _ => Wide::ZERO,
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn set(&mut self, i: i64, count: Wide, inflow: f64) {
        if let Some(block) = self.blocks.get_mut(i as usize / LANES) {
            let lane = i as usize % LANES;
            (block.hi[lane], block.lo[lane]) = (count.digits.hi, count.digits.lo);
            (block.exponent[lane], block.inflow[lane]) = (count.exponent, inflow);
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn set_inflow(&mut self, i: i64, inflow: f64) {
        if let Some(block) = self.blocks.get_mut(i as usize / LANES) {
            block.inflow[i as usize % LANES] = inflow;
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn span(&mut self, low: i64, high: i64) -> &mut [Block] {
        self.blocks.get_mut(low as usize / LANES..high as usize / LANES + 1).unwrap_or_default()
    }

    /// Goes to the next diagonal, of which the cells from `low` to `high` stay alive.
    #[cfg_attr(optimized, inline(always))]
    pub fn step<S: Isa>(&mut self, simd: S, low: i64, high: i64) {
        if high > self.high {
            let before = self.high as usize;
            let exponent =
                self.blocks.get(before / LANES).map_or(0.0, |block| block.exponent[before % LANES]);
            if let Some(block) = self.blocks.get_mut(high as usize / LANES) {
                (block.exponent[high as usize % LANES], block.inflow[high as usize % LANES]) =
                    (exponent, 1.0);
            }
        }
        (high + 1..self.high + 1).for_each(|i| self.set(i, Wide::ZERO, 0.0));

        let mut before = Dd::exact(Lanes::splat(simd, 0.0));
        for block in self.span((low - 1).max(self.low), high) {
            let (own, inflow) = (Dd::load(simd, block.hi, block.lo), lanes(simd, block.inflow));
            let added =
                Dd { hi: before.hi.slide::<7>(own.hi), lo: before.lo.slide::<7>(own.lo) }.scale(inflow);
            let hi = own.hi + added.hi;
            let error = own.hi.min(added.hi) - (hi - own.hi.max(added.hi));
            (block.hi, block.lo, before) = (hi.to_array(), (own.lo + added.lo + error).to_array(), own);
        }
        if low > self.low {
            self.set_inflow(low, 0.0);
        }
        (self.low, self.high, self.steps) = (low, high, self.steps + 1);
        if self.steps == STEPS_A_SCALE {
            self.rescale_apart(simd);
        }
    }

    #[inline(never)]
    fn rescale_apart<S: Isa>(&mut self, simd: S) {
        compiled!(simd, self.rescale(simd));
    }

    #[cfg_attr(optimized, inline(always))]
    fn rescale<S: Isa>(&mut self, simd: S) {
        let zero = Lanes::splat(simd, 0.0);
        let mut before = zero.constant(Wide::ZERO.exponent);
        for block in self.span(self.low, self.high) {
            let digits = Dd::load(simd, block.hi, block.lo);
            let Wide { digits, exponent } = Wide { digits, exponent: lanes(simd, block.exponent) }.normal();
            let is_open = zero.below(lanes(simd, block.inflow));
            let inflow = two_to(Real::pick(is_open, before.slide::<7>(exponent) - exponent, zero));
            (block.hi, block.lo, block.exponent) =
                (digits.hi.to_array(), digits.lo.to_array(), exponent.to_array());
            (block.inflow, before) = (Real::pick(is_open, inflow, zero).to_array(), exponent);
        }
        self.steps = 0;
    }
}
