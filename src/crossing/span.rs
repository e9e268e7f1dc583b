//! A range of states, or of the rises from one state to another, and the stride at which a state vector keeps them.

use std::ops::Range;

use crate::arith::pow2;
use crate::arith::rough::floor;
use crate::crossing::side::Side;

/// The whole numbers from `first` to `last`. It is empty if the first is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub first: i64,
    pub last: i64,
}

impl Span {
    pub const EMPTY: Self = Self::new(1, 0);
    /// The span of every count, which leaves room to add two such spans without overflow.
    pub const EVERYWHERE: Self = Self::new(-1 << 60, 1 << 60);

    #[cfg_attr(optimized, inline(always))]
    pub const fn new(first: i64, last: i64) -> Self {
        Self { first, last }
    }

    /// What one bound allows: the states from `bound` up if it is from below, or else those up to it.
    pub fn inside(side: Side, bound: i64) -> Self {
        match side {
            Side::Below => Self { first: bound, ..Self::EVERYWHERE },
            Side::Above => Self { last: bound, ..Self::EVERYWHERE },
        }
    }

    /// The whole numbers from `low` to `high`, and any that rounding may have moved outside.
    pub fn between(low: f64, high: f64) -> Self {
        /// More than the rounding of a product under 2^42. Past that, a kernel's margin is many states.
        const ROUNDING: f64 = pow2(-10);
        Self::new(-floor(ROUNDING - low), floor(high + ROUNDING))
    }

    pub fn edge(self, side: Side) -> i64 {
        match side {
            Side::Below => self.first,
            Side::Above => self.last,
        }
    }

    /// Everything past one edge.
    pub fn beyond(self, side: Side) -> Self {
        Self::inside(side.opposite(), self.edge(side) + side.sign())
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn is_empty(self) -> bool {
        self.first > self.last
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn len(self) -> i64 {
        (self.last - self.first + 1).max(0)
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn contains(self, state: i64) -> bool {
        self.first <= state && state <= self.last
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn states(self) -> Range<i64> {
        self.first..self.last + 1
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn overlap(self, other: Self) -> Self {
        Self::new(self.first.max(other.first), self.last.min(other.last))
    }

    /// With so many more on each side.
    pub fn widened(self, by: i64) -> Self {
        Self::new(self.first - by, self.last + by)
    }

    /// Where these states can be after one of the rises.
    pub fn plus(self, rises: Self) -> Self {
        Self::new(self.first + rises.first, self.last + rises.last)
    }

    /// Every difference of one of these and one of the others.
    #[cfg_attr(optimized, inline(always))]
    pub fn minus(self, other: Self) -> Self {
        Self::new(self.first - other.last, self.last - other.first)
    }
}

/// The distance between the states that a state vector keeps, which is a power of two. Entry j of the state vector is
/// state j·stride.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stride {
    pub exponent: u32,
}

impl Stride {
    pub const ONE: Self = Self { exponent: 0 };

    pub fn states(self) -> i64 {
        1 << self.exponent
    }

    /// The entries whose states are in a span.
    pub fn entries(self, states: Span) -> Span {
        Span::new(-(-states.first >> self.exponent), states.last >> self.exponent)
    }

    /// The states from that of the first entry to that of the last.
    pub fn states_of(self, entries: Span) -> Span {
        Span::new(entries.first << self.exponent, entries.last << self.exponent)
    }
}
