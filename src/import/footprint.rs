//! What the outer walls of a drawing enclose.
//!
//! The space between the walls is cut into triangles. Each has a *way in*: the width of the
//! narrowest gap on the widest way to it from outside. Neighbors with a way in of up to some width
//! form a pocket, and as that width rises, each pocket that is shut in well enough becomes indoors.

use std::collections::BinaryHeap;

use geo::{
    Area, BooleanOps, BoundingRect, ConvexHull, Euclidean, Intersects, Length, MultiPolygon,
    Polygon, Simplify,
};
use glam::DVec2;
use spade::handles::DirectedEdgeHandle;
use spade::{
    CdtEdge, ConstrainedDelaunayTriangulation, HasPosition, Point2, PositionInTriangulation,
    Triangulation,
};

use crate::error::Result;
use crate::geometry::{self, grow, point};

/// In meters: the widest door, the thickest wall, and the size below which a wall is a column or a
/// speck.
const DOOR: f64 = 3.0;
const THICKEST: f64 = 1.2;
const SPECK: f64 = 1.5;
/// The greatest share of a pocket's outline that may be open to the outside if it is to be indoors:
/// for a court, and for a hall. A square with one open side has a quarter.
const OPENNESS: [f64; 2] = [1.0 / 6.0, 0.35];
/// The factor from each width of the way in to the next.
const WIDENING: f64 = 1.15;

pub fn of(walls: &MultiPolygon) -> Result<MultiPolygon> {
    let space = Space::between(walls);
    // Whether a wall has the building behind it is known only once there is a first guess.
    let first_guess = space.indoors(&vec![false; space.triangles.len()]);
    let building = geometry::union(&[space.outline(&space.indoors(&first_guess))])?;

    // Walls that shut next to nothing in have their floor between them.
    let large: MultiPolygon = walls.iter().filter(|it| !is_speck(it)).cloned().collect();
    let (hull, floor) = (walls.convex_hull(), building.difference(&large).unsigned_area());
    let encloses =
        floor > 0.1 * hull.unsigned_area() || floor > 1.0 && holds_most_walls(&building, walls);
    Ok(if encloses { building } else { hull.into() })
}

/// Whether the larger part of all walls lies in at most two buildings. The rest is then clutter,
/// however far it reaches.
pub fn holds_most_walls(buildings: &MultiPolygon, walls: &MultiPolygon) -> bool {
    let length = |wall: &Polygon| wall.rings().map(|ring| Euclidean.length(ring)).sum::<f64>();
    let mut largest = Vec::from_iter(buildings);
    largest.sort_by(|a, b| b.unsigned_area().total_cmp(&a.unsigned_area()));
    let largest = grow(&largest.into_iter().take(2).cloned().collect(), 0.1);
    let within = walls.iter().filter(|wall| largest.intersects(&wall.exterior()[0]));
    within.map(length).sum::<f64>() > 0.7 * walls.iter().map(length).sum::<f64>()
}

fn is_speck(part: &Polygon) -> bool {
    part.bounding_rect().is_none_or(|it| it.width().max(it.height()) < SPECK)
}

struct Corner {
    at: DVec2,
    is_of_speck: bool,
}

impl HasPosition for Corner {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.at.to_array().into()
    }
}

type Edge<'a> = DirectedEdgeHandle<'a, Corner, (), CdtEdge<()>, ()>;

/// The index of the triangle on an edge's left. That of the outside is 0.
fn left_of(edge: Edge) -> usize {
    edge.face().fix().index()
}

#[derive(Clone, Copy)]
enum Side {
    /// With the triangle beyond it.
    Gap(usize),
    /// With the triangle behind the wall.
    Wall(usize),
    Speck,
}

#[derive(Clone, Default)]
struct Triangle {
    /// Its sides, each with its length.
    sides: Vec<(Side, f64)>,
    area: f64,
    /// The width of its way in, in meters. It is 0 where there is none, as within a wall.
    way_in: f64,
}

/// The lengths around a pocket, by what lies beyond them.
#[derive(Default)]
struct Pocket {
    area: f64,
    open: f64,
    widest_opening: f64,
    /// The gaps to what is indoors already.
    inward: f64,
    /// The walls that have the building behind them, and the others.
    inner_walls: f64,
    outer_walls: f64,
}

impl Pocket {
    fn is_indoors(&self) -> bool {
        let is_behind_doors =
            self.widest_opening <= DOOR && self.area > 4.0 * self.widest_opening.powi(2);
        // A hall or a lobby has outer walls of its own, which a court lacks.
        let is_hall = 16.0 * self.outer_walls > self.inner_walls;
        let outline = self.open + self.inward + self.inner_walls + self.outer_walls;
        is_behind_doors
            || self.open < self.inward
            || self.open <= outline * OPENNESS[usize::from(is_hall)]
    }
}

struct Space {
    mesh: ConstrainedDelaunayTriangulation<Corner>,
    /// The first stands for the outside.
    triangles: Vec<Triangle>,
}

