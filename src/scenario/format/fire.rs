//! The keys of smoke, and of the limits that make a place untenable.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Shape;
use crate::scenario::reading::{List, Words, table};

table! {
    "smoke, written under [[smoke]]",
    pub struct Smoke {
        /// Unique within its list. Without one it is numbered.
        pub name: Option<String>,
        /// The `.smv` file of an FDS case. The path is relative to the scenario.
        pub file: Option<String>,
        /// `[dx, dy, dz]`, which is added to the case's coordinates.
        pub offset: Option<[f64; 3]>,
        /// The time of the run at which the case's clock is 0.
        pub start: Option<f64>,
        /// How far above each floor the case is sampled. By default, 1.8 m.
        pub height: Option<f64>,
        /// The floors that the case is for. By default, all.
        #[serde(default)]
        pub floors: Words,
        /// The floor of its `area`; by default the first.
        pub floor: Option<String>,
        /// Where the given values hold, or the only part of the plan that the case is for.
        pub area: Option<List<Shape>>,
        /// The extinction coefficient, in 1/m.
        pub extinction: Option<Course>,
        /// Carbon monoxide.
        pub co_ppm: Option<Course>,
        /// Carbon dioxide, by volume.
        pub co2_percent: Option<Course>,
        /// Oxygen, by volume.
        pub o2_percent: Option<Course>,
        /// Hydrogen cyanide.
        pub hcn_ppm: Option<Course>,
        /// In °C.
        pub temperature: Option<Course>,
        /// Radiant, in kW/m².
        pub heat_flux: Option<Course>,
    }
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a number, or [[time, value], ...]")]
pub enum Course {
    Steady(f64),
    Changing(Vec<[f64; 2]>),
}

table! {
    "a table such as { extinction = 0.3 }",
    #[derive(Default)]
    pub struct Tenability {
        /// The most, in 1/m. By default 0.23. `inf` is no limit.
        pub extinction: Option<f64>,
        /// In its place: the least visibility in meters, which is 3 over the extinction.
        pub visibility: Option<f64>,
        /// The most carbon monoxide.
        pub co_ppm: Option<f64>,
        /// The most carbon dioxide.
        pub co2_percent: Option<f64>,
        /// The least oxygen.
        pub o2_percent: Option<f64>,
        /// The most hydrogen cyanide.
        pub hcn_ppm: Option<f64>,
        /// The most, in °C. By default 60.
        pub temperature: Option<f64>,
        /// The most, in kW/m². By default 2.5.
        pub heat_flux: Option<f64>,
        /// The greatest dose of someone who had stood there from the start. By default 0.3.
        pub fed: Option<f64>,
        /// Whether the heat dose is that of clothed people. By default it is not.
        pub clothed: Option<bool>,
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum SmokeSpeed {
    #[default]
    FrantzichNilsson,
    Fridolf,
    None,
}
