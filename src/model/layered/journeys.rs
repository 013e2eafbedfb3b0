//! Where people come from and where they go. Twin of `layered/journeys.wgsl`.

use bytemuck::{Pod, Zeroable};

use super::Map;
use crate::model::grid::Cell;
use crate::model::time::Time;
use crate::model::troughs::{HAZARDS, trough_at};

/// One goal of a journey. The next leg follows it in the list.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Leg {
    pub layer: u32,
    /// How long to stay at a waypoint, or [`Time::NEVER`] on the last leg, which leads to an exit.
    pub dwell: Time,
    /// The cell of the waypoint to stroll to meanwhile, so that all of its area is used.
    pub spot: Cell,
    /// The leg to the nearest exit that suits whoever is on this one.
    pub fallback: u32,
}

/// A place where people come in.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Source {
    /// Its part of [`Journeys::source_cells`].
    pub first_cell: u32,
    pub cells: u32,
    pub first_id: u32,
    /// Its people stand in this many queues. Each waits for the one whose id is this much less.
    pub queues: u32,
    pub fallback: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Journeys {
    /// Wherever goals can be cut off, the first two lead to the nearest exit: by any way, and
    /// without stairs.
    pub legs: Vec<Leg>,
    pub sources: Vec<Source>,
    pub source_cells: Vec<Cell>,
}

impl Journeys {
    pub fn cells_of(&self, source: &Source) -> &[Cell] {
        &self.source_cells[source.first_cell as usize..][..source.cells as usize]
    }
}

/// Whether an exit can be reached from a cell, now or once something opens.
pub fn has_way_out(map: &Map, fallback: u32, cell: Cell) -> bool {
    map.leads_from(map.journeys.legs[fallback as usize].layer + map.rules.to_waiting, cell)
}

/// Whether someone can come in at a cell, unless a hazard with the flag `barrier` is on it.
pub fn can_enter_at(map: &Map, source: &Source, cell: Cell, barrier: u32) -> bool {
    trough_at(map.troughs, cell, HAZARDS) & barrier == 0 && has_way_out(map, source.fallback, cell)
}

/// The leg to be on and the layer to follow, for someone who was on `leg`.
pub fn route(map: &Map, mut leg: u32, cell: Cell) -> (u32, u32) {
    let (legs, to_waiting) = (&map.journeys.legs, map.rules.to_waiting);
    let leads = |layer: u32| map.leads_from(layer, cell);
    // A waypoint is waited for if it can be, and left out if not. Near a hazard, all are.
    let is_alarmed = trough_at(map.troughs, cell, HAZARDS) != 0;
    while legs[leg as usize].dwell != Time::NEVER
        && (is_alarmed || !leads(legs[leg as usize].layer + to_waiting))
    {
        leg += 1;
    }
    let own = legs[leg as usize];
    let nearest = legs[own.fallback as usize].layer;
    if leads(own.layer) {
        (leg, own.layer)
    } else if own.dwell == Time::NEVER && leads(nearest) {
        (own.fallback, nearest)
    } else if leads(own.layer + to_waiting) {
        (leg, own.layer + to_waiting)
    } else {
        (leg, nearest + to_waiting)
    }
}
