//! The Rust interface. Random tests are seeded, and `SMIRNOV_EFFORT` multiplies their length.

mod accuracy;
mod arrays;
mod bounded;
mod counts;
mod errors;
mod fitted;
mod inputs;
mod nulls;
mod observed;
mod one_sample;
mod options;
mod properties;
mod recorded;
mod sample;
#[allow(dead_code, reason = "the tests need only some")]
#[path = "../../src/distributions/thresholds.rs"]
mod thresholds;
mod two_sample;
mod two_sample_power;
mod warnings;
