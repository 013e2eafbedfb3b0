//! Checks the `[[crowds]]` and the `[[sources]]`.

use glam::DVec2;

use super::format::{self, Document, Habits, Shares};
use super::journeys::Places;
use super::mistake::{Checked, Key};
use super::names::{Names, find};
use super::occupants::Types;
use super::outline::coordinates;
use super::quantity::SPEEDS;
use super::reading::Plain;
use super::shape::Library;
use super::spec::{
    Alarm, Crowd, Exit, ExitChoice, Floor, Help, Label, Occupant, Placement, Positions, Quantity,
    StairUse, Stop,
};
use super::{alarm, arrivals, behavior, own_goals, shares};
use crate::limits;

/// The word for whichever exit is closest.
pub const NEAREST: &str = "nearest";

/// What a crowd can refer to.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub floors: &'a [Floor],
    pub exits: &'a [Exit],
    pub places: &'a Places,
    pub types: &'a Types,
    pub alarm: Option<&'a Alarm>,
    pub library: Library<'a>,
}

pub fn stair_uses(crowds: &[Crowd]) -> Vec<StairUse> {
    let count = 1 + crowds.iter().map(|it| it.stair_use).max().unwrap_or(0);
    [true, false].into_iter().take(count).map(|takes_stairs| StairUse { takes_stairs }).collect()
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
        all[index].help = help(written, &all[index].label.key, &all, document)?;
    }
    let mut names = names.then("sources", limits::SOURCES);
    for written in document.sources.iter() {
        let label = names.next(&written.name, &written.floor)?;
        let delay = written.habits().alarm_delay.or(context.floors[label.floor].phase.alarm_delay);
        let stop = context.alarm.map(|it| it.at + delay.unwrap_or(0.0));
        let placement = arrivals::read(written, &label.key, context.library, stop)?;
        all.push(crowd(label, placement, written.habits(), context)?);
    }
    Ok(all)
}

fn crowd(label: Label, placement: Placement, habits: Habits, context: Context) -> Checked<Crowd> {
    let key = &label.key;
    let quantity =
        |field, written, range, unit| Quantity::optional(written, &key.field(field), range, unit);
    let exits = exits(habits.exit, &key.field("exit"), context.exits)?;
    let via = context.places.via(habits.via, &key.field("via"))?;
    let speed = quantity("speed", habits.speed, SPEEDS, " m/s")?;
    let radius = quantity("radius", habits.radius, 0.05..=1.0, " m")?;
    let named_mix =
        habits.occupants.as_ref().map(|it| context.types.mix(it, &key.field("occupants")));
    let named_mix = named_mix.transpose()?;
    let with_own_keys = |it: Occupant| Occupant {
        speed: speed.unwrap_or(it.speed),
        radius: radius.unwrap_or(it.radius),
        takes_stairs: habits.takes_stairs.unwrap_or(it.takes_stairs),
        ..it
    };
    let mix = named_mix.clone().unwrap_or_else(|| vec![Occupant::usual()]);
    let mix = Vec::from_iter(mix.into_iter().map(with_own_keys));
    Ok(Crowd {
        exits,
        exit_choice: exit_choice(&habits, key, context.exits)?,
        help: None,
        waits_for_exit: habits.waits_for_exit == Some(true),
        via,
        named_mix: named_mix.map(|_| mix.clone()).unwrap_or_default(),
        mix,
        phase: alarm::phase(habits.alarm_delay, habits.response, key)?,
        speed: speed.unwrap_or(Quantity::SPEED),
        group_size: quantity("group_size", habits.group_size, 1.0..=limits::GROUP.into(), "")?,
        temperament_mix: behavior::temperament_mix(&habits, key)?,
        stair_use: usize::from(habits.takes_stairs == Some(false)),
        delay: Quantity::ZERO,
        is_reachable_only: false,
        follows: None,
        radius: radius.unwrap_or(Quantity::RADIUS),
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
    let takes_a_place = |it: &&Stop| matches!(it, Stop::Service { .. } | Stop::Stage { .. });
    if Stop::all_in(&crowds[index].via).iter().any(takes_a_place) {
        return Err(key
            .mistake(format!("`{name}` visits a service or a stage, so it cannot lead"))
            .help("people with a `group_size` do that together"));
    }
    let habits = written.habits();
    if habits.exit.is_some()
        || habits.exit_choice.is_some()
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

fn help(
    written: &format::Crowd,
    key: &Key,
    crowds: &[Crowd],
    document: &Document,
) -> Checked<Option<Help>> {
    let Some(name) = &written.helps else {
        return written.preparation.as_ref().map_or(Ok(None), |_| {
            Err(key.field("preparation").mistake("has no meaning without `helps`"))
        });
    };
    let crowd = find(name, crowds.iter().map(|it| &it.label.name), "crowd", &key.field("helps"))?;
    let (helped, its_name) = (&document.crowds[crowd], written.name.as_ref());
    let is_led = |name: Option<&String>| {
        name.is_some() && document.crowds.iter().any(|it| it.follows.as_ref() == name)
    };
    if written.follows.is_some() || !written.goals.is_empty() || is_led(its_name) {
        return Err(key
            .field("helps")
            .mistake("helpers neither follow nor lead, and have no `goals`"));
    }
    let is_plain = helped.helps.is_none()
        && helped.follows.is_none()
        && helped.goals.is_empty()
        && !is_led(Some(name));
    if !(is_plain
        && crowds[crowd].via.is_empty()
        && crowds[crowd].group_size.is_none()
        && crowds[crowd].delay.is_zero())
    {
        let cause = format!(
            "`{name}` waits to be fetched, so it cannot lead, or have `helps`, `follows`, `goals`, `via`, `delay` or `group_size`"
        );
        return Err(key.field("helps").mistake(cause));
    }
    Ok(Some(Help {
        crowd,
        preparation: Quantity::duration(&written.preparation, &key.field("preparation"))?,
    }))
}

fn exit_choice(habits: &Habits, key: &Key, exits: &[Exit]) -> Checked<Option<ExitChoice>> {
    let (Some(written), key) = (habits.exit_choice, key.field("exit_choice")) else {
        return Ok(None);
    };
    if habits.exit.is_some() {
        return Err(key.mistake("cannot go with `exit`; give one of them"));
    }
    let exit = |name: &String| {
        find(name, exits.iter().map(|it| &it.place.label.name), "exit", &key.field("familiar"))
    };
    let meters = |field, value: Option<f64>, usual| {
        key.field(field).within(value.unwrap_or(usual), 0.0..=10_000.0, " m")
    };
    Ok(Some(ExitChoice {
        familiar: written.familiar.iter().map(exit).collect::<Checked<_>>()?,
        familiarity: meters("familiarity", written.familiarity, 20.0)?,
        herding: meters("herding", written.herding, 0.0)?,
        spread: meters("spread", written.spread, 3.0)?,
    }))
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

fn read_positions(written: &format::Pairs, label: &Label, context: Context) -> Checked<Positions> {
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

fn exits(
    written: &Option<Shares>,
    key: &Key,
    exits: &[Exit],
) -> Checked<Vec<(Option<usize>, f64)>> {
    let nearest = NEAREST.to_owned();
    let exit = |name: &str, key: &Key| {
        let names = exits.iter().map(|exit| &exit.place.label.name).chain([&nearest]);
        find(name, names, "exit", key).map(|index| (index < exits.len()).then_some(index))
    };
    written.as_ref().map_or(Ok(vec![(None, 1.0)]), |it| shares::read(it, key, exit))
}
