//! Whichever allocation of a call fails, the call reports it.

#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use smirnov::Alternative::{self, Less};
use smirnov::{
    Bound, Error, Family, Jump, Null, Ties, TwoSample, crossing, p_value_from_scores, test_discrete,
    test_fitted, test_one_sample_with_cdf, test_two_histograms, test_two_samples, test_with_jumps,
};

thread_local! {
    static ALLOWED: Cell<usize> = const { Cell::new(usize::MAX) };
}

struct Rationed;

// SAFETY: it hands every call on to the system's allocator, or else gives null.
unsafe impl GlobalAlloc for Rationed {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if ALLOWED.replace(ALLOWED.get().saturating_sub(1)) == 0 {
            return std::ptr::null_mut();
        }
        // SAFETY: the contract is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the contract is the same.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Rationed = Rationed;

/// Lets one more allocation succeed each time, until the call does. It must need at least `least`.
fn assert_reports(least: usize, call: impl Fn() -> Result<f64, Error>) {
    let expected = call();
    for allowed in 0.. {
        ALLOWED.set(allowed);
        let result = call();
        ALLOWED.set(usize::MAX);
        if result != Err(Error::OutOfMemory) {
            assert!(result == expected && allowed >= least, "{result:?} after {allowed} allocations");
            return;
        }
    }
}

#[test]
fn each_allocation_in_turn() {
    let ratings: Vec<f64> = (0..3000).map(|i| f64::from(i * i % 7)).collect();
    let (a, b) = ratings.split_at(1400);
    assert_reports(11, || Ok(test_two_samples(a, b, Less, Ties::Condition)?.p_value));
    assert_reports(3, || Ok(test_one_sample_with_cdf(&ratings, |y| y / 7.0, Less)?.log_p_value));
    let stated = || smirnov::Options::new().resolution(1.0);
    assert_reports(9, || Ok(stated().test_one_sample_with_cdf(&ratings, |y| y / 7.0, Less)?.log_p_value));
    let rounded: Vec<f64> = (0..3000).map(|i| f64::from(i % 7 + i % 5)).collect();
    assert_reports(5, || Ok(test_fitted(&rounded, Family::Normal)?.outcome.log_p_value));
    let geometric = |k: f64| 1.0 - 0.99f64.powf(k + 1.0);
    let counts = smirnov::Support::between(0.0, f64::INFINITY);
    assert_reports(20, || {
        Ok(smirnov::test_sample(&a[..9], Null::Discrete(&mut { geometric }, counts), Less)?.p_value)
    });
    assert_reports(20, || {
        let null = Null::Discrete(&mut { geometric }, counts);
        Ok(smirnov::null_band(3, null, 0.1, smirnov::BandMethod::EqualLevels, Less)?.coverage)
    });
    assert_reports(20, || {
        let null = Null::Listed { values: &[], probabilities: &[0.5, 0.5] };
        smirnov::power(9, null, Null::Discrete(&mut { geometric }, counts), 0.1, Less)
    });
    assert_reports(3, || TwoSample::new(30, 41, Alternative::TwoSided)?.isf(0.05));
    assert_reports(30, || TwoSample::new(3000, 7001, Less)?.sf(0.1));
    assert_reports(10, || {
        Ok(test_two_histograms(&[800, 9, 990], &[900, 70, 800], Less, Ties::Condition)?.p_value)
    });
    assert_reports(3, || Ok(test_discrete(&[1 << 52, 1 << 52], &[0.5 + 1e-8, 0.5 - 1e-8], Less)?.p_value));
    assert_reports(30, || {
        Ok(test_discrete(&[1 << 40, 3, 1 << 40], &[0.5000005, 1e-12, 0.4999995 - 1e-12], Less)?.p_value)
    });
    assert_reports(2, || Ok(test_fitted(&ratings, Family::Gumbel)?.outcome.log_p_value));
    assert_reports(10, || Ok(p_value_from_scores(20, 0.2, |u, _| [u - 0.5], [0.0])?.p_value));
    let jumps = [Jump { below: 0.25, above: 0.5 }];
    assert_reports(10, || Ok(test_with_jumps(&[0.5, 0.5, 0.75, 0.875, 1.0], &jumps, Less)?.p_value));
    let bounds = [0.2, 0.5, 0.7].map(|t| Bound { t, least: (4000.0 * t) as i64, most: 5000 });
    assert_reports(3, || Ok(crossing(5000, &bounds)?.crossing));
}
