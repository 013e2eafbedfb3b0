//! Which cells lie in a region, and which steps cross a segment.

use std::collections::BTreeSet;
use std::ops::Range;

use geo::{BooleanOps, InteriorPoint, Intersects, Line, LinesIter, MultiPolygon};
use glam::{DVec2, IVec2};
use rustc_hash::FxHashSet;

use super::Site;
use super::layout::{Frame, Layout, SAMPLE_OFFSET};
use crate::geometry::{self, point};
use crate::limits;
use crate::model::grid::{Cell, Direction, Grid};
use crate::scenario::mistake::{Checked, Key};
use crate::scenario::spec::Place;

/// At any angle, the grid has a way through a passage of this many cells.
pub const PASSABLE: f64 = 1.5;

/// How many cells away from a position a cell still counts as near.
const LEEWAY: i32 = 3;

/// With their opposites, these are all eight directions.
pub const STRAIGHTS: [IVec2; 2] = [IVec2::X, IVec2::Y];
pub const DIAGONALS: [IVec2; 2] = [IVec2::new(1, 1), IVec2::new(1, -1)];

/// A step from `start` along `offset`, which a segment crosses.
#[derive(Clone, Copy)]
pub struct Crossing {
    pub start: IVec2,
    pub offset: IVec2,
    /// Where along the step, from 0 to 1.
    pub fraction: f64,
}

impl Crossing {
    /// The step seen from each of its two ends.
    pub fn both_ends(self) -> [Self; 2] {
        let back = Self {
            start: self.start + self.offset,
            offset: -self.offset,
            fraction: 1.0 - self.fraction,
        };
        [self, back]
    }

    pub fn direction(self) -> Direction {
        Direction::of(self.offset)
    }
}

/// The steps along `offsets` that the segment between two positions in meters crosses.
pub fn crossings(
    frame: &Frame,
    [from, to]: [DVec2; 2],
    offsets: &[IVec2],
) -> impl Iterator<Item = Crossing> {
    let (from, to) = (frame.to_lattice(from), frame.to_lattice(to));
    offsets.iter().flat_map(move |&offset| {
        // The steps along one offset make up parallel tracks, on which `track_of` is whole.
        let upright = offset.x == 0;
        let track_of =
            move |at: DVec2| if upright { at.x } else { at.y - f64::from(offset.y) * at.x };
        let (first, last) = (track_of(from), track_of(to));
        whole_numbers(first, last, frame.size.element_sum()).map(move |track| {
            let at = from.lerp(to, (f64::from(track) - first) / (last - first));
            let along =
                if upright { at.y } else { at.x }.clamp(-2.0, f64::from(frame.size.max_element()));
            let whole = along.floor() as i32;
            let start = if upright {
                IVec2::new(track, whole)
            } else {
                IVec2::new(whole, track + offset.y * whole)
            };
            Crossing { start, offset, fraction: along - along.floor() }
        })
    })
}

/// The whole numbers from the lesser of two values up to, but without, the greater. So where two
/// segments meet on a track, it is crossed once.
fn whole_numbers(a: f64, b: f64, bound: i32) -> Range<i32> {
    let ceiling = |value: f64| (value.ceil() as i32).clamp(-bound, bound);
    ceiling(a.min(b))..ceiling(a.max(b))
}

pub fn edges(region: &MultiPolygon) -> impl Iterator<Item = [DVec2; 2]> {
    region.lines_iter().map(|edge| [point(edge.start), point(edge.end)])
}

/// The cells whose sample points lie in `region`, row by row.
pub fn cells_in(frame: &Frame, region: &MultiPolygon, key: &Key) -> Checked<Vec<Cell>> {
    let length: f64 = edges(region).map(|[from, to]| from.distance(to)).sum();
    if length / frame.cell_size > limits::OUTLINE_CELLS {
        let limit = limits::OUTLINE_CELLS;
        return Err(key.mistake(format!(
            "has {length:.0} m of outline, and the limit is {limit} cells' worth"
        )));
    }
    // Along a row, the outline is crossed going in, then going out, and so on.
    let mut borders: Vec<(i32, i32)> = edges(region)
        .flat_map(|edge| crossings(frame, edge, &[IVec2::X]))
        .map(|crossing| (crossing.start.y, crossing.start.x + 1))
        .filter(|(row, _)| (0..frame.size.y).contains(row))
        .collect();
    borders.sort_unstable();
    let (spans, _) = borders.as_chunks();
    Ok((spans.iter())
        .flat_map(|&[(row, first), (_, end)]| {
            (first..end).filter_map(move |column| frame.cell(IVec2::new(column, row)))
        })
        .collect())
}

/// Like [`cells_in`], but only the walkable ones.
pub fn walkable_cells_in(
    frame: &Frame,
    region: &MultiPolygon,
    key: &Key,
    grid: &Grid,
) -> Checked<Vec<Cell>> {
    let mut cells = cells_in(frame, region, key)?;
    cells.retain(|&cell| grid.at(cell).is_walkable());
    Ok(cells)
}

