//! The CPU engine: each stage by its twin.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Instant;

use super::engine::{Engine, Lap, Progress, Snapshot, Stage};
use crate::error::Result;
use crate::model::agents::{Person, Roster, State, Turn};
use crate::model::fields::Fields;
use crate::model::fields::congestion::{self, Queues, Weighing, Zones};
use crate::model::fields::troughs::{self, Canvas};
use crate::model::grid::{Cell, Grid};
use crate::model::layered::threads::TURNS_PER_TASK;
use crate::model::layered::{Environment, commit, decide, prepare, recount};
use crate::model::maps::{self, Maps};
use crate::model::measure::{self, Tallies};
use crate::model::routing::{self, Problem};
use crate::model::rules::{EVENTS, QUEUES, Rules, TEMPERAMENT, VENUES};
use crate::model::smoke::{self, AirField};
use crate::model::steering::arrive::Arrivals;
use crate::model::steering::index::Index;
use crate::model::steering::walls::Walls;
use crate::model::steering::{self, Bodies, Body, Steering, Surroundings};
use crate::model::temperament::react::Stimuli;
use crate::model::time::Time;
use crate::model::venues::Attendance;
use crate::model::venues::cpu::Stewards;
use crate::model::{passages, spreading};
use crate::world::World;

pub struct CpuEngine {
    pub ground: Ground,
    pub state: State,
    pub tallies: Tallies,
    pub queues: Queues,
    pub maps: Maps,
    pub bodies: Bodies,
    pub attendance: Attendance,
    pub index: Index,
    pub turns: Vec<Turn>,
    /// How many turns the last tick began with.
    woken: usize,
    roster: Roster,
    zones: Zones,
}

/// What changes only between ticks.
pub struct Ground {
    world: Arc<World>,
    rules: Rules,
    grid: Grid,
    awaited: Option<Grid>,
    pub fields: Fields,
    /// The cells whose slowness the last weighing changed.
    changed: Vec<Cell>,
    steering: Option<(Steering, Walls)>,
}

impl Ground {
    fn environment(&self) -> Environment<'_> {
        let Self { world, rules, grid, fields, .. } = self;
        Environment::new(rules, grid, fields, &world.journeys, &world.layers.goals)
    }
}

impl CpuEngine {
    pub fn new(
        world: Arc<World>,
        Snapshot { state, tallies, queues, slowness, maps, bodies, attendance }: Snapshot,
    ) -> Self {
        let (zones, paths) = (world.zones(), vec![0; world.problem().words()]);
        let ground = Ground {
            rules: world.rules,
            grid: world.grid.clone(),
            awaited: None,
            fields: Fields { paths, slowness, ..Fields::default() },
            changed: Vec::new(),
            steering: None,
            world,
        };
        Self {
            ground,
            state,
            tallies,
            queues,
            maps,
            bodies,
            attendance,
            zones,
            index: Index::default(),
            turns: Vec::new(),
            woken: 0,
            roster: Roster::default(),
        }
    }

