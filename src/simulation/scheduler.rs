//! Changes the building between ticks: doors, hazards, smoke, congestions, and the plans that follow.
//!
//! Every change takes effect at a fixed tick, and both engines get the same orders.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::engine::{Engine, Stage};
use super::monitor::CongestionMonitor;
use crate::error::Result;
use crate::model::fields::COST_ONE;
use crate::model::fields::congestion::{FULL_UPTAKE, QUEUE_SCALE, Weighing};
use crate::model::fields::troughs::{CORE, Canvas, HAZARDS, LASTING, Trough};
use crate::model::grid::{Direction, Grid, STEPS};
use crate::model::routing::MEND_SHARE;
use crate::model::rules::{DOSES, EVENTS, QUEUES, SLOWNESS, SOURCES, STEERING, TROUGHS};
use crate::model::time::Time;
use crate::scenario::spec::{Congestion, Portal, Quantity};
use crate::world::World;
use crate::world::bottlenecks::ZONE;
use crate::world::building::doors::Closed;

/// To avoid a congestion, people walk up to this many meters more.
const AVOIDED_DETOUR: f64 = 20.0;
/// Meanwhile a passage of under three cells counts so many times its length. It would hold up the crowd
/// that a congestion sends through it, as a row of seats between two aisles does.
const NARROW_WAY: u32 = 3;
/// Queues are smoothed over this many seconds, so that crowds do not swing between doors.
const QUEUE_MEMORY: f64 = 20.0;
/// By default, so many cells of the path layers are planned again per simulated second.
const CELLS_PER_SECOND: f64 = 250_000.0;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Scheduler {
    /// The time at which it next has to act, before the tick that follows.
    pub next_event: Time,
    pub monitor: CongestionMonitor,
    /// How often it has given orders.
    pub revision: u32,
    /// How often it has had routes planned.
    pub plans: u32,
    /// The scene that routes were last planned for.
    scene: Option<Scene>,
    troughs: Vec<Trough>,
    /// The tick after which they were planned.
    epoch: u32,
    /// The whole second from which the interval to the next plan counts.
    planned_at: Time,
    surveyed_at: Time,
    recounted_at: Option<Time>,
    /// How many surveys there were since the last plan.
    surveys: u32,
    /// Whether a hazard or smoke that routes avoid has changed since the last plan.
    is_danger_stale: bool,
    /// The second whose air the engine has, and a digest of what that adds to routes.
    air: Option<(Time, u64)>,
    /// False while the engine is new, and has no building, troughs or paths yet.
    #[serde(skip)]
    is_engine_ready: bool,
    /// The first plan, if another run has already made it.
    #[serde(skip)]
    ready_paths: Option<Arc<[u32]>>,
}

/// What calls for a new plan at once when it changes.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Scene {
    /// The doors and exits that are closed, in order.
    doors: Vec<(Portal, Closed)>,
    /// The hazards that enter the path layers, by name.
    hazards: Vec<String>,
    /// Whether something is due to open or to end, so that there are waiting layers.
    awaiting: bool,
}

impl Scheduler {
    pub fn new(ready_paths: Option<Arc<[u32]>>) -> Self {
        Self { ready_paths, ..Self::default() }
    }

    /// Takes note that a new engine has taken over from a snapshot.
    pub fn change_engine(&mut self) {
        self.is_engine_ready = false;
    }

    /// Does what is due at `next_event`: the survey, and then all that [`Self::reconcile`] does, with a
    /// new plan if the last is too old.
    pub fn handle_event(
        &mut self,
        world: &World,
        engine: &mut dyn Engine,
        now: Time,
    ) -> Result<Option<u32>> {
        let time = now + world.rules.tick;
        if world.model.congestion != Congestion::Ignore && time >= self.surveyed_at + Time::SECOND {
            self.monitor.update(&world.bottlenecks, &engine.survey()?, time);
            (self.surveyed_at, self.surveys) = (time, self.surveys + 1);
        }
        let is_plan_old = time >= self.planned_at + replan_interval(world);
        self.update(world, engine, now, is_plan_old)
    }

    /// Brings the engine in line with the world for the tick after `now`. Where nothing has changed,
    /// the run goes on exactly as it would have. Returns how many people are walking, if that was
    /// counted again.
    pub fn reconcile(
        &mut self,
        world: &World,
        engine: &mut dyn Engine,
        now: Time,
    ) -> Result<Option<u32>> {
        self.update(world, engine, now, false)
    }

