//! The test of two samples: from values, from counts, or from the statistic.

use super::statistic::sieve::Sieve;
use super::tied_samples::{given_ties, least_tied_pairs};
use super::{Outcome, Reading, total};
use crate::crossing::alternative::{Alternative, Ties};
use crate::crossing::context::Context;
use crate::crossing::observed::Observed;
use crate::crossing::options::with_options;
use crate::crossing::side::Sides;
use crate::crossing::two_sample::Lattice;
use crate::distributions::tails::Tails;
use crate::error::memory::{filled, with_room};
use crate::error::{Error, Flags, Warning};
use crate::sample::distinct::{denoised, runs};
use crate::sample::noise::{Noise, greatest_magnitude};
use crate::sample::sort::{Sorter, key, value};
use crate::sample::{pairs, refuse_nan};

/// Fewer values than this are sorted whole.
const LEAST_SIEVED: usize = 1500;
/// The ties are counted exactly once their estimate reaches this fraction of the number that matters.
const SUSPECTED_TIES: f64 = 0.25;

with_options! {
    /// Tests whether two samples, each in any order, come from one distribution.
    ///
    /// Infinities are values, and -0 equals 0. Past [the limit on work](crate::TwoSample::MAX_WORK) the
    /// p-value is an approximation, and [`Outcome::exact`] says so. If D⁺ and D⁻ are equal, a two-sided
    /// test reports D⁺, as SciPy does. [`Ties::Auto`] suits any data.
    /// Where [`Ties::Ignore`] makes the p-value much too large, the outcome has
    /// [`Warning::IgnoredTies`].
    ///
    /// ```
    /// use smirnov::{Alternative, Ties, test_two_samples};
    ///
    /// let a = [1.0, 2.0, 2.0, 3.0, 3.0, 3.0, 4.0, 4.0, 5.0, 5.0, 5.0, 5.0];
    /// let b = [1.0, 1.0, 1.0, 2.0, 2.0, 2.0, 2.0, 3.0, 3.0, 4.0];
    /// let outcome = test_two_samples(&a, &b, Alternative::TwoSided, Ties::Auto)?;
    /// assert_eq!((outcome.statistic, outcome.location, outcome.sign), (0.45, 2.0, -1));
    /// assert_eq!(outcome.p_value, 0.09452467037606356);
    /// # Ok::<(), smirnov::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::EmptySample`], [`Error::OutOfMemory`], and [`Error::Element`] for a NaN, whose index
    /// counts through `a` and then `b`.
    fn test_two_samples(a: &[f64], b: &[f64], alternative: Alternative, ties: Ties) -> Result<Outcome, Error>
    where context => test_values([a, b], alternative, Some(ties), context);

    /// [`test_two_samples`] for `a[k]` and `b[k]` copies of the value k, in memory that follows the bins.
    ///
    /// ```
    /// use smirnov::{Alternative, Ties, test_two_histograms};
    ///
    /// let (a, b) = ([3, 9, 20, 25, 13], [8, 14, 21, 12, 5]);
    /// let outcome = test_two_histograms(&a, &b, Alternative::TwoSided, Ties::Condition)?;
    /// assert_eq!((outcome.location, outcome.p_value), (2.0, 0.00472919138393674));
    /// # Ok::<(), smirnov::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Bins`], [`Error::EmptySample`], [`Error::SampleSize`] for a total past 2^53, and
    /// [`Error::OutOfMemory`].
    fn test_two_histograms(
        a: &[u64], b: &[u64], alternative: Alternative, ties: Ties
    ) -> Result<Outcome, Error>
    where context => test_counts([a, b], alternative, Some(ties), context);

    /// The p-value of [`test_two_samples`] for m and n values without ties, whose statistic is d.
    ///
    /// d may have been rounded. It stands for a value that D can take, if just one explains it: as an `f32`, as the
    /// end of a running sum, or as a decimal. The outcome has the value used.
    /// Any other d is taken as it is, with [`Warning::RoundedStatistic`] if the digits that it has lost would matter.
    ///
    /// ```
    /// let outcome = smirnov::p_value_two_samples(30, 47, 0.3, smirnov::Alternative::TwoSided)?;
    /// assert_eq!((outcome.p_value, outcome.exact), (0.05609850005843365, true));
    /// # Ok::<(), smirnov::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::SampleSize`], [`Error::Statistic`] and [`Error::OutOfMemory`].
    fn p_value_two_samples(m: u64, n: u64, d: f64, alternative: Alternative) -> Result<Outcome, Error>
    where context => test_statistic([m, n], Observed::new(d), alternative, context);
}

