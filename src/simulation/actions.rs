//! Carries out the scenario's actions when their time comes, and those that a viewer adds.
//!
//! Both take the same way, so a run that was disturbed by hand repeats from its saved scenario.

use std::sync::Arc;

use super::Simulation;
use crate::error::{Error, Result};
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::scenario::mistake::Mistake;
use crate::scenario::spec::{Action, ActionKind};

impl Simulation {
    fn next_action(&self) -> Option<&Action> {
        self.scenario.spec().actions.get(self.actions_done)
    }

    /// The first tick that is not before the next action.
    pub(super) fn next_action_time(&self) -> Time {
        let tick = self.world.rules.tick.0;
        self.next_action()
            .map_or(Time::NEVER, |it| Time(Time::from_seconds(it.at).0.next_multiple_of(tick)))
    }

    pub(super) fn act_on_schedule(&mut self) -> Result<()> {
        while let Some(action) =
            self.next_action().filter(|_| self.next_action_time() <= self.progress.now)
        {
            self.perform(&action.kind.clone(), Scenario::error)?;
            self.actions_done += 1;
        }
        Ok(())
    }

    /// Adds an action with one key to the scenario, at the present time, and carries it out.
    /// After a mistake in it, both are as they were.
    pub(crate) fn act(&mut self, key: &str, value: toml::Value) -> Result<()> {
        let refuse = |mistake: Mistake| Error::input(mistake.without_place());
        let scenario = self
            .scenario
            .with_action(self.actions_done, self.time(), key, value)
            .map_err(refuse)?;
        self.perform(&scenario.spec().actions[self.actions_done].kind, |_, mistake| {
            refuse(mistake)
        })?;
        (self.scenario, self.actions_done) = (scenario, self.actions_done + 1);
        Ok(())
    }

    pub(super) fn perform(
        &mut self,
        kind: &ActionKind,
        refuse: impl FnOnce(&Scenario, Mistake) -> Error,
    ) -> Result<()> {
        let mut world = (*self.world).clone();
        let outgrown = (world.apply(kind, &self.scenario, self.progress.now))
            .map_err(|it| refuse(&self.scenario, it))?;
        let world = Arc::new(world);
        if outgrown {
            self.engine = super::engine_for(&world, self.engine.snapshot()?, &self.device)?;
        }
        self.world = world;
        self.director.recue();
        self.follow_director()
    }

    /// A warning, if the run has ended with people inside before all actions were taken.
    pub(super) fn missed_action(&self, remaining: u32) -> Option<String> {
        let at = self.next_action().filter(|_| remaining > 0 && self.progress.walking == 0)?.at;
        Some(format!(
            "the run stopped before the action at {at} s, since nobody could get out; \
             people wait only for what has a `closed` period or an `end`"
        ))
    }
}
