//! A distribution sort of doubles, as integer keys.
//!
//! A stretch is dealt into buckets of equal width, and crowded buckets are dealt again. Widths are
//! equal in value, which suits most data, and in bits every other time, which bounds the recursion for
//! any data. One pass of insertion then finishes. Unlike the standard sort, it has no path to a panic.

use crate::arith::pow2;
use crate::error::Error;
use crate::error::memory::{filled, with_room};

/// Buckets up to this size are left to insertion.
const FEW: usize = 24;
/// Up to this length a stretch and its counts stay in cache. A longer one gets [`COARSE`] buckets.
const CACHED: usize = 1 << 15;
const COARSE: usize = 1 << 10;

/// Keys are ordered as the numbers are, and both zeros have one. A NaN's is beyond an infinity's.
#[cfg_attr(optimized, inline(always))]
pub fn key(value: f64) -> i64 {
    let (bits, size) = (value.to_bits() as i64, value.abs().to_bits() as i64);
    if bits < 0 { -size } else { size }
}

#[cfg_attr(optimized, inline(always))]
pub fn value(key: i64) -> f64 {
    f64::from_bits(key.unsigned_abs() | (key as u64 & 1 << 63))
}

pub struct Sorter {
    copy: Vec<i64>,
    counts: Vec<usize>,
    /// The start and end of each stretch still to be dealt, and whether by value.
    pending: Vec<(usize, usize, bool)>,
}

impl Sorter {
    pub fn new(longest: usize) -> Result<Self, Error> {
        let counts = filled(0, 2 * longest.min(CACHED) + 1)?;
        Ok(Self { copy: filled(0, longest)?, counts, pending: with_room(longest / FEW + 1)? })
    }

    pub fn sort(&mut self, keys: &mut [i64]) {
        self.defer(0, keys.len(), true);
        while let Some((start, end, by_value)) = self.pending.pop() {
            self.deal(keys.get_mut(start..end).unwrap_or_default(), start, by_value);
        }
        insert(keys);
    }

    #[cfg_attr(optimized, inline(always))]
    fn defer(&mut self, start: usize, end: usize, by_value: bool) {
        // The stretches do not overlap, so there is always room.
        if end - start > FEW && self.pending.len() < self.pending.capacity() {
            self.pending.push((start, end, by_value));
        }
    }

    fn deal(&mut self, keys: &mut [i64], offset: usize, by_value: bool) {
        let (mut least, mut greatest) = (i64::MAX, i64::MIN);
        for (slot, &key) in self.copy.iter_mut().zip(&*keys) {
            (*slot, least, greatest) = (key, least.min(key), greatest.max(key));
        }
        let buckets = if keys.len() <= CACHED { 2 * keys.len() } else { COARSE };
        let (low, high) = (value(least), value(greatest));
        if by_value && low > -pow2(1000) && high < pow2(1000) && high - low > pow2(-900) {
            let scale = (buckets - 1) as f64 / (high - low);
            let bucket = |key| ((value(key) - low) * scale + pow2(52)).to_bits() as u32 as usize;
            self.scatter(keys, offset, false, buckets, bucket);
        } else if least < greatest {
            let shift = buckets.leading_zeros() + 65 - usize::BITS;
            let shift = shift.saturating_sub(greatest.abs_diff(least).leading_zeros()) % 64;
            self.scatter(keys, offset, true, buckets, |key| (key.abs_diff(least) >> shift) as usize);
        }
    }

    /// `bucket` never falls as the key grows, and is at most `buckets`.
    #[cfg_attr(optimized, inline(always))]
    fn scatter(
        &mut self,
        keys: &mut [i64],
        offset: usize,
        next_by_value: bool,
        buckets: usize,
        bucket: impl Fn(i64) -> usize,
    ) {
        let mut all_counts = std::mem::take(&mut self.counts);
        let counts = all_counts.get_mut(..buckets + 1).unwrap_or_default();
        counts.fill(0);
        for &key in &*keys {
            if let Some(count) = counts.get_mut(bucket(key)) {
                *count += 1;
            }
        }
        let mut start = 0;
        for count in &mut *counts {
            let end = start + *count;
            self.defer(offset + start, offset + end, next_by_value);
            (*count, start) = (start, end);
        }
        for &key in self.copy.iter().take(keys.len()) {
            if let Some(position) = counts.get_mut(bucket(key))
                && let Some(slot) = keys.get_mut(*position)
            {
                (*slot, *position) = (key, *position + 1);
            }
        }
        self.counts = all_counts;
    }
}

/// Insertion, of which the nearest three positions are tried without a branch.
fn insert(keys: &mut [i64]) {
    let mut top = [i64::MIN; 3];
    for next in 0..keys.len() + top.len() {
        let mut key = keys.get(next).copied().unwrap_or(i64::MAX);
        let [third, second, first] = top;
        top = [second.min(key).max(third), first.min(key).max(second), first.max(key)];
        key = key.min(third);
        let mut position = next.wrapping_sub(top.len());
        while let Some([before, slot]) =
            keys.get_mut(position.wrapping_sub(1)..).and_then(<[i64]>::first_chunk_mut)
            && *before > key
        {
            (*slot, position) = (*before, position - 1);
        }
        if let Some(slot) = keys.get_mut(position) {
            *slot = key;
        }
    }
}

#[test]
fn agrees_with_the_standard_sort() {
    let mut random = fastrand::Rng::with_seed(5);
    for trial in 0..600 {
        let mut draw = |_| match (trial % 6, random.f64()) {
            (0, u) => u - 0.5,
            (1, u) => (5.0 * u).floor(),
            (2, u) => (u * std::f64::consts::PI).tan(),
            (3, u) => 0.5f64.powf(1100.0 * u),
            (4, u) => 1.0 + 300.0 * f64::EPSILON * u,
            _ => {
                Some(f64::from_bits(random.u64(..))).filter(|value| !value.is_nan()).unwrap_or(f64::INFINITY)
            }
        };
        let mut values: Vec<f64> = (0..1.02f64.powi(trial) as usize).map(&mut draw).collect();
        let mut keys: Vec<i64> = values.iter().map(|&value| key(value)).collect();
        Sorter::new(keys.len()).unwrap().sort(&mut keys);
        values.sort_by(f64::total_cmp);
        assert!(keys.into_iter().map(value).eq(values), "trial {trial}");
    }
}
