//! The two sides of the mean, and a value for each.

use std::ops::{Index, IndexMut};

/// A count that is too low crosses a bound from below, and makes D⁻. One that is too high makes D⁺.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Below,
    Above,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Below, Self::Above];

    pub fn opposite(self) -> Self {
        match self {
            Self::Below => Self::Above,
            Self::Above => Self::Below,
        }
    }

    /// The direction from the mean to this side.
    pub fn sign(self) -> i64 {
        match self {
            Self::Below => -1,
            Self::Above => 1,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sides<T> {
    pub below: T,
    pub above: T,
}

impl<T> Sides<T> {
    #[cfg_attr(optimized, inline(always))]
    pub fn from_fn(mut value: impl FnMut(Side) -> T) -> Self {
        Self { below: value(Side::Below), above: value(Side::Above) }
    }

    pub fn try_from_fn<E>(mut value: impl FnMut(Side) -> Result<T, E>) -> Result<Self, E> {
        Ok(Self { below: value(Side::Below)?, above: value(Side::Above)? })
    }

    pub fn mirrored(self) -> Self {
        Self { below: self.above, above: self.below }
    }
}

impl Sides<bool> {
    pub fn are_both(self) -> bool {
        self.below && self.above
    }
}

impl<T> Index<Side> for Sides<T> {
    type Output = T;

    #[cfg_attr(optimized, inline(always))]
    fn index(&self, side: Side) -> &T {
        match side {
            Side::Below => &self.below,
            Side::Above => &self.above,
        }
    }
}

impl<T> IndexMut<Side> for Sides<T> {
    #[cfg_attr(optimized, inline(always))]
    fn index_mut(&mut self, side: Side) -> &mut T {
        match side {
            Side::Below => &mut self.below,
            Side::Above => &mut self.above,
        }
    }
}
