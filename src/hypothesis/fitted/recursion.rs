//! The bulk of the distribution: a recursion with complex masses.
//!
//! The probability of staying within the band is the density of the scores' sum at zero among the samples that stay,
//! over its density among all samples. Each density is a Fourier integral over a frequency ω. At one ω the integrand is
//! the plain recursion of docs/how-it-works/recursion.md, with each interval's length replaced by the integral of
//! exp(iω·g(u)) over it. With the masses mⱼ(ω) = n·∫ exp(iω·g(u)/√n) du of the intervals between checkpoints,
//!
//! S(ω) = Σ Πⱼ mⱼ(ω)^rⱼ/rⱼ!, over the counts rⱼ of the intervals that add up to n and stay in the band,
//! A(ω) = (Σⱼ mⱼ(ω))ⁿ/n!, which is the same sum over all counts, and
//! P(D < d) = Σ w(ω)·Re S(ω) / Σ w(ω)·Re A(ω), over a square grid of ω, where w is a smooth window.
//!
//! The conditioning by Fourier inversion is derived here.

use std::array::from_fn;

use super::scores::{Pair, Scores, dot};
use crate::arith::simd::{compiled, dispatch};
use crate::crossing::context::Context;
use crate::crossing::cost;
use crate::error::Error;
use crate::error::defect::{Checked, OrDefect};
use crate::error::memory::{filled, push, with_room};

/// The frequencies that are computed together.
const BATCH: usize = 8;
/// An interval expects at most one value, unless n is under this. It gets more with a probability under 1e-13.
const MOST_RISE: usize = 16;

/// A complex number for each frequency of a batch.
#[derive(Clone, Copy)]
struct Complex {
    re: [f64; BATCH],
    im: [f64; BATCH],
}

impl Complex {
    const ZERO: Self = Self { re: [0.0; BATCH], im: [0.0; BATCH] };
    const ONE: Self = Self { re: [1.0; BATCH], ..Self::ZERO };

    fn turn(angle: f64) -> Self {
        let (sine, cosine) = libm::sincos(angle);
        Self { re: [cosine; BATCH], im: [sine; BATCH] }
    }

    /// The turns by 0, 1, 2, … times an angle.
    fn turns(angle: f64) -> Self {
        let parts: [_; BATCH] = from_fn(|k| libm::sincos(k as f64 * angle));
        Self { re: parts.map(|(_, cosine)| cosine), im: parts.map(|(sine, _)| sine) }
    }

