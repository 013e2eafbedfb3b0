//! Fills a building's rooms by their use.

use geo::{Area, BooleanOps, MultiPolygon};
use indexmap::IndexMap;

use super::{Building, Recipe, Room, uses, ways};
use crate::error::{Error, Result};
use crate::import::notes::{Kind, Notes, counted};
use crate::import::quoted;
use crate::{geometry, limits};

/// Persons per m² of free floor. A stated number of people fills no room beyond it while another
/// has room.
const FULL: f64 = 2.0;
/// In m²: a smaller piece of a room may hold no cell.
const SMALLEST: f64 = 0.7;
/// In meters: floor between rooms that is narrower is no room of its own.
const SCRAP: f64 = 1.5;

/// The people in the rooms of one use on one floor.
pub struct Crowd {
    pub name: String,
    pub floor: usize,
    pub region: MultiPolygon,
    pub count: u32,
    pub has_way_out: bool,
    /// How many the load factors give it.
    load: f64,
}

/// `free` has, for each floor, where people can stand.
pub fn crowds(
    building: &Building,
    free: &[MultiPolygon],
    recipe: &Recipe,
    notes: &mut Notes,
) -> Result<Vec<Crowd>> {
    check_keys(building, recipe)?;
    let (parts, mut crowds) = (ways::parts(building), IndexMap::new());
    let (mut rooms_by_use, mut sealed) = (IndexMap::<_, (usize, f64)>::new(), Vec::new());
    let (mut stated, mut unknown) = (0, Vec::new());
    let has_rooms = building.floors.iter().any(|it| !it.rooms.is_empty());
    let lacks_doors = !recipe.options.rooms.is_empty() && recipe.options.doors.is_empty();
    for (index, floor) in building.floors.iter().enumerate() {
        let within = |is_meant: fn(&ways::Part) -> bool| {
            let meant = parts.iter().filter(|it| it.floor == index && is_meant(it));
            Ok::<_, Error>(
                geometry::union(&Vec::from_iter(meant.map(|it| it.region.clone())))?
                    .intersection(&free[index]),
            )
        };
        let open = within(|it| it.has_way_out)?;
        // On a floor with no way out at all, even what has no door was meant to be used.
        let cut_off = if open.0.is_empty() {
            within(|_| true)?
        } else {
            within(|it| !it.has_way_out && it.is_entered)?
        };
        let unnamed =
            Room { name: String::new(), region: without_rooms(building, index)?, occupants: None };
        // A floor without doors, in a building that has them, is as a rule a roof.
        let is_used =
            !unnamed.region.0.is_empty() && (!has_rooms || lacks_doors || !floor.doors.is_empty());
        if is_used && has_rooms {
            let (area, floor) = (unnamed.region.unsigned_area(), quoted(&floor.name));
            notes.add(
                Kind::Assumed,
                format!("the {area:.0} m² of {floor} that are in no room to be of the use `other`"),
            );
        }
        let mut rooms = Vec::from_iter(floor.rooms.iter().chain(is_used.then_some(&unnamed)));
        // A space that others lie within, such as a whole flat, gets only what they leave of it.
        rooms.sort_by(|a, b| a.region.unsigned_area().total_cmp(&b.region.unsigned_area()));
        let is_a_stair = |room: &MultiPolygon| {
            let mut stairs =
                building.stairs.iter().filter(|it| [it.lower, it.upper].contains(&index));
            stairs.any(|it| {
                it.footprint().intersection(room).unsigned_area() > 0.5 * room.unsigned_area()
            })
        };
        let mut counted = MultiPolygon::empty();
        for room in rooms {
            let (region, (kind, factor)) =
                (room.region.difference(&counted), uses::of(&room.name, &recipe.load_factors));
            counted = counted.union(&region);
            let load = room.occupants.unwrap_or(region.unsigned_area() / factor);
            match room.occupants {
                Some(_) => stated += 1,
                None => rooms_by_use.entry(kind).or_insert((0, factor)).0 += 1,
            }
            let is_unknown =
                kind == uses::OTHER.name && room.occupants.is_none() && !room.name.is_empty();
            unknown.extend(is_unknown.then(|| room.name.clone()));
            let pieces = [(true, &open), (false, &cut_off)].map(|(has_way_out, part)| {
                (
                    has_way_out,
                    MultiPolygon::from_iter(
                        region
                            .intersection(part)
                            .into_iter()
                            .filter(|it| it.unsigned_area() > SMALLEST),
                    ),
                )
            });
            let all: f64 = pieces.iter().map(|it| it.1.unsigned_area()).sum();
            sealed.extend(
                (all == 0.0 && load >= 0.5 && !is_a_stair(&region))
                    .then(|| room.name.clone())
                    .filter(|it| !it.is_empty()),
            );
            for (has_way_out, piece) in pieces.into_iter().filter(|it| !it.1.0.is_empty()) {
                let name = format!(
                    "{} on {}{}",
                    kind.replace('*', "").trim(),
                    floor.name,
                    if has_way_out { "" } else { " (cut off)" }
                );
                let empty = Crowd {
                    name: name.clone(),
                    floor: index,
                    region: MultiPolygon::empty(),
                    count: 0,
                    has_way_out,
                    load: 0.0,
                };
                let crowd = crowds.entry(name).or_insert(empty);
                crowd.load += load * piece.unsigned_area() / all;
                crowd.region.0.extend(piece);
            }
        }
    }
    let mut crowds = Vec::from_iter(crowds.into_values());
    count(&mut crowds, recipe.people, notes)?;
    crowds.retain(|it| it.count > 0);

    let describe = |(kind, (rooms, factor)): (&&str, &(usize, f64))| match factor.is_finite() {
        true => format!("{kind} at {factor} m² each ({})", counted(*rooms, "room")),
        false => format!("nobody in {kind} ({})", counted(*rooms, "room")),
    };
    let (all, listed) = (
        crowds.iter().map(|it| it.count).sum::<u32>(),
        Vec::from_iter(rooms_by_use.iter().map(describe)).join(", "),
    );
    let how = if recipe.people.is_some() { "in proportion to" } else { "by" };
    notes.add(
        Kind::Assumed,
        format!("{all} people, {how} the uses that the names of the rooms suggest: {listed}"),
    );
    notes.count(Kind::Assumed, stated, "room", " to hold as many as the model states");
    notes.count(
        Kind::Assumed,
        unknown.len(),
        "room",
        &format!(
            " to be of the use `other`, for want of a known word in the name: {}",
            some_of(&unknown)
        ),
    );
    let listed = some_of(&sealed);
    notes.count(
        Kind::Lost,
        sealed.len(),
        "room",
        &format!(" with no door or no floor, so that nobody starts there: {listed}"),
    );
    note_cut_off(building, &crowds, notes);
    Ok(crowds)
}

