//! Which parts of a building's floors have a way out.

use geo::{Distance, Euclidean, Intersects, MultiPolygon, Point, Polygon};
use glam::DVec2;

use super::Building;
use crate::geometry;

/// In meters: nobody passes a gap that is narrower.
const SLIT: f64 = 0.36;

/// A connected piece of a floor: one can walk from anywhere in it to anywhere else.
pub struct Part {
    pub floor: usize,
    pub region: MultiPolygon,
    pub has_way_out: bool,
    /// Whether a door or a stair leads to it.
    pub is_entered: bool,
}

pub fn parts(building: &Building) -> Vec<Part> {
    let mut cores = Vec::<(usize, Polygon)>::new();
    for (index, floor) in building.floors.iter().enumerate() {
        cores
            .extend(geometry::grow(&floor.walkable, -SLIT / 2.0).into_iter().map(|it| (index, it)));
    }
    let part_at = |(floor, at): (usize, DVec2)| {
        let on_floor = cores.iter().enumerate().filter(|it| it.1.0 == floor);
        let distances =
            on_floor.map(|(index, it)| (Euclidean.distance(&it.1, &Point::new(at.x, at.y)), index));
        distances.filter(|it| it.0 < SLIT).min_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
    };
    let mut parts = Vec::from_iter(cores.iter().map(|(floor, core)| {
        let region = geometry::grow(&core.clone().into(), SLIT / 2.0);
        let has_way_out =
            building.floors[*floor].exits.iter().any(|it| it.region.intersects(&region));
        Part { floor: *floor, region, has_way_out, is_entered: false }
    }));
    let doors = building.floors.iter().enumerate().flat_map(|(index, floor)| {
        floor.doors.iter().map(move |it| (index, it.ends[0].midpoint(it.ends[1])))
    });
    let stairs = Vec::from_iter(building.stairs.iter().map(|it| it.landings().map(part_at)));
    for index in doors.filter_map(part_at).chain(stairs.iter().flatten().flatten().copied()) {
        parts[index].is_entered = true;
    }
    let joints = Vec::from_iter(stairs.iter().filter_map(|[foot, head]| foot.zip(*head)));
    while let Some(&(a, b)) =
        joints.iter().find(|&&(a, b)| parts[a].has_way_out != parts[b].has_way_out)
    {
        (parts[a].has_way_out, parts[b].has_way_out) = (true, true);
    }
    parts
}
