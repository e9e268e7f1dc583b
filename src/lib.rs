//! The Kolmogorov-Smirnov distributions, within 0.51 ulp, and the tests that rest on them.
//!
//! For a sample of n values from a continuous distribution F, with empirical distribution Fₙ, the
//! statistic D⁺ₙ is the greatest Fₙ - F, and D⁻ₙ the greatest F - Fₙ. Both follow [`Smirnov`], and
//! the greater of them follows [`TwoSided`]. These two distributions are computed for every n up to 2^53, at a cost
//! that does not grow with n. [`TwoSample`] is the distribution of the statistic of two samples, and
//! [`crossing`] the probability that an empirical distribution function crosses any bounds. The tests take samples,
//! counts or a statistic, and nulls that are continuous, discrete or mixed. [`test_fitted`] allows for parameters that
//! were fitted to the sample. Its p-value is an approximation, as is any other past the limit on work, and
//! [`Outcome::exact`] says so.
//!
//! ```
//! use smirnov::{Alternative, Smirnov, test_one_sample_with_cdf};
//!
//! let distribution = Smirnov::new(3_000_000_000)?;
//! assert_eq!(distribution.sf(1e-5), 0.5488079773790556);
//!
//! let outcome = test_one_sample_with_cdf(&[6.1, 2.9, 0.6, 5.9, 7.3], |x| x / 10.0, Alternative::TwoSided)?;
//! println!("D = {}, p = {}", outcome.statistic, outcome.p_value);
//! # Ok::<(), smirnov::Error>(())
//! ```
//!
//! The one-sided distribution follows van Mulbregt, arXiv:1802.06966, with an expansion for large n.
//!
//! # Features
//!
//! - `capi` (default): the C symbols of `include/smirnov.h`.
//! - `cephes-prefix`: the ten cephes functions as `cephes_smirnov` and so on, in place of the
//!   bare names.
//!
//! # Map of the crate
//!
//! Calls go one way, down this list.
//!
//! | Module | Job |
//! |---|---|
//! | `ffi` | The C interface, and the only `unsafe` code |
//! | `decisions` | Bands, power, sample sizes and the distance |
//! | `hypothesis` | The tests, each whole in one place |
//! | `null` | The distribution that is tested against: its checks, its tails, and the search of its support |
//! | `sample` | How values were recorded: their ties, their noise, and the cells that they stand for |
//! | `crossing` | The probability of crossing bounds: the bounds, the recursion, its cost, and the approximation |
//! | `distributions` | The one-sided distribution of the paper, the two-sided one and their limit, each with its tables |
//! | `arith` | Double-doubles, `exp` and `ln`, and instruction sets |
//! | `error` | Bad input, bugs, and allocation that may fail |
//!
//! The comments name the source of each method, or say that it is derived here. docs/how-it-works/references.md has the
//! full references.

mod arith;
mod crossing;
mod decisions;
mod distributions;
mod error;
#[cfg(feature = "capi")]
mod ffi;
mod hypothesis;
mod null;
mod sample;

pub use crossing::alternative::{Alternative, Ties};
pub use crossing::bounded::Bound;
pub use crossing::bounded::null::Jump;
pub use crossing::options::Options;
pub use crossing::two_sample_distribution::TwoSample;
pub use crossing::{Crossing, crossing};
pub use decisions::bands::{Band, BandMethod, Step, ecdf_band, null_band};
pub use decisions::distance::distance_interval;
pub use decisions::equal_levels_test::test_equal_levels;
pub use decisions::power::{power, sample_size};
pub use decisions::two_samples::critical::two_sample_critical_value;
pub use decisions::two_samples::{Simulation, two_sample_power, two_sample_sizes};
pub use distributions::continuous::{Smirnov, TwoSided};
pub use distributions::function::{Evaluation, Function};
pub use distributions::kolmogorov;
pub use error::{Error, Flags, Warning};
pub use hypothesis::discrete::{discrete_isf, p_value_discrete, test_discrete};
pub use hypothesis::fitted::{Family, Fitted, p_value_fitted, p_value_from_scores, test_fitted};
pub use hypothesis::one_sample::test_one_sample;
pub use hypothesis::sample::{critical_value, p_value, test_counted, test_one_sample_with_cdf, test_sample};
pub use hypothesis::two_samples::{p_value_two_samples, test_two_histograms, test_two_samples};
pub use hypothesis::with_jumps::{p_value_with_jumps, test_with_jumps};
pub use hypothesis::{Outcome, Reading, inspect};
pub use null::{Functions, Null, Support};
