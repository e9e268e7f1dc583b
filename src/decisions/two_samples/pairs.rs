//! Simulated pairs of samples, of which only the parts that decide the statistic are ever drawn.
//!
//! Given the counts of both samples in a part of the line, those in its lower half are binomial. A part is split only if
//! the gap Fₘ - Gₙ could pass a threshold within it. With a and b values in the part, the gap there leaves the range of its
//! two ends by at most min(a/m, b/n), and by over
//!
//! δ·min(a/m, b/n) + z·√(a/m² + b/n²)
//!
//! with a probability of about exp(-2z²) at most, as in the inequality of Dvoretzky, Kiefer and Wolfowitz (1956). δ is the
//! distance between the two distributions within the part. So a pair takes some tens of splits at any size. The method is
//! derived here.

use super::tree::{Part, Tree};
use super::variates::{Binomials, child, uniforms};
use crate::crossing::side::Sides;
use crate::error::Error;
use crate::error::memory::push;

/// The z above. Its probability of 3·10^-4 is a bound, which is approached only if both ends are equally near.
const REACH: f64 = 2.0;

/// The values of one pair of samples that lie in a part of the line.
#[derive(Clone, Copy)]
struct Piece {
    part: Part,
    key: u64,
    /// The values of each sample that lie below the part.
    before: [f64; 2],
    counts: [f64; 2],
}

pub struct Pairs<'a> {
    pub tree: &'a Tree,
    pub binomials: &'a Binomials,
    pub sizes: [f64; 2],
    pub sides: Sides<bool>,
    /// Whether each stretch counts as a point, which keeps the list of a large pair's ties short.
    pub is_binned: bool,
}

impl Pairs<'_> {
    fn whole(&self, key: u64) -> Piece {
        Piece { part: self.tree.root, key, before: [0.0; 2], counts: self.sizes }
    }

    fn opened(&self, part: Part) -> Part {
        if self.is_binned && matches!(part, Part::Stretch) { Part::Point } else { part }
    }

    /// The two halves of a piece, unless all of its values are equal.
    fn halves(&self, piece: &Piece) -> Option<[Piece; 2]> {
        let (split, u) = (self.tree.split(self.opened(piece.part))?, uniforms(piece.key));
        let lower = [0, 1].map(|k| self.binomials.successes(piece.counts[k], split.lower[k], u[k]));
        let (before, counts) =
            ([0, 1].map(|k| piece.before[k] + lower[k]), [0, 1].map(|k| piece.counts[k] - lower[k]));
        Some([
            Piece { part: split.halves[0], key: child(piece.key, 1), counts: lower, ..*piece },
            Piece { part: split.halves[1], key: child(piece.key, 2), before, counts },
        ])
    }

    /// The gap at these counts, times mn, on the tested sides.
    fn height(&self, [i, j]: [f64; 2]) -> f64 {
        let gap = i * self.sizes[1] - j * self.sizes[0];
        if self.sides.are_both() {
            gap.abs()
        } else if self.sides.above {
            gap
        } else {
            -gap
        }
    }

    /// The statistic of the pair with this key, times mn. Any result up to `least`, or from `most` on, tells only that.
    pub fn greatest_height(&self, key: u64, least: f64, most: f64) -> f64 {
        let mut found = least;
        self.raise(&self.whole(key), [0.0; 2], &mut found, most);
        found
    }

    /// Raises `found` to the greatest height within a piece, given the heights at its ends.
    fn raise(&self, piece: &Piece, ends: [f64; 2], found: &mut f64, most: f64) {
        let ([a, b], [m, n]) = (piece.counts, self.sizes);
        let (room, greatest_rise) = (*found - ends[0].max(ends[1]), (a * n).min(b * m));
        let Some(split) = self.tree.split(piece.part).filter(|_| *found < most && greatest_rise > room)
        else {
            return;
        };
        let beyond_drift = room - split.distance * greatest_rise;
        if beyond_drift > 0.0 && beyond_drift * beyond_drift > REACH * REACH * (a * n * n + b * m * m) {
            return;
        }
        let Some([low, high]) = self.halves(piece) else { return };
        let middle = self.height(high.before);
        *found = found.max(middle);
        // The half with the greater outer end is the likelier to raise the result, and so to spare the other.
        let halves = [(&low, [ends[0], middle]), (&high, [middle, ends[1]])];
        for k in if ends[0] >= ends[1] { [0, 1] } else { [1, 0] } {
            self.raise(halves[k].0, halves[k].1, found, most);
        }
    }

    /// The number of pooled values up to the end of each run of equal ones, in the pair with this key.
    pub fn ends_of_runs(&self, key: u64) -> Result<Vec<u64>, Error> {
        let (mut ends, mut pieces) = (Vec::new(), Vec::new());
        push(&mut pieces, self.whole(key))?;
        while let Some(piece) = pieces.pop() {
            let count = piece.counts[0] + piece.counts[1];
            if let Some([low, high]) = (count > 1.0).then(|| self.halves(&piece)).flatten() {
                push(&mut pieces, high)?;
                push(&mut pieces, low)?;
            } else if count > 0.0 {
                push(&mut ends, (piece.before[0] + piece.before[1] + count) as u64)?;
            }
        }
        Ok(ends)
    }
}
