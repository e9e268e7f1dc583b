//! Seeded inputs, and calls by name.

use fastrand::Rng;
use smirnov::{Error, Evaluation, Function, Smirnov, TwoSided, inspect};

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

pub const THREE: [Function; 3] = [Function::Sf, Function::Cdf, Function::Pdf];

pub fn distribution(n: u64) -> Smirnov {
    Smirnov::new(n).unwrap()
}

/// Either continuous distribution, so that a test is written once.
pub trait Distribution: Copy {
    fn of(n: u64) -> Self;
    fn size(self) -> u64;
    fn call(self, function: Function, argument: f64) -> f64;
    fn array(self, function: Function, input: &[f64], output: &mut [f64]) -> Result<(), Error>;
    fn in_place(self, function: Function, values: &mut [f64]) -> Result<(), Error>;
    fn three(self, x: f64) -> Evaluation;
    fn three_arrays(self, x: &[f64], outputs: [&mut [f64]; 3]) -> Result<(), Error>;
    fn levels(self) -> impl Iterator<Item = (&'static str, Self)>;
    fn evaluations(self, function: Function, argument: f64) -> u32;
    /// An x in (0, 1). Half are knots, or boundaries between methods.
    fn point(self, random: &mut Rng) -> f64;
}

macro_rules! distribution {
    ($distribution:ident, $levels:ident, $evaluations:ident, $point:ident) => {
        impl Distribution for $distribution {
            fn of(n: u64) -> Self {
                Self::new(n).unwrap()
            }
            fn size(self) -> u64 {
                self.n()
            }
            fn call(self, function: Function, argument: f64) -> f64 {
                match function {
                    Function::Sf => self.sf(argument),
                    Function::Cdf => self.cdf(argument),
                    Function::Pdf => self.pdf(argument),
                    Function::LogSf => self.logsf(argument),
                    Function::LogCdf => self.logcdf(argument),
                    Function::LogPdf => self.logpdf(argument),
                    Function::Isf => self.isf(argument).unwrap(),
                    Function::Ppf => self.ppf(argument).unwrap(),
                    Function::IsfLog => self.isf_log(argument).unwrap(),
                    _ => panic!("{function:?} has no test"),
                }
            }
            fn array(self, function: Function, input: &[f64], output: &mut [f64]) -> Result<(), Error> {
                let arrays = [
                    Self::sf_array,
                    Self::cdf_array,
                    Self::pdf_array,
                    Self::logsf_array,
                    Self::logcdf_array,
                    Self::logpdf_array,
                    Self::isf_array,
                    Self::ppf_array,
                    Self::isf_log_array,
                ];
                arrays[FUNCTIONS.iter().position(|&(_, known)| known == function).unwrap()](
                    self, input, output,
                )
            }
            fn in_place(self, function: Function, values: &mut [f64]) -> Result<(), Error> {
                self.apply(function, values)
            }
            fn three(self, x: f64) -> Evaluation {
                self.sf_cdf_pdf(x)
            }
            fn three_arrays(self, x: &[f64], [sf, cdf, pdf]: [&mut [f64]; 3]) -> Result<(), Error> {
                self.sf_cdf_pdf_array(x, sf, cdf, pdf)
            }
            fn levels(self) -> impl Iterator<Item = (&'static str, Self)> {
                inspect::$levels(self)
            }
            fn evaluations(self, function: Function, argument: f64) -> u32 {
                inspect::$evaluations(self, function, argument)
            }
            fn point(self, random: &mut Rng) -> f64 {
                $point(random, self.n())
            }
        }
    };
}

distribution!(Smirnov, simd_levels, evaluations, point);
distribution!(TwoSided, two_sided_simd_levels, two_sided_evaluations, two_sided_point);

/// Makes a test for each distribution of each function that is generic over it.
macro_rules! for_both_distributions {
    ($($test:ident),* $(,)?) => {$(
        mod $test {
            #[test]
            fn one_sided() {
                super::$test::<smirnov::Smirnov>();
            }

            #[test]
            fn two_sided() {
                super::$test::<smirnov::TwoSided>();
            }
        }
    )*};
}
pub(crate) use for_both_distributions;

/// Runs `trial` so many times, or more on request.
pub fn trials(count: usize, mut trial: impl FnMut(&mut Rng)) {
    let mut random = Rng::with_seed(1802);
    (0..count * effort()).for_each(|_| trial(&mut random));
}

/// The multiplier of each test's trials. `make release-check` sets it to 5.
pub fn effort() -> usize {
    std::env::var("SMIRNOV_EFFORT").map_or(1, |text| text.parse().unwrap())
}

pub fn log_uniform(random: &mut Rng, low: f64, high: f64) -> f64 {
    (low.ln() + (high.ln() - low.ln()) * random.f64()).exp().clamp(low, high)
}

pub fn size(random: &mut Rng) -> u64 {
    let least_central = (SMOOTH_START / CENTRAL_END) as u64;
    let firsts = [
        2,
        3,
        LEAST_BY_POLES,
        LEAST_BY_ONE_POLE,
        LEAST_EXPANDED,
        least_central,
        LEAST_BY_LOGARITHM as u64,
        LEAST_TABULATED,
        SECOND_BAND,
        Smirnov::MAX_N,
    ];
    match random.u8(0..8) {
        0 => random.choice(firsts).unwrap() - random.u64(0..2),
        1..5 => log_uniform(random, 1.0, 2000.0) as u64,
        _ => log_uniform(random, 1.0, Smirnov::MAX_N as f64) as u64,
    }
}

fn point(random: &mut Rng, n: u64) -> f64 {
    let (n, u) = (n as f64, random.f64());
    let x = match random.u8(0..12) {
        0 | 1 => random.choice([1.0, 2.0, 8.0, ALTERNATING_END, SMOOTH_START]).unwrap() / n,
        2 => f64::from(random.u8(1..30)) / n,
        3 => random.choice([CENTRAL_END, ALTERNATING_FRACTION, 1.0 - 1.0 / STEEPEST, 1.0 - 1.0 / n]).unwrap(),
        4 => 1.0 - 0.5f64.powi(random.i32(0..6)) * f64::from(random.u8(8..16)) / 16.0,
        5 => distribution(n as u64)
            .isf_log(random.choice([BULK_END, SHALLOW_END, -708.4, -745.1, -920.0]).unwrap())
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

fn two_sided_point(random: &mut Rng, count: u64) -> f64 {
    let n = count as f64;
    let level = random.choice([BULK_END, SHALLOW_END, -708.4, -745.1]).unwrap();
    let x = match random.u8(0..12) {
        0 | 1 => f64::from(random.u32(1..=2 * KNOTS_END as u32)) / (2.0 * n),
        2 => {
            random
                .choice([0.5, 1.0, HALF_KNOTS_END].into_iter().chain(SMOOTH_STARTS).collect::<Vec<_>>())
                .unwrap()
                / n
        }
        3 => (LEAST_DOUBLED / n).sqrt().min(0.5),
        4 => ((n / LEAST_BY_FIRST_POLE).sqrt() - 1.0) / (6.0 * n),
        5 => TwoSided::of(count).ppf(level.exp()).unwrap(),
        6 => TwoSided::of(count).isf(0.5).unwrap(),
        7 | 8 => 3.0 * random.f64() / n.sqrt(),
        _ => point(random, count),
    };
    if 0.0 < x && x < 1.0 { x } else { two_sided_point(random, count) }
}

/// A valid argument. A quantile's has its root near a [`Distribution::point`], or is spread over its own range.
pub fn argument(random: &mut Rng, distribution: impl Distribution, function: Function) -> f64 {
    let x = distribution.point(random);
    let (spread, tiny) = (random.u8(0..8), log_uniform(random, 5e-324, 1.0));
    match function {
        Function::Isf | Function::Ppf if spread == 0 => tiny,
        Function::Isf | Function::Ppf if spread == 1 => random.f64(),
        Function::Isf => distribution.call(Function::Sf, x),
        Function::Ppf => distribution.call(Function::Cdf, x),
        Function::IsfLog if spread == 0 => -log_uniform(random, 5e-324, 1e300),
        Function::IsfLog => distribution.call(Function::LogSf, x),
        _ => x,
    }
}
