//! Results as text, tables, trajectories, pictures and reports. It knows nothing of flags.

mod assumptions;
pub mod axis;
mod basis;
pub mod batch;
pub mod batch_summary;
pub mod chart;
mod curve;
pub mod file;
pub mod folder;
mod hand_calculation;
pub mod hot_spots;
pub mod html;
pub mod lock;
pub mod maps;
pub mod names;
pub mod palette;
pub mod picture;
pub mod recording;
pub mod report;
mod series;
pub mod stored;
pub mod summary;
pub mod tables;
pub mod text;
pub mod text_summary;
pub mod trajectories;
pub mod verdict;
