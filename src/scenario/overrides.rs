//! `--set KEY=VALUE`: changes one value of a parsed scenario.

use toml::{Table, Value};

use super::lists::{LISTS, items};
use super::mistake::{Checked, Key, Segment};
use super::names::default_name;
use super::{building, parameters};

const EVERY: &str = "*";
const NEW: &str = "+";
/// Keys that are different ways to say one thing, so that setting one clears the other.
pub const ALTERNATIVES: [(&str, &str); 4] =
    [("count", "density"), ("density", "count"), ("rate", "profile"), ("profile", "rate")];

/// Sets `key` to `value`, and returns where that turned out to be.
///
/// An item of a list is chosen by its name or, failing that, by its position from 0. `*` chooses all, and `+` adds one.
/// A parameter goes by its bare name too.
pub fn apply(root: &mut Value, key: &str, value: &str) -> Checked<Vec<Key>> {
    let (mut segments, value) = (split(key), value.trim());
    let declared = root.get(parameters::TABLE).and_then(Value::as_table);
    let declared = Vec::from_iter(declared.into_iter().flat_map(Table::keys));
    match &segments[..] {
        [name] if declared.contains(&name) => segments.insert(0, parameters::TABLE.to_owned()),
        [table, name] if table == parameters::TABLE && !declared.contains(&name) => {
            return Err(Key::top(table).unknown("parameter", name, &declared));
        }
        _ => {}
    }
    if segments == ["extends"] {
        return Err(Key::top("extends").mistake("can be set only in the scenario's own file"));
    }
    let is_name = segments.last().is_some_and(|last| ["name", "floor"].contains(&last.as_str()));
    let value = match value.parse() {
        Ok(parsed @ Value::String(_)) => parsed,
        Ok(parsed) if !is_name => parsed,
        // Shells eat quotes, so a bare word is text.
        _ => Value::String(value.to_owned()),
    };
    if let ([list, last], Some(root)) = (&segments[..], root.as_table_mut())
        && last == NEW
        && LISTS.contains(&&list[..])
    {
        let own = root.remove(list).map(items).unwrap_or_default();
        let at = Key::top(list).item(own.len());
        root.insert(list.clone(), [own, vec![value]].concat().into());
        return Ok(vec![at]);
    }
    add_stand_in(root, &segments);
    let (mut pending, mut set) = (vec![(root, Key::default(), &segments[..])], Vec::new());
    while let Some((node, at, segments)) = pending.pop() {
        let Some((segment, rest)) = segments.split_first() else {
            *node = value.clone();
            set.push(at);
            continue;
        };
        let is_empty = node.as_array().map(Vec::len).or(node.as_table().map(Table::len)) == Some(0);
        if segment == EVERY && is_empty {
            return Err(at.mistake("has no items for `*` to stand for"));
        }
        let is_list = matches!(&at.0[..], [Segment::Field(list)] if *list == "floors" || LISTS.contains(&&list[..]));
        // A lone table stands for a list of one.
        if segment == EVERY && is_list && node.is_table() {
            pending.push((node, at.item(0), rest));
            continue;
        }
        match node {
            Value::Table(table) => {
                if rest.is_empty() {
                    table.retain(|other, _| !ALTERNATIVES.contains(&(segment, other)));
                }
                let child = table.entry(segment).or_insert_with(|| Table::new().into());
                pending.push((child, at.field(segment), rest));
            }
            Value::Array(items) => {
                let chosen = match position(items, segment, &at) {
                    Err(_) if segment == EVERY => 0..items.len(),
                    index => index.map(|index| index..index + 1)?,
                };
                let children = chosen.clone().zip(&mut items[chosen]).rev();
                pending.extend(children.map(|(index, item)| (item, at.item(index), rest)));
            }
            other => {
                let cause = format!("is a single {}, with no `{segment}` in it", other.type_str());
                return Err(at.mistake(cause).help("set the whole value instead"));
            }
        }
    }
    Ok(set)
}

/// The items of a building are not written out, so a change to one needs an item with its name.
fn add_stand_in(root: &mut Value, segments: &[String]) {
    let ([list, name, _, ..], Some(root)) = (segments, root.as_table_mut()) else { return };
    if root.contains_key("building") && building::LISTS.contains(&&list[..]) {
        let mut own = root.remove(list).map(items).unwrap_or_default();
        if position(&own, name, &Key::top(list)).is_err() {
            own.push(Table::from_iter([("name".to_owned(), name.as_str().into())]).into());
        }
        root.insert(list.clone(), own.into());
    }
}

fn position(items: &[Value], segment: &str, at: &Key) -> Checked<usize> {
    let list = match at.0.last() {
        Some(Segment::Field(list)) => list,
        _ => "items",
    };
    let name_of = |item: &Value| item.get("name").and_then(Value::as_str).map(str::to_owned);
    let names: Vec<String> = (items.iter().enumerate())
        .map(|(index, item)| name_of(item).unwrap_or_else(|| default_name(list, index)))
        .collect();
    (names.iter().position(|name| name == segment))
        .or_else(|| segment.parse().ok().filter(|&index| index < items.len()))
        .ok_or_else(|| at.unknown("item", segment, &names))
}

/// Splits at the dots outside double quotes. `crowds[0]` is another way to write `crowds.0`.
fn split(key: &str) -> Vec<String> {
    let (mut segments, mut current, mut quoted) = (Vec::new(), String::new(), false);
    for c in key.trim().chars() {
        match c {
            '"' => quoted = !quoted,
            '.' | '[' if !quoted => segments.push(std::mem::take(&mut current)),
            ']' if !quoted => {}
            _ => current.push(c),
        }
    }
    segments.push(current);
    segments
}
