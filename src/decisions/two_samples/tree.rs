//! The line, cut into cells at the quantiles of two distributions, and a binary tree over those cells.
//!
//! A cell is either one point, or a stretch within which the two distributions are taken to be continuous and proportional.

use super::variates::Trial;
use crate::crossing::context::Context;
use crate::decisions::size::levels;
use crate::error::Error;
use crate::error::memory::{collected, push};
use crate::null::prepared::Prepared;
use crate::sample::sort::{Sorter, key, value};

/// A discrete distribution is also cut at the multiples of 1 over this, so that each point with more probability is a cell.
/// The ties at lighter points move the statistic and its critical value alike.
const EVEN_LEVELS: u32 = 8192;
/// A step of F under this is the rise of a continuous function between two doubles, or its error.
const LEAST_JUMP: f64 = 1e-9;

/// A part of the line.
#[derive(Clone, Copy)]
pub enum Part {
    Point,
    Stretch,
    /// Several cells, by their place in the tree.
    Cells(usize),
}

/// How a part divides in two.
#[derive(Clone, Copy)]
pub struct Split {
    /// For each distribution, the probability that a value in the part lies in its lower half.
    pub lower: [Trial; 2],
    pub halves: [Part; 2],
    /// The greatest distance between the two distribution functions, given that a value lies in the part.
    pub distance: f64,
}

/// The upper end of a cell.
#[derive(Clone, Copy)]
struct Edge {
    /// Both distribution functions.
    reached: [f64; 2],
    is_point: bool,
}

pub struct Tree {
    splits: Vec<Split>,
    pub root: Part,
    /// Whether any cell is a point, so that samples may have ties.
    pub has_points: bool,
}

/// The sorted quantiles of both distributions.
fn cuts(pair: &mut [Prepared; 2], context: &Context) -> Result<Vec<f64>, Error> {
    let (mut keys, tails) = (Vec::new(), levels()?);
    let even = collected((1..EVEN_LEVELS).map(|k| f64::from(k) / f64::from(EVEN_LEVELS)))?;
    for each in pair {
        let kinds = 1 + usize::from(matches!(each, Prepared::Discrete(_)));
        for levels in [&tails, &even].into_iter().take(kinds) {
            each.quantiles(levels, context)?.into_iter().try_for_each(|x| push(&mut keys, key(x)))?;
        }
    }
    Sorter::new(keys.len())?.sort(&mut keys);
    keys.dedup();
    collected(keys.into_iter().map(value))
}

/// The edges of the cells that have any probability, after one for the start of the line.
fn edges(pair: &mut [Prepared; 2], context: &Context) -> Result<Vec<Edge>, Error> {
    let (x, [first, second]) = (cuts(pair, context)?, &mut *pair);
    let before = first.cdf(&x, true)?.into_iter().zip(second.cdf(&x, true)?);
    let at = first.cdf(&x, false)?.into_iter().zip(second.cdf(&x, false)?);
    let are_discrete = pair.iter().all(|each| matches!(each, Prepared::Discrete(_)));
    let (mut edges, mut last) = (Vec::new(), [0.0f64; 2]);
    push(&mut edges, Edge { reached: last, is_point: false })?;
    for (before, at) in before.zip(at).chain([((1.0, 1.0), (1.0, 1.0))]) {
        let is_jump = (at.0 - before.0).max(at.1 - before.1) > if are_discrete { 0.0 } else { LEAST_JUMP };
        for ((f, g), is_point) in [(if is_jump { before } else { at }, false), (at, true)] {
            let reached = [f.max(last[0]), g.max(last[1])];
            if std::mem::replace(&mut last, reached) != reached {
                push(&mut edges, Edge { reached, is_point })?;
            }
        }
    }
    Ok(edges)
}

impl Tree {
    pub fn new(pair: &mut [Prepared; 2], context: &Context) -> Result<Self, Error> {
        let edges = edges(pair, context)?;
        let has_points = edges.iter().any(|edge| edge.is_point);
        let mut tree = Self { splits: Vec::new(), root: Part::Stretch, has_points };
        tree.root = tree.grow(&edges)?;
        Ok(tree)
    }

    /// Adds the splits of the cells between the first edge and the last. Each halves the two probabilities together.
    fn grow(&mut self, edges: &[Edge]) -> Result<Part, Error> {
        let [first, inner @ .., last] = edges else { return Err(Error::Internal) };
        if inner.is_empty() {
            return Ok(if last.is_point { Part::Point } else { Part::Stretch });
        }
        let rise = |from: &Edge, to: &Edge| [0, 1].map(|k| to.reached[k] - from.reached[k]);
        let whole = rise(first, last);
        let fractions = |edge: &Edge| [0, 1].map(|k| rise(first, edge)[k] / whole[k].max(f64::MIN_POSITIVE));
        let distance = inner.iter().map(fractions).fold(0.0, |most: f64, [f, g]| most.max((f - g).abs()));
        let is_low = |edge: &Edge| 2.0 * rise(first, edge).iter().sum::<f64>() < whole[0] + whole[1];
        let middle = (inner.partition_point(is_low) + 1).min(inner.len());
        let (Some(low @ [.., cut]), Some(high)) = (edges.get(..=middle), edges.get(middle..)) else {
            return Err(Error::Internal);
        };
        let lower = [0, 1].map(|k| Trial::new(rise(first, cut)[k], rise(cut, last)[k]));
        let halves = [self.grow(low)?, self.grow(high)?];
        push(&mut self.splits, Split { lower, halves, distance })?;
        Ok(Part::Cells(self.splits.len() - 1))
    }

    /// How a part divides, unless it is a point.
    pub fn split(&self, part: Part) -> Option<&Split> {
        match part {
            Part::Point => None,
            Part::Stretch => {
                Some(&Split { lower: [Trial::FAIR; 2], halves: [Part::Stretch; 2], distance: 0.0 })
            }
            Part::Cells(index) => self.splits.get(index),
        }
    }
}
