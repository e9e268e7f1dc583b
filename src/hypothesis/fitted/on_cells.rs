//! The fit of a built-in family to rounded values, by the likelihood of their cells.
//!
//! A cell from x₀ to x₁ has the probability P = G(a + b·x₁) - G(a + b·x₀), where G is the standard distribution function
//! and g its density. With [·] for a value at the upper edge less that at the lower, the derivatives of ln P are
//!
//! ∂/∂a = [g]/P,   ∂/∂b = [g·x]/P,   ∂²/∂a∂b = [g'·x]/P - [g]·[g·x]/P²,
//!
//! and likewise for the other two. For a positive family, x is the logarithm. The exponential is a Weibull with b = 1.

use super::fit::{Family, Fit, log_ratio};
use super::standard::{Standard, Terms, maximize, with_scale};
use crate::error::Error;
use crate::error::memory::{filled, push, with_room};
use crate::null::checked::AtCell;
use crate::sample::cells::Cells;

/// A cell narrower than so many standard deviations counts as a point, since P would lose four digits to cancellation.
const NARROW: f64 = 1e-4;
/// A cell whose probability is under this counts as a point too, at its inner edge, since P is about to underflow.
const LEAST_PROBABILITY: f64 = 1e-280;
/// The search ends with a step under this, which leaves an error of about 1e-10 standard deviations.
const LAST_STEP: f64 = 1e-5;
/// An edge at or below 0, on the scale of logarithms.
const BELOW_SUPPORT: f64 = f64::NEG_INFINITY;

/// A cell that has observations: its edges, and its fraction of the sample.
#[derive(Clone, Copy)]
struct Interval {
    from: f64,
    to: f64,
    weight: f64,
}

impl Interval {
    /// One that starts below the support has no middle. The mean of ln x over a flat density is 1 below its end.
    fn middle(self) -> f64 {
        if self.from == BELOW_SUPPORT { self.to - 1.0 } else { 0.5 * (self.from + self.to) }
    }
}

/// What the standard distribution has at an edge x.
#[derive(Clone, Copy)]
struct AtEdge {
    x: f64,
    is_low: bool,
    outer_tail: f64,
    /// g, g·x, g', g'·x and g'·x².
    densities: [f64; 5],
}

impl AtEdge {
    const BELOW: Self = Self { x: BELOW_SUPPORT, is_low: true, outer_tail: 0.0, densities: [0.0; 5] };

    fn of(standard: Standard, x: f64, [a, b]: [f64; 2]) -> Self {
        if x == BELOW_SUPPORT {
            return Self::BELOW;
        }
        let z = a + b * x;
        let [log_density, score, _] = standard.log_density(z);
        let g = libm::exp(log_density);
        let densities = [g, g * x, g * score, g * score * x, g * score * x * x];
        Self { x, is_low: z < 0.0, outer_tail: standard.outer_tail(z), densities }
    }

    fn probability_up_to(self, later: Self) -> f64 {
        match (self.is_low, later.is_low) {
            (_, true) => later.outer_tail - self.outer_tail,
            (false, _) => self.outer_tail - later.outer_tail,
            (true, false) => 1.0 - self.outer_tail - later.outer_tail,
        }
    }
}

/// The terms of the mean log likelihood of the cells.
fn terms(standard: Standard, intervals: &[Interval], line: [f64; 2]) -> Terms {
    let (mut sums, mut narrow, mut last) = ([0.0; 6], 0.0, AtEdge::BELOW);
    for &interval @ Interval { from, to, weight } in intervals {
        let own = if to - from < NARROW {
            // P is b·g times the width.
            let [log_density, by_a, by_b, aa, ab, bb] = standard.at_point(interval.middle(), line);
            narrow += weight;
            [log_density + libm::log((to - from).max(f64::MIN_POSITIVE)), by_a, by_b, aa, ab, bb]
        } else {
            let lower = if last.x == from { last } else { AtEdge::of(standard, from, line) };
            last = AtEdge::of(standard, to, line);
            match lower.probability_up_to(last) {
                p if p < LEAST_PROBABILITY => standard.at_point(if last.is_low { to } else { from }, line),
                p => {
                    let [by_a, by_b, aa, ab, bb] =
                        std::array::from_fn(|k| (last.densities[k] - lower.densities[k]) / p);
                    [libm::log(p), by_a, by_b, by_a * by_a - aa, by_a * by_b - ab, by_b * by_b - bb]
                }
            }
        };
        sums.iter_mut().zip(own).for_each(|(sum, term)| *sum += weight * term);
    }
    with_scale(sums, narrow, line[1])
}

