//! Runs value iteration on the device, sweeping only the tiles that the front has reached.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::Problem;
use super::shelf::{self, SHELF, Shelf};
use crate::error::Result;
use crate::gpu::{Buffers, Gpu, Kernel, Pacer, Shader};
use crate::model::features::{COSTS, SLOWNESS};
use crate::model::grid::{TILE, Terrain};
use crate::model::layered::Rules;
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
    pub first_layer: u32,
    pub layers: u32,
    pub diagonal_cost: u32,
    pub toll: u32,
    pub slowness_start: u32,
}

impl Extent {
    /// Splits its layers into banks of at most `size`.
    fn banks(self, size: u32) -> impl Iterator<Item = Self> {
        (0..self.layers).step_by(size as usize).map(move |first_layer| Self {
            first_layer,
            layers: size.min(self.layers - first_layer),
            ..self
        })
    }

    /// The part of all paths that its layers are.
    fn words(&self) -> Range<usize> {
        let start_of = |layer: u32| (layer * self.width * self.height) as usize;
        start_of(self.first_layer)..start_of(self.first_layer + self.layers)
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

/// Leaves the layers, one after the other, in its buffer `paths` or on its shelf.
pub struct Planner {
    pub buffers: Buffers,
    /// With all the layers that there is room for.
    extent: Extent,
    /// How many of them are to be planned, and how many at a time.
    layers: u32,
    bank_size: u32,
    features: u32,
    seed: Kernel,
    next_round: Kernel,
    sweep_tile: Kernel,
    shelf: Option<Shelf>,
}

impl Planner {
    /// Makes room for `problem`, and for any with no more layers.
    pub fn new(gpu: &Gpu, problem: Problem) -> Result<Self> {
        let Problem { grid, goals, diagonal_cost, toll, .. } = problem;
        let banked = shelf::bank_size(problem, gpu.largest_binding());
        let (layers, is_slow) = (problem.layers(), problem.slowness_start > 0);
        let bank_words = banked.unwrap_or(layers) * grid.len();
        let extent = Extent {
            width: grid.width,
            height: grid.height,
            goals: goals.len() as u32,
            first_layer: 0,
            layers: layers as u32,
            diagonal_cost,
            toll,
            slowness_start: if is_slow { bank_words as u32 } else { 0 },
        };
        let features = (grid.features() & if problem.is_timed { u32::MAX } else { !COSTS })
            | if is_slow { SLOWNESS } else { 0 };

        let mut buffers = Buffers::new(gpu);
        buffers.single("extent", extent);
        buffers.single("this_round", Round::zeroed());
        let fixtures = Vec::from_iter(grid.fixtures.list.iter().rev().copied());
        buffers
            .filled("terrain", &[&terrain_of(problem), bytemuck::cast_slice(&fixtures)].concat());
        buffers.filled(
            "goals",
            &[
                goals.bits.clone(),
                (0..goals.len()).map(|it| 1 - goals.occupant_type(it).takes_stairs).collect(),
            ]
            .concat(),
        );
        buffers.zeroed::<u32>("paths", bank_words + usize::from(is_slow) * grid.len());
        let tiles = bank_words / TILE.pow(2) as usize;
        buffers.zeroed::<u32>("front", 1 + 2 * tiles);
        buffers.zeroed::<u32>("listed", tiles);
        Ok(Self {
            extent,
            layers: layers as u32,
            bank_size: banked.unwrap_or(layers) as u32,
            features,
            seed: Kernel::new(&SEED.with(features), &buffers)?,
            next_round: Kernel::new(&NEXT_ROUND, &buffers)?,
            sweep_tile: Kernel::new(&SWEEP_TILE.with(features), &buffers)?,
            shelf: Shelf::new(&mut buffers, banked.map_or(0, |_| extent.words().end))?,
            buffers,
        })
    }

    /// The rules by which kernels find the paths where this planner leaves them.
    pub fn point(&self, rules: Rules) -> Rules {
        let features = rules.features | if self.shelf.is_some() { SHELF } else { 0 };
        Rules { features, slowness_start: self.extent.slowness_start, ..rules }
    }

    /// Replaces the terrain, and the number of layers to plan.
    pub fn restate(&mut self, problem: Problem) {
        self.layers = problem.layers() as u32;
        self.buffers.write("terrain", &terrain_of(problem));
    }

    /// Sweeps the front, round after round, until it is empty.
    pub fn plan(&self) -> Result<()> {
        self.plan_by(|_| self.sweep_front())
    }

    /// Seeds each bank, and has `sweep` take it to its fixed point.
    fn plan_by(&self, sweep: impl Fn(Extent) -> Result<()>) -> Result<()> {
        for bank in (Extent { layers: self.layers, ..self.extent }).banks(self.bank_size) {
            self.buffers.clear(&["this_round", "front", "listed"]);
            self.run_on(bank, &self.seed);
            sweep(bank)?;
            self.shelf.iter().for_each(|shelf| self.run_on(bank, &shelf.shelve));
        }
        Ok(())
    }

    /// Runs a kernel with a thread for each cell of a bank.
    fn run_on(&self, bank: Extent, kernel: &Kernel) {
        self.buffers.write("extent", &[bank]);
        self.buffers.gpu().compute(|pass| kernel.dispatch(pass, bank.tiles()));
    }

    fn sweep_front(&self) -> Result<()> {
        let gpu = self.buffers.gpu();
        let (mut pacer, mut submitted) = (Pacer::default(), 0);
        loop {
            // What a window has submitted must not count as this batch's time.
            gpu.wait()?;
            let round: Round = pacer.batch(u32::MAX, |rounds| {
                submitted += rounds;
                gpu.repeat(rounds, |pass| {
                    self.next_round.dispatch(pass, [1, 1, 1]);
                    self.sweep_tile.dispatch_from(pass, self.buffers.get("this_round"));
                });
                self.buffers.read_first("this_round")
            })?;
            gpu.check_count("planning rounds", round.number, submitted)?;
            if round.tiles == 0 {
                return Ok(());
            }
        }
    }

    /// The paths, as the CPU keeps them.
    pub fn read(&self) -> Result<Vec<u32>> {
        let Some(shelf) = &self.shelf else { return self.buffers.read("paths") };
        let (mut paths, mut slowness) = (Vec::new(), Vec::new());
        for bank in self.extent.banks(self.bank_size) {
            self.run_on(bank, &shelf.fetch);
            let mut words = self.buffers.read("paths")?;
            slowness = words.split_off(self.bank_words());
            paths.extend(&words[..bank.words().len()]);
        }
        paths.extend(slowness);
        Ok(paths)
    }

    /// Takes over paths that were planned elsewhere.
    pub fn adopt(&self, paths: &[u32]) {
        let (layers, slowness) = paths.split_at(self.extent.words().end);
        self.buffers.write_at("paths", self.bank_words(), slowness);
        for bank in self.extent.banks(self.bank_size) {
            self.buffers.write("paths", &layers[bank.words()]);
            self.shelf.iter().for_each(|shelf| self.run_on(bank, &shelf.shelve));
        }
    }

    fn bank_words(&self) -> usize {
        Extent { layers: self.bank_size, ..self.extent }.words().end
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
        self.planner.plan_by(|bank| {
            let mut pacer = Pacer::default();
            while pacer.batch(u32::MAX, |pairs| self.sweep(bank, pairs))? {}
            Ok(())
        })
    }

    /// Sweeps twice, for drivers that compile a kernel only when it first runs.
    pub fn warm_up(&self) -> Result<()> {
        self.planner.plan_by(|bank| self.sweep(bank, 1).map(drop))
    }

    /// Returns whether any distance fell.
    fn sweep(&self, bank: Extent, pairs: u32) -> Result<bool> {
        self.buffers.write("changed", &[0u32]);
        self.buffers.gpu().repeat(pairs, |pass| {
            self.sweeps.iter().for_each(|sweep| sweep.dispatch(pass, bank.tiles()))
        });
        Ok(self.buffers.read_first::<u32>("changed")? != 0)
    }
}
