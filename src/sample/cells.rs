//! The intervals that rounded values stand for.
//!
//! Values are rounded, converted, kept to significant digits, standardised and logged, so they need not lie on a grid.
//! Unless the caller states a step, each distinct value stands for the interval up to the midpoints with its neighbours.
//! A gap that is much wider than those near it also has an empty cell.
//!
//! ```text
//! values       x   x   x               x   x
//! edges      |   |   |   |           |   |   |
//! cells    0   1   2   3       4       5   6   7      0, 4 and 7 are empty
//! ```

use super::distinct::Run;
use crate::arith::pow2;
use crate::error::Error;
use crate::error::memory::{push, with_room};

/// -ζ(1/2)/√(2π): the mean overshoot of a Gaussian random walk, in standard deviations of one step (Siegmund, 1985).
pub const OVERSHOOT: f64 = 0.5826;
/// With fewer cells than this beyond the number of fitted parameters, almost any distribution fits.
pub const SPARE_CELLS: usize = 3;
/// The local step on one side of a gap is the least of so many gaps there.
const NEIGHBOURS: usize = 3;
/// A gap of more than so many local steps has an empty cell. On a grid it is two steps or more. After a logarithm, or
/// after a conversion that was rounded again, the gap between neighbours can be one and a half.
const LEAST_EMPTY_GAP: f64 = 1.75;
/// A value that was printed to a few digits may miss its grid by this fraction of a step.
const MOST_MISS: f64 = 1e-3;
/// Past this many steps from 0, a double cannot hold the edges of a cell.
const MOST_STEPS: f64 = pow2(51);

/// The relative error of an edge. The value, the step, their sum and the null's location are each rounded.
const EDGE_ROUNDING: f64 = 4.0 * f64::EPSILON;
/// From one edge to the next, a tail that matters changes by at most about this multiple of itself.
const TAIL_CHANGE: f64 = 8.0;

/// The relative error that rounding leaves in a tail at an edge of this size, beside a cell of this width.
pub fn edge_error(edge: f64, width: f64) -> f64 {
    let error = TAIL_CHANGE * EDGE_ROUNDING * edge.abs();
    if error < width { error / width } else { 1.0 }
}

/// An interval, from the upper edge of the cell before it.
#[derive(Clone, Copy)]
pub struct Cell {
    /// The value that was recorded. An empty cell has one of its finite edges.
    pub value: f64,
    pub count: u64,
    /// The upper edge, which for the last cell is infinite.
    pub edge: f64,
}

/// Cells that cover the whole line, in rising order. The first and the last have only infinite values, if any.
pub struct Cells(pub Vec<Cell>);

/// x + step, but finite.
pub fn moved(x: f64, step: f64) -> f64 {
    2.0 * (0.5 * x + 0.5 * step).clamp(0.5 * f64::MIN, 0.5 * f64::MAX)
}

impl Cells {
    /// The cells up to the midpoints.
    pub fn inferred(runs: &[Run]) -> Result<Self, Error> {
        Self::around(runs, |finite, k| {
            let half_gap =
                |k: usize| Some(0.5 * finite.get(k.wrapping_add(1))?.value - 0.5 * finite.get(k)?.value);
            let least = |gaps: std::ops::Range<usize>| gaps.filter_map(half_gap).reduce(f64::min);
            let Some(own) = half_gap(k) else {
                // An outer value reaches as far outward as to the midpoint on its other side.
                let inner = if k == usize::MAX { 0 } else { k.wrapping_sub(1) };
                return (half_gap(inner).unwrap_or(0.0), false);
            };
            // The step may change along the line, so a gap is compared with the coarser of its two sides.
            match (least(k.saturating_sub(NEIGHBOURS)..k), least(k + 1..k + 1 + NEIGHBOURS)) {
                (Some(before), Some(after)) if own / LEAST_EMPTY_GAP > before.max(after) => {
                    (before.max(after), true)
                }
                _ => (own, false),
            }
        })
    }

    /// Cells so narrow that a step function has only its jump in each, and yet wider than the 1e-7 that R takes for 0.
    pub fn narrow(runs: &[Run]) -> Result<Self, Error> {
        const FRACTION: f64 = pow2(-10);
        Self::around(runs, |finite, _| {
            let halves = |run: Option<&Run>| run.map_or(0.0, |run| 0.5 * run.value);
            let (least, greatest) = (halves(finite.first()), halves(finite.last()));
            let scale = if greatest > least { greatest - least } else { least.abs() };
            (FRACTION * if scale > 0.0 { scale.min(1.0) } else { 1.0 }, true)
        })
    }

    /// The cells of a stated grid, whose runs have been moved onto it.
    pub fn on_grid(runs: &[Run], grid: Grid) -> Result<Self, Error> {
        Self::around(runs, |finite, k| {
            let index = |k: usize| finite.get(k).map(|run| grid.index(run.value));
            (
                0.5 * grid.step,
                index(k).zip(index(k.wrapping_add(1))).is_some_and(|(own, next)| next > own + 1),
            )
        })
    }

