//! `throng run`: simulate without a window.

use std::fmt::Display;
use std::path::PathBuf;

use serde::Serialize;

use super::arguments::{Backend, Changes, Hardware, Until};
use super::console::{self, Bar};
use super::{Outcome, bench};
use crate::error::{Error, Result};
use crate::model::time::Time;
use crate::output::folder::Folder;
use crate::output::trajectories::Trajectories;
use crate::output::{summary, text};
use crate::simulation::{Device, Results, Simulation};

#[derive(clap::Args)]
pub struct Arguments {
    /// A TOML file, or the name of a built-in scenario such as stadium
    scenario: PathBuf,
    #[command(flatten)]
    changes: Changes,
    #[command(flatten)]
    hardware: Hardware,
    #[command(flatten)]
    until: Until,
    /// Print one JSON object and nothing else
    #[arg(long)]
    json: bool,
    /// Write summary.json, the evacuation curve and the maps into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write everyone's position over time to this .csv file
    #[arg(long, value_name = "FILE")]
    trajectories: Option<PathBuf>,
    /// Frames per simulated second in the trajectories
    #[arg(long, value_name = "N", default_value = "10", requires = "trajectories")]
    #[arg(value_parser = frame_rate, allow_negative_numbers = true)]
    fps: f64,
    /// Replace existing results
    #[arg(long, alias = "overwrite")]
    force: bool,
    #[command(flatten)]
    bench: bench::Arguments,
}

fn frame_rate(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|fps| (0.001..=1000.0).contains(fps))
        .ok_or("expected a number from 0.001 to 1000")
}

/// What `--json` prints and `summary.json` holds.
#[derive(Serialize)]
pub struct Summary<'a, B> {
    #[serde(flatten)]
    pub results: &'a Results,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bench: Option<&'a B>,
}

impl<B: Serialize + Display> Summary<'_, B> {
    pub fn print(&self, as_json: bool) -> Result<()> {
        match (as_json, self.bench) {
            (true, _) => console::print(console::json(self)?),
            (false, None) => console::print(summary::render(self.results)),
            (false, Some(bench)) => {
                console::print(format_args!("{}\n\n{bench}", summary::render(self.results)))
            }
        }
    }
}

pub fn execute(arguments: &Arguments) -> Result<Outcome> {
    let (mut scenario, until) =
        (arguments.changes.open(&arguments.scenario)?, arguments.until.time());
    scenario.wants_maps = arguments.out.is_some();
    let device = arguments.hardware.open()?;
    let mut simulation = {
        let _spinner = console::spinner("Placing people and planning routes");
        Simulation::new(&scenario, &device)?
    };
    if let (Some(folder), Some(file)) = (&arguments.out, &arguments.trajectories)
        && Folder::tables(folder).contains(file)
    {
        return Err(Error::input(format!("{}: --out writes a file of that name", file.display())));
    }
    let folder = (arguments.out.as_deref())
        .map(|path| Folder::create(path, &simulation, arguments.force))
        .transpose()?;
    let trajectories = (arguments.trajectories.as_deref())
        .map(|path| Trajectories::create(path, arguments.fps, arguments.force))
        .transpose()?;
    console::warn(simulation.warnings());
    if arguments.hardware.backend == Backend::Auto {
        announce(&device, simulation.device());
    }

    simulate(&mut simulation, until, trajectories)?;
    let results = simulation.results()?;
    console::warn(&results.warnings[simulation.warnings().len()..]);
    let report = bench::measure(&arguments.bench, &simulation, until)?;
    let summary = Summary { results: &results, bench: report.as_ref() };
    // A full disk should not cost the result, and a closed terminal should not cost the files.
    let printed = summary.print(arguments.json);
    if let Some(folder) = folder {
        let _spinner = console::spinner("Drawing the maps");
        folder.write(&simulation, &results, &console::json(&summary)?)?;
    }
    printed?;
    Ok(outcome(&simulation, &results, until))
}

fn announce(chosen: &Device, used: &Device) {
    console::note(match (&chosen.gpu, &used.gpu) {
        (_, Some(_)) => format!("Running on the GPU: {}.", used.name()),
        (Some(_), None) => {
            "The path layers are too large for the GPU, so the CPU engine runs.".to_owned()
        }
        (None, None) => "No usable hardware GPU was found, so the CPU engine runs.".to_owned(),
    });
}

fn simulate(
    simulation: &mut Simulation,
    until: Time,
    trajectories: Option<Trajectories>,
) -> Result<()> {
    let bar = Bar::new("Evacuating", simulation.progress.walking);
    let advance_to = |simulation: &mut Simulation, goal| -> Result<()> {
        while simulation.advance(goal)? {
            bar.show(simulation.progress);
        }
        Ok(())
    };
    if let Some(mut trajectories) = trajectories {
        while trajectories.next_time() <= until {
            advance_to(simulation, trajectories.next_time())?;
            if simulation.is_finished() && simulation.progress.now < trajectories.next_time() {
                break;
            }
            trajectories.write_frame(simulation)?;
        }
        trajectories.finish()?;
    }
    advance_to(simulation, until)
}

pub fn outcome(simulation: &Simulation, results: &Results, until: Time) -> Outcome {
    let reached_until = until < simulation.progress.now + simulation.world.rules.tick;
    if results.remaining == 0 || reached_until {
        return Outcome::Done;
    }
    let inside = text::people(results.remaining);
    console::note(match simulation.progress.walking {
        0 => format!(
            "The run ended with {inside} inside who cannot get out. \
             `throng check` on the scenario names sealed rooms."
        ),
        _ => format!(
            "The run reached its time limit with {inside} inside. Raise it with --set time_limit=SECONDS."
        ),
    });
    Outcome::PeopleInside
}
