//! The GPU engine: each stage by its kernel. The state stays on the device.

use std::borrow::Cow;
use std::sync::Arc;

use wgpu::ComputePass;

use super::engine::{Engine, Progress, Snapshot, Stage};
use crate::error::Result;
use crate::gpu::{Buffers, Gpu};
use crate::model::congestion::{self, Queues, Weighing};
use crate::model::features::{EVENTS, SLOWNESS, TROUGHS};
use crate::model::grid::Grid;
use crate::model::layered::gpu::EventKernels;
use crate::model::layered::{self, Clock, Person, State};
use crate::model::measure::{self, Tallies};
use crate::model::planning::Problem;
use crate::model::planning::gpu::Planner;
use crate::model::troughs::Canvas;
use crate::model::troughs::gpu::Painter;
use crate::world::World;

/// It has the kernels of only those features that its world uses.
pub struct GpuEngine {
    world: Arc<World>,
    pub buffers: Buffers,
    planner: Planner,
    movement: layered::gpu::Kernels,
    events: Option<EventKernels>,
    painter: Option<Painter>,
    congestion: Option<congestion::gpu::Kernels>,
    gauges: Option<measure::gpu::Kernels>,
    /// How much of the buffer of troughs is in use.
    trough_words: usize,
    /// How many ticks were submitted, to hold against the device's own count.
    beats: u32,
}

impl GpuEngine {
    pub fn new(
        gpu: &Gpu,
        world: Arc<World>,
        Snapshot { state, tallies, queues }: Snapshot,
    ) -> Result<Self> {
        let (planner, rules) = (Planner::new(gpu, world.problem())?, world.rules);
        let mut all = planner.buffers.clone();
        let buffers = &mut all;
        buffers.zeroed::<u32>("troughs", world.trough_words);
        buffers.filled("waits", &queues.waits);
        buffers.filled("queues", &queues.queues);
        Ok(Self {
            movement: layered::gpu::Kernels::new(buffers, rules, &world.doors.gates, &state)?,
            events: rules
                .uses(EVENTS)
                .then(|| EventKernels::new(buffers, rules, &world.journeys))
                .transpose()?,
            painter: rules.uses(TROUGHS).then(|| Painter::new(buffers)).transpose()?,
            congestion: rules
                .uses(TROUGHS | SLOWNESS)
                .then(|| congestion::gpu::Kernels::new(buffers, rules, &world.zones()))
                .transpose()?,
            gauges: measure::gpu::Kernels::new(buffers, rules.features, &world.gauges, &tallies)?,
            trough_words: 0,
            beats: state.clock.beats,
            buffers: all,
            planner,
            world,
        })
    }

    fn encode(&self, stage: Stage, pass: &mut ComputePass) {
        match stage {
            Stage::Wake => self.movement.wake(pass),
            Stage::Prepare => {
                self.events.iter().for_each(|events| events.prepare(pass, &self.buffers))
            }
            Stage::Decide => self.movement.decide(pass),
            Stage::Commit => self.movement.commit(pass),
            Stage::Measure => {
                self.gauges.iter().for_each(|gauges| gauges.measure(pass, &self.buffers))
            }
        }
    }
}

impl Engine for GpuEngine {
    fn run(&mut self, stages: &[Stage], times: u32) -> Result<Progress> {
        if stages.contains(&Stage::Wake) {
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

    fn set_building(&mut self, grid: Grid, awaited: Option<Grid>) {
        self.buffers.write("rules", &[self.world.rules.awaiting(awaited.is_some())]);
        self.planner.restate(Problem {
            grid: &grid,
            awaited: awaited.as_ref(),
            ..self.world.problem()
        });
    }

    fn paint(&mut self, canvas: &Canvas) -> Result<()> {
        self.trough_words = canvas.words;
        self.painter.iter().try_for_each(|painter| painter.paint(&self.buffers, canvas))
    }

    fn survey(&mut self) -> Result<Vec<u32>> {
        self.congestion
            .as_ref()
            .map_or(Ok(Vec::new()), |congestion| congestion.survey(&self.buffers))
    }

    fn weigh(&mut self, weighing: &Weighing) {
        self.congestion.iter().for_each(|congestion| congestion.weigh(&self.buffers, weighing));
    }

    fn plan(&mut self) -> Result<()> {
        self.planner.plan()
    }

    fn recount(&mut self) -> Result<u32> {
        self.events.iter().for_each(|events| events.recount(&self.buffers));
        self.buffers.read_first("walking")
    }

    fn paths(&self) -> Result<Cow<'_, [u32]>> {
        self.buffers.read("paths").map(Cow::Owned)
    }

    fn troughs(&self) -> Result<Cow<'_, [u32]>> {
        let mut words = self.buffers.read("troughs")?;
        words.truncate(self.trough_words);
        Ok(Cow::Owned(words))
    }

    fn queues(&self) -> Result<Cow<'_, Queues>> {
        Ok(Cow::Owned(Queues {
            waits: self.buffers.read("waits")?,
            queues: self.buffers.read("queues")?,
        }))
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
