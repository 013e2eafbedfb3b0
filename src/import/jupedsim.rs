//! JuPedSim's way to describe a scenario in shapes, which DXF and WKT files share.

use geo::{
    BooleanOps, BoundingRect, Distance, Euclidean, InteriorPoint, Intersects, LineString,
    MultiPolygon, Point, Polygon,
};
use glam::DVec2;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::notes::Kind;
use super::plan::{Crowd, Route, Start};
use super::{Place, Plan};
use crate::error::{Error, Result};
use crate::geometry::{self, point};
use crate::limits;

#[derive(Default)]
pub struct Layers {
    pub walkable: Vec<Polygon>,
    pub obstacles: Vec<Polygon>,
    pub exits: Vec<Polygon>,
    pub starts: Vec<Polygon>,
    pub waypoints: Vec<Polygon>,
    /// Each has a corner in a start area, one in each of its waypoints, and one in an exit.
    pub journeys: Vec<LineString>,
    /// The number of people in the start area that is nearest to a point.
    pub counts: Vec<(DVec2, u32)>,
}

impl Layers {
    pub fn lay(self, mut plan: Plan) -> Result<Plan> {
        let stops: usize =
            self.journeys.iter().map(|it| it.0.len()).sum::<usize>() + self.counts.len();
        if self.exits.len() + self.starts.len() + self.waypoints.len() + stops > limits::CROWDS {
            let limit = limits::CROWDS;
            return Err(Error::input(format!(
                "has more than {limit} exits, start areas, waypoints and stops"
            )));
        }
        let ground = plan.ground(&self.walkable)?;
        if has_nested(&self.walkable) {
            plan.notes.add(
                Kind::Lost,
                "the outlines that lie within the walkable area: they are floor, not holes in it",
            );
        }
        plan.walkable = match &self.obstacles[..] {
            [] => ground,
            obstacles => ground.difference(&geometry::union(&plan.regions(obstacles)?)?),
        };
        plan.exits = Place::numbered("exit", plan.regions(&self.exits)?);
        let waypoints = Place::numbered("waypoint", plan.regions(&self.waypoints)?);
        let starts = Place::numbered("crowd", plan.regions(&self.starts)?);

        let (mut routes, mut counts) = (vec![Vec::new(); starts.len()], vec![None; starts.len()]);
        let (mut adrift, mut loose_corners) = (Vec::new(), Vec::new());
        for journey in &self.journeys {
            match route(journey, [&starts, &waypoints, &plan.exits], &mut loose_corners) {
                Some((start, route)) => routes[start].push(route),
                None => adrift.extend(journey.0.first().copied().map(point)),
            }
        }
        plan.notes.places(Kind::Skipped, &adrift, "journey", " with no end in a start area");
        plan.notes.places(
            Kind::Skipped,
            &loose_corners,
            "corner",
            " of a journey in no waypoint or exit",
        );
        for &(at, count) in &self.counts {
            let distance =
                |index: &usize| Euclidean.distance(&Point::new(at.x, at.y), &starts[*index].region);
            if let Some(nearest) =
                (0..starts.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))
            {
                counts[nearest] = Some(count);
            }
        }
        for ((start, routes), count) in starts.into_iter().zip(routes).zip(counts) {
            plan.crowds.extend(crowds(start, routes, count));
        }
        plan.waypoints = waypoints.into_iter().map(|place| (place, 0.0)).collect();
        Ok(plan)
    }
}

/// Whether one outline lies within another. It may overhang by a hair, or be the same.
fn has_nested(outlines: &[Polygon]) -> bool {
    let bounded = outlines.iter().filter_map(|it| {
        let [low, high] = it.bounding_rect().map(|it| [it.min(), it.max()])?;
        Some(GeomWithData::new(Rectangle::from_corners([low.x, low.y], [high.x, high.y]), it))
    });
    let tree = RTree::bulk_load(bounded.collect());
    tree.iter().any(|outer| {
        let [low, high] = [outer.geom().lower(), outer.geom().upper()].map(DVec2::from);
        let hair = 1e-3 * low.distance(high);
        let bounds = AABB::from_corners((low - hair).into(), (high + hair).into());
        let mut within = tree.locate_in_envelope(bounds).map(|it| it.data);
        within.any(|inner| {
            !std::ptr::eq(inner, outer.data)
                && inner.interior_point().is_some_and(|it| outer.data.intersects(&it))
                && inner.exterior().points().all(|it| Euclidean.distance(&it, outer.data) <= hair)
        })
    })
}

/// The start area of a journey that is drawn in either direction, and its route from there.
fn route(
    journey: &LineString,
    [starts, waypoints, exits]: [&[Place]; 3],
    loose_corners: &mut Vec<DVec2>,
) -> Option<(usize, Route)> {
    let holder = |places: &[Place], corner: &geo::Coord| {
        places.iter().position(|it| it.region.intersects(corner))
    };
    let mut corners = journey.0.clone();
    if holder(starts, corners.first()?).is_none() {
        corners.reverse();
    }
    let (start, mut route) = (holder(starts, &corners[0])?, Route::default());
    for (index, corner) in corners.iter().enumerate().skip(1) {
        match (
            holder(exits, corner).filter(|_| index + 1 == corners.len()),
            holder(waypoints, corner),
        ) {
            (Some(exit), _) => route.exit = Some(exits[exit].name.clone()),
            (_, Some(waypoint)) => route.via.push(waypoints[waypoint].name.clone()),
            _ => loose_corners.push(point(*corner)),
        }
    }
    Some((start, route))
}

/// One crowd for each journey of a start area. A stated count is split evenly among them.
fn crowds(Place { name, region }: Place, mut routes: Vec<Route>, count: Option<u32>) -> Vec<Crowd> {
    routes.resize(routes.len().max(1), Route::default());
    let parts = routes.len() as u32;
    let crowd = |(nth, route): (u32, Route), region: &MultiPolygon| Crowd {
        name: if parts == 1 { name.clone() } else { format!("{name}-{}", nth + 1) },
        start: Start::Area(region.clone(), count.map(|count| (count + parts - 1 - nth) / parts)),
        route,
        speed: None,
        agent: None,
    };
    (0..).zip(routes).map(|it| crowd(it, &region)).collect()
}

#[test]
fn an_outline_is_nested_wherever_it_adds_no_floor_to_another() {
    use geo::Rotate;
    let rect = |[x0, y0, x1, y1]: [f64; 4]| geometry::rect(DVec2::new(x0, y0), DVec2::new(x1, y1));
    let hall = [0.0, 0.0, 20.0, 10.0];
    for (other, is_nested) in [
        ([5.0, 5.0, 6.0, 6.0], true),
        ([0.0, 0.0, 6.0, 6.0], true),
        ([-0.005, 2.0, 6.0, 6.0], true),
        (hall, true),
        ([-1.0, 2.0, 6.0, 6.0], false),
        ([20.0, 0.0, 30.0, 10.0], false),
    ] {
        for degrees in [0.0, 17.0, 45.0, 200.0] {
            let outlines = [hall, other, [50.0, 0.0, 90.0, 40.0]]
                .map(|it| rect(it).rotate_around_point(degrees, Point::new(-300.0, 70.0)));
            assert_eq!(has_nested(&outlines), is_nested, "{other:?} at {degrees}°");
        }
    }
}
