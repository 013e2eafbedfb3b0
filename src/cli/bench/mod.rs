//! `throng run --bench`: repeats a run, and times it as a whole and by stage.

mod planners;
mod stages;
mod traffic;

use std::fmt;
use std::time::Instant;

use indexmap::IndexMap;
use indicatif::DecimalBytes;
use serde::Serialize;

use super::console;
use crate::error::{Error, Result};
use crate::gpu::{Buffers, Gpu, adapter};
use crate::model::agents::Person;
use crate::model::time::Time;
use crate::output::text::{count, facts, table};
use crate::simulation::{MODEL_REVISION, Simulation, Timing};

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
    device: String,
    driver: Option<String>,
    /// The operating system, and the kind of processor.
    host: String,
    /// How many threads the host works with.
    threads: usize,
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
    /// `person_seconds_per_s`, with the time counted in ticks.
    updates_per_s: f64,
    /// How often the host waited for the device, per simulated second: the median of the repeats.
    waits_per_s: Option<f64>,
    /// From one more run.
    #[serde(flatten)]
    profile: stages::Profile,
    /// The estimated bytes over the median of `simulate_s`, and what a plain copy reaches.
    traffic_bytes_per_s: f64,
    copy_bytes_per_s: f64,
    share_of_copy_bandwidth: f64,
    device_bytes: Option<u64>,
    /// What the process held at the end of the warm-up.
    host_bytes: Option<u64>,
    planners_s: Option<IndexMap<&'static str, f64>>,
    /// The size of the run, for `digest`.
    #[serde(skip)]
    task: String,
}

struct Repeat {
    timing: Timing,
    waits: u64,
}

#[derive(Serialize)]
struct Spread {
    median: f64,
    min: f64,
    max: f64,
}

impl Spread {
    fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let mut values = Vec::from_iter(values);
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
    let host_bytes = memory_stats::memory_stats().map(|it| it.physical_mem as u64);
    let repeats = repeat(warm_up, arguments.repeats, until)?;
    let spread = |of: fn(&Timing) -> f64| Spread::of(repeats.iter().map(|it| of(&it.timing)));
    let waits = Spread::of(repeats.iter().map(|it| it.waits as f64)).median;

    let _spinner = console::spinner("Timing the stages and the memory");
    let (now, tick, gpu) = (warm_up.progress.now, warm_up.world.rules.tick, &warm_up.device().gpu);
    let (ticks, simulate_s) = (now.0 / tick.0, spread(|it| it.simulate_s));
    let per_wall_second = |amount: f64| if ticks == 0 { 0.0 } else { amount / simulate_s.median };
    let (person_seconds, profile) =
        (person_seconds(warm_up)?, stages::profile(restart(warm_up)?, ticks)?);
    let traffic_bytes_per_s = per_wall_second(profile.estimated_bytes_per_tick * f64::from(ticks));
    let copy_bytes_per_s = traffic::copy_bandwidth(gpu.as_ref())?;
    Ok(Some(Report {
        device: warm_up.device().name(),
        driver: gpu.as_ref().map(|gpu| adapter::driver(gpu.info())),
        host: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
        threads: rayon::current_num_threads(),
        repeats: arguments.repeats,
        ticks,
        person_seconds,
        setup_s: spread(|it| it.setup_s),
        plan_s: spread(|it| it.plan_s),
        real_time_factor: per_wall_second(now.seconds()),
        person_seconds_per_s: per_wall_second(person_seconds),
        updates_per_s: per_wall_second(person_seconds / tick.seconds()),
        waits_per_s: gpu.as_ref().map(|_| if ticks == 0 { 0.0 } else { waits / now.seconds() }),
        simulate_s,
        profile,
        traffic_bytes_per_s,
        copy_bytes_per_s,
        share_of_copy_bandwidth: traffic_bytes_per_s / copy_bytes_per_s,
        device_bytes: warm_up.engine.buffers().map(Buffers::bytes),
        host_bytes,
        planners_s: (arguments.planners)
            .then(|| planners::time(warm_up, arguments.repeats))
            .transpose()?,
        task: format!("{} people for {:.0} s", count(warm_up.world.rules.people), now.seconds()),
    }))
}

fn restart(simulation: &Simulation) -> Result<Simulation> {
    Simulation::new(&simulation.scenario, simulation.device())
}

/// Every repeat has to end as the warm-up did.
fn repeat(warm_up: &Simulation, repeats: u32, until: Time) -> Result<Vec<Repeat>> {
    let expected = warm_up.results()?.state_hash;
    let run = |nth| {
        let _spinner = console::spinner(&format!("Repeat {nth} of {repeats}"));
        let mut simulation = restart(warm_up)?;
        let waits = || warm_up.device().gpu.as_ref().map_or(0, Gpu::waits);
        let before = waits();
        simulation.run_until(until.seconds())?;
        let waits = waits() - before;
        let results = simulation.results()?;
        if results.state_hash != expected {
            return Err(Error::machine("two runs with the same seed differ")
                .help("`throng verify` finds out where"));
        }
        Ok(Repeat { timing: results.timing, waits })
    };
    (1..=repeats).map(run).collect()
}

