//! The array functions.

use std::ffi::c_int;
use std::{ptr, slice};

use super::{FAILURE, distribution, fail, guarded};
use crate::Function;
use crate::array::Blocks;

/// Elements copied and then replaced at a time, few enough to stay in the first-level cache.
const RUN: usize = 2048;

/// # Safety
/// Unless `len` is 0 or it is null, each pointer is to `len` doubles. They are equal or disjoint.
unsafe fn apply(function: Function, n: i64, input: *const f64, output: *mut f64, len: usize) -> c_int {
    if len > 0 && (input.is_null() || output.is_null()) {
        return fail(libc::EINVAL);
    }
    let distribution = distribution(n);
    let (mut failed, mut out_of_domain) = (false, distribution.is_none());
    for start in (0..len).step_by(RUN) {
        let count = RUN.min(len - start);
        // SAFETY: the run lies within both arrays, and the copy initialises it before it is borrowed.
        let values = unsafe {
            if input != output {
                ptr::copy(input.add(start), output.add(start), count);
            }
            slice::from_raw_parts_mut(output.add(start), count)
        };
        let Some(distribution) = distribution else {
            values.fill(f64::NAN);
            continue;
        };
        if function.check(values).is_err() {
            failed = true;
            out_of_domain |= values.iter().any(|&value| !function.admits(value) && !value.is_nan());
        }
        failed |= guarded(true, || {
            distribution.apply_unchecked(function, values);
            false
        });
    }
    status(failed, out_of_domain)
}

fn status(failed: bool, out_of_domain: bool) -> c_int {
    match (failed, out_of_domain) {
        (_, true) => fail(libc::EDOM),
        (true, _) => FAILURE,
        _ => 0,
    }
}

/// `smirnov_sf` of each element.
///
/// # Safety
/// `input` and `output` each hold `len` doubles, and are the same array or do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_sf_array(n: i64, input: *const f64, output: *mut f64, len: usize) -> c_int {
    // SAFETY: the contract is the same.
    unsafe { apply(Function::Sf, n, input, output, len) }
}

/// `smirnov_cdf` of each element.
///
/// # Safety
/// `input` and `output` each hold `len` doubles, and are the same array or do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_cdf_array(n: i64, input: *const f64, output: *mut f64, len: usize) -> c_int {
    // SAFETY: the contract is the same.
    unsafe { apply(Function::Cdf, n, input, output, len) }
}

/// `smirnov_pdf` of each element.
///
/// # Safety
/// `input` and `output` each hold `len` doubles, and are the same array or do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_pdf_array(n: i64, input: *const f64, output: *mut f64, len: usize) -> c_int {
    // SAFETY: the contract is the same.
    unsafe { apply(Function::Pdf, n, input, output, len) }
}

/// `smirnov_logsf` of each element.
///
/// # Safety
/// `input` and `output` each hold `len` doubles, and are the same array or do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_logsf_array(
    n: i64,
    input: *const f64,
    output: *mut f64,
    len: usize,
) -> c_int {
    // SAFETY: the contract is the same.
    unsafe { apply(Function::LogSf, n, input, output, len) }
}

/// `smirnov_logcdf` of each element.
///
/// # Safety
/// `input` and `output` each hold `len` doubles, and are the same array or do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_logcdf_array(
    n: i64,
    input: *const f64,
    output: *mut f64,
    len: usize,
) -> c_int {
    // SAFETY: the contract is the same.
    unsafe { apply(Function::LogCdf, n, input, output, len) }
}

/// `smirnov_logpdf` of each element.
///
/// # Safety
/// `input` and `output` each hold `len` doubles, and are the same array or do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_logpdf_array(
    n: i64,
    input: *const f64,
    output: *mut f64,
    len: usize,
) -> c_int {
    // SAFETY: the contract is the same.
    unsafe { apply(Function::LogPdf, n, input, output, len) }
}

/// `smirnov_isf` of each element.
///
/// # Safety
/// `input` and `output` each hold `len` doubles, and are the same array or do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_isf_array(n: i64, input: *const f64, output: *mut f64, len: usize) -> c_int {
    // SAFETY: the contract is the same.
    unsafe { apply(Function::Isf, n, input, output, len) }
}

/// `smirnov_ppf` of each element.
///
/// # Safety
/// `input` and `output` each hold `len` doubles, and are the same array or do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_ppf_array(n: i64, input: *const f64, output: *mut f64, len: usize) -> c_int {
    // SAFETY: the contract is the same.
    unsafe { apply(Function::Ppf, n, input, output, len) }
}

/// `smirnov_isf_log` of each element.
///
/// # Safety
/// `input` and `output` each hold `len` doubles, and are the same array or do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_isf_log_array(
    n: i64,
    input: *const f64,
    output: *mut f64,
    len: usize,
) -> c_int {
    // SAFETY: the contract is the same.
    unsafe { apply(Function::IsfLog, n, input, output, len) }
}

/// A C caller's arrays: `x` and each output that is not null hold `len` doubles.
struct Pointers {
    x: *const f64,
    outputs: [*mut f64; 3],
    len: usize,
}

impl Blocks for Pointers {
    fn len(&self) -> usize {
        self.len
    }

    fn read(&self, start: usize, x: &mut [f64]) {
        assert!(start + x.len() <= self.len);
        // SAFETY: the block is within the array, as just checked.
        unsafe { ptr::copy_nonoverlapping(self.x.add(start), x.as_mut_ptr(), x.len()) };
    }

    fn write(&mut self, start: usize, results: [&[f64]; 3]) {
        for (output, block) in self.outputs.into_iter().zip(results).filter(|(output, _)| !output.is_null()) {
            assert!(start + block.len() <= self.len);
            // SAFETY: the block is within the array, as just checked.
            unsafe { ptr::copy_nonoverlapping(block.as_ptr(), output.add(start), block.len()) };
        }
    }
}

/// SF, CDF and PDF of each element of `x`.
///
/// # Safety
/// `x` holds `len` doubles. So does each output, unless it is null, and then it is skipped. One
/// output may be `x` itself; otherwise the arrays do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_sf_cdf_pdf_array(
    n: i64,
    x: *const f64,
    sf: *mut f64,
    cdf: *mut f64,
    pdf: *mut f64,
    len: usize,
) -> c_int {
    if len == 0 {
        return status(false, distribution(n).is_none());
    }
    if x.is_null() {
        return fail(libc::EINVAL);
    }
    let mut pointers = Pointers { x, outputs: [sf, cdf, pdf], len };
    let Some(distribution) = distribution(n) else {
        (0..len).for_each(|index| pointers.write(index, [&[f64::NAN]; 3]));
        return fail(libc::EDOM);
    };
    // SAFETY: `x` holds `len` doubles, and the borrow ends before anything is written.
    let failed = Function::Sf.check(unsafe { slice::from_raw_parts(x, len) }).is_err();
    guarded(FAILURE, || {
        distribution.all_three_blocks(&mut pointers);
        status(failed, false)
    })
}
