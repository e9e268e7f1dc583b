//! Which places and cells matter, and what they will cost. This is geometry only.
//!
//! Each cell has a rate, and its chance is about e^-rate. Let I be the least rate of a cell outside
//! the bounds, so that the chance of crossing is about e^-I, and let L be the budget.
//!
//! - A cell whose rate is above I + L is dropped, and so is a bound beyond such cells.
//! - Of the paths to a cell whose rate is below I - L, under e^-L have crossed. So it holds the free
//!   chance, and needs no walk. What is left is a lens along one bound. It thins as I grows.
//! - A path that is high is less likely to be low elsewhere (the FKG inequality). So two lenses add
//!   up, and a side without bounds ends at the rate L.
//!
//! If I is too small for a lens, one band holds both sides, and it also gives the chance of staying.

use std::f64::consts::LN_2;
use std::ops::Range;

use super::process::{Place, Process, Span};
use super::tally::MOST_MOVES;
use crate::arith::pow2;
use crate::arith::rough::{self, NEVER};

/// What may be lost at one time, as a logarithm. A path is near a bound at about √places times.
pub const BUDGET: f64 = 66.0 * LN_2;
/// Allows for the factors beside e^-rate, and for the many places at which a contour can be passed.
const MARGIN: f64 = 7.0;
/// A search along a straight bound looks at this many places in each round.
const SAMPLES: u64 = 128;
/// The most cells in a row or a kernel, each of 16 bytes.
pub const MAX_WIDTH: f64 = pow2(20);
/// Past this least rate, cells that its rounding cannot tell apart differ by more than a double's range.
const MAX_RATE: f64 = pow2(55);

/// The bounds on one side, in rising order of time.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub len: u64,
    pub place: &'a dyn Fn(u64) -> Place,
}

#[derive(Clone, Copy)]
pub struct Bounds<'a> {
    pub process: Process,
    /// Those from below, and those from above.
    pub sides: [Side<'a>; 2],
    /// Along a straight bound the rate is convex, so that a search need not visit each place.
    pub is_straight: bool,
    /// The most cells between the sides, if that is known. It serves only the price.
    pub width: f64,
}

/// One walk.
#[derive(Clone, Debug)]
pub struct Plan {
    pub process: Process,
    /// Which of each side's places it visits.
    pub places: [Range<u64>; 2],
    /// I, the same for all the walks of one problem.
    pub least_rate: f64,
    /// L, and the part of it that allows for the number of places.
    pub budget: f64,
    pub for_places: f64,
    /// The side that a lens lies along.
    pub lens: Option<usize>,
    /// The rates at its low edge and at its high one.
    pub rates: [f64; 2],
}

