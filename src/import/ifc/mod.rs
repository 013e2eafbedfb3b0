//! Building models in IFC. Floors, doors and stairs are found from the shapes of its elements,
//! since authoring tools agree on little else.

mod cache;
mod doors;
mod doorway;
mod exits;
mod levels;
mod model;
mod solid;
mod stairs;
mod treads;

use std::path::Path;

use geo::{Area, BooleanOps, Intersects, MultiPolygon};
use levels::Level;
use model::{Class, Element, Model};

use super::building::{Building, Door, Floor, Lift, Room, uses};
use super::notes::{Kind, Notes, counted};
use super::{Place, archive, quoted, text};
use crate::error::{Error, Result};
use crate::{geometry, limits};

/// In meters: what people step over or up without a stair, and the room that they need above the
/// floor.
const STEP: f64 = 0.25;
const HEADROOM: f64 = 1.8;

/// From the cache, if it has this very file.
pub fn read(path: &Path, has_furniture: bool) -> Result<Building> {
    let bytes = text::bytes_up_to(path, limits::MODEL_BYTES)?;
    let entry = cache::Entry::of(&bytes, has_furniture);
    if let Some(building) = entry.load() {
        return Ok(building);
    }
    let read = || {
        let is_zipped = archive::is_zip(&bytes);
        let bytes =
            if is_zipped { archive::file(&bytes, ".ifc", limits::MODEL_BYTES)? } else { bytes };
        building_of(Model::read(&bytes)?, has_furniture)
    };
    let building = read().map_err(|error| error.within(path.display()))?;
    entry.store(&building);
    Ok(building)
}

fn building_of(mut model: Model, has_furniture: bool) -> Result<Building> {
    let mut notes = std::mem::take(&mut model.notes);
    let pieces = model.of(Class::Furniture).count();
    if has_furniture {
        notes.count(
            Kind::Assumed,
            pieces,
            "piece",
            " of furniture to be in the way; `furniture = false` clears them",
        );
    } else {
        model.elements.retain(|it| it.class != Class::Furniture);
    }
    let mut levels = levels::find(&model, &mut notes)?;
    if levels.is_empty() {
        return Err(Error::input("has no floors: no slab, floor covering or space with a level surface")
            .help("export the architectural model with its slabs or its spaces, as elements of those classes"));
    }
    doors::place(&model, &mut levels, &mut notes)?;
    let ground = exits::find(&model, &mut levels, &mut notes)?;
    let stairs = stairs::find(&model, &mut levels, ground, &mut notes)?;
    let lifts = lifts(&model, &levels, &mut notes)?;
    doors::drop_dead_ends(&mut levels, &mut notes);
    let floors = levels.into_iter().map(|it| floor_of(it, &model)).collect();
    let mut building = Building { floors, stairs, lifts, notes };
    let used = drop_unused(&mut building)?;
    if used.is_empty() {
        let cause = "has no floors: none of its slabs has a door, a stair or a room on it";
        return Err(
            Error::input(cause).help("export the architectural model, with its walls and doors")
        );
    }
    building.keep_floors(&used);
    Ok(building.finish(used.iter().position(|&it| it == ground).unwrap_or(0)))
}

