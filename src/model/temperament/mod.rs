//! People who react to the behavior maps (Turkay, Koc and Balcisoy 2011, sections 3.2 and 3.3).
//!
//! A [`Temperament`] is fixed. After each of a person's turns, *react* works out Eq. 8 from it and
//! from the maps where they stand. The outcome is their pace and their [`Mood`], which the layers
//! of their next decision read.

pub mod gpu;
pub mod mood;
pub mod react;

use bytemuck::{Pod, Zeroable};
pub use mood::Mood;

use super::time::Time;

crate::gpu::shared_constants! {
    /// They feel their way around people who have not started yet.
    pub const WANDERING: u32 = 1;
    /// They push for the cell that they claim in this tick.
    pub const PUSHING: u32 = 1 << 1;
    /// The most that each of the next four can be.
    pub const FULL_TRAIT: u32 = 15;
    /// How likely they are to push.
    pub const PUSH: u32 = FULL_TRAIT << 4;
    /// δ.
    pub const CAUTION: u32 = FULL_TRAIT << 8;
    /// The share by which m has shortened their steps.
    pub const HASTE: u32 = FULL_TRAIT << 12;
    /// The weight of v_b, and its direction.
    pub const LEAN: u32 = FULL_TRAIT << 16;
    pub const LEAN_DIRECTION: u32 = 15 << 20;
    /// The direction in which their proxy lies, and d in cells.
    const PROXY_HEADING: u32 = 15 << 24;
    pub const PROXY_DISTANCE: u32 = 3 << 28;
    /// s, or 0 for no proxy. It covers the cells whose squared distance from its center is less.
    pub const PROXY_SIZE: u32 = 3 << 30;
    const PROXY: u32 = PROXY_HEADING | PROXY_DISTANCE | PROXY_SIZE;
    /// Those cells for each size, as nine bits of directions: one cell, a cross, and a square.
    const PROXY_SHAPES: u32 = 0o777_272_020;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Temperament {
    /// Their pace where the maps are 0.
    pub pace: Time,
    /// The square roots of f₀ to f₄, in parts of [`super::maps::UNIT`].
    pub roots: [u32; 5],
}

impl Temperament {
    pub fn is_indifferent(&self) -> bool {
        self.roots == [0; 5]
    }
}
