//! Those who won their claims move. Twin of `layered/commit.wgsl`.

use std::mem::take;

use rayon::prelude::*;

use super::flow_limits::{duration_of, pass_lanes, start_of, take_lanes, time_gap_of};
use super::threads::{Share, TURNS_PER_TASK};
use super::{Environment, prefetch};
use crate::model::agents::chance::{CONTESTED, TOP_PRIORITY, priority};
use crate::model::agents::mood::WANDERING;
use crate::model::agents::{
    Mood, NOBODY, OCCUPIED, Person, State, Status, Turn, TurnKind, first_step,
};
use crate::model::grid::{Cell, Direction, STRAIGHT};
use crate::model::rules::{ANY_ANGLE, TEMPERAMENT};
use crate::model::time::Time;

pub fn commit(env: &Environment, state: &mut State, turns: &mut [Turn]) {
    let (mut people, mut wake_times) = (take(&mut state.people), take(&mut state.wake_times));
    let shares = (Share::for_tasks(turns, &mut people), Share::for_tasks(turns, &mut wake_times));
    let tasks =
        turns.par_chunks_mut(TURNS_PER_TASK).zip(shares).map(|(turns, (people, wake_times))| {
            let mut task = Task { env, state, people, wake_times, rest: Rest::default() };
            for nth in 0..turns.len() {
                prefetch::for_commit(env, state, &task.people, &turns[nth..]);
                task.carry_out(&mut turns[nth]);
            }
            task.rest
        });
    for Rest { flips, partners, gone } in tasks.collect::<Vec<_>>() {
        flips.into_iter().for_each(|cell| state.flip(cell));
        state.counters.walking -= gone;
        let (people, wake_times) = (Share::whole(&mut people), Share::whole(&mut wake_times));
        let mut task = Task { env, state, people, wake_times, rest: Rest::default() };
        partners
            .iter()
            .for_each(|turn| task.swap(turn.partner, turn.origin, turn.direction.opposite()));
    }
    (state.people, state.wake_times) = (people, wake_times);
}

/// One thread's part of the stage. The people whose turns it has are its own, and not in `state`.
struct Task<'a> {
    env: &'a Environment<'a>,
    state: &'a State,
    people: Share<'a, Person>,
    wake_times: Share<'a, Time>,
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
    /// Afterwards the turn says what came about.
    fn carry_out(&mut self, turn: &mut Turn) {
        match turn.kind {
            TurnKind::MOVE => {
                self.people[turn.id].mood = turn.mood;
                if turn.moves() && !self.make_move(turn) {
                    turn.direction = Direction::STAY;
                }
            }
            TurnKind::FALL | TurnKind::FINISH => {
                self.retire(turn.id, turn.origin, self.people[turn.id].status_after(turn.kind))
            }
            TurnKind::ENTER if self.enter(turn.id, turn.origin) => {}
            _ => turn.kind = TurnKind::WAIT_OUTSIDE,
        }
    }

    /// Returns false if one of its claims went to someone else.
    fn make_move(&mut self, turn: &Turn) -> bool {
        let Self { env, state, .. } = *self;
        let priority = priority(env.rules, state.clock.now, turn.id, turn.mood);
        let destination = env.grid.destination(turn.origin, turn.direction);
        let has_lanes = take_lanes(env, state, turn, priority);
        let has_origin =
            !state.may_swap(env.rules) || state.take_claim(turn.origin.index(), priority);
        if !(state.take_claim(destination.index(), priority) && has_origin && has_lanes) {
            self.settle_contest(destination);
            return false;
        }
        pass_lanes(env, state, turn, priority);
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
        if !self.state.take_claim(cell.index(), priority(self.env.rules, now, id, Mood::default()))
        {
            return false;
        }
        let person = &mut self.people[id];
        let due = now + first_step(person.pace(self.env.rules));
        *person = Person {
            status: Status::WALKING,
            cell,
            stepped_at: now,
            due,
            progressed_at: due,
            ..*person
        };
        self.wake_times[id] = due;
        self.state.slots[cell.index()].state.set(OCCUPIED + id);
        self.rest.flips.push(cell);
        true
    }

    /// Others can step over a casualty, and a refuge has room for all its people, so the cell is free again.
    fn retire(&mut self, id: u32, cell: Cell, status: Status) {
        self.state.take_claim(cell.index(), TOP_PRIORITY);
        let person = &mut self.people[id];
        (person.status, person.stepped_at) = (status, self.state.clock.now);
        self.wake_times[id] = Time::NEVER;
        self.state.close_until(cell.index(), self.state.clock.now);
        self.rest.flips.push(cell);
        self.rest.gone += u32::from(status != Status::RIDING);
    }

    /// A cell that people have pushed for stays closed while they sort themselves out.
    fn settle_contest(&self, cell: Cell) {
        let Self { env, state, .. } = *self;
        if env.rules.uses(TEMPERAMENT) && state.take_claim(cell.index(), CONTESTED) {
            state.close_until(cell.index(), state.clock.now + env.rules.tussle_time);
        }
    }

    fn take_step(&mut self, turn: &Turn, destination: Cell) {
        let (env, state, id) = (self.env, self.state, turn.id);
        // At any angle, a step and the gap behind it go by its headway, so every direction carries as many.
        let length = turn.headway as u32;
        let gap_of = |cell| {
            let gap = time_gap_of(env, cell);
            if env.rules.uses(ANY_ANGLE) { Time(gap.0 * length / STRAIGHT) } else { gap }
        };
        state.close_until(turn.origin.index(), state.clock.now + gap_of(turn.origin));
        self.rest.flips.push(turn.origin);

        let set_out = start_of(env, state, self.people[id].due, Time::ZERO);
        let (due, is_progress) = self.arrive(id, destination, turn.direction, length, set_out);
        self.people[id].offset = turn.offset;
        self.people[id].mood = turn.mood.with(WANDERING, turn.mood.is(WANDERING) & !is_progress);

        if !env.grid.at(destination).is_exit() {
            self.rest.flips.push(destination);
        } else {
            // The cell stays closed as if they walked on through it, or an exit would outflow a door.
            state.close_until(destination.index(), due + gap_of(destination));
            self.people[id].status = Status::EVACUATED;
            self.wake_times[id] = Time::NEVER;
            self.rest.gone += 1;
        }
    }

    /// Moves one of two who trade places.
    fn swap(&mut self, id: u32, cell: Cell, direction: Direction) {
        self.arrive(
            id,
            cell,
            direction,
            direction.length(),
            self.state.clock.now + self.env.rules.swap_time,
        );
    }

    /// Puts a person into the next cell, on a step that began at `set_out`. Returns when it ends, and
    /// whether it is progress.
    #[inline(always)]
    fn arrive(
        &mut self,
        id: u32,
        cell: Cell,
        direction: Direction,
        length: u32,
        set_out: Time,
    ) -> (Time, bool) {
        let person = &mut self.people[id];
        let due = set_out + duration_of(self.env, id, person, direction, length);
        (person.cell, person.stepped_at, person.due) = (cell, self.state.clock.now, due);
        let distance = self.env.distance(person.layer, cell);
        // Every step within the goal counts.
        let is_progress = !person.is_dwelling()
            && distance < self.env.distance(person.layer, person.closest).max(1);
        if is_progress {
            (person.closest, person.progressed_at) = (cell, due);
        }
        self.wake_times[id] = due;
        self.state.slots[cell.index()].state.set(OCCUPIED + id);
        (due, is_progress)
    }
}