/// The walkable cells of a region. If it lies on the floor but covers no cell's center, the nearest stands for it.
pub fn cells_for(site: Site, floor: usize, region: &MultiPolygon, key: &Key) -> Checked<Vec<Cell>> {
    let mut cells = walkable_cells_in(&site.layout.floors[floor], region, key, site.grid)?;
    if cells.is_empty() {
        let within = region.intersection(&site.spec.floors[floor].walkable);
        // Floors are a hair larger than they were drawn.
        let inside = geometry::grow(&within, -0.001).interior_point();
        cells.extend(inside.and_then(|it| cells_near(site, floor, point(it.0)).next()));
    }
    Ok(cells)
}

/// Those of a place, of which there has to be one.
pub fn cells_of(site: Site, place: &Place) -> Checked<Vec<Cell>> {
    let key = place.label.key.field("area");
    let cells = cells_for(site, place.label.floor, &place.region, &key)?;
    if cells.is_empty() {
        return Err(key.mistake("is off the floor"));
    }
    Ok(cells)
}

/// The parts of a segment, from wall to wall, that steps cross. If there are none, it is the whole.
pub fn parts_on_floor(site: Site, floor: usize, ends: [DVec2; 2]) -> Vec<[DVec2; 2]> {
    let stops = [vec![ends[0]], site.walls[floor].cuts(ends), vec![ends[1]]].concat();
    let is_passed = |it: &[DVec2; 2]| {
        site.walls[floor].has_room(it[0].midpoint(it[1]), 0.01)
            && !steps_across(&site.layout.floors[floor], *it, site.grid).is_empty()
    };
    let parts = Vec::from_iter(stops.windows(2).map(|it| [it[0], it[1]]).filter(is_passed));
    if parts.is_empty() { vec![ends] } else { parts }
}

/// The allowed steps that cross a segment, each from both of its ends.
pub fn steps_across(frame: &Frame, ends: [DVec2; 2], grid: &Grid) -> Vec<(Cell, Direction)> {
    crossings(frame, ends, &[STRAIGHTS, DIAGONALS].concat())
        .flat_map(Crossing::both_ends)
        .filter_map(|end| Some((frame.cell(end.start)?, end.direction())))
        .filter(|&(cell, direction)| grid.at(cell).allows(direction))
        .collect()
}

/// The same, with the moves to and from other floors that cross it.
pub fn moves_across(
    layout: &Layout,
    floor: usize,
    ends: [DVec2; 2],
    grid: &Grid,
) -> Vec<(Cell, Direction)> {
    let crosses = |&cell: &Cell| {
        [cell, grid.properties(cell).link].iter().any(|&it| layout.floor_of(it) == floor)
            && line_of_link(layout, grid, cell).intersects(&geometry::segment(ends))
    };
    let linked = BTreeSet::from_iter(
        grid.property_table
            .list
            .iter()
            .map(|it| it.link)
            .filter(|link| *link != Cell(0) && crosses(link)),
    );
    let crossings = linked.into_iter().map(|cell| (cell, Direction::CROSS));
    steps_across(&layout.floors[floor], ends, grid).into_iter().chain(crossings).collect()
}

/// The move from a cell to another floor, in plan.
pub fn line_of_link(layout: &Layout, grid: &Grid, cell: Cell) -> Line {
    geometry::segment([cell, grid.properties(cell).link].map(|it| layout.locate(it).1))
}

/// The cells, and all that are up to so many steps from them.
pub fn within_reach(grid: &Grid, mut cells: Vec<Cell>, steps: usize) -> Vec<Cell> {
    let (mut seen, mut done) = (FxHashSet::default(), 0);
    cells.retain(|&cell| seen.insert(cell));
    for _ in 0..steps {
        for nth in std::mem::replace(&mut done, cells.len())..cells.len() {
            let around = grid.steps(cells[nth]).map(|(_, next)| next);
            cells.extend(around.filter(|&next| seen.insert(next)));
        }
    }
    cells.sort_unstable();
    cells
}

/// The walkable cells that are in sight of a position, the one that holds it first.
pub fn cells_near(site: Site, floor: usize, position: DVec2) -> impl Iterator<Item = Cell> {
    let frame = &site.layout.floors[floor];
    // On the border of two cells, a position belongs to the upper or the right one.
    let at = frame.to_lattice(position + SAMPLE_OFFSET + 1e-6);
    let center = at.round().clamp(DVec2::splat(-1e6), DVec2::splat(1e6)).as_ivec2();
    let around = -LEEWAY..=LEEWAY;
    let mut spots: Vec<IVec2> = (around.clone())
        .flat_map(|y| around.clone().map(move |x| center + IVec2::new(x, y)))
        .collect();
    spots.sort_by_cached_key(|spot| spot.as_dvec2().distance_squared(at).to_bits());
    spots.into_iter().filter_map(move |spot| {
        (frame.cell(spot)).filter(|&cell| {
            site.grid.at(cell).is_walkable() && site.walls[floor].in_sight(frame, spot, position)
        })
    })
}
