use smirnov::{Alternative, Error, TwoSided, test_one_sample, test_one_sample_with_cdf};

use crate::accuracy::{LIMIT, error};
use crate::inputs::{Distribution, trials};
use crate::two_sample::ALTERNATIVES;

/// The references take the statistic as an exact rational. Most of these are not doubles.
#[test]
fn p_values_are_those_of_the_unrounded_statistic() {
    let lines = include_str!("../data/one_sample.tsv").lines().skip(1);
    for fields in lines.map(|line| line.split('\t').collect::<Vec<_>>()) {
        let numbers: Vec<f64> = fields[1..].iter().map(|field| field.parse().unwrap()).collect();
        let [statistic, p, p_fraction, log, log_fraction, ref u @ ..] = numbers[..] else {
            panic!("{fields:?}")
        };
        let outcome = test_one_sample(u, ALTERNATIVES[fields[0].parse::<usize>().unwrap()]).unwrap();
        let errors = [
            error(outcome.p_value, [p, p_fraction], 0.0),
            error(outcome.log_p_value, [log, log_fraction], 0.0),
        ];
        assert!(errors.iter().all(|&error| error <= LIMIT), "{errors:?}, {outcome:?} for {fields:?}");
        let has_lost_tail = outcome.sign < 0 && u.iter().all(|&value| 1.0 - value <= 0.5f64.powi(30));
        let is_tied = outcome.flags.contains(smirnov::Warning::Ties);
        assert!(!is_tied || (1..u.len()).any(|k| u[..k].contains(&u[k])));
        assert!(
            outcome.statistic == statistic && outcome.exact != (has_lost_tail || is_tied),
            "{outcome:?} for {fields:?}"
        );
    }
}

#[test]
fn a_statistic_that_rounds_to_one() {
    let outcome = test_one_sample(&[1e-18, 2e-18, 3e-18, 4e-18, 5e-18], Alternative::Greater).unwrap();
    assert_eq!((outcome.statistic, outcome.location), (1.0, 5e-18));
    assert!((outcome.p_value / 3.125e-87 - 1.0).abs() < 5.0 * f64::EPSILON);
}

/// The distribution at the rounded statistic is hundreds of ulps from this.
#[test]
fn one_small_value_has_twice_itself_as_p_value() {
    let u = 7.791016146930499e-5;
    assert_eq!(test_one_sample(&[u], Alternative::TwoSided).unwrap().p_value, 2.0 * u);
}

#[test]
fn the_ends_of_the_range() {
    let tails = |u: &[f64], alternative| test_one_sample(u, alternative).map(|o| (o.p_value, o.log_p_value));
    assert_eq!(tails(&[0.0, 0.0], Alternative::TwoSided), Ok((0.0, f64::NEG_INFINITY)));
    assert_eq!(tails(&[0.0, 0.0], Alternative::Less), Ok((1.0, 0.0)));
    assert_eq!(tails(&[0.25, 0.75], Alternative::TwoSided), Ok((1.0, 0.0)));
    assert_eq!(tails(&[], Alternative::Less), Err(Error::EmptySample));
    assert_eq!(tails(&[0.5, 2.0], Alternative::Less), Err(Error::Element { index: 1, value: 2.0 }));
}

#[test]
fn the_two_sided_test_takes_the_greater_side() {
    trials(300, |random| {
        let u: Vec<f64> = (0..5000f64.powf(random.f64()) as usize).map(|_| random.f64()).collect();
        let [two, plus, minus] = ALTERNATIVES.map(|alternative| test_one_sample(&u, alternative).unwrap());
        assert_eq!((plus.sign, minus.sign), (1, -1));
        let greater = if plus.statistic > minus.statistic { plus } else { minus };
        assert_eq!(
            (two.statistic, two.location, two.sign),
            (greater.statistic, greater.location, greater.sign)
        );
        // The p-value is that of the unrounded statistic, which lies between the rounded one's neighbours.
        let distribution = TwoSided::of(u.len() as u64);
        let [least, most] = [two.statistic.next_up(), two.statistic.next_down()].map(|x| distribution.sf(x));
        assert!((least.next_down()..=most.next_up()).contains(&two.p_value), "{two:?} for {}", u.len());
    });
}

#[test]
fn the_location_on_a_flat_part_of_the_distribution_function() {
    let cdf = |y: f64| y.clamp(0.0, 1.0);
    let location = |y: &[f64], alternative| test_one_sample_with_cdf(y, cdf, alternative).map(|o| o.location);
    assert_eq!(location(&[-3.0, -1.0, -2.0, 0.9], Alternative::Greater), Ok(-1.0));
    assert_eq!(location(&[50.0, 40.0, 60.0, 0.1], Alternative::Less), Ok(40.0));
    assert_eq!(location(&[50.0, 40.0, 60.0, 0.1], Alternative::TwoSided), Ok(40.0));
    assert!(matches!(location(&[0.5, f64::NAN], Alternative::Less), Err(Error::Element { index: 1, .. })));
}
