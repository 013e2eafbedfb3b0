//! The state that both engines keep. The WGSL twins of these types are in `common/state.wgsl`.

use std::ops::BitOr;

use bytemuck::{Pod, Zeroable};

use super::threads::Word;
use super::{ARRIVING, CASUALTY, ID_BITS, INSIDE, OCCUPIED, OWN_GOALS};
use crate::model::features::SWAPS;
use crate::model::grid::{Cell, Direction};
use crate::model::math::ones;
use crate::model::planning::UNREACHABLE;
use crate::model::temperament::Mood;
use crate::model::time::Time;

/// The parameters of a run.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Rules {
    /// Which of [`crate::model::features`] it uses.
    pub features: u32,
    pub seed: u32,
    /// Of the grid, in cells.
    pub width: u32,
    pub cells: u32,
    pub people: u32,
    pub goals: u32,
    /// What takes a path layer to its waiting layer: `goals`, or 0 while nothing is due to open.
    pub to_waiting: u32,
    /// Where slowness starts among the paths.
    pub slowness_start: u32,
    pub tick: Time,
    /// What a diagonal step costs in the path layers.
    pub diagonal_cost: u32,
    /// What a unit of distance gained is worth, on a straight step and on a diagonal one.
    pub straight_worth: u32,
    pub diagonal_worth: u32,
    /// What each neighbor adds to the cost of a cell.
    pub neighbor_cost: u32,
    /// What a unit of depth costs: in a hazard's trough, and in a congestion's.
    pub hazard_cost: u32,
    pub congestion_cost: u32,
    /// The most that a hazard adds to a step or takes off it, for someone with an open route.
    pub hazard_sway: i32,
    /// What a cell of distance from one's company adds to the cost of a step away from it.
    pub cohesion: u32,
    /// How far away company still counts, in cells.
    pub company_range: u32,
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
    /// The most that the maps add to a person's speed, in parts of [`crate::model::maps::UNIT`].
    pub hurry: u32,
    /// The most that they add to the time gap that a person keeps.
    pub careful_gap: Time,
    /// How long a cell stays closed after people have pushed for it.
    pub tussle_time: Time,
}

impl Rules {
    pub fn uses(&self, feature: u32) -> bool {
        self.features & feature != 0
    }

    /// With the waiting layers in use, or not.
    pub fn awaiting(self, awaiting: bool) -> Self {
        Self { to_waiting: if awaiting { self.goals } else { 0 }, ..self }
    }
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
    /// For someone who is still arriving, this is the index of their source.
    pub cell: Cell,
    /// The path layer that they follow.
    pub layer: u32,
    /// How long a straight step takes them.
    pub pace: Time,
    /// When they may step again.
    pub due: Time,
    /// When they last stepped, or 0. For someone who is out or a casualty, since when.
    pub stepped_at: Time,
    /// The least distance to their goal that they have reached. At 0 they dwell at a waypoint.
    pub closest: u32,
    /// When they finished the step that reached it or, while they dwell, when they will go on.
    pub progressed_at: Time,
    pub mood: Mood,
    /// [`INSIDE`], [`ARRIVING`], [`CASUALTY`], or the number of the exit that they left by.
    pub fate: u32,
    /// The index of the leg of their journey that they are on.
    pub leg: u32,
    /// Whom they keep close to: the first id in the low bits, and above those how many.
    pub company: u32,
}

impl Person {
    pub fn new(cell: Cell, layer: u32, leg: u32, pace: Time, delay: Time) -> Self {
        let due = delay + first_step(pace);
        Self {
            cell,
            layer,
            leg,
            pace,
            due,
            closest: UNREACHABLE,
            progressed_at: due,
            ..Self::zeroed()
        }
    }

    /// For someone as they are at time 0: when they set off, or are due at their source.
    pub fn delay(&self) -> Time {
        if self.is_arriving() { self.due } else { self.due - first_step(self.pace) }
    }

    pub fn is_inside(&self) -> bool {
        self.fate == INSIDE
    }

    pub fn is_arriving(&self) -> bool {
        self.fate == ARRIVING
    }

    /// Inside, or still to arrive.
    pub fn remains(&self) -> bool {
        self.is_inside() || self.is_arriving()
    }

    /// They follow no path layer. Their `closest` only says whether they have a route.
    pub fn has_own_goals(&self) -> bool {
        self.leg == OWN_GOALS
    }

    pub fn is_dwelling(&self) -> bool {
        self.closest == 0
    }

    /// The index of the exit that they left by, and when.
    pub fn departure(&self) -> Option<(usize, Time)> {
        (!self.remains() && self.fate != CASUALTY)
            .then(|| (self.fate as usize - 1, self.stepped_at))
    }

    /// When they left or became a casualty.
    pub fn end(&self) -> Option<Time> {
        (!self.remains()).then_some(self.stepped_at)
    }

    pub fn set_company(&mut self, ids: std::ops::Range<usize>) {
        self.company = ids.start as u32 + ids.len() as u32 * (ID_BITS + 1);
    }

    pub fn company(&self) -> std::ops::Range<usize> {
        let first = (self.company & ID_BITS) as usize;
        first..first + (self.company / (ID_BITS + 1)) as usize
    }
}

