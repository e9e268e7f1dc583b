//! The caller's control over a call.

use std::fmt;

use super::context::{Context, Control};
use crate::arith::simd::Level;
use crate::error::Error;

/// How much work a call may take, how to end it early, and how values were rounded. Each function that these can
/// change is also a method here.
///
/// ```
/// use smirnov::{Alternative::TwoSided, Error, Options};
///
/// let quick = Options::new().effort(0.0).p_value_two_samples(3_000_000, 4_000_001, 0.001, TwoSided)?;
/// assert!(!quick.exact);
///
/// let ended = Options::new().interrupt(&|| true).p_value_two_samples(3_000_000, 4_000_001, 0.001, TwoSided);
/// assert_eq!(ended, Err(Error::Interrupted));
/// # Ok::<(), smirnov::Error>(())
/// ```
///
/// Beside the errors of the function that it stands for, each method may give [`Error::Effort`], [`Error::Resolution`] and
/// [`Error::Interrupted`].
#[derive(Clone, Copy)]
#[must_use]
pub struct Options<'a>(pub(crate) Control<'a>);

impl Default for Options<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("effort", &self.0.effort)
            .field("resolution", &self.0.resolution)
            .finish_non_exhaustive()
    }
}

impl<'a> Options<'a> {
    /// An effort of 1, no interrupt, and rounding that is inferred.
    pub const fn new() -> Self {
        Self(Control::DEFAULT)
    }

    /// The limit on work, as a multiple of [`TwoSample::MAX_WORK`](crate::TwoSample::MAX_WORK). It may be infinite.
    /// With 0 a test gives the quickest good answer, which is still exact if that takes under about a millisecond.
    pub const fn effort(self, effort: f64) -> Self {
        Self(Control { effort, ..self.0 })
    }

    /// The step that the values of one sample were rounded to. Each then stands for half a step on either side of it.
    /// With 0 they are taken as they are.
    pub const fn resolution(self, step: f64) -> Self {
        Self(Control { resolution: Some(step), ..self.0 })
    }

    /// A function that a recursion calls every few milliseconds, on the caller's thread. If it gives true, the call
    /// ends.
    pub const fn interrupt(self, interrupt: &'a dyn Fn() -> bool) -> Self {
        Self(Control { interrupt: Some(interrupt), ..self.0 })
    }

    pub(crate) fn context(self) -> Result<Context<'a>, Error> {
        Context::new(Level::best(), self.0)
    }
}

/// Defines each function twice: as a method of [`Options`], and as a free function that has the default options.
/// The expression after `where` computes it, given the call's [`Context`].
macro_rules! with_options {
    ($(
        $(#[$doc:meta])*
        fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty where $context:ident => $body:expr;
    )*) => {$(
        $(#[$doc])*
        pub fn $name($($argument: $type),*) -> $result {
            $crate::Options::new().$name($($argument),*)
        }

        impl $crate::Options<'_> {
            #[doc = concat!("[`", stringify!($name), "`](crate::", stringify!($name), "()) with these options.")]
            pub fn $name(self, $($argument: $type),*) -> $result {
                let $context = &self.context()?;
                $body
            }
        }
    )*};
}
pub(crate) use with_options;
