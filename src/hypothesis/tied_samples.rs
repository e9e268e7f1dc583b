//! What ties do to the p-value of two samples.
//!
//! The merged path is seen only at the ends of the runs of equal values. As for rounded values, that hides a part of its
//! greatest distance. On the scale t = D·√(mn/(m + n)), and beside what single values hide already, that part is
//!
//! s = [`OVERSHOOT`]·(the root of a typical run's fraction of the pooled values - 1/√(m + n)).
//!
//! So ties multiply the p-value by about L(t + s)/L(t), where L is the survival function of the limit of t.

use super::Outcome;
use crate::crossing::alternative::Ties;
use crate::crossing::context::Context;
use crate::crossing::two_sample::Lattice;
use crate::distributions::kolmogorov::{Wanted, evaluate};
use crate::distributions::tails::Tails;
use crate::error::{Error, Flags};
use crate::sample::cells::{OVERSHOOT, typical_root};
use crate::sample::pairs;

/// ln 0.9. A factor nearer to 1 than this may stand in for the recursion, and is then within about 1% of it.
const LEAST_LOG_FACTOR: f64 = -0.105;
/// ln 0.8. Up to [`MIDDLE`] the factor is twice as good, so this one serves there.
const LEAST_LOG_FACTOR_IN_MIDDLE: f64 = -0.223;
/// The t of a two-sided p-value of 0.03.
const MIDDLE: f64 = 1.45;
/// The recursion is still run if it costs under this for each value. That is 12 ns, about the time of the sort.
const COST_PER_VALUE: f64 = 30.0;
/// The recursion is also run if it costs under this in all, which is about 3 ms.
const SMALL_COST: f64 = 8e6;
/// From this t on, the two-sided limit is twice the one-sided one, exp(-2t²), to 20 digits.
const ONE_TERM: f64 = 3.0;
/// Let z be the fraction of pooled pairs that are tied, times √(mn/(m + n)). In simulations, conditioning on the ties
/// lowered p by a quarter or more from z = 0.08, and by under 15% below z = 0.02. This is their geometric mean.
const LEAST_TIE_INDEX: f64 = 0.04;

/// The number of tied pairs, among the pooled values of two samples of these sizes, from which ties matter.
pub fn least_tied_pairs(sizes: [u64; 2]) -> f64 {
    let [m, n] = sizes.map(|size| size as f64);
    LEAST_TIE_INDEX * pairs(m + n) / (m * n / (m + n)).sqrt()
}

/// ln L(t + s) - ln L(t). `ends` has the number of pooled values up to the end of each run.
fn log_factor(lattice: Lattice, height: u128, ends: &[u64], total: f64) -> f64 {
    let runs =
        ends.iter().scan(0, |before, &end| Some((end - std::mem::replace(before, end)) as f64 / total));
    let (t, shift) = (lattice.t(height), OVERSHOOT * (typical_root(runs) - 1.0 / total.sqrt()).max(0.0));
    if lattice.is_two_sided() && t < ONE_TERM {
        let [tied, untied] = [t + shift, t].map(|t| evaluate(lattice.level, Wanted::Tail { upper: true }, t));
        libm::log(tied / untied)
    } else {
        -2.0 * shift * (2.0 * t + shift)
    }
}

/// The outcome of a height, given the runs that end at `ends`.
pub fn given_ties(
    lattice: Lattice,
    height: u128,
    ends: &[u64],
    ties: Ties,
    context: &Context,
) -> Result<Outcome, Error> {
    let (statistic, total) = (lattice.statistic(height), *ends.last().ok_or(Error::Internal)? as f64);
    let conditioned = || Ok(Outcome::of_statistic(statistic, lattice.test(height, Some(ends), context)?));
    let factor =
        if ties == Ties::Auto { log_factor(lattice, height, ends, total) } else { f64::NEG_INFINITY };
    let is_in_middle = lattice.is_two_sided() && lattice.t(height) <= MIDDLE;
    if factor < if is_in_middle { LEAST_LOG_FACTOR_IN_MIDDLE } else { LEAST_LOG_FACTOR } {
        return conditioned();
    }
    let limit = SMALL_COST.max(COST_PER_VALUE * total).min(context.limit());
    let untied = match lattice.exact_within(height, Some(ends), limit, context) {
        Err(Error::TooMuchWork) => match lattice.exact_within(height, None, limit, context) {
            Err(Error::TooMuchWork) => lattice.approximate(height, None, context)?,
            tails => tails?,
        },
        tails => return Ok(Outcome::of_statistic(statistic, (tails?, Flags::NONE))),
    };
    let log_sf = untied.log_sf + factor;
    let tails = Tails { sf: libm::exp(log_sf), cdf: f64::NAN, log_sf };
    Ok(Outcome { exact: false, ..Outcome::of_statistic(statistic, (tails, Flags::NONE)) })
}
