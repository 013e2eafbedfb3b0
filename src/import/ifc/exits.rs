//! Tells indoors from outdoors, and makes exits of the doors between them at ground level.

use geo::{Area, BooleanOps, Intersects, Line, MultiPolygon};
use glam::DVec2;

use super::doorway::Doorway;
use super::levels::Level;
use super::model::{Class, Element, Model};
use super::{HEADROOM, STEP, note_skipped};
use crate::error::Result;
use crate::geometry::{self, holds};
use crate::import::notes::{Kind, Notes};

/// In meters: how far above or below the ground floor another may be, and still have exits.
pub const GROUND: f64 = 1.3;
/// A gap in the outer wall that is narrower lets nobody out, and a porch is at most this deep.
const GAP: f64 = 0.4;
const PORCH: f64 = 6.0;
/// Words in a door's name or type that mark it as a gate for vehicles.
const GATES: [&str; 8] =
    ["garage", "rollingup", "rolltor", "sektional", "sectional", "overhead", "roll-up", "roller"];

/// Returns the index of the ground floor: of those with outer doors, the nearest to the building's
/// zero.
pub fn find(model: &Model, levels: &mut [Level], notes: &mut Notes) -> Result<usize> {
    let mut roofs = Vec::new();
    for roof in model.of(Class::Slab).chain(model.of(Class::Roof)) {
        roofs.push((roof.solid.high.z, roof.solid.shadow()?));
    }
    let mut outer = Vec::new();
    for level in levels.iter_mut() {
        let above = roofs.iter().filter(|it| it.0 > level.elevation + HEADROOM);
        level.covered = geometry::union(&Vec::from_iter(above.map(|it| it.1.clone())))?;
        let (enclosed, sheltered) =
            (enclosed(level, model)?, level.covered.intersection(&level.walkable));
        let sides = |(index, it): (usize, &Doorway)| Some((index, way_out(it, level, &enclosed)?));
        outer.push(Vec::from_iter(level.doorways.iter().enumerate().filter_map(sides)));
        let is_whole =
            enclosed.intersection(&sheltered).unsigned_area() >= 0.5 * sheltered.unsigned_area();
        level.indoors = if is_whole { enclosed } else { enclosed.union(&sheltered) };
        // The pavement around a building may be the largest surface of its ground floor.
        let indoors = level
            .surfaces
            .iter()
            .map(|it| (it.region.intersection(&level.indoors).unsigned_area(), it.height));
        level.elevation = indoors
            .filter(|it| it.0 > 0.0)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(level.elevation, |it| it.1);
    }

    let zero = model
        .storeys
        .iter()
        .min_by(|a, b| a.elevation.abs().total_cmp(&b.elevation.abs()))
        .map_or(0.0, |it| it.height - it.elevation);
    let rank = |index: usize| (outer[index].is_empty(), (levels[index].elevation - zero).abs());
    let ground = (0..levels.len())
        .reduce(|best, it| if rank(it) < rank(best) { it } else { best })
        .unwrap_or(0);
    let elevation = levels[ground].elevation;
    let (mut elsewhere, mut gates, mut revolving) = (Vec::new(), Vec::new(), Vec::new());
    let mut bare = Vec::new();
    for (level, outer) in levels.iter_mut().zip(outer) {
        for (index, side) in outer {
            let (doorway, element) = (&level.doorways[index], level.doorways[index].element);
            if (level.elevation - elevation).abs() > GROUND {
                elsewhere.extend((element.class == Class::Door).then_some(element));
            } else if GATES.iter().any(|it| is_called(element, it)) {
                gates.push(element);
            } else {
                let size = (element.solid.high - element.solid.low).truncate();
                revolving.extend(
                    (is_called(element, "revolv")
                        || size.min_element() > 0.9 * doorway.width
                            && element.class == Class::Door
                            && doorway.width > 1.5)
                        .then_some(element),
                );
                level.walkable =
                    level.walkable.union(&doorway.region(0.01)).union(&doorway.doorstep(side));
                bare.extend((element.class != Class::Door).then_some(element));
                level.exits.push(doorway.doorstep(side));
            }
        }
    }
    note_skipped(
        notes,
        Kind::Assumed,
        "outer door",
        "to be no exit, for being above or below the ground",
        &elsewhere,
    );
    note_skipped(
        notes,
        Kind::Assumed,
        "opening",
        "with no door in an outer wall to be an exit",
        &bare,
    );
    note_skipped(notes, Kind::Assumed, "gate", "for vehicles to be no exit", &gates);
    note_skipped(
        notes,
        Kind::Assumed,
        "door",
        "that may revolve to be open over its whole width, which codes do not allow for",
        &revolving,
    );
    Ok(ground)
}

fn is_called(element: &Element, word: &str) -> bool {
    element.tags.iter().chain([&element.name]).any(|it| it.to_lowercase().contains(word))
}

/// All within the walls while the doors are shut. Where those are not tight, the rooms count too.
fn enclosed(level: &Level, model: &Model) -> Result<MultiPolygon> {
    let mut shut = Vec::from_iter(level.doorways.iter().map(|it| it.region(0.0)));
    // On a split level, the walls hold doors of the next floor too.
    let overhead = [level.elevation + STEP, level.elevation + HEADROOM];
    let others = model
        .of(Class::Door)
        .filter(|door| level.doorways.iter().all(|it| it.element.id != door.id));
    shut.extend(others.map(|it| it.solid.hull_between(overhead)));
    shut.push(level.walls.clone());
    let within = geometry::without_holes(&geometry::grow(&geometry::union(&shut)?, GAP / 2.0));
    let within = geometry::grow(&geometry::union(&[within])?, -GAP / 2.0);
    let rooms = geometry::union(&Vec::from_iter(level.spaces.iter().map(|it| it.1.clone())))?;
    let is_tight = rooms.difference(&within).unsigned_area() <= 0.25 * rooms.unsigned_area();
    Ok(if is_tight { within } else { within.union(&rooms) })
}

/// The side of a doorway that is outdoors, if the other is not.
fn way_out(doorway: &Doorway, level: &Level, enclosed: &MultiPolygon) -> Option<f64> {
    let leads_out = |&side: &f64| {
        let (behind, before) = (doorway.beyond(-side, GAP), doorway.beyond(side, GAP));
        let is_open_air = |at: DVec2| !holds(&level.covered, at) && !holds(enclosed, at);
        let is_porch = || {
            let rays = [0.0, 45.0, -45.0, 90.0, -90.0]
                .map(|it| side * doorway.through.rotate(geometry::heading(it)));
            let mut ends = rays
                .into_iter()
                .flat_map(|ray| (0..=PORCH as u32).map(move |it| before + f64::from(it) * ray));
            ends.any(|end| {
                is_open_air(end)
                    && !level.walls.intersects(&Line::new(before.to_array(), end.to_array()))
            })
        };
        match (holds(enclosed, behind), holds(enclosed, before)) {
            _ if !holds(&level.walkable, behind) => false,
            (_, true) => false,
            (true, false) => doorway.element.is_external() || is_porch(),
            (false, false) => {
                !holds(&level.ground, before) && !holds(&level.walls, before)
                    || holds(&level.covered, behind) && is_open_air(before)
            }
        }
    };
    [1.0, -1.0].into_iter().find(leads_out)
}
