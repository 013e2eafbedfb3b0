//! Gives each item of a scenario's lists its key, a name of its own and its floor.

use std::collections::HashSet;

use super::mistake::{Checked, Key};
use super::spec::{Floor, Label};

/// What an item without a `name` is called. `list` is a key such as `exits`.
pub fn default_name(list: &str, index: usize) -> String {
    match (list, index) {
        ("floors", 0) => "ground".to_owned(),
        _ => format!("{}-{}", noun(list), index + 1),
    }
}

fn noun(list: &str) -> &str {
    if list == "criteria" { "criterion" } else { list.strip_suffix('s').unwrap_or(list) }
}

pub fn printable(name: &str, key: &Key) -> Checked<String> {
    if name.trim().is_empty() || name.chars().any(char::is_control) {
        return Err(
            key.mistake("a name cannot be empty, or hold line breaks or control characters")
        );
    }
    Ok(name.to_owned())
}

/// The index of `name` among `known`, which are the names of all things of the kind `what`.
pub fn find<'a>(
    name: &str,
    known: impl Iterator<Item = &'a String>,
    what: &str,
    key: &Key,
) -> Checked<usize> {
    let known: Vec<&String> = known.collect();
    known.iter().position(|other| *other == name).ok_or_else(|| key.unknown(what, name, &known))
}

/// Goes through one list.
pub struct Names<'a> {
    list: &'static str,
    limit: usize,
    floors: &'a [Floor],
    items: usize,
    taken: HashSet<String>,
}

impl<'a> Names<'a> {
    pub fn of(list: &'static str, limit: usize, floors: &'a [Floor]) -> Self {
        Self { list, limit, floors, items: 0, taken: HashSet::new() }
    }

    /// Goes on to another list, whose names must differ from those so far.
    pub fn then(self, list: &'static str, limit: usize) -> Self {
        Self { list, limit, items: 0, ..self }
    }

    pub fn next(&mut self, name: &Option<String>, floor: &Option<String>) -> Checked<Label> {
        self.at(Key::top(self.list).item(self.items), name, floor)
    }

    /// The same, for an item that is written somewhere else.
    pub fn at(
        &mut self,
        key: Key,
        name: &Option<String>,
        floor: &Option<String>,
    ) -> Checked<Label> {
        let name = match name {
            Some(name) => printable(name, &key.field("name"))?,
            None => default_name(self.list, self.items),
        };
        self.items += 1;
        self.check_count(self.items, &key)?;
        let floors = self.floors.iter().map(|floor| &floor.name);
        let floor = floor
            .as_ref()
            .map_or(Ok(0), |floor| find(floor, floors, "floor", &key.field("floor")))?;
        Ok(Label { name: self.claim(name, &key)?, key, floor })
    }

    pub fn claim(&mut self, name: String, key: &Key) -> Checked<String> {
        if !self.taken.insert(name.clone()) {
            let noun = if self.list == "sources" { "crowd or source" } else { noun(self.list) };
            return Err(key
                .field("name")
                .mistake(format!("another {noun} is already called `{name}`")));
        }
        Ok(name)
    }

    pub fn check_count(&self, count: usize, key: &Key) -> Checked<()> {
        if count > self.limit {
            return Err(key.mistake(format!("too many {}: the limit is {}", self.list, self.limit)));
        }
        Ok(())
    }

    pub fn require_one(&self) -> Checked<()> {
        if self.items == 0 {
            return Err(
                Key::top(self.list).mistake(format!("needs at least one {}", noun(self.list)))
            );
        }
        Ok(())
    }
}
