//! The outlines of the basic shapes, as polygons in meters.

use geo::buffer::{BufferStyle, LineCap, LineJoin};
use geo::{Area, BooleanOps, Buffer, Coord, Geometry, LineString, MultiPolygon, Polygon, Rect};
use wkt::TryFromWkt;

use super::mistake::{Checked, Key};
use crate::limits;

/// How far the polygon of a curve may stray from it, in meters.
const CURVE_TOLERANCE: f64 = 0.002;
/// The narrowest line, and the smallest radius, in meters.
const THINNEST: f64 = 0.001;

pub fn coordinates<const N: usize>(values: [f64; N], key: &Key) -> Checked<[f64; N]> {
    for value in values {
        key.within(value, -limits::COORDINATE..=limits::COORDINATE, "")?;
    }
    Ok(values)
}

fn points(points: &[[f64; 2]], least: usize, key: &Key) -> Checked<LineString> {
    if points.len() < least {
        return Err(key.mistake(format!("needs at least {least} points, but has {}", points.len())));
    }
    (points.iter().enumerate())
        .map(|(index, point)| coordinates(*point, &key.item(index)))
        .collect()
}

pub fn length(value: f64, what: &str, key: &Key) -> Checked<f64> {
    key.within(value, THINNEST..=limits::EXTENT, " m")
        .map_err(|mistake| key.mistake(format!("the {what} {}", mistake.cause)))
}

pub fn rect(corners: [f64; 4], key: &Key) -> Checked<MultiPolygon> {
    let [x0, y0, x1, y1] = coordinates(corners, key)?;
    if x0 == x1 || y0 == y1 {
        return Err(key.mistake("this rectangle has no area").help(
            "a rectangle is [x0, y0, x1, y1]; \
             a thin wall is { line = [[x0, y0], [x1, y1]], width = 0.1 }",
        ));
    }
    Ok(Rect::new((x0, y0), (x1, y1)).to_polygon().into())
}

pub fn polygon(corners: &[[f64; 2]], key: &Key) -> Checked<MultiPolygon> {
    simple(&Polygon::new(points(corners, 3, key)?, Vec::new()), key)
}

/// Refuses an outline that crosses itself, since it is unclear which side of it is inside.
fn simple(polygon: &Polygon, key: &Key) -> Checked<MultiPolygon> {
    let untangled = polygon.union(&MultiPolygon::empty());
    let area = untangled.unsigned_area();
    if area == 0.0 {
        return Err(key.mistake("this polygon has no area"));
    }
    if (area - polygon.unsigned_area()).abs() > 1e-3 * area {
        return Err(key
            .mistake("this polygon's outline crosses itself")
            .help("list its corners in the order in which you would walk around it"));
    }
    Ok(untangled)
}

pub fn circle(circle: [f64; 3], key: &Key) -> Checked<MultiPolygon> {
    let [x, y, radius] = coordinates(circle, key)?;
    let mut rim = curve(x, y, length(radius, "radius", key)?, 0.0, 360.0);
    rim.pop();
    Ok(Polygon::new(rim.into(), Vec::new()).into())
}

/// A band of `width` along a circle, counterclockwise between two angles in degrees.
pub fn arc(arc: [f64; 5], width: f64, key: &Key) -> Checked<MultiPolygon> {
    let [x, y, radius, from, to] = coordinates(arc, key)?;
    let radius = length(radius, "radius", key)?;
    let (inner, outer) = (radius - width / 2.0, radius + width / 2.0);
    if to <= from || to - from > 360.0 {
        return Err(key
            .mistake(format!("cannot run counterclockwise from {from} to {to} degrees"))
            .help("an arc is [x, y, radius, from, to], with `to` above `from` by at most 360"));
    }
    let mut outline = curve(x, y, outer, from, to);
    outline.extend(curve(x, y, inner.max(0.0), to, from));
    Ok(Polygon::new(outline.into(), Vec::new()).into())
}

fn curve(x: f64, y: f64, radius: f64, from: f64, to: f64) -> Vec<Coord> {
    // A chord over the angle a strays from its arc by about radius × a² / 8.
    let angle = (8.0 * CURVE_TOLERANCE / radius).sqrt().to_degrees().min(15.0);
    let chords = ((to - from).abs() / angle).ceil();
    (0..=chords as u32)
        .map(|nth| libm::sincos((from + (to - from) * f64::from(nth) / chords).to_radians()))
        .map(|(sin, cos)| Coord { x: x + radius * cos, y: y + radius * sin })
        .collect()
}

/// A band of `width` along a path, with sharp corners, cut off square at its two ends.
pub fn line(path: &[[f64; 2]], width: f64, key: &Key) -> Checked<MultiPolygon> {
    let path = points(path, 2, key)?;
    // A closed path overlaps its start, so that the corner there is filled like the others.
    let closing = path.0.get(1).filter(|_| path.is_closed());
    let path: LineString = path.coords().chain(closing).copied().collect();
    let style =
        BufferStyle::new(width / 2.0).line_cap(LineCap::Butt).line_join(LineJoin::Miter(0.5));
    let band = path.buffer_with_style(style);
    if band.0.is_empty() {
        return Err(key.mistake("this line has no length"));
    }
    Ok(band)
}

/// The polygons of a geometry in well-known text.
pub fn well_known_text(text: &str, key: &Key) -> Checked<Vec<MultiPolygon>> {
    // The parser recurses, so depth is checked first.
    let mut depth = 0usize;
    for c in text.chars() {
        depth = (depth + usize::from(c == '(')).saturating_sub(usize::from(c == ')'));
        if depth > limits::NESTING {
            return Err(key.mistake(format!("is nested more than {} deep", limits::NESTING)));
        }
    }
    let geometry = Geometry::try_from_wkt_str(text.trim())
        .map_err(|error| key.mistake(format!("is not valid WKT: {error}")))?;

    let (mut pending, mut outlines) = (vec![geometry], Vec::new());
    while let Some(geometry) = pending.pop() {
        match geometry {
            Geometry::GeometryCollection(parts) => pending.extend(parts),
            Geometry::MultiPolygon(parts) => pending.extend(parts.into_iter().map(Geometry::from)),
            Geometry::Polygon(polygon) => {
                for corner in polygon.rings().flatten() {
                    coordinates([corner.x, corner.y], key)?;
                }
                outlines.push(simple(&polygon, key)?);
            }
            _ => return Err(key.mistake("has points or lines in it; only polygons have an area")),
        }
    }
    Ok(outlines)
}
