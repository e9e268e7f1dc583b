//! The built-in families, and their fits to unrounded values.
//!
//! Each is a family of locations and scales, of the values or of their logarithms. So the sample is first brought to a
//! mean of 0 and a deviation of 1, in steps that lose nothing to a large offset and cannot overflow.

use std::f64::consts::LN_2;

use super::standard::{LOG_ROOT_TAU, Standard, maximize, with_scale};
use super::table::Table;
use crate::error::Error;
use crate::error::memory::filled;
use crate::hypothesis::fitted::tables::fitted::{EXPONENTIAL, GUMBEL, LOGISTIC, NORMAL};

/// A family whose parameters are fitted to the sample. Each names the two that a test reports. Values that are read
/// as rounded are fitted by the maximum likelihood of their cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// The mean, and the standard deviation with n - 1. This is Lilliefors' test.
    Normal,
    /// The mean and that standard deviation of the logarithms.
    Lognormal,
    /// 0, where the support starts, and the mean.
    Exponential,
    /// The location and the scale of Gumbel's distribution of maxima, by maximum likelihood.
    Gumbel,
    /// The shape and the scale, by maximum likelihood.
    Weibull,
    /// The location and the scale, by maximum likelihood.
    Logistic,
}

impl Family {
    /// The fewest values that can be tested.
    #[must_use]
    pub fn least_size(self) -> u64 {
        match self {
            Self::Exponential => 3,
            Self::Normal | Self::Lognormal => 4,
            Self::Gumbel | Self::Weibull | Self::Logistic => 5,
        }
    }

    pub(super) fn table(self) -> Table {
        match self {
            Self::Normal | Self::Lognormal => &NORMAL,
            Self::Exponential => &EXPONENTIAL,
            Self::Gumbel | Self::Weibull => &GUMBEL,
            Self::Logistic => &LOGISTIC,
        }
    }

    /// How many of its two parameters are fitted.
    pub(super) fn fitted_parameters(self) -> usize {
        if self == Self::Exponential { 1 } else { 2 }
    }

    /// Whether its values are positive. Then no fitted location can make up for a shift of them.
    pub(super) fn is_positive(self) -> bool {
        matches!(self, Self::Lognormal | Self::Exponential | Self::Weibull)
    }

    /// The distribution of its values, or if they are positive of their logarithms, but for a location and a scale.
    pub(super) fn standard(self) -> Standard {
        match self {
            Self::Normal | Self::Lognormal => Standard::Normal,
            Self::Gumbel => Standard::Maxima,
            Self::Exponential | Self::Weibull => Standard::Minima,
            Self::Logistic => Standard::Logistic,
        }
    }

    /// Refuses a value outside the support. A 0 is inside that of a positive family if it may have been rounded.
    pub(super) fn require_support(self, sample: &[f64], may_be_rounded: bool) -> Result<(), Error> {
        let allows_zero = may_be_rounded || self == Self::Exponential;
        let is_inside = |value: f64| {
            value.is_finite() && (!self.is_positive() || value > 0.0 || (allows_zero && value == 0.0))
        };
        match sample.iter().enumerate().find(|&(_, &value)| !is_inside(value)) {
            Some((index, &value)) => Err(Error::Support { index, value }),
            None => Ok(()),
        }
    }

    /// The parameters of a positive family, from the location and the scale of ln(x/`reference`).
    pub(super) fn of_logarithms(self, reference: f64, [location, scale]: [f64; 2]) -> [f64; 2] {
        if self == Self::Lognormal {
            return [libm::log(reference) + location, scale];
        }
        let size = match location.abs() < 1.0 {
            true => reference * libm::exp(location),
            false => libm::exp(libm::log(reference) + location),
        };
        [if self == Self::Weibull { 1.0 / scale } else { 0.0 }, size]
    }

