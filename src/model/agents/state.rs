//! All that changes as people move, as both engines keep it.

use std::ops::{BitOr, Range};

use bytemuck::Zeroable;
use serde::{Deserialize, Serialize};

use super::word::Word;
use super::{OCCUPIED, Person, Turn};
use crate::model::grid::{Cell, Direction};
use crate::model::math::ones;
use crate::model::rules::{Rules, SWAPS};
use crate::model::time::Time;

crate::gpu::shared_struct! {
    pub struct Clock {
        pub now: Time,
        /// 0 once nobody is left who can get out. The time then stands still, and ticks do nothing.
        pub running: u32,
        /// How many ticks were dispatched, running or not.
        pub ticks: u32,
    }
}

crate::gpu::shared_struct! {
    /// What the kernels count. It heads the buffer of wake times.
    pub struct Counters {
        /// How many people remain and have a way out, now or once something opens.
        pub walking: u32 as atomic,
        /// When anyone who steers last asked the host planner for help.
        pub requested_at: Time as atomic,
    }
}

crate::gpu::shared_struct! {
    /// What changes about a cell, or about one lane of a flow limit.
    pub struct Slot {
        /// The time from which it may be entered. While someone is in it, that is [`OCCUPIED`]
        /// plus their id, which is later than any time.
        pub state: u32,
        /// The highest priority that has claimed it in this tick, and 0 between ticks.
        pub claim: u32 as atomic,
    }
}

/// A [`Slot`] that any thread may change.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[repr(C)]
pub struct AtomicSlot {
    pub state: Word,
    pub claim: Word,
}

/// Everything that moving changes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    pub clock: Clock,
    pub counters: Counters,
    pub people: Vec<Person>,
    /// When each person next looks around: once their step is done, or a better cell opens.
    pub wake_times: Vec<Time>,
    /// One for each cell, then one for each lane of a flow limit.
    pub slots: Vec<AtomicSlot>,
    /// A bit per cell, from which the occupancy layer is counted. With temperament, a byte
    /// per cell follows, which counts the proxies on it.
    pub occupancy: Vec<u32>,
}

impl State {
    /// The state at time 0, when `walking` of the `people` have a way out.
    pub fn new(cells: usize, lanes: usize, people: Vec<Person>, walking: u32) -> Self {
        let wake_time = |person: &Person| if person.remains() { person.due } else { Time::NEVER };
        let mut state = Self {
            clock: Clock::zeroed(),
            counters: Counters { walking, requested_at: Time::ZERO },
            wake_times: people.iter().map(wake_time).collect(),
            slots: vec![AtomicSlot::default(); cells + lanes],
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

    /// Starts a tick, unless nobody is left who can get out. Twin of `agents/advance_clock.wgsl`.
    pub fn advance_clock(&mut self, rules: &Rules) {
        self.clock.ticks += 1;
        self.clock.running = u32::from(self.counters.walking > 0);
        self.clock.now.0 += self.clock.running * rules.tick.0;
    }

    /// Gives a turn to everyone of these ids whose wake time has come. Twin of `agents/wake.wgsl`.
    pub fn wake(&self, ids: &[Range<usize>], turns: &mut Vec<Turn>) {
        const WAKE_RUN: usize = u32::BITS as usize;
        let now = self.clock.now;
        let undecided = Turn { direction: Direction::STAY, ..Turn::zeroed() };
        turns.clear();
        let runs = ids.iter().flat_map(|ids| {
            (ids.start as u32..)
                .step_by(WAKE_RUN)
                .zip(self.wake_times[ids.clone()].chunks(WAKE_RUN))
        });
        for (first, run) in runs {
            let bits =
                run.iter().zip(0..).map(|(wake_time, nth)| u32::from(*wake_time <= now) << nth);
            let due = ones(bits.fold(0, BitOr::bitor));
            turns.extend(due.map(|nth| Turn { id: first + nth, ..undecided }));
        }
    }

    /// Whether anyone may look at who is in their way, and so contest an occupied cell.
    pub fn may_swap(&self, rules: &Rules) -> bool {
        rules.uses(SWAPS) && self.clock.now < rules.only_queues_from
    }

    pub fn flip(&mut self, cell: Cell) {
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
