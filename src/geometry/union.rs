//! The union of many shapes, in bounded time.

use geo::orient::{Direction, Orient};
use geo::{CoordsIter, LinesIter, MultiPolygon, Polygon};

use crate::error::{Error, Result};
use crate::limits;

pub fn union(parts: &[MultiPolygon]) -> Result<MultiPolygon> {
    // The union counts windings, so all outlines have to run the same way round.
    let all: MultiPolygon =
        parts.iter().flatten().map(|part| part.orient(Direction::Default)).collect();
    check_extent(&all)?;
    join(all)
}

pub(super) fn check_extent(all: &MultiPolygon) -> Result<()> {
    let (extent, limit) = (super::size(all).max_element(), limits::EXTENT);
    if extent > limit {
        let cause = format!("is too large: it spans {extent:.0} m, and the limit is {limit} m");
        return Err(Error::input(cause).help(limits::WRONG_UNIT));
    }
    Ok(())
}

/// The work grows with the number of crossings. Where shapes pile up, joining each half first
/// does away with most of them.
fn join(mut all: MultiPolygon) -> Result<MultiPolygon> {
    if all.0.len() > 2 && crossings(&all) > 4.0 * all.coords_count() as f64 {
        let later: Vec<Polygon> = all.0.split_off(all.0.len() / 2);
        all = join(all)?;
        all.0.extend(join(MultiPolygon(later))?);
        check_crossings(&all)?;
    }
    Ok(geo::unary_union(&all))
}

pub(super) fn check_crossings(all: &MultiPolygon) -> Result<()> {
    let limit = limits::CORNERS;
    if crossings(all) > limit as f64 {
        return Err(Error::input(format!("these shapes cross each other more than {limit} times")));
    }
    Ok(())
}

/// About how often the edges would cross, if they were strewn over their bounding box.
fn crossings(all: &MultiPolygon) -> f64 {
    let (across, up) = all
        .lines_iter()
        .fold((0.0, 0.0), |(x, y), edge| (x + edge.dx().abs(), y + edge.dy().abs()));
    across * up / super::size(all).element_product()
}