    #[cfg_attr(optimized, inline(always))]
    fn add(&mut self, other: &Self) {
        for k in 0..BATCH {
            (self.re[k], self.im[k]) = (self.re[k] + other.re[k], self.im[k] + other.im[k]);
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn times(mut self, other: &Self) -> Self {
        for k in 0..BATCH {
            let (re, im) = (self.re[k], self.im[k]);
            (self.re[k], self.im[k]) =
                (re * other.re[k] - im * other.im[k], re * other.im[k] + im * other.re[k]);
        }
        self
    }

    #[cfg_attr(optimized, inline(always))]
    fn scaled(mut self, factor: f64) -> Self {
        for k in 0..BATCH {
            (self.re[k], self.im[k]) = (self.re[k] * factor, self.im[k] * factor);
        }
        self
    }
}

/// The frequencies, in units in which the sum of the scores has a variance of 1. These were chosen by comparing with
/// finer ones.
struct Frequencies {
    /// The sum over a grid adds in the densities at multiples of 2π over this. A few values have a longer tail there.
    spacing: f64,
    /// The density for a few values has corners, which take higher frequencies. With one parameter they cost little.
    radius: f64,
}

impl Frequencies {
    fn new(n: usize, parameters: usize) -> Self {
        /// The spacing for most n. The nearest false copy of the density then lies 2π/0.8 = 7.9 standard deviations away.
        const SPACING: f64 = 0.8;
        /// The spacing for a few values, which puts that copy 10.5 standard deviations away.
        const FINE_SPACING: f64 = 0.6;
        /// The least n whose sum of scores is so near to normal that the wider spacing will do.
        const LEAST_FOR_SPACING: usize = 48;
        /// The radius for most n, at which the integrand of the samples that stay has died away.
        const LEAST_RADIUS: f64 = 16.0;
        /// The radius times n, for two parameters. That gives 40 at n = 12, and the least radius from n = 30.
        const REACH_IN_PLANE: f64 = 480.0;
        /// The radius times n, for one parameter. Three values need a radius of 400 or more, and get 1000.
        const REACH_ON_LINE: f64 = 3000.0;
        let reach = if parameters == 1 { REACH_ON_LINE } else { REACH_IN_PLANE };
        let spacing = if n < LEAST_FOR_SPACING { FINE_SPACING } else { SPACING };
        Self { spacing, radius: (reach / n as f64).max(LEAST_RADIUS) }
    }

    /// The window w(ω) = erfc(STEEPNESS·(|ω|/radius - MIDDLE)). A sharp edge would converge far more slowly.
    ///
    /// It is flat to 10^-10 at ω = 0, where most of the integral lies, and has fallen to 3·10^-4 of that at the radius.
    fn weight(&self, frequency: Pair) -> f64 {
        /// The fraction of the radius at which the window has fallen by half.
        const MIDDLE: f64 = 0.65;
        /// The scale of erfc's argument, which makes that -4.55 at ω = 0 and 2.45 at the radius.
        const STEEPNESS: f64 = 7.0;
        libm::erfc(STEEPNESS * (dot(frequency, frequency).sqrt() / self.radius - MIDDLE))
    }
}

/// The checkpoints at which D < d bounds the count, and the least and the most that it may be at each, and at the end.
struct Band {
    checkpoints: Vec<f64>,
    counts: Vec<(usize, usize)>,
}

impl Band {
    /// Value i must lie above i/n - d, and below (i - 1)/n + d.
    fn new(n: usize, d: f64) -> Result<Self, Error> {
        let mut band = Self { checkpoints: with_room(2 * n)?, counts: with_room(2 * n + 1)? };
        let (mut least, mut most) = (0, (n as f64 * d) as usize);
        loop {
            let (deadline, opening) = (least as f64 / n as f64 + d, (most + 1) as f64 / n as f64 - d);
            let is_opening = most < n && opening < deadline;
            if !is_opening && deadline >= 1.0 {
                push(&mut band.counts, (n, n))?;
                return Ok(band);
            }
            least += usize::from(!is_opening);
            push(&mut band.checkpoints, if is_opening { opening } else { deadline })?;
            push(&mut band.counts, (least, most.min(n)))?;
            most += usize::from(is_opening);
        }
    }

    /// The weight of the samples that stay, given each interval's mass. `state_vector` has room for each count.
    #[cfg_attr(optimized, inline(always))]
    fn recursion(&self, masses: &[Complex], state_vector: &mut [Complex]) -> Checked<Complex> {
        state_vector.fill(Complex::ZERO);
        *state_vector.first_mut().or_defect()? = Complex::ONE;
        let (mut lowest, mut kernel) = (0, [Complex::ONE; MOST_RISE + 1]);
        for (mass, &(least, most)) in masses.iter().zip(&self.counts) {
            // So many values fall in an interval with the weight mass^rise/rise!.
            let mut weight = Complex::ONE;
            for (rise, term) in kernel.iter_mut().enumerate().skip(1) {
                weight = weight.times(mass).scaled(1.0 / rise as f64);
                *term = weight;
            }
            for count in (least..most + 1).rev() {
                let mut sum = Complex::ZERO;
                for (before, term) in
                    state_vector.get(lowest..count + 1).or_defect()?.iter().rev().zip(&kernel)
                {
                    sum.add(&before.times(term));
                }
                *state_vector.get_mut(count).or_defect()? = sum;
            }
            lowest = least;
        }
        state_vector.last().copied().or_defect()
    }
}

/// One point's part of a mass at the present frequencies, and the turns that lead to those of a line and of the next
/// batch.
struct Wave {
    value: Complex,
    within_batch: Complex,
    to_next_batch: Complex,
}

/// The weights of the samples that stay and of all samples, at one batch. It moves the waves on to the next.
#[cfg_attr(optimized, inline(always))]
fn weigh(
    band: &Band,
    cuts: &[usize],
    waves: &mut [Wave],
    masses: &mut [Complex],
    state_vector: &mut [Complex],
) -> Checked<[Complex; 2]> {
    let (mut start, mut whole) = (0, Complex::ZERO);
    for (mass, &end) in masses.iter_mut().zip(cuts) {
        *mass = Complex::ZERO;
        for wave in waves.get_mut(start..end).or_defect()? {
            mass.add(&wave.value);
            wave.value = wave.value.times(&wave.to_next_batch);
        }
        whole.add(mass);
        start = end;
    }
    let mut all = Complex::ONE;
    for count in 1..state_vector.len() {
        all = all.times(&whole).scaled(1.0 / count as f64);
    }
    Ok([band.recursion(masses, state_vector)?, all])
}

/// P(D < d), for a d over 1/2n. It is for an n up to a few hundred, as the weights reach eⁿ.
pub fn staying(scores: &Scores, n: usize, d: f64, context: &Context) -> Result<f64, Error> {
    /// The highest frequency turns by about this many radians over an interval of the quadrature.
    const TURN: f64 = 2.5;
    /// No interval of the quadrature is longer than this, in log-odds.
    const MOST_WIDTH: f64 = 0.25;
    let (band, frequencies, size) = (Band::new(n, d)?, Frequencies::new(n, scores.parameters), n as f64);
    let width = (TURN * size.sqrt() / frequencies.radius).min(MOST_WIDTH);
    let quadrature = scores.quadrature(&band.checkpoints, width, size)?;
    let step = frequencies.spacing / size.sqrt();
    let mut waves = with_room(quadrature.points.len())?;
    for angle in quadrature.points.iter().map(|point| step * point.scores[0]) {
        let (within_batch, to_next_batch) = (Complex::turns(angle), Complex::turn(BATCH as f64 * angle));
        push(&mut waves, Wave { value: Complex::ZERO, within_batch, to_next_batch })?;
    }
    let (mut masses, mut state_vector) =
        (filled(Complex::ZERO, band.counts.len())?, filled(Complex::ZERO, n + 1)?);

    // The grid, line by line. Its other half gives the conjugates, so the line through zero counts half.
    let steps = frequencies.radius / frequencies.spacing;
    let (mut stayed, mut all) = (0.0, 0.0);
    for line in 0..=if scores.parameters == 1 { 0 } else { steps as i32 } {
        let (line, fraction) = (f64::from(line), if line == 0 { 0.5 } else { 1.0 });
        let reach = (steps * steps - line * line).max(0.0).sqrt() as i32;
        for (wave, point) in waves.iter_mut().zip(&quadrature.points) {
            let angle = step * dot([f64::from(-reach), line], point.scores);
            wave.value = Complex::turn(angle).times(&wave.within_batch).scaled(size * point.weight);
        }
        for first in (-reach..reach + 1).step_by(BATCH) {
            let (band, cuts, waves, masses, state_vector) =
                (&band, &quadrature.cuts, &mut waves, &mut masses, &mut state_vector);
            context.spend(cost::fitted_batch(waves.len(), size * size * d))?;
            let [staying, whole] = dispatch!(context.level, simd => compiled!(simd, weigh(band, cuts, waves, masses, state_vector)))?;
            for ((index, staying), whole) in (first..).zip(staying.re).zip(whole.re) {
                let weight =
                    fraction * frequencies.weight([f64::from(index), line].map(|k| k * frequencies.spacing));
                (stayed, all) = (stayed + weight * staying, all + weight * whole);
            }
        }
    }
    if all > 0.0 { Ok(stayed / all) } else { Err(Error::Scores) }
}
