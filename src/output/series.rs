//! Occupancy, density and flow over time: `series.csv`.

use std::io::{self, Write};

use super::text::{as_text, rounded};
use crate::error::Result;
use crate::model::time::Time;
use crate::simulation::Simulation;
use crate::world::building::clearance::is_on_floor;

/// The seconds between two samples. At `MOST_SAMPLES`, a run moves on to the next interval and
/// drops the samples in between.
const INTERVALS: [u32; 6] = [1, 5, 10, 30, 60, 300];
const MOST_SAMPLES: usize = 400;
/// With more people than this, sampling is costly, so it starts at the second interval.
const MANY: usize = 20_000;

/// A place or a passage that is sampled.
struct Gauge {
    kind: &'static str,
    name: String,
    /// In m², where it has a density.
    size: Option<f64>,
}

pub struct Series {
    /// Those that hold people, and then those that people pass.
    places: Vec<Gauge>,
    passages: Vec<Gauge>,
    /// For each cell, the number of its stair from 1. It is empty without stairs.
    stair_at: Vec<u16>,
    interval: usize,
    samples: Vec<Sample>,
}

struct Sample {
    time: Time,
    present: Vec<u32>,
    /// How many have passed so far, forward and backward.
    passed: Vec<[u32; 2]>,
}

impl Series {
    pub fn new(simulation: &Simulation) -> Self {
        let (spec, world) = (simulation.scenario.spec(), &simulation.world);
        let gauge = |kind, name: &str, size| Gauge { kind, name: name.to_owned(), size };
        let mut stair_at = vec![0; if spec.stairs.is_empty() { 0 } else { world.grid.len() }];
        let mut places =
            Vec::from_iter(spec.floors.iter().map(|it| gauge("floor", &it.name, None)));
        for ((number, stair), cells) in (1..).zip(&spec.stairs).zip(world.stair_cells.iter()) {
            cells.iter().for_each(|cell| stair_at[cell.index()] = number);
            places.push(gauge(
                stair.kind(),
                &stair.label.name,
                Some(world.layout.area_of(cells.len())),
            ));
        }
        let areas = spec.areas.iter().zip(&world.areas);
        places.extend(
            areas.map(|(area, laid)| gauge("area", &area.place.label.name, Some(laid.size))),
        );
        places.extend(spec.services.iter().map(|it| gauge("service", &it.place.label.name, None)));
        let mut passages = Vec::from_iter(spec.ways_out().map(|name| gauge("exit", name, None)));
        passages.extend(spec.lines.iter().map(|it| gauge("line", &it.label.name, None)));
        passages.extend(spec.doors.iter().map(|it| gauge("door", &it.line.label.name, None)));
        Self {
            places,
            passages,
            stair_at,
            interval: usize::from(world.people.len() > MANY),
            samples: Vec::new(),
        }
    }

    fn step(&self) -> u32 {
        INTERVALS[self.interval] * Time::SECOND.0
    }

    /// When the next sample is due.
    pub fn next_time(&self) -> Time {
        self.samples
            .last()
            .map_or(Time::ZERO, |it| Time((it.time.0 + 1).next_multiple_of(self.step())))
    }

    /// Does nothing if it has a sample of this moment.
    pub fn sample(&mut self, simulation: &Simulation) -> Result<()> {
        let (spec, world, time) =
            (simulation.scenario.spec(), &simulation.world, simulation.progress.now);
        if self.samples.last().is_some_and(|it| it.time == time) {
            return Ok(());
        }
        if self.samples.len() >= MOST_SAMPLES && self.interval + 1 < INTERVALS.len() {
            self.interval += 1;
            let step = self.step();
            self.samples.retain(|it| it.time.0.is_multiple_of(step));
            if !time.0.is_multiple_of(step) && !simulation.is_finished() {
                return Ok(());
            }
        }
        let floors = spec.floors.len();
        let (mut present, mut passed) =
            (vec![0; floors + spec.stairs.len()], vec![[0; 2]; spec.ways_out().count()]);
        for person in simulation.engine.people()?.iter() {
            world.exit_of(person).into_iter().for_each(|exit| passed[exit][0] += 1);
            if person.is_inside() {
                present[world.layout.floor_of(person.cell)] +=
                    u32::from(is_on_floor(&world.grid, person.cell));
                if let Some(&number @ 1..) = self.stair_at.get(person.cell.index()) {
                    present[floors + usize::from(number) - 1] += 1;
                }
            }
        }
        if !world.gauges.is_empty() {
            let tallies = simulation.engine.tallies()?;
            present.extend(tallies.areas.iter().map(|it| it.present as u32));
            passed.extend(tallies.lines.iter().map(|it| [it.forward, it.backward]));
        }
        present.extend(simulation.engine.attendance()?.queues.iter().map(|it| it.waiting()));
        present.resize(self.places.len(), 0);
        passed.resize(self.passages.len(), [0; 2]);
        self.samples.push(Sample { time, present, passed });
        Ok(())
    }

    /// A row for each gauge and time. A flow is the mean since the time before.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut csv = csv::Writer::from_writer(out);
        csv.write_record([
            "time_s",
            "kind",
            "name",
            "people",
            "density",
            "forward_per_s",
            "backward_per_s",
        ])?;
        let none = None::<f64>;
        for (index, Gauge { kind, name, size }) in self.places.iter().enumerate() {
            for Sample { time, present, .. } in &self.samples {
                let density = size.map(|it| rounded(f64::from(present[index]) / it));
                csv.serialize((
                    time.seconds(),
                    kind,
                    as_text(name),
                    present[index],
                    density,
                    none,
                    none,
                ))?;
            }
        }
        for (index, Gauge { kind, name, .. }) in self.passages.iter().enumerate() {
            for [before, now] in self.samples.array_windows() {
                let flows = [0, 1].map(|way| {
                    rounded(
                        f64::from(now.passed[index][way] - before.passed[index][way])
                            / (now.time - before.time).seconds(),
                    )
                });
                csv.serialize((now.time.seconds(), kind, as_text(name), none, none, flows))?;
            }
        }
        csv.flush()
    }
}
