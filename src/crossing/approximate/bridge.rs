//! The limit of a walk between two straight bounds: a Gaussian bridge, watched only at given times.
//!
//! It stands in past the limit on work, and `docs/accuracy.md` gives its measured error. Divided by
//! its standard deviation the bridge is a stationary Markov chain, so the chance of having stayed,
//! given the present value, goes from one time to the next by a Gaussian kernel. Each bound is put
//! where a normal value has the tail of the true count, which keeps the skew and the far tail.

use std::f64::consts::TAU;

use super::nodes::{self, Knots, Node};
use crate::arith::rough::{NEVER, exp, floor, ln};
use crate::crossing::context::Context;
use crate::crossing::price;
use crate::crossing::side::{Side, Sides};
use crate::crossing::walk::process::Process;
use crate::error::Error;
use crate::error::defect::{Checked, OrDefect};
use crate::error::memory::filled;

/// Values whose square is this far from that of the nearest bound weigh e^-9, and are left out.
const RANGE: f64 = 18.0;
/// Grid points for each standard deviation of a step, and for each fall of the density by e. With these the
/// midpoint rule's error is a small part of the method's, as measured.
const POINTS_A_DEVIATION: f64 = 2.5;
const POINTS_A_FALL: f64 = 8.0;
/// A kernel ends at this many standard deviations, past which it holds 2e-8.
const KERNEL_END: f64 = 5.5;
/// The narrowest step between two nodes needs about this many points to cover [`RANGE`].
const MOST_POINTS: usize = 1 << 13;

/// `reach` is the distance in cells from the mean to either bound, and `sides` says which count.
pub fn log_crossing(
    process: Process,
    reach: f64,
    sides: Sides<bool>,
    knots: Knots,
    context: &Context,
) -> Result<f64, Error> {
    let nodes = nodes::select(process, reach, sides, knots, context)?;
    let nearest =
        nodes.iter().map(|node| node.bounds.below.min(node.bounds.above)).fold(NEVER, f64::min).max(0.0);
    if nearest >= NEVER {
        return Ok(-NEVER);
    }
    let mut chain = Chain { nearest, stayed: filled(0.0, MOST_POINTS)?, next: filled(0.0, MOST_POINTS)? };
    // Far out, hardly a path crosses both bounds.
    let crossed = if sides.are_both() && nearest * nearest < RANGE {
        chain.crossed(&nodes, Side::Above, true, context)?
    } else {
        chain.crossed(&nodes, Side::Below, false, context)?
            + chain.crossed(&nodes, Side::Above, false, context)?
    };
    Ok((ln(crossed.max(mills(nearest)) / TAU.sqrt()) - 0.5 * nearest * nearest).min(0.0))
}

/// The normal tail over the normal density, for z ≥ 0, to 2^-30.
fn mills(z: f64) -> f64 {
    /// Laplace's continued fraction serves from here on, and the series below. Each has enough terms at this z.
    const SEAM: f64 = 3.0;
    if z > SEAM {
        return 1.0 / (1..24).rev().fold(z, |tail, k| z + f64::from(k) / tail);
    }
    let series = (1..32).rev().fold(1.0, |sum, k| 1.0 + sum * z * z / f64::from(2 * k + 1));
    0.5 * TAU.sqrt() * exp(0.5 * z * z) - z * series
}

/// The chance that a standard normal value is below z.
fn normal_cdf(z: f64) -> f64 {
    let tail = if z.abs() > KERNEL_END { 0.0 } else { mills(z.abs()) * exp(-0.5 * z * z) / TAU.sqrt() };
    if z < 0.0 { tail } else { 1.0 - tail }
}

/// Cells of equal width from `low` up, each standing for its midpoint.
#[derive(Clone, Copy)]
struct Grid {
    low: f64,
    width: f64,
    len: usize,
    /// Whether every path to a value below it has stayed. Otherwise none has.
    is_open: bool,
}

struct Chain {
    /// The least distance of any bound, in standard deviations.
    nearest: f64,
    stayed: Vec<f64>,
    next: Vec<f64>,
}

