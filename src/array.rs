//! A function over many arguments.
//!
//! The central polynomial runs across lanes, through the same formulas as the scalar code and so
//! with the same bits. Arguments that it does not serve go to the scalar code one by one, since
//! the other methods already fill the lanes with their own terms.

use std::cell::Cell;

use fearless_simd::{Bytes, SimdBase, SimdMask, mask64x8, u64x8};

use crate::arith::{Dd, Exponential, LANES, Lanes, Real, lanes};
use crate::eval::central::Central;
use crate::eval::region::{CENTRAL_END, RIPPLE_END};
use crate::eval::{self, Prepared, Quantity, Size, Value};
use crate::quantile::bracket::{SERIES_END, inverted_expansion};
use crate::quantile::halley::{LAST_STEP, step};
use crate::quantile::{Probability, quantile};
use crate::simd::{Isa, compiled};

/// An input or an output. They are cells because an output may be the input itself.
pub type Column<'a> = &'a [Cell<f64>];

/// Results across lanes, and a bit for each lane in which they hold.
type Partial<S, const K: usize> = Option<([Lanes<S>; K], u64)>;

/// The arguments that gave NaN.
#[derive(Clone, Copy, Default)]
pub struct Rejected {
    /// The index and value of the first.
    pub first: Option<(usize, f64)>,
    /// Whether any of them was not NaN itself.
    pub any_number: bool,
}

#[cfg_attr(optimized, inline(always))]
pub fn quantities<S: Isa>(
    simd: S,
    count: u64,
    quantity: Quantity,
    input: Column,
    output: Column,
) -> Rejected {
    each_block(
        simd,
        count,
        (input, [output]),
        #[cfg_attr(optimized, inline(always))]
        move |n, central, x| {
            let (x, inside) = central_lanes(n, x)?;
            let value =
                if quantity.needs_density() { central.at::<_, true>(x) } else { central.at::<_, false>(x) };
            let never_underflows = matches!(quantity, Quantity::LogSf | Quantity::LogPdf);
            let (value, shallow) = if never_underflows { (value, !0) } else { shallow_lanes(value) };
            Some(([value.round_shallow(quantity)], inside & shallow))
        },
        #[cfg_attr(optimized, inline(always))]
        move |size, x| [eval::quantity(simd, size, quantity, x)],
    )
}

/// SF, CDF and PDF together. An empty output is skipped.
#[cfg_attr(optimized, inline(always))]
pub fn all_three<S: Isa>(simd: S, count: u64, input: Column, outputs: [Column; 3]) -> Rejected {
    each_block(
        simd,
        count,
        (input, outputs),
        #[cfg_attr(optimized, inline(always))]
        |n, central, x| {
            let (x, inside) = central_lanes(n, x)?;
            let (value, shallow) = shallow_lanes(central.at::<_, true>(x));
            let (sf, cdf) = (value.round_shallow(Quantity::Sf), value.round_shallow(Quantity::Cdf));
            Some(([sf, cdf, value.round_shallow(Quantity::Pdf)], inside & shallow))
        },
        #[cfg_attr(optimized, inline(always))]
        move |size, x| eval::all_three(simd, size, x),
    )
}

/// Across lanes this takes the scalar search's first step, and keeps it where it is also the last.
#[cfg_attr(optimized, inline(always))]
pub fn quantiles<S: Isa>(simd: S, count: u64, given: Probability, input: Column, output: Column) -> Rejected {
    each_block(
        simd,
        count,
        (input, [output]),
        #[cfg_attr(optimized, inline(always))]
        move |n, central, p| {
            let (p, admitted) = match given {
                Probability::LogSf => keep_between(p, [-f64::MIN_POSITIVE, SERIES_END * n], -1.0),
                _ => keep_between(p, [f64::MIN_POSITIVE, 1f64.next_down()], 0.5),
            };
            let target = given.target(p);
            let (x, inside) = central_lanes(n, inverted_expansion(1.0 / n, target.hi))?;
            let step = step(central.at::<_, true>(x), target);
            let last = step.magnitude().below(x * LAST_STEP);
            Some(([x + step], (admitted & last).to_bitmask() & inside))
        },
        #[cfg_attr(optimized, inline(always))]
        move |size, p| [quantile(simd, size, given, p).x],
    )
}

