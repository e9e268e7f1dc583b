//! The values of the caller's F, after checks that it is a distribution function.

use super::{Functions, required};
use crate::arith::pow2;
use crate::error::Error;
use crate::error::memory::filled;
use crate::sample::cells::Cells;
use crate::sample::sort::{Sorter, key};

/// A value of F may lie this far outside [0, 1], or fall by this much, as the noise of a quadrature or of a `float`.
pub const NOISE: f64 = 1e-6;
/// A fall by this fraction of the function's whole range is no error of approximation: it is another kind of function.
const GROSS_FALL: f64 = 0.02;
/// A fall by this multiple of 1/√n may move a p-value near 0.05 by 5%.
const NOTICEABLE_FALL: f64 = 0.01;
/// To sort a whole sample would take longer than its test. A fall that matters also shows among so many of its values.
const PROBES: usize = 1 << 10;
/// Where the whole sample is in an upper tail under this, F has lost ten bits of that tail, so the survival function
/// is used.
pub const THIN_TAIL: f64 = pow2(-10);

/// Brings a probability that is within noise of [0, 1] into it.
fn clipped(index: usize, value: f64) -> Result<f64, Error> {
    if value.is_nan() || !(-NOISE..=1.0 + NOISE).contains(&value) {
        return Err(Error::NotProbability { index, value });
    }
    Ok(value.clamp(0.0, 1.0))
}

fn clip_all(values: &mut [f64]) -> Result<(), Error> {
    // Only values outside [+0, 1] set the top bit of either term. This form is vectorised.
    let suspect = |bits, value: &f64| bits | value.to_bits() | 1f64.to_bits().wrapping_sub(value.to_bits());
    if values.iter().fold(0, suspect) >> 63 != 0 {
        for (index, value) in values.iter_mut().enumerate() {
            *value = clipped(index, *value)?;
        }
    }
    Ok(())
}

/// Refuses values of F, at rising points, that fall enough to matter for a sample of n values.
pub fn require_rising(values: impl Iterator<Item = f64>, n: u64) -> Result<(), Error> {
    let (mut least, mut greatest, mut fall) = (1.0f64, 0.0f64, 0.0f64);
    for value in values {
        (least, greatest) = (least.min(value), greatest.max(value));
        fall = fall.max(greatest - value);
    }
    let allowed = (GROSS_FALL * (greatest - least)).min(NOTICEABLE_FALL / (n as f64).sqrt());
    if fall > allowed.max(NOISE) { Err(Error::Decreasing) } else { Ok(()) }
}

/// F at each value of a sample. A sorted sample is checked whole, and any other at some of its values.
pub fn at_values(null: &mut dyn Functions, sample: &[f64]) -> Result<Vec<f64>, Error> {
    let mut u = filled(0.0, sample.len())?;
    required(null.cdf(sample, &mut u))?;
    clip_all(&mut u)?;
    if sample.iter().is_sorted() {
        return require_rising(u.iter().copied(), u.len() as u64).map(|()| u);
    }
    // Each probe has its number in the last bits of its key, so one sort orders the probes and keeps their places.
    let (spacing, mask) = (sample.len() / PROBES + 1, PROBES as i64 - 1);
    let mut probes = filled(0, sample.len() / spacing)?;
    for (number, probe) in probes.iter_mut().enumerate() {
        let value = sample.get(number * spacing).ok_or(Error::Internal)?.clamp(f64::MIN, f64::MAX);
        *probe = key(value).max(key(f64::MIN) + mask) & !mask | number as i64;
    }
    Sorter::new(probes.len())?.sort(&mut probes);
    // Values that share the rest of their keys may be in any order, so one of them stands for all.
    probes.dedup_by_key(|probe| *probe & !mask);
    let values = probes.iter().filter_map(|probe| u.get((probe & mask) as usize * spacing).copied());
    require_rising(values, u.len() as u64).map(|()| u)
}

/// The survival function at each point, if there is one.
pub fn upper_tails(null: &mut dyn Functions, points: &[f64]) -> Result<Option<Vec<f64>>, Error> {
    let mut tails = filled(0.0, points.len())?;
    if null.sf(points, &mut tails).transpose()?.is_none() {
        return Ok(None);
    }
    clip_all(&mut tails).map(|()| Some(tails))
}

/// F at the value of a cell, and at its upper edge.
#[derive(Clone, Copy)]
pub struct AtCell {
    pub value: f64,
    pub edge: f64,
}

/// F for each cell. It never falls, and ends at 1.
///
/// F is checked at the observations. An edge may lie outside the support, where a formula can give anything. So F at an
/// edge is only kept between its values at the observations on either side.
pub fn at_cells(null: &mut dyn Functions, cells: &Cells) -> Result<Vec<AtCell>, Error> {
    let (mut points, mut found) = (filled([0.0; 2], cells.0.len())?, filled([1.0; 2], cells.0.len())?);
    points.iter_mut().zip(&cells.0).for_each(|(pair, cell)| *pair = [cell.value, cell.edge]);
    // The last edge is infinite.
    let (Some((_, points)), Some((_, lower))) =
        (points.as_flattened().split_last(), found.as_flattened_mut().split_last_mut())
    else {
        return Err(Error::Internal);
    };
    required(null.cdf(points, lower))?;
    let (mut result, mut next) = (filled(AtCell { value: 1.0, edge: 1.0 }, cells.0.len())?, 1.0);
    let mut is_above_all = true;
    for (index, ((at, cell), &[value, edge])) in result.iter_mut().zip(&cells.0).zip(&found).enumerate().rev()
    {
        at.edge = if edge.is_nan() { f64::from(is_above_all) } else { edge.min(next) };
        at.value = if cell.count > 0 { clipped(index, value)? } else { at.edge };
        (next, is_above_all) = (at.value, is_above_all && cell.count == 0);
    }
    let observed = result.iter().zip(&cells.0).filter(|(_, cell)| cell.count > 0);
    require_rising(observed.map(|(at, _)| at.value), cells.total())?;
    let mut reached = 0.0f64;
    for at in &mut result {
        at.value = reached.max(at.value);
        reached = at.value.max(at.edge);
        at.edge = reached;
    }
    Ok(result)
}
