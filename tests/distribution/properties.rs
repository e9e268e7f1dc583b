use smirnov::{Function, Smirnov, inspect, kolmogorov};

use crate::inputs::{FUNCTIONS, argument, call, law, point, size, trials};

const QUANTILES: [Function; 3] = [Function::Isf, Function::Ppf, Function::IsfLog];

/// The doubles on both sides of `centre`, in order, as far as the range goes.
fn neighbours(centre: f64, [least, greatest]: [f64; 2]) -> impl Iterator<Item = f64> {
    let first = (0..8).fold(centre, |x, _| x.next_down());
    let run = std::iter::successors(Some(first), |x| Some(x.next_up())).take(17);
    run.filter(move |x| (least..=greatest).contains(x))
}

#[test]
fn monotone_over_adjacent_doubles() {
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
        let law = law(size(random));
        for (function, sign, range) in functions {
            let centre = argument(random, law, function);
            let rising = neighbours(centre, range).map(|x| sign * call(law, function, x));
            assert!(rising.is_sorted(), "{function:?} at n = {}, {centre:e}", law.n());
        }
    });
}

#[test]
fn sf_falls_with_n() {
    trials(50_000, |random| {
        let n = size(random).min(Smirnov::MAX_N - 1);
        let (x, smaller, larger) = (point(random, n), law(n), law(n + 1));
        assert!(larger.sf(x) <= smaller.sf(x) && larger.logsf(x) <= smaller.logsf(x), "n = {n}, x = {x:e}");
    });
}

#[test]
fn the_quantile_inverts_sf() {
    trials(30_000, |random| {
        let law = law(size(random));
        for (inverse, forward) in QUANTILES.into_iter().zip([Function::Sf, Function::Cdf, Function::LogSf]) {
            let p = argument(random, law, inverse);
            let x = call(law, inverse, p);
            let [a, b] = [x.next_down(), x.next_up()].map(|x| call(law, forward, x));
            assert!(a.min(b) <= p && p <= a.max(b), "{inverse:?} at n = {}, {p:e}", law.n());
        }
    });
}

#[test]
fn a_quantile_takes_at_most_four_evaluations() {
    trials(50_000, |random| {
        let law = law(size(random));
        for function in QUANTILES {
            let p = argument(random, law, function);
            assert!(inspect::evaluations(law, function, p) <= 4, "{function:?} at n = {}, {p:e}", law.n());
        }
    });
}

#[test]
fn every_simd_level_gives_the_same_bits() {
    trials(10_000, |random| {
        let best = law(size(random));
        for (_, function) in FUNCTIONS {
            let x = argument(random, best, function);
            for (name, level) in inspect::simd_levels(best) {
                let [got, expected] = [level, best].map(|law| call(law, function, x).to_bits());
                assert_eq!(got, expected, "{function:?} with {name} at n = {}, {x:e}", best.n());
            }
        }
    });
}

#[test]
fn one_evaluation_gives_the_bits_of_three_calls() {
    trials(30_000, |random| {
        let law = law(size(random));
        let x = point(random, law.n());
        let all = law.sf_cdf_pdf(x);
        assert_eq!(
            [all.sf, all.cdf, all.pdf],
            [law.sf(x), law.cdf(x), law.pdf(x)],
            "n = {}, x = {x:e}",
            law.n()
        );
    });
}

#[test]
fn nothing_allocates() {
    trials(2000, |random| {
        let law = law(size(random));
        for (_, function) in FUNCTIONS {
            let mut values = [0; 9].map(|_| argument(random, law, function));
            let used = allocation_counter::measure(|| {
                std::hint::black_box(call(law, function, values[0]));
                law.apply(function, &mut values).unwrap();
            });
            assert_eq!(used.count_total, 0);
        }
    });
}

#[test]
fn the_limit_law_is_monotone_and_inverted() {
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
