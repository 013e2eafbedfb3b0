//! People stepping from cell to cell (Banerjee et al. 2009, section 2).
//!
//! A tick is *decide*, in which everyone who is due picks a cell and claims it, then *commit*, in
//! which the winners move. Nothing in either depends on the order in which people are visited.
//!
//! `decide.rs` and `commit.rs` are the CPU twins of the kernels with those names.
//!
//! The types here are the state that both engines keep. Their WGSL twins are in
//! `common/state.wgsl`.

mod chance;
pub mod commit;
pub mod decide;
pub mod gpu;
pub mod layers;
#[cfg(test)]
mod paper_test;

use bytemuck::{Pod, Zeroable};

use super::grid::{Cell, DIAGONAL, Direction, Grid, STRAIGHT};
use super::planning::UNREACHABLE;
use super::time::Time;

crate::gpu::shared_constants! {
    /// In place of a person's id.
    pub const NOBODY: u32 = u32::MAX;
    /// As a time: later than any run lasts.
    pub const NEVER: u32 = OCCUPIED - 1;
    /// Added to the id in the state of a [`Slot`] that has someone in it.
    const OCCUPIED: u32 = 1 << 31;
    /// The bits of a priority that hold the id, and so make it unique.
    const ID_BITS: u32 = (1 << 21) - 1;
    /// The cost that one cell of progress takes off a move. Both step lengths divide it.
    pub const STEP_WORTH: u32 = STRAIGHT * DIAGONAL;
    /// A step's gain or loss in distance counts up to this, which keeps costs in range.
    const MOST_GAIN: u32 = 1000 * STRAIGHT;
    /// The most that chance adds to the cost of a cell for someone who wanders.
    const WANDER_COST: u32 = 8 * STEP_WORTH;
    /// How many steps someone wanders, on average, before trying the direct way again.
    const WANDER_STEPS: u32 = 16;
    /// After this many times their patience, a person trades places even for no joint gain.
    const DESPERATE: u32 = 15;
    /// What a random number is drawn for.
    const FOR_CHOICE: u32 = 0;
    const FOR_BLOCKER: u32 = 1;
    const FOR_CLAIM: u32 = 2;
    const FOR_WANDERING: u32 = 3;
}

const _: () = assert!(crate::limits::PEOPLE < ID_BITS);

/// The parameters of a run.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Rules {
    pub seed: u32,
    /// Of the grid, in cells.
    pub width: u32,
    pub cells: u32,
    pub tick: Time,
    /// What a diagonal step costs in the path layers.
    pub diagonal_cost: u32,
    /// What a unit of distance gained is worth, on a straight step and on a diagonal one.
    pub straight_worth: u32,
    pub diagonal_worth: u32,
    /// What each neighbor adds to the cost of a cell.
    pub neighbor_cost: u32,
    /// 1 if a person may stay where a step is possible. In the paper they may not, since Eq. 2
    /// gives their own cell the value 0.
    pub may_stay: u32,
    /// How long a vacated cell stays closed.
    pub time_gap: Time,
    /// How long a person goes without progress before trying harder.
    pub patience: Time,
    /// What trading places costs on top of the step.
    pub swap_time: Time,
    /// From this time on, everyone has started and shares one goal. Then there is only queuing,
    /// and no need to look at who is in the way.
    pub only_queues_from: Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Clock {
    pub now: Time,
    /// 0 once nobody is left who can get out. The time then stands still, and ticks do nothing.
    pub running: u32,
    /// How many ticks were dispatched, running or not.
    pub beats: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Person {
    pub cell: Cell,
    /// The path layer that they follow.
    pub layer: u32,
    /// How long a straight step takes them.
    pub pace: Time,
    /// When they may step again.
    pub due: Time,
    /// When they last stepped, or 0. For someone who is out, this is when they left.
    pub stepped_at: Time,
    /// The least distance to their goal that they have reached.
    pub closest: u32,
    /// When they finished the step that reached it.
    pub progressed_at: Time,
    /// 1 while they feel their way around people who have not started yet.
    pub wandering: u32,
    /// The number of the exit that they left by, or 0 while they are inside.
    pub exit: u32,
}

impl Person {
    pub fn new(cell: Cell, layer: u32, pace: Time, delay: Time) -> Self {
        // A walker leaves a cell halfway between its center and the next.
        let due = delay + Time(pace.0.div_ceil(2));
        Self { cell, layer, pace, due, closest: UNREACHABLE, progressed_at: due, ..Self::zeroed() }
    }

    pub fn is_inside(&self) -> bool {
        self.exit == 0
    }

    /// The index of the exit that they left by, and when.
    pub fn departure(&self) -> Option<(usize, Time)> {
        Some((self.exit.checked_sub(1)? as usize, self.stepped_at))
    }
}

/// What one person who was woken in this tick decided to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Turn {
    pub id: u32,
    pub origin: Cell,
    pub direction: Direction,
    /// Whom to trade places with, or [`NOBODY`] for a step to a free cell.
    pub partner: u32,
    pub wandering: u32,
}

