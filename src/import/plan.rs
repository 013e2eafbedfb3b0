//! What every format is read into.

use geo::{BooleanOps, CoordsIter, LineString, MultiPolygon, Polygon};
use glam::DVec2;

use super::notes::{Kind, Notes};
use super::sites::Georeference;
use crate::error::{Error, Result};
use crate::geometry::{self, point};
use crate::limits;

/// Parts of a floor that are less than this many meters apart were meant to touch.
const CRACK: f64 = 0.01;

#[derive(Clone, Debug)]
pub struct Plan {
    pub name: Option<String>,
    /// The meters per unit that the file was read with.
    pub scale: f64,
    /// Why that may be wrong.
    pub unit_doubt: Option<String>,
    /// The seconds that its people need, if the usual limit may be too short.
    pub time_limit: Option<f64>,
    pub walkable: MultiPolygon,
    /// The part of it that is indoors, in a drawing that also shows the ground outside.
    pub rooms: Option<MultiPolygon>,
    /// A doorstep outside each gap in the outer wall. It may be a door or a window.
    pub openings: Vec<MultiPolygon>,
    pub exits: Vec<Place>,
    /// Each with the seconds that people stay there.
    pub waypoints: Vec<(Place, f64)>,
    pub crowds: Vec<Crowd>,
    /// With the factor on speeds.
    pub zones: Vec<(Place, f64)>,
    pub areas: Vec<Place>,
    pub services: Vec<Place>,
    /// More keys for the exit, waypoint, service or crowd of a name.
    pub keys: Vec<(String, &'static str, toml_edit::Value)>,
    pub seed: Option<i64>,
    pub georeference: Option<Georeference>,
    pub symbols: Symbols,
    /// The layers that were asked for, and that this one floor of several lacks.
    pub absent_layers: Vec<String>,
    pub notes: Notes,
}

/// What is drawn on the layers of doors, stairs and rooms.
#[derive(Clone, Debug, Default)]
pub struct Symbols {
    pub doors: Vec<LineString>,
    pub stairs: Vec<LineString>,
    pub rooms: Vec<Polygon>,
    pub labels: Vec<(DVec2, String)>,
}

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Place {
    pub name: String,
    pub region: MultiPolygon,
}

impl Place {
    /// Calls them `NOUN-1`, `NOUN-2` and so on.
    pub fn numbered(
        noun: &str,
        regions: impl IntoIterator<Item = impl Into<MultiPolygon>>,
    ) -> Vec<Self> {
        let place =
            |(number, region): (usize, _)| Self { name: format!("{noun}-{number}"), region };
        (1..).zip(regions.into_iter().map(Into::into)).map(place).collect()
    }
}

#[derive(Clone, Debug)]
pub struct Crowd {
    pub name: String,
    pub start: Start,
    pub route: Route,
    pub speed: Option<Speed>,
    /// For people who steer.
    pub agent: Option<Agent>,
}

#[derive(Clone, Debug)]
pub struct Agent {
    pub radius: f64,
    pub heading: Heading,
    pub initial_speed: f64,
    pub goals: Vec<Goal>,
}

#[derive(Clone, Copy, Debug)]
pub enum Heading {
    Any,
    Random,
    Degrees(f64),
}

#[derive(Clone, Debug)]
pub struct Goal {
    pub spot: Spot,
    pub speed: Option<f64>,
    /// The seconds for which it is tried.
    pub within: Option<f64>,
}

impl Goal {
    pub fn point(&self) -> Option<DVec2> {
        if let Spot::Point(point) = self.spot { Some(point) } else { None }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Spot {
    Point(DVec2),
    Rect([DVec2; 2]),
    /// A point within a rectangle.
    Random([DVec2; 2]),
    /// Wherever one is, for so many seconds.
    Pause(f64),
}

#[derive(Clone, Debug)]
pub enum Start {
    /// The file may not say how many.
    Area(MultiPolygon, Option<u32>),
    Positions(Vec<DVec2>),
    Source {
        region: MultiPolygon,
        count: u32,
        rate: f64,
        start: f64,
    },
}

/// The names of a crowd's waypoints and of its exit. Without an exit it ends at the nearest.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Route {
    pub via: Vec<String>,
    pub exit: Option<String>,
}

/// A normal distribution between two bounds, in m/s.
#[derive(Clone, Copy, Debug)]
pub struct Speed {
    pub mean: f64,
    pub deviation: f64,
    pub range: [f64; 2],
}

impl Plan {
    pub fn new(scale: f64) -> Self {
        Self {
            name: None,
            scale,
            unit_doubt: None,
            time_limit: None,
            walkable: MultiPolygon::empty(),
            rooms: None,
            openings: Vec::new(),
            exits: Vec::new(),
            waypoints: Vec::new(),
            crowds: Vec::new(),
            zones: Vec::new(),
            areas: Vec::new(),
            services: Vec::new(),
            keys: Vec::new(),
            seed: None,
            georeference: None,
            symbols: Symbols::default(),
            absent_layers: Vec::new(),
            notes: Notes::default(),
        }
    }

