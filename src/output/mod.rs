//! Results as text, tables, trajectories, pictures and reports. It knows nothing of flags.

pub mod axis;
pub mod batch;
pub mod batch_summary;
pub mod chart;
mod curve;
pub mod file;
pub mod folder;
pub mod html;
pub mod lock;
pub mod maps;
pub mod names;
pub mod palette;
pub mod picture;
pub mod recording;
pub mod report;
pub mod stored;
pub mod summary;
pub mod tables;
pub mod text;
pub mod text_summary;
pub mod trajectories;
