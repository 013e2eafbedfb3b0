//! Before anyone decides: who comes in, who is struck down, and whose goal changes. Twin of
//! `layered/prepare.wgsl`.

use super::journeys::{can_enter_at, route};
use super::{Environment, LONGEST_REST, PROBES};
use crate::model::agents::chance::{FOR_CHOICE, TOP_PRIORITY, hash, priority, roll};
use crate::model::agents::{Mood, Person, State, Status, Turn, TurnKind};
use crate::model::fields::troughs::CORE;
use crate::model::grid::Cell;
use crate::model::time::Time;

pub fn prepare(env: &Environment, state: &mut State, turns: &mut [Turn]) {
    for turn in turns {
        let person = &state.people[turn.id as usize];
        turn.origin = person.cell;
        if person.is_arriving() {
            turn.kind = TurnKind::WAIT_OUTSIDE;
            let ahead = queuing_ahead(env, state, turn.id);
            if ahead > 0 {
                // One of them comes in per tick at most, so a long backlog costs few turns.
                let wait = Time(ahead * env.rules.tick.0);
                state.wake_times[turn.id as usize] = state.clock.now + wait;
            } else if let Some(cell) = way_in(env, state, turn.id) {
                (turn.origin, turn.kind) = (cell, TurnKind::ENTER);
                state.claim(
                    cell.index(),
                    priority(env.rules, state.clock.now, turn.id, Mood::default()),
                );
            }
        } else if env.is_deadly(person.cell) {
            turn.kind = TurnKind::FALL;
            state.claim(turn.origin.index(), TOP_PRIORITY);
        } else if !person.has_own_goals() {
            update_goal(env, &mut state.people[turn.id as usize], state.clock.now);
        }
    }
}

/// At least how many people are ahead of someone in their queue at a source: 0 or a power of two.
fn queuing_ahead(env: &Environment, state: &State, id: u32) -> u32 {
    let source = &env.journeys.sources[env.journeys.source_of(id)];
    let (place, mut ahead) = (((id - source.first_id) / source.queues).min(LONGEST_REST), 1);
    while ahead <= place && state.people[(id - ahead * source.queues) as usize].is_arriving() {
        ahead *= 2;
    }
    ahead / 2
}

/// A free cell of a person's source, if they find one.
fn way_in(env: &Environment, state: &State, id: u32) -> Option<Cell> {
    let source = &env.journeys.sources[env.journeys.source_of(id)];
    let (cells, draw) =
        (env.journeys.cells_of(source), roll(env.rules, state.clock.now, id, FOR_CHOICE));
    (0..PROBES).map(|probe| cells[(hash(draw ^ probe) % source.cells) as usize]).find(|&cell| {
        state.opens_at(cell.index()) <= state.clock.now && can_enter_at(env, source, cell, CORE)
    })
}

/// Starts and ends dwelling, and goes on to the leg and the layer that are open.
fn update_goal(env: &Environment, person: &mut Person, now: Time) {
    let has_dwelt = person.is_dwelling() && now >= person.dwell_until;
    let (leg, layer) =
        route(env, person.leg + u32::from(has_dwelt), person.occupant_type, person.cell);
    let distance = env.distance(layer, person.cell);
    if (leg, layer) != (person.leg, person.layer) || (distance == 0 && !person.is_dwelling()) {
        (person.leg, person.layer, person.closest, person.progressed_at) =
            (leg, layer, person.cell, now);
        person.status = Status::WALKING;
        if distance == 0 {
            (person.status, person.dwell_until) =
                (Status::DWELLING, now + env.journeys.legs[leg as usize].dwell);
        }
    }
}