impl Bounds<'_> {
    /// The rate of getting to `cell` or past it, on one side.
    fn rate_past(&self, place: &Place, side: usize, cell: i64) -> f64 {
        if self.process.is_beyond(place, side, cell) { self.process.rate(place, cell) } else { 0.0 }
    }

    #[inline(never)]
    fn rate_of_crossing(&self, side: usize, index: u64) -> f64 {
        let place = (self.sides[side % 2].place)(index);
        self.rate_past(&place, side, if side == 0 { place.allowed[0] - 1 } else { place.allowed[1] + 1 })
    }

    /// The chance of staying is at most e^-depth. It is above zero if a bound shuts out the mean.
    pub fn depth(&self) -> f64 {
        let mut depth = 0.0f64;
        for (side, bound) in self.sides.iter().enumerate().filter(|_| !self.is_straight) {
            for place in (0..bound.len).map(bound.place) {
                depth = depth.max(self.rate_past(&place, 1 - side, place.allowed[side]));
            }
        }
        depth
    }

    /// Every place of a range, or if the bound is straight, some that are evenly spread.
    fn samples(&self, range: &Range<u64>) -> (impl DoubleEndedIterator<Item = u64> + use<>, u64) {
        let (start, len) = (range.start, range.end - range.start);
        let stride = if self.is_straight { len / SAMPLES + 1 } else { 1 };
        let count = if len == 0 { 0 } else { (len + stride - 2) / stride.max(1) + 1 };
        ((0..count).map(move |k| start + (k * stride).min(len - 1)), stride)
    }

    /// The least rate of crossing on one side, and the places whose rate is within `margin` of it.
    #[inline(never)]
    fn survey(&self, side: usize, margin: f64) -> (f64, Range<u64>) {
        let mut range = 0..self.sides[side % 2].len;
        loop {
            let (samples, stride) = self.samples(&range);
            let least = samples.fold(NEVER, |least, k| least.min(self.rate_of_crossing(side, k)));
            let matters = |&k: &u64| self.rate_of_crossing(side, k) <= least + margin + slack(least);
            let first = self.samples(&range).0.find(matters).unwrap_or(0);
            let last = self.samples(&range).0.rfind(matters).unwrap_or(0);
            let closer = (first + 1).saturating_sub(stride).max(range.start)..(last + stride).min(range.end);
            if stride == 1 || 2 * (closer.end - closer.start) > range.end - range.start {
                return (least, closer);
            }
            range = closer;
        }
    }

    /// One band, one or two lenses, or nothing if no path can cross.
    pub fn plans(&self, budget: f64) -> [Option<Plan>; 2] {
        let for_places = 0.5 * rough::ln((self.sides[0].len + self.sides[1].len + 1) as f64);
        let budget = budget + for_places;
        let surveys = [0, 1].map(|side| self.survey(side, budget + MARGIN));
        let least_rate = surveys[0].0.min(surveys[1].0);
        let margin = budget + MARGIN + slack(least_rate);
        let (inner, outer) = (least_rate - margin, least_rate + margin);
        let [low, high] = surveys.map(|(rate, range)| (rate <= outer && rate < NEVER).then_some(range));
        let plan = |places, lens, rates| Plan {
            process: self.process,
            places,
            least_rate,
            budget,
            for_places,
            lens,
            rates,
        };
        if inner > 0.0 {
            return [
                low.map(|low| plan([low, 0..0], Some(0), [outer, inner])),
                high.map(|high| plan([0..0, high], Some(1), [inner, outer])),
            ];
        }
        let rates = [&low, &high].map(|range| if range.is_some() { outer } else { margin });
        [Some(plan([low.unwrap_or(0..0), high.unwrap_or(0..0)], None, rates)), None]
    }

    /// The time that a walk will take, in the cells of [`crate::thresholds::MAX_WORK`].
    pub fn price(&self, plan: &Plan) -> f64 {
        /// What a place costs beside its convolutions, if its share takes a few ratios, a Poisson
        /// logarithm, or a binomial one.
        const PLACE: [f64; 3] = [600.0, 1000.0, 3000.0];
        /// The first places of a side are in short blocks, each with kernels of its own, and cost this more.
        const EARLY_PLACE: f64 = 5000.0;
        const EARLY_PLACES: u64 = 200;
        /// What a product of a convolution costs, and a cell that is reached by ratios.
        const PRODUCT: f64 = 0.35;
        const RATIO: f64 = 20.0;
        if plan.least_rate > MAX_RATE {
            return NEVER;
        }
        let (process, drift) = (self.process, self.process.drift());
        let [low, high] = plan.rates.map(|rate| (2.0 * rate).sqrt());
        let deviations = if plan.lens.is_some() { (high - low).abs() } else { low + high };
        let mut work = 0.0;
        for (side, range) in self.sides.iter().zip(&plan.places) {
            let (samples, stride) = self.samples(range);
            let levels = 0.5 * f64::from((range.end - range.start + 1).checked_ilog2().unwrap_or(0));
            work += EARLY_PLACE * (range.end - range.start).min(EARLY_PLACES) as f64;
            for index in samples {
                let place = (side.place)(index);
                let gap = place.at.hi - (side.place)(index.saturating_sub(1).max(range.start)).at.hi;
                let spread = process.variance(place.at.hi * (place.rest.hi / process.duration), drift).sqrt();
                let window = deviations * spread + 1.0;
                let taps = 2.0 * (2.0 * plan.budget * process.variance(gap, drift)).sqrt() + 1.0;
                if window.max(taps) > MAX_WIDTH {
                    return NEVER;
                }
                let whole = (window.min(self.width) + 16.0) * taps;
                let near = 1.2 * taps * taps * levels.max(1.0);
                let ratios = if index == range.start { window } else { taps };
                let fixed =
                    PLACE[if !process.is_binomial { 1 } else { 2 * usize::from(gap > MOST_MOVES as f64) }];
                work += stride as f64 * (fixed + PRODUCT * whole.min(near)) + RATIO * ratios;
            }
        }
        work
    }
}

