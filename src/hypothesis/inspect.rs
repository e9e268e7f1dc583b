//! How results are reached, for tests, benchmarks and plots.
//!
//! The answers describe this release's implementation, and may differ in the next.

use std::cell::Cell;

use crate::arith::simd::Level;
use crate::crossing::alternative::Alternative;
use crate::crossing::bounded::distance::Distance;
use crate::crossing::bounded::null::{Jump, Null, has_mass};
pub use crate::crossing::context::{Choice, WalkMethod};
use crate::crossing::context::{Context, Control};
use crate::crossing::options::Options;
use crate::crossing::two_sample_distribution::TwoSample;
use crate::distributions::continuous::{Smirnov, TwoSided};
use crate::distributions::dispatched::Dispatched;
use crate::distributions::function::{Direction, Function};
use crate::distributions::one_sided::region;
pub use crate::distributions::one_sided::region::Method;
use crate::distributions::two_sided;
pub use crate::distributions::two_sided::region::TwoSidedMethod;
use crate::distributions::{Distribution, is_interior};

/// The method that evaluates the distribution at x, or `None` outside 0 < x < 1.
#[must_use]
pub fn method(distribution: Smirnov, x: f64) -> Option<Method> {
    is_interior(x).then(|| region::method(distribution.n() as f64, x))
}

/// The method that evaluates the two-sided distribution at x, or `None` outside 1/2n < x < 1.
#[must_use]
pub fn two_sided_method(distribution: TwoSided, x: f64) -> Option<TwoSidedMethod> {
    two_sided::Size::new(distribution.n())
        .is_inside(x)
        .then(|| two_sided::region::method(distribution.n(), x))
}

/// How many times a call evaluates the distribution in full.
#[must_use]
pub fn evaluations(distribution: Smirnov, function: Function, argument: f64) -> u32 {
    count(distribution.0, function, argument)
}

/// [`evaluations`] for the two-sided distribution.
#[must_use]
pub fn two_sided_evaluations(distribution: TwoSided, function: Function, argument: f64) -> u32 {
    count(distribution.0, function, argument)
}

/// The distribution at each SIMD level of this processor, fastest first, with the level's name.
pub fn simd_levels(distribution: Smirnov) -> impl Iterator<Item = (&'static str, Smirnov)> {
    distribution.0.at_each_level().map(|distribution| (distribution.level.name(), Smirnov(distribution)))
}

/// [`simd_levels`] for the two-sided distribution.
pub fn two_sided_simd_levels(distribution: TwoSided) -> impl Iterator<Item = (&'static str, TwoSided)> {
    distribution.0.at_each_level().map(|distribution| (distribution.level.name(), TwoSided(distribution)))
}

/// [`simd_levels`] for the two-sample distribution.
pub fn two_sample_simd_levels(
    mut distribution: TwoSample,
) -> impl Iterator<Item = (&'static str, TwoSample)> {
    Level::available().map(move |level| {
        distribution.0.level = level;
        (level.name(), distribution)
    })
}

/// Runs a call with the options that it is handed, and tells which method it chose last. There is none if the
/// answer needed no method, or if there was an error before the choice.
///
/// ```
/// use smirnov::{Alternative::Less, Options, inspect};
///
/// let (_, choice) = inspect::choice(Options::new(), |options| options.p_value_two_samples(30, 47, 0.3, Less));
/// assert_eq!(choice.unwrap().method, inspect::WalkMethod::WholeBand);
/// ```
pub fn choice<T>(options: Options, call: impl FnOnce(Options) -> T) -> (T, Option<Choice>) {
    let record = Cell::new(None);
    (call(Options(Control { record: Some(&record), ..options.0 })), record.get())
}

/// Options under which only this exact method may run. Where it cannot, a call is past the limit on work.
pub fn only(options: Options, method: WalkMethod) -> Options {
    Options(Control { only: Some(method), ..options.0 })
}

/// The approximation to ln SF that a test gives past the limit on work, at mn·d = `height` from 1 to
/// mn. With ties, `ends` has the number of pooled values up to the end of each run of equal ones.
#[must_use]
pub fn two_sample_approximation(distribution: TwoSample, height: u128, ends: Option<&[usize]>) -> f64 {
    let ends: Option<Vec<u64>> = ends.map(|ends| ends.iter().map(|&end| end as u64).collect());
    let context = Context::plain(distribution.0.level);
    distribution.0.approximate(height, ends.as_deref(), &context).map_or(f64::NAN, |tails| tails.log_sf)
}

/// The approximation of [`p_value_with_jumps`](crate::p_value_with_jumps), with d from 0 to 1.
#[must_use]
pub fn approximation_with_jumps(n: u64, d: f64, jumps: &[Jump], alternative: Alternative) -> f64 {
    let context = Context::plain(Level::best());
    has_mass(jumps.iter().copied())
        .and_then(|_| Null::with_jumps(n, &mut jumps.iter().copied(), context.level))
        .and_then(|null| {
            Distance::given(d, &null, alternative.sides(), &context).approximate(&null, &context)
        })
        .map_or(f64::NAN, |tails| tails.log_sf)
}

fn count<L: Distribution>(distribution: Dispatched<L>, function: Function, argument: f64) -> u32 {
    match function.direction() {
        Direction::Forward(_) => u32::from(L::new(distribution.n).is_inside(argument)),
        Direction::Inverse(given) => distribution.root(given, argument).evaluations,
    }
}
