//! The first crossings at a few places of a straight bound, for [`super::renewal`].

use super::counts::{Row, SCALE};
use super::free::Free;
use super::kernels::{PLAIN, likely_rises};
use super::process::{Place, Process, Span};
use crate::arith::{Dd, LANES, Lanes, Real, lanes};
use crate::error::Error;
use crate::memory::with_room;
use crate::simd::{Isa, Level, compiled, dispatch};

/// The most places in a chunk. Longer ones spend more on returns, and shorter ones on the row.
pub const CHUNK: i64 = 64;

pub struct Chunk {
    level: Level,
    /// The time over r places is one of two whole numbers. Their kernels are at 2r and 2r + 1.
    kernels: Vec<Row>,
    /// The taps of the longest kernels that need double-doubles.
    core: Span,
    /// By r: the shorter time, and for each time the chance of going from the bound to the bound.
    shorter: Row,
    returns: [Row; 2],
    /// The cell of crossing at the place before the chunk, which has number 0.
    cell: i64,
    /// By the number of the place: its time, and the chance of crossing there first.
    times: Row,
    firsts: Row,
    /// The paths that have not crossed by place 0, by minus their height over its cell.
    stayed: Row,
}

impl Chunk {
    pub fn new(process: Process, free: Free, budget: f64) -> Result<Self, Error> {
        let mut kernels = with_room(2 * CHUNK as usize + 2)?;
        kernels.resize_with(2 * CHUNK as usize + 2, Row::default);
        let [mut shorter, mut low, mut high, times, firsts, stayed] = [const { Row::EMPTY }; 6];
        [&mut shorter, &mut low, &mut high].into_iter().try_for_each(|row| row.clear_for([0, CHUNK]))?;
        let rises = |length: f64, budget| likely_rises(process, length, [process.drift(); 2], budget);
        for (r, pair) in (0..).zip(kernels.as_chunks_mut::<2>().0) {
            let length = (r as u64 * process.duration as u64 / (process.total as u64).max(1)) as f64;
            shorter.set(r, Dd::exact(length));
            for ((kernel, returns), length) in
                pair.iter_mut().zip([&mut low, &mut high]).zip([length, length + 1.0])
            {
                free.fill(kernel, Dd::exact(length), [0, rises(length, budget)[1]], true)?;
                returns.set(r, kernel.living(r).scale(if r == 0 { 0.0 } else { 1.0 / SCALE }));
            }
        }
        let core = rises(shorter.get(CHUNK).hi, (budget - PLAIN).max(1.0));
        Ok(Self {
            level: free.level,
            kernels,
            core,
            shorter,
            returns: [low, high],
            cell: 0,
            times,
            firsts,
            stayed,
        })
    }

    /// How far a path can rise above the bound's own rise in a chunk.
    pub fn stray(&self) -> i64 {
        self.kernels.last().map_or(0, |kernel| kernel.span[1] - CHUNK)
    }

    /// The kernel from one place of the chunk to a later one.
    #[cfg_attr(optimized, inline(always))]
    fn kernel(&self, from: i64, to: i64) -> Option<&Row> {
        let is_longer = self.times.get(to).hi - self.times.get(from).hi > self.shorter.get(to - from).hi;
        self.kernels.get(2 * (to - from) as usize + usize::from(is_longer))
    }

    pub fn whole_kernel(&self) -> Result<(&Row, Span), Error> {
        Ok((self.kernel(0, CHUNK).ok_or(Error::OutOfMemory)?, self.core))
    }

    /// The cell, the time and the chance of the first crossing at each place.
    pub fn firsts(&self) -> impl Iterator<Item = (i64, f64, Dd)> {
        (1..self.times.span[1] + 1).map(|k| (self.cell + k, self.times.get(k).hi, self.firsts.get(k)))
    }

