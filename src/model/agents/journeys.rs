//! Where people come from and where they go.

use glam::UVec2;

use super::NOBODY;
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
        /// From the first time on this leg is left out, and from the second all but the last are.
        pub until: Time,
        pub responds_at: Time,
        /// At a service or a stage, the index of the visit. Otherwise [`NOBODY`].
        pub visit: u32,
        /// On the last leg, 1 if its exit is waited for while that is due to open.
        pub waits: u32,
        /// 1 if it is part of getting out, so that no alarm has it left out.
        pub insists: u32,
    }
}

impl Leg {
    /// The last of a journey.
    pub fn out(layer: u32) -> Self {
        let (dwell, until, responds_at) = (Time::NEVER, Time::NEVER, Time::NEVER);
        Self {
            layer,
            dwell,
            spot: Cell(0),
            until,
            responds_at,
            visit: NOBODY,
            waits: 0,
            insists: 0,
        }
    }

    /// When it ends at the latest.
    pub fn deadline(&self) -> Time {
        self.until.min(self.responds_at)
    }
}

crate::gpu::shared_struct! {
    /// A place where people come in.
    pub struct Source {
        /// Its part of [`Journeys::source_cells`].
        pub first_cell: u32,
        pub cells: u32,
        pub first_id: u32,
        /// The leg whose layer has to lead from a cell for anyone to come in there: that of their type, or one to
        /// the lift that they depend on.
        pub occupant_type: u32,
        /// Its people stand in this many queues. Each waits for the one whose id is this much less.
        pub queues: u32,
        /// From its alarm on, nobody comes in.
        pub stops_at: Time,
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
    /// For each person, how long a straight step takes them down a stair and up one, or 0 where that
    /// follows from their pace on the level. It is empty if nobody has any.
    pub stair_paces: Vec<UVec2>,
}

impl Journeys {
    /// The index of the source that someone comes in at.
    pub fn source_of(&self, id: u32) -> usize {
        self.sources.partition_point(|source| source.first_id <= id) - 1
    }

    /// The last leg of the journey that a leg is part of.
    pub fn last_leg(&self, leg: u32) -> &Leg {
        let rest = &self.legs[leg as usize..];
        &rest[rest.iter().position(|it| it.dwell == Time::NEVER).unwrap_or(0)]
    }

    pub fn cells_of(&self, source: &Source) -> &[Cell] {
        &self.source_cells[source.first_cell as usize..][..source.cells as usize]
    }
}
