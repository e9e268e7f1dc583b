//! One function over many arguments, in place.
//!
//! The central polynomial runs across lanes, through the same formulas as the scalar code and so
//! with the same bits. Arguments that it does not serve go to the scalar code one by one, since
//! the other methods already fill the lanes with their own terms.

use fearless_simd::{SimdBase, SimdMask, mask64x8, u64x8};

use crate::arith::{Dd, Exponential, LANES, Lanes, Real, lanes};
use crate::eval::region::{CENTRAL_END, RIPPLE_END};
use crate::eval::{self, Prepared, Quantity, Size, Value};
use crate::quantile::bracket::{SERIES_END, inverted_expansion};
use crate::quantile::halley::{LAST_STEP, step};
use crate::quantile::{Probability, quantile};
use crate::simd::{Isa, compiled};

type Block = [f64; LANES];
/// One bit for each lane that holds its result.
type Done = u64;

#[inline(always)]
pub fn quantities<S: Isa>(simd: S, size: Size, quantity: Quantity, values: &mut [f64]) {
    compiled!(simd, {
        let prepared = Prepared::new(simd, size);
        let size = Size { prepared: Some(&prepared), ..size };
        for chunk in values.chunks_mut(LANES) {
            let x = padded(chunk);
            let (mut results, mut done) = ([0.0; LANES], 0);
            if let Some((x, inside)) = central_lanes(simd, size.n, x) {
                let value = match quantity.needs_density() {
                    true => prepared.central.at::<_, true>(x),
                    false => prepared.central.at::<_, false>(x),
                };
                let is_logarithm = matches!(quantity, Quantity::LogSf | Quantity::LogPdf);
                let (value, shallow) = if is_logarithm { (value, !0) } else { shallow_lanes(value) };
                (results, done) = (value.round_shallow(quantity).to_array(), inside & shallow);
            }
            store(chunk, results);
            for lane in unfinished(done, chunk.len()) {
                chunk[lane] = eval::quantity(simd, size, quantity, x[lane % LANES]);
            }
        }
    })
}

/// SF, CDF and PDF together.
#[inline(always)]
pub fn all_three<S: Isa>(simd: S, size: Size, blocks: &mut dyn Blocks) {
    compiled!(simd, {
        let prepared = Prepared::new(simd, size);
        let size = Size { prepared: Some(&prepared), ..size };
        let mut start = 0;
        while start < blocks.len() {
            let count = LANES.min(blocks.len() - start);
            let mut x = [0.0; LANES];
            blocks.read(start, &mut x[..count]);
            let (mut results, mut done) = ([[0.0; LANES]; 3], 0);
            if let Some((x, inside)) = central_lanes(simd, size.n, x) {
                let (value, shallow) = shallow_lanes(prepared.central.at::<_, true>(x));
                results[0] = value.round_shallow(Quantity::Sf).to_array();
                results[1] = value.round_shallow(Quantity::Cdf).to_array();
                results[2] = value.round_shallow(Quantity::Pdf).to_array();
                done = inside & shallow;
            }
            for lane in unfinished(done, count) {
                [results[0][lane], results[1][lane], results[2][lane]] = eval::all_three(simd, size, x[lane]);
            }
            blocks.write(start, results.each_ref().map(|block| &block[..count]));
            start += count;
        }
    })
}

/// Where [`all_three`] gets its arguments and puts its results. A block is read before it is
/// written, so a C caller's output may be its input.
pub trait Blocks {
    fn len(&self) -> usize;
    fn read(&self, start: usize, x: &mut [f64]);
    /// Takes SF, CDF and PDF.
    fn write(&mut self, start: usize, results: [&[f64]; 3]);
}

#[inline(always)]
pub fn quantiles<S: Isa>(simd: S, size: Size, given: Probability, values: &mut [f64]) {
    compiled!(simd, {
        let prepared = Prepared::new(simd, size);
        let size = Size { prepared: Some(&prepared), ..size };
        for chunk in values.chunks_mut(LANES) {
            let p = padded(chunk);
            let (results, done) = first_step(simd, size.n, &prepared, given, p).unwrap_or_default();
            store(chunk, results);
            for lane in unfinished(done, chunk.len()) {
                chunk[lane] = quantile(simd, size, given, p[lane % LANES]).x;
            }
        }
    })
}

