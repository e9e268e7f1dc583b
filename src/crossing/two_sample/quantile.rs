//! The least value of D whose SF is at most p.

use super::Lattice;
use crate::arith::rough;
use crate::crossing::context::Context;
use crate::distributions::MAX_N;
use crate::distributions::probability::Probability;
use crate::distributions::search::{WholeSearch, depth};
use crate::error::Error;
use crate::error::defect::{Checked, OrDefect};

/// From this many values, a recursion costs more than the approximation, which then gives the start.
const LEAST_APPROXIMATED: u64 = 10_000;
/// A search takes about six recursions, so the first may take only this fraction of the limit on work.
const FRACTION_OF_LIMIT: f64 = 0.25;
/// The slope is taken over 2^-this of the statistic. That spans many teeth of the approximation's sawtooth.
const SLOPE_EXPONENT: u32 = 8;

/// The critical value, or infinity if there is none. SF is compared as it is rounded, so this inverts `sf`.
pub fn isf(lattice: Lattice, p: f64, context: &Context) -> Result<f64, Error> {
    if !Probability::Sf.admits(p) {
        return Err(Error::Probability(p));
    }
    if p == 0.0 {
        return Ok(f64::INFINITY);
    }
    let least = if p == 1.0 { 0 } else { least_multiple(lattice, p, context)?.0 };
    if least > lattice.multiples() {
        return Ok(f64::INFINITY);
    }
    // Past 2^53 multiples, the nearest double may stand for a lower one.
    let d = lattice.statistic(lattice.height_of(taken(lattice, least)?));
    Ok(if lattice.height(d).or_defect()? < lattice.height_of(least) { d.next_up() } else { d })
}

/// The least multiple whose SF is at most p < 1, or one more than the greatest, and how many recursions it took.
pub fn least_multiple(lattice: Lattice, p: f64, context: &Context) -> Result<(u128, u32), Error> {
    let (m, n, greatest) = (lattice.m as f64, lattice.n as f64, lattice.multiples());
    // In the limit, √(-ln SF) is √2·t on one side.
    let slope = lattice.step.get() as f64 * (2.0 / (m * n * (m + n))).sqrt();
    let one_side = if lattice.sides.are_both() { rough::ln(2.0) - rough::ln(p) } else { -rough::ln(p) };
    let start = ((one_side.sqrt() / slope).min(greatest as f64) as u128).min(greatest);
    let mut search = WholeSearch { p, greatest, start, slope };
    // So many neighbouring multiples may share one rounded SF. Each halving of them takes one more recursion.
    let alike = greatest.div_ceil(MAX_N.into());
    if lattice.m != lattice.n && lattice.m + lattice.n >= LEAST_APPROXIMATED {
        let mut approximate = |multiple| lattice.approximate(lattice.height_of(multiple), None, context);
        search.start = search.run(alike, &mut approximate)?.min(greatest);
        let before = search.start - (search.start >> SLOPE_EXPONENT) - 1;
        let rise = depth(approximate(search.start)?) - depth(approximate(before.max(1))?);
        search.slope = if rise > 0.0 { rise / (search.start - before) as f64 } else { slope };
    }
    // The first recursion decides whether the work is allowed. The others cost much the same.
    let first_limit =
        context.limit() / (1.0 / FRACTION_OF_LIMIT + f64::from(alike.checked_ilog2().or_defect()?));
    let (later_limit, mut recursions) =
        (context.limit().max(crate::crossing::cost::TRIFLE / FRACTION_OF_LIMIT), 0);
    let least = search.run(1, &mut |multiple| {
        recursions += 1;
        let limit = if recursions == 1 { first_limit } else { later_limit };
        lattice.exact_within(lattice.height_of(multiple), None, limit, context)
    })?;
    Ok((least, recursions))
}

/// The least multiple from `least` on that is mn·D for some path.
///
/// That needs a state with such a gap. If both sides count it also needs room: with coprime sizes,
/// a path's gaps take m + n different values.
pub(super) fn taken(lattice: Lattice, least: u128) -> Checked<u128> {
    let [m, n] = [lattice.m, lattice.n].map(|size| u128::from(size / lattice.step));
    let least = if lattice.sides.are_both() { least.max((m + n) / 2) } else { least };
    // In column i the gaps are i·n less the multiples of m.
    let first = (least + n - 1).checked_div(n).or_defect()?;
    let columns = (u128::from(lattice.m) + 1).checked_sub(first).or_defect()?;
    Ok(least + least_remainder(first * n - least, n, columns, m)?)
}

/// The least of (`start` + i·`rise`) mod `modulus`, over i from 0 to under `count`, in the steps of Euclid's algorithm.
fn least_remainder(mut start: u128, mut rise: u128, mut count: u128, mut modulus: u128) -> Checked<u128> {
    let mut least = modulus;
    while count > 0 {
        (start, rise) = (start.checked_rem(modulus).or_defect()?, rise.checked_rem(modulus).or_defect()?);
        // Read from its end, the sequence rises by at most half the modulus.
        if 2 * rise > modulus {
            (start, rise) = ((start + (count - 1) * rise).checked_rem(modulus).or_defect()?, modulus - rise);
        }
        least = least.min(start);
        // Only a term that has just wrapped round can be less. Those make such a sequence too, modulo the rise.
        let Some(excess) = modulus.checked_rem(rise) else { break };
        count = (start + (count - 1) * rise).checked_div(modulus).or_defect()?;
        (start, rise, modulus) = (start + rise - excess, rise - excess, rise);
    }
    Ok(least)
}

#[test]
fn the_least_remainder_is_that_of_a_plain_search() {
    let mut random = fastrand::Rng::with_seed(21);
    for _ in 0..5000 {
        let [start, rise, count, modulus] = [999, 999, 60, 300].map(|most| random.u128(1..most));
        let plain = (0..count).map(|i| (start + i * rise) % modulus).min();
        assert_eq!(
            least_remainder(start, rise, count, modulus).ok(),
            plain,
            "{start} {rise} {count} {modulus}"
        );
    }
}
