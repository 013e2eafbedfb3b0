//! Changes what a file may hold but a scenario may not, so that every plan runs. Each change is
//! noted.

use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};

use geo::orient::{Direction, Orient};
use geo::{Area, BooleanOps, BoundingRect, Intersects, LinesIter, MultiPolygon};
use glam::DVec2;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::notes::Kind;
use super::plan::Start;
use super::{Place, Plan, quoted};
use crate::error::{Error, Result};
use crate::{geometry, limits};

/// A place that is narrower than this many meters may hold no cell.
const LEAST_WIDTH: f64 = 0.6;
/// In meters and m²: half the diagonal of a usual cell, and its area.
const CELL: [f64; 2] = [0.283, 0.16];
/// Persons per second, for those who are all due at once.
pub const AT_ONCE: f64 = 100_000.0;

impl Plan {
    pub(super) fn finish(mut self) -> Result<Self> {
        if self.walkable.0.is_empty() {
            return Err(Error::input("has no walkable area"));
        }
        self.drop_places_off_the_floor();
        self.move_people_onto_the_floor();
        self.deepen_exits_at_the_edge();
        self.join_exits()?;
        self.drop_marked_openings();
        self.widen_narrow_places();
        self.queue_those_who_do_not_fit();
        Ok(self)
    }

    fn drop_places_off_the_floor(&mut self) {
        let (floor, notes, mut dropped) = (&self.walkable, &mut self.notes, HashSet::new());
        let within_exits = |(place, _): &&(Place, f64)| {
            let mut exits = self.exits.iter().map(|it| &it.region);
            exits.any(|exit| {
                exit.intersects(&place.region)
                    && place.region.difference(&geometry::grow(exit, CELL[0])).0.is_empty()
            })
        };
        let in_exits = HashSet::<_>::from_iter(
            self.waypoints.iter().filter(within_exits).map(|it| it.0.name.clone()),
        );
        let mut stays = |name: &str, region: &MultiPolygon| {
            let is_on_floor = region.intersects(floor) && !in_exits.contains(name);
            if !is_on_floor {
                let rest = format!(", {}, that is off the floor or within an exit", quoted(name));
                notes.places(Kind::Skipped, &Vec::from_iter(center(region)), "place", &rest);
                dropped.insert(name.to_owned());
            }
            is_on_floor
        };
        self.exits.retain(|it| stays(&it.name, &it.region));
        self.areas.retain(|it| stays(&it.name, &it.region));
        self.waypoints.retain(|(it, _)| stays(&it.name, &it.region));
        self.zones.retain(|(it, _)| stays(&it.name, &it.region));
        self.crowds.retain(|crowd| match &crowd.start {
            Start::Area(region, _) | Start::Source { region, .. } => stays(&crowd.name, region),
            Start::Positions(_) => true,
        });
        for route in self.crowds.iter_mut().map(|crowd| &mut crowd.route) {
            route.via.retain(|name| !dropped.contains(name));
            route.exit.take_if(|name| dropped.contains(name));
        }
    }

    /// Someone who starts in an obstacle starts beside it.
    fn move_people_onto_the_floor(&mut self) {
        let (floor, mut moved) = (&self.walkable, Vec::new());
        let edges = LazyCell::new(|| {
            RTree::bulk_load(floor.orient(Direction::Default).lines_iter().collect())
        });
        for crowd in &mut self.crowds {
            let Start::Positions(positions) = &mut crowd.start else { continue };
            let is_off = |at: &&mut DVec2| {
                at.is_finite() && !floor.intersects(&geo::Point::from(at.to_array()))
            };
            for at in positions.iter_mut().filter(is_off) {
                let Some(edge) = edges.nearest_neighbor(geo::Point::from(at.to_array())) else {
                    continue;
                };
                let inward = geometry::point(edge.delta()).normalize_or_zero().perp();
                moved.push(std::mem::replace(at, geometry::nearest_on(edge, *at) + 0.02 * inward));
            }
        }
        self.notes.places(Kind::Repaired, &moved, "start", " off the floor, moved to its edge");
    }

    /// An exit that only touches the floor reaches a little way onto it.
    fn deepen_exits_at_the_edge(&mut self) {
        for exit in &mut self.exits {
            if !geometry::grow(&exit.region, -0.003).intersects(&self.walkable) {
                exit.region = geometry::grow(&exit.region, 0.01);
            }
        }
    }

