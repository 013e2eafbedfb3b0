//! The one list of a building's openings: its exits, doors and the ends of its stairs, and every gap in
//! its true geometry. Each has a width, the moves that pass it, and a limit on their flow.

mod exits;
pub mod install;
pub mod narrow;
pub mod wall_cells;

use geo::{Intersects, Line};
use glam::DVec2;
use rayon::prelude::*;
use rstar::primitives::GeomWithData;
use rstar::{RTree, RTreeObject};
use rustc_hash::FxHashMap;

use super::site::moves::{Flight, Moves};
use super::site::{Site, raster};
use crate::geometry::passages::{LONGEST_DOORWAY, Passage};
use crate::geometry::segment;
use crate::model::grid::{Cell, Direction};
use crate::model::time::Time;
use crate::scenario::mistake::{Key, Mistake};
use crate::scenario::spec::{Access, Model, Spec, Stair};

/// In meters, on each side: SFPE's boundary layers of a door or a stair, and of a corridor.
const BOUNDARY_LAYERS: [f64; 2] = [0.15, 0.2];
/// A door or an exit within this many meters of a doorway is that doorway.
const REACH: f64 = 0.6;

/// In meters: how far apart the floors lie in the index of gaps.
const FLOORS_APART: f64 = 1000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Exit(usize),
    Door(usize),
    StairFoot(usize),
    StairHead(usize),
    Gap,
}

#[derive(Clone, Debug)]
pub struct Opening {
    pub kind: Kind,
    pub floor: usize,
    pub ends: [DVec2; 2],
    pub width: f64,
    /// In persons per second, from its first side and from its second. Those of a stair are down and up.
    pub limits: Option<[f64; 2]>,
    /// When an escalator stops, with its limits from then on.
    pub later: Option<(Time, [f64; 2])>,
    /// Whether the limit is a `max_flow`.
    pub is_capped: bool,
    /// Each move through it, and whether that comes from the first side.
    pub moves: Vec<(Cell, Direction, bool)>,
    /// The cells around which the grid has to deliver more than the limit, so that it does not set the flow.
    pub approach: Vec<Cell>,
    /// The doorway that it is, or lies in.
    pub passage: Option<Passage>,
}

impl Opening {
    fn new(
        kind: Kind,
        floor: usize,
        ends: [DVec2; 2],
        width: f64,
        moves: Vec<(Cell, Direction, bool)>,
    ) -> Self {
        let approach = moves.iter().map(|it| it.0).collect();
        Self {
            kind,
            floor,
            ends,
            width,
            limits: None,
            later: None,
            is_capped: false,
            moves,
            approach,
            passage: None,
        }
    }

    fn across(
        kind: Kind,
        site: Site,
        floor: usize,
        ends: [DVec2; 2],
        moves: &[(Cell, Direction)],
    ) -> Self {
        let at = |cell| site.layout.locate(cell).1;
        let with_side = |&(cell, way): &(Cell, Direction)| {
            (
                cell,
                way,
                (ends[1] - ends[0]).perp_dot(at(site.grid.destination(cell, way)) - at(cell)) > 0.0,
            )
        };
        let moves =
            moves.iter().filter(|it| !site.grid.at(it.0).is_exit()).map(with_side).collect();
        Self::new(kind, floor, ends, ends[0].distance(ends[1]), moves)
    }

    /// `links` are the moves between this floor and the stairs that start on it.
    fn of_passage(
        site: Site,
        floor: usize,
        passage: &Passage,
        links: &RTree<GeomWithData<Line, (Cell, Direction)>>,
    ) -> Self {
        let steps = |ends| raster::steps_across(&site.layout.floors[floor], ends, site.grid);
        let gap = passage.narrowest;
        let line = segment(gap.ends);
        let near = links.locate_in_envelope_intersecting(line.envelope());
        let links = near.filter(|it| it.geom().intersects(&line)).map(|it| it.data);
        let moves = Vec::from_iter(steps(gap.ends).into_iter().chain(links));
        let mut opening = Self::across(Kind::Gap, site, floor, gap.ends, &moves);
        opening.approach.extend(passage.mouths.iter().flat_map(|it| steps(it.ends)).map(|it| it.0));
        // Columns that stand far apart hardly narrow the way, and people in a hall keep their usual gaps.
        if gap.is_obstructed || gap.width() > (4.0 * gap.bulks[0].max(gap.bulks[1])).max(3.0) {
            opening.approach.clear();
        }
        let shift = passage.mouths[0].middle().midpoint(passage.mouths[1].middle()) - gap.middle();
        Self { ends: gap.ends.map(|it| it + shift), passage: Some(passage.clone()), ..opening }
    }

    pub fn middle(&self) -> DVec2 {
        self.ends[0].midpoint(self.ends[1])
    }

