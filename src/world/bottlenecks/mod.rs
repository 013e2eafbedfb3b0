//! Finds where queues can form (Banerjee et al. 2009, section 6.1), and how wide those places are.
//!
//! Eq. 5 marks the funnels of each goal's flow field. The openings at those are kept if the way really
//! narrows there, which drops mere corners. They are pooled over the goals, and merged along each passage.

mod flow;
#[cfg(test)]
mod tests;
mod way;

use glam::DVec2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::site::raster::within_reach;
use super::site::walls::Walls;
use super::{World, hazards};
use crate::geometry::gaps::Gap;
use crate::limits;
use crate::model::fields::congestion::Zones;
use crate::model::fields::troughs::{CONGESTIONS, CORE, Trough};
use crate::model::grid::Cell;
use crate::model::routing::{self, Problem, TOLL};
use crate::scenario::spec::Spec;
use flow::Flow;
use way::Way;

/// In meters.
const WIDEST: f64 = 15.0;
/// How far around a bottleneck people are counted, in meters.
pub const ZONE: f64 = 2.4;
/// A funnel counts for the gaps within this many meters.
const FUNNEL_RANGE: f64 = 2.0;
/// The routes from at least this many m² must pass, which leaves out the ends of rows of seats.
const LEAST_CATCHMENT: f64 = 10.0;
/// Another way counts as an alternative if it is within a walk of this many meters.
const LONGEST_DETOUR: f64 = 60.0;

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
    fn at(way: &Way, world: &World, layer: &[u32]) -> Self {
        let zone = way.surroundings(world, ZONE);
        // A stream at full flow puts about 7 people per meter of width into the zone.
        let high = ((10.0 * way.width() + 14.0 + 1e-6) as u32).min(zone.len() as u32 / 2).max(2);
        let inner = ZONE + way.width() / 2.0;
        let shape = hazards::trough(
            &world.layout.floors[way.floor],
            way.middle(),
            [inner, 6.0 * inner],
            2.0,
        );
        let repels =
            world.model.avoids_by_troughs() && way.has_alternative(world, layer, LONGEST_DETOUR);
        let trough = repels.then_some(Trough { channel: CONGESTIONS, flags: CORE, ..shape });
        Self {
            floor: way.floor,
            ends: way.ends,
            lanes: way.lanes(world),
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

/// A way, and how the flows use it.
struct Candidate {
    way: Way,
    /// How many cells' routes pass it, over all goals.
    load: u64,
    /// The greatest load of one layer, and that layer.
    busiest: (u32, usize),
}

/// A run's results name the bottlenecks that its world watches, so where it has any, they are the ones to show.
#[cfg(feature = "cli")]
pub fn watched_or_found(spec: &Spec, world: &World) -> Vec<Bottleneck> {
    match world.model.congestion {
        crate::scenario::spec::Congestion::Ignore => find(spec, world),
        _ => world.bottlenecks.clone(),
    }
}

/// The bottlenecks, those that the most routes pass first.
pub fn find(spec: &Spec, world: &World) -> Vec<Bottleneck> {
    let problem = Problem { toll: TOLL, ..Problem::distances(&world.grid, &world.layers.goals) };
    let paths = routing::cpu::plan(problem);
    let layers: Vec<&[u32]> = paths.chunks(world.grid.len()).collect();
    // Of the gaps at one corner, only the narrowest counts.
    let (mut least, key) = (FxHashMap::default(), |floor: usize, end: DVec2| {
        (floor, end.to_array().map(f64::to_bits))
    });
    for (floor, gap) in world.openings.iter().flat_map(|it| {
        it.passage.iter().flat_map(|passage| passage.mouths.map(|gap| (it.floor, gap)))
    }) {
        for end in gap.ends {
            let width = least.entry(key(floor, end)).or_insert(f64::MAX);
            *width = width.min(gap.width());
        }
    }
    let is_narrowest = |floor: usize, gap: &Gap| {
        let corners = if gap.to_corner == 0.0 { &gap.ends[..] } else { &gap.ends[..1] };
        corners.iter().any(|&end| gap.width() < least[&key(floor, end)] + 0.05)
    };
    let ways = world.openings.par_iter().flat_map_iter(|it| Way::through(it, world, is_narrowest));
    let ways = ways.filter(|it| it.width() <= WIDEST || it.is_capped());
    let mut candidates: Vec<_> =
        ways.map(|way| Candidate { way, load: 0, busiest: (0, 0) }).collect();
    let (stream, reach) =
        (LEAST_CATCHMENT / world.layout.area_of(1), FUNNEL_RANGE / world.layout.cell_size);
    for (index, layer) in layers.iter().enumerate() {
        let flow = Flow::new(&world.grid, layer);
        candidates.par_iter_mut().for_each(|it| {
            let load = flow.load_through(&it.way.steps);
            let around = || {
                within_reach(
                    &world.grid,
                    it.way.steps.iter().map(|it| it.0).collect(),
                    reach as usize,
                )
            };
            if load > 0
                && (it.way.is_given
                    || around().into_iter().any(|it| flow.is_funnel(it, stream as u32)))
            {
                (it.load, it.busiest) = (it.load + u64::from(load), it.busiest.max((load, index)));
            }
        });
    }
    let busy = candidates.into_par_iter().filter(|it| it.load as f64 >= stream);
    let mut narrows: Vec<_> = busy
        .map(|it| (it.way.narrowing(world), it))
        .filter(|(by, it)| *by >= it.way.least_narrowing)
        .collect();

    // A passage is represented by its cap, its narrowest place or its mouth, in that order.
    let rank = |it: &Candidate| (!it.way.is_capped(), (it.way.width() * 20.0).round() as u32);
    narrows.sort_by(|a, b| rank(&a.1).cmp(&rank(&b.1)).then(b.0.total_cmp(&a.0)));
    let mut kept = merge(narrows.into_iter().map(|it| it.1).collect(), &Walls::of(spec));
    kept.sort_by_key(|candidate| std::cmp::Reverse(candidate.load));
    kept.truncate(limits::BOTTLENECKS);
    kept.par_iter().map(|it| Bottleneck::at(&it.way, world, layers[it.busiest.1])).collect()
}

/// The first candidate of each passage, with the greatest load in that passage.
fn merge(mut candidates: Vec<Candidate>, walls: &[Walls]) -> Vec<Candidate> {
    let mut kept = Vec::new();
    while !candidates.is_empty() {
        let mut first = candidates.remove(0);
        let mut pending = vec![first.way.clone()];
        while let Some(way) = pending.pop() {
            for other in
                candidates.extract_if(.., |it| is_same_passage(&way, &it.way, &walls[way.floor]))
            {
                first.load = first.load.max(other.load);
                pending.push(other.way);
            }
        }
        kept.push(first);
    }
    kept
}

/// Whether two ways are one, or lie one behind the other within a few widths. Doors that stand
/// side by side do neither, and nor do two with a room between them.
fn is_same_passage(a: &Way, b: &Way, walls: &Walls) -> bool {
    let (onward, distance) = (b.middle() - a.middle()).normalize_and_length();
    let width = a.width().min(b.width());
    let is_behind = |it: &Way| onward.dot(it.ends[1] - it.ends[0]).abs() < 0.5 * it.width();
    a.floor == b.floor
        && distance < 4.0 * width
        && (distance < width / 2.0 || (is_behind(a) && is_behind(b)))
        && walls.is_clear([a.middle(), b.middle()])
        && (distance < width
            || !walls.has_room(a.middle().midpoint(b.middle()), 0.6 * a.width().max(b.width())))
}
