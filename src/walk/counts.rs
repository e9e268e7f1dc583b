//! A row of chances, one for each value of the count, and its jump by any kernel.

use fearless_simd::SimdBase;

use super::convolution::{Convolution, TILE};
use super::process::{Span, overlap};
use crate::arith::{Dd, LANES, Lanes, pow2};
use crate::error::Error;
use crate::memory::filled;
use crate::simd::{Isa, Level, compiled, dispatch};

/// Chances are stored this many times too large, so that one near underflow keeps its low part.
pub const SCALE: f64 = pow2(300);
/// Far more cells than any plan within the limit on work asks for.
const MOST_CELLS: i64 = 1 << 24;

/// The cells of `span` are alive, and [`TILE`] cells on either side of them are zero.
pub struct Row {
    hi: Vec<f64>,
    lo: Vec<f64>,
    /// The cell at index 0.
    origin: i64,
    pub span: Span,
}

impl Default for Row {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl Row {
    pub const EMPTY: Self = Self { hi: Vec::new(), lo: Vec::new(), origin: 0, span: [1, 0] };

    pub fn is_empty(&self) -> bool {
        self.span[0] > self.span[1]
    }

    /// Makes room for `span`, whose cells the caller must then set.
    #[inline(never)]
    fn make_room(&mut self, span: Span) -> Result<(), Error> {
        let cells = (span[1] - span[0] + 1).max(0);
        if cells > MOST_CELLS {
            return Err(Error::TooMuchWork);
        }
        let len = cells as usize + 2 * TILE;
        if self.hi.len() < len {
            // A row that has grown once is likely to grow again.
            let room = if self.hi.is_empty() { len } else { len + len / 4 };
            (self.hi, self.lo) = (filled(0.0, room)?, filled(0.0, room)?);
        }
        (self.origin, self.span) = (span[0] - TILE as i64, span);
        Ok(())
    }

    #[inline(never)]
    pub fn clear_for(&mut self, span: Span) -> Result<(), Error> {
        self.make_room(span)?;
        let len = (span[1] - span[0] + 1).max(0) as usize + 2 * TILE;
        for part in [&mut self.hi, &mut self.lo] {
            part.get_mut(..len).unwrap_or_default().fill(0.0);
        }
        Ok(())
    }

