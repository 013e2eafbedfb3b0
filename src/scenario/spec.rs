//! A scenario after checking: names resolved, defaults filled in, shapes drawn.
//!
//! Each part keeps its [`Key`], so that a mistake found later can still be placed in the file.

use geo::MultiPolygon;
use glam::DVec2;

pub use super::format::Profile;
use super::mistake::{Key, Mistake};
pub use super::quantity::Quantity;

#[derive(Clone, Debug)]
pub struct Spec {
    pub name: Option<String>,
    pub seed: u64,
    /// In seconds.
    pub time_limit: f64,
    pub model: Model,
    pub floors: Vec<Floor>,
    pub exits: Vec<Place>,
    pub crowds: Vec<Crowd>,
    pub lines: Vec<Line>,
    pub areas: Vec<Area>,
    pub warnings: Vec<Mistake>,
}

#[derive(Clone, Debug)]
pub struct Model {
    pub profile: Profile,
    /// In meters.
    pub cell_size: f64,
    /// Whether a diagonal step counts as √2 in the path layers (the semi-Markov process) or as 1.
    pub diagonal_costs: bool,
    /// What one neighbor costs, in cells of progress.
    pub neighbor_cost: f64,
    /// How long a vacated cell stays closed, in seconds.
    pub time_gap: f64,
    /// How long a person goes without progress before trying harder, in seconds.
    pub patience: Option<f64>,
    /// What trading places costs on top of the step, in seconds.
    pub swap_time: f64,
}

#[derive(Clone, Debug)]
pub struct Floor {
    pub key: Key,
    pub name: String,
    /// With the obstacles cut out.
    pub walkable: MultiPolygon,
}

/// A named region on one of the floors.
#[derive(Clone, Debug)]
pub struct Place {
    pub key: Key,
    pub name: String,
    pub floor: usize,
    pub region: MultiPolygon,
}

#[derive(Clone, Debug)]
pub struct Crowd {
    pub key: Key,
    pub name: String,
    pub floor: usize,
    pub placement: Placement,
    /// The exits that its people make for, with their shares. `None` is the nearest one.
    pub exits: Vec<(Option<usize>, f64)>,
    /// In m/s.
    pub speed: Quantity,
    /// In seconds.
    pub delay: Quantity,
}

#[derive(Clone, Debug)]
pub enum Placement {
    Count(MultiPolygon, u32),
    /// In persons per m² of the region's walkable part.
    Density(MultiPolygon, f64),
    Positions(Vec<DVec2>),
}

#[derive(Clone, Debug)]
pub struct Line {
    pub key: Key,
    pub name: String,
    pub floor: usize,
    pub from: DVec2,
    pub to: DVec2,
}

#[derive(Clone, Debug)]
pub struct Area {
    pub place: Place,
    /// In seconds.
    pub start: f64,
    pub end: f64,
}
