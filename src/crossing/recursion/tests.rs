//! State vectors with strides against dense state vectors, before rounding.

use fastrand::Rng;

use super::budget::{BUDGET, DIVISOR};
use super::problem::Problem;
use super::process::{Checkpoint, POISSON_UNIT, Process};
use super::smaller_tail::SmallerTail;
use super::{Recursion, Way};
use crate::arith::simd::Level;
use crate::arith::{Dd, pow2};
use crate::crossing::context::Context;
use crate::crossing::side::{Side, Sides};
use crate::crossing::span::Span;
use crate::error::defect::{Checked, OrDefect};

/// Under 0.002 ulp.
pub const TOLERANCE: f64 = pow2(-62);
const STRIDES: Way = Way::Strides { divisor: DIVISOR };
const ALTERNATIVES: [Sides<bool>; 3] = [
    Sides { below: true, above: true },
    Sides { below: true, above: false },
    Sides { below: false, above: true },
];

/// Bins of given sizes, with a bound at the end of each, `reach` states from the mean.
#[derive(Debug)]
struct Bins {
    process: Process,
    checkpoints: Sides<Vec<Checkpoint>>,
    reach: i64,
}

impl Bins {
    /// The sizes are numbers of trials if the smaller sample has a `fraction`, and otherwise Poisson means.
    fn new(sizes: &[u64], fraction: Option<f64>, sides: Sides<bool>, reach: impl Fn(Process) -> f64) -> Self {
        let all: u64 = sizes.iter().sum();
        let m = fraction.map(|fraction| (fraction * all as f64) as u64);
        let process = m.map_or(Process::uniform(all), |m| Process::merge(m, all - m));
        let (unit, reach) = (if m.is_some() { 1.0 } else { POISSON_UNIT }, reach(process) as i64);
        let checkpoints = Sides::from_fn(|side| {
            let ends = sizes.iter().scan(0, |end, size| Some(std::mem::replace(end, *end + size))).skip(1);
            let checkpoints = ends.filter(|_| sides[side]).map(|end| {
                let mean = (u128::from(end) * process.total as u128 / u128::from(all)) as i64;
                let [at, rest] = [end, all - end].map(|time| Dd::whole(time as i64).scale(unit));
                Checkpoint { at, rest, allowed: Span::inside(side, mean + side.sign() * reach) }
            });
            checkpoints
                .filter(|checkpoint| (1..process.total).contains(&checkpoint.allowed.edge(side)))
                .collect()
        });
        Self { process, checkpoints, reach }
    }

    /// With the bounds at t deviations of the whole count, or one state short of as far as they can be.
    fn at(sizes: &[u64], fraction: Option<f64>, sides: Sides<bool>, t: f64) -> Self {
        Self::new(sizes, fraction, sides, |process| {
            let spread = process.variance(process.duration, process.drift());
            (t * spread.sqrt()).min(0.5 * spread - 1.0)
        })
    }

    fn computed(&self, way: Way) -> SmallerTail {
        let context = Context::plain(Level::best());
        Recursion { way, ..Recursion::plan(self, BUDGET, &context).unwrap() }
            .probability(self, &context)
            .unwrap()
    }

    /// How far two ways are apart, as a fraction of the smaller tail, or past underflow of its logarithm.
    fn difference(&self, first: Way, second: Way) -> f64 {
        match (self.computed(first), self.computed(second)) {
            (SmallerTail::Crossing(a), SmallerTail::Crossing(b))
            | (SmallerTail::Staying(a), SmallerTail::Staying(b)) => {
                (a - b).round().abs() / if a.hi < -746.0 { -a.hi } else { 1.0 }
            }
            (SmallerTail::Impossible, SmallerTail::Impossible)
            | (SmallerTail::Certain, SmallerTail::Certain) => 0.0,
            _ => 1.0,
        }
    }

    fn assert_agree(&self, first: Way, second: Way) {
        let error = self.difference(first, second);
        assert!(error < TOLERANCE, "2^{:.1} in {self:?}", error.log2());
    }
}

impl Problem for Bins {
    fn process(&self) -> Process {
        self.process
    }
    fn len(&self, side: Side) -> u64 {
        self.checkpoints[side].len() as u64
    }
    fn checkpoint(&self, side: Side, index: u64) -> Checked<Checkpoint> {
        self.checkpoints[side].get(index as usize).copied().or_defect()
    }
    fn end_of_line(&self, _: Side, index: u64) -> u64 {
        index + 1
    }
    fn width(&self) -> f64 {
        let is_band = Side::BOTH.iter().all(|&side| self.len(side) > 0);
        if is_band { 2 * self.reach + 1 } else { self.process.total }.max(1) as f64
    }
}

