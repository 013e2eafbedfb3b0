//! Runs a batch into a folder. Each run is kept as soon as it is done, so a batch goes on where it
//! stopped.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::file::{PendingFile, protect, tagged};
use super::folder::{self, Folder};
use super::names::{REPORT, RUN_TABLE, RUNS, SUMMARY};
use super::stored::{self, Pool, Run};
use super::summary::{Origin, Summary};
use super::trajectories::{Sampling, Trajectories};
use super::{recording, report, tables, text};
use crate::error::{Error, Result};
use crate::model::time::Time;
use crate::simulation::engine::Progress;
use crate::simulation::{Batch, MODEL_REVISION, Results, Simulation};

const REPLACE: &str = "choose another folder, or add --force to replace them";

/// What to keep of a batch, and where.
pub struct Destination<'a> {
    pub folder: Option<&'a Path>,
    /// Each run's trajectories go to this path, with its seed in the name.
    pub trajectories: Option<&'a Path>,
    pub sampling: Sampling,
    /// Whether existing results are run again and replaced.
    pub replace: bool,
    /// The files that nothing may replace.
    pub inputs: &'a [PathBuf],
}

/// What happens to one run, for whoever shows it.
pub enum Event<'a> {
    /// It was done already.
    Kept,
    /// A file of it, or the summary of all runs, cannot be used and is about to be replaced.
    Damaged(Error),
    Started(&'a Simulation),
    Advanced(Progress),
    Finished(&'a Results),
}

impl Destination<'_> {
    /// Runs every seed that the folder lacks, up to `until`. `tell` gets each event with its seed.
    pub fn fill(
        &self,
        batch: &Batch,
        until: Time,
        tell: impl FnMut(u64, Event) + Send,
    ) -> Result<Pool> {
        let tell = Mutex::new(tell);
        let tell =
            |seed, event: Event| tell.lock().unwrap_or_else(PoisonError::into_inner)(seed, event);
        let origin = Origin::of(&batch.scenario, until)?;
        let damage = self.folder.map_or(Ok(None), |path| prepare(path, &origin, self.replace))?;
        damage.into_iter().for_each(|error| tell(*batch.seeds().start(), Event::Damaged(error)));
        let runs = batch.for_each_seed(|seed| {
            self.fetch_or_run(batch, seed, &origin, until, |event| tell(seed, event))
        })?;
        Ok(stored::pools(runs.into_iter().flatten().collect())?.swap_remove(0))
    }

    fn fetch_or_run(
        &self,
        batch: &Batch,
        seed: u64,
        origin: &Origin,
        until: Time,
        mut tell: impl FnMut(Event),
    ) -> Result<Vec<Run>> {
        let (name, is_first) = (format!("seed-{seed}"), seed == *batch.seeds().start());
        let path = self.folder.map(|path| path.join(RUNS).join(&name));
        let trajectories = self.trajectories.map(|path| tagged(path, &name));
        let files = trajectories
            .as_ref()
            .map_or(Ok(Vec::new()), |it| Trajectories::files(it, batch.scenario.spec()))?;
        files.iter().try_for_each(|file| protect(file, self.inputs))?;
        let is_done = |path: &&PathBuf| {
            !self.replace && path.join(SUMMARY).is_file() && files.iter().all(|it| it.is_file())
        };
        match path.as_ref().filter(is_done).map(|path| read_seed(path, seed)) {
            Some(Ok(runs)) => {
                tell(Event::Kept);
                return Ok(runs);
            }
            Some(Err(error)) => tell(Event::Damaged(error)),
            None => {}
        }

        // Maps take time to draw, and a report shows only one seed's.
        let wants = (path.is_some() && is_first, path.is_some());
        let mut simulation =
            batch.start_with(seed, |it| (it.wants_maps, it.wants_trips) = wants)?;
        // An interrupted run may have got as far as its trajectories.
        let replace = self.replace || path.as_ref().is_some_and(|it| it.exists());
        let trajectories = trajectories
            .map(|path| Trajectories::create(&path, batch.scenario.spec(), self.sampling, replace))
            .transpose()?;
        let mut folder = path
            .as_deref()
            .map(|path| Folder::create(path, &simulation, is_first, true))
            .transpose()?;
        tell(Event::Started(&simulation));
        let chronicle = folder.as_mut().and_then(|it| it.chronicle.as_mut());
        recording::simulate(&mut simulation, until, trajectories, chronicle, |it| {
            tell(Event::Advanced(it))
        })?;
        let summary = Summary { results: simulation.results()?, origin: origin.clone() };
        if let Some(folder) = folder {
            folder.write(&simulation, &summary.results, &text::json(&summary)?)?;
        }
        tell(Event::Finished(&summary.results));
        Ok(vec![Run { summary, folder: path }])
    }

    /// Writes what all runs say together. Returns what to warn of.
    pub fn conclude(&self, pool: &Pool) -> Result<Vec<String>> {
        let Some(path) = self.folder else { return Ok(Vec::new()) };
        let (file, json) =
            (|name| PendingFile::create(&path.join(name), true), text::json(&pool.batch)?);
        file(RUN_TABLE)?.write(|out| tables::write_runs(out, &pool.batch.runs))?;
        file(SUMMARY)?.write(|out| writeln!(out, "{json}"))?;
        report::write(file(REPORT)?, std::slice::from_ref(pool))
    }
}

