//! The GPU engine: each stage by its kernel. The state stays on the device.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Instant;

use wgpu::ComputePass;

use super::cpu::CpuEngine;
use super::engine::{Engine, Lap, Progress, Snapshot, Stage};
use crate::error::Result;
use crate::gpu::{Buffers, Gpu, Kernel};
use crate::model::congestion::{self, Queues, Weighing};
use crate::model::features::{EVENTS, SLOWNESS, TEMPERAMENT, TROUGHS};
use crate::model::grid::Grid;
use crate::model::layered::gpu::{EventKernels, RollCall, threads};
use crate::model::layered::{self, Clock, Person, State, Turn};
use crate::model::maps::{self, Maps};
use crate::model::measure::{self, Tallies};
use crate::model::planning::Problem;
use crate::model::planning::gpu::Planner;
use crate::model::steering::gpu::Job;
use crate::model::steering::index::Index;
use crate::model::steering::{self, Bodies, Body};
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
    steering: Option<steering::gpu::Kernels>,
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
        Snapshot { state, tallies, queues, maps, bodies }: Snapshot,
    ) -> Result<Self> {
        let planner = Planner::new(gpu, world.problem())?;
        let (rules, mut all) = (planner.point(world.rules), planner.buffers.clone());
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
            steering: (world.arena.as_ref())
                .map(|it| steering::gpu::Kernels::new(buffers, rules, it.steering, bodies))
                .transpose()?,
            trough_words: 0,
            now: state.clock.now,
            beats: state.clock.beats,
            buffers: all,
            planner,
            world,
        })
    }

    /// Goes on from where a CPU engine of the same world is, which may be within a tick.
    pub fn take_state_of(&mut self, cpu: &CpuEngine) {
        let buffers = &mut self.buffers;
        layered::gpu::write_state(buffers, &cpu.state, &cpu.turns);
        measure::gpu::write_tallies(buffers, &cpu.tallies);
        self.maps.iter().for_each(|_| maps::gpu::write_maps(buffers, &cpu.maps));
        if let Some(kernels) = &mut self.steering {
            kernels.set_bodies(buffers, &cpu.bodies);
            steering::gpu::write_index(buffers, &cpu.index);
        }
        (self.now, self.beats) = (cpu.state.clock.now, cpu.state.clock.beats);
    }

    pub fn turns(&self) -> Result<Vec<Turn>> {
        layered::gpu::read_turns(&self.buffers)
    }

    pub fn index(&self) -> Result<Index> {
        self.steering.as_ref().map_or(Ok(Index::default()), |it| it.read_index(&self.buffers))
    }

    /// Keeps `now` in step with the device's clock. Should that stop, its kernels do nothing.
    fn encode(&self, stage: Stage, now: &mut Time, pass: &mut ComputePass) {
        let steer = |pass: &mut ComputePass, jobs| {
            self.steering.iter().for_each(|it| it.dispatch(pass, jobs))
        };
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
            Stage::Index => steer(
                pass,
                &[Job::Count, Job::Total, Job::Scan, Job::Offset, Job::Scatter, Job::Order],
            ),
            Stage::Planning => steer(pass, &[Job::Summon, Job::Plan]),
            Stage::Perception => steer(pass, &[Job::Perceive]),
            Stage::Prediction => steer(pass, &[Job::Predict]),
            Stage::Reaction => steer(pass, &[Job::React]),
            Stage::Locomotion => {
                steer(pass, &[Job::Stride, Job::Admit, Job::Arrive]);
                if (*now + self.world.rules.tick).is_whole_second() {
                    steer(pass, &[Job::Wipe, Job::Stamp]);
                }
            }
            Stage::React => self
                .react
                .iter()
                .for_each(|react| react.dispatch_from(pass, self.buffers.get("roll_call"))),
            Stage::Measure => {
                self.gauges.iter().for_each(|gauges| gauges.measure(pass, &self.buffers))
            }
        }
    }

    /// Waits for the device, which was given these stages so many times over.
    fn finish(&mut self, stages: &[Stage], times: u32) -> Result<Progress> {
        if stages.contains(&Stage::Wake) {
            self.beats += times;
        }
        let (clock, walking): (Clock, u32) = self.buffers.read_pair("clock", "walking")?;
        self.buffers.gpu().check_count("ticks", clock.beats, self.beats)?;
        self.now = clock.now;
        Ok(Progress { now: clock.now, walking })
    }
}

impl Engine for GpuEngine {
    fn run(&mut self, stages: &[Stage], times: u32) -> Result<Progress> {
        let mut now = self.now;
        self.buffers.gpu().repeat(times, |pass| {
            stages.iter().for_each(|&stage| self.encode(stage, &mut now, pass))
        });
        self.finish(stages, times)
    }

    fn time(&mut self, stages: &[Stage]) -> Result<Lap> {
        let (gpu, mut now) = (self.buffers.gpu(), self.now);
        let seconds = if gpu.has_timestamps() {
            gpu.time_passes(stages, |&stage, pass| self.encode(stage, &mut now, pass))?
        } else {
            let time = |&stage| {
                let start = Instant::now();
                gpu.compute(|pass| self.encode(stage, &mut now, pass));
                gpu.wait().map(|()| start.elapsed().as_secs_f64())
            };
            stages.iter().map(time).collect::<Result<_>>()?
        };
        let turns = self.buffers.read_first::<RollCall>("roll_call")?.turns;
        Ok(Lap { progress: self.finish(stages, 1)?, seconds, turns })
    }

    fn set_building(&mut self, grid: Grid, awaited: Option<Grid>) {
        if let Some((kernels, arena)) = self.steering.as_mut().zip(self.world.arena.as_ref()) {
            kernels.set_walls(&mut self.buffers, &arena.walls(&arena.closed_doors(&grid)));
        }
        let rules = self.planner.point(self.world.rules).awaiting(awaited.is_some());
        self.buffers.write("rules", &[rules]);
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
        self.steering.iter().for_each(|it| it.start_epoch(&self.buffers, self.now));
        self.planner.plan()
    }

    fn adopt(&mut self, paths: &[u32]) {
        self.planner.adopt(paths);
    }

    fn recount(&mut self) -> Result<u32> {
        self.events.iter().for_each(|events| events.recount(&self.buffers));
        self.buffers.read_first("walking")
    }

    fn paths(&self) -> Result<Cow<'_, [u32]>> {
        self.planner.read().map(Cow::Owned)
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

    fn bodies(&self) -> Result<Cow<'_, [Body]>> {
        self.steering
            .as_ref()
            .map_or(Ok(Vec::new()), |_| self.buffers.read("bodies"))
            .map(Cow::Owned)
    }

    fn pleaded_at(&self) -> Result<Time> {
        self.steering.as_ref().map_or(Ok(Time::ZERO), |_| self.buffers.read_first("pleaded_at"))
    }

    fn amend(&mut self, change: &mut dyn FnMut(&[Person], &mut Bodies)) -> Result<()> {
        let Some(kernels) = &mut self.steering else { return Ok(()) };
        let people = self.buffers.read("people")?;
        kernels.amend(&mut self.buffers, |bodies| change(&people, bodies))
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
