//! Goes through a run tick by tick, and notes what each stage costs.

use indexmap::IndexMap;
use serde::Serialize;

use super::{seconds_for, traffic};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::simulation::Simulation;
use crate::simulation::engine::Stage;

/// The shares of the people, in percent, at which the cost of a tick is given.
const SHARES_LEFT: [u32; 3] = [100, 10, 1];
/// Each cost is a mean over this many ticks: those whose head count is nearest to the share.
const TICKS_PER_SHARE: usize = 20;

#[derive(Serialize)]
pub struct Profile {
    /// Whether the stages were timed by the device's own clock.
    pub timestamps: bool,
    pub stages_ms_per_tick: IndexMap<&'static str, f64>,
    /// What the stages of a tick take with so many percent of the people left.
    pub tick_ms_by_percent_left: IndexMap<u32, f64>,
    pub turns_per_tick: f64,
    pub dispatches_per_tick: Option<f64>,
    pub estimated_bytes_per_tick: f64,
}

pub fn profile(mut simulation: Simulation, ticks: u32) -> Result<Profile> {
    let (gpu, is_steered) = (simulation.device().gpu.clone(), simulation.world.arena.is_some());
    let all = if is_steered { &Stage::STEERING[..] } else { &Stage::TICK };
    let mut stages: IndexMap<_, f64> = all.iter().map(|stage| (stage.name(), 0.0)).collect();
    let mut add = |name, seconds: f64| *stages.entry(name).or_default() += 1000.0 * seconds;
    let (mut turns, mut bytes, mut costs) = (0.0, 0.0, Vec::new());
    let dispatched = gpu.as_ref().map_or(0, Gpu::dispatches);

    for _ in 0..ticks {
        let (tick, _) = simulation.scheduler.stages(&simulation.world, simulation.progress.now);
        let lap = simulation.engine.time(tick)?;
        costs.push((simulation.progress.walking, 1000.0 * lap.seconds.iter().sum::<f64>()));
        simulation.progress = lap.progress;
        turns += f64::from(lap.turns);
        for (&stage, &seconds) in tick.iter().zip(&lap.seconds) {
            add(stage.name(), seconds);
            bytes += traffic::estimate(stage, &simulation.world, &lap) as f64;
        }
        add("changes", seconds_for(|| simulation.handle_events())?);
        if is_steered {
            add("space_time_and_routes", seconds_for(|| simulation.consult())?);
        }
    }

    let per_tick = |total: f64| total / f64::from(ticks.max(1));
    Ok(Profile {
        timestamps: gpu.as_ref().is_some_and(Gpu::has_timestamps),
        stages_ms_per_tick: stages.into_iter().map(|(name, ms)| (name, per_tick(ms))).collect(),
        tick_ms_by_percent_left: by_share_left(&costs),
        turns_per_tick: per_tick(turns),
        dispatches_per_tick: gpu.map(|gpu| per_tick((gpu.dispatches() - dispatched) as f64)),
        estimated_bytes_per_tick: per_tick(bytes),
    })
}

/// From each tick's head count and cost. A share that the run did not get down to is left out.
fn by_share_left(ticks: &[(u32, f64)]) -> IndexMap<u32, f64> {
    let everyone = ticks.first().map_or(0, |(people, _)| *people);
    let at_share = |percent: u32| {
        let wanted = (everyone * percent).div_ceil(100);
        ticks.iter().find(|(people, _)| *people <= wanted)?;
        let mut nearest = ticks.to_vec();
        nearest.sort_by_key(|(people, _)| people.abs_diff(wanted));
        nearest.truncate(TICKS_PER_SHARE);
        Some((percent, nearest.iter().map(|(_, cost)| cost).sum::<f64>() / nearest.len() as f64))
    };
    SHARES_LEFT.into_iter().filter_map(at_share).collect()
}

#[test]
fn the_cost_at_a_share_is_that_of_the_ticks_around_it() {
    // One person leaves in each tick, which costs as much as there are people, down to 5 %.
    let ticks = Vec::from_iter((50..=1000).rev().map(|people| (people, f64::from(people))));
    assert_eq!(Vec::from_iter(by_share_left(&ticks)), [(100, 990.5), (10, 100.5)]);
}
