//! Checks everything about a written scenario that can be checked without laying a grid over it.

use geo::buffer::{BufferStyle, LineJoin};
use geo::{BooleanOps, BoundingRect, Buffer, Intersects};
use glam::DVec2;

use super::files::Files;
use super::format::{self, Document};
use super::journeys::Places;
use super::mistake::{Checked, Key, Mistake};
use super::names::{Names, printable};
use super::occupants::Types;
use super::outline::{self, coordinates};
use super::shape::Library;
use super::spec::{
    self, Area, Crowd, Door, Exit, Floor, Label, Line, Place, Portal, Spec, Stair, Underlay, Zone,
};
use super::{
    actions, alarm, behavior, building, conveyors, criteria, crowd, events, idle_keys, lifts,
    occupants, parameters, profile, reading, repeat, smoke, stairs,
};
use crate::import::sites::Georeference;
use crate::{geometry, limits};

/// Walkable shapes grow by this many meters, which closes the hairline cracks that rounding
/// leaves between shapes that are meant to touch.
const SEAM: f64 = 1e-4;

/// What checking a scenario depends on, besides its text.
#[derive(Clone, Debug, Default)]
pub struct Setting {
    /// What the paths in it are relative to.
    pub folder: std::path::PathBuf,
    /// Whether it may still lack exits and people, so that it can be looked at but not run.
    pub is_draft: bool,
}

pub fn spec(mut value: toml::Value, setting: &Setting) -> Checked<Spec> {
    // A newer format may have keys that this build does not know, so its version comes first.
    if let Some(version) = value.get("version").and_then(toml::Value::as_integer) {
        check_version(version as f64)?;
    }
    let files = Files::new(&setting.folder);
    parameters::substitute(&mut value)?.into_iter().for_each(|it| files.warn_of(it));
    let import = building::expand(&mut value, &files)?;
    let spec = read(value, setting, files).map_err(|it| import.place(&it))?;
    Ok(Spec { import, ..spec })
}

pub fn named_shape(
    mut value: toml::Value,
    setting: &Setting,
    name: &str,
) -> Checked<geo::MultiPolygon> {
    parameters::substitute(&mut value)?;
    let (key, files) = (Key::top("shapes"), Files::new(&setting.folder));
    let named: indexmap::IndexMap<_, _> =
        value.get("shapes").cloned().map_or(Ok(Default::default()), reading::read)?;
    files.origin.set(value.get("origin").and_then(|it| it.clone().try_into().ok()));
    let shapes: &reading::List<_> =
        named.get(name).ok_or_else(|| key.unknown("shape", name, &Vec::from_iter(named.keys())))?;
    Library { named: &named, files: &files }.region(shapes, &key.field(name))
}

