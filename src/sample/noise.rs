//! Values that differ only by the noise of their arithmetic, as 0.3, 0.1·3 and the `float` 0.3 do.
//!
//! A cluster is a run of distinct values, each of which is near the one before. It is one value if all of these hold:
//!
//! - One of its values is tied, so that the data are of a kind that repeats.
//! - It is [`ISOLATION`] times narrower than its distance from any other value.
//! - Its values are not all whole numbers, which arithmetic leaves exact.
//! - It has few values, or is as narrow as only the noise of doubles makes it.
//!
//! The rule is derived here. It needs no grid, so it also applies after a change of units or a logarithm.

use super::sort::{key, value};
use crate::arith::pow2;

/// Neighbours are near if their gap is under this fraction of the greatest magnitude. That is four roundings of a
/// `float`, and it allows for a small value that is the difference of two large ones.
const NEAR_BY_GREATEST: f64 = pow2(-22);
/// Near values also differ by under this fraction of their own magnitude. Otherwise one vast value, such as a code for a
/// missing one, would make all the others near.
const NEAR_BY_OWN: f64 = pow2(-16);
/// A magnitude under this may be what arithmetic has left of 0, and then has no digits of its own.
const NEARLY_ZERO: f64 = pow2(-30);
/// Two of many independent values are so much nearer to each other than to the rest with a probability of about 1/500.
const ISOLATION: f64 = 1000.0;
/// A number is seldom made in more ways than this where one of them is a `float`.
const FEW_VALUES: usize = 4;
/// A cluster of more values must be under this fraction of its magnitude, which is a million roundings of a double.
const DOUBLE_NOISE: f64 = pow2(-32);
/// A cluster with no other value to compare it with must be under this fraction, which is four such roundings.
const LAST_PLACES: f64 = pow2(-50);
/// The room beside a cluster that has no neighbour.
const UNBOUNDED: f64 = f64::INFINITY;

/// Finds the clusters as the distinct values come in rising order. It keeps half of each value, so that no gap
/// overflows.
#[derive(Clone, Copy)]
pub struct Noise {
    near_by_greatest: f64,
    /// The ends of the current cluster, and its distance from the value before it.
    first: f64,
    last: f64,
    room_before: f64,
    /// How many distinct values it has.
    len: usize,
    is_tied: bool,
    /// Whether its values are whole. This is known only once it has two.
    is_whole: bool,
}

pub fn is_whole(value: f64) -> bool {
    value.abs() >= pow2(52) || (value.abs() + pow2(52)) - pow2(52) == value.abs()
}

/// The greatest finite magnitude among some values.
pub fn greatest_magnitude(values: &[f64]) -> f64 {
    // The key of an infinity wraps round to the least of all.
    let shift = i64::MAX - key(f64::MAX);
    let greatest = values.iter().fold(shift, |most, each| most.max(key(each.abs()).wrapping_add(shift)));
    value(greatest - shift)
}

impl Noise {
    pub fn new(greatest_magnitude: f64) -> Self {
        Self {
            near_by_greatest: 0.5 * NEAR_BY_GREATEST * greatest_magnitude,
            first: -UNBOUNDED,
            last: -UNBOUNDED,
            room_before: UNBOUNDED,
            len: 0,
            is_tied: false,
            is_whole: false,
        }
    }

    /// Takes the next distinct value. If that ends a cluster which is one value, it gives the cluster's length.
    #[cfg_attr(optimized, inline(always))]
    pub fn next(&mut self, value: f64, is_tied: bool) -> Option<usize> {
        let half = 0.5 * value.clamp(f64::MIN, f64::MAX);
        let gap = half - self.last;
        if gap < self.near_by_greatest && (gap < NEAR_BY_OWN * half.abs() || half.abs() < NEARLY_ZERO) {
            self.is_whole = (self.len == 1 || self.is_whole) && is_whole(2.0 * self.last) && is_whole(value);
            (self.last, self.len, self.is_tied) = (half, self.len + 1, self.is_tied || is_tied);
            return None;
        }
        let ended = self.ended(gap);
        (self.first, self.last, self.room_before, self.len, self.is_tied) = (half, half, gap, 1, is_tied);
        ended
    }

    /// [`Self::next`] after the last value.
    pub fn finish(&self) -> Option<usize> {
        self.ended(UNBOUNDED)
    }

    #[cfg_attr(optimized, inline(always))]
    fn ended(&self, room_after: f64) -> Option<usize> {
        if self.len < 2 || !self.is_tied || self.is_whole {
            return None;
        }
        let (width, size) = (self.last - self.first, self.first.abs().max(self.last.abs()));
        let is_noise = match self.room_before.min(room_after) {
            UNBOUNDED => width <= LAST_PLACES * size,
            room => {
                width < room / ISOLATION
                    && (self.len <= FEW_VALUES || width < DOUBLE_NOISE * size || size < NEARLY_ZERO)
            }
        };
        is_noise.then_some(self.len)
    }
}