/// The scalar search's first step, for the lanes in which it is central and also the last.
#[inline(always)]
fn first_step<S: Isa>(
    simd: S,
    n: f64,
    prepared: &Prepared,
    given: Probability,
    p: Block,
) -> Option<(Block, Done)> {
    if !has_central_lanes::<S>(n) {
        return None;
    }
    let (ends, filler) = match given {
        Probability::LogSf => ([-f64::MIN_POSITIVE, SERIES_END * n], -1.0),
        _ => ([f64::MIN_POSITIVE, 1f64.next_down()], 0.5),
    };
    let (p, admitted) = keep_between(lanes(simd, p), ends, filler);
    let target = given.target(p);
    let (x, inside) = central_lanes(simd, n, inverted_expansion(1.0 / n, target.hi).to_array())?;
    let step = step(prepared.central.at::<_, true>(x), target);
    let last = step.magnitude().below(x * LAST_STEP);
    Some(((x + step).to_array(), admitted.to_bitmask() & inside & last.to_bitmask()))
}

/// An emulated multiply-add is no faster in lanes.
#[inline(always)]
fn has_central_lanes<S: Isa>(n: f64) -> bool {
    S::FUSED && CENTRAL_END * n >= RIPPLE_END
}

/// The lanes that `region::is_central` accepts, if any, with a harmless x in the others.
#[inline(always)]
fn central_lanes<S: Isa>(simd: S, n: f64, x: Block) -> Option<(Lanes<S>, Done)> {
    if !has_central_lanes::<S>(n) {
        return None;
    }
    let (x, small) = keep_between(lanes(simd, x), [0.0, CENTRAL_END], CENTRAL_END);
    let inside = small & (x * n).simd_ge(RIPPLE_END);
    inside.any_true().then_some((Real::pick(inside, x, x.constant(CENTRAL_END)), inside.to_bitmask()))
}

/// Replaces the lanes outside two bounds of one sign, the nearer zero first. It compares bits, so
/// NaNs are replaced and raise no flag.
#[inline(always)]
fn keep_between<S: Isa>(values: Lanes<S>, [near, far]: [f64; 2], filler: f64) -> (Lanes<S>, mask64x8<S>) {
    let bits: u64x8<S> = fearless_simd::Bytes::bitcast(values);
    let kept = (bits - near.to_bits()).simd_le(far.to_bits() - near.to_bits());
    (Real::pick(kept, values, values.constant(filler)), kept)
}

/// The lanes that `round_shallow` can take, with a harmless level in the others.
#[inline(always)]
fn shallow_lanes<S: Isa>(value: Value<Lanes<S>>) -> (Value<Lanes<S>>, Done) {
    let shallow = value.level.hi.simd_ge(Exponential::LEAST);
    let filler = Dd::exact(value.bend.constant(-1.0));
    (Value { level: Dd::pick(shallow, value.level, filler), ..value }, shallow.to_bitmask())
}

#[inline(always)]
fn padded(chunk: &[f64]) -> Block {
    chunk.try_into().unwrap_or_else(|_| std::array::from_fn(|lane| chunk.get(lane).copied().unwrap_or(0.0)))
}

#[inline(always)]
fn store(chunk: &mut [f64], results: Block) {
    match <&mut Block>::try_from(&mut *chunk) {
        Ok(whole) => *whole = results,
        Err(_) => chunk.iter_mut().zip(results).for_each(|(slot, result)| *slot = result),
    }
}

#[inline(always)]
fn unfinished(done: Done, count: usize) -> impl Iterator<Item = usize> {
    let mut rest = !done & ((1 << count) - 1);
    std::iter::from_fn(move || {
        let lane = (rest != 0).then_some(rest.trailing_zeros() as usize);
        rest &= rest.wrapping_sub(1);
        lane
    })
}
