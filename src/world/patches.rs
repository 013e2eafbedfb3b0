//! Lays the coarse grid of the maps over each floor.

use bytemuck::Zeroable;
use glam::{DVec2, IVec2, UVec2};

use super::site::layout::Layout;
use crate::limits;
use crate::model::grid::Grid;
use crate::model::maps::{FULL_RETENTION, MapRules, Patch, PatchRow, Patchwork};
use crate::model::math::UNIT;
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
        },
        rows: vec![PatchRow::zeroed(); grid.height as usize],
        patches: vec![Patch::zeroed(); (columns * rows) as usize],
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
    for cell in grid.cells().filter(|&cell| grid.at(cell).is_walkable() && grid.exit(cell) == 0) {
        let index = patchwork.patch_of(cell, grid.width);
        patchwork.patches[index].floor += 1;
    }
    for patch in patchwork.patches.iter_mut().filter(|patch| patch.floor > 0) {
        patch.floor = patch.floor.max(LEAST_FLOOR.min(side * side));
        patch.dense_above = (DENSE * layout.area_of(patch.floor as usize)) as u32;
    }
    Ok(patchwork)
}

pub fn weight(share: f64) -> u32 {
    (share * f64::from(UNIT)).round() as u32
}

/// Each of a floor's patches: its index, and its lower left and upper right corners in meters.
pub fn of_floor(
    patchwork: &Patchwork,
    layout: &Layout,
    grid: &Grid,
    floor: usize,
) -> Vec<(usize, [DVec2; 2])> {
    let (frame, side) = (&layout.floors[floor], patchwork.rules.side as usize);
    let corner = |spot: IVec2| frame.origin + spot.min(frame.size).as_dvec2() * frame.cell_size;
    (0..frame.size.y)
        .step_by(side)
        .flat_map(|y| (0..frame.size.x).step_by(side).map(move |x| IVec2::new(x, y)))
        .filter_map(|spot| Some((patchwork.patch_of(frame.cell(spot)?, grid.width), spot)))
        .filter(|&(index, _)| patchwork.patches[index].floor > 0)
        .map(|(index, spot)| (index, [corner(spot), corner(spot + side as i32)]))
        .collect()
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
