//! A scenario after checking: names resolved, defaults filled in, shapes drawn.
//!
//! Units are meters and seconds. Each part keeps its [`Key`], so that a mistake found later can
//! still be placed in the file.
//!
//! The names of the fields enter `scenario_hash`, so one that is renamed needs `#[serde(rename)]`.

use geo::MultiPolygon;
use glam::DVec2;
use serde::{Deserialize, Serialize};

pub use super::format::{Congestion, Decimation, Profile};
use super::mistake::{Key, Mistake};
pub use super::profile::{LANE_DELAY, Model, Steering};
pub use super::quantity::Quantity;
use crate::digest::{self, Digest};

/// What results call the way out of those who reach the last of their own goals.
pub const OWN_GOALS: &str = "own goals";

#[derive(Clone, Debug, Serialize)]
pub struct Spec {
    #[serde(skip)]
    pub name: Option<String>,
    #[serde(skip)]
    pub seed: u64,
    pub time_limit: f64,
    pub model: Model,
    pub maps: Maps,
    pub floors: Vec<Floor>,
    /// The stairs, then the ramps.
    pub stairs: Vec<Stair>,
    pub zones: Vec<Zone>,
    pub exits: Vec<Exit>,
    pub doors: Vec<Door>,
    pub waypoints: Vec<Waypoint>,
    pub hazards: Vec<Hazard>,
    /// Each kind of occupant, once. The first is [`OccupantType::USUAL`].
    pub occupant_types: Vec<OccupantType>,
    /// The crowds, then the sources.
    pub crowds: Vec<Crowd>,
    pub lines: Vec<Line>,
    pub areas: Vec<Area>,
    /// In order of time.
    pub actions: Vec<Action>,
    #[serde(skip)]
    pub warnings: Vec<Mistake>,
}

impl Spec {
    /// A position for people to read, with its floor where there are several.
    pub fn place_name(&self, floor: usize, at: DVec2) -> String {
        match &self.floors[..] {
            [_] => format!("({:.1}, {:.1})", at.x, at.y),
            floors => format!("({:.1}, {:.1}) on `{}`", at.x, at.y, floors[floor].name),
        }
    }

    /// A digest of all that a run follows from, but for the seed. Comments, layout and the paths
    /// of files do not enter it.
    pub fn digest(&self) -> String {
        Digest::of(self).hex()
    }

    pub fn has_own_goals(&self) -> bool {
        self.crowds.iter().any(|crowd| !crowd.goals.is_empty())
    }

    /// The names of the ways to be out: each exit, and then any goals of people's own.
    pub fn ways_out(&self) -> impl Iterator<Item = &str> {
        let exits = self.exits.iter().map(|exit| exit.place.label.name.as_str());
        exits.chain(self.has_own_goals().then_some(OWN_GOALS))
    }

    /// In meters.
    pub fn widest_radius(&self) -> f64 {
        let radii = self.crowds.iter().map(|crowd| crowd.radius.largest());
        radii.reduce(f64::max).unwrap_or(Quantity::RADIUS.largest())
    }

