//! What a move takes besides its two cells: a lane of a flow limit, and time. Twin of
//! `layered/flow_limits.wgsl`.

use super::Environment;
use crate::model::agents::chance::hash;
use crate::model::agents::mood::{CAUTION, FULL_TRAIT, HASTE};
use crate::model::agents::{NOBODY, State, Turn};
use crate::model::grid::{Cell, Direction, FACTOR_ONE, FlowLimit, STRAIGHT};
use crate::model::rules::{CAPPED_EXITS, FLOW_LIMITS, PACES, TEMPERAMENT};
use crate::model::time::Time;

/// The flow limit that a move passes, with the slot of its lane as the first.
#[inline(always)]
pub fn lane_of(
    env: &Environment,
    turn: &Turn,
    destination: Cell,
    priority: u32,
) -> Option<FlowLimit> {
    if !env.rules.uses(FLOW_LIMITS) {
        return None;
    }
    let origin = env.grid.properties(turn.origin);
    let mut limit = (origin.across & turn.direction.bit() != 0).then_some(origin.limit);
    if env.rules.uses(CAPPED_EXITS) && env.grid.at(destination).is_exit() {
        limit =
            Some(env.grid.properties(destination).limit).filter(|it| it.first_slot != 0).or(limit);
    }
    limit.map(|limit| FlowLimit {
        first_slot: limit.first_slot + hash(priority) % limit.lanes,
        ..limit
    })
}

/// How long a cell stays closed behind someone.
#[inline(always)]
pub fn time_gap_of(env: &Environment, cell: Cell) -> Time {
    if env.rules.uses(FLOW_LIMITS) {
        env.grid.properties(cell).time_gap
    } else {
        env.rules.time_gap
    }
}

/// How long a step takes that counts as so long, where [`STRAIGHT`] is a cell.
#[inline(always)]
pub fn duration_of(
    env: &Environment,
    pace: Time,
    origin: Cell,
    direction: Direction,
    length: u32,
) -> Time {
    let level = (pace.0 * length).div_ceil(STRAIGHT);
    if !env.rules.uses(PACES) {
        return Time(level);
    }
    let properties = env.grid.properties(origin);
    Time(level * properties.paces[properties.slope(direction)] / FACTOR_ONE)
}

/// When something that has been possible since `ready` begins. What did not have to wait keeps
/// the remainder of the tick, and so its exact rate. What did keeps `slack`.
pub fn start_of(env: &Environment, state: &State, ready: Time, slack: Time) -> Time {
    if ready + slack + env.rules.tick > state.clock.now { ready } else { state.clock.now - slack }
}

/// Closes a lane until the next person may pass. Mood counts in a doorway, but not at a turnstile.
pub fn pass_limit(env: &Environment, state: &State, lane: FlowLimit, turn: &Turn) {
    let mut interval = lane.interval.0 * if turn.partner == NOBODY { 1 } else { 2 };
    if env.rules.uses(TEMPERAMENT) && lane.slack != Time::ZERO {
        let caution = turn.mood.get(CAUTION) * env.rules.careful_gap.0 / Time::SECOND.0;
        interval = interval / FULL_TRAIT * (FULL_TRAIT + caution - turn.mood.get(HASTE));
    }
    let slot = lane.first_slot as usize;
    state
        .close_until(slot, start_of(env, state, state.opens_at(slot), lane.slack) + Time(interval));
}
