//! Whether samples that are taken to be continuous have enough ties to matter.
//!
//! **One sample.**
//! Rounding puts each value among λ others on average, and raises D·√n by about λ/2√n. At λ = √n/10, a test at 5% with
//! fitted parameters rejects about 6% of true nulls, and one without them 5.5%. So that is where the warning starts.
//!
//! **Two samples.** Let z be the fraction of pooled pairs that are tied, times √(mn/(m + n)). It measures the step of
//! the pooled distribution function at a typical value, in units of the statistic's spread. In simulations,
//! conditioning on the ties typically lowered p by a quarter or more from z = 0.08, and by under 15% below z = 0.02.

/// The least λ/√n that matters.
const LEAST_MEAN_RUN: f64 = 0.1;
/// One run matters by itself if it has this many times √n values. Fewer than the second may be a coincidence.
const LEAST_RUN: f64 = 0.5;
const FEWEST_TIED: f64 = 3.0;
/// So many values, evenly spread over the sample, find λ to a fifth of itself or better where it matters.
const PROBES: usize = 32;
/// The least z that matters for two samples: the geometric mean of the two values above.
const LEAST_TIE_INDEX: f64 = 0.04;

/// The number of tied pairs, among the pooled values of two samples of these sizes, from which ties matter.
pub fn least_tied_pairs(sizes: [u64; 2]) -> f64 {
    let [m, n] = sizes.map(|size| size as f64);
    LEAST_TIE_INDEX * pairs(m + n) / (m * n / (m + n)).sqrt()
}

/// The number of pairs among so many values.
pub fn pairs(count: f64) -> f64 {
    0.5 * count * (count - 1.0)
}

/// If the statistic's own value is alone, ties have hardly moved it. So most samples take just one pass.
pub fn matter(sample: &[f64], location: f64) -> bool {
    let others = |value: f64| sample.iter().filter(|&&other| other == value).count() as f64 - 1.0;
    let (run, root) = (others(location), (sample.len() as f64).sqrt());
    if run < 1.0 {
        return false;
    }
    let probes = sample.iter().step_by(sample.len() / PROBES + 1);
    let (sum, count) = probes.fold((0.0, 0.0), |(sum, count), &value| (sum + others(value), count + 1.0));
    sum >= LEAST_MEAN_RUN * root * count || run >= FEWEST_TIED.max(LEAST_RUN * root)
}
