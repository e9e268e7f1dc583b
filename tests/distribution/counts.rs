//! The tests from counts, or from the statistic.

use smirnov::Alternative::{Greater, Less, TwoSided};
use smirnov::{
    Error, Ties, TwoSample, inspect, p_value_two_samples, test_histogram, test_two_histograms,
    test_two_samples, test_with_jumps,
};

use crate::bounded::jumps_of;
use crate::inputs::{log_uniform, trials};
use crate::two_sample::ALTERNATIVES;

fn expanded(counts: &[u64], value: impl Fn(usize) -> f64) -> Vec<f64> {
    counts.iter().enumerate().rev().flat_map(|(bin, &count)| vec![value(bin); count as usize]).collect()
}

/// Counts take no sort, so this also tests the sieve, with values of every scale.
#[test]
fn counts_give_the_bits_of_the_expanded_sample() {
    trials(200, |random| {
        let (bins, most) = (log_uniform(random, 1.0, 2500.0) as usize, log_uniform(random, 2.0, 3000.0));
        let most = (most / bins as f64) as u64 + 1;
        let [a, b] =
            [(); 2].map(|()| (0..bins).map(|k| random.u64(..=most) + u64::from(k == 0)).collect::<Vec<_>>());
        let (alternative, scale) = (random.choice(ALTERNATIVES).unwrap(), random.u8(..4));
        let value = |bin: usize| match (scale, bin as f64 - (bins / 2) as f64) {
            (0, x) => x,
            (1, x) => x * 5e-324,
            (_, _) if bin == 0 => f64::NEG_INFINITY,
            (2, x) => (0.55 * x).sinh(),
            (_, x) => 1.0 + x * f64::EPSILON,
        };
        for ties in [Ties::Ignore, Ties::Condition] {
            let mut outcome = test_two_histograms(&a, &b, alternative, ties).unwrap();
            outcome.location = value(outcome.location as usize);
            assert_eq!(
                Ok(outcome),
                test_two_samples(&expanded(&a, value), &expanded(&b, value), alternative, ties)
            );
        }
        let cdf: Vec<f64> = (1..=bins).map(|k| k as f64 / bins as f64).collect();
        let mut outcome = test_histogram(&a, &cdf, alternative).unwrap();
        outcome.location = cdf[outcome.location as usize];
        assert_eq!(Ok(outcome), test_with_jumps(&expanded(&a, |bin| cdf[bin]), &jumps_of(&cdf), alternative));
    });
}

#[test]
fn bad_counts_are_named() {
    let two = |a: &[u64], b: &[u64]| test_two_histograms(a, b, Less, Ties::Condition).unwrap_err();
    assert_eq!(two(&[1, 2], &[1]), Error::Bins { first: 2, second: 1 });
    assert_eq!(two(&[1, 2], &[0, 0]), Error::EmptySample);
    assert_eq!(two(&[1 << 53, 1], &[1, 1]), Error::SampleSize((1 << 53) + 1));
    assert!(matches!(two(&[u64::MAX, 2], &[1, 1]), Error::SampleSize(_)));
    assert_eq!(test_histogram(&[1, 2], &[0.25, 0.75], Less), Err(Error::TotalProbability(0.75)));
    assert_eq!(test_histogram(&[1, 2], &[1.0, 0.75], Less), Err(Error::Order { index: 1, value: 0.75 }));
    assert_eq!(p_value_two_samples(3, 4, f64::NAN, Less), Err(Error::Statistic));
}

#[test]
fn memory_follows_the_bins_and_not_the_totals() {
    const NORMAL_TAIL_AT_2: f64 = 0.022_750_131_948;
    let (half, shift) = (1 << 52, 1 << 27);
    let used = allocation_counter::measure(|| {
        // The difference of two counts has the variance 2^52, and that of one count is half as much.
        let outcome =
            test_two_histograms(&[half + shift, half - shift], &[half; 2], Greater, Ties::Condition).unwrap();
        assert!(!outcome.exact && (outcome.p_value / NORMAL_TAIL_AT_2 - 1.0).abs() < 0.01, "{outcome:?}");
        let shift = (shift as f64 * 0.5f64.sqrt()) as u64;
        let outcome = test_histogram(&[half + shift, half - shift], &[0.5, 1.0], TwoSided).unwrap();
        assert!(!outcome.exact && (outcome.p_value / NORMAL_TAIL_AT_2 - 2.0).abs() < 0.02, "{outcome:?}");
    });
    assert!(used.bytes_max < 8 << 20, "{} bytes", used.bytes_max);

    // With so many bins the law is nearly the continuous one, whose SF at t = 1 is e^-2 on one side.
    let (bins, each, moved) = (10_000_000, 2000, 200_000);
    let (mut a, b) = (vec![each; bins], vec![each; bins]);
    a[..moved].iter_mut().for_each(|count| *count += 1);
    a[bins - moved..].iter_mut().for_each(|count| *count -= 1);
    let used = allocation_counter::measure(|| {
        let outcome = test_two_histograms(&a, &b, Greater, Ties::Condition).unwrap();
        assert!(!outcome.exact && (outcome.log_p_value + 2.0).abs() < 0.01, "{outcome:?}");
    });
    assert!(used.bytes_max < 64 * bins as u64, "{} bytes", used.bytes_max);
}

#[test]
fn the_approximation_given_ties_is_within_a_hundredth() {
    for ends in [&[0.5][..], &[0.02, 0.97], &[0.1, 0.2, 0.21, 0.3, 0.5, 0.8, 0.999]] {
        for (m, n) in [(300_007, 500_009), (200_003, 90_000_001)] {
            for (t, alternative) in [0.4, 1.2, 0.9].into_iter().zip(ALTERNATIVES) {
                let d = t
                    * (1.0 / m as f64 + 1.0 / n as f64).sqrt()
                    * if alternative == Less { -1.0 } else { 1.0 };
                let totals = |size: u64, shift: f64| -> Vec<u64> {
                    ends.iter()
                        .map(|end| ((end + shift * f64::from(*end < 0.9)) * size as f64) as u64)
                        .chain([size])
                        .collect()
                };
                let (first, second) = (totals(m, d), totals(n, 0.0));
                let [a, b] = [&first, &second].map(|totals| -> Vec<u64> {
                    [0].iter().chain(totals).zip(totals).map(|(before, total)| total - before).collect()
                });
                let exact = test_two_histograms(&a, &b, alternative, Ties::Condition).unwrap();
                let pooled: Vec<usize> = first.iter().zip(&second).map(|(i, j)| (i + j) as usize).collect();
                let height = (exact.statistic * (m * n) as f64).round() as u128;
                let law = TwoSample::new(m, n, alternative).unwrap();
                let miss = inspect::two_sample_approximation(law, height, Some(&pooled)) - exact.log_p_value;
                assert!(exact.exact && miss.abs() < 0.01, "{ends:?} {m} {t}: {miss}");
            }
        }
    }
}
