//! Lays the building on the grid, in the order in which its parts depend on each other.

use super::capacity::{self, Meter};
use super::doors::Doors;
use super::jambs::{self, Narrows};
use super::layout::Layout;
use super::walls::{self, Walls};
use super::{Site, bends, bodies, exit_widths, exits, pinches, size, stairs};
use crate::error::Result;
use crate::limits;
use crate::model::fixtures::Fixture;
use crate::model::grid::{Cell, Grid, MOST_FIXTURES};
use crate::model::layered::Rules;
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::scenario::mistake::{Checked, Key, Mistake};
use crate::scenario::spec::Spec;

/// All that decides where people can go. No seed enters it.
#[derive(Clone)]
pub struct Building {
    pub(super) layout: Layout,
    pub(super) grid: Grid,
    pub(super) exit_cells: Vec<Vec<Cell>>,
    /// That of each exit which is a door.
    pub(super) exit_widths: Vec<Option<f64>>,
    pub(super) doors: Doors,
    /// Those of the stairs and exits.
    pub(super) meters: Vec<Meter>,
    pub(super) narrows: Vec<Narrows>,
    /// The gaps that are too narrow for a body, each with its floor.
    pub(super) pinches: Vec<(usize, [glam::DVec2; 2])>,
    pub(super) warnings: Vec<Mistake>,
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
        let mut pinches = Vec::new();
        if model.steering.is_some() {
            bodies::check_extent(&layout, &grid)?;
            pinches = pinches::close(spec, &layout, &mut grid, &mut warnings);
        }
        let exit_cells = exits::mark(&spec.exits, &layout, walls, &mut grid)?;
        let mut meters = stairs::lay(spec, &layout, walls, &mut grid)?;
        stairs::lay_zones(spec, &layout, walls, &mut grid)?;
        let mut doors = Doors::lay(spec, &layout, &exit_cells, &mut grid, &mut warnings)?;
        let site = Site { spec, layout: &layout, walls, grid: &grid };
        let exit_widths = Vec::from_iter(
            spec.exits.iter().map(|exit| exit_widths::clear_width(site, &exit.place)),
        );
        if let Some(door_flow) = model.door_flow {
            meters.extend(spec.exits.iter().zip(&exit_cells).zip(&exit_widths).filter_map(
                |((exit, cells), width)| {
                    let width = (*width)?;
                    doors.lower_cap(&exit.place.label.key, door_flow * width);
                    Some(Meter::of_exit(cells, width, door_flow, model.cell_size))
                },
            ));
        }
        Ok(Self {
            layout,
            grid,
            exit_cells,
            exit_widths,
            doors,
            meters,
            narrows: jambs::narrows(spec, walls),
            pinches,
            warnings,
        })
    }
}

/// Adds what depends on the people: gates, whose lanes follow from the tick, and room at bends.
pub fn fit_to_crowd(
    spec: &Spec,
    layout: &Layout,
    grid: &mut Grid,
    doors: &Doors,
    mut meters: Vec<Meter>,
    narrows: &[Narrows],
    rules: &Rules,
) -> Checked<()> {
    doors.install_caps(grid, rules.tick)?;
    if let Some(door_flow) = spec.model.door_flow {
        // What bodies get through a doorway follows from its walls.
        if spec.model.steering.is_none() {
            meters.extend(capacity::doorways(narrows, layout, grid, door_flow));
        }
        bends::widen(narrows, layout, grid, rules.people as usize);
    }
    capacity::install(meters, grid, rules.tick, spec.model.door_flow.is_some());
    // On a GPU they share a buffer with the grid as it is, and as it will be.
    let room = limits::BINDING_BYTES as usize - 2 * size_of_val(&grid.terrain[..]);
    let most = (MOST_FIXTURES as usize).min(room / size_of::<Fixture>());
    if grid.fixtures.list.len() > most {
        let cause = format!(
            "the plan has too many doorways and stairs: their cells may differ in {most} ways"
        );
        return Err(Key::top("floors").mistake(cause));
    }
    Ok(())
}
