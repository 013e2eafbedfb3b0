//! Watching for queues, and the cost of each cell that hazards and queues add to the path layers.
//!
//! Once a second, a *survey* counts the people around each bottleneck (Banerjee et al. 2009,
//! section 6.2), and has everyone note in their cell how long they have been waiting. Before each
//! plan, *weighing* turns those notes and the hazards' troughs into a slowness per cell.

pub mod cpu;
pub mod gpu;

use crate::model::grid::Cell;
use crate::model::time::Time;

crate::gpu::shared_constants! {
    /// A wait counts up to this many tenths of a millisecond.
    const LONGEST_WAIT: u32 = 300_000;
    /// Blocks count waits this many bits more coarsely, which keeps their sums in range.
    const BLOCK_WAIT_SHIFT: u32 = 8;
    /// Queues are kept this much finer than slowness, so that smoothing does not round them away.
    pub const QUEUE_SCALE: u32 = 16;
    /// An uptake of 1.
    pub const FULL_UPTAKE: u32 = 256;
}

/// The cells around each bottleneck.
#[derive(Clone, Debug, Default)]
pub struct Zones {
    /// Where each zone ends in `cells`. It starts where the one before it ends.
    pub ends: Vec<u32>,
    pub cells: Vec<Cell>,
}

crate::gpu::shared_struct! {
    /// What one weighing is to do.
    pub struct Weighing {
        /// The slowness that a trough adds per nat.
        pub hazard_weight: u32,
        /// Which of a trough's flags the path layers heed.
        pub hazard_flags: u32,
        /// How many surveys have noted waits since the last weighing.
        pub surveys: u32,
        /// How far the queues move toward what those surveys found.
        pub uptake: u32,
        /// How long a step takes when there is no queue.
        pub free_step: Time,
    }
}

/// A value per cell, or none at all where queues do not enter the path layers.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Queues {
    /// The waits that surveys have noted since the last weighing, summed.
    pub waits: Vec<u32>,
    /// The slowness due to waiting, smoothed over time.
    pub queues: Vec<u32>,
}
