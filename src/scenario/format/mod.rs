//! The keys of a scenario file and the types of their values. Nothing here is checked yet.
//!
//! Counts are floats, so that `1e5` is accepted and `-3` or `2.5` gets a message about its value.
//! The comment on a key is what an editor shows for it, by way of the JSON Schema.

mod building;
mod evacuation;
mod fire;
mod journeys;
mod model;
mod people;
mod places;
mod shapes;
mod transport;

pub use building::*;
pub use evacuation::*;
pub use fire::*;
use indexmap::IndexMap;
pub use journeys::*;
pub use model::*;
pub use people::*;
pub use places::*;
use schemars::JsonSchema;
use serde::Deserialize;
pub use shapes::*;
pub use transport::*;

use super::reading::{List, Words};

/// The version of the format that this build reads.
pub const VERSION: u32 = 1;

/// A scenario of the crowd simulator Throng. Units are meters, seconds and persons.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(title = "Throng scenario", extend("anyOf" = [{ "required": ["floors"] }, { "required": ["extends"] }, { "required": ["building"] }]))]
pub struct Document {
    /// The version of this format.
    pub version: Option<f64>,
    // Resolved before the rest is read. It is here so that a misspelling of it is recognized.
    /// A built-in scenario, or the path to a file, to build on.
    #[serde(rename = "extends")]
    pub _extends: Option<String>,
    /// Shown in results.
    pub name: Option<String>,
    /// Every random draw follows from it.
    pub seed: Option<u64>,
    /// The run stops after this many seconds.
    pub time_limit: Option<f64>,
    // They are put into the formulas before the rest is read.
    /// Numbers with names. Any number can be a formula of them, such as "4 + $door / 2".
    #[serde(rename = "parameters")]
    pub _parameters: Option<IndexMap<String, f64>>,
    /// The names of exits, doors and stairs that are closed for the whole run.
    #[serde(default)]
    pub out_of_use: Words,
    /// The rules that people move by.
    #[serde(default)]
    pub model: Model,
    /// The maps of density and behavior.
    #[serde(default)]
    pub maps: Maps,
    /// When everyone is told to leave.
    pub alarm: Option<Alarm>,
    /// Shapes with names, for use as `{ shape = "name" }`.
    #[serde(default)]
    pub shapes: IndexMap<String, List<Shape>>,
    /// The longitude and the latitude of the point (0, 0).
    pub origin: Option<[f64; 2]>,
    // It is turned into floors and the rest before they are read.
    /// A model, or drawings, that floors, rooms, doors, stairs, exits and people are read from.
    #[serde(rename = "building")]
    pub _building: Option<Building>,
    /// Where people can walk.
    #[serde(default)]
    pub floors: List<Floor>,
    /// Stairs between floors.
    #[serde(default)]
    pub stairs: List<Stair>,
    /// Ramps between floors.
    #[serde(default)]
    pub ramps: List<Stair>,
    /// Stairs that carry people.
    #[serde(default)]
    pub escalators: List<Conveyor>,
    /// Moving walkways.
    #[serde(default)]
    pub walkways: List<Conveyor>,
    /// Lifts that take people out.
    #[serde(default)]
    pub lifts: List<Lift>,
    /// Places that slow people down, or are one-way.
    #[serde(default)]
    pub zones: List<Zone>,
    /// Whoever enters one is out.
    #[serde(default)]
    pub exits: List<Exit>,
    /// Lines that can close, or limit the flow.
    #[serde(default)]
    pub doors: List<Door>,
    /// Places that people visit before leaving.
    #[serde(default)]
    pub waypoints: List<Waypoint>,
    /// Security lanes, bars and toilets: places where people queue to be served.
    #[serde(default)]
    pub services: List<Service>,
    /// Places that draw an audience.
    #[serde(default)]
    pub stages: List<Stage>,
    /// Lists of stops with names, for use in a `via`.
    #[serde(default)]
    pub journeys: List<Journey>,
    /// Places where certain people are safe without leaving.
    #[serde(default)]
    pub refuges: List<Refuge>,
    /// Types of occupants, for crowds and sources to be made of.
    #[serde(default)]
    pub occupants: List<Occupant>,
    /// Fires and the like.
    #[serde(default)]
    pub hazards: List<Hazard>,
    /// Smoke, gases and heat: from FDS, or as given values.
    #[serde(default)]
    pub smoke: List<Smoke>,
    /// The limits behind ASET.
    pub tenability: Option<Tenability>,
    /// The people who are there at the start.
    #[serde(default)]
    pub crowds: List<Crowd>,
    /// Places where people come in.
    #[serde(default)]
    pub sources: List<Source>,
    /// They count who crosses.
    #[serde(default)]
    pub lines: List<Line>,
    /// They measure density and speed.
    #[serde(default)]
    pub areas: List<Area>,
    /// Site plans and aerial pictures that the window shows under the floors.
    #[serde(default)]
    pub underlays: List<Underlay>,
    /// Changes that nobody sees coming.
    #[serde(default)]
    pub actions: List<Action>,
    /// Limits that the results have to keep.
    #[serde(default)]
    pub criteria: List<Criterion>,
}

/// In draft 7, which editors know best.
pub fn schema() -> schemars::Schema {
    // TOML has no null.
    let without_null = schemars::transform::RecursiveTransform(|schema: &mut schemars::Schema| {
        for key in ["type", "anyOf"] {
            if let Some(choices) = schema.get_mut(key).and_then(|it| it.as_array_mut()) {
                choices.retain(|choice| choice != "null" && choice["type"] != "null");
            }
        }
    });
    let with_formulas = schemars::transform::RecursiveTransform(|schema: &mut schemars::Schema| {
        let types = schema.get("type").map(|it| it.as_array().map_or(it, |it| &it[0]));
        if types.is_some_and(|it| it == "number") {
            schema.insert("type".into(), ["number", "string"].into());
            schema.insert("pattern".into(), "\\$".into());
        }
    });
    let settings = schemars::generate::SchemaSettings::draft07()
        .with_transform(without_null)
        .with_transform(with_formulas);
    settings.into_generator().into_root_schema_for::<Document>()
}
