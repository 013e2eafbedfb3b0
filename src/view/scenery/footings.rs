//! For each cell, how high it lies, and how far off its middle someone can be drawn without
//! touching a wall.

use bytemuck::Zeroable;
use geo::{Line, LinesIter, MultiPolygon};
use glam::{DVec2, IVec2};
use rayon::prelude::*;

use super::{Scenery, elevations};
use crate::geometry::{nearest_on, point};
use crate::model::grid::{Cell, Grid};
use crate::view::shader_types::{ELEVATION_PARTS, Footing, RADIUS, SCATTER};
use crate::world::World;
use crate::world::site::layout::Frame;

/// The least and the most offset, in cells.
type Room = [DVec2; 2];

const FREE: Room = [DVec2::splat(-SCATTER as f64), DVec2::splat(SCATTER as f64)];

pub fn lay(scenery: &Scenery, world: &World) -> Vec<Footing> {
    let (spec, frames) = (&scenery.spec, &world.layout.floors);
    let level = |floor: usize, elevation: f64| {
        ((elevation / world.layout.cell_size * f64::from(ELEVATION_PARTS)).round() as i32) << 8
            | floor as i32
    };
    let mut footings = vec![Footing::zeroed(); world.grid.len()];
    for (floor, (frame, shape)) in frames.iter().zip(&scenery.floors).enumerate() {
        footings[frame.cells().start.index()..frame.cells().end.index()]
            .fill(Footing { room: packed(FREE), level: level(floor, shape.elevation) });
    }
    let floors = frames.par_iter().zip(&spec.floors);
    let rooms: Vec<_> = floors
        .flat_map_iter(|(frame, it)| rooms_at_walls(frame, &it.walkable, &world.grid))
        .collect();
    rooms.into_iter().for_each(|(cell, room)| footings[cell.index()].room = packed(room));
    for (stair, cells) in spec.stairs.iter().zip(&*world.stair_cells) {
        let ends = [stair.lower, stair.label.floor].map(|it| scenery.floors[it].elevation);
        let flights = elevations::flights(stair);
        for &cell in cells {
            let (floor, position) = world.layout.locate(cell);
            footings[cell.index()].level =
                level(floor, elevations::on_stair(stair, &flights, ends, stair.along(position).0));
        }
    }
    footings
}

/// The room in each cell that a wall comes near.
fn rooms_at_walls(frame: &Frame, walkable: &MultiPolygon, grid: &Grid) -> Vec<(Cell, Room)> {
    let to_grid = |it: geo::Coord| frame.to_grid(point(it)).to_array();
    let walls = Vec::from_iter(
        walkable.lines_iter().map(|it| Line::new(to_grid(it.start), to_grid(it.end))),
    );
    let (first, mut near) = (frame.to_grid(frame.origin), Vec::new());
    for (index, wall) in walls.iter().enumerate() {
        let [from, to] = [wall.start, wall.end].map(|it| point(it) - first);
        let steps = (2.0 * from.distance(to)).ceil().max(1.0);
        let along =
            (0..=steps as u32).map(|it| from.lerp(to, f64::from(it) / steps).floor().as_ivec2());
        let mut along = Vec::from_iter(along);
        along.dedup();
        let around = |spot: IVec2| {
            (0..9).filter_map(move |it| frame.cell(spot + IVec2::new(it % 3, it / 3) - 1))
        };
        near.extend(
            along
                .into_iter()
                .flat_map(around)
                .filter(|&it| grid.at(it).is_walkable())
                .map(|it| (it, index as u32)),
        );
    }
    near.par_sort_unstable();
    near.dedup();
    let of_cell = |pairs: &[(Cell, u32)]| {
        let (cell, own) = (pairs[0].0, pairs.iter().map(|it| &walls[it.1 as usize]));
        (
            cell,
            room_among(own, grid.spot(cell).as_dvec2() + 0.5, frame.to_grid(frame.position(cell))),
        )
    };
    near.par_chunk_by(|a, b| a.0 == b.0).map(of_cell).collect()
}

/// `inside` is a place near the cell's `middle` that is on the floor's side of every wall.
fn room_among<'a>(
    walls: impl Iterator<Item = &'a Line> + Clone,
    middle: DVec2,
    inside: DVec2,
) -> Room {
    let offsets = |from: DVec2| {
        walls.clone().map(move |it| (from - nearest_on(it, from)).normalize_and_length())
    };
    let radius = f64::from(RADIUS);
    // First to where a body fits. In a corner that takes two pushes.
    let clear = (0..3).fold(inside, |at, _| {
        let nearest = offsets(at).min_by(|a, b| a.1.total_cmp(&b.1));
        nearest.map_or(at, |(away, distance)| at + away * (radius - distance).max(0.0))
    });
    let base = clear - middle;
    let (mut low, mut high) =
        ((FREE[0] - base).min(DVec2::ZERO), (FREE[1] - base).max(DVec2::ZERO));
    // Then each wall pushes the corner of the room that is nearest to it.
    for (away, distance) in offsets(clear) {
        let is_low = away.cmpgt(DVec2::ZERO);
        let corner = DVec2::select(is_low, low, high);
        let pushed = corner + away * (radius - distance - away.dot(corner)).max(0.0);
        (low, high) = (DVec2::select(is_low, pushed, low), DVec2::select(is_low, high, pushed));
    }
    // Where the corners have passed each other, there is room only in that one place.
    if low.cmple(high).all() { [base + low, base + high] } else { [base; 2] }
}

fn packed([low, high]: Room) -> u32 {
    u32::from_le_bytes([low.x, low.y, high.x, high.y].map(|it| (127.0 * it).round() as i8 as u8))
}
