//! Everyone who is due picks a cell and claims it. Twin of `layered/decide.wgsl`.

use rayon::prelude::*;

use super::chance::{hash, priority, roll};
use super::layers::{self, Outlook};
use super::{DESPERATE, FOR_BLOCKER, FOR_CHOICE, Map, NOBODY, OCCUPIED, Person, State, Wish};
use crate::model::grid::Direction;
use crate::model::planning::UNREACHABLE;
use crate::model::time::Time;

/// Fewer people than this are not worth handing to another thread.
const PEOPLE_PER_TASK: usize = 2048;

/// The wishes of those who want to move, by id.
pub fn decide(map: Map, state: &mut State, roster: &[u32]) -> Vec<(u32, Wish)> {
    let wishes: Vec<(u32, Wish)> = (roster.par_iter().with_min_len(PEOPLE_PER_TASK))
        .filter_map(|&id| Some((id, wish_of(map, state, id)?)))
        .collect();

    for &(id, wish) in &wishes {
        let priority = priority(map.rules, state.clock.now, id);
        let destination = map.grid.neighbor(wish.origin, wish.direction);
        // A swap takes both cells, so that nobody is part of two.
        let own = (wish.partner != NOBODY).then_some(wish.origin);
        for cell in own.into_iter().chain([destination]) {
            let claim = &mut state.slots[cell.index()].claim;
            *claim = priority.max(*claim);
        }
    }
    wishes
}

pub fn wish_of(map: Map, state: &State, id: u32) -> Option<Wish> {
    let (person, now) = (&state.people[id as usize], state.clock.now);
    if person.due > now || map.distance(person.layer, person.cell) == UNREACHABLE {
        return None;
    }
    let mut outlook = Outlook {
        person,
        others: layers::others_around(map, &state.occupancy, person.cell),
        frustration: (now - person.progressed_at).0 / map.rules.patience.0,
        wandering: person.wandering != 0,
    };

    // Someone who has lost patience looks at who is in their way.
    let mut blocker = None;
    if outlook.frustration > 0 && now < map.rules.only_queues_from {
        let ahead = way_ahead(map, person, roll(map.rules, now, id, FOR_BLOCKER));
        let occupant =
            state.slots[map.grid.neighbor(person.cell, ahead).index()].state.checked_sub(OCCUPIED);
        blocker = occupant.map(|other| (other, ahead));
    }
    if let Some((other, _)) = blocker {
        outlook.wandering |= has_not_started(&state.people[other as usize], now);
    }

    let (direction, partner) =
        match best_cell(map, state, &outlook, roll(map.rules, now, id, FOR_CHOICE)) {
            Direction::STAY => {
                let (other, ahead) = blocker?;
                would_swap(map, &outlook, &state.people[other as usize], now)
                    .then_some((ahead, other))?
            }
            direction => (direction, NOBODY),
        };
    Some(Wish {
        made_at: now,
        origin: person.cell,
        direction,
        partner,
        wandering: outlook.wandering.into(),
    })
}

/// Eq. 1: the open cell with the least cost. Staying wins a tie, and luck settles any other.
fn best_cell(map: Map, state: &State, outlook: &Outlook, dice: u32) -> Direction {
    let cell = outlook.person.cell;
    let staying = match map.rules.may_stay {
        0 => i32::MAX,
        _ => layers::cost(map, outlook, Direction::STAY, dice),
    };
    let (mut best, mut least) = (Direction::STAY, (staying, 0));
    for direction in Direction::among(map.grid.at(cell).steps() & !layers::adjacent(outlook.others))
    {
        if state.slots[map.grid.neighbor(cell, direction).index()].state <= state.clock.now.0 {
            let luck = hash(dice ^ direction.0);
            let offer = (layers::cost(map, outlook, direction, luck), luck);
            if offer < least {
                (best, least) = (direction, offer);
            }
        }
    }
    best
}

/// The step that a person would take if nobody else were there.
fn way_ahead(map: Map, person: &Person, dice: u32) -> Direction {
    Direction::among(map.grid.at(person.cell).steps())
        .min_by_key(|&direction| {
            (layers::path_layer(map, person, direction), hash(dice ^ direction.0))
        })
        .unwrap_or(Direction::STAY)
}

fn has_not_started(person: &Person, now: Time) -> bool {
    person.stepped_at == Time::ZERO && person.due > now
}

/// Two people trade places if together they get closer to their goals, which two in one queue
/// never do. The desperate do it regardless, since a full ring of people has no such pair.
fn would_swap(map: Map, outlook: &Outlook, other: &Person, now: Time) -> bool {
    let person = outlook.person;
    if other.due > now || other.layer == person.layer {
        return false;
    }
    let joint_gain = map.gain(person.layer, person.cell, other.cell)
        + map.gain(other.layer, other.cell, person.cell);
    joint_gain > 0 || outlook.frustration >= DESPERATE
}
