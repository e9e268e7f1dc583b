//! A row on a coarser or a finer grid, and the part of it that lies within bounds.
//!
//! All three rest on one step: Lagrange's interpolation at the midpoints of a function that is smooth.
//!
//! - To refine a row, interpolate its chances.
//! - To coarsen a row, hand each odd entry to the even ones, in the shares in which the smooth function that it will
//!   be multiplied by is interpolated from them. The row itself need not be smooth.
//! - A bound is a row of zeros and ones. Coarsened, it gives weights for which a sum over the entries equals the sum
//!   over the cells within the bound. Some of them are slightly negative.

use super::row::{Parts, Row};
use crate::arith::simd::{compiled, dispatch};
use crate::arith::{Dd, LANES, pow2};
use crate::crossing::context::Context;
use crate::crossing::price;
use crate::crossing::side::{Side, Sides};
use crate::crossing::span::{Span, Stride};
use crate::error::Error;
use crate::error::defect::{Checked, OrDefect};

/// How many entries past a bound its weights and the interpolation can reach: twice the most pairs in a filter.
const REACH: i64 = 48;

/// The cells that a row must hold, so that the part of it in a span can be taken.
pub fn with_reach(cells: Span, stride: Stride) -> Span {
    if stride == Stride::ONE { cells } else { cells.widened(REACH * stride.cells()) }
}

/// Lagrange's weights for the midpoint of 2P points, from the nearest pair outward, exactly. The k-th is
/// ±P·C(2P - 1, P)·C(2P - 1, P + k)/((2k + 1)·2^(4P - 3)).
const fn lagrange<const P: usize>() -> [Dd; P] {
    let (pairs, mut middle, mut k) = (P as i128, 1, 0);
    while k < pairs {
        (middle, k) = (middle * (2 * pairs - 1 - k) / (k + 1), k + 1);
    }
    let (mut weights, mut ways, mut k) = ([Dd::ZERO; P], middle, 0);
    while k < pairs {
        let (numerator, unit) = (pairs * middle * ways / (2 * k + 1), pow2(3 - 4 * P as i32));
        let hi = numerator as f64;
        weights[k as usize] = Dd { hi: hi * unit, lo: (numerator - hi as i128) as f64 * unit };
        (ways, k) = (-ways * (pairs - 1 - k) / (pairs + k + 1), k + 1);
    }
    weights
}

/// The weights that interpolate from a grid which is so many octaves finer than the function needs. Each is the
/// shortest of these that is within 2^-74, as [`super::budget`] shows.
fn filter(spare_octaves: u32) -> &'static [Dd] {
    match spare_octaves {
        0 => &const { lagrange::<24>() },
        1..4 => &const { lagrange::<12>() },
        _ => &const { lagrange::<6>() },
    }
}

/// The weights of the cells from `first` up. They are 0 before the row's span, and 1 after it.
#[derive(Default)]
struct Edge {
    first: i64,
    weights: Row,
}

impl Edge {
    fn weight(&self, entry: i64) -> Checked<Dd> {
        if entry > self.weights.span().last { Ok(Dd::ONE) } else { self.weights.get_or_zero(entry) }
    }
}

/// The working rows, and the last two edges. Each bound is used twice: for what is inside it, and what is not.
#[derive(Default)]
pub struct Regridder {
    points: Row,
    midpoints: Row,
    result: Row,
    edges: Sides<Edge>,
}

impl Regridder {
    /// Finds the value between `point(j)` and `point(j + 1)`, for each j in a span that is not empty.
    fn interpolate(
        &mut self,
        point: impl Fn(i64) -> Checked<Dd>,
        span: Span,
        filter: &[Dd],
        context: &Context,
    ) -> Result<(), Error> {
        self.points.make_room(span.widened(filter.len() as i64))?;
        for j in self.points.span().cells() {
            self.points.set(j, point(j)?)?;
        }
        self.points.seal()?;
        self.midpoints.make_room(span)?;
        self.apply(filter, context)?;
        context.spend(price::interpolation(span.len() as f64, filter.len() as f64))
    }

    #[inline(never)]
    fn apply(&mut self, filter: &[Dd], context: &Context) -> Checked<()> {
        let (span, pairs) = (self.midpoints.span(), filter.len());
        dispatch!(context.level, simd => compiled!(simd, {
            for first in span.cells().step_by(LANES) {
                let vector = Span::new(first, first + LANES as i64 - 1);
                let Parts { hi, lo } = self.points.parts(vector.widened(pairs as i64))?;
                let mut sum = Dd::load(simd, [0.0; LANES], [0.0; LANES]);
                for (k, weight) in filter.iter().enumerate().rev() {
                    let part = |values: &[f64], at: usize| values.get(at..).and_then(<[f64]>::first_chunk).copied().or_defect();
                    let before = Dd::load(simd, part(hi, pairs - k)?, part(lo, pairs - k)?);
                    let after = Dd::load(simd, part(hi, pairs + k + 1)?, part(lo, pairs + k + 1)?);
                    sum = sum + (before + after) * weight.spread(sum.hi);
                }
                let (sum, Parts { hi, lo }) = (Dd::sum(sum.hi, sum.lo), self.midpoints.parts_mut(vector)?);
                *hi.first_chunk_mut().or_defect()? = fearless_simd::SimdBase::to_array(sum.hi);
                *lo.first_chunk_mut().or_defect()? = fearless_simd::SimdBase::to_array(sum.lo);
            }
            Ok(())
        }))
    }