/// With no rule for ties, it finds the statistic alone, and the p-value is NaN.
pub fn test_values(
    [a, b]: [&[f64]; 2],
    alternative: Alternative,
    ties: Option<Ties>,
    context: &Context,
) -> Result<Outcome, Error> {
    if a.is_empty() || b.is_empty() {
        return Err(Error::EmptySample);
    }
    refuse_nan(a, 0)?;
    refuse_nan(b, a.len())?;
    let noise = conditions(ties).then(|| Noise::new(greatest_magnitude(a).max(greatest_magnitude(b))));
    let mut path = path_of([a, b], alternative, ties, noise)?;
    if path.has_noise || path.noise.is_some_and(|noise| noise.finish().is_some()) {
        let runs = runs(&[a, b])?;
        path = path_of([&denoised(a, &runs)?, &denoised(b, &runs)?], alternative, ties, None)?;
    }
    path.test(alternative, context)
}

/// Whether the p-value is given the ties.
fn conditions(ties: Option<Ties>) -> bool {
    matches!(ties, Some(Ties::Condition | Ties::Auto))
}

fn path_of(
    [a, b]: [&[f64]; 2],
    alternative: Alternative,
    ties: Option<Ties>,
    noise: Option<Noise>,
) -> Result<Path, Error> {
    let path = Path { noise, ..Path::new([a.len() as u64, b.len() as u64], a.len() + b.len(), ties)? };
    // The sieve saves a sort. If every run must be seen, it does nothing for samples that are sorted already.
    let are_ready = || conditions(ties) && a.iter().is_sorted() && b.iter().is_sorted();
    if a.len() + b.len() < LEAST_SIEVED || are_ready() {
        let [a, b] = sorted([keys(a)?, keys(b)?])?;
        return Ok(merge([&a, &b], [0; 2], path));
    }
    through_sieve([a, b], (!conditions(ties)).then(|| alternative.sides()), path)
}

pub fn test_counts(
    [a, b]: [&[u64]; 2],
    alternative: Alternative,
    ties: Option<Ties>,
    context: &Context,
) -> Result<Outcome, Error> {
    if a.len() != b.len() {
        return Err(Error::Bins { first: a.len(), second: b.len() });
    }
    let (mut path, mut i, mut j) = (Path::new([total(a)?, total(b)?], a.len(), ties)?, 0, 0);
    for (bin, (&x, &y)) in a.iter().zip(b).enumerate().filter(|&(_, (&x, &y))| x + y > 0) {
        (i, j) = (i + x, j + y);
        path.end_run(i, j, key(bin as f64));
        path.tied_pairs += pairs((x + y) as f64);
    }
    path.test(alternative, context)
}

pub fn test_statistic(
    [m, n]: [u64; 2],
    observed: Observed,
    alternative: Alternative,
    context: &Context,
) -> Result<Outcome, Error> {
    if observed.d.is_nan() {
        return Err(Error::Statistic);
    }
    let lattice = Lattice::new(m, n, alternative, context.level)?;
    let test = |height: Option<u128>, context: &Context| {
        height.map_or(Ok((Tails::IMPOSSIBLE, Flags::NONE)), |height| lattice.test(height, None, context))
    };
    let (statistic, height, doubt) = lattice.observed(observed)?;
    let outcome = Outcome::of_statistic(statistic, test(height, context)?);
    outcome.with_doubt(doubt, &|d, context| Ok(test(lattice.height(d), context)?.0), context)
}

/// What the test needs of the merged samples.
struct Path {
    sizes: [u64; 2],
    ties: Option<Ties>,
    /// The least and the greatest gap, each with the least key at which it is reached.
    extremes: Sides<(i128, i64)>,
    /// The number of values up to the end of each run of equal ones, if the p-value is given those.
    ends: Vec<u64>,
    /// The pairs of equal values in the runs that were seen. If they may matter, every run is seen.
    tied_pairs: f64,
    /// The search for values that differ only by noise, if there is one, and whether it has found any.
    noise: Option<Noise>,
    has_noise: bool,
}

impl Path {
    fn new(sizes: [u64; 2], most_runs: usize, ties: Option<Ties>) -> Result<Self, Error> {
        let ends = with_room(if conditions(ties) { most_runs } else { 0 })?;
        Ok(Self {
            sizes,
            ties,
            extremes: Sides { below: (1, 0), above: (-1, 0) },
            ends,
            tied_pairs: 0.0,
            noise: None,
            has_noise: false,
        })
    }

