//! The statistics from bins of width 1/n.
//!
//! Within such a bin, rank - n·u grows from one value to the next. So D⁺ is reached at some bin's
//! greatest value and D⁻ at some bin's least, and no sort is needed.

use super::filled;
use super::screen::Screen;
use crate::Error;
use crate::arith::Dd;

/// The index in a bin that holds no value.
const NONE: usize = usize::MAX;

#[derive(Clone, Copy)]
struct Bin {
    count: usize,
    least: usize,
    greatest: usize,
}

impl Bin {
    const EMPTY: Self = Self { count: 0, least: NONE, greatest: NONE };

    #[inline(always)]
    fn add(&mut self, u: &[f64], index: usize) {
        self.count += 1;
        if u.get(self.least).is_none_or(|&least| u[index] < least) {
            self.least = index;
        }
        if u.get(self.greatest).is_none_or(|&greatest| u[index] > greatest) {
            self.greatest = index;
        }
    }
}

/// ⌊n·u⌋, exactly, with u = 1 in the last bin.
#[inline(always)]
fn bin_of(len: usize, value: f64) -> usize {
    let n = len as i64 as f64;
    let product = n * value;
    let whole = product as i64;
    let rounded_up = whole as f64 == product && Dd::product(n, value).lo < 0.0;
    ((whole - i64::from(rounded_up)) as usize).min(len - 1)
}

/// D⁺ and D⁻, each with the index at which it is reached.
pub fn extremes(u: &[f64], screen: Option<Screen>) -> Result<[(f64, usize); 2], Error> {
    let screened = match screen {
        Some(screen) => fill_kept(u, screen)?,
        None => None,
    };
    let bins = match screened {
        Some(bins) => bins,
        None => fill_all(u)?,
    };
    let n = u.len() as f64;
    let (mut plus, mut minus, mut rank) = (Greatest::new(n), Greatest::new(n), 0.0);
    for bin in bins {
        let before = rank;
        rank += bin.count as i64 as f64;
        if bin.least != NONE {
            plus.offer(rank, -u[bin.greatest], bin.greatest);
            minus.offer(-before, u[bin.least], bin.least);
        }
    }
    Ok([plus, minus].map(|side| ((side.best / Dd::exact(n)).round().abs(), side.index)))
}

fn fill_all(u: &[f64]) -> Result<Vec<Bin>, Error> {
    let mut bins = filled(Bin::EMPTY, u.len())?;
    for (index, &value) in u.iter().enumerate() {
        bins[bin_of(u.len(), value)].add(u, index);
    }
    Ok(bins)
}

/// Bins for the kept cells only. Before each cell's bins, one more counts the values skipped.
///
/// Gives `None` if they would be more than half of all bins, which keeps the memory in bounds.
fn fill_kept(u: &[f64], Screen { grid, mut counts, kept }: Screen) -> Result<Option<Vec<Bin>>, Error> {
    // Other rounding modes move a value by up to half a cell. Clamping keeps it in its cell's bins.
    let first_bin = |cell| grid.span(cell)[0].max(0.0) as i64 as usize;
    let [left, right] = grid.span(0);
    let per_cell = (right - left) as usize + 3;
    let total = kept.iter().filter(|&&keep| keep).count() * (per_cell + 1);
    if total > u.len() / 2 {
        return Ok(None);
    }
    let mut bins = filled(Bin::EMPTY, total)?;
    let (mut next, mut skipped) = (0, 0);
    for (count, &keep) in counts.iter_mut().zip(&kept) {
        if keep {
            bins[next].count = std::mem::take(&mut skipped);
            *count = next + 1;
            next += per_cell + 1;
        } else {
            skipped += *count;
        }
    }
    let offsets = counts;
    for (index, &value) in u.iter().enumerate() {
        let cell = grid.cell(value);
        if kept[cell] {
            let place = bin_of(u.len(), value).saturating_sub(first_bin(cell)).min(per_cell - 1);
            bins[offsets[cell] + place].add(u, index);
        }
    }
    Ok(Some(bins))
}

/// The greatest whole + n·value so far, compared exactly. The first of equals stays.
#[derive(Clone, Copy)]
struct Greatest {
    n: f64,
    best: Dd,
    index: usize,
}

impl Greatest {
    fn new(n: f64) -> Self {
        Self { n, best: Dd::exact(-2.0 * n), index: 0 }
    }

    #[inline(always)]
    fn offer(&mut self, whole: f64, value: f64, index: usize) {
        if whole + self.n * value < self.best.hi - 4.0 * f64::EPSILON * self.n {
            return;
        }
        let product = Dd::product(self.n, value);
        let candidate = product.plus(whole).normal();
        if (candidate.hi, candidate.lo) > (self.best.hi, self.best.lo) {
            (self.best, self.index) = (candidate, index);
        }
    }
}
