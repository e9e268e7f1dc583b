//! The one-sided Kolmogorov-Smirnov distribution, within 0.51 ulp for every sample size up to 2^53,
//! at a cost that does not grow with the size.
//!
//! For a sample of n values from a continuous distribution F, with empirical distribution Fₙ, the
//! statistic D⁺ₙ is the greatest Fₙ - F, and D⁻ₙ the greatest F - Fₙ. Both follow [`Smirnov`].
//!
//! ```
//! let distribution = smirnov::Smirnov::new(3_000_000_000)?;
//! assert_eq!(distribution.sf(1e-5), 0.5488079773790556);
//!
//! let result = smirnov::test(&[0.61, 0.29, 0.06, 0.59, 0.73])?;
//! println!("D+ = {}, p = {}", result.plus.statistic, result.plus.p_value);
//! # Ok::<(), smirnov::Error>(())
//! ```
//!
//! The method follows van Mulbregt, arXiv:1802.06966, with an expansion for large n.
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
//! | `sample`, `inspect` | Tests of a sample; how a result was reached |
//! | `distribution`, `kolmogorov` | The safe interface; the two-sided limit law |
//! | `array` | Many arguments at once |
//! | `quantile` | Brackets and Halley's iteration |
//! | `eval` | The choice of method, the methods, and the final rounding |
//! | `arith`, `simd`, `tables` | Double-doubles, `exp` and `ln`; instruction sets; generated constants |

mod arith;
mod distribution;
mod error;
#[cfg(feature = "capi")]
mod ffi;
pub mod inspect;
pub mod kolmogorov;
mod law;
mod one_sided;
mod sample;
mod simd;
mod tables;
mod thresholds;
mod two_sided;

pub use distribution::{Smirnov, TwoSided};
pub use error::Error;
pub use law::function::{Evaluation, Function};
pub use sample::{Side, TestResult, test, test_with_cdf};
