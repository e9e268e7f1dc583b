//! The inner loops of a jump, where a walk spends most of its time.

use fearless_simd::SimdBase;

use super::counts::{Row, SCALE};
use super::process::{Span, overlap};
use crate::arith::{Dd, LANES, Lanes, Real, lanes};
use crate::simd::Isa;

/// The cells that the pass in plain doubles finds at once.
pub const TILE: usize = 2 * LANES;

/// See [`Row::jump`].
pub struct Convolution<'a> {
    pub source: &'a Row,
    pub kernel: &'a Row,
    pub core: Span,
    pub exact: Span,
}

impl Convolution<'_> {
    /// The taps that reach `len` cells from `first` on, and those of them that need double-doubles.
    #[cfg_attr(optimized, inline(always))]
    fn taps(&self, first: i64, len: usize) -> [Span; 2] {
        let ([low, high], last) = (self.source.span, first + len as i64 - 1);
        let taps = overlap(self.kernel.span, if low > high { [1, 0] } else { [first - high, last - low] });
        let core = overlap(self.core, taps);
        let is_exact = first <= self.exact[1] && last >= self.exact[0] && core[0] <= core[1];
        [taps, if is_exact { core } else { [taps[1] + 1, taps[1]] }]
    }

    /// The sums over the core and over the other taps, for a tile. A vector without a core of its own
    /// may get some of its neighbour's.
    #[cfg_attr(optimized, inline(always))]
    pub fn plain<S: Isa>(
        &self,
        simd: S,
        first: i64,
        inner: &mut [[f64; LANES]; 2],
        outer: &mut [[f64; LANES]; 2],
    ) {
        let [taps, core] = self.taps(first, TILE);
        (*inner, *outer) = ([[0.0; LANES]; 2], [[0.0; LANES]; 2]);
        let mut start = taps[0];
        while start <= taps[1] {
            let end = if start < core[0] {
                core[0] - 1
            } else if start == core[0] {
                core[1]
            } else {
                taps[1]
            };
            self.add_plain(simd, first, [start, end], if start == core[0] { inner } else { outer });
            start = end + 1;
        }
    }

    /// Taps that are a vector apart share a load, and their separate sums hide each other's latency.
    #[cfg_attr(optimized, inline(always))]
    fn add_plain<S: Isa>(&self, simd: S, first: i64, taps: Span, sums: &mut [[f64; LANES]; 2]) {
        let [mut cells, _] = self.source.parts([first - taps[1], first + TILE as i64 - 1 - taps[0]]);
        let ([mut taps, _], zero) = (self.kernel.parts(taps), lanes(simd, [0.0; LANES]));
        let (mut own, mut others) = ([lanes(simd, sums[0]), lanes(simd, sums[1])], [zero; 2]);
        while taps.len() >= TILE {
            // A count that the compiler knew would be unrolled, into more values than there are registers.
            let pairs = taps.windows(LANES + 1).rev().take(std::hint::black_box(LANES));
            for (cells, taps) in cells.windows(3 * LANES).zip(pairs) {
                let ([a, b, c], [other, .., tap]) = (load(simd, cells), taps) else { return };
                let (tap, other) = (Lanes::splat(simd, *tap), Lanes::splat(simd, *other));
                own = [a.fma(tap, own[0]), b.fma(tap, own[1])];
                others = [b.fma(other, others[0]), c.fma(other, others[1])];
            }
            (cells, taps) =
                (cells.get(TILE..).unwrap_or_default(), taps.get(..taps.len() - TILE).unwrap_or_default());
        }
        for (cells, &tap) in cells.windows(TILE).zip(taps.iter().rev()) {
            let ([a, b, _], tap) = (load(simd, cells), Lanes::splat(simd, tap));
            own = [a.fma(tap, own[0]), b.fma(tap, own[1])];
        }
        *sums = [(own[0] + others[0]).to_array(), (own[1] + others[1]).to_array()];
    }

    /// A vector of cells, from its two plain sums.
    ///
    /// The core's sum in double-doubles starts from twice the plain one, so that each addition changes it
    /// by an exact amount, and a multiply-add finds what was lost.
    #[cfg_attr(optimized, inline(always))]
    pub fn refined<S: Isa>(&self, simd: S, first: i64, plain: Dd<Lanes<S>>) -> Dd<Lanes<S>> {
        let ([_, core], bias, mut result) = (self.taps(first, LANES), plain.hi + plain.hi, plain);
        if core[0] <= core[1] {
            let [his, los] = self.source.parts([first - core[1], first + LANES as i64 - 1 - core[0]]);
            let ([tap_his, tap_los], mut sum) = (self.kernel.parts(core), Dd::exact(bias));
            let cells = his.windows(LANES).zip(los.windows(LANES));
            for ((hi, lo), (&tap_hi, &tap_lo)) in cells.zip(tap_his.iter().zip(tap_los).rev()) {
                let (tap, [hi, ..], [lo, ..]) =
                    (Dd::of([tap_hi, tap_lo]).spread(bias), load(simd, hi), load(simd, lo));
                let next = hi.fma(tap.hi, sum.hi);
                let lost = hi.fma(tap.hi, sum.hi - next);
                sum = Dd { hi: next, lo: sum.lo + lo.fma(tap.hi, hi.fma(tap.lo, lost)) };
            }
            result = Dd { hi: sum.hi - bias, lo: sum.lo + plain.lo };
        }
        Dd::sum(result.hi, result.lo).scale(bias.constant(1.0 / SCALE))
    }
}

/// The first three vectors, or zeros past the end.
#[cfg_attr(optimized, inline(always))]
fn load<S: Isa>(simd: S, cells: &[f64]) -> [Lanes<S>; 3] {
    let vectors = cells.as_chunks().0;
    let [a, b, c] = [vectors.first(), vectors.get(1), vectors.get(2)];
    let zeros = &[0.0; LANES];
    [lanes(simd, *a.unwrap_or(zeros)), lanes(simd, *b.unwrap_or(zeros)), lanes(simd, *c.unwrap_or(zeros))]
}
