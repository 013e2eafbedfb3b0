//! Finds the gaps of a floor: the segments from wall to wall that are shorter than any beside them.
//!
//! One end of each is a corner that juts into the floor, however slightly, so a round jamb counts
//! as a square one does. Each such corner looks across the floor, through its constrained Delaunay
//! triangulation.

use geo::orient::{Direction, Orient};
use geo::{BoundingRect, Line, MultiPolygon};
use glam::DVec2;
use rayon::prelude::*;
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};
use spade::handles::VertexHandle;
use spade::{CdtEdge, ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

use super::{nearest_on, point, rings, segment};

/// In meters: the widest gap that is looked for. Up to it, a gap may be as wide as the smaller of
/// its two obstacles is across.
pub const WIDEST: f64 = 40.0;
/// In meters: a gap may be this wide however small its obstacles are. A wider one counts only if
/// nothing stands near it.
const WIDEST_DOOR: f64 = 8.0;
/// In meters: a wider gap between two columns counts only if nothing stands near it.
const WIDEST_AMONG_COLUMNS: f64 = 3.0;
/// An obstacle of less than this many meters may be a column.
const COLUMN: f64 = 2.5;
/// In radians: how far from square to its walls a gap may be, for the rounding of coordinates.
const LEAN: f64 = 2e-3;

#[derive(Clone, Copy)]
pub struct Corner {
    pub at: DVec2,
    /// The indices of this corner, and of those before and after it. The floor is on the left of
    /// each wall.
    pub index: usize,
    before: usize,
    pub after: usize,
    /// The size of its obstacle in meters: the diagonal of the box around its ring.
    bulk: f64,
}

impl HasPosition for Corner {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.at.to_array().into()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Gap {
    pub ends: [DVec2; 2],
    /// For each end, the index of the corner at which its wall starts.
    pub walls: [usize; 2],
    /// For each end, the size of its obstacle, as in `Corner::bulk`.
    pub bulks: [f64; 2],
    /// How far its second end is from a corner that juts out. In a door that is 0, and at a bend it
    /// is far.
    pub to_corner: f64,
    /// How long the wall is that runs square to it from its first end.
    pub flank: f64,
    /// Whether something stands right before it, so that people come through other gaps first.
    pub is_obstructed: bool,
}

impl Gap {
    pub fn width(&self) -> f64 {
        self.ends[0].distance(self.ends[1])
    }

    pub fn middle(&self) -> DVec2 {
        self.ends[0].midpoint(self.ends[1])
    }
}

pub struct Outline {
    pub corners: Vec<Corner>,
    /// Each wall with the size of its obstacle.
    walls: RTree<GeomWithData<Line, f64>>,
}

impl Outline {
    pub fn of(floor: &MultiPolygon) -> Self {
        let mut corners = Vec::new();
        for ring in rings(&floor.orient(Direction::Default)) {
            let bulk = ring.bounding_rect().map_or(0.0, |it| point(it.max() - it.min()).length());
            let points = Vec::from_iter(ring.lines().filter(|it| it.start != it.end));
            let (first, count) = (corners.len(), points.len());
            corners.extend(points.iter().enumerate().map(|(nth, wall)| {
                let [before, index, after] = [count - 1, 0, 1].map(|by| first + (nth + by) % count);
                Corner { at: point(wall.start), index, before, after, bulk }
            }));
        }
        let wall = |it: &Corner| segment([it.at, corners[it.after].at]);
        let walls = corners.iter().map(|it| GeomWithData::new(wall(it), it.bulk)).collect();
        Self { walls: RTree::bulk_load(walls), corners }
    }

    pub fn gaps(&self) -> Vec<Gap> {
        let walls = self.corners.iter().map(|it| [it.index, it.after]).collect();
        let mesh =
            ConstrainedDelaunayTriangulation::try_bulk_load_cdt(self.corners.clone(), walls, drop);
        let mesh: ConstrainedDelaunayTriangulation<Corner> = mesh.unwrap_or_default();
        let vertices = Vec::from_iter(mesh.vertices()).into_par_iter();
        let mut gaps: Vec<Gap> = vertices.flat_map_iter(|it| self.gaps_from(it)).collect();
        // A gap between two corners is found from both.
        let key = |it: &Gap| [it.walls[0].min(it.walls[1]), it.walls[0].max(it.walls[1])];
        gaps.par_sort_by_key(key);
        gaps.dedup_by(|a, b| key(a) == key(b) && a.middle() == b.middle());
        gaps
    }

    /// The vectors along the two walls of a corner.
    pub fn sides(&self, corner: &Corner) -> [DVec2; 2] {
        [corner.before, corner.after].map(|it| self.corners[it].at - corner.at)
    }

    fn juts(&self, corner: &Corner) -> bool {
        let [back, on] = self.sides(corner);
        back.perp_dot(on) > 0.0
    }

    /// Whether no point of a corner's walls is nearer to `there` than the corner is.
    fn faces(&self, corner: &Corner, there: DVec2) -> bool {
        let is_near = |side: DVec2| {
            side.normalize().dot(there - corner.at)
                > (LEAN * there.distance(corner.at)).min(side.length() / 2.0)
        };
        !self.sides(corner).into_iter().any(is_near)
    }

    fn gaps_from(&self, vertex: VertexHandle<Corner, (), CdtEdge<()>>) -> Vec<Gap> {
        let (from, mut gaps) = (vertex.data(), Vec::new());
        if !self.juts(from) {
            return gaps;
        }
        let [back, on] = self.sides(from).map(DVec2::normalize);
        // A bearing is the tangent of half the angle from straight ahead, which orders directions.
        let ahead = (on.perp() - back.perp()).normalize_or(-on);
        let bearing = |way: DVec2| ahead.perp_dot(way) / (way.length() + ahead.dot(way));
        let view = bearing(-back.perp()) + LEAN;
        let widest = from.bulk.clamp(WIDEST_DOOR, WIDEST);
        let mut pending =
            Vec::from_iter(vertex.out_edges().map(|it| (it.next(), -view, view, widest)));
        while let Some((edge, least, most, mut reach)) = pending.pop() {
            let [right, left] = edge.vertices().map(|it| *it.data());
            let [to_right, to_left] = [right.at - from.at, left.at - from.at];
            let in_view = |at: DVec2| (least..=most).contains(&bearing(at - from.at));
            if in_view(right.at) && self.faces(&right, from.at) {
                gaps.extend(self.gap(from, right.at, &right));
            }
            let foot = nearest_on(&segment([right.at, left.at]), from.at);
            let (least, most) = (least.max(bearing(to_right)), most.min(bearing(to_left)));
            if edge.is_constraint_edge() {
                let ends_short = |it: &Corner| self.faces(it, from.at) && in_view(it.at);
                if in_view(foot)
                    && ![right, left].iter().any(|it| it.at.distance(foot) < 1e-9 || ends_short(it))
                {
                    gaps.extend(self.gap(from, foot, &right));
                }
            } else if least < most && foot.distance(from.at) < reach && !edge.rev().is_outer_edge()
            {
                // Any longer gap between these two corners has them both right before it.
                let cosine = to_right.normalize().dot(to_left.normalize()).max(1e-9);
                let hemmed_in = to_right.length().max(to_left.length()) / cosine;
                let has_column = is_column(right.bulk.min(left.bulk), from);
                reach = reach.min(if has_column { hemmed_in.max(WIDEST_DOOR) } else { hemmed_in });
                pending.extend(
                    [edge.rev().next(), edge.rev().prev()].map(|it| (it, least, most, reach)),
                );
            }
        }
        gaps
    }

    /// A gap is left out where others narrow the way as much: with something close beside it, or
    /// with more than columns both before and behind it.
    fn gap(&self, from: &Corner, to: DVec2, wall: &Corner) -> Option<Gap> {
        let ((along, width), middle) =
            ((to - from.at).normalize_and_length(), from.at.midpoint(to));
        if width > from.bulk.min(wall.bulk).clamp(WIDEST_DOOR, WIDEST) || !self.faces(from, to) {
            return None;
        }
        let (mut is_obstructed, mut sides) = (false, [false; 2]);
        let radius = 0.51 * width;
        let [low, high] = [middle - radius, middle + radius].map(|it| it.to_array().into());
        let is_wide = width > WIDEST_DOOR
            || from.bulk.max(wall.bulk) < COLUMN && width > WIDEST_AMONG_COLUMNS;
        for other in self.walls.locate_in_envelope_intersecting(AABB::from_corners(low, high)) {
            let at = nearest_on(other.geom(), middle) - middle;
            let (offset, distance) = (along.perp_dot(at), at.length());
            // Its own walls touch the circle at its ends.
            if distance > radius || distance > 0.485 * width && offset.abs() < 0.15 * width {
                continue;
            }

            sides[usize::from(offset > 0.0)] |= !is_column(other.data, from);
            if offset.abs() < 0.1 * width || sides == [true; 2] || is_wide {
                return None;
            }
            is_obstructed = true;
        }
        let (walls, bulks) = ([from.index, wall.index], [from.bulk, wall.bulk]);
        let jutting = [wall, &self.corners[wall.after]].into_iter().filter(|it| self.juts(it));
        let to_corner = jutting.map(|it| it.at.distance(to)).fold(f64::MAX, f64::min);
        let flank = self
            .sides(from)
            .into_iter()
            .filter(|it| it.normalize().dot(along) > -0.1)
            .map(DVec2::length)
            .fold(0.0, f64::max);
        Some(Gap { flank, ends: [from.at, to], walls, bulks, to_corner, is_obstructed })
    }
}

/// Whether an obstacle of size `bulk` is a column: small, and smaller than that of `from`.
fn is_column(bulk: f64, from: &Corner) -> bool {
    bulk < COLUMN.min(0.75 * from.bulk)
}