    /// `gap(finite, k)` tells how far the finite values k and k + 1 reach into the gap between them, and whether that
    /// leaves an empty cell. For the gap before the first value, k has wrapped round.
    fn around(runs: &[Run], gap: impl Fn(&[Run], usize) -> (f64, bool)) -> Result<Self, Error> {
        let mut finite = runs;
        let mut outer = [0; 2];
        if let [Run { value: f64::NEG_INFINITY, count }, rest @ ..] = finite {
            (outer[0], finite) = (*count, rest);
        }
        if let [rest @ .., Run { value: f64::INFINITY, count }] = finite {
            (outer[1], finite) = (*count, rest);
        }
        let mut cells = with_room(finite.len() + 2)?;
        let mut edge = finite.first().map_or(0.0, |run| moved(run.value, -gap(finite, usize::MAX).0));
        push(
            &mut cells,
            Cell { value: if outer[0] > 0 { f64::NEG_INFINITY } else { edge }, count: outer[0], edge },
        )?;
        for (k, &Run { value, count }) in finite.iter().enumerate() {
            let (reach, is_empty) = gap(finite, k);
            edge = moved(value, reach).max(value);
            push(&mut cells, Cell { value, count, edge })?;
            if let Some(next) = finite.get(k + 1).filter(|_| is_empty) {
                edge = moved(next.value, -reach).max(edge);
                push(&mut cells, Cell { value: edge, count: 0, edge })?;
            }
        }
        let value = if outer[1] > 0 { f64::INFINITY } else { edge };
        push(&mut cells, Cell { value, count: outer[1], edge: f64::INFINITY })?;
        Ok(Self(cells))
    }

    /// The size of the sample.
    pub fn total(&self) -> u64 {
        self.0.iter().map(|cell| cell.count).sum()
    }
}

/// The root of a typical cell's probability p, from the probabilities of all cells in rising order.
///
/// It is the mean of √p with the weights p·(u·(1 - u))², where u is F in the middle of the cell. Those favour the middle
/// of the distribution, where D is mostly reached.
pub fn typical_root(probabilities: impl Iterator<Item = f64>) -> f64 {
    let (mut below, mut sum, mut weights) = (0.0, 0.0, 0.0);
    for p in probabilities {
        let u = below + 0.5 * p;
        let weight = p * (u * (1.0 - u)) * (u * (1.0 - u));
        (below, sum, weights) = (below + p, sum + weight * p.sqrt(), weights + weight);
    }
    if weights > 0.0 { sum / weights } else { 0.0 }
}

/// What to add to D at the edges of cells, for the D of n unrounded values that has about the same p-value.
///
/// From one edge to the next, √n·(Fₙ - F) takes a step with a variance near the cell's probability. So this is
/// Siegmund's (1985) correction for a Brownian motion that is seen at discrete times. The D of unrounded values itself
/// falls short of the Brownian bridge's by 1/(6n), which is therefore taken off.
pub fn correction(n: u64, probabilities: impl Iterator<Item = f64>) -> f64 {
    let n = n as f64;
    (OVERSHOOT * typical_root(probabilities) / n.sqrt() - 1.0 / (6.0 * n)).max(0.0)
}

/// Cell k of a grid has the values within half a step of origin + k·step.
#[derive(Clone, Copy)]
pub struct Grid {
    pub origin: f64,
    pub step: f64,
}

impl Grid {
    /// The grid of this step that the runs lie on, and the runs moved onto it. There is at least one run.
    pub fn of(runs: &[Run], step: f64) -> Result<(Self, Vec<Run>), Error> {
        let ends = [runs.first(), runs.last()].map(|run| run.map_or(0.0, |run| run.value.abs()));
        let (size, middle) = (ends[0].max(ends[1]), runs.get(runs.len() / 2).ok_or(Error::Internal)?.value);
        if size >= 0.25 * f64::MAX || size / MOST_STEPS >= step {
            return Err(Error::OffGrid);
        }
        // Values that were floats are all off their grid. A multiple of half a step within that noise is the true point.
        let float_noise = f64::from(f32::EPSILON) * size;
        let noise = if 4.0 * float_noise < step { float_noise } else { 4.0 * f64::EPSILON * size };
        let plain = 0.5 * step * libm::round(middle / step * 2.0);
        let grid = Self { origin: if (plain - middle).abs() <= noise { plain } else { middle }, step };
        let mut on_grid: Vec<Run> = with_room(runs.len())?;
        for run in runs {
            let index = grid.index(run.value);
            if (grid.at(index as f64) - run.value).abs() > MOST_MISS * step + noise {
                return Err(Error::OffGrid);
            }
            match on_grid.last_mut() {
                Some(last) if grid.index(last.value) == index => last.count += run.count,
                _ => push(&mut on_grid, Run { value: grid.at(index as f64), count: run.count })?,
            }
        }
        Ok((grid, on_grid))
    }

    pub fn index(self, value: f64) -> i64 {
        libm::round((value - self.origin) / self.step) as i64
    }

    /// The middle of a cell, for a whole index.
    pub fn at(self, index: f64) -> f64 {
        self.origin + index * self.step
    }
}
