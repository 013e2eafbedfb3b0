//! A mesh, seen from above. Which way its triangles face is not relied on, since files get that
//! wrong.

use geo::{
    Area, BooleanOps, Contains, ConvexHull, LineString, MultiPoint, MultiPolygon, Polygon, Simplify,
};
use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::HEADROOM;
use crate::error::Result;
use crate::geometry;
use crate::import::walls::is_a_room;

/// The steepest slope of a face that counts as level, and of one that can be a ramp.
const LEVEL: f64 = 0.03;
const RAMP: f64 = 0.25;
/// In meters: faces that differ less in height are one surface, and a surface with no thickness
/// gets this much.
const SAME_HEIGHT: f64 = 0.02;
const SKIN: f64 = 0.02;

type Triangle = [DVec3; 3];

pub struct Solid {
    triangles: Vec<Triangle>,
    pub low: DVec3,
    pub high: DVec3,
}

/// A level face.
#[derive(Clone)]
pub struct Surface {
    pub height: f64,
    pub region: MultiPolygon,
}

impl Solid {
    pub fn new(triangles: Vec<Triangle>) -> Self {
        let corners = || triangles.iter().flatten().copied();
        let (low, high) = (
            corners().fold(DVec3::INFINITY, DVec3::min),
            corners().fold(DVec3::NEG_INFINITY, DVec3::max),
        );
        Self { triangles, low, high }
    }

    pub fn is_empty(&self) -> bool {
        self.triangles.is_empty()
    }

    pub fn center(&self) -> DVec2 {
        self.low.midpoint(self.high).truncate()
    }

    pub fn hull(&self) -> Polygon {
        hull_of(self.triangles.iter().flatten().copied())
    }

    /// The unit vector that most of its upright faces are square to, or run along.
    pub fn axis(&self) -> DVec2 {
        let sides = self.triangles.iter().map(|it| normal(it).truncate().normalize_and_length());
        let sum: DVec2 = sides
            .filter(|it| it.1 > 1e-9)
            .map(|(way, size)| size * way.rotate(way).rotate(way.rotate(way)))
            .sum();
        geometry::heading(libm::atan2(sum.y, sum.x).to_degrees() / 4.0)
    }

    /// All that lies under it.
    pub fn shadow(&self) -> Result<MultiPolygon> {
        flat(self.triangles.iter().map(|it| it.to_vec()))
    }

    /// Its level faces, from the highest down, less what it covers itself within `HEADROOM` above.
    pub fn surfaces(&self) -> Result<Vec<Surface>> {
        let height = |it: &Triangle| (it[0].z + it[1].z + it[2].z) / 3.0;
        let mut level = Vec::from_iter(self.triangles.iter().filter(|it| slope(it) < LEVEL));
        level.sort_by(|a, b| height(b).total_cmp(&height(a)));
        let mut faces = Vec::new();
        for group in level.chunk_by(|a, b| height(a) - height(b) < SAME_HEIGHT) {
            faces.push(Surface {
                height: height(group[0]),
                region: flat(group.iter().map(|it| it.to_vec()))?,
            });
        }
        let mut surfaces = Vec::new();
        for (index, Surface { height, region }) in faces.iter().enumerate() {
            let above = faces[..index].iter().filter(|it| it.height < height + HEADROOM);
            let above = geometry::union(&Vec::from_iter(above.map(|it| it.region.clone())))?;
            let mut region = region.difference(&above);
            region.0.retain(|it| geometry::mean_width(it) > SKIN);
            surfaces.extend((!region.0.is_empty()).then_some(Surface { height: *height, region }));
        }
        Ok(surfaces)
    }

    /// The corners of its upper face, if that is one gentle slope.
    pub fn incline(&self) -> Option<Vec<DVec3>> {
        let sloping =
            Vec::from_iter(self.triangles.iter().filter(|it| (LEVEL..RAMP).contains(&slope(it))));
        let top = sloping.iter().max_by(|a, b| {
            (a[0].z.max(a[1].z).max(a[2].z)).total_cmp(&b[0].z.max(b[1].z).max(b[2].z))
        })?;
        let normal = normal(top).normalize();
        let on_top = sloping
            .iter()
            .filter(|it| it.iter().all(|at| normal.dot(at - top[0]).abs() < 2.0 * SAME_HEIGHT));
        Some(on_top.flat_map(|it| **it).collect())
    }

    /// The convex hull of all of it between two heights.
    pub fn hull_between(&self, heights: [f64; 2]) -> MultiPolygon {
        let hull = hull_of(self.triangles.iter().flat_map(|it| between(it, heights)));
        (hull.unsigned_area() > 0.0).then(|| hull.simplify(SKIN / 2.0)).into_iter().collect()
    }

    /// All of it between two heights.
    pub fn between(&self, heights: [f64; 2]) -> Result<MultiPolygon> {
        let faces = flat(
            self.triangles.iter().filter(|it| slope(it) < 50.0).map(|it| between(it, heights)),
        )?;
        Ok(geometry::union(&[faces, self.section(heights[0])?])?.simplify(SKIN / 4.0))
    }

