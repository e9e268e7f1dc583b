//! A statistic that was rounded on its way gives the p-value of the data that it came from.

use smirnov::{
    Alternative, Jump, Outcome, Ties, Warning, p_value_discrete, p_value_two_samples, p_value_with_jumps,
    test_discrete, test_two_histograms, test_two_samples,
};

use crate::inputs::trials;
use crate::two_sample::ALTERNATIVES;

/// As a float, as a difference of floats, with the error of a long sum, and in print with three digits that show.
fn roundings(d: f64) -> Vec<f64> {
    let printed = (3..16usize).map(|digits| format!("{d:.0$e}", digits - 1).parse().unwrap());
    let printed = printed.filter(|value: &f64| format!("{value:.1e}").parse() != Ok(*value));
    let subtracted = (d as f32 + 0.7) - 0.7;
    [f64::from(d as f32), f64::from(subtracted), d + 4e-14, d - 4e-14].into_iter().chain(printed).collect()
}

fn assert_same(found: Outcome, expected: Outcome, d: f64) {
    assert_eq!(
        (found.statistic, found.p_value, found.exact),
        (expected.statistic, expected.p_value, true),
        "{d}"
    );
}

#[test]
fn of_two_samples() {
    trials(300, |random| {
        let [a, b] = [0.0, 0.3]
            .map(|shift| (0..random.usize(1..30)).map(|_| random.f64() + shift).collect::<Vec<_>>());
        let alternative = random.choice(ALTERNATIVES).unwrap();
        let expected = test_two_samples(&a, &b, alternative, Ties::Ignore).unwrap();
        for d in roundings(expected.statistic) {
            assert_same(
                p_value_two_samples(a.len() as u64, b.len() as u64, d, alternative).unwrap(),
                expected,
                d,
            );
        }
    });
}

/// With probabilities in multiples of 1/29, the values of D are at least 1/29n apart.
#[test]
fn of_counts() {
    let probabilities = [3.0, 11.0, 8.0, 7.0].map(|share| share / 29.0);
    trials(300, |random| {
        let (counts, alternative) =
            ([1, 0, 0, 0].map(|least| random.u64(least..8)), random.choice(ALTERNATIVES).unwrap());
        let expected = test_discrete(&counts, &probabilities, alternative).unwrap();
        for d in roundings(expected.statistic) {
            let found = p_value_discrete(counts.iter().sum(), d, &probabilities, alternative).unwrap();
            assert!((found.statistic - expected.statistic).abs() < 1e-15, "{counts:?} {d} {found:?}");
            assert_eq!((found.p_value, found.exact), (expected.p_value, true), "{counts:?} {d}");
        }
    });
}

/// For one value, either one-sided statistic is uniform near 0 if F has no jump at 0 or 1. So P(D ≥ d) = 1 - d.
#[test]
fn a_tiny_statistic_is_not_taken_for_zero_where_zero_has_no_probability() {
    let (jumps, d) = ([Jump { below: 0.4, above: 0.5 }], 2f64.powi(-46));
    for alternative in [Alternative::Less, Alternative::Greater] {
        let found = p_value_with_jumps(1, d, &jumps, alternative).unwrap();
        assert_eq!((found.statistic, found.p_value, found.exact), (d, 1.0 - d, true), "{alternative:?}");
    }
}

#[test]
fn any_other_is_taken_as_it_is() {
    let test = |m, n, d| p_value_two_samples(m, n, d, ALTERNATIVES[0]).unwrap();
    // 35/63 prints as 0.556 and 0.5556. It is further from these, and the next value is 36/63.
    for d in [0.557, 0.5557, 0.55556789] {
        assert_eq!((test(7, 9, d).statistic, test(7, 9, d).p_value), (d, test(7, 9, 36.0 / 63.0).p_value));
    }
    // Several values print as this.
    assert_eq!(test(300, 301, 0.123).statistic, 0.123);
}

