//! The statistics from bins of width 1/n.
//!
//! Within such a bin, rank - n·u grows from one value to the next. So D⁺ is reached at some bin's
//! greatest value and D⁻ at some bin's least, and no sort is needed.
//!
//! This is the familiar way to avoid the sort. The first pass in [`super::screen`] is derived here.

use super::screen::{Screen, screen};
use crate::arith::Dd;
use crate::arith::simd::{Level, compiled, dispatch};
use crate::error::Error;
use crate::error::memory::filled;

#[derive(Clone, Copy)]
struct Bin {
    count: usize,
    least: f64,
    greatest: f64,
}

const EMPTY: Bin = Bin { count: 0, least: 2.0, greatest: -1.0 };

#[cfg_attr(optimized, inline(always))]
fn add(bin: Option<&mut Bin>, value: f64) {
    if let Some(bin) = bin {
        *bin = Bin { count: bin.count + 1, least: bin.least.min(value), greatest: bin.greatest.max(value) };
    }
}

/// The loops here seldom need it, so they are compiled once, and call this.
fn exact_product(level: Level, a: f64, b: f64) -> Dd {
    dispatch!(level, simd => compiled!(simd, Dd::two_product(a, b)))
}

/// ⌊n·u⌋, exactly, with u = 1 in the last bin.
#[cfg_attr(optimized, inline(always))]
fn bin_of(level: Level, len: usize, value: f64) -> usize {
    let n = len as i64 as f64;
    let product = n * value;
    let whole = product as i64;
    let rounded_up = whole as f64 == product && exact_product(level, n, value).lo < 0.0;
    ((whole - i64::from(rounded_up)) as usize).min(len - 1)
}

/// D⁺ and D⁻.
pub fn extremes(u: &[f64], level: Level) -> Result<[Greatest; 2], Error> {
    if u.is_empty() {
        return Err(Error::EmptySample);
    }
    let screened = match screen(u)? {
        Some(screen) => fill_kept(u, screen, level)?,
        None => None,
    };
    let bins = match screened {
        Some(bins) => bins,
        None => fill_all(u, level)?,
    };
    let n = u.len() as f64;
    let (mut plus, mut minus, mut rank) = (Greatest::new(n, level), Greatest::new(n, level), 0.0);
    for bin in bins {
        let before = rank;
        rank += bin.count as i64 as f64;
        // The last bin is closed at both ends, so its least value can tie with 1, and then comes first.
        if bin.greatest == 1.0 {
            let copies = u.iter().filter(|&&value| value == bin.least).count();
            plus.offer(before + copies as f64, -bin.least);
        }
        if bin.least <= bin.greatest {
            plus.offer(rank, -bin.greatest);
            minus.offer(-before, bin.least);
        }
    }
    Ok([plus, minus])
}

fn fill_all(u: &[f64], level: Level) -> Result<Vec<Bin>, Error> {
    let mut bins = filled(EMPTY, u.len())?;
    for &value in u {
        add(bins.get_mut(bin_of(level, u.len(), value)), value);
    }
    Ok(bins)
}

/// Bins for the kept cells only. Before each cell's bins, one more counts the values skipped.
///
/// Gives `None` if they would be more than half of all bins, which keeps the memory in bounds.
fn fill_kept(
    u: &[f64],
    Screen { grid, mut counts, kept }: Screen,
    level: Level,
) -> Result<Option<Vec<Bin>>, Error> {
    let first_bin = |cell| grid.span(cell)[0].max(0.0) as i64 as usize;
    let [left, right] = grid.span(0);
    let per_cell = (right - left) as u32 as usize + 3;
    let total = kept.iter().filter(|&&keep| keep).count() * (per_cell + 1);
    if total > u.len() / 2 {
        return Ok(None);
    }
    let mut bins = filled(EMPTY, total)?;
    // Each count gives way to the index of its cell's first bin, or to 0 if the cell is not kept.
    let mut spacers = bins.iter_mut().enumerate().step_by(per_cell + 1);
    let mut skipped = 0;
    for (count, keep) in counts.iter_mut().zip(kept) {
        if keep && let Some((index, spacer)) = spacers.next() {
            (spacer.count, skipped, *count) = (skipped, 0, index + 1);
        } else {
            (skipped, *count) = (skipped + *count, 0);
        }
    }
    for &value in u {
        let cell = grid.cell(value);
        if let Some(&start @ 1..) = counts.get(cell) {
            let index = start + bin_of(level, u.len(), value) - first_bin(cell);
            add(bins.get_mut(index), value);
        }
    }
    Ok(Some(bins))
}

/// The greatest whole + n·value so far, compared exactly. The first of equals stays.
#[derive(Clone, Copy)]
pub struct Greatest {
    level: Level,
    n: f64,
    /// n times the statistic, in normal form.
    pub best: Dd,
    whole: f64,
    value: f64,
}

impl Greatest {
    pub fn new(n: f64, level: Level) -> Self {
        Self { level, n, best: Dd::exact(-2.0 * n), whole: 0.0, value: 0.0 }
    }

    pub fn statistic(self) -> f64 {
        dispatch!(self.level, simd => compiled!(simd, (self.best / Dd::exact(self.n)).round().abs()))
    }

    /// 1 less the statistic, which holds bits that `best` cannot.
    #[cfg_attr(optimized, inline(always))]
    pub fn rest(self) -> Dd {
        (Dd::two_product(self.n, -self.value).plus(self.n - self.whole).renormalize() / Dd::exact(self.n))
            .renormalize()
    }

    /// The value of the sample at which it is reached.
    pub fn value(self) -> f64 {
        self.value.abs()
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn offer(&mut self, whole: f64, value: f64) {
        if whole + self.n * value < self.best.hi - 4.0 * f64::EPSILON * self.n {
            return;
        }
        let product = exact_product(self.level, self.n, value);
        let candidate = product.plus(whole).renormalize();
        if (candidate.hi, candidate.lo) > (self.best.hi, self.best.lo) {
            (self.best, self.whole, self.value) = (candidate, whole, value);
        }
    }
}
