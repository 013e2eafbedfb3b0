//! From a scenario in meters and seconds to cells, people and integer parameters.

mod crowds;
mod exits;
mod gauges;
pub mod layout;
mod positions;
mod raster;
mod reach;
mod rules;
#[cfg(test)]
mod tests;
mod walls;

use std::ops::Range;
use std::sync::Arc;

use glam::DVec2;

use crate::error::Result;
use crate::limits;
use crate::model::grid::{Cell, Grid};
use crate::model::layered::{Person, Rules, State};
use crate::model::measure::{Gauges, Tallies};
use crate::model::planning::{Problem, TOLL};
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::scenario::mistake::{Checked, Key, Mistake};
use crate::scenario::spec::Spec;
use layout::Layout;

/// All that an engine needs to start, and what is needed to read its state in the user's terms.
#[derive(Debug)]
pub struct World {
    pub layout: Layout,
    pub grid: Grid,
    /// The goal of each path layer.
    pub goals: Vec<u32>,
    pub rules: Rules,
    /// At time 0, crowd after crowd.
    pub people: Vec<Person>,
    pub crowds: Vec<Crowd>,
    /// The ids of those with no route to their exit, in ascending order.
    pub trapped: Vec<u32>,
    pub gauges: Gauges,
    pub areas: Vec<Area>,
    pub lines: usize,
    pub time_limit: Time,
    pub warnings: Vec<String>,
}

#[derive(Debug)]
pub struct Crowd {
    pub name: Arc<str>,
    pub ids: Range<usize>,
}

#[derive(Debug)]
pub struct Area {
    /// In m², as the grid sees it.
    pub size: f64,
    pub start: Time,
    pub end: Time,
}

impl World {
    pub fn new(scenario: &Scenario) -> Result<Self> {
        let mut warnings = Vec::new();
        let mut world = Self::build(scenario.spec(), scenario.seed(), &mut warnings)
            .map_err(|it| scenario.error(it))?;
        world.warnings = scenario.warnings(&warnings);
        Ok(world)
    }

    fn build(spec: &Spec, seed: u64, warnings: &mut Vec<Mistake>) -> Checked<Self> {
        let (mut layout, mut grid) = Layout::new(&spec.floors, spec.model.cell_size)?;
        let goals = crowds::goals(&spec.crowds);
        if goals.len() as u64 * grid.len() as u64 > limits::PATH_CELLS {
            let (layers, cells, limit) = (goals.len(), grid.len(), limits::PATH_CELLS);
            return Err(Key::top("crowds")
                .mistake(format!("{layers} path layers of {cells} cells are too large for memory; the limit is {limit} cells"))
                .help("each exit that a crowd names needs a layer, while \"nearest\" needs one for all"));
        }
        for (index, floor) in spec.floors.iter().enumerate() {
            walls::lay_floor(&mut layout.floors[index], floor, &mut grid)?;
        }
        let walls: Vec<walls::Walls> = spec.floors.iter().map(walls::Walls::of).collect();
        exits::mark(&spec.exits, &layout, &walls, &mut grid)?;

        let site =
            crowds::Site { spec, layout: &layout, walls: &walls, grid: &grid, goals: &goals };
        let crowds::Population { people, crowds, trapped } =
            crowds::populate(site, seed, warnings)?;
        let (gauges, areas) = gauges::lay(spec, &layout, &grid, warnings)?;
        Ok(Self {
            rules: rules::new(&spec.model, seed, &grid, &people, goals.len()),
            time_limit: Time::from_seconds(spec.time_limit),
            lines: spec.lines.len(),
            warnings: Vec::new(),
            layout,
            grid,
            goals,
            people,
            crowds,
            trapped,
            gauges,
            areas,
        })
    }

    pub fn problem(&self) -> Problem<'_> {
        Problem {
            grid: &self.grid,
            goals: &self.goals,
            diagonal_cost: self.rules.diagonal_cost,
            toll: TOLL,
        }
    }

    /// How many people are inside at time 0 and have a way out.
    pub fn walking(&self) -> u32 {
        (self.people.iter().filter(|person| person.is_inside()).count() - self.trapped.len()) as u32
    }

    pub fn first_state(&self) -> State {
        State::new(&self.grid, self.people.clone(), self.walking())
    }

    pub fn first_tallies(&self) -> Tallies {
        Tallies::new(
            &self.gauges,
            &self.people,
            self.lines,
            self.areas.iter().map(|area| (area.start, area.end)),
        )
    }

    /// The floor that a cell is on, and its position there in meters.
    pub fn locate(&self, cell: Cell) -> (usize, DVec2) {
        let floor = self.layout.floor_of(cell);
        (floor, self.layout.floors[floor].position(cell))
    }

    /// In m², as the grid sees it.
    pub fn walkable_area(&self) -> f64 {
        let cells = self.grid.terrain.iter().filter(|ground| ground.is_walkable()).count();
        self.layout.area_of(cells)
    }
}
