//! The options of the `_ex` functions, and the shell of every call that may allocate.

use std::ffi::{c_char, c_int, c_void};
use std::slice;

use super::fault::Fault;
use super::outcome::smirnov_outcome;
use super::{FAILURE, cpu, errno};
use crate::crossing::context::{Context, Control};
use crate::error::Error;
use crate::hypothesis::Outcome;

/// The caller's control over a call, for the functions whose names end in `_ex`. Start from
/// `SMIRNOV_OPTIONS_INIT` or `smirnov_options_init`: options that are all zero are not valid. Null options are the
/// defaults. R's headers make `error` a macro, so define `R_NO_REMAP` before you include them.
#[repr(C)]
#[allow(non_camel_case_types, reason = "this is its name in C")]
pub struct smirnov_options {
    /// `sizeof(smirnov_options)`, so that later versions can add fields. Nothing past it is touched.
    pub size: usize,
    /// The limit on work, as a multiple of the default. It may be infinite. With 0 a test gives the quickest
    /// good answer, which is still exact if that takes under about a millisecond.
    pub effort: f64,
    /// Null, or a function that a recursion calls every few milliseconds, on the caller's thread. If it returns
    /// nonzero, the call frees its memory and fails with `EINTR`. It must return, and not jump or throw.
    pub interrupt: Option<unsafe extern "C" fn(context: *mut c_void) -> c_int>,
    /// The argument of `interrupt`.
    pub context: *mut c_void,
    /// A failure sets this to a static sentence that names its cause. Success leaves it alone.
    pub error: *const c_char,
    /// Success sets this to null, or to the sentence of the first of the outcome's `flags`.
    pub warning: *const c_char,
    /// The step that the values of one sample were rounded to, or 0 to take them as they are, or
    /// `SMIRNOV_INFER_RESOLUTION`. It is for a continuous null or a fitted one. Without a sample, the cells lie
    /// about the multiples of the step.
    pub resolution: f64,
}

/// `SMIRNOV_INFER_RESOLUTION`, which is declared in `cbindgen.toml`.
const INFER_RESOLUTION: f64 = -1.0;

/// Sets the options to `SMIRNOV_OPTIONS_INIT`, for a caller who has no macros. `size` is the size in bytes of the
/// caller's struct. Nothing past it is touched, and any bytes that this version has no field for become zero.
///
/// # Safety
/// `options` is null, and then nothing happens, or points to `size` writable bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn smirnov_options_init(options: *mut smirnov_options, size: usize) {
    let defaults = smirnov_options {
        size,
        effort: Control::DEFAULT.effort,
        interrupt: None,
        context: std::ptr::null_mut(),
        error: std::ptr::null(),
        warning: std::ptr::null(),
        resolution: INFER_RESOLUTION,
    };
    if !options.is_null() {
        // SAFETY: the caller promises `size` bytes, and the copy is no longer than that or than its source.
        unsafe {
            let bytes = options.cast::<u8>();
            bytes.write_bytes(0, size);
            bytes.copy_from_nonoverlapping((&raw const defaults).cast(), size.min(size_of_val(&defaults)));
        }
    }
}

/// Whether there are options, and they have room for every field.
///
/// # Safety
/// `options` is null, or points to as many bytes as its first field says.
unsafe fn are_whole(options: *const smirnov_options) -> bool {
    // SAFETY: options start with their size.
    !options.is_null() && unsafe { options.cast::<usize>().read() } >= size_of::<smirnov_options>()
}

