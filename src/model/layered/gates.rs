//! Doors and exits that cap their flow. Twin of `layered/gates.wgsl`.
//!
//! A gate has a slot of its own, which a move through it has to find open and win like a cell.

use bytemuck::{Pod, Zeroable};

use super::Map;
use super::chance::hash;
use crate::model::features::GATES;
use crate::model::grid::Cell;
use crate::model::time::Time;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Gate {
    pub first_slot: u32,
    /// A slot lets one person through per tick, so a fast gate has several.
    pub lanes: u32,
    /// The time between two people in one lane.
    pub interval: Time,
    /// Arrays of uniforms need 16 bytes per item.
    pub padding: u32,
}

/// The slot and the interval of the gate that a move passes, if any.
pub fn lane_of(map: &Map, origin: Cell, destination: Cell, priority: u32) -> Option<(usize, Time)> {
    if !map.rules.uses(GATES) {
        return None;
    }
    let ground = map.grid.at(destination);
    let side = ground.gate_side();
    let passes = side != 0 && (ground.exit() != 0 || map.grid.at(origin).gate_side() == side ^ 1);
    let gate = passes.then(|| map.gates[side as usize / 2 - 1])?;
    Some(((gate.first_slot + hash(priority) % gate.lanes) as usize, gate.interval))
}
