//! The way over a stretch of places.
//!
//! Paths that start far from the bounds cannot reach them, and take the whole stretch in one step. The others
//! are split off, and take it in shorter stretches, each in the same way. The cells that are near a bound span
//! √length, as does a kernel. So each tier of this recursion costs the same for each place, whatever the width of
//! the row.

use super::convolution::Convolution;
use super::grid::Regridder;
use super::kernels::{Cone, Kernels};
use super::process::Place;
use super::row::Row;
use super::tally::Tally;
use crate::arith::Dd;
use crate::arith::rough::floor;
use crate::crossing::context::Context;
use crate::crossing::price::{self, Onward};
use crate::crossing::side::{Side, Sides};
use crate::crossing::span::{Span, Stride};
use crate::error::Error;
use crate::error::memory::push;

// These four only tune the speed, and were chosen by timing.

/// A stretch is split into this many.
const BRANCHES: usize = 6;
/// Safe cells that span up to this share of a cone are not worth a step of their own: the others spread over them anyway.
const FEW_SAFE: f64 = 0.8;
/// A stretch of up to `LEAF` places is split into single ones, if its cone is under `NARROW` cells wide.
const LEAF: usize = 48;
const NARROW: f64 = 72.0;

pub struct Walker<'a> {
    pub kernels: Kernels,
    pub tally: Tally,
    pub grid: Regridder,
    pub context: &'a Context<'a>,
    /// Whether the cells that a row lacks are zero. Beside a lens they hold the free chance.
    is_band: bool,
    /// Rows whose memory can be used again.
    spare: Vec<Row>,
}

impl<'a> Walker<'a> {
    pub fn new(kernels: Kernels, tally: Tally, is_band: bool, context: &'a Context<'a>) -> Self {
        Self { kernels, tally, grid: Regridder::default(), context, is_band, spare: Vec::new() }
    }

    pub fn spare_or_new_row(&mut self) -> Row {
        self.spare.pop().unwrap_or(Row::EMPTY)
    }

    pub fn give_back(&mut self, row: Row) -> Result<(), Error> {
        push(&mut self.spare, row)
    }

    /// Takes a whole `row` from the place `from` through the others. Only the cells `wanted` need come out.
    pub fn advance(
        &mut self,
        row: &mut Row,
        from: &Place,
        places: &[Place],
        wanted: Span,
    ) -> Result<(), Error> {
        let Some(last) = places.last().filter(|_| !row.is_empty()) else { return Ok(()) };
        let length = last.since(from);
        if places.len() == 1 {
            self.context.spend(price::place(Onward::PoissonLogarithm))?;
            let rises = self.kernels.kernel(1, length, Stride::ONE, self.context)?.taps.span();
            self.step(row, 1, length, Stride::ONE, row.span().plus(rises).overlap(wanted))?;
            return self.tally.cut(row, last, self.context);
        }
        let cone = self.kernels.cone(places.len(), length)?;
        let safe = row.span().overlap(safe_cells(from, places, cone));
        if safe != row.span() && safe.len() as f64 <= FEW_SAFE * cone.width() {
            return self.split(row, from, places, cone, wanted);
        }
        let mut near = Sides::from_fn(|_| self.spare_or_new_row());
        for side in Side::BOTH {
            near[side].copy(row, safe.beyond(side))?;
        }
        let span = reached(row.span(), cone, length).overlap(wanted).overlap(last.allowed);
        row.keep(safe)?;
        self.step(row, places.len(), length, Stride::ONE, span)?;
        for mut part in [near.below, near.above] {
            if !part.is_empty() {
                self.split(&mut part, from, places, cone, wanted)?;
                part.keep(span)?;
                row.add(&part)?;
            }
            self.give_back(part)?;
        }
        // The last place may have only one bound. The zeros past the other would count as near to it.
        if self.is_band {
            row.trim()?;
        }
        Ok(())
    }

    /// Takes `row` over so many places at once, to the entries `span`, and applies no bound.
    pub fn step(
        &mut self,
        row: &mut Row,
        places: usize,
        length: Dd,
        stride: Stride,
        span: Span,
    ) -> Result<(), Error> {
        let mut arrived = self.spare_or_new_row();
        let kernel = self.kernels.kernel(places, length, stride, self.context)?;
        Convolution { source: row, kernel: &kernel.taps, core: kernel.core, precise: Span::EVERYWHERE }
            .write(&mut arrived, span, self.context)?;
        self.give_back(std::mem::replace(row, arrived))
    }

    /// [`Self::advance`] by shorter stretches.
    fn split(
        &mut self,
        row: &mut Row,
        from: &Place,
        places: &[Place],
        cone: Cone,
        wanted: Span,
    ) -> Result<(), Error> {
        let is_leaf = places.len() <= LEAF && cone.width() < NARROW;
        let len = if is_leaf { 1 } else { places.len().div_ceil(BRANCHES) };
        let (start, mut now, mut rest) = (row.span(), from, places);
        while let Some((stretch @ [.., last], later)) = rest.split_at_checked(len.min(rest.len())) {
            let cells = reached(start, cone, last.since(from));
            rest = later;
            // The paths along one side pass over the places of the other, whose bounds they cannot reach.
            if is_leaf && !later.is_empty() && cells.overlap(last.allowed) == cells {
                continue;
            }
            self.advance(row, now, stretch, if later.is_empty() { cells.overlap(wanted) } else { cells })?;
            now = last;
        }
        Ok(())
    }
}

/// Where the paths from some cells can be after a time. A count never falls.
pub fn reached(cells: Span, cone: Cone, length: Dd) -> Span {
    let rises = cone.rises(length.hi);
    cells.plus(Span { first: rises.first.max(0), ..rises })
}

/// The cells whose cone meets no bound, with one cell to spare for rounding.
pub fn safe_cells(from: &Place, places: &[Place], Cone { drifts, strays }: Cone) -> Span {
    let mut safe = Span::EVERYWHERE;
    for Place { at, allowed, .. } in places {
        let length = (at.hi - from.at.hi) + (at.lo - from.at.lo);
        let least = -floor(strays.below - length * drifts.below);
        let most = (length * drifts.above + strays.above) as i64;
        safe = safe.overlap(Span::new(allowed.first - (least - 1).max(0), allowed.last - most - 1));
    }
    safe
}