    #[cfg_attr(optimized, inline(always))]
    fn zero_tile(&mut self, first: i64) {
        let index = (first - self.origin) as usize;
        for part in [&mut self.hi, &mut self.lo] {
            if let Some(tile) = part.get_mut(index..).and_then(<[f64]>::first_chunk_mut) {
                *tile = [0.0; TILE];
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn get(&self, cell: i64) -> Dd {
        let index = (cell - self.origin) as usize;
        Dd::of([&self.hi, &self.lo].map(|part| part.get(index).copied().unwrap_or(0.0)))
    }

    /// Zero for any cell outside the span.
    pub fn living(&self, cell: i64) -> Dd {
        if (self.span[0]..=self.span[1]).contains(&cell) { self.get(cell) } else { Dd::ZERO }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn set(&mut self, cell: i64, value: Dd) {
        let index = (cell - self.origin) as usize;
        if let (Some(hi), Some(lo)) = (self.hi.get_mut(index), self.lo.get_mut(index)) {
            (*hi, *lo) = (value.hi, value.lo);
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn parts(&self, [first, last]: Span) -> [&[f64]; 2] {
        let range = (first - self.origin) as usize..(last + 1 - self.origin) as usize;
        [self.hi.get(range.clone()).unwrap_or_default(), self.lo.get(range).unwrap_or_default()]
    }

    /// The cells from `first` on. The last vector ends with zeros.
    #[cfg_attr(optimized, inline(always))]
    pub fn vectors<S: Isa>(&self, simd: S, first: i64) -> impl Iterator<Item = Dd<Lanes<S>>> {
        let [his, los] = self.parts([first, self.span[1] + LANES as i64 - 1]);
        let pairs = his.as_chunks().0.iter().zip(los.as_chunks().0);
        pairs.map(
            #[inline(always)]
            move |(&hi, &lo)| Dd::load(simd, hi, lo),
        )
    }

    /// Calls `change` on each vector from the cell `first` on, with the one that `others` gives.
    #[cfg_attr(optimized, inline(always))]
    pub fn update<S: Isa, T>(
        &mut self,
        simd: S,
        first: i64,
        others: impl Iterator<Item = T>,
        change: impl Fn(Dd<Lanes<S>>, T) -> Dd<Lanes<S>>,
    ) {
        let range = (first - self.origin) as usize..(self.span[1] - self.origin) as usize + LANES;
        let his = self.hi.get_mut(range.clone()).unwrap_or_default().as_chunks_mut().0;
        let los = self.lo.get_mut(range).unwrap_or_default().as_chunks_mut().0;
        for ((hi, lo), other) in his.iter_mut().zip(los).zip(others) {
            let changed = change(Dd::load(simd, *hi, *lo), other);
            (*hi, *lo) = (changed.hi.to_array(), changed.lo.to_array());
        }
    }

    /// Restores the zeros past the last cell, after [`Self::update`].
    pub fn seal(&mut self) {
        self.zero_tile(self.span[1] + 1);
    }

    /// Multiplies by a power of two.
    #[inline(never)]
    pub fn rescale(&mut self, factor: f64) {
        let len = (self.span[1] + 1 - self.origin) as usize;
        for part in [&mut self.hi, &mut self.lo] {
            part.iter_mut().take(len).for_each(|value| *value *= factor);
        }
    }

    /// Drops the cells outside `span`.
    #[inline(never)]
    pub fn keep(&mut self, span: Span) {
        let kept = overlap(self.span, span);
        if kept[0] > self.span[0] {
            self.zero_tile(kept[0] - TILE as i64);
        }
        if kept[1] < self.span[1] {
            self.zero_tile(kept[1] + 1);
        }
        self.span = kept;
    }

    /// Drops the cells at either end that are too small for any result to show.
    pub fn trim(&mut self) {
        let shows = |&cell: &i64| self.get(cell).hi > pow2(-900);
        let mut cells = self.span[0]..self.span[1] + 1;
        let first = cells.clone().find(shows).unwrap_or(cells.end);
        self.keep([first, cells.rfind(shows).unwrap_or(first - 1)]);
    }

    /// Becomes a copy of some cells of `other`.
    pub fn copy(&mut self, other: &Self, span: Span) -> Result<(), Error> {
        let span = overlap(span, other.span);
        self.make_room(span)?;
        for (own, part) in [&mut self.hi, &mut self.lo].into_iter().zip(other.parts(span)) {
            own.iter_mut().skip(TILE).zip(part).for_each(|(slot, &value)| *slot = value);
        }
        self.zero_tile(span[0] - TILE as i64);
        self.zero_tile(span[1] + 1);
        Ok(())
    }

    /// Adds the cells of `other`, which must lie among its own.
    pub fn add(&mut self, other: &Self) {
        let ([his, los], start) = (other.parts(other.span), (other.span[0] - self.origin) as usize);
        let own = [&mut self.hi, &mut self.lo].map(|part| part.get_mut(start..).unwrap_or_default());
        let [own_his, own_los] = own;
        for ((own_hi, own_lo), (&hi, &lo)) in own_his.iter_mut().zip(own_los).zip(his.iter().zip(los)) {
            let sum = Dd { hi: *own_hi, lo: *own_lo } + Dd { hi, lo };
            (*own_hi, *own_lo) = (sum.hi, sum.lo);
        }
    }

    /// Becomes the cells `span` of the convolution of `source` and `kernel`. Only the taps
    /// `core` of the cells `exact` weigh enough to need more than plain doubles.
    ///
    /// A first pass in plain doubles leaves the core's sum in the high part, and the other taps' in the
    /// low. The passes are apart because together they need more registers than AVX2 has.
    pub fn jump(
        &mut self,
        level: Level,
        source: &Self,
        kernel: &Self,
        [core, exact]: [Span; 2],
        span: Span,
    ) -> Result<(), Error> {
        self.make_room(span)?;
        let (convolution, row) = (&Convolution { source, kernel, core, exact }, &mut *self);
        dispatch!(level, simd => compiled!(simd, {
            let [his, los] = row.vectors_mut().map(|part| part.as_chunks_mut::<2>().0);
            for ((hi, lo), first) in his.iter_mut().zip(los).zip((span[0]..span[1] + 1).step_by(TILE)) {
                convolution.plain(simd, first, hi, lo);
            }
        }));
        let row = &mut *self;
        dispatch!(level, simd => compiled!(simd, {
            let [his, los] = row.vectors_mut();
            for ((hi, lo), first) in his.iter_mut().zip(los).zip((span[0]..span[1] + 1).step_by(LANES)) {
                let sum = convolution.refined(simd, first, Dd::load(simd, *hi, *lo));
                (*hi, *lo) = (sum.hi.to_array(), sum.lo.to_array());
            }
        }));
        self.zero_tile(span[0] - TILE as i64);
        self.seal();
        Ok(())
    }

    #[cfg_attr(optimized, inline(always))]
    fn vectors_mut(&mut self) -> [&mut [[f64; LANES]]; 2] {
        [&mut self.hi, &mut self.lo].map(|part| part.get_mut(TILE..).unwrap_or_default().as_chunks_mut().0)
    }
}
