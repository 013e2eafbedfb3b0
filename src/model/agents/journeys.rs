//! Where people come from and where they go.

use crate::model::grid::Cell;
use crate::model::time::Time;

crate::gpu::shared_struct! {
    /// One goal of a journey. The next leg follows it in the list.
    pub struct Leg {
        pub layer: u32,
        /// How long to stay at a waypoint, or [`Time::NEVER`] on the last leg, which leads to an exit.
        pub dwell: Time,
        /// The cell of the waypoint to stroll to meanwhile, so that all of its area is used.
        pub spot: Cell,
    }
}

crate::gpu::shared_struct! {
    /// A place where people come in.
    pub struct Source {
        /// Its part of [`Journeys::source_cells`].
        pub first_cell: u32,
        pub cells: u32,
        pub first_id: u32,
        pub occupant_type: u32,
        /// Its people stand in this many queues. Each waits for the one whose id is this much less.
        pub queues: u32,
    }
}

#[derive(Clone, Debug, Default)]
pub struct Journeys {
    /// The first ones lead to the nearest exit, one for each occupant type. People fall back on them
    /// when their own goal is cut off.
    pub legs: Vec<Leg>,
    /// In order of their first ids.
    pub sources: Vec<Source>,
    pub source_cells: Vec<Cell>,
}

impl Journeys {
    /// The index of the source that someone comes in at.
    pub fn source_of(&self, id: u32) -> usize {
        self.sources.partition_point(|source| source.first_id <= id) - 1
    }

    pub fn cells_of(&self, source: &Source) -> &[Cell] {
        &self.source_cells[source.first_cell as usize..][..source.cells as usize]
    }
}
