//! What a statistic stands for, if it was rounded before it was passed to a test. Every rule for that is in this file.
//!
//! Where D takes separate values, P(D ≥ d) loses a whole step if d was rounded up. So a d that is passed to a test
//! stands for a value that D can take, if just one such value explains it. Each explanation is a window around d:
//!
//! | d is | The value lies within |
//! |---|---|
//! | A double | 2^-52, for the difference of two rounded fractions |
//! | The end of a running sum of k terms | k·2^-54, and at least [`SNAP`] |
//! | A `float` | Half a unit in its last place; or 2^-22, for the difference of two fractions that were floats |
//! | A decimal | Half a unit in its last digit; or 2^-22 more, if it may have been printed from a `float` |
//!
//! The narrowest window that contains any value decides. A caller who knows how d was rounded may give a window too,
//! which is tried first.
//!
//! If no window singles out a value, d is taken as it is, and there is a [`Doubt`]: the observed statistic may be
//! anywhere within half of d's last digit. Where the p-value changes by over 10% in that range, the test warns.
//! It is then not exact, unless d has under three significant digits. Such a d may well be a threshold, and the p-value
//! is the right one for that.

use super::context::Context;
use super::thresholds::SNAP;
use crate::arith::{pow2, rough};
use crate::distributions::tails::Tails;
use crate::error::Error;

/// The narrowest window: the error of the difference of two doubles in [0, 1].
const DOUBLE: f64 = pow2(-52);
/// The error of the difference of two floats in [0, 1], each of which may have been rounded twice.
const SUBTRACTED_FLOATS: f64 = pow2(-22);
/// A decimal of under three significant digits, such as 0.11, could be a threshold.
const LEAST_TELLING_DIGITS: f64 = 100.0;
/// ln 1.1: the p-value has risen by 10%.
const LOG_RISE: f64 = 0.095_310_179_804_324_86;
/// ln 0.9: the p-value has fallen by 10%.
const LOG_FALL: f64 = -0.105_360_515_657_826_3;

/// A statistic as the caller gave it.
#[derive(Clone, Copy)]
pub struct Observed {
    pub d: f64,
    /// How far the caller knows that rounding may have moved it, as a narrow floating-point type does. It may be 0.
    pub rounding: f64,
    /// Whether a decimal of under three significant digits is a threshold, which stands for no other value.
    pub is_threshold_if_short: bool,
}

/// The values of D in a window.
#[derive(Clone, Copy)]
pub enum Found<T> {
    Nothing,
    One(T),
    Several,
}

/// How a statistic was read.
pub struct Reading<T> {
    /// What the deciding window contains.
    pub found: Found<T>,
    /// The radius of that window.
    pub radius: f64,
    pub doubt: Option<Doubt>,
}

/// The range in which the unrounded statistic lies, where that is not known to be a single value of D.
#[derive(Clone, Copy)]
pub struct Doubt {
    range: [f64; 2],
    /// Whether the caller said that d was rounded. Otherwise only its few digits suggest it.
    pub is_declared: bool,
    /// Whether d has so few digits that it may be a threshold, and not a statistic that was rounded.
    may_be_threshold: bool,
    /// Whether the test has taken the likeliest value in the range, so that no warning is due.
    is_settled: bool,
}

/// What a [`Doubt`] does to the p-value.
#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    None,
    /// The p-value is not exact, but is within 10%, or is that of the likeliest value.
    Small,
    /// The p-value may be off by over 10%.
    Large,
    /// The p-value is exact if d is a threshold, and otherwise may be off by over 10%.
    LargeUnlessThreshold,
}

impl Observed {
    pub fn new(d: f64) -> Self {
        Self { d, rounding: 0.0, is_threshold_if_short: false }
    }

    fn is_short(self) -> bool {
        Decimal::of(self.d.clamp(-1.0, 2.0)).is_some_and(|decimal| decimal.digits < LEAST_TELLING_DIGITS)
    }

    /// The radii of the windows in the table above, for a running sum of so many terms. One that does not apply is 0.
    fn windows(self, terms: f64, is_discrete: bool) -> [f64; 6] {
        let d = self.d.clamp(-1.0, 2.0);
        let [rounded, subtracted] =
            if is_float(d) { [float_rounding(d), SUBTRACTED_FLOATS] } else { [0.0; 2] };
        let may_be_typed = is_discrete && !(self.is_threshold_if_short && self.is_short());
        let decimal = Decimal::of(d).filter(|_| may_be_typed).map_or(0.0, |decimal| decimal.radius);
        let printed = if may_be_typed { half_last_digit(d) } else { 0.0 };
        [DOUBLE, SNAP.max(terms * pow2(-54) + DOUBLE), rounded, subtracted, decimal, printed]
    }

    /// The greatest radius that [`Self::read`] asks about.
    pub fn widest(self, terms: f64, is_discrete: bool) -> f64 {
        self.windows(terms, is_discrete).into_iter().fold(self.rounding, f64::max)
    }