    /// i values of the first sample and j of the second are at most `key`.
    #[cfg_attr(optimized, inline(always))]
    fn end_run(&mut self, i: u64, j: u64, key: i64) {
        let gap = i128::from(i) * i128::from(self.sizes[1]) - i128::from(j) * i128::from(self.sizes[0]);
        if gap > self.extremes.above.0 {
            self.extremes.above = (gap, key);
        }
        if gap < self.extremes.below.0 {
            self.extremes.below = (gap, key);
        }
        let before = self.ends.last().copied().unwrap_or(0);
        if self.ends.len() < self.ends.capacity() {
            self.ends.push(i + j);
            if let Some(noise) = &mut self.noise {
                self.has_noise |= noise.next(value(key), i + j - before > 1).is_some();
            }
        }
    }

    fn test(self, alternative: Alternative, context: &Context) -> Result<Outcome, Error> {
        let Self { sizes: [m, n], extremes, ties, ends, tied_pairs, .. } = self;
        let lattice = Lattice::new(m, n, alternative, context.level)?;
        let side = alternative.side(extremes.above.0 >= -extremes.below.0);
        let ((gap, key), sign) = (extremes[side], side.sign() as i32);
        let (height, ends) =
            (gap.unsigned_abs(), (1..m + n).contains(&(ends.len() as u64)).then_some(&ends[..]));
        let statistic = lattice.statistic(height);
        let outcome = match (ties, ends) {
            (None, _) => Outcome::of_statistic(statistic, (Tails::NAN, Flags::NONE)),
            (Some(ties), Some(ends)) => {
                Outcome { reading: Reading::GivenTies, ..given_ties(lattice, height, ends, ties, context)? }
            }
            (Some(_), None) => Outcome::of_statistic(statistic, lattice.test(height, None, context)?),
        };
        // Ignored ties leave it exact, as the p-value of continuous data that was asked for.
        let ties_matter = !conditions(ties) && height > 0 && tied_pairs >= least_tied_pairs([m, n]);
        Ok(Outcome { location: value(key), sign, ..outcome }.with(Warning::IgnoredTies.when(ties_matter)))
    }
}

fn keys(values: &[f64]) -> Result<Vec<i64>, Error> {
    let mut keys = filled(0, values.len())?;
    keys.iter_mut().zip(values).for_each(|(slot, &value)| *slot = key(value));
    Ok(keys)
}

#[inline(never)]
fn sorted(mut samples: [Vec<i64>; 2]) -> Result<[Vec<i64>; 2], Error> {
    if !samples.iter().all(|keys| keys.iter().is_sorted()) {
        let mut sorter = Sorter::new(samples[0].len().max(samples[1].len()))?;
        samples.iter_mut().for_each(|keys| sorter.sort(keys));
    }
    Ok(samples)
}

/// With `sides`, the path misses runs that cannot hold their statistic, unless the ties must be counted.
fn through_sieve(samples: [&[f64]; 2], sides: Option<Sides<bool>>, mut path: Path) -> Result<Path, Error> {
    let mut sieve = Sieve::new(samples)?;
    let has_few_ties = sieve.tied_pairs() < SUSPECTED_TIES * least_tied_pairs(path.sizes);
    sieve.choose(path.sizes, sides.filter(|_| has_few_ties));
    let [a, b] = sorted([sieve.keys(0, samples[0])?, sieve.keys(1, samples[1])?])?;
    let (mut rests, mut before) = ([&a[..], &b[..]], [0; 2]);
    for (bucket, &is_kept) in sieve.buckets.iter().zip(&sieve.kept) {
        let after = [0, 1].map(|k| before[k] + bucket.counts[k] as u64);
        if is_kept {
            let parts = [0, 1].map(|k| rests[k].split_off(..bucket.counts[k]).unwrap_or_default());
            path = merge(parts, before, path);
        } else if let Some(key) = bucket.only_key() {
            path.end_run(after[0], after[1], key);
            path.tied_pairs += pairs((bucket.counts[0] + bucket.counts[1]) as f64);
        }
        before = after;
    }
    Ok(path)
}

/// `before` counts the values of each sample that are less than these.
#[inline(never)]
fn merge([a, b]: [&[i64]; 2], before: [u64; 2], mut path: Path) -> Path {
    let head = |keys: &[i64], index: usize| keys.get(index).copied().unwrap_or(i64::MAX);
    let (mut i, mut j, mut run) = (0, 0, 0.0);
    let (mut x, mut y) = (head(a, 0), head(b, 0));
    for _ in 0..a.len() + b.len() {
        let key = x.min(y);
        i += usize::from(x <= y);
        j += usize::from(x > y);
        (x, y) = (head(a, i), head(b, j));
        if x.min(y) != key {
            path.end_run(before[0] + i as u64, before[1] + j as u64, key);
            run = 0.0;
        } else {
            // The next value makes a pair with each one of its run so far.
            run += 1.0;
            path.tied_pairs += run;
        }
    }
    path
}
