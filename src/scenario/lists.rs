//! The lists of a parsed scenario, before it is checked.

use toml::{Table, Value};

/// The lists whose items have names, and so can be changed one by one.
pub const LISTS: [&str; 22] = [
    "stairs",
    "ramps",
    "escalators",
    "walkways",
    "lifts",
    "smoke",
    "zones",
    "exits",
    "doors",
    "waypoints",
    "hazards",
    "crowds",
    "sources",
    "lines",
    "areas",
    "services",
    "stages",
    "journeys",
    "refuges",
    "occupants",
    "criteria",
    "underlays",
];

/// Lays keys over an item. The shapes of a floor are added to those that it has.
pub fn add_shapes(item: &mut Table, own: impl IntoIterator<Item = (String, Value)>) {
    for (key, value) in own {
        let joined = match item.remove(&key).filter(|_| key == "walkable" || key == "obstacles") {
            Some(inherited) => [items(value), items(inherited)].concat().into(),
            None => value,
        };
        item.insert(key, joined);
    }
}

/// A lone table stands for a list of one.
pub fn items(value: Value) -> Vec<Value> {
    match value {
        Value::Array(items) => items,
        lone => vec![lone],
    }
}
