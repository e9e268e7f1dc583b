//! Why an answer needs care.

use std::ffi::CStr;
use std::fmt;
use std::ops::BitOr;

/// A reason why a test's answer needs care. Each value is that of its `SMIRNOV_WARNING_` flag in C.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// The given statistic seems to be rounded, and the digits that it has lost would change the p-value by over 10%.
    RoundedStatistic = 1,
    /// Two samples have so many ties that the p-value which ignores them is too large. Use [`Ties::Condition`].
    ///
    /// [`Ties::Condition`]: crate::Ties::Condition
    IgnoredTies = 2,
    /// The exact p-value is past the limit on work, so this one is an approximation.
    Approximation = 4,
    /// The p-value rests on a far tail that the input has lost to rounding.
    LostTail = 8,
    /// Many values are equal, but were taken as they are. They have too few distinct values to be read as rounded, or
    /// the test had only the values of F. If they were rounded, the p-value is too small.
    Ties = 16,
    /// The test rejects values that it read as rounded to the nearest, but might not if they were truncated.
    Truncated = 32,
    /// The null gives an observation a probability of 0.
    Impossible = 64,
}

impl Warning {
    /// Every warning, in the order of the flags.
    pub(crate) const ALL: [Self; 7] = [
        Self::RoundedStatistic,
        Self::IgnoredTies,
        Self::Approximation,
        Self::LostTail,
        Self::Ties,
        Self::Truncated,
        Self::Impossible,
    ];

    pub(crate) fn sentence(self) -> &'static CStr {
        match self {
            Self::RoundedStatistic => {
                c"the statistic seems to be rounded, and the digits that it has lost would change the p-value by over \
                  10%: pass it with all its digits"
            }
            Self::IgnoredTies => {
                c"the samples have so many ties that the p-value which ignores them is too large: condition on the ties"
            }
            Self::Approximation => c"the exact p-value is past the limit on work, so this is an approximation",
            Self::LostTail => c"the p-value rests on a far tail that the input has lost to rounding",
            Self::Ties => {
                c"the sample has many ties, which were taken as they are and speak against a continuous distribution: \
                  if the values were rounded, test them with their resolution"
            }
            Self::Truncated => {
                c"the tied values were read as rounded to the nearest, and the test might not reject if they were \
                  truncated, as ages are: in that case add half a step to each. To confirm, state their resolution"
            }
            Self::Impossible => c"the null gives an observation a probability of 0: check the data and the parameters",
        }
    }

    /// The set of this warning alone if the condition holds, and otherwise the empty set.
    pub(crate) fn when(self, condition: bool) -> Flags {
        Flags(if condition { self as u32 } else { 0 })
    }
}

/// The warning's sentence.
impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentence().to_string_lossy())
    }
}

/// A set of warnings.
///
/// ```
/// use smirnov::{Alternative, Ties, Warning, test_two_histograms};
///
/// let outcome = test_two_histograms(&[30, 10], &[20, 20], Alternative::TwoSided, Ties::Ignore)?;
/// assert!(outcome.flags.contains(Warning::IgnoredTies));
/// outcome.flags.iter().for_each(|warning| eprintln!("{warning}"));
/// # Ok::<(), smirnov::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Flags(u32);

impl Flags {
    /// The empty set.
    pub const NONE: Self = Self(0);

    /// Whether the set has no warning.
    #[must_use]
    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    /// Whether the set has this warning.
    #[must_use]
    pub fn contains(self, warning: Warning) -> bool {
        self.0 & warning as u32 != 0
    }

    /// The warnings in the set.
    pub fn iter(self) -> impl Iterator<Item = Warning> {
        Warning::ALL.into_iter().filter(move |&warning| self.contains(warning))
    }

    /// The set as C has it, with a bit for each warning.
    #[must_use]
    pub fn bits(self) -> u32 {
        self.0
    }
}

impl From<Warning> for Flags {
    fn from(warning: Warning) -> Self {
        Self(warning as u32)
    }
}

impl BitOr for Flags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl fmt::Debug for Flags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
