//! Everyone with a turn picks a cell and claims it. Twin of `layered/decide.wgsl`, for one
//! turn. `turns.rs` takes all of a tick.

use super::choice::{best_cell, way_ahead};
use super::company::{Pull, pull_on, pull_toward};
use super::course::Course;
use super::flow_limits::claim_lanes;
use super::layers::{self, Outlook};
use super::{DESPERATE, Environment, WANDER_STEPS, place};
use crate::model::agents::chance::{
    CONTESTED, FOR_BLOCKER, FOR_CHOICE, FOR_CLAIM, FOR_WANDERING, PUSHED, priority, roll,
};
use crate::model::agents::mood::{FULL_TRAIT, PUSH, PUSHING, WANDERING};
use crate::model::agents::{Mood, NOBODY, OCCUPIED, Person, State, Status, Turn};
use crate::model::fields::troughs::{CONGESTIONS, CORE, HAZARDS, depth_of};
use crate::model::grid::Direction;
use crate::model::routing::UNREACHABLE;
use crate::model::rules::{COMPANY, TEMPERAMENT, VENUES};
use crate::model::time::Time;

/// A move takes both of its cells, so that nobody is part of two, and the flow limits between them.
/// Returns false if a limit is not ready.
#[inline(always)]
pub(super) fn claim_move(env: &Environment, state: &State, turn: &Turn) -> bool {
    let priority = priority(env.rules, state.clock.now, turn.id, turn.mood);
    let destination = env.grid.destination(turn.origin, turn.direction);
    if !claim_lanes(env, state, turn, priority) {
        return false;
    }
    if state.may_swap(env.rules) {
        state.claim(turn.origin.index(), priority);
    }
    let rival = state.claim(destination.index(), priority);
    if env.rules.uses(TEMPERAMENT) && turn.partner == NOBODY && rival & priority & PUSHED != 0 {
        state.claim(destination.index(), CONTESTED);
    }
    true
}

/// Chance ends a person's wandering, and decides whether they push.
#[inline(always)]
fn mood_of(env: &Environment, now: Time, id: u32, mood: Mood) -> Mood {
    let roll = |purpose| roll(env.rules, now, id, purpose);
    let wanders = mood.is(WANDERING) && !roll(FOR_WANDERING).is_multiple_of(WANDER_STEPS);
    let pushes = env.rules.uses(TEMPERAMENT) && roll(FOR_CLAIM) & FULL_TRAIT < mood.get(PUSH);
    mood.with(WANDERING, wanders).with(PUSHING, pushes)
}

#[inline(always)]
pub(super) fn outlook_of<'a>(env: &Environment, state: &'a State, id: u32) -> Outlook<'a> {
    let (person, now) = (&state.people[id as usize], state.clock.now);
    let others = layers::others_around(env, &state.occupancy, person.cell);
    let pull = if person.is_dwelling() {
        pull_toward(env, person.cell, person.closest)
    } else if env.rules.uses(COMPANY) {
        pull_on(env, state, id, others.count_ones())
    } else {
        Pull::default()
    };
    let distance = env.distance(person.layer, person.cell);
    let frustration = person.waited(now).0 / env.rules.patience.0;
    Outlook {
        course: Course::of(env, person, person.waited(now), frustration),
        person,
        distance,
        ease: env.ease_at(person.cell),
        others,
        frustration,
        mood: mood_of(env, now, id, person.mood),
        occupancy: &state.occupancy,
        stranded: distance == UNREACHABLE || person.layer >= env.rules.goals,
        depth: depth_of(env.trough(person.cell, HAZARDS)),
        congested: env.trough(person.cell, CONGESTIONS) & CORE != 0,
        pull,
    }
}

/// Fills in a turn. Returns when to look again, should the person stay.
#[inline(always)]
pub(super) fn take_turn(env: &Environment, state: &State, turn: &mut Turn) -> Time {
    let (id, now) = (turn.id, state.clock.now);
    if env.rules.uses(VENUES) && state.people[id as usize].has_place() {
        return place::take_turn(env, state, turn);
    }
    let mut outlook = outlook_of(env, state, id);
    let person = outlook.person;
    // Someone with no route stands still, unless a hazard is near.
    if outlook.distance == UNREACHABLE && env.trough(person.cell, HAZARDS) == 0 {
        (turn.origin, turn.mood) = (person.cell, outlook.mood);
        return Time::NEVER;
    }

    // Someone who has lost patience looks at who is in their way.
    let mut blocker = None;
    if outlook.frustration > 0 && state.may_swap(env.rules) {
        let ahead = way_ahead(env, &outlook, roll(env.rules, now, id, FOR_BLOCKER));
        let occupant = state.slots[env.grid.destination(person.cell, ahead).index()]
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
        best_cell(env, state, &outlook, roll(env.rules, now, id, FOR_CHOICE));
    *turn = Turn { origin: person.cell, direction, partner: NOBODY, mood: outlook.mood, ..*turn };
    (turn.headway, turn.offset) = outlook.course.after(direction);
    if let Some((other, ahead)) = blocker
        && !turn.moves()
        && would_swap(env, &outlook, &state.people[other as usize], ahead, now)
    {
        (turn.direction, turn.partner) = (ahead, other);
    }
    if person.is_dwelling() { next_opening.min(person.dwell_until) } else { next_opening }
}

/// Someone who has not started, or is stuck behind one who has not, is no use to queue behind.
fn is_going_nowhere(person: &Person, now: Time) -> bool {
    (person.stepped_at == Time::ZERO && person.due > now) || person.mood.is(WANDERING)
}

/// Two people trade places if together they get closer to their goals, which two in one queue
/// never do. The desperate do it regardless, since a full ring of people has no such pair.
#[inline(always)]
fn would_swap(
    env: &Environment,
    outlook: &Outlook,
    other: &Person,
    ahead: Direction,
    now: Time,
) -> bool {
    let person = outlook.person;
    // Whoever has to get ahead in a line is let past.
    let lets_past = other.status == Status::QUEUING && !person.is_dwelling();
    if other.due > now
        || (other.layer == person.layer && !lets_past)
        || env.moves_for(other.layer, other.cell) & ahead.opposite().bit() == 0
    {
        return false;
    }
    // Nobody is put where they have no route, such as on a stair that they cannot take.
    if env.leads_from(other.layer, other.cell) && !env.leads_from(other.layer, person.cell) {
        return false;
    }
    let joint_gain = env.gain(person.layer, person.cell, other.cell)
        + env.gain(other.layer, other.cell, person.cell);
    lets_past || joint_gain > 0 || outlook.frustration >= DESPERATE
}
