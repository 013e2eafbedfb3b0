//! Tests of what users can reach: the library's public interface and the real binary.
//!
//! They are one crate so that the library is linked once.

mod bad_input;
mod behavior;
mod commands;
mod engines;
mod helpers;
mod outputs;
mod properties;
