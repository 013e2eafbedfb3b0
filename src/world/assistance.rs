//! What the host needs to know to run the lifts, and to send helpers on their way.

use std::ops::Range;

use crate::model::grid::Cell;
use crate::model::time::Time;

/// The delay of someone who needs help. It is later than any run lasts.
pub const UNTIL_FETCHED: Time = Time(100_000 * Time::SECOND.0);

#[derive(Clone, Debug, Default)]
pub struct Assistance {
    /// For each lift, the cells at which people get out.
    pub landings: Vec<Vec<Cell>>,
    /// The services that are the lobbies of lifts.
    pub lobbies: Vec<usize>,
    pub passengers: Vec<Passenger>,
    pub teams: Vec<Team>,
}

/// Someone who makes for a lift.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub struct Passenger {
    /// The index of their visit to its lobby.
    pub visit: u32,
    pub lift: usize,
    pub lobby: usize,
    /// For how many people they count in a car.
    pub places: u32,
    /// The seconds that they would need in its place without it. `None` if they have no other way.
    pub on_foot: Option<f64>,
}

/// Helpers who go together.
#[derive(Clone, Debug)]
pub struct Team {
    pub ids: Range<usize>,
    /// Whom they fetch, in order, each with the time that it takes to get them ready.
    pub errands: Vec<(usize, Time)>,
    /// For each member, the leg that leads to the first of those. Each errand has two.
    pub first_legs: Vec<u32>,
}

impl Assistance {
    pub fn is_needed(&self) -> bool {
        !self.passengers.is_empty() || !self.teams.is_empty()
    }
}

/// A body that is wider than usual counts by its area.
pub fn places_for(radius: f32) -> u32 {
    ((radius / 0.225).powi(2).round() as u32).max(1)
}
