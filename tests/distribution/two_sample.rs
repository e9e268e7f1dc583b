use std::collections::BTreeSet;

use fastrand::Rng;
use smirnov::Alternative::{Greater, Less};
use smirnov::{Alternative, Error, Outcome, Ties, TwoSample, inspect, test_two_samples};

use crate::accuracy::{LIMIT, error};
use crate::inputs::{log_uniform, trials};

/// In the order of their numbers in C.
pub const ALTERNATIVES: [Alternative; 3] = [Alternative::TwoSided, Greater, Less];

fn distribution(m: u64, n: u64, alternative: Alternative) -> TwoSample {
    TwoSample::new(m, n, alternative).unwrap()
}

fn test(a: &[f64], b: &[f64], alternative: Alternative, ties: Ties) -> Outcome {
    test_two_samples(a, b, alternative, ties).unwrap()
}

fn grid(len: usize, shift: f64) -> Vec<f64> {
    (0..len).map(|i| (i as f64 + 0.5) / len as f64 + shift).collect()
}

fn draw(random: &mut Rng, len: usize, levels: f64) -> Vec<f64> {
    (0..len).map(|_| (levels * random.f64()).floor()).collect()
}

#[test]
fn against_exact_counts_of_paths() {
    for line in include_str!("../data/two_sample.tsv").lines().skip(1) {
        let fields: Vec<_> = line.split('\t').collect();
        let [m, n, alternative] = [1, 2, 3].map(|i| fields[i].parse::<u64>().unwrap());
        let alternative = ALTERNATIVES[alternative as usize];
        let assert_accurate = |result: f64, column: usize| {
            let miss = error(result, [column, column + 1].map(|i| fields[i].parse().unwrap()), 0.0);
            assert!(miss <= LIMIT, "{result:e} is {miss} ulp from column {column} of {line}");
        };
        if fields[0] == "law" {
            let height: u128 = fields[4].parse().unwrap();
            let d = if m == n {
                (height / u128::from(n)) as f64 / n as f64
            } else {
                height as f64 / (m * n) as f64
            };
            for (_, distribution) in inspect::two_sample_simd_levels(distribution(m, n, alternative)) {
                assert_accurate(distribution.sf(d).unwrap(), 5);
                assert_accurate(distribution.cdf(d).unwrap(), 7);
                assert_accurate(distribution.logsf(d).unwrap(), 9);
            }
        } else {
            let [a, b] = [0, 1].map(|which| {
                let counts =
                    fields[4].split(',').map(|pair| pair.split(':').nth(which).unwrap().parse().unwrap());
                (0..).zip(counts).flat_map(|(value, count)| vec![f64::from(value); count]).collect::<Vec<_>>()
            });
            let outcome = test(&a, &b, alternative, Ties::Condition);
            assert_accurate(outcome.p_value, 5);
            assert_accurate(outcome.log_p_value, 9);
        }
    }
}

#[test]
fn cases_that_other_libraries_get_wrong() {
    assert_eq!(test(&grid(881, 0.0), &grid(369, 0.27), Greater, Ties::Ignore).p_value, 9.744526014772946e-18);
    let a = [1, 2, 2, 3, 3, 3, 4, 4, 5, 5, 5, 5].map(f64::from);
    let b = [1, 1, 1, 2, 2, 2, 2, 3, 3, 4].map(f64::from);
    assert_eq!(test(&a, &b, Alternative::TwoSided, Ties::Condition).p_value, 0.09452467037606356);
    assert_eq!(test(&a, &b, Alternative::TwoSided, Ties::Ignore).p_value, 0.15975974489906378);
}

/// mn times the statistic, and the least value at which it is reached, by the definition.
fn height(a: &[f64], b: &[f64], alternative: Alternative) -> (i64, f64) {
    let rank = |sample: &[f64], value: f64| sample.iter().filter(|&&other| other <= value).count() as i64;
    let heights = a.iter().chain(b).map(|&value| {
        let gap = rank(a, value) * b.len() as i64 - rank(b, value) * a.len() as i64;
        (if alternative == Less || (alternative != Greater && gap < 0) { -gap } else { gap }, -value)
    });
    heights
        .reduce(|best, next| if next > best { next } else { best })
        .map(|(gap, value)| (gap, -value))
        .unwrap()
}

/// The height of each way to deal the pooled values into samples of m and the rest.
fn permuted_heights(pooled: &[f64], m: usize, alternative: Alternative) -> Vec<i64> {
    let part = |mask: u32| {
        (0..).zip(pooled).filter(|(i, _)| mask >> i & 1 == 1).map(|(_, &v)| v).collect::<Vec<_>>()
    };
    let masks = (0..1u32 << pooled.len()).filter(|mask| mask.count_ones() as usize == m);
    masks.map(|mask| height(&part(mask), &part(!mask), alternative).0).collect()
}

fn share_from(heights: &[i64], least: i64) -> f64 {
    heights.iter().filter(|&&height| height >= least).count() as f64 / heights.len() as f64
}

