//! Runs value iteration on the device, sweeping only the tiles that the front has reached.

pub mod full_sweeps;

use std::cell::Cell;
use std::ops::Range;

use bytemuck::Zeroable;

use super::Problem;
use crate::error::Result;
use crate::gpu::{Buffers, Gpu, Kernel, Pacer, Shader};
use crate::model::fields::store::{Sections, Store, words_of};
use crate::model::grid::TILE;
use crate::model::rules::{ANY_ANGLE, COSTS, SLOWNESS};
use crate::model::shader;

crate::gpu::shared_constants! {
    /// Workgroups per row of a round's dispatch, since one dimension holds only 65,535.
    const ROUND_WIDTH: u32 = 256;
}

/// A kernel that works on the front.
macro_rules! front_shader {
    ($name:literal $(, $part:literal)*) => {
        shader!($name, "fields/store", "grid/properties", "routing/problem", "routing/front" $(, $part)*)
    };
}

pub const SEED: Shader = front_shader!("routing/seed");
pub const RESEED: Shader = front_shader!("routing/reseed");
pub const RELIST: Shader = front_shader!("routing/relist");
pub const NEXT_ROUND: Shader = front_shader!("routing/next_round");
pub const SWEEP_TILE: Shader = front_shader!("routing/sweep_tile", "routing/tile");
pub const DOUBT_TILE: Shader = front_shader!("routing/doubt_tile", "routing/tile");

crate::gpu::shared_struct! {
    pub struct Extent {
        pub width: u32,
        pub height: u32,
        pub goals: u32,
        /// The batch of layers that is being planned. Kernels count layers from its first.
        pub first_layer: u32,
        pub layers: u32,
        pub diagonal_cost: u32,
        pub toll: u32,
    }
}

impl Extent {
    /// Splits its layers into batches of at most `size`.
    fn batches(self, size: u32) -> impl Iterator<Item = Self> {
        (0..self.layers).step_by(size as usize).map(move |first_layer| Self {
            first_layer,
            layers: size.min(self.layers - first_layer),
            ..self
        })
    }

    /// The part of all paths that its layers are.
    fn words(&self) -> Range<u32> {
        let start_of = |layer: u32| layer * self.width * self.height;
        start_of(self.first_layer)..start_of(self.first_layer + self.layers)
    }

    /// Across, up, and layers.
    fn tiles(&self) -> [u32; 3] {
        [self.width / TILE, self.height / TILE, self.layers]
    }
}

crate::gpu::shared_struct! {
    pub struct Round {
        pub groups_x: u32,
        pub groups_y: u32,
        pub groups_z: u32,
        /// Counted from 1.
        pub number: u32,
        pub tiles: u32,
    }
}

/// Plans as many layers at a time as one buffer holds, and leaves them in the store.
pub struct Planner {
    buffers: Buffers,
    store: Store,
    /// With the layers that are to be planned now.
    extent: Extent,
    batch_size: u32,
    features: u32,
    seed: Kernel,
    next_round: Kernel,
    sweep_tile: Kernel,
    /// Compiled when the layers are first mended, which in most runs is never.
    mender: Option<Mender>,
    /// How many rounds a plan submits before its first wait: the fewest that fitted into the pacer's
    /// target in the last plan.
    pace: Cell<u32>,
}

struct Mender {
    reseed: Kernel,
    doubt_tile: Kernel,
    relist: Kernel,
}

/// The sizes of the sections that planning reads and writes.
pub fn sections(problem: Problem) -> Sections {
    let Problem { grid, goals, .. } = problem;
    let cells = grid.len() as u32;
    Sections {
        terrain: cells,
        awaited_terrain: problem.awaited.map_or(0, |_| cells),
        cell_properties: words_of(&grid.property_table.list),
        restrictions: words_of(&grid.property_table.restrictions),
        paths: problem.words() as u32,
        slowness: if problem.has_slowness { cells } else { 0 },
        goal_cells: words_of(&goals.bits),
        goal_types: words_of(&goals.goal_types),
        occupant_types: words_of(&goals.occupant_types),
        ..Sections::zeroed()
    }
}

impl Planner {
    /// With a store of its own.
    pub fn alone(gpu: &Gpu, problem: Problem) -> Result<Self> {
        let mut buffers = Buffers::new(gpu);
        let store = Store::new(&mut buffers, sections(problem));
        Self::new(&mut buffers, &store, problem)
    }

