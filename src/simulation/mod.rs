//! A run: a world, an engine that moves it, and the results.

mod actions;
mod assistants;
mod audit;
mod batch;
#[cfg(feature = "window")]
pub(crate) mod checkpoint;
mod clearance;
pub(crate) mod cpu;
pub(crate) mod criteria;
mod device;
pub(crate) mod engine;
pub(crate) mod fruin;
mod gauges;
pub(crate) mod gpu;
mod hazard;
mod helpers;
mod host_planner;
mod lifts;
pub(crate) mod monitor;
pub(crate) mod named;
mod results;
mod scheduler;
mod score;
mod services;
mod side_by_side;
mod stalls;
mod state;
mod statistics;
mod store;
mod tenability;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::Instant;

use assistants::Assistants;
pub use audit::Opening;
pub use batch::Batch;
pub use clearance::{Clearance, RefugeStats};
use cpu::CpuEngine;
pub use criteria::Criterion;
pub use device::Device;
use engine::{Engine, Progress, Snapshot};
pub use gauges::{AreaStats, Flow};
use gpu::GpuEngine;
pub use hazard::Hazard;
use host_planner::HostPlanner;
pub use lifts::LiftStats;
pub(crate) use results::FORMAT_VERSION;
pub use results::{Congestion, MODEL_REVISION, Results, Timing};
use scheduler::Scheduler;
pub use score::Score;
pub use services::ServiceStats;
pub(crate) use side_by_side::side_by_side;
pub use state::RunState;
pub use statistics::Statistics;

use crate::error::Result;
use crate::gpu::{Gpu, Pacer};
use crate::model::agents;
use crate::model::steering::Body;
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::world::World;

/// The pacer goes by the last batch, and a waiting crowd can start all at once. This bounds the work.
const PERSON_TICKS_PER_BATCH: u32 = 16_000_000;

/// Below both, a run is over on the CPU before a GPU would make up for its dispatches and waits:
/// the people times their effort, and the cells of all path layers.
const SMALL_CROWD: u32 = 20_000;
const SMALL_PATHS: usize = 2_000_000;

/// A scenario in motion.
pub struct Simulation {
    pub(crate) scenario: Scenario,
    pub(crate) world: Arc<World>,
    pub(crate) engine: Box<dyn Engine>,
    pub(crate) progress: Progress,
    pub(crate) scheduler: Scheduler,
    host_planner: HostPlanner,
    stalls: stalls::Stalls,
    assistants: Assistants,
    added_actions: Vec<actions::AddedAction>,
    /// How many of the scenario's actions have been carried out, the added ones included.
    actions_done: usize,
    device: Device,
    pacer: Pacer,
    timing: Timing,
}

/// One person at one moment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Person {
    /// Counted from 0, crowd after crowd.
    pub id: u32,
    /// The name of their crowd.
    pub crowd: Arc<str>,
    /// The name of the floor that they are on.
    pub floor: Arc<str>,
    /// Where they are or, once they are out, where they left: x and y in meters.
    pub position: [f64; 2],
    /// Their speed when nobody is in the way, in m/s.
    pub free_speed: f64,
    /// The name of the exit that they left by.
    pub exit: Option<Arc<str>>,
    /// When they left.
    pub exit_time_s: Option<f64>,
    /// The name of the refuge that they are in.
    pub refuge: Option<Arc<str>>,
    /// When they got there.
    pub refuge_time_s: Option<f64>,
    /// When a hazard overcame them.
    pub casualty_time_s: Option<f64>,
    /// False while they have yet to come in at their source, or if they were turned away. Their position is then in its area.
    pub has_entered: bool,
    /// The id of their leader, or of the first member of their group.
    pub group: Option<u32>,
}

impl Person {
    /// `"evacuated"`, `"sheltered"`, `"casualty"`, `"not_entered"` or `"inside"`, as in `per_person.csv`.
    pub fn status(&self) -> &'static str {
        match self {
            Self { exit: Some(_), .. } => "evacuated",
            Self { refuge: Some(_), .. } => "sheltered",
            Self { casualty_time_s: Some(_), .. } => "casualty",
            Self { has_entered: false, .. } => "not_entered",
            _ => "inside",
        }
    }
}

impl Simulation {
    /// Lays the grid, places the people and plans their routes. The time is then 0.
    pub fn new(scenario: &Scenario, device: &Device) -> Result<Self> {
        let start = Instant::now();
        Self::start(World::new(scenario)?, None, scenario, device, start)
    }

    /// `paths` is the first plan, if another run has already made it.
    fn start(
        world: World,
        paths: Option<Arc<[u32]>>,
        scenario: &Scenario,
        device: &Device,
        start: Instant,
    ) -> Result<Self> {
        Self::launch(world, scenario, device, start, Snapshot::first, |simulation| {
            simulation.scheduler = Scheduler::new(paths.clone());
            simulation.handle_events()?;
            // A criterion that names no result is refused now, not after the run.
            if !scenario.spec().criteria.is_empty() {
                simulation.results()?;
            }
            Ok(())
        })
    }

