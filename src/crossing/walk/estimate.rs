//! The size of a planned walk, and from that its [`price`].
//!
//! Each step is measured alike from both of its ends, so a problem and its mirror image have one price.

use super::pace::{Landing, Leg, Pace, steps};
use super::places::Places;
use super::plan::Plan;
use super::problem::{Problem, samples};
use super::process::{Place, Process};
use super::tally::MOST_MOVES;
use super::{kernels, straight};
use crate::arith::rough::NEVER;
use crate::arith::{LANES, pow2};
use crate::crossing::context::Context;
use crate::crossing::price::{self, Onward};
use crate::crossing::side::Side;
use crate::crossing::span::Stride;
use crate::error::Error;
use crate::error::defect::{Checked, OrDefect};

/// The most entries in a row or a kernel. Each takes 16 bytes, so this bounds the memory at any effort.
const MAX_WIDTH: f64 = pow2(20);
/// Past this least rate, cells that its rounding cannot tell apart differ by more than a double's range.
const MAX_RATE: f64 = pow2(55);

/// `gap` is the time from one place to the next.
fn onward(process: Process, gap: f64) -> Onward {
    match process.is_binomial {
        false => Onward::PoissonLogarithm,
        true if gap > MOST_MOVES as f64 => Onward::BinomialLogarithm,
        true => Onward::Ratios,
    }
}

/// A step with whole rows, as one of so many `places`: its convolutions, and its kernel.
fn whole_step(pace: &Pace, from: &Place, to: &Place, gap: f64, places: u64) -> (f64, f64) {
    let plan = pace.plan;
    let [leaving, arriving] =
        [from, to].map(|place| if pace.target.is_some() { pace.width(place) } else { plan.width(place) });
    let is_narrowed = plan.lens.is_none() && kernels::is_worth_narrowing(pace.taps(gap), leaving + arriving);
    let taps = if is_narrowed && pace.target.is_none() { leaving + arriving } else { pace.taps(gap) };
    // A row is no wider than its bounds leave it, and a convolution works on whole tiles.
    let alive = |window: f64| window.min(pace.widest) + (2 * LANES) as f64;
    if taps.max(alive(leaving)).max(alive(arriving)) > MAX_WIDTH {
        return (NEVER, NEVER);
    }
    // In a band, a cell meets only the taps that lead to the other row. A lens is fed from beyond its edge.
    let met = |other: f64| if plan.lens.is_none() { taps.min(other) } else { taps };
    let products = 0.5 * (alive(leaving) * met(arriving) + alive(arriving) * met(leaving));
    (
        price::place(onward(plan.process, gap)) + price::convolutions(products, taps, places),
        price::RATIO * taps,
    )
}

/// The first row is filled, and the last is weighed.
fn end_row(cells: f64, stride: Stride) -> f64 {
    let entries = cells / stride.cells() as f64;
    if entries > MAX_WIDTH { NEVER } else { price::chance(stride) * entries }
}

/// With whole rows. It is [`NEVER`] or more for a walk that cannot be done.
pub fn blocks(problem: &dyn Problem, pace: &Pace, context: &Context) -> Result<f64, Error> {
    let (plan, mut work) = (pace.plan, 0.0);
    if plan.least_rate > MAX_RATE {
        return Ok(NEVER);
    }
    for side in Side::BOTH {
        let range = plan.places[side].clone();
        let (places, mut before) = (range.end - range.start, None);
        work += price::early_places(places);
        for index in samples(problem, side, range.clone()) {
            context.spend(price::SURVEYED_PLACE)?;
            let place = problem.place(side, index)?;
            for _ in [range.start, range.end - 1].into_iter().filter(|&end| end == index) {
                work += 0.5 * end_row(plan.width(&place), Stride::ONE);
            }
            let Some((earlier, from)) = before.replace((index, place)) else { continue };
            let steps = (index - earlier) as f64;
            let (each, kernel) = whole_step(pace, &from, &place, place.since(&from).hi / steps, places);
            work += steps * each + kernel;
        }
    }
    Ok(work)
}

/// With strides: the price of each leg that the walk will take.
pub fn strides(problem: &dyn Problem, pace: &Pace, context: &Context) -> Result<f64, Error> {
    if pace.plan.least_rate > MAX_RATE {
        return Ok(NEVER);
    }
    let mut list = Vec::new();
    Places::new(problem, pace.plan)?.list(&mut list)?;
    let (first, later) = list.split_first().or_defect()?;
    let stride = pace.smooth(first.at.hi, Some(first));
    Ok(end_row(pace.plan.width(first), stride) + legs(pace, stride, first, later, context)?)
}

fn legs(
    pace: &Pace,
    mut stride: Stride,
    from: &Place,
    places: &[Place],
    context: &Context,
) -> Result<f64, Error> {
    let (mut now, mut rest, mut work) = (from, places, 0.0);
    while !rest.is_empty() {
        let leg = pace.leg(stride, now, rest, usize::MAX);
        let (taken, later) = rest.split_at_checked(leg.len()).or_defect()?;
        let (last, cluster) = taken.split_last().or_defect()?;
        context.spend(price::SURVEYED_PLACE * taken.len() as f64)?;
        let (width, before) = (pace.width(now), stride);
        match leg {
            Leg::Whole(len) => {
                for (from, to) in steps(now, taken) {
                    let (each, kernel) = whole_step(pace, from, to, to.since(from).hi, len as u64);
                    work += each + kernel;
                }
                stride = Stride::ONE;
            }
            Leg::Leap { landing, .. } => {
                let (start, mut copies) = (cluster.last().unwrap_or(now), 1.0);
                if !cluster.is_empty() {
                    let strips = if pace.plan.lens.is_some() { 1.0 } else { 2.0 };
                    let within = pace.within(start.since(now).hi, last);
                    work += strips * legs(&within, stride, now, taken, context)?;
                    copies = 2.0;
                }
                work += copies
                    * match landing {
                        Landing::Step(long) => {
                            stride = long;
                            let taps = pace.taps(last.since(start).hi);
                            let arriving = pace.plan.width(last).min(width + taps);
                            let is_too_wide = taps.max(arriving) > MAX_WIDTH * long.cells() as f64;
                            if is_too_wide { NEVER } else { price::leap(width.min(arriving), taps, long) }
                        }
                        Landing::Afresh => {
                            stride = pace.smooth(last.at.hi, Some(last));
                            price::cut(before) + end_row(pace.plan.width(last), stride)
                        }
                        Landing::End => {
                            stride = stride.min(pace.smooth(start.rest.hi, None));
                            price::cut(stride) + end_row(width, stride)
                        }
                    };
            }
        }
        if stride != before {
            let entries = width / stride.min(before).cells() as f64;
            work += if entries > MAX_WIDTH { NEVER } else { price::regridding(entries) };
        }
        (now, rest) = (last, later);
    }
    Ok(work)
}

pub fn straight(problem: &dyn Problem, plan: &Plan) -> Checked<f64> {
    /// The inset changes slowly, and the midpoint rule with this many points finds its mean to a few percent.
    const POINTS: u64 = 8;
    let range = &plan.places.below;
    let (places, mut inset) = (range.end - range.start, 0.0);
    for point in 0..POINTS {
        let place = problem.place(Side::Below, range.start + places * (2 * point + 1) / (2 * POINTS))?;
        inset += straight::insets(plan, &place).all as f64 / POINTS as f64;
    }
    Ok(price::straight(places, inset, onward(plan.process, 1.0 / plan.process.drift())))
}