/// Tries each block of arguments `across` lanes, and takes the rest `singly`.
#[cfg_attr(optimized, inline(always))]
fn each_block<S: Isa, const K: usize>(
    simd: S,
    count: u64,
    (input, outputs): (Column, [Column; K]),
    across: impl Fn(f64, &Central, Lanes<S>) -> Partial<S, K>,
    singly: impl Fn(Size, f64) -> [f64; K],
) -> Rejected {
    compiled!(simd, {
        let n = Size::new(count).n();
        let prepared = Prepared::new(simd, n);
        let size = Size { count, prepared: Some(&prepared) };
        // An emulated multiply-add is no faster in lanes.
        let has_central_lanes = S::FUSED && CENTRAL_END * n >= RIPPLE_END;
        let mut rejected = Rejected::default();
        for (number, chunk) in input.chunks(LANES).enumerate() {
            let (start, arguments) = (number * LANES, load(simd, chunk));
            let mut left = (1u64 << chunk.len()) - 1;
            if has_central_lanes && let Some((results, done)) = across(n, &prepared.central, arguments) {
                for (output, results) in outputs.iter().zip(results) {
                    store(output.get(start..).unwrap_or_default(), results.to_array());
                }
                left &= !done;
            }
            while left != 0 {
                let lane = left.trailing_zeros() as usize % LANES;
                left &= left - 1;
                let argument = arguments.to_array()[lane];
                let results = singly(size, argument);
                if results[0].is_nan() {
                    rejected.first.get_or_insert((start + lane, argument));
                    rejected.any_number |= !argument.is_nan();
                }
                for (output, result) in outputs.iter().zip(results) {
                    output.get(start + lane).inspect(|slot| slot.set(result));
                }
            }
        }
        rejected
    })
}

/// The lanes that `region::is_central` accepts, if any, with a harmless x in the others.
#[cfg_attr(optimized, inline(always))]
fn central_lanes<S: Isa>(n: f64, x: Lanes<S>) -> Option<(Lanes<S>, u64)> {
    let (x, small) = keep_between(x, [0.0, CENTRAL_END], CENTRAL_END);
    let inside = small & (x * n).simd_ge(RIPPLE_END);
    inside.any_true().then_some((Real::pick(inside, x, x.constant(CENTRAL_END)), inside.to_bitmask()))
}

/// Replaces the lanes outside two bounds of one sign, the nearer zero first. It compares bits, so
/// NaNs are replaced and raise no flag.
#[cfg_attr(optimized, inline(always))]
fn keep_between<S: Isa>(values: Lanes<S>, [near, far]: [f64; 2], filler: f64) -> (Lanes<S>, mask64x8<S>) {
    let kept = (values.bitcast::<u64x8<S>>() - near.to_bits()).simd_le(far.to_bits() - near.to_bits());
    (Real::pick(kept, values, values.constant(filler)), kept)
}

/// The lanes that `round_shallow` can take, with a harmless level in the others.
#[cfg_attr(optimized, inline(always))]
fn shallow_lanes<S: Isa>(value: Value<Lanes<S>>) -> (Value<Lanes<S>>, u64) {
    let shallow = value.level.hi.simd_ge(Exponential::LEAST);
    let filler = Dd::exact(value.bend.constant(-1.0));
    (Value { level: Dd::pick(shallow, value.level, filler), ..value }, shallow.to_bitmask())
}

/// Up to eight values, padded with zeros. Each arm makes its own lanes so that a whole block stays in
/// a register: a trip through the stack costs `sf_array` a third of its time with AVX-512.
#[cfg_attr(optimized, inline(always))]
fn load<S: Isa>(simd: S, column: Column) -> Lanes<S> {
    match column.first_chunk::<LANES>() {
        Some(whole) => lanes(simd, std::array::from_fn(|lane| whole[lane].get())),
        None => lanes(simd, std::array::from_fn(|lane| column.get(lane).map_or(0.0, Cell::get))),
    }
}

#[cfg_attr(optimized, inline(always))]
fn store(column: Column, values: [f64; LANES]) {
    match column.first_chunk::<LANES>() {
        Some(whole) => (0..LANES).for_each(|lane| whole[lane].set(values[lane])),
        None => column.iter().zip(values).for_each(|(slot, value)| slot.set(value)),
    }
}
