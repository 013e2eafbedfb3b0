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
    pub maps: Maps,
    #[serde(default)]
    pub shapes: IndexMap<String, List<Shape>>,
    pub floors: List<Floor>,
    #[serde(default)]
    pub stairs: List<Stair>,
    #[serde(default)]
    pub ramps: List<Stair>,
    #[serde(default)]
    pub zones: List<Zone>,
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
    #[serde(default)]
    pub actions: List<Action>,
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
        pub door_flow: Option<f64>,
        pub hurry: Option<f64>,
        pub careful_gap: Option<f64>,
        pub tussle_time: Option<f64>,
    }
}

table! {
    "a table of map parameters",
    #[derive(Default)]
    pub struct Maps {
        pub enabled: Option<bool>,
        pub cell_size: Option<f64>,
        pub memory: Option<f64>,
        pub entropy_weight: Option<f64>,
        pub surprise_weight: Option<f64>,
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
    "a stair or a ramp, written under [[stairs]] or [[ramps]]",
    pub struct Stair {
        pub name: Option<String>,
        pub lower: String,
        pub upper: String,
        pub path: Vec<[f64; 2]>,
        pub width: f64,
        pub speed_up: Option<f64>,
        pub speed_down: Option<f64>,
        pub flow_up: Option<f64>,
        pub flow_down: Option<f64>,
        #[serde(default)]
        pub repeat: List<Repeat>,
    }
}

table! {
    "a zone, written under [[zones]]",
    pub struct Zone {
        pub name: Option<String>,
        pub floor: Option<String>,
        pub area: List<Shape>,
        pub speed_factor: Option<f64>,
        pub one_way: Option<f64>,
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

/// The keys that crowds and sources share.
pub struct Habits<'a> {
    pub exit: &'a Option<ExitChoice>,
    pub via: &'a [String],
    pub takes_stairs: Option<bool>,
    pub group_size: &'a Option<Quantity>,
    pub speed: &'a Option<Quantity>,
    pub aggressiveness: &'a Option<Quantity>,
    pub carefulness: &'a Option<Quantity>,
    pub aggressive_share: Option<f64>,
    pub careful_share: Option<f64>,
    /// f0 to f4.
    pub constants: [&'a Option<Quantity>; 5],
}

/// A table that has the keys of [`Habits`] after its own. Serde's `flatten` would let unknown keys pass.
macro_rules! table_with_habits {
    ($expecting:literal, pub struct $name:ident { $($own:tt)* }) => {
        table! {
            $expecting,
            pub struct $name {
                $($own)*
                exit: Option<ExitChoice>,
                #[serde(default)]
                via: Vec<String>,
                takes_stairs: Option<bool>,
                group_size: Option<Quantity>,
                speed: Option<Quantity>,
                aggressiveness: Option<Quantity>,
                carefulness: Option<Quantity>,
                aggressive_share: Option<f64>,
                careful_share: Option<f64>,
                f0: Option<Quantity>,
                f1: Option<Quantity>,
                f2: Option<Quantity>,
                f3: Option<Quantity>,
                f4: Option<Quantity>,
            }
        }

        impl $name {
            pub fn habits(&self) -> Habits<'_> {
                Habits {
                    exit: &self.exit,
                    via: &self.via,
                    takes_stairs: self.takes_stairs,
                    group_size: &self.group_size,
                    speed: &self.speed,
                    aggressiveness: &self.aggressiveness,
                    carefulness: &self.carefulness,
                    aggressive_share: self.aggressive_share,
                    careful_share: self.careful_share,
                    constants: [&self.f0, &self.f1, &self.f2, &self.f3, &self.f4],
                }
            }
        }
    };
}

table_with_habits! {
    "a crowd, written under [[crowds]]",
    pub struct Crowd {
        pub name: Option<String>,
        pub floor: Option<String>,
        pub area: Option<List<Shape>>,
        pub count: Option<f64>,
        pub density: Option<f64>,
        pub positions: Option<Vec<[f64; 2]>>,
        pub follows: Option<String>,
        pub delay: Option<Quantity>,
    }
}

table_with_habits! {
    "a source, written under [[sources]]",
    pub struct Source {
        pub name: Option<String>,
        pub floor: Option<String>,
        pub area: List<Shape>,
        pub rate: f64,
        pub count: Option<f64>,
        pub start: Option<f64>,
        pub end: Option<f64>,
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
    "an action, written under [[actions]]",
    pub struct Action {
        pub at: f64,
        pub hazard: Option<Hazard>,
        pub remove_hazard: Option<String>,
        pub close_exit: Option<String>,
        pub open_exit: Option<String>,
        pub close_door: Option<String>,
        pub open_door: Option<String>,
        pub aggressive_share: Option<f64>,
        pub careful_share: Option<f64>,
        pub entropy_weight: Option<f64>,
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
