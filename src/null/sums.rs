//! The tails of a discrete distribution, as sums of its probability mass function.
//!
//! A thin tail that is found as 1 less the other has an error of 2^-53 or more, which may be all of it. A sum of positive
//! terms keeps its relative accuracy. So each tail is summed from its own end of the support.

use super::{Functions, item, required};
use crate::arith::{Dd, pow2};
use crate::error::Error;
use crate::error::memory::{collected, filled, push};

/// So many sums are kept, which take 32 MB. A search goes no further.
pub const KEPT_TERMS: usize = 1 << 22;
/// At an effort of 1, F is summed over at most so many terms, which takes about five seconds in SciPy.
const MOST_TERMS: f64 = pow2(25);
/// A tail is summed over at least so many terms, which takes about a millisecond.
const LEAST_TERMS: f64 = pow2(13);
/// What lies past a sum is estimated from the masses at distances that grow by this factor, up to [`LAST_PROBE`].
const PROBE_GROWTH: f64 = 1.01;
const LAST_PROBE: f64 = pow2(27);
/// Past the last probe, the masses are taken to fall at least as the power 1 + 1/this.
const HEAVIEST_TAIL: f64 = 64.0;
/// A sum ends where the rest of the tail is under this fraction of it.
const NEGLIGIBLE: f64 = pow2(-64);
/// The sum from a point on is trusted if the rest is under this fraction of it.
const TRUSTED: f64 = pow2(-46);
/// A sum that lacks more than this of the probability that subtraction gives has missed a part of the support.
const MOST_MISSED: f64 = pow2(-46);
/// Masses that add up to within this of 1 are all there are.
const WHOLE: f64 = 1e-9;
/// A sum that was too short is tried again with this many times the terms.
const GROWTH: f64 = 8.0;

/// The masses at some points.
pub fn masses_at(null: &mut dyn Functions, points: &[f64]) -> Result<Vec<f64>, Error> {
    let mut masses = filled(0.0, points.len())?;
    required(null.pmf(points, &mut masses))?;
    Ok(masses)
}

/// The masses at first, first + step, and so on.
pub fn terms(null: &mut dyn Functions, first: f64, step: f64, len: usize) -> Result<Vec<f64>, Error> {
    let masses = masses_at(null, &collected((0..len).map(|k| first + step * k as f64))?)?;
    match masses.iter().enumerate().find(|(_, mass)| mass.is_nan() || !(0.0..=1.0 + WHOLE).contains(*mass)) {
        Some((index, &value)) => Err(Error::NotProbability { index, value }),
        None => Ok(masses),
    }
}

/// Replaces each term by the total up to it, and gives the last.
pub fn accumulate<'a>(terms: impl Iterator<Item = &'a mut f64>, mut total: Dd) -> Dd {
    for term in terms {
        total = total.plus(*term).renormalize();
        *term = total.hi;
    }
    total
}

/// A tail that is to be summed outward from the point `first`.
#[derive(Clone, Copy)]
pub struct Tail {
    pub first: f64,
    /// 1 for the upper tail, and -1 for the lower.
    pub step: f64,
    /// How many points it has, which may be infinite.
    pub room: f64,
    /// The least that its probability can be, by the distribution's formula.
    pub expected: f64,
}

impl Tail {
    /// Pairs of a distance from the first point, and an estimate of the probability from there on.
    fn rests(self, null: &mut dyn Functions) -> Result<Vec<(f64, f64)>, Error> {
        let last = (self.room - 1.0).min(LAST_PROBE);
        let next = |&each: &f64| (each < last).then(|| libm::floor(each * PROBE_GROWTH + 1.0).min(last));
        let distances = collected(std::iter::successors(Some(0.0), next))?;
        let masses =
            masses_at(null, &collected(distances.iter().map(|each| self.first + self.step * each))?)?;
        // `max` also turns a NaN into 0.
        let mut rests = collected(distances.iter().zip(&masses).map(|(&at, &mass)| (at, mass.max(0.0))))?;
        let (mut further, mut further_mass, mut sum) =
            (self.room.min((1.0 + HEAVIEST_TAIL) * last + 1.0), 0.0, 0.0);
        for (at, mass) in rests.iter_mut().rev() {
            sum += mass.max(further_mass) * (further - *at);
            (further, further_mass, *mass) = (*at, *mass, sum);
        }
        Ok(rests)
    }

