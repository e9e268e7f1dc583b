//! Any bounds, and nulls with jumps.

use fastrand::Rng;
use smirnov::Alternative::{Greater, Less};
use smirnov::{
    Alternative, Bound, Error, Jump, Smirnov, TwoSided, crossing, inspect, p_value_with_jumps, test_discrete,
    test_one_sample, test_with_jumps,
};

use crate::inputs::{log_uniform, trials};
use crate::two_sample::ALTERNATIVES;

const TOP: u64 = 1 << 53;

/// The ends of a few bins, in sixteenths. Some may be empty.
fn sixteenths(random: &mut Rng) -> Vec<u64> {
    let mut ends: Vec<u64> = (0..random.usize(..4)).map(|_| random.u64(..=16)).chain([16]).collect();
    ends.sort();
    ends
}

/// The probability that the running totals of n values in those bins pass a test. Every sum is exact.
fn probability(n: u64, ends: &[u64], holds: impl Fn(&[u64]) -> bool) -> f64 {
    let (bins, mut ways) = (ends.len() as u64, 0);
    for outcome in 0..bins.pow(n as u32) {
        let (mut totals, mut weight) = (vec![0; ends.len()], 1);
        for bin in (0..n as u32).map(|i| (outcome / bins.pow(i) % bins) as usize) {
            weight *= ends[bin] - if bin == 0 { 0 } else { ends[bin - 1] };
            totals[bin..].iter_mut().for_each(|total| *total += 1);
        }
        ways += weight * u64::from(holds(&totals));
    }
    ways as f64 / 16f64.powi(n as i32)
}

pub fn jumps_of(cdf: &[f64]) -> Vec<Jump> {
    [0.0].iter().chain(cdf).zip(cdf).map(|(&below, &above)| Jump { below, above }).collect()
}

#[test]
fn any_bounds_against_a_sum_over_all_outcomes() {
    trials(300, |random| {
        let (n, ends) = (random.u64(1..7), sixteenths(random));
        let mut bound = |&end: &u64| {
            let mean = (n * end / 16) as i64;
            Bound { t: end as f64 / 16.0, least: mean - random.i64(-1..4), most: mean + random.i64(0..4) }
        };
        let bounds: Vec<Bound> = ends.iter().map(&mut bound).collect();
        let stays = |totals: &[u64]| {
            totals.iter().zip(&bounds).all(|(&i, b)| (b.least..=b.most).contains(&(i as i64)))
        };
        let (found, staying) = (crossing(n, &bounds).unwrap(), probability(n, &ends, stays));
        assert_eq!((found.crossing, found.staying), (1.0 - staying, staying), "{n} {bounds:?}");
    });
}

#[test]
fn a_discrete_null_against_a_sum_over_all_outcomes() {
    trials(300, |random| {
        let (n, ends, alternative) =
            (random.u64(1..7), sixteenths(random), random.choice(ALTERNATIVES).unwrap());
        let height = |totals: &[u64]| {
            let gaps = totals.iter().zip(&ends).map(|(&i, &end)| (16 * i) as i64 - (n * end) as i64);
            gaps.map(
                |gap| if alternative == Less || (alternative != Greater && gap < 0) { -gap } else { gap },
            )
            .max()
        };
        let draws: Vec<u64> = (0..n).map(|_| random.u64(..16)).collect();
        let totals: Vec<u64> =
            ends.iter().map(|&end| draws.iter().filter(|&&v| v < end).count() as u64).collect();
        let cdf: Vec<f64> = ends.iter().map(|&end| end as f64 / 16.0).collect();
        let u: Vec<f64> = draws.iter().map(|&v| cdf[ends.partition_point(|&end| end <= v)]).collect();
        let outcome = test_with_jumps(&u, &jumps_of(&cdf), alternative).unwrap();
        assert_eq!(outcome.statistic, height(&totals).unwrap() as f64 / (16 * n) as f64);
        assert_eq!(
            outcome.p_value,
            probability(n, &ends, |other| height(other) >= height(&totals)),
            "{u:?} {cdf:?}"
        );
    });
}

