//! Before anyone decides: who comes in, who is struck down, and whose goal changes. Twin of
//! `layered/prepare.wgsl`.

use super::journeys::{can_enter_at, route};
use super::{Environment, LONGEST_REST, PROBES};
use crate::model::agents::chance::{FOR_CHOICE, TOP_PRIORITY, hash, priority, roll};
use crate::model::agents::journeys::Source;
use crate::model::agents::{Mood, NOBODY, Person, State, Status, Turn, TurnKind};
use crate::model::fields::troughs::CORE;
use crate::model::grid::Cell;
use crate::model::rules::DOSES;
use crate::model::smoke::Exposure;
use crate::model::time::Time;

pub fn prepare(env: &Environment, state: &mut State, exposures: &[Exposure], turns: &mut [Turn]) {
    for turn in turns {
        let person = &mut state.people[turn.id as usize];
        turn.origin = person.cell;
        if person.is_arriving() {
            come_in(env, state, turn);
            continue;
        }
        if person.status == Status::RIDING {
            get_out_of_lift(env, state, turn);
            continue;
        }
        let is_overcome = env.rules.uses(DOSES) && exposures[turn.id as usize].is_overcome();
        if is_overcome || env.is_deadly(person.cell) {
            turn.kind = TurnKind::FALL;
        } else if person.status == Status::BOARDING {
            turn.kind = TurnKind::FINISH;
        } else if !person.has_own_goals() {
            turn.kind = update_goal(env, person, state.clock.now);
        }
        if turn.is_event() {
            state.claim(turn.origin.index(), TOP_PRIORITY);
        }
    }
}

/// Someone who is due at their source claims a cell of it, waits, or is turned away.
fn come_in(env: &Environment, state: &mut State, turn: &mut Turn) {
    let (id, now) = (turn.id as usize, state.clock.now);
    let source = &env.journeys.sources[env.journeys.source_of(turn.id)];
    turn.kind = TurnKind::WAIT_OUTSIDE;
    if now >= source.stops_at {
        (state.people[id].status, state.people[id].stepped_at) = (Status::TURNED_AWAY, now);
        state.wake_times[id] = Time::NEVER;
        state.counters.walking -= 1;
    } else if let ahead @ 1.. = queuing_ahead(state, source, turn.id) {
        // One of them comes in per tick at most, so a long backlog costs few turns.
        state.wake_times[id] = source.stops_at.min(now + Time(ahead * env.rules.tick.0));
    } else if let Some(cell) = way_in(env, state, source, turn.id) {
        (turn.origin, turn.kind) = (cell, TurnKind::ENTER);
        state.claim(cell.index(), priority(env.rules, now, turn.id, Mood::default()));
    }
}

/// Someone whose lift has come claims the cell that they were given, once it is free.
fn get_out_of_lift(env: &Environment, state: &State, turn: &mut Turn) {
    let (slot, now) = (turn.origin.index(), state.clock.now);
    turn.kind = if state.opens_at(slot) <= now { TurnKind::ENTER } else { TurnKind::WAIT_OUTSIDE };
    if turn.kind == TurnKind::ENTER {
        state.claim(slot, priority(env.rules, now, turn.id, Mood::default()));
    }
}

/// At least how many people are ahead of someone in their queue at a source: 0 or a power of two.
fn queuing_ahead(state: &State, source: &Source, id: u32) -> u32 {
    let (place, mut ahead) = (((id - source.first_id) / source.queues).min(LONGEST_REST), 1);
    while ahead <= place && state.people[(id - ahead * source.queues) as usize].is_arriving() {
        ahead *= 2;
    }
    ahead / 2
}

/// A free cell of a person's source, if they find one.
fn way_in(env: &Environment, state: &State, source: &Source, id: u32) -> Option<Cell> {
    let (cells, draw) =
        (env.journeys.cells_of(source), roll(env.rules, state.clock.now, id, FOR_CHOICE));
    (0..PROBES).map(|probe| cells[(hash(draw ^ probe) % source.cells) as usize]).find(|&cell| {
        state.opens_at(cell.index()) <= state.clock.now && can_enter_at(env, source, cell, CORE)
    })
}

/// Starts and ends dwelling, and goes on to the leg and the layer that are open. Returns the kind of turn.
fn update_goal(env: &Environment, person: &mut Person, now: Time) -> TurnKind {
    let has_dwelt = person.is_dwelling() && now >= person.dwell_until;
    let (index, layer) = route(env, person.leg + u32::from(has_dwelt), person, now);
    let (leg, is_there) =
        (env.journeys.legs[index as usize], env.distance(layer, person.cell) == 0);
    // Within a visit, the venue says where they go.
    let is_own = leg.visit == NOBODY;
    if index != person.leg
        || (is_own && (layer != person.layer || (is_there && !person.is_dwelling())))
    {
        person.leg = index;
        person.set_out(layer, now);
        // Nobody stands in an exit, so the end of a last leg is a refuge.
        if is_there && leg.dwell == Time::NEVER {
            return TurnKind::FINISH;
        }
        if is_there && is_own {
            person.settle(Status::DWELLING, leg.spot, leg.deadline().min(now + leg.dwell));
        }
    }
    TurnKind::MOVE
}
