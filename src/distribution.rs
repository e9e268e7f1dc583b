//! The safe interface to the distribution.

use std::cell::Cell;

use crate::Error;
use crate::array::{self, Column, Rejected};
use crate::eval::{self, Quantity, Size};
use crate::quantile::{self, Probability, Root};
use crate::simd::{Level, dispatch};

/// The distribution of D⁺ₙ, and equally of D⁻ₙ, for one sample size.
///
/// It is cheap to make and to copy. The functions of x take any real number, and give NaN only
/// for NaN.
///
/// ```
/// let distribution = smirnov::Smirnov::new(1_000_000)?;
/// assert_eq!(distribution.isf(0.05)?, 0.00122370669233401589);
/// assert_eq!(distribution.sf(-1.0), 1.0);
/// # Ok::<(), smirnov::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Smirnov {
    n: u64,
    pub(crate) level: Level,
}

/// SF, CDF and PDF at one x.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Evaluation {
    /// P(D⁺ₙ ≥ x).
    pub sf: f64,
    /// P(D⁺ₙ ≤ x).
    pub cdf: f64,
    /// The density.
    pub pdf: f64,
}

/// One of the distribution's functions, for [`Smirnov::apply`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Function {
    /// [`Smirnov::sf`].
    Sf,
    /// [`Smirnov::cdf`].
    Cdf,
    /// [`Smirnov::pdf`].
    Pdf,
    /// [`Smirnov::logsf`].
    LogSf,
    /// [`Smirnov::logcdf`].
    LogCdf,
    /// [`Smirnov::logpdf`].
    LogPdf,
    /// [`Smirnov::isf`].
    Isf,
    /// [`Smirnov::ppf`].
    Ppf,
    /// [`Smirnov::isf_log`].
    IsfLog,
}

pub(crate) enum Direction {
    Forward(Quantity),
    Inverse(Probability),
}

impl Function {
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn direction(self) -> Direction {
        match self {
            Self::Sf => Direction::Forward(Quantity::Sf),
            Self::Cdf => Direction::Forward(Quantity::Cdf),
            Self::Pdf => Direction::Forward(Quantity::Pdf),
            Self::LogSf => Direction::Forward(Quantity::LogSf),
            Self::LogCdf => Direction::Forward(Quantity::LogCdf),
            Self::LogPdf => Direction::Forward(Quantity::LogPdf),
            Self::Isf => Direction::Inverse(Probability::Sf),
            Self::Ppf => Direction::Inverse(Probability::Cdf),
            Self::IsfLog => Direction::Inverse(Probability::LogSf),
        }
    }

    /// Whether the argument is in the function's domain.
    #[cfg(feature = "capi")]
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn admits(self, argument: f64) -> bool {
        match self.direction() {
            Direction::Forward(_) => !argument.is_nan(),
            Direction::Inverse(given) => given.admits(argument),
        }
    }
}

macro_rules! array_functions {
    ($($name:ident: $function:ident, $scalar:literal;)*) => {$(
        #[doc = concat!("[`Self::", $scalar, "`] of each input, as [`Self::apply`] computes it.")]
        ///
        /// # Errors
        /// [`Error::Length`], before anything is written, or the error of [`Self::apply`].
        pub fn $name(self, input: &[f64], output: &mut [f64]) -> Result<(), Error> {
            same_length(input, output)?;
            output.copy_from_slice(input);
            self.apply(Function::$function, output)
        }
    )*};
}

impl Smirnov {
    /// The largest sample size, 2^53.
    pub const MAX_N: u64 = 1 << 53;

    /// The distribution for a sample of `n` values.
    ///
    /// # Errors
    /// [`Error::SampleSize`] unless 1 ≤ n ≤ 2^53.
    #[inline]
    pub fn new(n: u64) -> Result<Self, Error> {
        Self::at_level(n, Level::best())
    }

    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn at_level(n: u64, level: Level) -> Result<Self, Error> {
        if (1..=Self::MAX_N).contains(&n) { Ok(Self { n, level }) } else { Err(Error::SampleSize(n)) }
    }

    /// The sample size.
    #[must_use]
    pub fn n(self) -> u64 {
        self.n
    }

    /// The survival function P(D⁺ₙ ≥ x): the p-value of a statistic x.
    #[must_use]
    pub fn sf(self, x: f64) -> f64 {
        self.quantity(Quantity::Sf, x)
    }

    /// The distribution function P(D⁺ₙ ≤ x).
    #[must_use]
    pub fn cdf(self, x: f64) -> f64 {
        self.quantity(Quantity::Cdf, x)
    }

    /// The density. It drops by 1 at x = 1/n, and exactly there it is the mean of both sides.
    #[must_use]
    pub fn pdf(self, x: f64) -> f64 {
        self.quantity(Quantity::Pdf, x)
    }

    /// ln SF, which stays finite for every x < 1.
    #[must_use]
    pub fn logsf(self, x: f64) -> f64 {
        self.quantity(Quantity::LogSf, x)
    }

    /// ln CDF.
    #[must_use]
    pub fn logcdf(self, x: f64) -> f64 {
        self.quantity(Quantity::LogCdf, x)
    }

    /// ln PDF. It crosses zero, so its error is in ulp of max(|value|, 1).
    #[must_use]
    pub fn logpdf(self, x: f64) -> f64 {
        self.quantity(Quantity::LogPdf, x)
    }

