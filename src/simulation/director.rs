//! Changes the building between ticks: doors, hazards, congestions, and the plans that follow.
//!
//! Every change takes effect at a fixed tick, and both engines get the same orders.

use std::sync::Arc;

use super::engine::{Engine, Stage};
use super::watch::Watch;
use crate::error::Result;
use crate::model::congestion::{FULL_UPTAKE, Weighing};
use crate::model::features::{EVENTS, QUEUES, SLOWNESS, SOURCES, STEERING, TROUGHS};
use crate::model::grid::Grid;
use crate::model::planning::BRISK;
use crate::model::time::Time;
use crate::model::troughs::{CORE, Canvas, HAZARDS, LASTING, Trough};
use crate::scenario::spec::{Congestion, Quantity};
use crate::world::World;
use crate::world::doors::Status;

/// Queues are smoothed over this many seconds, so that crowds do not swing between doors.
const QUEUE_MEMORY: f64 = 20.0;

#[derive(Default)]
pub struct Director {
    /// The time at which it next has to act, before the tick that follows.
    pub next_cue: Time,
    pub watch: Watch,
    /// How often it has given orders.
    pub revision: u32,
    /// How often it has had routes planned.
    pub plans: u32,
    /// The first plan, if another run has already made it.
    ready_paths: Option<Arc<[u32]>>,
    /// The scene that the engine holds, if any.
    staged: Option<Scene>,
    troughs: Vec<Trough>,
    planned_at: Time,
    surveyed_at: Time,
    recounted_at: Option<Time>,
    /// Since the last plan.
    surveys: u32,
    hazards_grew: bool,
}

/// What calls for a new plan at once when it changes.
#[derive(PartialEq)]
struct Scene {
    doors: Vec<Status>,
    /// The hazards that enter the path layers, by name.
    hazards: Vec<String>,
    awaiting: bool,
}

impl Director {
    pub fn new(ready_paths: Option<Arc<[u32]>>) -> Self {
        Self { ready_paths, ..Self::default() }
    }

    /// Has the next cue come now, as after a change to the world's hazards.
    pub fn recue(&mut self) {
        (self.staged, self.next_cue) = (None, Time::ZERO);
    }

    /// Readies the engine for the tick after `now`. Returns how many people are walking, if that
    /// was counted again.
    pub fn direct(
        &mut self,
        world: &World,
        engine: &mut dyn Engine,
        now: Time,
    ) -> Result<Option<u32>> {
        let (time, rules) = (now + world.rules.tick, &world.rules);
        if world.model.congestion != Congestion::Ignore && time >= self.surveyed_at + Time::SECOND {
            self.watch.update(&world.bottlenecks, &engine.survey()?, time);
            (self.surveyed_at, self.surveys) = (time, self.surveys + 1);
        }

        let (scene, troughs) = (Scene::at(world, time), self.troughs_at(world, time));
        let is_new = self.staged.as_ref() != Some(&scene);
        if is_new {
            let shut = |least| world.doors.shut(&world.grid, &scene.doors, least);
            engine.set_building(
                shut(Status::DueToOpen),
                scene.awaiting.then(|| shut(Status::ClosedForGood)),
            );
        }
        let of_hazards = |trough: &&Trough| trough.channel == HAZARDS;
        let hazards_changed =
            !troughs.iter().filter(of_hazards).eq(self.troughs.iter().filter(of_hazards));
        // Doors block sight, so they change the troughs too.
        if rules.uses(TROUGHS) && (is_new || troughs != self.troughs) {
            engine.paint(&Canvas::new(troughs.clone(), rules.width, world.grid.len()))?;
        }

        self.hazards_grew |= hazards_changed && world.model.hazard_detour.is_some();
        let is_stale = (self.hazards_grew || rules.uses(QUEUES))
            && time >= self.planned_at + replan_interval(world);
        if is_new || is_stale {
            if rules.uses(SLOWNESS) {
                engine.weigh(&self.weighing(world));
            }
            match self.ready_paths.take() {
                Some(paths) => engine.adopt(&paths),
                None => engine.plan()?,
            }
            self.plans += 1;
            (self.planned_at, self.surveys, self.hazards_grew) =
                (Time(time.0 - time.0 % Time::SECOND.0), 0, false);
        }
        let recounts = rules.uses(EVENTS) && (is_new || is_stale || hazards_changed);
        (self.staged, self.troughs, self.next_cue) = (Some(scene), troughs, next_cue(world, time));
        self.revision += 1;
        self.recounted_at = recounts.then_some(now).or(self.recounted_at);
        recounts.then(|| engine.recount()).transpose()
    }