    /// The sum from each point outward, as far as those sums can be trusted. It is empty if none can.
    ///
    /// A sum that stops short of the end is trusted only where the masses further out are negligible beside it, and only
    /// if it has found the expected probability.
    pub fn summed(self, null: &mut dyn Functions, effort: f64) -> Result<Vec<f64>, Error> {
        let rests = self.rests(null)?;
        let whole = rests.first().map_or(0.0, |&(_, rest)| rest);
        let most = KEPT_TERMS as f64 * effort.clamp(pow2(-8), 4.0);
        let enough = rests.iter().find(|&&(_, rest)| rest <= NEGLIGIBLE * whole);
        let mut len = enough.map_or(f64::INFINITY, |&(at, _)| at).max(LEAST_TERMS);
        loop {
            len = len.min(most).min(self.room);
            let beyond = rests.iter().take_while(|&&(at, _)| at <= len).last();
            let rest = beyond.filter(|_| len < self.room).map_or(0.0, |&(_, rest)| rest);
            if rest > TRUSTED * whole {
                return Ok(Vec::new());
            }
            let mut sums = terms(null, self.first, self.step, len as usize)?;
            let total = accumulate(sums.iter_mut().rev(), Dd::ZERO).hi;
            if len == self.room || self.expected - total <= MOST_MISSED {
                push(&mut sums, 0.0)?;
                sums.truncate(sums.partition_point(|&sum| rest <= TRUSTED * sum));
                return Ok(sums);
            }
            if len == most {
                return Ok(Vec::new());
            }
            len *= GROWTH;
        }
    }
}

/// For a support without a lower end: a point below which the masses have underflowed, and above which they add up to 1.
pub fn first_point(null: &mut dyn Functions, greatest: f64) -> Result<f64, Error> {
    let (centre, mut reach) = (greatest.min(0.0), LEAST_TERMS);
    while reach <= KEPT_TERMS as f64 {
        let masses = terms(null, centre - reach, 1.0, (reach + reach.min(greatest - centre)) as usize + 1)?;
        let zeros = masses.iter().take_while(|&&mass| mass == 0.0).count() as f64;
        if (masses.iter().sum::<f64>() - 1.0).abs() < WHOLE && zeros >= reach / GROWTH {
            return Ok(centre - reach + zeros - 1.0);
        }
        reach *= GROWTH;
    }
    Err(Error::NoLowerEnd)
}

/// F as the running sum of the masses, in time linear in the greatest point.
pub struct RunningSums {
    least: f64,
    /// F at the least point, and at each one after it.
    sums: Vec<f64>,
    total: Dd,
    /// Whether further terms add nothing.
    is_whole: bool,
}

impl RunningSums {
    pub fn new(least: f64) -> Self {
        Self { least, sums: Vec::new(), total: Dd::ZERO, is_whole: false }
    }

    /// Writes F at rising points, which are no greater than `greatest`.
    pub fn cdf(
        &mut self,
        null: &mut dyn Functions,
        greatest: f64,
        effort: f64,
        points: &[f64],
        lower: &mut [f64],
    ) -> Result<(), Error> {
        let (room, last) =
            (greatest - self.least + 1.0, points.last().map_or(0.0, |point| point - self.least));
        let is_too_far = last > (MOST_TERMS * effort).max(KEPT_TERMS as f64);
        // Past the limit, only a short sum can show that nothing is left.
        let reach = last.min((if is_too_far { KEPT_TERMS / 16 } else { KEPT_TERMS }) as f64 - 1.0);
        while !self.is_whole && self.sums.len() as f64 <= reach {
            let (known, before) = (self.sums.len() as f64, self.total.hi);
            let mut more = terms(null, self.least + known, 1.0, (known + 64.0).min(room - known) as usize)?;
            self.total = accumulate(more.iter_mut(), self.total);
            more.into_iter().try_for_each(|sum| push(&mut self.sums, sum))?;
            self.is_whole = self.total.hi == before && before > 1.0 - WHOLE;
        }
        if is_too_far && !self.is_whole {
            return Err(Error::TooMuchWork);
        }
        // Sums past those that are kept come in blocks, each of which is dropped for the next.
        let (mut start, mut block, mut total) = (self.sums.len() as f64, Vec::new(), self.total);
        for (slot, point) in lower.iter_mut().zip(points) {
            let position = point - self.least;
            while !self.is_whole && position >= start + block.len() as f64 {
                start += block.len() as f64;
                let len = (last - start + 1.0).min((KEPT_TERMS / 4) as f64);
                block = terms(null, self.least + start, 1.0, len as usize)?;
                total = accumulate(block.iter_mut(), total);
            }
            let found = item(&self.sums, position).or_else(|| item(&block, position - start));
            *slot = found.copied().unwrap_or(self.total.hi);
        }
        Ok(())
    }
}
