use smirnov::{Function, Smirnov, TwoSided, kolmogorov};

use crate::inputs::{
    Distribution, FUNCTIONS, THREE, argument, distribution, for_both_distributions, size, trials,
};

const QUANTILES: [Function; 3] = [Function::Isf, Function::Ppf, Function::IsfLog];

/// The doubles on both sides of `centre`, in order, as far as the range goes.
fn neighbours(centre: f64, [least, greatest]: [f64; 2]) -> impl Iterator<Item = f64> {
    let first = (0..8).fold(centre, |x, _| x.next_down());
    let run = std::iter::successors(Some(first), |x| Some(x.next_up())).take(17);
    run.filter(move |x| (least..=greatest).contains(x))
}

fn monotone_over_adjacent_doubles<L: Distribution>() {
    let (unit, negative) = ([0.0, 1.0], [f64::NEG_INFINITY, 0.0]);
    let functions = [
        (Function::Sf, -1.0, unit),
        (Function::Cdf, 1.0, unit),
        (Function::LogSf, -1.0, unit),
        (Function::LogCdf, 1.0, unit),
        (Function::Isf, -1.0, unit),
        (Function::Ppf, 1.0, unit),
        (Function::IsfLog, -1.0, negative),
    ];
    trials(10_000, |random| {
        let distribution = L::of(size(random));
        for (function, sign, range) in functions {
            let centre = argument(random, distribution, function);
            let rising = neighbours(centre, range).map(|x| sign * distribution.call(function, x));
            assert!(rising.is_sorted(), "{function:?} at n = {}, {centre:e}", distribution.size());
        }
    });
}

#[test]
fn sf_falls_with_n() {
    trials(50_000, |random| {
        let n = size(random).min(Smirnov::MAX_N - 1);
        let (x, smaller, larger) = (distribution(n).point(random), distribution(n), distribution(n + 1));
        assert!(larger.sf(x) <= smaller.sf(x) && larger.logsf(x) <= smaller.logsf(x), "n = {n}, x = {x:e}");
    });
}

fn the_quantile_inverts_sf<L: Distribution>() {
    trials(30_000, |random| {
        let distribution = L::of(size(random));
        for (inverse, forward) in QUANTILES.into_iter().zip([Function::Sf, Function::Cdf, Function::LogSf]) {
            let p = argument(random, distribution, inverse);
            let x = distribution.call(inverse, p);
            let [a, b] = [x.next_down(), x.next_up()].map(|x| distribution.call(forward, x));
            assert!(a.min(b) <= p && p <= a.max(b), "{inverse:?} at n = {}, {p:e}", distribution.size());
        }
    });
}

fn a_quantile_takes_at_most_four_evaluations<L: Distribution>() {
    trials(50_000, |random| {
        let distribution = L::of(size(random));
        for function in QUANTILES {
            let p = argument(random, distribution, function);
            assert!(
                distribution.evaluations(function, p) <= 4,
                "{function:?} at n = {}, {p:e}",
                distribution.size()
            );
        }
    });
}

fn every_simd_level_gives_the_same_bits<L: Distribution>() {
    trials(2000, |random| {
        let best = L::of(size(random));
        for (_, function) in FUNCTIONS {
            let x = argument(random, best, function);
            for (name, level) in best.levels() {
                let [got, expected] =
                    [level, best].map(|distribution| distribution.call(function, x).to_bits());
                assert_eq!(got, expected, "{function:?} with {name} at n = {}, {x:e}", best.size());
            }
        }
    });
}

fn one_evaluation_gives_the_bits_of_three_calls<L: Distribution>() {
    trials(30_000, |random| {
        let distribution = L::of(size(random));
        let x = distribution.point(random);
        let all = distribution.three(x);
        assert_eq!(
            [all.sf, all.cdf, all.pdf],
            THREE.map(|function| distribution.call(function, x)),
            "n = {}, x = {x:e}",
            distribution.size()
        );
    });
}

fn nothing_allocates<L: Distribution>() {
    trials(2000, |random| {
        let distribution = L::of(size(random));
        for (_, function) in FUNCTIONS {
            let mut values = [0; 9].map(|_| argument(random, distribution, function));
            let used = allocation_counter::measure(|| {
                std::hint::black_box(distribution.call(function, values[0]));
                distribution.in_place(function, &mut values).unwrap();
            });
            assert_eq!(used.count_total, 0);
        }
    });
}

/// From x = 1/2 on it is the double. A last bit is allowed for, since each is rounded by itself.
#[test]
fn the_two_sided_sf_lies_between_the_one_sided_and_its_double() {
    trials(100_000, |random| {
        let two = TwoSided::of(size(random));
        let x = two.point(random);
        let (sf, one) = (two.sf(x), distribution(two.n()).sf(x));
        assert!(one <= sf && sf <= (2.0 * one).next_up(), "n = {}, x = {x:e}", two.n());
        assert!(
            x < 0.5 || one < f64::MIN_POSITIVE || (sf - 2.0 * one).abs() <= sf - sf.next_down(),
            "n = {}, x = {x:e}",
            two.n()
        );
    });
}

/// After the shift by 1/(6√n), what is left is of order 1/n.
#[test]
fn the_two_sided_distribution_approaches_the_limiting_distribution() {
    trials(20_000, |random| {
        let (n, t) = (size(random).max(50), 0.3 + 3.0 * random.f64());
        let root = (n as f64).sqrt();
        let miss = TwoSided::of(n).sf(t / root) - kolmogorov::sf(t + 1.0 / (6.0 * root));
        assert!(miss.abs() < 0.2 / n as f64 + 1e-15, "n = {n}, t = {t}: {miss:e}");
    });
}

#[test]
fn the_limiting_distribution_is_monotone_and_inverted() {
    trials(10_000, |random| {
        let x = if random.u8(..) == 0 { 0.827_573_555 } else { 0.04 * 500f64.powf(random.f64()) };
        assert!(neighbours(x, [0.0, 30.0]).map(|x| -kolmogorov::sf(x)).is_sorted(), "{x}");
        assert!(neighbours(x, [0.0, 30.0]).map(kolmogorov::cdf).is_sorted(), "{x}");
        let p = random.f64().powi(random.i32(1..20)).max(f64::MIN_POSITIVE);
        let (upper, lower) = (kolmogorov::isf(p).unwrap(), kolmogorov::ppf(p).unwrap());
        assert!(kolmogorov::sf(upper.next_up()) <= p && p <= kolmogorov::sf(upper.next_down()), "{p:e}");
        assert!(kolmogorov::cdf(lower.next_down()) <= p && p <= kolmogorov::cdf(lower.next_up()), "{p:e}");
    });
}

for_both_distributions!(
    monotone_over_adjacent_doubles,
    the_quantile_inverts_sf,
    a_quantile_takes_at_most_four_evaluations,
    every_simd_level_gives_the_same_bits,
    one_evaluation_gives_the_bits_of_three_calls,
    nothing_allocates
);
