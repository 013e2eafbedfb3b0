//! Finds the way through each door and each bare opening, and joins the floor on its two sides.

use std::collections::HashSet;

use geo::{Area, BooleanOps, CoordsIter, Intersects, MultiPolygon};
use glam::DVec2;

use super::doorway::Doorway;
use super::levels::Level;
use super::model::{Class, Element, Model};
use super::{HEADROOM, note_skipped};
use crate::error::Result;
use crate::geometry::{self, holds, point};
use crate::import::notes::{Kind, Notes};

/// In meters: how far a sill may be from its floor, in height and in plan.
const SILL: f64 = 0.45;
const REACH: f64 = 0.5;
/// The narrowest door.
const NARROWEST: f64 = 0.45;

pub fn place<'a>(model: &'a Model, levels: &mut [Level<'a>], notes: &mut Notes) -> Result<()> {
    let host = |it: &Element| model.get(it.host?).filter(|it| !it.solid.is_empty());
    let doors = Vec::from_iter(model.elements.iter().filter(|it| it.class == Class::Door));
    let filled = HashSet::<u32>::from_iter(
        model.elements.iter().filter(|it| it.class != Class::Opening).filter_map(|it| it.host),
    );
    let passages = model.of(Class::Opening).filter(|it| {
        !filled.contains(&it.id)
            && it.solid.high.z - it.solid.low.z > HEADROOM
            && host(it).is_some_and(|it| it.class == Class::Wall)
    });
    let (mut shapeless, mut small, mut adrift, mut twins) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let mut bridges = vec![Vec::new(); levels.len()];
    for element in doors.into_iter().chain(passages) {
        let is_door = element.class == Class::Door;
        let opening = if is_door { host(element) } else { Some(element) };
        let Some(shape) = opening.or(Some(element).filter(|it| !it.solid.is_empty())) else {
            shapeless.push(element);
            continue;
        };
        let outline = outline(shape, opening.and_then(host))?;
        let axis = shape.solid.axis();
        let sill = if element.solid.is_empty() {
            shape.solid.low.z
        } else {
            shape.solid.low.z.max(element.solid.low.z)
        };
        let near = levels.iter().enumerate().filter(|it| (it.1.elevation - sill).abs() < SILL);
        let fits = near.filter_map(|(index, level)| {
            let doorway = doorway(element, &outline, axis, level)?;
            let reaches = [-1.0, 1.0].map(|side| reach(&doorway, side, level));
            reaches.iter().any(Option::is_some).then_some((index, doorway, reaches))
        });
        let best = fits.max_by_key(|it| it.2.iter().flatten().count());
        let skipped = match best {
            None => &mut adrift,
            Some((index, doorway, _)) if !is_door && is_filled(&doorway, &levels[index]) => {
                continue;
            }
            Some((_, doorway, _))
                if doorway.width < NARROWEST || shape.solid.high.z - sill < HEADROOM - 0.2 =>
            {
                &mut small
            }
            Some((index, doorway, _))
                if levels[index]
                    .doorways
                    .iter()
                    .any(|it| holds(&it.region(0.2), doorway.center)) =>
            {
                &mut twins
            }
            Some((index, doorway, [back, forth])) => {
                let ends = [(-1.0, back), (1.0, forth)]
                    .map(|(side, reach)| doorway.beyond(side, reach.unwrap_or(0.0)));
                let bridge = geometry::strip(ends, doorway.width);
                // A door goes through whatever it stands in. A bare opening may have been built up
                // again.
                bridges[index].push(if is_door {
                    bridge
                } else {
                    bridge.difference(&levels[index].obstacles)
                });
                levels[index].doorways.push(doorway);
                continue;
            }
        };
        skipped.extend(is_door.then_some(element));
    }
    for (level, bridges) in levels.iter_mut().zip(bridges) {
        level.walkable = level.walkable.union(&geometry::union(&bridges)?);
    }
    note_skipped(notes, Kind::Lost, "door", "with no shape and no opening", &shapeless);
    note_skipped(notes, Kind::Skipped, "door", "too low or too narrow to walk through", &small);
    note_skipped(notes, Kind::Skipped, "door", "with no floor on either side", &adrift);
    note_skipped(notes, Kind::Skipped, "door", "in the same place as another", &twins);
    Ok(())
}

