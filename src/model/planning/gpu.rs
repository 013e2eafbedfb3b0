//! Runs value iteration on the device, sweeping only the tiles that the front has reached.

use bytemuck::{Pod, Zeroable};

use super::Problem;
use crate::error::Result;
use crate::gpu::{Buffers, Gpu, Kernel, Pacer, Shader};
use crate::model::grid::TILE;
use crate::model::shader;

crate::gpu::shared_constants! {
    /// Workgroups per row of a round's dispatch, since one dimension holds only 65,535.
    const ROUND_WIDTH: u32 = 256;
}

pub const SEED: Shader = shader!("planning/seed", "planning/problem", "planning/front");
pub const NEXT_ROUND: Shader = shader!("planning/next_round", "planning/problem", "planning/front");
pub const SWEEP_TILE: Shader = shader!("planning/sweep_tile", "planning/problem", "planning/front");
pub const SWEEP_ALL: Shader = shader!("planning/sweep_all", "planning/problem");

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Extent {
    pub width: u32,
    pub height: u32,
    pub layers: u32,
    pub diagonal_cost: u32,
    pub toll: u32,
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
    /// Across, up, and layers.
    tiles: [u32; 3],
    seed: Kernel,
    next_round: Kernel,
    sweep_tile: Kernel,
}

impl Planner {
    /// Whether the layers fit into one buffer of this device.
    pub fn fits(gpu: &Gpu, problem: Problem) -> bool {
        (problem.goals.len() * problem.grid.len() * size_of::<u32>()) as u64
            <= gpu.largest_binding()
    }

    pub fn new(gpu: &Gpu, problem: Problem) -> Result<Self> {
        let Problem { grid, goals, diagonal_cost, toll } = problem;
        let (width, height, layers) = (grid.width, grid.height, goals.len() as u32);
        let tiles = [width / TILE, height / TILE, layers];
        let tile_count = tiles.iter().product::<u32>() as usize;

        let mut buffers = Buffers::new(gpu);
        buffers.single("extent", Extent { width, height, layers, diagonal_cost, toll });
        buffers.single("this_round", Round::zeroed());
        buffers.filled("terrain", &grid.terrain);
        buffers.filled("goals", goals);
        buffers.zeroed::<u32>("paths", goals.len() * grid.len());
        buffers.zeroed::<u32>("front", 1 + 2 * tile_count);
        buffers.zeroed::<u32>("listed", tile_count);
        Ok(Self {
            tiles,
            seed: Kernel::new(&SEED, &buffers)?,
            next_round: Kernel::new(&NEXT_ROUND, &buffers)?,
            sweep_tile: Kernel::new(&SWEEP_TILE, &buffers)?,
            buffers,
        })
    }

    /// Sweeps the front, round after round, until it is empty.
    pub fn plan(&self) -> Result<()> {
        let gpu = self.buffers.gpu();
        self.start();
        let (mut pacer, mut submitted) = (Pacer::default(), 0);
        loop {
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
        let gpu = self.buffers.gpu();
        gpu.submit(|encoder| {
            for name in ["this_round", "front", "listed"] {
                encoder.clear_buffer(self.buffers.get(name), 0, None);
            }
        });
        gpu.compute(|pass| self.seed.dispatch(pass, self.tiles));
    }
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
        let back = Kernel::new(&SWEEP_ALL, &buffers)?;
        buffers.exchange("paths", "earlier");
        let forth = Kernel::new(&SWEEP_ALL, &buffers)?;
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
                        sweep.dispatch(pass, self.planner.tiles);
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
