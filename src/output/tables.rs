//! The tables with a row per person, exit, line and run.

use std::io::{self, Write};

use super::summary::Summary;
use super::text::{as_text, rounded};
use crate::model::agents::{self, Status};
use crate::model::grid::Cell;
use crate::model::maps::FINE_CELL;
use crate::model::measure::Tallies;
use crate::simulation::{Flow, Person, Results, Simulation};

pub fn write_people(
    out: &mut dyn Write,
    simulation: &Simulation,
    people: &[Person],
    states: &[agents::Person],
    Tallies { trips, exposures, .. }: &Tallies,
) -> io::Result<()> {
    let (mut csv, world) = (csv::Writer::from_writer(out), &simulation.world);
    csv.write_record([
        "id",
        "crowd",
        "group",
        "free_speed",
        "start_s",
        "start_floor",
        "start_x",
        "start_y",
        "status",
        "exit",
        "exit_time_s",
        "casualty_time_s",
        "floor",
        "x",
        "y",
        "distance_m",
        "queue_s",
        "fed",
        "toxic_dose",
        "heat_dose",
    ])?;
    let place =
        |floor: &str, [x, y]: [f64; 2]| (Some(as_text(floor)), Some(rounded(x)), Some(rounded(y)));
    let trip_of = |id: usize| {
        let (trip, origins) = (trips.get(id)?, world.row_origins.as_ref()?);
        let distance = if trip.cell == Cell(0) {
            0
        } else {
            trip.distance_to(states[id].cell, &world.grid, origins)
        };
        let meters = f64::from(distance) / f64::from(FINE_CELL) * world.layout.cell_size;
        Some(((meters * 100.0).round() / 100.0, trip.seconds_queuing))
    };
    let took_part = |it: &(&Person, _)| states[it.0.id as usize].status != Status::TURNED_AWAY;
    for (person, at_first) in people.iter().zip(&world.people).filter(took_part) {
        let start = (!at_first.is_arriving()).then(|| world.start_of(person.id as usize));
        let start = start
            .map(|(floor, at)| place(&simulation.scenario.spec().floors[floor].name, at.into()));
        let [toxic, heat] = exposures.get(person.id as usize).map_or([0.0; 2], |it| it.doses());
        csv.serialize((
            (
                person.id,
                as_text(&person.crowd),
                person.group,
                rounded(person.free_speed),
                simulation.start_time_of(person.id as usize).map(|it| it.seconds()),
            ),
            start.unwrap_or_default(),
            (
                person.status(),
                person.exit.as_deref().or(person.refuge.as_deref()).map(as_text),
                person.exit_time_s.or(person.refuge_time_s),
                person.casualty_time_s,
            ),
            if person.has_entered {
                place(&person.floor, person.position)
            } else {
                Default::default()
            },
            trip_of(person.id as usize).unzip(),
            (toxic.max(heat), toxic, heat),
        ))?;
    }
    csv.flush()
}

pub fn write_exits(out: &mut dyn Write, results: &Results) -> io::Result<()> {
    write_flows(out, &[("exit", &results.exits)])
}

/// A door counts people as a line does.
pub fn write_lines(out: &mut dyn Write, results: &Results) -> io::Result<()> {
    write_flows(out, &[("line", &results.lines), ("door", &results.doors)])
}

fn write_flows(out: &mut dyn Write, lists: &[(&str, &[Flow])]) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    csv.write_record([
        "name",
        "kind",
        "count",
        "first_s",
        "last_s",
        "flow_per_s",
        "forward",
        "backward",
    ])?;
    for (kind, flows) in lists {
        for Flow { name, count, first_s, last_s, flow_per_s, forward, backward } in *flows {
            csv.serialize((
                as_text(name),
                kind,
                count,
                first_s,
                last_s,
                flow_per_s.map(rounded),
                forward,
                backward,
            ))?;
        }
    }
    csv.flush()
}

pub fn write_runs(out: &mut dyn Write, runs: &[Summary]) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    csv.write_record([
        "seed",
        "people",
        "evacuated",
        "casualties",
        "remaining",
        "evacuation_time_s",
        "t50_s",
        "t90_s",
        "t99_s",
        "state_hash",
        "rset_s",
        "sheltered",
    ])?;
    for it in runs.iter().map(|run| &run.results) {
        let times = (it.evacuation_time_s, it.t50_s, it.t90_s, it.t99_s);
        csv.serialize((
            it.seed,
            it.people,
            it.evacuated,
            it.casualties,
            it.remaining,
            times,
            &it.state_hash,
            it.rset_s,
            it.sheltered,
        ))?;
    }
    csv.flush()
}
