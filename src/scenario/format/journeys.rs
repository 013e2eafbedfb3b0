//! The keys of the places that people visit on their way.

use schemars::JsonSchema;
use serde::Deserialize;

use super::{Quantity, Repeat, Shape, Shares};
use crate::scenario::reading::{List, table};

table! {
    "a waypoint, written under [[waypoints]]",
    pub struct Waypoint {
        /// Unique within its list. Without one it is numbered.
        pub name: Option<String>,
        /// The name of its floor; by default the first.
        pub floor: Option<String>,
        /// Where it is: a shape, or a list of them.
        pub area: List<Shape>,
        /// How many seconds a person stays.
        pub dwell: Option<Quantity>,
    }
}

table! {
    "a service, written under [[services]]",
    pub struct Service {
        /// Unique within its list. Without one it is numbered.
        pub name: Option<String>,
        /// The name of its floor; by default the first.
        pub floor: Option<String>,
        /// Where people stand while they are served: a shape, or a list of them.
        pub area: List<Shape>,
        /// How many people it serves at once. By default, one.
        pub servers: Option<f64>,
        /// The seconds for which a person takes up a server, the step from the line included.
        pub time: Quantity,
        /// A name that it shares with others. Whoever visits that takes the shortest of their lines.
        pub group: Option<String>,
        /// Where the line stands, from its head on. By default it points to where people come from.
        pub line: Option<Vec<[f64; 2]>>,
        /// Makes copies, which form a group under its name.
        #[serde(default)]
        pub repeat: List<Repeat>,
    }
}

table! {
    "a stage, written under [[stages]]",
    pub struct Stage {
        /// Unique within its list. Without one it is numbered.
        pub name: Option<String>,
        /// The name of its floor; by default the first.
        pub floor: Option<String>,
        /// Where the audience stands: a shape, or a list of them.
        pub area: List<Shape>,
        /// The line that they press toward, such as the front barrier: `[[x, y], [x, y], ...]`.
        pub front: Vec<[f64; 2]>,
        /// Persons per m² at the front. By default, 4.
        pub max_density: Option<f64>,
        /// When people go on, in seconds. By default they stay until the alarm.
        pub until: Option<Quantity>,
    }
}

table! {
    "a journey, written under [[journeys]]",
    pub struct Journey {
        /// What a `via` calls it.
        pub name: Option<String>,
        /// Its stops, in order.
        pub via: Vec<Shares>,
    }
}
