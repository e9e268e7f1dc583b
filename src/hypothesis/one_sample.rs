//! The test of one sample, for any alternative.
//!
//! The p-value is that of the unrounded statistic. A closed form takes it as it is. Elsewhere the distribution
//! is evaluated at a neighbouring double and moved along its slope, which leaves an error under 2^-80.

use super::Outcome;
use super::statistic::bins::{self, Greatest};
use crate::arith::Dd;
use crate::arith::simd::{Isa, Level, compiled, dispatch};
use crate::crossing::alternative::Alternative;
use crate::crossing::bounded::null::LEAST_CARRIED;
use crate::crossing::side::Sides;
use crate::distributions::dispatched::{Dispatched, either_distribution};
use crate::distributions::one_sided::region::is_upper_closed;
use crate::distributions::probability::Probability;
use crate::distributions::tails::Tails;
use crate::distributions::value::{Form, Quantity, Value};
use crate::distributions::{Distribution, is_past_first_knot};
use crate::distributions::{one_sided, two_sided};
use crate::error::{Error, Flags, Warning};
use crate::sample::distinct::runs_if_ties_matter;

/// Tests whether `u`, in any order, is uniform on [0, 1].
///
/// It takes linear time, and its p-value is exact for continuous data. If ties matter, the outcome has [`Warning::Ties`]
/// and is not exact: only [`test_sample`](crate::test_sample) can allow for them. If the whole sample is within 2^-30 of 1, the p-value of D⁻ rests on
/// digits that `u` has lost. It then has [`Warning::LostTail`], and is not exact: test the survival function's values
/// instead, with the opposite alternative. If D⁺ and D⁻ are equal, a two-sided test reports D⁻, as SciPy does.
///
/// ```
/// use smirnov::{Alternative, test_one_sample};
///
/// let outcome = test_one_sample(&[0.5, 0.125, 0.25, 0.375], Alternative::TwoSided)?;
/// assert_eq!((outcome.statistic, outcome.sign, outcome.p_value), (0.5, 1, 3.0 / 16.0));
/// # Ok::<(), smirnov::Error>(())
/// ```
///
/// # Errors
/// [`Error::EmptySample`], [`Error::Element`] for a NaN or a value outside [0, 1], and
/// [`Error::OutOfMemory`].
pub fn test_one_sample(u: &[f64], alternative: Alternative) -> Result<Outcome, Error> {
    test_at_level(u, alternative, Level::best())
}

/// Of the observations whose u is `at`, the greatest for D⁺ and the least for D⁻.
pub fn observation_at(observations: &[f64], u: &[f64], at: f64, sign: i32) -> f64 {
    let sharing = observations.iter().zip(u).filter(|&(_, &u)| u == at).map(|(&value, _)| value);
    sharing.reduce(if sign > 0 { f64::max } else { f64::min }).unwrap_or(f64::NAN)
}

/// D, its sign, and the u at which it is reached.
pub fn two_sided_statistic(u: &[f64], level: Level) -> Result<(f64, i32, f64), Error> {
    let (extreme, sign) = choose(bins::extremes(u, level)?, Alternative::TwoSided);
    Ok((extreme.statistic(), sign, extreme.value()))
}

/// Of D⁺ and D⁻, the statistic and its sign.
fn choose([plus, minus]: [Greatest; 2], alternative: Alternative) -> (Greatest, i32) {
    let side = alternative.side((plus.best.hi, plus.best.lo) > (minus.best.hi, minus.best.lo));
    (Sides { below: minus, above: plus }[side], side.sign() as i32)
}

pub fn test_at_level(u: &[f64], alternative: Alternative, level: Level) -> Result<Outcome, Error> {
    let outcome = of_uniform(u, alternative, level)?;
    Ok(if runs_if_ties_matter(u, false)?.is_some() { outcome.doubted(Warning::Ties) } else { outcome })
}

