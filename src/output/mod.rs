//! Results as text, tables and pictures.

pub mod chart;
pub mod curve;
pub mod file;
pub mod folder;
pub mod maps;
pub mod palette;
pub mod picture;
pub mod summary;
pub mod text;
pub mod trajectories;
pub mod validation;
