//! The C interface: a shell that turns errors into NaN, a status and `errno`.
//!
//! cbindgen copies the doc comments of the exported items into `include/smirnov.h`.
//!
//! Nothing here catches a panic, because none can be reached: the optimised code behind these
//! symbols calls no panic routine at all, which `integration/test_symbols.py` checks.

#![allow(unsafe_code, reason = "exported symbols and raw pointers live here and nowhere else")]

// The header's sections follow this order. The blank lines keep rustfmt from sorting it.
mod cephes;

mod scalars;

mod arrays;
mod two_sided;

mod two_sample;

mod sample;

mod bounded;
mod counts;
mod cpu;
mod discrete;
mod errno;
mod fault;
mod fitted;
mod null;

mod bands;
mod power;

mod options;
mod outcome;

mod recorded;
/// cbindgen:ignore
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
mod wasm;

use std::ffi::c_int;

use fault::Fault;

use crate::crossing::alternative::{Alternative, Ties};
use crate::distributions::Distribution;
use crate::distributions::dispatched::Dispatched;
use crate::distributions::function::{Direction, Function};

/// cbindgen:ignore
type OneSided = crate::distributions::one_sided::Size;

const FAILURE: c_int = -1;

#[cold]
fn fail(code: c_int) -> c_int {
    errno::set(code);
    FAILURE
}

/// NaN for a rejected call. It is a domain error unless the argument was NaN already.
#[cold]
fn reject(argument: f64) -> f64 {
    if !argument.is_nan() {
        fail(errno::EDOM);
    }
    f64::NAN
}

/// A negative n wraps round to one that is too large.
#[inline(always)]
fn distribution<L: Distribution>(n: i64) -> Option<Dispatched<L>> {
    Dispatched::new(n as u64, cpu::level()).ok()
}

#[inline(always)]
fn scalar<L: Distribution>(function: Function, n: i64, argument: f64) -> f64 {
    let Some(distribution) = distribution::<L>(n).filter(|_| function.admits(argument)) else {
        return reject(argument);
    };
    match function.direction() {
        Direction::Forward(quantity) => distribution.quantity(quantity, argument),
        Direction::Inverse(given) => distribution.root(given, argument).x,
    }
}

/// The enumerators are declared in `cbindgen.toml`.
fn read_alternative(alternative: c_int) -> Result<Alternative, Fault> {
    let known = [Alternative::TwoSided, Alternative::Greater, Alternative::Less];
    known.get(alternative as usize).copied().ok_or(Fault::UnknownAlternative)
}

fn read_ties(ties: c_int) -> Result<Ties, Fault> {
    [Ties::Ignore, Ties::Condition, Ties::Auto].get(ties as usize).copied().ok_or(Fault::UnknownTies)
}

/// # Safety
/// Each pointer is null, and then skipped, or points to a double.
#[inline(always)]
unsafe fn write_each(pointers: [*mut f64; 3], values: [f64; 3]) {
    for (pointer, value) in pointers.into_iter().zip(values).filter(|(pointer, _)| !pointer.is_null()) {
        // SAFETY: the caller promises that a pointer which is not null is writable.
        unsafe { pointer.write(value) };
    }
}
