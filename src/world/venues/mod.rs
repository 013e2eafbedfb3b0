//! Lays the servers and the lines of services, and the audiences of stages.

mod audience;
mod lines;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::ops::Range;

use bytemuck::Zeroable;
use rustc_hash::{FxHashMap, FxHashSet};

use super::goals::Goal;
use super::layers::Layers;
use super::openings::Opening;
use super::site::Site;
use crate::model::agents::NOBODY;
use crate::model::grid::{Cell, Grid, STRAIGHT};
use crate::model::rules::FINE_BITS;
use crate::model::venues::{
    self as model, Attendance, Queue, QueueState, REQUESTS, Server, Spot, Venue,
};
use crate::scenario::mistake::{Checked, Mistake};
use crate::scenario::spec::Stop;

/// In meters: how much farther from a service than their spot someone may be, and yet be in line.
const LEEWAY: f64 = 1.6;
/// In meters: from how far beyond the longest line people choose theirs, and beyond an audience their spot.
const SIGHT: [f64; 2] = [10.0, 4.0];
/// In persons per second: about as many as one line can move up.
const LINE_FLOW: f64 = 1.0;

pub struct Demand {
    pub people: usize,
    pub origin: Cell,
}

/// There is a venue for each group of services, and then one for each stage. The first queues are the services'.
#[derive(Clone, Debug, Default)]
pub struct Venues {
    pub plan: model::Venues,
    groups: Vec<Range<usize>>,
}

impl Venues {
    /// Also adds the venues' goals to the places of `layers`. `reachable` are the goals that anyone can reach.
    pub fn lay(
        site: Site,
        layers: &mut Layers,
        openings: &[Opening],
        demand: &FxHashMap<Goal, Demand>,
        reachable: &HashSet<Goal>,
        warnings: &mut Vec<Mistake>,
    ) -> Checked<(Self, Attendance)> {
        let (spec, mut all, mut attendance) = (site.spec, Self::default(), Attendance::default());
        let mut audiences = Vec::new();
        for (index, stage) in spec.stages.iter().enumerate() {
            let goal = Goal::Audience(index);
            let people = demand.get(&goal).map_or(0, |it| it.people);
            let audience = audience::lay(site, stage, &layers.places[&goal], people, warnings)?;
            layers.places.extend([(goal, audience.ground), (Goal::Stage(index), audience.front)]);
            audiences.push(audience.strips);
        }
        let taken = audiences.iter().flatten().flatten().map(|spot| spot.cell);
        let mut lines = lines::lay(site, layers, openings, demand, taken)?.into_iter();

        for group in spec.services.chunk_by(|a, b| a.group == b.group) {
            let members = all.plan.queues.len()..all.plan.queues.len() + group.len();
            let cells =
                members.clone().flat_map(|it| layers.places[&Goal::Service(it)].clone()).collect();
            layers.places.insert(Goal::Group(members.start), cells);
            let mean = group[0].time.mean();
            for ((index, service), line) in members.clone().zip(group).zip(&mut lines) {
                let (label, goal) = (&service.place.label, Goal::Service(index));
                if demand.contains_key(&goal) && !reachable.contains(&goal) {
                    let cause = format!("the service `{}` cannot be reached by anyone", label.name);
                    return Err(label.key.field("area").mistake(cause));
                }
                if f64::from(service.servers) > LINE_FLOW * mean && index == members.start {
                    let cause = format!(
                        "cannot all be kept busy: a line moves up by about {LINE_FLOW} person/s at most"
                    );
                    warnings.push(
                        label
                            .key
                            .field("servers")
                            .mistake(cause)
                            .help("give them several lines, with `repeat`"),
                    );
                }
                let first_server = attendance.servers.len() as u32;
                let cells = server_cells(site, &layers.places[&goal], index)?;
                attendance
                    .servers
                    .extend(cells.into_iter().map(|cell| Server { cell, visit: NOBODY }));
                all.add_queue(
                    line,
                    Queue {
                        first_server,
                        servers: service.servers,
                        layer_offset: if group.len() > 1 {
                            (1 + index - members.start) as u32
                        } else {
                            0
                        },
                        turnover: ((10.0 * mean / f64::from(service.servers)).round() as u32)
                            .max(1),
                        ..Queue::zeroed()
                    },
                );
            }
            all.add_venue(site, group.len(), SIGHT[0], &mut attendance);
            all.groups.push(members);
        }
        for strips in audiences {
            let count = strips.len();
            strips
                .into_iter()
                .for_each(|spots| all.add_queue(spots, Queue { is_stage: 1, ..Queue::zeroed() }));
            all.add_venue(site, count, SIGHT[1], &mut attendance);
        }
        attendance.queues = vec![QueueState::default(); all.plan.queues.len()];
        Ok((all, attendance))
    }

