//! What goes with a test: bands, power, sample sizes, and an interval for the distance.
//!
//! | Module | Job |
//! |---|---|
//! | `two_samples` | The simulated power of two samples, and the critical value given their ties |
//! | `power`, `distance` | The exact power of one sample; how large a difference is |
//! | `size` | The search for the size that reaches a power |
//! | `bands` | The band around a sample, and the band around a null |
//! | `equal_levels_test` | The test that belongs to the band with equal levels |
//! | `equal_levels` | The limits of that band, and the search for their local level |
//! | `limits` | The least and the most values that a band allows, and the probability of leaving it |
//! | `binomial` | The tail of a binomial distribution, and the quantiles of uniform order statistics |

pub mod bands;
mod binomial;
pub mod distance;
mod equal_levels;
pub mod equal_levels_test;
mod limits;
pub mod power;
pub mod size;
pub mod two_samples;

use crate::distributions::MAX_N;
use crate::error::Error;

fn require_size(n: u64) -> Result<(), Error> {
    if (1..=MAX_N).contains(&n) { Ok(()) } else { Err(Error::SampleSize(n)) }
}

/// A level or a power lies strictly between 0 and 1.
fn require_level(p: f64) -> Result<(), Error> {
    if !p.is_nan() && 0.0 < p && p < 1.0 { Ok(()) } else { Err(Error::Probability(p)) }
}
