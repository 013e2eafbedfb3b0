//! Runs two engines side by side, and names the first difference between them.

pub mod phases;
pub mod random;
#[cfg(test)]
mod tests;

use std::fmt::Debug;

use crate::error::Result;
use crate::model::grid::Cell;
use crate::model::maps::Maps;
use crate::model::measure::Tallies;
use crate::model::time::Time;
use crate::model::venues::Attendance;
use crate::simulation::Simulation;
use crate::simulation::engine::{Engine, Progress};
use crate::world::World;
use crate::world::bottlenecks::Bottleneck;

#[derive(Debug)]
pub struct Verdict {
    /// How many ticks were compared.
    pub ticks: u32,
    pub difference: Option<String>,
    /// Only for steering.
    pub phases: Option<phases::Agreements>,
}

/// Compares the whole state at the start and after every tick up to `until`, and the layers
/// and maps whenever they may have changed.
pub fn compare(
    [gpu, cpu]: [&mut Simulation; 2],
    until: Time,
    mut on_tick: impl FnMut(Progress),
) -> Result<Verdict> {
    if cpu.world.arena.is_some() {
        return phases::compare([gpu, cpu], until, on_tick);
    }
    let (mut ticks, mut compared) = (0, None);
    loop {
        let mut difference = None;
        if compared.replace(cpu.scheduler.revision) != Some(cpu.scheduler.revision) {
            difference = layer_difference(gpu, cpu)?;
        }
        if difference.is_none() && cpu.progress.now.is_whole_second() {
            difference = map_difference(&*gpu.engine.maps()?, &*cpu.engine.maps()?);
        }
        let difference = difference.or(state_difference(&cpu.world, &*gpu.engine, &*cpu.engine)?);
        if difference.is_some() || cpu.ticks_until(until) == 0 {
            let difference = difference.map(|it| format!("tick {ticks} ({} s), {it}", cpu.time()));
            return Ok(Verdict { ticks, difference, phases: None });
        }
        gpu.step()?;
        cpu.step()?;
        ticks += 1;
        on_tick(cpu.progress);
    }
}

fn layer_difference(gpu: &Simulation, cpu: &Simulation) -> Result<Option<String>> {
    let (world, a, b) = (&*cpu.world, &gpu.engine, &cpu.engine);
    let cells = world.grid.len();
    let in_paths =
        |index: usize| format!("path layer {}, {}", index / cells, cell_name(world, index % cells));
    let (a_queues, b_queues) = (a.queues()?, b.queues()?);
    let (a_counts, b_counts) =
        (&gpu.scheduler.monitor.headcounts, &cpu.scheduler.monitor.headcounts);
    Ok(first_difference(a_counts, b_counts, |index| {
        format!("the people at {}", Bottleneck::name(index))
    })
    .or(first_difference(&a.troughs()?, &b.troughs()?, |word| {
        format!("word {word} of the troughs")
    }))
    .or(first_difference(&a_queues.waits, &b_queues.waits, |index| {
        format!("the wait in {}", cell_name(world, index))
    }))
    .or(first_difference(&a_queues.queues, &b_queues.queues, |index| {
        format!("the queue in {}", cell_name(world, index))
    }))
    .or(first_difference(&a.slowness()?, &b.slowness()?, |index| {
        format!("the slowness of {}", cell_name(world, index))
    }))
    .or(first_difference(&a.paths()?, &b.paths()?, in_paths)))
}

fn map_difference(a: &Maps, b: &Maps) -> Option<String> {
    first_difference(&a.tracks, &b.tracks, |id| format!("the velocity of person {id}"))
        .or_else(|| {
            first_difference(&a.memories, &b.memories, |index| {
                format!("the histograms of map cell {index}")
            })
        })
        .or_else(|| {
            first_difference(&a.patches, &b.patches, |index| {
                format!("the values of map cell {index}")
            })
        })
        .or_else(|| {
            first_difference(&a.records, &b.records, |index| {
                format!("the record of map cell {index}")
            })
        })
}

fn state_difference(world: &World, gpu: &dyn Engine, cpu: &dyn Engine) -> Result<Option<String>> {
    let (a, b) = (gpu.state()?, cpu.state()?);
    let (a_tallies, b_tallies) = (gpu.tallies()?, cpu.tallies()?);
    let person =
        |id: usize| format!("person {id} in {}", cell_name(world, b.people[id].cell.index()));
    Ok(first_difference(&[a.clock], &[b.clock], |_| "the clock".to_owned())
        .or_else(|| first_difference(&a.people, &b.people, person))
        .or_else(|| first_difference(&[a.counters], &[b.counters], |_| "the counters".to_owned()))
        .or_else(|| {
            first_difference(&a.wake_times, &b.wake_times, |id| {
                format!("the wake time of {}", person(id))
            })
        })
        .or_else(|| first_difference(&a.slots, &b.slots, |index| cell_name(world, index)))
        .or_else(|| {
            first_difference(&a.occupancy, &b.occupancy, |word| format!("occupancy word {word}"))
        })
        .or_else(|| tally_difference(&a_tallies, &b_tallies))
        .or(attendance_difference(&*gpu.attendance()?, &*cpu.attendance()?)))
}

fn attendance_difference(a: &Attendance, b: &Attendance) -> Option<String> {
    first_difference(&a.visits, &b.visits, |index| format!("visit {index}"))
        .or_else(|| first_difference(&a.queues, &b.queues, |index| format!("queue {index}")))
        .or_else(|| first_difference(&a.servers, &b.servers, |index| format!("server {index}")))
        .or_else(|| {
            first_difference(&a.desks, &b.desks, |word| format!("word {word} of the desks"))
        })
}

fn tally_difference(a: &Tallies, b: &Tallies) -> Option<String> {
    first_difference(&a.lines, &b.lines, |index| format!("line {index}"))
        .or_else(|| {
            first_difference(&a.crossed, &b.crossed, |word| format!("crossings word {word}"))
        })
        .or_else(|| first_difference(&a.trips, &b.trips, |id| format!("the trip of person {id}")))
        .or_else(|| {
            first_difference(&a.exposures, &b.exposures, |id| format!("the doses of person {id}"))
        })
        .or_else(|| first_difference(&a.areas, &b.areas, |index| format!("area {index}")))
        .or_else(|| {
            first_difference(&a.passages, &b.passages, |index| {
                format!("the tally of passage {index}")
            })
        })
        .or_else(|| {
            first_difference(&a.last_passages, &b.last_passages, |id| {
                format!("the last passage of person {id}")
            })
        })
}

fn first_difference<T: PartialEq + Debug>(
    gpu: &[T],
    cpu: &[T],
    name: impl Fn(usize) -> String,
) -> Option<String> {
    if gpu.len() != cpu.len() {
        return Some(format!(
            "{}: the GPU has {} of these, and the CPU {}",
            name(0),
            gpu.len(),
            cpu.len()
        ));
    }
    let index = gpu.iter().zip(cpu).position(|(gpu, cpu)| gpu != cpu)?;
    Some(format!("{}:\n  GPU: {:?}\n  CPU: {:?}", name(index), gpu[index], cpu[index]))
}

fn cell_name(world: &World, index: usize) -> String {
    let cell = Cell(index as u32);
    if let Some(lane) = index.checked_sub(world.grid.len()) {
        return format!("lane {lane} of the flow limits");
    }
    if !world.grid.at(cell).is_walkable() {
        return format!("cell {index}, which is not walkable");
    }
    let (floor, position) = world.layout.locate(cell);
    format!("the cell at ({:.2}, {:.2}) of floor {floor}", position.x, position.y)
}
