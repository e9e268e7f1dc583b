//! The count without bounds and without its end: binomial or Poisson probabilities, at any drift.
//!
//! The condition on the total cancels the drift, so a recursion picks the one that keeps its numbers in
//! range.

use std::f64::consts::LN_2;

use super::process::Process;
use super::spaced::{self, Anchor, GREATEST_EXPONENT, LEAST_EXPONENT};
use super::state_vector::{SCALE, SCALE_EXPONENT, StateVector};
use crate::arith::simd::{Level, compiled, dispatch};
use crate::arith::tables::elementary::PI;
use crate::arith::{Dd, Exponential, LANES, LN_TWO, Real, ln, pow2, rough, stirling};
use crate::crossing::context::Context;
use crate::crossing::cost;
use crate::crossing::span::{Span, Stride};
use crate::error::Error;
use crate::error::defect::Checked;

#[derive(Clone, Copy)]
pub struct Free {
    /// The mean rise in a unit of time, and for trials its complement.
    pub hit: Dd,
    pub miss: Dd,
    odds: Dd,
    pub is_binomial: bool,
    pub level: Level,
    /// The probabilities in a state vector are e^lift times too large.
    pub lift: Dd,
}

impl Free {
    /// With the drift that leads to the total.
    pub fn natural(process: Process, level: Level) -> Self {
        Self::new(process, process.total as f64, process.duration, level)
    }

    /// The probability of a state after one more trial, from its own and that of the state below it.
    #[cfg_attr(optimized, inline(always))]
    pub fn after_a_trial<R: Real>(&self, own: Dd<R>, below: Dd<R>) -> Dd<R> {
        (own * self.miss.spread(own.hi) + below * self.hit.spread(own.hi)).renormalize()
    }

    /// With a mean rise of `rise` in the time `length`.
    #[inline(never)]
    pub fn new(process: Process, rise: f64, length: f64, level: Level) -> Self {
        let is_binomial = process.is_binomial;
        dispatch!(level, simd => compiled!(simd, {
            let hit = (Dd::exact(rise) / Dd::exact(length)).renormalize();
            let miss = if is_binomial { (Dd::two_sum(length, -rise) / Dd::exact(length)).renormalize() } else { Dd::ONE };
            Self { hit, miss, odds: (hit / miss).renormalize(), is_binomial, level, lift: Dd::ZERO }
        }))
    }

    /// The free process for state vectors that are 2^exponent times too large.
    pub fn lifted(self, exponent: i64) -> Self {
        Self { lift: dispatch!(self.level, simd => compiled!(simd, LN_TWO.times(exponent as f64))), ..self }
    }

    /// k + 1 times the ratio of the probabilities of k + 1 and k.
    #[cfg_attr(optimized, inline(always))]
    fn growth(&self, length: Dd, k: i64) -> Dd {
        self.odds * if self.is_binomial { length.plus(-k as f64) } else { length }
    }

    /// The probability of k + 1 over that of k.
    #[cfg_attr(optimized, inline(always))]
    pub fn up(&self, length: Dd, k: i64) -> Dd {
        self.growth(length, k) * Dd::reciprocal((k + 1) as f64)
    }

    /// The probability of k - 1 over that of k, for k at most the mode.
    #[cfg_attr(optimized, inline(always))]
    pub fn down(&self, length: Dd, k: i64) -> Dd {
        Dd::exact(k as f64) / self.growth(length, k - 1)
    }

    /// The rise in `span` that is nearest to the mean.
    pub fn likeliest(&self, length: Dd, Span { first, last }: Span) -> i64 {
        ((length.hi * self.hit.hi) as i64).min(last).max(first)
    }

    /// The logarithm of the probability of a possible rise.
    pub fn ln_probability(&self, length: Dd, k: i64) -> Dd {
        let hits = ln_poisson(self.level, Dd::whole(k), length, self.hit);
        if !self.is_binomial {
            return hits;
        }
        let misses = ln_poisson(self.level, Dd::whole(length.floor() - k), length, self.miss);
        hits + misses - ln_poisson(self.level, length, length, Dd::ONE)
    }

    /// The probabilities of the rises in `span`, which must be possible.
    pub fn fill(
        &self,
        state_vector: &mut StateVector,
        length: Dd,
        span: Span,
        stride: Stride,
        context: &Context,
    ) -> Result<(), Error> {
        self.fill_from(state_vector, length, span, stride, context, &|peak| {
            self.ln_probability(length, peak) + self.lifted(stride.exponent.into()).lift + self.lift
        })
    }

