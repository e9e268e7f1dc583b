//! A statistic that was rounded on its way gives the p-value of the data that it came from.

use fastrand::Rng;
use smirnov::{
    Outcome, Ties, Warning, p_value_discrete, p_value_two_samples, test_discrete, test_two_samples,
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

#[test]
fn any_other_is_taken_as_it_is() {
    let test = |m, n, d| p_value_two_samples(m, n, d, ALTERNATIVES[0]).unwrap();
    // 35/63 prints as 0.556 and 0.5556. It is further from these, and the next value is 36/63.
    for d in [0.56, 0.557, 0.5557, 0.55556789] {
        assert_eq!((test(7, 9, d).statistic, test(7, 9, d).p_value), (d, test(7, 9, 36.0 / 63.0).p_value));
    }
    // 51/91 prints as 0.560, whose last digit a double does not keep.
    assert_eq!(test(7, 13, 0.56).statistic, 0.56);
    // Several values print as this.
    assert_eq!(test(300, 301, 0.123).statistic, 0.123);
}

#[test]
fn ties_are_warned_of_where_they_matter() {
    let mut random = Rng::with_seed(30);
    for (n, cells, expected) in
        [(200, 10.0, Some(Warning::Ties)), (5000, 100.0, Some(Warning::Ties)), (5000, 1e4, None)]
    {
        let u: Vec<f64> = (0..n).map(|_| (random.f64() * cells).ceil() / cells).collect();
        assert_eq!(smirnov::test_one_sample(&u, ALTERNATIVES[0]).unwrap().warning, expected);
        assert_eq!(smirnov::test(&u).unwrap().warning(&u), expected);
    }
}
