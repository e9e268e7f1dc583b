//! The safe interfaces to the laws.

pub mod continuous;
pub mod crossing;
pub mod two_sample;
