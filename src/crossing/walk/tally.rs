//! What crosses and what stays: each cell's chance, times that of going on from it to the total.

use super::free::{Free, scaled_exp};
use super::plan::Plan;
use super::process::{Place, Process, trials};
use super::row::Row;
use super::spaced;
use crate::arith::simd::{compiled, dispatch};
use crate::arith::{Dd, LANES, pow2};
use crate::crossing::context::Context;
use crate::crossing::price;
use crate::crossing::side::{Side, Sides};
use crate::crossing::span::{Span, Stride};
use crate::error::Error;
use crate::error::defect::Checked;

/// A share is moved over up to this many trials by ratios. Further on, logarithms were timed to be quicker. A
/// product of this many counts under 2^53 also stays below overflow.
pub const MOST_MOVES: i64 = 14;
/// Up to this many trials, the high part of a time holds it exactly, and so does a double each count.
const MOST_COUNTED: f64 = pow2(52);
/// A share that matters is near `SCALE`. One under this may have lost bits to underflow, and is found afresh.
const LEAST_MOVED: f64 = pow2(-100);

/// What a unit of chance in a cell adds to the result, in the units of [`Tally::crossed`].
#[derive(Clone, Copy)]
struct Share {
    /// How many of the trials that are still to come must raise the count, and how many must not.
    hits: i64,
    misses: i64,
    value: Dd,
}

pub struct Tally {
    process: Process,
    natural: Free,
    /// The law of the rows, where it is not the natural one.
    tilted: Option<Free>,
    /// The least rate, less the logarithm of the free chance of the total.
    offset: Dd,
    /// The last share on each side.
    shares: Sides<Option<Share>>,
    /// The shares of the entries of a row with a stride.
    spaced: Row,
    /// The chance of having crossed, times e^`least_rate`·`SCALE`².
    pub crossed: Dd,
}

impl Tally {
    #[inline(never)]
    pub fn new(plan: &Plan, natural: Free) -> Self {
        let process = plan.process;
        let offset = (-natural.ln_chance(process.end, process.total)).plus(plan.least_rate);
        let (shares, spaced) = (Sides::default(), Row::EMPTY);
        Self { process, natural, tilted: None, offset, shares, spaced, crossed: Dd::ZERO }
    }

    /// The law of the rows.
    pub fn free(&self) -> &Free {
        self.tilted.as_ref().unwrap_or(&self.natural)
    }

    /// From now on the rows follow this law.
    pub fn tilt(&mut self, free: Free) {
        (self.tilted, self.shares) = (Some(free), Sides::default());
    }

    /// From now on the rows follow the natural law, with the lift of `free`.
    pub fn lift(&mut self, free: Free) {
        (self.natural, self.shares) = (free, Sides::default());
    }

    /// Counts the paths that cross a bound from below by one cell.
    pub fn add(&mut self, place: &Place, cell: i64, chance: Dd) {
        let share = self.share(place, cell, Side::Below);
        let part = dispatch!(self.natural.level, simd => compiled!(simd, chance * share));
        self.crossed = self.crossed + part;
    }

    /// Counts the cells of a whole row that are outside the place's bounds, and drops them.
    pub fn cut(&mut self, row: &mut Row, place: &Place, context: &Context) -> Result<(), Error> {
        // Where the bounds leave no room, a cell may be outside both, and must count once.
        let mut left = row.span();
        for side in Side::BOTH {
            let outside = left.overlap(place.allowed.beyond(side));
            if !outside.is_empty() {
                self.crossed =
                    (self.crossed + self.weigh_cells(row, place, outside, side, context)?).normal();
                left = left.overlap(Span::inside(side, place.allowed.edge(side)));
            }
        }
        Ok(row.keep(place.allowed)?)
    }

