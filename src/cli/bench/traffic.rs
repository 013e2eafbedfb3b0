//! Estimates the bytes that a tick moves, and measures how many the device can.

use std::hint::black_box;

use rayon::prelude::*;

use super::{Spread, seconds_for};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::limits;
use crate::model::agents::journeys::Leg;
use crate::model::agents::{Person, Slot, Turn};
use crate::model::maps::{Memory, Patch, Record, Track};
use crate::model::rules::{EVENTS, TEMPERAMENT, VENUES};
use crate::model::smoke::{Air, Exposure};
use crate::model::steering::Body;
use crate::model::steering::index::Neighbor;
use crate::model::venues::Visit;
use crate::simulation::engine::{Lap, Stage};
use crate::world::World;

const WORD: usize = size_of::<u32>();
const TURN: usize = size_of::<Turn>();
const PERSON: usize = size_of::<Person>();
const SLOT: usize = size_of::<Slot>();
const BODY: usize = size_of::<Body>();
const NEIGHBOR: usize = size_of::<Neighbor>();

/// The bytes that a stage asks for: each item that it reads or writes, once for each use. It knows
/// nothing of caches or their lines, and in steering it supposes a usual number of neighbors.
pub fn estimate(stage: Stage, world: &World, lap: &Lap) -> usize {
    let (people, turns) = (world.people.len(), lap.turns as usize);
    let on_their_beat = world.arena.as_ref().map_or(0, |it| turns / it.steering.beat as usize);
    match stage {
        Stage::Wake => WORD * (people + turns),
        Stage::Prepare if world.rules.uses(EVENTS) => {
            turns * (TURN + PERSON + 2 * size_of::<Leg>() + 2 * WORD)
        }
        // Nine distances, five rows of occupancy and the terrain.
        Stage::Decide => turns * (TURN + PERSON + 8 * SLOT + (9 + 5 + 1) * WORD),
        // Two words of occupancy, the terrain, a distance and a wake time.
        Stage::Commit => turns * (TURN + 2 * PERSON + 2 * SLOT + (2 + 3) * WORD),
        Stage::Index => turns * (BODY + 2 * NEIGHBOR),
        Stage::Planning => turns * TURN + on_their_beat * 2 * BODY,
        Stage::Perception | Stage::Prediction => on_their_beat * (BODY + 16 * NEIGHBOR),
        Stage::Reaction => turns * (2 * BODY + 8 * NEIGHBOR),
        Stage::Locomotion => turns * 2 * (TURN + PERSON + BODY),
        Stage::Maps
            if let Some(patchwork) = &world.patchwork
                && lap.progress.now.is_whole_second() =>
        {
            let patch = size_of::<(Patch, Memory, Record)>();
            people * (PERSON + 2 * size_of::<Track>()) + patchwork.patches.len() * 2 * patch
        }
        Stage::Temperament if world.rules.uses(TEMPERAMENT) => {
            turns * (TURN + PERSON + size_of::<Patch>())
        }
        Stage::Measure if !world.gauges.is_empty() => turns * (TURN + 2 * WORD),
        Stage::Passages if world.rules.openings + world.rules.density_limits > 0 => {
            turns * (TURN + 2 * WORD)
        }
        Stage::Density if world.blocks.is_some() && lap.progress.now.is_whole_second() => {
            people * (2 * PERSON + 12 * WORD)
        }
        Stage::Venues if world.rules.uses(VENUES) => {
            turns * (TURN + PERSON + size_of::<(Leg, Visit)>() + 2 * WORD)
        }
        Stage::Exposure if world.smoke.is_some() && lap.progress.now.is_whole_second() => {
            people * (PERSON + size_of::<(Air, Exposure, Exposure)>() + 2 * WORD)
        }
        Stage::Prepare
        | Stage::Exposure
        | Stage::Venues
        | Stage::Passages
        | Stage::Density
        | Stage::Maps
        | Stage::Temperament
        | Stage::Measure => 0,
    }
}

/// The bytes per second that a plain copy reads and writes, of more than a cache holds.
pub fn copy_bandwidth(gpu: Option<&Gpu>) -> Result<f64> {
    const TRIALS: usize = 3;
    const BYTES: usize = limits::BINDING_BYTES as usize;
    const CHUNK: usize = 4 << 20;
    let seconds = if let Some(gpu) = gpu {
        gpu.time_copies(BYTES, TRIALS)?
    } else {
        let (one, mut other) = (vec![1u8; BYTES], vec![2u8; BYTES]);
        let mut copy = || {
            let chunks = black_box(&mut other).par_chunks_mut(CHUNK).zip(one.par_chunks(CHUNK));
            chunks.for_each(|(to, from)| to.copy_from_slice(from));
            Ok(())
        };
        (0..TRIALS).map(|_| seconds_for(&mut copy)).collect::<Result<_>>()?
    };
    Ok(2.0 * BYTES as f64 / Spread::of(seconds).median)
}
