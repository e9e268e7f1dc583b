//! Errors against the values that `python -m tools.reference` writes.

use std::collections::HashSet;

use smirnov::{Smirnov, TwoSided, inspect, kolmogorov};

use crate::inputs::{Distribution, FUNCTIONS, distribution};

pub const LIMIT: f64 = 0.51;
const CASES: &str = include_str!("../data/cases.tsv");
const TWO_SIDED: &str = include_str!("../data/two_sided.tsv");
const HARD: &str = include_str!("../data/hard.tsv");

/// The true value lies `fraction` of the way from `truncated` to the next double away from zero.
#[derive(Debug)]
struct Case {
    function: &'static str,
    n: u64,
    argument: f64,
    truncated: f64,
    fraction: f64,
}

impl Case {
    fn parse(line: &'static str) -> Self {
        let fields: Vec<_> = line.split('\t').collect();
        let [argument, truncated, fraction] = [2, 3, 4].map(|i| fields[i].parse().unwrap());
        Self { function: fields[0], n: fields[1].parse().unwrap(), argument, truncated, fraction }
    }

    fn error(&self, result: f64) -> f64 {
        let least_unit = if self.function.ends_with("logpdf") { f64::EPSILON } else { 0.0 };
        error(result, [self.truncated, self.fraction], least_unit)
    }

    fn at_each_level<L: Distribution>(&self, name: &str) -> Vec<f64> {
        let (_, function) = FUNCTIONS.into_iter().find(|&(known, _)| known == name).unwrap();
        L::of(self.n).levels().map(|(_, distribution)| distribution.call(function, self.argument)).collect()
    }

    /// At every SIMD level.
    fn results(&self) -> Vec<f64> {
        match self.function {
            "kolmogorov" => vec![kolmogorov::sf(self.argument)],
            "kolmogc" => vec![kolmogorov::cdf(self.argument)],
            "kolmogp" => vec![-kolmogorov::pdf(self.argument)],
            "kolmogi" => vec![kolmogorov::isf(self.argument).unwrap()],
            "kolmogci" => vec![kolmogorov::ppf(self.argument).unwrap()],
            name => match name.strip_prefix("two_sided_") {
                Some(name) => self.at_each_level::<TwoSided>(name),
                None => self.at_each_level::<Smirnov>(name),
            },
        }
    }
}

/// In ulp of the true value, but in no smaller unit than the one given.
pub fn error(result: f64, [truncated, fraction]: [f64; 2], least_unit: f64) -> f64 {
    let gap = truncated.abs().next_up() - truncated.abs();
    let unit = gap.max(least_unit);
    ((result - truncated) / unit - fraction.copysign(truncated) * (gap / unit)).abs()
}

fn cases(table: &'static str) -> impl Iterator<Item = Case> {
    table.lines().skip(1).map(Case::parse)
}

fn assert_accurate(table: &'static str, functions: usize) {
    for case in cases(table) {
        for result in case.results() {
            assert!(case.error(result) <= LIMIT, "{result:e} is {} ulp from {case:?}", case.error(result));
        }
    }
    assert_eq!(cases(table).map(|case| case.function).collect::<HashSet<_>>().len(), functions);
}

#[test]
fn boundaries_knots_and_random_points() {
    assert_accurate(CASES, 14);
    assert_accurate(TWO_SIDED, 9);
}

#[test]
fn hard_cases() {
    assert_accurate(HARD, 23);
}

/// The roots are 0.005 and 0.001 ulp from a midpoint, so a search that stops early misrounds them.
#[test]
fn quantiles_of_tiny_samples_near_a_midpoint() {
    assert_eq!(distribution(4).isf(0.11369683719807873), Ok(0.4783733886892864));
    assert_eq!(distribution(2).isf(0.2513938258976777), Ok(0.49930284403794345));
}

#[test]
fn the_cases_reach_every_method() {
    let points = cases(CASES).filter(|case| case.function == "sf");
    let methods: HashSet<_> =
        points.map(|case| inspect::method(distribution(case.n), case.argument).unwrap()).collect();
    assert_eq!(methods.len(), 6);
    let points = cases(TWO_SIDED).filter(|case| case.function == "two_sided_sf");
    let methods: HashSet<_> =
        points.map(|case| inspect::two_sided_method(TwoSided::of(case.n), case.argument).unwrap()).collect();
    assert_eq!(methods.len(), 5);
}

#[test]
#[allow(clippy::excessive_precision, reason = "these are the true values' digits")]
fn inputs_on_which_other_libraries_have_failed() {
    assert_eq!(distribution(50_000).pdf(0.002), 268.21670565723144);
    assert_eq!(distribution(1 << 30).sf(1e-4), 4.715937547939542e-10);
    assert_eq!(distribution(1_000_001).sf(0.001), 0.13524481927494492);
    assert_eq!(distribution(3_000_000_000).sf(1e-5), 0.5488079773790556);
    assert_eq!(distribution(1012).sf(0.45), 7.646502943051995e-188);
    assert_eq!(distribution(1013).sf(0.45), 4.996413054369098e-188);
    assert_eq!(distribution(2).pdf(0.499984), 1.999968);
    assert_eq!(distribution(2).isf(0.01), Ok(0.9));
    assert_eq!(distribution(10).isf(1.055e-6), Ok(0.753671966708076985));
    assert_eq!(distribution(400).isf(0.5f64.powi(500)), Ok(0.624016254177108494));
    assert_eq!(distribution(500).isf(f64::MIN_POSITIVE / 2.0), Ok(0.766817479746351600));
    assert_eq!(distribution(1_000_000).isf(0.05), Ok(0.00122370669233401589));
    assert_eq!(distribution(100_000).logsf(0.1), -2004.5307248207198);
}