fn read_seed(folder: &Path, seed: u64) -> Result<Vec<Run>> {
    let runs = stored::read(folder)?;
    if !matches!(&runs[..], [run] if run.summary.results.seed == seed) {
        let path = folder.join(SUMMARY);
        return Err(Error::input(format!("{}: is not of the seed {seed}", path.display())));
    }
    Ok(runs)
}

/// What a folder with a summary holds.
enum Holding {
    /// Runs of the scenario at hand.
    Ours,
    /// Other runs, with their model revision if it can be read.
    Others(Option<u32>),
    Damaged(Error),
}

impl Holding {
    fn of(folder: &Path, origin: &Origin) -> Self {
        match stored::read(folder) {
            Ok(runs) => (runs.iter().find(|run| !run.summary.is_of(origin)))
                .map_or(Self::Ours, |run| Self::Others(Some(run.summary.results.model_revision))),
            Err(_) if stored::is_of_a_later_format(folder) => Self::Others(None),
            Err(error) => Self::Damaged(error),
        }
    }
}

/// A folder may hold runs of the same scenario, to go on from. Other results are removed, but only
/// with `replace`. Returns the damage to the summary of all runs, if it has any.
fn prepare(path: &Path, origin: &Origin, replace: bool) -> Result<Option<Error>> {
    let entries = path.join(RUNS).read_dir().into_iter().flatten().flatten();
    let seeds = entries.filter(|it| it.file_name().to_string_lossy().starts_with("seed-"));
    let seeds = seeds.map(|it| it.path()).filter(|it| it.join(SUMMARY).is_file());
    let mut held = Vec::from_iter(seeds.map(|it| (Holding::of(&it, origin), it)));
    let (has_seeds, mut damage) = (!held.is_empty(), None);

    let has = |name: &str| path.join(name).exists();
    let top = match has(SUMMARY).then(|| Holding::of(path, origin)) {
        Some(Holding::Damaged(error)) if has_seeds => {
            damage = Some(error);
            Holding::Ours
        }
        Some(Holding::Damaged(error)) if !replace => return Err(error.help(REPLACE)),
        // Without a table of runs, it is the summary of a single run.
        Some(Holding::Ours) if !has(RUN_TABLE) => Holding::Others(None),
        Some(holding) => holding,
        None if has_seeds || !has(REPORT) && !has(RUN_TABLE) => Holding::Ours,
        None => Holding::Others(None),
    };
    held.push((top, path.to_owned()));
    held.retain(|(holding, _)| match holding {
        Holding::Ours => false,
        Holding::Others(_) => true,
        Holding::Damaged(_) => replace,
    });

    let other_revision = held.iter().find_map(|(holding, _)| match holding {
        Holding::Others(revision) => revision.filter(|&it| it != MODEL_REVISION),
        _ => None,
    });
    if !replace && let Some(revision) = other_revision {
        return Err(Error::input(format!(
            "{}: holds runs of model revision {revision}, and this Throng has revision \
             {MODEL_REVISION}, in which the same seed can give another result",
            path.display()
        ))
        .help("choose another folder, or add --force to run all seeds again"));
    }
    if !replace && !held.is_empty() {
        return Err(Error::input(format!(
            "{}: already holds results that are not runs of this scenario",
            path.display()
        ))
        .help(REPLACE));
    }
    folder::remove(&Vec::from_iter(held.iter().flat_map(|(_, folder)| Folder::paths(folder))))?;
    PendingFile::create(&path.join(SUMMARY), true)?;
    Ok(damage)
}
