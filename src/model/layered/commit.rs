//! Those who won their claims move. Twin of `layered/commit.wgsl`.

use std::mem::take;

use rayon::prelude::*;

use super::chance::priority;
use super::gates::{duration_of, lane_of, pass_gate, start_of, time_gap_of};
use super::prefetch;
use super::state::first_step;
use super::threads::{Share, TURNS_PER_TASK};
use super::{
    CASUALTY, CONTESTED, ENTER, FALL, INSIDE, Map, NOBODY, OCCUPIED, Person, State, TOP_PRIORITY,
    Turn,
};
use crate::model::features::TEMPERAMENT;
use crate::model::grid::{Cell, Direction};
use crate::model::temperament::{Mood, WANDERING};
use crate::model::time::Time;

pub fn commit(map: &Map, state: &mut State, turns: &mut [Turn]) {
    let (mut people, mut alarms) = (take(&mut state.people), take(&mut state.alarms));
    let shares = (Share::for_tasks(turns, &mut people), Share::for_tasks(turns, &mut alarms));
    let tasks =
        turns.par_chunks_mut(TURNS_PER_TASK).zip(shares).map(|(turns, (people, alarms))| {
            let mut task = Task { map, state, people, alarms, rest: Rest::default() };
            for nth in 0..turns.len() {
                prefetch::for_commit(map, state, &task.people, &turns[nth..]);
                task.carry_out(&mut turns[nth]);
            }
            task.rest
        });
    for Rest { flips, partners, gone } in tasks.collect::<Vec<_>>() {
        flips.into_iter().for_each(|cell| state.flip(cell));
        state.walking -= gone;
        let (people, alarms) = (Share::whole(&mut people), Share::whole(&mut alarms));
        let mut task = Task { map, state, people, alarms, rest: Rest::default() };
        partners
            .iter()
            .for_each(|turn| task.swap(turn.partner, turn.origin, turn.direction.opposite()));
    }
    (state.people, state.alarms) = (people, alarms);
}

/// One thread's part of the stage. The people whose turns it has are its own, and not in `state`.
struct Task<'a> {
    map: &'a Map<'a>,
    state: &'a State,
    people: Share<'a, Person>,
    alarms: Share<'a, Time>,
    rest: Rest,
}

/// What a task leaves to be done once all have ended.
#[derive(Default)]
struct Rest {
    /// In the occupancy layer.
    flips: Vec<Cell>,
    /// The turns whose partners have yet to move.
    partners: Vec<Turn>,
    /// How many have left or fallen.
    gone: u32,
}

impl Task<'_> {
    /// Afterwards, a turn that did not come about has the direction [`Direction::STAY`].
    fn carry_out(&mut self, turn: &mut Turn) {
        let mut happened = true;
        if !turn.is_event() {
            self.people[turn.id].mood = turn.mood;
            happened = !turn.moves() || self.make_move(turn);
        } else if turn.direction.0 == FALL {
            self.fall(turn.id, turn.origin);
        } else if turn.direction.0 == ENTER {
            happened = self.enter(turn.id, turn.origin);
        }
        if !happened {
            turn.direction = Direction::STAY;
        }
    }

    /// Returns false if one of its claims went to someone else.
    fn make_move(&mut self, turn: &Turn) -> bool {
        let Self { map, state, .. } = *self;
        let priority = priority(map.rules, state.clock.now, turn.id, turn.mood);
        let destination = map.grid.destination(turn.origin, turn.direction);
        let lane = lane_of(map, turn, destination, priority);
        let has_lane = lane.is_none_or(|lane| state.take_claim(lane.first_slot as usize, priority));
        let has_origin =
            !state.may_swap(map.rules) || state.take_claim(turn.origin.index(), priority);
        if !(state.take_claim(destination.index(), priority) && has_origin && has_lane) {
            self.settle_contest(destination);
            return false;
        }
        if let Some(lane) = lane {
            pass_gate(map, state, lane, turn);
        }
        if turn.partner == NOBODY {
            self.take_step(turn, destination);
        } else {
            self.swap(turn.id, destination, turn.direction);
            self.rest.partners.push(*turn);
        }
        true
    }

    /// Returns false if the cell went to someone else.
    fn enter(&mut self, id: u32, cell: Cell) -> bool {
        let now = self.state.clock.now;
        if !self.state.take_claim(cell.index(), priority(self.map.rules, now, id, Mood::default()))
        {
            return false;
        }
        let person = &mut self.people[id];
        let due = now + first_step(person.pace);
        *person =
            Person { fate: INSIDE, cell, stepped_at: now, due, progressed_at: due, ..*person };
        self.alarms[id] = due;
        self.state.slots[cell.index()].state.set(OCCUPIED + id);
        self.rest.flips.push(cell);
        true
    }

    /// Others can step over a casualty, so the cell is free again.
    fn fall(&mut self, id: u32, cell: Cell) {
        self.state.take_claim(cell.index(), TOP_PRIORITY);
        let person = &mut self.people[id];
        (person.fate, person.stepped_at) = (CASUALTY, self.state.clock.now);
        self.alarms[id] = Time::NEVER;
        self.state.close_until(cell.index(), self.state.clock.now);
        self.rest.flips.push(cell);
        self.rest.gone += 1;
    }

    /// A cell that people have pushed for stays closed while they sort themselves out.
    fn settle_contest(&self, cell: Cell) {
        let Self { map, state, .. } = *self;
        if map.rules.uses(TEMPERAMENT) && state.take_claim(cell.index(), CONTESTED) {
            state.close_until(cell.index(), state.clock.now + map.rules.tussle_time);
        }
    }

    fn take_step(&mut self, turn: &Turn, destination: Cell) {
        let (map, state, id) = (self.map, self.state, turn.id);
        state.close_until(turn.origin.index(), state.clock.now + time_gap_of(map, turn.origin));
        self.rest.flips.push(turn.origin);

        let set_out = start_of(map, state, self.people[id].due, Time::ZERO);
        let (due, is_progress) = self.arrive(id, destination, turn.direction, set_out);
        self.people[id].mood = turn.mood.with(WANDERING, turn.mood.is(WANDERING) & !is_progress);

        let exit = map.grid.exit(destination);
        if exit == 0 {
            self.rest.flips.push(destination);
        } else {
            // The cell stays closed as if they walked on through it, or an exit would outflow a door.
            state.close_until(destination.index(), due + time_gap_of(map, destination));
            self.people[id].fate = exit;
            self.alarms[id] = Time::NEVER;
            self.rest.gone += 1;
        }
    }

    /// Moves one of two who trade places.
    fn swap(&mut self, id: u32, cell: Cell, direction: Direction) {
        self.arrive(id, cell, direction, self.state.clock.now + self.map.rules.swap_time);
    }

    /// Puts a person into the next cell, on a step that began at `set_out`. Returns when it ends, and
    /// whether it is progress.
    #[inline(always)]
    fn arrive(&mut self, id: u32, cell: Cell, direction: Direction, set_out: Time) -> (Time, bool) {
        let person = &mut self.people[id];
        let due = set_out + duration_of(self.map, person.pace, person.cell, direction);
        (person.cell, person.stepped_at, person.due) = (cell, self.state.clock.now, due);
        let distance = self.map.distance(person.layer, cell);
        let is_progress = distance < person.closest;
        if is_progress {
            // A distance of 0 would mean that they dwell already.
            (person.closest, person.progressed_at) = (distance.max(1), due);
        }
        self.alarms[id] = due;
        self.state.slots[cell.index()].state.set(OCCUPIED + id);
        (due, is_progress)
    }
}
