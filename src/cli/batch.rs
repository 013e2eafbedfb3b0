//! `throng run --runs N`: many seeds of one scenario. Each is kept as soon as it is done.

use std::path::{Path, PathBuf};

use indexmap::IndexSet;

use super::arguments::inputs;
use super::run::{self, Arguments};
use super::{Outcome, console};
use crate::error::{Error, Result};
use crate::output::file::{PendingFile, protect, tagged};
use crate::output::folder::{self, Folder, REPORT, SUMMARY};
use crate::output::statistics::Batch;
use crate::output::stored::{self, Run};
use crate::output::summary::{Origin, Summary};
use crate::output::trajectories::Trajectories;
use crate::output::{report, tables, text};
use crate::scenario::Scenario;
use crate::simulation::{Groundwork, MODEL_REVISION, Simulation};

const RUNS: &str = "runs";
const TABLE: &str = "runs.csv";

pub fn execute(arguments: &Arguments, mut scenario: Scenario, count: u64) -> Result<Outcome> {
    let (first, origin) = (scenario.seed(), Origin::of(&scenario, arguments.until.time())?);
    let last = first.checked_add(count - 1).ok_or_else(|| {
        Error::input(format!("{count} seeds from {first} on do not fit into 64 bits"))
    })?;
    let (mut groundwork, device) = (Groundwork::new(&scenario)?, arguments.hardware.open()?);
    if let Some(path) = &arguments.out {
        prepare(path, &origin, arguments.force)?;
    }

    let inputs = inputs(&scenario, &arguments.scenario);
    let (mut runs, mut warned, mut kept) = (Vec::new(), IndexSet::new(), 0);
    for seed in first..=last {
        let path =
            arguments.out.as_deref().map(|path| path.join(RUNS).join(format!("seed-{seed}")));
        let trajectories =
            arguments.trajectories.as_deref().map(|path| tagged(path, &format!("seed-{seed}")));
        let files = trajectories
            .iter()
            .map(|path| Trajectories::files(path, scenario.spec()))
            .collect::<Result<Vec<_>>>()?
            .concat();
        files.iter().try_for_each(|file| protect(file, &inputs))?;
        let is_done = |path: &&PathBuf| {
            !arguments.force && path.join(SUMMARY).is_file() && files.iter().all(|it| it.is_file())
        };
        if let Some(path) = path.as_ref().filter(is_done) {
            runs.extend(stored::read(path)?);
            kept += 1;
            continue;
        }

        scenario.set_seed(seed);
        // Maps take time to draw, and a report shows only one seed's.
        scenario.wants_maps = path.is_some() && seed == first;
        let mut simulation = Simulation::upon(&mut groundwork, &scenario, &device)?;
        if runs.len() == kept {
            run::announce(arguments, &device);
        }
        // An interrupted run may have got as far as its trajectories.
        let replace = arguments.force || path.as_ref().is_some_and(|it| it.exists());
        let trajectories = trajectories
            .map(|path| Trajectories::create(&path, scenario.spec(), arguments.fps, replace))
            .transpose()?;
        let folder = path
            .as_deref()
            .map(|path| Folder::create(path, &simulation, seed == first, true))
            .transpose()?;
        let label = format!("Run {} of {count}", seed - first + 1);
        run::simulate(&mut simulation, arguments.until.time(), trajectories, &label)?;
        let summary = Summary { results: simulation.results()?, origin: origin.clone() };
        if let Some(folder) = folder {
            folder.write(&simulation, &summary.results, &console::json(&summary)?)?;
        }
        console::warn(&Vec::from_iter(
            summary.results.warnings.iter().filter(|&it| warned.insert(it.clone())).cloned(),
        ));
        let time =
            summary.results.evacuation_time_s.map_or("not all got out".to_owned(), text::duration);
        console::note(format_args!("{label}, seed {seed}: {time}"));
        runs.push(Run { summary, folder: path });
    }
    if kept > 0 {
        console::note(format_args!(
            "{kept} of {count} runs were already done, and are kept. --force runs them again."
        ));
    }
    conclude(arguments, runs)
}

/// A folder may hold runs of the same scenario, to go on from. Anything else goes only on request.
fn prepare(path: &Path, origin: &Origin, replace: bool) -> Result<()> {
    let seeds = Vec::from_iter(
        path.join(RUNS).read_dir().into_iter().flatten().flatten().map(|entry| entry.path()),
    );
    let seeds = seeds.iter().filter(|it| {
        it.file_name().is_some_and(|name| name.to_string_lossy().starts_with("seed-"))
            && it.join(SUMMARY).is_file()
    });
    let is_ours = |folder: &Path| {
        stored::read(folder).is_ok_and(|runs| runs.iter().all(|run| run.summary.is_of(origin)))
    };
    let (ours, others): (Vec<_>, Vec<_>) = seeds.partition(|it| is_ours(it));
    let top = [SUMMARY, REPORT, TABLE].map(|name| path.join(name));
    let is_top_ours = if top[0].exists() {
        top[2].exists() && is_ours(path)
    } else {
        !ours.is_empty() || !top.iter().any(|it| it.exists())
    };
    let stored =
        others.iter().map(|it| it.as_path()).chain([path]).flat_map(stored::read).flatten();
    let mut revisions = stored.map(|run| run.summary.results.model_revision);
    if !replace && let Some(revision) = revisions.find(|&it| it != MODEL_REVISION) {
        return Err(Error::input(format!(
            "{}: holds runs of model revision {revision}, and this Throng has revision \
             {MODEL_REVISION}, in which the same seed can give another result",
            path.display()
        ))
        .help("choose another folder, or add --force to run all seeds again"));
    }
    if !replace && (!others.is_empty() || !is_top_ours) {
        return Err(Error::input(format!(
            "{}: already holds results that are not runs of this scenario",
            path.display()
        ))
        .help("choose another folder, or add --force to replace them"));
    }
    let of_one_run = Some(path).filter(|_| !is_top_ours && top[0].exists());
    let stale = others.into_iter().map(PathBuf::as_path).chain(of_one_run);
    folder::remove(&Vec::from_iter(stale.flat_map(Folder::paths)))?;
    PendingFile::create(&top[0], true).map(drop)
}

fn conclude(arguments: &Arguments, runs: Vec<Run>) -> Result<Outcome> {
    let studies = stored::studies(runs)?;
    let batch: &Batch = &studies[0].batch;
    let json = console::json(batch)?;
    let printed = console::print(if arguments.json { json.clone() } else { batch.to_string() });
    if let Some(path) = &arguments.out {
        let file = |name| PendingFile::create(&path.join(name), true);
        file(TABLE)?.write(|out| tables::write_runs(out, &batch.runs))?;
        file(SUMMARY)?.write(|out| writeln!(out, "{json}"))?;
        report::write(file(REPORT)?, &studies)?;
        run::point_to_report(path);
    }
    printed?;
    let unfinished = batch
        .runs
        .iter()
        .map(|run| &run.results)
        .find(|it| !run::is_done(it, arguments.until.time()));
    Ok(unfinished.map_or(Outcome::Done, |results| run::outcome(results, arguments.until.time())))
}
