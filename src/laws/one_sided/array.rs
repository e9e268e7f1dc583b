//! The one-sided law over many arguments.
//!
//! The central polynomial runs across lanes, through the same formulas as the scalar code and so
//! with the same bits. Arguments that it does not serve go to the scalar code one by one, since
//! the other methods already fill the lanes with their own terms.

use fearless_simd::{Bytes, SimdBase, SimdMask, mask64x8, u64x8};

use super::bracket::{SERIES_END, inverted_expansion};
use super::central::Central;
use super::{Prepared, Size};
use crate::arith::simd::{Isa, compiled};
use crate::arith::{Dd, Lanes, Real};
use crate::laws::Law;
use crate::laws::array::{Column, Partial, Rejected, each_block};
use crate::laws::halley::{LAST_STEP, step};
use crate::laws::probability::Probability;
use crate::laws::thresholds::{CENTRAL_END, RIPPLE_END, SHALLOW_END};
use crate::laws::value::{Quantity, Value};

#[cfg_attr(optimized, inline(always))]
pub fn quantities<S: Isa>(
    simd: S,
    count: u64,
    quantity: Quantity,
    input: Column,
    output: Column,
) -> Rejected {
    prepared_blocks(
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
        move |size, x| [size.quantity(simd, quantity, x)],
    )
}

/// SF, CDF and PDF together. An empty output is skipped.
#[cfg_attr(optimized, inline(always))]
pub fn all_three<S: Isa>(simd: S, count: u64, input: Column, outputs: [Column; 3]) -> Rejected {
    prepared_blocks(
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
        move |size, x| size.all_three(simd, x),
    )
}

/// Across lanes this takes the scalar search's first step, and keeps it where it is also the last.
#[cfg_attr(optimized, inline(always))]
pub fn quantiles<S: Isa>(simd: S, count: u64, given: Probability, input: Column, output: Column) -> Rejected {
    prepared_blocks(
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
        move |size, p| [size.quantile(simd, given, p).x],
    )
}

/// [`each_block`], after the work that depends on n alone.
#[cfg_attr(optimized, inline(always))]
fn prepared_blocks<S: Isa, const K: usize>(
    simd: S,
    count: u64,
    columns: (Column, [Column; K]),
    across: impl Fn(f64, &Central, Lanes<S>) -> Partial<S, K>,
    singly: impl Fn(Size, f64) -> [f64; K],
) -> Rejected {
    compiled!(simd, {
        let n = Size::new(count).n();
        let prepared = Prepared::new(simd, n);
        let size = Size { count, prepared: Some(&prepared) };
        // An emulated multiply-add is no faster in lanes.
        let has_central_lanes = S::FUSED && CENTRAL_END * n >= RIPPLE_END;
        each_block(
            simd,
            columns,
            #[cfg_attr(optimized, inline(always))]
            |arguments| if has_central_lanes { across(n, &prepared.central, arguments) } else { None },
            #[cfg_attr(optimized, inline(always))]
            |argument| singly(size, argument),
        )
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

/// The lanes that `round_shallow` can take, with a harmless tail in the others.
#[cfg_attr(optimized, inline(always))]
fn shallow_lanes<S: Isa>(value: Value<Lanes<S>>) -> (Value<Lanes<S>>, u64) {
    let shallow = value.tail.hi.simd_ge(SHALLOW_END);
    let filler = Dd::exact(value.bend.constant(-1.0));
    (Value { tail: Dd::pick(shallow, value.tail, filler), ..value }, shallow.to_bitmask())
}
