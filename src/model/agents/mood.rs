//! A person's mood, and where proxies lie. Twin of `agents/mood.wgsl`.

use std::ops::BitOr;

use glam::IVec2;

use crate::model::grid::{Cell, Direction};
use crate::model::rules::Rules;

crate::gpu::shared_constants! {
    /// They feel their way around people who have not started yet.
    pub const WANDERING: u32 = 1;
    /// They push for the cell that they claim in this tick.
    pub const PUSHING: u32 = 1 << 1;
    /// The most that each of the next four can be.
    pub const FULL_TRAIT: u32 = 15;
    /// How likely they are to push.
    pub const PUSH: u32 = FULL_TRAIT << 4;
    /// How much room they keep: δ of Turkay et al. 2011.
    pub const CAUTION: u32 = FULL_TRAIT << 8;
    /// The share by which m has shortened their steps.
    pub const HASTE: u32 = FULL_TRAIT << 12;
    /// The weight of v_b, and its direction.
    pub const LEAN: u32 = FULL_TRAIT << 16;
    pub const LEAN_DIRECTION: u32 = 15 << 20;
    /// The direction in which their proxy lies, and d in cells.
    pub const PROXY_HEADING: u32 = 15 << 24;
    pub const PROXY_DISTANCE: u32 = 3 << 28;
    /// s, or 0 for no proxy. It covers the cells whose squared distance from its center is less.
    pub const PROXY_SIZE: u32 = 3 << 30;
    pub const PROXY: u32 = PROXY_HEADING | PROXY_DISTANCE | PROXY_SIZE;
    /// Those cells for each size, as nine bits of directions: one cell, a cross, and a square.
    pub const PROXY_SHAPES: u32 = 0o777_272_020;
}

crate::gpu::shared_word! {
    /// How a person behaves for now. Each trait has some of its bits, as listed above.
    pub struct Mood(u32);
}

impl Mood {
    /// With this value for one trait, and 0 for the others.
    pub fn of(value: u32, bits: u32) -> Self {
        Self(value << bits.trailing_zeros())
    }

    pub fn get(self, bits: u32) -> u32 {
        (self.0 & bits) >> bits.trailing_zeros()
    }

    pub fn is(self, bit: u32) -> bool {
        self.0 & bit != 0
    }

    pub fn only(self, bits: u32) -> Self {
        Self(self.0 & bits)
    }

    pub fn with(self, bit: u32, set: bool) -> Self {
        self.only(!bit) | Self::of(set.into(), bit)
    }

    /// In cells from the person.
    pub fn proxy_center(self) -> IVec2 {
        Direction(self.get(PROXY_HEADING)).offset() * self.get(PROXY_DISTANCE) as i32
    }

    /// Whether the person's proxy covers the cell at `offset` from them.
    pub fn covers(self, offset: IVec2) -> bool {
        ((offset - self.proxy_center()).length_squared() as u32) < self.get(PROXY_SIZE)
    }
}

impl BitOr for Mood {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The word of the occupancy that counts the proxies on a cell. They have a byte per cell, after
/// the people's bits.
pub fn proxy_word(rules: &Rules, cell: Cell) -> usize {
    (rules.cells / 32 + 1 + cell.0 / 4) as usize
}

pub fn proxy_shift(cell: Cell) -> u32 {
    8 * (cell.0 % 4)
}
