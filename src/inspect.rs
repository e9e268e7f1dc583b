//! How results are reached, for tests, benchmarks and plots.
//!
//! The answers describe this release's implementation, and may differ in the next.

use crate::distribution::Smirnov;
use crate::law::function::{Direction, Function};
use crate::law::is_interior;
use crate::one_sided::region;
pub use crate::one_sided::region::Method;
use crate::simd::Level;

/// The method that evaluates the distribution at x, or `None` outside 0 < x < 1.
#[must_use]
pub fn method(distribution: Smirnov, x: f64) -> Option<Method> {
    is_interior(x).then(|| region::method(distribution.n() as f64, x))
}

/// How many times a call evaluates the distribution in full.
#[must_use]
pub fn evaluations(distribution: Smirnov, function: Function, argument: f64) -> u32 {
    match function.direction() {
        Direction::Forward(_) => u32::from(is_interior(argument)),
        Direction::Inverse(given) => distribution.0.root(given, argument).evaluations,
    }
}

/// The distribution at each SIMD level of this processor, fastest first, with the level's name.
pub fn simd_levels(mut distribution: Smirnov) -> impl Iterator<Item = (&'static str, Smirnov)> {
    Level::available().map(move |level| {
        distribution.0.level = level;
        (level.name(), distribution)
    })
}