#[test]
fn small_samples_against_all_permutations() {
    trials(400, |random| {
        let (m, n, levels) =
            (random.usize(1..7), random.usize(1..7), random.choice([2.0, 5.0, 1e9]).unwrap());
        let (pooled, alternative) = (draw(random, m + n, levels), random.choice(ALTERNATIVES).unwrap());
        let (a, b) = pooled.split_at(m);
        let (observed, location) = height(a, b, alternative);
        for (ties, values) in [(Ties::Condition, pooled.clone()), (Ties::Ignore, grid(m + n, 0.0))] {
            let outcome = test(a, b, alternative, ties);
            assert_eq!(
                outcome.p_value,
                share_from(&permuted_heights(&values, m, alternative), observed),
                "{a:?} {b:?}"
            );
            assert_eq!(outcome.statistic, observed as f64 / (m * n) as f64);
            assert!(alternative == Alternative::TwoSided || outcome.location == location);
        }
    });
}

#[test]
fn the_quantile_is_the_least_value_taken() {
    for (m, n, alternative) in (0..147).map(|i| (1 + i % 7, 1 + i / 7 % 7, ALTERNATIVES[i / 49])) {
        let heights = permuted_heights(&grid(m + n, 0.0), m, alternative);
        let taken: BTreeSet<_> = heights.iter().copied().collect();
        for level in taken.iter().map(|&height| share_from(&heights, height)) {
            for p in [level, level.next_down()] {
                let least = taken.iter().find(|&&height| share_from(&heights, height) <= p);
                let expected = least.map_or(f64::INFINITY, |&height| height as f64 / (m * n) as f64);
                assert_eq!(
                    distribution(m as u64, n as u64, alternative).isf(p),
                    Ok(expected),
                    "{m} {n} {alternative:?} {p}"
                );
            }
        }
    }
}

#[test]
fn the_quantile_inverts_sf() {
    trials(300, |random| {
        let m = log_uniform(random, 20.0, 1000.0) as u64;
        let huge = log_uniform(random, 1e3, 1e12) as u64;
        let (m, n, steps) = if random.bool() { (m, m + 1, m * (m + 1)) } else { (huge, huge, huge) };
        let (distribution, p) =
            (distribution(m, n, random.choice(ALTERNATIVES).unwrap()), log_uniform(random, 1e-10, 1.0));
        let d = distribution.isf(p).unwrap();
        assert!(distribution.sf(d).unwrap() <= p, "{m} {n} {p}");
        // Multiples that D does not take may lie between. They have the SF of d.
        let mut lower = (1..).map(|k| distribution.sf(d - f64::from(k) / steps as f64).unwrap());
        assert!(lower.find(|&sf| Ok(sf) != distribution.sf(d)).unwrap() > p, "{m} {n} {p}");
    });
}

#[test]
fn swapping_the_samples_swaps_the_alternatives_and_an_increasing_map_changes_nothing() {
    trials(300, |random| {
        let levels = random.choice([3.0, 40.0, 1e6]).unwrap();
        let [a, b] = [random.usize(1..400), random.usize(1..400)].map(|len| draw(random, len, levels));
        let map = |y: f64| if y == 0.0 { f64::NEG_INFINITY } else { y.ln() - 3.0 };
        let [mapped_a, mapped_b] = [&a, &b].map(|sample| sample.iter().copied().map(map).collect::<Vec<_>>());
        for ties in [Ties::Ignore, Ties::Condition] {
            for (alternative, mirror) in ALTERNATIVES.into_iter().zip([Alternative::TwoSided, Less, Greater])
            {
                let (mut outcome, swapped) = (test(&a, &b, alternative, ties), test(&b, &a, mirror, ties));
                assert_eq!((outcome.statistic, outcome.p_value), (swapped.statistic, swapped.p_value));
                assert!(
                    alternative == mirror
                        || (outcome.sign, outcome.location) == (-swapped.sign, swapped.location)
                );
                outcome.location = map(outcome.location);
                assert_eq!(outcome, test(&mapped_a, &mapped_b, alternative, ties));
            }
        }
    });
}

/// One tie, at the very start, cannot change the p-value, but it sends equal sizes through the recursion.
#[test]
fn a_long_recursion_agrees_with_the_closed_form() {
    let n = 30_000;
    for (shift, alternative) in [
        (0.0021, Alternative::TwoSided),
        (0.0301, Alternative::TwoSided),
        (0.0001, Greater),
        (0.0101, Greater),
    ] {
        let (mut a, b) = (grid(n, 0.0), grid(n, shift + 1e-6));
        a[1] = a[0];
        let [tied, untied] = [Ties::Condition, Ties::Ignore].map(|ties| test(&a, &b, alternative, ties));
        assert_eq!((tied.p_value, tied.log_p_value), (untied.p_value, untied.log_p_value));
    }
}