    /// For `problem`, and for any with no more layers. The store has to have its [`sections`].
    pub fn new(buffers: &mut Buffers, store: &Store, problem: Problem) -> Result<Self> {
        let Problem { grid, goals, diagonal_cost, toll, .. } = problem;
        let fitting =
            (buffers.gpu().largest_binding() as usize / size_of::<u32>() / grid.len()).max(1);
        let batch_size = problem.layers().div_ceil(problem.layers().div_ceil(fitting));
        let (width, height) = (grid.width, grid.height);
        let extent = Extent {
            width,
            height,
            goals: goals.len() as u32,
            diagonal_cost,
            toll,
            ..Extent::zeroed()
        };
        let features = (grid.features() & if problem.is_timed { u32::MAX } else { !COSTS })
            | if problem.has_slowness { SLOWNESS } else { 0 }
            | if problem.is_any_angle { ANY_ANGLE } else { 0 }
            | store.feature();

        store.write(store.starts.cell_properties, &grid.property_table.list);
        store.write(store.starts.restrictions, &grid.property_table.restrictions);
        store.write(store.starts.goal_cells, &goals.bits);
        store.write(store.starts.goal_types, &goals.goal_types);
        store.write(store.starts.occupant_types, &goals.occupant_types);
        buffers.single("extent", extent);
        buffers.single("this_round", Round::zeroed());
        buffers.zeroed::<u32>("paths", batch_size * grid.len());
        let tiles = batch_size * grid.len() / TILE.pow(2) as usize;
        buffers.zeroed::<u32>("front", 1 + 2 * tiles);
        buffers.zeroed::<u32>("listed", tiles);
        let mut planner = Self {
            extent,
            batch_size: batch_size as u32,
            features,
            seed: Kernel::new(&SEED.with(features), buffers)?,
            next_round: Kernel::new(&NEXT_ROUND, buffers)?,
            sweep_tile: Kernel::new(&SWEEP_TILE.with(features), buffers)?,
            mender: None,
            pace: Cell::new(1),
            store: store.clone(),
            buffers: buffers.clone(),
        };
        planner.restate(problem);
        Ok(planner)
    }

    /// Replaces the terrain, and the number of layers to plan.
    pub fn restate(&mut self, problem: Problem) {
        self.extent.layers = problem.layers() as u32;
        self.store.write(self.store.starts.terrain, &problem.grid.terrain);
        if let Some(awaited) = problem.awaited {
            self.store.write(self.store.starts.awaited_terrain, &awaited.terrain);
        }
    }

    /// Sweeps the front, round after round, until it is empty.
    pub fn plan(&self) -> Result<()> {
        let mut slowest = None;
        self.plan_by(&self.seed, |_| self.run_rounds(&self.sweep_tile, &mut 0, &mut slowest))?;
        self.pace.set(slowest.unwrap_or(1));
        Ok(())
    }

    /// Gives what [`Self::plan`] does, where the store's paths were right until its slowness changed.
    pub fn mend(&mut self) -> Result<()> {
        let kernel = |shader: Shader| Kernel::new(&shader.with(self.features), &self.buffers);
        let mender = match self.mender.take() {
            Some(mender) => mender,
            None => Mender {
                reseed: kernel(RESEED)?,
                doubt_tile: kernel(DOUBT_TILE)?,
                relist: kernel(RELIST)?,
            },
        };
        self.plan_by(&mender.reseed, |batch| {
            let ([across, up, layers], mut rounds) = (batch.tiles(), 0);
            self.run_rounds(&mender.doubt_tile, &mut rounds, &mut None)?;
            let groups = [across.div_ceil(TILE), up.div_ceil(TILE), layers];
            self.buffers.gpu().compute(|pass| mender.relist.dispatch(pass, groups));
            self.run_rounds(&self.sweep_tile, &mut rounds, &mut None)
        })?;
        self.mender = Some(mender);
        Ok(())
    }

    /// Seeds each batch, and has `sweep` take it to its fixed point.
    fn plan_by(&self, seed: &Kernel, mut sweep: impl FnMut(Extent) -> Result<()>) -> Result<()> {
        // Earlier work must not count as the first batch's time.
        self.buffers.gpu().wait()?;
        for batch in self.extent.batches(self.batch_size) {
            self.buffers.clear(&["this_round", "front", "listed"]);
            self.buffers.write("extent", &[batch]);
            self.buffers.gpu().compute(|pass| seed.dispatch(pass, batch.tiles()));
            sweep(batch)?;
            let (start, words) = (self.store.starts.paths, batch.words());
            self.store.copy_from(self.buffers.get("paths"), start + words.start..start + words.end);
        }
        Ok(())
    }

    /// Has a kernel work on the front until that is empty. It adds its rounds to `submitted`, and lowers
    /// `slowest` to the fewest that fitted into the pacer's target.
    fn run_rounds(
        &self,
        kernel: &Kernel,
        submitted: &mut u32,
        slowest: &mut Option<u32>,
    ) -> Result<()> {
        let (gpu, mut pacer) = (self.buffers.gpu(), Pacer::starting_at(self.pace.get()));
        loop {
            let round: Round = pacer.batch(u32::MAX, |rounds| {
                *submitted += rounds;
                gpu.repeat(rounds, |pass| {
                    self.next_round.dispatch(pass, [1, 1, 1]);
                    kernel.dispatch_from(pass, self.buffers.get("this_round"));
                });
                self.buffers.read_first("this_round")
            })?;
            gpu.check_count("planning rounds", round.number, *submitted)?;
            *slowest = Some(slowest.map_or(pacer.fitting(), |it| it.min(pacer.fitting())));
            if round.tiles == 0 {
                return Ok(());
            }
            // What a window has submitted meanwhile must not count as the next batch's time.
            gpu.wait()?;
        }
    }

    /// All layers that there is room for.
    pub fn read(&self) -> Result<Vec<u32>> {
        self.store.read(self.store.range(|it| it.paths))
    }

    #[cfg(test)]
    pub(super) fn parts(&self) -> (&Store, u32) {
        (&self.store, self.batch_size)
    }
}