    /// Makes an engine from `snapshot` on the device that suits the world, and has `plan` ready it.
    fn launch(
        world: World,
        scenario: &Scenario,
        device: &Device,
        start: Instant,
        snapshot: impl Fn(&World) -> Snapshot,
        plan: impl Fn(&mut Self) -> Result<()>,
    ) -> Result<Self> {
        let world = Arc::new(world);
        device.set_up(is_small(&world), |device| {
            let snapshot = snapshot(&world);
            let mut simulation = Self {
                progress: Progress {
                    now: snapshot.state.clock.now,
                    walking: snapshot.state.counters.walking,
                },
                engine: engine_for(&world, snapshot, &device)?,
                scenario: scenario.clone(),
                world: world.clone(),
                scheduler: Scheduler::default(),
                host_planner: HostPlanner::default(),
                stalls: Default::default(),
                assistants: Assistants::new(scenario.spec(), &world),
                added_actions: Vec::new(),
                actions_done: 0,
                device,
                pacer: Pacer::default(),
                timing: Timing {
                    setup_s: (scenario.read_in + start.elapsed()).as_secs_f64(),
                    plan_s: 0.0,
                    simulate_s: 0.0,
                },
            };
            let start = Instant::now();
            plan(&mut simulation)?;
            simulation.timing.plan_s = start.elapsed().as_secs_f64();
            Ok(simulation)
        })
    }

    /// The simulated time, in seconds.
    pub fn time(&self) -> f64 {
        self.progress.now.seconds()
    }

    /// Whether everyone with a way out has left, or the time limit is reached.
    pub fn is_finished(&self) -> bool {
        self.ticks_until(Time::NEVER) == 0
    }

    /// What is doubtful about the scenario, such as people with no way out.
    pub fn warnings(&self) -> &[String] {
        &self.world.warnings
    }

    /// Moves on by one tick, which is 0.1 s, or 0.05 s in steering, unless anyone
    /// would cross a cell in less.
    /// Does nothing once finished.
    pub fn step(&mut self) -> Result<()> {
        self.advance(self.progress.now + self.world.rules.tick).map(drop)
    }

    /// Moves on to the last tick at or before `seconds`, or until finished. On a GPU this is much
    /// faster than calling [`step`](Self::step), which waits for the device each time.
    pub fn run_until(&mut self, seconds: f64) -> Result<()> {
        while self.advance(Time::from_seconds(seconds))? {}
        Ok(())
    }

    /// Runs until finished.
    pub fn run(&mut self) -> Result<Results> {
        self.run_until(f64::INFINITY)?;
        self.results()
    }

    /// Everyone, inside or out, in order of id.
    pub fn people(&self) -> Result<Vec<Person>> {
        Ok(self.describe(&self.engine.people()?, &self.engine.bodies()?).collect())
    }

    /// An engine's people in the user's units, and under the user's names.
    fn describe(&self, people: &[agents::Person], bodies: &[Body]) -> impl Iterator<Item = Person> {
        let spec = self.scenario.spec();
        let floors: Vec<Arc<str>> =
            spec.floors.iter().map(|floor| floor.name.as_str().into()).collect();
        let exits = Vec::from_iter(spec.ways_out().map(Arc::from));
        let members =
            self.world.crowds.iter().flat_map(|crowd| crowd.ids.clone().map(move |id| (id, crowd)));
        members.map(move |(id, crowd)| {
            let person = &people[id];
            let (floor, position) = self.world.locate(person, bodies.get(id));
            Person {
                id: id as u32,
                crowd: crowd.name.clone(),
                floor: floors[floor].clone(),
                position: position.into(),
                free_speed: self.world.layout.cell_size / self.world.people[id].base_pace.seconds(),
                exit: self.world.exit_of(person).map(|exit| Arc::<str>::clone(&exits[exit])),
                exit_time_s: person.exit_time().map(Time::seconds),
                casualty_time_s: person.casualty_time().map(Time::seconds),
                refuge: self
                    .world
                    .refuge_of(person)
                    .map(|it| spec.refuges[it].place.label.name.as_str().into()),
                refuge_time_s: person.shelter_time().map(Time::seconds),
                has_entered: !person.is_arriving() && person.status != agents::Status::TURNED_AWAY,
                group: person.company().next().map(|id| id as u32),
            }
        })
    }

    /// When someone set off, or was due at their source. `None` while they wait for help.
    #[cfg(feature = "reports")]
    pub(crate) fn start_time_of(&self, id: usize) -> Option<Time> {
        let own = Some(self.world.people[id].delay())
            .filter(|it| *it != crate::world::assistance::UNTIL_FETCHED);
        own.or_else(|| self.assistants.helpers.starts.get(&id).copied())
    }

