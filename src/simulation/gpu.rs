//! The GPU engine: each stage by its kernel. The state stays on the device.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Instant;

use wgpu::ComputePass;

use super::cpu::CpuEngine;
use super::engine::{Engine, Lap, Progress, Snapshot, Stage};
use super::store::fill_store;
use crate::error::Result;
use crate::gpu::{Buffers, Gpu, Kernel};
use crate::model::agents::gpu::{DispatchArgs, Waker, threads};
use crate::model::agents::{self, Clock, Counters, Person, State, Turn};
use crate::model::fields::congestion::{self, Queues, Weighing};
use crate::model::fields::store::Store;
use crate::model::fields::troughs::Canvas;
use crate::model::fields::troughs::gpu::Painter;
use crate::model::grid::Grid;
use crate::model::layered::gpu::EventKernels;
use crate::model::maps::{self, Maps};
use crate::model::measure::{self, Tallies};
use crate::model::routing::Problem;
use crate::model::routing::gpu::Planner;
use crate::model::rules::{EVENTS, Rules, SLOWNESS, STEERING, TEMPERAMENT, TROUGHS, VENUES};
use crate::model::smoke::{self, AirField};
use crate::model::spreading;
use crate::model::steering::gpu::Job;
use crate::model::steering::index::Index;
use crate::model::steering::{self, Bodies, Body};
use crate::model::time::Time;
use crate::model::venues::Attendance;
use crate::model::{layered, passages, temperament, trips, venues};
use crate::world::World;

/// It has the kernels of only those features that its world uses.
pub struct GpuEngine {
    world: Arc<World>,
    pub buffers: Buffers,
    pub store: Store,
    rules: Rules,
    planner: Planner,
    waker: Waker,
    movement: Option<layered::gpu::Kernels>,
    events: Option<EventKernels>,
    painter: Option<Painter>,
    congestion: Option<congestion::gpu::Kernels>,
    gauges: Option<measure::gpu::Kernels>,
    passages: Option<passages::gpu::Kernels>,
    maps: Option<maps::gpu::Kernels>,
    spreading: Option<spreading::gpu::Kernels>,
    venues: Option<venues::gpu::Kernels>,
    trips: Option<Kernel>,
    expose: Option<Kernel>,
    /// A copy of what the store has.
    air: AirField,
    poll: Option<Kernel>,
    react: Option<Kernel>,
    steering: Option<steering::gpu::Kernels>,
    /// How much of the buffer of troughs is in use.
    trough_words: usize,
    /// How many ticks were submitted, to hold against the device's own count.
    ticks: u32,
    /// As the device last reported it.
    now: Time,
}

impl GpuEngine {
    pub fn new(
        gpu: &Gpu,
        world: Arc<World>,
        Snapshot { state, tallies, queues, slowness, maps, bodies, attendance }: Snapshot,
    ) -> Result<Self> {
        let mut all = Buffers::new(gpu);
        let buffers = &mut all;
        let store = fill_store(buffers, &world, &slowness);
        let planner = Planner::new(buffers, &store, world.problem())?;
        let rules = Rules { features: world.rules.features | store.feature(), ..world.rules };
        buffers.single("rules", rules);
        buffers.zeroed::<u32>("troughs", world.trough_words);
        buffers.filled("waits", &queues.waits);
        buffers.filled("queues", &queues.queues);
        Ok(Self {
            waker: Waker::new(buffers, rules.features, &state)?,
            movement: (!rules.uses(STEERING))
                .then(|| layered::gpu::Kernels::new(buffers, rules.features))
                .transpose()?,
            painter: rules
                .uses(TROUGHS)
                .then(|| Painter::new(buffers, rules.features))
                .transpose()?,
            congestion: rules
                .uses(TROUGHS | SLOWNESS)
                .then(|| congestion::gpu::Kernels::new(buffers, rules, &world.zones()))
                .transpose()?,
            gauges: measure::gpu::Kernels::new(buffers, rules.features, &world.gauges, &tallies)?,
            events: rules.uses(EVENTS).then(|| EventKernels::new(buffers, rules)).transpose()?,
            expose: (world.smoke.as_ref())
                .map(|_| Kernel::new(&smoke::EXPOSE.with(rules.features), buffers))
                .transpose()?,
            air: AirField::default(),
            passages: world
                .has_passages()
                .then(|| passages::gpu::Kernels::new(buffers, rules))
                .transpose()?,
            maps: (world.patchwork.as_ref())
                .map(|patchwork| maps::gpu::Kernels::new(buffers, rules.features, patchwork, &maps))
                .transpose()?,
            spreading: world
                .blocks
                .as_ref()
                .map(|it| spreading::gpu::Kernels::new(buffers, rules, it))
                .transpose()?,
            venues: rules
                .uses(VENUES)
                .then(|| venues::gpu::Kernels::new(buffers, rules, &attendance))
                .transpose()?,
            trips: (world.row_origins.as_ref())
                .map(|_| Kernel::new(&trips::NOTE_TRIPS.with(rules.features), buffers))
                .transpose()?,
            poll: (world.patchwork.is_some() && !tallies.areas.is_empty())
                .then(|| Kernel::new(&measure::gpu::POLL.with(rules.features), buffers))
                .transpose()?,
            react: rules
                .uses(TEMPERAMENT)
                .then(|| Kernel::new(&temperament::REACT.with(rules.features), buffers))
                .transpose()?,
            steering: (world.arena.as_ref())
                .map(|it| steering::gpu::Kernels::new(buffers, rules, it.steering, bodies))
                .transpose()?,
            trough_words: 0,
            now: state.clock.now,
            ticks: state.clock.ticks,
            buffers: all,
            store,
            rules,
            planner,
            world,
        })
    }

