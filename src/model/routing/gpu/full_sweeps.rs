//! The baseline for benchmarks: value iteration that sweeps every cell until none changes.

use super::{Extent, Planner};
use crate::error::Result;
use crate::gpu::{Buffers, Kernel, Pacer, Shader};
use crate::model::shader;

pub const SWEEP_ALL: Shader =
    shader!("routing/sweep_all", "fields/store", "grid/properties", "routing/problem");

/// It ignores slowness, and otherwise gives the layers of [`Planner::plan`].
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
        self.planner.plan_by(&self.planner.seed, |batch| {
            let mut pacer = Pacer::default();
            while pacer.batch(u32::MAX, |pairs| self.sweep(batch, pairs))? {}
            Ok(())
        })
    }

    /// Sweeps twice, for drivers that compile a kernel only when it first runs.
    pub fn warm_up(&self) -> Result<()> {
        self.planner.plan_by(&self.planner.seed, |batch| self.sweep(batch, 1).map(drop))
    }

    /// Returns whether any distance fell.
    fn sweep(&self, batch: Extent, pairs: u32) -> Result<bool> {
        self.buffers.write("changed", &[0u32]);
        self.buffers.gpu().repeat(pairs, |pass| {
            self.sweeps.iter().for_each(|sweep| sweep.dispatch(pass, batch.tiles()))
        });
        Ok(self.buffers.read_first::<u32>("changed")? != 0)
    }
}
