//! The loops over an array: one argument at a time, or eight that take the same steps.

use std::cell::Cell;

use fearless_simd::SimdBase;

use crate::arith::simd::{Isa, compiled};
use crate::arith::{LANES, LOW_BITS, Lanes, lanes};

/// An input or an output. They are cells because an output may be the input itself.
pub type Column<'a> = &'a [Cell<f64>];

/// Results across lanes, and a bit for each lane in which they hold.
pub type Partial<S, const K: usize> = ([Lanes<S>; K], u64);

/// The most groups that a job may have.
pub const GROUPS: usize = 32;
/// In a shorter array, too few arguments would meet in a group to pay for the sorting.
const LEAST_GROUPED: usize = 48;
/// Up to this many arguments of one group are quicker singly.
const MOST_LEFT_SINGLY: usize = 1;

/// The arguments that gave NaN.
#[derive(Clone, Copy, Default)]
pub struct Rejected {
    /// The index and value of the first.
    pub first: Option<(usize, f64)>,
    /// Whether any of them was not NaN itself.
    pub any_number: bool,
}

/// K functions of one argument, by each of the ways that an array can take. All give the same bits.
pub trait Job<S: Isa, const K: usize> {
    /// The functions at those of any eight arguments that take the usual method, if any does.
    fn across(&self, arguments: Lanes<S>) -> Option<Partial<S, K>>;
    /// The group of each argument. One that is invalid, or must go singly, has [`GROUPS`].
    fn groups(&self, arguments: Lanes<S>) -> Lanes<S>;
    /// Eight arguments of one group.
    fn together(&self, group: usize, arguments: Lanes<S>) -> Partial<S, K>;
    fn singly(&self, simd: S, argument: f64) -> [f64; K];
}

/// Where the results go.
struct Outputs<'a, const K: usize> {
    columns: [Column<'a>; K],
    rejected: Rejected,
}

impl<const K: usize> Outputs<'_, K> {
    #[cfg_attr(optimized, inline(always))]
    fn set(&self, index: usize, results: [f64; K]) {
        for (column, result) in self.columns.iter().zip(results) {
            column.get(index).inspect(|slot| slot.set(result));
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn set_or_reject(&mut self, index: usize, argument: f64, results: [f64; K]) {
        self.set(index, results);
        if results[0].is_nan() {
            self.rejected.first.get_or_insert((index, argument));
            self.rejected.any_number |= !argument.is_nan();
        }
    }
}

/// Takes every argument singly.
#[cfg_attr(optimized, inline(always))]
pub fn each<const K: usize>(
    (input, columns): (Column, [Column; K]),
    singly: impl Fn(f64) -> [f64; K],
) -> Rejected {
    let mut outputs = Outputs { columns, rejected: Rejected::default() };
    for (index, argument) in input.iter().map(Cell::get).enumerate() {
        outputs.set_or_reject(index, argument, singly(argument));
    }
    outputs.rejected
}

/// Arguments of one group that wait for the lanes to fill, and their indices.
#[derive(Clone, Copy)]
struct Waiting {
    arguments: [f64; LANES],
    indices: [usize; LANES],
}

/// Takes each block `across` the lanes if `is_across`, and sorts what is left into groups.
///
/// An output may be the input. That is safe, since a block is read before any of its results is written.
#[cfg_attr(optimized, inline(always))]
pub fn in_groups<S: Isa, const K: usize>(
    simd: S,
    (input, columns): (Column, [Column; K]),
    is_across: bool,
    job: &impl Job<S, K>,
) -> Rejected {
    let is_grouped = input.len() >= LEAST_GROUPED;
    if !is_grouped && !is_across {
        return each(
            (input, columns),
            #[cfg_attr(optimized, inline(always))]
            |argument| job.singly(simd, argument),
        );
    }
    let mut outputs = Outputs { columns, rejected: Rejected::default() };
    let (mut waiting, mut lens) = (None, [0u8; GROUPS]);
    // A short last block is padded beforehand, so that each block is one load into a register.
    let rest = input.as_chunks::<LANES>().1;
    let padded = std::array::from_fn(|lane| Cell::new(rest.get(lane).map_or(0.0, Cell::get)));
    for (number, chunk) in input.chunks(LANES).enumerate() {
        let block = chunk.first_chunk::<LANES>().unwrap_or(&padded);
        let (start, arguments) = (number * LANES, lanes(simd, std::array::from_fn(|lane| block[lane].get())));
        let mut left = (1u64 << chunk.len()) - 1;
        if let Some((results, done)) = if is_across { job.across(arguments) } else { None } {
            for (column, results) in columns.iter().zip(results) {
                store(column.get(start..).unwrap_or_default(), results.to_array());
            }
            left &= !done;
        }
        if left == 0 {
            continue;
        }
        let groups = if is_grouped { job.groups(arguments) } else { Lanes::splat(simd, GROUPS as f64) };
        let (groups, arguments) = ((groups + LOW_BITS).to_array(), arguments.to_array());
        while left != 0 {
            let lane = left.trailing_zeros() as usize % LANES;
            let (group, argument) = (groups[lane].to_bits() as u8 as usize, arguments[lane]);
            left &= left - 1;
            let Some(len) = lens.get_mut(group) else {
                outputs.set_or_reject(start + lane, argument, job.singly(simd, argument));
                continue;
            };
            #[expect(clippy::unnecessary_lazy_evaluations, reason = "the value is kilobytes of zeros")]
            let own = &mut waiting
                .get_or_insert_with(|| [Waiting { arguments: [0.0; LANES], indices: [0; LANES] }; GROUPS])
                [group];
            (own.arguments[*len as usize % LANES], own.indices[*len as usize % LANES]) =
                (argument, start + lane);
            *len = (*len + 1) % LANES as u8;
            if *len == 0 {
                finish(simd, job, group, own, LANES, &outputs);
            }
        }
    }
    for (group, (own, len)) in
        waiting.iter_mut().flatten().zip(lens).enumerate().filter(|(_, (_, len))| *len > 0)
    {
        let first = own.arguments[0];
        own.arguments.iter_mut().skip(len as usize).for_each(|idle| *idle = first);
        finish(simd, job, group, own, len as usize, &outputs);
    }
    outputs.rejected
}

/// Writes the results of the first `len` arguments that wait.
#[cfg_attr(optimized, inline(always))]
fn finish<S: Isa, const K: usize>(
    simd: S,
    job: &impl Job<S, K>,
    group: usize,
    waiting: &Waiting,
    len: usize,
    outputs: &Outputs<K>,
) {
    compiled!(simd, {
        let mut left = (1u64 << len) - 1;
        if len > MOST_LEFT_SINGLY {
            let (results, done) = job.together(group, lanes(simd, waiting.arguments));
            let results = results.map(
                #[cfg_attr(optimized, inline(always))]
                |each| each.to_array(),
            );
            for (lane, &index) in waiting.indices.iter().enumerate().take(len) {
                outputs.set(index, std::array::from_fn(|k| results[k][lane]));
            }
            left &= !done;
        }
        while left != 0 {
            let lane = left.trailing_zeros() as usize % LANES;
            outputs.set(waiting.indices[lane], job.singly(simd, waiting.arguments[lane]));
            left &= left - 1;
        }
    });
}

#[cfg_attr(optimized, inline(always))]
fn store(column: Column, values: [f64; LANES]) {
    match column.first_chunk::<LANES>() {
        Some(whole) => (0..LANES).for_each(|lane| whole[lane].set(values[lane])),
        None => column.iter().zip(values).for_each(|(slot, value)| slot.set(value)),
    }
}
