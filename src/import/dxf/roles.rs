//! What each layer of a drawing stands for.

use std::collections::HashSet;

use indexmap::IndexMap;
use wildmatch::WildMatch;

use super::drawing::{Drawing, Layer};
use super::suggest;
use crate::error::{Error, Result};
use crate::import::notes::{Kind, Notes};
use crate::import::{Options, quoted};

/// How many layers a message lists.
const LISTED: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Walkable,
    Obstacles,
    Exits,
    Starts,
    Waypoints,
    Journeys,
    Parameters,
    Walls,
    Doors,
    Stairs,
    Rooms,
    /// Wanted as a shape of its own.
    Chosen,
}

impl Role {
    fn in_jupedsim(layer: &str) -> Option<Self> {
        let own = layer.rfind("jps").map_or(own_name(layer), |start| &layer[start..]);
        let word = own.replace(['-', '_', ' '], "");
        Some(match word.trim_start_matches("jps").trim_end_matches('s') {
            "walkablearea" => Self::Walkable,
            "obstacle" => Self::Obstacles,
            "exit" => Self::Exits,
            "distribution" => Self::Starts,
            "waypoint" => Self::Waypoints,
            "journey" => Self::Journeys,
            "parameter" => Self::Parameters,
            _ => return None,
        })
    }

    pub fn plural(self) -> &'static str {
        match self {
            Self::Walkable => "outlines of the floor",
            Self::Obstacles => "obstacles",
            Self::Exits => "exits",
            Self::Starts => "start areas",
            Self::Waypoints => "waypoints",
            Self::Journeys => "journeys",
            Self::Parameters => "numbers of people",
            Self::Walls => "walls",
            Self::Doors => "doors",
            Self::Stairs => "stairs",
            Self::Rooms => "rooms",
            Self::Chosen => "shapes",
        }
    }
}

/// A layer's name without those of its parents, or of the file that it came from.
fn own_name(layer: &str) -> &str {
    let after =
        |name: &'_ str, separator| name.rfind(separator).map_or(0, |it| it + str::len(separator));
    let start = ["...", "::", "$", "|"].map(|separator| after(layer, separator));
    &layer[start.into_iter().max().unwrap_or(0)..]
}

pub struct Roles {
    /// The role of each layer that has one, by the layer's name in lower case.
    layers: IndexMap<String, Role>,
    /// The layers that hold exits only by a name such as `EXIT`, which architects also give to the
    /// layer of their signs.
    guessed_exits: Vec<String>,
    /// The user's names that match no layer.
    pub absent: Vec<String>,
}

impl Roles {
    /// A frozen layer has a role only if the user gives its very name.
    pub fn assign(drawing: &Drawing, options: &Options) -> Result<Self> {
        let within = Vec::from_iter(
            options
                .within
                .iter()
                .flat_map(|it| it.split(','))
                .map(|it| WildMatch::new(&it.trim().to_lowercase())),
        );
        let is_within =
            |key: &&String| within.is_empty() || within.iter().any(|it| it.matches(key));
        let thawed = || {
            drawing
                .layers
                .iter()
                .filter(|(_, layer)| !layer.is_frozen)
                .map(|(key, _)| key)
                .filter(is_within)
        };
        let of_jupedsim = thawed().filter_map(|key| Some((key.clone(), Role::in_jupedsim(key)?)));
        let layers = of_jupedsim.filter(|_| options.only.is_empty()).collect();
        let mut roles = Self { layers, guessed_exits: Vec::new(), absent: Vec::new() };
        if !roles.has(Role::Walkable) {
            let is_guessed = |key: &str, role: Role| role == Role::Exits && !key.contains("jps");
            roles.layers.retain(|key, role| options.exits.is_empty() || !is_guessed(key, *role));
            let guessed = roles.layers.iter().filter(|(key, role)| is_guessed(key, **role));
            roles.guessed_exits = guessed.map(|(key, _)| key.clone()).collect();
        }
        let listing = || {
            format!(
                "its layers, with the number of entities on each: {}",
                list(drawing.layers.values())
            )
        };
        for (names, role) in [
            (&options.walls, Role::Walls),
            (&options.exits, Role::Exits),
            (&options.doors, Role::Doors),
            (&options.stairs, Role::Stairs),
            (&options.rooms, Role::Rooms),
            (&options.only, Role::Chosen),
        ] {
            for name in names.iter().flat_map(|it| it.split(',')).map(str::trim) {
                let (lower, pattern) = (name.to_lowercase(), WildMatch::new(&name.to_lowercase()));
                let exact = drawing.layers.keys().filter(|key| **key == lower).filter(is_within);
                let mut found =
                    Vec::from_iter(thawed().filter(|key| pattern.matches(key)).chain(exact));
                if found.is_empty() {
                    found.extend(thawed().filter(|key| pattern.matches(own_name(key))));
                }
                // One floor of several may well lack stairs or exits, or some of the layers of
                // walls.
                if found.is_empty() && !options.is_one_of_several {
                    return Err(Error::input(format!("has nothing on a layer {}", quoted(name)))
                        .help(listing()));
                }
                roles.absent.extend(found.is_empty().then(|| name.to_owned()));
                roles.layers.extend(found.into_iter().map(|key| (key.clone(), role)));
            }
        }
        if ![Role::Walkable, Role::Walls, Role::Chosen].into_iter().any(|role| roles.has(role)) {
            let error = match options.walls.is_empty() {
                true => Error::input("has no layer `jps-walkablearea`, so the layers of its walls have to be named")
                    .help("as in `throng import FILE --walls LAYER -o plan.toml`, or `walls = [\"LAYER\"]` beside `file`"),
                false => Error::input(format!("has nothing on a layer {}", quoted(&options.walls.join(",")))),
            };
            let guess = suggest::flags(drawing)?.map(|it| format!("a guess is {it}"));
            return Err(guess.into_iter().fold(error.help(listing()), Error::help));
        }
        Ok(roles)
    }