    /// Finds the first crossings, from the chances of all paths at `start` and of those that have crossed.
    pub fn solve(
        &mut self,
        start: &Place,
        places: &mut impl Iterator<Item = Place>,
        [all, crossed]: [&Row; 2],
        is_exact: bool,
    ) -> Result<(), Error> {
        self.cell = start.allowed[0] - 1;
        self.times.clear_for([0, CHUNK])?;
        self.firsts.clear_for([1, CHUNK])?;
        self.stayed.clear_for([-CHUNK, -1])?;
        let mut len = 0;
        self.times.set(0, start.at);
        for place in places {
            len += 1;
            self.times.set(len, place.at);
            let stayed = all.living(self.cell + len) - crossed.living(self.cell + len);
            self.stayed.set(-len, Dd::sum(stayed.hi, stayed.lo).scale(1.0 / SCALE));
        }
        self.times.keep([0, len]);
        let (level, mut firsts, chunk) = (self.level, std::mem::take(&mut self.firsts), &*self);
        let found = &mut firsts;
        dispatch!(level, simd => compiled!(simd, {
            if is_exact { chunk.find::<_, true>(simd, found) } else { chunk.find::<_, false>(simd, found) }
        }));
        self.firsts = firsts;
        Ok(())
    }

    #[cfg_attr(optimized, inline(always))]
    fn find<S: Isa, const EXACT: bool>(&self, simd: S, firsts: &mut Row) {
        let (zero, len) = (lanes(simd, [0.0; LANES]), self.times.span[1]);
        // First every path that had stayed, and is on the bound at place k.
        for k in 1..len + 1 {
            let (Some(kernel), mut sum) = (self.kernel(0, k), Dd::exact(zero)) else { return };
            for (taps, cells) in kernel.vectors(simd, 0).zip(self.stayed.vectors(simd, -k)) {
                sum = add_product::<S, EXACT>(sum, taps, cells);
            }
            firsts.set(k, sum.total());
        }
        // Then, less those that were on it at an earlier place j.
        for j in 1..len + 1 {
            let first = firsts.get(j);
            let (first, time) = (Dd::sum(first.hi, first.lo), self.times.get(j).hi);
            firsts.set(j, first);
            let (next, first) = (j / LANES as i64 * LANES as i64 + 1, (-first).spread(zero));
            let lengths = self.times.vectors(simd, next).zip(self.shorter.vectors(simd, next - j));
            let returns =
                self.returns[0].vectors(simd, next - j).zip(self.returns[1].vectors(simd, next - j));
            firsts.update(
                simd,
                next,
                lengths.zip(returns),
                #[inline(always)]
                |left, ((times, shorter), (low, high))| {
                    add_product::<S, EXACT>(
                        left,
                        Dd::pick(shorter.hi.below(times.hi - time), high, low),
                        first,
                    )
                },
            );
        }
    }

    /// Adds the paths that crossed first in this chunk to the cells inside the bound at its end.
    pub fn spread(&self, row: &mut Row, is_exact: bool) {
        dispatch!(self.level, simd => compiled!(simd, {
            if is_exact { self.add::<_, true>(simd, row) } else { self.add::<_, false>(simd, row) }
        }));
    }

    #[cfg_attr(optimized, inline(always))]
    fn add<S: Isa, const EXACT: bool>(&self, simd: S, row: &mut Row) {
        for j in 1..CHUNK {
            let Some(kernel) = self.kernel(j, CHUNK) else { return };
            let first = self.firsts.get(j).scale(1.0 / SCALE).spread(lanes(simd, [0.0; LANES]));
            row.update(
                simd,
                self.cell + CHUNK + 1,
                kernel.vectors(simd, CHUNK + 1 - j),
                #[inline(always)]
                |sum, taps| add_product::<S, EXACT>(sum, taps, first),
            );
        }
        row.seal();
    }
}

#[cfg_attr(optimized, inline(always))]
fn add_product<S: Isa, const EXACT: bool>(
    sum: Dd<Lanes<S>>,
    a: Dd<Lanes<S>>,
    b: Dd<Lanes<S>>,
) -> Dd<Lanes<S>> {
    if EXACT { sum + a * b } else { Dd { hi: a.hi.fma(b.hi, sum.hi), ..sum } }
}