impl Space {
    fn between(walls: &MultiPolygon) -> Self {
        // With corners this close along a wall, an edge across a gap has about its width.
        let spacing = (geometry::size(walls).max_element() / 300.0).max(0.5);
        let (mut corners, mut edges) = (Vec::new(), Vec::new());
        for part in walls {
            let (first, is_of_speck) = (corners.len(), is_speck(part));
            for line in part.exterior().lines() {
                let (start, along) = (point(line.start), point(line.delta()));
                let pieces = (along.length() / spacing).ceil();
                let at = |nth: u32| start + along * f64::from(nth) / pieces;
                corners.extend((0..pieces as u32).map(|nth| Corner { at: at(nth), is_of_speck }));
            }
            let next = |index: usize| if index + 1 == corners.len() { first } else { index + 1 };
            edges.extend((first..corners.len()).map(|index| [index, next(index)]));
        }
        let mesh = ConstrainedDelaunayTriangulation::try_bulk_load_cdt(corners, edges, drop);
        let mesh: ConstrainedDelaunayTriangulation<Corner> = mesh.unwrap_or_default();

        let mut triangles = vec![Triangle::default(); mesh.num_all_faces()];
        mesh.inner_faces().for_each(|face| triangles[face.fix().index()].area = face.area());
        for edge in mesh.directed_edges() {
            let [from, to] = edge.vertices().map(|it| it.data().at);
            let side = match edge.is_constraint_edge() {
                false => Side::Gap(left_of(edge.rev())),
                true if edge.from().data().is_of_speck => Side::Speck,
                true => {
                    let behind =
                        from.midpoint(to) - THICKEST * (to - from).normalize_or_zero().perp();
                    Side::Wall(
                        match mesh.locate_with_hint(behind.to_array().into(), edge.from().fix()) {
                            PositionInTriangulation::OnFace(face) => face.index(),
                            PositionInTriangulation::OnEdge(edge) => {
                                left_of(mesh.directed_edge(edge))
                            }
                            _ => 0,
                        },
                    )
                }
            };
            triangles[left_of(edge)].sides.push((side, from.distance(to)));
        }

        // Widest way first. Positive floats sort as their bits do, which the heap can compare.
        let mut pending = BinaryHeap::from([(f64::MAX.to_bits(), 0)]);
        while let Some((width, index)) = pending.pop() {
            let (triangle, width) = (&mut triangles[index], f64::from_bits(width));
            if triangle.way_in == 0.0 {
                triangle.way_in = width;
                pending.extend(triangle.sides.iter().filter_map(|&(side, length)| match side {
                    Side::Gap(beyond) => Some((width.min(length).to_bits(), beyond)),
                    _ => None,
                }));
            }
        }
        Self { mesh, triangles }
    }

    /// For each triangle, whether it is indoors. A wall is an inner one if `guess` holds behind it.
    fn indoors(&self, guess: &[bool]) -> Vec<bool> {
        let mut indoors = Vec::from_iter(self.triangles.iter().map(|it| it.way_in == 0.0));
        let widest = self.triangles[1..].iter().map(|it| it.way_in).fold(0.0, f64::max);
        let widths = std::iter::successors(Some(0.5), |it| (*it < widest).then_some(it * WIDENING));
        for width in widths {
            let mut is_seen = indoors.clone();
            for first in 1..self.triangles.len() {
                if self.triangles[first].way_in > width
                    || std::mem::replace(&mut is_seen[first], true)
                {
                    continue;
                }
                let (mut pocket, mut members, mut done) = (Pocket::default(), vec![first], 0);
                while let Some(triangle) = members.get(done).map(|&it| &self.triangles[it]) {
                    (pocket.area, done) = (pocket.area + triangle.area, done + 1);
                    for &(side, length) in &triangle.sides {
                        match side {
                            Side::Speck => {}
                            Side::Wall(behind) if guess[behind] => pocket.inner_walls += length,
                            Side::Wall(_) => pocket.outer_walls += length,
                            Side::Gap(next) if indoors[next] => pocket.inward += length,
                            Side::Gap(next) if self.triangles[next].way_in > width => {
                                pocket.open += length;
                                pocket.widest_opening = pocket.widest_opening.max(length);
                            }
                            Side::Gap(next) if std::mem::replace(&mut is_seen[next], true) => {}
                            Side::Gap(next) => members.push(next),
                        }
                    }
                }
                if pocket.is_indoors() {
                    members.into_iter().for_each(|member| indoors[member] = true);
                }
            }
        }
        indoors
    }

    /// The outer rings around the triangles that are indoors.
    fn outline(&self, indoors: &[bool]) -> MultiPolygon {
        let is_border = |edge: &Edge| indoors[left_of(*edge)] && !indoors[left_of(edge.rev())];
        let (mut is_walked, mut parts) = (vec![false; self.mesh.num_directed_edges()], Vec::new());
        for mut edge in self.mesh.directed_edges().filter(is_border) {
            let mut ring = Vec::new();
            while !std::mem::replace(&mut is_walked[edge.fix().index()], true) {
                ring.push(edge.from().data().at);
                edge = edge.next();
                while !is_border(&edge) {
                    edge = edge.rev().next();
                }
            }
            parts.push(geometry::polygon(ring).simplify(1e-6));
        }
        parts.into_iter().filter(|part| part.signed_area() > 0.0).collect()
    }
}