    fn run_stage(&mut self, stage: Stage) {
        let Self { ground, state, tallies, maps, attendance, turns, roster, .. } = self;
        let (env, World { density_limits, gauges, patchwork, temperaments, .. }) =
            (&ground.environment(), &*ground.world);
        match stage {
            Stage::Wake => {
                state.advance_clock(env.rules);
                roster.update(state);
                state.wake(&roster.ranges, turns);
                self.woken = turns.len();
            }
            _ if state.clock.running == 0 => {}
            Stage::Prepare if env.rules.uses(EVENTS) => {
                prepare::prepare(env, state, &tallies.exposures, turns)
            }
            Stage::Venues if env.rules.uses(VENUES) => {
                let (plan, now) = (&ground.world.venues.plan, state.clock.now);
                Stewards { env, plan, attendance, now }.run(state, turns)
            }
            Stage::Decide => decide(env, state, turns),
            Stage::Commit => commit::commit(env, state, turns),
            Stage::Passages if ground.world.has_passages() => {
                let Tallies { passages, last_passages, .. } = tallies;
                passages::cpu::count(env.rules, env.grid, state, turns, passages, last_passages);
                passages::cpu::admit(env.rules, density_limits, state, passages);
                if state.clock.now.is_whole_second() {
                    passages::cpu::note_peaks(env.rules, state.clock.now, passages);
                }
            }
            Stage::Density
                if let Some(blocks) = &ground.world.blocks
                    && state.clock.now.is_whole_second() =>
            {
                spreading::cpu::spread(env, blocks, &roster.ranges, &mut state.people)
            }
            Stage::Maps if state.clock.now.is_whole_second() => {
                if let Some(origins) = &ground.world.row_origins {
                    for id in roster.ids().filter(|&id| state.people[id].is_inside()) {
                        let (person, now) = (&state.people[id], state.clock.now);
                        tallies.trips[id].note(env.rules, env.grid, origins, person, now);
                    }
                }
                let Some(patchwork) = patchwork else { return };
                let censuses = maps::cpu::sample(
                    env.rules,
                    patchwork,
                    env.grid,
                    state,
                    roster,
                    &mut maps.tracks,
                );
                maps::cpu::digest(env.rules, &patchwork.rules, state.clock.now, censuses, maps);
                if !tallies.areas.is_empty() {
                    let patch_at = |cell| &maps.patches[patchwork.patch_of(cell, env.grid.width)];
                    measure::cpu::poll(gauges, state, roster, patch_at, tallies);
                }
            }
            Stage::Temperament
                if let Some(patchwork) = patchwork
                    && env.rules.uses(TEMPERAMENT) =>
            {
                Stimuli { env, patchwork, patches: &maps.patches, temperaments }
                    .react_to_turns(state, turns)
            }
            Stage::Exposure
                if let Some(smoke) = &ground.world.smoke
                    && state.clock.now.is_whole_second() =>
            {
                smoke::expose(env.air, &smoke.asets, roster.ids(), state, &mut tallies.exposures)
            }
            Stage::Measure if !gauges.is_empty() => {
                measure::cpu::observe(env, gauges, state, turns, tallies);
                measure::cpu::accumulate(env.rules, state, tallies);
            }
            Stage::Prepare
            | Stage::Venues
            | Stage::Passages
            | Stage::Density
            | Stage::Maps
            | Stage::Temperament
            | Stage::Exposure
            | Stage::Measure => {}
            phase => self.run_phase(phase),
        }
    }

    fn run_phase(&mut self, phase: Stage) {
        let Self { ground, state, index, turns, bodies: Bodies { bodies, sights, ways }, .. } =
            self;
        let (env, Some((steering, walls))) = (&ground.environment(), &ground.steering) else {
            return;
        };
        if phase == Stage::Index {
            return index.build(steering, state, bodies);
        }
        let around = &Surroundings { env, steering, walls, index, ways, state };
        match phase {
            Stage::Planning => steering::plan::plan(around, bodies),
            Stage::Perception => steering::perceive::perceive(around, bodies, sights),
            Stage::Prediction => steering::predict::predict(around, bodies, sights),
            Stage::Reaction => steering::react::react(around, bodies),
            _ => {
                steering::stride::stride(around, bodies, turns);
                Arrivals { env, steering, state }.carry_out(bodies, turns);
            }
        }
    }

    /// From within the pool of threads, a short stage does not have to wait for one to wake.
    fn in_pool<T: Send>(&mut self, work: impl FnOnce(&mut Self) -> T + Send) -> T {
        let is_shared_out = self.ground.steering.is_some() || self.woken > TURNS_PER_TASK;
        if is_shared_out { rayon::scope(|_| work(self)) } else { work(self) }
    }

    fn progress(&self) -> Progress {
        Progress { now: self.state.clock.now, walking: self.state.counters.walking }
    }
}

impl Engine for CpuEngine {
    fn run(&mut self, stages: &[Stage], times: u32) -> Result<Progress> {
        let ticks = (0..times).flat_map(|_| stages);
        self.in_pool(|engine| ticks.for_each(|&stage| engine.run_stage(stage)));
        Ok(self.progress())
    }

    fn time(&mut self, stages: &[Stage]) -> Result<Lap> {
        let seconds = self.in_pool(|engine| {
            Vec::from_iter(stages.iter().map(|&stage| {
                let start = Instant::now();
                engine.run_stage(stage);
                start.elapsed().as_secs_f64()
            }))
        });
        Ok(Lap { progress: self.progress(), seconds, turns: self.woken as u32 })
    }

    fn set_building(&mut self, grid: Grid, awaited: Option<Grid>) {
        let ground = &mut self.ground;
        ground.steering =
            ground.world.arena.as_ref().map(|it| (it.steering, it.walls(&it.closed_doors(&grid))));
        (ground.rules, ground.grid, ground.awaited) =
            (ground.rules.awaiting(awaited.is_some()), grid, awaited);
    }

    fn paint(&mut self, canvas: &Canvas) -> Result<()> {
        self.ground.fields.troughs = troughs::cpu::paint(&self.ground.grid, canvas);
        Ok(())
    }

    fn set_air(&mut self, air: AirField) {
        self.ground.fields.air = air;
    }

