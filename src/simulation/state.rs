//! Saving a run at any tick, and going on from there.

use std::time::Instant;

use serde::{Deserialize, Serialize};
use sha2::{Digest as _, Sha256};

use super::actions::{AddedAction, time_of};
use super::engine::Snapshot;
use super::host_planner::HostPlanner;
use super::scheduler::Scheduler;
use super::{Device, MODEL_REVISION, Simulation};
use crate::error::{Error, Result};
use crate::scenario::Scenario;
use crate::world::World;

/// All of a run at one moment that does not follow from its scenario.
///
/// It is for pausing and rewinding, not for keeping: only the version of Throng that saved it
/// restores it. In the layered model it may be restored on any device.
#[derive(Clone, Serialize, Deserialize)]
pub struct RunState {
    /// The digest of the scenario with the added actions.
    scenario_hash: String,
    seed: u64,
    added_actions: Vec<AddedAction>,
    pub(super) actions_done: usize,
    pub(super) snapshot: Snapshot,
    scheduler: Scheduler,
    host_planner: HostPlanner,
    stalls: super::stalls::Stalls,
    assistants: super::Assistants,
}

/// The bytes of a state start with this line and a checksum of the rest.
fn first_line() -> String {
    format!("{SIGNATURE}{}, model revision {MODEL_REVISION}\n", env!("CARGO_PKG_VERSION"))
}
const SIGNATURE: &str = "Run state of Throng ";

impl RunState {
    /// The simulated time at which it was saved, in seconds.
    pub fn time(&self) -> f64 {
        self.snapshot.state.clock.now.seconds()
    }

    /// To write to a file, or to send to another process.
    pub fn to_bytes(&self) -> Vec<u8> {
        let content = self.content();
        [first_line().as_bytes(), &Sha256::digest(&content), &content].concat()
    }

    pub(super) fn content(&self) -> Vec<u8> {
        // Writing fails only for a type that postcard cannot hold, and these have none.
        postcard::to_allocvec(self).unwrap_or_default()
    }

    /// Reads what [`Self::to_bytes`] gave. Bytes that are damaged, or from another version, are an error.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let Some(rest) = bytes.strip_prefix(first_line().as_bytes()) else {
            return Err(Error::input(match bytes.starts_with(SIGNATURE.as_bytes()) {
                true => {
                    "this run state was saved by another version of Throng, and only that one can restore it"
                }
                false => "this is not a run state of Throng",
            }));
        };
        let whole = rest
            .split_first_chunk::<32>()
            .filter(|(sum, content)| Sha256::digest(content)[..] == sum[..]);
        whole
            .and_then(|(_, content)| postcard::from_bytes(content).ok())
            .ok_or_else(|| Error::input("this run state is damaged or cut short"))
    }
}

impl std::fmt::Debug for RunState {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("RunState")
            .field("time", &self.time())
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}

impl Simulation {
    /// The state to [`restore`](Self::restore) this run from, with any hazards that were added to it.
    pub fn save(&self) -> Result<RunState> {
        Ok(RunState {
            scenario_hash: self.scenario.spec().digest(),
            seed: self.scenario.seed(),
            added_actions: self.added_actions.clone(),
            actions_done: self.actions_done,
            snapshot: self.engine.snapshot()?,
            scheduler: self.scheduler.clone(),
            host_planner: self.host_planner.clone(),
            stalls: self.stalls.clone(),
            assistants: self.assistants.clone(),
        })
    }

    /// Goes on from a saved state, and ends as the run would have without the break. `scenario` is
    /// the one that the run began with; its seed is taken from the state.
    ///
    /// ```
    /// use throng::{Device, RunState, Scenario, Simulation};
    ///
    /// let (scenario, device) = (Scenario::builtin("two-doors")?, Device::auto());
    /// let mut simulation = Simulation::new(&scenario, &device)?;
    /// simulation.run_until(20.0)?;
    /// let bytes = simulation.save()?.to_bytes();
    ///
    /// let mut again = Simulation::restore(&scenario, &RunState::from_bytes(&bytes)?, &device)?;
    /// assert_eq!(again.run()?.state_hash, simulation.run()?.state_hash);
    /// # Ok::<(), throng::Error>(())
    /// ```
    pub fn restore(scenario: &Scenario, state: &RunState, device: &Device) -> Result<Self> {
        let start = Instant::now();
        let mut original = scenario.clone();
        original.set_seed(state.seed);
        original.wants_maps = !state.snapshot.maps.patches.is_empty();
        original.wants_trips = !state.snapshot.tallies.trips.is_empty();
        let add = |scenario: Scenario, it: &AddedAction| {
            let has_place = it.index <= scenario.spec().actions.len();
            has_place.then(|| {
                scenario.with_action(it.index, it.at, &it.key, it.value.parse().ok()?).ok()
            })?
        };
        let scenario = (state.added_actions.iter().try_fold(original.clone(), add))
            .filter(|it| it.spec().digest() == state.scenario_hash)
            .ok_or_else(|| {
                Error::input(format!(
                    "this run state was saved from another scenario than `{}`",
                    original.name()
                ))
            })?;

        Self::resume(World::new(&original)?, &scenario, state, device, start)
    }

    /// `world` is as it was before any action.
    pub(super) fn resume(
        mut world: World,
        scenario: &Scenario,
        state: &RunState,
        device: &Device,
        start: Instant,
    ) -> Result<Self> {
        for action in &scenario.spec().actions[..state.actions_done] {
            world
                .apply(&action.kind, scenario, time_of(action, &world))
                .map_err(|it| scenario.error(it))?;
        }
        Self::launch(
            world,
            scenario,
            device,
            start,
            |_| state.snapshot.clone(),
            |simulation| {
                simulation.added_actions.clone_from(&state.added_actions);
                simulation.actions_done = state.actions_done;
                simulation.host_planner = state.host_planner.clone();
                simulation.stalls = state.stalls.clone();
                simulation.assistants = state.assistants.clone();
                simulation.scheduler = state.scheduler.clone();
                simulation.scheduler.change_engine();
                simulation.reconcile()
            },
        )
    }
}
