//! What a move takes besides its two cells: a lane of a gate, and time. Twin of
//! `layered/gates.wgsl`.

use super::chance::hash;
use super::{Map, NOBODY, State, Turn};
use crate::model::features::{CAPPED_EXITS, GATES, PACES, TEMPERAMENT};
use crate::model::fixtures::{Gate, PLAIN};
use crate::model::grid::{Cell, Direction, STRAIGHT};
use crate::model::temperament::{CAUTION, FULL_TRAIT, HASTE};
use crate::model::time::Time;

/// The gate that a move passes, with the slot of its lane as the first.
#[inline(always)]
pub fn lane_of(map: &Map, turn: &Turn, destination: Cell, priority: u32) -> Option<Gate> {
    if !map.rules.uses(GATES) {
        return None;
    }
    let origin = map.grid.fixture(turn.origin);
    let mut gate = (origin.across & turn.direction.bit() != 0).then_some(origin.gate);
    if map.rules.uses(CAPPED_EXITS) && map.grid.at(destination).is_exit() {
        gate = Some(map.grid.fixture(destination).gate).filter(|it| it.first_slot != 0).or(gate);
    }
    gate.map(|gate| Gate { first_slot: gate.first_slot + hash(priority) % gate.lanes, ..gate })
}

/// How long a cell stays closed behind someone.
#[inline(always)]
pub fn time_gap_of(map: &Map, cell: Cell) -> Time {
    if map.rules.uses(GATES) { map.grid.fixture(cell).time_gap } else { map.rules.time_gap }
}

#[inline(always)]
pub fn duration_of(map: &Map, pace: Time, origin: Cell, direction: Direction) -> Time {
    let level = (pace.0 * direction.length()).div_ceil(STRAIGHT);
    if !map.rules.uses(PACES) {
        return Time(level);
    }
    let fixture = map.grid.fixture(origin);
    Time(level * fixture.paces[fixture.slope(direction)] / PLAIN)
}

/// When something that has been possible since `ready` begins. What did not have to wait keeps
/// the remainder of the tick, and so its exact rate. What did keeps `slack`.
pub fn start_of(map: &Map, state: &State, ready: Time, slack: Time) -> Time {
    if ready + slack + map.rules.tick > state.clock.now { ready } else { state.clock.now - slack }
}

/// Closes a lane until the next person may pass. Mood counts in a doorway, but not at a turnstile.
pub fn pass_gate(map: &Map, state: &State, lane: Gate, turn: &Turn) {
    let mut interval = lane.interval.0 * if turn.partner == NOBODY { 1 } else { 2 };
    if map.rules.uses(TEMPERAMENT) && lane.slack != Time::ZERO {
        let caution = turn.mood.get(CAUTION) * map.rules.careful_gap.0 / Time::SECOND.0;
        interval = interval / FULL_TRAIT * (FULL_TRAIT + caution - turn.mood.get(HASTE));
    }
    let slot = lane.first_slot as usize;
    state
        .close_until(slot, start_of(map, state, state.opens_at(slot), lane.slack) + Time(interval));
}