fn read(value: toml::Value, setting: &Setting, mut files: Files) -> Checked<Spec> {
    let has_floors = value.get("floors").is_some();
    let document: Document = reading::read(value)?;
    if !has_floors {
        return Err(Key::default().mistake("the key `floors` is missing"));
    }
    document.version.map_or(Ok(()), check_version)?;

    let mut warnings = Vec::new();
    let model = profile::model(&document.model, &mut warnings)?;
    let time_limit = Key::top("time_limit").within(
        document.time_limit.unwrap_or(3600.0),
        0.1..=limits::SECONDS,
        " s",
    )?;
    files.cell_size = model.cell_size;
    if let Some([longitude, latitude]) = document.origin {
        Key::top("origin").item(0).within(longitude, -180.0..=180.0, " degrees")?;
        Key::top("origin").item(1).within(latitude, -89.0..=89.0, " degrees")?;
        files.origin.set(document.origin);
    }
    let library = Library { named: &document.shapes, files: &files };
    for (name, shapes) in library.named {
        library.region(shapes, &Key::top("shapes").field(name))?;
    }
    let mut floors = floors(&document.floors, library, &mut warnings)?;
    let alarm = document.alarm.as_ref().map(alarm::read).transpose()?;
    let door_flow = model.door_flow.unwrap_or(5.0);
    let mut stairs = stairs::read_all(&document, &floors, door_flow)?;
    conveyors::read_all(&document, &floors, door_flow, alarm.as_ref(), &mut stairs, &mut warnings)?;
    stairs::build_all(&stairs, &mut floors)?;
    let names = |list, limit| Names::of(list, limit, &floors);
    let exits = exits(&document.exits, names("exits", limits::EXITS), library)?;
    let doors = each(&document.doors, names("doors", limits::DOORS), |it, names| {
        door(it, line(names.next(&it.name, &it.floor)?, it.from, it.to)?)
    })?;
    let mut places = Places::read(&document, &floors, library)?;
    let types = Types::read(&document.occupants, &portals(&exits, &doors, &stairs))?;
    let context = crowd::Context {
        floors: &floors,
        exits: &exits,
        places: &places,
        types: &types,
        alarm: alarm.as_ref(),
        library,
    };
    let crowds = crowd::read_all(&document, names("crowds", limits::CROWDS), context)?;

    if let Some(crowd) = crowds.iter().find(|it| !it.goals.is_empty()) {
        let key = crowd.label.key.field("goals");
        if model.steering.is_none() {
            return Err(key
                .mistake("only people who steer have goals of their own")
                .help("set `movement = \"steering\"` under [model]"));
        }
        if exits.iter().any(|exit| exit.place.label.name == spec::OWN_GOALS) {
            return Err(key.mistake(format!(
                "results call these `{}`, so no exit can have that name",
                spec::OWN_GOALS
            )));
        }
    }
    for lack in lacks(&exits, &crowds) {
        if !setting.is_draft {
            return Err(lack);
        }
        warnings.push(lack);
    }

    let users = |names: &[String], key: &Key| occupants::users(names, key, &crowds, &types);
    let lifts = lifts::read_all(&document.lifts, &floors, library, users, &mut places.services)?;
    let mut spec = Spec {
        lifts,
        fire: smoke::read(&document, &floors, library, &mut warnings)?,
        actions: Vec::new(),
        name: document
            .name
            .as_deref()
            .map(|name| printable(name, &Key::top("name")))
            .transpose()?,
        seed: document.seed.unwrap_or(1),
        maps: behavior::maps(&document.maps, model.cell_size, &crowds, &mut warnings)?,
        refuges: each(&document.refuges, names("refuges", limits::REFUGES), |it, names| {
            let place = library.place(names.next(&it.name, &it.floor)?, &it.area)?;
            occupants::refuge(it, place, &crowds, &types)
        })?,
        stair_uses: crowd::stair_uses(&crowds),
        crowds,
        doors,
        hazards: each(&document.hazards, names("hazards", limits::HAZARDS), |it, names| {
            events::hazard(it, names.next(&it.name, &it.floor)?)
        })?,
        zones: each(&document.zones, names("zones", limits::ZONES), |it, names| {
            zone(it, library.place(names.next(&it.name, &it.floor)?, &it.area)?)
        })?,
        stairs,
        lines: each(&document.lines, names("lines", limits::LINES), |it, names| {
            line(names.next(&it.name, &it.floor)?, it.from, it.to)
        })?,
        areas: each(&document.areas, names("areas", limits::AREAS), |it, names| {
            let place = library.place(names.next(&it.name, &it.floor)?, &it.area)?;
            let period = events::start_and_end(it.start, it.end, &place.label.key)?;
            Ok(Area { period, kind: it.kind, place })
        })?,
        criteria: each(&document.criteria, names("criteria", limits::CRITERIA), |it, names| {
            criteria::criterion(it, names.next(&it.name, &None)?)
        })?,
        underlays: each(&document.underlays, names("underlays", limits::FLOORS), |it, names| {
            underlay(it, names.next(&it.name, &it.floor)?)
        })?,
        alarm,
        time_limit,
        model,
        floors,
        exits,
        waypoints: places.waypoints,
        services: places.services,
        stages: places.stages,
        out_of_use: document.out_of_use.to_vec(),
        warnings,
        georeference: files.origin.get().map(Georeference::new),
        import: Default::default(),
    };
    put_out_of_use(&document.out_of_use, &mut spec)?;
    spec.warnings.extend(files.warnings());
    spec.warnings.extend([alarm::warnings(&spec), idle_keys::warnings(&document, &spec)].concat());
    Ok(Spec { actions: actions::read_all(&document.actions, &spec)?, ..spec })
}

