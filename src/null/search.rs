//! The edges of a grid's cells that can decide whether D reaches a given value.
//!
//! With N values at or below an edge, D reaches d there if |N/n - F| ≥ d. The least and the greatest N that stay under
//! d change only where F passes one of the levels i/n ± d. So the cells between two such edges can be joined, which
//! changes no p-value, and a grid of any length leaves about 4n edges at most. They are found by bisection.
//!
//! If the sample's D is reached at an edge whose smaller tail is T, then n·d ≡ ±n·T (mod 1). So the levels are the
//! tails that are congruent to ±T modulo 1/n, on either side. That form keeps the digits of a far tail.

use super::Cdf;
use super::checked::require_rising;
use crate::arith::{pow2, rough};
use crate::crossing::context::Context;
use crate::error::Error;
use crate::error::memory::{filled, push, with_room};
use crate::sample::cells::Grid;

/// The search goes no further than so many cells from the origin, where doubles still hold their edges.
const FARTHEST: i64 = 1 << 52;
/// It keeps at most so many edges, which take 400 MB.
const MOST_EDGES: usize = 1 << 24;
/// A tail under this fraction of the sample's own thinnest changes no p-value.
const NEGLIGIBLE: f64 = pow2(-60);
/// A level counts as lying between two edges if it is within this fraction of them. That is far above any rounding.
const SLACK: f64 = pow2(-30);
/// The work of one edge, in the unit of the limit on work. It only times the calls of the interrupt.
const EDGE_COST: f64 = 200.0;

/// The upper edge of a cell, with both tails there.
#[derive(Clone, Copy)]
pub struct Edge {
    pub index: i64,
    pub lower: f64,
    pub upper: f64,
}

/// Some edges of a grid, in rising order, from below the support to above it.
pub struct Edges {
    grid: Grid,
    pub list: Vec<Edge>,
    /// Whether the upper tails come from a survival function, and not by subtraction.
    pub has_upper_tails: bool,
}

impl Edge {
    pub fn smaller_tail(self) -> f64 {
        self.lower.min(self.upper)
    }

    /// The probability from this edge to a later one, as a difference of the smaller tails.
    pub fn probability_up_to(self, later: Self) -> f64 {
        if self.lower < 0.5 { later.lower - self.lower } else { self.upper - later.upper }.max(0.0)
    }
}

impl Edges {
    /// The edges with these rising indices. n is the size of the sample.
    pub fn new(null: &mut dyn Cdf, grid: Grid, indices: &[i64], n: u64) -> Result<Self, Error> {
        let mut list = with_room(2)?;
        push(&mut list, Edge { index: -FARTHEST, lower: 0.0, upper: 1.0 })?;
        push(&mut list, Edge { index: FARTHEST, lower: 1.0, upper: 0.0 })?;
        let mut edges = Self { grid, list, has_upper_tails: false };
        edges.insert(null, indices, n).map(|()| edges)
    }

    fn insert(&mut self, null: &mut dyn Cdf, indices: &[i64], n: u64) -> Result<(), Error> {
        let [mut points, mut lower, mut upper] =
            [filled(0.0, indices.len())?, filled(0.0, indices.len())?, filled(0.0, indices.len())?];
        points.iter_mut().zip(indices).for_each(|(point, &index)| *point = self.grid.edge(index));
        null.cdf(&points, &mut lower)?;
        self.has_upper_tails = null.sf(&points, &mut upper).transpose()?.is_some();
        let (mut list, mut old) = (with_room(self.list.len() + indices.len())?, self.list.iter().peekable());
        for (k, ((&index, &lower), &upper)) in indices.iter().zip(&lower).zip(&upper).enumerate() {
            let upper = if self.has_upper_tails { upper } else { 1.0 - lower };
            if lower.is_nan() || upper.is_nan() {
                return Err(Error::NotProbability { index: k, value: f64::NAN });
            }
            while let Some(&edge) = old.next_if(|edge| edge.index < index) {
                push(&mut list, edge)?;
            }
            // A formula such as 1 - exp(-x) leaves [0, 1] outside its support.
            push(&mut list, Edge { index, lower: lower.clamp(0.0, 1.0), upper: upper.clamp(0.0, 1.0) })?;
        }
        old.try_for_each(|&edge| push(&mut list, edge))?;
        self.list = list;
        require_rising(self.list.iter().map(|edge| edge.lower), n)
    }

    /// Adds the edges beside every level, for n values whose D is reached at an edge with this smaller tail.
    pub fn refine(&mut self, null: &mut dyn Cdf, n: u64, tail: f64, context: &Context) -> Result<(), Error> {
        let tails = self.list.iter().map(|edge| edge.smaller_tail()).filter(|&tail| tail > 0.0);
        let (negligible, size) = (NEGLIGIBLE * tails.fold(1.0, f64::min), n as f64);
        let has_level = |from: f64, to: f64| {
            let (least, most) = (size * from * (1.0 - SLACK), size * to * (1.0 + SLACK));
            let is_within = |offset: f64| rough::floor(most - offset) as f64 + offset >= least;
            from < to && to > negligible && (is_within(size * tail) || is_within(-size * tail))
        };
        loop {
            let mut indices = Vec::new();
            for (&a, &b) in self.list.iter().zip(self.list.iter().skip(1)) {
                let is_wanted =
                    if a.lower < 0.5 { has_level(a.lower, b.lower) } else { has_level(b.upper, a.upper) };
                if b.index - a.index > 1 && is_wanted {
                    // Outward it doubles the distance from the origin, since a formula may fail far from its bulk.
                    let middle = a.index + (b.index - a.index) / 2;
                    let index = match (a.index, b.index) {
                        (first, _) if first == -FARTHEST => middle.max(b.index - b.index.abs() - 1),
                        (_, FARTHEST) => middle.min(a.index + a.index.abs() + 1),
                        _ => middle,
                    };
                    push(&mut indices, index)?;
                }
            }
            if indices.is_empty() {
                return Ok(());
            }
            if self.list.len() + indices.len() > MOST_EDGES {
                return Err(Error::TooMuchWork);
            }
            context.spend(EDGE_COST * indices.len() as f64)?;
            self.insert(null, &indices, n)?;
        }
    }
}
