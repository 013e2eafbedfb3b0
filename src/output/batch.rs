//! Runs a batch into a folder. Each run is kept as soon as it is done, so a batch goes on where it
//! stopped.

use std::path::{Path, PathBuf};

use super::file::{PendingFile, protect, tagged};
use super::folder::{self, Folder};
use super::names::{REPORT, RUN_TABLE, RUNS, SUMMARY};
use super::stored::{self, Run, Study};
use super::summary::{Origin, Summary};
use super::trajectories::{Sampling, Trajectories};
use super::{recording, report, tables, text};
use crate::error::{Error, Result};
use crate::model::time::Time;
use crate::simulation::engine::Progress;
use crate::simulation::{Batch, MODEL_REVISION, Results, Simulation};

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
    Started(&'a Simulation),
    Advanced(Progress),
    Finished(&'a Results),
}

impl Destination<'_> {
    /// Runs every seed that the folder lacks, up to `until`. `tell` gets each event with its seed.
    pub fn fill(
        &self,
        batch: &mut Batch,
        until: Time,
        mut tell: impl FnMut(u64, Event),
    ) -> Result<Study> {
        let origin = Origin::of(&batch.scenario, until)?;
        self.folder.map_or(Ok(()), |path| prepare(path, &origin, self.replace))?;
        let mut runs = Vec::new();
        for seed in batch.seeds() {
            runs.extend(self.fetch_or_run(batch, seed, &origin, until, |event| tell(seed, event))?);
        }
        Ok(stored::studies(runs)?.swap_remove(0))
    }

    fn fetch_or_run(
        &self,
        batch: &mut Batch,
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
        if let Some(path) = path.as_ref().filter(is_done) {
            tell(Event::Kept);
            return stored::read(path);
        }

        // Maps take time to draw, and a report shows only one seed's.
        batch.scenario.wants_maps = path.is_some() && is_first;
        let mut simulation = batch.start(seed)?;
        // An interrupted run may have got as far as its trajectories.
        let replace = self.replace || path.as_ref().is_some_and(|it| it.exists());
        let trajectories = trajectories
            .map(|path| Trajectories::create(&path, batch.scenario.spec(), self.sampling, replace))
            .transpose()?;
        let folder = path
            .as_deref()
            .map(|path| Folder::create(path, &simulation, is_first, true))
            .transpose()?;
        tell(Event::Started(&simulation));
        recording::simulate(&mut simulation, until, trajectories, |it| tell(Event::Advanced(it)))?;
        let summary = Summary { results: simulation.results()?, origin: origin.clone() };
        if let Some(folder) = folder {
            folder.write(&simulation, &summary.results, &text::json(&summary)?)?;
        }
        tell(Event::Finished(&summary.results));
        Ok(vec![Run { summary, folder: path }])
    }

    /// Writes what all runs say together.
    pub fn conclude(&self, study: &Study) -> Result<()> {
        let Some(path) = self.folder else { return Ok(()) };
        let (file, json) =
            (|name| PendingFile::create(&path.join(name), true), text::json(&study.batch)?);
        file(RUN_TABLE)?.write(|out| tables::write_runs(out, &study.batch.runs))?;
        file(SUMMARY)?.write(|out| writeln!(out, "{json}"))?;
        report::write(file(REPORT)?, std::slice::from_ref(study))
    }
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
    let top = [SUMMARY, REPORT, RUN_TABLE].map(|name| path.join(name));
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
