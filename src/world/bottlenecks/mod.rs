//! Finds where queues can form (Banerjee et al. 2009, section 6.1), and how wide those places are.
//!
//! Eq. 5 marks the funnels of each goal's flow field. Each funnel beside a jamb is measured across
//! the true geometry, and kept if the way really narrows there, which drops mere corners. What is
//! left is pooled over the goals, and merged along each passage.

mod flow;
mod gap;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec2;
use rayon::prelude::*;

use super::openings::jambs::Jambs;
use super::site::walls::Walls;
use super::{World, hazards};
use crate::limits;
use crate::model::fields::congestion::Zones;
use crate::model::fields::troughs::{CONGESTIONS, CORE, Trough};
use crate::model::grid::Cell;
use crate::model::routing::{self, Problem, TOLL};
use crate::scenario::spec::Spec;
use flow::Flow;
use gap::Gap;

/// In meters.
const WIDEST: f64 = 15.0;
/// How far around a bottleneck people are counted, in meters.
pub const ZONE: f64 = 2.4;
/// A funnel counts for the jambs within this many meters.
const FUNNEL_RANGE: f64 = 2.0;
/// The routes from at least this many m² must pass, which leaves out the ends of rows of seats.
const LEAST_CATCHMENT: f64 = 10.0;
/// Another way counts as an alternative if it is within a walk of this many meters.
const LONGEST_DETOUR: f64 = 60.0;
/// The least narrowing between two jambs, and between a jamb and a plain wall, as at every bend.
const DOORWAY: f64 = 1.4;
const CORNER: f64 = 2.5;

#[derive(Clone, Debug)]
pub struct Bottleneck {
    pub floor: usize,
    /// Its clear width lies between these points.
    pub ends: [DVec2; 2],
    /// How many people fit through it side by side on the grid.
    pub lanes: usize,
    /// The cells in which people are counted.
    pub zone: Vec<Cell>,
    /// T_HI and T_LO of section 6.2, in people.
    pub high: u32,
    pub low: u32,
    /// What repels others while it is congested, if congestion is avoided as in the paper and there is another
    /// way. Holding people back from their only way would just leave it idle.
    pub trough: Option<Trough>,
}

impl Bottleneck {
    fn at(gap: &Gap, world: &World, layer: &[u32]) -> Self {
        let zone = gap.surroundings(world, ZONE);
        // A stream at full flow puts about 7 people per meter of width into the zone.
        let high = ((10.0 * gap.width() + 14.0) as u32).min(zone.len() as u32 / 2).max(2);
        let inner = ZONE + gap.width() / 2.0;
        let shape = hazards::trough(
            &world.layout.floors[gap.floor],
            gap.middle(),
            [inner, 6.0 * inner],
            2.0,
        );
        let repels =
            world.model.avoids_by_troughs() && gap.has_alternative(world, layer, LONGEST_DETOUR);
        let trough = repels.then_some(Trough { channel: CONGESTIONS, flags: CORE, ..shape });
        Self {
            floor: gap.floor,
            ends: gap.ends,
            lanes: gap.lanes(world),
            zone,
            high,
            low: high * 3 / 5,
            trough,
        }
    }

    pub fn name(index: usize) -> String {
        format!("bottleneck-{}", index + 1)
    }

    /// Its middle and its width, to the centimeter.
    pub fn measures(&self) -> [f64; 3] {
        let [from, to] = self.ends;
        from.midpoint(to)
            .extend(from.distance(to))
            .to_array()
            .map(|meters| (meters * 100.0).round() / 100.0 + 0.0)
    }
}

pub fn zones(bottlenecks: &[Bottleneck]) -> Zones {
    let mut zones = Zones::default();
    for bottleneck in bottlenecks {
        zones.cells.extend(&bottleneck.zone);
        zones.ends.push(zones.cells.len() as u32);
    }
    zones
}

/// A gap, and how the flows use it.
struct Candidate {
    gap: Gap,
    /// How many cells' routes pass it, over all goals.
    load: u64,
    /// The greatest load of one layer, and that layer.
    busiest: (u32, usize),
}

impl From<Gap> for Candidate {
    fn from(gap: Gap) -> Self {
        Self { gap, load: 0, busiest: (0, 0) }
    }
}

/// What is known about each floor's walls.
struct Outlines<'a> {
    walls: Vec<Walls<'a>>,
    jambs: Vec<Jambs>,
}

/// The bottlenecks, those that the most routes pass first.
pub fn find(spec: &Spec, world: &World) -> Vec<Bottleneck> {
    let outlines = Outlines {
        walls: Walls::of(spec),
        jambs: spec.floors.iter().map(|floor| Jambs::of(&floor.walkable, 1e-3)).collect(),
    };
    let paths = routing::cpu::plan(Problem {
        toll: TOLL,
        ..Problem::distances(&world.grid, &world.layers.goals)
    });
    let layers: Vec<&[u32]> = paths.chunks(world.grid.len()).collect();
    let mut narrows: Vec<(Candidate, f64)> = (candidates(spec, world, &outlines, &layers)
        .into_par_iter())
    .filter(|it| {
        (it.gap.width() <= WIDEST || it.gap.is_capped())
            && world.layout.area_of(it.load as usize) >= LEAST_CATCHMENT
    })
    .filter_map(|it| {
        Some(it.gap.narrowing(world)).filter(|&by| by >= it.gap.least_narrowing).map(|by| (it, by))
    })
    .collect();

    // A passage is represented by its cap, its narrowest place or its mouth, in that order.
    let rank = |it: &Candidate| (!it.gap.is_capped(), (it.gap.width() * 20.0).round() as u32);
    narrows.sort_by(|(a, a_narrowing), (b, b_narrowing)| {
        rank(a).cmp(&rank(b)).then(b_narrowing.total_cmp(a_narrowing))
    });
    let mut kept = merge(narrows.into_iter().map(|(candidate, _)| candidate).collect(), &outlines);
    kept.sort_by_key(|candidate| std::cmp::Reverse(candidate.load));
    kept.truncate(limits::BOTTLENECKS);
    kept.par_iter().map(|it| Bottleneck::at(&it.gap, world, layers[it.busiest.1])).collect()
}

