//! A discrete null. Every question about one sees it through this type, as tails at whole points.
//!
//! Point k stands for the k-th listed value, for the observation k + shift, or for the cell k of a grid. Its tails come
//! from the list, from the caller's formulas, or from sums of the masses. A thin tail that may be off carries an error,
//! and [`super::thin_tails`] has it summed where that error matters.

use super::ends::{End, Ends, Gap};
use super::sums::{self, KEPT_TERMS, RunningSums, Tail};
use super::{Functions, Support, item, required};
use crate::arith::{Dd, pow2};
use crate::crossing::bounded::null::TOTAL_TOLERANCE;
use crate::crossing::side::{Side, Sides};
use crate::error::Error;
use crate::error::memory::{collected, filled, push, with_room};
use crate::sample::cells::Grid;

/// Doubles hold every whole number up to this.
pub const GREATEST_WHOLE: f64 = pow2(53);
/// So much probability between two neighbouring doubles is within the allowance for the rounding of F.
pub const MOST_BLURRED: f64 = pow2(-46);
/// Up to this many points are listed at once, which costs little more than one call of an interpreted function.
const LISTED: f64 = 4096.0;
/// A list starts and ends at multiples of this, so that a caller who keeps results is often asked for the same one.
const ALIGNMENT: f64 = 32.0;
/// A formula may leave [0, 1] by this much.
const NOISE: f64 = 1e-9;
/// Under this, a tail that was found by subtraction has lost ten bits.
pub const THIN_TAIL: f64 = pow2(-10);
/// The error of a tail that is 1 less a formula.
const SUBTRACTED: f64 = pow2(-52);
/// The error of a tail that is 1 less a sum of rounded terms.
const SUBTRACTED_SUM: f64 = pow2(-48);
/// Masses from a quadrature, such as Wallenius', add up to within this of 1.
const MOST_SCALED: f64 = 1e-6;
/// An observation is a point of the support if it is within this fraction of one, which is four roundings.
const SAME_VALUE: f64 = 4.0 * f64::EPSILON;
/// The tail at a point of a geometric distribution is this many times its mass, if its mean is about this. A formula for
/// a tail that falls more slowly may sum a long series, and may stop too soon.
const SLOW_DECAY: f64 = 64.0;
/// A tail's step and the mass disagree if they differ by over this fraction. Logarithms of large factorials leave a mass
/// with a smaller error, for means up to about 10^9.
const DISAGREEMENT: f64 = 1e-4;
/// A difference of two tails has lost this fraction of them to rounding, at most.
const STEP_ROUNDING: f64 = pow2(-36);
/// So many ends of a tail are compared with the masses.
const COMPARED_ENDS: usize = 8;

