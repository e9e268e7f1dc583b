//! The least value of D whose SF is at most p.

use super::Lattice;
use crate::arith::{pow2, rough};
use crate::error::Error;
use crate::law::MAX_N;
use crate::law::probability::Probability;
use crate::law::tails::Tails;
use crate::thresholds::{MAX_QUANTILE_WORK, MAX_WORK};

/// From this many values, a walk costs more than the approximation, which then gives the start.
const LEAST_APPROXIMATED: u64 = 10_000;

/// It is infinite if there is none. SF is compared as it is rounded, so this inverts `sf`.
pub fn isf(lattice: Lattice, p: f64) -> Result<f64, Error> {
    if !Probability::Sf.admits(p) {
        return Err(Error::Probability(p));
    }
    if p == 0.0 {
        return Ok(f64::INFINITY);
    }
    let (step, steps) = lattice.steps();
    let steps = u64::try_from(steps).ok().filter(|&steps| steps <= MAX_N).ok_or(Error::TooMuchWork)?;
    let least = if p == 1.0 { 0 } else { least_multiple(lattice, p, step, steps)?.0 };
    if least > steps {
        return Ok(f64::INFINITY);
    }
    Ok(lattice.statistic(u128::from(taken(lattice, step, least)) * u128::from(step)))
}

/// The least multiple of `step` whose SF is at most p < 1, or `steps` + 1, and how many walks it took.
pub fn least_multiple(lattice: Lattice, p: f64, step: u64, steps: u64) -> Result<(u64, u32), Error> {
    let height = |multiple: u64| u128::from(multiple) * u128::from(step);
    let (m, n) = (lattice.m as f64, lattice.n as f64);
    // In the limit, √(-ln SF) is √2·t on one side.
    let mut slope = step as f64 * (2.0 / (m * n * (m + n))).sqrt();
    let one_side = if lattice.is_two_sided() { rough::ln(2.0) - rough::ln(p) } else { -rough::ln(p) };
    let mut start = (one_side.sqrt() / slope).min(steps as f64) as u64;
    if lattice.m != lattice.n && lattice.m + lattice.n >= LEAST_APPROXIMATED {
        let mut approximate = |multiple| lattice.approximate(height(multiple), None);
        start = search(p, steps, start, slope, &mut approximate)?.min(steps);
        let before = start - start / 256 - 1;
        let rise = depth(approximate(start)?) - depth(approximate(before.max(1))?);
        slope = if rise > 0.0 { rise / (start - before) as f64 } else { slope };
    }
    // The first walk decides whether the work is allowed. The others cost much the same.
    let mut walks = 0;
    let least = search(p, steps, start, slope, &mut |multiple| {
        walks += 1;
        lattice.exact_within(height(multiple), None, if walks == 1 { MAX_QUANTILE_WORK } else { MAX_WORK })
    })?;
    Ok((least, walks))
}

/// √(-ln SF), which is nearly linear in the statistic.
fn depth(tails: Tails) -> f64 {
    tails.log_sf.abs().min(rough::NEVER).sqrt()
}

/// Steps along `slope`, ever further, until it has a bracket. Then it is the method of false
/// position, in its Illinois form.
fn search(
    p: f64,
    steps: u64,
    start: u64,
    mut slope: f64,
    tails: &mut dyn FnMut(u64) -> Result<Tails, Error>,
) -> Result<u64, Error> {
    let wanted = (-rough::ln(p)).sqrt();
    // The bracket's ends, and the miss at each if it has been probed.
    let (mut ends, mut misses) = ([0, steps + 1], [None; 2]);
    let (mut probe, mut last_side, mut widths, mut least_move) = (start.max(1), 2, [u64::MAX; 4], 0.5);
    loop {
        let found = tails(probe)?;
        let (side, miss) = (usize::from(found.sf <= p), depth(found) - wanted);
        (ends[side], misses[side]) = (probe, Some(miss));
        if side == last_side {
            misses[1 - side] = misses[1 - side].map(|miss| 0.5 * miss);
        }
        let width = ends[1] - ends[0];
        if width <= 1 {
            return Ok(ends[1]);
        }
        let offset = if let [Some(below), Some(above)] = misses {
            // Where four probes have not halved the bracket, the next one does.
            let is_slow = width > widths[0] / 2 || above <= below;
            widths = [widths[1], widths[2], widths[3], width];
            // The compiler may divide before it chooses, so the divisor must never be zero.
            width as f64 * if is_slow { 0.5 } else { -below / (above - below).max(pow2(-200)) } + 0.5
        } else {
            let distance = miss.abs() / slope + least_move;
            (slope, least_move) = (0.5 * slope, 2.0 * least_move);
            if side == 0 { distance + 0.5 } else { width as f64 - distance }
        };
        probe = ends[0] + (offset.clamp(1.0, MAX_N as f64) as u64).min(width - 1);
        last_side = side;
    }
}

/// The least multiple of `step`, from `least` on, that is mn·D for some path.
///
/// That needs a cell with such a gap. If both sides count it also needs room: with coprime sizes,
/// a path's gaps take m + n different values.
fn taken(lattice: Lattice, step: u64, least: u64) -> u64 {
    let [m, n] = [lattice.m, lattice.n].map(|size| size / step.max(1));
    let least = if lattice.is_two_sided() { least.max((m + n) / 2) } else { least };
    if m <= 1 {
        return least;
    }
    let first = least.div_ceil(n.max(1));
    // In column i the gaps are i·n less the multiples of m, and they repeat after m columns.
    let columns = first..(first + m).min(lattice.m + 1);
    least + columns.map(|i| (i * n - least) % m).min().unwrap_or(0)
}
