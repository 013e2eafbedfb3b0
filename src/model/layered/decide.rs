//! Everyone with a turn picks a cell and claims it. Twin of `layered/decide.wgsl`.

use std::hint::select_unpredictable as select;

use rayon::prelude::*;

use super::chance::{hash, priority, roll};
use super::company::{Pull, pull_on, pull_toward};
use super::gates::{lane_of, time_gap_of};
use super::layers::{self, Outlook};
use super::prefetch::{self, BATCH};
use super::{
    CONTESTED, DESPERATE, FOR_BLOCKER, FOR_CHOICE, FOR_CLAIM, FOR_WANDERING, Map, NOBODY, OCCUPIED,
    PUSHED, Person, State, Turn, WANDER_STEPS,
};
use crate::model::features::{COMPANY, TEMPERAMENT};
use crate::model::grid::{Cell, Direction};
use crate::model::planning::UNREACHABLE;
use crate::model::temperament::{CAUTION, FULL_TRAIT, HASTE, Mood, PUSH, PUSHING, WANDERING};
use crate::model::time::Time;
use crate::model::troughs::{CONGESTIONS, CORE, HAZARDS, depth_of, trough_at};

/// Fewer turns than this are not worth handing to another thread.
pub const TURNS_PER_TASK: usize = 512;

pub fn decide(map: &Map, state: &mut State, turns: &mut [Turn]) {
    let mut next_openings = vec![Time::ZERO; turns.len()];
    let batches = turns.par_chunks_mut(BATCH).zip(next_openings.par_chunks_mut(BATCH));
    batches.with_min_len(TURNS_PER_TASK / BATCH).for_each(|(turns, next_openings)| {
        prefetch::surroundings(map, state, turns);
        for (turn, next_opening) in
            turns.iter_mut().zip(next_openings).filter(|(turn, _)| !turn.is_event())
        {
            *next_opening = take_turn(map, state, turn);
        }
    });

    for (turns, next_openings) in turns.chunks_mut(BATCH).zip(next_openings.chunks(BATCH)) {
        prefetch::slots(map, state, turns);
        for (turn, &next_opening) in turns.iter_mut().zip(next_openings) {
            if turn.direction == Direction::STAY {
                state.alarms[turn.id as usize] = next_opening;
            } else if turn.moves() && !claim_move(map, state, turn) {
                turn.direction = Direction::STAY;
            }
        }
    }
}

/// A move takes both of its cells, so that nobody is part of two, and the gate between them.
/// Returns false if that gate is not ready.
fn claim_move(map: &Map, state: &mut State, turn: &Turn) -> bool {
    let priority = priority(map.rules, state.clock.now, turn.id, turn.mood);
    let destination = map.grid.destination(turn.origin, turn.direction);
    if let Some(gate) = lane_of(map, turn, destination, priority) {
        let lane = gate.first_slot as usize;
        if state.slots[lane].state > state.clock.now.0 {
            return false;
        }
        state.claim(lane, priority);
    }
    if state.may_swap(map.rules) {
        state.claim(turn.origin.index(), priority);
    }
    let rival = state.claim(destination.index(), priority);
    if map.rules.uses(TEMPERAMENT) && turn.partner == NOBODY && rival & priority & PUSHED != 0 {
        state.claim(destination.index(), CONTESTED);
    }
    true
}

/// Chance ends a person's wandering, and decides whether they push.
fn mood_of(map: &Map, now: Time, id: u32, mood: Mood) -> Mood {
    let roll = |purpose| roll(map.rules, now, id, purpose);
    let wanders = mood.is(WANDERING) && !roll(FOR_WANDERING).is_multiple_of(WANDER_STEPS);
    let pushes = map.rules.uses(TEMPERAMENT) && roll(FOR_CLAIM) & FULL_TRAIT < mood.get(PUSH);
    mood.with(WANDERING, wanders).with(PUSHING, pushes)
}

#[inline(always)]
pub(super) fn outlook_of<'a>(map: &Map, state: &'a State, id: u32, spot: Cell) -> Outlook<'a> {
    let (person, now) = (&state.people[id as usize], state.clock.now);
    let others = layers::others_around(map, &state.occupancy, person.cell);
    let pull = if person.is_dwelling() {
        pull_toward(map, person.cell, spot)
    } else if map.rules.uses(COMPANY) {
        pull_on(map, state, id, others.count_ones())
    } else {
        Pull::default()
    };
    let distance = map.distance(person.layer, person.cell);
    Outlook {
        person,
        distance,
        ease: map.ease_at(person.cell),
        others,
        frustration: if person.is_dwelling() {
            0
        } else {
            now.0.saturating_sub(person.progressed_at.0) / map.rules.patience.0
        },
        mood: mood_of(map, now, id, person.mood),
        occupancy: &state.occupancy,
        stranded: distance == UNREACHABLE || person.layer >= map.rules.goals,
        depth: depth_of(trough_at(map.troughs, person.cell, HAZARDS)),
        congested: trough_at(map.troughs, person.cell, CONGESTIONS) & CORE != 0,
        pull,
    }
}