/// The rounding error of a rate.
fn slack(rate: f64) -> f64 {
    rate * pow2(-46)
}

impl Plan {
    /// The cells that matter at a place, whatever its bounds.
    pub fn window(&self, place: &Place) -> Span {
        [0, 1].map(|edge| self.process.contour(place, self.lens.unwrap_or(edge), self.rates[edge]))
    }

    /// The longest block that may follow a place. Within a block the likely paths have much the same
    /// drift, so that one kernel serves them all, and one scale holds their chances.
    pub fn longest_block(&self, place: &Place) -> f64 {
        match self.lens {
            None => 0.25 * place.at.hi,
            Some(_) => place.at.hi.min(place.rest.hi) * 4.0 / self.least_rate.sqrt().max(16.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Dd;
    use crate::walk::process::EVERYWHERE;

    const N: u64 = 40_000;

    /// For n uniform values, the bounds i/n ± t/√n on the sides that `sides` names.
    fn with_bounds<T>(t: f64, sides: [bool; 2], is_straight: bool, user: impl Fn(Bounds) -> T) -> T {
        let (process, reach) = (Process::uniform(N), (t * (N as f64).sqrt()) as u64);
        let place = |values: u64, allowed: Span| {
            let [at, rest] = [values, N - values].map(|part| Dd::exact(part as f64 / process.drift()));
            Place { at, rest, allowed }
        };
        let below = |k: u64| place(k + reach, [k as i64 + 1, EVERYWHERE[1]]);
        let above = |k: u64| place(k + 1, [EVERYWHERE[0], (k + reach) as i64]);
        let [low, high] = sides.map(|counts| if counts { N - reach } else { 0 });
        let sides = [Side { len: low, place: &below }, Side { len: high, place: &above }];
        user(Bounds { process, sides, is_straight, width: N as f64 })
    }

    #[test]
    fn a_band_gives_way_to_a_lens_on_each_side_that_has_bounds() {
        let lenses = |t, sides| {
            with_bounds(t, sides, true, |bounds| bounds.plans(BUDGET).map(|plan| plan.map(|plan| plan.lens)))
        };
        assert_eq!(lenses(1.0, [true, true]), [Some(None), None]);
        assert_eq!(lenses(9.0, [true, true]), [Some(Some(0)), Some(Some(1))]);
        assert_eq!(lenses(9.0, [false, true]), [None, Some(Some(1))]);
        assert_eq!(lenses(9.0, [false, false]), [None, None]);
    }

    /// In the Gaussian limit, the rate on the bound at the time τ is t²/2τ(1 - τ).
    #[test]
    fn the_places_and_cells_are_those_of_the_gaussian_limit() {
        for (t, is_straight) in [(7.0, true), (7.0, false), (14.0, true), (14.0, false)] {
            with_bounds(t, [true, false], is_straight, |bounds| {
                let plan = bounds.plans(BUDGET)[0].clone().unwrap();
                assert!((plan.least_rate / (2.0 * t * t) - 1.0).abs() < 0.01, "{plan:?}");
                let places = plan.places[0].clone();
                let share = (places.end - places.start) as f64 / N as f64;
                assert!((share - (1.0 - plan.least_rate / plan.rates[0]).sqrt()).abs() < 0.03, "{plan:?}");
                let window = plan.window(&(bounds.sides[0].place)(N / 2 - (200.0 * t) as u64));
                for (edge, rate) in window.into_iter().zip(plan.rates) {
                    let expected = (0.5 * rate * N as f64).sqrt();
                    assert!(
                        ((0.5 * N as f64 - edge as f64) / expected - 1.0).abs() < 0.005,
                        "{window:?} {plan:?}"
                    );
                }
            });
        }
    }

    #[test]
    fn the_price_falls_as_the_bound_moves_out() {
        let prices = [6.0, 12.0, 24.0, 48.0].map(|t| {
            with_bounds(t, [true, false], true, |bounds| {
                bounds.price(bounds.plans(BUDGET)[0].as_ref().unwrap())
            })
        });
        assert!(prices.is_sorted_by(|a, b| 0.8 * a > *b), "{prices:?}");
    }
}