/// The test, with each value taken as it is.
pub fn of_uniform(u: &[f64], alternative: Alternative, level: Level) -> Result<Outcome, Error> {
    let (extreme, sign) = choose(bins::extremes(u, level)?, alternative);
    let (count, is_two_sided) = (u.len() as u64, alternative == Alternative::TwoSided);
    let tails = dispatch!(level, simd => compiled!(simd, tails(simd, count, is_two_sided, extreme)));
    let (statistic, location) = (extreme.statistic(), extreme.value());
    // Above 1 - 1/n, D⁻ is the least u and P(D⁻ ≥ d) = (1 - d)ⁿ. A double near 1 has few digits of 1 - d.
    let is_lost = sign < 0 && statistic >= 1.0 - LEAST_CARRIED;
    let outcome = Outcome::of_statistic(statistic, (tails, Warning::LostTail.when(is_lost)));
    Ok(Outcome { location, sign, ..outcome })
}

#[cfg_attr(optimized, inline(always))]
fn tails<S: Isa>(simd: S, count: u64, is_two_sided: bool, extreme: Greatest) -> Tails {
    let (n, c, rest) = (count as i64 as f64, extreme.best, extreme.rest());
    if rest.hi == 0.0 {
        return Tails::IMPOSSIBLE;
    }
    if (c.hi, c.lo) <= (if is_two_sided { 0.5 } else { 0.0 }, 0.0) {
        return Tails::CERTAIN;
    }
    let value = if is_two_sided && count > 1 && !is_past_first_knot(c) {
        two_sided::closed_form::lower(n, c)
    } else if is_two_sided && (count == 1 || (count == 2 && rest.hi > 0.25)) {
        two_sided::closed_form::upper(n, rest)
    } else if is_upper_closed(n.max(2.0), rest.hi) {
        let value = one_sided::closed_form::upper::<false>(n, rest);
        if is_two_sided { two_sided::closed_form::doubled(value) } else { value }
    } else if is_two_sided {
        between_doubles(simd, two_sided::Size::new(count), c)
    } else {
        between_doubles(simd, one_sided::Size::new(count), c)
    };
    Tails::of(simd, value)
}

#[cfg_attr(optimized, inline(always))]
fn between_doubles<S: Isa>(simd: S, distribution: impl Distribution, c: Dd) -> Value {
    let statistic = c / Dd::exact(distribution.n());
    let mut x = statistic.round();
    // The slope jumps at c = 1, so x must be strictly on the statistic's side of that.
    let side = if is_past_first_knot(c) { 1.0 } else { -1.0 };
    if Dd::two_product(distribution.n(), x).plus(-1.0).round() * side <= 0.0 {
        x = if side > 0.0 { x.next_up() } else { x.next_down() };
    }
    let value = distribution.evaluate::<S, true>(simd, x);
    let rise = if matches!(value.form, Form::Cdf | Form::LogCdf) { 1.0 } else { -1.0 };
    let tail =
        value.tail.plus(rise * value.derivative.hi * ((statistic.hi - x) + statistic.lo)).renormalize();
    Value { tail, ..value }
}

/// The outcome of a statistic of n values.
pub fn test_statistic(n: u64, d: f64, alternative: Alternative, level: Level) -> Result<Outcome, Error> {
    let of = |quantity| either_distribution(alternative == Alternative::TwoSided, n, level, quantity, d);
    let tails = Tails { sf: of(Quantity::Sf)?, cdf: f64::NAN, log_sf: of(Quantity::LogSf)? };
    Ok(Outcome::of_statistic(d, (tails, Flags::NONE)))
}

/// The statistic of n values whose p-value is p.
pub fn critical_value(n: u64, p: f64, alternative: Alternative, level: Level) -> Result<f64, Error> {
    match alternative {
        Alternative::TwoSided => Dispatched::<two_sided::Size>::new(n, level)?.inverse(Probability::Sf, p),
        _ => Dispatched::<one_sided::Size>::new(n, level)?.inverse(Probability::Sf, p),
    }
    .ok_or(Error::Probability(p))
}