/// A walker leaves a cell halfway between its center and the next.
pub fn first_step(pace: Time) -> Time {
    Time(pace.0.div_ceil(2))
}

/// What one person who was woken in this tick is to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Turn {
    pub id: u32,
    /// Where they are. Until someone who dwells has decided, it is the spot that they stroll to.
    pub origin: Cell,
    /// Or, beyond the directions, one of the events `ENTER`, `FALL` and `PASS`.
    pub direction: Direction,
    /// Whom to trade places with, or `NOBODY` for a step to a free cell.
    pub partner: u32,
    pub mood: Mood,
}

impl Turn {
    pub fn is_event(&self) -> bool {
        self.direction.0 >= super::ENTER
    }

    /// A step of someone who steers keeps, in place of their mood, how far they came since the last.
    pub fn note_headway(&mut self, headway: i32) {
        self.mood = bytemuck::cast(headway);
    }

    pub fn headway(&self) -> i32 {
        bytemuck::cast(self.mood)
    }

    pub fn moves(&self) -> bool {
        self.direction != Direction::STAY && !self.is_event()
    }
}

/// What changes about a cell, or about one lane of a gate.
#[derive(Clone, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Slot {
    /// The time from which it may be entered or, later than any time, `OCCUPIED` plus an id.
    pub state: Word,
    /// The highest priority that has claimed it in this tick, and 0 between ticks.
    pub claim: Word,
}

/// Everything that moving changes.
#[derive(Clone, Debug)]
pub struct State {
    pub clock: Clock,
    /// How many people remain and have a way out, now or once something opens.
    pub walking: u32,
    pub people: Vec<Person>,
    /// When each person next looks around: once their step is done, or a better cell opens.
    pub alarms: Vec<Time>,
    /// One for each cell, then one for each lane of a gate.
    pub slots: Vec<Slot>,
    /// A bit per cell, from which the occupancy layer is counted. Any proxies follow.
    pub occupancy: Vec<u32>,
}

impl State {
    /// The state at time 0, when `walking` of the `people` have a way out.
    pub fn new(cells: usize, lanes: usize, people: Vec<Person>, walking: u32) -> Self {
        let alarm = |person: &Person| if person.remains() { person.due } else { Time::NEVER };
        let mut state = Self {
            clock: Clock::zeroed(),
            walking,
            alarms: people.iter().map(alarm).collect(),
            slots: vec![Slot::default(); cells + lanes],
            // The spare word lets a window be read as two words anywhere.
            occupancy: vec![0; cells.div_ceil(32) + 1],
            people: Vec::new(),
        };
        for (id, person) in (0..).zip(&people).filter(|(_, person)| person.is_inside()) {
            state.slots[person.cell.index()].state.set(OCCUPIED + id);
            state.flip(person.cell);
        }
        Self { people, ..state }
    }

    /// Starts a tick, unless nobody is left who can get out. Twin of `layered/advance_clock.wgsl`.
    pub fn advance_clock(&mut self, rules: &Rules) {
        self.clock.beats += 1;
        self.clock.running = u32::from(self.walking > 0);
        self.clock.now.0 += self.clock.running * rules.tick.0;
    }

    /// Gives a turn to everyone whose alarm has rung. Twin of `layered/wake.wgsl`.
    pub fn wake(&self, turns: &mut Vec<Turn>) {
        const WAKE_RUN: usize = u32::BITS as usize;
        let now = self.clock.now;
        let undecided = Turn { direction: Direction::STAY, ..Turn::zeroed() };
        turns.clear();
        for (first, run) in (0..).step_by(WAKE_RUN).zip(self.alarms.chunks(WAKE_RUN)) {
            let bits = run.iter().zip(0..).map(|(alarm, nth)| u32::from(*alarm <= now) << nth);
            let rung = ones(bits.fold(0, BitOr::bitor));
            turns.extend(rung.map(|nth| Turn { id: first + nth, ..undecided }));
        }
    }

    /// Whether anyone may look at who is in their way, and so contest an occupied cell.
    pub(super) fn may_swap(&self, rules: &Rules) -> bool {
        rules.uses(SWAPS) && self.clock.now < rules.only_queues_from
    }

    pub(super) fn flip(&mut self, cell: Cell) {
        self.occupancy[cell.index() / 32] ^= 1 << (cell.0 % 32);
    }

    /// Returns the highest claim before this one.
    #[inline]
    pub fn claim(&self, slot: usize, priority: u32) -> u32 {
        self.slots[slot].claim.raise(priority)
    }

    /// Whether `priority` won the slot. The winner clears the claim for the next tick.
    #[inline]
    pub fn take_claim(&self, slot: usize, priority: u32) -> bool {
        let claim = &self.slots[slot].claim;
        let won = claim.get() == priority;
        if won {
            claim.set(0);
        }
        won
    }

    /// The time from which a slot may be entered. If it is occupied, that is later than any.
    #[inline]
    pub fn opens_at(&self, slot: usize) -> Time {
        Time(self.slots[slot].state.get())
    }

    #[inline]
    pub fn close_until(&self, slot: usize, time: Time) {
        self.slots[slot].state.set(time.0);
    }
}
