//! What the runs of one scenario with different seeds have in common, so that it is made once.

use std::sync::Arc;

use crate::error::Result;
use crate::scenario::Scenario;
use crate::world::{Building, World};

pub struct Groundwork {
    pub(super) building: Building,
    /// The path layers at time 0, and the world that they were planned for.
    pub(super) first_plan: Option<(Arc<World>, Arc<[u32]>)>,
}

impl Groundwork {
    pub fn new(scenario: &Scenario) -> Result<Self> {
        Ok(Self { building: Building::new(scenario)?, first_plan: None })
    }

    /// A seed can change the goals, their order, and by way of the tick the gates.
    pub(super) fn paths_for(&self, world: &World) -> Option<Arc<[u32]>> {
        let (known, paths) = self.first_plan.as_ref()?;
        let is_alike = known.layers.list() == world.layers.list()
            && (known.rules.tick, known.problem().words())
                == (world.rules.tick, world.problem().words())
            && known.grid.terrain == world.grid.terrain
            && known.grid.fixtures.list == world.grid.fixtures.list;
        is_alike.then(|| paths.clone())
    }
}
