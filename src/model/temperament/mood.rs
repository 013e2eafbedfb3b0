//! A person's mood, and where proxies lie. Twin of `temperament/mood.wgsl`.

use std::ops::BitOr;

use bytemuck::{Pod, Zeroable};
use glam::IVec2;

use super::{PROXY_DISTANCE, PROXY_HEADING, PROXY_SIZE};
use crate::model::grid::{Cell, Direction};
use crate::model::layered::Rules;

/// How a person behaves for now. Each trait has some of its bits, as [`super`] lists them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Mood(u32);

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
