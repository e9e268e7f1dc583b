//! SF, CDF and PDF at one x. [`region`] picks a method, and each method has a file.
//!
//! A method's `SLOPE` parameter says whether to find the density too. It never changes the bits
//! of SF or the CDF.

pub mod central;
pub mod closed_form;
mod dwass;
#[cfg(test)]
mod overlap;
mod pieces;
pub mod region;
mod ripple;
mod tabulated;
mod terms;
mod value;

use central::Central;
use dwass::Falling;
use region::{CENTRAL_END, LEAST_EXPANDED, Method};
pub use value::{Form, Quantity, Value};

use crate::simd::{Isa, compiled};

/// The work that depends on n alone, which an array does once.
pub struct Prepared {
    pub central: Central,
    falling: Falling,
}

impl Prepared {
    #[cfg_attr(optimized, inline(always))]
    pub fn new<S: Isa>(simd: S, n: f64) -> Self {
        Self { central: Central::new(simd, n), falling: Falling::new(n) }
    }
}

/// A sample size from 1 to 2^53.
#[derive(Clone, Copy)]
pub struct Size<'a> {
    pub count: u64,
    pub prepared: Option<&'a Prepared>,
}

impl Size<'_> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(count: u64) -> Self {
        Self { count, prepared: None }
    }

    /// Call this inside `compiled!`. Baseline x86 code converts into a register that the previous
    /// call may still be computing, and then consecutive calls cannot overlap.
    #[cfg_attr(optimized, inline(always))]
    pub fn n(self) -> f64 {
        self.count as i64 as f64
    }

    #[cfg_attr(optimized, inline(always))]
    fn central<S: Isa>(self, simd: S) -> Central {
        match self.prepared {
            Some(prepared) => prepared.central,
            None => Central::new(simd, self.n()),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn falling(self) -> Falling {
        match self.prepared {
            Some(prepared) => prepared.falling,
            None => Falling::new(self.n()),
        }
    }
}

/// Whether 0 < x < 1. It looks at the bits, because comparing a NaN may raise `FE_INVALID`.
#[cfg_attr(optimized, inline(always))]
pub fn is_interior(x: f64) -> bool {
    x.to_bits().wrapping_sub(1) < 1f64.to_bits() - 1
}

/// One function of any x.
#[cfg_attr(optimized, inline(always))]
pub fn quantity<S: Isa>(simd: S, size: Size, quantity: Quantity, x: f64) -> f64 {
    if !is_interior(x) {
        quantity.at_edge(size.count, x)
    } else if quantity.needs_density() {
        compiled!(simd, evaluate::<S, true>(simd, size, x).round(quantity))
    } else {
        compiled!(simd, evaluate::<S, false>(simd, size, x).round(quantity))
    }
}

/// SF, CDF and PDF at any x, from one evaluation.
#[cfg_attr(optimized, inline(always))]
pub fn all_three<S: Isa>(simd: S, size: Size, x: f64) -> [f64; 3] {
    if !is_interior(x) {
        return [Quantity::Sf, Quantity::Cdf, Quantity::Pdf].map(|quantity| quantity.at_edge(size.count, x));
    }
    compiled!(simd, {
        let value = evaluate::<S, true>(simd, size, x);
        [value.round(Quantity::Sf), value.round(Quantity::Cdf), value.round(Quantity::Pdf)]
    })
}

/// The unrounded distribution at 0 < x < 1.
#[cfg_attr(optimized, inline(always))]
pub fn evaluate<S: Isa, const SLOPE: bool>(simd: S, size: Size, x: f64) -> Value {
    if region::is_central(size.n(), x) {
        size.central(simd).at::<f64, SLOPE>(x)
    } else {
        compiled!(simd, by_method::<S, SLOPE>(simd, region::method(size.n(), x), size, x))
    }
}

#[cfg_attr(optimized, inline(always))]
fn by_method<S: Isa, const SLOPE: bool>(simd: S, method: Method, size: Size, x: f64) -> Value {
    let (count, n) = (size.count, size.n());
    match method {
        Method::LowerClosedForm => closed_form::lower::<SLOPE>(n, x),
        Method::UpperClosedForm => closed_form::upper::<SLOPE>(n, x),
        Method::AlternatingSum if count >= LEAST_EXPANDED => dwass::sum::<S, SLOPE>(simd, size, x),
        Method::AlternatingSum | Method::DirectSum => {
            let form = if method == Method::DirectSum { Form::Sf } else { Form::Cdf };
            tabulated::sum::<S, SLOPE>(simd, form, count, x)
        }
        Method::Expansion | Method::RippledExpansion => {
            let smooth = if x <= CENTRAL_END {
                size.central(simd).at::<f64, SLOPE>(x)
            } else {
                pieces::at::<S, SLOPE>(simd, n, x)
            };
            if method == Method::Expansion { smooth } else { ripple::add::<S, SLOPE>(simd, smooth, n, x) }
        }
    }
}