    /// The fit to unrounded values, with the fitted distribution function at each.
    pub(super) fn fit(self, sample: &[f64]) -> Result<(Vec<f64>, Fit), Error> {
        self.require_support(sample, false)?;
        let [first, ..] = *sample else { return Err(Error::EmptySample) };
        if sample.iter().all(|&value| value == first) {
            return Err(Error::ConstantSample);
        }
        let (n, is_logarithmic) = (sample.len() as f64, matches!(self, Self::Lognormal | Self::Weibull));
        let mut values = filled(0.0, sample.len())?;
        for (slot, &value) in values.iter_mut().zip(sample) {
            *slot = if is_logarithmic { log_ratio(value, first) } else { value };
        }
        // The density of x is that of ln x, divided by x.
        let mean_log = if is_logarithmic { libm::log(first) + mean(&values, |x| x) } else { 0.0 };
        let binary_exponent = rescale(&mut values);
        let (placement, mean_log_density) = match self {
            Self::Exponential => {
                let mean = mean(&values, |x| x);
                values.iter_mut().for_each(|x| *x = 1.0 - libm::exp(-*x / mean));
                ([0.0, mean], -libm::log(mean) - 1.0)
            }
            Self::Normal | Self::Lognormal => {
                let moments = standardise(&mut values);
                values.iter_mut().for_each(|z| *z = Standard::Normal.cdf(*z));
                (moments, -LOG_ROOT_TAU - libm::log(moments[1]) - 0.5 * (n - 1.0) / n)
            }
            Self::Gumbel | Self::Weibull | Self::Logistic => by_newton(self.standard(), &mut values)?,
        };
        let placement = placement.map(|parameter| libm::scalbn(parameter, binary_exponent));
        let parameters = if is_logarithmic { self.of_logarithms(first, placement) } else { placement };
        let log_likelihood = n * (mean_log_density - f64::from(binary_exponent) * LN_2 - mean_log);
        Ok((values, Fit { parameters, log_likelihood }))
    }
}

/// The parameters as each [`Family`] lists them, and the log likelihood there.
pub(super) struct Fit {
    pub parameters: [f64; 2],
    pub log_likelihood: f64,
}

/// ln(value/other), which keeps its digits where the two are near.
pub(super) fn log_ratio(value: f64, other: f64) -> f64 {
    let difference = value - other;
    if difference.abs() < 0.5 * other {
        libm::log1p(difference / other)
    } else {
        libm::log(value) - libm::log(other)
    }
}

/// Divides by a power of two, exactly, so that the greatest size is near 1. It returns the binary exponent.
fn rescale(values: &mut [f64]) -> i32 {
    let (_, binary_exponent) =
        libm::frexp(values.iter().fold(0.0, |greatest, value| value.abs().max(greatest)));
    // No one double holds every such factor.
    let factors =
        [binary_exponent / 2, binary_exponent - binary_exponent / 2].map(|part| libm::scalbn(1.0, -part));
    values.iter_mut().for_each(|value| *value = *value * factors[0] * factors[1]);
    binary_exponent
}

fn mean(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    values.iter().map(|&value| term(value)).sum::<f64>() / values.len() as f64
}

/// Brings values of size up to 1 to a mean of 0 and a deviation of 1, and gives the mean and the deviation that they
/// had.
fn standardise(values: &mut [f64]) -> [f64; 2] {
    let (n, mut centre) = (values.len() as f64, 0.0);
    // The first mean is rounded, and the second finds by how much.
    for _ in 0..2 {
        let shift = mean(values, |x| x);
        values.iter_mut().for_each(|x| *x -= shift);
        centre += shift;
    }
    let deviation = (mean(values, |x| x * x) * n / (n - 1.0)).sqrt();
    values.iter_mut().for_each(|x| *x /= deviation);
    [centre, deviation]
}

/// Replaces each value by the fitted distribution function there. It gives the location and the scale, and the mean log
/// likelihood of the values as they were.
fn by_newton(standard: Standard, values: &mut [f64]) -> Result<([f64; 2], f64), Error> {
    /// After a step this short, the next would be under the rounding.
    const LAST_STEP: f64 = 1e-9;
    let [centre, deviation] = standardise(values);
    let furthest = values.iter().fold(0.0, |furthest, x| x.abs().max(furthest));
    let terms = |line: [f64; 2]| {
        let mut sums = [0.0; 6];
        for &x in &*values {
            sums.iter_mut().zip(standard.at_point(x, line)).for_each(|(sum, term)| *sum += term);
        }
        with_scale(sums.map(|sum| sum / values.len() as f64), 1.0, line[1])
    };
    let ([a, b], log_likelihood) = maximize(&terms, standard.start(furthest), LAST_STEP)?;
    values.iter_mut().for_each(|x| *x = standard.cdf(a + b * *x));
    Ok(([centre - deviation * a / b, deviation / b], log_likelihood - libm::log(deviation)))
}
