//! Cells follow their bodies, through flow limits and to other floors, and people come and go. Twin
//! of `steering/arrive.wgsl`, and of the claims in `steering/stride.wgsl`.

use glam::Vec2;

use super::{BALKED, Body, CRAMPED, FINISHED, LIMITED, OPPOSED, SIGHT, Steering, URGENT};
use crate::model::agents::chance::{TOP_PRIORITY, priority};
use crate::model::agents::{Mood, State, Status, Turn, TurnKind};
use crate::model::grid::{Cell, Direction, STRAIGHT};
use crate::model::layered::Environment;
use crate::model::layered::flow_limits::{
    claim_lanes, duration_of, lanes_of, pass_lanes, take_lanes,
};
use crate::model::time::Time;

pub struct Arrivals<'a> {
    pub env: &'a Environment<'a>,
    pub steering: &'a Steering,
    pub state: &'a mut State,
}

impl Arrivals<'_> {
    /// Afterwards each turn holds what did happen: a refused step becomes `STAY`.
    pub fn carry_out(&mut self, bodies: &mut [Body], turns: &mut [Turn]) {
        for turn in turns.iter_mut().filter(|turn| turn.moves()) {
            self.claim(turn, &mut bodies[turn.id as usize]);
        }
        for turn in turns {
            let body = &mut bodies[turn.id as usize];
            match turn.kind {
                TurnKind::MOVE => self.follow(turn, body),
                TurnKind::ENTER => self.enter(turn, body),
                TurnKind::FALL | TurnKind::FINISH => {
                    self.state.take_claim(turn.origin.index(), TOP_PRIORITY);
                    self.leave(
                        turn.id,
                        self.state.people[turn.id as usize].status_after(turn.kind),
                    );
                }
                _ => {}
            }
        }
        if (self.state.clock.now + self.env.rules.tick).is_whole_second() {
            self.stamp();
        }
    }

    fn priority(&self, id: u32) -> u32 {
        priority(self.env.rules, self.state.clock.now, id, Mood::default())
    }

    /// A step takes a lane of each flow limit, and a change of floors also the cell there.
    fn claim(&mut self, turn: &mut Turn, body: &mut Body) {
        let priority = self.priority(turn.id);
        if lanes_of(self.env, turn, priority).next().is_some() {
            body.set(LIMITED, true);
        }
        if !claim_lanes(self.env, self.state, turn, priority) {
            turn.direction = Direction::STAY;
            return body.set(CRAMPED | OPPOSED, false);
        }
        if turn.direction == Direction::CROSS {
            self.state
                .claim(self.env.grid.destination(turn.origin, turn.direction).index(), priority);
        }
    }

    fn leave(&mut self, id: u32, status: Status) {
        let person = &mut self.state.people[id as usize];
        (person.status, person.stepped_at) = (status, self.state.clock.now);
        self.state.wake_times[id as usize] = Time::NEVER;
        self.state.counters.walking -= u32::from(status != Status::RIDING);
    }

    fn put_at(&self, body: &mut Body, cell: Cell) {
        body.position = self.steering.center_of(self.env.grid, cell);
        (body.before, body.link, body.react_at) = (body.position + SIGHT, Cell(0), Time::ZERO);
        body.set(URGENT, true);
    }

    fn enter(&mut self, turn: &mut Turn, body: &mut Body) {
        if !self.state.take_claim(turn.origin.index(), self.priority(turn.id)) || body.is(CRAMPED) {
            turn.kind = TurnKind::WAIT_OUTSIDE;
            return;
        }
        let (person, now) = (&mut self.state.people[turn.id as usize], self.state.clock.now);
        (person.status, person.cell, person.stepped_at, person.progressed_at) =
            (Status::WALKING, turn.origin, now, now);
        self.put_at(body, turn.origin);
    }

    fn follow(&mut self, turn: &mut Turn, body: &mut Body) {
        if turn.moves() && (!self.take_claims(turn, body) || body.is(FINISHED)) {
            turn.direction = Direction::STAY;
        }
        if body.is(FINISHED) {
            turn.kind = TurnKind::FINISH;
            return self.leave(turn.id, Status::EVACUATED);
        }
        if turn.moves() {
            return self.step(turn, body);
        }
        // A body goes only where its cell can follow, and waits at the edge of a flow limit.
        let center = self.steering.center_of(self.env.grid, turn.origin);
        let off =
            |position: Vec2| (position - center).abs().max_element() / self.steering.cell_size;
        if off(body.position) > off(body.before).max(if body.is(LIMITED) { 0.6 } else { 1.25 }) {
            (body.position, body.velocity) = (body.before, Vec2::ZERO);
            body.flags |= if body.is(LIMITED) { 0 } else { BALKED | URGENT };
        }
    }

    fn take_claims(&mut self, turn: &Turn, body: &Body) -> bool {
        let priority = self.priority(turn.id);
        let destination = self.env.grid.destination(turn.origin, turn.direction);
        let has_lanes = take_lanes(self.env, self.state, turn, priority);
        let has_cell = turn.direction != Direction::CROSS
            || self.state.take_claim(destination.index(), priority);
        let goes = has_lanes && has_cell && !body.is(CRAMPED);
        if goes {
            pass_lanes(self.env, self.state, turn, priority);
        }
        goes
    }

    fn step(&mut self, turn: &mut Turn, body: &mut Body) {
        let (env, now, cell_size) = (self.env, self.state.clock.now, self.steering.cell_size);
        let destination = env.grid.destination(turn.origin, turn.direction);
        let person = &mut self.state.people[turn.id as usize];
        let duration = duration_of(env, turn.id, person, turn.direction, turn.direction.length());
        (person.cell, person.stepped_at, person.due) =
            (destination, now, now + duration + duration);
        // Shuffling over a border in a queue is no progress.
        if body.headway > cell_size / 2.0 && !person.is_dwelling() {
            person.progressed_at = now + duration;
        }

        if turn.direction == Direction::CROSS {
            // Changing floors puts them ahead, so they go at half speed to make up for it.
            let cells = 1.0
                + body.position.distance(self.steering.center_of(env.grid, turn.origin))
                    / cell_size;
            body.deadline = now + Time((2.0 * cells * duration.0 as f32) as u32);
            self.put_at(body, destination);
        }
        body.set(LIMITED | BALKED, false);
        body.flags |= if body.link == Cell(0) { 0 } else { URGENT };
        turn.headway =
            (std::mem::take(&mut body.headway) / cell_size * STRAIGHT as f32).round() as i32;
        if env.grid.at(destination).is_exit() {
            self.leave(turn.id, Status::EVACUATED);
        }
    }

    /// Rebuilds the occupancy layer before each whole second, when the survey reads it. Twin of
    /// `steering/wipe.wgsl` and `steering/stamp.wgsl`.
    fn stamp(&mut self) {
        let State { people, occupancy, .. } = self.state;
        occupancy[..self.env.grid.len() / 32].fill(0);
        for person in people.iter().filter(|it| it.is_inside()) {
            occupancy[person.cell.index() / 32] |= 1 << (person.cell.0 % 32);
        }
    }
}
