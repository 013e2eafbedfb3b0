//! `throng run --bench`: repeats a run, and times it as a whole and by stage.

use std::fmt;
use std::time::Instant;

use indexmap::IndexMap;
use serde::Serialize;

use super::console;
use crate::error::{Error, Result};
use crate::gpu::{Buffers, adapter};
use crate::model::layered::Person;
use crate::model::planning::gpu::{FullSweeps, Planner};
use crate::model::planning::{self, Problem};
use crate::model::time::Time;
use crate::output::text::{count, facts, table};
use crate::simulation::Simulation;
use crate::simulation::engine::Stage;

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Benchmark")]
pub struct Arguments {
    /// Treat the run as a warm-up, then time repeats of it and its stages
    #[arg(long)]
    bench: bool,
    /// How many timed repeats
    #[arg(long, value_name = "N", default_value_t = 3, requires = "bench")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1000))]
    repeats: u32,
    /// Also time each way to plan: active tiles, full sweeps and Dijkstra
    #[arg(long, requires = "bench")]
    planners: bool,
}

#[derive(Serialize)]
pub struct Report {
    driver: Option<String>,
    repeats: u32,
    ticks: u32,
    /// The time that each person was inside, summed.
    person_seconds: f64,
    /// Wall time of the repeats.
    setup_s: Spread,
    plan_s: Spread,
    simulate_s: Spread,
    /// These two follow from the median of `simulate_s`.
    real_time_factor: f64,
    person_seconds_per_s: f64,
    /// The same in ticks.
    updates_per_s: f64,
    /// From one more run, which waits for the device after every stage.
    stages_ms_per_tick: IndexMap<&'static str, f64>,
    device_bytes: Option<u64>,
    planners_s: Option<IndexMap<&'static str, f64>>,
}

#[derive(Serialize)]
struct Spread {
    median: f64,
    min: f64,
    max: f64,
}

impl Spread {
    fn of(values: impl Iterator<Item = f64>) -> Self {
        let mut values: Vec<f64> = values.collect();
        values.sort_by(f64::total_cmp);
        let last = values.len() - 1;
        Self {
            median: values[last / 2].midpoint(values[last.div_ceil(2)]),
            min: values[0],
            max: values[last],
        }
    }
}

/// Times repeats of a run that has just ended, if that was asked for.
pub fn measure(arguments: &Arguments, warm_up: &Simulation, until: Time) -> Result<Option<Report>> {
    if !arguments.bench {
        return Ok(None);
    }
    let restart = || Simulation::new(&warm_up.scenario, warm_up.device());
    let (now, expected) = (warm_up.progress.now, warm_up.results()?.state_hash);
    let mut timings = Vec::new();
    for repeat in 1..=arguments.repeats {
        let _spinner = console::spinner(&format!("Repeat {repeat} of {}", arguments.repeats));
        let mut simulation = restart()?;
        simulation.run_until(until.seconds())?;
        let results = simulation.results()?;
        if results.state_hash != expected {
            return Err(Error::machine("two runs with the same seed differ")
                .help("`throng verify` finds out where"));
        }
        timings.push(results.timing);
    }

    let _spinner = console::spinner("Timing the stages");
    let ticks = now.0 / warm_up.world.rules.tick.0;
    let inside = |(person, at_first): (&Person, &Person)| {
        let arrival = if at_first.is_arriving() { at_first.due } else { Time::ZERO };
        (person.end().unwrap_or(now).seconds() - arrival.seconds()).max(0.0)
    };
    let person_seconds: f64 =
        warm_up.engine.people()?.iter().zip(&warm_up.world.people).map(inside).sum();
    let simulate_s = Spread::of(timings.iter().map(|timing| timing.simulate_s));
    let per_wall_second = |amount: f64| if ticks == 0 { 0.0 } else { amount / simulate_s.median };
    let info = warm_up.device().gpu.as_ref().map(|gpu| gpu.info());
    Ok(Some(Report {
        driver: info.map(adapter::driver),
        repeats: arguments.repeats,
        ticks,
        person_seconds,
        setup_s: Spread::of(timings.iter().map(|timing| timing.setup_s)),
        plan_s: Spread::of(timings.iter().map(|timing| timing.plan_s)),
        real_time_factor: per_wall_second(now.seconds()),
        person_seconds_per_s: per_wall_second(person_seconds),
        updates_per_s: per_wall_second(person_seconds / warm_up.world.rules.tick.seconds()),
        simulate_s,
        stages_ms_per_tick: time_stages(restart()?, ticks)?,
        device_bytes: warm_up.engine.buffers().map(Buffers::bytes),
        planners_s: arguments
            .planners
            .then(|| time_planners(warm_up, arguments.repeats))
            .transpose()?,
    }))
}