    pub fn of(&self, layer: &str) -> Option<Role> {
        self.layers.get(layer).copied()
    }

    pub fn has(&self, role: Role) -> bool {
        self.layers.values().any(|it| *it == role)
    }

    /// `unread` has the layer and the kind of each entity that had a role, but no outline.
    pub fn note(&self, drawing: &Drawing, unread: &[(String, String)], notes: &mut Notes) {
        for (key, role) in self.layers.iter().take(LISTED) {
            let layer = &drawing.layers[key];
            let kinds = Vec::from_iter(
                layer
                    .kinds
                    .iter()
                    .take(LISTED)
                    .map(|(kind, count)| format!("{count} {}", kind.escape_debug())),
            );
            notes.add(
                Kind::Took,
                format!(
                    "the layer {} as {}: {}",
                    quoted(&layer.name),
                    role.plural(),
                    kinds.join(", ")
                ),
            );
        }
        notes.count(Kind::Took, self.layers.len().saturating_sub(LISTED), "more layer", "");
        for key in self.guessed_exits.iter().filter(|it| self.of(it) == Some(Role::Exits)) {
            let name = quoted(&drawing.layers[key].name);
            notes.add(Kind::Assumed, format!("that the layer {name} holds exits, and not signs"));
        }
        let parents = |of: Role| {
            let layers = self.layers.iter().filter(|(_, role)| **role == of);
            HashSet::<_>::from_iter(layers.map(|(key, _)| &key[..key.len() - own_name(key).len()]))
        };
        if parents(Role::Walkable).len() > 1 {
            notes.add(
                Kind::Assumed,
                "that the walkable areas of several parent layers are one floor",
            );
        }
        let mut counts: IndexMap<_, usize> = IndexMap::new();
        unread.iter().for_each(|it| *counts.entry(it).or_default() += 1);
        for ((layer, kind), count) in counts {
            let (weight, why) = match kind.as_str() {
                "TEXT" | "MTEXT" | "DIMENSION" | "POINT" | "LEADER" | "MULTILEADER" | "XLINE"
                | "RAY" => (Kind::Skipped, "it has no outline"),
                "INSERT" => (Kind::Lost, "the block is empty, frozen, or in another file"),
                _ => (Kind::Lost, "this kind is not read; explode it into lines"),
            };
            notes.add(
                weight,
                format!(
                    "{count} {} on the layer {}: {why}",
                    kind.escape_debug(),
                    quoted(&drawing.layers[layer].name)
                ),
            );
        }
        for (is_frozen, what) in [(false, "layers with no role"), (true, "frozen layers")] {
            let unused = drawing
                .layers
                .iter()
                .filter(|(key, it)| it.is_frozen == is_frozen && self.of(key).is_none());
            let listed = list(unused.map(|(_, layer)| layer));
            if !listed.is_empty() {
                notes.add(Kind::Skipped, format!("{what}, which `--walls` can name: {listed}"));
            }
        }
    }
}

fn list<'a>(layers: impl Iterator<Item = &'a Layer>) -> String {
    let entry = |layer: &Layer| {
        format!("{} ({})", quoted(&layer.name), layer.kinds.values().sum::<usize>())
    };
    let mut entries = Vec::from_iter(layers.filter(|it| !it.kinds.is_empty()).map(entry));
    if entries.len() > LISTED {
        let more = entries.split_off(LISTED).len();
        entries.push(format!("and {more} more"));
    }
    entries.join(", ")
}
