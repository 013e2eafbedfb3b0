//! Twins of the kernels in `shaders/venues/`.

use super::{Attendance, DESK, EAGERNESS, OVERFLOW, Queue, REQUESTS, Venue, Venues, Visit};
use crate::model::agents::{NOBODY, Person, State, Status, Turn};
use crate::model::grid::{Cell, STRAIGHT};
use crate::model::layered::Environment;
use crate::model::time::Time;

pub struct Stewards<'a> {
    pub env: &'a Environment<'a>,
    pub plan: &'a Venues,
    pub attendance: &'a mut Attendance,
    pub now: Time,
}

impl Stewards<'_> {
    pub fn run(&mut self, state: &mut State, turns: &[Turn]) {
        for turn in turns.iter().filter(|turn| !turn.is_event()) {
            let person = &mut state.people[turn.id as usize];
            if matches!(person.status, Status::WALKING | Status::QUEUING) && !person.has_own_goals()
            {
                self.approach(turn.id, person);
            }
        }
        for (index, venue) in (0..).zip(&self.plan.venues) {
            self.serve(index, venue, &state.people);
        }
    }

    /// Whether someone is no more than `leeway` farther along their layer than a cell is.
    fn is_within(&self, person: &Person, cell: Cell, leeway: u32) -> bool {
        let distance = |cell| self.env.distance(person.layer, cell);
        distance(person.cell) <= distance(cell).saturating_add(leeway)
    }

    /// Whether someone is near enough to stand in a queue with so many ahead of them.
    fn is_in_line(&self, person: &Person, venue: &Venue, queue: &Queue, place: u32) -> bool {
        let beyond = (place + 1).saturating_sub(queue.spots) * OVERFLOW;
        let leeway = venue.leeway + (beyond << self.env.rules.fine_bits());
        self.is_within(person, self.plan.spot(queue, place).cell, leeway)
    }

    fn approach(&mut self, id: u32, person: &mut Person) {
        let (env, now, leg) = (self.env, self.now, self.env.journeys.legs[person.leg as usize]);
        let Some(&visit) = self.attendance.visits.get(leg.visit as usize) else { return };
        let (venue, desk) =
            (&self.plan.venues[visit.venue as usize], (visit.venue * DESK) as usize);
        let queue = self.plan.queues.get(visit.queue as usize);
        let own = leg.layer + queue.map_or(0, |it| it.layer_offset);
        let is_open = env.leads_from(own, person.cell);
        let layer = if is_open { own } else { own + env.rules.to_waiting };
        if !env.leads_from(layer, person.cell) {
            // The service that they chose is cut off for good.
            person.leg += 1;
            return person.set_out(leg.layer + env.rules.to_waiting, now);
        }
        if layer != person.layer {
            person.set_out(layer, now);
        }

        let asks = match queue {
            None => self.is_within(
                person,
                Cell(self.attendance.desks[desk + REQUESTS as usize]),
                venue.sight,
            ),
            Some(queue) if visit.joined_at == Time::NEVER => {
                let waiting = self.attendance.queues[visit.queue as usize].waiting();
                self.is_in_line(person, venue, queue, waiting)
            }
            Some(queue) => return self.take_place(person, &visit, queue),
        };
        if asks && is_open {
            let request = &mut self.attendance.desks[desk + (id % REQUESTS) as usize];
            *request = (id + 1).max(*request);
        }
    }

    /// For someone who has a ticket. Whoever lags behind their spot follows the path layer, so no wall can keep
    /// them from their turn.
    fn take_place(&self, person: &mut Person, visit: &Visit, queue: &Queue) {
        let (leg, venue) =
            (self.env.journeys.legs[visit.leg as usize], &self.plan.venues[visit.venue as usize]);
        let place =
            visit.ticket.saturating_sub(self.attendance.queues[visit.queue as usize].called);
        let spot =
            if place < queue.spots { self.plan.spot(queue, place).cell } else { person.cell };
        let is_called = visit.called_at != Time::NEVER;
        if queue.is_stage != 0 {
            person.settle(Status::WATCHING, spot, leg.deadline());
        } else if is_called && self.env.distance(person.layer, person.cell) == 0 {
            let until = leg.deadline().min(visit.called_at + leg.dwell);
            person.settle(Status::DWELLING, visit.server, until);
        } else if !is_called && self.is_in_line(person, venue, queue, place) {
            person.settle(Status::QUEUING, spot, leg.deadline());
        } else if person.is_dwelling() {
            person.set_out(person.layer, self.now);
        }
    }

    fn serve(&mut self, index: u32, venue: &Venue, people: &[Person]) {
        let desk = (index * DESK) as usize;
        for slot in desk..desk + REQUESTS as usize {
            if let Some(id) = std::mem::take(&mut self.attendance.desks[slot]).checked_sub(1) {
                self.see_to(venue, &people[id as usize]);
            }
        }
        let mut farthest = (0, Cell(0));
        for index in venue.first_queue..venue.first_queue + venue.queues {
            let queue = &self.plan.queues[index as usize];
            self.call(venue, index as usize, people);
            let state = &mut self.attendance.queues[index as usize];
            state.longest = state.longest.max(state.waiting());
            let end = self.plan.spot(queue, state.waiting());
            farthest = farthest.max((end.depth, end.cell));
        }
        self.attendance.desks[desk + REQUESTS as usize] = farthest.1.0;
    }

    /// Has someone choose a queue, or join the one that they chose. At a stage they do both at once.
    fn see_to(&mut self, venue: &Venue, person: &Person) {
        let leg = self.env.journeys.legs[person.leg as usize];
        let mut visit = self.attendance.visits[leg.visit as usize];
        let is_choosing = visit.queue == NOBODY;
        if is_choosing {
            let options = venue.first_queue..venue.first_queue + venue.queues;
            let best = options.min_by_key(|&it| self.cost_of(it as usize, person, leg.layer));
            (visit.queue, visit.is_expected) = (best.unwrap_or(venue.first_queue), 1);
            self.attendance.queues[visit.queue as usize].expected += 1;
        }
        if !is_choosing || self.plan.queues[visit.queue as usize].is_stage != 0 {
            let state = &mut self.attendance.queues[visit.queue as usize];
            match state.waiting() {
                0 => state.head = leg.visit,
                _ => self.attendance.visits[state.tail as usize].next = leg.visit,
            }
            state.expected -= std::mem::take(&mut visit.is_expected);
            (visit.ticket, visit.joined_at) = (state.issued, self.now);
            (state.issued, state.tail) = (state.issued + 1, leg.visit);
        }
        self.attendance.visits[leg.visit as usize] = visit;
    }

    /// At a service, the tenths of a second until someone would be served. At a stage, how far back their spot
    /// would be, and how far off.
    fn cost_of(&self, index: usize, person: &Person, layer: u32) -> u32 {
        let (queue, state) = (&self.plan.queues[index], &self.attendance.queues[index]);
        if queue.is_stage != 0 {
            let spot = self.plan.spot(queue, state.issued);
            let apart = (self.env.grid.spot(spot.cell) - self.env.grid.spot(person.cell)).abs();
            let cells = (apart.max_element() + apart.min_element() / 2) as u32;
            let overflow = (state.issued + 1).saturating_sub(queue.spots).min(1000);
            return (overflow << 22)
                + (spot.depth + cells * STRAIGHT / EAGERNESS).min((1 << 22) - 1);
        }
        let layer = layer + queue.layer_offset;
        if !self.env.leads_from(layer, person.cell) {
            return u32::MAX;
        }
        let cells =
            (self.env.distance(layer, person.cell) >> self.env.rules.fine_bits()) / STRAIGHT;
        let ahead =
            (state.expected + state.waiting() + state.busy + 1).saturating_sub(queue.servers);
        ahead.min(4000) * queue.turnover + cells.min(4000) * person.base_pace.0 / 1000
    }

    /// Frees the servers whose people have gone on, and calls the next in line to those that are free.
    fn call(&mut self, venue: &Venue, index: usize, people: &[Person]) {
        let (queue, mut state) = (&self.plan.queues[index], self.attendance.queues[index]);
        let is_there = |visit: &Visit| {
            let person = &people[visit.person as usize];
            person.is_inside() && person.leg == visit.leg
        };
        for _ in 0..REQUESTS.min(state.waiting()) * queue.servers.min(1) {
            let head = &self.attendance.visits[state.head as usize];
            if is_there(head) {
                break;
            }
            (state.head, state.called) = (head.next, state.called + 1);
        }
        for nth in (queue.first_server..queue.first_server + queue.servers).map(|it| it as usize) {
            let mut server = self.attendance.servers[nth];
            if server.visit != NOBODY && !is_there(&self.attendance.visits[server.visit as usize]) {
                (server.visit, state.busy) = (NOBODY, state.busy - 1);
            }
            if server.visit == NOBODY && state.waiting() > 0 {
                let head = self.attendance.visits[state.head as usize];
                // Nobody is called before they have moved up.
                if is_there(&head)
                    && self.is_in_line(&people[head.person as usize], venue, queue, 0)
                {
                    self.attendance.visits[state.head as usize] =
                        Visit { server: server.cell, called_at: self.now, ..head };
                    (server.visit, state.head) = (state.head, head.next);
                    (state.called, state.busy) = (state.called + 1, state.busy + 1);
                }
            }
            self.attendance.servers[nth] = server;
        }
        self.attendance.queues[index] = state;
    }
}
