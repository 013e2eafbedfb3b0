//! A building from a plan of each floor, with its doors, stairs and rooms on layers of their own.

use std::path::PathBuf;

use geo::{Area, BooleanOps, ConvexHull, Intersects, LineString, MultiPolygon, Translate};
use glam::DVec2;

use super::{Building, Door, Floor, Recipe, Room, STORY_HEIGHT, Sheet, stair_symbols, uses};
use crate::error::{Error, Result};
use crate::geometry::gaps::Outline;
use crate::geometry::{self, holds, passages};
use crate::import::notes::{Kind, Notes};
use crate::import::walls::is_a_room;
use crate::import::{self, Options, Place, Plan, Symbols, quoted};

/// In meters: how far the symbol of a door may be from its gap, and the widths that a door can
/// have.
const SLACK: f64 = 0.25;
const WIDTHS: std::ops::Range<f64> = 0.5..4.0;
/// In m²: the largest that the frame of a room's label is.
const TAG: f64 = 6.0;

pub fn read(recipe: &Recipe, paths: &[PathBuf]) -> Result<Building> {
    let (mut notes, mut floors, mut symbols) = (Notes::default(), Vec::new(), Vec::new());
    let elevations = elevations(recipe, &mut notes)?;
    let ground = (0..paths.len())
        .min_by(|&a, &b| elevations[a].abs().total_cmp(&elevations[b].abs()))
        .unwrap_or(0);
    let mut absent: Vec<Vec<String>> = Vec::new();
    for (index, (sheet, path)) in recipe.sheets.iter().zip(paths).enumerate() {
        let options = Options {
            within: sheet.layers.clone(),
            region: sheet.region,
            is_one_of_several: paths.len() > 1,
            ..recipe.options.clone()
        };
        let mut plan = import::read_whole(path, &options)?;
        plan.unit_doubt.iter().for_each(|it| notes.add(Kind::ToDo, it));
        let name = sheet.name.clone().unwrap_or(match index as i64 - ground as i64 {
            0 => "ground".to_owned(),
            above @ 1.. => format!("level-{above}"),
            below => format!("basement-{}", -below),
        });
        let mut floor = floor_of(&mut plan, index == ground, &options)?;
        shift(&mut floor, &mut plan.symbols, sheet, &recipe.sheets[0]);
        for (kind, text) in plan.notes.iter() {
            match kind {
                Kind::Took => {}
                Kind::Skipped if index == ground => notes.add(kind, text),
                Kind::Skipped => {}
                _ => notes.add(kind, format!("{text}, on {}", quoted(&name))),
            }
        }
        let shares =
            |below: &Floor| below.indoors.intersection(&floor.indoors).unsigned_area() > 1.0;
        if !floors.last().is_none_or(shares) {
            return Err(Error::input(format!(
                "{}: its floor lies nowhere above the one before it",
                path.display()
            ))
            .help("all floors need the same coordinates and the same unit"));
        }
        floors.push(Floor { name, elevation: elevations[index], ..floor });
        symbols.push(plan.symbols);
        absent.push(plan.absent_layers);
    }
    let options = &recipe.options;
    let on_no_floor =
        absent.iter().flatten().find(|name| absent.iter().all(|it| it.contains(name)));
    let empty = [
        (&options.doors, symbols.iter().any(|it| !it.doors.is_empty())),
        (&options.stairs, symbols.iter().any(|it| !it.stairs.is_empty())),
        (&options.rooms, floors.iter().any(|it| !it.rooms.is_empty())),
        (&options.exits, floors.iter().any(|it| !it.exits.is_empty())),
    ]
    .into_iter()
    .find(|(layers, is_drawn)| !layers.is_empty() && !is_drawn);
    if let Some(name) = on_no_floor.cloned().or(empty.map(|(layers, _)| layers.join(","))) {
        let cause = format!("{}: has nothing on a layer {}", paths[0].display(), quoted(&name));
        return Err(Error::input(cause).help("given no layers at all, `throng import` lists them"));
    }
    let stairs = stair_symbols::join(&mut floors, &symbols, &mut notes)?;
    Ok(Building { floors, stairs, lifts: Vec::new(), notes }.finish(ground))
}