    /// For each bank of lifts, how far above its landing each car is, and how many it holds.
    #[cfg(feature = "window")]
    pub(crate) fn lift_cars(&self) -> Vec<Vec<(f64, usize)>> {
        self.assistants.lifts.cars_at(self.progress.now)
    }

    /// The results so far.
    pub fn results(&self) -> Result<Results> {
        Results::new(self)
    }

    /// Runs one batch of ticks toward `goal`. Returns false if there was none left to run.
    pub(crate) fn advance(&mut self, goal: Time) -> Result<bool> {
        self.device.check_interrupt()?;
        let at_most =
            (PERSON_TICKS_PER_BATCH / effort(&self.world) / self.progress.walking.max(1)).max(1);
        let (stages, valid_for) = self.scheduler.stages(&self.world, self.progress.now);
        let next_consult = self.world.arena.as_ref().map_or(Time::NEVER, |_| {
            Time((self.progress.now.0 + 1).next_multiple_of(host_planner::INTERVAL.0))
        });
        let next_look = Time((self.progress.now.0 + 1).next_multiple_of(stalls::INTERVAL.0));
        let wanted = self
            .ticks_until(
                goal.min(self.scheduler.next_event)
                    .min(self.assistants.next_event)
                    .min(self.next_action_time())
                    .min(next_consult)
                    .min(next_look),
            )
            .min(at_most)
            .min(valid_for);
        if wanted > 0 {
            // What a window has submitted must not count as this batch's time.
            self.device.gpu.iter().try_for_each(Gpu::wait)?;
            let start = Instant::now();
            // Only now, so that it comes after any action that was added at this time.
            self.consult()?;
            self.progress = self.pacer.batch(wanted, |ticks| self.engine.run(stages, ticks))?;
            self.stalls.look(&self.world, &*self.engine, self.progress.now)?;
            self.handle_events()?;
            self.timing.simulate_s += start.elapsed().as_secs_f64();
        }
        Ok(wanted > 0)
    }

    /// Makes the changes that are due before the next tick.
    pub(crate) fn handle_events(&mut self) -> Result<()> {
        if self.progress.now >= self.scheduler.next_event {
            let walking =
                self.scheduler.handle_event(&self.world, &mut *self.engine, self.progress.now)?;
            self.progress.walking = walking.unwrap_or(self.progress.walking);
        }
        if self.progress.now >= self.assistants.next_event {
            self.assistants.run(
                self.scenario.spec(),
                &self.world,
                &mut *self.engine,
                self.progress.now,
            )?;
        }
        self.act_on_schedule()
    }

    /// Whether [`Self::handle_events`] has anything to do.
    pub(crate) fn is_event_due(&self) -> bool {
        self.progress.now
            >= self
                .scheduler
                .next_event
                .min(self.assistants.next_event)
                .min(self.next_action_time())
    }

    /// Lets the host planner see to those who steer, if it is time.
    pub(crate) fn consult(&mut self) -> Result<()> {
        self.host_planner.consult(
            &self.world,
            &self.scheduler,
            &mut *self.engine,
            self.progress.now,
        )
    }

    /// Brings the engine in line with a world that has changed.
    fn reconcile(&mut self) -> Result<()> {
        let walking =
            self.scheduler.reconcile(&self.world, &mut *self.engine, self.progress.now)?;
        self.progress.walking = walking.unwrap_or(self.progress.walking);
        Ok(())
    }

    /// How many more ticks the run can take without passing `goal`.
    pub(crate) fn ticks_until(&self, goal: Time) -> u32 {
        let remaining = goal.min(self.world.time_limit).0.saturating_sub(self.progress.now.0);
        if self.progress.walking == 0 { 0 } else { remaining / self.world.rules.tick.0 }
    }

    /// What it runs on. For [`Device::auto`], this is what was chosen.
    pub fn device(&self) -> &Device {
        &self.device
    }
}

fn is_small(world: &World) -> bool {
    world.rules.people * effort(world) < SMALL_CROWD && world.problem().words() < SMALL_PATHS
}

/// About how many times as much a person's tick costs as in the layered model.
fn effort(world: &World) -> u32 {
    if world.arena.is_some() { 10 } else { 1 }
}

/// An engine that goes on from `snapshot`.
fn engine_for(world: &Arc<World>, snapshot: Snapshot, device: &Device) -> Result<Box<dyn Engine>> {
    let snapshot = snapshot.fitted_to(world);
    Ok(match &device.gpu {
        Some(gpu) => Box::new(GpuEngine::new(gpu, world.clone(), snapshot)?),
        None => Box::new(CpuEngine::new(world.clone(), snapshot)),
    })
}
