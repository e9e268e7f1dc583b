//! Binomial variates, by inversion of random bits that depend only on a key.
//!
//! A key names one split of one simulated pair of samples, at any size. Inversion makes the variate rise smoothly with the
//! size. So the simulated power is a smooth function of the size, and a search for a size is not misled by noise.

use std::f64::consts::{SQRT_2, TAU};

use crate::decisions::size::score;
use crate::error::Error;
use crate::error::memory::collected;

/// From this variance on, the expansion's distribution function is within 3·10^-4 of the binomial one.
const LEAST_VARIANCE: f64 = 10.0;
/// The normal quantile is tabulated at the multiples of 1 over this.
const INTERVALS: usize = 2048;
/// So many intervals at each end are too curved for a straight line. In the next, its error is 10^-5 in probability.
const CURVED_INTERVALS: usize = 8;
/// So many steps of Newton's method take Tukey's approximation to six digits, for any 32-bit uniform variate.
const NEWTON_STEPS: usize = 3;

/// The key of one of a key's children. This is the output function of SplitMix64 (Steele, Lea and Flood, 2014).
pub fn child(key: u64, number: u64) -> u64 {
    let z = key.wrapping_add(number.wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}

/// Two uniform variates in (0, 1), from the halves of a key.
pub fn uniforms(key: u64) -> [f64; 2] {
    [key as u32, (key >> 32) as u32].map(|bits| (f64::from(bits) + 0.5) / (f64::from(u32::MAX) + 1.0))
}

/// Φ⁻¹(u), by Newton's method on the logarithm of the smaller tail.
fn normal_quantile(u: f64) -> f64 {
    let tail = u.min(1.0 - u).max(f64::EPSILON);
    let mut z = score(tail);
    for _ in 0..NEWTON_STEPS {
        let found = 0.5 * libm::erfc(-z / SQRT_2);
        z -= libm::log(found / tail) * found * TAU.sqrt() * libm::exp(0.5 * z * z);
    }
    if u > 0.5 { -z } else { z }
}

/// The probability of a success, with what inversion needs of it.
#[derive(Clone, Copy)]
pub struct Trial {
    /// The probability of the rarer result.
    rarer: f64,
    /// ln(1 - `rarer`).
    log_commoner: f64,
    is_success_rarer: bool,
}

impl Trial {
    pub const FAIR: Self = Self { rarer: 0.5, log_commoner: -std::f64::consts::LN_2, is_success_rarer: true };

    /// From the weights of a success and of a failure.
    pub fn new(success: f64, failure: f64) -> Self {
        let rarer = success.min(failure) / (success + failure).max(f64::MIN_POSITIVE);
        Self { rarer, log_commoner: libm::log1p(-rarer), is_success_rarer: success <= failure }
    }
}

/// The quantile function of the binomial distribution.
pub struct Binomials {
    normal_quantiles: Vec<f64>,
}

impl Binomials {
    pub fn new() -> Result<Self, Error> {
        Ok(Self {
            normal_quantiles: collected(
                (0..=INTERVALS).map(|k| normal_quantile(k as f64 / INTERVALS as f64)),
            )?,
        })
    }

    fn normal(&self, u: f64) -> f64 {
        let (place, straight) = (u * INTERVALS as f64, CURVED_INTERVALS..INTERVALS - CURVED_INTERVALS);
        let k = place as u32 as usize;
        match self.normal_quantiles.get(k..k + 2) {
            Some(&[low, high]) if straight.contains(&k) => low + (place - k as f64) * (high - low),
            _ => normal_quantile(u),
        }
    }

    /// The number of successes in n trials whose cumulative probability first reaches u.
    ///
    /// With the variance σ² = npq and z = Φ⁻¹(u), the expansion of Cornish and Fisher (1938), with the corrections for a
    /// whole variable, gives the floor of np + σz + (2 + 2p + (q - p)z²)/6 + z·(14pq - 2 - (1 + 2pq)z²)/(72σ).
    pub fn successes(&self, n: f64, trial: Trial, u: f64) -> f64 {
        if n == 0.0 {
            return 0.0;
        }
        let (p, q, u) = (trial.rarer, 1.0 - trial.rarer, if trial.is_success_rarer { u } else { 1.0 - u });
        let count = if n * p * q >= LEAST_VARIANCE {
            let (z, spread) = (self.normal(u), (n * p * q).sqrt());
            let third = z * (14.0 * p * q - 2.0 - (1.0 + 2.0 * p * q) * z * z) / (72.0 * spread);
            ((n * p + spread * z + (2.0 + 2.0 * p + (q - p) * z * z) / 6.0 + third) as i64 as f64)
                .max(0.0)
                .min(n)
        } else {
            let (mut count, mut mass, mut rest, odds) = (0.0, libm::exp(n * trial.log_commoner), u, p / q);
            while rest > mass && count < n && mass > 0.0 {
                (rest, mass, count) = (rest - mass, mass * (odds * (n - count) / (count + 1.0)), count + 1.0);
            }
            count
        };
        if trial.is_success_rarer { count } else { n - count }
    }
}

#[test]
fn the_variates_have_the_binomial_distribution() {
    let binomials = Binomials::new().unwrap();
    for (n, p) in
        [(1, 0.3), (39, 0.5), (40, 0.5), (42, 0.6), (63, 0.2), (10_011, 0.001), (700, 0.97), (1000, 0.5)]
    {
        let (mut log_mass, mut lower) = (f64::from(n) * f64::ln(1.0 - p), 0.0);
        for k in (0..n).map(f64::from) {
            lower += log_mass.exp();
            log_mass += ((f64::from(n) - k) / (k + 1.0) * p / (1.0 - p)).ln();
            let at = |u: f64| binomials.successes(n.into(), Trial::new(p, 1.0 - p), u);
            assert!(lower < 3e-4 || at(lower - 3e-4) <= k, "{n} {p} {k}");
            assert!(lower > 1.0 - 3e-4 || at(lower + 3e-4) > k, "{n} {p} {k}");
        }
    }
}
