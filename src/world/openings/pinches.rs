//! Closes the gaps that a cell fits through, but a body does not.

use geo::LinesIter;
use geo::orient::{Direction, Orient};
use glam::DVec2;
use rstar::RTree;

use crate::geometry::{self, nearest_on, point};
use crate::model::grid::Grid;
use crate::model::steering::SKIN;
use crate::scenario::mistake::Mistake;
use crate::scenario::spec::Spec;
use crate::world::site::layout::Layout;
use crate::world::site::raster;

/// The narrowest gap that everyone fits through, in meters.
pub fn least_width(spec: &Spec) -> f64 {
    2.0 * (spec.widest_radius() + f64::from(SKIN))
}

/// Takes the steps through them out of the grid. Returns the floor and the ends of each.
pub fn close(
    spec: &Spec,
    layout: &Layout,
    grid: &mut Grid,
    warnings: &mut Vec<Mistake>,
) -> Vec<(usize, [DVec2; 2])> {
    let (least, mut pinches, mut on_routes) = (least_width(spec), Vec::new(), Vec::new());
    for (index, floor) in spec.floors.iter().enumerate() {
        for ends in narrower_than(least, &floor.walkable.orient(Direction::Default)) {
            let steps = raster::steps_across(&layout.floors[index], ends, grid);
            on_routes.extend(steps.first().map(|_| (index, ends)));
            steps.into_iter().for_each(|(cell, direction)| grid.set_step(cell, direction, false));
            pinches.push((index, ends));
        }
    }
    if let Some(&(floor, [one, other])) = on_routes.first() {
        let cause = format!(
            "gaps of under {least:.2} m are too narrow for the widest body and count as closed, as the one at {}",
            spec.place_name(floor, one.midpoint(other))
        );
        warnings
            .push(spec.floors[floor].key.mistake(cause).help("a crowd's `radius` sets its width"));
    }
    pinches
}

/// Every gap is narrowest at a corner that juts into the floor.
fn narrower_than(least: f64, floor: &geo::MultiPolygon) -> Vec<[DVec2; 2]> {
    let (walls, mut gaps) = (RTree::bulk_load(floor.lines_iter().collect()), Vec::new());
    for ring in geometry::rings(floor) {
        let corners = Vec::from_iter(ring.0.iter().skip(1).copied().map(point));
        for (nth, &corner) in corners.iter().enumerate() {
            let [back, on] = [corners.len() - 1, 1]
                .map(|step| (corners[(nth + step) % corners.len()] - corner).normalize_or_zero());
            if on.perp_dot(back) >= 0.0 {
                continue;
            }
            let across = walls
                .locate_within_distance(corner.to_array().into(), least * least)
                .map(|wall| nearest_on(wall, corner));
            let is_gap = |there: &DVec2| {
                let (way, width) = (*there - corner).normalize_and_length();
                width > 1e-3 && way.dot(back).max(way.dot(on)) < 0.02
            };
            gaps.extend(across.filter(is_gap).map(|there| [corner, there]));
        }
    }
    gaps
}
