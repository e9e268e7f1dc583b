//! The simulated power of two samples, against exact sums and a plain simulation.

use fastrand::Rng;
use smirnov::Alternative::{self, Greater, Less, TwoSided};
use smirnov::{
    Error, Null, Simulation, Support, Ties, power, test_two_histograms, test_two_samples,
    two_sample_critical_value, two_sample_power, two_sample_sizes,
};

/// Four standard errors of the difference of two simulations, of 10,000 pairs each.
const TOLERANCE: f64 = 0.028;

fn simulated(sizes: [u64; 2], pair: [Null; 2], side: Alternative) -> f64 {
    two_sample_power(sizes, pair, 0.05, side, Simulation::default()).unwrap()
}

fn logistic(shift: f64) -> impl FnMut(f64) -> f64 {
    move |x| 1.0 / (1.0 + (shift - x).exp())
}

fn coin(probabilities: &[f64; 2]) -> Null<'_> {
    Null::Listed { values: &[], probabilities }
}

#[test]
fn it_agrees_with_a_plain_simulation() {
    let mut random = Rng::with_seed(1);
    // The sizes, the second distribution's shift, the step of any rounding, the floor of the values, and the side.
    for (sizes, shift, step, floor, side) in [
        ([30, 30], 1.0, 0.0, f64::MIN, TwoSided),
        ([4, 300], 1.5, 0.0, f64::MIN, Greater),
        ([150, 91], -0.5, 0.0, f64::MIN, Less),
        ([20, 20], 1.0, 0.1, f64::MIN, TwoSided),
        ([60, 45], 0.8, 1.0, f64::MIN, TwoSided),
        ([40, 40], 0.8, 0.0, 1.0, Greater),
    ] {
        let recorded = |x: f64| if step > 0.0 { (x / step).ceil() } else { x.max(floor) };
        let rejected = (0..10_000).filter(|_| {
            let [a, b] = [(sizes[0], 0.0), (sizes[1], shift)].map(|(size, shift)| {
                let draw = |u: f64| recorded(shift + (u / (1.0 - u)).ln());
                (0..size).map(|_| draw(random.f64())).collect::<Vec<_>>()
            });
            test_two_samples(&a, &b, side, Ties::Condition).unwrap().p_value <= 0.05
        });
        let expected = rejected.count() as f64 / 1e4;
        let cdf = |shift| {
            move |x: f64| f64::from(x >= floor) * logistic(shift)(if step > 0.0 { x * step } else { x })
        };
        let mut functions = [cdf(0.0), cdf(shift)];
        let whole = Support::between(f64::NEG_INFINITY, f64::INFINITY);
        let pair = functions
            .each_mut()
            .map(|cdf| if step > 0.0 { Null::Discrete(cdf, whole) } else { Null::Continuous(cdf) });
        let found = simulated(sizes, pair, side);
        assert!((found - expected).abs() < TOLERANCE, "{found} for {expected} at {sizes:?}");
    }
}

#[test]
fn rare_events_have_the_power_of_a_sum_over_all_counts() {
    let (n, rates) = (25_000u64, [0.001, 0.002]);
    let mass = |k: u64, p: f64| {
        (0..k)
            .fold((1.0 - p).powi(n as i32), |mass, j| mass * (n - j) as f64 / (j + 1) as f64 * p / (1.0 - p))
    };
    let mut expected = 0.0;
    for (a, b) in (0..60).flat_map(|a| (15..100).map(move |b| (a, b))) {
        let p = test_two_histograms(&[n - a, a], &[n - b, b], TwoSided, Ties::Condition).unwrap().p_value;
        expected += f64::from(p <= 0.05) * mass(a, rates[0]) * mass(b, rates[1]);
    }
    let probabilities = rates.map(|p| [1.0 - p, p]);
    let many = Simulation { draws: 100_000, seed: 7 };
    let found = two_sample_power([n; 2], probabilities.each_ref().map(coin), 0.05, TwoSided, many).unwrap();
    // This is four standard errors.
    assert!((found - expected).abs() < 0.005, "{found} for {expected}");
}

/// For a vast second sample, the test is that of the first against a known distribution.
#[test]
fn vast_sizes_approach_the_exact_power_of_one_sample() {
    for (sizes, shift) in
        [([12, 1_000_000_000], 1.0), ([2_000_000_000; 2], 1.4e-4), ([1 << 52, 10_000], 0.05)]
    {
        let (mut first, mut second) = (logistic(shift), logistic(0.0));
        let found = simulated(sizes, [Null::Continuous(&mut first), Null::Continuous(&mut second)], TwoSided);
        // Past 10,000 values, the power depends only on the shift times the root of the effective size.
        let effective = 1.0 / (1.0 / sizes[0] as f64 + 1.0 / sizes[1] as f64);
        let n = effective.round().min(10_000.0);
        let mut truth = logistic(shift * (effective / n).sqrt());
        let expected =
            power(n as u64, Null::Continuous(&mut second), Null::Continuous(&mut truth), 0.05, TwoSided)
                .unwrap();
        assert!((found - expected).abs() < 0.02, "{found} for {expected} at {sizes:?}");
    }
}

#[test]
fn the_sizes_reach_the_power_and_those_before_do_not() {
    let (mut first, mut second, plain) = (logistic(0.0), logistic(0.1), Simulation::default());
    macro_rules! pair {
        () => {
            [Null::Continuous(&mut first), Null::Continuous(&mut second)]
        };
    }
    let [m, n] = two_sample_sizes(pair!(), 0.8, 0.05, 2.0, TwoSided, plain).unwrap();
    assert!(
        n == 2 * m
            && simulated([m, n], pair!(), TwoSided) >= 0.8
            && simulated([m - 1, n - 2], pair!(), TwoSided) < 0.8
    );
    assert_eq!(two_sample_sizes(pair!(), 0.8, 0.05, 1.0, Less, plain), Err(Error::NoDifference));
    assert_eq!(two_sample_sizes(pair!(), 0.8, 0.05, 0.0, TwoSided, plain), Err(Error::Ratio(0.0)));
    let endless = Simulation { draws: 1 << 40, ..plain };
    assert_eq!(two_sample_power([9, 9], pair!(), 0.05, TwoSided, endless), Err(Error::Draws(1 << 40)));
}

#[test]
fn a_test_rejects_exactly_from_its_critical_value() {
    let mut random = Rng::with_seed(2);
    for side in [TwoSided, Greater, Less].repeat(200) {
        let levels = 1 << random.u32(1..12);
        let [a, b] = [(); 2]
            .map(|()| (0..random.usize(1..40)).map(|_| f64::from(random.u32(..levels))).collect::<Vec<_>>());
        let (outcome, alpha) =
            (test_two_samples(&a, &b, side, Ties::Auto).unwrap(), 0.01 + 0.9 * random.f64());
        let critical = two_sample_critical_value(&a, &b, alpha, side).unwrap();
        assert_eq!(outcome.statistic >= critical, outcome.p_value <= alpha, "{a:?} {b:?} {alpha}");
    }
}
