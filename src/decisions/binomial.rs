//! The upper tail of a binomial distribution, and its inverse in the probability of a success.
//!
//! The i-th of n uniform values is at most u exactly when i or more of them are. So with v = 1 - u and j = n + 1 - i,
//!
//! P(U₍ᵢ₎ ≤ u) = P(Binomial(n, u) ≥ i) = I(u; i, j) = b(i; n, u)·v / (1 + d₁/(1 + d₂/(1 + ...))),
//!
//! where I is the incomplete beta function and b the binomial mass. The continued fraction is DLMF 8.17.22:
//!
//! d₂ₖ = k·(j - k)·u / ((i + 2k - 1)·(i + 2k)),   d₂ₖ₊₁ = -(i + k)·(n + 1 + k)·u / ((i + 2k)·(i + 2k + 1)).
//!
//! The relative error is about 10^-16·√n. A published crate would bring paths to a panic, and the platform's `exp`.

use std::f64::consts::TAU;

/// The continued fraction ends once a term changes it by under this fraction.
const LAST_CHANGE: f64 = 1e-15;
/// A limit on its terms. They are most at the median, about n^(1/3), which for any n is under this.
const MOST_TERMS: u32 = 1 << 20;
/// From this argument on, four terms of Stirling's series are good to 10^-14.
const LEAST_FOR_SERIES: f64 = 16.0;
/// Newton's method ends with a step under so many standard deviations, which leaves an error of about its square.
const LAST_STEP: f64 = 1e-6;
/// A limit on Newton's steps. The method takes up to 30 steps for a probability near 1, and a few for any other.
const MOST_STEPS: usize = 100;
/// Below this logarithm of the odds, u underflows.
const LEAST_LOG_ODDS: f64 = -700.0;
/// No step up changes the logarithm of the odds by more than this, where the tail is nearly flat.
const LONGEST_STEP: f64 = 30.0;

/// ln m! less Stirling's approximation of it, for a whole m ≥ 1.
fn stirling_error(m: f64) -> f64 {
    if m < LEAST_FOR_SERIES {
        let factorial: f64 = (1..=m as u32).map(f64::from).product();
        return libm::log(factorial) - (m + 0.5) * libm::log(m) + m - 0.5 * libm::log(TAU);
    }
    let r = 1.0 / (m * m);
    (1.0 / 12.0 - r * (1.0 / 360.0 - r * (1.0 / 1260.0 - r / 1680.0))) / m
}

/// x·ln(x/mean) - (x - mean).
fn deviance(x: f64, mean: f64) -> f64 {
    let excess = x - mean;
    let is_near = excess.abs() < 0.5 * mean;
    x * if is_near { libm::log1p(excess / mean) } else { libm::log(x) - libm::log(mean) } - excess
}

/// ln b(i; n, u) for i ≥ 1, in the form of Loader (2000), which has no large terms that cancel.
fn log_mass(n: f64, i: f64, u: f64, v: f64) -> f64 {
    if i == n {
        return n * if v < 0.5 { libm::log1p(-v) } else { libm::log(u) };
    }
    let errors = stirling_error(n) - stirling_error(i) - stirling_error(n - i);
    errors - deviance(i, n * u) - deviance(n - i, n * v) + 0.5 * libm::log(n / (TAU * i * (n - i)))
}

/// 1 + d₁/(1 + d₂/(1 + ...)), by Lentz's method, for u below the mean of the i-th value.
fn continued_fraction(n: f64, i: f64, u: f64) -> f64 {
    let (mut value, mut numerators, mut denominators) = (1.0, 1.0, 0.0);
    let mut take = |d: f64| {
        (numerators, denominators) = (1.0 + d / numerators, 1.0 / (1.0 + d * denominators));
        value *= numerators * denominators;
        (numerators * denominators - 1.0).abs()
    };
    for k in (0..MOST_TERMS).map(f64::from) {
        let m = i + 2.0 * k;
        let odd = take(-(i + k) * (n + 1.0 + k) * u / (m * (m + 1.0)));
        let even = take((k + 1.0) * (n - i - k) * u / ((m + 1.0) * (m + 2.0)));
        if odd.max(even) < LAST_CHANGE || k >= n - i {
            break;
        }
    }
    value
}

/// ln P(Binomial(n, u) ≥ i), and its derivative in ln(u/v). v is 1 - u, with its own digits.
pub fn log_tail(n: f64, i: f64, u: f64, v: f64) -> (f64, f64) {
    if i <= 0.0 || (v <= 0.0 && i <= n) {
        return (0.0, 0.0);
    }
    if i > n || u <= 0.0 {
        return (f64::NEG_INFINITY, 0.0);
    }
    let log_first = log_mass(n, i, u, v) + libm::log(v);
    if u * (n + 3.0) < i + 1.0 {
        let fraction = continued_fraction(n, i, u);
        return (log_first - libm::log(fraction), i * fraction);
    }
    // The complement is the same tail for the failures.
    let (j, density) = (n + 1.0 - i, i * libm::exp(log_first));
    let complement = density / j / continued_fraction(n, j, v);
    (libm::log1p(-complement), density / (1.0 - complement))
}

/// The quantiles of uniform order statistics at one probability, for ranks in rising order.
///
/// The logarithm of the tail is concave in t = ln(u/v), so Newton's method converges from any start. t is nearly normal,
/// and its standard score changes slowly with the rank. So the start is extrapolated from the two ranks before.
pub struct OrderQuantiles {
    n: f64,
    log_p: f64,
    /// The last two standard scores.
    scores: Option<[f64; 2]>,
}

impl OrderQuantiles {
    pub fn new(n: u64, log_p: f64) -> Self {
        Self { n: n as f64, log_p, scores: None }
    }

    /// The u at which ln P(U₍ᵢ₎ ≤ u) is the given one.
    pub fn at(&mut self, rank: u64) -> f64 {
        let (i, j) = (rank as f64, self.n + 1.0 - rank as f64);
        let (centre, spread) = (libm::log(i / j), (1.0 / i + 1.0 / j).sqrt());
        let start =
            self.scores.map_or(-(-self.log_p).sqrt(), |[before, last]| (2.0 * last - before).min(0.0));
        let mut t = (centre + spread * start).max(LEAST_LOG_ODDS);
        for _ in 0..MOST_STEPS {
            let odds = libm::exp(t);
            let (log_p, slope) = log_tail(self.n, i, odds / (1.0 + odds), 1.0 / (1.0 + odds));
            let step = ((self.log_p - log_p) / slope.max(1e-30)).min(LONGEST_STEP);
            if t == LEAST_LOG_ODDS && step < 0.0 {
                return 0.0;
            }
            t = (t + step).max(LEAST_LOG_ODDS);
            if step.abs() < LAST_STEP * spread {
                break;
            }
        }
        let score = (t - centre) / spread;
        self.scores = Some([self.scores.map_or(score, |[_, last]| last), score]);
        1.0 / (1.0 + libm::exp(-t))
    }
}
