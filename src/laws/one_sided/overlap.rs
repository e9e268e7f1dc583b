//! Where two methods both hold, their unrounded values agree to 60 bits.

use fastrand::Rng;

use super::*;
use crate::arith::simd::{Level, dispatch};
use crate::arith::{Dd, Exponential, ln_1p, pow2};

/// ln SF and the hazard.
fn logarithmic(value: Value) -> (Dd, Dd) {
    let log = match value.form {
        Form::LogSf => return (value.tail, value.slope),
        Form::Sf => crate::arith::ln(value.tail),
        Form::LogCdf => unreachable!("no one-sided method gives it"),
        Form::Cdf => ln_1p(-value.tail),
    };
    (log, value.slope / Exponential::new(log).value().normal())
}

fn assert_agree(draw: impl Fn(&mut Rng) -> (u64, f64), both: impl Fn(Size, f64) -> [Value; 2]) {
    let mut random = Rng::with_seed(11);
    for _ in 0..2000 {
        let (n, x) = draw(&mut random);
        let [(log, hazard), (other_log, other_hazard)] = both(Size::new(n), x).map(logarithmic);
        // Relative in the smaller tail, or in ln SF once SF has underflowed.
        let scale = if log.hi < -750.0 { -log.hi } else { (-log.hi).min(1.0) };
        let errors = [(log - other_log).round() / scale, (hazard - other_hazard).round() / hazard.hi];
        assert!(errors.iter().all(|error| error.abs() < pow2(-60)), "n = {n}, x = {x}: {errors:?}");
    }
}

fn methods(pair: [Method; 2]) -> impl Fn(Size, f64) -> [Value; 2] {
    move |size, x| {
        pair.map(|method| dispatch!(Level::best(), simd => by_method::<_, true>(simd, method, size, x)))
    }
}

fn large(random: &mut Rng) -> u64 {
    (128.0 * pow2(46).powf(random.f64().powi(2))) as u64
}

fn within(random: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * random.f64()
}

fn at_count(n: u64, c: f64) -> (u64, f64) {
    (n, c / n as f64)
}

#[test]
fn lower_closed_form_and_alternating_sum() {
    let both = methods([Method::LowerClosedForm, Method::AlternatingSum]);
    assert_agree(|r| at_count(if r.bool() { r.u64(2..128) } else { large(r) }, within(r, 0.5, 1.0)), both);
}

#[test]
fn alternating_and_direct_sums() {
    let draw = |r: &mut Rng| {
        let n = r.u64(3..128);
        at_count(n, within(r, 1.0, (0.375 * n as f64).min(12.0)))
    };
    assert_agree(draw, methods([Method::AlternatingSum, Method::DirectSum]));
}

#[test]
fn alternating_sum_by_squaring_and_direct_sum() {
    assert_agree(
        |r| at_count(r.u64(100..128), within(r, 1.0, 12.0)),
        |size, x| {
            dispatch!(Level::best(), simd => {
                [dwass::sum::<_, true>(simd, size, x), by_method::<_, true>(simd, Method::DirectSum, size, x)]
            })
        },
    );
}

#[test]
fn alternating_sum_and_rippled_expansion() {
    let both = methods([Method::AlternatingSum, Method::RippledExpansion]);
    assert_agree(|r| at_count(large(r), within(r, 11.5, 12.0)), both);
}

#[test]
fn expansion_with_and_without_ripple() {
    let both = methods([Method::RippledExpansion, Method::Expansion]);
    assert_agree(|r| at_count(large(r), within(r, 24.0, 25.0)), both);
}

#[test]
fn direct_sum_and_expansion_just_below_its_least_n() {
    assert_agree(|r| (127, within(r, 0.2, 0.7)), methods([Method::DirectSum, Method::Expansion]));
    assert_agree(|r| (127, within(r, 0.095, 0.19)), methods([Method::DirectSum, Method::RippledExpansion]));
}

#[test]
fn central_polynomial_and_first_piece() {
    assert_agree(
        |r| (3 * large(r).min(1 << 51), CENTRAL_END * within(r, 0.999, 1.001)),
        |size, x| {
            dispatch!(Level::best(), simd => {
                [size.central(simd).at::<f64, true>(x), pieces::at::<_, true>(simd, size.n(), x)]
            })
        },
    );
}

#[test]
fn upper_closed_form_and_its_neighbours() {
    let last_term = |r: &mut Rng| {
        let n = r.u64(2..90);
        (n, 1.0 - within(r, 0.5, 1.0) / n as f64)
    };
    assert_agree(last_term, methods([Method::UpperClosedForm, Method::DirectSum]));
    let both = methods([Method::UpperClosedForm, Method::Expansion]);
    assert_agree(|r| (large(r), 1.0 - 1.0 / within(r, 60.0, 64.0)), both);
}
