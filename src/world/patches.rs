//! Lays the coarse grid of the maps over each floor.

use std::collections::BTreeMap;

use bytemuck::Zeroable;
use glam::{DVec2, IVec2, UVec2};

use super::site::layout::Layout;
use crate::limits;
use crate::model::grid::{Cell, Grid};
use crate::model::maps::{FULL_RETENTION, MapRules, Patch, PatchRow, Patchwork};
use crate::model::math::UNIT;
use crate::model::time::Time;
use crate::scenario::mistake::{Checked, Key};
use crate::scenario::spec::Maps;

/// In meters.
const USUAL_SIDE: f64 = 2.0;
/// Density is taken over at least this many cells, or two people in a sliver would be a crush.
const LEAST_FLOOR: u32 = 4;
/// IMO MSC.1/Circ.1533 calls more persons per m² than this a congestion.
const DENSE: f64 = 4.0;

pub fn lay(maps: &Maps, layout: &Layout, grid: &Grid) -> Checked<Patchwork> {
    let side = side(maps, layout)?;
    let UVec2 { x: columns, y: rows } = size(layout, side);
    let mut patchwork = Patchwork {
        rules: MapRules {
            side,
            columns,
            patches: columns * rows,
            retention: (libm::exp(-1.0 / maps.memory) * f64::from(FULL_RETENTION)).round() as u32,
            entropy_weight: weight(maps.entropy_weight),
            start: maps.period.map_or(Time::ZERO, |it| Time::from_seconds(it.start)),
            end: maps.period.map_or(Time::NEVER, |it| Time::from_seconds(it.end)),
        },
        rows: vec![PatchRow::zeroed(); grid.height as usize],
        patches: vec![Patch::zeroed(); (columns * rows) as usize],
        plots: vec![0; grid.len()],
    };
    let mut first = columns + 1;
    for (floor, frame) in (0..).zip(&layout.floors) {
        let (first_row, height) = (frame.cells().start.0 / grid.width, frame.size.y as u32);
        for row in 0..height {
            patchwork.rows[(first_row + row) as usize] =
                PatchRow { first: first + row / side * columns, floor };
        }
        first += (height.div_ceil(side) + 1) * columns;
    }
    for cell in grid.cells().filter(|&cell| is_floor(grid, cell)) {
        let index = patchwork.patch_of(cell, grid.width);
        patchwork.patches[index].floor += 1;
    }
    split_at_walls(&mut patchwork, grid);
    for patch in patchwork.patches.iter_mut().filter(|patch| patch.floor > 0) {
        patch.floor = patch.floor.max(LEAST_FLOOR.min(side * side));
        patch.dense_above = (DENSE * layout.area_of(patch.floor as usize)) as u32;
    }
    Ok(patchwork)
}

pub fn is_floor(grid: &Grid, cell: Cell) -> bool {
    grid.at(cell).is_walkable() && !grid.at(cell).is_exit()
}

/// Adds a plot for each part of a square that no step within the square joins to the rest, as far as the
/// limit on patches allows.
fn split_at_walls(patchwork: &mut Patchwork, grid: &Grid) {
    let (mut is_seen, mut part) = (vec![false; grid.len()], Vec::new());
    for start in grid.cells().filter(|&cell| is_floor(grid, cell)) {
        if std::mem::replace(&mut is_seen[start.index()], true) {
            continue;
        }
        let (square, mut done) = (patchwork.patch_of(start, grid.width), 0);
        part.clear();
        part.push(start);
        while let Some(&cell) = part.get(done) {
            done += 1;
            for (_, next) in grid.steps(cell) {
                if !is_seen[next.index()]
                    && is_floor(grid, next)
                    && patchwork.patch_of(next, grid.width) == square
                {
                    is_seen[next.index()] = true;
                    part.push(next);
                }
            }
        }
        let (floor, plot) = (part.len() as u32, patchwork.patches.len() as u32);
        if floor < patchwork.patches[square].floor && u64::from(plot) < limits::MAP_CELLS {
            part.iter().for_each(|cell| patchwork.plots[cell.index()] = plot);
            patchwork.patches.push(Patch { floor, ..Patch::zeroed() });
        }
    }
    patchwork.rules.patches = patchwork.patches.len() as u32;
}

pub fn weight(share: f64) -> u32 {
    (share * f64::from(UNIT)).round() as u32
}

/// A patch that keeps a record.
pub struct Place {
    pub index: usize,
    pub cells: Vec<Cell>,
    /// The rectangles that it is made of, by their lower left and upper right corners in meters: its square, or
    /// for a plot each of its cells.
    pub blocks: Vec<[DVec2; 2]>,
}

/// Those of a floor, square by square.
pub fn of_floor(patchwork: &Patchwork, layout: &Layout, grid: &Grid, floor: usize) -> Vec<Place> {
    let (frame, side) = (&layout.floors[floor], patchwork.rules.side as i32);
    let corner = |spot: IVec2| frame.origin + spot.min(frame.size).as_dvec2() * frame.cell_size;
    let mut places: BTreeMap<_, Vec<Cell>> = BTreeMap::new();
    for cell in
        (frame.cells().start.0..frame.cells().end.0).map(Cell).filter(|&it| is_floor(grid, it))
    {
        let key = (patchwork.patch_of(cell, grid.width), patchwork.plot_of(cell, grid.width));
        places.entry(key).or_default().push(cell);
    }
    let place = |((square, index), cells): (_, Vec<Cell>)| {
        let block = |spot: IVec2, side: i32| [corner(spot), corner(spot + side)];
        let blocks = match index == square {
            true => vec![block(frame.spot(cells[0]) / side * side, side)],
            false => cells.iter().map(|&it| block(frame.spot(it), 1)).collect(),
        };
        Place { index, cells, blocks }
    };
    places.into_iter().map(place).collect()
}

/// How many cells a patch is wide. The usual size grows until the patches fit their limit.
fn side(maps: &Maps, layout: &Layout) -> Checked<u32> {
    let wanted = (maps.cell_size.unwrap_or(USUAL_SIDE) / layout.cell_size).round().max(1.0) as u32;
    let fits = |side: &u32| size(layout, *side).as_u64vec2().element_product() <= limits::MAP_CELLS;
    match (wanted..=limits::MAP_CELL).find(fits) {
        Some(side) if side == wanted || maps.cell_size.is_none() => Ok(side),
        least => Err(Key::top("maps")
            .field("cell_size")
            .mistake(format!(
                "the maps would have more than the limit of {} cells",
                limits::MAP_CELLS
            ))
            .help(least.map_or("set maps.enabled = false".to_owned(), |side| {
                format!("make it {:.2} m or more", f64::from(side) * layout.cell_size)
            }))),
    }
}

/// Columns and rows, with the empty ones around each floor.
fn size(layout: &Layout, side: u32) -> UVec2 {
    let sizes = layout.floors.iter().map(|frame| (frame.size.as_uvec2() + side - 1) / side);
    sizes.fold(UVec2::new(2, 1), |all, size| UVec2::new(all.x.max(size.x + 2), all.y + size.y + 1))
}
