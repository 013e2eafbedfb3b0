//! `--set KEY=VALUE`: changes one value of a parsed scenario.

use toml::{Table, Value};

use super::mistake::{Checked, Key, Segment};
use super::names::default_name;

/// Keys that are different ways to say one thing, so that setting one clears the other.
const ALTERNATIVES: [(&str, &str); 2] = [("count", "density"), ("density", "count")];

/// Sets `key` to `value`, and returns where that turned out to be.
///
/// An item of a list is chosen by its name or, failing that, by its position from 0.
pub fn apply(root: &mut Value, key: &str, value: &str) -> Checked<Key> {
    let segments = split(key);
    if segments == ["extends"] {
        return Err(Key::top("extends").mistake("can be set only in the scenario's own file"));
    }
    let (mut node, mut at) = (root, Key::default());
    for (depth, segment) in segments.iter().enumerate() {
        node = match node {
            Value::Table(table) => {
                if depth + 1 == segments.len() {
                    table.retain(|other, _| !ALTERNATIVES.contains(&(segment, other)));
                }
                at = at.field(segment);
                table.entry(segment).or_insert_with(|| Table::new().into())
            }
            Value::Array(items) => {
                let index = position(items, segment, &at)?;
                at = at.item(index);
                &mut items[index]
            }
            other => {
                let cause = format!("is a single {}, with no `{segment}` in it", other.type_str());
                return Err(at.mistake(cause).help("set the whole value instead"));
            }
        };
    }
    let value = value.trim();
    let is_name = segments.last().is_some_and(|last| ["name", "floor"].contains(&last.as_str()));
    *node = match value.parse() {
        Ok(parsed @ Value::String(_)) => parsed,
        Ok(parsed) if !is_name => parsed,
        // Shells eat quotes, so a bare word is text.
        _ => Value::String(value.to_owned()),
    };
    Ok(at)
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