    /// Fills a span that holds all but a negligible part of the probability. Its probabilities are scaled to add
    /// up to 1. That is more accurate than any logarithm, as a kernel that is used millions of times must be.
    pub fn fill_whole(
        &self,
        state_vector: &mut StateVector,
        length: Dd,
        span: Span,
        stride: Stride,
        context: &Context,
    ) -> Result<(), Error> {
        self.fill_from(state_vector, length, span, stride, context, &|_| Dd::ZERO)?;
        let entries = state_vector.span();
        if !entries.is_empty() {
            dispatch!(self.level, simd => compiled!(simd, {
                let mut sum = Dd::load(simd, [0.0; LANES], [0.0; LANES]);
                for probabilities in state_vector.vectors(simd, entries.first)? {
                    sum = sum + probabilities;
                }
                let factor = (Dd::exact(SCALE) / sum.total().renormalize()).renormalize().spread(sum.hi);
                state_vector.update(simd, entries.first, 0u32.., #[inline(always)] |probabilities, _| (probabilities * factor).renormalize())
            }))?;
        }
        Ok(())
    }

    /// `logarithm` gives that of what the likeliest rise is to hold.
    fn fill_from(
        &self,
        state_vector: &mut StateVector,
        length: Dd,
        span: Span,
        stride: Stride,
        context: &Context,
        logarithm: &dyn Fn(i64) -> Dd,
    ) -> Result<(), Error> {
        let entries = stride.entries(span);
        state_vector.clear_for(entries)?;
        state_vector.stride = stride;
        if !entries.is_empty() {
            let entry = self.likeliest(length, stride.states_of(entries)) >> stride.exponent;
            let rise = entry << stride.exponent;
            if stride == Stride::ONE {
                self.fill_from_peak(state_vector, length, scaled_exp(self.level, logarithm(rise)))?;
            } else {
                let anchor = self.anchor(length, rise, entry, stride.states(), logarithm(rise));
                spaced::fill(state_vector, &anchor, self.level)?;
            }
        }
        context.spend(cost::probability(stride) * entries.len() as f64)
    }

    /// The rise `hits`, as the one that [`spaced`] finds the others from.
    pub fn anchor(&self, length: Dd, hits: i64, entry: i64, gain: i64, logarithm: Dd) -> Anchor {
        // As in `growth`, but with the misses counted in integers. That is slower, and exact for any number of hits.
        let growth = dispatch!(self.level, simd => compiled!(simd, {
            (self.odds * if self.is_binomial { Dd::whole(length.floor() - hits) } else { length }).renormalize()
        }));
        let misses = self.is_binomial.then(|| length.floor() - hits);
        Anchor { entry, gain, hits, misses, growth, logarithm }
    }

    /// Gives the likeliest rise of the state vector the probability `peak`, and the others theirs by ratios.
    #[inline(never)]
    fn fill_from_peak(&self, state_vector: &mut StateVector, length: Dd, peak: Dd) -> Checked<()> {
        let (span, start) = (state_vector.span(), self.likeliest(length, state_vector.span()));
        dispatch!(self.level, simd => compiled!(simd, {
            let mut probability = peak;
            state_vector.set(start, peak)?;
            for k in start..span.last {
                probability = probability * self.up(length, k);
                state_vector.set(k + 1, probability.renormalize())?;
            }
            probability = peak;
            for k in (span.first..start).rev() {
                probability = probability * self.down(length, k + 1);
                state_vector.set(k, probability.renormalize())?;
            }
            Ok(())
        }))
    }
}

/// e^x·[`SCALE`], or zero if that is under 2^-1000.
pub fn scaled_exp(level: Level, x: Dd) -> Dd {
    let x = Dd::two_sum(x.hi, x.lo);
    if x.hi < LEAST_EXPONENT {
        return Dd::exact(0.0);
    }
    let exponent = rough::floor(x.hi.min(GREATEST_EXPONENT) / LN_2);
    dispatch!(level, simd => compiled!(simd, {
        let rest = x - LN_TWO.times(exponent as f64);
        let digits = Exponential::new(Dd::two_sum(rest.hi.min(1.0), rest.lo)).value().renormalize();
        digits.scale(pow2(exponent as i32 + SCALE_EXPONENT))
    }))
}

/// The logarithm of the probability of k, for a Poisson count whose mean is `length`·`drift`.
///
/// Near the mean a series takes the cancellation out of the deviance (Loader 2000). So the error
/// is 2^-75 + 2^-72 of the result, for any k.
fn ln_poisson(level: Level, k: Dd, length: Dd, drift: Dd) -> Dd {
    /// The series in v = (k - mean)/(k + mean) is used while k and the mean are within a factor of 2. Its terms
    /// then fall by 9 each, so that `MOST_TERMS` take it from 2^22 to below `NEGLIGIBLE`.
    const SERIES_END: f64 = 1.0 / 3.0;
    const MOST_TERMS: i32 = 32;
    const NEGLIGIBLE: f64 = pow2(-76);
    dispatch!(level, simd => compiled!(simd, {
        let mean = (length * drift).renormalize();
        if k.hi == 0.0 {
            return -mean;
        }
        let excess = k - mean;
        let excess = Dd::two_sum(excess.hi, excess.lo);
        let v = (excess / (mean + k)).renormalize();
        let is_near = v.hi.abs() < SERIES_END;
        let mut logarithms = [(Dd::of(PI) * k).scale(2.0).renormalize(), k, mean];
        for value in logarithms.iter_mut().take(if is_near { 1 } else { 3 }) {
            *value = ln(*value);
        }
        let deviance = if is_near {
            let (square, mut power, mut sum) = (v.square().renormalize(), v * k.scale(2.0), excess * v);
            for order in 1..MOST_TERMS {
                power = power * square;
                sum = sum.plus_smaller(power * Dd::reciprocal(f64::from(2 * order + 1)));
                if power.hi.abs() < NEGLIGIBLE {
                    break;
                }
            }
            sum
        } else {
            (logarithms[1] - logarithms[2]).renormalize() * k - excess
        };
        -(deviance + stirling(k.hi) + logarithms[0].scale(0.5)).renormalize()
    }))
}