#[test]
fn a_statistic_snaps_to_the_nearest_multiple() {
    let distribution = distribution(2, 3, Alternative::TwoSided);
    for (d, sf) in [
        (-1.0, 1.0),
        (5e-324, 1.0),
        (2.0 / 3.0 + 4e-14, 0.6),
        (2.0 / 3.0 + 8e-14, 0.2),
        (1.0 + 4e-14, 0.2),
        (1.1, 0.0),
    ] {
        assert_eq!(distribution.sf(d), Ok(sf), "{d}");
    }
    assert!(distribution.sf(f64::NAN).unwrap().is_nan());
}

#[test]
fn hostile_sizes_are_refused_before_any_work() {
    let top = 1 << 53;
    for (m, n, d) in
        [(top, top - 1, 1e-8), (top, top - 1, 0.5), (1 << 30, top, 1e-4), (30_000_000, 30_000_001, 3e-4)]
    {
        for distribution in ALTERNATIVES.map(|alternative| distribution(m, n, alternative)) {
            let used =
                allocation_counter::measure(|| assert_eq!(distribution.sf(d), Err(Error::TooMuchWork)));
            assert_eq!(used.count_total, 0);
            assert_eq!(distribution.isf(0.05), Err(Error::TooMuchWork));
        }
    }
    assert_eq!(TwoSample::new(1, top + 1, Less).err(), Some(Error::SampleSize(top + 1)));
    assert_eq!(distribution(3, 4, Less).isf(1.5), Err(Error::Probability(1.5)));
}

#[test]
fn past_the_limit_the_test_says_that_it_approximates() {
    let (n, d) = (1 << 40, 2e-6);
    let outcome = smirnov::p_value_two_samples(n, n + 1, d, Alternative::TwoSided).unwrap();
    let nearby = distribution(n, n, Alternative::TwoSided).logsf(d).unwrap();
    assert!(!outcome.exact && (outcome.log_p_value / nearby - 1.0).abs() < 1e-4);
}

/// The error falls as 1/m. A plain limiting distribution would leave one of order 1/√m.
#[test]
fn the_approximation_is_near_exact_values() {
    for (m, n) in [(3000, 3000), (3000, 3001), (2000, 3000), (2011, 3253), (300, 40_001)] {
        for (t, alternative) in
            [0.6, 1.0, 1.5].into_iter().flat_map(|t| [(t, Alternative::TwoSided), (t, Greater)])
        {
            let distribution = distribution(m, n, alternative);
            let d = distribution
                .isf(distribution.sf(t * ((m + n) as f64 / (m * n) as f64).sqrt()).unwrap())
                .unwrap();
            let approximate =
                inspect::two_sample_approximation(distribution, (d * (m * n) as f64).round() as u128, None);
            let miss = approximate - distribution.logsf(d).unwrap();
            assert!(miss.abs() < 2.0 / m as f64, "{m} {n} {t} {alternative:?}: {miss:e}");
        }
    }
}

/// Here the distribution is nearly the one-sample distribution, and the error is of order m/n.
#[test]
fn the_approximation_for_a_tiny_sample_against_a_large_one() {
    for (height, alternative) in [(400_003, Alternative::TwoSided), (630_001, Greater)] {
        let distribution = distribution(10, 100_001, alternative);
        let miss = inspect::two_sample_approximation(distribution, height, None)
            - distribution.logsf(height as f64 / 1_000_010.0).unwrap();
        assert!(miss.abs() < 2e-4, "{alternative:?}: {miss:e}");
    }
}

/// The constant is for the table of kernels that a straight bound takes.
#[test]
fn working_memory_is_linear() {
    trials(30, |random| {
        let levels = random.choice([5.0, 1e9]).unwrap();
        let [a, b] = [random.usize(1..20_000), random.usize(1..20_000)].map(|len| draw(random, len, levels));
        let used = allocation_counter::measure(|| assert!(test(&a, &b, Greater, Ties::Condition).exact));
        assert!(used.bytes_max <= 200_000 + 64 * (a.len() + b.len()) as u64, "{} bytes", used.bytes_max);
    });
}

#[test]
fn a_few_long_runs_of_ties_take_little_memory() {
    let [a, b] = [(2834, 0.0), (3358, 0.1)]
        .map(|(len, shift)| grid(len, shift).iter().map(|x| (5.0 * x).floor()).collect::<Vec<_>>());
    for alternative in ALTERNATIVES {
        let used = allocation_counter::measure(|| assert!(test(&a, &b, alternative, Ties::Condition).exact));
        assert!(used.bytes_max <= 32 * (a.len() + b.len()) as u64, "{} bytes", used.bytes_max);
    }
}

#[test]
fn zeros_infinities_and_bad_samples() {
    let outcome = test(&[-0.0, f64::INFINITY], &[0.0, f64::INFINITY], Alternative::TwoSided, Ties::Condition);
    assert_eq!((outcome.statistic, outcome.p_value, outcome.log_p_value), (0.0, 1.0, 0.0));
    assert_eq!(test_two_samples(&[], &[1.0], Less, Ties::Ignore), Err(Error::EmptySample));
    let with_nan = test_two_samples(&[1.0, 2.0], &[1.0, -f64::NAN], Less, Ties::Ignore);
    assert!(matches!(with_nan, Err(Error::Element { index: 3, .. })));
}
