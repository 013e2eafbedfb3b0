//! Polygons in meters: what scenarios, imported plans and the world all do with them.

pub mod gaps;
pub mod islands;
pub mod passages;
mod repair;
mod union;

use geo::buffer::{BufferStyle, LineCap, LineJoin};
use geo::{
    Area, BoundingRect, Buffer, Coord, Distance, Euclidean, Intersects, Length, Line, LineString,
    MultiPolygon, Polygon, Rect,
};
use glam::DVec2;
pub use repair::{close_cracks, even_odd, untangle};
pub use union::union;

/// How far the polygon of a curve may stray from it, in meters.
pub const CURVE_TOLERANCE: f64 = 0.002;
/// Corners stay sharp unless their angle is below this many radians.
const MITER: LineJoin<f64> = LineJoin::Miter(0.5);

pub fn point(coord: Coord) -> DVec2 {
    DVec2::new(coord.x, coord.y)
}

pub fn segment([from, to]: [DVec2; 2]) -> Line {
    Line::new(from.to_array(), to.to_array())
}

pub fn path(points: impl IntoIterator<Item = DVec2>) -> LineString {
    points.into_iter().map(|point| point.to_array()).collect()
}

pub fn polygon(corners: impl IntoIterator<Item = DVec2>) -> Polygon {
    Polygon::new(path(corners), Vec::new())
}

pub fn rect(a: DVec2, b: DVec2) -> Polygon {
    Rect::new(a.to_array(), b.to_array()).to_polygon()
}

/// The corners of a rectangle, counterclockwise from `low`.
pub fn corners([low, high]: [DVec2; 2]) -> [DVec2; 4] {
    [low, DVec2::new(high.x, low.y), high, DVec2::new(low.x, high.y)]
}

/// The outlines of a region, those of its holes included.
pub fn rings(region: &MultiPolygon) -> impl Iterator<Item = &LineString> {
    region.iter().flat_map(|polygon| polygon.interiors().iter().chain([polygon.exterior()]))
}

/// The lower left and upper right corners of the box around a region.
pub fn bounds(region: &MultiPolygon) -> Option<[DVec2; 2]> {
    region.bounding_rect().map(|bounds| [bounds.min(), bounds.max()].map(point))
}

/// The lower left and upper right corners of some points. Without any, they are infinite.
pub fn span(points: impl Iterator<Item = DVec2>) -> [DVec2; 2] {
    points
        .fold([DVec2::INFINITY, DVec2::NEG_INFINITY], |[low, high], at| [low.min(at), high.max(at)])
}

/// The width and the height of the box around a region.
pub fn size(region: &MultiPolygon) -> DVec2 {
    bounds(region).map_or(DVec2::ZERO, |[low, high]| high - low)
}

pub fn without_holes(region: &MultiPolygon) -> MultiPolygon {
    region.iter().map(|part| Polygon::new(part.exterior().clone(), Vec::new())).collect()
}

/// Moves every edge outward by `distance`, or inward if that is negative.
pub fn grow(region: &MultiPolygon, distance: f64) -> MultiPolygon {
    region.buffer_with_style(BufferStyle::new(distance).line_join(MITER))
}

/// A band of `width` along a path, with sharp corners, cut off square at its two ends.
pub fn band(path: &LineString, width: f64) -> MultiPolygon {
    // A closed path overlaps its start, so that the corner there is filled like the others.
    let closing = path.0.get(1).filter(|_| path.is_closed());
    let path: LineString = path.coords().chain(closing).copied().collect();
    path.buffer_with_style(BufferStyle::new(width / 2.0).line_cap(LineCap::Butt).line_join(MITER))
}

/// Points along a circle, between two angles in degrees.
pub fn curve(center: DVec2, radius: f64, from: f64, to: f64) -> Vec<DVec2> {
    // A chord over the angle a strays from its arc by about radius × a² / 8.
    let angle = (8.0 * CURVE_TOLERANCE / radius).sqrt().to_degrees().min(15.0);
    let chords = ((to - from).abs() / angle).ceil();
    (0..=chords as u32)
        .map(|nth| center + radius * heading(from + (to - from) * f64::from(nth) / chords))
        .collect()
}

pub fn disc(center: DVec2, radius: f64) -> Polygon {
    let mut rim = curve(center, radius, 0.0, 360.0);
    rim.pop();
    polygon(rim)
}

/// The unit vector at an angle in degrees. It has the same bits on every machine.
pub fn heading(degrees: f64) -> DVec2 {
    let (sin, cos) = libm::sincos(degrees.to_radians());
    DVec2::new(cos, sin)
}

/// To four decimals, which is a tenth of a millimeter. Adding 0 turns −0 into 0.
pub fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4 + 0.0
}

/// The point of a segment that is nearest to `at`.
pub fn nearest_on(edge: &geo::Line, at: DVec2) -> DVec2 {
    let (start, along) = (point(edge.start), point(edge.delta()));
    start + along * ((at - start).dot(along) / along.length_squared()).clamp(0.0, 1.0)
}

/// How far along a path the nearest point is, in meters, and the way onward there.
pub fn along(path: &[DVec2], position: DVec2) -> (f64, DVec2) {
    let pieces = path.windows(2).scan(0.0, |so_far, ends| {
        let (way, length) = (ends[1] - ends[0]).normalize_and_length();
        let (within, before) = (way.dot(position - ends[0]).clamp(0.0, length), *so_far);
        *so_far += length;
        Some((position.distance(ends[0] + way * within), (before + within, way)))
    });
    pieces.min_by(|a, b| a.0.total_cmp(&b.0)).map_or((0.0, DVec2::ZERO), |(_, found)| found)
}

pub fn holds(region: &MultiPolygon, at: DVec2) -> bool {
    region.intersects(&Coord::from(at.to_array()))
}

/// The rectangle of a width between two points.
pub fn strip([from, to]: [DVec2; 2], width: f64) -> MultiPolygon {
    let side = (to - from).normalize_or_zero().perp() * width / 2.0;
    polygon([from - side, to - side, to + side, from + side]).into()
}

/// Twice its area over the length of its outlines, which for a long band is its width.
pub fn mean_width(part: &Polygon) -> f64 {
    2.0 * part.unsigned_area()
        / part
            .interiors()
            .iter()
            .chain([part.exterior()])
            .map(|ring| Euclidean.length(ring))
            .sum::<f64>()
}

/// The first and the last point of a path, each with the unit vector that points off it.
pub fn ends_of(path: &[DVec2]) -> [(DVec2, DVec2); 2] {
    let last = path.len() - 1;
    [(0, 1), (last, last - 1)]
        .map(|(end, before)| (path[end], (path[end] - path[before]).normalize()))
}

/// The least distance between the center lines of two flights of a stair, and the index of the
/// corner that the later of them starts at.
pub fn flights_apart(path: &[DVec2], width: f64) -> (f64, usize) {
    let pieces = Vec::from_iter(path.windows(2).map(|it| segment([it[0], it[1]])));
    let mut least = (f64::INFINITY, 0);
    for (index, piece) in pieces.iter().enumerate() {
        // Pieces near each other along a curve are one flight.
        let mut between = 0.0;
        for (nth, other) in pieces.iter().enumerate().skip(index + 1) {
            let (way, other_way) = (point(piece.delta()), point(other.delta()));
            let turns_back = way.normalize().dot(other_way.normalize()) < -0.9;
            if (turns_back || between > 2.0 * width) && Euclidean.distance(piece, other) < least.0 {
                least = (Euclidean.distance(piece, other), nth);
            }
            between += other_way.length();
        }
    }
    least
}
