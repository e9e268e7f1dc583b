//! The kernel weights that every chunk uses, in the order in which it reads them.
//!
//! K(t, r) is the free probability of the rise r in the time t. The time of a checkpoint is a constant plus a multiple
//! of (m + n)/m, rounded up. So the time over r checkpoints is either s(r) = ⌊r·(m + n)/m⌋ or one more, and two kernels
//! for each r are enough for the whole recursion.
//!
//! A chunk finds eight results at once, one in each lane of a vector. So each table is a list of groups of eight
//! weights, with one group for each term of the sum that gives those results.

use crate::arith::simd::{Isa, compiled, dispatch};
use crate::arith::{Dd, LANES, Lanes};
use crate::crossing::context::Context;
use crate::crossing::recursion::free::Free;
use crate::crossing::recursion::kernels::{core_rises, likely_rises};
use crate::crossing::recursion::process::Process;
use crate::crossing::recursion::state_vector::{SCALE, StateVector};
use crate::crossing::side::Sides;
use crate::crossing::span::{Span, Stride};
use crate::error::Error;
use crate::error::defect::{Checked, OrDefect};
use crate::error::memory::filled;

/// The most checkpoints in a chunk, chosen by timing. Longer ones spend more on returns, and shorter ones on the state
/// vector.
pub const CHUNK: usize = 64;
/// The groups of eight checkpoints in a chunk.
const GROUPS: usize = CHUNK / LANES;
/// The number of checkpoints before the last group.
const LAST_GROUP_START: usize = CHUNK - LANES;

/// Eight weights, aligned so that each part is one load.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Weights {
    hi: [f64; LANES],
    lo: [f64; LANES],
}

impl Weights {
    #[cfg_attr(optimized, inline(always))]
    pub fn load<S: Isa>(&self, simd: S) -> Dd<Lanes<S>> {
        Dd::load(simd, self.hi, self.lo)
    }

    #[cfg_attr(optimized, inline(always))]
    fn set(&mut self, lane: usize, weight: Dd) {
        (self.hi[lane % LANES], self.lo[lane % LANES]) = (weight.hi, weight.lo);
    }
}

/// For eight successive numbers r of checkpoints: the probability of going from the state of crossing to that of r
/// checkpoints later. It is unscaled, and zero for r ≤ 0.
#[derive(Clone, Copy, Default)]
pub struct Returns {
    /// K(s(r), r), and K(s(r) + 1, r).
    pub weights: [Weights; 2],
    /// s(r).
    pub shorter_times: [f64; LANES],
}

pub struct Tables {
    /// s(r), by r.
    pub shorter_times: [f64; CHUNK + 1],
    /// The two kernels over a full chunk.
    pub whole: [StateVector; 2],
    /// The weights of those kernels that need double-doubles.
    pub core: Span,
    /// The lists of [`Self::arrivals`], one after the other.
    arrivals: Vec<Weights>,
    /// Lane l of entry i is for r = 56 + l - i. That is the last group's list, and the others are its tails.
    returns: Vec<Returns>,
    /// The lists of [`Self::departures`], each with room for a whole chunk.
    departures: Vec<[Weights; 2]>,
    /// For each group of states, the last checkpoint from which a path can reach it.
    last_departures: Vec<usize>,
}

/// Group g has 8(g + 1) arrivals, so this many come before it.
#[cfg_attr(optimized, inline(always))]
const fn arrivals_before(group: usize) -> usize {
    LANES * group * (group + 1) / 2
}

