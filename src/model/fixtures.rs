//! What is special about a cell: its exit, its pace, its way to another floor, its gate. Twin of
//! `common/fixtures.wgsl`.
//!
//! Most cells have nothing special, and many share what they have. So a cell holds only the index
//! of its fixture.

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;

use super::grid::{Cell, Direction};
use super::time::Time;

crate::gpu::shared_constants! {
    /// A factor of 1 on the time or the cost of a step.
    pub const PLAIN: u32 = 64;
    const FIXTURE_WORDS: u32 = (size_of::<Fixture>() / 4) as u32;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(C)]
pub struct Fixture {
    /// The number of its exit, counted from 1, or 0 for none.
    pub exit: u32,
    /// How long it stays closed behind someone.
    pub time_gap: Time,
    /// The directions in which nobody may leave it, and those that lead uphill.
    pub barred: u32,
    pub uphill: u32,
    /// Factors on the time that a step out of it takes, and on what that costs a route: on the
    /// level or downhill, and uphill.
    pub paces: [u32; 2],
    pub costs: [u32; 2],
    /// 1 if it is part of a stair.
    pub is_stair: u32,
    /// Where [`Direction::CROSS`] leads. That cell leads back here.
    pub link: Cell,
    /// The directions in which leaving it passes the gate. For an exit, entering it does.
    pub across: u32,
    pub gate: Gate,
}

/// A place that lets only so many people through. It has slots of its own, one of which a move
/// through it has to find open and win like a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(C)]
pub struct Gate {
    /// 0 for no gate.
    pub first_slot: u32,
    /// A slot lets one person through per tick, so a fast gate has several.
    pub lanes: u32,
    /// The time between two people in one lane.
    pub interval: Time,
    /// How much idle time it saves up, so that a few can pass side by side. A turnstile has none.
    pub slack: Time,
}

impl Fixture {
    /// That of an ordinary cell.
    pub fn plain(time_gap: Time) -> Self {
        Self { time_gap, paces: [PLAIN; 2], costs: [PLAIN; 2], ..Self::zeroed() }
    }

    /// Which of its paces and costs a step has.
    pub fn slope(&self, direction: Direction) -> usize {
        usize::from(self.uphill & direction.bit() != 0)
    }
}

/// Each different fixture, once. The first is the plain one.
#[derive(Clone, Debug)]
pub struct Fixtures {
    pub list: Vec<Fixture>,
    known: FxHashMap<Fixture, u32>,
    /// The slots of all gates.
    pub lanes: u32,
}

impl Fixtures {
    pub fn new(plain: Fixture) -> Self {
        Self { list: vec![plain], known: FxHashMap::from_iter([(plain, 0)]), lanes: 0 }
    }

    pub fn index_of(&mut self, fixture: Fixture) -> u32 {
        *self.known.entry(fixture).or_insert_with(|| {
            self.list.push(fixture);
            self.list.len() as u32 - 1
        })
    }
}
