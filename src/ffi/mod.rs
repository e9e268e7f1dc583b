//! The C interface: a shell that turns errors into NaN, a status and `errno`.
//!
//! cbindgen copies the doc comments of the exported items into `include/smirnov.h`.

#![allow(unsafe_code, reason = "exported symbols and raw pointers live here and nowhere else")]

mod arrays;
mod cephes;
mod sample;
mod scalars;

use std::ffi::c_int;
use std::panic::{AssertUnwindSafe, catch_unwind};

use errno::{Errno, set_errno};

use crate::distribution::Direction;
use crate::{Function, Smirnov};

const FAILURE: c_int = -1;

/// Detects the processor as the library is loaded. That otherwise happens at the first call,
/// under a lock which a child forked at that instant would inherit and wait on for ever.
#[cfg(unix)]
#[used]
// SAFETY: the loader calls each entry of these sections as a C function, which this is.
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
static DETECT_AT_LOAD: extern "C" fn() = {
    extern "C" fn detect() {
        crate::simd::Level::best();
    }
    detect
};

#[cold]
fn fail(code: c_int) -> c_int {
    set_errno(Errno(code));
    FAILURE
}

/// NaN for a rejected call. It is a domain error unless the argument was NaN already.
#[cold]
fn reject(argument: f64) -> f64 {
    if !argument.is_nan() {
        fail(libc::EDOM);
    }
    f64::NAN
}

/// No input is known to panic. If one did, the caller would get `failure`, not an abort.
#[inline(always)]
fn guarded<T>(failure: T, body: impl FnOnce() -> T) -> T {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or(failure)
}

/// A negative n wraps round to one that is too large.
#[inline(always)]
fn distribution(n: i64) -> Option<Smirnov> {
    Smirnov::new(n as u64).ok()
}

#[inline(always)]
fn scalar(function: Function, n: i64, argument: f64) -> f64 {
    let Some(distribution) = distribution(n).filter(|_| function.admits(argument)) else {
        return reject(argument);
    };
    guarded(f64::NAN, || match function.direction() {
        Direction::Forward(quantity) => distribution.quantity(quantity, argument),
        Direction::Inverse(given) => distribution.root(given, argument).x,
    })
}
