//! Finds the floor, the rooms and the ways out in a drawing that shows only walls.

use geo::orient::{Direction, Orient};
use geo::{Area, BooleanOps, Intersects, Line, LineString, MultiLineString, MultiPolygon, Polygon};
use glam::DVec2;

use super::footprint;
use super::notes::Kind;
use super::{Options, Plan};
use crate::error::Result;
use crate::geometry::gaps::Outline;
use crate::geometry::passages::{self, Passage};
use crate::geometry::{self, grow, holds, islands, point};

/// In meters: a narrower gap is taken for the space between the two faces of a wall, and filled.
const CAVITY: f64 = 0.28;
/// In m² and meters: a sealed space that is smaller, or on average narrower, is the inside of a
/// column, a duct or a wall.
pub const POCKET: [f64; 2] = [1.0, 0.6];
/// In meters: how far an outer wall may be from the building's outline.
const SLACK: f64 = 0.05;
/// The narrowest opening, and the depth of the doorstep outside it.
const OPENING: f64 = 0.5;
const DOORSTEP: f64 = 0.8;

/// The floor is all of `site` that is clear of the walls.
pub fn enclose(
    walls: &MultiPolygon,
    site: &MultiPolygon,
    options: &Options,
    plan: &mut Plan,
) -> Result<()> {
    let (columns, others) = islands::set_aside(walls.clone(), CAVITY);
    let mut solid = others.union(&grow(&grow(&others, CAVITY / 2.0), -CAVITY / 2.0));
    let clear = site.difference(&solid);
    solid.0.extend(columns.iter().cloned());
    let (floor, pockets): (Vec<_>, Vec<_>) =
        islands::cut_out(&clear, &columns).into_iter().partition(is_a_room);
    let filled =
        solid.unsigned_area() - walls.unsigned_area() + MultiPolygon(pockets).unsigned_area();
    if filled >= 0.05 {
        let what = format!(
            "{filled:.1} m² within walls and columns as solid: gaps under {CAVITY} m, and small or narrow sealed spaces"
        );
        plan.notes.add(Kind::Took, what);
    }
    plan.walkable = MultiPolygon(floor);

    let building = footprint::of(&solid)?;
    let rooms: MultiPolygon = islands::cut_out(&building.intersection(&clear), &columns)
        .into_iter()
        .filter(is_a_room)
        .collect();
    // Obstacles on an open square enclose next to nothing.
    let is_building = rooms.unsigned_area() > 0.2 * plan.walkable.unsigned_area()
        || !rooms.0.is_empty() && footprint::holds_most_walls(&building, &solid);
    if is_building {
        if options.finds_openings {
            plan.openings = openings(&building, &solid, &rooms, site, &plan.walkable);
        }
        plan.rooms = Some(rooms);
    }
    Ok(())
}

pub fn is_a_room(part: &Polygon) -> bool {
    // A maze of narrow passages is not a wall.
    part.unsigned_area() >= POCKET[0]
        && (geometry::mean_width(part) >= POCKET[1] || part.interiors().len() > 20)
}

/// A doorstep for each break in the outer wall. It lies across the doorway there, and has its
/// width.
fn openings(
    building: &MultiPolygon,
    walls: &MultiPolygon,
    rooms: &MultiPolygon,
    site: &MultiPolygon,
    floor: &MultiPolygon,
) -> Vec<MultiPolygon> {
    let doorstep = |[from, to]: [DVec2; 2], inward: DVec2| -> MultiPolygon {
        let outside =
            geometry::polygon([from, to, to - DOORSTEP * inward, from - DOORSTEP * inward]);
        // At the edge of a picture there is no outside.
        let is_on_site = outside.intersection(site).unsigned_area() > 0.4 * from.distance(to);
        let depth = if is_on_site { 0.0 } else { DOORSTEP / 2.0 };
        geo::Translate::translate(&outside, depth * inward.x, depth * inward.y).into()
    };
    let of_doorway = |Passage { narrowest: gap, mouths: [first, last], .. }: &Passage| {
        let (across, middle) = (
            (gap.ends[1] - gap.ends[0]).normalize().perp(),
            first.middle().midpoint(last.middle()),
        );
        let beyond = |side: DVec2| middle + (middle.distance(first.middle()) + DOORSTEP) * side;
        let through = Line::new(beyond(across).to_array(), beyond(-across).to_array());
        let leads_out = |way: DVec2| {
            !holds(building, beyond(way))
                && holds(building, beyond(-way))
                && holds(rooms, beyond(-way))
                && !walls.intersects(&through)
        };
        let is_door = gap.width() >= OPENING - 1e-3 && !gap.is_obstructed;
        let outward = [across, -across].into_iter().find(|&it| is_door && leads_out(it))?;
        Some(doorstep(gap.ends.map(|it| it + middle - gap.middle()), -outward))
    };
    let of_break = |line: &LineString| {
        let [from, to] = [line.0.first()?, line.0.last()?].map(|&it| point(it));
        let (along, width) = (to - from).normalize_and_length();
        // A recess between two buttresses is too small to count as a room.
        let inward = [along.perp(), -along.perp()]
            .into_iter()
            .find(|&side| holds(rooms, from.midpoint(to) + 3.0 * SLACK * side))?;
        (width + 2.0 * SLACK >= OPENING)
            .then(|| doorstep([from - SLACK * along, to + SLACK * along], inward))
    };

    let outer = building
        .orient(Direction::Default)
        .iter()
        .map(Polygon::exterior)
        .cloned()
        .collect::<MultiLineString>();
    let outline = Outline::of(floor);
    let doorways = passages::join(&outline, &outline.gaps());
    let found = Vec::from_iter(
        doorways.iter().filter_map(|it| Some((it.narrowest.width(), of_doorway(it)?))),
    );
    // Ragged jambs make several doorways of one door. The narrowest stands for it.
    let is_narrowest = |nth: usize| {
        let is_rival = |other: usize| {
            (found[other].0, other) < (found[nth].0, nth)
                && found[other].1.intersects(&found[nth].1)
        };
        !(0..found.len()).any(is_rival)
    };
    let mut openings = Vec::from_iter(
        (0..found.len()).filter(|&nth| is_narrowest(nth)).map(|nth| found[nth].1.clone()),
    );
    // A break that no doorway accounts for is taken as it lies on the building's outline.
    let near_doorways = Vec::from_iter(openings.iter().map(|it| grow(it, DOORSTEP)));
    let breaks = grow(walls, SLACK).clip(&outer, true).into_iter();
    let unaccounted = breaks.filter(|line| !near_doorways.iter().any(|it| it.intersects(line)));
    openings.extend(unaccounted.filter_map(|it| of_break(&it)));
    openings
}
