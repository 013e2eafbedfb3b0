//! Lays the building on the grid, in the order in which its parts depend on each other.

pub mod doors;
mod exits;
mod stairs;
mod stairwells;

use super::openings::capacity::{self, WidthLimit};
use super::openings::jambs::{self, Opening};
use super::openings::{exit_widths, pinches};
use super::site::Site;
use super::site::layout::Layout;
use super::site::walls::{self, Walls};
use super::size;
use crate::error::Result;
use crate::model::grid::{Cell, Grid, MOST_PROPERTIES};
use crate::model::rules::Rules;
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::scenario::mistake::{Checked, Key, Mistake};
use crate::scenario::spec::{Profile, Spec};
use doors::Doors;

/// All that decides where people can go. No seed enters it.
#[derive(Clone)]
pub struct Building {
    pub layout: Layout,
    pub grid: Grid,
    pub exit_cells: Vec<Vec<Cell>>,
    /// The clear width of each exit that is a door, in meters.
    pub exit_widths: Vec<Option<f64>>,
    pub doors: Doors,
    /// The limits that the widths of stairs and exits set.
    pub limits: Vec<WidthLimit>,
    pub openings: Vec<Opening>,
    /// The gaps that are too narrow for a body, each with its floor.
    pub pinches: Vec<(usize, [glam::DVec2; 2])>,
    pub warnings: Vec<Mistake>,
}

impl Building {
    pub fn new(scenario: &Scenario) -> Result<Self> {
        Self::lay(scenario.spec(), &Walls::of(scenario.spec())).map_err(|it| scenario.error(it))
    }

    fn lay(spec: &Spec, walls: &[Walls]) -> Checked<Self> {
        let (model, mut warnings) = (&spec.model, Vec::new());
        let (mut layout, [width, height]) = Layout::new(&spec.floors, model.cell_size)?;
        size::check(spec, (width * height) as usize)?;
        let mut grid = Grid::new([width, height], Time::from_seconds(model.time_gap));
        for (frame, floor) in layout.floors.iter_mut().zip(&spec.floors) {
            walls::lay_floor(frame, floor, &mut grid)?;
            if model.door_flow.is_some() {
                capacity::weigh_wall_cells(frame, floor, &mut grid);
            }
        }
        if model.profile != Profile::Paper {
            walls::hide_neighbors(&mut grid);
        }
        let mut pinches = Vec::new();
        if model.steering.is_some() {
            check_extent(&layout, &grid)?;
            pinches = pinches::close(spec, &layout, &mut grid, &mut warnings);
        }
        let exit_cells = exits::mark(&spec.exits, &layout, walls, &mut grid)?;
        let mut limits = stairs::lay(spec, &layout, walls, &mut grid)?;
        stairs::lay_zones(spec, &layout, walls, &mut grid)?;
        let mut doors = Doors::lay(spec, &layout, &exit_cells, &mut grid, &mut warnings)?;
        let site = Site { spec, layout: &layout, walls, grid: &grid };
        let exit_widths = Vec::from_iter(
            spec.exits.iter().map(|exit| exit_widths::clear_width(site, &exit.place)),
        );
        if let Some(door_flow) = model.door_flow {
            limits.extend(spec.exits.iter().zip(&exit_cells).zip(&exit_widths).filter_map(
                |((exit, cells), width)| {
                    let width = (*width)?;
                    doors.lower_cap(&exit.place.label.key, door_flow * width);
                    Some(WidthLimit::of_exit(cells, width, door_flow, model.cell_size))
                },
            ));
        }
        Ok(Self {
            layout,
            grid,
            exit_cells,
            exit_widths,
            doors,
            limits,
            openings: jambs::openings(spec, walls),
            pinches,
            warnings,
        })
    }
}

/// Adds what depends on the people: flow limits, whose lanes follow from the tick.
pub fn fit_to_crowd(
    spec: &Spec,
    layout: &Layout,
    grid: &mut Grid,
    doors: &Doors,
    mut limits: Vec<WidthLimit>,
    openings: &[Opening],
    rules: &Rules,
) -> Checked<()> {
    doors.install_caps(grid, rules.tick)?;
    if let Some(door_flow) = spec.model.door_flow {
        // What bodies get through a doorway follows from its walls.
        if spec.model.steering.is_none() {
            limits.extend(capacity::doorways(openings, layout, grid, door_flow));
        }
    }
    capacity::install(limits, grid, rules.tick, spec.model.door_flow.is_some());
    if grid.property_table.list.len() > MOST_PROPERTIES as usize {
        let cause = format!(
            "the plan has too many doorways and stairs: their cells may differ in {MOST_PROPERTIES} ways"
        );
        return Err(Key::top("floors").mistake(cause));
    }
    Ok(())
}

/// In steering, single precision has to tell millimeters apart.
fn check_extent(layout: &Layout, grid: &Grid) -> Checked<()> {
    let (extent, limit) =
        (f64::from(grid.width.max(grid.height)) * layout.cell_size, crate::limits::STEERING_EXTENT);
    if extent > limit {
        let cause = format!(
            "all floors, laid out one above the other, span {extent:.0} m, and the limit for steering is {limit} m"
        );
        return Err(Key::top("floors").mistake(cause));
    }
    Ok(())
}
