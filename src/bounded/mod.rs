//! The chance that the empirical distribution of n uniform values crosses bounds.
//!
//! The bounds are given one by one, or follow from a statistic and a null with [`jumps`].

pub mod jumps;
mod limits;

use limits::{Limits, Run};

use crate::error::Error;
use crate::law::tails::Tails;
use crate::simd::Level;

/// The number of values at or below `t` must be from `least` to `most`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound {
    /// A place in [0, 1].
    pub t: f64,
    /// Zero or less is no bound.
    pub least: i64,
    /// n or more is no bound.
    pub most: i64,
}

pub fn crossing(n: u64, len: usize, bound: &dyn Fn(usize) -> Bound, level: Level) -> Result<Tails, Error> {
    let mut limits = Limits::new(n, level)?;
    // The greatest bound from below so far, and the least from above at the present place.
    let (mut before, mut floor, mut ceiling) = (0.0, 0, i64::MAX);
    for index in 0..len {
        let Bound { t, least, most } = bound(index);
        if t.is_nan() || !(0.0..=1.0).contains(&t) {
            return Err(Error::Element { index, value: t });
        }
        if t < before {
            return Err(Error::Order { index, value: t });
        }
        (floor, ceiling) = (floor.max(least), if t == before { ceiling.min(most) } else { most });
        (before, limits.is_certain) = (t, limits.is_certain || floor > ceiling);
    }
    let mut width = 0;
    for Bound { t, least, most } in (0..len).map(bound) {
        let [at, rest] = limits.times(t);
        limits.add(0, Run { at, rest, bound: least, len: 1 })?;
        limits.add(1, Run { at, rest, bound: most, len: 1 })?;
        width = width.max(most.min(n as i64).saturating_sub(least.max(0)));
    }
    limits.tails(width as f64)
}