fn some_of(names: &[String]) -> String {
    const LISTED: usize = 12;
    Vec::from_iter(names.iter().take(LISTED).map(|it| quoted(it))).join(", ")
        + if names.len() > LISTED { ", ..." } else { "" }
}

/// What its rooms and stairs leave of a floor indoors, but for doorways and other scraps.
fn without_rooms(building: &Building, index: usize) -> Result<MultiPolygon> {
    let floor = &building.floors[index];
    let stairs = building
        .stairs
        .iter()
        .filter(|it| [it.lower, it.upper].contains(&index))
        .map(|it| it.footprint());
    let taken = geometry::union(&Vec::from_iter(
        floor.rooms.iter().map(|it| it.region.clone()).chain(stairs),
    ))?;
    let mut rest = floor.indoors.intersection(&floor.walkable).difference(&taken);
    if !floor.rooms.is_empty() {
        rest =
            geometry::grow(&geometry::grow(&rest, -SCRAP / 2.0), SCRAP / 2.0).intersection(&rest);
    }
    Ok(rest)
}

fn check_keys(building: &Building, recipe: &Recipe) -> Result<()> {
    let rooms = || building.floors.iter().flat_map(|it| &it.rooms);
    let is_idle = |key: &&String| {
        !uses::names().any(|it| it == *key) && !rooms().any(|it| uses::names_room(key, &it.name))
    };
    recipe.load_factors.iter().map(|it| &it.0).find(is_idle).map_or(Ok(()), |key| {
        let help = format!(
            "the uses are {}; in the name of a room, * matches anything",
            Vec::from_iter(uses::names()).join(", ")
        );
        Err(Error::input(format!("the load factor {} is for no use and no room", quoted(key)))
            .help(help))
    })
}