/// Makes `later` the kernel that is one trial longer than `earlier`. With p for the probability that a trial raises the
/// count, K(t + 1, r) = (1 - p)·K(t, r) + p·K(t, r - 1).
fn after_a_trial(free: Free, earlier: &StateVector, later: &mut StateVector) -> Result<(), Error> {
    let first = earlier.span().first;
    later.make_room(earlier.span().plus(Span::new(0, 1)))?;
    dispatch!(free.level, simd => compiled!(simd, {
        // The state that is gained may start a vector of its own.
        let own = earlier.vectors(simd, first)?.chain([Weights::default().load(simd)]);
        let pairs = own.zip(earlier.vectors(simd, first - 1)?);
        later.update(simd, first, pairs, #[inline(always)] |_, (own, below)| free.after_a_trial(own, below))?;
        later.seal()
    }))?;
    Ok(())
}

impl Tables {
    pub fn new(process: Process, free: Free, budget: f64, context: &Context) -> Result<Self, Error> {
        let (drifts, mut shorter_times) = (Sides::from_fn(|_| process.drift()), [0.0; CHUNK + 1]);
        for (r, time) in (0..).zip(&mut shorter_times) {
            *time = (r * process.duration as u64).checked_div(process.total as u64).or_defect()? as f64;
        }
        let rises = |time| Span { first: 0, ..likely_rises(process, time, drifts, budget) };
        let groups_of_states = (rises(shorter_times[CHUNK]).last as usize + 1 - CHUNK).div_ceil(LANES);
        let mut tables = Self {
            shorter_times,
            whole: [const { StateVector::EMPTY }; 2],
            core: core_rises(process, shorter_times[CHUNK], drifts, budget),
            arrivals: filled(Weights::default(), arrivals_before(GROUPS))?,
            returns: filled(Returns::default(), CHUNK)?,
            departures: filled(Default::default(), groups_of_states * CHUNK)?,
            last_departures: filled(0, groups_of_states)?,
        };
        let mut kernels = [const { StateVector::EMPTY }; 2];
        for (r, &time) in shorter_times.iter().enumerate().skip(1) {
            let [shorter, longer] = &mut kernels;
            free.fill_whole(shorter, Dd::exact(time), rises(time), Stride::ONE, context)?;
            after_a_trial(free, shorter, longer)?;
            tables.insert_arrivals(r, shorter)?;
            tables.insert_returns(r, time, &kernels)?;
            tables.insert_departures(r, &kernels)?;
        }
        Ok(Self { whole: kernels, ..tables })
    }

    /// The kernel over k checkpoints gives one lane of the arrivals of its group.
    fn insert_arrivals(&mut self, k: usize, shorter: &StateVector) -> Checked<()> {
        let (group, lane) = ((k - 1) / LANES, (k - 1) % LANES);
        for (h, weights) in (1..k + 1).zip(self.arrivals.iter_mut().skip(arrivals_before(group))) {
            weights.set(lane, shorter.get_or_zero((k - h) as i64)?);
        }
        Ok(())
    }

    /// Writes the one weight of each kernel over r checkpoints into eight entries of the returns.
    fn insert_returns(&mut self, r: usize, shorter_time: f64, kernels: &[StateVector; 2]) -> Checked<()> {
        for lane in 0..LANES {
            if let Some(index) = (LAST_GROUP_START + lane).checked_sub(r) {
                let returns = self.returns.get_mut(index).or_defect()?;
                returns.shorter_times[lane] = shorter_time;
                for (weights, kernel) in returns.weights.iter_mut().zip(kernels) {
                    weights.set(lane, kernel.get_or_zero(r as i64)?.scale(1.0 / SCALE));
                }
            }
        }
        Ok(())
    }

    /// The kernels over r checkpoints lead from checkpoint j = 64 - r to the end of a chunk.
    fn insert_departures(&mut self, r: usize, kernels: &[StateVector; 2]) -> Checked<()> {
        let j = CHUNK - r;
        for (group, last) in self.last_departures.iter_mut().enumerate() {
            let least_rise = (r + 1 + group * LANES) as i64;
            if j > 0 && least_rise <= kernels[1].span().last {
                *last = j.max(*last);
                let pair = self.departures.get_mut(group * CHUNK + j - 1).or_defect()?;
                for (weights, kernel) in pair.iter_mut().zip(kernels) {
                    for lane in 0..LANES {
                        weights.set(lane, kernel.get_or_zero(least_rise + lane as i64)?);
                    }
                }
            }
        }
        Ok(())
    }

    /// K(s(k), k - h) for a group of checkpoints k, by h from 1.
    #[cfg_attr(optimized, inline(always))]
    pub fn arrivals(&self, group: usize) -> Checked<&[Weights]> {
        self.arrivals.get(arrivals_before(group)..arrivals_before(group + 1)).or_defect()
    }

    /// The returns to a group of checkpoints k, by the checkpoint j from 1 that they come from. So r is k - j.
    #[cfg_attr(optimized, inline(always))]
    pub fn returns(&self, group: usize) -> Checked<&[Returns]> {
        self.returns.get(LAST_GROUP_START - group * LANES..CHUNK - 1).or_defect()
    }

    /// For each group of states i from 1, counted from the state of crossing at the end of a chunk: K(t, 64 - j + i) for
    /// both times t, by the checkpoint j from 1.
    #[cfg_attr(optimized, inline(always))]
    pub fn departures(&self) -> impl Iterator<Item = &[[Weights; 2]]> {
        let groups = self.departures.as_chunks::<CHUNK>().0.iter();
        groups.zip(&self.last_departures).map(|(all, &last)| &all[..last.min(CHUNK)])
    }
}
