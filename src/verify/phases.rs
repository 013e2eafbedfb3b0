//! Compares the engines in steering, where floats let two devices drift apart. So the GPU is given
//! the CPU's state before each phase, and only that one phase is held against its twin.

use indexmap::IndexMap;
use serde::Serialize;

use super::{
    Verdict, attendance_difference, first_difference, layer_difference, map_difference,
    tally_difference,
};
use crate::error::Result;
use crate::model::agents::{State, Turn};
use crate::model::steering::{Bodies, Body};
use crate::model::time::Time;
use crate::simulation::Simulation;
use crate::simulation::cpu::CpuEngine;
use crate::simulation::engine::{Engine, Progress, Stage};
use crate::simulation::gpu::GpuEngine;

/// In meters, seconds and their ratios; and for values above 100, in hundredths of them.
pub const TOLERANCE: f32 = 1e-3;
/// Rounding can tip a decision either way. More than this share of them, and a few, is a fault.
const MOST_DIFFERING: f64 = 0.005;
const FEW_DIFFERING: f64 = 3.0;
/// Every so many ticks are compared. It divides a second, and is prime to the beats of the phases.
const STRIDE: u32 = 5;

/// How one phase has compared so far.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Agreement {
    /// How often it changed a person, and how often the engines decided differently.
    pub decisions: u64,
    pub differing: u64,
    /// Among the others.
    pub largest_deviation: f32,
}

pub type Agreements = IndexMap<&'static str, Agreement>;

/// All that a phase can change about people.
struct Outcome {
    state: State,
    bodies: Bodies,
    /// By id.
    turns: Vec<Option<Turn>>,
}

impl Outcome {
    fn of(turns: Vec<Turn>, engine: &dyn Engine) -> Result<Self> {
        let (state, bodies) = (engine.state()?.into_owned(), engine.steering_state()?.into_owned());
        let mut by_id = vec![None; state.people.len()];
        turns.iter().for_each(|turn| by_id[turn.id as usize] = Some(*turn));
        Ok(Self { state, bodies, turns: by_id })
    }

    /// How far apart two outcomes are for a person, or `None` if they come from different decisions.
    fn deviation(&self, other: &Self, id: usize, stage: Stage) -> Option<f32> {
        let [a, b] = [self, other].map(|it| &it.bodies.bodies[id]);
        let [a_sight, b_sight] =
            [(self, a), (other, b)].map(|(it, body)| &it.bodies.sights[id][..body.seen as usize]);
        let turns_agree = match (self.turns[id], other.turns[id]) {
            (Some(a), Some(b)) if stage == Stage::Locomotion && a.moves() => {
                (a.origin, a.direction) == (b.origin, b.direction)
                    && a.headway.abs_diff(b.headway) <= 1
            }
            (a, b) => a.map(|it| (it.kind, it.direction)) == b.map(|it| (it.kind, it.direction)),
        };
        let is_alike = turns_agree
            && a_sight == b_sight
            && (self.state.people[id], self.state.wake_times[id])
                == (other.state.people[id], other.state.wake_times[id]);
        deviation(a, b).filter(|it| is_alike && *it <= TOLERANCE)
    }
}

fn deviation(a: &Body, b: &Body) -> Option<f32> {
    const FLOATS: usize = std::mem::offset_of!(Body, collisions) / 4;
    // Two of the times are worked out in floats.
    let rounded = Body { plan_at: a.plan_at, deadline: a.deadline, ..*b };
    let seconds = a.plan_at.0.abs_diff(b.plan_at.0).max(a.deadline.0.abs_diff(b.deadline.0));
    let [a, b] = [a, &rounded]
        .map(|it| bytemuck::cast_slice::<_, u32>(std::slice::from_ref(it)).split_at(FLOATS));
    let apart = |(&a, &b): (&u32, &u32)| {
        let (a, b) = (f32::from_bits(a), f32::from_bits(b));
        (a - b).abs() / (b.abs() / 100.0).max(1.0)
    };
    let most =
        a.0.iter()
            .zip(b.0)
            .map(apart)
            .chain([Time(seconds).seconds() as f32])
            .max_by(f32::total_cmp);
    most.filter(|_| a.1 == b.1)
}

fn engines<'a>(
    gpu: &'a mut Simulation,
    cpu: &'a mut Simulation,
) -> Option<(&'a mut GpuEngine, &'a mut CpuEngine)> {
    let [gpu, cpu] = [gpu, cpu].map(|it| &mut *it.engine as &mut dyn std::any::Any);
    gpu.downcast_mut().zip(cpu.downcast_mut())
}

