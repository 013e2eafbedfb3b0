//! Everyone with a turn picks a cell and claims it. Twin of `layered/decide.wgsl`.

use fearless_simd::{Level, Simd, dispatch};
use rayon::prelude::*;

use super::chance::{priority, roll};
use super::choice::{best_cell, way_ahead};
use super::company::{Pull, pull_on, pull_toward};
use super::gates::lane_of;
use super::layers::{self, Outlook};
use super::prefetch;
use super::threads::{Share, TURNS_PER_TASK};
use super::{
    CONTESTED, DESPERATE, FOR_BLOCKER, FOR_CHOICE, FOR_CLAIM, FOR_WANDERING, Map, NOBODY, OCCUPIED,
    PUSHED, Person, Rules, State, Turn, WANDER_STEPS,
};
use crate::model::features::{COMPANY, FURTHER_LAYERS, TEMPERAMENT};
use crate::model::grid::{Cell, Direction};
use crate::model::planning::UNREACHABLE;
use crate::model::temperament::{FULL_TRAIT, Mood, PUSH, PUSHING, WANDERING};
use crate::model::time::Time;
use crate::model::troughs::{CONGESTIONS, CORE, HAZARDS, depth_of};

pub fn decide(map: &Map, state: &mut State, turns: &mut [Turn]) {
    let (mut all_alarms, level) = (std::mem::take(&mut state.alarms), Level::new());
    let alarms = Share::for_tasks(turns, &mut all_alarms);
    turns.par_chunks_mut(TURNS_PER_TASK).zip(alarms).for_each(|(turns, alarms)| {
        if map.rules.uses(FURTHER_LAYERS) {
            dispatch!(level, simd => take_turns::<_, 0>(simd, map, state, turns, alarms))
        } else {
            dispatch!(level, simd => take_turns::<_, FURTHER_LAYERS>(simd, map, state, turns, alarms))
        }
    });
    state.alarms = all_alarms;
}

/// Like a kernel, it is compiled without the features that are `UNUSED`.
#[inline(always)]
fn take_turns<S: Simd, const UNUSED: u32>(
    simd: S,
    map: &Map,
    state: &State,
    turns: &mut [Turn],
    mut alarms: Share<Time>,
) {
    let map =
        &Map { rules: &Rules { features: map.rules.features & !UNUSED, ..*map.rules }, ..*map };
    for nth in 0..turns.len() {
        prefetch::for_decide(map, state, &alarms, &turns[nth..]);
        let turn = &mut turns[nth];
        if !turn.is_event() {
            let (next_opening, alarm) = (take_turn(simd, map, state, turn), &mut alarms[turn.id]);
            *alarm = std::hint::select_unpredictable(turn.moves(), *alarm, next_opening);
        }
    }
    for turn in turns.iter_mut().filter(|turn| turn.moves()) {
        if !claim_move(map, state, turn) {
            turn.direction = Direction::STAY;
        }
    }
}

/// A move takes both of its cells, so that nobody is part of two, and the gate between them.
/// Returns false if that gate is not ready.
#[inline(always)]
fn claim_move(map: &Map, state: &State, turn: &Turn) -> bool {
    let priority = priority(map.rules, state.clock.now, turn.id, turn.mood);
    let destination = map.grid.destination(turn.origin, turn.direction);
    if let Some(gate) = lane_of(map, turn, destination, priority) {
        let lane = gate.first_slot as usize;
        if state.opens_at(lane) > state.clock.now {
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
#[inline(always)]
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
        depth: depth_of(map.trough(person.cell, HAZARDS)),
        congested: map.trough(person.cell, CONGESTIONS) & CORE != 0,
        pull,
    }
}

/// Fills in a turn. Returns when to look again, should the person stay.
#[inline(always)]
fn take_turn<S: Simd>(simd: S, map: &Map, state: &State, turn: &mut Turn) -> Time {
    let (id, now) = (turn.id, state.clock.now);
    let mut outlook = outlook_of(map, state, id, turn.origin);
    let person = outlook.person;
    // Someone with no route stands still, unless a hazard is near.
    if outlook.distance == UNREACHABLE && map.trough(person.cell, HAZARDS) == 0 {
        (turn.origin, turn.mood) = (person.cell, outlook.mood);
        return Time::NEVER;
    }

    // Someone who has lost patience looks at who is in their way.
    let mut blocker = None;
    if outlook.frustration > 0 && state.may_swap(map.rules) {
        let ahead = way_ahead(map, &outlook, roll(map.rules, now, id, FOR_BLOCKER));
        let occupant = state.slots[map.grid.destination(person.cell, ahead).index()]
            .state
            .get()
            .checked_sub(OCCUPIED);
        blocker = occupant.map(|other| (other, ahead));
    }
    if let Some((other, _)) = blocker
        && is_going_nowhere(&state.people[other as usize], now)
    {
        outlook.mood = outlook.mood.with(WANDERING, true);
    }

    let (direction, next_opening) =
        best_cell(simd, map, state, &outlook, roll(map.rules, now, id, FOR_CHOICE));
    *turn = Turn { id, origin: person.cell, direction, partner: NOBODY, mood: outlook.mood };
    if let Some((other, ahead)) = blocker
        && !turn.moves()
        && would_swap(map, &outlook, &state.people[other as usize], ahead, now)
    {
        (turn.direction, turn.partner) = (ahead, other);
    }
    if person.is_dwelling() { next_opening.min(person.progressed_at) } else { next_opening }
}

/// Someone who has not started, or is stuck behind one who has not, is no use to queue behind.
fn is_going_nowhere(person: &Person, now: Time) -> bool {
    (person.stepped_at == Time::ZERO && person.due > now) || person.mood.is(WANDERING)
}

/// Two people trade places if together they get closer to their goals, which two in one queue
/// never do. The desperate do it regardless, since a full ring of people has no such pair.
#[inline(always)]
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
