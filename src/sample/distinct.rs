//! A sample's distinct values with their counts, and whether its ties matter to a test of one sample.
//!
//! Let m be the fraction of pairs that are tied. It estimates the probability of a typical value's cell. The steps of
//! the empirical distribution function then raise D·√n by about √n·m/2. But the function is seen only between the
//! cells, which hides [`OVERSHOOT`]·√m of its greatest distance. Ties matter if the net is over [`HARMLESS_SHIFT`].

use super::cells::OVERSHOOT;
use super::noise::{Noise, greatest_magnitude};
use super::pairs;
use super::sort::{Sorter, key, value};
use crate::error::Error;
use crate::error::memory::{filled, push, with_room};

/// A rise of D·√n by this much moves a p-value of 0.05 by about 5% of itself, or by 8% if parameters were fitted.
const HARMLESS_SHIFT: f64 = 0.01;
/// With fitted parameters, Fₙ is pulled towards F, and D is reached in narrower peaks, of which the cells hide less. This
/// fraction of the overshoot was chosen by simulation, and keeps the level under 6% just short of the threshold.
const HIDDEN_IF_FITTED: f64 = 0.7;
/// The screen looks at this many values for each √n.
const PROBES_PER_ROOT: usize = 16;
/// The screen passes a sample if this multiple of k/√n of its k probes are repeats.
const LEAST_REPEATS: f64 = 0.3;
/// 2^64 over the golden ratio, which spreads the bits of a number over the high bits of a product.
const SPREADER: u64 = 0x9E37_79B9_7F4A_7C15;

/// A distinct value, and how often it occurs. Of values that were merged as noise, it is the least.
#[derive(Clone, Copy)]
pub struct Run {
    pub value: f64,
    pub count: u64,
}

/// The runs of some samples together, in rising order, with noise merged. The samples have no NaN.
pub fn runs(samples: &[&[f64]]) -> Result<Vec<Run>, Error> {
    merged_runs(samples, samples.iter().map(|sample| greatest_magnitude(sample)).fold(0.0, f64::max))
}

/// The runs of a sample, with nothing merged.
pub fn exact_runs(sample: &[f64]) -> Result<Vec<Run>, Error> {
    merged_runs(&[sample], 0.0)
}

/// Noise is judged against the magnitude `greatest`.
fn merged_runs(samples: &[&[f64]], greatest: f64) -> Result<Vec<Run>, Error> {
    let mut keys = filled(0, samples.iter().map(|sample| sample.len()).sum())?;
    let mut slots = keys.iter_mut();
    for sample in samples {
        sample.iter().zip(&mut slots).for_each(|(&each, slot)| *slot = key(each));
    }
    if !keys.iter().is_sorted() {
        Sorter::new(keys.len())?.sort(&mut keys);
    }
    let changes = keys.iter().zip(keys.iter().skip(1)).filter(|(key, next)| key != next).count();
    let (mut runs, mut noise, mut rest) = (with_room(changes + 1)?, Noise::new(greatest), &keys[..]);
    while let [first, ..] = *rest {
        let count = rest.iter().take_while(|&&key| key == first).count();
        merge_last(&mut runs, noise.next(value(first), count > 1));
        push(&mut runs, Run { value: value(first), count: count as u64 })?;
        rest = rest.get(count..).unwrap_or_default();
    }
    merge_last(&mut runs, noise.finish());
    Ok(runs)
}

/// Makes one run of the last `len`.
fn merge_last(runs: &mut Vec<Run>, len: Option<usize>) {
    for _ in 1..len.unwrap_or(0) {
        if let (Some(merged), Some(kept)) = (runs.pop(), runs.last_mut()) {
            kept.count += merged.count;
        }
    }
}

/// The sample with each value replaced by that of its run.
pub fn denoised(sample: &[f64], runs: &[Run]) -> Result<Vec<f64>, Error> {
    let mut values = filled(0.0, sample.len())?;
    for (slot, &own) in values.iter_mut().zip(sample) {
        let index = runs.partition_point(|run| run.value <= own).wrapping_sub(1);
        *slot = runs.get(index).ok_or(Error::Internal)?.value;
    }
    Ok(values)
}

/// The runs of a sample without NaN, if its ties matter. Most samples whose ties do not are never sorted.
pub fn runs_if_ties_matter(sample: &[f64], is_fitted: bool) -> Result<Option<Vec<Run>>, Error> {
    if !has_many_repeats(sample)? {
        return Ok(None);
    }
    let (runs, n) = (runs(&[sample])?, sample.len() as f64);
    let tied = runs.iter().map(|run| pairs(run.count as f64)).sum::<f64>() / pairs(n).max(1.0);
    let hidden = OVERSHOOT * tied.sqrt() * if is_fitted { HIDDEN_IF_FITTED } else { 1.0 };
    Ok((0.5 * n.sqrt() * tied - hidden > HARMLESS_SHIFT).then_some(runs))
}

/// A quick screen, which passes any sample whose ties matter.
///
/// Ties matter only from m = 0.67/n on. The fewest repeated values that reach that are one run of 0.82·√n. So of k
/// probes at least about 0.82·k/√n are repeats, and many more if there are several runs.
/// A short sample is probed whole. A long one is cut into k parts, with one probe at a pseudorandom place in
/// each, so that no ordinary order of the values hides their ties.
pub fn has_many_repeats(sample: &[f64]) -> Result<bool, Error> {
    let root = (sample.len() as f64).sqrt();
    let part = (root as usize / PROBES_PER_ROOT).max(1);
    let probes = sample.len() / part;
    // Each slot has the hash that last came to it. With two slots a probe, few are overwritten before they recur.
    let bits = usize::BITS - (2 * probes).leading_zeros();
    let (mut slots, mut repeats) = (filled(0u32, 1 << bits)?, 0usize);
    for probe in 0..probes {
        let offset = (((probe as u64).wrapping_mul(SPREADER) >> 32) * part as u64) >> 32;
        let own = key(*sample.get(probe * part + offset as usize).ok_or(Error::Internal)?) as u64;
        let hash = (own ^ own >> 32).wrapping_mul(SPREADER);
        let (slot, tag) = (slots.get_mut((hash >> 1 >> (63 - bits)) as usize), (hash >> 16) as u32 | 1);
        repeats += usize::from(slot.is_some_and(|slot| std::mem::replace(slot, tag) == tag));
    }
    Ok(repeats as f64 * root >= LEAST_REPEATS * probes as f64 && repeats > 0)
}
