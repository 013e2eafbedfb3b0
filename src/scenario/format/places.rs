//! The keys of the building, and of what happens and is measured in it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Repeat, Response, Shape};
use crate::scenario::reading::{List, table};

table! {
    "a floor, written under [[floors]]",
    pub struct Floor {
        /// Unique within its list. Without one it is numbered.
        pub name: Option<String>,
        /// People can walk in the union of these shapes.
        pub walkable: Option<List<Shape>>,
        /// Shapes that are cut out of it.
        #[serde(default)]
        pub obstacles: List<Shape>,
        /// Its height in meters, for lifts and for smoke from FDS.
        pub elevation: Option<f64>,
        /// How many seconds after the alarm's time it sounds on this floor.
        pub alarm_delay: Option<f64>,
        /// The seconds from then until a person sets off, or a name such as `imo-night`.
        pub response: Option<Response>,
    }
}

table! {
    "a stair or a ramp, written under [[stairs]] or [[ramps]]",
    pub struct Stair {
        /// Unique within its list. Without one it is numbered.
        pub name: Option<String>,
        /// The name of the floor at its foot.
        pub lower: String,
        /// The name of the floor at its head.
        pub upper: String,
        /// Its center line, from the foot to the head.
        pub path: Vec<[f64; 2]>,
        /// Its clear width, in meters.
        pub width: f64,
        /// In m/s in plan, for someone of the usual speed.
        pub speed_up: Option<f64>,
        /// The same, downward.
        pub speed_down: Option<f64>,
        /// The most persons per second and meter of width.
        pub flow_up: Option<f64>,
        /// The same, downward.
        pub flow_down: Option<f64>,
        /// The height of a step, in meters. With `tread`, it sets the speeds and flows that are not given.
        pub riser: Option<f64>,
        /// The depth of a step, in meters.
        pub tread: Option<f64>,
        /// The most persons per m² that it holds. For a stair that is 3 by default.
        pub max_density: Option<f64>,
        /// The periods in which nobody steps onto it, such as `[[0, 30], [120, inf]]`.
        #[serde(default)]
        pub closed: Vec<[f64; 2]>,
        /// Makes copies.
        #[serde(default)]
        pub repeat: List<Repeat>,
    }
}

table! {
    "a zone, written under [[zones]]",
    pub struct Zone {
        /// Unique within its list. Without one it is numbered.
        pub name: Option<String>,
        /// The name of its floor; by default the first.
        pub floor: Option<String>,
        /// Where it is: a shape, or a list of them.
        pub area: List<Shape>,
        /// Speeds in it are multiplied by this.
        pub speed_factor: Option<f64>,
        /// An angle in degrees. Nobody steps against that direction.
        pub one_way: Option<f64>,
        /// Nobody steps into it while it holds this many persons per m².
        pub max_density: Option<f64>,
    }
}

table! {
    "an exit, written under [[exits]]",
    pub struct Exit {
        /// Unique within its list. Without one it is numbered.
        pub name: Option<String>,
        /// The name of its floor; by default the first.
        pub floor: Option<String>,
        /// Where it is: a shape, or a list of them.
        pub area: List<Shape>,
        /// The periods in which nobody passes, such as `[[0, 30], [120, inf]]`.
        #[serde(default)]
        pub closed: Vec<[f64; 2]>,
        /// The most persons per second.
        pub max_flow: Option<f64>,
        /// Makes copies.
        #[serde(default)]
        pub repeat: List<Repeat>,
    }
}

table! {
    "a door, written under [[doors]]",
    pub struct Door {
        /// Unique within its list. Without one it is numbered.
        pub name: Option<String>,
        /// The name of its floor; by default the first.
        pub floor: Option<String>,
        /// One end, as `[x, y]`.
        pub from: [f64; 2],
        /// The other end.
        pub to: [f64; 2],
        /// The periods in which nobody passes, such as `[[0, 30], [120, inf]]`.
        #[serde(default)]
        pub closed: Vec<[f64; 2]>,
        /// The most persons per second.
        pub max_flow: Option<f64>,
        /// Its clear width in meters, where that is less than the plan shows.
        pub width: Option<f64>,
        /// Persons per second and meter of clear width, in place of the model's `door_flow`.
        pub flow: Option<f64>,
    }
}

table! {
    "a hazard, written under [[hazards]]",
    #[derive(Default)]
    pub struct Hazard {
        /// Unique within its list. Without one it is numbered.
        pub name: Option<String>,
        /// The name of its floor; by default the first.
        pub floor: Option<String>,
        /// `[x, y]`.
        pub center: [f64; 2],
        /// Whoever is within it becomes a casualty.
        pub inner_radius: f64,
        /// People keep away within it.
        pub outer_radius: Option<f64>,
        /// From 0 to 16: how strongly they do.
        pub intensity: Option<f64>,
        /// When it begins, in seconds.
        pub start: Option<f64>,
        /// When it ends, in seconds.
        pub end: Option<f64>,
        /// The meters by which both radii grow each second.
        pub growth: Option<f64>,
        /// The inner radius at which it stops growing.
        pub max_radius: Option<f64>,
    }
}

table! {
    "an action, written under [[actions]]",
    pub struct Action {
        /// Its time, in seconds.
        pub at: f64,
        /// A hazard to put in.
        pub hazard: Option<Hazard>,
        /// A hazard's name.
        pub remove_hazard: Option<String>,
        /// An exit's name.
        pub close_exit: Option<String>,
        /// An exit's name.
        pub open_exit: Option<String>,
        /// A door's name.
        pub close_door: Option<String>,
        /// A door's name.
        pub open_door: Option<String>,
        /// The share of the people who have f0 to f3.
        pub aggressive_share: Option<f64>,
        /// The share of the people who have f4.
        pub careful_share: Option<f64>,
        /// The weight of entropy in the maps' blend.
        pub entropy_weight: Option<f64>,
    }
}

table! {
    "a line, written under [[lines]]",
    pub struct Line {
        /// Unique within its list. Without one it is numbered.
        pub name: Option<String>,
        /// The name of its floor; by default the first.
        pub floor: Option<String>,
        /// One end, as `[x, y]`.
        pub from: [f64; 2],
        /// The other end.
        pub to: [f64; 2],
    }
}

table! {
    "an area, written under [[areas]]",
    pub struct Area {
        /// Unique within its list. Without one it is numbered.
        pub name: Option<String>,
        /// The name of its floor; by default the first.
        pub floor: Option<String>,
        /// Where it is: a shape, or a list of them.
        pub area: List<Shape>,
        /// When it begins, in seconds.
        pub start: Option<f64>,
        /// When it ends, in seconds.
        pub end: Option<f64>,
        /// Which of Fruin's scales its level of service is on. By default it is a walkway.
        pub kind: Option<AreaKind>,
    }
}

table! {
    "an underlay, written under [[underlays]]",
    pub struct Underlay {
        /// Unique within its list. Without one it is numbered.
        pub name: Option<String>,
        /// The name of its floor; by default the first.
        pub floor: Option<String>,
        /// A PNG or JPEG picture. The path is relative to the scenario.
        pub file: String,
        /// `[x0, y0, x1, y1]`: two opposite corners of the picture.
        pub rect: [f64; 4],
        /// The degrees by which it is then turned about its middle, counterclockwise.
        pub turn: Option<f64>,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum AreaKind {
    Walkway,
    Stair,
    Queue,
}