    /// `values_in` tells which values of D lie within a radius of d. Unless `is_discrete`, D takes every value in some
    /// interval, so that a decimal explains no single one and raises no doubt.
    pub fn read<T>(
        self,
        terms: f64,
        is_discrete: bool,
        values_in: &mut dyn FnMut(f64) -> Result<Found<T>, Error>,
    ) -> Result<Reading<T>, Error> {
        let declared = if self.rounding > 0.0 { values_in(self.rounding)? } else { Found::Nothing };
        if let Found::One(_) = declared {
            return Ok(Reading { found: declared, radius: self.rounding, doubt: None });
        }
        let windows = self.windows(terms, is_discrete);
        let (found, radius) = narrowest(windows, values_in)?;
        let [_, running_sum, ..] = windows;
        let (reach, is_declared) = match (declared, &found) {
            (Found::Several, _) => (self.rounding, true),
            (_, Found::One(_)) => (0.0, false),
            // To the precision of doubles, d is a value that D can take.
            (_, Found::Several) if radius <= running_sum => (0.0, false),
            _ => (if is_discrete { half_last_digit(self.d) } else { 0.0 }, false),
        };
        let doubt = (reach > 0.0).then(|| Doubt {
            range: [self.d - reach, self.d + reach],
            is_declared,
            may_be_threshold: self.is_short() && !is_declared,
            is_settled: false,
        });
        Ok(Reading { found, radius, doubt })
    }
}

impl Doubt {
    pub fn settled(self) -> Self {
        Self { is_settled: true, ..self }
    }

    /// `log_p_value` is the test's. `tails_at` takes a statistic as it is, and an approximation of it is good enough.
    pub fn effect(
        self,
        log_p_value: f64,
        tails_at: &dyn Fn(f64, &Context) -> Result<Tails, Error>,
        context: &Context,
    ) -> Result<Effect, Error> {
        if self.is_settled {
            return Ok(Effect::Small);
        }
        let quick = context.with_no_effort();
        let [greatest, least] =
            [tails_at(self.range[0], &quick)?.log_sf, tails_at(self.range[1], &quick)?.log_sf];
        Ok(if greatest > log_p_value + LOG_RISE || least < log_p_value + LOG_FALL {
            if self.may_be_threshold { Effect::LargeUnlessThreshold } else { Effect::Large }
        } else if self.is_declared && greatest != least {
            Effect::Small
        } else {
            Effect::None
        })
    }
}

/// What the narrowest window that contains any value contains, and that window's radius.
fn narrowest<T>(
    windows: [f64; 6],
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

/// How far printing may have moved a statistic: half a unit in the last digit of its shortest decimal. It is 0 if d has
/// all the digits of a double, or is outside (0, 2].
pub fn half_last_digit(d: f64) -> f64 {
    /// A float is printed with nine significant digits at most.
    const FLOAT_DIGITS: f64 = 1e9;
    /// A small statistic that was a float has no more than this relative error.
    const SMALL_FLOAT: f64 = pow2(-14);
    Decimal::of(d.clamp(-1.0, 3.0)).filter(|_| d > 0.0 && d <= 2.0).map_or(
        0.0,
        |Decimal { digits, radius }| {
            // The digits may be those of a float, which was itself rounded: 11/24 is printed as 0.45833334.
            radius + if digits < FLOAT_DIGITS { SUBTRACTED_FLOATS.min(SMALL_FLOAT * d) } else { 0.0 }
        },
    )
}

fn is_float(d: f64) -> bool {
    f64::from(d as f32) == d
}

/// Half a unit in the last place of a float, and the rounding of the double that it came from.
fn float_rounding(d: f64) -> f64 {
    f64::from_bits(d.abs().to_bits() >> 52 << 52) * pow2(-24) + DOUBLE
}

/// The shortest decimal that gives a number, when read as a double or as a float.
struct Decimal {
    /// The significant digits, as a whole number.
    digits: f64,
    /// Half a unit in its last digit, and the rounding on reading it.
    radius: f64,
}

impl Decimal {
    /// There is none if it takes more than 15 digits.
    fn of(d: f64) -> Option<Self> {
        /// Powers of ten are exact up to this one.
        const MOST_DECIMALS: u32 = 22;
        /// Any decimal with fewer digits than this survives being read as a double.
        const TOO_MANY_DIGITS: f64 = 1e15;
        let mut scale = 1.0;
        for _ in 0..MOST_DECIMALS {
            scale *= 10.0;
            let digits = rough::floor((d * scale).clamp(0.0, TOO_MANY_DIGITS) + 0.5) as f64;
            let read = digits / scale;
            if read == d || (is_float(d) && f64::from(read as f32) == d) {
                let radius = 0.5 / scale + DOUBLE + if read == d { 0.0 } else { float_rounding(d) };
                return (digits < TOO_MANY_DIGITS).then_some(Self { digits, radius });
            }
        }
        None
    }
}
