//! Results as text, tables, trajectories, pictures and reports. It knows nothing of flags.

pub mod axis;
pub mod bulletin;
pub mod chart;
mod curve;
pub mod file;
pub mod folder;
pub mod html;
pub mod maps;
pub mod palette;
pub mod picture;
pub mod report;
pub mod statistics;
pub mod stored;
pub mod summary;
pub mod tables;
pub mod text;
pub mod trajectories;