/// Runs a call under the options, in which it notes the cause of a failure. It sets `errno` only if the call fails,
/// though a successful malloc may change that.
///
/// # Safety
/// `options` is null, or points to as many bytes as its first field says. Its interrupt may be called.
pub unsafe fn controlled<T>(
    options: *mut smirnov_options,
    call: impl FnOnce(&Context) -> Result<T, Fault>,
) -> Option<T> {
    // SAFETY: the contract is the same.
    let is_whole = unsafe { are_whole(options) };
    // SAFETY: the caller promises that many bytes. No reference is kept, so the interrupt may read them too.
    let given = is_whole.then(|| unsafe { ((*options).effort, (*options).interrupt, (*options).context) });
    let (effort, callback, argument) = given.unwrap_or((Control::DEFAULT.effort, None, std::ptr::null_mut()));
    // SAFETY: the caller promises that the function may be called with this argument.
    let interrupt = || callback.is_some_and(|callback| unsafe { callback(argument) } != 0);
    // SAFETY: the options are whole.
    let resolution =
        is_whole.then(|| unsafe { (*options).resolution }).filter(|&step| step != INFER_RESOLUTION);
    let control = Control { effort, resolution, interrupt: Some(&interrupt), ..Control::DEFAULT };

    let saved = errno::get();
    let outcome = if is_whole || options.is_null() {
        Context::new(cpu::level(), control).map_err(Fault::from).and_then(|context| call(&context))
    } else {
        Err(Fault::ShortOptions)
    };
    errno::set(outcome.as_ref().err().and_then(|fault| fault.code()).unwrap_or(saved));
    if is_whole {
        // SAFETY: the options are whole, and the caller promises that they are writable.
        unsafe {
            match &outcome {
                Err(fault) => (*options).error = fault.cause().as_ptr(),
                Ok(_) => (*options).warning = std::ptr::null(),
            }
        }
    }
    outcome.ok()
}

/// An array that may be empty, and then null.
///
/// # Safety
/// The pointer is null, or points to `len` elements that outlive the slice.
pub unsafe fn read<'a, T>(values: *const T, len: usize) -> Result<&'a [T], Fault> {
    match len {
        0 => Ok(&[]),
        _ if values.is_null() => Err(Fault::NullPointer),
        // SAFETY: the caller promises `len` elements, and the pointer is not null.
        _ => Ok(unsafe { slice::from_raw_parts(values, len) }),
    }
}

/// The samples of a test, after a check of them and of the place for its result.
///
/// # Safety
/// Each pointer is null, or points to as many elements as its length says, which outlive the slices.
#[inline(always)]
unsafe fn read_samples<'a, E, const K: usize>(
    samples: [(*const E, usize); K],
    result: *mut smirnov_outcome,
) -> Result<[&'a [E]; K], Fault> {
    if samples.iter().any(|&(_, len)| len == 0) {
        return Err(Error::EmptySample.into());
    }
    if result.is_null() || samples.iter().any(|(values, _)| values.is_null()) {
        return Err(Fault::NullPointer);
    }
    // SAFETY: the caller promises `len` elements, and the pointer is not null.
    Ok(samples.map(|(values, len)| unsafe { slice::from_raw_parts(values, len) }))
}

/// Checks the pointers, runs a test under the options, writes its result or the mark of its failure, and gives the status.
///
/// # Safety
/// The contracts of [`read_samples`] and [`controlled`]. `result` is null, or points to an outcome.
pub unsafe fn report<E, const K: usize>(
    samples: [(*const E, usize); K],
    result: *mut smirnov_outcome,
    options: *mut smirnov_options,
    test: impl FnOnce([&[E]; K], &Context) -> Result<Outcome, Fault>,
) -> c_int {
    // SAFETY: the contracts are the same.
    unsafe {
        let outcome = controlled(options, |context| test(read_samples(samples, result)?, context));
        if let Some(warning) = outcome.and_then(|outcome| outcome.warning)
            && are_whole(options)
        {
            (*options).warning = warning.sentence().as_ptr();
        }
        if !result.is_null() {
            result.write(outcome.into());
        }
        if outcome.is_some() { 0 } else { FAILURE }
    }
}

/// [`report`] for a test of the statistic d. A NaN d fails whatever the other arguments are, and leaves `errno` alone.
///
/// # Safety
/// The contract of [`report`].
pub unsafe fn report_statistic(
    d: f64,
    result: *mut smirnov_outcome,
    options: *mut smirnov_options,
    test: impl FnOnce(&Context) -> Result<Outcome, Fault>,
) -> c_int {
    let test = |[]: [&[f64]; 0], context: &Context| number(d, Error::Statistic).and_then(|_| test(context));
    // SAFETY: the contracts are the same.
    unsafe { report([], result, options, test) }
}

/// An argument, unless it is NaN. Read it before the others, so that a NaN always leaves `errno` alone.
pub fn number(value: f64, if_nan: Error) -> Result<f64, Fault> {
    if value.is_nan() { Err(if_nan.into()) } else { Ok(value) }
}
