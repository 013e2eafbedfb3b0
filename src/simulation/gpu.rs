//! The GPU engine: each stage by its kernel. The state stays on the device.

use std::borrow::Cow;
use std::sync::Arc;

use wgpu::ComputePass;

use super::engine::{Engine, Progress, Snapshot, Stage};
use crate::error::Result;
use crate::gpu::{Buffers, Gpu, Kernel};
use crate::model::congestion::{self, Queues, Weighing};
use crate::model::features::{EVENTS, SLOWNESS, TEMPERAMENT, TROUGHS};
use crate::model::grid::Grid;
use crate::model::layered::gpu::{EventKernels, threads};
use crate::model::layered::{self, Clock, Person, State};
use crate::model::maps::{self, Maps};
use crate::model::measure::{self, Tallies};
use crate::model::planning::Problem;
use crate::model::planning::gpu::Planner;
use crate::model::temperament;
use crate::model::time::Time;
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
    maps: Option<maps::gpu::Kernels>,
    poll: Option<Kernel>,
    react: Option<Kernel>,
    /// How much of the buffer of troughs is in use.
    trough_words: usize,
    /// How many ticks were submitted, to hold against the device's own count.
    beats: u32,
    /// As the device last reported it.
    now: Time,
}

impl GpuEngine {
    pub fn new(
        gpu: &Gpu,
        world: Arc<World>,
        Snapshot { state, tallies, queues, maps }: Snapshot,
    ) -> Result<Self> {
        let (planner, rules) = (Planner::new(gpu, world.problem())?, world.rules);
        let mut all = planner.buffers.clone();
        let buffers = &mut all;
        buffers.zeroed::<u32>("troughs", world.trough_words);
        buffers.filled("waits", &queues.waits);
        buffers.filled("queues", &queues.queues);
        Ok(Self {
            movement: layered::gpu::Kernels::new(buffers, rules, &state)?,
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
            maps: (world.patchwork.as_ref())
                .map(|patchwork| maps::gpu::Kernels::new(buffers, rules.features, patchwork, &maps))
                .transpose()?,
            poll: (world.patchwork.is_some() && !tallies.areas.is_empty())
                .then(|| Kernel::new(&measure::gpu::POLL, buffers))
                .transpose()?,
            react: rules
                .uses(TEMPERAMENT)
                .then(|| temperament::gpu::kernel(buffers, rules.features, &world.temperaments))
                .transpose()?,
            trough_words: 0,
            now: state.clock.now,
            beats: state.clock.beats,
            buffers: all,
            planner,
            world,
        })
    }

    /// Keeps `now` in step with the device's clock. Should that stop, its kernels do nothing.
    fn encode(&self, stage: Stage, now: &mut Time, pass: &mut ComputePass) {
        match stage {
            Stage::Wake => {
                *now = *now + self.world.rules.tick;
                self.movement.wake(pass)
            }
            Stage::Prepare => {
                self.events.iter().for_each(|events| events.prepare(pass, &self.buffers))
            }
            Stage::Decide => self.movement.decide(pass),
            Stage::Commit => self.movement.commit(pass),
            Stage::Map if now.is_whole_second() => {
                self.maps.iter().for_each(|maps| maps.map(pass));
                self.poll
                    .iter()
                    .for_each(|poll| poll.dispatch(pass, threads(self.world.rules.people)));
            }
            Stage::Map => {}
            Stage::React => self
                .react
                .iter()
                .for_each(|react| react.dispatch_from(pass, self.buffers.get("roll_call"))),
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
        let (gpu, mut now) = (self.buffers.gpu(), self.now);
        gpu.compute(|pass| {
            (0..times).flat_map(|_| stages).for_each(|&stage| self.encode(stage, &mut now, pass))
        });
        let (clock, walking): (Clock, u32) = self.buffers.read_pair("clock", "walking")?;
        gpu.check_count("ticks", clock.beats, self.beats)?;
        self.now = clock.now;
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

    fn adopt(&mut self, paths: &[u32]) {
        self.buffers.write("paths", paths);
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

    fn maps(&self) -> Result<Cow<'_, Maps>> {
        self.maps
            .as_ref()
            .map_or(Ok(Maps::default()), |_| maps::gpu::read_maps(&self.buffers))
            .map(Cow::Owned)
    }

    fn occupancy(&self) -> Result<Cow<'_, [u32]>> {
        self.buffers.read("occupancy").map(Cow::Owned)
    }

    fn tallies(&self) -> Result<Cow<'_, Tallies>> {
        measure::gpu::read_tallies(&self.buffers).map(Cow::Owned)
    }

    fn buffers(&self) -> Option<&Buffers> {
        Some(&self.buffers)
    }
}