    fn update(
        &mut self,
        world: &World,
        engine: &mut dyn Engine,
        now: Time,
        is_plan_old: bool,
    ) -> Result<Option<u32>> {
        let (time, rules) = (now + world.rules.tick, &world.rules);
        let (scene, troughs) = (Scene::at(world, time), self.troughs_at(world, time));
        let is_new = self.scene.as_ref() != Some(&scene);
        let needs_scene = is_new || !self.is_engine_ready;
        if needs_scene {
            let shut = |least| world.doors.shut(&world.grid, &scene.doors, least);
            engine
                .set_building(shut(Closed::ForNow), scene.awaiting.then(|| shut(Closed::ForGood)));
        }
        // Doors block sight, so they change the troughs too.
        if rules.uses(TROUGHS) && (needs_scene || troughs != self.troughs) {
            engine.paint(&Canvas::new(troughs.clone(), rules.width, world.grid.len()))?;
        }

        self.renew_air(world, engine, time)?;

        let hazards_changed =
            !troughs.iter().filter(|it| it.channel == HAZARDS).eq(&self.hazards());
        self.is_danger_stale |= hazards_changed && world.model.hazard_detour.is_some();
        let replans = is_new || (is_plan_old && (self.is_danger_stale || rules.uses(QUEUES)));
        let mut changed = 0;
        if replans {
            if world.model.avoids_by_routes() {
                engine.set_queues(self.queues_at_congestions(world));
            }
            if rules.uses(SLOWNESS) {
                changed = engine.weigh(&self.weighing(world))?;
            }
            (self.plans, self.epoch) = (self.plans + 1, now.0 / rules.tick.0);
            (self.planned_at, self.surveys, self.is_danger_stale) =
                (Time(time.0 - time.0 % Time::SECOND.0), 0, false);
        }
        if replans || needs_scene {
            engine.set_epoch(self.epoch);
        }
        // The same slowness gives the same plan: a new engine finds it again, and an old one keeps it.
        if needs_scene || changed > rules.cells / MEND_SHARE {
            match self.ready_paths.take() {
                Some(paths) => engine.adopt(&paths),
                None => engine.plan()?,
            }
        } else if changed > 0 {
            engine.mend()?;
        }
        (self.scene, self.troughs, self.is_engine_ready) = (Some(scene), troughs, true);
        let follows_smoke =
            world.smoke.as_ref().is_some_and(|it| time < it.last_change || self.is_danger_stale);
        (self.next_event, self.revision) =
            (next_event(world, time, follows_smoke), self.revision + 1);

        let recounts = rules.uses(EVENTS) && (replans || hazards_changed);
        self.recounted_at = recounts.then_some(now).or(self.recounted_at);
        recounts.then(|| engine.recount()).transpose()
    }

    fn renew_air(&mut self, world: &World, engine: &mut dyn Engine, time: Time) -> Result<()> {
        let Some(smoke) = &world.smoke else { return Ok(()) };
        let second = Time(time.0 - time.0 % Time::SECOND.0).min(smoke.last_change);
        if self.is_engine_ready && self.air.is_some_and(|it| it.0 == second) {
            return Ok(());
        }
        let air = smoke.air_at(second)?;
        let slowness =
            FxBuildHasher.hash_one(Vec::from_iter(air.samples.iter().map(|it| it.slowness)));
        self.is_danger_stale |=
            self.air.replace((second, slowness)).is_some_and(|it| it.1 != slowness);
        engine.set_air(air);
        Ok(())
    }

    /// The troughs of the hazards, as the engine has them.
    pub fn hazards(&self) -> Vec<Trough> {
        self.troughs.iter().filter(|trough| trough.channel == HAZARDS).copied().collect()
    }

    /// Whether the waiting layers are in use.
    pub fn is_awaiting(&self) -> bool {
        self.scene.as_ref().is_some_and(|scene| scene.awaiting)
    }

    /// The grid as the engine has it, without the steps through what is closed.
    pub fn grid(&self, world: &World) -> Grid {
        let doors = self.scene.as_ref().map_or(&[][..], |scene| &scene.doors);
        world.doors.shut(&world.grid, doors, Closed::ForNow)
    }

    /// The stages of the ticks after `now`, and for how many ticks that holds. With one path layer
    /// and no source, all there is to prepare is who falls, right after a recount.
    pub fn stages(&self, world: &World, now: Time) -> (&'static [Stage], u32) {
        let rules = &world.rules;
        if rules.uses(STEERING) {
            (&Stage::STEERING, u32::MAX)
        } else if rules.uses(SOURCES | DOSES) || rules.goals + rules.to_waiting > 1 {
            (&Stage::TICK, u32::MAX)
        } else if self.recounted_at == Some(now) {
            (&Stage::TICK, 1)
        } else {
            (&Stage::UNPREPARED, u32::MAX)
        }
    }

