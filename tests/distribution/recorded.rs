//! Values as they are recorded: rounded, tied, and with the noise of their arithmetic.

use fastrand::Rng;
use smirnov::Alternative::{Greater, Less, TwoSided};
use smirnov::{
    Error, Family, Functions, Null, Options, Reading, Ties, Warning, test_discrete, test_fitted,
    test_one_sample, test_one_sample_with_cdf, test_sample, test_two_samples,
};

fn logistic(x: f64) -> f64 {
    1.0 / (1.0 + (-x).exp())
}

/// Logistic values about `centre`, rounded to multiples of `step`.
fn rounded(random: &mut Rng, n: usize, centre: f64, step: f64) -> Vec<f64> {
    let draw = |u: f64| centre + (u / (1.0 - u)).ln();
    (0..n).map(|_| (draw(random.f64()) / step).round() * step).collect()
}

/// The fraction of 2000 trials that reject at 5% must be within 3.5 standard errors of that.
fn assert_level(mut p_value: impl FnMut(&mut Rng) -> f64) {
    let mut random = Rng::with_seed(1);
    let level = (0..2000).filter(|_| p_value(&mut random) <= 0.05).count() as f64 / 2000.0;
    assert!((level - 0.05).abs() < 0.017, "{level}");
}

#[test]
fn rounded_values_keep_the_level() {
    for (n, step) in [(30, 0.4), (100, 1.2), (500, 0.1)] {
        assert_level(|random| {
            let sample = rounded(random, n, 0.3, step);
            test_one_sample_with_cdf(&sample, |x| logistic(x - 0.3), TwoSided).unwrap().p_value
        });
        assert_level(|random| {
            let centre = random.f64();
            test_fitted(&rounded(random, n, centre, step), Family::Logistic).unwrap().outcome.p_value
        });
    }
}

#[test]
fn a_stated_step_gives_the_discrete_test_of_every_cell() {
    let mut random = Rng::with_seed(2);
    for alternative in [TwoSided, Greater, Less].repeat(20) {
        let (n, step, centre) = (random.usize(1..200), 0.2 + random.f64(), random.f64());
        let sample = rounded(&mut random, n, centre, step);
        let edge = |k: i32| if k < 0 { 0.0 } else { logistic((f64::from(k) - 199.5) * step) };
        let masses: Vec<f64> = (0..400).map(|k| edge(k) - edge(k - 1)).collect();
        let mut counts = vec![0; 400];
        sample.iter().for_each(|x| counts[(x / step + 200.0).round() as usize] += 1);
        let expected = test_discrete(&counts, &masses, alternative).unwrap();
        let found =
            Options::new().resolution(step).test_one_sample_with_cdf(&sample, logistic, alternative).unwrap();
        assert!(
            found.exact && (found.p_value / expected.p_value - 1.0).abs() < 1e-9,
            "{found:?}, {expected:?}"
        );
    }
}

#[test]
fn fine_cells_give_nearly_the_p_value_of_the_stated_step() {
    let mut random = Rng::with_seed(3);
    for _ in 0..20 {
        let sample = rounded(&mut random, 3000, 0.04, 0.1);
        let inferred = test_one_sample_with_cdf(&sample, logistic, TwoSided).unwrap();
        let stated =
            Options::new().resolution(0.1).test_one_sample_with_cdf(&sample, logistic, TwoSided).unwrap();
        assert_eq!((inferred.exact, inferred.reading), (false, Reading::Rounded));
        assert!((inferred.p_value / stated.p_value - 1.0).abs() < 0.06, "{inferred:?}, {stated:?}");
    }
}

#[test]
fn a_step_function_is_a_discrete_distribution() {
    let rolls = [6.0, 6.0, 5.0, 6.0, 2.0, 6.0, 4.0, 6.0, 3.0, 1.0];
    let found = test_one_sample_with_cdf(&rolls, |x| (x.floor() / 6.0).clamp(0.0, 1.0), TwoSided).unwrap();
    let expected = test_discrete(&[1, 1, 1, 1, 1, 5], &[1.0 / 6.0; 6], TwoSided).unwrap();
    assert!((found.p_value / expected.p_value - 1.0).abs() < 1e-12 && found.reading == Reading::Discrete);
}

#[test]
fn a_resolution_of_0_takes_the_values_as_they_are() {
    let sample = rounded(&mut Rng::with_seed(4), 400, 0.0, 0.5);
    let found = Options::new().resolution(0.0).test_one_sample_with_cdf(&sample, logistic, Less).unwrap();
    let of_values = test_one_sample(&sample.iter().map(|&x| logistic(x)).collect::<Vec<_>>(), Less).unwrap();
    assert!(found.exact && found.p_value == of_values.p_value);
    assert!(!of_values.exact && of_values.warning == Some(Warning::Ties));
}

#[test]
fn truncated_values_are_warned_of_and_the_advice_works() {
    let mut sample: Vec<f64> = (0..1000).map(|k| f64::from(k / 100)).collect();
    let test = |sample: &[f64]| test_one_sample_with_cdf(sample, |x| x / 10.0, TwoSided).unwrap();
    assert_eq!(test(&sample).warning, Some(Warning::Truncated));
    sample.iter_mut().for_each(|x| *x += 0.5);
    assert!(test(&sample).p_value > 0.99 && test(&sample).flags.is_empty());
}

#[test]
fn the_noise_of_arithmetic_separates_no_ties() {
    let whole: Vec<f64> = (0..100).map(|k| f64::from(k % 7 + 1)).collect();
    let made = |how: fn(f64) -> f64| whole.iter().map(|&k| how(k)).collect::<Vec<_>>();
    for other in [made(|k| k * 0.1), made(|k| f64::from(k as f32 / 10.0)), made(|k| (1e3 + k / 10.0) - 1e3)] {
        let test = |ties| test_two_samples(&made(|k| k / 10.0), &other, TwoSided, ties).unwrap().statistic;
        assert!(test(Ties::Auto) == 0.0 && test(Ties::Ignore) > 0.1);
    }
    // Whole numbers are exact, however large.
    let [low, high] = [0.0, 1.0].map(|offset| whole.iter().map(|k| k * 1e12 + offset).collect::<Vec<_>>());
    assert!(test_two_samples(&low, &high, TwoSided, Ties::Auto).unwrap().statistic > 0.1);
}

#[test]
fn what_cannot_be_tested_is_refused() {
    struct Failing;
    impl Functions for Failing {
        fn cdf(&mut self, _: &[f64], _: &mut [f64]) -> Option<Result<(), Error>> {
            Some(Err(Error::Interrupted))
        }
    }
    for step in [1e-9, 0.5] {
        let sample = rounded(&mut Rng::with_seed(5), 3000, 0.0, step);
        assert_eq!(test_sample(&sample, Null::Continuous(&mut Failing), Less), Err(Error::Interrupted));
        assert_eq!(test_one_sample_with_cdf(&sample, |x| logistic(-x), Less), Err(Error::Decreasing));
    }
    let coins = [0.0, 1.0].repeat(20);
    assert_eq!(Options::new().resolution(1.0).test_fitted(&coins, Family::Normal), Err(Error::TooFewCells));
    assert_eq!(test_fitted(&coins, Family::Normal).unwrap().outcome.warning, Some(Warning::Ties));
}
