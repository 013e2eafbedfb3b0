//! Checks everything about a written scenario that can be checked without laying a grid over it.

use std::collections::HashSet;
use std::path::Path;

use geo::buffer::{BufferStyle, LineJoin};
use geo::{BooleanOps, Buffer};
use glam::DVec2;

use super::format::{self, Document};
use super::mistake::{Checked, Key};
use super::outline::coordinates;
use super::shape::Library;
use super::spec::{Area, Floor, Line, Place, Spec};
use super::{crowd, profile, reading, repeat};
use crate::limits;

/// Walkable shapes grow by this many meters, which closes the hairline cracks that rounding
/// leaves between shapes that are meant to touch.
const SEAM: f64 = 1e-4;

pub fn spec(value: toml::Value, folder: &Path) -> Checked<Spec> {
    // A newer format may have keys that this build does not know, so its version comes first.
    if let Some(version) = value.get("version").and_then(toml::Value::as_integer) {
        check_version(version as f64)?;
    }
    let document: Document = reading::read(value)?;
    document.version.map_or(Ok(()), check_version)?;

    let mut warnings = Vec::new();
    let model = profile::model(&document.model, &mut warnings)?;
    let time_limit = document.time_limit.unwrap_or(3600.0);
    let time_limit = Key::top("time_limit").within(time_limit, 0.1..=limits::SECONDS, " s")?;
    let library = Library { named: &document.shapes, folder };
    for (name, shapes) in library.named {
        library.region(shapes, &Key::top("shapes").field(name))?;
    }
    let floors = floors(&document.floors, library)?;
    let exits = exits(&document.exits, &floors, library)?;

    let mut names = Names::of("crowds", "crowd", limits::CROWDS);
    let crowds = (document.crowds.iter())
        .map(|it| crowd::read(it, names.place(&it.name, &it.floor, &floors)?, &exits, library))
        .collect::<Checked<_>>()?;
    names.require_one()?;

    Ok(Spec {
        name: document
            .name
            .as_deref()
            .map(|name| printable(name, &Key::top("name")))
            .transpose()?,
        seed: document.seed.unwrap_or(1),
        time_limit,
        model,
        lines: lines(&document.lines, &floors)?,
        areas: areas(&document.areas, &floors, library)?,
        floors,
        exits,
        crowds,
        warnings,
    })
}

fn check_version(version: f64) -> Checked<()> {
    if version == f64::from(format::VERSION) {
        return Ok(());
    }
    let cause = format!("this build reads format version {}, not {version}", format::VERSION);
    Err(Key::top("version").mistake(cause).help("a later format needs a later Throng"))
}

fn floors(written: &[format::Floor], library: Library) -> Checked<Vec<Floor>> {
    let mut names = Names::of("floors", "floor", limits::FLOORS);
    let mut floors = Vec::new();
    for floor in written {
        let usual_name = floors.is_empty().then(|| "ground".to_owned());
        let (key, name) = names.next(&floor.name.clone().or(usual_name))?;
        let walkable = library
            .region(&floor.walkable, &key.field("walkable"))?
            .buffer_with_style(BufferStyle::new(SEAM).line_join(LineJoin::Bevel))
            .difference(&library.region(&floor.obstacles, &key.field("obstacles"))?);
        floors.push(Floor { key, name, walkable });
    }
    names.require_one()?;
    Ok(floors)
}

fn exits(written: &[format::Exit], floors: &[Floor], library: Library) -> Checked<Vec<Place>> {
    let mut names = Names::of("exits", "exit", limits::EXITS);
    let mut exits = Vec::new();
    for exit in written {
        let (key, name, floor) = names.place(&exit.name, &exit.floor, floors)?;
        if name == crowd::NEAREST {
            return Err(key
                .field("name")
                .mistake("`nearest` means the closest exit, so no exit can have that name"));
        }
        let original = library.region(&exit.area, &key.field("area"))?;
        for (index, copy) in repeat::copies(&exit.repeat, &key, false)?.iter().enumerate() {
            let name = match exit.repeat.len() {
                0 => name.clone(),
                _ => names.claim(format!("{name}-{}", index + 1), &key)?,
            };
            exits.push(Place { key: key.clone(), name, floor, region: copy.of(&original) });
            names.check_count(exits.len(), &key)?;
        }
    }
    names.require_one()?;
    Ok(exits)
}

