//! The Kolmogorov-Smirnov distributions and tests, within 0.51 ulp.
//!
//! For a sample of n values from a continuous distribution F, with empirical distribution Fₙ, the
//! statistic D⁺ₙ is the greatest Fₙ - F, and D⁻ₙ the greatest F - Fₙ. Both follow [`Smirnov`], and
//! the greater of them follows [`TwoSided`]. These two laws hold for every n up to 2^53, at a cost
//! that does not grow with n. [`TwoSample`] is the law for two empirical distributions, and
//! [`crossing`] the chance that one crosses any bounds. The tests take samples, counts or a statistic,
//! and nulls that are continuous, discrete or mixed. [`test_fitted`] allows for parameters that were fitted to the
//! sample.
//!
//! ```
//! use smirnov::{Alternative, Smirnov, test_one_sample};
//!
//! let distribution = Smirnov::new(3_000_000_000)?;
//! assert_eq!(distribution.sf(1e-5), 0.5488079773790556);
//!
//! let outcome = test_one_sample(&[0.61, 0.29, 0.06, 0.59, 0.73], Alternative::TwoSided)?;
//! println!("D = {}, p = {}", outcome.statistic, outcome.p_value);
//! # Ok::<(), smirnov::Error>(())
//! ```
//!
//! The one-sided law follows van Mulbregt, arXiv:1802.06966, with an expansion for large n.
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
//! | `distribution`, `inspect` | The safe interfaces to the laws; how a result was reached |
//! | `fitted` | The test against a distribution that was fitted to the same sample |
//! | `sample` | Statistics of data, and the tests built on them |
//! | `two_sample` | Equal sizes, the whole band, the bounds for a walk, and the approximation without ties |
//! | `bounded` | One sample's bounds for a walk: given ones, or those of a null with jumps |
//! | `method`, `approximate` | The choice of a method; the Gaussian bridge that stands in past the limit on work |
//! | `walk` | The chance of crossing any bounds, with a binomial or a Poisson kernel |
//! | `context`, `price` | The caller's control over one call; what each method costs |
//! | `two_sided` | Poles and polynomials, and its quantile's starts |
//! | `one_sided`, `kolmogorov` | Sums and the expansion, and its quantile's starts; the limit law |
//! | `law` | What the laws share: the unrounded value and its rounding, Halley's steps, the array loop |
//! | `arith`, `simd` | Double-doubles, `exp` and `ln`; instruction sets |
//! | `tables`, `thresholds` | Generated constants; where one method gives way to another |
//! | `alternative`, `side`, `span`, `error`, `defect`, `memory` | A test's choices; below and above; a range of cells; bad input; bugs; allocation that may fail |

mod arith;
mod crossing;
mod error;
#[cfg(feature = "capi")]
mod ffi;
mod hypothesis;
mod laws;

pub use crossing::alternative::{Alternative, Ties};
pub use crossing::bounded::Bound;
pub use crossing::bounded::null::Jump;
pub use crossing::options::Options;
pub use crossing::two_sample_law::TwoSample;
pub use crossing::{Crossing, crossing};
pub use error::Error;
pub use hypothesis::both_sides::{Side, TestResult, test, test_with_cdf};
pub use hypothesis::fitted::public::{p_value_fitted, p_value_from_scores, test_fitted};
pub use hypothesis::fitted::{Family, Fitted};
pub use hypothesis::one_sample::{test_one_sample, test_one_sample_with_cdf};
pub use hypothesis::walking::*;
pub use hypothesis::{Outcome, inspect};
pub use laws::continuous::{Smirnov, TwoSided};
pub use laws::function::{Evaluation, Function};
pub use laws::kolmogorov;