/// The first candidate of each passage, with the greatest load in that passage.
fn merge(mut candidates: Vec<Candidate>, outlines: &Outlines) -> Vec<Candidate> {
    let mut kept = Vec::new();
    while !candidates.is_empty() {
        let mut first = candidates.remove(0);
        let mut pending = vec![first.gap.clone()];
        while let Some(gap) = pending.pop() {
            for other in
                candidates.extract_if(.., |other| is_same_passage(&gap, &other.gap, outlines))
            {
                first.load = first.load.max(other.load);
                pending.push(other.gap);
            }
        }
        kept.push(first);
    }
    kept
}

/// The gaps at funnels, at exits, at capped doors and at the feet of stairs.
fn candidates(
    spec: &Spec,
    world: &World,
    outlines: &Outlines,
    layers: &[&[u32]],
) -> Vec<Candidate> {
    let (Outlines { walls, jambs }, reach) = (outlines, 2.0 * world.layout.cell_size);
    let gaps_at = |floor: usize, jamb| -> Vec<Candidate> {
        let across = |[from, to]: [DVec2; 2]| {
            let least_narrowing = if jambs[floor].near(to, reach).any(|other| other != jamb) {
                DOORWAY
            } else {
                CORNER
            };
            Gap::both_ways(world, floor, [from, to], least_narrowing)
                .filter(|_| walls[floor].spans([from, to]))
        };
        jambs[floor]
            .gaps(jamb, WIDEST, 0.0)
            .find_map(across)
            .into_iter()
            .flatten()
            .map(Candidate::from)
            .collect()
    };

    let exits = spec.exits.iter().zip(&world.layers.exit_cells).zip(&world.exit_widths);
    let exits = exits.filter_map(|((exit, cells), width)| {
        Gap::into_exit(
            world,
            cells,
            width.filter(|_| exit.place.region.0.len() == 1),
            exit.access.max_flow.map_or(DOORWAY, |_| 0.0),
        )
    });
    let capped = spec.doors.iter().filter(|door| door.access.max_flow.is_some());
    let doors = capped
        .filter_map(|door| Gap::both_ways(world, door.line.label.floor, door.line.ends, 0.0))
        .flatten();
    let feet = spec.stairs.iter().filter_map(|stair| Gap::onto_stair(world, stair, DOORWAY));
    let mut given: Vec<Candidate> = exits.chain(doors).chain(feet).map(Candidate::from).collect();

    let stream = (LEAST_CATCHMENT / world.layout.area_of(1)) as u32;
    let mut at_jambs = BTreeMap::new();
    for (index, layer) in layers.iter().enumerate() {
        let flow = Flow::new(&world.grid, layer);
        let add_load = |candidate: &mut Candidate| {
            let load = flow.load_through(&candidate.gap.steps);
            (candidate.load, candidate.busiest) =
                (candidate.load + u64::from(load), candidate.busiest.max((load, index)));
        };
        let beside = |cell| {
            let (floor, position) = world.layout.locate(cell);
            jambs[floor].near(position, FUNNEL_RANGE.max(reach)).map(move |jamb| (floor, jamb))
        };
        for (floor, jamb) in flow.funnels(stream).flat_map(beside).collect::<BTreeSet<_>>() {
            at_jambs
                .entry((floor, jamb))
                .or_insert_with(|| gaps_at(floor, jamb))
                .iter_mut()
                .for_each(add_load);
        }
        given.iter_mut().for_each(add_load);
    }
    given.into_iter().chain(at_jambs.into_values().flatten()).collect()
}

/// Whether two gaps are one, or lie one behind the other within a few widths. Doors that stand
/// side by side do neither, and nor do two with a room between them.
fn is_same_passage(a: &Gap, b: &Gap, outlines: &Outlines) -> bool {
    let (walls, jambs) = (&outlines.walls[a.floor], &outlines.jambs[a.floor]);
    let (way, distance) = (b.middle() - a.middle()).normalize_and_length();
    let width = a.width().min(b.width());
    let is_behind = |gap: &Gap| way.dot(gap.ends[1] - gap.ends[0]).abs() < 0.5 * gap.width();
    a.floor == b.floor
        && distance < 4.0 * width
        && (distance < width / 2.0 || (is_behind(a) && is_behind(b)))
        && walls.is_clear([a.middle(), b.middle()])
        && (distance < width
            || jambs.clearance(a.middle().midpoint(b.middle())) < 0.6 * a.width().max(b.width()))
}
