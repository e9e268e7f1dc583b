//! Constants written by `python -m tools.tables`. Pairs are double-doubles, high part first.

#![allow(clippy::approx_constant, reason = "generated values may happen to be well-known ones")]

#[rustfmt::skip]
pub mod elementary;
#[rustfmt::skip]
pub mod factorials;
