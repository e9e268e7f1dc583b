//! The tests' rules for recorded values, for a binding that fits families of its own or draws the test.

use std::ffi::c_int;
use std::ptr::null_mut;

use super::FAILURE;
use super::fault::Fault;
use super::options::{controlled, read};
use crate::distributions::MAX_N;
use crate::error::Error;
use crate::sample::cells::{Cells, correction};
use crate::sample::distinct::{denoised, runs, runs_if_ties_matter};
use crate::sample::refuse_nan;

/// A cell of rounded values: the interval from the edge of the cell before it, up to its own.
#[repr(C)]
#[allow(non_camel_case_types, reason = "this is its name in C")]
pub struct smirnov_cell {
    /// The value that was recorded. An empty cell has one of its finite edges.
    pub value: f64,
    /// The upper edge, which for the last cell is infinite.
    pub edge: f64,
    /// The number of observations.
    pub count: i64,
}

/// The cells that the tests infer from a sample, in rising order. They cover the whole line. It writes their number to
/// `count`, which is 0 if the ties do not matter. They matter sooner if `is_fitted` says that parameters are to be
/// fitted. The tests also take the values as they are if the cells that have any are fewer than the fitted parameters
/// and `SMIRNOV_SPARE_CELLS`. It returns as `smirnov_test_sample` does.
///
/// # Safety
/// `values` holds `len` doubles. `cells` has room for 2 len + 1 cells, and `count` points to a size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_infer_cells(
    values: *const f64,
    len: usize,
    is_fitted: c_int,
    cells: *mut smirnov_cell,
    count: *mut usize,
) -> c_int {
    // SAFETY: the caller promises the values, and room for the cells: one for each value, one for each gap, and two.
    let status = unsafe {
        controlled(null_mut(), |_| {
            let values = read(values, len)?;
            if cells.is_null() || count.is_null() {
                return Err(Fault::NullPointer);
            }
            count.write(0);
            refuse_nan(values, 0)?;
            if let Some(runs) = runs_if_ties_matter(values, is_fitted != 0)? {
                let Cells(found) = Cells::inferred(&runs)?;
                for (k, cell) in found.iter().enumerate() {
                    cells.add(k).write(smirnov_cell {
                        value: cell.value,
                        edge: cell.edge,
                        count: cell.count as i64,
                    });
                }
                count.write(found.len());
            }
            Ok(())
        })
    };
    status.map_or(FAILURE, |()| 0)
}

/// What to add to D at the edges of cells with these probabilities, for the D of n unrounded values that has about the
/// same p-value. A probability outside [0, 1] is a domain error.
///
/// # Safety
/// `probabilities` holds `cells` doubles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_cell_correction(n: i64, probabilities: *const f64, cells: usize) -> f64 {
    // SAFETY: the caller promises that many doubles, and null options are allowed.
    let found = unsafe {
        controlled(null_mut(), |_| {
            let masses = read(probabilities, cells)?;
            match masses.iter().enumerate().find(|(_, p)| p.is_nan() || !(0.0..=1.0).contains(*p)) {
                Some((index, &value)) => Err(Error::Element { index, value }.into()),
                None if !(1..=MAX_N).contains(&(n as u64)) => Err(Error::SampleSize(n as u64).into()),
                None => Ok(correction(n as u64, masses.iter().copied())),
            }
        })
    };
    found.unwrap_or(f64::NAN)
}

/// Makes the values equal that the tests take to differ only by the noise of their arithmetic. Each becomes the least
/// of its group. It returns 0, or -1 with the values unchanged and `errno` set to `EDOM` (a NaN), `EINVAL` or `ENOMEM`.
///
/// # Safety
/// `values` holds `len` doubles, which may be written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_merge_noise(values: *mut f64, len: usize) -> c_int {
    // SAFETY: the caller promises `len` writable doubles. The slice is not used once they are written.
    let status = unsafe {
        controlled(null_mut(), |_| {
            let given = read(values, len)?;
            refuse_nan(given, 0)?;
            for (k, value) in denoised(given, &runs(&[given])?)?.into_iter().enumerate() {
                values.add(k).write(value);
            }
            Ok(())
        })
    };
    status.map_or(FAILURE, |()| 0)
}
