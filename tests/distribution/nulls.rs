//! Discrete nulls of any length, bands and power.

use fastrand::Rng;
use smirnov::Alternative::{self, Greater, Less, TwoSided};
use smirnov::BandMethod::{EqualLevels, Ks};
use smirnov::{
    Band, Error, Functions, Null, Support, Warning, critical_value, ecdf_band, null_band, p_value, power,
    sample_size, test_counted, test_discrete, test_equal_levels, test_sample,
};

const COUNTS: Support = Support::between(0.0, f64::INFINITY);

/// A family of `tests/data/nulls.tsv` and its parameter, with a pmf alone.
struct Masses<'a>(&'a str, f64);

impl Functions for Masses<'_> {
    fn pmf(&mut self, x: &[f64], masses: &mut [f64]) -> Option<Result<(), Error>> {
        let Self(family, p) = *self;
        let product = |k: f64, factor: &dyn Fn(f64) -> f64| {
            (1..=k.min(400.0) as u32).map(|j| factor(j.into())).product::<f64>()
        };
        for (mass, &k) in masses.iter_mut().zip(x) {
            *mass = match family {
                "poisson" => (-p).exp() * product(k, &|j| p / j),
                "binomial" => (1.0 - p).powi(10) * product(k, &|j| (11.0 - j).max(0.0) / j * p / (1.0 - p)),
                _ => p * (1.0 - p).powf(k),
            };
        }
        Some(Ok(()))
    }
}

#[test]
fn the_cases_that_every_language_reads() {
    let lines: Vec<_> = include_str!("../data/nulls.tsv").lines().skip(1).collect();
    assert!(lines.len() > 80);
    for line in lines {
        let fields: Vec<_> = line.split('\t').collect();
        let number = |k: usize| fields[k].parse::<f64>().unwrap();
        let (mut own, mut other) = (Masses(fields[1], number(2)), Masses(fields[1], number(3)));
        let (null, truth) = (Null::Discrete(&mut own, COUNTS), Null::Discrete(&mut other, COUNTS));
        let side = [TwoSided, Greater, Less]
            [["two-sided", "greater", "less"].iter().position(|&name| name == fields[4]).unwrap()];
        let (n, alpha) = (number(5) as u64, number(6));
        let sample: Vec<f64> = fields[8].split(',').map(|each| each.parse().unwrap()).collect();
        let found = match fields[0] {
            "test" => test_sample(&sample, null, side).map(|outcome| outcome.p_value),
            "equal-levels" => test_equal_levels(&sample, null, side).map(|outcome| outcome.p_value),
            "critical" => critical_value(n, alpha, null, side),
            "power" => power(n, null, truth, alpha, side),
            _ => null_band(n, null, alpha, Ks, side).map(|band| band.coverage),
        };
        assert!((found.unwrap() / number(7) - 1.0).abs() < 1e-11, "{found:?} for {line}");
    }
}

#[test]
fn a_search_of_a_support_agrees_with_a_list_of_it() {
    let mut random = Rng::with_seed(1);
    for side in [TwoSided, Greater, Less].repeat(4) {
        let (size, n) = (random.usize(5000..20_000), random.u64(1..60));
        let mut cdf = |k: f64| ((k + 1.0) / size as f64).powi(2);
        let masses: Vec<f64> = (0..size).map(|k| cdf(k as f64) - cdf(k as f64 - 1.0)).collect();
        let support = Support::between(0.0, size as f64 - 1.0);
        let sample: Vec<f64> = (0..n).map(|_| (random.f64().powf(0.4) * size as f64).floor()).collect();
        let mut counts = vec![0; size];
        sample.iter().for_each(|&x| counts[x as usize] += 1);
        let expected = test_discrete(&counts, &masses, side).unwrap();
        let values: Vec<f64> = (0..size).map(|k| k as f64).collect();
        let listed = || Null::Listed { values: &values, probabilities: &masses };
        for found in [
            test_sample(&sample, Null::Discrete(&mut cdf, support), side),
            test_sample(&sample, listed(), side),
            test_counted(&values, &counts, Null::Discrete(&mut cdf, support), side),
            p_value(n, expected.statistic, Null::Discrete(&mut cdf, support), side),
        ] {
            assert!(
                (found.unwrap().p_value / expected.p_value - 1.0).abs() < 1e-10,
                "{found:?}, {expected:?}"
            );
        }
        let searched = critical_value(n, 0.1, Null::Discrete(&mut cdf, support), side).unwrap();
        assert!((searched - critical_value(n, 0.1, listed(), side).unwrap()).abs() < 1e-13);
    }
}

