//! Once a second, everyone finds out which way the crowd around them thins out. Their course then bends
//! that way, so that a crowd uses the whole width of a road or a gate.
//!
//! They fit a plane to the densities of the nine blocks around them, each weighted by its floor. Where
//! people in those blocks go different ways, nobody spreads, since that would break up their lanes.

pub mod cpu;
pub mod gpu;

use super::fields::blocks::Blocks;

crate::gpu::shared_constants! {
    /// The density counts up to 3 /m², in 256ths.
    const DENSEST: u32 = 3 * 256;
    /// How many blocks one thread clears, so that one dispatch covers the largest grid.
    const CLEAR_RUN: u32 = 4;
    /// The square of the mean of everyone's directions, in 256ths, below which nobody spreads.
    const LEAST_ACCORD: u32 = 64;
}

crate::gpu::shared_struct! {
    /// What is counted in a block.
    pub struct BlockTally {
        /// The people in the low half, and the block's cells in the high one.
        pub counts: u32 as atomic,
        /// The sum of the directions of their routes in sixteenths, with half of the word for x and y each.
        pub flow: i32 as atomic,
    }
}

/// With nobody in them.
pub fn empty_tallies(blocks: &Blocks) -> Vec<BlockTally> {
    blocks.floors.iter().map(|floor| BlockTally { counts: floor << 16, flow: 0 }).collect()
}
