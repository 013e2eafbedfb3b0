//! Random numbers as a hash of seed, person, time and purpose. Twin of `layered/chance.wgsl`.

use super::{FOR_CLAIM, ID_BITS, PUSHED, Rules};
use crate::model::features::TEMPERAMENT;
use crate::model::temperament::{Mood, PUSHING};
use crate::model::time::Time;

/// Chris Wellons's `lowbias32`.
pub fn hash(mut x: u32) -> u32 {
    x = (x ^ (x >> 16)).wrapping_mul(0x7feb_352d);
    x = (x ^ (x >> 15)).wrapping_mul(0x846c_a68b);
    x ^ (x >> 16)
}

pub fn roll(rules: &Rules, now: Time, id: u32, purpose: u32) -> u32 {
    hash(hash(rules.seed ^ hash(now.0)) ^ (id << 2 | purpose))
}

/// A rank for claims that is random, new in every tick, unique, and never 0.
pub fn priority(rules: &Rules, now: Time, id: u32, mood: Mood) -> u32 {
    let rank = (roll(rules, now, id, FOR_CLAIM) & !ID_BITS) | (id + 1);
    if rules.uses(TEMPERAMENT) { (rank & !PUSHED) | (mood.get(PUSHING) * PUSHED) } else { rank }
}
