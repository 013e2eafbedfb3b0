//! The clear width between a corner that juts into the floor and the wall across from it.

use geo::orient::{Direction, Orient};
use geo::{BoundingRect, Line, MultiPolygon};
use glam::DVec2;
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::geometry::{nearest_on, point, rings};
use crate::scenario::spec::Spec;
use crate::world::site::walls::Walls;

/// How far a gap may lean toward the walls of its jamb, as a cosine.
const LEAN: f64 = 0.05;

/// As a sine: the corners of a doorway or a bend turn by 20° or more.
const SHARP: f64 = 0.34;
/// A jamb with this many others within this many meters is part of rows of seats, of a wall
/// that was drawn in steps, or of a row of doors. That of a narrow door has three.
const CLUTTER: (usize, f64) = (5, 1.05);
/// In meters. Beyond that, a corner is no part of a bend.
const WIDEST_BEND: f64 = 40.0;
/// The queue before a door of more meters than this is too small to spread a crowd over it.
pub const WIDE: f64 = 5.05;
/// A gap of up to this many meters counts even beside a pillar, such as that between two doors.
const DOOR: f64 = 3.0;
/// A corner within this many meters of a door belongs to it.
const FRAME: f64 = 0.3;
/// Gaps that differ by less than this many meters are equally wide.
const TIE: f64 = 0.05;

/// The shortest way across the floor from a sharp corner.
#[derive(Clone)]
pub struct Opening {
    pub floor: usize,
    /// The first is the corner.
    pub ends: [DVec2; 2],
    /// Whether it ends on a plain wall, and not at a second corner.
    pub is_bend: bool,
}

impl Opening {
    pub fn width(&self) -> f64 {
        self.ends[0].distance(self.ends[1])
    }

    pub fn is_wide(&self) -> bool {
        self.width() > WIDE
    }
}

pub fn openings(spec: &Spec, walls: &[Walls]) -> Vec<Opening> {
    let of_floor = |(floor, walls): (usize, &Walls)| {
        let jambs = Jambs::of(&spec.floors[floor].walkable, SHARP);
        let across = |index: usize| {
            let is_cluttered =
                jambs.near(jambs.jambs[index].at, CLUTTER.1).nth(CLUTTER.0).is_some();
            let widest = if is_cluttered { DOOR } else { WIDEST_BEND };
            let spans = jambs.gaps(index, widest, DOOR).filter(|&it| walls.spans(it));
            let mut found = spans.map(|ends| {
                let reach = 0.25 * ends[0].distance(ends[1]);
                Opening { floor, ends, is_bend: jambs.near(ends[1], reach).next().is_none() }
            });
            let first = found.next().filter(|it| !is_cluttered || walls.opens_out(it.ends))?;
            // Both jambs of a door have to agree, also where a wall is as near as the other one.
            let next = first.is_bend.then(|| found.next()).flatten();
            next.filter(|it| !it.is_bend && it.width() < first.width() + TIE).or(Some(first))
        };
        without_frames((0..jambs.jambs.len()).into_par_iter().filter_map(across).collect())
    };
    walls.iter().enumerate().flat_map(of_floor).collect()
}

/// The far corner of a door's frame, or of a railing, is no bend. It would make that door dearer.
fn without_frames(mut openings: Vec<Opening>) -> Vec<Opening> {
    let doors = openings.iter().filter(|it| !it.is_bend).map(|it| it.ends[0].to_array());
    let doors = RTree::bulk_load(doors.collect());
    let is_frame = |it: &Opening| {
        doors.locate_within_distance(it.ends[0].to_array(), FRAME * FRAME).next().is_some()
    };
    openings.retain(|it| !(it.is_bend && it.width() > DOOR && is_frame(it)));
    openings
}

struct Jamb {
    at: DVec2,
    /// Along its two walls, away from it.
    walls: [DVec2; 2],
    /// The diameter of the obstacle that it is a corner of.
    bulk: f64,
}

pub struct Jambs {
    jambs: Vec<Jamb>,
    by_place: RTree<GeomWithData<[f64; 2], usize>>,
    /// Each wall, with the diameter of its obstacle.
    walls: RTree<GeomWithData<Line, f64>>,
}

impl Jambs {
    /// The corners that turn by more than the angle whose sine is `least_turn`.
    pub fn of(walkable: &MultiPolygon, least_turn: f64) -> Self {
        let (mut jambs, mut walls) = (Vec::new(), Vec::new());
        // The floor is then on the left of every wall, so a jamb is a right turn.
        let walkable = walkable.orient(Direction::Default);
        for ring in rings(&walkable) {
            let bulk = ring
                .bounding_rect()
                .map_or(0.0, |bounds| point(bounds.max() - bounds.min()).length());
            walls.extend(ring.lines().map(|wall| GeomWithData::new(wall, bulk)));
            for (before, after) in ring.lines().zip(ring.lines().skip(1).chain(ring.lines())) {
                let walls =
                    [-before.delta(), after.delta()].map(|delta| point(delta).normalize_or_zero());
                let turn = walls[0].perp_dot(walls[1]);
                if turn > least_turn || (turn > 0.0 && walls[0].dot(walls[1]) > 0.0) {
                    jambs.push(Jamb { at: point(before.end), walls, bulk });
                }
            }
        }
        let places = jambs
            .iter()
            .enumerate()
            .map(|(index, jamb)| GeomWithData::new(jamb.at.to_array(), index));
        Self { by_place: RTree::bulk_load(places.collect()), walls: RTree::bulk_load(walls), jambs }
    }

    pub fn near(&self, position: DVec2, radius: f64) -> impl Iterator<Item = usize> {
        self.by_place
            .locate_within_distance(position.to_array(), radius * radius)
            .map(|found| found.data)
    }

    /// The segments from a jamb to the walls that it faces, the shortest first. An obstacle that
    /// is smaller than the gap beside it, such as a pillar, narrows nothing. It is passed over,
    /// unless the gap is within `always`.
    pub fn gaps(&self, jamb: usize, widest: f64, always: f64) -> impl Iterator<Item = [DVec2; 2]> {
        let Jamb { at, walls, bulk } = self.jambs[jamb];
        (self.walls.nearest_neighbor_iter(geo::Point::new(at.x, at.y)))
            .map(move |wall| (nearest_on(wall.geom(), at), wall.data))
            .take_while(move |(across, _)| across.distance(at) <= widest.min(bulk.max(always)))
            .filter(move |&(across, other_bulk)| {
                let (way, width) = (across - at).normalize_and_length();
                width > 0.01
                    && width <= other_bulk.max(always)
                    && walls.iter().all(|wall| wall.dot(way) < LEAN)
            })
            .map(move |(across, _)| [at, across])
            // A segment that runs along a wall, as past the ends of rows of seats, spans nothing.
            .filter(|&[from, to]| self.clearance(from.midpoint(to)) > 0.4 * from.distance(to))
    }

    /// The distance from a position to the nearest wall.
    pub fn clearance(&self, position: DVec2) -> f64 {
        let mut nearest = self
            .walls
            .nearest_neighbor_iter_with_distance_2(geo::Point::new(position.x, position.y));
        nearest.next().map_or(f64::INFINITY, |(_, squared)| squared.sqrt())
    }
}