    /// SF, CDF and PDF from one evaluation, with the bits of the separate calls.
    #[must_use]
    pub fn sf_cdf_pdf(self, x: f64) -> Evaluation {
        let [sf, cdf, pdf] = dispatch!(self.level, simd => eval::all_three(simd, Size::new(self.n), x));
        Evaluation { sf, cdf, pdf }
    }

    /// The x with SF(x) = p: the critical value at level p.
    ///
    /// # Errors
    /// [`Error::Probability`] unless 0 ≤ p ≤ 1.
    pub fn isf(self, p: f64) -> Result<f64, Error> {
        self.inverse(Probability::Sf, p).ok_or(Error::Probability(p))
    }

    /// The x with CDF(x) = p.
    ///
    /// # Errors
    /// [`Error::Probability`] unless 0 ≤ p ≤ 1.
    pub fn ppf(self, p: f64) -> Result<f64, Error> {
        self.inverse(Probability::Cdf, p).ok_or(Error::Probability(p))
    }

    /// The x with ln SF(x) = `log_p`.
    ///
    /// # Errors
    /// [`Error::LogProbability`] unless `log_p` ≤ 0.
    pub fn isf_log(self, log_p: f64) -> Result<f64, Error> {
        self.inverse(Probability::LogSf, log_p).ok_or(Error::LogProbability(log_p))
    }

    /// The quantile of whichever probability is the smaller, and so the more precise.
    ///
    /// # Errors
    /// [`Error::Probability`] unless both are in [0, 1], and [`Error::Complement`] if their sum is
    /// more than 4·[`f64::EPSILON`] from 1.
    pub fn quantile(self, sf: f64, cdf: f64) -> Result<f64, Error> {
        if let Some(p) = [sf, cdf].into_iter().find(|&p| !Probability::Sf.admits(p)) {
            return Err(Error::Probability(p));
        }
        // The subtraction is exact, and so is the sum wherever it is near the bound.
        if ((sf.max(cdf) - 1.0) + sf.min(cdf)).abs() > 4.0 * f64::EPSILON {
            return Err(Error::Complement { sf, cdf });
        }
        if sf <= cdf { self.isf(sf) } else { self.ppf(cdf) }
    }

    /// Replaces each value by the function of it, with the bits of the scalar call.
    ///
    /// # Errors
    /// [`Error::Element`] for the first value that is NaN or outside the domain. Each such value
    /// becomes NaN, and the others are still computed.
    pub fn apply(self, function: Function, values: &mut [f64]) -> Result<(), Error> {
        let values = cells(values);
        verdict(self.apply_columns(function, values, values))
    }

    array_functions! {
        sf_array: Sf, "sf";
        cdf_array: Cdf, "cdf";
        pdf_array: Pdf, "pdf";
        logsf_array: LogSf, "logsf";
        logcdf_array: LogCdf, "logcdf";
        logpdf_array: LogPdf, "logpdf";
        isf_array: Isf, "isf";
        ppf_array: Ppf, "ppf";
        isf_log_array: IsfLog, "isf_log";
    }

    /// [`Self::sf_cdf_pdf`] of each x.
    ///
    /// # Errors
    /// [`Error::Length`], before anything is written, or [`Error::Element`] for the first NaN.
    pub fn sf_cdf_pdf_array(
        self,
        x: &[f64],
        sf: &mut [f64],
        cdf: &mut [f64],
        pdf: &mut [f64],
    ) -> Result<(), Error> {
        [&sf, &cdf, &pdf].iter().try_for_each(|output| same_length(x, output))?;
        sf.copy_from_slice(x);
        let outputs = [sf, cdf, pdf].map(cells);
        verdict(self.all_three_columns(outputs[0], outputs))
    }

    pub(crate) fn apply_columns(self, function: Function, input: Column, output: Column) -> Rejected {
        dispatch!(self.level, simd => match function.direction() {
            Direction::Forward(quantity) => array::quantities(simd, self.n, quantity, input, output),
            Direction::Inverse(given) => array::quantiles(simd, self.n, given, input, output),
        })
    }

    pub(crate) fn all_three_columns(self, input: Column, outputs: [Column; 3]) -> Rejected {
        dispatch!(self.level, simd => array::all_three(simd, self.n, input, outputs))
    }

    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn quantity(self, quantity: Quantity, x: f64) -> f64 {
        dispatch!(self.level, simd => eval::quantity(simd, Size::new(self.n), quantity, x))
    }

    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn root(self, given: Probability, p: f64) -> Root {
        dispatch!(self.level, simd => quantile::quantile(simd, Size::new(self.n), given, p))
    }

    #[cfg_attr(optimized, inline(always))]
    fn inverse(self, given: Probability, p: f64) -> Option<f64> {
        given.admits(p).then(|| self.root(given, p).x)
    }
}

fn same_length(input: &[f64], output: &[f64]) -> Result<(), Error> {
    let (input, output) = (input.len(), output.len());
    if input == output { Ok(()) } else { Err(Error::Length { input, output }) }
}

fn cells(values: &mut [f64]) -> Column<'_> {
    Cell::from_mut(values).as_slice_of_cells()
}

fn verdict(rejected: Rejected) -> Result<(), Error> {
    rejected.first.map_or(Ok(()), |(index, value)| Err(Error::Element { index, value }))
}
