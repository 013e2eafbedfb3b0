//! Many seeds of one scenario.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Instant;

use super::{Device, Results, Simulation};
use crate::error::{Error, Result};
use crate::limits;
use crate::scenario::Scenario;
use crate::world::World;
use crate::world::building::Building;

/// Runs of one scenario with consecutive seeds. The grid is laid and the routes are planned once
/// for all of them, and each gives what it would give alone.
///
/// ```
/// use throng::{Batch, Device, Scenario, Statistics};
///
/// let runs = Batch::new(&Scenario::builtin("room")?, &Device::auto(), 5)?.run()?;
/// let times = Statistics::of(runs.iter().map(|run| run.evacuation_time_s));
/// assert!(runs.len() == 5 && times.min < times.max);
/// # Ok::<(), throng::Error>(())
/// ```
pub struct Batch {
    pub(crate) scenario: Scenario,
    device: Device,
    seeds: RangeInclusive<u64>,
    building: Building,
    /// The path layers at time 0, and the world that they were planned for.
    first_plan: Option<(Arc<World>, Arc<[u32]>)>,
}

impl Batch {
    /// For `runs` seeds, counted up from the scenario's own. There may be 1 to 100,000.
    pub fn new(scenario: &Scenario, device: &Device, runs: u64) -> Result<Self> {
        if !(1..=limits::RUNS).contains(&runs) {
            return Err(Error::input(format!(
                "a batch has 1 to {} runs, not {runs}",
                limits::RUNS
            )));
        }
        let first = scenario.seed();
        let last = first.checked_add(runs - 1).ok_or_else(|| {
            Error::input(format!("{runs} seeds from {first} on do not fit into 64 bits"))
        })?;
        Ok(Self {
            building: Building::new(scenario)?,
            scenario: scenario.clone(),
            device: device.clone(),
            seeds: first..=last,
            first_plan: None,
        })
    }

    /// The seeds of its runs.
    pub fn seeds(&self) -> RangeInclusive<u64> {
        self.seeds.clone()
    }

    /// The run with one seed, at time 0.
    pub fn start(&mut self, seed: u64) -> Result<Simulation> {
        let start = Instant::now();
        self.scenario.set_seed(seed);
        let world = World::within(self.building.clone(), &self.scenario)?;
        let paths = self.paths_for(&world);
        let simulation =
            Simulation::start(world, paths.clone(), &self.scenario, &self.device, start)?;
        // An action at time 0 has already changed the plan.
        if paths.is_none() && simulation.actions_done == 0 {
            self.first_plan = Some((simulation.world.clone(), simulation.engine.paths()?.into()));
        }
        Ok(simulation)
    }

    /// Runs every seed until it is finished. The results are in order of their seeds.
    pub fn run(&mut self) -> Result<Vec<Results>> {
        self.seeds().map(|seed| self.start(seed)?.run()).collect()
    }

    /// A seed can change the goals, their order, and by way of the tick the flow limits.
    fn paths_for(&self, world: &World) -> Option<Arc<[u32]>> {
        let (known, paths) = self.first_plan.as_ref()?;
        let is_alike = known.layers.list() == world.layers.list()
            && known.layers.goals == world.layers.goals
            && (known.rules.tick, known.problem().words())
                == (world.rules.tick, world.problem().words())
            && known.grid.terrain == world.grid.terrain
            && known.grid.property_table.list == world.grid.property_table.list;
        is_alike.then(|| paths.clone())
    }
}
