//! Lays the building on the grid, in the order in which its parts depend on each other.

pub mod clearance;
mod density;
pub mod doors;
mod drives;
mod exits;
pub mod restrictions;
pub mod stairs;
mod stairwells;

use std::sync::Arc;

use glam::DVec2;
use rayon::prelude::*;

use super::flaws::{self, LostDoor};
use super::openings::{self, Opening, install, narrow, wall_cells};
use super::site::Site;
use super::site::layout::Layout;
use super::site::walls::{self, Walls};
use super::size;
use super::smoke::Smoke;
use crate::error::Result;
use crate::geometry::gaps::{Gap, Outline};
use crate::geometry::passages::{self, Passage};
use crate::model::grid::{Cell, Grid, MOST_PROPERTIES};
use crate::model::passages::DensityLimit;
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::scenario::mistake::{Checked, Key, Mistake};
use crate::scenario::spec::{Floor, Profile, Spec};
use density::Enclosure;
use doors::Doors;
use restrictions::Restrictions;

/// All that decides where people can go. No seed enters it.
#[derive(Clone)]
pub struct Building {
    pub layout: Layout,
    pub grid: Grid,
    pub exit_cells: Vec<Vec<Cell>>,
    pub doors: Doors,
    pub restrictions: Restrictions,
    /// The cells of each stair and ramp, in order.
    pub stair_cells: Arc<[Vec<Cell>]>,
    pub openings: Arc<[Opening]>,
    pub enclosures: Vec<Enclosure>,
    /// The gaps that nobody fits through, each with its floor.
    pub slits: Vec<(usize, [DVec2; 2])>,
    pub lost_doors: Vec<LostDoor>,
    pub smoke: Option<Arc<Smoke>>,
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
        if model.steering.is_some() {
            check_extent(&layout, &grid)?;
        }
        let least = narrow::least_width(spec);
        let (laid, (gaps, passages)): (_, (Vec<_>, Vec<_>)) = rayon::join(
            || {
                let mut floors = layout.floors.iter_mut().zip(&spec.floors);
                floors.try_for_each(|(frame, it)| {
                    walls::lay_floor(frame, it, model.profile, &mut grid)
                })
            },
            || spec.floors.par_iter().map(|it| gaps_of(it, least)).unzip(),
        );
        laid?;
        let slits = fit_to_gaps(spec, &gaps, walls, &mut layout, &mut grid, &mut warnings);
        let exit_cells = exits::mark(spec, &layout, walls, &mut grid)?;
        let mut flights = stairs::lay(spec, &layout, walls, &mut grid)?;
        if model.profile != Profile::Paper {
            stairwells::mark(&spec.stairs, &mut flights, &layout, &mut grid);
        }
        stairs::lay_zones(spec, &layout, walls, &mut grid)?;
        let (doors, door_moves) =
            Doors::lay(spec, &layout, &exit_cells, &flights, &mut grid, &mut warnings)?;
        let restrictions =
            Restrictions::lay(spec, &layout, &gaps, &exit_cells, &flights, &mut grid);

        let site = Site { spec, layout: &layout, walls, grid: &grid };
        let openings =
            openings::list(site, &passages, &exit_cells, &door_moves, &flights, &mut warnings);
        let enclosures = density::enclosures(site, &flights, &mut warnings)?;
        let lost_doors = flaws::lost_doors(site, &gaps);
        warnings.extend(flaws::warning(site, &lost_doors));
        let stair_cells: Arc<[_]> = flights.iter().map(|it| it.cells.clone()).collect();
        let smoke = spec.fire.as_ref().map(|it| Smoke::lay(site, it, &stair_cells, &mut warnings));
        let smoke = smoke.transpose()?.map(Arc::new);
        if model.door_flow.is_some() {
            install::boost(spec, &openings, &flights, &mut grid);
        }
        Ok(Self {
            layout,
            grid,
            exit_cells,
            doors,
            restrictions,
            stair_cells,
            smoke,
            openings: openings.into(),
            enclosures,
            slits,
            lost_doors,
            warnings,
        })
    }
}

/// The gaps of a floor, and the passages that those of at least so many meters make.
fn gaps_of(floor: &Floor, least: f64) -> (Vec<Gap>, Vec<Passage>) {
    let outline = Outline::of(&floor.walkable);
    let gaps = outline.gaps();
    let mut passages = passages::join(&outline, &gaps);
    passages.retain(|it| it.narrowest.width() >= least);
    (gaps, passages)
}

/// Makes the grid pass what the true walls do. Returns the gaps that it has closed.
fn fit_to_gaps(
    spec: &Spec,
    gaps: &[Vec<Gap>],
    walls: &[Walls],
    layout: &mut Layout,
    grid: &mut Grid,
    warnings: &mut Vec<Mistake>,
) -> Vec<(usize, [DVec2; 2])> {
    let (least, steers) = (narrow::least_width(spec), spec.model.steering.is_some());
    let (mut slits, mut first_on_a_route) = (Vec::new(), None);
    for (floor, frame) in layout.floors.iter_mut().enumerate() {
        if spec.model.profile != Profile::Paper {
            if !steers {
                narrow::clear_slits(least, frame, &walls[floor], grid);
                narrow::mend(&gaps[floor], frame, &walls[floor], grid);
            }
            wall_cells::weigh_wall_cells(frame, &spec.floors[floor], grid);
        }
        for gap in gaps[floor].iter().filter(|it| it.width() < least) {
            if narrow::close(gap, frame, grid) && steers {
                first_on_a_route.get_or_insert((floor, gap.middle()));
            }
            slits.push((floor, gap.ends));
        }
    }
    if let Some((floor, place)) = first_on_a_route {
        let cause = format!(
            "gaps of under {least:.2} m are too narrow for the {} body and count as closed, as the one at {}",
            if spec.has_own_goals() { "widest" } else { "slimmest" },
            spec.place_name(floor, place)
        );
        warnings
            .push(spec.floors[floor].key.mistake(cause).help("a crowd's `radius` sets its width"));
    }
    if spec.model.profile != Profile::Paper {
        walls::hide_neighbors(grid);
    }
    slits
}

/// Adds what depends on the people: the limits on flows and densities, whose lanes follow from the tick.
pub fn install_limits(
    openings: &[Opening],
    enclosures: &[Enclosure],
    doors: &Doors,
    layout: &Layout,
    tick: Time,
    grid: &mut Grid,
) -> Checked<Vec<DensityLimit>> {
    let mut limits = install::flow_limits(openings, tick, grid);
    let density_limits = density::limits(enclosures, openings.len() as u32, grid, &mut limits);
    limits.extend(clearance::limits(layout, grid, (openings.len() + enclosures.len()) as u32));
    install::install(limits, grid);
    doors.foresee(grid);
    if grid.property_table.list.len() > MOST_PROPERTIES as usize {
        let cause = format!(
            "the plan has too many doorways and stairs: their cells may differ in {MOST_PROPERTIES} ways"
        );
        return Err(Key::top("floors").mistake(cause));
    }
    Ok(density_limits)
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