    fn put_person(&mut self, id: u32, person: Person, now: Time) {
        (self.state.people[id as usize], self.state.wake_times[id as usize]) = (person, now);
        self.roster = Roster::default();
    }

    fn set_attendance(&mut self, attendance: Attendance) {
        self.attendance = attendance;
    }

    fn air(&self) -> &AirField {
        &self.ground.fields.air
    }

    fn survey(&mut self) -> Result<Vec<u32>> {
        if self.ground.rules.uses(QUEUES) {
            self.roster.update(&self.state);
            congestion::cpu::note_waits(
                &self.ground.rules,
                self.ground.world.blocks.as_deref(),
                &self.state,
                &self.roster,
                &mut self.queues.waits,
            );
        }
        Ok(congestion::cpu::count_zones(&self.zones, &self.state.occupancy))
    }

    fn set_queues(&mut self, queues: Vec<u32>) {
        self.queues.queues = queues;
    }

    fn weigh(&mut self, weighing: &Weighing) -> Result<u32> {
        let Ground { world, grid, fields, changed, .. } = &mut self.ground;
        let blocks = world.blocks.as_deref();
        *changed = congestion::cpu::weigh(grid, blocks, weighing, &mut self.queues, fields);
        Ok(changed.len() as u32)
    }

    fn plan(&mut self) -> Result<()> {
        let Ground { world, grid, awaited, fields, .. } = &mut self.ground;
        let problem = Problem { grid, awaited: awaited.as_ref(), ..world.problem() };
        routing::cpu::replan(problem, &fields.slowness, &mut fields.paths);
        Ok(())
    }

    fn mend(&mut self) -> Result<()> {
        let Ground { world, grid, awaited, fields, changed, .. } = &mut self.ground;
        let problem = Problem { grid, awaited: awaited.as_ref(), ..world.problem() };
        routing::cpu::mend(problem, &fields.slowness, changed, &mut fields.paths);
        Ok(())
    }

    fn adopt(&mut self, paths: &[u32]) {
        self.ground.fields.paths.copy_from_slice(paths);
    }

    fn recount(&mut self) -> Result<u32> {
        recount::recount(&self.ground.environment(), &mut self.state);
        self.roster = Roster::default();
        Ok(self.state.counters.walking)
    }

    fn paths(&self) -> Result<Cow<'_, [u32]>> {
        Ok(Cow::Borrowed(&self.ground.fields.paths))
    }

    fn slowness(&self) -> Result<Cow<'_, [u32]>> {
        Ok(Cow::Borrowed(&self.ground.fields.slowness))
    }

    fn steering_state(&self) -> Result<Cow<'_, Bodies>> {
        Ok(Cow::Borrowed(&self.bodies))
    }

    fn set_epoch(&mut self, epoch: u32) {
        self.ground.steering.iter_mut().for_each(|(steering, _)| steering.epoch = epoch);
    }

    fn troughs(&self) -> Result<Cow<'_, [u32]>> {
        Ok(Cow::Borrowed(&self.ground.fields.troughs))
    }

    fn queues(&self) -> Result<Cow<'_, Queues>> {
        Ok(Cow::Borrowed(&self.queues))
    }

    fn people(&self) -> Result<Cow<'_, [Person]>> {
        Ok(Cow::Borrowed(&self.state.people))
    }

    fn present(&self) -> Option<&Roster> {
        Some(&self.roster).filter(|it| !it.ranges.is_empty())
    }

    fn state(&self) -> Result<Cow<'_, State>> {
        Ok(Cow::Borrowed(&self.state))
    }

    fn maps(&self) -> Result<Cow<'_, Maps>> {
        Ok(Cow::Borrowed(&self.maps))
    }

    fn attendance(&self) -> Result<Cow<'_, Attendance>> {
        Ok(Cow::Borrowed(&self.attendance))
    }

    fn bodies(&self) -> Result<Cow<'_, [Body]>> {
        Ok(Cow::Borrowed(&self.bodies.bodies))
    }

    fn requested_at(&self) -> Result<Time> {
        Ok(self.state.counters.requested_at)
    }

    fn amend(&mut self, change: &mut dyn FnMut(&[Person], &mut Bodies)) -> Result<()> {
        change(&self.state.people, &mut self.bodies);
        Ok(())
    }

    fn occupancy(&self) -> Result<Cow<'_, [u32]>> {
        Ok(Cow::Borrowed(&self.state.occupancy))
    }

    fn tallies(&self) -> Result<Cow<'_, Tallies>> {
        Ok(Cow::Borrowed(&self.tallies))
    }
}
