//! A leap: one long step with a stride, together with any cluster of close places before it.
//!
//! After a long step a row is smooth, and so is the next long step's kernel K. For a stride h that is small beside
//! the scale on which they vary, Poisson's summation formula gives
//!
//! Σ row(c)·K(x - c) over all cells c  =  h·Σ row(hj)·K(x - hj) over the entries j.
//!
//! A cut would break the smoothness, so it is applied as the weights of [`super::grid`]. A row therefore arrives
//! uncut, and the next leg cuts it, since only that leg knows how fine a stride it needs.
//!
//! The short steps of a cluster would need a fine stride, but not for every path. The cone of a cell holds the paths
//! from it, but for the share e^-budget. Over the cluster, the cones sort the cells where it starts:
//!
//! ```text
//!   lost   │ strip │           safe           │ strip │   lost
//!          └─────────────────  alive  ────────────────┘
//! ```
//!
//! - From a lost cell every path in the cone crosses, so the cell is counted at once.
//! - From a safe cell none does, so it takes the cluster and the long step as one step.
//! - A strip is about one cone wide. It takes the cluster by legs of its own, which may be leaps with narrower strips.
//!
//! The walk is linear in the row. So the parts are kept apart in a [`Departure`], and added up where they arrive.
//!
//! Error: the terms "the kernels" (for the cones) and "strides" of [`super::budget`].

use super::grid::with_reach;
use super::kernels::Cone;
use super::pace::{Landing, Leg, Pace};
use super::process::Place;
use super::row::Row;
use super::stretch::{Walker, reached, safe_cells};
use crate::crossing::side::Side;
use crate::crossing::span::{Span, Stride};
use crate::error::Error;
use crate::error::defect::OrDefect;
use crate::error::memory::push;

/// The paths that have stayed up to a long step, after their cut. Each part is at a place of its own.
pub type Departure = Vec<(Row, Place)>;

/// A row at a place, of which only the paths in the cells `own` count.
pub struct Start<'a> {
    pub row: Row,
    pub own: Span,
    pub from: &'a Place,
}

