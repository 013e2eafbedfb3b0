//! When floors and stairs were cleared, and who is in the refuges.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::named::named;
use crate::model::agents::{Person, Status};
use crate::model::passages::PassageTally;
use crate::model::time::Time;
use crate::scenario::spec::Spec;
use crate::world::World;
use crate::world::building::clearance::is_on_floor;
use crate::world::openings::Kind;

/// A floor, a stair or a ramp.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Clearance {
    /// Its name.
    #[serde(skip)]
    pub name: String,
    /// When the last person left it, or 0 if nobody was on it. `None` while anyone is on it. Stairs between
    /// floors and their landings are no part of a floor.
    pub cleared_s: Option<f64>,
}

/// The people who are safe in a refuge.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RefugeStats {
    /// The name of the refuge.
    #[serde(skip)]
    pub name: String,
    /// How many are in it.
    pub count: u32,
    /// How many it holds.
    pub capacity: u32,
    /// When the last of them got there.
    pub last_s: Option<f64>,
}

named!(Clearance, RefugeStats);

impl Clearance {
    /// Those of the floors, and those of the stairs.
    pub(super) fn list(
        spec: &Spec,
        world: &World,
        people: &[Person],
        tallies: &[PassageTally],
        last_boarded: &[Time],
    ) -> [Vec<Self>; 2] {
        let mut floors = Vec::from_iter(
            tallies[world.first_floor_tally()..]
                .iter()
                .zip(last_boarded)
                .map(|it| it.0.last.max(*it.1)),
        );
        let mut stairs = vec![Time::ZERO; spec.stairs.len()];
        for (opening, tally) in world.openings.iter().zip(tallies) {
            if let Kind::StairFoot(index) | Kind::StairHead(index) = opening.kind {
                stairs[index] = stairs[index].max(tally.last);
            }
        }
        let cells = world.stair_cells.iter().enumerate();
        let stair_at = FxHashMap::from_iter(
            cells.flat_map(|(index, cells)| cells.iter().map(move |&it| (it, index))),
        );
        for person in
            people.iter().filter(|it| ![Status::TURNED_AWAY, Status::RIDING].contains(&it.status))
        {
            let left_at = person.end().unwrap_or(Time::NEVER);
            if is_on_floor(&world.grid, person.cell) {
                let floor = &mut floors[world.layout.floor_of(person.cell)];
                *floor = left_at.max(*floor);
            }
            if let Some(&index) = stair_at.get(&person.cell) {
                stairs[index] = stairs[index].max(left_at);
            }
        }
        let clearance = |(name, time): (&String, Time)| Self {
            name: name.clone(),
            cleared_s: (time != Time::NEVER).then(|| time.seconds()),
        };
        [
            spec.floors.iter().map(|it| &it.name).zip(floors).map(clearance).collect(),
            spec.stairs.iter().map(|it| &it.label.name).zip(stairs).map(clearance).collect(),
        ]
    }
}

impl RefugeStats {
    pub(super) fn list(spec: &Spec, world: &World, people: &[Person]) -> Vec<Self> {
        let mut all = Vec::from_iter(spec.refuges.iter().map(|it| Self {
            name: it.place.label.name.clone(),
            count: 0,
            capacity: it.capacity,
            last_s: None,
        }));
        for (refuge, time) in
            people.iter().filter_map(|it| world.refuge_of(it).zip(it.shelter_time()))
        {
            let refuge = &mut all[refuge];
            refuge.count += 1;
            refuge.last_s = Some(time.seconds().max(refuge.last_s.unwrap_or(0.0)));
        }
        all
    }
}
