//! Runs the lifts. Like the scheduler it works between ticks, and both engines get the same orders.
//!
//! People wait in the line of a lobby as at any service. A car calls them to its doors, takes them off the floor one by
//! one, and later has them come in at its landing.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::engine::Engine;
use super::named::named;
use crate::error::Result;
use crate::model::agents::{Person, Status};
use crate::model::grid::Cell;
use crate::model::time::Time;
use crate::model::venues::Attendance;
use crate::scenario::spec::{Lift, Spec};
use crate::world::World;
use crate::world::assistance::Passenger;
use crate::world::goals::Goal;

/// How soon a car looks again whether its doorway is clear.
const GLANCE: Time = Time(2000);
/// How long a car holds its doors for people who do not come.
const HOLD: Time = Time(15 * Time::SECOND.0);

/// What a bank of lifts has done.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LiftStats {
    /// Its name.
    #[serde(skip)]
    pub name: String,
    /// How many people its cars have let out.
    pub carried: u32,
    /// How many loads that took.
    pub trips: u32,
    /// When the last of them got out.
    pub last_s: Option<f64>,
}

named!(LiftStats);

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Lifts {
    banks: Vec<Bank>,
    /// For each floor, when the last person left it by a lift.
    pub last_boarded: Vec<Time>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Bank {
    cars: Vec<Car>,
    stats: LiftStats,
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Car {
    task: Task,
    /// When it gets to that task.
    ready_at: Time,
    /// How far above the landing it then is.
    rise: f64,
    /// The rise at which its last journey began, and when that began and ends.
    journey: (f64, [Time; 2]),
    /// Each id, with the places that they take.
    riders: VecDeque<(u32, u32)>,
    /// Those who are on their way from the line to its doors, and until when it waits for the next of them.
    called: Vec<Passenger>,
    holds_until: Time,
    last_out: Option<u32>,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
enum Task {
    #[default]
    Idle,
    /// At a lobby, by its index.
    Open(usize),
    Load(usize),
    Unload,
}

impl Lifts {
    pub fn new(spec: &Spec) -> Self {
        let bank = |lift: &Lift| {
            let ready_at =
                Time::from_seconds(spec.alarm.as_ref().map_or(0.0, |it| it.at) + lift.start);
            Bank {
                cars: vec![Car { ready_at, ..Car::default() }; lift.cars as usize],
                stats: LiftStats::default(),
            }
        };
        Self {
            banks: spec.lifts.iter().map(bank).collect(),
            last_boarded: vec![Time::ZERO; spec.floors.len()],
        }
    }

    /// When a car next has something to do.
    pub fn next_event(&self) -> Time {
        self.banks.iter().flat_map(|it| &it.cars).map(|it| it.ready_at).min().unwrap_or(Time::NEVER)
    }

    /// For each bank, how far above the landing each car is, and how many people it holds.
    #[cfg(feature = "window")]
    pub fn cars_at(&self, now: Time) -> Vec<Vec<(f64, usize)>> {
        let place = |car: &Car| {
            let (from, [start, end]) = car.journey;
            let share =
                f64::from((now.clamp(start, end) - start).0) / f64::from((end - start).0.max(1));
            (from + share * (car.rise - from), car.riders.len())
        };
        self.banks.iter().map(|bank| bank.cars.iter().map(place).collect()).collect()
    }

    pub fn stats(&self, spec: &Spec) -> Vec<LiftStats> {
        let named = |(bank, lift): (&Bank, &Lift)| LiftStats {
            name: lift.landing.label.name.clone(),
            ..bank.stats.clone()
        };
        self.banks.iter().zip(&spec.lifts).map(named).collect()
    }

    /// Does all that is due. `people` is kept up with the orders.
    pub fn run(
        &mut self,
        spec: &Spec,
        world: &World,
        engine: &mut dyn Engine,
        people: &mut [Person],
        now: Time,
    ) -> Result<()> {
        if world.assistance.passengers.is_empty() {
            self.banks
                .iter_mut()
                .flat_map(|it| &mut it.cars)
                .for_each(|it| it.ready_at = Time::NEVER);
            return Ok(());
        }
        let mut attendance = engine.attendance()?.into_owned();
        for (index, (bank, lift)) in self.banks.iter_mut().zip(&spec.lifts).enumerate() {
            let (lines, landing) = (
                lines_of(world, &attendance, people, index, lift),
                &world.assistance.landings[index],
            );
            let last_boarded = &mut self.last_boarded;
            let mut shaft = Shaft {
                world,
                lift,
                landing,
                lines,
                engine,
                people,
                attendance: &mut attendance,
                last_boarded,
                now,
            };
            shaft.let_the_impatient_go(bank);
            while let Some(car) = bank.cars.iter().position(|it| it.ready_at <= now) {
                shaft.work(bank, car);
            }
            shaft.close_up();
        }
        engine.set_attendance(attendance);
        Ok(())
    }
}

/// Whether someone waits for a door to open, or for a hazard to pass.
fn is_cut_off(world: &World, person: &Person) -> bool {
    person.layer >= world.rules.goals
}

/// Who waits at each lobby of a lift, in order. Those who are cut off from it come last.
fn lines_of(
    world: &World,
    attendance: &Attendance,
    people: &[Person],
    index: usize,
    lift: &Lift,
) -> Vec<VecDeque<Passenger>> {
    let mut waiting = Vec::from_iter(world.assistance.passengers.iter().filter(|it| {
        let visit = &attendance.visits[it.visit as usize];
        let person = &people[visit.person as usize];
        it.lift == index
            && visit.joined_at != Time::NEVER
            && visit.called_at == Time::NEVER
            && person.is_inside()
            && person.leg == visit.leg
    }));
    waiting.sort_by_key(|it| {
        let visit = &attendance.visits[it.visit as usize];
        (is_cut_off(world, &people[visit.person as usize]), visit.ticket)
    });
    let mut lines = vec![VecDeque::new(); lift.rises.len()];
    waiting.into_iter().for_each(|it| lines[it.lobby].push_back(*it));
    lines
}

/// One bank at one moment.
struct Shaft<'a> {
    world: &'a World,
    lift: &'a Lift,
    landing: &'a [Cell],
    lines: Vec<VecDeque<Passenger>>,
    engine: &'a mut dyn Engine,
    people: &'a mut [Person],
    attendance: &'a mut Attendance,
    last_boarded: &'a mut [Time],
    now: Time,
}

impl Shaft<'_> {
    fn order(&mut self, id: u32, change: impl FnOnce(&mut Person)) {
        let person = &mut self.people[id as usize];
        change(person);
        self.engine.put_person(id, *person, self.now);
    }

    /// Whoever has another way takes it after the longest wait, or once it promises to be quicker than the loads
    /// that are ahead of theirs, and their own.
    fn let_the_impatient_go(&mut self, bank: &Bank) {
        let (lift, now, mut ahead) = (self.lift, self.now, 0);
        let is_unused = |it: &&Car| it.task == Task::Idle;
        let until_start = bank
            .cars
            .iter()
            .filter(is_unused)
            .map(|it| it.ready_at.seconds() - now.seconds() - 1.0)
            .fold(0.0, f64::max);
        for lobby in 0..self.lines.len() {
            for passenger in std::mem::take(&mut self.lines[lobby]) {
                let visit = self.attendance.visits[passenger.visit as usize];
                let load = (ahead + passenger.places).min(lift.capacity);
                let by_lift = until_start
                    + f64::from(ahead / (lift.capacity * lift.cars) + 1)
                        * lift.round_trip(lobby, load);
                let has_waited =
                    lift.max_wait.is_some_and(|it| (now - visit.joined_at).seconds() >= it);
                if passenger
                    .on_foot
                    .is_some_and(|it| has_waited || (lift.is_chosen_by_time && it < by_lift))
                {
                    let layer = self.world.journeys.legs[visit.leg as usize + 1].layer;
                    self.order(visit.person, |it| {
                        it.leg += 1;
                        it.set_out(layer, now);
                    });
                } else {
                    ahead += passenger.places;
                    self.lines[lobby].push_back(passenger);
                }
            }
        }
    }

    fn room_in(&self, car: &Car) -> u32 {
        let taken = car.riders.iter().map(|it| it.1).chain(car.called.iter().map(|it| it.places));
        self.lift.capacity.saturating_sub(taken.sum())
    }

    fn person(&self, passenger: &Passenger) -> &Person {
        &self.people[self.attendance.visits[passenger.visit as usize].person as usize]
    }

    /// Those in a line who can get to the doors.
    fn ready(&self, lobby: usize) -> impl Iterator<Item = &Passenger> {
        self.lines[lobby].iter().take_while(|it| !is_cut_off(self.world, self.person(it)))
    }

    /// Whether the first in a line can get into a car.
    fn fits(&self, lobby: usize, car: &Car) -> bool {
        let room = self.room_in(car);
        self.ready(lobby).next().is_some_and(|it| room == self.lift.capacity || it.places <= room)
    }

    /// The most urgent lobby with more people than the cars on their way have room for. With anyone in it, a car stops
    /// only on its way to the landing.
    fn next_lobby(&self, cars: &[Car], car: &Car) -> Option<usize> {
        (0..self.lines.len()).find(|&lobby| {
            let coming: u32 = cars
                .iter()
                .filter(|it| [Task::Open(lobby), Task::Load(lobby)].contains(&it.task))
                .map(|it| self.room_in(it))
                .sum();
            let rise = self.lift.rises[lobby];
            let is_on_the_way =
                car.riders.is_empty() || (rise * car.rise > 0.0 && rise.abs() < car.rise.abs());
            is_on_the_way
                && self.fits(lobby, car)
                && self.ready(lobby).map(|it| it.places).sum::<u32>() > coming
        })
    }

    /// Has a car do one thing, which takes it some time.
    fn work(&mut self, bank: &mut Bank, index: usize) {
        let (lift, mut car) = (self.lift, std::mem::take(&mut bank.cars[index]));
        let boarding = |places: u32| lift.boarding_time * f64::from(places);
        let seconds = match (car.task, car.riders.front().copied()) {
            (Task::Open(lobby), _) => {
                self.call(lobby, &mut car);
                let opening = lift.door_time / 2.0;
                car.task = Task::Load(lobby);
                car.holds_until = self.now + Time::from_seconds(opening) + HOLD;
                opening
            }
            (Task::Load(lobby), _) if let Some(seconds) = self.load(lobby, &mut car) => seconds,
            (Task::Unload, Some(_))
                if car
                    .last_out
                    .is_some_and(|it| self.people[it as usize].status == Status::RIDING) =>
            {
                (self.now + GLANCE - car.ready_at).seconds()
            }
            (Task::Unload, Some((id, _))) => {
                car.last_out = car.riders.pop_front().map(|it| it.0);
                self.let_out(id, &mut bank.stats);
                car.riders.front().map_or(0.0, |it| boarding(it.1))
            }
            (task, first) => {
                let closing = if task == Task::Idle { 0.0 } else { lift.door_time / 2.0 };
                let (next, rise, more) = match (self.next_lobby(&bank.cars, &car), first) {
                    (Some(lobby), _) => (Task::Open(lobby), lift.rises[lobby], 0.0),
                    (None, Some((_, places))) => {
                        (Task::Unload, 0.0, lift.door_time / 2.0 + boarding(places))
                    }
                    (None, None) => {
                        (Task::Idle, car.rise, if task == Task::Idle { 1.0 } else { 0.0 })
                    }
                };
                bank.stats.trips += u32::from(next == Task::Unload);
                let travel = lift.travel_time(rise - car.rise);
                let departure = car.ready_at + Time::from_seconds(closing);
                car.journey = (car.rise, [departure, departure + Time::from_seconds(travel)]);
                (car.task, car.rise) = (next, rise);
                closing + travel + more
            }
        };
        car.ready_at = car.ready_at + Time::from_seconds(seconds);
        bank.cars[index] = car;
    }

    /// Calls as many to the doors as there is room for.
    fn call(&mut self, lobby: usize, car: &mut Car) {
        let doors = &self.world.layers.places[&Goal::Service(self.lift.first_lobby + lobby)];
        while self.fits(lobby, car)
            && let Some(passenger) = self.lines[lobby].pop_front()
        {
            let visit = &mut self.attendance.visits[passenger.visit as usize];
            (visit.called_at, visit.server) = (self.now, doors[car.called.len() % doors.len()]);
            car.called.push(passenger);
        }
    }

    /// Takes in someone who is at the doors, or waits for one. Returns the seconds that this takes, or `None` once
    /// the car is to leave.
    fn load(&mut self, lobby: usize, car: &mut Car) -> Option<f64> {
        car.called.retain(|it| {
            let person = self.person(it);
            person.is_inside() && person.leg == self.attendance.visits[it.visit as usize].leg
        });
        self.call(lobby, car);
        let is_there = |it: &Passenger| self.person(it).status == Status::DWELLING;
        if let Some(first) = car.called.iter().position(is_there) {
            let Passenger { visit, places, .. } = car.called.remove(first);
            let id = self.attendance.visits[visit as usize].person;
            let floor = self.world.layout.floor_of(self.people[id as usize].cell);
            self.last_boarded[floor] = self.now;
            self.order(id, |it| it.status = Status::BOARDING);
            car.riders.push_back((id, places));
            let seconds = self.lift.boarding_time * f64::from(places);
            car.holds_until = self.now + Time::from_seconds(seconds) + HOLD;
            return Some(seconds);
        }
        if !car.called.is_empty() && self.now < car.holds_until {
            return Some((self.now + GLANCE - car.ready_at).seconds());
        }
        for passenger in car.called.drain(..).rev() {
            self.attendance.visits[passenger.visit as usize].called_at = Time::NEVER;
            self.lines[lobby].push_front(passenger);
        }
        None
    }

    /// At a cell of the landing that is free, if any is. Someone who fell as they got in stays where they are.
    fn let_out(&mut self, id: u32, stats: &mut LiftStats) {
        if self.people[id as usize].status != Status::RIDING {
            return;
        }
        let taken =
            FxHashSet::from_iter(self.people.iter().filter(|it| it.remains()).map(|it| it.cell));
        let mut cells = self
            .landing
            .iter()
            .cycle()
            .skip(stats.carried as usize % self.landing.len())
            .take(self.landing.len());
        let cell = *cells.find(|it| !taken.contains(it)).unwrap_or(&self.landing[0]);
        let (leg, now) = (self.people[id as usize].leg + 1, self.now);
        let layer = self.world.journeys.legs[leg as usize].layer;
        self.order(id, |it| *it = Person { cell, closest: cell, leg, layer, due: now, ..*it });
        (stats.carried, stats.last_s) = (stats.carried + 1, Some(now.seconds()));
    }

    /// Deals the tickets anew, so that no line has gaps.
    fn close_up(&mut self) {
        for (line, state) in
            self.lines.iter().zip(&mut self.attendance.queues[self.lift.first_lobby..])
        {
            state.called = state.issued - line.len() as u32;
            for (ticket, passenger) in (state.called..).zip(line) {
                self.attendance.visits[passenger.visit as usize].ticket = ticket;
            }
        }
    }
}
