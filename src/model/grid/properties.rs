//! What is special about a cell: its exit, its pace, its way to another floor, its flow limits. Twin of
//! `grid/properties.wgsl`.
//!
//! Most cells have nothing special, and many share what they have. So a cell holds only the index
//! of its properties.

use bytemuck::Zeroable;
use glam::UVec2;
use rustc_hash::FxHashMap;

use super::{Cell, Direction, FACTOR_ONE};
use crate::model::time::Time;

crate::gpu::shared_struct! {
    /// What every turn reads comes first, so that it mostly lies in one line of the cache.
    #[derive(Eq, Hash)]
    pub struct CellProperties {
        /// How long it stays closed behind someone.
        pub time_gap: Time,
        /// How long someone in it who has lost patience waits between looks, if that is longer.
        pub rest: Time,
        /// The cells of the 5 × 5 around it that are behind a wall, a bit each.
        pub hidden: u32,
        /// The index of the first of its flow limits, or 0.
        pub first_limit: u32,
        /// The directions in which nobody may leave it, and those that lead uphill.
        pub barred: u32,
        pub uphill: u32,
        /// Factors on what a step out of it costs a route, and on the time that it takes: on the
        /// level or downhill, and uphill.
        pub costs: UVec2,
        pub paces: UVec2,
        /// Where its row starts in the table of restrictions.
        pub restriction: u32,
        /// 1 if it is part of a stair.
        pub is_stair: u32,
        /// 1 on stairs and ramps, and on the landings between them. No queue there turns a route away.
        pub in_stairwell: u32,
        /// The number of its exit, counted from 1, or 0 for none.
        pub exit: u32,
        /// Where [`Direction::CROSS`] leads. That cell leads back here.
        pub link: Cell,
        /// The part of its paces that is due to zones, and not to a stair.
        pub zone_pace: u32,
        /// The rate at which it carries people, if it is part of a running escalator or walkway, and 1 if they
        /// also walk on it.
        pub drive: u32,
        pub is_walked: u32,
    }
}

crate::gpu::shared_struct! {
    /// What some of the moves out of a cell pass: an opening, or the border of a place with a density limit.
    ///
    /// It has slots of its own, its *lanes*. A move has to find one of them open, and win it like a cell.
    #[derive(Default, Eq, Hash)]
    pub struct FlowLimit {
        /// The directions of those moves. [`Direction::STAY`] stands for coming in at a source.
        pub across: u32,
        pub first_slot: u32,
        /// A lane lets one person through per tick, so a high limit has several. With none, it only counts.
        pub lanes: u32,
        /// The time between two people in one lane, or 0 where a density limit opens the lanes.
        pub interval: Time,
        /// An escalator's interval once it has stopped, and the time at which it stops. That time is 0 for
        /// any other limit.
        pub later_interval: Time,
        pub changes_at: Time,
        /// How much idle time it saves up, so that a few can pass side by side. A turnstile has none.
        pub slack: Time,
        /// The index of its tally, and what such a move adds to the count and to the balance there.
        pub tally: u32,
        pub change: i32,
        pub side: i32,
        /// The index of the cell's next flow limit, or 0.
        pub next: u32,
    }
}

impl CellProperties {
    /// The properties of an ordinary cell.
    pub fn plain(time_gap: Time) -> Self {
        Self {
            time_gap,
            rest: time_gap,
            paces: UVec2::splat(FACTOR_ONE),
            costs: UVec2::splat(FACTOR_ONE),
            zone_pace: FACTOR_ONE,
            ..Self::zeroed()
        }
    }

    /// Which of its paces and costs a step has.
    pub fn slope(&self, direction: Direction) -> usize {
        usize::from(self.uphill & direction.bit() != 0)
    }
}

/// Each different set of properties, once. The first is that of an ordinary cell.
#[derive(Clone, Debug)]
pub struct PropertyTable {
    pub list: Vec<CellProperties>,
    known: FxHashMap<CellProperties, u32>,
    /// The flow limits of all cells. The first is not used.
    pub limits: Vec<FlowLimit>,
    /// In a row, each word has the directions in which some types of occupants may not leave a cell. The
    /// first row is all 0, and there are none where nobody is restricted.
    pub restrictions: Vec<u32>,
    /// How many lanes all flow limits have.
    pub lanes: u32,
}

impl PropertyTable {
    pub fn new(plain: CellProperties) -> Self {
        let known = FxHashMap::from_iter([(plain, 0)]);
        let limits = vec![FlowLimit::default()];
        Self { list: vec![plain], known, limits, restrictions: Vec::new(), lanes: 0 }
    }

    #[inline(always)]
    pub fn restrictions_of(&self, properties: &CellProperties, column: u32) -> u32 {
        match properties.restriction {
            0 => 0,
            row => self.restrictions[(row + column) as usize],
        }
    }

    pub fn index_of(&mut self, properties: CellProperties) -> u32 {
        *self.known.entry(properties).or_insert_with(|| {
            self.list.push(properties);
            self.list.len() as u32 - 1
        })
    }
}
