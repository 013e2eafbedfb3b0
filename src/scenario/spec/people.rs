//! The people of a checked scenario.

use geo::MultiPolygon;
use glam::DVec2;
use serde::Serialize;

use super::{Label, Place, Portal, Quantity, Stop};
use crate::digest;

/// Whether people take stairs, as crowds refer to it in `scenario_hash`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct StairUse {
    pub takes_stairs: bool,
}

/// One plain type of occupant in a crowd.
#[derive(Clone, Debug, Serialize)]
pub struct Occupant {
    /// Its name, and then those of the types that it is part of. The usual type has none.
    pub names: Vec<String>,
    pub share: f64,
    pub speed: Quantity,
    /// Down and up, where they do not follow from `speed`.
    pub stair_speeds: [Option<Quantity>; 2],
    pub response: Option<Quantity>,
    pub radius: Quantity,
    pub takes_stairs: bool,
    /// Both are in order.
    pub barred_from: Vec<Portal>,
    pub unaware_of: Vec<Portal>,
}

impl Occupant {
    pub fn usual() -> Self {
        Self {
            names: Vec::new(),
            share: 1.0,
            speed: Quantity::SPEED,
            stair_speeds: [None; 2],
            response: None,
            radius: Quantity::RADIUS,
            takes_stairs: true,
            barred_from: Vec::new(),
            unaware_of: Vec::new(),
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Alarm {
    pub at: f64,
    pub response: Quantity,
}

/// How a floor or a crowd differs from the alarm.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Phase {
    pub alarm_delay: Option<f64>,
    pub response: Option<Quantity>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Refuge {
    pub place: Place,
    pub capacity: u32,
    /// The names of crowds and of types of occupants. With none, it is for all who take no stairs.
    pub users: Vec<String>,
}

impl Refuge {
    pub fn is_for(&self, crowd: &Crowd, occupant: &Occupant) -> bool {
        match &self.users[..] {
            [] => !occupant.takes_stairs,
            users => crowd.is_among(occupant, users),
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Crowd {
    pub label: Label,
    pub placement: Placement,
    /// The exits that its people make for, with their shares. `None` is the nearest one.
    pub exits: Vec<(Option<usize>, f64)>,
    pub exit_choice: Option<ExitChoice>,
    pub help: Option<Help>,
    /// Whether they wait for their own exit while it is due to open.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub waits_for_exit: bool,
    /// The stops that they make first.
    pub via: Vec<Stop>,
    /// An index into [`super::Spec::stair_uses`].
    #[serde(rename = "occupant_type")]
    pub stair_use: usize,
    /// What it is made of, if it names any types of occupants.
    #[serde(rename = "occupants")]
    pub named_mix: Vec<Occupant>,
    /// What it is made of in any case, with the crowd's own keys laid over each type.
    #[serde(skip)]
    pub mix: Vec<Occupant>,
    #[serde(flatten)]
    pub phase: Phase,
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

/// All are in meters of walking.
#[derive(Clone, Debug, Serialize)]
pub struct ExitChoice {
    pub familiar: Vec<usize>,
    pub familiarity: f64,
    pub herding: f64,
    pub spread: f64,
}

/// Whom a crowd fetches.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Help {
    pub crowd: usize,
    pub preparation: Quantity,
}

impl Crowd {
    /// Whether some names of crowds and types take in its people of one type.
    pub fn is_among(&self, occupant: &Occupant, names: &[String]) -> bool {
        names.iter().any(|it| *it == self.label.name || occupant.names.contains(it))
    }

    /// In meters.
    pub fn widest_radius(&self) -> f64 {
        self.mix.iter().map(|it| it.radius.largest()).fold(0.0, f64::max)
    }

    pub fn is_source(&self) -> bool {
        matches!(self.placement, Placement::Source { .. })
    }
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
    /// So many people arrive in the region, `rate` a second from `start` on. With a `timing`, those are the
    /// count to expect and the highest rate.
    Source {
        #[serde(serialize_with = "digest::region")]
        region: MultiPolygon,
        count: u32,
        rate: f64,
        start: f64,
        timing: Option<Timing>,
    },
}

/// How arrivals differ from a steady stream. Nobody comes from `end` on.
#[derive(Clone, Debug, Serialize)]
pub enum Timing {
    /// A Poisson process, until it has brought the `most`.
    Random { most: Option<u32>, end: f64 },
    /// `curve` has times, each with the share of the people who have come by then.
    Profile { curve: Vec<[f64; 2]>, is_random: bool, end: f64 },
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