/// Whether something stands in a bare opening, such as a curtain wall with a door of its own.
fn is_filled(opening: &Doorway, level: &Level) -> bool {
    let [from, to] = opening.ends();
    let middle = geometry::strip([from.lerp(to, 0.1), from.lerp(to, 0.9)], opening.depth + 0.2);
    middle.intersects(&level.obstacles)
        || level.doorways.iter().any(|it| middle.intersects(&it.region(0.0)))
}

/// Once the exits and the stairs have their floor, a door with none behind it is that of a shaft,
/// or of a balcony that is not there.
pub fn drop_dead_ends(levels: &mut [Level], notes: &mut Notes) {
    let mut dropped = Vec::new();
    for Level { doorways, walkable, .. } in levels {
        let leads_on = |it: &Doorway| {
            [-1.0, 1.0]
                .iter()
                .all(|&side| [0.1, 0.25].iter().any(|&far| holds(walkable, it.beyond(side, far))))
        };
        dropped.extend(doorways.extract_if(.., |it| !leads_on(it)).map(|it| it.element));
    }
    dropped.retain(|it| it.class == Class::Door);
    note_skipped(
        notes,
        Kind::Skipped,
        "door",
        "with no floor behind, such as that of a lift",
        &dropped,
    );
}

/// A door's or an opening's outline in plan, cut to its wall, which an opening often sticks out of.
fn outline(shape: &Element, wall: Option<&Element>) -> Result<MultiPolygon> {
    let hull = MultiPolygon::from(shape.solid.hull());
    let within = wall.map(|it| it.solid.shadow()).transpose()?.map(|it| it.intersection(&hull));
    let spans = |it: &MultiPolygon| {
        it.0.len() == 1 && it.unsigned_area() > 0.02 && geometry::size(it).max_element() > NARROWEST
    };
    Ok(within.filter(spans).unwrap_or(hull))
}

/// The way through an outline. Its width is the side with jambs at its ends, or else the longer.
fn doorway<'a>(
    element: &'a Element,
    outline: &MultiPolygon,
    axis: DVec2,
    level: &Level,
) -> Option<Doorway<'a>> {
    let turned =
        outline.coords_iter().map(|it| DVec2::new(axis.dot(point(it)), axis.perp_dot(point(it))));
    let [low, high] = geometry::span(turned);
    let [a, b, c] = [low, low.with_x(high.x), high].map(|it| axis.rotate(it));
    let center = a.midpoint(c);
    let jambs = |side: DVec2| {
        let ends =
            [-1.0, 1.0].map(|sign| center + sign * (side / 2.0 + 0.06 * side.normalize_or_zero()));
        ends.into_iter()
            .filter(|&it| side.length() > NARROWEST && holds(&level.obstacles, it))
            .count()
    };
    let (mut across, mut through) = (b - a, c - b);
    if (jambs(through), through.length()) > (jambs(across), across.length()) {
        (across, through) = (through, across);
    }
    Some(Doorway {
        element,
        center,
        through: across.try_normalize()?.perp(),
        width: across.length(),
        depth: through.length(),
    })
}

/// How far beyond a face there is floor.
fn reach(doorway: &Doorway, side: f64, level: &Level) -> Option<f64> {
    let mut distances = (1..).map(|nth| 0.05 * f64::from(nth)).take_while(|it| *it <= REACH);
    distances.find(|&it| {
        [it, it + 0.1].iter().all(|&it| holds(&level.walkable, doorway.beyond(side, it)))
    })
}
