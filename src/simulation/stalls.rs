//! Notices people who have a way out, and yet get no closer to it for long. A queue that moves is no such case.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::engine::Engine;
use crate::error::Result;
use crate::model::agents::Person;
use crate::model::grid::{Cell, Direction, STEPS};
use crate::model::routing::UNREACHABLE;
use crate::model::time::Time;
use crate::scenario::spec::Spec;
use crate::world::World;

/// How often it looks, and how long a wait has to be to count.
pub const INTERVAL: Time = Time(600_000);
const LONG: Time = Time(1_200_000);
/// A queue moves if anyone has made progress in the last minute, in the nine squares of so many cells around.
const SQUARE: i32 = 4;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Stalls {
    looked_at: Time,
    /// For each id, the longest wait that was seen, and the cell where.
    longest: BTreeMap<u32, Stall>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Stall {
    length: Time,
    since: Time,
    cell: Cell,
}

impl Stalls {
    /// Looks at everyone, if it is time and that is not done yet.
    pub fn look(&mut self, world: &World, engine: &dyn Engine, now: Time) -> Result<()> {
        if !now.0.is_multiple_of(INTERVAL.0)
            || now < LONG
            || std::mem::replace(&mut self.looked_at, now) == now
        {
            return Ok(());
        }
        let people = engine.people()?;
        // Those on a waiting layer wait for something to open, and goals of people's own have pauses.
        let is_stalled = |it: &Person| {
            it.is_inside()
                && it.waited(now) >= LONG
                && it.layer < world.rules.goals
                && !it.has_own_goals()
        };
        let ids: Vec<usize> =
            engine.present().map_or_else(|| (0..people.len()).collect(), |it| it.ids().collect());
        let present = || ids.iter().map(|&id| (id as u32, &people[id]));
        let stalled = Vec::from_iter(
            present().filter(|(id, it)| is_stalled(it) && world.trapped.binary_search(id).is_err()),
        );
        if stalled.is_empty() {
            return Ok(());
        }
        let square_of = |it: &Person| world.grid.spot(it.cell) / SQUARE;
        let advances = |it: &&Person| {
            it.is_inside()
                && it.stepped_at > Time::ZERO
                && it.waited(now) < INTERVAL
                && !it.is_dwelling()
        };
        let moving = FxHashSet::from_iter(present().map(|it| it.1).filter(advances).map(square_of));
        let is_queuing = |it: &Person| {
            Direction::among(STEPS).any(|way| moving.contains(&(square_of(it) + way.offset())))
        };
        let paths = engine.paths()?;
        for (id, person) in stalled.into_iter().filter(|(_, it)| !is_queuing(it)) {
            if paths[person.layer as usize * world.grid.len() + person.cell.index()] != UNREACHABLE
            {
                let stall = Stall {
                    length: person.waited(now),
                    since: person.progressed_at,
                    cell: person.cell,
                };
                self.longest.entry(id).and_modify(|it| *it = stall.max(*it)).or_insert(stall);
            }
        }
        Ok(())
    }

    /// Says how many stalled, and who did so the longest and where.
    pub fn warning(&self, world: &World, spec: &Spec) -> Option<String> {
        let (id, stall) = self.longest.iter().max_by_key(|(_, stall)| stall.length)?;
        let crowd = &world.crowds.iter().find(|crowd| crowd.ids.contains(&(*id as usize)))?.name;
        let (floor, position) = world.layout.locate(stall.cell);
        Some(format!(
            "{} with a way out made no progress for {} s or more; the longest was person {id} of `{crowd}`, \
             at {}, for at least {:.0} s from {:.0} s on",
            crate::world::people(self.longest.len()),
            LONG.seconds(),
            spec.place_name(floor, position),
            stall.length.seconds(),
            stall.since.seconds(),
        ))
    }
}