fn lines(written: &[format::Line], floors: &[Floor]) -> Checked<Vec<Line>> {
    let mut names = Names::of("lines", "line", limits::LINES);
    let read = |line: &format::Line| {
        let (key, name, floor) = names.place(&line.name, &line.floor, floors)?;
        let from = DVec2::from(coordinates(line.from, &key.field("from"))?);
        let to = DVec2::from(coordinates(line.to, &key.field("to"))?);
        if from == to {
            return Err(key.field("to").mistake("is the same point as `from`"));
        }
        Ok(Line { key, name, floor, from, to })
    };
    written.iter().map(read).collect()
}

fn areas(written: &[format::Area], floors: &[Floor], library: Library) -> Checked<Vec<Area>> {
    let mut names = Names::of("areas", "area", limits::AREAS);
    let read = |area: &format::Area| {
        let (key, name, floor) = names.place(&area.name, &area.floor, floors)?;
        let time = |field, seconds| key.field(field).within(seconds, 0.0..=limits::SECONDS, " s");
        let start = time("start", area.start.unwrap_or(0.0))?;
        let end = time("end", area.end.unwrap_or(limits::SECONDS))?;
        if end <= start {
            return Err(key
                .field("end")
                .mistake(format!("must come after the start at {start} s, but is {end}")));
        }
        let region = library.region(&area.area, &key.field("area"))?;
        Ok(Area { place: Place { key, name, floor, region }, start, end })
    };
    written.iter().map(read).collect()
}

fn printable(name: &str, key: &Key) -> Checked<String> {
    if name.trim().is_empty() || name.chars().any(char::is_control) {
        return Err(
            key.mistake("a name cannot be empty, or hold line breaks or control characters")
        );
    }
    Ok(name.to_owned())
}

/// Goes through one list of a scenario, giving each item its key and a name of its own.
struct Names {
    list: Key,
    noun: &'static str,
    limit: usize,
    items: usize,
    taken: HashSet<String>,
}

impl Names {
    fn of(list: &str, noun: &'static str, limit: usize) -> Self {
        Self { list: Key::top(list), noun, limit, items: 0, taken: HashSet::new() }
    }

    fn next(&mut self, name: &Option<String>) -> Checked<(Key, String)> {
        let key = self.list.item(self.items);
        self.items += 1;
        self.check_count(self.items, &key)?;
        let name = match name {
            Some(name) => printable(name, &key.field("name"))?,
            None => format!("{}-{}", self.noun, self.items),
        };
        let name = self.claim(name, &key)?;
        Ok((key, name))
    }

    /// Like [`Self::next`], for an item that is on a floor.
    fn place(
        &mut self,
        name: &Option<String>,
        floor: &Option<String>,
        floors: &[Floor],
    ) -> Checked<(Key, String, usize)> {
        let (key, name) = self.next(name)?;
        let Some(floor) = floor else { return Ok((key, name, 0)) };
        let known: Vec<&str> = floors.iter().map(|floor| floor.name.as_str()).collect();
        match known.iter().position(|name| name == floor) {
            Some(index) => Ok((key, name, index)),
            None => Err(key.field("floor").unknown("floor", floor, &known)),
        }
    }

    fn claim(&mut self, name: String, key: &Key) -> Checked<String> {
        if !self.taken.insert(name.clone()) {
            return Err(key
                .field("name")
                .mistake(format!("another {} is already called `{name}`", self.noun)));
        }
        Ok(name)
    }

    fn check_count(&self, count: usize, key: &Key) -> Checked<()> {
        if count > self.limit {
            return Err(
                key.mistake(format!("too many {}s: the limit is {}", self.noun, self.limit))
            );
        }
        Ok(())
    }

    fn require_one(&self) -> Checked<()> {
        if self.items == 0 {
            return Err(self.list.mistake(format!("needs at least one {}", self.noun)));
        }
        Ok(())
    }
}
