//! The choices that a test offers.

use crate::crossing::side::{Side, Sides};

/// What a test looks for, with the names of SciPy and R.
///
/// The first distribution function is the sample's, or the first sample's. The second is the given
/// one, or the second sample's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Alternative {
    /// D, the greater of D⁺ and D⁻.
    #[default]
    TwoSided,
    /// D⁺, by which the first rises above the second. Its values then tend to be *smaller*.
    Greater,
    /// D⁻, by which the first falls below the second.
    Less,
}

impl Alternative {
    /// Whether D⁻ counts, and whether D⁺ does.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn sides(self) -> Sides<bool> {
        Sides { below: self != Self::Greater, above: self != Self::Less }
    }

    /// The alternative for the values in reverse order.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::TwoSided => Self::TwoSided,
            Self::Greater => Self::Less,
            Self::Less => Self::Greater,
        }
    }

    /// The side of the statistic, given whether a two-sided test would take D⁺.
    pub(crate) fn side(self, prefers_plus: bool) -> Side {
        if self == Self::Greater || (self == Self::TwoSided && prefers_plus) {
            Side::Above
        } else {
            Side::Below
        }
    }
}

/// What a test of two samples does about equal values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Ties {
    /// The p-value is that of continuous data, as in SciPy. With ties it is too large.
    Ignore,
    /// The p-value is exact given the pooled values, as in R. Tied values that differ only by the noise of their
    /// arithmetic, as 0.3 and 0.1·3 do, are equal.
    Condition,
    /// As `Condition`. But where that is slow and the ties move the p-value by under 10%, it is approximated to about
    /// 1%, and is not exact.
    #[default]
    Auto,
}
