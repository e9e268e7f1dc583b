//! Statistics of data, and the tests built on them.

mod bins;
pub mod both_sides;
pub mod one_sample;
mod screen;
mod sort;
pub mod two_samples;

/// The result of a test.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The greatest distance between the two distribution functions, correctly rounded.
    pub statistic: f64,
    /// The chance of a statistic at least as large as the unrounded one, under the null hypothesis.
    pub p_value: f64,
    /// Its logarithm, which stays finite after the p-value has underflowed.
    pub log_p_value: f64,
    /// The value of the sample at which the statistic is reached. Of several, it is the least.
    pub location: f64,
    /// +1 if the statistic is D⁺, and -1 if it is D⁻.
    pub sign: i32,
    /// False if the p-value is an approximation.
    pub exact: bool,
}
