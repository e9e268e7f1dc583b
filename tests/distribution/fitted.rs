//! The tests with fitted parameters.

use std::f64::consts::TAU;

use fastrand::Rng;
use smirnov::Family::{Exponential, Gumbel, Logistic, Lognormal, Normal, Weibull};
use smirnov::{Error, Family, p_value_fitted, p_value_from_scores, test_fitted};

use crate::inputs::{effort, log_uniform, trials};

const FAMILIES: [Family; 6] = [Normal, Lognormal, Exponential, Gumbel, Weibull, Logistic];

fn draw(random: &mut Rng, family: Family, len: usize) -> Vec<f64> {
    let mut value = || {
        let (u, v) = (1.0 - random.f64(), random.f64());
        let normal = (-2.0 * u.ln()).sqrt() * (TAU * v).cos();
        match family {
            Normal => 3.0 + normal,
            Lognormal => normal.exp(),
            Exponential => -2.0 * u.ln(),
            Gumbel => -(-u.ln()).ln(),
            Weibull => (-u.ln()).sqrt(),
            _ => (u / (1.0 - u)).ln(),
        }
    };
    (0..len).map(|_| value()).collect()
}

fn logistic_scores(lower: f64, upper: f64) -> [f64; 2] {
    [lower - upper, (lower - upper) * (lower / upper).ln() - 1.0]
}

/// Without the allowance for the fit, the test at 5% would reject under one in a thousand.
#[test]
fn each_family_rejects_at_the_nominal_rate() {
    const ROUNDS: usize = 40_000;
    let mut random = Rng::with_seed(24);
    for (family, len) in
        FAMILIES.into_iter().flat_map(|family| [(family, family.least_size() as usize), (family, 23)])
    {
        let test = |_| test_fitted(&draw(&mut random, family, len), family).unwrap().outcome.p_value;
        let found: Vec<f64> = (0..ROUNDS).map(test).collect();
        for level in [0.5, 0.05, 0.005] {
            let share = found.iter().filter(|&&p| p <= level).count() as f64 / ROUNDS as f64;
            let allowed = 0.01 + 4.0 * ((1.0 - level) / level / ROUNDS as f64).sqrt();
            assert!((share / level - 1.0).abs() < allowed, "{family:?} {len} {level}: {share}");
        }
    }
}

/// For three values, the fitted sample is uniform on a triangle, whose points are counted here.
#[test]
fn three_exponential_values_against_a_count() {
    const SIDE: u32 = 1500;
    let points = (0..SIDE)
        .flat_map(|i| (0..SIDE - 1 - i).map(move |j| [i, j].map(|k| (f64::from(k) + 0.5) / f64::from(SIDE))));
    let found: Vec<f64> = points
        .map(|[a, b]| test_fitted(&[a, b, 1.0 - a - b], Exponential).unwrap().outcome.statistic)
        .collect();
    for d in [0.25, 0.35, 0.45, 0.55] {
        let share = found.iter().filter(|&&statistic| statistic >= d).count() as f64 / found.len() as f64;
        assert!(
            (p_value_fitted(3, d, Exponential).unwrap().p_value / share - 1.0).abs() < 0.01,
            "{d}: {share}"
        );
    }
}

#[test]
fn p_falls_as_d_grows_and_its_logarithm_stays_finite() {
    trials(60, |random| {
        let (family, most) = (random.choice(FAMILIES).unwrap(), random.choice([300.0, 9e15]).unwrap());
        let n = log_uniform(random, 5.0, most) as u64;
        let (mut d, mut before) = (0.1 / (n as f64).sqrt(), 0.0);
        while d <= 1.0 {
            let outcome = p_value_fitted(n, d, family).unwrap();
            assert!(
                outcome.log_p_value <= before && outcome.log_p_value.is_finite() && !outcome.exact,
                "{family:?} {n} {d}"
            );
            (d, before) = (d * 1.002, outcome.log_p_value);
        }
        assert!(before < -746.0);
    });
}