/// The elevation of each floor. One that states none is a story above the floor before it.
fn elevations(recipe: &Recipe, notes: &mut Notes) -> Result<Vec<f64>> {
    let (height, mut all) = (recipe.story_height.unwrap_or(STORY_HEIGHT), Vec::<f64>::new());
    for sheet in &recipe.sheets {
        all.push(sheet.elevation.unwrap_or(all.last().map_or(0.0, |it| it + height)));
    }
    if recipe.story_height.is_none()
        && recipe.sheets.iter().skip(1).any(|it| it.elevation.is_none())
    {
        notes.add(
            Kind::Assumed,
            format!("that the first drawing is of the ground floor, and that each next one is {height} m higher"),
        );
    }
    if !all.is_sorted_by(|a, b| a < b) {
        return Err(Error::input(
            "needs its floors from the lowest up, each with a higher `elevation`",
        ));
    }
    Ok(all)
}

fn floor_of(plan: &mut Plan, is_ground: bool, options: &Options) -> Result<Floor> {
    let indoors = plan.rooms.take().unwrap_or_else(|| plan.walkable.clone());
    let doors = doors(plan)?;
    let (mut exits, mut walkable) = (std::mem::take(&mut plan.exits), plan.walkable.clone());
    if exits.is_empty() {
        let has_a_door = |opening: &MultiPolygon| {
            let near = geometry::grow(opening, SLACK);
            options.doors.is_empty()
                || doors.iter().any(|it| near.intersects(&geometry::path(it.ends)))
        };
        let openings = plan
            .openings
            .drain(..)
            .filter(|it| is_ground && options.exits.is_empty() && has_a_door(it));
        // An exit starts beyond its door.
        let sills = geometry::union(&Vec::from_iter(
            doors.iter().map(|it| geometry::strip(it.ends, SLACK)),
        ))?;
        exits = Place::numbered(
            "exit",
            openings.map(|it| it.difference(&geometry::grow(&sills, 0.01))),
        );
        let what = if options.doors.is_empty() { "gap" } else { "door" };
        plan.notes.count(Kind::Assumed, exits.len(), what, " in the outer wall to be a way out");
        // Nobody gets outdoors but by an exit, whatever other gaps the outer wall has.
        if !is_ground || !exits.is_empty() {
            let near =
                Vec::from_iter(exits.iter().map(|it| geometry::grow(&it.region, 2.0 * SLACK)));
            walkable = walkable.intersection(&geometry::union(&near)?.union(&indoors));
            walkable.0.retain(is_a_room);
        }
    }
    let rooms = rooms(plan, &indoors, &doors)?;
    let furniture = MultiPolygon::empty();
    Ok(Floor {
        name: String::new(),
        elevation: 0.0,
        walkable,
        furniture,
        indoors,
        rooms,
        doors,
        exits,
    })
}

/// Each symbol stands for the narrowest gap in a wall that it lies at. Symbols that touch stand for
/// several.
fn doors(plan: &mut Plan) -> Result<Vec<Door>> {
    if plan.symbols.doors.is_empty() {
        return Ok(Vec::new());
    }
    let near = |line: &LineString| geometry::band(line, 2.0 * SLACK).convex_hull().into();
    let symbols = geometry::union(&Vec::from_iter(plan.symbols.doors.iter().map(near)))?;
    let outline = Outline::of(&plan.walkable);
    let mut passages = passages::join(&outline, &outline.gaps());
    passages.retain(|it| WIDTHS.contains(&it.narrowest.width()) && !it.is_corridor);
    passages.sort_by(|a, b| a.narrowest.width().total_cmp(&b.narrowest.width()));
    let (mut doors, mut adrift) = (Vec::<Door>::new(), Vec::new());
    for symbol in symbols {
        let (reach, before) = (geometry::grow(&symbol.convex_hull().into(), SLACK), doors.len());
        let mut lines =
            Vec::from_iter(plan.symbols.doors.iter().filter(|it| symbol.intersects(*it)));
        for passage in &passages {
            let middle = passage.mouths[0].middle().midpoint(passage.mouths[1].middle());
            let ends = passage.narrowest.ends.map(|it| it + middle - passage.narrowest.middle());
            let is_taken = doors
                .iter()
                .any(|it| geometry::strip(it.ends, 4.0 * SLACK).intersects(&geometry::path(ends)));
            // An open leaf reaches a little farther from the middle than the door is wide.
            let swing = 1.2 * passage.narrowest.width() + 2.0 * SLACK;
            let is_own = |line: &mut &LineString| {
                line.coords().all(|&it| geometry::point(it).distance(middle) < swing)
            };
            if ends.iter().all(|&it| holds(&reach, it))
                && !is_taken
                && lines.extract_if(.., is_own).count() > 0
            {
                doors.push(Door { name: String::new(), ends });
            }
        }
        adrift.extend(
            symbol
                .exterior()
                .0
                .first()
                .copied()
                .map(geometry::point)
                .filter(|_| doors.len() == before),
        );
    }
    plan.notes.places(Kind::Lost, &adrift, "door", " that stands in no gap of a wall");
    Ok(doors)
}