/// Closes whatever has these names, for the whole run.
fn put_out_of_use(names: &[String], spec: &mut Spec) -> Checked<()> {
    let exits = spec.exits.iter_mut().map(|it| (&it.place.label.name, &mut it.access.closed));
    let doors = spec.doors.iter_mut().map(|it| (&it.line.label.name, &mut it.access.closed));
    let stairs = spec.stairs.iter_mut().map(|it| (&it.label.name, &mut it.closed));
    let (known, periods): (Vec<_>, Vec<_>) = exits.chain(doors).chain(stairs).unzip();
    if let Some(name) = names.iter().find(|it| !known.contains(it)) {
        return Err(Key::top("out_of_use").unknown("exit, door or stair", name, &known));
    }
    for (_, closed) in known.iter().zip(periods).filter(|it| names.contains(it.0)) {
        *closed = vec![spec::Period { start: 0.0, end: f64::INFINITY }];
    }
    Ok(())
}

fn lacks(exits: &[Exit], crowds: &[Crowd]) -> impl Iterator<Item = Mistake> {
    let no_exit = Key::top("exits")
        .mistake("needs at least one exit")
        .help("add one under [[exits]]; `throng check --preview plan.png` shows the coordinates");
    let no_crowd =
        Key::top("crowds").mistake("needs at least one crowd").help("add one under [[crowds]]");
    let needs_exit = crowds.is_empty() || crowds.iter().any(|crowd| crowd.goals.is_empty());
    [(exits.is_empty() && needs_exit).then_some(no_exit), crowds.is_empty().then_some(no_crowd)]
        .into_iter()
        .flatten()
}

fn each<W, T>(
    written: &[W],
    mut names: Names,
    read: impl Fn(&W, &mut Names) -> Checked<T>,
) -> Checked<Vec<T>> {
    written.iter().map(|item| read(item, &mut names)).collect()
}

fn check_version(version: f64) -> Checked<()> {
    if version == f64::from(format::VERSION) {
        return Ok(());
    }
    let cause = format!("this build reads format version {}, not {version}", format::VERSION);
    Err(Key::top("version").mistake(cause).help("a later format needs a later Throng"))
}

fn floors(
    written: &[format::Floor],
    library: Library,
    warnings: &mut Vec<Mistake>,
) -> Checked<Vec<Floor>> {
    let mut names = Names::of("floors", limits::FLOORS, &[]);
    let mut floors = Vec::new();
    for floor in written {
        let Label { key, name, .. } = names.next(&floor.name, &None)?;
        let walkable =
            floor.walkable.as_ref().ok_or_else(|| key.mistake("the key `walkable` is missing"))?;
        let ground = (library.region(walkable, &key.field("walkable"))?)
            .buffer_with_style(BufferStyle::new(SEAM).line_join(LineJoin::Bevel));
        let obstacles = library.region(&floor.obstacles, &key.field("obstacles"))?;
        if let Some(bounds) = ground.bounding_rect()
            && let Some(stray) = obstacles
                .iter()
                .filter_map(BoundingRect::bounding_rect)
                .find(|it| !it.intersects(&bounds))
        {
            let geo::Coord { x, y } = stray.center();
            warnings.push(
                key.field("obstacles")
                    .mistake(format!("the obstacle at ({x:.1}, {y:.1}) is off the floor")),
            );
        }
        let phase = alarm::phase(floor.alarm_delay, &floor.response, &key)?;
        let elevation = floor
            .elevation
            .map(|it| key.field("elevation").within(it, -1e5..=1e5, " m"))
            .transpose()?;
        floors.push(Floor { key, name, walkable: ground.difference(&obstacles), elevation, phase });
    }
    names.require_one()?;
    Ok(floors)
}

