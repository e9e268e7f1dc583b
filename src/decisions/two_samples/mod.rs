//! The power of the test of two samples, and the sizes that reach a given power. Both are simulated.
//!
//! | Module | Job |
//! |---|---|
//! | `critical` | Whether a statistic is rejected, and the least one that is |
//! | `pairs` | The statistic and the ties of a simulated pair, in a time that does not grow with its sizes |
//! | `tree` | The cells of two distributions, and how each part of the line divides |
//! | `variates` | Random bits and binomial variates |

pub mod critical;
mod pairs;
mod tree;
mod variates;

use critical::Test;
use pairs::Pairs;
use tree::Tree;
use variates::{Binomials, child};

use super::size::{Difference, MOST_VALUES, least_size};
use super::{require_level, require_size};
use crate::crossing::alternative::Alternative;
use crate::crossing::context::Context;
use crate::crossing::options::with_options;
use crate::error::Error;
use crate::error::memory::push;
use crate::null::Null;
use crate::null::prepared::Prepared;
use crate::sample::sort::{Sorter, key, value};

/// A pair's number takes the place of so many last bits of its statistic, so that one sort orders both.
const NUMBER_BITS: u32 = 24;
/// The most pairs of a simulation. They give a standard error of 10^-4, and take about a minute.
pub const MOST_DRAWS: u64 = 10_000_000;
/// Up to this many pooled values, a pair with ties has every run listed. Beyond that the values within a cell count as
/// equal, which moves the statistic and its critical value alike.
const MOST_LISTED: u64 = 10_000;
/// The stride between the pairs that are tested grows by 1 for each so many since the last one that broke their order.
const STRIDE_GROWTH: usize = 4;
/// The work of one pair, in the unit of the limit on work. It only times the calls of the interrupt.
const PAIR_COST: f64 = 1e4;

/// How many pairs of samples are drawn, and from which seed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Simulation {
    /// From 1 to 10^7. The standard error of a power is at most 1/(2·√draws).
    pub draws: u64,
    /// Equal seeds give equal results, on every platform.
    pub seed: u64,
}

impl Default for Simulation {
    /// 10,000 pairs, which give a standard error of 0.005 at most, from the seed 0.
    fn default() -> Self {
        Self { draws: 10_000, seed: 0 }
    }
}

with_options! {
    /// The probability that [`test_two_samples`](crate::test_two_samples), conditioned on ties, tells two distributions
    /// apart at the level alpha. It is simulated, in a time that hardly grows with the sizes.
    ///
    /// A continuous distribution may have jumps here.
    ///
    /// ```
    /// use smirnov::{Alternative, Null, Simulation, two_sample_power};
    ///
    /// let coins = [&[0.999, 0.001], &[0.998, 0.002]].map(|probabilities| Null::Listed { values: &[], probabilities });
    /// let power = two_sample_power([25_000; 2], coins, 0.05, Alternative::TwoSided, Simulation::default())?;
    /// assert!((power - 0.8).abs() < 0.02);
    /// # Ok::<(), smirnov::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::SampleSize`], [`Error::Probability`], [`Error::Draws`], [`Error::TooManyValues`] past 2^52 values in a
    /// sample, and those of a distribution.
    fn two_sample_power(
        sizes: [u64; 2], pair: [Null; 2], alpha: f64, alternative: Alternative, simulation: Simulation
    ) -> Result<f64, Error>
    where context => Study::new(pair, alpha, alternative, simulation, context)?.power(sizes);

    /// Sizes at which [`two_sample_power`] reaches the target, while those before do not. The second is `ratio` times the
    /// first, rounded up.
    ///
    /// # Errors
    /// Those of [`two_sample_power`], [`Error::Ratio`] and [`Error::NoDifference`].
    fn two_sample_sizes(
        pair: [Null; 2], target: f64, alpha: f64, ratio: f64, alternative: Alternative, simulation: Simulation
    ) -> Result<[u64; 2], Error>
    where context => Study::new(pair, alpha, alternative, simulation, context)?.sizes(target, ratio);
}