/// Each outline, named by the texts in it. A text in no outline names all that can be reached from
/// it without passing a door.
fn rooms(plan: &mut Plan, indoors: &MultiPolygon, doors: &[Door]) -> Result<Vec<Room>> {
    let (outlines, labels) =
        (std::mem::take(&mut plan.symbols.rooms), std::mem::take(&mut plan.symbols.labels));
    let mut regions = plan.regions(&outlines)?;
    // A small outline that stands free is the frame of a label.
    regions.retain(|it| {
        let around = geometry::grow(it, SLACK).difference(it);
        it.unsigned_area() > TAG
            || around.intersection(&plan.walkable).unsigned_area() < 0.6 * around.unsigned_area()
    });
    let shut = doors.iter().map(|Door { ends: [a, b], .. }| {
        let more = 0.05 * (b - a).normalize();
        geometry::strip([a - more, b + more], 0.1)
    });
    let rest =
        indoors.difference(&geometry::union(&Vec::from_iter(shut.chain(regions.iter().cloned())))?);
    let is_named = |it: &MultiPolygon| labels.iter().any(|label| holds(it, label.0));
    regions.extend(rest.into_iter().filter(is_a_room).map(MultiPolygon::from).filter(is_named));
    regions.retain(|it| it.unsigned_area() > 0.5 && it.intersects(&plan.walkable));
    let room = |region: MultiPolygon| {
        let mut texts =
            Vec::from_iter(labels.iter().filter(|it| holds(&region, it.0)).map(|it| &it.1[..]));
        let mut telling = Vec::from_iter(
            texts.iter().map(|it| (uses::of(it, &[]), *it)).filter(|it| it.0.0 != uses::OTHER.name),
        );
        telling.sort_by(|a, b| a.0.1.total_cmp(&b.0.1));
        if let [(densest, first), .., (sparsest, last)] = telling[..]
            && densest != sparsest
        {
            plan.notes.add(
                Kind::Lost,
                format!(
                    "the name {}, since {} is in the same room; has a label strayed?",
                    quoted(last),
                    quoted(first)
                ),
            );
            texts = vec![first];
        }
        texts.sort_by_key(|text| telling.iter().all(|it| it.1 != *text));
        Room { name: texts[..texts.len().min(2)].join(" "), region, occupants: None }
    };
    Ok(regions.into_iter().map(room).collect())
}

/// Lays the lower left corner of a floor's region on that of the first floor's.
fn shift(floor: &mut Floor, symbols: &mut Symbols, sheet: &Sheet, first: &Sheet) {
    let Some(DVec2 { x, y }) = sheet.region.zip(first.region).map(|(own, first)| first[0] - own[0])
    else {
        return;
    };
    let places = floor
        .rooms
        .iter_mut()
        .map(|it| &mut it.region)
        .chain(floor.exits.iter_mut().map(|it| &mut it.region));
    places.chain([&mut floor.walkable, &mut floor.indoors]).for_each(|it| it.translate_mut(x, y));
    floor.doors.iter_mut().flat_map(|it| &mut it.ends).for_each(|it| *it += DVec2::new(x, y));
    symbols.stairs.iter_mut().for_each(|it| it.translate_mut(x, y));
}
