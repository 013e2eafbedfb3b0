//! Checks the `[[crowds]]` and the `[[sources]]`.

use glam::DVec2;

use super::format::{self, Document, ExitChoice, Habits};
use super::mistake::{Checked, Key};
use super::names::{Names, find};
use super::outline::coordinates;
use super::quantity::SPEEDS;
use super::reading::Plain;
use super::shape::Library;
use super::spec::{
    Crowd, Exit, Floor, Label, OccupantType, Placement, Positions, Quantity, Waypoint,
};
use super::{behavior, events, own_goals};
use crate::limits;

/// The word for whichever exit is closest.
pub const NEAREST: &str = "nearest";

/// What a crowd can refer to.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub floors: &'a [Floor],
    pub exits: &'a [Exit],
    pub waypoints: &'a [Waypoint],
    pub occupant_types: &'a [OccupantType],
    pub library: Library<'a>,
}

/// The usual type, and each other one that a crowd or a source asks for.
pub fn occupant_types(document: &Document) -> Vec<OccupantType> {
    let crowds = document.crowds.iter().map(format::Crowd::habits);
    let mut types = vec![OccupantType::USUAL];
    for habits in crowds.chain(document.sources.iter().map(format::Source::habits)) {
        if !types.contains(&occupant_type(&habits)) {
            types.push(occupant_type(&habits));
        }
    }
    types
}

fn occupant_type(habits: &Habits) -> OccupantType {
    OccupantType { takes_stairs: habits.takes_stairs.unwrap_or(true) }
}

pub fn read_all(document: &Document, mut names: Names, context: Context) -> Checked<Vec<Crowd>> {
    let mut all = Vec::new();
    for written in document.crowds.iter() {
        let label = names.next(&written.name, &written.floor)?;
        let delay = Quantity::duration(&written.delay, &label.key.field("delay"))?;
        let placement = placement(written, &label, context)?;
        let is_reachable_only = written.reachable_only == Some(true);
        let (key, initial_speed) = (&label.key, written.initial_speed.unwrap_or(0.0));
        let heading = |it| Quantity::read(it, &key.field("heading"), -360.0..=360.0, "°");
        all.push(Crowd {
            heading: written.heading.as_ref().map(heading).transpose()?,
            initial_speed: key.field("initial_speed").within(initial_speed, 0.0..=10.0, " m/s")?,
            goals: own_goals::read_all(written, key)?,
            delay,
            is_reachable_only,
            ..crowd(label, placement, written.habits(), context)?
        });
    }
    for (index, written) in document.crowds.iter().enumerate() {
        all[index].follows = leaders(written, &all[index].label, &all, document)?;
    }
    let mut names = names.then("sources", limits::SOURCES);
    for written in document.sources.iter() {
        let label = names.next(&written.name, &written.floor)?;
        let placement = arrivals(written, &label.key, context.library)?;
        all.push(crowd(label, placement, written.habits(), context)?);
    }
    Ok(all)
}

fn crowd(label: Label, placement: Placement, habits: Habits, context: Context) -> Checked<Crowd> {
    let key = &label.key;
    let quantity = |field, written: &Option<format::Quantity>, range, unit| {
        written
            .as_ref()
            .map(|written| Quantity::read(written, &key.field(field), range, unit))
            .transpose()
    };
    if habits.via.len() > limits::STOPS {
        return Err(key
            .field("via")
            .mistake(format!("too many waypoints: the limit is {}", limits::STOPS)));
    }
    let waypoints = || context.waypoints.iter().map(|waypoint| &waypoint.place.label.name);
    Ok(Crowd {
        exits: shares(habits.exit, &key.field("exit"), context.exits)?,
        via: (habits.via.iter().enumerate())
            .map(|(index, name)| find(name, waypoints(), "waypoint", &key.field("via").item(index)))
            .collect::<Checked<_>>()?,
        speed: quantity("speed", habits.speed, SPEEDS, " m/s")?.unwrap_or(Quantity::SPEED),
        group_size: quantity("group_size", habits.group_size, 1.0..=limits::GROUP.into(), "")?,
        temperament_mix: behavior::temperament_mix(&habits, key)?,
        occupant_type: context
            .occupant_types
            .iter()
            .position(|it| *it == occupant_type(&habits))
            .unwrap_or(0),
        delay: Quantity::ZERO,
        is_reachable_only: false,
        follows: None,
        radius: quantity("radius", habits.radius, 0.05..=1.0, " m")?.unwrap_or(Quantity::RADIUS),
        heading: None,
        initial_speed: 0.0,
        goals: Vec::new(),
        placement,
        label,
    })
}

