//! What is special about a cell: its exit, its pace, its way to another floor, its flow limit. Twin of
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
    #[derive(Eq, Hash)]
    pub struct CellProperties {
        /// The number of its exit, counted from 1, or 0 for none.
        pub exit: u32,
        /// How long it stays closed behind someone.
        pub time_gap: Time,
        /// The directions in which nobody may leave it, and those that lead uphill.
        pub barred: u32,
        pub uphill: u32,
        /// Factors on the time that a step out of it takes, and on what that costs a route: on the
        /// level or downhill, and uphill.
        pub paces: UVec2,
        pub costs: UVec2,
        /// 1 if it is part of a stair.
        pub is_stair: u32,
        /// 1 on stairs and ramps, and on the landings between them. No queue there turns a route away.
        pub in_stairwell: u32,
        /// The cells of the 5 × 5 around it that are behind a wall, a bit each.
        pub hidden: u32,
        /// Where [`Direction::CROSS`] leads. That cell leads back here.
        pub link: Cell,
        /// The directions in which leaving it passes the flow limit. For an exit, entering it does.
        pub across: u32,
        pub limit: FlowLimit,
    }
}

crate::gpu::shared_struct! {
    /// A place that lets only so many people through. It has slots of its own, one of which a move
    /// through it has to find open and win like a cell.
    #[derive(Default, Eq, Hash)]
    pub struct FlowLimit {
        /// 0 for no limit.
        pub first_slot: u32,
        /// A slot lets one person through per tick, so a high limit has several.
        pub lanes: u32,
        /// The time between two people in one lane.
        pub interval: Time,
        /// How much idle time it saves up, so that a few can pass side by side. A turnstile has none.
        pub slack: Time,
    }
}

impl CellProperties {
    /// The properties of an ordinary cell.
    pub fn plain(time_gap: Time) -> Self {
        Self {
            time_gap,
            paces: UVec2::splat(FACTOR_ONE),
            costs: UVec2::splat(FACTOR_ONE),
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
    /// How many lanes all flow limits have.
    pub lanes: u32,
}

impl PropertyTable {
    pub fn new(plain: CellProperties) -> Self {
        Self { list: vec![plain], known: FxHashMap::from_iter([(plain, 0)]), lanes: 0 }
    }

    pub fn index_of(&mut self, properties: CellProperties) -> u32 {
        *self.known.entry(properties).or_insert_with(|| {
            self.list.push(properties);
            self.list.len() as u32 - 1
        })
    }
}
