//! Turns a whole scenario about the origin, to show that the grid has no say in its result.

use geo::{AffineOps, AffineTransform, MultiPolygon};
use glam::DVec2;

use super::Scenario;
use super::spec::Placement;
use crate::geometry::heading;

impl Scenario {
    /// Counterclockwise. Its text, its actions, cases of FDS and goals of people's own stay as they are.
    pub(crate) fn turn(&mut self, degrees: f64) {
        let (spec, by) = (&mut self.spec, heading(degrees));
        let (mut regions, mut points): (Vec<&mut MultiPolygon>, Vec<&mut DVec2>) =
            Default::default();
        regions.extend(spec.floors.iter_mut().map(|it| &mut it.walkable));
        regions.extend(spec.exits.iter_mut().map(|it| &mut it.place.region));
        regions.extend(spec.waypoints.iter_mut().map(|it| &mut it.place.region));
        regions.extend(spec.refuges.iter_mut().map(|it| &mut it.place.region));
        regions.extend(spec.areas.iter_mut().map(|it| &mut it.place.region));
        points.extend(spec.doors.iter_mut().flat_map(|it| &mut it.line.ends));
        points.extend(spec.lines.iter_mut().flat_map(|it| &mut it.ends));
        points.extend(spec.hazards.iter_mut().map(|it| &mut it.center));
        for stair in &mut spec.stairs {
            regions.push(&mut stair.footprint);
            points.extend(&mut stair.path);
        }
        for service in &mut spec.services {
            regions.push(&mut service.place.region);
            points.extend(&mut service.line);
        }
        regions.extend(spec.lifts.iter_mut().map(|it| &mut it.landing.region));
        let smoke = spec.fire.iter_mut().flat_map(|it| &mut it.smoke);
        regions.extend(smoke.filter_map(|it| Some(&mut it.area.as_mut()?.region)));
        for stage in &mut spec.stages {
            regions.push(&mut stage.place.region);
            points.extend(&mut stage.front);
        }
        for zone in &mut spec.zones {
            regions.push(&mut zone.place.region);
            points.extend(&mut zone.one_way);
        }
        for crowd in &mut spec.crowds {
            match &mut crowd.placement {
                Placement::Positions(positions) => points.extend(&mut positions.points),
                Placement::Count(region, _)
                | Placement::Density(region, _)
                | Placement::Source { region, .. } => regions.push(region),
            }
        }
        let transform = AffineTransform::new(by.x, -by.y, 0.0, by.y, by.x, 0.0);
        regions.into_iter().for_each(|region| region.affine_transform_mut(&transform));
        points.into_iter().for_each(|point| *point = by.rotate(*point));
    }
}