/// With n a power of two and d a multiple of 2^-30, the places are exact. Both sides are within 0.51 ulp.
#[test]
fn straight_bounds_give_the_continuous_distributions_into_the_far_tail() {
    trials(60, |random| {
        let n = 1 << random.u32(..12);
        let size = n as f64;
        let d = (log_uniform(random, 0.6 / size, 0.99) * 2f64.powi(30)).round() / 2f64.powi(30);
        let below = (0..n).map(|i| Bound { t: i as f64 / size + d, least: i + 1, most: n });
        let above = (1..=n).map(|i| Bound { t: i as f64 / size - d, least: 0, most: i - 1 });
        let (one, two) = (Smirnov::new(n as u64).unwrap(), TwoSided::new(n as u64).unwrap());
        for (mut bounds, expected) in [
            (below.clone().collect::<Vec<_>>(), [one.sf(d), one.cdf(d), one.logsf(d)]),
            (above.clone().collect(), [one.sf(d), one.cdf(d), one.logsf(d)]),
            (below.chain(above).collect(), [two.sf(d), two.cdf(d), two.logsf(d)]),
        ] {
            bounds.retain(|bound| (0.0..=1.0).contains(&bound.t));
            bounds.sort_by(|a, b| a.t.total_cmp(&b.t));
            let found = crossing(n as u64, &bounds).unwrap();
            for (a, b) in [found.crossing, found.staying, found.log_crossing].into_iter().zip(expected) {
                assert!(
                    a.abs().to_bits().abs_diff(b.abs().to_bits()) <= 1,
                    "{n} {d}: {found:?} {expected:?}"
                );
            }
        }
    });
}

#[test]
fn without_jumps_it_is_the_continuous_test() {
    trials(50, |random| {
        let u: Vec<f64> = (0..random.usize(1..300)).map(|_| random.f64()).collect();
        let (alternative, empty) = (random.choice(ALTERNATIVES).unwrap(), [Jump { below: 0.5, above: 0.5 }]);
        assert_eq!(test_with_jumps(&u, &empty, alternative), test_one_sample(&u, alternative));
    });
}

#[test]
fn half_the_mass_at_zero() {
    let u: Vec<f64> = (0..20).map(|i| 0.5 + (f64::from(i) - 9.5).max(0.0) / 20.0).collect();
    let outcome = test_with_jumps(&u, &[Jump { below: 0.0, above: 0.5 }], Alternative::TwoSided).unwrap();
    assert!((outcome.statistic - 0.025).abs() < 1e-15 && outcome.p_value == 1.0 && outcome.exact);
}

/// The continuous distribution's p-value would reject in under a third as many.
#[test]
fn under_a_discrete_null_it_rejects_at_nearly_the_nominal_rate_and_no_more() {
    let (mut random, cdf, rounds) = (Rng::with_seed(16), [0.2, 0.45, 0.7, 0.9, 1.0], 4000);
    for alternative in ALTERNATIVES {
        let mut rejects = |_: &u32| {
            let mut counts = [0; 5];
            for u in std::iter::repeat_with(|| random.f64()).take(150) {
                counts[cdf.partition_point(|&end| end <= u)] += 1;
            }
            test_discrete(&counts, &[0.2, 0.25, 0.25, 0.2, 0.1], alternative).unwrap().p_value <= 0.05
        };
        // 200 is nominal, with a standard deviation of 14.
        let count = (0..rounds).filter(&mut rejects).count();
        assert!((100..=235).contains(&count), "{alternative:?}: {count}");
    }
}

#[test]
fn bad_bounds_and_jumps_are_named() {
    let at = |t| Bound { t, least: 0, most: 1 };
    assert_eq!(crossing(3, &[at(0.5), at(0.25)]), Err(Error::Order { index: 1, value: 0.25 }));
    assert_eq!(crossing(3, &[at(0.5), at(1.5)]), Err(Error::Element { index: 1, value: 1.5 }));
    assert!(matches!(crossing(3, &[at(f64::NAN)]), Err(Error::Element { index: 0, .. })));
    assert_eq!(crossing(TOP + 1, &[]), Err(Error::SampleSize(TOP + 1)));
    let jumps = [Jump { below: 0.25, above: 0.5 }, Jump { below: 0.375, above: 1.0 }];
    assert_eq!(
        test_with_jumps(&[1.0], &jumps, Less),
        Err(Error::Jump { index: 1, below: 0.375, above: 1.0 })
    );
    assert_eq!(
        test_with_jumps(&[0.5, 0.3], &jumps[..1], Less),
        Err(Error::InsideJump { index: 1, value: 0.3 })
    );
    assert_eq!(p_value_with_jumps(5, f64::NAN, &jumps[..1], Less), Err(Error::Statistic));
}

