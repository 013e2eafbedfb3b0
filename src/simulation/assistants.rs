//! Runs the lifts and the helpers, each when it is due.

use serde::{Deserialize, Serialize};

use super::engine::Engine;
use super::helpers::Helpers;
use super::lifts::Lifts;
use crate::error::Result;
use crate::model::time::Time;
use crate::scenario::spec::Spec;
use crate::world::World;

#[derive(Clone, Serialize, Deserialize)]
pub struct Assistants {
    /// The tick after which they next have to act.
    pub next_event: Time,
    pub lifts: Lifts,
    pub helpers: Helpers,
}

impl Assistants {
    pub fn new(spec: &Spec, world: &World) -> Self {
        let next_event = if world.assistance.is_needed() { Time::ZERO } else { Time::NEVER };
        Self { next_event, lifts: Lifts::new(spec), helpers: Helpers::default() }
    }

    pub fn run(
        &mut self,
        spec: &Spec,
        world: &World,
        engine: &mut dyn Engine,
        now: Time,
    ) -> Result<()> {
        let mut people = engine.people()?.into_owned();
        self.lifts.run(spec, world, engine, &mut people, now)?;
        if now.is_whole_second() {
            self.helpers.run(world, engine, &people, now);
        }
        let next = self.lifts.next_event().0.min((now.0 + 1).next_multiple_of(Time::SECOND.0));
        self.next_event = Time(next.next_multiple_of(world.rules.tick.0));
        Ok(())
    }
}
