//! What a statistic stands for, if it was rounded on its way.
//!
//! Where D takes separate values, P(D ≥ d) loses a whole step if d was rounded up. So a d that is passed to a test
//! stands for a value that D can take, if just one such value explains it. Each explanation is a window around d:
//!
//! | d is | The value lies within |
//! |---|---|
//! | A double | 2^-52, for the difference of two rounded shares |
//! | The end of a running sum of k terms | k·2^-54, and at least [`SNAP`] |
//! | A `float` | Half its last place; or 2^-22, for the difference of two shares that were floats |
//! | A decimal of three or more significant digits | Half its last place |
//!
//! The narrowest window that holds any value decides. If it holds several, d is taken as it is.

use super::thresholds::SNAP;
use crate::arith::{pow2, rough};
use crate::error::Error;

/// The narrowest window.
pub const DOUBLE: f64 = pow2(-52);

/// The values of D in a window.
#[derive(Clone, Copy)]
pub enum Found<T> {
    Nothing,
    One(T),
    Several,
}

/// Their radii, for a d from -1 to 2 whose running sum would have so many terms. It is 0 where one does not apply.
pub fn windows(d: f64, terms: f64, allows_decimals: bool) -> [f64; 5] {
    let is_float = f64::from(d as f32) == d;
    let last_place = f64::from_bits(d.abs().to_bits() >> 52 << 52) * pow2(-23);
    let [rounded, subtracted] = if is_float { [0.5 * last_place + DOUBLE, pow2(-22)] } else { [0.0; 2] };
    let decimal = if allows_decimals { decimal(d, is_float, rounded) } else { 0.0 };
    [DOUBLE, SNAP.max(terms * pow2(-54) + DOUBLE), rounded, subtracted, decimal]
}

/// Half the last place of d's shortest decimal, which may have been read as a float. A shorter one such as 0.11 is as
/// likely to be a threshold as a printout, so it gets 0.
fn decimal(d: f64, is_float: bool, of_float: f64) -> f64 {
    /// Powers of ten are exact up to this one.
    const MOST_PLACES: u32 = 22;
    /// The digits of a decimal with three significant ones, and with more than any double needs to stand for itself.
    const DIGITS: std::ops::Range<f64> = 100.0..1e15;
    let mut scale = 1.0;
    for _ in 0..MOST_PLACES {
        scale *= 10.0;
        let digits = rough::floor((d * scale).clamp(0.0, DIGITS.end) + 0.5) as f64;
        let read = digits / scale;
        if read == d || (is_float && f64::from(read as f32) == d) {
            let radius = 0.5 / scale + DOUBLE + if read == d { 0.0 } else { of_float };
            return if DIGITS.contains(&digits) { radius } else { 0.0 };
        }
    }
    0.0
}

/// What the narrowest window that holds any value holds, and that window's radius.
pub fn explain<T>(
    windows: [f64; 5],
    values_in: &mut dyn FnMut(f64) -> Result<Found<T>, Error>,
) -> Result<(Found<T>, f64), Error> {
    let mut tried = 0.0;
    loop {
        let wider = windows.into_iter().filter(|&radius| radius > tried);
        let Some(radius) = wider.min_by_key(|radius| radius.to_bits()) else {
            return Ok((Found::Nothing, 0.0));
        };
        match values_in(radius)? {
            Found::Nothing => tried = radius,
            found => return Ok((found, radius)),
        }
    }
}
