//! Runs two engines side by side, and names the first difference between them.

pub mod random;
#[cfg(test)]
mod tests;

use std::fmt::Debug;

use crate::error::Result;
use crate::model::grid::Cell;
use crate::model::time::Time;
use crate::simulation::engine::{Engine, Progress, Stage};
use crate::world::World;

#[derive(Debug)]
pub struct Verdict {
    /// How many ticks were compared.
    pub ticks: u32,
    pub difference: Option<String>,
}

/// Compares the path layers, then the whole state after every tick up to `until`. Both engines
/// must have planned, and be at time 0.
pub fn compare(
    world: &World,
    [gpu, cpu]: [&mut dyn Engine; 2],
    until: Time,
    mut on_tick: impl FnMut(Progress),
) -> Result<Verdict> {
    let cells = world.grid.len();
    let in_layer =
        |index: usize| format!("path layer {}, {}", index / cells, cell_name(world, index % cells));
    let mut verdict =
        Verdict { ticks: 0, difference: first_difference(&gpu.paths()?, &cpu.paths()?, in_layer) };

    let most_ticks = until.min(world.time_limit).0 / world.rules.tick.0;
    let mut walking = world.walking();
    while verdict.difference.is_none() && verdict.ticks < most_ticks && walking > 0 {
        gpu.run(&Stage::TICK, 1)?;
        let progress = cpu.run(&Stage::TICK, 1)?;
        verdict.ticks += 1;
        verdict.difference = state_difference(world, gpu, cpu)?.map(|difference| {
            format!("tick {} ({} s), {difference}", verdict.ticks, progress.now.seconds())
        });
        walking = progress.walking;
        on_tick(progress);
    }
    Ok(verdict)
}

fn state_difference(world: &World, gpu: &dyn Engine, cpu: &dyn Engine) -> Result<Option<String>> {
    let (a, b) = (gpu.state()?, cpu.state()?);
    let (a_tallies, b_tallies) = (gpu.tallies()?, cpu.tallies()?);
    let person =
        |id: usize| format!("person {id} in {}", cell_name(world, b.people[id].cell.index()));
    Ok(first_difference(&[a.clock], &[b.clock], |_| "the clock".to_owned())
        .or_else(|| first_difference(&a.people, &b.people, person))
        .or_else(|| {
            first_difference(&[a.walking], &[b.walking], |_| {
                "the number of people walking".to_owned()
            })
        })
        .or_else(|| {
            first_difference(&a.alarms, &b.alarms, |id| format!("the alarm of {}", person(id)))
        })
        .or_else(|| first_difference(&a.slots, &b.slots, |index| cell_name(world, index)))
        .or_else(|| {
            first_difference(&a.occupancy, &b.occupancy, |word| format!("occupancy word {word}"))
        })
        .or_else(|| {
            first_difference(&a_tallies.lines, &b_tallies.lines, |index| format!("line {index}"))
        })
        .or_else(|| {
            first_difference(&a_tallies.crossed, &b_tallies.crossed, |word| {
                format!("crossings word {word}")
            })
        })
        .or_else(|| {
            first_difference(&a_tallies.areas, &b_tallies.areas, |index| format!("area {index}"))
        }))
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
    if !world.grid.at(cell).is_walkable() {
        return format!("cell {index}, which is not walkable");
    }
    let (floor, position) = world.locate(cell);
    format!("the cell at ({:.2}, {:.2}) of floor {floor}", position.x, position.y)
}