fn seconds_for<T>(work: impl FnOnce() -> Result<T>) -> Result<f64> {
    let start = Instant::now();
    work()?;
    Ok(start.elapsed().as_secs_f64())
}

fn time_stages(mut simulation: Simulation, ticks: u32) -> Result<IndexMap<&'static str, f64>> {
    let mut stages: IndexMap<_, f64> =
        if simulation.world.stage.is_some() { &Stage::STEERING[..] } else { &Stage::TICK }
            .iter()
            .map(|stage| (stage.name(), 0.0))
            .collect();
    let mut add = |name, seconds: f64| {
        *stages.entry(name).or_default() += seconds * 1000.0 / f64::from(ticks)
    };
    for _ in 0..ticks {
        for &stage in simulation.director.stages(&simulation.world, simulation.progress.now).0 {
            add(
                stage.name(),
                seconds_for(|| {
                    simulation.engine.run(&[stage], 1).map(|now| simulation.progress = now)
                })?,
            );
        }
        add("changes", seconds_for(|| simulation.direct())?);
        if simulation.world.stage.is_some() {
            add("space_time_and_routes", seconds_for(|| simulation.consult())?);
        }
    }
    Ok(stages)
}

/// The median time of each planner, after a first run that checks its layers against Dijkstra's.
fn time_planners(simulation: &Simulation, repeats: u32) -> Result<IndexMap<&'static str, f64>> {
    let problem = Problem { awaited: None, slowness_start: 0, ..simulation.world.problem() };
    let median = |plan: &dyn Fn() -> Result<()>| -> Result<f64> {
        let times: Vec<f64> = (0..repeats).map(|_| seconds_for(plan)).collect::<Result<_>>()?;
        Ok(Spread::of(times.into_iter()).median)
    };
    let expected = planning::cpu::plan(problem);
    let mut times = IndexMap::new();
    if let Some(gpu) = &simulation.device().gpu {
        let planner = Planner::new(gpu, problem)?;
        let full_sweeps = FullSweeps::new(&planner)?;
        let plans: [(_, &dyn Fn() -> Result<()>); 2] =
            [("active_tiles", &|| planner.plan()), ("full_sweeps", &|| full_sweeps.plan())];
        for (name, plan) in plans {
            plan()?;
            if planner.buffers.read::<u32>("paths")? != expected {
                return Err(Error::machine(format!(
                    "the path layers from {name} differ from Dijkstra's"
                )));
            }
            times.insert(name, median(plan)?);
        }
    }
    times.insert(
        "dijkstra",
        median(&|| {
            std::hint::black_box(planning::cpu::plan(problem));
            Ok(())
        })?,
    );
    Ok(times)
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut lines = vec![
            ("Real time ×", format!("{:.1}", self.real_time_factor)),
            ("Person-seconds/s", count(self.person_seconds_per_s.round() as u64)),
        ];
        lines.extend(self.driver.clone().map(|driver| ("Driver", driver)));
        lines.extend(
            self.device_bytes
                .map(|bytes| ("Device memory", indicatif::HumanBytes(bytes).to_string())),
        );
        let phases =
            [("setup", &self.setup_s), ("plan", &self.plan_s), ("simulate", &self.simulate_s)];
        let phases = phases.map(|(name, Spread { median, min, max })| {
            [name.to_owned(), format!("{median:.3}"), format!("{min:.3}"), format!("{max:.3}")]
        });
        let figures = |header, times: &IndexMap<&str, f64>| {
            table(
                header,
                times.iter().map(|(name, time)| [(*name).to_owned(), format!("{time:.3}")]),
            )
        };
        let mut parts = vec![
            format!(
                "Benchmark: {} ticks, timed {}× after a warm-up",
                count(self.ticks),
                self.repeats
            ),
            facts(lines),
            table(["Phase", "Median s", "Min s", "Max s"], phases),
            figures(["Stage", "ms per tick"], &self.stages_ms_per_tick),
        ];
        parts.extend(self.planners_s.as_ref().map(|times| figures(["Planner", "Median s"], times)));
        f.write_str(&parts.join("\n\n"))
    }
}
