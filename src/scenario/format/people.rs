//! The keys of crowds and sources.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Deserialize;

use super::{Response, Shape};
use crate::scenario::reading::{List, Plain, Words, table};

/// The keys that crowds and sources share.
pub struct Habits<'a> {
    pub exit: &'a Option<Shares>,
    pub exit_choice: &'a Option<ExitChoice>,
    pub waits_for_exit: Option<bool>,
    pub via: &'a [Shares],
    pub occupants: &'a Option<Shares>,
    pub alarm_delay: Option<f64>,
    pub response: &'a Option<Response>,
    pub takes_stairs: Option<bool>,
    pub group_size: &'a Option<Quantity>,
    pub speed: &'a Option<Quantity>,
    pub radius: &'a Option<Quantity>,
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
                /// `nearest`, the name of an exit, or shares such as `{ east = 0.7, west = 0.3 }`.
                exit: Option<Shares>,
                /// In place of `exit`: they choose one by what they know, and by what others do.
                exit_choice: Option<ExitChoice>,
                /// `true` has them wait for their own exit while it is due to open.
                waits_for_exit: Option<bool>,
                /// The stops to make first, in order. Each is a name, or shares such as `{ bar = 0.3, none = 0.7 }`.
                #[serde(default)]
                via: Vec<Shares>,
                /// The name of a type of occupant, or shares such as `{ adult = 0.9, child = 0.1 }`.
                occupants: Option<Shares>,
                /// How many seconds after the alarm's time it sounds for them.
                alarm_delay: Option<f64>,
                /// The seconds from then until a person sets off, or a name such as `imo-night`.
                response: Option<Response>,
                /// `false` bars them from stairs, but not from ramps.
                takes_stairs: Option<bool>,
                /// How many walk together.
                group_size: Option<Quantity>,
                /// In m/s, when nobody is in the way.
                speed: Option<Quantity>,
                /// The radius of their bodies, in meters. They pass no narrower gap.
                radius: Option<Quantity>,
                /// From 0 to 1: how much the maps make them hurry and push.
                aggressiveness: Option<Quantity>,
                /// From 0 to 1: how much the maps make them keep their distance.
                carefulness: Option<Quantity>,
                /// The share of the people who have f0 to f3.
                aggressive_share: Option<f64>,
                /// The share of the people who have f4.
                careful_share: Option<f64>,
                /// One constant of temperament (Turkay et al. 2011), as are f1 to f4.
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
                    exit_choice: &self.exit_choice,
                    waits_for_exit: self.waits_for_exit,
                    via: &self.via,
                    occupants: &self.occupants,
                    alarm_delay: self.alarm_delay,
                    response: &self.response,
                    takes_stairs: self.takes_stairs,
                    group_size: &self.group_size,
                    speed: &self.speed,
                    radius: &self.radius,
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
        /// Unique within its list. Without one it is numbered.
        pub name: Option<String>,
        /// The name of its floor; by default the first.
        pub floor: Option<String>,
        /// Where it is: a shape, or a list of them.
        pub area: Option<List<Shape>>,
        /// How many people.
        pub count: Option<f64>,
        /// Persons per m² of the area's walkable part.
        pub density: Option<f64>,
        /// `[[x, y], ...]` or `{ file = "people.csv" }`, in place of an area.
        pub positions: Option<Pairs>,
        /// `true` leaves out the parts of the area that have no way out.
        pub reachable_only: Option<bool>,
        /// The name of a crowd of leaders.
        pub follows: Option<String>,
        /// The name of a crowd whose people they fetch, and bring out one by one.
        pub helps: Option<String>,
        /// The seconds that it takes them to get one of those ready.
        pub preparation: Option<Quantity>,
        /// The seconds before a person starts.
        pub delay: Option<Quantity>,
        /// For steering: where they face at first, in degrees counterclockwise from the x axis.
        pub heading: Option<Quantity>,
        /// For steering: how fast they go that way at first, in m/s.
        pub initial_speed: Option<f64>,
        /// For steering: places to go to in turn. Whoever reaches the last is out.
        #[serde(default)]
        pub goals: List<Goal>,
    }
}