pub fn log_uniform(random: &mut Rng, low: f64, high: f64) -> f64 {
    low * (high / low).powf(random.f64())
}

/// Bins that are alike, or of every scale, or large with a few tiny ones among them.
fn any_bins(random: &mut Rng, largest: f64) -> Bins {
    let (kind, large) = (random.u8(..3), log_uniform(random, (1e-3 * largest).max(1e4), largest));
    let sizes: Vec<u64> = (0..random.usize(2..9))
        .map(|bin| match kind {
            1 if bin % 4 != 1 => log_uniform(random, 1.0, large),
            2 if bin % 4 != 1 && random.bool() => log_uniform(random, 1.0, 50.0),
            _ => large * log_uniform(random, 0.3, 1.0),
        } as u64)
        .collect();
    let t = match random.u8(..6) {
        0 => log_uniform(random, 0.002, 0.3),
        1 => log_uniform(random, 3.0, 20.0),
        2 => log_uniform(random, 20.0, large.sqrt()),
        _ => log_uniform(random, 0.3, 6.0),
    };
    let fraction = random.bool().then(|| log_uniform(random, 0.05, 0.5));
    Bins::at(&sizes, fraction, random.choice(ALTERNATIVES).unwrap(), t)
}

pub fn effort() -> u64 {
    std::env::var("SMIRNOV_EFFORT").map_or(1, |effort| effort.parse().unwrap())
}

#[test]
fn strides_agree_with_whole_state_vectors() {
    let mut random = Rng::with_seed(23);
    for (count, largest) in [(60 * effort().min(150), 1e5), (5 * effort().min(150), 3e6)] {
        (0..count).for_each(|_| any_bins(&mut random, largest).assert_agree(STRIDES, Way::Blocks));
    }
}

/// No dense state vector could be this long.
#[test]
fn at_vast_totals_they_agree_with_strides_half_as_long() {
    let mut random = Rng::with_seed(53);
    for _ in 0..150 * effort().div_ceil(10) {
        let bins = any_bins(&mut random, 1e15);
        let (context, halved) = (Context::plain(Level::best()), Way::Strides { divisor: 2.0 * DIVISOR });
        let cost = |way| {
            Recursion { way, ..Recursion::plan(&bins, BUDGET, &context).unwrap() }.cost(&bins, &context)
        };
        assert!(cost(STRIDES).unwrap() < 2e9, "{bins:?}");
        bins.assert_agree(STRIDES, halved);
    }
}

/// The bins' deviation is 200, and so the stride is 16.
#[test]
fn so_they_do_for_a_bound_at_each_position_within_a_stride() {
    for (reach, sides) in (300..317).flat_map(|reach| ALTERNATIVES.map(|sides| (f64::from(reach), sides))) {
        Bins::new(&[40_000, 40_003, 40_009], None, sides, |_| reach).assert_agree(STRIDES, Way::Blocks);
    }
}

/// Each size is 6% more than the one before, so some lie just on either side of each change, up to a stride of 32.
#[test]
fn so_they_do_around_each_change_of_stride() {
    for step in (0..85).step_by(if effort() > 1 { 1 } else { 4 }) {
        let size = (1000.0 * 1.06f64.powi(step)) as u64;
        for t in [0.05, 0.9] {
            Bins::at(&[size, size, 4 * size, size], None, ALTERNATIVES[step as usize % 3], t)
                .assert_agree(STRIDES, Way::Blocks);
        }
    }
}

#[test]
fn a_stride_that_is_too_long_does_not_agree() {
    for sides in ALTERNATIVES {
        let bins = Bins::at(&[1_000_000, 1_200_000, 900_000], None, sides, 0.9);
        let error = bins.difference(Way::Strides { divisor: 0.25 * DIVISOR }, Way::Blocks);
        assert!(error > pow2(-52), "2^{:.1}", error.log2());
    }
}

#[test]
fn a_second_recursion_is_refused_if_it_would_pass_the_limit() {
    let (bins, context) =
        (Bins::at(&[10_000; 9], None, ALTERNATIVES[0], 0.05), Context::plain(Level::best()));
    let recursion = |limit| Recursion { limit, ..Recursion::plan(&bins, BUDGET, &context).unwrap() };
    let first = recursion(0.0).cost_once(&bins, &context).unwrap();
    assert!(matches!(recursion(1.5 * first).probability(&bins, &context), Err(crate::Error::TooMuchWork)));
    assert!(matches!(recursion(9.0 * first).probability(&bins, &context), Ok(SmallerTail::Staying(_))));
}
