//! Whether a sample that should be continuous has enough ties to matter.
//!
//! Rounding puts each value among λ others on average, and raises D·√n by about λ/2√n. At λ = √n/10, a test at 5% with
//! fitted parameters rejects about 6% of true nulls, and one without them 5.5%. So that is where the warning starts.

use crate::error::Warning;

/// The least λ/√n that matters.
const LEAST_MEAN_RUN: f64 = 0.1;
/// One run matters by itself if it has this many times √n values. Fewer than the second may be chance.
const LEAST_RUN: f64 = 0.5;
const FEWEST_TIED: f64 = 3.0;
/// So many values, evenly spread over the sample, find λ to a fifth of itself or better where it matters.
const PROBES: usize = 32;

/// If the statistic's own value is alone, ties have hardly moved it. So most samples take just one pass.
pub fn warning(sample: &[f64], location: f64) -> Option<Warning> {
    let others = |value: f64| sample.iter().filter(|&&other| other == value).count() as f64 - 1.0;
    let (run, root) = (others(location), (sample.len() as f64).sqrt());
    if run < 1.0 {
        return None;
    }
    let probes = sample.iter().step_by(sample.len() / PROBES + 1);
    let (sum, count) = probes.fold((0.0, 0.0), |(sum, count), &value| (sum + others(value), count + 1.0));
    (sum >= LEAST_MEAN_RUN * root * count || run >= FEWEST_TIED.max(LEAST_RUN * root))
        .then_some(Warning::Ties)
}