impl Turn {
    pub fn moves(&self) -> bool {
        self.direction != Direction::STAY
    }
}

/// What changes about a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Slot {
    /// The time from which it may be entered or, later than any time, `OCCUPIED` plus an id.
    pub state: u32,
    /// The highest priority that has claimed it in this tick, and 0 between ticks.
    pub claim: u32,
}

/// Everything that moving changes.
#[derive(Clone, Debug)]
pub struct State {
    pub clock: Clock,
    /// How many people are inside and have a way out.
    pub walking: u32,
    pub people: Vec<Person>,
    /// When each person next looks around: once their step is done, or a cell beside them opens.
    pub alarms: Vec<Time>,
    pub slots: Vec<Slot>,
    /// A bit per cell, from which the occupancy layer is counted.
    pub occupancy: Vec<u32>,
}

impl State {
    /// The state at time 0, when `walking` of the `people` have a way out.
    pub fn new(grid: &Grid, people: Vec<Person>, walking: u32) -> Self {
        let mut slots = vec![Slot::zeroed(); grid.len()];
        // The spare word lets a window be read as two words anywhere.
        let mut occupancy = vec![0; grid.len().div_ceil(32) + 1];
        for (id, person) in people.iter().enumerate().filter(|(_, person)| person.is_inside()) {
            slots[person.cell.index()].state = OCCUPIED + id as u32;
            flip(&mut occupancy, person.cell);
        }
        let alarm = |person: &Person| if person.is_inside() { person.due } else { Time::NEVER };
        let alarms = people.iter().map(alarm).collect();
        Self { clock: Clock::zeroed(), walking, people, alarms, slots, occupancy }
    }

    /// Starts a tick, unless nobody is left who can get out. Twin of `layered/advance_clock.wgsl`.
    pub fn advance_clock(&mut self, rules: &Rules) {
        self.clock.beats += 1;
        self.clock.running = u32::from(self.walking > 0);
        self.clock.now.0 += self.clock.running * rules.tick.0;
    }

    /// Gives a turn to everyone whose alarm has rung. Twin of `layered/wake.wgsl`.
    pub fn wake(&self, turns: &mut Vec<Turn>) {
        let undecided = Turn { direction: Direction::STAY, ..Turn::zeroed() };
        let rung = (0..).zip(&self.alarms).filter(|(_, alarm)| **alarm <= self.clock.now);
        turns.clear();
        turns.extend(rung.map(|(id, _)| Turn { id, ..undecided }));
    }
}

fn flip(occupancy: &mut [u32], cell: Cell) {
    occupancy[cell.index() / 32] ^= 1 << (cell.0 % 32);
}

/// What stays the same from tick to tick.
#[derive(Clone, Copy)]
pub struct Map<'a> {
    pub rules: &'a Rules,
    pub grid: &'a Grid,
    /// The path layers, one after the other.
    pub paths: &'a [u32],
}

impl Map<'_> {
    pub fn distance(&self, layer: u32, cell: Cell) -> u32 {
        self.paths[layer as usize * self.grid.len() + cell.index()]
    }

    /// How much closer to the goal of `layer` a step leads.
    pub fn gain(&self, layer: u32, from: Cell, to: Cell) -> i32 {
        let most = i64::from(MOST_GAIN);
        (i64::from(self.distance(layer, from)) - i64::from(self.distance(layer, to)))
            .clamp(-most, most) as i32
    }
}
