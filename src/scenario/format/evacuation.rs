//! The keys of an evacuation study: the alarm, the types of occupants, refuges and criteria.

use schemars::JsonSchema;
use serde::Deserialize;

use super::{Distribution, Quantity, Shape, Shares};
use crate::scenario::reading::{List, Plain, Words, table};

table! {
    "a table such as { at = 120, response = 30 }",
    pub struct Alarm {
        /// When it sounds, in seconds. By default it does at once.
        pub at: Option<f64>,
        /// The seconds from the alarm until a person sets off, or a name such as `imo-night`.
        pub response: Option<Response>,
    }
}

pub type Response = Plain<SecondsOrName, Distribution>;

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected seconds, a name such as \"imo-day\", or a distribution")]
#[schemars(inline)]
pub enum SecondsOrName {
    Seconds(f64),
    Name(String),
}

table! {
    "a type of occupant, written under [[occupants]]",
    pub struct Occupant {
        /// What a crowd's `occupants` calls it.
        pub name: Option<String>,
        /// Another type, or shares of several, to take all that is not given here from.
        pub like: Option<Shares>,
        /// In m/s on the level, when nobody is in the way.
        pub speed: Option<Quantity>,
        /// In m/s in plan, down any stair. By default it goes with their speed on the level.
        pub speed_down: Option<Quantity>,
        /// The same, upward.
        pub speed_up: Option<Quantity>,
        /// The seconds from the alarm until they set off, or a name such as `imo-night`.
        pub response: Option<Response>,
        /// Of their bodies, in meters. They pass no narrower gap.
        pub width: Option<f64>,
        /// `false` bars them from stairs, but not from ramps.
        pub takes_stairs: Option<bool>,
        /// The exits, doors, stairs and ramps that they never use.
        #[serde(default)]
        pub barred_from: Words,
        /// Those that they use only where they have no other way.
        #[serde(default)]
        pub unaware_of: Words,
    }
}

table! {
    "a refuge, written under [[refuges]]",
    pub struct Refuge {
        /// Unique within its list. Without one it is numbered.
        pub name: Option<String>,
        /// The name of its floor; by default the first.
        pub floor: Option<String>,
        /// Where it is: a shape, or a list of them.
        pub area: List<Shape>,
        /// How many people it holds.
        pub capacity: f64,
        /// The crowds, sources and types of occupants that it is for. By default, all who take no stairs.
        #[serde(default, rename = "for")]
        pub users: Words,
    }
}

table! {
    "a criterion, written under [[criteria]]",
    pub struct Criterion {
        /// Unique within its list. Without one it is numbered.
        pub name: Option<String>,
        /// A number of the summary, by its path: `rset_s`, or `areas.foyer.max_density`.
        pub value: String,
        /// The most that it may be.
        pub max: Option<f64>,
        /// The least that it may be.
        pub min: Option<f64>,
    }
}
