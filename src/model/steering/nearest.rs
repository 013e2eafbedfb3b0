//! The nearest few of many, in order. Twin of `steering/nearest.wgsl`.

use crate::model::agents::{ID_BITS, NOBODY};

/// Each key has a distance in its high bits, and a place in the index below.
pub struct Nearest<const COUNT: usize>([u32; COUNT]);

/// `share` is the distance over the farthest that counts.
pub fn key_of(share: f32, slot: u32) -> u32 {
    (share * (NOBODY / (ID_BITS + 1) - 1) as f32) as u32 * (ID_BITS + 1) + slot
}

impl<const COUNT: usize> Nearest<COUNT> {
    pub fn new() -> Self {
        Self([NOBODY; COUNT])
    }

    pub fn would_keep(&self, key: u32) -> bool {
        key < self.0[COUNT - 1]
    }

    pub fn insert(&mut self, key: u32) {
        let keys = self.0;
        self.0 = std::array::from_fn(|nth| {
            keys[nth].min(key).max(if nth == 0 { 0 } else { keys[nth - 1] })
        });
    }

    pub fn slots(&self) -> impl Iterator<Item = usize> {
        self.0.iter().take_while(|&&key| key != NOBODY).map(|key| (key & ID_BITS) as usize)
    }
}