    /// Makes one exit of those that are drawn on top of each other. The first keeps its name.
    pub fn join_exits(&mut self) -> Result<()> {
        let (mut exits, mut index) = (Vec::<Place>::new(), RTree::new());
        let (mut renamed, mut places) = (HashMap::new(), Vec::new());
        for exit in std::mem::take(&mut self.exits) {
            let [low, high] = geometry::bounds(&exit.region).unwrap_or_default();
            let around =
                AABB::from_corners((low - LEAST_WIDTH).into(), (high + LEAST_WIDTH).into());
            let found = index.locate_in_envelope_intersecting(around);
            let mut near = Vec::from_iter(found.map(|it: &GeomWithData<_, usize>| it.data));
            near.sort_unstable();
            near.dedup();
            let earlier = Vec::from_iter(near.iter().map(|&nth| exits[nth].region.clone()));
            let is_covered =
                !near.is_empty() && self.covers(&geometry::union(&earlier)?, &exit.region);
            let twin = near.iter().copied().find(|&nth| {
                let other = &exits[nth].region;
                is_covered && geometry::grow(other, LEAST_WIDTH).intersects(&exit.region)
                    || self.covers(&exit.region, other) && other.intersects(&exit.region)
            });
            let bounds = Rectangle::<[f64; 2]>::from_corners(low.into(), high.into());
            index.insert(GeomWithData::new(bounds, twin.unwrap_or(exits.len())));
            match twin.map(|nth| &mut exits[nth]) {
                Some(twin) => {
                    twin.region = twin.region.union(&exit.region);
                    places.push(low.midpoint(high));
                    renamed.insert(exit.name, twin.name.clone());
                }
                None => exits.push(exit),
            }
        }
        for exit in self.crowds.iter_mut().filter_map(|crowd| crowd.route.exit.as_mut()) {
            *exit = renamed.get(exit).unwrap_or(exit).clone();
        }
        self.exits = exits;
        self.notes.places(Kind::Took, &places, "exit", " as part of another in the same place");
        Ok(())
    }

    /// Whether all the floor in `inner` is so near `outer` that it may have no cell of its own.
    fn covers(&self, outer: &MultiPolygon, inner: &MultiPolygon) -> bool {
        let rest = inner.difference(&geometry::grow(outer, LEAST_WIDTH));
        rest.0.is_empty() || rest.intersection(&self.walkable).unsigned_area() < 1e-4
    }

    /// A door that is marked as an exit is no opening to ask about.
    fn drop_marked_openings(&mut self) {
        let exits =
            self.exits.iter().take(if self.openings.is_empty() { 0 } else { limits::EXITS });
        let marked = Vec::from_iter(exits.map(|it| geometry::grow(&it.region, LEAST_WIDTH / 2.0)));
        self.openings.retain(|opening| !marked.iter().any(|exit| exit.intersects(opening)));
    }

    fn widen_narrow_places(&mut self) {
        let starts = self.crowds.iter_mut().filter_map(|crowd| match &mut crowd.start {
            Start::Area(region, _) | Start::Source { region, .. } => Some(region),
            Start::Positions(_) => None,
        });
        let mut widened = Vec::new();
        for region in starts.chain(self.waypoints.iter_mut().map(|(place, _)| &mut place.region)) {
            let width = region.unsigned_area() / geometry::size(region).max_element();
            if width < LEAST_WIDTH - 0.2 {
                widened.extend(center(region));
                *region = geometry::grow(region, (LEAST_WIDTH - width) / 2.0);
            }
        }
        self.notes.places(
            Kind::Took,
            &widened,
            "narrow place",
            " with a margin, so that a person fits",
        );
    }

    /// A crowd that may not fit comes in as room frees up.
    fn queue_those_who_do_not_fit(&mut self) {
        let mut placed: Vec<(geo::Rect, MultiPolygon, u32)> = Vec::new();
        for crowd in self.crowds.iter_mut().filter(|crowd| crowd.agent.is_none()) {
            let Start::Area(region, Some(count)) = &crowd.start else { continue };
            let Some(bounds) = region.bounding_rect() else { continue };
            let overlaps = |other: &geo::Rect| {
                let [low, high] = [bounds.min(), bounds.max()].map(geometry::point);
                geometry::point(other.min()).cmplt(high).all()
                    && geometry::point(other.max()).cmpgt(low).all()
            };
            let others = placed.iter().filter(|it| overlaps(&it.0) && it.1.intersects(region));
            let others: f64 = others.map(|it| f64::from(it.2)).sum();
            let inner = geometry::grow(&region.intersection(&self.walkable), -CELL[0]);
            if others + f64::from(*count) <= (inner.unsigned_area() / CELL[1]).max(1.0) {
                placed.push((bounds, region.clone(), *count));
            } else {
                let what = format!(
                    "{} as a source, since its {count} people may not fit",
                    quoted(&crowd.name)
                );
                self.notes.add(Kind::Took, what);
                crowd.start = Start::Source {
                    region: region.clone(),
                    count: *count,
                    rate: AT_ONCE,
                    start: 0.0,
                };
            }
        }
    }
}

fn center(region: &MultiPolygon) -> Option<DVec2> {
    geometry::bounds(region).map(|[low, high]| low.midpoint(high))
}
