//! The places that people visit, in a checked scenario.

use std::ops::Range;

use glam::DVec2;
use serde::Serialize;

use super::{Place, Quantity};

#[derive(Clone, Debug, Serialize)]
pub struct Waypoint {
    pub place: Place,
    pub dwell: Quantity,
}

#[derive(Clone, Debug, Serialize)]
pub struct Service {
    pub place: Place,
    pub servers: u32,
    pub time: Quantity,
    /// The name of the services that people choose among. By default it is its own.
    pub group: String,
    /// Where its line stands, from the head on, if that is stated.
    pub line: Vec<DVec2>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Stage {
    /// Where the audience stands.
    pub place: Place,
    pub front: Vec<DVec2>,
    pub max_density: f64,
    /// Without it, the audience stays until the alarm.
    pub until: Option<Quantity>,
}

/// One item of a journey. Places are given by their indices.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum Stop {
    Waypoint(usize),
    /// One of these: all of a group, or a single one.
    Service {
        services: Range<usize>,
    },
    Stage {
        stage: usize,
    },
    /// Each share of the people makes other stops.
    Branch {
        branches: Vec<(Vec<Stop>, f64)>,
    },
}

impl Stop {
    /// These stops, and those in all their branches.
    pub fn all_in(stops: &[Self]) -> Vec<&Self> {
        let mut all = Vec::new();
        for stop in stops {
            all.push(stop);
            if let Self::Branch { branches } = stop {
                all.extend(branches.iter().flat_map(|(stops, _)| Self::all_in(stops)));
            }
        }
        all
    }
}