    fn troughs_at(&self, world: &World, time: Time) -> Vec<Trough> {
        let hazards = world.hazards.iter().filter(|hazard| hazard.period.contains(&time));
        let congested =
            self.monitor.congested().filter_map(|index| world.bottlenecks[index].trough);
        // A core may not last where a door is yet to close between it and its center.
        let flags = if world.doors.closes_after(time) { CORE } else { CORE | LASTING };
        hazards
            .map(|hazard| hazard.at(time))
            .map(|trough| Trough { flags: trough.flags & flags, ..trough })
            .chain(congested)
            .collect()
    }

    /// A slowness by which each congestion lengthens the routes through it by [`AVOIDED_DETOUR`].
    fn queues_at_congestions(&self, world: &World) -> Vec<u32> {
        let slowness = AVOIDED_DETOUR / (2.0 * ZONE) * f64::from(COST_ONE * QUEUE_SCALE);
        let (grid, mut queues) = (&world.grid, vec![0; world.grid.len()]);
        if self.monitor.congested().next().is_some() {
            let is_open = |cell| grid.at(cell).steps() | Direction::STAY.bit() == STEPS;
            let is_narrow =
                |cell| !is_open(cell) && !grid.steps(cell).any(|(_, next)| is_open(next));
            for cell in grid.cells().filter(|&cell| grid.at(cell).is_walkable() && is_narrow(cell))
            {
                queues[cell.index()] = (NARROW_WAY - 1) * COST_ONE * QUEUE_SCALE;
            }
        }
        for cell in self.monitor.congested().flat_map(|index| &world.bottlenecks[index].zone) {
            queues[cell.index()] = slowness as u32;
        }
        queues
    }

    fn weighing(&self, world: &World) -> Weighing {
        let surveys = if world.model.congestion == Congestion::Reroute { self.surveys } else { 0 };
        let uptake = 1.0 - libm::exp(-f64::from(surveys) / QUEUE_MEMORY);
        Weighing {
            hazard_weight: (world.model.hazard_detour.unwrap_or(0.0) * f64::from(COST_ONE)).round()
                as u32,
            hazard_flags: world.model.hazard_detour.map_or(0, |_| CORE | LASTING),
            surveys,
            uptake: (uptake.min(0.5) * f64::from(FULL_UPTAKE)).round() as u32,
            free_step: Time::from_seconds(world.layout.cell_size / Quantity::USUAL_SPEED),
        }
    }
}

impl Scene {
    fn at(world: &World, time: Time) -> Self {
        let doors = world.doors.closures_at(time);
        let hazards = || {
            world
                .hazards
                .iter()
                .filter(|it| world.model.hazard_detour.is_some() && it.period.contains(&time))
        };
        Self {
            awaiting: doors.iter().any(|(_, closed)| *closed == Closed::ForNow)
                || hazards().any(|hazard| {
                    hazard.period.end != Time::NEVER || world.doors.closes_after(time)
                }),
            hazards: hazards().map(|hazard| hazard.name.clone()).collect(),
            doors,
        }
    }
}

/// Planning takes as long as the layers are large, so large ones are planned less often.
fn replan_interval(world: &World) -> Time {
    let cells = (world.layers.len() * world.grid.len()) as f64;
    Time::from_seconds(
        world.model.replan_interval.unwrap_or((cells / CELLS_PER_SECOND).round().clamp(2.0, 60.0)),
    )
}

/// The start of the first tick that ends at or after the next change that comes after `time`.
fn next_event(world: &World, time: Time, follows_smoke: bool) -> Time {
    let periods = world.doors.periods().chain(world.hazards.iter().map(|hazard| &hazard.period));
    let grows = world.hazards.iter().any(|hazard| hazard.period.contains(&time) && hazard.grows());
    let next_second = Time((time.0 + 1).next_multiple_of(Time::SECOND.0));
    let every_second = (grows || follows_smoke || world.model.congestion != Congestion::Ignore)
        .then_some(next_second);
    let changes = periods.flat_map(|period| [period.start, period.end]).chain(every_second);
    match changes.filter(|&change| change > time).min() {
        None | Some(Time::NEVER) => Time::NEVER,
        Some(change) => Time(change.0.next_multiple_of(world.rules.tick.0)) - world.rules.tick,
    }
}