/// The steps pass from the recursion through the blend into the tail, on each side of each size at which the method
/// changes.
#[test]
fn so_it_does_from_scores_and_the_table_is_near() {
    for n in [21, 64, 65, 129, 5000, 1 << 40] {
        let mut before = 0.0;
        for t in
            (5..40).step_by(5usize.div_ceil(effort())).map(|step| 0.05 * f64::from(step)).chain([3.0, 9.0])
        {
            let d = (t / (n as f64).sqrt()).min(0.9);
            let found =
                p_value_from_scores(n, d, |_, upper: f64| [1.0 + upper.ln()], [0.0]).unwrap().log_p_value;
            let miss = found - p_value_fitted(n, d, Exponential).unwrap().log_p_value;
            assert!(
                found <= before && (d > 0.6 || miss.abs() < 0.004 * (1.0 - found)),
                "{n} {t}: {found} {miss}"
            );
            before = found;
        }
    }
}

#[test]
fn a_fit_survives_any_scale_an_offset_and_an_outlier() {
    trials(60, |random| {
        let family = random.choice(FAMILIES).unwrap();
        let sample: Vec<f64> = (0..random.usize(5..200)).map(|_| f64::from(random.u32(1..1 << 12))).collect();
        let statistic = |map: &dyn Fn(f64) -> f64| {
            test_fitted(&sample.iter().map(|&x| map(x)).collect::<Vec<_>>(), family)
                .unwrap()
                .outcome
                .statistic
        };
        for factor in [5e-324, 1e-300, 1e300] {
            assert!((statistic(&|x| x * factor) - statistic(&|x| x)).abs() < 1e-11, "{family:?} {factor}");
        }
        // Far from zero, the logarithm is as good as a straight line.
        let twin = match family {
            Lognormal => test_fitted(&sample, Normal),
            Weibull => test_fitted(&sample.iter().map(|x| -x).collect::<Vec<_>>(), Gumbel),
            _ => test_fitted(&sample, family),
        };
        assert!(
            family == Exponential
                || (statistic(&|x| x + 4e15) - twin.unwrap().outcome.statistic).abs() < 1e-9
        );
    });
    for (family, outlier) in FAMILIES.into_iter().flat_map(|family| [(family, 1e-200), (family, 1e200)]) {
        let sample: Vec<f64> =
            (0..100_000).map(|i| if i == 7 { outlier } else { 1.0 + 1e-9 * f64::from(i % 3) }).collect();
        assert!(test_fitted(&sample, family).unwrap().outcome.log_p_value < -746.0, "{family:?}");
    }
}

#[test]
fn memory_is_linear() {
    let sample = draw(&mut Rng::with_seed(1), Weibull, 200_000);
    let used = allocation_counter::measure(|| {
        assert!(test_fitted(&sample, Weibull).unwrap().outcome.p_value > 0.001)
    });
    assert!(used.bytes_max <= 40 * sample.len() as u64, "{} bytes", used.bytes_max);
}

#[test]
fn what_cannot_be_tested_is_named() {
    assert_eq!(test_fitted(&[1.0, 2.0, 3.0], Normal), Err(Error::TooFewValues { len: 3, least: 4 }));
    assert_eq!(test_fitted(&[2.0; 9], Gumbel), Err(Error::ConstantSample));
    assert_eq!(
        test_fitted(&[1.0, 0.0, 3.0, 4.0, 5.0], Weibull),
        Err(Error::Support { index: 1, value: 0.0 })
    );
    assert_eq!(p_value_fitted(9, f64::NAN, Normal), Err(Error::Statistic));
    assert_eq!(p_value_from_scores(9, 0.2, |u, _| [u - 0.5; 3], [0.0; 3]), Err(Error::Parameters(3)));
    assert_eq!(
        p_value_from_scores(3, 0.2, logistic_scores, [0.0; 2]),
        Err(Error::TooFewValues { len: 3, least: 4 })
    );
    // A fitted end gives a score whose mean is not zero. The next have no variance, and are one score twice.
    assert_eq!(p_value_from_scores(9, 0.2, |_, _| [1.0], [0.0]), Err(Error::Scores));
    assert_eq!(p_value_from_scores(9, 0.2, |u: f64, _| [u.powf(-0.6) - 2.5], [0.0]), Err(Error::Scores));
    assert_eq!(p_value_from_scores(9, 0.2, |u, _| [u - 0.5, 1.0 - 2.0 * u], [0.0; 2]), Err(Error::Scores));
}
