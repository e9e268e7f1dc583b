//! A step: the convolution of a row with a kernel, where a walk spends most of its time.
//!
//! Only the kernel's core weighs enough to need double-doubles. A first pass in plain doubles leaves the core's
//! sum in a cell's high part, and the other taps' sum in its low part. A second pass finds what the first lost.
//! The passes are apart because together they need more registers than AVX2 has.

use std::cmp::Ordering;

use fearless_simd::SimdBase;

use super::row::{Parts, Row, SCALE, TILE};
use crate::arith::simd::{Isa, compiled, dispatch};
use crate::arith::{Dd, LANES, Lanes, Real, lanes};
use crate::crossing::context::Context;
use crate::crossing::price;
use crate::crossing::span::Span;
use crate::error::Error;
use crate::error::defect::{Checked, OrDefect, defect, require};

type Tile = [[f64; LANES]; 2];

pub struct Convolution<'a> {
    pub source: &'a Row,
    pub kernel: &'a Row,
    /// The taps that need double-doubles, and the cells of the result that do.
    pub core: Span,
    pub precise: Span,
}

impl Convolution<'_> {
    /// Makes `result` the cells `span` of the convolution.
    pub fn write(&self, result: &mut Row, span: Span, context: &Context) -> Result<(), Error> {
        require(self.source.is_empty() || self.source.stride == self.kernel.stride)?;
        result.make_room(span)?;
        result.stride = self.kernel.stride;
        // A long step goes piece by piece, so that the caller can end it.
        let cell_price =
            price::PRODUCT * self.kernel.span().len().min(self.source.span().len()).max(1) as f64;
        let is_short = cell_price * span.len() as f64 <= price::BETWEEN_POLLS;
        let tiles =
            if is_short { span.len() } else { (price::BETWEEN_POLLS / cell_price) as i64 } / TILE as i64 + 1;
        let mut first = span.first;
        while first <= span.last {
            let piece = Span::new(first, first + tiles * TILE as i64 - 1).overlap(span);
            let row = &mut *result;
            dispatch!(context.level, simd => compiled!(simd, self.pass::<_, true>(simd, row, piece)))?;
            let row = &mut *result;
            dispatch!(context.level, simd => compiled!(simd, self.pass::<_, false>(simd, row, piece)))?;
            context.spend(cell_price * piece.len() as f64)?;
            first = piece.last + 1;
        }
        Ok(result.seal()?)
    }

    /// One pass over some cells, a tile at a time.
    #[cfg_attr(optimized, inline(always))]
    fn pass<S: Isa, const IS_FIRST: bool>(&self, simd: S, result: &mut Row, cells: Span) -> Checked<()> {
        let Parts { hi, lo } = result.parts_mut(Span { last: cells.last + TILE as i64 - 1, ..cells })?;
        let [his, los] = [hi, lo].map(|part| part.as_chunks_mut().0.as_chunks_mut().0);
        for ((hi, lo), first) in his.iter_mut().zip(los).zip(cells.cells().step_by(TILE)) {
            if IS_FIRST { self.plain(simd, first, hi, lo) } else { self.refine(simd, first, hi, lo) }?;
        }
        Ok(())
    }

    /// The taps that reach the tile from the cell `first` on, and those of them that need double-doubles.
    #[cfg_attr(optimized, inline(always))]
    fn taps(&self, first: i64) -> (Span, Span) {
        let (source, cells) = (self.source.span(), tile(first));
        let taps =
            self.kernel.span().overlap(if source.is_empty() { Span::EMPTY } else { cells.minus(source) });
        let core = self.core.overlap(taps);
        let is_precise = first <= self.precise.last && cells.last >= self.precise.first && !core.is_empty();
        (taps, if is_precise { core } else { Span::new(taps.last + 1, taps.last) })
    }

    /// The sums over the core and over the other taps, for a tile.
    #[cfg_attr(optimized, inline(always))]
    fn plain<S: Isa>(&self, simd: S, first: i64, inner: &mut Tile, outer: &mut Tile) -> Checked<()> {
        let (taps, core) = self.taps(first);
        (*inner, *outer) = ([[0.0; LANES]; 2], [[0.0; LANES]; 2]);
        // The taps before the core, the core, and those after it. As a loop, the code of the sum exists once.
        let mut start = taps.first;
        while start <= taps.last {
            let (end, sums) = match start.cmp(&core.first) {
                Ordering::Less => (core.first - 1, &mut *outer),
                Ordering::Equal => (core.last, &mut *inner),
                Ordering::Greater => (taps.last, &mut *outer),
            };
            self.add_plain(simd, first, Span::new(start, end), sums)?;
            start = end + 1;
        }
        Ok(())
    }

    /// Taps that are a vector apart share a load, and their separate sums hide each other's latency.
    #[cfg_attr(optimized, inline(always))]
    fn add_plain<S: Isa>(&self, simd: S, first: i64, taps: Span, sums: &mut Tile) -> Checked<()> {
        let mut cells = self.source.parts(tile(first).minus(taps))?.hi;
        let (mut taps, zero) = (self.kernel.parts(taps)?.hi, lanes(simd, [0.0; LANES]));
        let (mut own, mut others) = ([lanes(simd, sums[0]), lanes(simd, sums[1])], [zero; 2]);
        while let Some(earlier) = taps.len().checked_sub(TILE) {
            // A count that the compiler knew would be unrolled, into more values than there are registers.
            let pairs = taps.windows(LANES + 1).rev().take(std::hint::black_box(LANES));
            for (cells, taps) in cells.windows(3 * LANES).zip(pairs) {
                let (&[a, b, c], &[other, .., tap]) = (cells.as_chunks().0, taps) else { return defect() };
                let (a, b, c) = (lanes(simd, a), lanes(simd, b), lanes(simd, c));
                let (tap, other) = (Lanes::splat(simd, tap), Lanes::splat(simd, other));
                own = [a.fma(tap, own[0]), b.fma(tap, own[1])];
                others = [b.fma(other, others[0]), c.fma(other, others[1])];
            }
            (cells, taps) = (cells.get(TILE..).or_defect()?, taps.get(..earlier).or_defect()?);
        }
        for (cells, &tap) in cells.windows(TILE).zip(taps.iter().rev()) {
            let (&[a, b], tap) = (cells.as_chunks().0, Lanes::splat(simd, tap)) else { return defect() };
            own = [lanes(simd, a).fma(tap, own[0]), lanes(simd, b).fma(tap, own[1])];
        }
        *sums = [(own[0] + others[0]).to_array(), (own[1] + others[1]).to_array()];
        Ok(())
    }

    /// Turns a tile's two plain sums into its cells.
    ///
    /// The core's sum in double-doubles starts from twice the plain one, so that each addition changes it
    /// by an exact amount, and a multiply-add finds what was lost. The two vectors hide each other's latency.
    #[cfg_attr(optimized, inline(always))]
    fn refine<S: Isa>(&self, simd: S, first: i64, inner: &mut Tile, outer: &mut Tile) -> Checked<()> {
        let (core, zero) = (self.taps(first).1, Lanes::splat(simd, 0.0));
        let mut sums = [Dd::exact(lanes(simd, inner[0]) * 2.0), Dd::exact(lanes(simd, inner[1]) * 2.0)];
        if !core.is_empty() {
            let (source, taps) = (self.source.parts(tile(first).minus(core))?, self.kernel.parts(core)?);
            let cells = source.hi.windows(TILE).zip(source.lo.windows(TILE));
            for ((hi, lo), (&tap_hi, &tap_lo)) in cells.zip(taps.hi.iter().zip(taps.lo).rev()) {
                let tap = Dd::of([tap_hi, tap_lo]).spread(zero);
                for ((sum, &hi), &lo) in sums.iter_mut().zip(hi.as_chunks().0).zip(lo.as_chunks().0) {
                    let Dd { hi, lo } = Dd::load(simd, hi, lo);
                    let next = hi.fma(tap.hi, sum.hi);
                    let lost = hi.fma(tap.hi, sum.hi - next);
                    *sum = Dd { hi: next, lo: sum.lo + lo.fma(tap.hi, hi.fma(tap.lo, lost)) };
                }
            }
        }
        for ((sum, hi), lo) in sums.iter().zip(inner).zip(outer) {
            let cells = Dd::sum(sum.hi - lanes(simd, *hi) * 2.0, sum.lo + lanes(simd, *lo));
            (*hi, *lo) = ((cells.hi * (1.0 / SCALE)).to_array(), (cells.lo * (1.0 / SCALE)).to_array());
        }
        Ok(())
    }
}

#[cfg_attr(optimized, inline(always))]
fn tile(first: i64) -> Span {
    Span::new(first, first + TILE as i64 - 1)
}
