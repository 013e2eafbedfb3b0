//! For each cell, how high it lies, and how far off its middle someone can be drawn without touching a wall.

use bytemuck::Zeroable;
use geo::{LinesIter, MultiPolygon};
use glam::{DVec2, IVec2};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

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
        for &cell in cells {
            let (floor, position) = world.layout.locate(cell);
            footings[cell.index()].level =
                level(floor, elevations::on_stair(stair, ends, position));
        }
    }
    footings
}

/// Each wall pushes the corner of a cell's room that is nearest to it, until a body there clears it.
fn rooms_at_walls(
    frame: &Frame,
    walkable: &MultiPolygon,
    grid: &Grid,
) -> impl Iterator<Item = (Cell, Room)> + use<> {
    let mut rooms = FxHashMap::<Cell, Room>::default();
    let mut near = Vec::new();
    for wall in walkable.lines_iter() {
        let [from, to] = [wall.start, wall.end].map(|it| frame.to_lattice(point(it)));
        let steps = (2.0 * from.distance(to)).ceil().max(1.0);
        let along =
            (0..=steps as u32).map(|it| from.lerp(to, f64::from(it) / steps).round().as_ivec2());
        let around = |spot: IVec2| {
            (0..9).filter_map(move |it| frame.cell(spot + IVec2::new(it % 3, it / 3) - 1))
        };
        near.extend(along.flat_map(around).filter(|&it| grid.at(it).is_walkable()));
        near.sort_unstable();
        near.dedup();
        for cell in near.drain(..) {
            let position = frame.position(cell);
            let (away, distance) =
                ((position - nearest_on(&wall, position)) / frame.cell_size).normalize_and_length();
            let [low, high] = rooms.entry(cell).or_insert(FREE);
            let is_low = away.cmpgt(DVec2::ZERO);
            let corner = DVec2::select(is_low, *low, *high);
            let pushed = corner + away * (f64::from(RADIUS) - distance - away.dot(corner)).max(0.0);
            (*low, *high) =
                (DVec2::select(is_low, pushed, *low), DVec2::select(is_low, *high, pushed));
        }
    }
    for (&cell, [low, high]) in &mut rooms {
        // Where people are reported, which may be off the middle.
        let base = frame.to_grid(frame.position(cell)) - grid.spot(cell).as_dvec2() - 0.5;
        // Between two walls that leave no room, a body keeps to the middle.
        let middle = low.midpoint(*high);
        (*low, *high) = (base + low.min(middle), base + high.max(middle));
    }
    rooms.into_iter()
}

fn packed([low, high]: Room) -> u32 {
    u32::from_le_bytes([low.x, low.y, high.x, high.y].map(|it| (127.0 * it).round() as i8 as u8))
}
