//! `extends`: one scenario that builds on another.

use std::path::{Path, PathBuf};

use toml::{Table, Value};

use super::builtin;
use super::mistake::{Key, suggest};
use super::names::default_name;
use super::source::Source;
use super::validate::{self, Setting};
use crate::error::Result;
use crate::import::text;
use crate::limits;

/// The lists whose items have names, and so can be changed one by one.
const LISTS: [&str; 11] = [
    "stairs",
    "ramps",
    "zones",
    "exits",
    "doors",
    "waypoints",
    "hazards",
    "crowds",
    "sources",
    "lines",
    "areas",
];

/// The scenarios that one extends, the nearest first.
#[derive(Clone, Debug, Default)]
pub struct Bases {
    pub texts: Vec<String>,
    /// The paths of those that are not built in.
    pub files: Vec<PathBuf>,
}

/// The parsed text of `source`, laid over the scenario that it extends, if any. What this reads is
/// added to `bases`.
pub fn resolve(source: &Source, folder: &Path, bases: &mut Bases) -> Result<Table> {
    let mut own = source.parse()?;
    let Some(name) = own.remove("extends") else { return Ok(own) };
    let refuse =
        |cause: &str, help: &str| source.error(Key::top("extends").mistake(cause).help(help));
    let usage = "name a built-in scenario, or a .toml file in the same folder";
    let Some(name) = name.as_str().filter(|name| !name.contains(['/', '\\'])) else {
        return Err(refuse("is not the name of a scenario", usage));
    };
    if bases.files.len() > limits::NESTING {
        return Err(refuse("goes on without end", "a scenario cannot extend itself"));
    }
    if own.contains_key("floors") {
        return Err(refuse(
            "cannot go with `floors`",
            "the floors are those of the scenario that is extended",
        ));
    }

    let path = folder.join(name);
    let base = match builtin::text(name) {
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
    let mut inherited = resolve(&base, folder, bases)?;
    // The base is checked alone, so that its mistakes are placed in its own file. It may be a bare plan.
    validate::spec(inherited.clone().into(), &Setting { folder: folder.into(), is_draft: true })
        .map_err(|mistake| base.error(mistake))?;
    inherited.remove("name");
    for (key, value) in inherited {
        inherit(&mut own, key, value);
    }
    Ok(own)
}

/// A lone table stands for a list of one.
pub fn items(value: Value) -> Vec<Value> {
    match value {
        Value::Array(items) => items,
        lone => vec![lone],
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
            changed.extend(std::mem::take(table));
            *table = changed;
        }
    }
    [own, inherited].concat()
}
