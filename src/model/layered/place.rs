//! Someone with a place in a line or an audience goes straight for it, and stands there. Twin of
//! `layered/place.wgsl`.

use super::{Environment, GLANCE, LONG_GLANCE, MOST_GAIN};
use crate::model::agents::mood::WANDERING;
use crate::model::agents::{NOBODY, Person, State, Status, Turn};
use crate::model::grid::{Direction, STEPS};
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
fn step_toward_place(env: &Environment, state: &State, person: &Person) -> Direction {
    if person.cell == person.closest {
        return Direction::STAY;
    }
    let offset = (env.grid.spot(person.closest) - env.grid.spot(person.cell))
        .map(|it| it.clamp(-10_000, 10_000));
    let distance = |cell| env.distance(person.layer, cell);
    let farthest = distance(person.cell).saturating_add(MOST_GAIN << env.rules.fine_bits());
    let (mut best, mut least) = (Direction::STAY, offset.length_squared());
    for direction in Direction::among(env.moves_for(person.layer, person.cell) & STEPS) {
        let (next, left) = (env.grid.neighbor(person.cell, direction), offset - direction.offset());
        if left.length_squared() < least
            && state.opens_at(next.index()) <= state.clock.now
            && distance(next) <= farthest
            && !env.is_deadly(next)
        {
            (best, least) = (direction, left.length_squared());
        }
    }
    best
}
