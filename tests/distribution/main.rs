//! The Rust interface. Random tests are seeded, and `SMIRNOV_EFFORT` multiplies their length.

mod accuracy;
mod arrays;
mod errors;
mod inputs;
mod properties;
mod sample;
#[path = "../../src/thresholds.rs"]
mod thresholds;