table! {
    "a table such as { familiar = \"main\", herding = 10 }",
    pub struct ExitChoice {
        /// The exits that they know well.
        #[serde(default)]
        pub familiar: Words,
        /// How many meters farther they would walk to one of those. By default 20.
        pub familiarity: Option<f64>,
        /// How many meters farther they would walk to an exit that all around them make for.
        pub herding: Option<f64>,
        /// In meters: how much people differ in what they make of a walk. By default 3.
        pub spread: Option<f64>,
    }
}

table! {
    "a goal such as { point = [10, 5] }",
    pub struct Goal {
        /// `[x, y]`, which is reached when the body covers it.
        pub point: Option<[f64; 2]>,
        /// `[x0, y0, x1, y1]`, which is reached when the body touches it.
        pub rect: Option<[f64; 4]>,
        /// `[x0, y0, x1, y1]`, in which each person gets a point of their own.
        pub random: Option<[f64; 4]>,
        /// In m/s on the way there, in place of their own speed.
        pub speed: Option<f64>,
        /// The seconds after which they give up and go on to the next goal.
        pub within: Option<f64>,
        /// The seconds that they stay there or, with no place given, where they are.
        pub wait: Option<f64>,
    }
}

table_with_habits! {
    "a source, written under [[sources]]",
    pub struct Source {
        /// Unique within its list. Without one it is numbered.
        pub name: Option<String>,
        /// The name of its floor; by default the first.
        pub floor: Option<String>,
        /// Where it is: a shape, or a list of them.
        pub area: List<Shape>,
        /// Persons per second.
        pub rate: Option<f64>,
        /// In place of a rate: `[[time, people], ...]`, who come from each time to the next, or `{ file = "arrivals.csv" }`.
        pub profile: Option<Pairs>,
        /// `steady` at even intervals, or `random` as a Poisson process.
        #[serde(default)]
        pub arrivals: Arrivals,
        /// How many people come in all.
        pub count: Option<f64>,
        /// When it begins, in seconds.
        pub start: Option<f64>,
        /// When it ends, in seconds.
        pub end: Option<f64>,
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Arrivals {
    #[default]
    Steady,
    Random,
}

pub type Pairs = Plain<Vec<[f64; 2]>, Table>;

table! {
    "a table such as { file = \"people.csv\" }",
    pub struct Table {
        /// A CSV file. The path is relative to the scenario.
        pub file: String,
    }
}

/// A name, or names with shares.
pub type Shares = Plain<String, IndexMap<String, f64>>;

pub type Quantity = Plain<f64, Distribution>;

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Distribution {
    /// `[low, high]`.
    pub uniform: Option<[f64; 2]>,
    /// `[mean, sd]`.
    pub normal: Option<[f64; 2]>,
    /// `[mu, sigma]` of the logarithm.
    pub lognormal: Option<[f64; 2]>,
    /// `[mean, sd]` of a log-normal distribution itself.
    pub lognormal_mean_sd: Option<[f64; 2]>,
    /// Two percentiles of a log-normal distribution, such as `[[1, 30], [99, 90]]`.
    pub lognormal_percentiles: Option<[[f64; 2]; 2]>,
    /// Its mean.
    pub exponential: Option<f64>,
    /// `[shape, scale]`.
    pub gamma: Option<[f64; 2]>,
    /// `[shape, scale]`.
    pub weibull: Option<[f64; 2]>,
    /// Added to every draw, before `min` and `max` apply.
    pub shift: Option<f64>,
    /// A lower draw is drawn again.
    pub min: Option<f64>,
    /// A higher draw is drawn again.
    pub max: Option<f64>,
}
