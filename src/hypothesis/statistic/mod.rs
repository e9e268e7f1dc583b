//! How the greatest distance is found in the data, in linear time.

pub mod bins;
pub mod extremes;
mod screen;
pub mod sieve;
