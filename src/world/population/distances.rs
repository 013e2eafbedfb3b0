//! How long the walk to a goal is, for choices that are made before the run.

use rustc_hash::FxHashMap;

use crate::model::agents::occupants::OccupantType;
use crate::model::grid::{Cell, STRAIGHT};
use crate::model::routing::{self, Goals, Problem, TOLL, UNREACHABLE};
use crate::world::goals::Goal;
use crate::world::layers::Layers;
use crate::world::site::Site;

/// Each layer is planned when it is first asked for, with every door open.
pub struct Distances<'a> {
    site: Site<'a>,
    layers: &'a Layers,
    known: FxHashMap<(Goal, OccupantType), Vec<u32>>,
}

impl<'a> Distances<'a> {
    pub fn new(site: Site<'a>, layers: &'a Layers) -> Self {
        Self { site, layers, known: FxHashMap::default() }
    }

    /// In meters on the level. Stairs and zones count by the time that they take.
    pub fn meters(&mut self, from: Cell, goal: Goal, ways: OccupantType) -> Option<f64> {
        let (Site { grid, layout, .. }, layers) = (self.site, self.layers);
        let paths = self.known.entry((goal, ways)).or_insert_with(|| {
            let mut goals = Goals::new(grid, vec![ways]);
            goals.push(layers.cells_of(goal), 0);
            routing::cpu::plan(Problem {
                toll: TOLL,
                is_timed: true,
                ..Problem::distances(grid, &goals)
            })
        });
        let distance = paths[from.index()];
        (distance != UNREACHABLE)
            .then(|| f64::from(distance) / f64::from(STRAIGHT) * layout.cell_size)
    }
}