    /// Its own hazards, and those of its actions.
    pub fn all_hazards(&self) -> impl Iterator<Item = &Hazard> {
        self.hazards.iter().chain(self.actions.iter().filter_map(|action| match &action.kind {
            ActionKind::Hazard(hazard) => Some(hazard),
            _ => None,
        }))
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Maps {
    /// By default they are kept if anything reads them.
    pub enabled: Option<bool>,
    pub cell_size: Option<f64>,
    /// The time in which the past fades to 1/e.
    pub memory: f64,
    pub entropy_weight: f64,
}

/// How a crowd reacts to the maps.
#[derive(Clone, Debug, Serialize)]
pub struct TemperamentMix {
    pub aggressiveness: Quantity,
    pub carefulness: Quantity,
    /// f0 to f4, where they do not follow from the two above.
    pub constants: [Option<Quantity>; 5],
    /// The shares of its people who have f0 to f3, and who have f4.
    pub aggressive_share: f64,
    pub careful_share: f64,
}

#[derive(Clone, Debug, Serialize)]
pub struct Floor {
    #[serde(skip)]
    pub key: Key,
    pub name: String,
    /// With the obstacles cut out, and with the stairs that lead down from it.
    #[serde(serialize_with = "digest::region")]
    pub walkable: MultiPolygon,
}

/// Its label's floor is the upper one.
#[derive(Clone, Debug, Serialize)]
pub struct Stair {
    pub label: Label,
    pub lower: usize,
    /// Along its middle, from the foot to the head.
    pub path: Vec<DVec2>,
    pub width: f64,
    #[serde(serialize_with = "digest::region")]
    pub footprint: MultiPolygon,
    /// Down and up: the speed of someone of the usual speed, and persons per meter and second.
    pub speeds: [f64; 2],
    pub flows: [f64; 2],
    pub is_ramp: bool,
    /// In persons per m², if it is stated.
    pub max_density: Option<f64>,
    pub closed: Vec<Period>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Zone {
    pub place: Place,
    pub speed_factor: f64,
    /// A unit vector, against which nobody moves.
    pub one_way: Option<DVec2>,
    pub max_density: Option<f64>,
}

/// What everything that has a place has.
#[derive(Clone, Debug, Serialize)]
pub struct Label {
    #[serde(skip)]
    pub key: Key,
    pub name: String,
    pub floor: usize,
}

#[derive(Clone, Debug, Serialize)]
pub struct Place {
    pub label: Label,
    #[serde(serialize_with = "digest::region")]
    pub region: MultiPolygon,
}

/// From `start` up to `end`, which may be infinite.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Period {
    pub start: f64,
    pub end: f64,
}

/// When, and how fast, people may pass.
#[derive(Clone, Debug, Serialize)]
pub struct Access {
    /// In order, and apart from each other.
    pub closed: Vec<Period>,
    pub max_flow: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Exit {
    pub place: Place,
    pub access: Access,
}

#[derive(Clone, Debug, Serialize)]
pub struct Door {
    pub line: Line,
    pub access: Access,
    /// Its clear width, and its persons per meter and second, if they are stated.
    pub width: Option<f64>,
    pub flow: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Waypoint {
    pub place: Place,
    pub dwell: Quantity,
}

#[derive(Clone, Debug, Serialize)]
pub struct Hazard {
    pub label: Label,
    pub center: DVec2,
    pub inner_radius: f64,
    pub outer_radius: f64,
    pub intensity: f64,
    /// How fast both radii grow, until the inner one is `max_radius`.
    pub growth: f64,
    pub max_radius: f64,
    pub period: Period,
}

/// What a kind of occupant can do. Each kind has path layers of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct OccupantType {
    pub takes_stairs: bool,
}

impl OccupantType {
    pub const USUAL: Self = Self { takes_stairs: true };
}

#[derive(Clone, Debug, Serialize)]
pub struct Crowd {
    pub label: Label,
    pub placement: Placement,
    /// The exits that its people make for, with their shares. `None` is the nearest one.
    pub exits: Vec<(Option<usize>, f64)>,
    /// The waypoints that they visit first.
    pub via: Vec<usize>,
    /// An index into [`Spec::occupant_types`].
    pub occupant_type: usize,
    /// Whether nobody is placed where there is no way out.
    pub is_reachable_only: bool,
    pub speed: Quantity,
    pub delay: Quantity,
    pub group_size: Option<Quantity>,
    pub temperament_mix: TemperamentMix,
    /// The crowd whose people lead its people.
    pub follows: Option<usize>,
    pub radius: Quantity,
    /// In degrees.
    pub heading: Option<Quantity>,
    pub initial_speed: f64,
    /// If there are any, they take the place of exits and waypoints.
    pub goals: Vec<AgentGoal>,
}

#[derive(Clone, Debug, Serialize)]
pub struct AgentGoal {
    pub place: Target,
    pub speed: Option<f64>,
    /// How long it is tried for, and how long people stay there.
    pub within: f64,
    pub wait: f64,
}

/// Rectangles, by their lower and upper corners.
#[derive(Clone, Copy, Debug, Serialize)]
pub enum Target {
    Within([DVec2; 2]),
    Random([DVec2; 2]),
    Anywhere,
}

#[derive(Clone, Debug, Serialize)]
pub enum Placement {
    Count(#[serde(serialize_with = "digest::region")] MultiPolygon, u32),
    /// In persons per m² of the region's walkable part.
    Density(#[serde(serialize_with = "digest::region")] MultiPolygon, f64),
    Positions(Positions),
    /// So many people arrive in the region, `rate` a second from `start` on.
    Source {
        #[serde(serialize_with = "digest::region")]
        region: MultiPolygon,
        count: u32,
        rate: f64,
        start: f64,
    },
}

#[derive(Clone, Debug, Serialize)]
pub struct Positions {
    #[serde(serialize_with = "digest::points")]
    pub points: Vec<DVec2>,
    /// The line that each is on, if they come from a file.
    #[serde(skip)]
    pub lines: Vec<usize>,
    #[serde(skip)]
    pub file: String,
}

#[derive(Clone, Debug, Serialize)]
pub struct Line {
    pub label: Label,
    pub ends: [DVec2; 2],
}

#[derive(Clone, Debug, Serialize)]
pub struct Area {
    pub place: Place,
    pub period: Period,
}

#[derive(Clone, Debug, Serialize)]
pub struct Action {
    #[serde(skip)]
    pub key: Key,
    pub at: f64,
    pub kind: ActionKind,
}

#[derive(Clone, Debug, Serialize)]
pub enum ActionKind {
    Hazard(Hazard),
    RemoveHazard(String),
    /// Closes it, or opens it.
    Shut(Portal, bool),
    AggressiveShare(f64),
    CarefulShare(f64),
    EntropyWeight(f64),
}

impl ActionKind {
    pub fn is_about_maps(&self) -> bool {
        matches!(self, Self::AggressiveShare(_) | Self::CarefulShare(_) | Self::EntropyWeight(_))
    }
}

/// What can be closed, by its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Portal {
    Exit(usize),
    Door(usize),
    Stair(usize),
}
