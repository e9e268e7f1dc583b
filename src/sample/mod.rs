//! How the values of a sample were recorded: which are equal, and what interval each stands for.
//!
//! | Module | Job |
//! |---|---|
//! | `cells` | The intervals that rounded values stand for |
//! | `distinct` | The distinct values and their counts, and whether their ties matter |
//! | `noise` | Which values differ only by the noise of their arithmetic |
//! | `sort` | The sort |
//!
//! docs/how-it-works/defaults.md explains these rules, and has the levels that they reach.

pub mod cells;
pub mod distinct;
pub mod noise;
pub mod sort;

use crate::error::Error;
use sort::key;

/// The first NaN of a sample, as an error. `offset` is added to its index. It compares bits, which raises no flag.
pub fn refuse_nan(values: &[f64], offset: usize) -> Result<(), Error> {
    if values.iter().fold(0, |signs, value| signs | (key(f64::INFINITY) - key(value.abs()))) >= 0 {
        return Ok(());
    }
    let index = offset + values.iter().take_while(|value| !value.is_nan()).count();
    Err(Error::Element { index, value: f64::NAN })
}

/// The number of pairs among so many values.
pub fn pairs(count: f64) -> f64 {
    0.5 * count * (count - 1.0)
}
