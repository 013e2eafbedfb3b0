//! Carries out the scenario's actions when their time comes, and those that are added to a run.
//!
//! Both take the same way, so a run that was disturbed repeats from its saved scenario.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Simulation;
use crate::error::{Error, Result};
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::scenario::mistake::{Checked, Mistake};
use crate::scenario::spec::Action;
use crate::world::World;

/// An action that was not in the scenario when the run began.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct AddedAction {
    /// Its place among the actions, in order of time.
    pub index: usize,
    pub at: f64,
    pub key: String,
    /// As TOML.
    pub value: String,
}

/// The first tick that is not before an action.
pub(super) fn time_of(action: &Action, world: &World) -> Time {
    Time(Time::from_seconds(action.at).0.next_multiple_of(world.rules.tick.0))
}

impl Simulation {
    fn next_action(&self) -> Option<&Action> {
        self.scenario.spec().actions.get(self.actions_done)
    }

    pub(super) fn next_action_time(&self) -> Time {
        self.next_action().map_or(Time::NEVER, |action| time_of(action, &self.world))
    }

    pub(super) fn act_on_schedule(&mut self) -> Result<()> {
        while self.next_action_time() <= self.progress.now {
            let changed =
                self.after_next_action(&self.scenario).map_err(|it| self.scenario.error(it))?;
            self.go_on_in(changed)?;
        }
        Ok(())
    }

    /// Adds an action with one key to the scenario, at the present time, and carries it out.
    /// After a mistake in it, both are as they were.
    pub(crate) fn act(&mut self, key: &str, value: toml::Value) -> Result<()> {
        let added = AddedAction {
            index: self.actions_done,
            at: self.time(),
            key: key.to_owned(),
            value: value.to_string(),
        };
        let refuse = |mistake: Mistake| Error::input(mistake.without_place());
        let scenario =
            self.scenario.with_action(added.index, added.at, key, value).map_err(refuse)?;
        self.go_on_in(self.after_next_action(&scenario).map_err(refuse)?)?;
        self.scenario = scenario;
        self.added_actions.push(added);
        Ok(())
    }

    /// The world as that action leaves it, and whether it needs a new engine.
    fn after_next_action(&self, scenario: &Scenario) -> Checked<(World, bool)> {
        let (mut world, action) =
            ((*self.world).clone(), &scenario.spec().actions[self.actions_done]);
        let is_outgrown = world.apply(&action.kind, scenario, self.progress.now)?;
        Ok((world, is_outgrown))
    }

    fn go_on_in(&mut self, (world, is_outgrown): (World, bool)) -> Result<()> {
        let world = Arc::new(world);
        if is_outgrown {
            self.engine = super::engine_for(&world, self.engine.snapshot()?, &self.device)?;
            self.scheduler.change_engine();
        }
        (self.world, self.actions_done) = (world, self.actions_done + 1);
        self.reconcile()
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
