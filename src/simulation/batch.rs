//! Many seeds of one scenario.

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use super::{Device, Results, Simulation, side_by_side};
use crate::error::{Error, Result};
use crate::limits;
use crate::scenario::Scenario;
use crate::world::World;
use crate::world::building::Building;

/// Runs of one scenario with consecutive seeds. The grid is laid and the routes are planned once
/// for all of them, and each gives what it would give alone. Small runs go side by side, on all cores.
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
    first_plan: OnceLock<(Arc<World>, Arc<[u32]>)>,
}

impl Batch {
    /// For `runs` seeds, counted up from the scenario's own. There may be 1 to 100,000.
    pub fn new(scenario: &Scenario, device: &Device, runs: u64) -> Result<Self> {
        Ok(Self {
            seeds: Self::seeds_of(scenario, runs)?,
            building: Building::new(scenario)?,
            scenario: scenario.clone(),
            device: device.clone(),
            first_plan: OnceLock::new(),
        })
    }

    pub(crate) fn seeds_of(scenario: &Scenario, runs: u64) -> Result<RangeInclusive<u64>> {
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
        Ok(first..=last)
    }

    /// The seeds of its runs.
    pub fn seeds(&self) -> RangeInclusive<u64> {
        self.seeds.clone()
    }

    /// The run with one seed, at time 0.
    pub fn start(&mut self, seed: u64) -> Result<Simulation> {
        self.start_with(seed, |_| {})
    }

    /// `ask` can ask the scenario for maps and the like.
    pub(crate) fn start_with(
        &self,
        seed: u64,
        ask: impl FnOnce(&mut Scenario),
    ) -> Result<Simulation> {
        let (start, mut scenario) = (Instant::now(), self.scenario.clone());
        scenario.set_seed(seed);
        ask(&mut scenario);
        let world = World::within(self.building.clone(), &scenario)?;
        let paths = self.paths_for(&world);
        let simulation = Simulation::start(world, paths, &scenario, &self.device, start)?;
        // An action at time 0 has already changed the plan.
        if self.first_plan.get().is_none() && simulation.actions_done == 0 {
            let plan = (simulation.world.clone(), simulation.engine.paths()?.into());
            self.first_plan.get_or_init(|| plan);
        }
        Ok(simulation)
    }

    /// Runs every seed until it is finished. The results are in order of their seeds.
    pub fn run(&mut self) -> Result<Vec<Results>> {
        self.for_each_seed(|seed| self.start_with(seed, |_| {})?.run())
    }

    pub(crate) fn for_each_seed<T: Send>(
        &self,
        work: impl Fn(u64) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let count = self.seeds().count();
        let at_a_time = if count > 1 { self.runs_at_a_time() } else { 1 };
        side_by_side(count, at_a_time, |nth| work(self.seeds.start() + nth as u64))
    }

    /// A large run keeps all cores busy by itself, and needs the memory.
    pub(crate) fn runs_at_a_time(&self) -> usize {
        let is_small = self.device.may_take_cpu()
            && self.building.grid.len() < super::SMALL_PATHS
            && World::within(self.building.clone(), &self.scenario)
                .map_or(true, |it| super::is_small(&it));
        if is_small { rayon::current_num_threads() } else { 1 }
    }

    /// A seed can change the goals, their order, and by way of the tick the flow limits.
    fn paths_for(&self, world: &World) -> Option<Arc<[u32]>> {
        let (known, paths) = self.first_plan.get()?;
        let is_alike = known.layers.list() == world.layers.list()
            && known.layers.goals == world.layers.goals
            && (known.rules.tick, known.problem().words())
                == (world.rules.tick, world.problem().words())
            && known.grid.terrain == world.grid.terrain
            && known.grid.property_table.list == world.grid.property_table.list;
        is_alike.then(|| paths.clone())
    }
}
