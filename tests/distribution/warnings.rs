//! A test warns where ties or a lost tail change its answer, and is quiet otherwise.

use fastrand::Rng;
use smirnov::{Alternative, Ties, Warning, test_one_sample, test_two_histograms, test_two_samples};

use crate::inputs::{log_uniform, trials};
use crate::two_sample::ALTERNATIVES;

#[test]
fn ties_are_warned_of_where_they_matter() {
    let mut random = Rng::with_seed(30);
    for (n, cells, expected) in
        [(200, 10.0, Some(Warning::Ties)), (5000, 100.0, Some(Warning::Ties)), (5000, 1e4, None)]
    {
        let u: Vec<f64> = (0..n).map(|_| (random.f64() * cells).ceil() / cells).collect();
        assert_eq!(smirnov::test_one_sample(&u, ALTERNATIVES[0]).unwrap().warning, expected);
    }
}

/// The fraction of pooled pairs that are tied, times √(mn/(m + n)).
fn tie_index(a: &[f64], b: &[f64]) -> f64 {
    let mut pooled = [a, b].concat();
    pooled.sort_by(f64::total_cmp);
    let tied: usize = pooled.chunk_by(|x, y| x == y).map(|run| run.len() * (run.len() - 1)).sum();
    let (m, n) = (a.len() as f64, b.len() as f64);
    tied as f64 / ((m + n) * (m + n - 1.0)) * (m * n / (m + n)).sqrt()
}

#[test]
fn two_samples_warn_of_ties_by_one_rule_at_any_size_and_in_any_order() {
    let mut warned = 0;
    trials(200, |random| {
        let (size, shift) = (log_uniform(random, 5.0, 20_000.0), random.f64().powi(4));
        let (cells, atom) = (size.sqrt() * log_uniform(random, 3.0, 300.0), 0.1 * random.f64().powi(3));
        let mut samples = [0.0, shift].map(|shift| {
            let value = |_| if random.f64() < atom { 7.5 } else { ((random.f64() + shift) * cells).floor() };
            (0..size as usize).map(value).collect::<Vec<f64>>()
        });
        for _ in 0..2 {
            let [a, b] = &samples;
            let outcome = test_two_samples(a, b, Alternative::TwoSided, Ties::Ignore).unwrap();
            let is_expected = outcome.statistic > 0.0 && tie_index(a, b) >= 0.04;
            assert_eq!((outcome.warning, outcome.exact), (is_expected.then_some(Warning::IgnoredTies), true));
            warned += usize::from(is_expected);
            samples.iter_mut().for_each(|sample| sample.sort_by(f64::total_cmp));
        }
    });
    assert!(warned > 40);
}

#[test]
fn conditioning_ends_the_warning() {
    let test = |ties| test_two_histograms(&[30, 10], &[20, 20], Alternative::TwoSided, ties).unwrap().warning;
    assert_eq!([Ties::Ignore, Ties::Condition].map(test), [Some(Warning::IgnoredTies), None]);
}

/// The upper tails of the normal distribution at 8, 8.1 and 8.2, from multiprecision arithmetic.
#[test]
fn a_lost_upper_tail_is_reported_and_the_survival_function_keeps_it() {
    let tails = [6.220960574271784e-16, 2.747959392398231e-16, 1.201935154273579e-16];
    let u = tails.map(|tail| 1.0 - tail);
    for alternative in [Alternative::TwoSided, Alternative::Less] {
        let outcome = test_one_sample(&u, alternative).unwrap();
        assert_eq!((outcome.warning, outcome.exact), (Some(Warning::LostTail), false));
    }
    assert!(test_one_sample(&u, Alternative::Greater).unwrap().exact);
    let mirrored = test_one_sample(&tails, Alternative::TwoSided).unwrap();
    assert!(mirrored.exact && (mirrored.p_value / (2.0 * tails[0].powi(3)) - 1.0).abs() < 1e-14);
}

#[test]
fn one_flag_does_not_hide_another() {
    let (a, b) = ([2_000_000, 1_003_000], [2_670_000, 1_330_001]);
    let quick = smirnov::Options::new().effort(0.0);
    let outcome = quick.test_two_histograms(&a, &b, Alternative::TwoSided, Ties::Ignore).unwrap();
    assert_eq!(outcome.flags.iter().collect::<Vec<_>>(), [Warning::IgnoredTies, Warning::Approximation]);
    assert_eq!((outcome.warning, outcome.exact), (Some(Warning::IgnoredTies), false));
}
