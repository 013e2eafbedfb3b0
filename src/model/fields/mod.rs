//! The values per cell that people read, and that change only between ticks.

pub mod blocks;
pub mod congestion;
pub mod store;
pub mod troughs;

crate::gpu::shared_constants! {
    /// A step out of a cell costs its length × (COST_ONE + slowness) / COST_ONE.
    pub const COST_ONE: u32 = 16;
    /// The greatest slowness, and the mask that takes the flags off one.
    pub const SLOWEST: u32 = 0xfff;
}

/// As the CPU keeps them. On a GPU each has a section of the [`store::Store`].
#[derive(Clone, Debug, Default)]
pub struct Fields {
    /// The path layers, one after the other.
    pub paths: Vec<u32>,
    /// What hazards and queues add to the cost of routes, with the flags of the hazards' troughs.
    /// It is empty where neither counts.
    pub slowness: Vec<u32>,
    /// The sparse layer of [`troughs`].
    pub troughs: Vec<u32>,
    pub air: super::smoke::AirField,
}
