//! Small parts that touch nothing, such as columns. Thousands of them make every cut and union
//! slow, so they are set aside, and added again as holes.

use geo::orient::{Direction, Orient};
use geo::{
    BooleanOps, BoundingRect, Intersects, IsConvex, Line, LinesIter, MultiPolygon, Point, Polygon,
};
use rstar::{AABB, RTree};

use super::{point, span};

fn envelope(part: &Polygon, margin: f64) -> AABB<Point> {
    let [low, high] = span(part.exterior().coords().copied().map(point));
    AABB::from_corners((low - margin).to_array().into(), (high + margin).to_array().into())
}

fn edges(region: &MultiPolygon) -> RTree<Line> {
    RTree::bulk_load(region.lines_iter().collect())
}

/// The convex parts that have no edge of another within `margin`, and the rest.
pub fn set_aside(all: MultiPolygon, margin: f64) -> (Vec<Polygon>, MultiPolygon) {
    let edges = edges(&all);
    let (islands, rest) = all.into_iter().partition(|part: &Polygon| {
        let mut near = edges.locate_in_envelope_intersecting(envelope(part, margin));
        part.interiors().is_empty()
            && part.exterior().is_convex()
            && near.nth(part.exterior().lines().len()).is_none()
    });
    (islands, MultiPolygon(rest))
}

/// The region without the islands.
pub fn cut_out(region: &MultiPolygon, islands: &[Polygon]) -> MultiPolygon {
    let edges = edges(region);
    let is_clear =
        |it: &&Polygon| edges.locate_in_envelope_intersecting(envelope(it, 1e-3)).next().is_none();
    let (clear, at_edges): (Vec<_>, Vec<_>) = islands.iter().partition(is_clear);
    let with_holes = |part: Polygon| {
        let bounds = part.bounding_rect();
        let holds = |island: &&&Polygon| {
            let corner = &island.exterior()[0];
            bounds.is_some_and(|it| it.intersects(corner)) && part.intersects(corner)
        };
        let holes = clear.iter().filter(holds).map(|it| it.exterior().clone());
        let holes = part.interiors().iter().cloned().chain(holes).collect();
        Polygon::new(part.exterior().clone(), holes).orient(Direction::Default)
    };
    region
        .difference(&at_edges.into_iter().cloned().collect::<MultiPolygon>())
        .into_iter()
        .map(with_holes)
        .collect()
}
