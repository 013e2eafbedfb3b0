//! Counts who passes each opening, and who is in each place with a density limit. The lanes into such a
//! place are open only while it has room.

pub mod cpu;
pub mod gpu;

use super::time::Time;

crate::gpu::shared_constants! {
    /// The peak flow of an opening is that of its busiest so many seconds.
    pub const PEAK_SECONDS: u32 = 15;
    /// Where two streams merge, one is owed at most so many places.
    const MOST_OWED: u32 = 3;
    /// In one of so many ticks the other stream may take the last place, in case nobody is waiting in this one.
    const TICKS_PER_OFFER: u32 = 5;
    /// In one of so many ticks one lane from the floor opens even so, in case those on the stair do not mean to come down.
    const TICKS_PER_WAIT: u32 = 31;
}

crate::gpu::shared_struct! {
    /// There is one for each opening, then one for each density limit, and then one for the ways off each floor.
    pub struct PassageTally {
        /// How many have passed the opening, or are in the place.
        pub count: i32 as atomic,
        /// How many more came from its first side than from its second.
        pub balance: i32 as atomic,
        /// When anyone last passed.
        pub last: Time as atomic,
        /// The most that passed within [`PEAK_SECONDS`], and the count at each of the last such seconds.
        pub most: i32,
        pub history: [i32; 15],
    }
}

const _: () = assert!(PEAK_SECONDS == 15, "`history` needs a place for each second");

impl PassageTally {
    /// The most that passed within [`PEAK_SECONDS`], up to this moment.
    pub fn peak(&self, now: Time) -> u32 {
        let oldest = (now.0 / Time::SECOND.0 + 1) % PEAK_SECONDS;
        self.most.max(self.count - self.history[oldest as usize]) as u32
    }
}

crate::gpu::shared_struct! {
    /// A place that holds only so many people. It is entered from two sides, each with its own lanes.
    pub struct DensityLimit {
        pub capacity: i32,
        /// The lanes of the first side, and then those of the second.
        pub first_slot: u32,
        pub lanes_per_side: u32,
        /// 1 if the sides take turns at the last free place. Otherwise it is kept for the first side.
        pub takes_turns: u32,
        /// The tally of the section of a stair that leads down into it, and from what count on that is a
        /// queue. While that queue is owed a place, the second side waits.
        pub feeder: u32,
        pub queue_from: i32,
    }
}