    /// Goes on from where a CPU engine of the same world is, which may be within a tick.
    pub fn take_state_of(&mut self, cpu: &CpuEngine) {
        let buffers = &mut self.buffers;
        agents::gpu::write_state(buffers, &cpu.state, &cpu.turns);
        measure::gpu::write_tallies(buffers, &cpu.tallies);
        self.maps.iter().for_each(|_| maps::gpu::write_maps(buffers, &cpu.maps));
        self.venues.iter().for_each(|_| venues::gpu::write(buffers, &cpu.attendance));
        if let Some(kernels) = &mut self.steering {
            kernels.set_bodies(buffers, &cpu.bodies);
            steering::gpu::write_index(buffers, &cpu.index);
        }
        (self.now, self.ticks) = (cpu.state.clock.now, cpu.state.clock.ticks);
    }

    pub fn turns(&self) -> Result<Vec<Turn>> {
        agents::gpu::read_turns(&self.buffers)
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
                self.waker.wake(pass)
            }
            Stage::Prepare => {
                self.events.iter().for_each(|events| events.prepare(pass, &self.buffers))
            }
            Stage::Venues => self.venues.iter().for_each(|it| it.dispatch(pass, &self.buffers)),
            Stage::Decide => self.movement.iter().for_each(|it| it.decide(pass, &self.buffers)),
            Stage::Commit => self.movement.iter().for_each(|it| it.commit(pass, &self.buffers)),
            Stage::Passages => {
                self.passages.iter().for_each(|it| it.dispatch(pass, &self.buffers, *now))
            }
            Stage::Maps if now.is_whole_second() => {
                self.maps.iter().for_each(|maps| maps.map(pass));
                for kernel in self.poll.iter().chain(&self.trips) {
                    kernel.dispatch(pass, threads(self.world.rules.people));
                }
            }
            Stage::Density if now.is_whole_second() => {
                self.spreading.iter().for_each(|it| it.spread(pass))
            }
            Stage::Exposure if now.is_whole_second() => {
                self.expose.iter().for_each(|it| it.dispatch(pass, threads(self.rules.people)))
            }
            Stage::Density | Stage::Maps | Stage::Exposure => {}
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
            Stage::Temperament => self
                .react
                .iter()
                .for_each(|react| react.dispatch_from(pass, self.buffers.get("turn_dispatch"))),
            Stage::Measure => {
                self.gauges.iter().for_each(|gauges| gauges.measure(pass, &self.buffers))
            }
        }
    }

    /// Waits for the device, which was given these stages so many times over.
    fn finish(&mut self, stages: &[Stage], times: u32) -> Result<Progress> {
        if stages.contains(&Stage::Wake) {
            self.ticks += times;
        }
        let (clock, Counters { walking, .. }): (Clock, _) =
            self.buffers.read_pair("clock", "agenda")?;
        self.buffers.gpu().check_count("ticks", clock.ticks, self.ticks)?;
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
        let turns = self.buffers.read_first::<DispatchArgs>("turn_dispatch")?.turns;
        Ok(Lap { progress: self.finish(stages, 1)?, seconds, turns })
    }

    fn set_building(&mut self, grid: Grid, awaited: Option<Grid>) {
        if let Some(arena) = &self.world.arena {
            self.store.write(self.store.starts.walls, &arena.walls(&arena.closed_doors(&grid)).0);
        }
        self.buffers.write("rules", &[self.rules.awaiting(awaited.is_some())]);
        self.planner.restate(Problem {
            grid: &grid,
            awaited: awaited.as_ref(),
            ..self.world.problem()
        });
    }

    fn paint(&mut self, canvas: &Canvas) -> Result<()> {
        self.trough_words = canvas.words;
        self.painter
            .iter()
            .try_for_each(|painter| painter.paint(&self.buffers, &self.store, canvas))
    }

    fn set_air(&mut self, air: AirField) {
        self.store.write(self.store.starts.air_samples, &air.samples);
        self.air = air;
    }

    fn put_person(&mut self, id: u32, person: Person, now: Time) {
        agents::gpu::write_person(&self.buffers, id, person, now);
    }

    fn set_attendance(&mut self, attendance: Attendance) {
        venues::gpu::write(&mut self.buffers, &attendance);
    }

    fn air(&self) -> &AirField {
        &self.air
    }

    fn survey(&mut self) -> Result<Vec<u32>> {
        self.congestion
            .as_ref()
            .map_or(Ok(Vec::new()), |congestion| congestion.survey(&self.buffers))
    }

    fn set_queues(&mut self, queues: Vec<u32>) {
        self.buffers.write("queues", &queues);
    }

    fn weigh(&mut self, weighing: &Weighing) -> Result<u32> {
        self.congestion.as_ref().map_or(Ok(0), |it| it.weigh(&self.buffers, &self.store, weighing))
    }

    fn plan(&mut self) -> Result<()> {
        self.planner.plan()
    }

    fn mend(&mut self) -> Result<()> {
        self.planner.mend()
    }

    fn adopt(&mut self, paths: &[u32]) {
        self.store.write(self.store.starts.paths, paths);
    }

    fn set_epoch(&mut self, epoch: u32) {
        self.steering.iter().for_each(|it| it.set_epoch(&self.buffers, epoch));
    }

    fn slowness(&self) -> Result<Cow<'_, [u32]>> {
        self.store.read(self.store.range(|it| it.slowness)).map(Cow::Owned)
    }

    fn steering_state(&self) -> Result<Cow<'_, Bodies>> {
        self.steering
            .as_ref()
            .map_or(Ok(Bodies::default()), |it| it.read_bodies(&self.buffers))
            .map(Cow::Owned)
    }

    fn recount(&mut self) -> Result<u32> {
        self.events.iter().for_each(|events| events.recount(&self.buffers));
        Ok(self.buffers.read_first::<Counters>("agenda")?.walking)
    }

    fn paths(&self) -> Result<Cow<'_, [u32]>> {
        self.planner.read().map(Cow::Owned)
    }

    fn troughs(&self) -> Result<Cow<'_, [u32]>> {
        let start = self.store.starts.troughs;
        self.store.read(start..start + self.trough_words as u32).map(Cow::Owned)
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
        agents::gpu::read_state(&self.buffers).map(Cow::Owned)
    }

    fn maps(&self) -> Result<Cow<'_, Maps>> {
        self.maps
            .as_ref()
            .map_or(Ok(Maps::default()), |_| maps::gpu::read_maps(&self.buffers))
            .map(Cow::Owned)
    }

    fn attendance(&self) -> Result<Cow<'_, Attendance>> {
        let read = |_| venues::gpu::read(&self.buffers);
        self.venues.as_ref().map_or(Ok(Attendance::default()), read).map(Cow::Owned)
    }

    fn bodies(&self) -> Result<Cow<'_, [Body]>> {
        self.steering
            .as_ref()
            .map_or(Ok(Vec::new()), |_| self.buffers.read("bodies"))
            .map(Cow::Owned)
    }

    fn requested_at(&self) -> Result<Time> {
        Ok(self.buffers.read_first::<Counters>("agenda")?.requested_at)
    }

    fn amend(&mut self, change: &mut dyn FnMut(&[Person], &mut Bodies)) -> Result<()> {
        let Some(kernels) = &mut self.steering else { return Ok(()) };
        let people = self.buffers.read("people")?;
        let mut bodies = kernels.read_bodies(&self.buffers)?;
        change(&people, &mut bodies);
        kernels.set_bodies(&mut self.buffers, &bodies);
        Ok(())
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
