//! Someone with a place in a line or an audience goes straight for it, and stands there. Twin of
//! `layered/place.wgsl`.

use super::{Environment, GLANCE, LONG_GLANCE, MOST_GAIN, OUTSKIRTS};
use crate::model::agents::mood::WANDERING;
use crate::model::agents::{NOBODY, Person, State, Status, Turn};
use crate::model::grid::{Direction, STEPS, STRAIGHT};
use crate::model::routing::UNREACHABLE;
use crate::model::time::Time;

/// Fills in a turn. Returns when to look again, should the person stay.
pub fn take_turn(env: &Environment, state: &State, turn: &mut Turn) -> Time {
    let (person, now) = (&state.people[turn.id as usize], state.clock.now);
    let direction = step_toward_place(env, state, person);
    *turn = Turn {
        origin: person.cell,
        direction,
        partner: NOBODY,
        mood: person.mood.with(WANDERING, false),
        headway: direction.length() as i32,
        offset: 0,
        ..*turn
    };
    let is_settled = person.status == Status::WATCHING
        && (person.cell == person.closest || now.0 - person.stepped_at.0 > LONG_GLANCE);
    person.dwell_until.min(now + Time(if is_settled { LONG_GLANCE } else { GLANCE }))
}

/// To the open cell that is nearest to their spot. No such step leads into an exit, or off their routes.
///
/// An audience is too dense to cross. So whoever makes for a spot in one keeps behind it for as long as they can,
/// and goes by its path layer where they are well behind that spot and can get no nearer.
fn step_toward_place(env: &Environment, state: &State, person: &Person) -> Direction {
    if person.cell == person.closest {
        return Direction::STAY;
    }
    let offset = (env.grid.spot(person.closest) - env.grid.spot(person.cell))
        .map(|it| it.clamp(-10_000, 10_000));
    let (distance, bits) = (|cell| env.distance(person.layer, cell), env.rules.fine_bits());
    let (here, is_watching) = (distance(person.cell), person.status == Status::WATCHING);
    let there = if is_watching { distance(person.closest) } else { UNREACHABLE };
    let farthest = here.saturating_add(MOST_GAIN << bits);
    let behind = |distance: u32| (distance.saturating_sub(there) >> bits) / STRAIGHT;
    let berth = (offset.abs().max_element() as u32 / 2).min(OUTSKIRTS);

    let (mut best, mut least) = (Direction::STAY, u32::MAX);
    for direction in Direction::among(env.moves_for(person.layer, person.cell) & STEPS) {
        let next = env.grid.neighbor(person.cell, direction);
        let (after, left) = (distance(next), (offset - direction.offset()).length_squared());
        let is_nearer = left < offset.length_squared();
        let is_useful = match after < here {
            true => is_nearer || behind(here) > berth,
            false => is_nearer && behind(after) <= berth,
        };
        let cuts_in = is_watching && after < here && behind(after) < berth;
        let cost = (u32::from(!is_nearer) << 30) + (u32::from(cuts_in) << 29) + left as u32;
        if is_useful
            && cost < least
            && state.opens_at(next.index()) <= state.clock.now
            && after <= farthest
            && !env.is_deadly(next)
        {
            (best, least) = (direction, cost);
        }
    }
    best
}