pub fn compare(
    [gpu, cpu]: [&mut Simulation; 2],
    until: Time,
    mut on_tick: impl FnMut(Progress),
) -> Result<Verdict> {
    let (mut ticks, mut phases, mut examples) = (0, Agreements::new(), IndexMap::new());
    let mut difference = layer_difference(gpu, cpu)?;
    while difference.is_none() && cpu.ticks_until(until) > 0 {
        ticks += 1;
        for stage in Stage::STEERING {
            match engines(gpu, cpu).filter(|_| ticks % STRIDE == 0 && difference.is_none()) {
                Some(both) => {
                    let (exact, example) = compare_stage(both, stage, &mut phases)?;
                    difference = exact.map(|it| format!("{}, {it}", stage.name()));
                    if let Some(example) = example {
                        examples
                            .entry(stage.name())
                            .or_insert(format!("in tick {ticks}, {example}"));
                    }
                }
                None => drop(cpu.engine.run(&[stage], 1)?),
            }
        }
        cpu.progress = cpu.engine.run(&[], 0)?;
        if cpu.is_event_due() {
            engines(gpu, cpu).into_iter().for_each(|(gpu, cpu)| gpu.take_state_of(cpu));
            gpu.progress = cpu.progress;
            gpu.handle_events()?;
            cpu.handle_events()?;
            difference = difference.or(layer_difference(gpu, cpu)?);
        }
        cpu.consult()?;
        on_tick(cpu.progress);
    }
    let too_many = phases
        .iter()
        .find(|(_, it)| it.differing as f64 > MOST_DIFFERING * it.decisions as f64 + FEW_DIFFERING);
    let too_many = too_many.map(|(name, it)| {
        format!(
            "{name}: {} of {} decisions differ, the first {}",
            it.differing, it.decisions, examples[name]
        )
    });
    let difference =
        difference.map(|it| format!("tick {ticks} ({} s), {it}", cpu.time())).or(too_many);
    Ok(Verdict { ticks, difference, phases: Some(phases) })
}

/// Returns any difference in what has to be exact, and an example of a decision that differs.
fn compare_stage(
    (gpu, cpu): (&mut GpuEngine, &mut CpuEngine),
    stage: Stage,
    phases: &mut Agreements,
) -> Result<(Option<String>, Option<String>)> {
    gpu.take_state_of(cpu);
    let outcome = |cpu: &mut CpuEngine| Outcome::of(cpu.turns.clone(), cpu);
    let before = outcome(cpu)?;
    let progress = [gpu.run(&[stage], 1)?, cpu.run(&[stage], 1)?];
    let (a, b) = (Outcome::of(gpu.turns()?, gpu)?, outcome(cpu)?);

    let (mut agreement, mut example) =
        (phases.get(stage.name()).copied().unwrap_or_default(), None);
    for id in 0..b.state.people.len() {
        let deviation = a.deviation(&b, id, stage);
        agreement.decisions +=
            u64::from(deviation.is_none() || before.deviation(&b, id, stage) != Some(0.0));
        agreement.differing += u64::from(deviation.is_none());
        agreement.largest_deviation = agreement.largest_deviation.max(deviation.unwrap_or(0.0));
        if deviation.is_none() && example.is_none() {
            let [a, b] =
                [&a, &b].map(|it| (it.state.people[id], it.bodies.bodies[id], it.turns[id]));
            example = Some(format!("person {id}:\n  GPU: {a:?}\n  CPU: {b:?}"));
        }
    }
    if (Stage::Planning..=Stage::Locomotion).contains(&stage) {
        phases.insert(stage.name(), agreement);
        if example.is_some() {
            return Ok((None, example));
        }
    }
    let exact = match stage {
        Stage::Index => {
            let index = gpu.index()?;
            first_difference(&index.starts, &cpu.index.starts, |it| {
                format!("the start of bucket {it}")
            })
            .or(first_difference(&index.neighbors, &cpu.index.neighbors, |it| {
                format!("place {it}")
            }))
            .or(first_difference(
                &[a.state.counters.requested_at],
                &[b.state.counters.requested_at],
                |_| "the last request".to_owned(),
            ))
        }
        Stage::Venues => attendance_difference(&*gpu.attendance()?, &cpu.attendance),
        Stage::Maps => map_difference(&*gpu.maps()?, &cpu.maps)
            .or(tally_difference(&*gpu.tallies()?, &cpu.tallies)),
        Stage::Passages | Stage::Exposure | Stage::Measure => {
            tally_difference(&*gpu.tallies()?, &cpu.tallies)
        }
        _ => None,
    };
    let shared = first_difference(&progress[..1], &progress[1..], |_| "the progress".to_owned())
        .or(first_difference(&a.state.slots, &b.state.slots, |it| format!("slot {it}")))
        .or(first_difference(&a.state.occupancy, &b.state.occupancy, |it| {
            format!("occupancy word {it}")
        }));
    Ok((example.or(exact).or(shared), None))
}