    /// Whether its people have goals of their own.
    pub fn steers(&self) -> bool {
        self.crowds.iter().any(|crowd| crowd.agent.is_some())
    }

    pub fn lacks_exits(&self) -> bool {
        self.exits.is_empty() && !self.steers()
    }

    pub fn opening_widths(&self) -> impl Iterator<Item = f64> {
        // The first edge of a doorstep is its sill.
        let sills = self.openings.iter().filter_map(|it| it.0.first()?.exterior().lines().next());
        sills.map(|sill| point(sill.delta()).length())
    }

    /// Each outline as a sound region. Those with no area are left out.
    pub(super) fn regions(&mut self, outlines: &[Polygon]) -> Result<Vec<MultiPolygon>> {
        let corners: usize = outlines.iter().map(CoordsIter::coords_count).sum();
        limits::check_shapes(outlines.len() as u64, corners as u64)?;
        let (mut regions, mut repaired, mut flat) = (Vec::new(), Vec::new(), Vec::new());
        for outline in outlines {
            outline.coords_iter().map(point).try_for_each(check_point)?;
            let (region, was_repaired) = geometry::untangle(outline)?;
            let place = outline.exterior().0.first().copied().map(point);
            if region.0.is_empty() {
                flat.extend(place);
            } else {
                repaired.extend(place.filter(|_| was_repaired));
                regions.push(region);
            }
        }
        self.notes.places(Kind::Repaired, &repaired, "outline", " that touched or crossed itself");
        self.notes.places(Kind::Lost, &flat, "outline", " with no area");
        Ok(regions)
    }

    /// The union of outlines that are meant to form one floor.
    pub(super) fn ground(&mut self, outlines: &[Polygon]) -> Result<MultiPolygon> {
        let (ground, joints) =
            geometry::close_cracks(geometry::union(&self.regions(outlines)?)?, CRACK)?;
        self.notes.count(
            Kind::Repaired,
            joints,
            "gap",
            " of under 1 cm between parts of the floor",
        );
        Ok(ground)
    }

    /// Makes the floor of what the obstacles leave of `bounds`.
    pub(super) fn lay_around(&mut self, bounds: Polygon, obstacles: &[Polygon]) -> Result<()> {
        self.walkable =
            self.ground(&[bounds])?.difference(&geometry::union(&self.regions(obstacles)?)?);
        self.notes.count(Kind::Took, obstacles.len(), "obstacle", "");
        Ok(())
    }
}

pub(super) fn check_point(point: DVec2) -> Result<()> {
    if point.abs().cmple(DVec2::splat(limits::COORDINATE)).all() {
        return Ok(());
    }
    let limit = limits::COORDINATE;
    Err(Error::input(format!(
        "({:e}, {:e}) is not within {limit:e} m of the origin",
        point.x, point.y
    )))
}
