//! A run that is being watched. It works out what a frame needs to know, and no more.

mod feed;
pub mod inspection;
mod report;
mod routes;
pub mod tally;

use std::collections::HashMap;
use std::sync::Arc;

use feed::Feed;
use inspection::Inspection;
pub use report::Report;
use tally::Tally;

use super::look::{Coloring, KINDS, NO_KIND, Overlay, TEMPERAMENTS};
use super::scenery::{Scenery, footings, solids};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::model::agents::Person;
use crate::model::fields::congestion::cpu::count_zones;
use crate::model::time::Time;
use crate::scenario::spec::Congestion;
use crate::simulation::Simulation;
use crate::simulation::monitor::CongestionMonitor;
use crate::world::bottlenecks::{self, Bottleneck};
use crate::world::goals::{Goal, LayerKey};

/// The part of a look that decides what has to be worked out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Focus {
    pub coloring: Coloring,
    pub overlay: Overlay,
    pub layer: usize,
    pub selected: Option<u32>,
    /// Whether it is seen in 3D.
    pub is_solid: bool,
}

pub struct Session {
    pub simulation: Simulation,
    pub report: Report,
    feed: Feed,
    stamps: Stamps,
    /// For each occupant type and cell, the nearest exit along the routes, counted from 1.
    nearest_exits: HashMap<usize, Vec<u16>>,
    /// For a run that has no monitor of its own.
    monitor: CongestionMonitor,
}

