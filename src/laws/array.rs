//! The loop over an array.

use std::cell::Cell;

use fearless_simd::SimdBase;

use crate::arith::simd::Isa;
use crate::arith::{LANES, Lanes, lanes};

/// An input or an output. They are cells because an output may be the input itself.
pub type Column<'a> = &'a [Cell<f64>];

/// Results across lanes, and a bit for each lane in which they hold.
pub type Partial<S, const K: usize> = Option<([Lanes<S>; K], u64)>;

/// The arguments that gave NaN.
#[derive(Clone, Copy, Default)]
pub struct Rejected {
    /// The index and value of the first.
    pub first: Option<(usize, f64)>,
    /// Whether any of them was not NaN itself.
    pub any_number: bool,
}

/// Takes every argument `singly`.
#[cfg_attr(optimized, inline(always))]
pub fn each<S: Isa, const K: usize>(
    simd: S,
    columns: (Column, [Column; K]),
    singly: impl Fn(f64) -> [f64; K],
) -> Rejected {
    each_block(simd, columns, |_| None, singly)
}

/// Tries each block of arguments `across` lanes, and takes the rest `singly`.
#[cfg_attr(optimized, inline(always))]
pub fn each_block<S: Isa, const K: usize>(
    simd: S,
    (input, outputs): (Column, [Column; K]),
    across: impl Fn(Lanes<S>) -> Partial<S, K>,
    singly: impl Fn(f64) -> [f64; K],
) -> Rejected {
    let mut rejected = Rejected::default();
    // A short last block is padded beforehand, so that each block is one load into a register.
    let rest = input.as_chunks::<LANES>().1;
    let padded = std::array::from_fn(|lane| Cell::new(rest.get(lane).map_or(0.0, Cell::get)));
    for (number, chunk) in input.chunks(LANES).enumerate() {
        let block = chunk.first_chunk::<LANES>().unwrap_or(&padded);
        let (start, arguments) = (number * LANES, lanes(simd, std::array::from_fn(|lane| block[lane].get())));
        let mut left = (1u64 << chunk.len()) - 1;
        if let Some((results, done)) = across(arguments) {
            for (output, results) in outputs.iter().zip(results) {
                store(output.get(start..).unwrap_or_default(), results.to_array());
            }
            left &= !done;
        }
        while left != 0 {
            let lane = left.trailing_zeros() as usize % LANES;
            left &= left - 1;
            let argument = arguments.to_array()[lane];
            let results = singly(argument);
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
}

#[cfg_attr(optimized, inline(always))]
fn store(column: Column, values: [f64; LANES]) {
    match column.first_chunk::<LANES>() {
        Some(whole) => (0..LANES).for_each(|lane| whole[lane].set(values[lane])),
        None => column.iter().zip(values).for_each(|(slot, value)| slot.set(value)),
    }
}