    fn add_queue(&mut self, spots: Vec<Spot>, queue: Queue) {
        let first_spot = self.plan.spots.len() as u32;
        self.plan.queues.push(Queue { first_spot, spots: spots.len() as u32, ..queue });
        self.plan.spots.extend(spots);
    }

    /// It has the last so many queues.
    fn add_venue(&mut self, site: Site, queues: usize, sight: f64, attendance: &mut Attendance) {
        let bits = if site.spec.model.is_any_angle() { FINE_BITS } else { 0 };
        let distance = |meters: f64| depth_of(site, meters).max(2 * STRAIGHT) << bits;
        let first_queue = self.plan.queues.len() - queues;
        let heads = self.plan.queues[first_queue..].iter().map(|it| self.plan.spot(it, 0));
        let farthest = heads.map(|it| (it.depth, it.cell)).max().unwrap_or_default();
        attendance.desks.extend([0; REQUESTS as usize].into_iter().chain([farthest.1.0]));
        self.plan.venues.push(Venue {
            first_queue: first_queue as u32,
            queues: queues as u32,
            leeway: distance(LEEWAY),
            sight: distance(sight),
        });
    }

    /// The services that are in one group with this one.
    pub fn group_of(&self, service: usize) -> Range<usize> {
        self.groups[self.groups.partition_point(|it| it.end <= service)].clone()
    }

    /// The index of a stop's venue, and that of its queue unless there is a choice.
    pub fn venue_of(&self, stop: &Stop) -> (u32, u32) {
        match stop {
            Stop::Service { services } => (
                self.groups.partition_point(|it| it.end <= services.start) as u32,
                if services.len() == 1 { services.start as u32 } else { NOBODY },
            ),
            Stop::Stage { stage } => ((self.groups.len() + stage) as u32, NOBODY),
            Stop::Waypoint(_) | Stop::Branch { .. } => (NOBODY, NOBODY),
        }
    }
}

/// Meters, where [`STRAIGHT`] is a cell.
fn depth_of(site: Site, meters: f64) -> u32 {
    (meters / site.layout.cell_size * f64::from(STRAIGHT)).round() as u32
}

/// A cell for each server of a service, spread evenly along the longer side of its area.
fn server_cells(site: Site, cells: &[Cell], service: usize) -> Checked<Vec<Cell>> {
    let service = &site.spec.services[service];
    let (servers, label) = (service.servers as usize, &service.place.label);
    if servers > cells.len() {
        let cause =
            format!("is {servers}, but the area of `{}` has room for {}", label.name, cells.len());
        return Err(label.key.field("servers").mistake(cause));
    }
    let ([along, _], at) =
        (lines::axes(&service.place.region), |cell: Cell| site.layout.locate(cell).1);
    let mut cells = cells.to_vec();
    cells.sort_by(|a, b| at(*a).dot(along).total_cmp(&at(*b).dot(along)));
    let middle_of = |nth: usize| {
        let part = &cells[nth * cells.len() / servers..(nth + 1) * cells.len() / servers];
        let middle = part.iter().map(|&it| at(it)).sum::<glam::DVec2>() / part.len() as f64;
        part.iter()
            .copied()
            .min_by(|a, b| at(*a).distance(middle).total_cmp(&at(*b).distance(middle)))
    };
    Ok((0..servers).filter_map(middle_of).collect())
}

/// Every cell that can be walked to from `starts` over open cells, with its distance, the nearest first. One-way
/// zones do not count.
fn outward<'a, F: Fn(Cell) -> bool>(
    grid: &'a Grid,
    starts: &[Cell],
    is_open: F,
) -> impl Iterator<Item = (Cell, u32)> + use<'a, F> {
    let mut front = BinaryHeap::from_iter(starts.iter().map(|&cell| Reverse((0, cell))));
    let mut done = FxHashSet::default();
    std::iter::from_fn(move || {
        let Reverse((distance, cell)) =
            std::iter::from_fn(|| front.pop()).find(|it| done.insert(it.0.1))?;
        let onward = grid.joints(cell).filter(|(_, next)| !done.contains(next) && is_open(*next));
        front.extend(onward.map(|(way, next)| Reverse((distance + way.length(), next))));
        Some((cell, distance))
    })
}