#[test]
fn vast_problems_take_little_memory_or_are_refused() {
    let used = allocation_counter::measure(|| {
        // (1 - 2^-53)^(2^53) is 1/e, less 2^-54 of it.
        let none = crossing(TOP, &[Bound { t: 0.5f64.powi(53), least: 0, most: 0 }]).unwrap();
        assert!((none.staying * std::f64::consts::E - 1.0).abs() < 4e-16);
        // Exactly half are at or below 1/2 with the probability √(2/πn), to 2^-55 of it.
        let half = crossing(TOP, &[Bound { t: 0.5, least: 1 << 52, most: 1 << 52 }]).unwrap();
        assert!((half.staying * (TOP as f64 * std::f64::consts::FRAC_PI_2).sqrt() - 1.0).abs() < 4e-16);
        // A Brownian bridge reaches 1 in its second half with the probability e^-2/2 + Φ(-2).
        let mixed =
            p_value_with_jumps(TOP, (TOP as f64).sqrt().recip(), &[Jump { below: 0.0, above: 0.5 }], Less);
        let (mixed, expected) = (mixed.unwrap(), 0.5 * (-2f64).exp() + 0.022_750_131_948);
        assert!(!mixed.exact && (mixed.p_value / expected - 1.0).abs() < 0.01, "{mixed:?}");
    });
    assert!(used.bytes_max < 8 << 20, "{} bytes", used.bytes_max);

    let million = |n: u64| -> Vec<Bound> {
        let places = (1..=1_000_000).map(|k| f64::from(k) / 1e6);
        let reach = (n as f64).sqrt();
        places
            .map(|t| Bound { t, least: (t * n as f64 - reach) as i64, most: (t * n as f64 + reach) as i64 })
            .collect()
    };
    assert_eq!(crossing(1 << 40, &million(1 << 40)), Err(Error::TooMuchWork));
    let bounds = million(400);
    let used = allocation_counter::measure(|| {
        assert!((0.1..0.5).contains(&crossing(400, &bounds).unwrap().crossing))
    });
    assert!(used.bytes_max < 1 << 20, "{} bytes", used.bytes_max);
}

#[test]
fn the_least_probabilities_are_right_or_refused() {
    // All n values are at or below t with the probability tⁿ.
    let all_below = |t| crossing(TOP, &[Bound { t, least: 0, most: TOP as i64 - 1 }]);
    let log_of_half = -(TOP as f64) * std::f64::consts::LN_2;
    assert_eq!(all_below(0.0625).unwrap().log_crossing, 4.0 * log_of_half);
    for octaves in [8, 64, 1000] {
        let t = 0.5f64.powi(octaves);
        assert_eq!(all_below(t), Err(Error::TooMuchWork));
        let outcome = test_discrete(&[TOP * 3 / 4, TOP / 4], &[t, 1.0 - t], Greater).unwrap();
        let rate = -(TOP as f64) * (0.75 * (0.75 / t).ln() + 0.25 * (0.25 / (1.0 - t)).ln());
        assert!(
            outcome.exact == (octaves == 8) && (outcome.log_p_value / rate - 1.0).abs() < 1e-6,
            "{outcome:?}"
        );
    }
}

/// The null is continuous only on the last few doubles under 1. To reach d, a quarter of the values must be at its
/// first atom.
#[test]
fn the_approximation_crosses_a_short_line_and_finds_a_thin_atom() {
    let (n, atom, d) = (1_193_783_841_685_739, 1e-127, 0.25);
    let jumps = [Jump { below: 0.0, above: atom }, Jump { below: atom, above: 1.0 - 1.5 * f64::EPSILON }];
    let outcome = p_value_with_jumps(n, d, &jumps, Greater).unwrap();
    let rate = -(n as f64) * (d * (d / atom).ln() + (1.0 - d) * (1.0 - d).ln());
    assert!(!outcome.exact && (outcome.log_p_value / rate - 1.0).abs() < 1e-6, "{outcome:?}");
}

#[test]
fn the_approximation_is_within_a_hundredth() {
    let die = jumps_of(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0].map(|face| face / 6.0));
    for (n, jumps) in [(1_000_000, &die[..]), (20_000, &die[..3]), (20_000, &die[2..3])] {
        for (t, alternative) in [0.5, 1.3, 3.6].into_iter().zip(ALTERNATIVES) {
            let d = t / (n as f64).sqrt();
            let exact = p_value_with_jumps(n, d, jumps, alternative).unwrap();
            let miss = inspect::approximation_with_jumps(n, d, jumps, alternative) - exact.log_p_value;
            assert!(exact.exact && miss.abs() < 0.01, "{n} {t} {}: {miss}", jumps.len());
        }
    }
}
