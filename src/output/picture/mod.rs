//! Pictures of the plan, drawn on the CPU.

pub mod difference;
pub mod heatmap;
pub mod lettering;
mod names;
mod pen;
pub mod places;
pub mod preview;
mod sheet;
mod smoke;
