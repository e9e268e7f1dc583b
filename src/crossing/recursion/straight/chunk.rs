//! The first crossings at up to 64 checkpoints of a straight bound.
//!
//! The checkpoints of a chunk are numbered from 1, and the one before the chunk has the number 0.
//!
//! | Symbol | Meaning | Field of [`Chunk`] |
//! |---|---|---|
//! | tₖ | The time of checkpoint k | `start` is t₀, and `times` has the others |
//! | b + k | The state in which a path first crosses there | `state` is b |
//! | K(t, r) | The free probability of the rise r in the time t | `tables` |
//! | stayed(h) | The probability of being in the state b + h at checkpoint 0, without having crossed | `stayed` |
//! | first(k) | The probability of crossing first at checkpoint k | `firsts` |
//!
//! first(k) = Σ stayed(h)·K(tₖ - t₀, k - h) over 1 ≤ h ≤ k  -  Σ first(j)·K(tₖ - tⱼ, k - j) over 1 ≤ j < k.
//!
//! The first sum counts the paths that are in the state of crossing at checkpoint k: the arrivals. The second takes out
//! those that had already crossed at an earlier checkpoint j of this chunk: the returns. At the end of the chunk,
//! first(j)·K(t₆₄ - tⱼ, ·) is added to the state vector of the paths that have crossed: the departures.

use super::tables::{CHUNK, Returns, Tables};
use crate::arith::simd::{Isa, compiled, dispatch};
use crate::arith::{Dd, LANES, Lanes, Real, lanes};
use crate::crossing::recursion::free::Free;
use crate::crossing::recursion::process::Checkpoint;
use crate::crossing::recursion::state_vector::{SCALE, StateVector};
use crate::crossing::recursion::tally::Tally;
use crate::crossing::span::Span;
use crate::error::defect::{Checked, OrDefect};

/// The working values of the present chunk. Each array has checkpoint 1, or h = 1, at index 0.
pub struct Chunk {
    tables: Tables,
    free: Free,
    /// b, the state of crossing at checkpoint 0.
    state: i64,
    /// The number of checkpoints.
    len: usize,
    start: f64,
    times: [f64; CHUNK],
    firsts: [Dd; CHUNK],
    /// The probability of staying up to each checkpoint, unscaled.
    stayed: [Dd; CHUNK],
}

impl Chunk {
    pub fn new(tables: Tables, free: Free) -> Self {
        let (firsts, stayed) = ([Dd::ZERO; CHUNK], [Dd::ZERO; CHUNK]);
        Self { tables, free, state: 0, len: 0, start: 0.0, times: [0.0; CHUNK], firsts, stayed }
    }

    /// How many states a path can gain on the bound within a chunk. From further outside, it cannot come back in time.
    pub fn stray(&self) -> i64 {
        self.tables.whole[1].span().last - CHUNK as i64
    }

    /// The kernel over a full chunk, and its core.
    pub fn whole_kernel(&self) -> (&StateVector, Span) {
        let is_longer = self.times[CHUNK - 1] - self.start > self.tables.shorter_times[CHUNK];
        (&self.tables.whole[usize::from(is_longer)], self.tables.core)
    }

    /// Adds the first crossings to the tally.
    pub fn count(&self, tally: &mut Tally) -> Checked<()> {
        tally.add(self.times.get(..self.len).or_defect()?, self.state + 1, &self.firsts);
        Ok(())
    }

    /// Finds the first crossings. Checkpoint 0 has the time `start` and the state of crossing `state`, and there the
    /// two state vectors hold the probabilities of all paths and of those that have crossed.
    pub fn solve(
        &mut self,
        start: Dd,
        state: i64,
        checkpoints: &mut impl Iterator<Item = Checked<Checkpoint>>,
        all: &StateVector,
        crossed: &StateVector,
        is_precise: bool,
    ) -> Checked<()> {
        (self.start, self.state, self.len, self.stayed) = (start.hi, state, 0, [Dd::ZERO; CHUNK]);
        for ((time, stayed), checkpoint) in self.times.iter_mut().zip(&mut self.stayed).zip(checkpoints) {
            self.len += 1;
            let state = state + self.len as i64;
            let difference = all.get_or_zero(state)? - crossed.get_or_zero(state)?;
            (*time, *stayed) =
                (checkpoint?.at.hi, Dd::two_sum(difference.hi, difference.lo).scale(1.0 / SCALE));
        }
        dispatch!(self.free.level, simd => compiled!(simd, {
            if is_precise { self.find::<_, true>(simd) } else { self.find::<_, false>(simd) }
        }))
    }

    /// Evaluates the formula, for a group of eight checkpoints at a time. With `PRECISE` it uses double-doubles, and
    /// otherwise plain doubles.
    #[cfg_attr(optimized, inline(always))]
    fn find<S: Isa, const PRECISE: bool>(&mut self, simd: S) -> Checked<()> {
        // The longer of a checkpoint's two times is one trial more. Taking that trial first lets one table serve both.
        let (mut after_a_trial, mut below) = (self.stayed, Dd::ZERO);
        for stayed in &mut after_a_trial {
            (*stayed, below) = (self.free.after_a_trial(*stayed, below), *stayed);
        }
        for group in 0..self.len.div_ceil(LANES) {
            let times = lanes(simd, *self.times.as_chunks().0.get(group).or_defect()?);
            let arrivals = self.arrivals::<S, PRECISE>(simd, group, times, &after_a_trial)?;
            let firsts = self.without_returns::<S, PRECISE>(simd, group, times, arrivals)?;
            let Dd { hi, lo } = Dd::two_sum(firsts.hi, firsts.lo);
            *self.firsts.as_chunks_mut::<LANES>().0.get_mut(group).or_defect()? =
                std::array::from_fn(|lane| Dd { hi: hi[lane], lo: lo[lane] });
        }
        Ok(())
    }