    /// The chance of the paths through a row, in the units of [`Self::crossed`].
    pub fn weigh(&mut self, row: &Row, place: &Place, side: Side, context: &Context) -> Result<Dd, Error> {
        let (stride, total) = (row.stride, self.process.total);
        if stride == Stride::ONE || row.is_empty() {
            return self.weigh_cells(row, place, row.span(), side, context);
        }
        context.spend(price::chance(stride) * row.span().len() as f64)?;
        let rises = Span::new(total, total).minus(stride.cells_of(row.span()));
        let entry = (total - self.natural.likeliest(place.rest, rises)) >> stride.octaves;
        let (cell, free) = (entry << stride.octaves, *self.free());
        let anchor =
            free.anchor(place.rest, total - cell, entry, -stride.cells(), self.ln_share(place, cell));
        self.spaced.clear_for(row.span())?;
        spaced::fill(&mut self.spaced, &anchor, free.level)?;
        let (shares, first) = (&self.spaced, row.span().first);
        Ok(dispatch!(free.level, simd => compiled!(simd, {
            let mut sum = Dd::load(simd, [0.0; LANES], [0.0; LANES]);
            for (chances, shares) in row.vectors(simd, first)?.zip(shares.vectors(simd, first)?) {
                sum = sum + chances * shares;
            }
            Checked::Ok(sum.total())
        }))?)
    }

    /// The same for some cells of a whole row.
    fn weigh_cells(
        &mut self,
        row: &Row,
        place: &Place,
        cells: Span,
        side: Side,
        context: &Context,
    ) -> Result<Dd, Error> {
        let (cells, total) = (cells.overlap(self.process.possible(place)), self.process.total);
        if cells.is_empty() {
            return Ok(Dd::ZERO);
        }
        context.spend(price::RATIO * cells.len() as f64)?;
        let start = total - self.natural.likeliest(place.rest, Span::new(total, total).minus(cells));
        let peak = self.share(place, start, side);
        let free = self.free();
        Ok(dispatch!(free.level, simd => compiled!(simd, {
            // The ratios and the cells are near normal form, so the chain of shares need not be.
            let (mut sum, mut share) = (row.get(start)? * peak, peak);
            for cell in start..cells.last {
                share = share * free.down(place.rest, total - cell);
                sum = sum + row.get(cell + 1)? * share;
            }
            share = peak;
            for cell in (cells.first..start).rev() {
                share = share * free.up(place.rest, total - cell - 1);
                sum = sum + row.get(cell)? * share;
            }
            Checked::Ok(sum)
        }))?)
    }

    fn share(&mut self, place: &Place, cell: i64, side: Side) -> Dd {
        if !self.process.is_binomial || place.rest.hi > MOST_COUNTED {
            return scaled_exp(self.natural.level, self.ln_share(place, cell));
        }
        let hits = self.process.total - cell;
        let misses = trials(place.rest.hi) - hits;
        let is_near = |last: &Share| {
            let moves = (last.hits - hits) + (last.misses - misses);
            hits <= last.hits && misses <= last.misses && moves <= MOST_MOVES && last.value.hi > LEAST_MOVED
        };
        let value = match self.shares[side].filter(is_near) {
            Some(last) => moved(self.free(), last, hits, misses),
            None => scaled_exp(self.natural.level, self.ln_share(place, cell)),
        };
        self.shares[side] = Some(Share { hits, misses, value });
        value
    }

    /// Under a tilt, the way on to the total is so unlikely that its logarithm would lose bits. So this
    /// finds the chance of the cell given the total, which no tilt changes, and divides by the row's.
    fn ln_share(&self, place: &Place, cell: i64) -> Dd {
        let mut logarithm =
            self.natural.ln_chance(place.rest, self.process.total - cell) + self.offset - self.natural.lift;
        if let Some(tilted) = &self.tilted {
            logarithm = logarithm + self.natural.ln_chance(place.at, cell) - tilted.ln_chance(place.at, cell);
        }
        logarithm
    }
}

/// The share with fewer hits and misses to come than `last` had.
fn moved(free: &Free, last: Share, hits: i64, misses: i64) -> Dd {
    dispatch!(free.level, simd => compiled!(simd, {
        let (mut numerator, mut divisor, mut trials) = (Dd::ONE, Dd::ONE, last.hits + last.misses);
        for (chance, passed) in [(free.hit, hits..last.hits), (free.miss, misses..last.misses)] {
            for left in passed.rev() {
                (numerator, divisor) = (numerator.times((left + 1) as f64), divisor * chance.times(trials as f64));
                trials -= 1;
            }
        }
        (last.value * (numerator / divisor)).normal()
    }))
}
