//! Behavior maps (Turkay, Koc and Balcisoy 2011, section 3.1), and what else is worth a map.
//!
//! They lie on a coarse grid, whose squares are called *patches* here. On every whole second,
//! *sample* has everyone add their velocity to their patch's census, and *digest* filters the
//! censuses over time and turns them into entropy, surprise and a record of the run.

pub mod cpu;
pub mod gpu;
mod information;
#[cfg(test)]
mod tests;

use bytemuck::Zeroable;

use super::agents::{Person, Status};
use super::grid::{Cell, MARGIN};
use super::math::Sum;
use super::time::Time;

crate::gpu::shared_constants! {
    /// Velocities and distances are in these parts of a cell.
    pub const FINE_CELL: u32 = 32;
    /// The words of a histogram. The first 16 are bins: the four straight directions and the four
    /// diagonal ones for slow walkers, then the same for brisk ones, each counterclockwise.
    const CENSUS: u32 = 20;
    const STANDING: u32 = 16;
    /// A census also counts those whose velocity is not known yet, how far the others went, and
    /// who was just struck down.
    const NEWCOMERS: u32 = 17;
    const DISTANCE: u32 = 18;
    const STRUCK: u32 = 19;
    /// The weight of one person in a filtered histogram.
    const PERSON: u32 = 4096;
    pub const FULL_RETENTION: u32 = 256;
    /// How many seconds count as recent.
    const RECENT: u32 = 4;
    /// Entropy counts in full where this much is remembered: eight person-seconds.
    const QUORUM: u32 = 8 * PERSON;
    /// A probability of 1.
    const WHOLE: u32 = 1 << 15;
    /// One bit of information.
    const BIT: u32 = 4096;
    /// log₂ 9 and log₂ 17, for so many sectors and bins, which scale both maps to [0, 1].
    const MOST_ENTROPY: u32 = 12_984;
    const MOST_DIVERGENCE: u32 = 16_742;
}

pub type Histogram = [u32; CENSUS as usize];

crate::gpu::shared_struct! {
    pub struct MapRules {
        /// How many cells a patch is wide.
        pub side: u32,
        pub columns: u32,
        pub patches: u32,
        /// How much of the past is left after a second, in parts of [`FULL_RETENTION`].
        pub retention: u32,
        /// w₁ of Eq. 5. The rest goes to surprise.
        pub entropy_weight: u32,
        /// The records are of the seconds from `start` to `end`.
        pub start: Time,
        pub end: Time,
    }
}

crate::gpu::shared_struct! {
    /// A square of the maps, as of the last whole second.
    pub struct Patch {
        /// The cells that its density is taken over, or 0 if none of it is walkable.
        pub floor: u32,
        /// The head count above which it is congested.
        pub dense_above: u32,
        pub people: u32,
        /// Eq. 3, 4 and 5.
        pub entropy: u32,
        pub surprise: u32,
        pub blend: u32,
        /// √β of Eq. 8: for aggressiveness, and for carefulness, which surprise takes away from.
        pub drive: u32,
        pub wariness: u32,
    }
}

crate::gpu::shared_struct! {
    /// A patch's censuses, filtered over time.
    pub struct Memory {
        /// Their sum, of which one part in [`RECENT`] passes into the past each second.
        pub recent: Histogram,
        /// What has passed, fading by [`MapRules::retention`].
        pub past: Histogram,
    }
}

crate::gpu::shared_struct! {
    /// What a patch has seen over the run.
    pub struct Record {
        pub person_seconds: u32,
        pub most_people: u32,
        pub seconds_occupied: u32,
        pub seconds_alone: u32,
        pub seconds_dense: u32,
        pub last_occupied: Time,
        /// How many seconds of walking or standing were measured, and how far they led.
        pub strides: u32,
        pub distance: Sum,
        /// Summed over person-seconds.
        pub entropy: Sum,
        pub most_surprise: u32,
        /// 0 once its memory has faded, so that it needs no work.
        pub remembered: u32,
    }
}

crate::gpu::shared_struct! {
    /// Where a person was on the last whole second, or cell 0, and their smoothed velocity.
    pub struct Track {
        pub cell: Cell,
        pub x: i32,
        pub y: i32,
    }
}

crate::gpu::shared_struct! {
    /// The patch that a row's first cell is in, and the row's floor.
    pub struct PatchRow {
        pub first: u32,
        pub floor: u32,
    }
}

/// How patches lie on the grid. Each floor's are ringed by empty ones, so every patch that has
/// people in it has eight neighbors.
#[derive(Clone, Debug)]
pub struct Patchwork {
    pub rules: MapRules,
    /// One for each row of cells.
    pub rows: Vec<PatchRow>,
    /// With nobody in them. The squares come first, and then the plots.
    pub patches: Vec<Patch>,
    /// Where walls split a square, each part of it is also a patch of its own, a *plot*, so that no record
    /// reaches through a wall. This is each cell's plot, or 0.
    pub plots: Vec<u32>,
}

impl Patchwork {
    pub fn patch_of(&self, cell: Cell, width: u32) -> usize {
        (self.rows[(cell.0 / width) as usize].first + (cell.0 % width - MARGIN) / self.rules.side)
            as usize
    }

    /// The patch whose record is that of a cell.
    pub fn plot_of(&self, cell: Cell, width: u32) -> usize {
        match self.plots[cell.index()] {
            0 => self.patch_of(cell, width),
            plot => plot as usize,
        }
    }

    /// The square of a cell, and its plot if it has one.
    fn patches_at(&self, cell: Cell, width: u32) -> impl Iterator<Item = usize> + use<> {
        let plot = self.plots[cell.index()] as usize;
        [self.patch_of(cell, width)].into_iter().chain((plot != 0).then_some(plot))
    }
}

/// A casualty is someone who has suddenly stopped, for as long as that is news.
pub fn is_seen(person: &Person, now: Time) -> bool {
    person.is_inside()
        || (person.status == Status::CASUALTY
            && (now - person.stepped_at).0 < 2 * RECENT * Time::SECOND.0)
}

/// Everything that mapping changes. It is empty in a run without maps.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Maps {
    pub patches: Vec<Patch>,
    pub memories: Vec<Memory>,
    pub records: Vec<Record>,
    pub tracks: Vec<Track>,
}

impl Maps {
    /// The maps at time 0, which counts toward peaks but not toward any sum.
    pub fn new(patchwork: &Patchwork, width: u32, people: &[Person]) -> Self {
        let mut patches = patchwork.patches.clone();
        let mut tracks = vec![Track::zeroed(); people.len()];
        for (person, track) in people.iter().zip(&mut tracks).filter(|(it, _)| it.is_inside()) {
            track.cell = person.cell;
            patchwork.patches_at(person.cell, width).for_each(|it| patches[it].people += 1);
        }
        let counts = u32::from(patchwork.rules.start == Time::ZERO);
        let record =
            |patch: &Patch| Record { most_people: counts * patch.people, ..Record::zeroed() };
        Self {
            memories: vec![Memory::zeroed(); patches.len()],
            records: patches.iter().map(record).collect(),
            patches,
            tracks,
        }
    }
}
