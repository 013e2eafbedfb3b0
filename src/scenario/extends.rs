//! `extends`: one scenario that builds on another.

use std::path::{Path, PathBuf};

use toml::{Table, Value};

use super::builtin;
use super::lists::{LISTS, add_shapes, items};
use super::mistake::{Key, suggest};
use super::names::default_name;
use super::overrides::ALTERNATIVES;
use super::source::Source;
use super::validate::{self, Setting};
use crate::error::Result;
use crate::import::text;
use crate::limits;

/// The scenarios that one extends, the nearest first.
#[derive(Clone, Debug, Default)]
pub struct Bases {
    pub texts: Vec<String>,
    /// The paths of those that are not built in.
    pub files: Vec<PathBuf>,
}

/// The parsed text of `source`, laid over the scenario that it extends, if any. What this reads is
/// added to `bases`.
pub fn resolve(source: &mut Source, folder: &Path, bases: &mut Bases) -> Result<Table> {
    let mut own = source.parse()?;
    let Some(name) = own.remove("extends") else { return Ok(own) };
    let refuse =
        |cause: &str, help: &str| source.error(Key::top("extends").mistake(cause).help(help));
    let usage = "name a built-in scenario, or give the path from this file to a .toml file";
    let Some(name) = &name.as_str().map(|name| name.replace('\\', "/")) else {
        return Err(refuse("is not the name of a scenario", usage));
    };
    if bases.files.len() > limits::NESTING {
        return Err(refuse("goes on without end", "a scenario cannot extend itself"));
    }

    let path = folder.join(name);
    let mut base = match builtin::text(name) {
        Some(text) => Source::new(name, text),
        None if path.extension().is_none() => {
            return Err(refuse(
                &format!("unknown scenario `{name}`"),
                &format!(
                    "{}; the name of a file needs its .toml",
                    suggest(name, &builtin::names())
                ),
            ));
        }
        None => {
            let text = text::read(&path).map_err(|error| refuse(&error.to_string(), usage))?;
            bases.files.push(path.clone());
            Source::new(path.display().to_string(), text.content)
        }
    };
    bases.texts.push(base.text.clone());
    let folder = path.parent().unwrap_or(folder);
    let mut inherited = resolve(&mut base, folder, bases)?;
    // The base is checked alone, so that its mistakes are placed in its own file. It may be a bare plan.
    validate::spec(inherited.clone().into(), &Setting { folder: folder.into(), is_draft: true })
        .map_err(|mistake| base.error(mistake))?;
    inherited.remove("name");
    if let Some((within, _)) = name.rsplit_once('/') {
        inherited.iter_mut().for_each(|(_, value)| prefix_paths(value, within));
    }
    if let Some(floors) = inherited.remove("floors") {
        let mut floors = items(floors);
        let added = own.remove("floors").map(items).unwrap_or_default();
        let places = added.into_iter().map(|floor| add_floor(&mut floors, floor));
        source.floors = Some(places.collect());
        own.insert("floors".into(), floors.into());
    }
    for (key, value) in inherited {
        inherit(&mut own, key, value);
    }
    Ok(own)
}

/// Makes the paths in a base relative to the scenario that extends it.
fn prefix_paths(value: &mut Value, folder: &str) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| prefix_paths(item, folder)),
        Value::Table(keys) => keys.iter_mut().for_each(|(key, value)| match value {
            Value::String(path) if key == "file" && Path::new(path).is_relative() => {
                *path = format!("{folder}/{path}")
            }
            value => prefix_paths(value, folder),
        }),
        _ => {}
    }
}

/// Adds a floor's shapes to the inherited floor of its name or, if it has no name, to the first.
/// Any other floor is new. Returns its position.
fn add_floor(floors: &mut Vec<Value>, own: Value) -> usize {
    let is_meant = |(index, floor): (usize, &Value)| {
        let name = floor.get("name").cloned().unwrap_or(default_name("floors", index).into());
        own.get("name").is_none_or(|own| *own == name)
    };
    let index = floors.iter().enumerate().position(is_meant).unwrap_or(floors.len());
    match (floors.get_mut(index), own) {
        (Some(Value::Table(floor)), Value::Table(own)) => {
            add_shapes(floor, own);
            index
        }
        (_, own) => {
            floors.push(own);
            floors.len() - 1
        }
    }
}

/// Lists get the inherited items after their own, and tables get the keys that they lack.
fn inherit(own: &mut Table, key: String, inherited: Value) {
    let merged = match (own.remove(&key), inherited) {
        (None, inherited) => inherited,
        (Some(first), inherited) if LISTS.contains(&key.as_str()) => {
            Value::Array(join(&key, items(first), items(inherited)))
        }
        (Some(first), inherited) if key == "actions" => {
            [items(first), items(inherited)].concat().into()
        }
        (Some(Value::Table(table)), Value::Table(mut inherited)) => {
            inherited.extend(table);
            inherited.into()
        }
        (Some(value), _) => value,
    };
    own.insert(key, merged);
}

/// A mistake is placed by its position in the list, so the file's own items go first. One that has
/// the name of an inherited item changes that item.
fn join(list: &str, mut own: Vec<Value>, mut inherited: Vec<Value>) -> Vec<Value> {
    // Unnamed items are numbered on from the inherited ones, which keep their names.
    for (index, item) in inherited.iter_mut().chain(&mut own).enumerate() {
        if let Some(table) = item.as_table_mut() {
            table.entry("name").or_insert(default_name(list, index).into());
        }
    }
    for table in own.iter_mut().filter_map(Value::as_table_mut) {
        let namesake = inherited.iter().position(|other| other.get("name") == table.get("name"));
        if let Some(Value::Table(mut changed)) = namesake.map(|index| inherited.remove(index)) {
            changed.retain(|key, _| {
                !ALTERNATIVES.iter().any(|it| it.1 == key && table.contains_key(it.0))
            });
            changed.extend(std::mem::take(table));
            *table = changed;
        }
    }
    [own, inherited].concat()
}