fn exits(written: &[format::Exit], mut names: Names, library: Library) -> Checked<Vec<Exit>> {
    let mut exits = Vec::new();
    for exit in written {
        let Place { label, region } =
            library.place(names.next(&exit.name, &exit.floor)?, &exit.area)?;
        let key = &label.key;
        if label.name == crowd::NEAREST {
            return Err(key
                .field("name")
                .mistake("`nearest` means the closest exit, so no exit can have that name"));
        }
        let access = events::access(&exit.closed, exit.max_flow, key)?;
        for (index, copy) in repeat::copies(&exit.repeat, key, false)?.iter().enumerate() {
            let name = match exit.repeat.len() {
                0 => label.name.clone(),
                _ => names.claim(format!("{}-{}", label.name, index + 1), key)?,
            };
            let place = Place { label: Label { name, ..label.clone() }, region: copy.of(&region) };
            exits.push(Exit { place, access: access.clone() });
            names.check_count(exits.len(), key)?;
        }
    }
    Ok(exits)
}

/// All that can be closed, with its name.
fn portals<'a>(
    exits: &'a [Exit],
    doors: &'a [Door],
    stairs: &'a [Stair],
) -> Vec<(&'a str, Portal)> {
    let exits = exits.iter().enumerate().map(|(index, it)| (&it.place.label, Portal::Exit(index)));
    let doors = doors.iter().enumerate().map(|(index, it)| (&it.line.label, Portal::Door(index)));
    let stairs = stairs.iter().enumerate().map(|(index, it)| (&it.label, Portal::Stair(index)));
    exits.chain(doors).chain(stairs).map(|(label, portal)| (label.name.as_str(), portal)).collect()
}

fn zone(written: &format::Zone, place: Place) -> Checked<Zone> {
    let key = &place.label.key;
    if written.speed_factor.is_none() && written.one_way.is_none() && written.max_density.is_none()
    {
        return Err(key.mistake("needs a `speed_factor`, a `one_way` or a `max_density`"));
    }
    let factor = written.speed_factor.unwrap_or(1.0);
    let angle = |degrees| key.field("one_way").within(degrees, -360.0..=360.0, " degrees");
    Ok(Zone {
        speed_factor: key.field("speed_factor").within(factor, 0.1..=2.0, "")?,
        one_way: written.one_way.map(angle).transpose()?.map(geometry::heading),
        max_density: events::max_density(written.max_density, key)?,
        place,
    })
}

fn door(written: &format::Door, line: Line) -> Checked<Door> {
    let key = &line.label.key;
    let optional = |field, value: Option<f64>, range, unit| {
        value.map(|it| key.field(field).within(it, range, unit)).transpose()
    };
    Ok(Door {
        access: events::access(&written.closed, written.max_flow, key)?,
        width: optional("width", written.width, 0.1..=100.0, " m")?,
        flow: optional("flow", written.flow, 0.05..=5.0, " persons/(m·s)")?,
        line,
    })
}

fn underlay(written: &format::Underlay, label: Label) -> Checked<Underlay> {
    let region = outline::rect(written.rect, &label.key.field("rect"))?;
    let turn = written.turn.unwrap_or(0.0);
    let way =
        geometry::heading(label.key.field("turn").within(turn, -360.0..=360.0, " degrees")?);
    let [low, high] = geometry::bounds(&region).unwrap_or_default();
    let middle = low.midpoint(high);
    let corners = geometry::corners([low, high]).map(|it| middle + way.rotate(it - middle));
    Ok(Underlay { label, file: written.file.clone(), corners })
}

fn line(label: Label, from: [f64; 2], to: [f64; 2]) -> Checked<Line> {
    let end = |field, point| coordinates(point, &label.key.field(field)).map(DVec2::from);
    let ends = [end("from", from)?, end("to", to)?];
    if from == to {
        return Err(label.key.field("to").mistake("is the same point as `from`"));
    }
    Ok(Line { label, ends })
}
