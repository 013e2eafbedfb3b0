//! The keys of `[model]` and `[maps]`.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::scenario::reading::table;

table! {
    "a table of model parameters",
    #[derive(Default)]
    pub struct Model {
        /// `layered` for cells, or `steering` for discs in continuous space.
        #[serde(default)]
        pub movement: Movement,
        /// How often those who steer plan, look around and react.
        pub decimation: Option<Decimation>,
        /// Whether a few who steer plan their way out of a deadlock. By default they do.
        pub space_time_planning: Option<bool>,
        /// `measured` for laboratory flows, `design` for engineering codes, `paper` for the published rules.
        #[serde(default)]
        pub profile: Profile,
        /// What people do about queues.
        #[serde(default)]
        pub congestion: Congestion,
        /// In meters. Flows are realistic only near 0.4.
        pub cell_size: Option<f64>,
        /// Whether a diagonal step counts as √2 in planning.
        pub diagonal_costs: Option<bool>,
        /// The paper's γ.
        pub discount: Option<f64>,
        /// How long a vacated cell stays closed, in seconds.
        pub time_gap: Option<f64>,
        /// What each neighbor of a cell costs, in cells of progress.
        pub neighbor_cost: Option<f64>,
        /// How long a person goes without progress before trying harder, in seconds.
        pub patience: Option<f64>,
        /// What trading places costs, in seconds.
        pub swap_time: Option<f64>,
        /// How much longer a walk counts where a hazard's value has fallen to 1/e.
        pub hazard_detour: Option<f64>,
        /// How smoke slows people.
        pub smoke_speed: Option<super::SmokeSpeed>,
        /// How much longer a walk counts at 5 m of visibility. With 0, nobody turns back from smoke.
        pub smoke_detour: Option<f64>,
        /// From 0 to 5: how strongly groups keep together.
        pub cohesion: Option<f64>,
        /// The seconds between plans while queues or hazards grow.
        pub replan_interval: Option<f64>,
        /// Persons per second and meter of clear width.
        pub door_flow: Option<f64>,
        /// Whether SFPE's boundary layers come off every width. By default they do not.
        pub boundary_layers: Option<bool>,
        /// The most that temperament adds to a person's speed, as a share of it.
        pub hurry: Option<f64>,
        /// The most seconds that temperament adds to the time gap.
        pub careful_gap: Option<f64>,
        /// How long a cell stays closed after two people have pushed for it, in seconds.
        pub tussle_time: Option<f64>,
    }
}

table! {
    "a table of map parameters",
    #[derive(Default)]
    pub struct Maps {
        /// By default they are kept if anything reads them.
        pub enabled: Option<bool>,
        /// In meters.
        pub cell_size: Option<f64>,
        /// The seconds in which the past fades to 1/e.
        pub memory: Option<f64>,
        /// The weight of entropy in the maps' blend.
        pub entropy_weight: Option<f64>,
        /// The weight of surprise. The two add up to 1.
        pub surprise_weight: Option<f64>,
        /// The maps of the results cover the run from this second on.
        pub start: Option<f64>,
        /// They cover it up to this second.
        pub end: Option<f64>,
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Movement {
    #[default]
    Layered,
    Steering,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Decimation {
    None,
    Static,
    #[default]
    Adaptive,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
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
