//! The union of many shapes, in bounded time.

use geo::orient::{Direction, Orient};
use geo::{BoundingRect, CoordsIter, LinesIter, MultiPolygon, Polygon};

use super::mistake::{Checked, Key};
use crate::limits;

pub fn union(parts: &[MultiPolygon], key: &Key) -> Checked<MultiPolygon> {
    // The union counts windings, so all outlines have to run the same way round.
    let all: MultiPolygon =
        parts.iter().flatten().map(|part| part.orient(Direction::Default)).collect();
    let extent = all.bounding_rect().map_or(0.0, |bounds| bounds.width().max(bounds.height()));
    if extent > limits::EXTENT {
        let limit = limits::EXTENT;
        return Err(key
            .mistake(format!("is too large: it spans {extent:.0} m, and the limit is {limit} m"))
            .help("coordinates are in meters"));
    }
    join(all, key)
}

/// The work grows with the number of crossings. Where shapes pile up, joining each half first
/// does away with most of them.
fn join(mut all: MultiPolygon, key: &Key) -> Checked<MultiPolygon> {
    if all.0.len() > 2 && crossings(&all) > 4.0 * all.coords_count() as f64 {
        let later: Vec<Polygon> = all.0.split_off(all.0.len() / 2);
        all = join(all, key)?;
        all.0.extend(join(MultiPolygon(later), key)?);
        if crossings(&all) > limits::CORNERS as f64 {
            return Err(key.mistake(format!(
                "these shapes cross each other more than {} times",
                limits::CORNERS
            )));
        }
    }
    Ok(geo::unary_union(&all))
}

/// About how often the edges would cross, if they were strewn over their bounding box.
fn crossings(all: &MultiPolygon) -> f64 {
    let (across, up) = all
        .lines_iter()
        .fold((0.0, 0.0), |(x, y), edge| (x + edge.dx().abs(), y + edge.dy().abs()));
    all.bounding_rect().map_or(0.0, |bounds| across * up / (bounds.width() * bounds.height()))
}