/// The first is 6/9 and the second 11/24, rounded up. The third is 4/24 less a thin tail of the geometric distribution.
#[test]
fn a_decimal_that_one_value_explains_is_that_value() {
    let geometric: Vec<f64> = (1..=60).map(|k| 0.5f64.powi(k.min(59))).collect();
    let two = |m, n, d| p_value_two_samples(m, n, d, ALTERNATIVES[0]).unwrap();
    let counted = |n, d, masses: &[f64]| p_value_discrete(n, d, masses, ALTERNATIVES[0]).unwrap();
    for (typed, whole) in [
        (two(9, 9, 0.67), two(9, 9, 6.0 / 9.0)),
        (two(12, 24, 0.45833334), two(12, 24, 11.0 / 24.0)),
        (counted(24, 0.16667, &geometric), counted(24, 4.0 / 24.0, &geometric)),
        (counted(6, 0.17, &[0.5, 0.5]), counted(6, 1.0 / 6.0, &[0.5, 0.5])),
    ] {
        assert!(typed.flags.is_empty() && (typed.p_value / whole.p_value - 1.0).abs() < 1e-3, "{typed:?}");
    }
}

/// In six tosses of a fair coin, D is 1/6 or more in 44 ways of 64, and over 1/6 in 14.
#[test]
fn with_jumps_a_short_decimal_is_a_threshold() {
    let coin = [Jump { below: 0.0, above: 0.5 }, Jump { below: 0.5, above: 1.0 }];
    let test = |d| p_value_with_jumps(6, d, &coin, ALTERNATIVES[0]).unwrap();
    assert_eq!((test(0.17).p_value, test(0.167).p_value), (14.0 / 64.0, 44.0 / 64.0));
    assert!(!test(0.17).flags.is_empty() && test(0.167).flags.is_empty());
}

#[test]
fn a_rounding_that_changes_the_p_value_is_warned_of() {
    // Several values print as this, and their p-values are far apart.
    let outcome = p_value_two_samples(301, 303, 0.13, ALTERNATIVES[0]).unwrap();
    assert_eq!(outcome.warning, Some(Warning::RoundedStatistic));
    // D can take the first. The second is not a value of D, but p changes by under 4% from 0.1225 to 0.1235.
    for (m, n, d) in [(30, 47, 0.3), (300, 301, 0.123)] {
        assert_eq!(p_value_two_samples(m, n, d, ALTERNATIVES[0]).unwrap().warning, None);
    }
}

#[test]
fn a_printed_statistic_gives_nearly_its_p_value_or_a_warning() {
    let probabilities = [0.11, 0.37, 0.29, 0.23];
    trials(300, |random| {
        let (alternative, digits) = (random.choice(ALTERNATIVES).unwrap(), random.usize(0..9));
        let counts = [(); 2].map(|()| [1, 0, 0, 0].map(|least| random.u64(least..40)));
        let [m, n] = counts.map(|each| each.iter().sum());
        let as_float = random.bool();
        let printed = |d: f64| match as_float {
            true => (d as f32).to_string().parse().unwrap(),
            false => format!("{d:.digits$e}").parse().unwrap(),
        };
        let two = test_two_histograms(&counts[0], &counts[1], alternative, Ties::Ignore).unwrap();
        let one = test_discrete(&counts[0], &probabilities, alternative).unwrap();
        for (expected, found) in [
            (two, p_value_two_samples(m, n, printed(two.statistic), alternative).unwrap()),
            (one, p_value_discrete(m, printed(one.statistic), &probabilities, alternative).unwrap()),
        ] {
            // A printed statistic may itself be another value that D can take, which nothing can tell.
            let is_other_value = (found.statistic - expected.statistic).abs() > 1e-12 && found.exact;
            let is_near = (0.89..1.11).contains(&(expected.p_value / found.p_value));
            let is_warned = found.warning == Some(Warning::RoundedStatistic);
            assert!(
                is_near || is_warned || (is_other_value && digits < 4),
                "{counts:?} {expected:?} {found:?}"
            );
        }
    });
}
