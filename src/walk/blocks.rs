//! One planned walk, block by block.

use std::ops::Range;

use super::counts::{Row, SCALE};
use super::free::Free;
use super::kernels::Kernels;
use super::plan::{Bounds, Plan, Side};
use super::process::{Place, Span, cells_within, overlap};
use super::stretch::{Walker, between};
use super::tally::Tally;
use crate::arith::{Dd, pow2};
use crate::error::Error;
use crate::memory::with_room;
use crate::simd::{Level, compiled, dispatch};

/// A block has up to this many places for each cell of the row. Its jump is then a small part of its work.
const PLACES_A_CELL: u64 = 16;
const MOST_PLACES: u64 = 1 << 17;

/// The chances of crossing and of staying, in the units of [`Tally::left`]. A lens has only the first.
pub fn walk(bounds: &Bounds, plan: &Plan, level: Level) -> Result<[Dd; 2], Error> {
    let process = plan.process;
    let natural = Free::new(process, process.total as f64, process.duration, level);
    let kernels = Kernels::new(process, plan.budget, natural)?;
    let mut walker = Walker::new(kernels, Tally::new(plan, natural), plan.lens.is_none())?;
    let mut places = Places::new(bounds.sides, plan.places.clone());
    let Some(mut now) = places.next_by(f64::MAX) else { return Ok([Dd::exact(0.0); 2]) };

    let (mut row, mut window) = (Row::default(), plan.window(&now));
    let free = tilt(&mut walker, plan, &now, window).unwrap_or(natural);
    free.fill(&mut row, now.at, window, false)?;
    walker.tally.cut(&mut row, &now);

    let mut block = Vec::new();
    let most =
        plan.places.iter().map(|range| range.end.saturating_sub(range.start)).sum::<u64>().min(MOST_PLACES);
    while let Some(first) = places.next_by(f64::MAX) {
        let room = (PLACES_A_CELL * (row.span[1] - row.span[0] + 1).max(4) as u64).min(most) as usize;
        if block.capacity() < room {
            drop(block);
            block = with_room(room)?;
        }
        block.clear();
        let (mut next, end) = (Some(first), now.at.hi + plan.longest_block(&now));
        while let Some(place) = next.filter(|_| block.len() < block.capacity()) {
            block.push(place);
            next = if block.len() < room { places.next_by(end) } else { None };
        }
        let last = *block.last().unwrap_or(&first);

        let before = std::mem::replace(&mut window, plan.window(&last));
        // From the origin, the slope to a contour changes in one direction. So the block's ends bound it.
        let (opening, closing) = (plan.window(&first), window);
        let slopes = |edge: usize| [opening[edge] as f64 / first.at.hi, closing[edge] as f64 / last.at.hi];
        let drifts = [slopes(0)[0].min(slopes(0)[1]), slopes(1)[0].max(slopes(1)[1])];
        let old = (plan.lens.is_some()).then_some(walker.kernels.free);
        let new = tilt(&mut walker, plan, &last, window).unwrap_or(natural);
        walker.kernels.restart(new, drifts);
        if let (Some(old), Some(side)) = (old, plan.lens) {
            let length = between(now.at, last.at);
            let [down, up] = walker.kernels.get(block.len(), length, false)?.strays;
            let [slowest, fastest] = walker.kernels.drifts;
            let [least, most] = cells_within(length.hi * slowest - down, length.hi * fastest + up);
            let feeding = match side {
                0 => [row.span[0].max(opening[0] - most), (window[1] - least).max(before[1])],
                _ => [(window[0] - most).min(before[0]), row.span[1].min(window[1].max(opening[1]))],
            };
            let feeding = if block.len() == 1 {
                overlap(feeding, [window[0] - most, window[1] - least])
            } else {
                feeding
            };
            refill(&mut walker, &mut row, [old, new], now.at, overlap(feeding, process.possible(&now)))?;
        }
        walker.cross(&mut row, now.at, &block, window)?;
        now = last;
        if plan.lens.is_none() {
            row.trim();
            if row.is_empty() {
                break;
            }
        }
    }
    let arrived =
        if plan.lens.is_none() { walker.tally.weigh(&row, &now, row.span, 0) } else { Dd::exact(0.0) };
    Ok([walker.tally.left, arrived])
}

/// For a lens, changes to the drift that makes its inner edge the likeliest cell at `place`.
#[inline(never)]
fn tilt(walker: &mut Walker, plan: &Plan, place: &Place, window: Span) -> Option<Free> {
    let edge = window[1 - plan.lens? % 2] as f64;
    let length = place.at.hi + f64::from(plan.process.is_binomial);
    let free = Free::new(plan.process, edge + 0.5, length, walker.kernels.free.level);
    walker.kernels.free = free;
    walker.tally.tilt(free);
    Some(free)
}

/// Moves a lens from one drift to another, and gives the free chance to the cells of `span` that it lacks.
fn refill(
    walker: &mut Walker,
    row: &mut Row,
    [old, new]: [Free; 2],
    at: Dd,
    span: Span,
) -> Result<(), Error> {
    let (mut divisors, mut result) = (walker.take(), walker.take());
    let shared = overlap(row.span, span);
    old.fill(&mut divisors, at, shared, false)?;
    new.fill(&mut result, at, span, false)?;
    let (cells, divided, filled) = (&*row, &divisors, &mut result);
    dispatch!(new.level, simd => compiled!(simd, {
        for cell in shared[0]..shared[1] + 1 {
            let divisor = divided.get(cell);
            let stayed = cells.get(cell) / Dd { hi: divisor.hi.max(SCALE * pow2(-1022)), ..divisor };
            filled.set(cell, (filled.get(cell) * stayed).normal());
        }
    }));
    std::mem::swap(row, &mut result);
    walker.give(result);
    walker.give(divisors);
    Ok(())
}

/// The places of both sides, in the order of time.
struct Places<'a> {
    sides: [Side<'a>; 2],
    ranges: [Range<u64>; 2],
    heads: [Option<Place>; 2],
}

impl<'a> Places<'a> {
    fn new(sides: [Side<'a>; 2], mut ranges: [Range<u64>; 2]) -> Self {
        let heads = [0, 1].map(|side| ranges[side].next().map(sides[side].place));
        Self { sides, ranges, heads }
    }

    /// The next place, unless it is later than `end`.
    fn next_by(&mut self, end: f64) -> Option<Place> {
        let time = |head: &Option<Place>| head.map_or((f64::MAX, 0.0), |place| (place.at.hi, place.at.lo));
        let side = usize::from(time(&self.heads[1]) < time(&self.heads[0]));
        let mut place = self.heads[side].filter(|place| place.at.hi <= end)?;
        for side in 0..2 {
            if let Some(head) = self.heads[side].filter(|head| time(&Some(*head)) == time(&Some(place))) {
                place.allowed = overlap(place.allowed, head.allowed);
                self.heads[side] = self.ranges[side].next().map(self.sides[side].place);
            }
        }
        Some(place)
    }
}