impl Chain {
    /// The chance of crossing on `side`, or with `is_both` on either, over the density at `nearest`.
    fn crossed(
        &mut self,
        nodes: &[Node],
        side: Side,
        is_both: bool,
        context: &Context,
    ) -> Result<f64, Error> {
        let (nearest, square) = (self.nearest, self.nearest * self.nearest);
        let farthest = (square + RANGE).sqrt();
        let highest = farthest + 1.0 / (nearest + 1.0);
        let deepest = match (is_both, square < RANGE) {
            (true, _) => -highest,
            (_, true) => -RANGE.sqrt(),
            _ => (square - RANGE).max(0.0).sqrt(),
        };
        // Each node's bounds, with `side` turned upwards.
        let bounds = |node: &Node| Sides {
            below: if is_both { -node.bounds[side.opposite()] } else { -NEVER },
            above: node.bounds[side],
        };
        let mut watched =
            nodes.iter().filter(|node| bounds(node).above.min(-bounds(node).below) < farthest).peekable();
        let (mut crossed, mut before): (f64, Option<(&Node, Grid)>) = (0.0, None);
        while let Some(node) = watched.next() {
            context.spend(price::bridge(1))?;
            let spread = before.map_or(1.0, |(earlier, _)| earlier.spread_to(node));
            let finest = watched.peek().map_or(spread, |later| spread.min(node.spread_to(later)));
            let width = (finest / POINTS_A_DEVIATION).min(1.0 / (POINTS_A_FALL * (nearest + 1.0)));
            let stayed = |z: f64| before.map_or(Ok(1.0), |(_, grid)| self.arriving(grid, spread, z));
            let Sides { below: low, above: high } = bounds(node);
            for (bound, sign) in
                [(high, 1.0), (-low, -1.0)].into_iter().filter(|&(bound, _)| bound < farthest)
            {
                let step = (spread / POINTS_A_DEVIATION).min(1.0 / (POINTS_A_FALL * (nearest + 1.0)));
                let end = (bound.max(0.0) * bound.max(0.0) + RANGE).sqrt();
                for point in 0..floor((end - bound) / step).min(MOST_POINTS as i64) {
                    let z = bound + (point as f64 + 0.5) * step;
                    let share = stayed(sign * z)?;
                    crossed += step * share * exp((0.5 * (nearest - z) * (nearest + z)).min(1.0));
                    if share == 0.0 {
                        break;
                    }
                }
            }
            let (bottom, top) = (low.max(deepest), high.min(highest));
            if top <= bottom {
                break;
            }
            let len = (((top - bottom) / width).min(MOST_POINTS as f64 - 1.0) as usize + 1).max(4);
            let grid = Grid { low: bottom, width: (top - bottom) / len as f64, len, is_open: low < deepest };
            let mut next = std::mem::take(&mut self.next);
            for (point, slot) in next.iter_mut().take(len).enumerate() {
                let z = bottom + (point as f64 + 0.5) * grid.width;
                *slot = before.map_or(Ok(1.0), |(_, grid)| self.arriving(grid, spread, z))?;
            }
            self.next = std::mem::replace(&mut self.stayed, next);
            before = Some((node, grid));
        }
        Ok(crossed)
    }

    /// The chance of having stayed up to the time of `grid`, given the value z one step later.
    /// Inlined, its arithmetic may be done ahead on a grid that is not there, and raise a flag.
    #[inline(never)]
    fn arriving(&self, grid: Grid, spread: f64, z: f64) -> Checked<f64> {
        let centre = (z * (1.0 - spread * spread).max(0.0).sqrt() - grid.low) / spread;
        let step = grid.width / spread;
        let [first, end] = [-KERNEL_END, KERNEL_END]
            .map(|end| ((centre + end) / step + 0.5).max(0.0).min(grid.len as f64) as usize);
        let below = if grid.is_open { normal_cdf(-centre) } else { 0.0 };
        if first >= end || step > 1.0 {
            return Ok(below + if first < end { *self.stayed.get(first).or_defect()? } else { 0.0 });
        }
        let offset = (first as f64 + 0.5) * step - centre;
        let (mut density, mut ratio) = (exp(-0.5 * offset * offset), exp(-step * (offset + 0.5 * step)));
        let (fall, mut sum) = (exp(-step * step), 0.0);
        for share in self.stayed.get(first..end).or_defect()? {
            (sum, density, ratio) = (sum + share * density, density * ratio, ratio * fall);
        }
        Ok((below + sum * step / TAU.sqrt()).min(1.0))
    }
}
