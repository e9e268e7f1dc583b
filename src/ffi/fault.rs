//! Why a C call fails: its `errno`, and its cause in words.

use std::ffi::{CStr, c_int};

use super::errno;
use crate::decisions::bands::MOST_BAND_VALUES;
use crate::error::Error;

#[derive(Clone, Copy)]
pub enum Fault {
    Library(Error),
    NullPointer,
    UnknownAlternative,
    UnknownTies,
    UnknownFamily,
    UnknownMethod,
    ShortOptions,
    Rounding,
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

impl Fault {
    /// A NaN statistic leaves `errno` alone, as any NaN argument does.
    #[inline(always)]
    pub fn code(self) -> Option<c_int> {
        match self {
            Self::Library(Error::Statistic) => None,
            Self::Library(Error::Probability(p)) if p.is_nan() => None,
            Self::Library(Error::OutOfMemory) => Some(errno::ENOMEM),
            Self::Library(Error::TooMuchWork) => Some(errno::ERANGE),
            Self::Library(Error::Interrupted) => Some(errno::EINTR),
            Self::Library(Error::Internal) => Some(errno::ENOTRECOVERABLE),
            Self::NullPointer | Self::ShortOptions => Some(errno::EINVAL),
            Self::Library(_)
            | Self::UnknownAlternative
            | Self::UnknownTies
            | Self::UnknownFamily
            | Self::UnknownMethod
            | Self::Rounding => Some(errno::EDOM),
        }
    }

    pub fn cause(self) -> &'static CStr {
        let error = match self {
            Self::Library(error) => error,
            Self::NullPointer => return c"a required pointer is null",
            Self::UnknownAlternative => return c"the alternative is none of the three",
            Self::UnknownTies => return c"the rule for ties is none of the three",
            Self::UnknownFamily => return c"the family is none of the six",
            Self::UnknownMethod => return c"the kind of band is neither of the two",
            Self::Rounding => return c"the rounding of the statistic is NaN or outside [0, 1]",
            Self::ShortOptions => {
                return c"the size of the options is too small: start from SMIRNOV_OPTIONS_INIT or smirnov_options_init";
            }
        };
        match error {
            Error::SampleSize(_) => c"a sample size or a total is not from 1 to 2^53, or a count is negative",
            Error::Probability(_) => c"the probability is NaN or outside [0, 1]",
            Error::LogProbability(_) => c"the logarithm of a probability is NaN or positive",
            Error::Complement { .. } => c"the two tails do not add up to 1",
            Error::Element { value, .. } if value.is_nan() => c"a value is NaN: leave missing values out",
            Error::Element { .. } => {
                c"a probability, or a value of a distribution function, is outside [0, 1]"
            }
            Error::Length { .. } | Error::Bins { .. } => c"two arrays differ in length",
            Error::EmptySample => c"a sample is empty",
            Error::OutOfMemory => c"the working memory could not be allocated",
            Error::TooMuchWork => c"the exact value is past the limit on work",
            Error::Order { .. } => c"a checkpoint or a value is out of order",
            Error::Jump { .. } => c"a jump is NaN, falls, leaves [0, 1] or overlaps the one before",
            Error::InsideJump { .. } => c"a value lies strictly inside a jump",
            Error::Statistic => c"the statistic is NaN",
            Error::TotalProbability(_) => c"the probabilities of the bins do not add up to 1",
            Error::TooFewValues { .. } => c"there are too few values to fit the family and test it",
            Error::Support { .. } => c"a value is NaN, infinite or outside the family's support",
            Error::ConstantSample => c"all the values are equal",
            Error::NoFit => c"the fit did not converge",
            Error::Parameters(_) => c"the fitted parameters are not one or two: use a simulation",
            Error::Scores => c"the scores are not those of a regular family: use a simulation",
            Error::NotProbability { value, .. } if value.is_nan() => {
                c"the distribution function returned NaN: check its parameters"
            }
            Error::NotProbability { .. } => c"the distribution function returned a value outside [0, 1]",
            Error::Decreasing => {
                c"the cdf decreases, so it is no distribution function: check its sign, and that it is not a density"
            }
            Error::Resolution(_) => c"the resolution must be the step that the values were rounded to, or 0",
            Error::OffGrid => c"the values do not lie on one grid of this resolution: leave the resolution out",
            Error::TooFewCells => {
                c"the values span too few cells of the resolution to test a fit: almost any family fits so few"
            }
            Error::Null => c"the null lacks a function that the call needs, or its support is not valid",
            Error::NoLowerEnd => {
                c"the distribution has only a pmf, and no lower end from which to sum it: give it a cdf, or a finite support"
            }
            Error::Blurred => {
                c"the values are too close together for doubles, which cannot tell the points of the support apart: \
                  subtract a number near them from the sample and from the distribution"
            }
            Error::LostTail => {
                c"the answer cannot be found, since it rests on a tail that is known only by subtraction, or is too thin \
                  for a double"
            }
            Error::TooManyValues(MOST_BAND_VALUES) => c"the band of a continuous null is limited to 10^8 values",
            Error::TooManyValues(_) => {
                c"that takes more values than the limit, which is 3 million for the power of one sample under a continuous \
                  null, and otherwise 2^52"
            }
            Error::Draws(_) => c"the number of simulated pairs of samples must be from 1 to 10^7",
            Error::Ratio(_) => c"the ratio of the two sizes must be from 2^-52 to 2^52",
            Error::NoDifference => {
                c"no sample size reaches that power, since the two distributions do not differ in the direction of the \
                  alternative. 'greater' looks for a first distribution function above the other, and so for smaller values"
            }
            Error::Effort(_) => c"the effort is NaN or negative",
            Error::Interrupted => c"the interrupt, or the distribution function, ended the call",
            Error::Internal => c"an internal check failed, which is a bug in smirnov",
        }
    }
}
