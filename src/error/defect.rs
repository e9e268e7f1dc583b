//! States that only a bug in this library can reach.
//!
//! A debug build panics at the line that finds one. A release build returns [`Error::Internal`], so that
//! no panic can reach C and no default value can pass for a result.

use crate::error::Error;

/// A failed internal check. It has no size, so a check in an inner loop costs only its branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Defect;

pub type Checked<T> = Result<T, Defect>;

impl From<Defect> for Error {
    fn from(_: Defect) -> Self {
        Self::Internal
    }
}

#[cold]
#[cfg_attr(debug_assertions, track_caller)]
pub fn defect<T>() -> Checked<T> {
    debug_assert!(false, "an internal check failed");
    Err(Defect)
}

#[inline]
#[cfg_attr(debug_assertions, track_caller)]
pub fn require(holds: bool) -> Checked<()> {
    if holds { Ok(()) } else { defect() }
}

pub trait OrDefect<T> {
    /// The value, which only a bug can have made absent.
    fn or_defect(self) -> Checked<T>;
}

impl<T> OrDefect<T> for Option<T> {
    #[inline]
    #[cfg_attr(debug_assertions, track_caller)]
    fn or_defect(self) -> Checked<T> {
        match self {
            Some(value) => Ok(value),
            None => defect(),
        }
    }
}
