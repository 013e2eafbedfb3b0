//! The narrow places of a building: finding them, and limiting the flow through them.

pub mod capacity;
pub mod exit_widths;
pub mod jambs;
pub mod pinches;