/// Fills in a turn. Returns when to look again, should the person stay.
fn take_turn(map: &Map, state: &State, turn: &mut Turn) -> Time {
    let (id, now) = (turn.id, state.clock.now);
    let mut outlook = outlook_of(map, state, id, turn.origin);
    let person = outlook.person;
    // Someone with no route stands still, unless a hazard is near.
    if outlook.distance == UNREACHABLE && trough_at(map.troughs, person.cell, HAZARDS) == 0 {
        (turn.origin, turn.mood) = (person.cell, outlook.mood);
        return Time::NEVER;
    }

    // Someone who has lost patience looks at who is in their way.
    let mut blocker = None;
    if outlook.frustration > 0 && state.may_swap(map.rules) {
        let ahead = way_ahead(map, &outlook, roll(map.rules, now, id, FOR_BLOCKER));
        let occupant = state.slots[map.grid.destination(person.cell, ahead).index()]
            .state
            .checked_sub(OCCUPIED);
        blocker = occupant.map(|other| (other, ahead));
    }
    if let Some((other, _)) = blocker
        && is_going_nowhere(&state.people[other as usize], now)
    {
        outlook.mood = outlook.mood.with(WANDERING, true);
    }

    let (direction, next_opening) =
        best_cell(map, state, &outlook, roll(map.rules, now, id, FOR_CHOICE));
    *turn = Turn { id, origin: person.cell, direction, partner: NOBODY, mood: outlook.mood };
    if let Some((other, ahead)) = blocker
        && !turn.moves()
        && would_swap(map, &outlook, &state.people[other as usize], ahead, now)
    {
        (turn.direction, turn.partner) = (ahead, other);
    }
    if person.is_dwelling() { next_opening.min(person.progressed_at) } else { next_opening }
}

/// Eq. 1: the open cell with the least cost. Staying wins a tie, and luck settles any other.
/// Also returns the earliest time at which a better cell can open.
fn best_cell(map: &Map, state: &State, outlook: &Outlook, dice: u32) -> (Direction, Time) {
    let (cell, now) = (outlook.person.cell, state.clock.now);
    let staying = match map.rules.may_stay {
        0 => i32::MAX,
        _ => layers::cost(map, outlook, Direction::STAY, dice),
    };
    let (mut best, mut least) = (Direction::STAY, rank(staying, 0));
    // Where time gaps are short, looking that often would be wasted on a queue that stands still.
    let rest = if outlook.frustration > 0 { map.rules.time_gap } else { Time::ZERO };
    let mut next_opening = now + time_gap_of(map, cell).max(rest);
    for direction in Direction::among(map.grid.moves_of(cell) & !layers::adjacent(outlook.others)) {
        let next = map.grid.destination(cell, direction);
        let luck = hash(dice ^ direction.0);
        let offer = rank(layers::cost(map, outlook, direction, luck), luck);
        let opens_at = opening_of(map, state, next, outlook.mood);
        // No processor can guess these, so nothing branches on them.
        let (is_better, is_open) = ((offer < least) & !map.is_deadly(next), opens_at <= now);
        next_opening = next_opening.min(select(is_better & !is_open, opens_at, Time::NEVER));
        (best, least) = select(is_better & is_open, (direction, offer), (best, least));
    }
    (best, next_opening)
}

/// Orders cells by cost, and then by luck.
fn rank(cost: i32, luck: u32) -> i64 {
    i64::from(cost) << 32 | i64::from(luck)
}

/// When a free cell may be entered. Caution widens the time gap, and haste shortens it.
#[inline]
pub(super) fn opening_of(map: &Map, state: &State, cell: Cell, mood: Mood) -> Time {
    let (rules, opens_at) = (map.rules, state.slots[cell.index()].state);
    if rules.uses(TEMPERAMENT) && opens_at != 0 {
        let widened = opens_at + rules.careful_gap.0 * mood.get(CAUTION) / FULL_TRAIT;
        return Time(widened.saturating_sub(rules.time_gap.0 * mood.get(HASTE) / FULL_TRAIT));
    }
    Time(opens_at)
}

/// The step that a person would take if nobody else were there.
fn way_ahead(map: &Map, outlook: &Outlook, dice: u32) -> Direction {
    Direction::among(map.grid.moves_of(outlook.person.cell))
        .min_by_key(|&direction| {
            (layers::path_layer(map, outlook, direction), hash(dice ^ direction.0))
        })
        .unwrap_or(Direction::STAY)
}

/// Someone who has not started, or is stuck behind one who has not, is no use to queue behind.
fn is_going_nowhere(person: &Person, now: Time) -> bool {
    (person.stepped_at == Time::ZERO && person.due > now) || person.mood.is(WANDERING)
}

/// Two people trade places if together they get closer to their goals, which two in one queue
/// never do. The desperate do it regardless, since a full ring of people has no such pair.
fn would_swap(map: &Map, outlook: &Outlook, other: &Person, ahead: Direction, now: Time) -> bool {
    let person = outlook.person;
    if other.due > now
        || other.layer == person.layer
        || map.grid.moves_of(other.cell) & ahead.opposite().bit() == 0
    {
        return false;
    }
    let joint_gain = map.gain(person.layer, person.cell, other.cell)
        + map.gain(other.layer, other.cell, person.cell);
    joint_gain > 0 || outlook.frustration >= DESPERATE
}
