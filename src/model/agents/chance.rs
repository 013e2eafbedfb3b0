//! Random numbers as a hash of seed, person, time and purpose. Twin of `agents/chance.wgsl`.

use super::mood::PUSHING;
use super::{ID_BITS, Mood};
use crate::model::rules::{Rules, TEMPERAMENT};
use crate::model::time::Time;

crate::gpu::shared_constants! {
    /// What a random number is drawn for. There is room for 2,048 purposes.
    pub const FOR_CHOICE: u32 = 0;
    pub const FOR_BLOCKER: u32 = 1;
    pub const FOR_CLAIM: u32 = 2;
    pub const FOR_WANDERING: u32 = 3;
    /// Above every person's priority.
    pub const TOP_PRIORITY: u32 = u32::MAX;
    /// The bit that ranks those who push above those who do not.
    pub const PUSHED: u32 = 1 << 31;
    /// The claim on a cell that two people push for, which neither wins.
    pub const CONTESTED: u32 = TOP_PRIORITY - 1;
}

/// Chris Wellons's `lowbias32`.
pub fn hash(mut x: u32) -> u32 {
    x = (x ^ (x >> 16)).wrapping_mul(0x7feb_352d);
    x = (x ^ (x >> 15)).wrapping_mul(0x846c_a68b);
    x ^ (x >> 16)
}

/// The id takes 21 bits of a word, and the purpose those below and above it.
pub fn roll(rules: &Rules, now: Time, id: u32, purpose: u32) -> u32 {
    hash(hash(rules.seed ^ hash(now.0)) ^ (purpose >> 2 << 23 | id << 2 | purpose & 3))
}

/// A rank for claims that is random, new in every tick, unique, and never 0.
pub fn priority(rules: &Rules, now: Time, id: u32, mood: Mood) -> u32 {
    let rank = (roll(rules, now, id, FOR_CLAIM) & !ID_BITS) | (id + 1);
    if rules.uses(TEMPERAMENT) { (rank & !PUSHED) | (mood.get(PUSHING) * PUSHED) } else { rank }
}
