use fastrand::Rng;
use smirnov::Alternative::{self, Greater, Less};
use smirnov::{Error, Outcome, test_one_sample, test_one_sample_with_cdf};

use crate::inputs::{distribution, trials};

/// Samples are multiples of 2^-60, so that the statistics are exact in integers.
const UNIT: i128 = 1 << 60;

fn sample(random: &mut Rng) -> Vec<f64> {
    let len = 60_000f64.powf(random.f64()) as usize;
    let (n, shape, levels) = (len as f64, random.u8(0..8), f64::from(random.u32(1..300)));
    let mut u: Vec<f64> = (0..len)
        .map(|i| match (shape, random.f64(), i as f64) {
            (0, u, _) => u * u * u,
            (1, u, _) => (u * levels).round() / levels,
            (2, _, i) => i / n,
            (3, _, i) => (i + 0.5) / n,
            (4, u, i) => (i + u) / n,
            (5, u, _) => 0.5 + u / (levels * n + 1.0),
            (_, u, _) => u,
        })
        .map(|u| (u * UNIT as f64).floor() / UNIT as f64)
        .collect();
    random.shuffle(&mut u);
    u
}

/// `distance` is n times the statistic, in units, from a value's rank counted from 0 and n times it.
fn assert_side(u: &[f64], side: Alternative, distance: impl Fn(i128, i128) -> i128) {
    let (n, side) = (u.len() as i128, test_one_sample(u, side).unwrap());
    let mut sorted = u.to_vec();
    sorted.sort_by(f64::total_cmp);
    let distances =
        (0..n).zip(sorted).map(|(rank, u)| (distance(rank * UNIT, n * (u * UNIT as f64) as i128), u));
    let (greatest, value) = distances.reduce(|best, next| if next.0 > best.0 { next } else { best }).unwrap();

    // Enough bits of the quotient, and a sticky one, that the conversion rounds once.
    let shift = (greatest | 1).leading_zeros() as i32 - 3;
    let quotient = ((greatest << shift) / n) | i128::from((greatest << shift) % n != 0);
    assert_eq!(side.statistic, quotient as f64 * 0.5f64.powi(shift + 60), "n = {n}");
    assert_eq!(side.location, value, "n = {n}");
    // The p-value is that of the unrounded statistic, which lies between the rounded one's neighbours.
    let neighbours = [side.statistic.next_up(), side.statistic.next_down()];
    let [least, most] = neighbours.map(|d| distribution(n as u64).sf(d));
    assert!((least.next_down()..=most.next_up()).contains(&side.p_value), "n = {n}");
}

fn test(u: &[f64]) -> Result<Outcome, Error> {
    test_one_sample(u, Alternative::TwoSided)
}

fn assert_both_sides(u: &[f64]) {
    assert_side(u, Greater, |rank, value| rank + UNIT - value);
    assert_side(u, Less, |rank, value| value - rank);
}

#[test]
fn statistics_are_those_of_the_sorted_sample() {
    trials(500, |random| assert_both_sides(&sample(random)));
}

/// The samples tie in every way, within a bin and across bins.
#[test]
fn every_short_sample_of_eighths() {
    for len in 1..=5 {
        for code in 0..9u32.pow(len) {
            let u: Vec<f64> = (0..len).map(|place| f64::from(code / 9u32.pow(place) % 9) / 8.0).collect();
            assert_both_sides(&u);
        }
    }
}

#[test]
fn working_memory_is_linear() {
    trials(200, |random| {
        let u = sample(random);
        let used = allocation_counter::measure(|| assert!(test(&u).is_ok()));
        // A sample with many repeats is also sorted and counted.
        let is_tied =
            u.iter().map(|each| each.to_bits()).collect::<std::collections::HashSet<_>>().len() < u.len();
        assert!(
            used.bytes_max <= if is_tied { 40 } else { 24 } * u.len() as u64,
            "{} bytes for {} values",
            used.bytes_max,
            u.len()
        );
    });
}

#[test]
fn raw_observations_go_through_the_cdf() {
    let with_cdf = |y: &[f64]| test_one_sample_with_cdf(y, |y| y / 8.0, Alternative::TwoSided);
    let mut expected = test(&[0.75, 0.125, 0.375]).unwrap();
    expected.location *= 8.0;
    assert_eq!(with_cdf(&[6.0, 1.0, 3.0]), Ok(expected));
    assert_eq!(with_cdf(&[6.0, 9.0]), Err(Error::NotProbability { index: 1, value: 1.125 }));
}

#[test]
fn bad_samples() {
    assert_eq!(test(&[]), Err(Error::EmptySample));
    for len in [3, 10_000] {
        for bad in [f64::NAN, -5e-324, 1f64.next_up(), f64::NEG_INFINITY] {
            let mut u = vec![-0.0; len];
            assert!(test(&u).is_ok());
            u[len - 2] = bad;
            assert!(matches!(test(&u), Err(Error::Element { index, .. }) if index == len - 2));
        }
    }
}