pub struct Study<'a, 'c> {
    pair: [Prepared<'a>; 2],
    tree: Tree,
    binomials: Binomials,
    alpha: f64,
    alternative: Alternative,
    simulation: Simulation,
    context: &'c Context<'c>,
}

impl<'a, 'c> Study<'a, 'c> {
    pub fn new(
        [first, second]: [Null<'a>; 2],
        alpha: f64,
        alternative: Alternative,
        simulation: Simulation,
        context: &'c Context<'c>,
    ) -> Result<Self, Error> {
        require_level(alpha)?;
        if !(1..=MOST_DRAWS).contains(&simulation.draws) {
            return Err(Error::Draws(simulation.draws));
        }
        let mut pair = [Prepared::new(first, context)?, Prepared::new(second, context)?];
        let tree = Tree::new(&mut pair, context)?;
        Ok(Self { pair, tree, binomials: Binomials::new()?, alpha, alternative, simulation, context })
    }

    /// The critical value without ties decides most pairs, since ties only lower it. The others with ties are tested.
    pub fn power(&self, sizes: [u64; 2]) -> Result<f64, Error> {
        sizes.into_iter().try_for_each(require_size)?;
        if sizes[0].max(sizes[1]) > MOST_VALUES {
            return Err(Error::TooManyValues(MOST_VALUES));
        }
        let (Self { tree, binomials, simulation, .. }, [m, n]) = (self, sizes.map(|size| size as f64));
        let is_binned = tree.has_points && sizes[0] + sizes[1] > MOST_LISTED;
        let pairs = Pairs { tree, binomials, sizes: [m, n], sides: self.alternative.sides(), is_binned };
        let test = Test::new(sizes, self.alpha, self.alternative, self.context)?;
        // Heights are whole numbers, so this lies between the critical one and the one before.
        let critical = (test.critical_value(&[])? * m * n - 0.5).min(2.0 * m * n);
        let least = if tree.has_points { 0.0 } else { critical.next_down() };
        let (key_of, mask) = (|number: u64| child(child(simulation.seed, 1), number), (1 << NUMBER_BITS) - 1);
        let (mut rejected, mut undecided) = (0, Vec::new());
        for number in 0..simulation.draws {
            self.context.spend(PAIR_COST)?;
            match pairs.greatest_height(key_of(number), least, critical) {
                height if height >= critical => rejected += 1,
                height if height > least => push(&mut undecided, key(height) & !mask | number as i64)?,
                _ => {}
            }
        }
        Sorter::new(undecided.len())?.sort(&mut undecided);
        rejected += count_rejected(&undecided, &|entry| {
            // The number has displaced bits of a height that is over 2^29, which moves it by under 2^-28 of itself.
            let d = value(entry & !mask) / (m * n);
            test.rejects(d, &pairs.ends_of_runs(key_of((entry & mask) as u64))?)
        })?;
        Ok(rejected as f64 / simulation.draws as f64)
    }

    pub fn sizes(&mut self, target: f64, ratio: f64) -> Result<[u64; 2], Error> {
        /// 1.1·10 is just over 11 as a double, so a product is lowered by this fraction before it is rounded up.
        const ROUNDING: f64 = 4.0 * f64::EPSILON;
        require_level(target)?;
        if !ratio.is_finite() || !(1.0 / MOST_VALUES as f64..=MOST_VALUES as f64).contains(&ratio) {
            return Err(Error::Ratio(ratio));
        }
        let both = |m: u64| [m, libm::ceil(ratio * m as f64 * (1.0 - ROUNDING)) as u64];
        let first = self.power(both(1))?;
        if first >= target {
            return Ok(both(1));
        }
        let [sampled, other] = &mut self.pair;
        let difference = Difference::of(other, sampled, self.alternative, self.context)?;
        let guess = difference.rough_size(target, self.alpha, self.alternative, self.context.level)?
            * (1.0 + 1.0 / ratio);
        let most = (MOST_VALUES as f64 / ratio.max(1.0)) as u64;
        least_size(&mut |m| self.power(both(m)), target, first, guess, most).map(both)
    }
}

/// How many of some pairs are rejected. They are in the order of their statistics, so few break the rule that the later
/// ones are rejected and the earlier ones are not.
///
/// Bisection finds a place where the answer changes. From there outward, each pair is tested for as long as exceptions
/// keep coming. Further out, one pair stands for a growing stride of them.
fn count_rejected(pairs: &[i64], rejects: &dyn Fn(i64) -> Result<bool, Error>) -> Result<usize, Error> {
    let is_rejected = |place: usize| rejects(*pairs.get(place).ok_or(Error::Internal)?);
    let (mut start, mut end) = (0, pairs.len());
    while start < end {
        let middle = start.midpoint(end);
        (start, end) = if is_rejected(middle)? { (start, middle) } else { (middle + 1, end) };
    }
    let mut count = 0;
    for (is_upward, len) in [(false, start), (true, pairs.len() - start)] {
        let (mut done, mut last_exception) = (0, 0);
        while done < len {
            let stride = (1 + (done - last_exception) / STRIDE_GROWTH).min(len - done);
            let distance = done + stride / 2;
            let found = is_rejected(if is_upward { start + distance } else { start - 1 - distance })?;
            (count, done) = (count + stride * usize::from(found), done + stride);
            last_exception = if found == is_upward { last_exception } else { done };
        }
    }
    Ok(count)
}
