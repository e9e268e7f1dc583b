//! The least value of D whose SF is at most p.

use super::Lattice;
use super::band::Band;
use crate::arith::{Dd, ln};
use crate::error::Error;
use crate::law::probability::Probability;
use crate::law::tails::Tails;
use crate::simd::{compiled, dispatch};
use crate::thresholds::MAX_QUANTILE_WORK;

/// It is infinite if there is none. SF is compared as it is rounded, so this inverts `sf`.
pub fn isf(lattice: Lattice, p: f64) -> Result<f64, Error> {
    if !Probability::Sf.admits(p) {
        return Err(Error::Probability(p));
    }
    if p == 0.0 {
        return Ok(f64::INFINITY);
    }
    let (step, steps) = lattice.steps()?;
    let least = if p == 1.0 { 0 } else { search(lattice, p, step, steps)? };
    if least > steps {
        return Ok(f64::INFINITY);
    }
    Ok(lattice.statistic(u128::from(taken(lattice, step, least)) * u128::from(step)))
}

/// The least multiple of `step` whose SF is at most p < 1, or `steps` + 1.
///
/// √(-ln SF) is nearly linear, so this is the method of false position, in its Illinois form. The
/// first probe is a bound from above. It is the widest band, so it decides whether the work is allowed.
fn search(lattice: Lattice, p: f64, step: u64, steps: u64) -> Result<u64, Error> {
    let depth = -dispatch!(lattice.level, simd => compiled!(simd, ln(Dd::exact(p)).hi));
    let (m, n) = (lattice.m as f64, lattice.n as f64);
    // SF ≤ e·exp(-2d²mn/(m + n)), after one more step of either sample.
    let bound = (0.5 * (depth + 1.0) * m * n * (m + n)).sqrt() + (m + n);
    let mut probe = ((bound / step as f64) as u64).min(steps);
    if lattice.m != lattice.n {
        Band::new(lattice, u128::from(probe * step), None)?.within(MAX_QUANTILE_WORK)?;
    }
    // Each end is a multiple and its miss.
    let mut ends = [(0, -depth.sqrt()), (steps + 1, f64::MAX)];
    let (mut last_side, mut widths) = (2, [u64::MAX; 4]);
    loop {
        let Tails { sf, log_sf, .. } = lattice.exact(u128::from(probe) * u128::from(step), None)?;
        let side = usize::from(sf <= p);
        ends[side] = (probe, log_sf.abs().sqrt() - depth.sqrt());
        if side == last_side {
            ends[1 - side].1 *= 0.5;
        }
        let [(low, below), (high, above)] = ends;
        let width = high - low;
        if width <= 1 {
            return Ok(high);
        }
        // Where four probes have not halved the bracket, the next one does.
        let is_slow = width > widths[0] / 2 || above <= below;
        let share = if is_slow { 0.5 } else { below / (below - above) };
        probe = low + ((share * width as f64) as u64).max(1).min(width - 1);
        (last_side, widths) = (side, [widths[1], widths[2], widths[3], width]);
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
