//! The distributions of the built-in families, from their critical values.
//!
//! A table has a row for each of some sizes n, which holds t at each of some depths √(-ln p). At a fixed depth t is
//! smooth in 1/√n, and along a row the depth is nearly linear in t. So both are interpolated by cubics.

use super::distribution::{d_of, t_of};
use crate::error::defect::{Checked, OrDefect};
use crate::hypothesis::fitted::tables::fitted::{DEPTHS, SIZES};

/// A family's critical values, with rows for the last of [`SIZES`].
pub type Table = &'static [[f32; DEPTHS.len()]];

/// From this size on, a row's last critical value gives the rate at which ln p falls with n at a fixed d.
const LEAST_SIZE_FOR_RATE: f64 = 256.0;

/// The rows with their sizes, from the greatest size down.
fn rows(table: Table) -> impl Iterator<Item = (f64, &'static [f32; DEPTHS.len()])> + Clone {
    SIZES.iter().copied().rev().zip(table.iter().rev())
}

/// The critical values of t at any size, by Lagrange's cubic through the four nearest rows.
fn row_at(table: Table, n: f64) -> [f64; DEPTHS.len()] {
    let greater = rows(table).take_while(|&(size, _)| size > n).count();
    let nearest = rows(table).skip(greater.saturating_sub(2).min(table.len().saturating_sub(4))).take(4);
    let (mut row, position) = ([0.0; DEPTHS.len()], |size: f64| 1.0 / size.sqrt());
    for (k, (size, values)) in nearest.clone().enumerate() {
        let others = nearest.clone().enumerate().filter(|&(other, _)| other != k);
        let factor = |other: f64| (position(n) - position(other)) / (position(size) - position(other));
        let weight: f64 = others.map(|(_, (other, _))| factor(other)).product();
        row.iter_mut().zip(values).for_each(|(sum, &value)| *sum += weight * f64::from(value));
    }
    row
}

/// The depth at a t that lies in the interval `k` of a row. The slope at each end is the harmonic mean of those on
/// either side, which keeps the cubic rising.
fn depth_within(row: &[f64], k: usize, t: f64) -> Checked<f64> {
    // How far t moves for one unit of depth. An end interval stands in for the one beyond it.
    let run = |k: usize| -> Checked<f64> {
        let k = k.min(DEPTHS.len() - 2);
        Ok((row.get(k + 1).or_defect()? - row.get(k).or_defect()?).max(0.0) / (DEPTHS[k + 1] - DEPTHS[k]))
    };
    let (own, [from, to]) = (run(k)?, *DEPTHS.get(k..).and_then(<[f64]>::first_chunk).or_defect()?);
    let (start, end) = (2.0 * own / (own + run(k.saturating_sub(1))?), 2.0 * own / (own + run(k + 1)?));
    let x = (t - row.get(k).or_defect()?) / (own * (to - from));
    Ok(from + (to - from) * x * (1.0 + (1.0 - x) * ((start - 1.0) * (1.0 - x) - (end - 1.0) * x)))
}

/// -ln p/n for large n, up to a constant factor. Its ratio to d² is interpolated between the rows' last values.
fn rate(table: Table, d: f64) -> f64 {
    // Below the greatest size's last value the ratio is the same.
    let (mut from, mut old) = (0.0, 0.0);
    for (size, &[.., t]) in rows(table).take_while(|&(size, _)| size >= LEAST_SIZE_FOR_RATE) {
        let last = d_of(size, f64::from(t));
        let ratio = 1.0 / (size * last * last);
        if d < last {
            let between = if from == 0.0 { ratio } else { old + (ratio - old) * (d - from) / (last - from) };
            return d * d * between;
        }
        (from, old) = (last, ratio);
    }
    d * d * old
}

/// ln P(D ≥ d), for d in (0, 1] and an n that is at least the table's first size.
pub fn log_p(table: Table, n: u64, d: f64) -> Checked<f64> {
    let (n, [.., deepest]) = (n as f64, DEPTHS);
    let (row, t) = (row_at(table, n), t_of(n, d));
    let depth = match row.iter().position(|&critical| t < critical) {
        Some(0) => return Ok(0.0),
        Some(next) => depth_within(&row, next - 1, t)?,
        // Here p has underflowed.
        None => deepest * (rate(table, d) / rate(table, d_of(n, *row.last().or_defect()?))).sqrt().max(1.0),
    };
    Ok(-depth * depth)
}
