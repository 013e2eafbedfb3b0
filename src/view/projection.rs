//! Where each floor is drawn: alone, over the others, beside them, or above them in 3D.

use egui::Pos2;
use glam::{DVec2, DVec3};

use super::camera::{Camera, Orbit};
use super::look::{CameraKind, Look, MOST_STRETCH};
use super::scenery::{FloorShape, Scenery};
use super::shader_types::BODY_HEIGHT;
use crate::geometry;
use crate::world::World;

/// Floors side by side are this many times their size apart.
const TILE_SPACING: DVec2 = DVec2::new(1.15, 1.35);

/// Where the floors are drawn. The chosen one keeps its place, at height 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Arrangement {
    /// For each floor that is shown, how far it is moved, in meters.
    pub shifts: Vec<Option<DVec3>>,
    /// What the elevations are multiplied by.
    pub stretch: f64,
    /// Whether the floors are drawn apart from each other, so that each needs its name.
    pub is_spread: bool,
}

/// Whether a scenery is seen in 3D.
pub fn is_solid(look: &Look, scenery: &Scenery) -> bool {
    let would_hide =
        scenery.floors.len() > 1 && !scenery.floors_lie_apart && !look.hides_other_floors;
    look.camera.map_or(would_hide, |it| it == CameraKind::Solid)
}

impl Arrangement {
    /// `aspect` is the canvas's width over its height.
    pub fn new(look: &Look, scenery: &Scenery, is_solid: bool, aspect: f64) -> Self {
        let (floors, [low, high]) = (&scenery.floors, scenery.bounds());
        let chosen = look.floor.min(floors.len() - 1);
        let has_several = floors.len() > 1 && !look.hides_other_floors;
        let is_spread = has_several && (is_solid || !scenery.floors_lie_apart);
        let stretch = match is_solid && has_several {
            true => look.stretch.unwrap_or_else(|| usual_stretch(scenery)),
            false => f64::from(is_solid),
        };
        let tile = (high - low) * TILE_SPACING;
        let extent = |columns: usize| {
            (columns as f64 * tile.x / aspect).max(floors.len().div_ceil(columns) as f64 * tile.y)
        };
        let columns =
            (1..=floors.len()).min_by(|&a, &b| extent(a).total_cmp(&extent(b))).unwrap_or(1);
        let place = |floor: usize| match is_spread && !is_solid {
            true => (tile * DVec2::new((floor % columns) as f64, -((floor / columns) as f64)))
                .extend(0.0),
            false => DVec3::Z * stretch * floors[floor].elevation,
        };
        let shift = |floor| (has_several || floor == chosen).then(|| place(floor) - place(chosen));
        Self { shifts: (0..floors.len()).map(shift).collect(), stretch, is_spread }
    }

    /// Each floor that is shown, and how far it is moved.
    pub fn shown(&self) -> impl DoubleEndedIterator<Item = (usize, DVec3)> {
        self.shifts.iter().enumerate().filter_map(|(floor, shift)| Some((floor, (*shift)?)))
    }

    /// Points whose convex hull holds all that is shown.
    pub fn extent(&self, scenery: &Scenery) -> Vec<DVec3> {
        let of_floor = |(floor, shift): (usize, DVec3)| {
            scenery.floors[floor].hull.iter().map(move |it| it.extend(0.0) + shift)
        };
        self.shown().flat_map(of_floor).collect()
    }
}

/// The stretch at which, from the usual angle, a floor hides little of the one below.
fn usual_stretch(scenery: &Scenery) -> f64 {
    let mut elevations = Vec::from_iter(scenery.floors.iter().map(|it| it.elevation));
    elevations.sort_by(f64::total_cmp);
    let mut stories =
        Vec::from_iter(elevations.windows(2).map(|it| it[1] - it[0]).filter(|&it| it > 1.0));
    stories.sort_by(f64::total_cmp);
    let Some(story) = stories.get(stories.len() / 2) else { return 1.0 };
    let orbit = Orbit::usual(scenery.floors.len());
    let ahead = DVec2::from_angle(orbit.turn.to_radians());
    // How far the line of sight runs over an upper floor, which is less at its sides.
    let depth = |floor: &FloorShape| {
        let [low, high] = geometry::span(
            floor.hull.iter().map(|it| DVec2::new(ahead.dot(*it), ahead.perp_dot(*it))),
        );
        0.7 * (high - low).y
    };
    let depth = scenery.floors.iter().skip(1).map(depth).fold(0.0, f64::max);
    let hidden = if scenery.floors_lie_apart { 0.1 * depth } else { depth };
    ((hidden * orbit.pitch.to_radians().tan() + f64::from(BODY_HEIGHT)) / story)
        .clamp(1.0, MOST_STRETCH)
}

/// From a floor to the screen, and back.
#[derive(Clone, Debug, PartialEq)]
pub struct Projection {
    pub camera: Camera,
    pub arrangement: Arrangement,
}

impl Projection {
    pub fn shows(&self, floor: usize) -> bool {
        self.arrangement.shifts.get(floor).is_some_and(Option::is_some)
    }

    pub fn shift(&self, floor: usize) -> DVec3 {
        self.arrangement.shifts.get(floor).copied().flatten().unwrap_or_default()
    }

    pub fn to_screen(&self, floor: usize, position: DVec2) -> Pos2 {
        self.camera.to_screen(position.extend(0.0) + self.shift(floor))
    }

    pub fn to_floor(&self, floor: usize, point: Pos2) -> DVec2 {
        self.camera.to_meters(point, self.shift(floor).z) - self.shift(floor).truncate()
    }

    /// The uppermost floor that can be walked on at a point of the screen.
    pub fn floor_under(&self, point: Pos2, world: &World) -> Option<usize> {
        let is_there = |&(floor, _): &(usize, DVec3)| {
            let frame = &world.layout.floors[floor];
            let cell = frame.cell(frame.to_lattice(self.to_floor(floor, point)).round().as_ivec2());
            cell.is_some_and(|it| world.grid.at(it).is_walkable())
        };
        self.arrangement
            .shown()
            .filter(is_there)
            .max_by(|a, b| a.1.z.total_cmp(&b.1.z))
            .map(|it| it.0)
    }

    /// The floor under a point, or else the nearest. A tie goes to the `chosen` one.
    pub fn floor_at(&self, point: Pos2, world: &World, chosen: usize) -> usize {
        let distance = |floor: usize| {
            let ([low, high], at) =
                (world.layout.floors[floor].bounds(), self.to_floor(floor, point));
            (at.clamp(low, high).distance(at) as u64, floor != chosen)
        };
        let nearest = || self.arrangement.shown().map(|it| it.0).min_by_key(|&it| distance(it));
        self.floor_under(point, world).or_else(nearest).unwrap_or(0)
    }

    /// The height at which an elevation of 0 is drawn.
    pub fn base(&self, scenery: &Scenery) -> f64 {
        let of_floor = |(floor, shift): (usize, DVec3)| {
            shift.z - self.arrangement.stretch * scenery.floors[floor].elevation
        };
        self.arrangement.shown().next().map_or(0.0, of_floor)
    }
}