    /// The first sum of the formula, for the checkpoints of a group, which have these times.
    #[cfg_attr(optimized, inline(always))]
    fn arrivals<S: Isa, const PRECISE: bool>(
        &self,
        simd: S,
        group: usize,
        times: Lanes<S>,
        after_a_trial: &[Dd; CHUNK],
    ) -> Checked<Dd<Lanes<S>>> {
        let shorter_times =
            lanes(simd, *self.tables.shorter_times[1..].as_chunks().0.get(group).or_defect()?);
        let (is_longer, mut sum) = (shorter_times.below(times - self.start), Dd::ZERO.spread(times));
        for ((weights, stayed), later) in
            self.tables.arrivals(group)?.iter().zip(&self.stayed).zip(after_a_trial)
        {
            let stayed = Dd::pick(is_longer, later.spread(times), stayed.spread(times));
            sum = add_product::<S, PRECISE>(sum, weights.load(simd), stayed);
        }
        Ok(sum)
    }

    /// Takes the second sum from a group's arrivals. The first crossings of the earlier groups are known. In the group
    /// itself, each lane is complete once the returns from the lanes before it are out.
    #[cfg_attr(optimized, inline(always))]
    fn without_returns<S: Isa, const PRECISE: bool>(
        &self,
        simd: S,
        group: usize,
        times: Lanes<S>,
        mut left: Dd<Lanes<S>>,
    ) -> Checked<Dd<Lanes<S>>> {
        let (earlier, own) = self.tables.returns(group)?.split_at_checked(group * LANES).or_defect()?;
        for ((returns, &time), first) in earlier.iter().zip(&self.times).zip(&self.firsts) {
            left = add_product::<S, PRECISE>(
                left,
                weights_after(simd, returns, times - time),
                (-*first).spread(times),
            );
        }
        for (lane, returns) in (0..LANES - 1).zip(own) {
            let first = Dd { hi: left.hi[lane], lo: left.lo[lane] };
            let weights = weights_after(simd, returns, times - times[lane]);
            left = add_product::<S, PRECISE>(left, weights, (-first).spread(times));
        }
        Ok(left)
    }

    /// Adds the paths that crossed first in this chunk to the states inside the bound at its end.
    pub fn add_departures(&self, state_vector: &mut StateVector, is_precise: bool) -> Checked<()> {
        dispatch!(self.free.level, simd => compiled!(simd, {
            match is_precise {
                true => self.depart::<_, true>(simd, state_vector),
                false => self.depart::<_, false>(simd, state_vector),
            }
        }))
    }

    /// Adds first(j)·K(t₆₄ - tⱼ, r) to the state b + j + r, for each r that ends inside the bound, from b + 65 on.
    #[cfg_attr(optimized, inline(always))]
    fn depart<S: Isa, const PRECISE: bool>(&self, simd: S, state_vector: &mut StateVector) -> Checked<()> {
        let firsts = self.firsts.map(|first| first.scale(1.0 / SCALE));
        let are_longer: [bool; CHUNK] = std::array::from_fn(|index| {
            self.times[CHUNK - 1] - self.times[index] > self.tables.shorter_times[CHUNK - 1 - index]
        });
        state_vector.update(
            simd,
            self.state + CHUNK as i64 + 1,
            self.tables.departures(),
            #[inline(always)]
            |mut sum, departures| {
                for ((pair, first), &is_longer) in departures.iter().zip(&firsts).zip(&are_longer) {
                    sum = add_product::<S, PRECISE>(
                        sum,
                        pair[usize::from(is_longer)].load(simd),
                        first.spread(sum.hi),
                    );
                }
                sum
            },
        )?;
        state_vector.seal()
    }
}

/// Each lane is a later checkpoint, and takes the weight for its own time since the crossing.
#[cfg_attr(optimized, inline(always))]
fn weights_after<S: Isa>(simd: S, returns: &Returns, elapsed: Lanes<S>) -> Dd<Lanes<S>> {
    let [shorter, longer] = &returns.weights;
    Dd::pick(lanes(simd, returns.shorter_times).below(elapsed), longer.load(simd), shorter.load(simd))
}

/// `sum` + `a`·`b`, in double-doubles if `PRECISE`, and otherwise in the high parts alone.
#[cfg_attr(optimized, inline(always))]
fn add_product<S: Isa, const PRECISE: bool>(
    sum: Dd<Lanes<S>>,
    a: Dd<Lanes<S>>,
    b: Dd<Lanes<S>>,
) -> Dd<Lanes<S>> {
    if PRECISE { sum + a * b } else { Dd { hi: a.hi.fma(b.hi, sum.hi), ..sum } }
}
