//! The one place that chooses among the methods, from the estimates in [`cost`].
//!
//! A closed form comes first. Then comes the cheapest of the whole band and the planned recursions, if that is within
//! the limit on work. Past the limit a distribution function fails, and a test takes its approximation.

use crate::crossing::context::{Context, WalkMethod};
use crate::crossing::cost;
use crate::crossing::recursion::budget::{BUDGET, DIVISOR, ONE_SIDE_SUFFICES};
use crate::crossing::recursion::problem::Problem;
use crate::crossing::recursion::{Recursion, Way};
use crate::distributions::tails::Tails;
use crate::error::{Error, Flags, Warning};

/// What a question offers beside a planned recursion.
pub struct Offers {
    pub has_closed_form: bool,
    /// The cost of the whole band, where there is one.
    pub whole_band: Option<f64>,
    /// The most work that the caller allows. It is not less than the approximation would take.
    pub limit: f64,
    /// How many checkpoints a plan must look at one by one, at most.
    pub lone_checkpoints: u64,
}

#[allow(clippy::large_enum_variant, reason = "it is matched at once, and a box could fail to allocate")]
pub enum Chosen<P> {
    ClosedForm,
    WholeBand,
    Recursion(Recursion, P),
}

/// The cheapest exact method, or [`Error::TooMuchWork`]. `problem` is called only if a plan may pay for itself.
pub fn choose<P: Problem>(
    offers: Offers,
    problem: impl FnOnce() -> Result<P, Error>,
    context: &Context,
) -> Result<Chosen<P>, Error> {
    let allows = |method| context.control.only.is_none_or(|only| only == method);
    if offers.has_closed_form && allows(WalkMethod::ClosedForm) {
        context.record(WalkMethod::ClosedForm, 0.0);
        return Ok(Chosen::ClosedForm);
    }
    let limit = offers.limit.max(cost::TRIFLE);
    let band = offers.whole_band.filter(|&cost| cost <= limit && allows(WalkMethod::WholeBand));
    let mut to_beat = band.unwrap_or(limit);
    let may_pay = band.is_none_or(|band| band >= cost::least_band_to_plan_for(offers.lone_checkpoints));
    if may_pay && limit >= cost::SURVEYED_CHECKPOINT * offers.lone_checkpoints as f64 {
        let problem = problem()?;
        let mut recursion = Recursion::plan(&problem, BUDGET, context)?;
        // Where it applies, the straight way is two or three times quicker than blocks.
        let is_straight = recursion.may_go_straight(&problem)? && allows(WalkMethod::Straight);
        let may_stride = offers.lone_checkpoints > 0 && recursion.may_stride();
        let mut best = None;
        for (method, way, applies) in [
            (WalkMethod::Straight, Way::Straight, is_straight),
            (WalkMethod::Blocks, Way::Blocks, !is_straight),
            (WalkMethod::Strides, Way::Strides { divisor: DIVISOR }, may_stride),
        ] {
            if applies && allows(method) {
                recursion.way = way;
                let cost = recursion.cost(&problem, context)?;
                if cost <= to_beat {
                    (best, to_beat) = (Some((method, way)), cost);
                }
            }
        }
        if let Some((method, way)) = best {
            context.record(method, to_beat);
            (recursion.way, recursion.limit) = (way, limit);
            return Ok(Chosen::Recursion(recursion, problem));
        }
    }
    context.record(WalkMethod::WholeBand, band.ok_or(Error::TooMuchWork)?);
    Ok(Chosen::WholeBand)
}

/// Whether a two-sided test of two samples without ties may compute one side and double it, at t = d·√(mn/(m + n)).
pub fn doubles_one_side(t: f64) -> bool {
    t >= ONE_SIDE_SUFFICES
}

/// The tails of a test, and why they are not exact, if they are not.
pub fn or_approximate(
    exact: Result<Tails, Error>,
    approximate: impl FnOnce() -> Result<Tails, Error>,
    context: &Context,
) -> Result<(Tails, Flags), Error> {
    match exact {
        Err(Error::TooMuchWork) => {
            context.record(WalkMethod::Approximation, 0.0);
            Ok((approximate()?, Warning::Approximation.into()))
        }
        tails => Ok((tails?, Flags::NONE)),
    }
}