    /// Its cross section at a height. An element may have several bodies in one place, so an inner
    /// outline is a hole only if a room would fit into it.
    fn section(&self, height: f64) -> Result<MultiPolygon> {
        let (mut filled, mut skins) = (Vec::new(), Vec::new());
        for line in chains(self.triangles.iter().filter_map(|it| cut(it, height)).collect()) {
            let region = if line.is_closed() {
                geometry::even_odd([line.clone()])?
            } else {
                MultiPolygon::empty()
            };
            skins.extend(region.0.is_empty().then(|| geometry::band(&line, SKIN)));
            filled.extend(region);
        }
        let is_hole = |it: &Polygon| {
            is_a_room(it)
                && filled.iter().any(|other| {
                    other.unsigned_area() > 1.001 * it.unsigned_area() && other.contains(it)
                })
        };
        let (holes, bodies): (Vec<_>, Vec<_>) = filled.iter().cloned().partition(is_hole);
        skins.push(
            geometry::union(&[MultiPolygon(bodies)])?
                .difference(&geometry::union(&[MultiPolygon(holes)])?),
        );
        geometry::union(&skins)
    }
}

fn normal([a, b, c]: &Triangle) -> DVec3 {
    (b - a).cross(c - a)
}

/// Not a number for a triangle with no area.
fn slope(triangle: &Triangle) -> f64 {
    normal(triangle).truncate().length() / normal(triangle).z.abs()
}

pub fn hull_of(points: impl Iterator<Item = DVec3>) -> Polygon {
    MultiPoint::from_iter(points.map(|it| [it.x, it.y])).convex_hull()
}

/// The union of some faces, without the hairline cracks between them.
fn flat(faces: impl Iterator<Item = Vec<DVec3>>) -> Result<MultiPolygon> {
    let faces = faces
        .filter(|it| it.len() > 2)
        .map(|it| geometry::polygon(it.iter().map(|at| at.truncate())));
    let all = geometry::union(&[faces.filter(|it| it.unsigned_area() > 1e-9).collect()])?;
    Ok(geometry::grow(&geometry::grow(&all, 0.001), -0.001).simplify(0.001))
}

/// Where an edge passes a height. It has the same bits from either end.
fn crossing(a: DVec3, b: DVec3, height: f64) -> Option<DVec3> {
    let (low, high) = if a.z < b.z { (a, b) } else { (b, a) };
    (low.z <= height && height < high.z)
        .then(|| low.lerp(high, (height - low.z) / (high.z - low.z)))
}

fn edges(&[a, b, c]: &Triangle) -> [(DVec3, DVec3); 3] {
    [(a, b), (b, c), (c, a)]
}

/// The corners of a triangle's part between two heights.
fn between(triangle: &Triangle, [low, high]: [f64; 2]) -> Vec<DVec3> {
    let of_edge = |(a, b): (DVec3, DVec3)| {
        let passed = if a.z < b.z { [low, high] } else { [high, low] };
        (low < a.z && a.z <= high)
            .then_some(a)
            .into_iter()
            .chain(passed.into_iter().filter_map(move |it| crossing(a, b, it)))
    };
    edges(triangle).into_iter().flat_map(of_edge).collect()
}

fn cut(triangle: &Triangle, height: f64) -> Option<[DVec2; 2]> {
    let mut ends = edges(triangle).into_iter().filter_map(|(a, b)| crossing(a, b, height));
    Some([ends.next()?.truncate(), ends.next()?.truncate()])
}

/// Joins segments end to end, and closes each outline as soon as it can.
fn chains(segments: Vec<[DVec2; 2]>) -> Vec<LineString> {
    let key = |at: DVec2| (at * 5e3).round().as_i64vec2();
    let mut at_point = FxHashMap::<_, Vec<usize>>::default();
    for (index, ends) in segments.iter().enumerate() {
        ends.iter().for_each(|&end| at_point.entry(key(end)).or_default().push(index));
    }
    let mut is_used = Vec::from_iter(segments.iter().map(|[a, b]| key(*a) == key(*b)));
    let mut lines = Vec::new();
    for first in 0..segments.len() {
        if std::mem::replace(&mut is_used[first], true) {
            continue;
        }
        let mut chain = segments[first].to_vec();
        let is_closed = |chain: &[DVec2]| key(chain[0]) == key(chain[chain.len() - 1]);
        for _both_ways in 0..2 {
            while !is_closed(&chain) {
                let tip = key(chain[chain.len() - 1]);
                let Some(&next) = at_point[&tip].iter().find(|&&it| !is_used[it]) else { break };
                is_used[next] = true;
                chain.push(segments[next][usize::from(key(segments[next][0]) == tip)]);
            }
            chain.reverse();
        }
        if is_closed(&chain) {
            chain[0] = chain[chain.len() - 1];
        }
        lines.push(geometry::path(chain));
    }
    lines
}