/// The fit, and the fitted F at the edge of each cell. At least two cells have values, all of which are in the support.
pub fn fit(family: Family, cells: &Cells) -> Result<(Vec<AtCell>, Fit), Error> {
    let (n, standard) = (cells.total() as f64, family.standard());
    let observed = || cells.0.iter().filter(|cell| cell.count > 0);
    let greatest = observed().fold(0.0, |greatest: f64, cell| greatest.max(cell.value.abs()));
    let reference = observed().nth(observed().count() / 2).ok_or(Error::Internal)?.value;
    // This scale has values of ordinary size, and loses nothing to a large offset.
    let binary_exponent = libm::frexp(greatest).1;
    let transformed = |x: f64| match family.is_positive() {
        true if x <= 0.0 => BELOW_SUPPORT,
        true => log_ratio(x, reference),
        false => libm::scalbn(x, -binary_exponent) - libm::scalbn(reference, -binary_exponent),
    };
    let mut intervals = with_room(cells.0.len())?;
    for (before, cell) in cells.0.iter().zip(cells.0.iter().skip(1)).filter(|(_, cell)| cell.count > 0) {
        let (from, to) = (transformed(before.edge), transformed(cell.edge));
        if to == BELOW_SUPPORT {
            return Err(Error::NoFit);
        }
        push(&mut intervals, Interval { from, to, weight: cell.count as f64 / n })?;
    }

    let mean = |term: &dyn Fn(f64) -> f64| {
        intervals.iter().map(|each| each.weight * term(each.middle())).sum::<f64>()
    };
    let [centre, deviation] = if family == Family::Exponential {
        let top = intervals.last().ok_or(Error::Internal)?.middle();
        [top + libm::log(mean(&|x| libm::exp(x - top))), 1.0]
    } else {
        let centre = mean(&|x| x);
        [centre, mean(&|x| (x - centre) * (x - centre)).sqrt().max(f64::MIN_POSITIVE.sqrt())]
    };
    let standardised = |x: f64| (x - centre) / deviation;
    for each in &mut intervals {
        (each.from, each.to) = (standardised(each.from), standardised(each.to));
    }

    let (line, maximum) = if family == Family::Exponential {
        // With no slope in b and no curvature across, Newton's step leaves b alone.
        let in_a_alone = |line| {
            let [value, by_a, _, aa, ..] = terms(standard, &intervals, line);
            [value, by_a, 0.0, aa, 0.0, 1.0]
        };
        maximize(&in_a_alone, [0.0, 1.0], LAST_STEP)?
    } else {
        let furthest = intervals.iter().fold(1.0, |furthest, each| each.middle().abs().max(furthest));
        maximize(&|line| terms(standard, &intervals, line), standard.start(furthest), LAST_STEP)?
    };
    // The distribution of D is that for a normal variance with n - 1, as unrounded values have it.
    let ([a, b], mean_log_likelihood) = if matches!(family, Family::Normal | Family::Lognormal) {
        let line = line.map(|each| each * (1.0 - 1.0 / n).sqrt());
        (line, terms(standard, &intervals, line)[0])
    } else {
        (line, maximum)
    };

    let cdf = |x: f64| match transformed(x) {
        BELOW_SUPPORT => 0.0,
        x => standard.cdf(a + b * standardised(x)),
    };
    let (mut at, mut reached) = (filled(AtCell { value: 1.0, edge: 1.0 }, cells.0.len())?, 0.0f64);
    for (at, cell) in at.iter_mut().zip(&cells.0).filter(|(_, cell)| cell.edge.is_finite()) {
        reached = reached.max(cdf(cell.edge));
        *at = AtCell { value: reached, edge: reached };
    }
    let placement = [centre - deviation * a / b, deviation / b];
    let parameters = if family.is_positive() {
        family.of_logarithms(reference, placement)
    } else {
        let [offset, scale] = placement.map(|each| libm::scalbn(each, binary_exponent));
        [reference + offset, scale]
    };
    Ok((at, Fit { parameters, log_likelihood: n * mean_log_likelihood }))
}
