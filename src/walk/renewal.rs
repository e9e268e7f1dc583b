//! One straight bound from below, by the paths that have crossed it.
//!
//! A count cannot skip a value on its way under a rising bound. So a path first crosses at place k in
//! one known cell, and the chance of that is the chance of the cell, less that of the paths which
//! crossed earlier and came back. This subtraction loses nothing: if each chance is off by a share ε,
//! so is the crossing, since every path has just one last visit.
//!
//! Within a chunk of places those returns are summed one by one. From chunk to chunk a row carries the
//! paths that have crossed. Past the bound that is the free chance. Inside, only the paths that will
//! return matter. By reflection they lie no deeper than the plan's window reaches outside, and plain
//! doubles serve for most of that depth. Between two visits a path drifts as the bound does, so one
//! table of kernels serves every place.

use std::f64::consts::LN_2;

use super::chunk::{CHUNK, Chunk};
use super::counts::Row;
use super::free::Free;
use super::plan::{Bounds, Plan};
use super::process::{Place, Process, overlap};
use super::tally::{MOST_MOVES, Tally};
use crate::arith::{Dd, pow2, rough};
use crate::error::Error;
use crate::simd::Level;

/// Up to this distance of the bound from the mean, as a share of the total, one scale holds a chunk.
const MOST_DISTANCE: f64 = 0.3;
/// Under this least rate, the chance of staying is too small to be found as a complement.
const LEAST_RATE: f64 = 0.02;
/// Paths that weigh e^-this may take plain doubles, after a margin for the number of chunks. Those
/// are off by about 2^-56 in each, so this loses 2^-64.
const LIGHT: f64 = 5.6;
/// Allows for the many times at which a path can be deepest.
const TURNS: f64 = 1.5;

/// Whether this way can walk a plan. It gives no chance of staying.
pub fn serves(bounds: &Bounds, plan: &Plan) -> bool {
    let (process, [below, above]) = (plan.process, bounds.sides);
    let is_one_line = bounds.is_straight && process.is_binomial && below.len > 0 && above.len == 0;
    is_one_line
        && plan.least_rate > LEAST_RATE
        && process.duration < pow2(53)
        && (below.place)(0).at.hi <= MOST_DISTANCE * process.duration
}

/// In the cells of [`crate::thresholds::MAX_WORK`].
pub fn price(bounds: &Bounds, plan: &Plan) -> f64 {
    /// The table, a place, a place whose share takes logarithms, and a cell of depth at a place.
    const PRICES: [f64; 4] = [5e5, 500.0, 900.0, 1.3];
    const SAMPLES: u64 = 8;
    let (start, len) = (plan.places[0].start, plan.places[0].end - plan.places[0].start);
    let samples = (0..SAMPLES).map(|k| (bounds.sides[0].place)(start + len * (2 * k + 1) / (2 * SAMPLES)));
    let depth = samples.map(|place| depths(plan, &place)[1] as f64).sum::<f64>() / SAMPLES as f64;
    let share = if plan.process.drift() * (MOST_MOVES as f64) < 1.0 { PRICES[2] } else { 0.0 };
    PRICES[0] + len as f64 * (PRICES[1] + share + PRICES[3] * depth)
}

/// The chance of crossing, in the units of [`Tally::left`].
pub fn walk(bounds: &Bounds, plan: &Plan, level: Level) -> Result<Dd, Error> {
    let (process, place, mut indices) = (plan.process, bounds.sides[0].place, plan.places[0].clone());
    let free = Free::new(process, process.total as f64, process.duration, level);
    let (mut chunk, mut tally) = (Chunk::new(process, free, plan.budget)?, Tally::new(plan, free));
    let outside = chunk.stray();
    let [mut crossed, mut next, mut all] = [const { Row::EMPTY }; 3];
    let (mut now, mut lift) = (place(indices.next().unwrap_or(0)), None);
    loop {
        let cell = now.allowed[0] - 1;
        // The rows are 2^octaves times too large, which keeps this cell's chance near 1.
        let octaves = rough::floor(deviance_of(process, &now, cell) / LN_2);
        let lifted = free.lifted(octaves);
        lifted.fill(
            &mut all,
            now.at,
            overlap([cell - outside, cell + CHUNK], process.possible(&now)),
            false,
        )?;
        tally.lift(lifted);
        if let Some(before) = lift.replace(octaves) {
            crossed.rescale(pow2((octaves - before).clamp(-1000, 600) as i32));
        } else {
            crossed.clear_for([cell - outside, cell])?;
            tally.add(&now, cell, all.get(cell));
        }
        (cell - outside..cell + 1).for_each(|i| crossed.set(i, all.living(i)));

        let (start, last) = (now, place((indices.start + CHUNK as u64).min(indices.end) - 1));
        let is_heavy = |place: &Place| process.rate(place, place.allowed[0] - 1) < heavy_rate(plan);
        // A short walk may pass all its heavy places within one chunk.
        let is_exact = is_heavy(&start)
            || is_heavy(&last)
            || plan.places[0].end - plan.places[0].start < 16 * CHUNK as u64;
        let mut places = indices.by_ref().take(CHUNK as usize).map(place);
        chunk.solve(&start, &mut places, [&all, &crossed], is_exact)?;
        for (k, time, first) in chunk.firsts() {
            let (at, rest) = (Dd::exact(time), Dd::exact(process.duration - time));
            tally.add(&Place { at, rest, ..start }, k, first);
        }
        if indices.is_empty() {
            return Ok(tally.left);
        }

        now = last;
        let (cell, [exact, deepest]) = (cell + CHUNK, depths(plan, &now));
        let (kernel, core) = chunk.whole_kernel()?;
        next.jump(
            level,
            &crossed,
            kernel,
            [core, [cell + 1, cell + exact]],
            [cell - outside, cell + deepest],
        )?;
        chunk.spread(&mut next, is_exact);
        std::mem::swap(&mut crossed, &mut next);
    }
}

/// About -ln of the free chance of a cell.
fn deviance_of(process: Process, place: &Place, cell: i64) -> f64 {
    process.rate_between([place.at.hi, 0.0], [cell as f64, 0.0])
}

/// The least rate, and what the chance of staying loses if it is a small complement.
fn base_rate(plan: &Plan) -> f64 {
    plan.least_rate - rough::ln(plan.least_rate.min(1.0))
}

/// The paths through cells with a greater rate than this need only plain doubles.
#[inline(never)]
fn heavy_rate(plan: &Plan) -> f64 {
    let chunks = (plan.places[0].end - plan.places[0].start) as f64 / CHUNK as f64;
    base_rate(plan) + LIGHT + rough::ln(chunks + 1.0)
}

/// How far inside the bound the crossed paths need double-doubles, and how far they matter at all.
fn depths(plan: &Plan, place: &Place) -> [i64; 2] {
    let (process, cell) = (plan.process, place.allowed[0] - 1);
    // The reflection counts a path once, wherever it turns. So it needs no margin for the places.
    let outer = base_rate(plan) + plan.budget - plan.for_places + TURNS;
    // In the first half of a path its count strays further up than down: by 2/3 of the rate, at most.
    let skew =
        0.75 * (1.0 - 2.0 * process.drift()) * (place.rest.hi - place.at.hi).max(0.0) / process.duration;
    [heavy_rate(plan), outer].map(|rate| {
        let reflected = (cell - process.contour(place, 0, rate)).max(0);
        reflected + 2 + (skew * (rate - plan.least_rate)) as i64
    })
}
