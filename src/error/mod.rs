//! What can be wrong with an input.

pub(crate) mod defect;
pub(crate) mod memory;
pub(crate) mod warning;

use std::fmt;

pub use warning::{Flags, Warning};

/// An input outside a function's domain, or a call that needs too much memory or time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// The sample size is not between 1 and 2^53.
    SampleSize(u64),
    /// The probability is NaN or outside [0, 1].
    Probability(f64),
    /// The logarithm of a probability is NaN or positive.
    LogProbability(f64),
    /// The two tail probabilities do not add up to 1.
    Complement {
        /// The upper tail.
        sf: f64,
        /// The lower tail.
        cdf: f64,
    },
    /// An element of a slice is NaN or outside the function's domain.
    Element {
        /// The position of the first such element.
        index: usize,
        /// The element.
        value: f64,
    },
    /// An output slice is not as long as the input.
    Length {
        /// The input's length.
        input: usize,
        /// The output's length.
        output: usize,
    },
    /// The sample has no values.
    EmptySample,
    /// The working memory of a test could not be allocated.
    OutOfMemory,
    /// An exact value would take more than [the limit on work](crate::TwoSample::MAX_WORK).
    TooMuchWork,
    /// An element is less than the one before it.
    Order {
        /// The position of the first such element.
        index: usize,
        /// The element.
        value: f64,
    },
    /// A jump is NaN, falls, leaves [0, 1], or starts before the end of the one before it.
    Jump {
        /// The position of the first such jump.
        index: usize,
        /// Where the jump starts.
        below: f64,
        /// Where the jump ends.
        above: f64,
    },
    /// A value lies strictly inside a jump, so the distribution function cannot have given it.
    InsideJump {
        /// The position of the least such value.
        index: usize,
        /// The value.
        value: f64,
    },
    /// The statistic is NaN.
    Statistic,
    /// Two slices with an element for each bin differ in length.
    Bins {
        /// The length of the first.
        first: usize,
        /// The length of the second.
        second: usize,
    },
    /// The bins' probabilities add up to this, and not to 1.
    TotalProbability(f64),
    /// There are too few values to fit the family and test it.
    TooFewValues {
        /// How many there are.
        len: u64,
        /// The fewest that would do.
        least: u64,
    },
    /// A value is NaN, infinite, or outside the support of the family that is to be fitted.
    Support {
        /// The position of the first such value.
        index: usize,
        /// The value.
        value: f64,
    },
    /// All the values are equal, so that no scale fits them.
    ConstantSample,
    /// The search for the greatest likelihood did not converge.
    NoFit,
    /// The number of fitted parameters is neither one nor two.
    Parameters(usize),
    /// The scores are not those of a regular family: finite and independent, with a mean of zero and a finite variance.
    Scores,
    /// The distribution gave a value that is NaN or outside [0, 1].
    NotProbability {
        /// The position of the point that it was given.
        index: usize,
        /// The value.
        value: f64,
    },
    /// The distribution function decreases.
    Decreasing,
    /// The resolution is NaN, negative or infinite.
    Resolution(f64),
    /// The values do not lie on one grid whose step is the resolution, or doubles cannot hold the edges of its cells.
    OffGrid,
    /// The values span so few steps of the resolution that almost any family fits them.
    TooFewCells,
    /// The null lacks a function that the call needs, or its support does not run from one whole number to another.
    Null,
    /// The null has only masses, and no lower end from which to sum them.
    NoLowerEnd,
    /// An observation is so large that it stands for several points of the support, which doubles cannot tell apart.
    Blurred,
    /// The answer rests on a far tail that the null's functions have lost, and it has no way to say that it is not exact.
    LostTail,
    /// A band or a power is asked for more values than its limit, which is this.
    TooManyValues(u64),
    /// No sample size reaches the power, since the distributions do not differ in the direction of the alternative.
    NoDifference,
    /// The number of simulated pairs of samples is not from 1 to 10^7.
    Draws(u64),
    /// The ratio of two sizes is not from 2^-52 to 2^52.
    Ratio(f64),
    /// The effort is NaN or negative.
    Effort(f64),
    /// The caller's interrupt, or its distribution function, ended the call.
    Interrupted,
    /// A check inside the library failed. That is a bug in it, and no fault of the input.
    Internal,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SampleSize(n) => write!(f, "the sample size {n} is not between 1 and 2^53"),
            Self::Probability(p) => write!(f, "the probability {p} is not in [0, 1]"),
            Self::LogProbability(t) => write!(f, "{t} is not the logarithm of a probability"),
            Self::Complement { sf, cdf } => write!(f, "the probabilities {sf} and {cdf} do not add up to 1"),
            Self::Element { index, value } if value.is_nan() => write!(f, "element {index} is NaN"),
            Self::Element { index, value } => write!(f, "element {index}, {value}, is outside the domain"),
            Self::Length { input, output } => write!(f, "{input} inputs, but room for {output} outputs"),
            Self::EmptySample => f.write_str("the sample is empty"),
            Self::OutOfMemory => f.write_str("out of memory"),
            Self::TooMuchWork => f.write_str("the exact value would take more than the limit on work"),
            Self::Order { index, value } => {
                write!(f, "element {index}, {value}, is less than the one before")
            }
            Self::Jump { index, below, above } => {
                write!(
                    f,
                    "jump {index}, from {below} to {above}, does not rise within [0, 1] after the one before"
                )
            }
            Self::InsideJump { index, value } => write!(f, "element {index}, {value}, is inside a jump"),
            Self::Statistic => f.write_str("the statistic is NaN"),
            Self::Bins { first, second } => write!(f, "{first} bins against {second}"),
            Self::TotalProbability(sum) => write!(f, "the probabilities add up to {sum}, and not to 1"),
            Self::TooFewValues { len, least } => write!(f, "{len} values are too few: the fit needs {least}"),
            Self::Support { index, value } => {
                write!(f, "element {index}, {value}, is outside the family's support")
            }
            Self::ConstantSample => f.write_str("all the values are equal"),
            Self::NoFit => f.write_str("the fit did not converge"),
            Self::Parameters(count) => {
                write!(f, "{count} parameters are fitted, not one or two: use a simulation")
            }
            Self::Scores => f.write_str("the scores are not those of a regular family: use a simulation"),
            Self::NotProbability { value, .. } => {
                write!(f, "the distribution gave {value}, which is not in [0, 1]")
            }
            Self::Decreasing => {
                f.write_str("the distribution function decreases: check that it is not a density")
            }
            Self::Resolution(step) => {
                write!(f, "the resolution {step} is not a finite number that is zero or more")
            }
            Self::OffGrid => {
                f.write_str("the values do not lie on one grid of this resolution: leave it out")
            }
            Self::TooFewCells => f.write_str("the values span too few steps of the resolution to test a fit"),
            Self::Null => {
                f.write_str("the null lacks a function that the call needs, or its support is not valid")
            }
            Self::NoLowerEnd => {
                f.write_str("the null has only masses, and no lower end from which to sum them")
            }
            Self::Blurred => {
                f.write_str("doubles cannot tell the points of the support apart at so large a value")
            }
            Self::LostTail => {
                f.write_str("the answer rests on a far tail that the null's functions have lost")
            }
            Self::TooManyValues(most) => write!(f, "that takes more values than the limit of {most}"),
            Self::NoDifference => {
                f.write_str("the distributions do not differ in the direction of the alternative")
            }
            Self::Draws(draws) => write!(f, "the number of simulated pairs, {draws}, is not from 1 to 10^7"),
            Self::Ratio(ratio) => write!(f, "the ratio of the sizes, {ratio}, is not from 2^-52 to 2^52"),
            Self::Effort(effort) => write!(f, "the effort {effort} is not zero or more"),
            Self::Interrupted => f.write_str("the interrupt ended the call"),
            Self::Internal => f.write_str("an internal check failed, which is a bug in smirnov"),
        }
    }
}

impl std::error::Error for Error {}
