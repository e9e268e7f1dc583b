//! The statistic as bounds on i, the count of the smaller sample among the first s values.
//!
//! The gap at such a point is i·(m + n) - s·m.

use super::Lattice;
use crate::arith::Dd;
use crate::error::Error;
use crate::memory::with_room;
use crate::walk::bridge::{self, Knot};
use crate::walk::plan::{Bounds, Side};
use crate::walk::process::{EVERYWHERE, Place, Process, Span};

#[derive(Clone, Copy)]
pub struct Boundary {
    m: u64,
    n: u64,
    height: u128,
}

/// Quick where both fit in 64 bits.
fn quotient(above: u128, below: u64) -> i64 {
    match u64::try_from(above) {
        Ok(above) => (above / below.max(1)) as i64,
        Err(_) => (above / u128::from(below.max(1))) as i64,
    }
}

impl Boundary {
    pub fn new(lattice: Lattice, height: u128) -> Self {
        Self { m: lattice.m, n: lattice.n, height }
    }

    /// The counts on diagonal s whose gap is strictly within the height.
    fn allowed(self, s: u64) -> Span {
        let (level, total) = (u128::from(s) * u128::from(self.m), self.m + self.n);
        let least = level.checked_sub(self.height).map_or(0, |low| quotient(low, total) + 1);
        [least, quotient(level + self.height - 1, total)]
    }

    fn place(self, s: i64, side: usize, bound: i64) -> Place {
        let mut allowed = EVERYWHERE;
        allowed[side % 2] = bound;
        Place { at: Dd::whole(s), rest: Dd::whole((self.m + self.n) as i64 - s), allowed }
    }

    /// The first diagonal on which a count of i is too low.
    fn deadline(self, i: u64) -> i64 {
        quotient(u128::from(i) * u128::from(self.m + self.n) + self.height - 1, self.m) + 1
    }

    /// Hands over the bounds from below and from above, as `sides` asks. Counts only rise, so most
    /// diagonals repeat another's bound, and are left out: at most m remain on each side.
    pub fn with_bounds<T>(
        self,
        ends: Option<&[u64]>,
        sides: [bool; 2],
        user: &mut dyn FnMut(Bounds) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (m, total) = (self.m as i64, (self.m + self.n) as i64);
        let lists =
            [self.binding(ends.filter(|_| sides[0]), 0)?, self.binding(ends.filter(|_| sides[1]), 1)?];
        let straight = quotient(u128::from(self.m) * u128::from(self.n) - self.height, self.n) + 1;
        let place = |side: usize, k: u64| match lists[side % 2].get(k as usize) {
            Some(&[s, bound]) => self.place(s, side, bound),
            None if side == 0 => self.place(self.deadline(k), 0, k as i64 + 1),
            // Seen from the end, the bound from above is the one from below.
            None => self.place(total - self.deadline(straight as u64 - 1 - k), 1, m - straight + k as i64),
        };
        let len = |side: usize| match ends {
            None if sides[side % 2] => straight as u64,
            _ => lists[side % 2].len() as u64,
        };
        user(Bounds {
            process: Process::merge(self.m, self.n),
            sides: [
                Side { len: len(0), place: &|k| place(0, k) },
                Side { len: len(1), place: &|k| place(1, k) },
            ],
            is_straight: ends.is_none(),
            width: if sides == [true; 2] { quotient(2 * self.height, total as u64) as f64 } else { m as f64 },
        })
    }

    /// The ends whose bound on one side no other end implies, each with that bound.
    fn binding(self, ends: Option<&[u64]>, side: usize) -> Result<Vec<[i64; 2]>, Error> {
        let ends = ends.unwrap_or_default();
        let mut list: Vec<[i64; 2]> = with_room((ends.len() as u64).min(self.m) as usize)?;
        for &end in ends {
            let bound = self.allowed(end)[side % 2];
            let can_fail = if side == 0 { bound > 0 } else { bound < self.m as i64 };
            if let Some([s, _]) = list.last_mut().filter(|last| last[1] == bound) {
                *s = if side == 0 { *s } else { end as i64 };
            } else if can_fail && list.len() < list.capacity() {
                list.push([end as i64, bound]);
            }
        }
        Ok(list)
    }

    /// The approximate logarithm of the chance of crossing at one of the ends.
    pub fn bridge(self, ends: &[u64], sides: [bool; 2]) -> Result<f64, Error> {
        let knot = |k: usize| {
            let end = ends.get(k).copied().unwrap_or(0);
            let [least, most] = self.allowed(end);
            let times = [end as f64, (self.m + self.n).saturating_sub(end) as f64];
            Knot { times, limits: [least as f64 - 0.5, most as f64 + 0.5], is_joined: false }
        };
        let reach = quotient(self.height, self.m + self.n) as f64 + 0.5;
        bridge::log_crossing(Process::merge(self.m, self.n), reach, sides, ends.len(), &knot)
    }
}