    /// Whether this door or exit lies across the doorway of a gap.
    fn covers(&self, gap: &Self) -> bool {
        let Some(Passage { mouths, .. }) = gap.passage.as_ref().filter(|_| gap.floor == self.floor)
        else {
            return false;
        };
        let (along, offset) =
            ((gap.ends[1] - gap.ends[0]).normalize(), self.middle() - gap.middle());
        along.perp_dot(offset).abs() < mouths[0].middle().distance(mouths[1].middle()) / 2.0 + REACH
            && 2.0 * offset.dot(along).abs() + 0.8 * gap.width
                < (self.ends[1] - self.ends[0]).dot(along).abs()
    }

    /// `flows` are per meter of width.
    fn limit_to(&mut self, flows: Option<[f64; 2]>, model: &Model) {
        let is_corridor = self.passage.as_ref().is_some_and(|it| it.is_corridor);
        let layers =
            2.0 * BOUNDARY_LAYERS[usize::from(is_corridor)] * f64::from(model.boundary_layers);
        self.limits =
            flows.map(|it| it.map(|flow| flow * (self.width - layers).max(self.width / 3.0)));
    }

    pub fn limits_at(&self, time: Time) -> Option<[f64; 2]> {
        self.later.filter(|it| time >= it.0).map(|it| it.1).or(self.limits)
    }

    /// At any time.
    pub fn greatest_limits(&self) -> Option<[f64; 2]> {
        let (first, last) = (self.limits?, self.limits_at(Time::NEVER)?);
        Some([0, 1].map(|side| first[side].max(last[side])))
    }

    /// A `max_flow` only ever lowers a limit.
    fn cap(&mut self, access: &Access, key: &Key, warnings: &mut Vec<Mistake>) {
        match (access.max_flow, self.limits) {
            (Some(cap), Some([limit, _])) if cap > limit * 1.001 => {
                warnings.push(key.field("max_flow").mistake(format!(
                    "is not reached: a clear width of {:.2} m passes at most {limit:.2} persons/s",
                    self.width
                )))
            }
            (Some(cap), _) => (self.limits, self.is_capped) = (Some([cap; 2]), true),
            (None, _) => {}
        }
    }

    /// The user's name for it, and what it is.
    pub fn label<'a>(&self, spec: &'a Spec) -> (Option<&'a str>, &'static str) {
        match self.kind {
            Kind::Exit(index) => (Some(&spec.exits[index].place.label.name), "exit"),
            Kind::Door(index) => (Some(&spec.doors[index].line.label.name), "door"),
            Kind::StairFoot(index) => (Some(&spec.stairs[index].label.name), "stair foot"),
            Kind::StairHead(index) => (Some(&spec.stairs[index].label.name), "stair head"),
            Kind::Gap => (None, "gap"),
        }
    }
}

