//! The keys of a scenario file and the types of their values. Nothing here is checked yet.
//!
//! Counts are floats, so that `1e5` is accepted and `-3` or `2.5` gets a message about its value.

use indexmap::IndexMap;
use serde::Deserialize;

use super::reading::{List, Plain, table};

/// The version of the format that this build reads.
pub const VERSION: u32 = 1;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Document {
    pub version: Option<f64>,
    /// Resolved before the rest is read. It is here so that a misspelling of it is recognized.
    #[serde(rename = "extends")]
    pub _extends: Option<String>,
    pub name: Option<String>,
    pub seed: Option<u64>,
    pub time_limit: Option<f64>,
    #[serde(default)]
    pub model: Model,
    #[serde(default)]
    pub shapes: IndexMap<String, List<Shape>>,
    pub floors: List<Floor>,
    pub exits: List<Exit>,
    #[serde(default)]
    pub doors: List<Door>,
    #[serde(default)]
    pub waypoints: List<Waypoint>,
    #[serde(default)]
    pub hazards: List<Hazard>,
    #[serde(default)]
    pub crowds: List<Crowd>,
    #[serde(default)]
    pub sources: List<Source>,
    #[serde(default)]
    pub lines: List<Line>,
    #[serde(default)]
    pub areas: List<Area>,
}

table! {
    "a table of model parameters",
    #[derive(Default)]
    pub struct Model {
        #[serde(default, rename = "movement")]
        pub _movement: Movement,
        #[serde(default)]
        pub profile: Profile,
        #[serde(default)]
        pub congestion: Congestion,
        pub cell_size: Option<f64>,
        pub diagonal_costs: Option<bool>,
        pub discount: Option<f64>,
        pub time_gap: Option<f64>,
        pub neighbor_cost: Option<f64>,
        pub patience: Option<f64>,
        pub swap_time: Option<f64>,
        pub hazard_detour: Option<f64>,
        pub cohesion: Option<f64>,
        pub replan_interval: Option<f64>,
    }
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Movement {
    #[default]
    Layered,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Congestion {
    #[default]
    Ignore,
    Avoid,
    Reroute,
}

impl Congestion {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ignore => "ignore",
            Self::Avoid => "avoid",
            Self::Reroute => "reroute",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Profile {
    #[default]
    Measured,
    Design,
    Paper,
}

impl Profile {
    pub fn name(self) -> &'static str {
        match self {
            Self::Measured => "measured",
            Self::Design => "design",
            Self::Paper => "paper",
        }
    }
}

table! {
    "a floor, written under [[floors]]",
    pub struct Floor {
        pub name: Option<String>,
        pub walkable: List<Shape>,
        #[serde(default)]
        pub obstacles: List<Shape>,
    }
}

table! {
    "an exit, written under [[exits]]",
    pub struct Exit {
        pub name: Option<String>,
        pub floor: Option<String>,
        pub area: List<Shape>,
        #[serde(default)]
        pub closed: Vec<[f64; 2]>,
        pub max_flow: Option<f64>,
        #[serde(default)]
        pub repeat: List<Repeat>,
    }
}

table! {
    "a crowd, written under [[crowds]]",
    pub struct Crowd {
        pub name: Option<String>,
        pub floor: Option<String>,
        pub area: Option<List<Shape>>,
        pub count: Option<f64>,
        pub density: Option<f64>,
        pub positions: Option<Vec<[f64; 2]>>,
        pub exit: Option<ExitChoice>,
        #[serde(default)]
        pub via: Vec<String>,
        pub group_size: Option<Quantity>,
        pub follows: Option<String>,
        pub speed: Option<Quantity>,
        pub delay: Option<Quantity>,
        pub aggressiveness: Option<Quantity>,
        pub carefulness: Option<Quantity>,
    }
}

table! {
    "a source, written under [[sources]]",
    pub struct Source {
        pub name: Option<String>,
        pub floor: Option<String>,
        pub area: List<Shape>,
        pub rate: f64,
        pub count: Option<f64>,
        pub start: Option<f64>,
        pub end: Option<f64>,
        pub exit: Option<ExitChoice>,
        #[serde(default)]
        pub via: Vec<String>,
        pub group_size: Option<Quantity>,
        pub speed: Option<Quantity>,
    }
}

table! {
    "a door, written under [[doors]]",
    pub struct Door {
        pub name: Option<String>,
        pub floor: Option<String>,
        pub from: [f64; 2],
        pub to: [f64; 2],
        #[serde(default)]
        pub closed: Vec<[f64; 2]>,
        pub max_flow: Option<f64>,
    }
}

table! {
    "a waypoint, written under [[waypoints]]",
    pub struct Waypoint {
        pub name: Option<String>,
        pub floor: Option<String>,
        pub area: List<Shape>,
        pub dwell: Option<Quantity>,
    }
}

table! {
    "a hazard, written under [[hazards]]",
    #[derive(Default)]
    pub struct Hazard {
        pub name: Option<String>,
        pub floor: Option<String>,
        pub center: [f64; 2],
        pub inner_radius: f64,
        pub outer_radius: Option<f64>,
        pub intensity: Option<f64>,
        pub start: Option<f64>,
        pub end: Option<f64>,
        pub growth: Option<f64>,
        pub max_radius: Option<f64>,
    }
}

table! {
    "a line, written under [[lines]]",
    pub struct Line {
        pub name: Option<String>,
        pub floor: Option<String>,
        pub from: [f64; 2],
        pub to: [f64; 2],
    }
}

table! {
    "an area, written under [[areas]]",
    pub struct Area {
        pub name: Option<String>,
        pub floor: Option<String>,
        pub area: List<Shape>,
        pub start: Option<f64>,
        pub end: Option<f64>,
    }
}

table! {
    "a shape such as { rect = [x0, y0, x1, y1] }",
    pub struct Shape {
        pub rect: Option<[f64; 4]>,
        pub polygon: Option<Vec<[f64; 2]>>,
        pub circle: Option<[f64; 3]>,
        pub line: Option<Vec<[f64; 2]>>,
        pub arc: Option<[f64; 5]>,
        pub wkt: Option<String>,
        pub file: Option<String>,
        pub group: Option<List<Shape>>,
        pub shape: Option<String>,
        pub width: Option<f64>,
        #[serde(default)]
        pub except: List<Shape>,
        #[serde(default)]
        pub repeat: List<Repeat>,
    }
}

table! {
    "a repeat such as { count = 5, step = [2, 0] }",
    pub struct Repeat {
        pub count: Option<f64>,
        pub mirror: Option<[[f64; 2]; 2]>,
        pub step: Option<[f64; 2]>,
        pub around: Option<[f64; 2]>,
        pub turn: Option<f64>,
        pub start: Option<f64>,
        pub outward: Option<f64>,
    }
}

/// The name of an exit, or names with shares.
pub type ExitChoice = Plain<String, IndexMap<String, f64>>;

pub type Quantity = Plain<f64, Distribution>;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Distribution {
    pub uniform: Option<[f64; 2]>,
    pub normal: Option<[f64; 2]>,
    pub lognormal: Option<[f64; 2]>,
    pub min: Option<f64>,
    pub max: Option<f64>,
}
