//! A vector of double-doubles, indexed by a span of states. Kernels, and other tables that are read eight entries at a
//! time, use the same type.
//!
//! With a stride over one the span counts entries, and each holds the probability of a stride of states around its own.
//!
//! A state outside the span is a bug, except in [`StateVector::get_or_zero`]. The vector methods may also read and
//! write the margin of [`TILE`] states on either side, which is otherwise zero.

use std::ops::Range;

use fearless_simd::SimdBase;

use crate::arith::simd::Isa;
use crate::arith::{Dd, LANES, Lanes, pow2};
use crate::crossing::span::{Span, Stride};
use crate::error::Error;
use crate::error::defect::{Checked, OrDefect, require};
use crate::error::memory::filled;

/// The states that a convolution finds at once.
pub const TILE: usize = 2 * LANES;
/// Probabilities are stored 2^this times too large, so that one near underflow keeps its low part. A product of two
/// is then still far from overflow.
pub const SCALE_EXPONENT: i32 = 300;
pub const SCALE: f64 = pow2(SCALE_EXPONENT);
/// Sixteen times the widest state vector that the estimate of the cost allows. Costs are estimates, and this bounds the
/// memory anyway.
const MOST_STATES: i64 = 1 << 24;
/// A negligible entry. It is 2^-1200 as a probability, so its sum over any state vector is far below the least double.
const NEGLIGIBLE: f64 = pow2(-900);

pub struct StateVector {
    hi: Vec<f64>,
    lo: Vec<f64>,
    /// The state at index 0.
    origin: i64,
    span: Span,
    pub stride: Stride,
}

/// The high and the low parts of some states.
pub struct Parts<T> {
    pub hi: T,
    pub lo: T,
}

impl Default for StateVector {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl StateVector {
    pub const EMPTY: Self =
        Self { hi: Vec::new(), lo: Vec::new(), origin: 0, span: Span::EMPTY, stride: Stride::ONE };

    #[cfg_attr(optimized, inline(always))]
    pub fn span(&self) -> Span {
        self.span
    }

    pub fn is_empty(&self) -> bool {
        self.span.is_empty()
    }

    /// Drops every state, and keeps the memory.
    pub fn forget(&mut self) {
        self.span = Span::EMPTY;
    }

    /// Makes room for `span`, with a stride of one. The caller must then write its states, and [`Self::seal`] it.
    #[inline(never)]
    pub fn make_room(&mut self, span: Span) -> Result<(), Error> {
        if span.len() > MOST_STATES {
            return Err(Error::TooMuchWork);
        }
        let len = span.len() as usize + 2 * TILE;
        if self.hi.len() < len {
            // A state vector that has grown once is likely to grow again.
            let room = if self.hi.is_empty() { len } else { len + len / 4 };
            (self.hi, self.lo) = (filled(0.0, room)?, filled(0.0, room)?);
        }
        (self.origin, self.span, self.stride) = (span.first - TILE as i64, span, Stride::ONE);
        Ok(())
    }

    /// Becomes a state vector of zeros.
    #[inline(never)]
    pub fn clear_for(&mut self, span: Span) -> Result<(), Error> {
        self.make_room(span)?;
        if !span.is_empty() {
            let Parts { hi, lo } = self.parts_mut(self.with_margins())?;
            hi.fill(0.0);
            lo.fill(0.0);
        }
        Ok(())
    }

    /// Sets both margins to zero.
    #[cfg_attr(optimized, inline(always))]
    pub fn seal(&mut self) -> Checked<()> {
        if !self.is_empty() {
            self.zero_tile(self.span.first - TILE as i64)?;
            self.zero_tile(self.span.last + 1)?;
        }
        Ok(())
    }

