//! Turns `[building]` into floors, stairs, exits, doors, areas and crowds, which the scenario's own items then change.

use glam::DVec2;
use toml::{Table, Value};
use wildmatch::WildMatch;

use super::files::{self, Files};
use super::lists::{add_shapes, items};
use super::mistake::{Checked, Key, Mistake};
use super::origins::Import;
use super::{format, reading};
use crate::import::building::{Recipe, Sheet, sections};
use crate::import::notes::Kind;
use crate::import::{self, Options};
use crate::limits;

/// The lists that it fills.
pub const LISTS: [&str; 7] = ["floors", "stairs", "ramps", "exits", "doors", "areas", "crowds"];
/// An item with none of these cannot be a new one.
const PLACES: [&str; 5] = ["walkable", "area", "positions", "path", "from"];

pub fn expand(root: &mut Value, files: &Files) -> Checked<Import> {
    let (key, mut import) = (Key::top("building"), Import::default());
    let Some((written, root)) =
        root.as_table_mut().and_then(|it| Some((it.remove("building")?, it)))
    else {
        return Ok(import);
    };
    let in_building = |it: Mistake| Mistake { key: Key([&key.0[..], &it.key.0].concat()), ..it };
    let recipe = recipe(&reading::read(written).map_err(in_building)?, &key)?;
    let mut building =
        import::read_building(&recipe, &files.path_of("")).map_err(|it| key.blame(it))?;
    building.skip(&recipe.skip).map_err(|it| key.field("skip").blame(it))?;
    let mut notes = building.notes.clone();
    let text = sections::text(&building, &recipe, &mut |region| files.provide(region), &mut notes)
        .map_err(|it| key.blame(it))?;
    let mut lists: Table =
        text.parse().map_err(|error: toml::de::Error| key.mistake(error.message()))?;
    for (kind, text) in notes.iter() {
        match kind {
            Kind::Lost | Kind::Repaired => files.warn_of(key.mistake(kind.label(text))),
            Kind::Assumed | Kind::Skipped => import.guesses.push(kind.label(text)),
            Kind::Took | Kind::ToDo => {}
        }
    }
    for list in LISTS {
        let [own, read] =
            [&mut *root, &mut lists].map(|it| it.remove(list).map(items).unwrap_or_default());
        let (all, origins) = merge(list, own, read)?;
        root.insert(list.to_owned(), all.into());
        import.origins.push((list, origins));
    }
    Ok(import)
}

fn recipe(written: &format::Building, key: &Key) -> Checked<Recipe> {
    let number = |field, value: Option<f64>, range| {
        value.map(|it| key.field(field).within(it, range, " m")).transpose()
    };
    let mut sheets = Vec::new();
    for (index, floor) in written.floors.iter().enumerate() {
        let key = key.field("floors").item(index);
        let file = floor
            .file
            .as_ref()
            .or(written.file.as_ref())
            .ok_or_else(|| key.mistake("the key `file` is missing"))?;
        sheets.push(Sheet {
            file: file.clone(),
            name: floor.name.clone(),
            elevation: floor
                .elevation
                .map(|it| key.field("elevation").within(it, -1e5..=1e5, " m"))
                .transpose()?,
            layers: floor.layers.to_vec(),
            region: floor.region.map(|[x0, y0, x1, y1]| {
                crate::geometry::span([DVec2::new(x0, y0), DVec2::new(x1, y1)].into_iter())
            }),
        });
    }
    let whole = written.file.clone().filter(|_| sheets.is_empty());
    sheets.extend(whole.map(|file| Sheet { file, ..Sheet::default() }));
    for (name, &factor) in written.load_factors.iter().filter(|it| *it.1 != f64::INFINITY) {
        key.field("load_factors").field(name).within(factor, 0.2..=1e6, " m² for each person")?;
    }
    Ok(Recipe {
        sheets,
        options: Options {
            scale: files::scale(&written.unit, written.scale, key)?,
            cell_size: super::profile::CELL_SIZE,
            walls: written.walls.to_vec(),
            doors: written.doors.to_vec(),
            stairs: written.stairs.to_vec(),
            rooms: written.rooms.to_vec(),
            exits: written.exits.to_vec(),
            ..Options::default()
        },
        story_height: number("story_height", written.story_height, 1.0..=100.0)?,
        clears_furniture: written.furniture == Some(false),
        people: written
            .people
            .map(|it| key.field("people").whole(it, 0..=limits::PEOPLE))
            .transpose()?,
        load_factors: written.load_factors.clone().into_iter().collect(),
        door_frame: number("door_frame", written.door_frame, 0.0..=0.4)?,
        skip: written.skip.to_vec(),
    })
}

/// An item of the scenario's own changes those of the building that have its name, in which `*` matches anything.
/// Returns all items, and where each is written.
fn merge(
    list: &'static str,
    own: Vec<Value>,
    mut all: Vec<Value>,
) -> Checked<(Vec<Value>, Vec<Key>)> {
    let names =
        Vec::from_iter(all.iter().map(|it| it["name"].as_str().unwrap_or_default().to_owned()));
    let mut origins =
        Vec::from_iter(names.iter().map(|it| Key::top("building").field(list).field(it)));
    for (index, item) in own.into_iter().enumerate() {
        let key = Key::top(list).item(index);
        let first = names.first().filter(|_| list == "floors").map(String::as_str);
        let name = item.get("name").and_then(Value::as_str).or(first);
        let meant = Vec::from_iter(
            (0..names.len())
                .filter(|&it| name.is_some_and(|name| WildMatch::new(name).matches(&names[it]))),
        );
        for &nth in &meant {
            if let (Value::Table(read), Value::Table(own)) = (&mut all[nth], item.clone()) {
                read.retain(|key, _| key != "count" || !own.contains_key("density"));
                add_shapes(read, own.into_iter().filter(|it| it.0 != "name"));
                origins[nth] = if meant.len() == 1 { key.clone() } else { origins[nth].clone() };
            }
        }
        match name.filter(|_| PLACES.iter().all(|it| item.get(it).is_none())) {
            _ if !meant.is_empty() => {}
            Some(name) => return Err(key.unknown("item", name, &names)),
            None => {
                all.push(item);
                origins.push(key);
            }
        }
    }
    Ok((all, origins))
}
