//! The tests from counts, or from the statistic.

use smirnov::Alternative::{Greater, Less, TwoSided};
use smirnov::{
    Error, Ties, TwoSample, inspect, p_value_two_samples, test_discrete, test_two_histograms,
    test_two_samples, test_with_jumps,
};

use crate::accuracy::{LIMIT, error};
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
        // Tied values that differ only in their last places are one value, unless ties are ignored.
        for ties in [Ties::Ignore, Ties::Condition].into_iter().take(if scale == 3 { 1 } else { 2 }) {
            let mut outcome = test_two_histograms(&a, &b, alternative, ties).unwrap();
            outcome.location = value(outcome.location as usize);
            assert_eq!(
                Ok(outcome),
                test_two_samples(&expanded(&a, value), &expanded(&b, value), alternative, ties)
            );
        }
        // Multiples of 2^-20 have exact differences, so the probabilities and the jumps are the same null.
        let cdf: Vec<f64> = (1..=bins).map(|k| ((k << 20) / bins) as f64 / f64::from(1 << 20)).collect();
        let masses: Vec<f64> = jumps_of(&cdf).iter().map(|jump| jump.above - jump.below).collect();
        let mut outcome = test_discrete(&a, &masses, alternative).unwrap();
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
    assert_eq!(test_discrete(&[1, 2], &[0.25, 0.5], Less), Err(Error::TotalProbability(0.75)));
    assert_eq!(test_discrete(&[1, 2], &[1.0, -0.25], Less), Err(Error::Element { index: 1, value: -0.25 }));
    assert_eq!(p_value_two_samples(3, 4, f64::NAN, Less), Err(Error::Statistic));
}

#[test]
fn memory_follows_the_bins_and_not_the_totals() {
    /// The normal tail at 2, and the density there.
    const TAIL: f64 = 0.022_750_131_948_179_21;
    const DENSITY: f64 = 0.053_990_966_513_188_05;
    let (half, shift) = (1 << 52, 1 << 27);
    let used = allocation_counter::measure(|| {
        // One count has the deviation 2^25, and its tail starts half a value early.
        let outcome =
            test_two_histograms(&[half + shift, half - shift], &[half; 2], Greater, Ties::Condition).unwrap();
        let expected = TAIL + DENSITY * 0.5f64.powi(26);
        assert!(outcome.exact && (outcome.p_value / expected - 1.0).abs() < 1e-14, "{outcome:?}");
        let counts: Vec<u64> = (0..200).map(|k| (1 << 45) + k % 7 * (1 << 22)).collect();
        assert!(test_discrete(&counts, &[0.005; 200], TwoSided).unwrap().exact);
    });
    assert!(used.bytes_max < 1 << 20, "{} bytes", used.bytes_max);

    // With so many bins the distribution is nearly the continuous one, whose SF at t = 1 is e^-2 on one side.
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
                let distribution = TwoSample::new(m, n, alternative).unwrap();
                let miss = inspect::two_sample_approximation(distribution, height, Some(&pooled))
                    - exact.log_p_value;
                assert!(exact.exact && miss.abs() < 0.01, "{ends:?} {m} {t}: {miss}");
            }
        }
    }
}

/// The tails are sums of binomial and hypergeometric terms in multiprecision.
#[test]
fn two_bins_at_vast_totals() {
    for line in include_str!("../data/two_bins.tsv").lines().skip(1) {
        let fields: Vec<_> = line.split('\t').collect();
        let [a, b, c, d] = [0, 1, 2, 3].map(|i| fields[i].parse::<u64>().unwrap());
        let outcome = match fields[4] {
            "binomial" => test_discrete(&[a, b], &[c, d].map(|part| part as f64 / (c + d) as f64), Greater),
            _ => test_two_histograms(&[a, b], &[c, d], Greater, Ties::Condition),
        };
        let (outcome, expected) = (outcome.unwrap(), [5, 6].map(|i| fields[i].parse().unwrap()));
        assert!(outcome.exact && error(outcome.p_value, expected, 0.0) <= LIMIT, "{outcome:?} for {line}");
    }
}

/// The probability that one of ten values is the rare one is 10^-19, to 19 digits.
#[test]
fn both_tails_of_a_discrete_null_are_kept_or_the_result_is_not_exact() {
    assert_eq!(test_discrete(&[9, 1], &[1.0, 1e-20], TwoSided).unwrap().p_value, 10.0 * 1e-20);
    assert_eq!(test_discrete(&[1, 9], &[1e-20, 1.0], TwoSided).unwrap().p_value, 10.0 * 1e-20);
    let is_exact = |counts: &[u64], cdf: &[f64]| {
        test_with_jumps(&expanded(counts, |bin| cdf[bin]), &jumps_of(cdf), TwoSided).unwrap().exact
    };
    assert!(!is_exact(&[0, 0, 3], &[1.0 - 1e-10, 1.0 - 3e-15, 1.0]));
    assert!(is_exact(&[5, 4, 0], &[0.5, 1.0 - 3e-15, 1.0]));
}

#[test]
fn a_histogram_and_its_mirror_image_agree() {
    trials(200, |random| {
        let weights: Vec<f64> =
            (0..random.usize(2..9)).map(|_| log_uniform(random, 1e-30, 1.0).powf(random.f64())).collect();
        let mut masses: Vec<f64> =
            weights.iter().map(|weight| weight / weights.iter().sum::<f64>()).collect();
        let total = log_uniform(random, 3.0, 1e14);
        let mut count =
            |&mass: &f64| (total * mass + (total * mass).sqrt() * random.f64()) as u64 + random.u64(..2);
        let mut counts: Vec<u64> = masses.iter().map(&mut count).collect();
        counts[0] += 1;
        let outcome = test_discrete(&counts, &masses, Greater).unwrap();
        counts.reverse();
        masses.reverse();
        let mirrored = test_discrete(&counts, &masses, Less).unwrap();
        assert!(
            outcome.exact && mirrored.exact && outcome.statistic == mirrored.statistic,
            "{counts:?} {masses:?}"
        );
        assert!(outcome.p_value.to_bits().abs_diff(mirrored.p_value.to_bits()) <= 1, "{counts:?} {masses:?}");
    });
}