/// Remembers what each thing was last worked out from.
#[derive(Default)]
struct Stamps(HashMap<&'static str, [u32; 3]>);

impl Stamps {
    /// Whether `thing` has to be worked out again.
    fn renew(&mut self, thing: &'static str, from: [u32; 3]) -> bool {
        self.0.insert(thing, from) != Some(from)
    }
}

impl Session {
    pub fn new(
        simulation: Simulation,
        bottlenecks: Arc<Vec<Bottleneck>>,
        gpu: &Gpu,
    ) -> Result<Self> {
        let world = simulation.world.clone();
        let scenery = Arc::new(Scenery::new(&simulation.scenario, &world)?);
        let feed = Feed::new(gpu, &world, &footings::lay(&scenery, &world));
        let report = Report {
            scenery,
            solids: None,
            lift_cars: Arc::default(),
            buffers: feed.buffers.clone(),
            focus: Focus::default(),
            now: Time::ZERO,
            is_finished: false,
            device: simulation.device().name(),
            tally: Arc::default(),
            longest_route: 1.0,
            bottlenecks,
            queues: Arc::default(),
            inspection: None,
            world,
        };
        Ok(Self {
            simulation,
            report,
            feed,
            stamps: Stamps::default(),
            nearest_exits: Default::default(),
            monitor: CongestionMonitor::default(),
        })
    }

    /// Forgets what was worked out, after the simulation has jumped in time or been replaced.
    pub fn cut(&mut self) {
        (self.stamps, self.monitor) = Default::default();
        self.feed.forget_sprites(&self.simulation.world);
    }

    /// Brings the report up to date. Work that reads every person is done only if `counts` is set,
    /// or the focus has changed.
    pub fn refresh(&mut self, focus: Focus, counts: bool) -> Result<()> {
        let (now, scheduler) = (self.simulation.progress.now, &self.simulation.scheduler);
        let (revision, plans) = (scheduler.revision, scheduler.plans);
        // The focus may stem from an earlier version of the file.
        let focus = Focus {
            layer: focus.layer.min(self.simulation.world.layers.len().saturating_sub(1)),
            ..focus
        };
        let counts = counts || focus != self.report.focus;
        (self.report.focus, self.report.now, self.report.world) =
            (focus, now, self.simulation.world.clone());
        self.report.is_finished = self.simulation.is_finished();

        if focus.is_solid {
            self.report.lift_cars = Arc::new(self.simulation.lift_cars());
            if self.report.solids.is_none() {
                self.report.solids = Some(solids::of_floors(&self.report.scenery)?.into());
            }
        }
        self.feed.follow(&self.simulation, focus.overlay, &mut self.stamps)?;
        if focus.overlay == Overlay::Path
            && self.stamps.renew("route", [plans, focus.layer as u32, 0])
        {
            let route = routes::Route::of(&self.simulation, focus.layer)?;
            let (words, longest) = route.overlay();
            self.feed.buffers.keep("route", &words);
            self.report.longest_route = longest;
        }
        if focus.overlay == Overlay::Bottlenecks
            && self.stamps.renew("queues", [now.0 / Time::SECOND.0, revision, 0])
        {
            self.count_queues()?;
        }
        if counts && self.stamps.renew("tally", [now.0, revision, focus.coloring as u32]) {
            let people = self.simulation.engine.people()?.into_owned();
            self.report.tally = Arc::new(Tally::new(&self.simulation, &people)?);
            if let Some(kinds) = self.kinds(&people)? {
                self.feed.buffers.keep("kinds", &kinds);
            }
        }
        if counts
            && self
                .stamps
                .renew("inspection", [now.0, revision, focus.selected.unwrap_or(u32::MAX)])
        {
            let inspect = |id| Inspection::new(&self.simulation, id).map(Arc::new);
            self.report.inspection = focus
                .selected
                .filter(|&id| id < self.report.world.rules.people)
                .map(inspect)
                .transpose()?;
        }
        self.report.buffers = self.feed.buffers.clone();
        Ok(())
    }

    fn count_queues(&mut self) -> Result<()> {
        let Self { simulation, report, .. } = self;
        let is_watched = simulation.world.model.congestion != Congestion::Ignore;
        let counts =
            count_zones(&bottlenecks::zones(&report.bottlenecks), &simulation.engine.occupancy()?);
        self.monitor.update(&report.bottlenecks, &counts, report.now);
        let monitor = if is_watched { &simulation.scheduler.monitor } else { &self.monitor };
        let mut queues = Vec::from_iter(counts.into_iter().map(|count| (count, false)));
        monitor.congested().for_each(|index| queues[index].1 = true);
        report.queues = Arc::new(queues);
        Ok(())
    }

    /// Each person's kind, unless they are colored by a scale.
    fn kinds(&mut self, people: &[Person]) -> Result<Option<Vec<u32>>> {
        let (world, scenery) = (&*self.simulation.world, &self.report.scenery);
        Ok(Some(match self.report.focus.coloring {
            Coloring::Speed | Coloring::Waiting => return Ok(None),
            Coloring::Plain => vec![NO_KIND; people.len()],
            Coloring::Crowd => (world.crowds.iter().enumerate())
                .flat_map(|(index, crowd)| {
                    crowd.ids.clone().map(move |_| (index % KINDS.len()) as u32)
                })
                .collect(),
            Coloring::Temperament => (world.temperaments.iter())
                .map(|it| {
                    TEMPERAMENTS
                        [usize::from(it.roots[..4] != [0; 4]) + 2 * usize::from(it.roots[4] != 0)]
                    .1
                })
                .collect(),
            Coloring::Exit => {
                let goals = world.layers.list();
                if self.stamps.renew("exits", [self.simulation.scheduler.plans, 0, 0]) {
                    for (layer, aim) in
                        goals.iter().enumerate().filter(|(_, it)| it.goal == Goal::NearestExit)
                    {
                        let exits = routes::Route::of(&self.simulation, layer)?.exits();
                        self.nearest_exits.insert(aim.occupant_type, exits);
                    }
                }
                let exit_of = |person: &Person| match goals[person.layer as usize % goals.len()] {
                    _ if person.has_own_goals() => None,
                    LayerKey { goal: Goal::Exit(index), .. } => Some(index),
                    LayerKey { goal: Goal::NearestExit, occupant_type } => {
                        usize::from(self.nearest_exits[&occupant_type][person.cell.index()])
                            .checked_sub(1)
                    }
                    _ => None,
                };
                people
                    .iter()
                    .map(|person| exit_of(person).map_or(NO_KIND, |exit| scenery.exits[exit].kind))
                    .collect()
            }
        }))
    }
}
