//! The outlines of the basic shapes, as polygons in meters.

use geo::{Area, LineString, MultiPolygon, Polygon};
use glam::DVec2;

use super::mistake::{Checked, Key};
use crate::geometry::{self, curve};
use crate::limits;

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
    Ok(geometry::rect(DVec2::new(x0, y0), DVec2::new(x1, y1)).into())
}

/// Refuses an outline that crosses itself, since it is unclear which side of it is inside.
pub fn polygon(corners: &[[f64; 2]], key: &Key) -> Checked<MultiPolygon> {
    let polygon = Polygon::new(points(corners, 3, key)?, Vec::new());
    let untangled = geometry::even_odd([polygon.exterior().clone()]).map_err(|it| key.blame(it))?;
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
    Ok(geometry::disc(DVec2::new(x, y), length(radius, "radius", key)?).into())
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
    let center = DVec2::new(x, y);
    Ok(geometry::polygon(
        [curve(center, outer, from, to), curve(center, inner.max(0.0), to, from)].concat(),
    )
    .into())
}

pub fn line(path: &[[f64; 2]], width: f64, key: &Key) -> Checked<MultiPolygon> {
    let band = geometry::band(&points(path, 2, key)?, width);
    if band.0.is_empty() {
        return Err(key.mistake("this line has no length"));
    }
    Ok(band)
}

pub fn union(parts: &[MultiPolygon], key: &Key) -> Checked<MultiPolygon> {
    geometry::union(parts).map_err(|error| key.blame(error))
}
