//! The keys of lifts, escalators and moving walkways.

use schemars::JsonSchema;
use serde::Deserialize;

use super::{Repeat, Shape};
use crate::scenario::reading::{List, Words, table};

table! {
    "a bank of lifts, written under [[lifts]]",
    pub struct Lift {
        /// Unique within its list. Without one it is numbered.
        pub name: Option<String>,
        /// The floor just before its doors, on every floor that it serves: a shape, or a list of them.
        pub area: List<Shape>,
        /// The floor that it takes people to. By default, the first.
        pub to: Option<String>,
        /// The floors that it fetches them from, the most urgent first. By default all others, the farthest first.
        #[serde(default)]
        pub floors: Words,
        /// By default, one.
        pub cars: Option<f64>,
        /// How many people get into a car.
        pub capacity: f64,
        /// In m/s.
        pub speed: f64,
        /// In m/s². By default 1.
        pub acceleration: Option<f64>,
        /// The seconds that the doors take to open and to close at a stop, together. By default 10.
        pub door_time: Option<f64>,
        /// The seconds that a person takes to get in, and again to get out. By default 1.2.
        pub boarding_time: Option<f64>,
        /// How many seconds after the alarm the cars begin, from the floor `to`.
        pub start: Option<f64>,
        /// The crowds, sources and types of occupants that may use it. By default, all.
        #[serde(default, rename = "for")]
        pub users: Words,
        /// The share of those with another way out who go to it. By default, all.
        pub share: Option<f64>,
        /// With `time`, they leave its line where the stairs would be quicker.
        #[serde(default)]
        pub choice: LiftChoice,
        /// The seconds after which they leave its line in any case.
        pub max_wait: Option<f64>,
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum LiftChoice {
    #[default]
    Rule,
    Time,
}

table! {
    "an escalator or a walkway, written under [[escalators]] or [[walkways]]",
    pub struct Conveyor {
        /// Unique within its list. Without one it is numbered.
        pub name: Option<String>,
        /// The floor on which people step onto it. By default, the first.
        pub from: Option<String>,
        /// The floor on which they step off. By default, the same.
        pub to: Option<String>,
        /// Its center line, in the direction in which it runs.
        pub path: Vec<[f64; 2]>,
        /// Of its steps, in meters. By default 1.
        pub width: Option<f64>,
        /// In m/s, along the slope. By default 0.5.
        pub speed: Option<f64>,
        /// The most persons per second. By default 100 a minute for each meter of width.
        pub rate: Option<f64>,
        /// Whether people walk on while it carries them. By default they do on a walkway, and not on an escalator.
        pub walking: Option<bool>,
        /// `true` stops it at the alarm. It can then be walked both ways.
        pub stops_at_alarm: Option<bool>,
        /// The periods in which nobody steps onto it, such as `[[0, 30], [120, inf]]`.
        #[serde(default)]
        pub closed: Vec<[f64; 2]>,
        /// Makes copies.
        #[serde(default)]
        pub repeat: List<Repeat>,
    }
}
