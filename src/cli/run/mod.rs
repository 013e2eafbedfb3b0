//! `throng run`: simulate without a window.

mod batch;

use std::fmt::Display;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::arguments::{Backend, Changes, Hardware, Until};
use super::console::{self, Bar};
use super::{Outcome, bench};
use crate::error::{Error, Result};
use crate::limits;
use crate::model::time::Time;
use crate::output::file::protect;
use crate::output::folder::Folder;
use crate::output::lock::FolderLock;
use crate::output::names::REPORT;
use crate::output::summary::{Origin, Summary};
use crate::output::trajectories::{Sampling, Trajectories};
use crate::output::{recording, text, text_summary};
use crate::scenario::Scenario;
use crate::simulation::{Criterion, Device, Results, Simulation};

#[derive(clap::Args)]
pub struct Arguments {
    /// A TOML file, a DXF, Vadere or SteerSuite file, or the name of a built-in scenario such as stadium
    pub scenario: PathBuf,
    #[command(flatten)]
    changes: Changes,
    #[command(flatten)]
    pub hardware: Hardware,
    #[command(flatten)]
    pub until: Until,
    /// Run this many seeds, counted up from the first. With --out, a batch goes on where it stopped
    #[arg(long, value_name = "N", conflicts_with = "bench", value_parser = clap::value_parser!(u64).range(1..=limits::RUNS))]
    runs: Option<u64>,
    /// Print one JSON object and nothing else
    #[arg(long)]
    pub json: bool,
    /// Write report.html, summary.json, the tables and the maps into this folder
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Write everyone's position over time to a .sqlite (JuPedSim), .txt (Jülich) or .csv file
    #[arg(long, value_name = "FILE")]
    pub trajectories: Option<PathBuf>,
    /// Frames per simulated second in the trajectories
    #[arg(long, value_name = "N", default_value = "10", requires = "trajectories")]
    #[arg(value_parser = frame_rate, allow_negative_numbers = true)]
    fps: f64,
    /// Have people glide between cells in the trajectories, so that speeds can be taken from them
    #[arg(long, requires = "trajectories")]
    glide: bool,
    /// Replace existing results
    #[arg(long, alias = "overwrite")]
    pub force: bool,
    #[command(flatten)]
    bench: bench::Arguments,
}

impl Arguments {
    fn sampling(&self) -> Sampling {
        Sampling { fps: self.fps, glides: self.glide }
    }
}

fn frame_rate(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|fps| (0.001..=1000.0).contains(fps))
        .ok_or("expected a number from 0.001 to 1000")
}

/// What `--json` prints and `summary.json` holds.
#[derive(Serialize)]
pub struct Printout<'a, B> {
    #[serde(flatten)]
    pub summary: &'a Summary,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bench: Option<&'a B>,
}

impl<B: Serialize + Display> Printout<'_, B> {
    pub fn print(&self, as_json: bool) -> Result<()> {
        let text = text_summary::render(&self.summary.results);
        match (as_json, self.bench) {
            (true, _) => console::print(text::json(self)?),
            (false, None) => console::print(text),
            (false, Some(bench)) => console::print(format_args!("{text}\n\n{bench}")),
        }
    }
}

pub fn execute(arguments: &Arguments) -> Result<Outcome> {
    let (mut scenario, until) =
        (arguments.changes.open(&arguments.scenario)?, arguments.until.time());
    check_paths(arguments, &scenario)?;
    if let Some(count) = arguments.runs {
        return batch::execute(arguments, &scenario, count);
    }
    (scenario.wants_maps, scenario.wants_trips) =
        (arguments.out.is_some(), arguments.out.is_some());
    let (origin, device) = (Origin::of(&scenario, until)?, arguments.hardware.open()?);
    let mut simulation = {
        let _activity = console::Activity::start(console::PREPARING);
        Simulation::new(&scenario, &device)?
    };
    let _lock = arguments.out.as_deref().map(FolderLock::take).transpose()?;
    let mut folder = (arguments.out.as_deref())
        .map(|path| Folder::create(path, &simulation, true, arguments.force))
        .transpose()?;
    let trajectories = (arguments.trajectories.as_deref())
        .map(|path| {
            Trajectories::create(path, scenario.spec(), arguments.sampling(), arguments.force)
        })
        .transpose()?;
    console::warn(simulation.warnings());
    announce(arguments, simulation.device());

    let bar = Bar::new("Evacuating", simulation.progress.walking);
    let chronicle = folder.as_mut().and_then(|it| it.chronicle.as_mut());
    recording::simulate(&mut simulation, until, trajectories, chronicle, move |it| bar.show(it))?;
    let summary = Summary { results: simulation.results()?, origin };
    console::warn(&summary.results.warnings[simulation.warnings().len()..]);
    let report = bench::measure(&arguments.bench, &simulation, until)?;
    let printout = Printout { summary: &summary, bench: report.as_ref() };
    // A full disk should not cost the result, and a closed terminal should not cost the files.
    let printed = printout.print(arguments.json);
    if let Some(folder) = folder {
        let _spinner = console::spinner("Drawing the maps");
        folder.write(&simulation, &summary.results, &text::json(&printout)?)?;
    }
    arguments.out.iter().for_each(|path| point_to_report(path));
    printed?;
    Ok(outcome(&summary.results, until))
}

/// No output may take the place of another, or of an input.
fn check_paths(arguments: &Arguments, scenario: &Scenario) -> Result<()> {
    let mut outputs = arguments.out.as_deref().map(Folder::paths).unwrap_or_default();
    if let Some(path) = &arguments.trajectories {
        let files = Trajectories::files(path, scenario.spec())?;
        if outputs.iter().any(|it| std::path::absolute(it).ok() == std::path::absolute(path).ok()) {
            return Err(Error::input(format!(
                "{}: --out writes a file of that name",
                path.display()
            )));
        }
        if let [first, _, ..] = &files[..] {
            console::note(format_args!(
                "Each floor gets a database of its own, such as {}.",
                first.display()
            ));
        }
        outputs.extend(files);
    }
    let inputs = scenario.input_files();
    outputs.iter().try_for_each(|output| protect(output, &inputs))
}

pub fn point_to_report(folder: &Path) {
    console::note(format_args!("The report is {}.", folder.join(REPORT).display()));
}

pub fn announce(arguments: &Arguments, device: &Device) {
    if arguments.hardware.backend != Backend::Auto {
        return;
    }
    console::note(
        device.note().map_or(format!("Running on the GPU: {}.", device.name()), str::to_owned),
    );
}

/// Whether everyone is out, or the run got to the last tick that is not after `until`.
pub fn is_done(results: &Results, until: Time) -> bool {
    results.remaining == 0
        || until < Time::from_seconds(results.simulated_s + results.tick_s.unwrap_or(0.1))
}

/// A run that `--until` has cut short is not judged.
pub fn judged(criteria: &[Criterion], is_complete: bool) -> Outcome {
    if is_complete && criteria.iter().any(|it| !it.holds) {
        Outcome::CriterionFails
    } else {
        Outcome::Done
    }
}

pub fn outcome(results: &Results, until: Time) -> Outcome {
    if is_done(results, until) {
        return judged(&results.criteria, results.remaining == 0);
    }
    let inside = text::people(results.remaining);
    console::note(match results.remaining.saturating_sub(results.trapped) {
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
