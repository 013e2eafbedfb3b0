//! Makes sound regions of outlines that touch themselves, or just fail to meet.

use geo::bool_ops::FillRule;
use geo::{Area, BooleanOps, LineString, MultiPolygon, Polygon};
use rustc_hash::FxHashSet;

use super::union::{check_crossings, check_extent, union};
use super::{grow, without_holes};
use crate::error::Result;

/// What an odd number of the rings enclose.
pub fn even_odd(rings: impl IntoIterator<Item = LineString>) -> Result<MultiPolygon> {
    let all = rings.into_iter().map(|ring| Polygon::new(ring, Vec::new())).collect();
    check_extent(&all)?;
    check_crossings(&all)?;
    Ok(all.union(&MultiPolygon::empty()))
}

/// What the outer ring winds around, without the holes, and whether that took a repair.
pub fn untangle(polygon: &Polygon) -> Result<(MultiPolygon, bool)> {
    let region = even_odd(polygon.rings().cloned())?;
    let area = region.unsigned_area();
    let is_sound = matches!(&region.0[..], [one] if one.interiors().len() <= polygon.interiors().len())
        && (area - polygon.unsigned_area()).abs() <= 1e-4 * area
        && !polygon.rings().any(returns_to_a_corner);
    if is_sound {
        return Ok((region, false));
    }
    let fill = |ring: &LineString| {
        Polygon::new(ring.clone(), Vec::new())
            .union_with_fill_rule(&MultiPolygon::empty(), FillRule::NonZero)
    };
    let holes = union(&Vec::from_iter(polygon.interiors().iter().map(fill)))?;
    Ok((fill(polygon.exterior()).difference(&holes), true))
}

fn returns_to_a_corner(ring: &LineString) -> bool {
    let mut seen = FxHashSet::default();
    (ring.lines().filter(|edge| edge.start != edge.end))
        .any(|edge| !seen.insert([edge.start.x, edge.start.y].map(f64::to_bits)))
}

/// Joins the parts that are less than `widest` apart, and counts the joints. Holes stay, however
/// thin.
pub fn close_cracks(region: MultiPolygon, widest: f64) -> Result<(MultiPolygon, usize)> {
    if region.0.len() < 2 {
        return Ok((region, 0));
    }
    let solid = union(&[without_holes(&region)])?;
    let grown = grow(&solid, widest / 2.0);
    let joints = solid.0.len().saturating_sub(grown.0.len());
    if joints == 0 {
        return Ok((region, 0));
    }
    // The filler overlaps the sides of its crack, or rounding would leave two finer ones.
    let filler = grow(&grown, -widest / 2.0).difference(&grow(&solid, -widest / 100.0));
    Ok((region.union(&filler), joints))
}
