//! The CPU engine: each stage by its plain twin.

use std::borrow::Cow;
use std::sync::Arc;

use super::engine::{Engine, Progress, Stage};
use crate::error::Result;
use crate::model::layered::{Map, Person, State, Turn, commit, decide};
use crate::model::measure::{self, Tallies};
use crate::model::planning;
use crate::world::World;

pub struct CpuEngine {
    world: Arc<World>,
    pub paths: Vec<u32>,
    pub state: State,
    pub tallies: Tallies,
    turns: Vec<Turn>,
}

impl CpuEngine {
    pub fn new(world: Arc<World>) -> Self {
        let (state, tallies) = (world.first_state(), world.first_tallies());
        Self { world, paths: Vec::new(), state, tallies, turns: Vec::new() }
    }

    fn run_stage(&mut self, stage: Stage) {
        let Self { world, paths, state, tallies, turns } = self;
        let map = Map { rules: &world.rules, grid: &world.grid, paths };
        match stage {
            Stage::Wake => {
                state.advance_clock(map.rules);
                state.wake(turns);
            }
            _ if state.clock.running == 0 => {}
            Stage::Decide => decide::decide(map, state, turns),
            Stage::Commit => commit::commit(map, state, turns),
            Stage::Measure if world.gauges.is_empty() => {}
            Stage::Measure => {
                measure::cpu::observe(map, &world.gauges, state, turns, tallies);
                measure::cpu::accumulate(state, tallies);
            }
        }
    }
}

impl Engine for CpuEngine {
    fn plan(&mut self) -> Result<()> {
        self.paths = planning::cpu::plan(self.world.problem());
        Ok(())
    }

    fn run(&mut self, stages: &[Stage], times: u32) -> Result<Progress> {
        for &stage in (0..times).flat_map(|_| stages) {
            self.run_stage(stage);
        }
        Ok(Progress { now: self.state.clock.now, walking: self.state.walking })
    }

    fn paths(&self) -> Result<Cow<'_, [u32]>> {
        Ok(Cow::Borrowed(&self.paths))
    }

    fn people(&self) -> Result<Cow<'_, [Person]>> {
        Ok(Cow::Borrowed(&self.state.people))
    }

    fn state(&self) -> Result<Cow<'_, State>> {
        Ok(Cow::Borrowed(&self.state))
    }

    fn tallies(&self) -> Result<Cow<'_, Tallies>> {
        Ok(Cow::Borrowed(&self.tallies))
    }
}