impl Walker<'_> {
    /// Counts the paths in the cells `own` that are not `alive` as crossing, and leaves `row` as it is.
    fn count_outside(
        &mut self,
        row: &Row,
        own: Span,
        alive: Span,
        at: &Place,
        pace: &Pace,
    ) -> Result<(), Error> {
        let (mut part, stride) = (self.spare_or_new_row(), pace.smooth(at.rest.hi, None));
        // Where the bounds leave no room, a cell may be outside both, and must count once.
        let mut left = own;
        for side in Side::BOTH {
            self.grid.part(row, left.overlap(alive.beyond(side)), stride, &mut part, self.context)?;
            self.tally.crossed =
                (self.tally.crossed + self.tally.weigh(&part, at, side, self.context)?).normal();
            left = left.overlap(Span::inside(side, alive.edge(side)));
        }
        self.give_back(part)
    }

    /// Leaves only the paths in `cells`, with a stride of at most `stride`.
    fn restrict(&mut self, row: &mut Row, cells: Span, stride: Stride) -> Result<(), Error> {
        let mut part = self.spare_or_new_row();
        self.grid.part(row, cells, stride, &mut part, self.context)?;
        self.give_back(std::mem::replace(row, part))
    }

    /// Cuts a row at its place. Only the paths in the cells `own` count at all.
    pub fn settle(
        &mut self,
        row: &mut Row,
        own: Span,
        at: &Place,
        stride: Stride,
        pace: &Pace,
    ) -> Result<(), Error> {
        if row.stride == Stride::ONE {
            row.keep(own)?;
            return self.tally.cut(row, at, self.context);
        }
        self.count_outside(row, own, at.allowed, at, pace)?;
        self.restrict(row, own.overlap(at.allowed), stride)
    }

    /// Takes the paths in the cells `own` through all the places of a leap but its last, and readies them for a step
    /// with this stride.
    pub fn depart(
        &mut self,
        start: Start,
        leap: &[Place],
        stride: Stride,
        pace: &Pace,
        parts: &mut Departure,
    ) -> Result<(), Error> {
        let Start { mut row, own, from } = start;
        let Some((target, cluster @ [.., end])) = leap.split_last() else {
            self.settle(&mut row, own, from, stride, pace)?;
            return push(parts, (row, *from));
        };
        let length = end.since(from);
        let cone = self.kernels.cone(cluster.len(), length)?;
        let alive = alive_cells(from, cluster, cone);
        let safe = safe_cells(from, cluster, cone).overlap(alive);
        self.count_outside(&row, own, alive, from, pace)?;
        // Each side's strip is taken from what is left, so that no cell is in both. The safe cells remain.
        let mut left = own.overlap(alive);
        for side in Side::BOTH {
            let strip = left.overlap(safe.beyond(side));
            left = left.overlap(Span::inside(side, safe.edge(side)));
            if !strip.is_empty() {
                let mut part = self.spare_or_new_row();
                part.copy(&row, row.stride.entries(with_reach(strip, row.stride)))?;
                let (start, pace) = (Start { row: part, own: strip, from }, pace.within(length.hi, target));
                self.depart_by_legs(start, leap, stride, &pace, parts)?;
            }
        }
        self.restrict(&mut row, left, stride)?;
        push(parts, (row, *from))
    }

    /// [`Self::depart`] for the paths of a strip. They take the cluster leg by leg, as the whole walk takes its places.
    ///
    /// The strip's pace makes the last leg a leap to the target. That leg is not taken here: its parts join `parts`,
    /// so that all of them take the long step with one stride.
    fn depart_by_legs<'p>(
        &mut self,
        mut start: Start<'p>,
        mut places: &'p [Place],
        stride: Stride,
        pace: &Pace,
        parts: &mut Departure,
    ) -> Result<(), Error> {
        while !start.row.is_empty() {
            let leg = pace.leg(start.row.stride, start.from, places, usize::MAX);
            let (taken, later) = places.split_at_checked(leg.len()).or_defect()?;
            let row = match leg {
                Leg::Whole(_) => self.after_whole_rows(start, taken, pace)?,
                Leg::Leap { landing: Landing::Step(own), .. } => self.after_leap(start, taken, own, pace)?,
                Leg::Leap { .. } => return self.depart(start, taken, stride, pace, parts),
            };
            (start, places) = (Start { row, own: Span::EVERYWHERE, from: taken.last().or_defect()? }, later);
        }
        self.give_back(start.row)
    }

    /// A strip's row at the last of some places that it takes with whole rows.
    fn after_whole_rows(&mut self, mut start: Start, places: &[Place], pace: &Pace) -> Result<Row, Error> {
        self.settle(&mut start.row, start.own, start.from, Stride::ONE, pace)?;
        self.advance(&mut start.row, start.from, places, Span::EVERYWHERE)?;
        Ok(start.row)
    }

    /// A strip's row at the end of a leap within the cluster.
    fn after_leap(
        &mut self,
        start: Start,
        leap: &[Place],
        stride: Stride,
        pace: &Pace,
    ) -> Result<Row, Error> {
        let mut parts = Departure::new();
        self.depart(start, leap, stride, pace, &mut parts)?;
        self.arrive(parts, leap.last().or_defect()?, stride, Span::EVERYWHERE)
    }

    /// Gives every part the stride of the long step, and returns the cells that any of them reaches by it.
    fn ready_for_step(&mut self, parts: &mut Departure, to: &Place, stride: Stride) -> Result<Span, Error> {
        let mut all = Span::new(i64::MAX, i64::MIN);
        for (row, from) in parts.iter_mut().filter(|(row, _)| !row.is_empty()) {
            self.grid.coarsen(row, stride, self.context)?;
            let length = to.since(from);
            let cells = reached(stride.cells_of(row.span()), self.kernels.cone(1, length)?, length);
            all = Span::new(all.first.min(cells.first), all.last.max(cells.last));
        }
        Ok(all)
    }

    /// The row after the long step to a place, before its cut. Only the cells `wanted` need come out.
    pub fn arrive(
        &mut self,
        mut parts: Departure,
        to: &Place,
        stride: Stride,
        wanted: Span,
    ) -> Result<Row, Error> {
        let cells = self.ready_for_step(&mut parts, to, stride)?;
        let span = if cells.is_empty() { Span::EMPTY } else { stride.entries(cells.overlap(wanted)) };
        let mut sum = None;
        for (mut row, from) in parts {
            if !row.is_empty() {
                self.step(&mut row, 1, to.since(&from), stride, span)?;
                let Some(sum) = &mut sum else {
                    sum = Some(row);
                    continue;
                };
                sum.add(&row)?;
            }
            self.give_back(row)?;
        }
        Ok(sum.unwrap_or(Row::EMPTY))
    }
}

/// The cells from which some path within the cone meets no bound, with one cell to spare for rounding.
fn alive_cells(from: &Place, places: &[Place], cone: Cone) -> Span {
    places.iter().fold(from.allowed, |alive, place| {
        alive.overlap(place.allowed.minus(cone.rises(place.since(from).hi).widened(1)))
    })
}
