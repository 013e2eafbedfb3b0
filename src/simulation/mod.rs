//! A run: a world, an engine that moves it, and the results.

mod actions;
mod coach;
pub(crate) mod cpu;
mod device;
mod director;
pub(crate) mod engine;
pub(crate) mod gpu;
mod groundwork;
mod hazard;
mod results;
pub(crate) mod watch;

use std::sync::Arc;
use std::time::Instant;

use coach::Coach;
use cpu::CpuEngine;
pub use device::Device;
use director::Director;
use engine::{Engine, Progress, Snapshot};
use gpu::GpuEngine;
pub(crate) use groundwork::Groundwork;
pub use hazard::Hazard;
pub(crate) use results::FORMAT_VERSION;
pub use results::{AreaStats, Congestion, Flow, MODEL_REVISION, Results, Score, Timing};

use crate::error::Result;
use crate::gpu::{Gpu, Pacer};
use crate::model::layered;
use crate::model::steering::Body;
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::world::World;

/// The pacer goes by the last batch, and a waiting crowd can start all at once. This bounds the work.
const PERSON_TICKS_PER_BATCH: u32 = 16_000_000;

/// About how many times as much a person's tick costs in steering.
const STEERING_EFFORT: u32 = 10;

/// A scenario in motion.
pub struct Simulation {
    pub(crate) scenario: Scenario,
    pub(crate) world: Arc<World>,
    pub(crate) engine: Box<dyn Engine>,
    pub(crate) progress: Progress,
    pub(crate) director: Director,
    coach: Coach,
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
    /// When a hazard overcame them.
    pub casualty_time_s: Option<f64>,
    /// False while they have yet to come in at their source. Their position is then in its area.
    pub has_entered: bool,
    /// The id of their leader, or of the first member of their group.
    pub group: Option<u32>,
}

impl Person {
    /// As `per_person.csv` words it.
    pub(crate) fn status(&self) -> &'static str {
        match self {
            Self { exit: Some(_), .. } => "evacuated",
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

    /// The same, with what another seed of the scenario has left in `groundwork`.
    pub(crate) fn upon(
        groundwork: &mut Groundwork,
        scenario: &Scenario,
        device: &Device,
    ) -> Result<Self> {
        let start = Instant::now();
        let world = World::within(groundwork.building.clone(), scenario)?;
        let paths = groundwork.paths_for(&world);
        let simulation = Self::start(world, paths.clone(), scenario, device, start)?;
        // An action at time 0 has already changed the plan.
        if paths.is_none() && simulation.actions_done == 0 {
            groundwork.first_plan =
                Some((simulation.world.clone(), simulation.engine.paths()?.into()));
        }
        Ok(simulation)
    }

    fn start(
        world: World,
        paths: Option<Arc<[u32]>>,
        scenario: &Scenario,
        device: &Device,
        start: Instant,
    ) -> Result<Self> {
        let world = Arc::new(world);
        let snapshot = Snapshot::first(&world);
        let progress = Progress { now: Time::ZERO, walking: snapshot.state.walking };
        let engine = engine_for(&world, snapshot, device)?;
        let timing = Timing {
            setup_s: (scenario.read_in + start.elapsed()).as_secs_f64(),
            plan_s: 0.0,
            simulate_s: 0.0,
        };
        let (director, pacer) = (Director::new(paths), Pacer::default());
        let mut simulation = Self {
            scenario: scenario.clone(),
            world,
            engine,
            progress,
            director,
            coach: Coach::default(),
            actions_done: 0,
            device: device.clone(),
            pacer,
            timing,
        };
        let start = Instant::now();
        simulation.direct()?;
        simulation.timing.plan_s = start.elapsed().as_secs_f64();
        Ok(simulation)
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
    fn describe(
        &self,
        people: &[layered::Person],
        bodies: &[Body],
    ) -> impl Iterator<Item = Person> {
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
                free_speed: self.world.layout.cell_size / self.world.people[id].pace.seconds(),
                exit: person.departure().map(|(exit, _)| Arc::<str>::clone(&exits[exit])),
                exit_time_s: person.departure().map(|(_, time)| time.seconds()),
                casualty_time_s: person
                    .end()
                    .filter(|_| person.departure().is_none())
                    .map(Time::seconds),
                has_entered: !person.is_arriving(),
                group: person.company().next().map(|id| id as u32),
            }
        })
    }

    /// The results so far.
    pub fn results(&self) -> Result<Results> {
        let engine = &self.engine;
        Ok(Results::new(self, &engine.people()?, &engine.bodies()?, &*engine.tallies()?))
    }

    /// Runs one batch of ticks toward `goal`. Returns false if there was none left to run.
    pub(crate) fn advance(&mut self, goal: Time) -> Result<bool> {
        let effort = if self.world.arena.is_some() { STEERING_EFFORT } else { 1 };
        let at_most = (PERSON_TICKS_PER_BATCH / effort / self.progress.walking.max(1)).max(1);
        let (stages, valid_for) = self.director.stages(&self.world, self.progress.now);
        let next_consult = self.world.arena.as_ref().map_or(Time::NEVER, |_| {
            Time((self.progress.now.0 + 1).next_multiple_of(coach::INTERVAL.0))
        });
        let wanted = self
            .ticks_until(
                goal.min(self.director.next_cue).min(self.next_action_time()).min(next_consult),
            )
            .min(at_most)
            .min(valid_for);
        if wanted > 0 {
            // What a window has submitted must not count as this batch's time.
            self.device.gpu.iter().try_for_each(Gpu::wait)?;
            let start = Instant::now();
            self.progress = self.pacer.batch(wanted, |ticks| self.engine.run(stages, ticks))?;
            self.direct()?;
            self.consult()?;
            self.timing.simulate_s += start.elapsed().as_secs_f64();
        }
        Ok(wanted > 0)
    }

    /// Makes the changes that are due before the next tick.
    pub(crate) fn direct(&mut self) -> Result<()> {
        self.follow_director()?;
        self.act_on_schedule()
    }

    /// Whether [`Self::direct`] has anything to do.
    pub(crate) fn is_on_cue(&self) -> bool {
        self.progress.now >= self.director.next_cue.min(self.next_action_time())
    }

    /// Lets the coach see to those who steer, if it is time.
    pub(crate) fn consult(&mut self) -> Result<()> {
        self.coach.consult(&self.world, &self.director, &mut *self.engine, self.progress.now)
    }

    fn follow_director(&mut self) -> Result<()> {
        if self.progress.now >= self.director.next_cue
            && let Some(walking) =
                self.director.direct(&self.world, &mut *self.engine, self.progress.now)?
        {
            self.progress.walking = walking;
        }
        Ok(())
    }

    /// How many more ticks the run can take without passing `goal`.
    pub(crate) fn ticks_until(&self, goal: Time) -> u32 {
        let remaining = goal.min(self.world.time_limit).0.saturating_sub(self.progress.now.0);
        if self.progress.walking == 0 { 0 } else { remaining / self.world.rules.tick.0 }
    }

    pub(crate) fn device(&self) -> &Device {
        &self.device
    }
}

/// An engine that goes on from `snapshot`.
fn engine_for(world: &Arc<World>, snapshot: Snapshot, device: &Device) -> Result<Box<dyn Engine>> {
    let snapshot = snapshot.fitted_to(world);
    Ok(match &device.gpu {
        Some(gpu) => Box::new(GpuEngine::new(gpu, world.clone(), snapshot)?),
        None => Box::new(CpuEngine::new(world.clone(), snapshot)),
    })
}
