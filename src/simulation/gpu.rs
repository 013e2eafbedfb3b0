//! The GPU engine: each stage by its kernel. The state stays on the device.

use std::borrow::Cow;

use wgpu::ComputePass;

use super::engine::{Engine, Progress, Stage};
use crate::error::Result;
use crate::gpu::{Buffers, Gpu};
use crate::model::layered::{self, Clock, Person, State};
use crate::model::measure::{self, Tallies};
use crate::model::planning::gpu::Planner;
use crate::world::World;

pub struct GpuEngine {
    planner: Planner,
    pub buffers: Buffers,
    movement: layered::gpu::Kernels,
    gauges: Option<measure::gpu::Kernels>,
    /// How many ticks were submitted, to hold against the device's own count.
    beats: u32,
}

impl GpuEngine {
    pub fn new(gpu: &Gpu, world: &World) -> Result<Self> {
        let planner = Planner::new(gpu, world.problem())?;
        let mut buffers = planner.buffers.clone();
        let state = world.first_state();
        let movement = layered::gpu::Kernels::new(&mut buffers, world.rules, &state)?;
        let gauges =
            measure::gpu::Kernels::new(&mut buffers, &world.gauges, &world.first_tallies())?;
        Ok(Self { planner, buffers, movement, gauges, beats: 0 })
    }

    fn encode(&self, stage: Stage, pass: &mut ComputePass) {
        match (stage, &self.gauges) {
            (Stage::Wake, _) => self.movement.wake(pass),
            (Stage::Decide, _) => self.movement.decide(pass),
            (Stage::Commit, _) => self.movement.commit(pass),
            (Stage::Measure, Some(gauges)) => gauges.measure(pass, &self.buffers),
            (Stage::Measure, None) => {}
        }
    }
}

impl Engine for GpuEngine {
    fn plan(&mut self) -> Result<()> {
        self.planner.plan()
    }

    fn run(&mut self, stages: &[Stage], times: u32) -> Result<Progress> {
        if stages.first() == Some(&Stage::Wake) {
            self.beats += times;
        }
        let gpu = self.buffers.gpu();
        gpu.compute(|pass| {
            (0..times).flat_map(|_| stages).for_each(|&stage| self.encode(stage, pass))
        });
        let (clock, walking): (Clock, u32) = self.buffers.read_pair("clock", "walking")?;
        gpu.check_count("ticks", clock.beats, self.beats)?;
        Ok(Progress { now: clock.now, walking })
    }

    fn paths(&self) -> Result<Cow<'_, [u32]>> {
        self.buffers.read("paths").map(Cow::Owned)
    }

    fn people(&self) -> Result<Cow<'_, [Person]>> {
        self.buffers.read("people").map(Cow::Owned)
    }

    fn state(&self) -> Result<Cow<'_, State>> {
        layered::gpu::read_state(&self.buffers).map(Cow::Owned)
    }

    fn tallies(&self) -> Result<Cow<'_, Tallies>> {
        measure::gpu::read_tallies(&self.buffers).map(Cow::Owned)
    }

    fn device_bytes(&self) -> Option<u64> {
        Some(self.buffers.bytes())
    }
}