/// A geometric distribution with a mean of 999, whose formula lacks a third of each tail under 10^-4.
struct CutShort;

impl CutShort {
    fn tail(k: f64) -> f64 {
        let tail = 0.999f64.powf(k + 1.0);
        if tail < 1e-4 { tail / 1.5 } else { tail }
    }
}

impl Functions for CutShort {
    fn cdf(&mut self, x: &[f64], lower: &mut [f64]) -> Option<Result<(), Error>> {
        (|k| 1.0 - Self::tail(k)).cdf(x, lower)
    }

    fn sf(&mut self, x: &[f64], upper: &mut [f64]) -> Option<Result<(), Error>> {
        Self::tail.cdf(x, upper)
    }

    fn pmf(&mut self, x: &[f64], masses: &mut [f64]) -> Option<Result<(), Error>> {
        Masses("geometric", 0.001).pmf(x, masses)
    }
}

#[test]
fn a_tail_that_disagrees_with_the_masses_is_summed_from_them() {
    let mut support = COUNTS;
    support.has_accurate_tails = true;
    let found = test_sample(&[15_000.0], Null::Discrete(&mut CutShort, support), Less).unwrap();
    assert!(found.exact && (found.p_value / 0.999f64.powi(15_000) - 1.0).abs() < 1e-10, "{found:?}");
}

#[test]
fn an_observation_off_the_support_is_flagged() {
    for value in [f64::INFINITY, -1.0, 2.5] {
        let found =
            test_sample(&[value], Null::Discrete(&mut Masses("poisson", 3.0), COUNTS), TwoSided).unwrap();
        assert_eq!((found.warning, found.p_value == 0.0), (Some(Warning::Impossible), value != 2.5));
    }
}

/// Whether the empirical distribution function of a sample is outside a band at any of its steps or of the band's.
fn leaves(sample: &[f64], band: &Band) -> bool {
    sample.iter().copied().chain(band.steps.iter().map(|step| step.x)).any(|x| {
        let step = band.steps[band.steps.partition_point(|step| step.x <= x) - 1];
        let fraction = sample.iter().filter(|&&each| each <= x).count() as f64 / sample.len() as f64;
        fraction < step.lower || fraction > step.upper
    })
}

#[test]
fn a_sample_leaves_a_band_exactly_when_its_test_rejects() {
    let (mut random, mut logistic, mut counts) =
        (Rng::with_seed(2), |x: f64| 1.0 / (1.0 + (-x).exp()), Masses("geometric", 0.1));
    for (method, side, is_discrete) in [Ks, EqualLevels]
        .into_iter()
        .flat_map(|method| [TwoSided, Greater, Less].map(|side| (method, side)))
        .flat_map(|(method, side)| [false, true].map(|is_discrete| (method, side, is_discrete)))
    {
        macro_rules! null {
            () => {
                if is_discrete {
                    Null::Discrete(&mut counts, COUNTS)
                } else {
                    Null::Continuous(&mut logistic)
                }
            };
        }
        let (band, mut rejected) = (null_band(25, null!(), 0.3, method, side).unwrap(), 0);
        let test: fn(&[f64], Null, Alternative) -> _ =
            if method == Ks { test_sample } else { test_equal_levels };
        for _ in 0..200 {
            let draw =
                |u: f64| if is_discrete { (u.ln() / 0.9f64.ln()).floor() } else { (u / (1.0 - u)).ln() };
            let sample: Vec<f64> = (0..25).map(|_| draw(random.f64())).collect();
            let p = test(&sample, null!(), side).unwrap().p_value;
            // The local level of a discrete null is found to 0.1%.
            assert!(
                leaves(&sample, &band) == (p <= 0.3) || (p / 0.3 - 1.0).abs() < 2e-3,
                "{method:?} {side:?} {p}"
            );
            rejected += u32::from(p <= 0.3);
        }
        // This is three and a half standard errors.
        assert!(
            band.coverage >= 0.7 - 1e-12 && (f64::from(rejected) / 200.0 + band.coverage - 1.0).abs() < 0.115
        );
    }
}