enum Source<'a> {
    Formulas(&'a mut dyn Functions),
    Masses(&'a mut dyn Functions, RunningSums),
    /// The ends of every bin.
    List(Vec<End>),
    Cells(&'a mut dyn Functions, Grid),
}

/// What is known of the thin part of one tail.
#[derive(Default)]
struct Thin {
    /// For each summation, the point from which the tail was summed, and the sums outward from there.
    sums: Vec<(f64, Vec<f64>)>,
    /// Whether a sum has failed.
    is_unsummable: bool,
    /// Whether the formula's steps were seen to differ from the masses. Its error may then be the whole tail.
    disagrees: bool,
}

pub struct Discrete<'a> {
    source: Source<'a>,
    pub support: Support,
    /// The observations that the points stand for, if those were listed.
    values: &'a [f64],
    given: Option<&'a [f64]>,
    /// Too many values in the upper tail make D⁻, so that tail is on the side `Below`.
    thin: Sides<Thin>,
    has_sf: bool,
    has_pmf: bool,
    effort: f64,
}

/// The side of the statistic that too many values in an end's thinner tail make.
pub fn side_of(end: End) -> Side {
    if end.is_upper() { Side::Below } else { Side::Above }
}

/// The ends that are below a point, and the others. It takes time in proportion to the first.
fn split_before(ends: &[End], point: f64) -> (&[End], &[End]) {
    let count = ends.iter().take_while(|end| end.point < point).count();
    ends.split_at(count.min(ends.len()))
}

/// The ends of some bins, scaled to a total of 1. The first bin is the point `least`.
fn list_of(masses: &[f64], least: f64) -> Result<Vec<End>, Error> {
    let mut lower = collected([0.0].iter().chain(masses).copied())?;
    let mut upper = collected(masses.iter().chain(&[0.0]).copied())?;
    let total = sums::accumulate(lower.iter_mut(), Dd::ZERO).hi;
    sums::accumulate(upper.iter_mut().rev(), Dd::ZERO);
    collected(lower.iter().zip(&upper).enumerate().map(|(k, (lower, upper))| End {
        point: least - 1.0 + k as f64,
        lower: lower / total,
        upper: (upper / total).min(1.0),
        error: 0.0,
    }))
}

impl<'a> Discrete<'a> {
    fn new(source: Source<'a>, support: Support, effort: f64) -> Self {
        let thin = Sides::from_fn(|_| Thin::default());
        Self { source, support, values: &[], given: None, thin, has_sf: true, has_pmf: false, effort }
    }

    pub fn listed(values: &'a [f64], masses: &'a [f64]) -> Result<Self, Error> {
        if !values.is_empty() && values.len() != masses.len() {
            return Err(Error::Bins { first: values.len(), second: masses.len() });
        }
        let mut before = None;
        for (index, &value) in values.iter().enumerate() {
            if value.is_nan() || before.replace(value).is_some_and(|before| value <= before) {
                return Err(Error::Order { index, value });
            }
        }
        let is_wrong = |mass: f64| mass.is_nan() || !(0.0..=1.0 + TOTAL_TOLERANCE).contains(&mass);
        if let Some((index, &value)) = masses.iter().enumerate().find(|&(_, &mass)| is_wrong(mass)) {
            return Err(Error::Element { index, value });
        }
        let total: f64 = masses.iter().sum();
        if (total - 1.0).abs() > TOTAL_TOLERANCE {
            return Err(Error::TotalProbability(total));
        }
        let support =
            Support { has_accurate_tails: true, ..Support::between(0.0, masses.len() as f64 - 1.0) };
        Ok(Self {
            values,
            given: Some(masses),
            ..Self::new(Source::List(list_of(masses, 0.0)?), support, 0.0)
        })
    }

    pub fn on_whole_numbers(
        null: &'a mut dyn Functions,
        mut support: Support,
        effort: f64,
    ) -> Result<Self, Error> {
        let Support { least, greatest, shift, .. } = support;
        let is_whole = |end: f64| !end.is_nan() && libm::floor(end) == end;
        let is_valid = is_whole(least) && is_whole(greatest) && shift.is_finite();
        if !is_valid || least > greatest || least == f64::INFINITY || greatest == f64::NEG_INFINITY {
            return Err(Error::Null);
        }
        // The greatest double stands for infinity, for a caller who has none.
        let greatest = if greatest == f64::MAX { f64::INFINITY } else { greatest };
        let least = if least == f64::MIN { f64::NEG_INFINITY } else { least };
        (support.least, support.greatest) = (least, greatest);
        // An empty batch tells whether there is such a function.
        let has_cdf = null.cdf(&[], &mut []).transpose()?.is_some();
        let has_pmf = null.pmf(&[], &mut []).transpose()?.is_some();
        let has_sf = null.sf(&[], &mut []).transpose()?.is_some();
        if !has_cdf && greatest - least < LISTED {
            let masses = sums::terms(null, least, 1.0, (greatest - least) as usize + 1)?;
            return match masses.iter().sum::<f64>() {
                total if (total - 1.0).abs() > MOST_SCALED => Err(Error::TotalProbability(total)),
                _ => {
                    let source = Source::List(list_of(&masses, least)?);
                    Ok(Self::new(source, Support { has_accurate_tails: true, ..support }, effort))
                }
            };
        }
        if !has_cdf && least == f64::NEG_INFINITY {
            support.least = sums::first_point(null, greatest)?;
        }
        support.has_accurate_tails &= has_cdf && has_sf;
        let source = if has_cdf {
            Source::Formulas(null)
        } else {
            Source::Masses(null, RunningSums::new(support.least))
        };
        Ok(Self { has_sf, has_pmf, ..Self::new(source, support, effort) })
    }

    /// The cells of a continuous distribution.
    pub fn on_grid(null: &'a mut dyn Functions, grid: Grid, effort: f64) -> Result<Self, Error> {
        let has_sf = null.sf(&[], &mut []).transpose()?.is_some();
        let support = Support::between(f64::NEG_INFINITY, f64::INFINITY);
        Ok(Self { has_sf, ..Self::new(Source::Cells(null, grid), support, effort) })
    }

    pub fn effort(&self) -> f64 {
        self.effort
    }

    /// How far from its centre a search may go.
    pub fn reach(&self) -> f64 {
        if matches!(self.source, Source::Masses(..)) { KEPT_TERMS as f64 } else { 1e300 }
    }

    /// Whether every mass is known, so that a tail of 0 has not underflowed.
    pub fn is_listed(&self) -> bool {
        matches!(self.source, Source::List(_))
    }

    pub fn grid(&self) -> Option<Grid> {
        if let Source::Cells(_, grid) = self.source { Some(grid) } else { None }
    }

    /// The last point of the support below an observation, and the last that is not above it.
    pub fn points(&self, x: f64) -> [f64; 2] {
        let is_same = |value: f64| value == x || (value - x).abs() <= SAME_VALUE * x.abs().min(value.abs());
        let (at, is_point) = if let Some(grid) = self.grid() {
            (grid.index(x) as f64, true)
        } else if self.values.is_empty() {
            let (shift, nearest) = (self.support.shift, libm::round(x - self.support.shift));
            let is_point = x.is_finite() && (x - shift == nearest || is_same(nearest + shift));
            (if is_point { nearest } else { libm::floor(x - shift) }, is_point)
        } else {
            let next = self.values.partition_point(|&value| value <= x);
            let (last, is_at) = (next.wrapping_sub(1), |k| self.values.get(k).copied().is_some_and(is_same));
            let is_next = is_at(next) && self.values.get(last) != Some(&x);
            (next as f64 - f64::from(!is_next), is_next || is_at(last))
        };
        [at - f64::from(is_point), at]
            .map(|point| point.max(self.support.least - 1.0).min(self.support.greatest))
    }

    /// The observation that a point stands for. One below the support gives minus infinity.
    pub fn value(&self, point: f64) -> f64 {
        match self.grid() {
            _ if point < self.support.least => f64::NEG_INFINITY,
            Some(grid) => grid.at(point),
            None => item(self.values, point).copied().unwrap_or(point + self.support.shift),
        }
    }

    /// Refuses an observation past 2^53 that stands for several points with a probability that matters.
    pub fn refuse_blurred(&mut self, x: f64) -> Result<(), Error> {
        if x.abs() < GREATEST_WHOLE || !x.is_finite() || !self.values.is_empty() {
            return Ok(());
        }
        let mut ends = self.outermost()?;
        let points = [x.next_down(), x.next_up()].map(|each| self.points(each)[1]);
        self.insert(&mut ends, points.into_iter())?;
        let mass = Gap(ends.at(points[0])?, ends.at(points[1])?).mass();
        if mass > 2.0 * MOST_BLURRED { Err(Error::Blurred) } else { Ok(()) }
    }

    /// The two ends of the support, or every end of a list.
    pub fn outermost(&self) -> Result<Ends<'a>, Error> {
        let first = End {
            point: (self.support.least - 1.0).min(self.support.least.next_down()),
            lower: 0.0,
            upper: 1.0,
            error: 0.0,
        };
        let list = match &self.source {
            Source::List(list) => collected(list.iter().copied())?,
            _ => collected(
                [first, End { point: self.support.greatest, lower: 1.0, upper: 0.0, error: 0.0 }].into_iter(),
            )?,
        };
        Ok(Ends { list, given: self.given })
    }

    /// The outermost ends, and every point from one to the other and some way beyond, unless those are too many.
    pub fn around(&mut self, first: f64, last: f64) -> Result<Ends<'a>, Error> {
        let mut ends = self.outermost()?;
        if first.abs().max(last.abs()) < GREATEST_WHOLE - LISTED && last - first < LISTED / 4.0 {
            let margin = last - first + 0.75 * ALIGNMENT;
            let start = ALIGNMENT * libm::floor((first - margin) / ALIGNMENT);
            let len = ALIGNMENT * libm::ceil((last + margin - start) / ALIGNMENT);
            self.insert(&mut ends, (0..len as u32).map(|k| start + f64::from(k)))?;
        }
        Ok(ends)
    }

    /// Adds ends at some points that do not fall, and tells how many were new.
    pub fn insert(&mut self, ends: &mut Ends, points: impl Iterator<Item = f64>) -> Result<usize, Error> {
        let (mut new, mut old, mut before) = (Vec::new(), ends.list.as_slice(), f64::NEG_INFINITY);
        for point in points.filter(|&point| point >= self.support.least && point < self.support.greatest) {
            old = split_before(old, point).1;
            if point > before && old.first().is_some_and(|end| end.point != point) {
                before = point;
                push(&mut new, point)?;
            }
        }
        if new.is_empty() {
            return Ok(0);
        }
        let (mut list, mut old) = (with_room(ends.list.len() + new.len())?, ends.list.as_slice());
        for end in self.tails(&new)? {
            let (earlier, later) = split_before(old, end.point);
            earlier.iter().chain([&end]).try_for_each(|&end| push(&mut list, end))?;
            old = later;
        }
        old.iter().try_for_each(|&end| push(&mut list, end))?;
        ends.list = list;
        Ok(new.len())
    }

    /// The ends at rising points inside the support.
    fn tails(&mut self, points: &[f64]) -> Result<Vec<End>, Error> {
        let (mut lower, edges, is_on_grid) =
            (filled(0.0, points.len())?, self.edges(points)?, self.grid().is_some());
        let x = edges.as_deref().unwrap_or(points);
        let null = match &mut self.source {
            Source::List(_) => return Err(Error::Internal),
            Source::Formulas(null) | Source::Cells(null, _) => {
                required(null.cdf(x, &mut lower)).map(|()| null)?
            }
            Source::Masses(null, sums) => {
                sums.cdf(&mut **null, self.support.greatest, self.effort, x, &mut lower).map(|()| null)?
            }
        };
        let mut upper = collected(lower.iter().map(|lower| 1.0 - lower))?;
        let low = lower.iter().take_while(|lower| lower.is_nan() || **lower < 0.5).count();
        if let (Some(x @ [_, ..]), Some(upper)) = (x.get(low..), upper.get_mut(low..)) {
            null.sf(x, upper).transpose()?;
        }
        let mut ends = with_room(points.len())?;
        for (index, ((&point, &lower), &upper)) in points.iter().zip(&lower).zip(&upper).enumerate() {
            // A formula such as 1 - exp(-x) leaves [0, 1] at an edge outside its support.
            let is_wrong = |tail: &f64| tail.is_nan() || (!is_on_grid && (tail - 0.5).abs() > 0.5 + NOISE);
            if let Some(value) = [lower, upper].into_iter().find(is_wrong) {
                return Err(Error::NotProbability { index, value });
            }
            let end = End { point, lower: lower.clamp(0.0, 1.0), upper: upper.clamp(0.0, 1.0), error: 0.0 };
            push(&mut ends, if end.tail() < THIN_TAIL { self.thin_end(end) } else { end })?;
        }
        Ok(ends)
    }

    fn edges(&self, points: &[f64]) -> Result<Option<Vec<f64>>, Error> {
        self.grid().map(|grid| collected(points.iter().map(|point| grid.at(point + 0.5)))).transpose()
    }

    /// An end in a thin tail, with its sum if there is one, and otherwise with its error.
    fn thin_end(&self, end: End) -> End {
        let (thin, is_upper) = (&self.thin[side_of(end)], end.is_upper());
        let sum = thin.sums.iter().rev().find_map(|(start, sums)| {
            let distance = if is_upper { end.point - start } else { start - end.point };
            item(sums, distance)
        });
        // An end further in than a sum has at least that tail, whatever a faulty formula says.
        let further_out = thin.sums.iter().filter(|(start, _)| (end.point < *start) == is_upper);
        let least = further_out.filter_map(|(_, sums)| sums.first().copied()).fold(end.tail(), f64::max);
        let with_tail = |tail: f64, error: f64| {
            let [lower, upper] = if is_upper { [1.0 - tail, tail] } else { [tail, 1.0 - tail] };
            End { lower, upper, error, ..end }
        };
        let has_cdf = !matches!(self.source, Source::Masses(..));
        let rounding = match sum {
            Some(&sum) => return with_tail(sum, 0.0),
            None if self.support.has_accurate_tails || !(is_upper || has_cdf) => 0.0,
            None if is_upper && !has_cdf && !self.has_sf => SUBTRACTED_SUM,
            None if is_upper && !self.has_sf => SUBTRACTED,
            // With no sum to compare it with, a formula is taken for a subtraction if it gives a multiple of 2^-53.
            None if (thin.is_unsummable || !self.has_pmf) && 1.0 - (1.0 - end.tail()) != end.tail() => 0.0,
            None => SUBTRACTED,
        };
        let error = rounding + f64::from(thin.disagrees) * least;
        if least > end.tail() { with_tail(least, error) } else { End { error, ..end } }
    }

    /// Compares the steps of one tail with the masses, at some of its ends, and tells whether they newly disagree.
    ///
    /// A series that was cut short lacks the same fraction of its sum as of its step.
    pub fn compare(&mut self, side: Side, suspects: impl Iterator<Item = Gap>) -> Result<bool, Error> {
        let is_slow = |gap: &Gap| gap.is_open() || gap.mass() * SLOW_DECAY < gap.0.tail().min(gap.1.tail());
        let inner = |Gap(a, b): Gap| if side == Side::Below { a.point + 1.0 } else { b.point };
        let is_inside = |&point: &f64| point > self.support.least && point < self.support.greatest;
        let points = collected(suspects.filter(is_slow).map(inner).filter(is_inside))?;
        let points = collected(points.iter().copied().step_by(points.len() / COMPARED_ENDS + 1))?;
        let (Source::Formulas(null), true) = (&mut self.source, self.has_pmf && !points.is_empty()) else {
            return Ok(false);
        };
        let (masses, mut ends) = (sums::masses_at(&mut **null, &points)?, self.outermost()?);
        self.insert(&mut ends, points.iter().flat_map(|&point| [point - 1.0, point]))?;
        let mut worst = 0.0f64;
        for (&point, &mass) in points
            .iter()
            .zip(&masses)
            .filter(|(point, mass)| point.abs() < GREATEST_WHOLE && mass.is_normal())
        {
            let step = Gap(ends.at(point - 1.0)?, ends.at(point)?);
            let allowed = STEP_ROUNDING * step.0.tail() + step.0.error + step.1.error;
            worst = worst.max(((step.mass() - mass).abs() - allowed) / mass);
        }
        Ok(worst > DISAGREEMENT && !std::mem::replace(&mut self.thin[side].disagrees, true))
    }

    /// Sums the thinner tail of an end, and tells whether that was worth trying.
    pub fn sum_from(&mut self, end: End) -> Result<bool, Error> {
        let thin = &mut self.thin[side_of(end)];
        let (Source::Formulas(null) | Source::Masses(null, _), true) =
            (&mut self.source, self.has_pmf && !thin.is_unsummable)
        else {
            return Ok(false);
        };
        let expected = if thin.disagrees { 0.0 } else { end.tail() };
        let tail = if end.is_upper() {
            Tail { first: end.point + 1.0, step: 1.0, room: self.support.greatest - end.point, expected }
        } else {
            Tail { first: end.point, step: -1.0, room: end.point - self.support.least + 1.0, expected }
        };
        let sums = tail.summed(&mut **null, self.effort)?;
        if sums.is_empty() || end.point.abs() + sums.len() as f64 >= GREATEST_WHOLE {
            thin.is_unsummable = true;
        } else {
            push(&mut thin.sums, (end.point, sums))?;
        }
        Ok(true)
    }
}