    /// The troughs of the hazards, as the engine has them.
    pub fn hazards(&self) -> Vec<Trough> {
        self.troughs.iter().filter(|trough| trough.channel == HAZARDS).copied().collect()
    }

    /// Whether the waiting layers are in use.
    pub fn is_awaiting(&self) -> bool {
        self.staged.as_ref().is_some_and(|scene| scene.awaiting)
    }

    /// The grid as the engine has it, without the steps through what is closed.
    pub fn grid(&self, world: &World) -> Grid {
        let doors = self.staged.as_ref().map_or(&[][..], |scene| &scene.doors);
        world.doors.shut(&world.grid, doors, Status::DueToOpen)
    }

    /// The stages of the ticks after `now`, and for how many ticks that holds. With one path layer
    /// and no source, all there is to prepare is who falls, right after a recount.
    pub fn stages(&self, world: &World, now: Time) -> (&'static [Stage], u32) {
        let rules = &world.rules;
        if rules.uses(STEERING) {
            (&Stage::STEERING, u32::MAX)
        } else if rules.uses(SOURCES) || rules.goals + rules.to_waiting > 1 {
            (&Stage::TICK, u32::MAX)
        } else if self.recounted_at == Some(now) {
            (&Stage::TICK, 1)
        } else {
            (&Stage::UNPREPARED, u32::MAX)
        }
    }

    fn troughs_at(&self, world: &World, time: Time) -> Vec<Trough> {
        let hazards = world.hazards.iter().filter(|hazard| hazard.period.contains(&time));
        let congested = self.watch.congested().filter_map(|index| world.bottlenecks[index].trough);
        // A core may not last where a door is yet to close between it and its center.
        let flags = if world.doors.closes_after(time) { CORE } else { CORE | LASTING };
        hazards
            .map(|hazard| hazard.at(time))
            .map(|trough| Trough { flags: trough.flags & flags, ..trough })
            .chain(congested)
            .collect()
    }

    fn weighing(&self, world: &World) -> Weighing {
        let surveys = if world.rules.uses(QUEUES) { self.surveys } else { 0 };
        let uptake = 1.0 - libm::exp(-f64::from(surveys) / QUEUE_MEMORY);
        Weighing {
            hazard_weight: (world.model.hazard_detour.unwrap_or(0.0) * f64::from(BRISK)).round()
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
        let doors = world.doors.statuses(time);
        let hazards = || {
            world
                .hazards
                .iter()
                .filter(|it| world.model.hazard_detour.is_some() && it.period.contains(&time))
        };
        Self {
            awaiting: doors.contains(&Status::DueToOpen)
                || hazards().any(|hazard| {
                    hazard.period.end != Time::NEVER || world.doors.closes_after(time)
                }),
            hazards: hazards().map(|hazard| hazard.name.clone()).collect(),
            doors,
        }
    }
}

/// Planning takes as long as the layers are large, and a large venue changes slowly.
fn replan_interval(world: &World) -> Time {
    let cells = (world.layers.len() * world.grid.len()) as f64;
    Time::from_seconds(
        world.model.replan_interval.unwrap_or((cells / 10_000.0).round().clamp(2.0, 60.0)),
    )
}

/// The start of the first tick that ends at or after the next change that comes after `time`.
fn next_cue(world: &World, time: Time) -> Time {
    let periods = world.doors.periods().chain(world.hazards.iter().map(|hazard| &hazard.period));
    let grows = world.hazards.iter().any(|hazard| hazard.period.contains(&time) && hazard.grows());
    let next_second = Time((time.0 + 1).next_multiple_of(Time::SECOND.0));
    let every_second =
        (grows || world.model.congestion != Congestion::Ignore).then_some(next_second);
    let changes = periods.flat_map(|period| [period.start, period.end]).chain(every_second);
    match changes.filter(|&change| change > time).min() {
        None | Some(Time::NEVER) => Time::NEVER,
        Some(change) => Time(change.0.next_multiple_of(world.rules.tick.0)) - world.rules.tick,
    }
}
