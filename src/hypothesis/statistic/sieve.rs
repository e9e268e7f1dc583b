//! Which values of two samples must be sorted.
//!
//! Both samples are counted into the same buckets, which gives the gap at the end of each. A bucket
//! needs a closer look only if it holds different values, among which the gap could pass the best
//! of those. Any rule for the buckets gives the same result. This one is quick for most data.

use crate::arith::pow2;
use crate::crossing::side::Sides;
use crate::error::Error;
use crate::error::memory::{filled, with_room};
use crate::sample::sort::key;

/// With this many buckets for each √(m + n), a few hundredths of the values are left under the null.
const BUCKETS: f64 = 8.0;
/// The buckets span about this many values of each sample. The others go into the first or the last.
const PROBES: usize = 128;

#[derive(Clone, Copy)]
pub struct Bucket {
    pub counts: [usize; 2],
    /// The bits that all its keys have, and those that any has.
    all: i64,
    any: i64,
    /// The key that came last, and how many keys were equal to the one before them.
    last: i64,
    repeats: usize,
}

pub struct Sieve {
    low: f64,
    high: f64,
    scale: f64,
    pub buckets: Vec<Bucket>,
    /// Whether each bucket's values are kept.
    pub kept: Vec<bool>,
}

impl Bucket {
    /// The key of its values, if they are equal.
    pub fn only_key(&self) -> Option<i64> {
        (self.all == self.any).then_some(self.all)
    }
}

impl Sieve {
    /// The samples hold no NaN.
    pub fn new(samples: [&[f64]; 2]) -> Result<Self, Error> {
        let (mut low, mut high) = (pow2(1000), -pow2(1000));
        for values in samples {
            let probes = (0..PROBES).filter_map(|k| values.get(k * (values.len() / PROBES).max(1)));
            for &value in probes.filter(|value| value.abs() < pow2(1000)) {
                (low, high) = (low.min(value), high.max(value));
            }
        }
        let len = (BUCKETS * ((samples[0].len() + samples[1].len()) as f64).sqrt()) as usize;
        // With this margin the tails seldom crowd the last buckets.
        let margin = 0.25 * (high - low).max(0.0);
        let (low, high) = (low.min(high) - margin, high + margin);
        let scale = len as f64 / (high - low).max(pow2(-900));
        let mut sieve = Self { low, high, scale, buckets: Vec::new(), kept: filled(false, len + 1)? };
        let mut buckets =
            filled(Bucket { counts: [0; 2], all: -1, any: 0, last: i64::MAX, repeats: 0 }, len + 1)?;
        for (which, values) in samples.into_iter().enumerate() {
            for &value in values {
                if let Some(Bucket { counts, all, any, last, repeats }) = buckets.get_mut(sieve.bucket(value))
                {
                    counts[which % 2] += 1;
                    (*all, *any) = (*all & key(value), *any | key(value));
                    (*repeats, *last) = (*repeats + usize::from(*last == key(value)), key(value));
                }
            }
        }
        sieve.buckets = buckets;
        Ok(sieve)
    }

    /// A value's bucket, which never falls as the value grows.
    #[cfg_attr(optimized, inline(always))]
    fn bucket(&self, value: f64) -> usize {
        let value = if value < self.high { value } else { self.high };
        let value = if value > self.low { value } else { self.low };
        ((value - self.low) * self.scale + pow2(52)).to_bits() as u32 as usize
    }

    /// An estimate of the number of tied pairs. Of a bucket's c values in random order, two successive ones are equal
    /// as often as any two are, so r repeats stand for r·c/2 pairs. For sorted values that is an upper bound.
    pub fn tied_pairs(&self) -> f64 {
        let pairs =
            |bucket: &Bucket| 0.5 * bucket.repeats as f64 * (bucket.counts[0] + bucket.counts[1]) as f64;
        self.buckets.iter().map(pairs).sum()
    }

    /// Keeps the buckets that may hold the statistic of these sides, or with `None` all that are mixed.
    pub fn choose(&mut self, [m, n]: [u64; 2], sides: Option<Sides<bool>>) {
        let rise = |bucket: &Bucket| bucket.counts[0] as i128 * i128::from(n);
        let fall = |bucket: &Bucket| bucket.counts[1] as i128 * i128::from(m);
        let Sides { above: plus, below: minus } = sides.unwrap_or_default();
        let height = |high: i128, low: i128| if plus { high } else { -1 }.max(if minus { -low } else { -1 });
        let (mut gap, mut best) = (0, -1);
        for bucket in &self.buckets {
            gap += rise(bucket) - fall(bucket);
            best = best.max(height(gap, gap));
        }
        for (bucket, kept) in self.buckets.iter().zip(&mut self.kept) {
            *kept = bucket.only_key().is_none() && height(gap + rise(bucket), gap - fall(bucket)) >= best;
            gap += rise(bucket) - fall(bucket);
        }
    }

    /// The keys of one of the samples that lie in the kept buckets.
    pub fn keys(&self, which: usize, values: &[f64]) -> Result<Vec<i64>, Error> {
        let kept = self.buckets.iter().zip(&self.kept).filter(|(_, kept)| **kept);
        let mut keys = with_room(kept.map(|(bucket, _)| bucket.counts[which % 2]).sum())?;
        for &value in if keys.capacity() > 0 { values } else { &[] } {
            if self.kept.get(self.bucket(value)) == Some(&true) && keys.len() < keys.capacity() {
                keys.push(key(value));
            }
        }
        Ok(keys)
    }
}