    /// Doubles the stride of a row, which is taken to hold `later` past its end, and multiplies it by `factor`.
    fn double(
        &mut self,
        row: &mut Row,
        later: Dd,
        factor: f64,
        aim: Stride,
        context: &Context,
    ) -> Result<(), Error> {
        let stride = Stride { octaves: row.stride.octaves + 1 };
        let (filter, old) = (filter(aim.octaves - stride.octaves), row.span());
        let span = Stride { octaves: 1 }.entries(old.widened(2 * filter.len() as i64 - 1));
        let entry = |j| if j > old.last { Ok(later) } else { row.get_or_zero(j) };
        self.interpolate(|j| entry(2 * j - 1), span, filter, context)?;
        self.result.make_room(span)?;
        for j in span.cells() {
            let sum = entry(2 * j)? + self.midpoints.get(j)?;
            self.result.set(j, Dd::sum(sum.hi, sum.lo).scale(factor))?;
        }
        self.finish(row, stride)
    }

    /// Halves the stride of a smooth row, as far as its part in `cells` needs it.
    fn halve(&mut self, row: &mut Row, cells: Span, smooth: Stride, context: &Context) -> Result<(), Error> {
        let (stride, filter) =
            (Stride { octaves: row.stride.octaves - 1 }, filter(smooth.octaves - row.stride.octaves));
        let reached = Stride { octaves: 1 }.cells_of(row.span().widened(filter.len() as i64));
        let span = stride.entries(with_reach(cells, stride)).overlap(reached);
        if span.is_empty() {
            row.forget();
            return Ok(());
        }
        let halved = Span::new(span.first >> 1, span.last >> 1);
        self.interpolate(|j| row.get_or_zero(j), halved, filter, context)?;
        self.result.make_room(span)?;
        for j in span.cells() {
            let chance = if j & 1 == 0 { row.get_or_zero(j >> 1)? } else { self.midpoints.get(j >> 1)? };
            self.result.set(j, chance.scale(0.5))?;
        }
        self.finish(row, stride)
    }

    fn finish(&mut self, row: &mut Row, stride: Stride) -> Result<(), Error> {
        std::mem::swap(row, &mut self.result);
        row.stride = stride;
        Ok(row.seal()?)
    }

    /// Moves a row to a stride that is no finer.
    pub fn coarsen(&mut self, row: &mut Row, stride: Stride, context: &Context) -> Result<(), Error> {
        while row.stride < stride && !row.is_empty() {
            self.double(row, Dd::ZERO, 1.0, stride, context)?;
        }
        Ok(())
    }

    /// Gives weights to each edge of `cells` that is felt, unless it has them from the last call.
    fn find_edges(
        &mut self,
        cells: Span,
        is_felt: Sides<bool>,
        stride: Stride,
        context: &Context,
    ) -> Result<(), Error> {
        let firsts = Sides { below: cells.first, above: cells.last + 1 };
        let is_known = |edge: &Edge, side| edge.first == firsts[side] && edge.weights.stride == stride;
        let mut edges = std::mem::take(&mut self.edges);
        if Side::BOTH.into_iter().any(|side| is_known(&edges[side.opposite()], side)) {
            edges = edges.mirrored();
        }
        for side in Side::BOTH {
            let edge = &mut edges[side];
            if is_felt[side] && !is_known(edge, side) {
                edge.first = firsts[side];
                edge.weights.make_room(Span::new(edge.first, edge.first - 1))?;
                while edge.weights.stride < stride {
                    self.double(&mut edge.weights, Dd::ONE, 0.5, stride, context)?;
                }
            }
        }
        self.edges = edges;
        Ok(())
    }

    /// Makes `part` the chance of a row in `cells`, with a stride of at most `stride`. A row that has a stride over
    /// one must be smooth, and so not yet cut.
    pub fn part(
        &mut self,
        row: &Row,
        cells: Span,
        stride: Stride,
        part: &mut Row,
        context: &Context,
    ) -> Result<(), Error> {
        let is_nothing = cells.is_empty() || row.is_empty();
        part.copy(
            row,
            if is_nothing { Span::EMPTY } else { row.stride.entries(with_reach(cells, row.stride)) },
        )?;
        while part.stride > stride && !part.is_empty() {
            self.halve(part, cells, row.stride, context)?;
        }
        if part.stride == Stride::ONE || part.is_empty() {
            return Ok(());
        }
        // An edge that is out of reach gives every entry one weight.
        let reached = with_reach(part.stride.cells_of(part.span()), part.stride);
        let is_felt = Sides { below: cells.first > reached.first, above: cells.last < reached.last };
        self.find_edges(cells, is_felt, part.stride, context)?;
        let Sides { below, above } = &self.edges;
        let weighed = Span::new(
            if is_felt.below { below.weights.span().first } else { Span::EVERYWHERE.first },
            if is_felt.above { above.weights.span().last } else { Span::EVERYWHERE.last },
        );
        part.keep(weighed)?;
        Ok(dispatch!(context.level, simd => compiled!(simd, {
            for j in part.span().cells() {
                let from_below = if is_felt.below { below.weight(j)? } else { Dd::ONE };
                let weight = from_below - if is_felt.above { above.weight(j)? } else { Dd::ZERO };
                part.set(j, (part.get(j)? * Dd::sum(weight.hi, weight.lo)).normal())?;
            }
            Checked::Ok(())
        }))?)
    }
}

#[test]
fn each_filter_finds_the_midpoint_of_a_polynomial() {
    for filter in [0, 1, 4].map(filter) {
        for power in [0, 2, 4] {
            let terms = (0..).zip(filter).map(|(k, weight)| weight.times(f64::from(2 * k + 1).powi(power)));
            let sum = terms.fold(Dd::exact(if power == 0 { -0.5 } else { 0.0 }), |sum, term| sum + term);
            assert!(sum.round().abs() < pow2(-90), "{} pairs, power {power}", filter.len());
        }
    }
}
