//! The places along the walls where an exit could go.

use geo::{Intersects, LineString, MultiPolygon, Orient, orient::Direction};
use glam::DVec2;

use crate::geometry::{self, holds, point};
use crate::scenario::spec::Spec;

/// In meters: how far apart the places are, how far an exit reaches into the floor, how far it
/// keeps from other ways out, and how far behind its wall there must be no floor.
pub const SPACING: f64 = 0.4;
const DEPTH: f64 = 0.3;
const APART: f64 = 0.5;
const BEHIND: f64 = 1.5;

#[derive(Clone, Copy)]
pub struct Opening {
    /// Its jambs. The floor is on the left of the way from the first to the second.
    pub ends: [DVec2; 2],
}

impl Opening {
    pub fn middle(&self) -> DVec2 {
        in_millimeters(self.ends[0].midpoint(self.ends[1]))
    }

    fn inward(&self) -> DVec2 {
        (self.ends[1] - self.ends[0]).normalize().perp()
    }

    /// The corners of its area, which lies flat against the wall.
    pub fn corners(&self) -> [DVec2; 4] {
        let ([from, to], inward) = (self.ends, self.inward());
        [from - 0.1 * inward, to - 0.1 * inward, to + DEPTH * inward, from + DEPTH * inward]
            .map(in_millimeters)
    }
}

fn in_millimeters(at: DVec2) -> DVec2 {
    (at * 1e3).round() / 1e3 + 0.0
}

/// Where an exit fits, in order along the walls. Without a region that `allows` places, only the
/// floor's outer walls count.
pub fn openings(
    spec: &Spec,
    floor: usize,
    width: f64,
    allows: Option<&MultiPolygon>,
) -> Vec<Opening> {
    let walkable = spec.floors[floor].walkable.orient(Direction::Default);
    let rings = walkable.iter().flat_map(|it| {
        [it.exterior()].into_iter().chain(it.interiors().iter().filter(|_| allows.is_some()))
    });
    let exits =
        spec.exits.iter().filter(|it| it.place.label.floor == floor).map(|it| &it.place.region);
    let stairs = spec
        .stairs
        .iter()
        .filter(|it| [it.lower, it.label.floor].contains(&floor))
        .map(|it| &it.footprint);
    let taken = Vec::from_iter(exits.chain(stairs).map(|it| geometry::grow(it, APART)));
    let allows = allows.map(|it| geometry::grow(it, 0.01));
    let is_fit = |it: &Opening| {
        let ([from, to], inward) = (it.ends, it.inward());
        let across = |depth: f64| {
            geometry::path([0.05, 0.95].map(|share| from.lerp(to, share) + depth * inward))
        };
        from.distance(to) > 0.99 * width
            && allows.as_ref().is_none_or(|region| holds(region, from) && holds(region, to))
            && across(DEPTH).coords().all(|&at| holds(&walkable, point(at)))
            && !taken.iter().any(|other| other.intersects(&across(0.0)))
            && [0.2, 0.5, 1.0].iter().all(|share| !walkable.intersects(&across(-share * BEHIND)))
    };
    rings.flat_map(|it| along(it, width)).filter(is_fit).collect()
}

fn along(ring: &LineString, width: f64) -> impl Iterator<Item = Opening> {
    let corners = Vec::from_iter(ring.coords().copied().map(point));
    let mut marks = vec![0.0];
    corners.windows(2).for_each(|it| marks.push(marks[marks.len() - 1] + it[0].distance(it[1])));
    let length = marks[marks.len() - 1];
    let at = move |distance: f64| {
        let next = marks.partition_point(|it| *it <= distance % length);
        corners[next - 1].move_towards(corners[next], distance % length - marks[next - 1])
    };
    (0..(length / SPACING) as usize)
        .map(move |nth| Opening { ends: [0.0, width].map(|it| at(nth as f64 * SPACING + it)) })
}
