//! What leaves and what arrives: each cell's chance, times that of going on from it to the total.

use super::counts::Row;
use super::free::{Free, scaled_exp};
use super::plan::Plan;
use super::process::{Place, Process, Span, overlap, trials};
use crate::arith::{Dd, pow2};
use crate::simd::{compiled, dispatch};

/// A share is moved over up to this many trials by ratios. Further on, logarithms are quicker.
pub const MOST_MOVES: i64 = 14;

/// What a unit of chance in a cell adds to the result, in the units of [`Tally::left`].
#[derive(Clone, Copy)]
struct Share {
    /// The hits and the misses that are still to come.
    to_go: [i64; 2],
    value: Dd,
}

pub struct Tally {
    process: Process,
    natural: Free,
    /// The law of the rows, where it is not the natural one.
    tilted: Option<Free>,
    /// The least rate, less the logarithm of the free chance of the total.
    offset: Dd,
    /// The last share of each side.
    shares: [Option<Share>; 2],
    /// The chance of having crossed, times e^`least_rate`·`SCALE`².
    pub left: Dd,
}

impl Tally {
    #[inline(never)]
    pub fn new(plan: &Plan, natural: Free) -> Self {
        let process = plan.process;
        let offset = (-natural.ln_chance(process.end, process.total)).plus(plan.least_rate);
        Self { process, natural, tilted: None, offset, shares: [None; 2], left: Dd::exact(0.0) }
    }

    pub fn tilt(&mut self, free: Free) {
        (self.tilted, self.shares) = (Some(free), [None; 2]);
    }

    /// The rows follow the natural law, with the lift of `free`.
    pub fn lift(&mut self, free: Free) {
        (self.natural, self.shares) = (free, [None; 2]);
    }

    /// Counts the paths that leave by one cell.
    pub fn add(&mut self, place: &Place, cell: i64, chance: Dd) {
        let share = self.share(place, cell, 0);
        let part = dispatch!(self.natural.level, simd => compiled!(simd, chance * share));
        self.left = self.left + part;
    }

    /// Counts the cells that are outside the place's bounds, and drops them.
    pub fn cut(&mut self, row: &mut Row, place: &Place) {
        let ([first, last], [least, most]) = (row.span, place.allowed);
        if first < least {
            self.left = (self.left + self.weigh(row, place, [first, last.min(least - 1)], 0)).normal();
        }
        if last > most {
            self.left =
                (self.left + self.weigh(row, place, [first.max(least).max(most + 1), last], 1)).normal();
        }
        row.keep(place.allowed);
    }

    /// The chance of the paths through some cells, in the units of [`Self::left`].
    pub fn weigh(&mut self, row: &Row, place: &Place, cells: Span, side: usize) -> Dd {
        let ([first, last], total) = (overlap(cells, self.process.possible(place)), self.process.total);
        if first > last {
            return Dd::exact(0.0);
        }
        let start = total - self.natural.likeliest(place.rest, [total - last, total - first]);
        let peak = self.share(place, start, side);
        let free = self.tilted.as_ref().unwrap_or(&self.natural);
        dispatch!(free.level, simd => compiled!(simd, {
            let (mut sum, mut share) = (row.get(start) * peak, peak);
            for cell in start..last {
                share = (share * free.down(place.rest, total - cell)).normal();
                sum = sum + row.get(cell + 1) * share;
            }
            share = peak;
            for cell in (first..start).rev() {
                share = (share * free.up(place.rest, total - cell - 1)).normal();
                sum = sum + row.get(cell) * share;
            }
            sum
        }))
    }

    fn share(&mut self, place: &Place, cell: i64, side: usize) -> Dd {
        let hits = self.process.total - cell;
        if !self.process.is_binomial || place.rest.hi > pow2(52) {
            return self.fresh_share(place, cell);
        }
        let to_go = [hits, trials(place.rest.hi) - hits];
        let is_near = |share: &Share| {
            let moves = [share.to_go[0] - to_go[0], share.to_go[1] - to_go[1]];
            moves[0].min(moves[1]) >= 0 && moves[0] + moves[1] <= MOST_MOVES && share.value.hi > pow2(-100)
        };
        let value = match self.shares[side % 2].filter(is_near) {
            Some(share) => moved(self.tilted.as_ref().unwrap_or(&self.natural), share, to_go),
            None => self.fresh_share(place, cell),
        };
        self.shares[side % 2] = Some(Share { to_go, value });
        value
    }

    /// Under a tilt, the way on to the total is so unlikely that its logarithm would lose bits. So this
    /// finds the chance of the cell given the total, which no tilt changes, and divides by the row's.
    fn fresh_share(&self, place: &Place, cell: i64) -> Dd {
        let mut level =
            self.natural.ln_chance(place.rest, self.process.total - cell) + self.offset - self.natural.lift;
        if let Some(tilted) = &self.tilted {
            level = level + self.natural.ln_chance(place.at, cell) - tilted.ln_chance(place.at, cell);
        }
        scaled_exp(self.natural.level, level)
    }
}

fn moved(free: &Free, share: Share, to_go: [i64; 2]) -> Dd {
    dispatch!(free.level, simd => compiled!(simd, {
        let (mut above, mut below, mut trials) = (Dd::ONE, Dd::ONE, share.to_go[0] + share.to_go[1]);
        for (kind, chance) in [free.hit, free.miss].into_iter().enumerate() {
            for own in (to_go[kind]..share.to_go[kind]).rev() {
                (above, below) = (above.times((own + 1) as f64), below * chance.times(trials as f64));
                trials -= 1;
            }
        }
        (share.value * (above / below)).normal()
    }))
}
