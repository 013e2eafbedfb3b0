//! Runs value iteration on the device, sweeping only the tiles that the front has reached.

use bytemuck::{Pod, Zeroable};

use super::Problem;
use crate::error::Result;
use crate::gpu::{Buffers, Gpu, Kernel, Pacer, Shader};
use crate::model::features::{COSTS, SLOWNESS};
use crate::model::grid::{TILE, Terrain};
use crate::model::shader;

crate::gpu::shared_constants! {
    /// Workgroups per row of a round's dispatch, since one dimension holds only 65,535.
    const ROUND_WIDTH: u32 = 256;
}

pub const SEED: Shader =
    shader!("planning/seed", "common/fixtures", "planning/problem", "planning/front");
pub const NEXT_ROUND: Shader =
    shader!("planning/next_round", "common/fixtures", "planning/problem", "planning/front");
pub const SWEEP_TILE: Shader =
    shader!("planning/sweep_tile", "common/fixtures", "planning/problem", "planning/front");
pub const SWEEP_ALL: Shader = shader!("planning/sweep_all", "common/fixtures", "planning/problem");

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Extent {
    pub width: u32,
    pub height: u32,
    pub goals: u32,
    pub layers: u32,
    pub diagonal_cost: u32,
    pub toll: u32,
    pub slowness_start: u32,
}

impl Extent {
    fn of(problem: Problem) -> Self {
        let Problem { grid, diagonal_cost, toll, slowness_start, .. } = problem;
        let (goals, layers) = (problem.goals.len() as u32, problem.layers() as u32);
        Self {
            width: grid.width,
            height: grid.height,
            goals,
            layers,
            diagonal_cost,
            toll,
            slowness_start,
        }
    }

    /// Across, up, and layers.
    fn tiles(&self) -> [u32; 3] {
        [self.width / TILE, self.height / TILE, self.layers]
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Round {
    pub groups_x: u32,
    pub groups_y: u32,
    pub groups_z: u32,
    pub number: u32,
    pub tiles: u32,
}

/// Leaves the layers, one after the other, in its buffer `paths`.
pub struct Planner {
    pub buffers: Buffers,
    extent: Extent,
    features: u32,
    seed: Kernel,
    next_round: Kernel,
    sweep_tile: Kernel,
}

impl Planner {
    /// Whether the layers fit into one buffer of this device.
    pub fn fits(gpu: &Gpu, problem: Problem) -> bool {
        let grids = problem.layers() / problem.goals.len() * size_of_val(&problem.grid.terrain[..]);
        let terrain = grids + size_of_val(&problem.grid.fixtures.list[..]);
        (problem.words() * size_of::<u32>()).max(terrain) as u64 <= gpu.largest_binding()
    }

    /// Makes room for `problem`, and for any with no more layers.
    pub fn new(gpu: &Gpu, problem: Problem) -> Result<Self> {
        let extent = Extent::of(problem);
        let tile_count = extent.tiles().iter().product::<u32>() as usize;
        let features = (problem.grid.features() & if problem.is_timed { u32::MAX } else { !COSTS })
            | if problem.slowness_start == 0 { 0 } else { SLOWNESS };

        let mut buffers = Buffers::new(gpu);
        buffers.single("extent", extent);
        buffers.single("this_round", Round::zeroed());
        let fixtures = Vec::from_iter(problem.grid.fixtures.list.iter().rev().copied());
        buffers
            .filled("terrain", &[&terrain_of(problem), bytemuck::cast_slice(&fixtures)].concat());
        buffers.filled("goals", &[&problem.goals.bits[..], &problem.goals.avoid_stairs].concat());
        buffers.zeroed::<u32>("paths", problem.words());
        buffers.zeroed::<u32>("front", 1 + 2 * tile_count);
        buffers.zeroed::<u32>("listed", tile_count);
        Ok(Self {
            extent,
            features,
            seed: Kernel::new(&SEED.with(features), &buffers)?,
            next_round: Kernel::new(&NEXT_ROUND, &buffers)?,
            sweep_tile: Kernel::new(&SWEEP_TILE.with(features), &buffers)?,
            buffers,
        })
    }

    /// Replaces the terrain, and the number of layers to plan.
    pub fn restate(&mut self, problem: Problem) {
        self.extent = Extent::of(problem);
        self.buffers.write("extent", &[self.extent]);
        self.buffers.write("terrain", &terrain_of(problem));
    }

    /// Sweeps the front, round after round, until it is empty.
    pub fn plan(&self) -> Result<()> {
        let gpu = self.buffers.gpu();
        self.start();
        let (mut pacer, mut submitted) = (Pacer::default(), 0);
        loop {
            // What a window has submitted must not count as this batch's time.
            gpu.wait()?;
            let round: Round = pacer.batch(u32::MAX, |rounds| {
                submitted += rounds;
                gpu.compute(|pass| {
                    for _ in 0..rounds {
                        self.next_round.dispatch(pass, [1, 1, 1]);
                        self.sweep_tile.dispatch_from(pass, self.buffers.get("this_round"));
                    }
                });
                self.buffers.read_first("this_round")
            })?;
            gpu.check_count("planning rounds", round.number, submitted)?;
            if round.tiles == 0 {
                return Ok(());
            }
        }
    }

    fn start(&self) {
        self.buffers.clear(&["this_round", "front", "listed"]);
        self.buffers.gpu().compute(|pass| self.seed.dispatch(pass, self.extent.tiles()));
    }
}

fn terrain_of(problem: Problem) -> Vec<Terrain> {
    [problem.grid]
        .into_iter()
        .chain(problem.awaited)
        .flat_map(|grid| grid.terrain.iter().copied())
        .collect()
}

/// Reaches the same layers as [`Planner::plan`] by sweeping every cell until none changes.
pub struct FullSweeps<'a> {
    planner: &'a Planner,
    buffers: Buffers,
    /// From `paths` into a spare buffer, and back.
    sweeps: [Kernel; 2],
}

impl<'a> FullSweeps<'a> {
    pub fn new(planner: &'a Planner) -> Result<Self> {
        let mut buffers = planner.buffers.clone();
        buffers.zeroed::<u8>("earlier", buffers.get("paths").size() as usize);
        buffers.zeroed::<u32>("changed", 1);
        let back = Kernel::new(&SWEEP_ALL.with(planner.features), &buffers)?;
        buffers.exchange("paths", "earlier");
        let forth = Kernel::new(&SWEEP_ALL.with(planner.features), &buffers)?;
        Ok(Self { planner, buffers, sweeps: [forth, back] })
    }

    pub fn plan(&self) -> Result<()> {
        self.planner.start();
        let mut pacer = Pacer::default();
        loop {
            let changed: u32 = pacer.batch(u32::MAX, |pairs| {
                self.buffers.write("changed", &[0u32]);
                self.buffers.gpu().compute(|pass| {
                    for sweep in (0..pairs).flat_map(|_| &self.sweeps) {
                        sweep.dispatch(pass, self.planner.extent.tiles());
                    }
                });
                self.buffers.read_first("changed")
            })?;
            if changed == 0 {
                return Ok(());
            }
        }
    }
}
