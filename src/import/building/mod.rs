//! A whole building: floors with their elevations, and its rooms, doors, stairs, lifts and exits.

pub mod draft;
pub(super) mod drawings;
pub mod flights;
mod people;
pub mod sections;
mod stair_symbols;
pub mod uses;
mod ways;

use std::collections::HashSet;

use geo::{Area, MultiPolygon};
use glam::DVec2;
use serde::{Deserialize, Serialize};
use wildmatch::WildMatch;

use super::notes::{Kind, Notes, counted};
use super::{Options, Place, Plan, quoted};
use crate::error::{Error, Result};
use crate::geometry;

/// The defaults, in meters: from one floor of a drawing to the next, and what its frame takes off a
/// door's width.
pub const STORY_HEIGHT: f64 = 3.5;
pub const DOOR_FRAME: f64 = 0.1;

#[derive(Clone, Serialize, Deserialize)]
pub struct Building {
    /// The ground floor, then those above it, and then those below.
    pub floors: Vec<Floor>,
    pub stairs: Vec<Stair>,
    pub lifts: Vec<Lift>,
    pub notes: Notes,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Floor {
    pub name: String,
    pub elevation: f64,
    pub walkable: MultiPolygon,
    /// Furniture blocks the way, but is ignored in deciding whether a room has a way out.
    pub furniture: MultiPolygon,
    /// All within the outer walls.
    pub indoors: MultiPolygon,
    pub rooms: Vec<Room>,
    pub doors: Vec<Door>,
    pub exits: Vec<Place>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Room {
    /// The room's use is guessed from this name.
    pub name: String,
    pub region: MultiPolygon,
    /// How many people it is stated to hold.
    pub occupants: Option<f64>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Door {
    pub name: String,
    /// Its two jambs.
    pub ends: [DVec2; 2],
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Stair {
    pub name: String,
    /// The indices of its floors.
    pub lower: usize,
    pub upper: usize,
    /// From the foot to the head.
    pub path: Vec<DVec2>,
    pub width: f64,
    /// Its riser and its tread, where both are known.
    pub step: Option<[f64; 2]>,
    pub is_ramp: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Lift {
    /// The floor before its doors.
    pub lobby: MultiPolygon,
}

/// What the user says about a building.
#[derive(Clone, Default)]
pub struct Recipe {
    /// One for a model, or one for each floor that is drawn, from the lowest up.
    pub sheets: Vec<Sheet>,
    /// The unit and the layers of the drawings.
    pub options: Options,
    pub story_height: Option<f64>,
    pub clears_furniture: bool,
    pub people: Option<u32>,
    /// In m² for each person, by a use or by the name of rooms.
    pub load_factors: Vec<(String, f64)>,
    pub door_frame: Option<f64>,
    /// The names of what is left out.
    pub skip: Vec<String>,
}

/// A file, or the part of a drawing that shows one floor.
#[derive(Clone, Default)]
pub struct Sheet {
    /// As the scenario refers to it.
    pub file: String,
    pub name: Option<String>,
    pub elevation: Option<f64>,
    pub layers: Vec<String>,
    pub region: Option<[DVec2; 2]>,
}

impl Stair {
    pub fn footprint(&self) -> MultiPolygon {
        geometry::band(&geometry::path(self.path.iter().copied()), self.width)
    }

    /// The floor at its foot and that at its head, each with a point just off the stair.
    pub fn landings(&self) -> [(usize, DVec2); 2] {
        let [foot, head] = geometry::ends_of(&self.path).map(|(end, outward)| end + 0.1 * outward);
        [(self.lower, foot), (self.upper, head)]
    }
}

impl Building {
    /// Puts the floors in order, and gives everything a name of its own.
    pub(super) fn finish(mut self, ground: usize) -> Self {
        let count = self.floors.len();
        self.keep_floors(&Vec::from_iter((ground..count).chain((0..ground).rev())));
        let mut taken = HashSet::new();
        let mut claim = |name: &mut String, usual: &str| {
            let words = Vec::from_iter(
                name.split(|it: char| it.is_whitespace() || it.is_control() || it == '*')
                    .filter(|it| !it.is_empty()),
            );
            let plain = if words.is_empty() { usual.to_owned() } else { words.join(" ") };
            let mut names =
                [plain.clone()].into_iter().chain((2..).map(|it| format!("{plain} ({it})")));
            *name = names.find(|it| taken.insert(it.clone())).unwrap_or_default();
        };
        for floor in &mut self.floors {
            claim(&mut floor.name, &format!("{:+.2} m", floor.elevation));
        }
        let doors = self.floors.iter_mut().flat_map(|it| &mut it.doors);
        (1..).zip(doors).for_each(|(number, it)| claim(&mut it.name, &format!("D{number}")));
        for (number, exit) in (1..).zip(self.floors.iter_mut().flat_map(|it| &mut it.exits)) {
            exit.name.clear();
            claim(&mut exit.name, &format!("E{number}"));
        }
        (1..)
            .zip(&mut self.stairs)
            .for_each(|(number, it)| claim(&mut it.name, &format!("S{number}")));
        let rooms = self.floors.iter_mut().flat_map(|it| &mut it.rooms);
        (1..).zip(rooms).for_each(|(number, it)| claim(&mut it.name, &format!("R{number}")));
        self
    }

    /// Keeps the floors with these indices, in this order, and the stairs between them.
    pub(super) fn keep_floors(&mut self, kept: &[usize]) {
        self.floors = kept.iter().map(|&it| self.floors[it].clone()).collect();
        self.stairs.retain_mut(|stair| {
            let [lower, upper] =
                [stair.lower, stair.upper].map(|floor| kept.iter().position(|&it| it == floor));
            lower.zip(upper).map(|ends| (stair.lower, stair.upper) = ends).is_some()
        });
    }

    /// Leaves out the floors, rooms, doors, stairs and exits that have these names.
    pub fn skip(&mut self, names: &[String]) -> Result<()> {
        for name in names {
            let (pattern, mut count) = (WildMatch::new(name), 0);
            let mut stays = |name: &str| {
                count += usize::from(pattern.matches(name));
                !pattern.matches(name)
            };
            self.stairs.retain(|it| stays(&it.name));
            for floor in &mut self.floors {
                floor.rooms.retain(|it| stays(&it.name));
                for door in floor.doors.extract_if(.., |it| !stays(&it.name)) {
                    let text = format!(
                        "the door `{}`, whose opening stays open; `out_of_use` closes a door",
                        door.name
                    );
                    self.notes.add(Kind::Lost, text);
                }
                floor.exits.retain(|it| stays(&it.name));
            }
            let kept =
                Vec::from_iter((0..self.floors.len()).filter(|&it| stays(&self.floors[it].name)));
            if count == 0 || kept.is_empty() {
                let cause = if count == 0 {
                    "names no floor, room, door, stair or exit"
                } else {
                    "leaves no floor"
                };
                return Err(Error::input(format!("{} {cause}", quoted(name))));
            }
            self.keep_floors(&kept);
        }
        Ok(())
    }

    /// What it has, for the notes of an import.
    pub fn inventory(&self, notes: &mut Notes) {
        for floor in &self.floors {
            let rooms =
                floor.rooms.iter().map(|it| it.region.unsigned_area()).fold(0.0, |a, b| a + b);
            notes.add(
                Kind::Took,
                format!(
                    "the floor {} at {:.2} m: {:.0} m² to walk on, {} of {rooms:.1} m², {}, {}",
                    quoted(&floor.name),
                    floor.elevation,
                    floor.walkable.unsigned_area(),
                    counted(floor.rooms.len(), "room"),
                    counted(floor.doors.len(), "door"),
                    counted(floor.exits.len(), "exit"),
                ),
            );
        }
        for Stair { name, lower, upper, width, is_ramp, .. } in &self.stairs {
            let [lower, upper] = [*lower, *upper].map(|it| quoted(&self.floors[it].name));
            let kind = if *is_ramp { "ramp" } else { "stair" };
            notes.add(
                Kind::Took,
                format!("the {kind} `{name}` from {lower} to {upper}, {width:.2} m wide"),
            );
        }
    }

    /// One floor, as a shape takes it. By default that is the ground floor.
    pub(super) fn into_plan(self, name: Option<&str>) -> Result<Plan> {
        let names = Vec::from_iter(self.floors.iter().map(|it| quoted(&it.name))).join(", ");
        let floor = self.floors.into_iter().find(|it| name.is_none_or(|name| it.name == name));
        let floor = floor.ok_or_else(|| {
            Error::input(format!("has no floor {}", quoted(name.unwrap_or_default())))
                .help(format!("choose from {names}"))
        })?;
        let walkable = sections::furnished(&floor, &[])?;
        let rooms = Some(geo::BooleanOps::intersection(&floor.indoors, &walkable));
        Ok(Plan { walkable, rooms, exits: floor.exits, ..Plan::new(1.0) })
    }
}
