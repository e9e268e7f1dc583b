//! Seeded inputs, and calls by name.

use fastrand::Rng;
use smirnov::{Function, Smirnov};

use crate::thresholds::*;

pub const FUNCTIONS: [(&str, Function); 9] = [
    ("sf", Function::Sf),
    ("cdf", Function::Cdf),
    ("pdf", Function::Pdf),
    ("logsf", Function::LogSf),
    ("logcdf", Function::LogCdf),
    ("logpdf", Function::LogPdf),
    ("isf", Function::Isf),
    ("ppf", Function::Ppf),
    ("isf_log", Function::IsfLog),
];

pub fn law(n: u64) -> Smirnov {
    Smirnov::new(n).unwrap()
}

pub fn call(law: Smirnov, function: Function, argument: f64) -> f64 {
    match function {
        Function::Sf => law.sf(argument),
        Function::Cdf => law.cdf(argument),
        Function::Pdf => law.pdf(argument),
        Function::LogSf => law.logsf(argument),
        Function::LogCdf => law.logcdf(argument),
        Function::LogPdf => law.logpdf(argument),
        Function::Isf => law.isf(argument).unwrap(),
        Function::Ppf => law.ppf(argument).unwrap(),
        Function::IsfLog => law.isf_log(argument).unwrap(),
        _ => panic!("{function:?} has no test"),
    }
}

/// Runs `trial` so many times, or more on request.
pub fn trials(count: usize, mut trial: impl FnMut(&mut Rng)) {
    let effort = std::env::var("SMIRNOV_EFFORT").map_or(1, |text| text.parse().unwrap());
    let mut random = Rng::with_seed(1802);
    (0..count * effort).for_each(|_| trial(&mut random));
}

fn log_uniform(random: &mut Rng, low: f64, high: f64) -> f64 {
    (low.ln() + (high.ln() - low.ln()) * random.f64()).exp().clamp(low, high)
}

pub fn size(random: &mut Rng) -> u64 {
    let least_central = (RIPPLE_END / CENTRAL_END) as u64;
    let firsts =
        [2, 3, LEAST_EXPANDED, least_central, LEAST_BY_LOGARITHM as u64, LEAST_BY_SERIES, Smirnov::MAX_N];
    match random.u8(0..8) {
        0 => random.choice(firsts).unwrap() - random.u64(0..2),
        1..5 => log_uniform(random, 1.0, 2000.0) as u64,
        _ => log_uniform(random, 1.0, Smirnov::MAX_N as f64) as u64,
    }
}

/// An x in (0, 1). Half are knots, or boundaries between methods.
pub fn point(random: &mut Rng, n: u64) -> f64 {
    let (n, u) = (n as f64, random.f64());
    let x = match random.u8(0..12) {
        0 | 1 => random.choice([1.0, 2.0, 8.0, ALTERNATING_END, RIPPLE_END]).unwrap() / n,
        2 => f64::from(random.u8(1..30)) / n,
        3 => random.choice([CENTRAL_END, ALTERNATING_SHARE, 1.0 - 1.0 / STEEPEST, 1.0 - 1.0 / n]).unwrap(),
        4 => 1.0 - 0.5f64.powi(random.i32(0..6)) * f64::from(random.u8(8..16)) / 16.0,
        5 => law(n as u64)
            .isf_log(random.choice([BULK_END, SHALLOW_END, -708.4, -745.1, VANISHING]).unwrap())
            .unwrap(),
        6 => u,
        7 => 30.0 * u / n,
        8 => 3.0 * u / n.sqrt(),
        9 => 21.0 * u / n.sqrt(),
        10 => 1.0 - log_uniform(random, 1e-16, 1.0),
        _ => log_uniform(random, 5e-324, 1.0),
    };
    if 0.0 < x && x < 1.0 { x } else { point(random, n as u64) }
}

/// A valid argument. A quantile's has its root near a [`point`], or is spread over its own range.
pub fn argument(random: &mut Rng, law: Smirnov, function: Function) -> f64 {
    let x = point(random, law.n());
    let (spread, tiny) = (random.u8(0..8), log_uniform(random, 5e-324, 1.0));
    match function {
        Function::Isf | Function::Ppf if spread == 0 => tiny,
        Function::Isf | Function::Ppf if spread == 1 => random.f64(),
        Function::Isf => law.sf(x),
        Function::Ppf => law.cdf(x),
        Function::IsfLog if spread == 0 => -log_uniform(random, 5e-324, 1e300),
        Function::IsfLog => law.logsf(x),
        _ => x,
    }
}
