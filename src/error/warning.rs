//! Why an answer needs care.

use std::ffi::CStr;
use std::fmt;

/// Why a test's answer needs care, though it is the best that the input allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// The test is for a continuous distribution, but so many values are equal that its p-value is too small.
    Ties,
    /// The exact p-value is past the limit on work, so this one is an approximation.
    Approximation,
    /// The p-value rests on a far tail that the input has lost to rounding.
    LostTail,
}

impl Warning {
    pub(crate) fn sentence(self) -> &'static CStr {
        match self {
            Self::Ties => {
                c"the sample has too many ties for a continuous distribution, so the p-value is too small: \
                  if the values are rounded or are counts, test them against a discrete distribution"
            }
            Self::Approximation => {
                c"the exact p-value is past the limit on work, so this is an approximation"
            }
            Self::LostTail => c"the p-value rests on a far tail that the input has lost to rounding",
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentence().to_string_lossy())
    }
}
