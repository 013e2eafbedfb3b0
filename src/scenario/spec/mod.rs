//! A scenario after checking: names resolved, defaults filled in, shapes drawn.
//!
//! Units are meters and seconds. Each part keeps its [`Key`], so that a mistake found later can
//! still be placed in the file.
//!
//! The names of the fields enter `scenario_hash`, so one that is renamed needs `#[serde(rename)]`.

mod fire;
mod journeys;
mod people;
mod transport;

pub use fire::*;
use geo::MultiPolygon;
use glam::DVec2;
pub use journeys::*;
pub use people::*;
use serde::{Deserialize, Serialize};
pub use transport::*;

pub use super::format::{AreaKind, Congestion, Decimation, Profile};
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
    pub alarm: Option<Alarm>,
    pub floors: Vec<Floor>,
    /// The stairs, then the ramps, the escalators and the walkways.
    pub stairs: Vec<Stair>,
    pub lifts: Vec<Lift>,
    pub zones: Vec<Zone>,
    pub exits: Vec<Exit>,
    pub doors: Vec<Door>,
    pub waypoints: Vec<Waypoint>,
    /// Those of one group follow each other. The lobbies of the lifts come last.
    pub services: Vec<Service>,
    pub stages: Vec<Stage>,
    pub refuges: Vec<Refuge>,
    pub hazards: Vec<Hazard>,
    pub fire: Option<Fire>,
    /// Taking stairs, and then not taking them if any crowd says so.
    #[serde(rename = "occupant_types")]
    pub stair_uses: Vec<StairUse>,
    /// The crowds, then the sources.
    pub crowds: Vec<Crowd>,
    pub lines: Vec<Line>,
    pub areas: Vec<Area>,
    /// In order of time.
    pub actions: Vec<Action>,
    pub criteria: Vec<Criterion>,
    #[serde(skip)]
    #[cfg_attr(not(feature = "window"), expect(dead_code))]
    pub underlays: Vec<Underlay>,
    /// The names of what is closed throughout. Their periods say so too.
    #[serde(skip)]
    pub out_of_use: Vec<String>,
    #[serde(skip)]
    pub warnings: Vec<Mistake>,
    #[serde(skip)]
    pub georeference: Option<crate::import::sites::Georeference>,
    #[serde(skip)]
    pub import: super::origins::Import,
}

impl Spec {
    /// The places that people make for, besides the exits.
    #[cfg(feature = "window")]
    pub fn stops_and_refuges(&self) -> impl Iterator<Item = &Place> {
        (self.waypoints.iter().map(|it| &it.place))
            .chain(self.services.iter().map(|it| &it.place))
            .chain(self.stages.iter().map(|it| &it.place))
            .chain(self.refuges.iter().map(|it| &it.place))
    }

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

    /// Whether the results are to say for how long the maps were congested.
    pub fn asks_for_congestion(&self) -> bool {
        self.maps.enabled == Some(true)
            || self.criteria.iter().any(|it| it.path.starts_with("congested_"))
    }

    /// Whether a crowd's people wait to be fetched.
    pub fn is_helped(&self, crowd: usize) -> bool {
        self.crowds.iter().any(|it| it.help.is_some_and(|help| help.crowd == crowd))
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
        let radii = self.crowds.iter().map(Crowd::widest_radius);
        radii.reduce(f64::max).unwrap_or(Quantity::RADIUS.largest())
    }

    /// When the alarm sounds for those of a crowd who are on a floor.
    pub fn alarm_for(&self, crowd: &Crowd, floor: usize) -> Option<f64> {
        let delay = crowd.phase.alarm_delay.or(self.floors[floor].phase.alarm_delay);
        self.alarm.as_ref().map(|alarm| alarm.at + delay.unwrap_or(0.0))
    }

    /// How long they then take to respond, if they are of one type. The most specific key counts.
    pub fn response_of(
        &self,
        crowd: &Crowd,
        occupant: &Occupant,
        floor: usize,
    ) -> Option<Quantity> {
        let own = crowd.phase.response.or(occupant.response).or(self.floors[floor].phase.response);
        self.alarm.as_ref().map(|alarm| own.unwrap_or(alarm.response))
    }

    /// The name of what can be closed.
    pub fn name_of(&self, portal: Portal) -> &str {
        match portal {
            Portal::Exit(index) => &self.exits[index].place.label.name,
            Portal::Door(index) => &self.doors[index].line.label.name,
            Portal::Stair(index) | Portal::Drive(index) => &self.stairs[index].label.name,
        }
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
    /// The part of the run that the results' maps cover, if not all of it.
    pub period: Option<Period>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Floor {
    #[serde(skip)]
    pub key: Key,
    pub name: String,
    /// With the obstacles cut out, and with the stairs that lead down from it.
    #[serde(serialize_with = "digest::region")]
    pub walkable: MultiPolygon,
    pub elevation: Option<f64>,
    #[serde(flatten)]
    pub phase: Phase,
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
    /// The speeds and flows above are then those of when it has stopped.
    pub drive: Option<Drive>,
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

#[derive(Clone, Debug, Serialize)]
pub struct Line {
    pub label: Label,
    pub ends: [DVec2; 2],
}

#[derive(Clone, Debug, Serialize)]
pub struct Area {
    pub place: Place,
    pub period: Period,
    pub kind: Option<AreaKind>,
}

/// A picture under a floor.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "window"), expect(dead_code))]
pub struct Underlay {
    pub label: Label,
    pub file: String,
    /// Counterclockwise, from the picture's lower left one.
    pub corners: [DVec2; 4],
}

#[derive(Clone, Debug, Serialize)]
pub struct Criterion {
    #[serde(skip)]
    pub key: Key,
    pub name: String,
    /// Where its value is in the summary.
    pub path: String,
    pub limit: f64,
    /// Whether the limit is the most, or else the least.
    pub is_max: bool,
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Portal {
    Exit(usize),
    Door(usize),
    Stair(usize),
    /// The way against an escalator or a walkway, which opens when that stops.
    Drive(usize),
}