/// The exits, the doors, the stairs and then the gaps. `door_moves` has the moves through each door, and
/// whether nobody can walk around it.
pub fn list(
    site: Site,
    passages: &[Vec<Passage>],
    exit_cells: &[Vec<Cell>],
    door_moves: &[(Moves, bool)],
    flights: &[Flight],
    warnings: &mut Vec<Mistake>,
) -> Vec<Opening> {
    let (spec, model) = (site.spec, &site.spec.model);
    let door_flow = model.door_flow.map(|it| [it; 2]);
    let stairs = || spec.stairs.iter().zip(flights);
    let stair_widths = FxHashMap::from_iter(
        stairs().flat_map(|(stair, it)| it.cells.iter().map(|&cell| (cell, stair.width))),
    );
    let mut gaps = Vec::new();
    for (floor, passages) in passages.iter().enumerate() {
        let feet = stairs().filter(|it| it.0.lower == floor && it.0.joins_floors());
        let links = feet.flat_map(|it| &it.1.ends[0]).map(|it| {
            GeomWithData::new(raster::line_of_link(site.layout, site.grid, it.0), (it.0, it.1))
        });
        let links = RTree::bulk_load(links.collect());
        gaps.par_extend(passages.par_iter().map(|it| Opening::of_passage(site, floor, it, &links)));
    }
    // A stair has its own limit. People with goals of their own are left to the rules of their paper.
    gaps.retain(|gap| {
        let is_as_wide = |cell| stair_widths.get(cell).is_some_and(|&it| it < gap.width + 0.05);
        2 * gap.moves.iter().filter(|it| is_as_wide(&it.0)).count() < gap.moves.len()
    });
    gaps.iter_mut().for_each(|it| it.limit_to(door_flow.filter(|_| !spec.has_own_goals()), model));

    let spot = |it: &Opening| [it.middle().x, it.middle().y, FLOORS_APART * it.floor as f64];
    let spots = gaps.iter().enumerate().map(|(index, gap)| GeomWithData::new(spot(gap), index));
    let (spots, mut is_adopted) = (RTree::bulk_load(spots.collect()), vec![false; gaps.len()]);
    // What closes off just one doorway takes its place.
    let mut adopt = |named: &mut Opening, is_tight: bool, flows: Option<[f64; 2]>| {
        let reach = named.ends[0].distance(named.ends[1]) / 2.0 + LONGEST_DOORWAY + REACH;
        let near = spots.locate_within_distance(spot(named), reach * reach).map(|it| it.data);
        let covered = Vec::from_iter(near.filter(|&it| !is_adopted[it] && named.covers(&gaps[it])));
        covered.iter().for_each(|&it| gaps[it].limit_to(flows, model));
        if let ([index], true) = (&covered[..], is_tight) {
            let gap = gaps[*index].clone();
            is_adopted[*index] = true;
            (named.width, named.passage) = (named.width.min(gap.width), gap.passage);
            named.approach.extend(gap.approach);
        }
        named.limit_to(flows, model);
    };
    let mut doors = Vec::new();
    for (index, (door, (moves, is_tight))) in spec.doors.iter().zip(door_moves).enumerate() {
        let (floor, key) = (door.line.label.floor, &door.line.label.key);
        let parts = raster::parts_on_floor(site, floor, door.line.ends);
        let mut opening = Opening::across(
            Kind::Door(index),
            site,
            floor,
            [parts[0][0], parts[parts.len() - 1][1]],
            moves,
        );
        opening.width = parts
            .iter()
            .map(|[from, to]| from.distance(*to))
            .sum::<f64>()
            .min(door.width.unwrap_or(f64::MAX));
        adopt(&mut opening, *is_tight, door.flow.map(|it| [it; 2]).or(door_flow));
        if door.width.is_some_and(|it| it > opening.width + 0.01) {
            let cause = format!(
                "is more than the {:.2} m that the plan leaves here, so that counts",
                opening.width
            );
            warnings.push(key.field("width").mistake(cause));
        }
        opening.cap(&door.access, key, warnings);
        doors.push(opening);
    }
    let mut all = Vec::new();
    for (index, (exit, cells)) in spec.exits.iter().zip(exit_cells).enumerate() {
        let mut sides = exits::sides(site, index, cells, warnings);
        sides.iter_mut().for_each(|(side, is_tight)| adopt(side, *is_tight, door_flow));
        all.extend(exits::capped(sides.into_iter().map(|it| it.0).collect(), exit, warnings));
    }
    all.extend(doors);
    for (index, (stair, flight)) in stairs().enumerate() {
        let ends =
            [(Kind::StairFoot(index), stair.lower), (Kind::StairHead(index), stair.label.floor)];
        for (((kind, floor), edge), moves) in ends.into_iter().zip(stair.edges()).zip(&flight.ends)
        {
            let width = match kind {
                Kind::StairFoot(_) => width_at_foot(site, stair),
                _ => stair.width,
            };
            let mut opening = Opening::new(kind, floor, edge, width, moves.clone());
            opening.limit_to(Some(stair.flows), model);
            if let Some(drive) = stair.drive.filter(|it| it.stops_at != Some(0.0)) {
                opening.later = drive.stops_at.map(Time::from_seconds).zip(opening.limits);
                opening.limits = Some([drive.rate; 2]);
            }
            all.push(opening);
        }
    }
    all.extend(
        gaps.into_iter().zip(is_adopted).filter(|(_, is_adopted)| !is_adopted).map(|it| it.0),
    );
    all
}

/// A doorway in a thin wall right at the foot has no floor behind it, so it is no gap. Its jambs leave
/// the same width just beyond the foot and a little farther, which an oblique edge of the floor does not.
fn width_at_foot(site: Site, stair: &Stair) -> f64 {
    let ((_, outward), edge) = (stair.ends()[0], stair.edges()[0]);
    let [near, far] = [0.015, 0.035].map(|beyond| {
        let ends = edge.map(|it| it + beyond * outward);
        let cuts = site.walls[stair.lower].cuts(ends);
        if cuts.is_empty() {
            return stair.width;
        }
        let is_on_floor = |part: &&[DVec2]| {
            let middle = geo::Coord::from(part[0].midpoint(part[1]).to_array());
            site.spec.floors[stair.lower].walkable.intersects(&middle)
        };
        let stops = [&ends[..1], &cuts, &ends[1..]].concat();
        stops.windows(2).filter(is_on_floor).map(|part| part[0].distance(part[1])).sum()
    });
    if (near - far).abs() < 0.02 && (narrow::SLIT..0.95 * stair.width).contains(&near) {
        near
    } else {
        stair.width
    }
}
