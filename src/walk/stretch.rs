//! The way over a stretch of places.
//!
//! Paths that start far from the bounds cannot reach them, and take the whole stretch in one jump.
//! The others are split off, and take it in shorter stretches, each in the same way. The cells that
//! are near span √length, as does a kernel, so each level of this costs the same for each place,
//! whatever the width of the row.

use super::counts::Row;
use super::kernels::Kernels;
use super::process::{EVERYWHERE, Place, Span, cells_within, overlap};
use super::tally::Tally;
use crate::arith::Dd;
use crate::arith::rough::floor;
use crate::error::Error;
use crate::memory::with_room;

/// A stretch is split into this many.
const BRANCHES: usize = 4;
/// Fewer safe cells than this are not worth a jump of their own.
const FEWEST_SAFE: i64 = 12;
/// A stretch of up to this many places is split into single ones, if their kernels are short.
const LEAF: usize = 12;
const SHORT: f64 = 40.0;
/// More rows than the deepest recursion holds.
const SPARE_ROWS: usize = 64;

pub struct Walker {
    pub kernels: Kernels,
    pub tally: Tally,
    /// Whether the cells that a row lacks are zero. Beside a lens they hold the free chance.
    is_band: bool,
    spare: Vec<Row>,
}

impl Walker {
    pub fn new(kernels: Kernels, tally: Tally, is_band: bool) -> Result<Self, Error> {
        Ok(Self { kernels, tally, is_band, spare: with_room(SPARE_ROWS)? })
    }

    pub fn take(&mut self) -> Row {
        self.spare.pop().unwrap_or_default()
    }

    pub fn give(&mut self, row: Row) {
        if self.spare.len() < self.spare.capacity() {
            self.spare.push(row);
        }
    }

    /// Takes `row` from the time `from` through the places. Only the cells `wanted` need come out.
    pub fn cross(&mut self, row: &mut Row, from: Dd, places: &[Place], wanted: Span) -> Result<(), Error> {
        let Some(last) = places.last().filter(|_| !row.is_empty()) else { return Ok(()) };
        let length = between(from, last.at);
        if places.len() == 1 {
            return self.step(row, length, last, wanted);
        }
        let strays = self.kernels.get(places.len(), length, false)?.strays;
        let safe = overlap(row.span, self.safe(from, places, strays));
        if safe != row.span && safe[1] - safe[0] < FEWEST_SAFE {
            return self.split(row, from, places, strays, wanted);
        }
        let mut arrived = self.take();
        let mut near = [self.take(), self.take()];
        near[0].copy(row, [EVERYWHERE[0], safe[0] - 1])?;
        near[1].copy(row, [safe[1] + 1, EVERYWHERE[1]])?;
        let span = overlap(overlap(self.cone(row.span, length.hi, strays), wanted), last.allowed);
        row.keep(safe);
        let level = self.kernels.free.level;
        let kernel = self.kernels.get(places.len(), length, true)?;
        arrived.jump(level, row, &kernel.taps, [kernel.core, EVERYWHERE], span)?;
        std::mem::swap(row, &mut arrived);
        self.give(arrived);
        for mut part in near {
            if !part.is_empty() {
                self.split(&mut part, from, places, strays, wanted)?;
                part.keep(span);
                row.add(&part);
            }
            self.give(part);
        }
        // The last place may have only one bound. The zeros past the other would count as near to it.
        if self.is_band {
            row.trim();
        }
        Ok(())
    }

    fn step(&mut self, row: &mut Row, length: Dd, place: &Place, wanted: Span) -> Result<(), Error> {
        let (mut arrived, level) = (self.take(), self.kernels.free.level);
        let kernel = self.kernels.get(1, length, true)?;
        let span = overlap([row.span[0] + kernel.taps.span[0], row.span[1] + kernel.taps.span[1]], wanted);
        arrived.jump(level, row, &kernel.taps, [kernel.core, EVERYWHERE], span)?;
        std::mem::swap(row, &mut arrived);
        self.give(arrived);
        self.tally.cut(row, place);
        Ok(())
    }

    fn split(
        &mut self,
        row: &mut Row,
        from: Dd,
        places: &[Place],
        strays: [f64; 2],
        wanted: Span,
    ) -> Result<(), Error> {
        let is_leaf = places.len() <= LEAF && strays[0] + strays[1] < SHORT;
        let len = if is_leaf { 1 } else { places.len().div_ceil(BRANCHES) };
        let (start, mut now, mut rest) = (row.span, from, places);
        while let Some((stretch @ [.., last], later)) = rest.split_at_checked(len.min(rest.len())) {
            let cone = self.cone(start, between(from, last.at).hi, strays);
            self.cross(row, now, stretch, if later.is_empty() { overlap(cone, wanted) } else { cone })?;
            (now, rest) = (last.at, later);
        }
        Ok(())
    }

    /// Where the paths from some cells can be after a time.
    pub fn cone(&self, [first, last]: Span, length: f64, [down, up]: [f64; 2]) -> Span {
        let [slowest, fastest] = self.kernels.drifts;
        let [least, most] = cells_within(length * slowest - down, length * fastest + up);
        [first + least.max(0), last + most]
    }

    /// The cells whose cone meets no bound.
    fn safe(&self, from: Dd, places: &[Place], [down, up]: [f64; 2]) -> Span {
        let [slowest, fastest] = self.kernels.drifts;
        let mut safe = EVERYWHERE;
        for Place { at, allowed, .. } in places {
            let length = (at.hi - from.hi) + (at.lo - from.lo);
            let (least, most) = (-floor(down - length * slowest), (length * fastest + up) as i64);
            safe = overlap(safe, [allowed[0] - (least - 1).max(0), allowed[1] - most - 1]);
        }
        safe
    }
}

/// The time from one place to a later one.
pub fn between(from: Dd, to: Dd) -> Dd {
    let length = Dd::sum(to.hi, -from.hi) + Dd::sum(to.lo, -from.lo);
    Dd::pick(length.round() > 0.0, Dd::sum(length.hi, length.lo), Dd::exact(0.0))
}