/// The least of n values is under u with the probability 1 - (1 - u)ⁿ, and the greatest with the probability uⁿ.
#[test]
fn the_first_and_the_last_limit_have_one_local_level() {
    for (n, alpha) in [(2, 0.5), (10, 1e-9), (10, 1e-100), (3000, 0.05), (50_000, 0.01)] {
        let sample: Vec<f64> = (0..n).map(f64::from).collect();
        let band = ecdf_band(&sample, alpha, EqualLevels, Greater).unwrap();
        let [first, last] = [1, n as usize].map(|rank| band.steps[rank].lower);
        let level = -(f64::from(n) * (-first).ln_1p()).exp_m1();
        assert!(
            (last.powi(n) / level - 1.0).abs() < 1e-9
                && level < alpha
                && level > 0.999 * alpha / f64::from(n)
        );
        assert!((band.coverage - (1.0 - alpha)).abs() <= 2e-7 * alpha + 2e-16);
    }
}

#[test]
fn a_rare_event_has_a_sample_size() {
    let coin = |probabilities| Null::Listed { values: &[], probabilities };
    let (null, truth) = ([1.0 - 1e-8, 1e-8], [1.0 - 2e-8, 2e-8]);
    let n = sample_size(coin(&null), coin(&truth), 0.8, 0.05, TwoSided).unwrap();
    let at = |n| power(n, coin(&null), coin(&truth), 0.05, TwoSided).unwrap();
    assert!((800_000_000..1_400_000_000).contains(&n) && at(n - 1) < 0.8 && at(n) >= 0.8);
    assert_eq!(sample_size(coin(&null), coin(&truth), 0.8, 0.05, Greater), Err(Error::NoDifference));
}

#[test]
fn a_size_past_a_limit_is_refused_in_little_memory() {
    let (mut null, mut truth) = (|x: f64| x.clamp(0.0, 1.0), |x: f64| (x - 1e-5).clamp(0.0, 1.0));
    let used = allocation_counter::measure(|| {
        let found =
            power(3_000_001, Null::Continuous(&mut null), Null::Continuous(&mut truth), 0.05, TwoSided);
        assert_eq!(found, Err(Error::TooManyValues(3_000_000)));
        let found =
            sample_size(Null::Continuous(&mut null), Null::Continuous(&mut truth), 0.8, 0.05, TwoSided);
        assert_eq!(found, Err(Error::TooManyValues(3_000_000)));
        let found = null_band(100_000_001, Null::Continuous(&mut null), 0.05, Ks, TwoSided);
        assert_eq!(found, Err(Error::TooManyValues(100_000_000)));
    });
    assert!(used.bytes_max < 1 << 20);
}

#[test]
fn a_few_tied_counts_show_that_a_plain_function_has_steps() {
    let mut cdf = |x: f64| 1.0 - 0.75f64.powf(x.floor() + 1.0);
    for side in [TwoSided, Greater, Less] {
        let sample = [0.0, 1.0, 1.0, 2.0, 4.0, 5.0, 9.0];
        let expected =
            test_sample(&sample, Null::Discrete(&mut Masses("geometric", 0.25), COUNTS), side).unwrap();
        let found = test_sample(&sample, Null::Continuous(&mut cdf), side).unwrap();
        assert!(
            (found.p_value / expected.p_value - 1.0).abs() < 1e-12
                && found.reading == smirnov::Reading::Discrete
        );
    }
}