fn leaders(
    written: &format::Crowd,
    label: &Label,
    crowds: &[Crowd],
    document: &Document,
) -> Checked<Option<usize>> {
    let Some(name) = &written.follows else { return Ok(None) };
    let key = label.key.field("follows");
    let index = find(name, crowds.iter().map(|crowd| &crowd.label.name), "crowd", &key)?;
    if document.crowds[index].follows.is_some() {
        return Err(key.mistake(format!("`{name}` follows a crowd itself, so it cannot lead")));
    }
    if !crowds[index].goals.is_empty() {
        return Err(key.mistake(format!("`{name}` has goals of its own, so it cannot lead")));
    }
    let habits = written.habits();
    if habits.exit.is_some()
        || !habits.via.is_empty()
        || habits.group_size.is_some()
        || habits.takes_stairs.is_some()
    {
        return Err(key.mistake(
            "followers go where their leader goes, so they take no `exit`, `via`, `takes_stairs` or `group_size`",
        ));
    }
    Ok(Some(index))
}

fn placement(written: &format::Crowd, label: &Label, context: Context) -> Checked<Placement> {
    let (key, library) = (&label.key, context.library);
    let area = |shapes| library.region(shapes, &key.field("area"));
    match (&written.area, written.count, written.density, &written.positions) {
        (Some(shapes), Some(count), None, None) => {
            let count = key.field("count").whole(count, 0..=limits::PEOPLE)?;
            Ok(Placement::Count(area(shapes)?, count))
        }
        (Some(shapes), None, Some(density), None) => {
            let density = key.field("density").within(density, 0.0..=400.0, " persons/m²")?;
            Ok(Placement::Density(area(shapes)?, density))
        }
        (None, count, None, Some(positions)) => {
            let positions = read_positions(positions, label, context)?;
            let listed = positions.points.len();
            if let Some(count) = count.filter(|&count| count != listed as f64) {
                let cause = format!("is {count}, but `positions` lists {listed}");
                return Err(key.field("count").mistake(cause).help("leave out `count`"));
            }
            Ok(Placement::Positions(positions))
        }
        (_, Some(_), Some(_), _) => {
            Err(key.field("density").mistake("cannot go with `count`; give one of them"))
        }
        _ => {
            Err(key
                .mistake("needs an `area` with either `count` or `density`, or else `positions`"))
        }
    }
}

fn read_positions(
    written: &format::Positions,
    label: &Label,
    context: Context,
) -> Checked<Positions> {
    let key = label.key.field("positions");
    match written {
        Plain::Table(table) => {
            context.library.files.positions(&table.file, &context.floors[label.floor].name, &key)
        }
        Plain::Value(points) => {
            let point = |(index, point): (usize, &[f64; 2])| {
                coordinates(*point, &key.item(index)).map(DVec2::from)
            };
            Ok(Positions {
                points: points.iter().enumerate().map(point).collect::<Checked<_>>()?,
                lines: Vec::new(),
                file: String::new(),
            })
        }
    }
}

fn arrivals(written: &format::Source, key: &Key, library: Library) -> Checked<Placement> {
    let rate = key.field("rate").within(written.rate, 0.001..=100_000.0, " persons/s")?;
    let period = events::start_and_end(written.start, written.end, key)?;
    let by_end = ((period.end - period.start) * rate - 1e-9).ceil();
    let count = match written.count {
        Some(count) => f64::from(key.field("count").whole(count, 0..=limits::PEOPLE)?).min(by_end),
        None if by_end.is_finite() => by_end,
        None => return Err(key.mistake("needs a `count` or an `end`")),
    };
    let last = period.start + (count - 1.0) / rate;
    if last > limits::SECONDS {
        let cause = format!(
            "brings its last person at {last:.0} s, and the limit is {} s",
            limits::SECONDS
        );
        return Err(key.field("rate").mistake(cause));
    }
    let region = library.region(&written.area, &key.field("area"))?;
    Ok(Placement::Source { region, count: count as u32, rate, start: period.start })
}

fn shares(
    written: &Option<ExitChoice>,
    key: &Key,
    exits: &[Exit],
) -> Checked<Vec<(Option<usize>, f64)>> {
    let nearest = NEAREST.to_owned();
    let exit = |name: &str, key: &Key| {
        let names = exits.iter().map(|exit| &exit.place.label.name).chain([&nearest]);
        find(name, names, "exit", key).map(|index| (index < exits.len()).then_some(index))
    };
    let table = match written {
        None => return Ok(vec![(None, 1.0)]),
        Some(Plain::Value(name)) => return Ok(vec![(exit(name, key)?, 1.0)]),
        Some(Plain::Table(table)) => table,
    };
    let mut shares = Vec::new();
    for (name, &share) in table {
        let key = key.field(name);
        shares.push((exit(name, &key)?, key.within(share, 0.0..=1.0, "")?));
    }
    // Thirds written as 0.33 are close enough.
    let sum = shares.iter().fold(0.0, |sum, (_, share)| sum + share);
    if (sum - 1.0).abs() > 0.021 {
        return Err(key.mistake(format!("the shares add up to {sum:.3}, not to 1")));
    }
    Ok(shares.into_iter().map(|(exit, share)| (exit, share / sum)).collect())
}