/// Sets each crowd's count: its load rounded up or, if `people` is given, its share of those.
fn count(crowds: &mut [Crowd], people: Option<u32>, notes: &mut Notes) -> Result<()> {
    let Some(people) = people.map(f64::from) else {
        crowds
            .iter_mut()
            .for_each(|it| it.count = (it.load - 1e-6).ceil().min(limits::PEOPLE.into()) as u32);
        return Ok(());
    };
    let areas = Vec::from_iter(crowds.iter().map(|it| it.region.unsigned_area()));
    let room = areas.iter().sum::<f64>();
    if people > 2.0 * FULL * room {
        return Err(Error::input(format!(
            "has {room:.0} m² to stand on, which is too little for {people} people"
        )));
    }
    // Bisects for the factor on the loads at which the shares add up to `people`. Rooms with no
    // load, such as corridors, get a tiny one, so that they fill up last.
    let most = FULL.max(people / room);
    let shares = |scale: f64| {
        Vec::from_iter(
            crowds
                .iter()
                .zip(&areas)
                .map(|(it, area)| (scale * (it.load + 1e-9 * area)).min(most * area)),
        )
    };
    let mut powers = [-40.0, 40.0];
    for _ in 0..60 {
        let middle = f64::midpoint(powers[0], powers[1]);
        powers[usize::from(shares(libm::exp(middle)).iter().sum::<f64>() >= people)] = middle;
    }
    let (shares, mut so_far) = (shares(libm::exp(powers[1])), 0.0_f64);
    let full = crowds
        .iter()
        .zip(&areas)
        .zip(&shares)
        .filter(|((_, area), share)| **share >= most * **area);
    let full = Vec::from_iter(full.map(|it| it.0.0.name.clone()));
    notes.count(
        Kind::Assumed,
        full.len(),
        "crowd",
        &format!(
            " to be full at {most:.1} persons per m², and the rest to be elsewhere: {}",
            some_of(&full)
        ),
    );
    for (crowd, share) in crowds.iter_mut().zip(shares) {
        crowd.count = ((so_far + share).round() - so_far.round()) as u32;
        so_far += share;
    }
    Ok(())
}

fn note_cut_off(building: &Building, crowds: &[Crowd], notes: &mut Notes) {
    if building.floors.iter().all(|it| it.exits.is_empty()) {
        let help = "`throng check SCENARIO --preview plan.png` shows the coordinates";
        return notes.add(
            Kind::ToDo,
            format!("add an exit: no door leads outside at ground level. {help}"),
        );
    }
    for (index, floor) in building.floors.iter().enumerate() {
        let cut_off =
            Vec::from_iter(crowds.iter().filter(|it| it.floor == index && !it.has_way_out));
        let Some([low, high]) =
            cut_off.first().and_then(|it| geometry::bounds(&it.region.0[0].clone().into()))
        else {
            continue;
        };
        let (name, at, count) = (
            quoted(&floor.name),
            low.midpoint(high),
            cut_off.iter().map(|it| it.count).sum::<u32>(),
        );
        let is_reached = !floor.exits.is_empty()
            || building.stairs.iter().any(|it| [it.lower, it.upper].contains(&index));
        let lack = match is_reached {
            true => format!(
                "no door or stair leads out of the part of {name} at ({:.1}, {:.1})",
                at.x, at.y
            ),
            false => format!("no stair reaches the floor {name}"),
        };
        notes.add(Kind::ToDo, format!("{lack}, so {count} of the people cannot get out. Add what it lacks, or name it in `skip`"));
    }
}