    #[cfg_attr(optimized, inline(always))]
    fn zero_tile(&mut self, first: i64) -> Checked<()> {
        let index = (first - self.origin) as usize;
        for part in [&mut self.hi, &mut self.lo] {
            *part.get_mut(index..).and_then(<[f64]>::first_chunk_mut).or_defect()? = [0.0; TILE];
        }
        Ok(())
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn get(&self, state: i64) -> Checked<Dd> {
        require(self.span.contains(state))?;
        let index = (state - self.origin) as usize;
        Ok(Dd { hi: *self.hi.get(index).or_defect()?, lo: *self.lo.get(index).or_defect()? })
    }

    /// Zero for any state outside the span.
    #[cfg_attr(optimized, inline(always))]
    pub fn get_or_zero(&self, state: i64) -> Checked<Dd> {
        if self.span.contains(state) { self.get(state) } else { Ok(Dd::ZERO) }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn set(&mut self, state: i64, value: Dd) -> Checked<()> {
        require(self.span.contains(state))?;
        let index = (state - self.origin) as usize;
        *self.hi.get_mut(index).or_defect()? = value.hi;
        *self.lo.get_mut(index).or_defect()? = value.lo;
        Ok(())
    }

    #[cfg_attr(optimized, inline(always))]
    fn with_margins(&self) -> Span {
        Span::new(self.span.first - TILE as i64, self.span.last + TILE as i64)
    }

    #[cfg_attr(optimized, inline(always))]
    fn indices(&self, states: Span) -> Checked<Range<usize>> {
        require(self.with_margins().overlap(states) == states)?;
        Ok((states.first - self.origin) as usize..(states.last + 1 - self.origin) as usize)
    }

    /// States of the span and its margins.
    #[cfg_attr(optimized, inline(always))]
    pub fn parts(&self, states: Span) -> Checked<Parts<&[f64]>> {
        let indices = self.indices(states)?;
        Ok(Parts { hi: self.hi.get(indices.clone()).or_defect()?, lo: self.lo.get(indices).or_defect()? })
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn parts_mut(&mut self, states: Span) -> Checked<Parts<&mut [f64]>> {
        let indices = self.indices(states)?;
        let hi = self.hi.get_mut(indices.clone()).or_defect()?;
        Ok(Parts { hi, lo: self.lo.get_mut(indices).or_defect()? })
    }

    /// The states from `first` to the end, with enough of the margin to fill the last vector. There are none if
    /// `first` is past the end.
    #[cfg_attr(optimized, inline(always))]
    fn in_vectors_from(&self, first: i64) -> Span {
        Span::new(first.min(self.span.last + 1), self.span.last + LANES as i64 - 1)
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn vectors<S: Isa>(&self, simd: S, first: i64) -> Checked<impl Iterator<Item = Dd<Lanes<S>>>> {
        let Parts { hi, lo } = self.parts(self.in_vectors_from(first))?;
        Ok(hi.as_chunks().0.iter().zip(lo.as_chunks().0).map(
            #[inline(always)]
            move |(&hi, &lo)| Dd::load(simd, hi, lo),
        ))
    }

    /// Calls `change` on each vector from the state `first` on, with the one that `others` gives. That may write
    /// to the margin.
    #[cfg_attr(optimized, inline(always))]
    pub fn update<S: Isa, T>(
        &mut self,
        simd: S,
        first: i64,
        others: impl Iterator<Item = T>,
        change: impl Fn(Dd<Lanes<S>>, T) -> Dd<Lanes<S>>,
    ) -> Checked<()> {
        let Parts { hi, lo } = self.parts_mut(self.in_vectors_from(first))?;
        for ((hi, lo), other) in hi.as_chunks_mut().0.iter_mut().zip(lo.as_chunks_mut().0).zip(others) {
            let changed = change(Dd::load(simd, *hi, *lo), other);
            (*hi, *lo) = (changed.hi.to_array(), changed.lo.to_array());
        }
        Ok(())
    }

    /// Multiplies a state vector that is not empty by a power of two.
    #[inline(never)]
    pub fn rescale(&mut self, factor: f64) -> Checked<()> {
        let Parts { hi, lo } = self.parts_mut(self.span)?;
        for part in [hi, lo] {
            part.iter_mut().for_each(|value| *value *= factor);
        }
        Ok(())
    }

    /// Drops the states outside `span`.
    #[inline(never)]
    pub fn keep(&mut self, span: Span) -> Checked<()> {
        let before = self.span;
        self.span = before.overlap(span);
        if self.span == before { Ok(()) } else { self.seal() }
    }

    /// Drops the states at either end that are too small to change any result.
    pub fn trim(&mut self) -> Checked<()> {
        let mut kept = self.span;
        while !kept.is_empty() && self.get(kept.first)?.hi.abs() <= NEGLIGIBLE {
            kept.first += 1;
        }
        while !kept.is_empty() && self.get(kept.last)?.hi.abs() <= NEGLIGIBLE {
            kept.last -= 1;
        }
        self.keep(kept)
    }

    /// Becomes a copy of the states of `other` that are in `span`.
    pub fn copy(&mut self, other: &Self, span: Span) -> Result<(), Error> {
        let span = span.overlap(other.span);
        self.make_room(span)?;
        self.stride = other.stride;
        if !span.is_empty() {
            let (own, others) = (self.parts_mut(span)?, other.parts(span)?);
            for (own, other) in [(own.hi, others.hi), (own.lo, others.lo)] {
                own.iter_mut().zip(other).for_each(|(slot, &value)| *slot = value);
            }
        }
        Ok(self.seal()?)
    }

    /// Adds the states of `other`, which must lie among its own.
    pub fn add(&mut self, other: &Self) -> Checked<()> {
        if other.is_empty() {
            return Ok(());
        }
        require(self.span.overlap(other.span) == other.span && self.stride == other.stride)?;
        let (own, others) = (self.parts_mut(other.span)?, other.parts(other.span)?);
        for ((own_hi, own_lo), (&hi, &lo)) in
            own.hi.iter_mut().zip(own.lo).zip(others.hi.iter().zip(others.lo))
        {
            let sum = Dd { hi: *own_hi, lo: *own_lo } + Dd { hi, lo };
            (*own_hi, *own_lo) = (sum.hi, sum.lo);
        }
        Ok(())
    }
}

#[test]
fn a_state_out_of_range_is_a_defect_unless_zero_is_asked_for() {
    let state_vector = || {
        let mut state_vector = StateVector::EMPTY;
        state_vector.clear_for(Span::new(3, 5)).unwrap();
        state_vector
    };
    assert_eq!(state_vector().get_or_zero(6).map(|state| state.hi), Ok(0.0));
    let misuses: [fn(StateVector) -> Checked<()>; 4] = [
        |state_vector| state_vector.get(6).map(drop),
        |mut state_vector| state_vector.set(2, Dd::ONE),
        |state_vector| state_vector.parts(Span::new(3, 6 + TILE as i64)).map(drop),
        |state_vector| StateVector::EMPTY.parts(state_vector.span).map(drop),
    ];
    for misuse in misuses {
        // A debug build panics, and a release build returns the error.
        let outcome = std::panic::catch_unwind(|| misuse(state_vector()).map_err(Error::from)).ok();
        assert_eq!(outcome, (!cfg!(debug_assertions)).then_some(Err(Error::Internal)));
    }
}
