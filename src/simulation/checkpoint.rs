//! Going back in a run, and changing what is yet to come.

use std::time::Instant;

use super::{Device, RunState, Simulation};
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::scenario::spec::{Action, Spec};
use crate::world::World;

/// A run's state, compressed.
pub struct Checkpoint {
    pub moment: Moment,
    bytes: Box<[u8]>,
}

/// How far a run has come. Several actions can share a time.
#[derive(Clone, Copy)]
pub struct Moment {
    pub time: Time,
    actions_done: usize,
}

impl Moment {
    pub const END: Self = Self { time: Time::NEVER, actions_done: usize::MAX };

    /// The last moment that the runs of two scenarios share. `None` if they differ in more than their actions.
    pub fn of_parting(one: &Spec, other: &Spec) -> Option<Self> {
        let setup =
            |spec: &Spec| (Spec { actions: Vec::new(), ..spec.clone() }.digest(), spec.seed);
        let digest = |action: &Action| Digest::of(action).hex();
        let pairs = one.actions.iter().zip(&other.actions);
        let shared = pairs.take_while(|(a, b)| digest(a) == digest(b)).count();
        let next = [one, other].into_iter().filter_map(|it| it.actions.get(shared));
        let parting = |time| Self { time, actions_done: shared };
        (setup(one) == setup(other))
            .then(|| next.map(|it| Time::from_seconds(it.at)).min().map_or(Self::END, parting))
    }

    pub fn is_after(self, other: Self) -> bool {
        self.time > other.time || self.actions_done > other.actions_done
    }
}

impl Checkpoint {
    pub fn of(state: &RunState) -> Self {
        let moment =
            Moment { time: state.snapshot.state.clock.now, actions_done: state.actions_done };
        Self { moment, bytes: lz4_flex::compress_prepend_size(&state.content()).into() }
    }

    pub fn bytes(&self) -> usize {
        self.bytes.len()
    }

    fn state(&self) -> Result<RunState> {
        let bytes = lz4_flex::decompress_size_prepended(&self.bytes).ok();
        (bytes.and_then(|it| postcard::from_bytes(&it).ok()))
            .ok_or_else(|| Error::machine("a checkpoint of the run is damaged"))
    }
}

impl Simulation {
    pub(crate) fn moment(&self) -> Moment {
        Moment { time: self.progress.now, actions_done: self.actions_done }
    }

    /// The run at a checkpoint, or else at time 0. `world` is as it was before any action.
    pub(crate) fn at_checkpoint(
        world: &World,
        scenario: &Scenario,
        checkpoint: Option<&Checkpoint>,
        device: &Device,
    ) -> Result<Self> {
        let start = Instant::now();
        let Some(checkpoint) = checkpoint else {
            return Self::start(world.clone(), None, scenario, device, start);
        };
        let mut run = Self::resume(world.clone(), scenario, &checkpoint.state()?, device, start)?;
        run.act_on_schedule().map(|()| run)
    }

    /// Goes on under a scenario whose run has been the same so far.
    pub(crate) fn go_on_under(&mut self, scenario: Scenario) -> Result<()> {
        self.scenario = scenario;
        self.act_on_schedule()
    }
}
