//! A run: a world, an engine that moves it, and the results.

pub(crate) mod cpu;
mod device;
pub(crate) mod engine;
pub(crate) mod gpu;
mod results;

use std::sync::Arc;
use std::time::Instant;

use cpu::CpuEngine;
pub use device::Device;
use engine::{Engine, Progress, Stage};
use gpu::GpuEngine;
pub use results::{AreaStats, Flow, Results, Timing};

use crate::error::{Error, Result};
use crate::gpu::Pacer;
use crate::model::planning::gpu::Planner;
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::world::World;

/// A scenario in motion.
pub struct Simulation {
    pub(crate) scenario: Scenario,
    pub(crate) world: Arc<World>,
    pub(crate) engine: Box<dyn Engine>,
    pub(crate) progress: Progress,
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
}

impl Simulation {
    /// Lays the grid, places the people and plans their routes. The time is then 0.
    pub fn new(scenario: &Scenario, device: &Device) -> Result<Self> {
        let start = Instant::now();
        let world = Arc::new(World::new(scenario)?);
        let (mut engine, device): (Box<dyn Engine>, _) = match &device.gpu {
            Some(gpu) if Planner::fits(gpu, world.problem()) => {
                (Box::new(GpuEngine::new(gpu, &world)?), device.clone())
            }
            Some(gpu) if !device.may_fall_back => {
                return Err(too_large(scenario, &world, gpu.largest_binding()));
            }
            _ => (Box::new(CpuEngine::new(world.clone())), Device::cpu()),
        };
        let setup = start.elapsed();
        engine.plan()?;
        let plan = start.elapsed() - setup;
        Ok(Self {
            scenario: scenario.clone(),
            progress: Progress { now: Time::ZERO, walking: world.walking() },
            pacer: Pacer::default(),
            timing: Timing {
                setup_s: (scenario.read_in + setup).as_secs_f64(),
                plan_s: plan.as_secs_f64(),
                simulate_s: 0.0,
            },
            world,
            engine,
            device,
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

    /// Moves on by one tick, which is 0.1 s unless cells are small. Does nothing once finished.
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
        let (spec, people) = (self.scenario.spec(), self.engine.people()?);
        let floors: Vec<Arc<str>> =
            spec.floors.iter().map(|floor| floor.name.as_str().into()).collect();
        let exits: Vec<Arc<str>> =
            spec.exits.iter().map(|exit| exit.name.as_str().into()).collect();
        let members =
            self.world.crowds.iter().flat_map(|crowd| crowd.ids.clone().map(move |id| (id, crowd)));
        Ok(members
            .map(|(id, crowd)| {
                let person = &people[id];
                let (floor, position) = self.world.locate(person.cell);
                Person {
                    id: id as u32,
                    crowd: crowd.name.clone(),
                    floor: floors[floor].clone(),
                    position: position.into(),
                    free_speed: self.world.layout.cell_size / person.pace.seconds(),
                    exit: person.departure().map(|(exit, _)| exits[exit].clone()),
                    exit_time_s: person.departure().map(|(_, time)| time.seconds()),
                }
            })
            .collect())
    }

    /// The results so far.
    pub fn results(&self) -> Result<Results> {
        let (people, tallies) = (self.engine.people()?, self.engine.tallies()?);
        let run = results::Run {
            scenario: &self.scenario,
            world: &self.world,
            device: &self.device,
            now: self.progress.now,
        };
        Ok(Results::new(run, &people, &tallies, self.timing.clone()))
    }

    /// Runs one batch of ticks toward `goal`. Returns false if there was none left to run.
    pub(crate) fn advance(&mut self, goal: Time) -> Result<bool> {
        let wanted = self.ticks_until(goal);
        if wanted > 0 {
            let start = Instant::now();
            self.progress =
                self.pacer.batch(wanted, |ticks| self.engine.run(&Stage::TICK, ticks))?;
            self.timing.simulate_s += start.elapsed().as_secs_f64();
        }
        Ok(wanted > 0)
    }

    /// How many more ticks the run can take without passing `goal`.
    pub(crate) fn ticks_until(&self, goal: Time) -> u32 {
        let remaining = goal.min(self.world.time_limit).0.saturating_sub(self.progress.now.0);
        if self.progress.walking == 0 { 0 } else { remaining / self.world.rules.tick.0 }
    }

    /// What it runs on, which is the CPU where [`Device::auto`] had to fall back.
    pub(crate) fn device(&self) -> &Device {
        &self.device
    }
}

fn too_large(scenario: &Scenario, world: &World, largest_binding: u64) -> Error {
    let (layers, cells, limit) = (world.goals.len(), world.grid.len(), largest_binding >> 20);
    let cause = format!(
        "{layers} path layers of {cells} cells are too large for a GPU buffer of {limit} MiB"
    );
    let mistake = crate::scenario::mistake::Key::top("crowds").mistake(cause);
    scenario.error(mistake.help("name fewer exits, or use --backend cpu"))
}
