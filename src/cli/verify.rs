//! `throng verify`: prove, on the user's own GPU, that both engines agree: bit for bit, or in
//! steering within a tolerance.

use std::path::PathBuf;

use serde::Serialize;

use super::Outcome;
use super::arguments::{Backend, Changes, Hardware, Until};
use super::console::{self, Bar};
use crate::error::{Error, Result};
use crate::model::time::Time;
use crate::output::text::{self, count};
use crate::scenario::{Scenario, builtin};
use crate::simulation::{Device, Simulation};
use crate::verify;
use crate::verify::phases::{Agreement, Agreements, TOLERANCE};

#[derive(clap::Args)]
#[command(mut_arg("backend", |backend| backend.hide(true)))]
pub struct Arguments {
    /// A TOML file or a built-in scenario; without one, the built-in ones and some random ones
    scenario: Option<PathBuf>,
    /// Compare this many random scenarios and no others, with seeds counted up from --seed
    #[arg(long, value_name = "N", conflicts_with = "scenario", value_parser = clap::value_parser!(u32).range(1..))]
    random: Option<u32>,
    #[command(flatten)]
    changes: Changes,
    #[command(flatten)]
    hardware: Hardware,
    #[command(flatten)]
    until: Until,
    /// Print one JSON object and nothing else
    #[arg(long)]
    json: bool,
}

/// How many random scenarios the built-in set has: of the layered model, and of steering.
const RANDOM: u32 = 20;
const STEERED: u32 = 4;
/// The one built-in scenario that the set leaves out.
const TOO_SLOW: &str = "million";
/// In the built-in set, a crowd larger than this is followed only for [`GLIMPSE`] seconds.
const LARGE_CROWD: usize = 10_000;
const GLIMPSE: f64 = 60.0;
/// The most seconds for which a smaller crowd is followed.
const LONGEST: f64 = 600.0;
/// The seconds for which a steering scenario of any size is followed.
const STEERED_GLIMPSE: f64 = 20.0;

#[derive(Serialize)]
struct Report {
    device: String,
    identical: bool,
    scenarios: Vec<Comparison>,
}

#[derive(Serialize)]
struct Comparison {
    scenario: String,
    seed: u64,
    people: u32,
    path_layers: usize,
    ticks: u32,
    difference: Option<String>,
    phases: Option<Agreements>,
}

pub fn execute(arguments: &Arguments) -> Result<Outcome> {
    let mut scenarios = scenarios(arguments).peekable();
    if let Some(Err(mistake)) = scenarios.peek() {
        return Err(mistake.clone());
    }
    if arguments.hardware.backend == Backend::Cpu {
        return Err(Error::input(
            "verify compares a GPU with the CPU, so it cannot go with --backend cpu",
        ));
    }
    let device =
        Hardware { backend: Backend::Gpu, adapter: arguments.hardware.adapter.clone() }.open()?;
    let cramped = device.with_largest_binding(0);
    let say = |line: String| {
        if arguments.json {
            console::note(line);
            return Ok(());
        }
        console::print(line)
    };
    say(format!("Comparing {} with the CPU reference.", device.name()))?;

    let mut report = Report { device: device.name(), identical: true, scenarios: Vec::new() };
    for scenario in scenarios {
        let scenario = scenario?;
        // Even seeds get the smallest bindings, to test how very large plans are stored.
        let is_cramped = arguments.scenario.is_none() && scenario.seed().is_multiple_of(2);
        let comparison =
            compare(&scenario, if is_cramped { &cramped } else { &device }, arguments)?;
        let Comparison { scenario, people, ticks, difference, phases, .. } = &comparison;
        say(match difference {
            None if let Some(phases) = phases => {
                let sum = |of: fn(&Agreement) -> u64| count(phases.values().map(of).sum::<u64>());
                let (differing, all) = (sum(|it| it.differing), sum(|it| it.decisions));
                format!(
                    "  alike      {scenario}: {}, {} ticks; {differing} of {all} decisions differ",
                    text::people(*people),
                    count(*ticks)
                )
            }
            None => format!(
                "  same       {scenario}: {}, {} ticks",
                text::people(*people),
                count(*ticks)
            ),
            Some(difference) => format!("  DIFFERENT  {scenario}: {difference}"),
        })?;
        report.identical = difference.is_none();
        report.scenarios.push(comparison);
        if !report.identical {
            break;
        }
    }
    if report.identical {
        if report.scenarios.iter().any(|it| it.phases.is_none()) {
            say("The path layers and every tick are identical.".to_owned())?;
        }
        if report.scenarios.iter().any(|it| it.phases.is_some()) {
            say(format!(
                "In steering, each phase agrees within {TOLERANCE}, but for those decisions."
            ))?;
        }
    }
    if arguments.json {
        console::print(text::json(&report)?)?;
    }
    Ok(if report.identical { Outcome::Done } else { Outcome::Failed })
}

fn scenarios(arguments: &Arguments) -> impl Iterator<Item = Result<Scenario>> {
    let (named, random) = match (&arguments.scenario, arguments.random) {
        (Some(scenario), _) => (vec![arguments.changes.open(scenario)], 0),
        (None, Some(random)) => (Vec::new(), random),
        (None, None) => (
            builtin::names()
                .into_iter()
                .filter(|name| *name != TOO_SLOW)
                .map(|name| arguments.changes.builtin(name))
                .collect(),
            RANDOM,
        ),
    };
    let first_seed = arguments.changes.seed.unwrap_or(1);
    let steered =
        if arguments.scenario.is_none() && arguments.random.is_none() { STEERED } else { 0 };
    let seeds = move |count: u32| (0..count).map(move |nth| first_seed.wrapping_add(nth.into()));
    let layered = seeds(random).map(|seed| Scenario::from_toml(&verify::random::scenario(seed)));
    named.into_iter().chain(layered.chain(seeds(steered).map(verify::random::steered)).map(
        |scenario| {
            let mut scenario = scenario?;
            scenario.wants_trips = !scenario.seed().is_multiple_of(3);
            arguments
                .changes
                .overrides()
                .iter()
                .try_for_each(|(key, value)| scenario.set(key, value))?;
            Ok(scenario)
        },
    ))
}

fn compare(scenario: &Scenario, device: &Device, arguments: &Arguments) -> Result<Comparison> {
    let (mut gpu, mut cpu) =
        (Simulation::new(scenario, device)?, Simulation::new(scenario, &Device::cpu())?);
    let world = cpu.world.clone();
    let until = match arguments.until.time() {
        Time::NEVER if arguments.scenario.is_none() && world.arena.is_some() => {
            Time::from_seconds(STEERED_GLIMPSE)
        }
        Time::NEVER if arguments.scenario.is_none() && world.people.len() > LARGE_CROWD => {
            Time::from_seconds(GLIMPSE)
        }
        Time::NEVER if arguments.scenario.is_none() => Time::from_seconds(LONGEST),
        until => until,
    };
    let bar = Bar::new(scenario.name(), cpu.progress.walking);
    let verdict = verify::compare([&mut gpu, &mut cpu], until, |progress| bar.show(progress))?;
    Ok(Comparison {
        scenario: scenario.name().to_owned(),
        seed: scenario.seed(),
        people: world.people.len() as u32,
        path_layers: world.layers.len(),
        ticks: verdict.ticks,
        difference: verdict.difference,
        phases: verdict.phases,
    })
}
