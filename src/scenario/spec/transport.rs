//! The lifts of a checked scenario, and what drives its escalators and walkways.

use serde::Serialize;

use super::{Crowd, Occupant, Place, Stop};

/// A bank of cars that share their lobbies.
#[derive(Clone, Debug, Serialize)]
pub struct Lift {
    /// Where people get out.
    pub landing: Place,
    /// The index of its first lobby among the services. The others follow, the most urgent first.
    pub first_lobby: usize,
    /// For each lobby, how far above the landing it is, and a stop there.
    pub rises: Vec<f64>,
    #[serde(skip)]
    pub stops: Vec<Stop>,
    pub cars: u32,
    pub capacity: u32,
    pub speed: f64,
    pub acceleration: f64,
    pub door_time: f64,
    pub boarding_time: f64,
    /// After the alarm.
    pub start: f64,
    /// The names of crowds and of types of occupants. With none, it is for all.
    pub users: Vec<String>,
    pub share: f64,
    pub is_chosen_by_time: bool,
    pub max_wait: Option<f64>,
}

impl Lift {
    pub fn is_for(&self, crowd: &Crowd, occupant: &Occupant) -> bool {
        self.users.is_empty() || crowd.is_among(occupant, &self.users)
    }

    /// The seconds for so many meters, from rest to rest.
    pub fn travel_time(&self, meters: f64) -> f64 {
        let to_full_speed = self.speed / self.acceleration;
        match meters.abs() < self.speed * to_full_speed {
            true => 2.0 * (meters.abs() / self.acceleration).sqrt(),
            false => meters.abs() / self.speed + to_full_speed,
        }
    }

    /// The seconds to fetch so many people from a lobby, and to be ready again.
    pub fn round_trip(&self, lobby: usize, people: u32) -> f64 {
        2.0 * (self.travel_time(self.rises[lobby])
            + self.door_time
            + f64::from(people) * self.boarding_time)
    }
}

/// What makes a stair an escalator, or a ramp a moving walkway.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Drive {
    /// Whether it runs from the foot to the head.
    pub is_upward: bool,
    /// In plan.
    pub speed: f64,
    /// In persons per second.
    pub rate: f64,
    pub is_walked: bool,
    pub stops_at: Option<f64>,
}
