//! Results as text, tables and pictures.

pub mod curve;
pub mod file;
pub mod preview;
pub mod summary;
pub mod text;
pub mod trajectories;