fn person_seconds(simulation: &Simulation) -> Result<f64> {
    let inside = |(person, at_first): (&Person, &Person)| {
        let arrival = if at_first.is_arriving() { at_first.due } else { Time::ZERO };
        (person.end().unwrap_or(simulation.progress.now).seconds() - arrival.seconds()).max(0.0)
    };
    Ok(simulation.engine.people()?.iter().zip(&simulation.world.people).map(inside).sum())
}

fn seconds_for<T>(work: impl FnOnce() -> Result<T>) -> Result<f64> {
    let start = Instant::now();
    work()?;
    Ok(start.elapsed().as_secs_f64())
}

impl Report {
    fn facts(&self) -> String {
        let (profile, bytes) = (&self.profile, |bytes: f64| DecimalBytes(bytes as u64).to_string());
        let traffic = format!(
            "{}/s, which is {:.0} % of the {}/s that a copy reaches",
            bytes(self.traffic_bytes_per_s),
            100.0 * self.share_of_copy_bandwidth,
            bytes(self.copy_bytes_per_s)
        );
        let lines = [
            ("Device", Some(self.device.clone())),
            ("Driver", self.driver.clone()),
            ("Host", Some(self.host.clone())),
            ("Real time ×", Some(format!("{:.1}", self.real_time_factor))),
            ("Person-seconds/s", Some(count(self.person_seconds_per_s.round() as u64))),
            ("Device memory", self.device_bytes.map(|it| bytes(it as f64))),
            ("Host memory", self.host_bytes.map(|it| bytes(it as f64))),
            ("Turns/tick", Some(count(profile.turns_per_tick.round() as u64))),
            ("Dispatches/tick", profile.dispatches_per_tick.map(|it| format!("{it:.1}"))),
            ("Waits/second", self.waits_per_s.map(|it| format!("{it:.1}"))),
            ("Bytes/tick", Some(bytes(profile.estimated_bytes_per_tick) + ", estimated")),
            ("Traffic", Some(traffic)),
        ];
        facts(lines.into_iter().filter_map(|(label, value)| Some((label, value?))))
    }

    /// A few lines to compare this machine with others. They tell only the size of the scenario.
    fn digest(&self) -> String {
        let Self { device, host, threads, task, profile, .. } = self;
        let driver = self.driver.as_ref().map_or(String::new(), |it| format!(", {it}"));
        let stages = profile.stages_ms_per_tick.iter().filter(|(_, ms)| **ms >= 0.0005);
        let stages = Vec::from_iter(stages.map(|(name, ms)| format!("{name} {ms:.3}"))).join(", ");
        let traffic =
            (profile.dispatches_per_tick.zip(self.waits_per_s)).map(|(dispatches, waits)| {
                format!(", {dispatches:.1} dispatches/tick, {waits:.1} waits/s")
            });
        let lines = [
            format!("throng {}, model {MODEL_REVISION}: {task}", env!("CARGO_PKG_VERSION")),
            format!("{device}{driver}; {host}, {threads} threads"),
            format!(
                "setup {:.3} s, plan {:.3} s, simulate {:.3} s{}",
                self.setup_s.median,
                self.plan_s.median,
                self.simulate_s.median,
                traffic.unwrap_or_default()
            ),
            format!("ms/tick: {stages}"),
        ];
        format!("To tell us how Throng runs for you, paste these lines:\n\n{}", lines.join("\n"))
    }
}

fn figures(header: [&str; 2], figures: &IndexMap<impl ToString, f64>) -> String {
    table(header, figures.iter().map(|(name, figure)| [name.to_string(), format!("{figure:.3}")]))
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let phases =
            [("setup", &self.setup_s), ("plan", &self.plan_s), ("simulate", &self.simulate_s)];
        let phases = phases.map(|(name, Spread { median, min, max })| {
            [name.to_owned(), format!("{median:.3}"), format!("{min:.3}"), format!("{max:.3}")]
        });
        let (ticks, repeats) = (count(self.ticks), self.repeats);
        let stage = if self.profile.timestamps { "Stage, by timestamps" } else { "Stage" };
        let mut parts = vec![
            format!("Benchmark: {ticks} ticks, timed {repeats}× after a warm-up"),
            self.facts(),
            table(["Phase", "Median s", "Min s", "Max s"], phases),
            figures([stage, "ms per tick"], &self.profile.stages_ms_per_tick),
        ];
        let by_share = &self.profile.tick_ms_by_percent_left;
        if by_share.len() > 1 {
            parts.push(figures(["% of people left", "ms per tick"], by_share));
        }
        parts.extend(self.planners_s.as_ref().map(|times| figures(["Planner", "Median s"], times)));
        parts.push(self.digest());
        f.write_str(&parts.join("\n\n"))
    }
}