/// Takes out roofs, ledges, the insides of walls and the ground beyond the exits. Returns the
/// floors that are left.
fn drop_unused(building: &mut Building) -> Result<Vec<usize>> {
    let (mut unused, mut roofs) = (Vec::new(), Vec::new());
    for (index, floor) in building.floors.iter_mut().enumerate() {
        let exits =
            geometry::union(&Vec::from_iter(floor.exits.iter().map(|it| it.region.clone())))?;
        let landings = building
            .stairs
            .iter()
            .flat_map(|it| it.landings())
            .filter(|it| it.0 == index)
            .map(|it| it.1);
        let entries = Vec::from_iter(
            landings.chain(floor.doors.iter().map(|it| it.ends[0].midpoint(it.ends[1]))),
        );
        let occupied = floor.rooms.iter().filter(|it| uses::of(&it.name, &[]).1.is_finite());
        let occupied = geometry::union(&Vec::from_iter(occupied.map(|it| it.region.clone())))?;
        let is_used = |part: &MultiPolygon| {
            let share =
                |of: &MultiPolygon| part.intersection(of).unsigned_area() / part.unsigned_area();
            entries.iter().any(|&it| geometry::holds(part, it))
                || part.unsigned_area() > 1.0
                    && (share(&occupied) > 0.3
                        || share(&floor.indoors) > 0.5
                            && geometry::grow(part, 0.01).intersects(&exits))
        };
        let mut parts = Vec::from_iter(
            floor.walkable.difference(&exits).into_iter().map(MultiPolygon::from).filter(is_used),
        );
        unused.extend(parts.is_empty().then(|| format!("{:.2}", floor.elevation)));
        let kept = geometry::union(&parts)?;
        floor.exits.retain(|it| geometry::grow(&it.region, 0.01).intersects(&kept));
        parts.extend(floor.exits.iter().map(|it| geometry::grow(&it.region, 0.002)));
        floor.walkable = geometry::union(&parts)?;
        roofs.extend(
            floor
                .rooms
                .extract_if(.., |_| kept.0.is_empty())
                .map(|it| format!("{} ({:.1} m²)", quoted(&it.name), it.region.unsigned_area())),
        );
    }
    let rest =
        format!(" that no door or stair leads to, such as a roof: at {} m", unused.join(", "));
    building.notes.count(Kind::Skipped, unused.len(), "level", &rest);
    building.notes.count(
        Kind::Skipped,
        roofs.len(),
        "space",
        &format!(" on those: {}", roofs.join(", ")),
    );
    Ok(Vec::from_iter(
        (0..building.floors.len()).filter(|&it| !building.floors[it].walkable.0.is_empty()),
    ))
}

fn floor_of(level: Level, model: &Model) -> Floor {
    let room = |(space, region): (&Element, MultiPolygon)| Room {
        name: space.title(),
        occupants: space.occupants(region.unsigned_area()),
        region,
    };
    let doors = level.doorways.iter().filter(|it| it.element.class == Class::Door);
    Floor {
        name: model.storey_at(level.elevation).map_or(String::new(), |it| it.name.clone()),
        elevation: level.elevation,
        doors: doors.map(|it| Door { name: String::new(), ends: it.ends() }).collect(),
        exits: Place::numbered("exit", level.exits),
        rooms: level.spaces.into_iter().map(room).collect(),
        indoors: level.indoors,
        walkable: level.walkable,
        furniture: level.furniture,
    }
}

/// Cars, and spaces that are named as shafts, with the floor before a door that leads to them.
fn lifts(model: &Model, levels: &[Level], notes: &mut Notes) -> Result<Vec<Lift>> {
    let is_shaft = |it: &&Element| uses::is_a_lift(&it.title());
    let (mut lifts, mut shafts) = (Vec::new(), Vec::<MultiPolygon>::new());
    for element in model.of(Class::Lift).chain(model.of(Class::Space).filter(is_shaft)) {
        let shaft = geometry::grow(&element.solid.hull().into(), 0.3);
        if shafts
            .iter()
            .any(|it| it.intersects(&geo::Point::from(element.solid.center().to_array())))
        {
            continue;
        }
        let lobby = |level: &Level| {
            let mut steps = level
                .doorways
                .iter()
                .filter(|it| it.region(0.0).intersects(&shaft))
                .flat_map(|it| it.doorsteps());
            steps.find(|it| it.intersection(&shaft).unsigned_area() < 0.5 * it.unsigned_area())
        };
        match levels.iter().find_map(lobby) {
            Some(lobby) => lifts.push(Lift { lobby }),
            None => notes
                .add(Kind::Skipped, format!("the lift {}: no door leads to it", element.label())),
        }
        shafts.push(shaft);
    }
    Ok(lifts)
}

/// Lists elements that are left out for one reason.
fn note_skipped(notes: &mut Notes, kind: Kind, noun: &str, why: &str, elements: &[&Element]) {
    const LISTED: usize = 24;
    let Some(first) = elements.first() else { return };
    let ids =
        Vec::from_iter(elements.iter().take(LISTED).map(|it| format!("#{}", it.id))).join(", ");
    let more = if elements.len() > LISTED { ", ..." } else { "" };
    notes.add(
        kind,
        format!(
            "{} {why}: {ids}{more}, such as {}",
            counted(elements.len(), noun),
            quoted(&first.name)
        ),
    );
}
