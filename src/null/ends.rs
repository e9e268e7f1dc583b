//! A discrete distribution at some points of its support. The points between two of them form one bin.

use super::checked::NOISE;
use crate::arith::pow2;
use crate::error::Error;
use crate::error::memory::collected;

/// Values of F that are this close are the same to the recursion.
pub const RESOLUTION: f64 = pow2(-52);
/// A statistic is not known well enough to point into a tail under this, so a search enters one only if it is named.
pub const FINE_TAIL: f64 = pow2(-46);
/// The recursion scales probabilities itself, with no rounding, if their sum is this near to 1.
const SCALED: f64 = pow2(-31);

/// The upper end of a bin.
#[derive(Clone, Copy)]
pub struct End {
    /// A whole number, or an infinity.
    pub point: f64,
    /// P(X ≤ point).
    pub lower: f64,
    /// P(X > point).
    pub upper: f64,
    /// How far the thinner of the two may be off, beyond its rounding.
    pub error: f64,
}

impl End {
    pub fn is_upper(self) -> bool {
        self.upper < self.lower
    }

    pub fn tail(self) -> f64 {
        self.lower.min(self.upper)
    }
}

/// What lies between two neighbouring ends.
#[derive(Clone, Copy)]
pub struct Gap(pub End, pub End);

impl Gap {
    /// The bin's probability, as a difference of the thinner tails.
    pub fn mass(self) -> f64 {
        let Self(a, b) = self;
        if a.lower < 0.5 { b.lower - a.lower } else { a.upper - b.upper }.max(0.0)
    }

    /// Whether there are points of the support within it.
    pub fn is_open(self) -> bool {
        self.0.point + 1.0 < self.1.point
    }

    /// Whether a statistic could single out one of those.
    pub fn is_splittable(self) -> bool {
        let Self(a, b) = self;
        self.is_open() && b.lower - a.lower > RESOLUTION && b.lower.min(a.upper) > FINE_TAIL
    }
}

/// Rising ends, from before the first point of the support to its last.
pub struct Ends<'a> {
    pub list: Vec<End>,
    /// The probability of each bin, if the caller listed them. Differences of tails would lose their last bits.
    pub given: Option<&'a [f64]>,
}

impl Ends<'_> {
    pub fn gaps(&self) -> impl Iterator<Item = Gap> + Clone {
        self.list.iter().zip(self.list.iter().skip(1)).map(|(&a, &b)| Gap(a, b))
    }

    /// The number of ends below a point.
    pub fn position(&self, point: f64) -> usize {
        self.list.partition_point(|end| end.point < point)
    }

    pub fn at(&self, point: f64) -> Result<End, Error> {
        self.list.get(self.position(point)).copied().ok_or(Error::Internal)
    }

    /// The probability of each bin. Two formulas may disagree by their noise, and a greater excess means that F falls.
    pub fn masses(&self) -> Result<Vec<f64>, Error> {
        if let Some(given) = self.given {
            return collected(given.iter().copied());
        }
        let mut masses = collected(self.gaps().map(Gap::mass))?;
        let total: f64 = masses.iter().sum();
        if (total - 1.0).abs() > NOISE {
            return Err(Error::Decreasing);
        }
        if (total - 1.0).abs() > SCALED {
            masses.iter_mut().for_each(|mass| *mass /= total);
        }
        Ok(masses)
    }
}
