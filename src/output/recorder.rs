//! What `throng run` does, for programs: one run or a batch, with its files.

use std::path::{Path, PathBuf};

use super::batch::Destination;
use super::batch_summary::BatchSummary;
use super::file::protect;
use super::folder::Folder;
use super::lock::FolderLock;
use super::summary::{Origin, Summary};
use super::trajectories::{Sampling, Trajectories, TrajectoryPoint};
use super::{recording, text};
use crate::error::{Error, Result};
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::simulation::{Batch, Device, Simulation};

/// Runs a scenario as `throng run` does, with its maps, its trajectories and its folder of results.
///
/// ```
/// use throng::{Device, Recorder, Scenario};
///
/// let recording = Recorder::new().trajectories(2.0).run(&Scenario::builtin("room")?, &Device::auto())?;
/// assert_eq!(recording.points.iter().filter(|it| it.frame == 0).count(), 100);
/// let map = recording.simulation.map("peak_density", "ground")?;
/// assert!(map.values.iter().any(|it| *it > 2.0));
/// # Ok::<(), throng::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Recorder {
    until: Option<f64>,
    folder: Option<PathBuf>,
    fps: Option<f64>,
    file: Option<PathBuf>,
    glides: bool,
    replace: bool,
}

/// A run that a [`Recorder`] has made.
#[non_exhaustive]
pub struct Recording {
    /// As it ended, with its people and its maps.
    pub simulation: Simulation,
    /// What `summary.json` holds.
    pub summary: Summary,
    /// The trajectories, frame by frame, unless they went to a file.
    pub points: Vec<TrajectoryPoint>,
}

impl Recorder {
    /// One that runs to the end, and writes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops at this simulated time.
    pub fn until(self, seconds: f64) -> Self {
        Self { until: Some(seconds), ..self }
    }

    /// Writes the report, the summary, the tables and the maps into this folder.
    pub fn folder(self, path: impl AsRef<Path>) -> Self {
        Self { folder: Some(path.as_ref().into()), ..self }
    }

    /// Keeps everyone's position, so many times a second.
    pub fn trajectories(self, fps: f64) -> Self {
        Self { fps: Some(fps), ..self }
    }

    /// Writes the positions to a `.sqlite`, `.txt` or `.csv` file instead.
    pub fn trajectories_to(self, path: impl AsRef<Path>, fps: f64) -> Self {
        Self { file: Some(path.as_ref().into()), ..self.trajectories(fps) }
    }

    /// Whether people glide between cells in the trajectories, so that speeds can be taken from
    /// them.
    pub fn glide(self, glides: bool) -> Self {
        Self { glides, ..self }
    }

    /// Whether existing files are replaced.
    pub fn replace(self, replace: bool) -> Self {
        Self { replace, ..self }
    }

    /// Makes one run, with the scenario's seed.
    pub fn run(&self, scenario: &Scenario, device: &Device) -> Result<Recording> {
        let (sampling, until) = (self.sampling()?, end_time(self.until)?);
        self.protect_inputs(scenario)?;
        let origin = Origin::of(scenario, until)?;
        let mut scenario = scenario.clone();
        (scenario.wants_maps, scenario.wants_trips) = (true, self.folder.is_some());
        let mut simulation = Simulation::new(&scenario, device)?;
        let _lock = self.folder.as_deref().map(FolderLock::take).transpose()?;
        let create = |path| Folder::create(path, &simulation, true, self.replace);
        let mut folder = self.folder.as_deref().map(create).transpose()?;
        let trajectories = match &self.file {
            Some(path) => {
                Some(Trajectories::create(path, scenario.spec(), sampling, self.replace)?)
            }
            None => self.fps.map(|_| Trajectories::in_memory(scenario.spec(), sampling)),
        };
        let chronicle = folder.as_mut().and_then(|it| it.chronicle.as_mut());
        let points = recording::simulate(&mut simulation, until, trajectories, chronicle, drop)?;
        let summary = Summary { results: simulation.results()?, origin };
        folder
            .map_or(Ok(()), |it| it.write(&simulation, &summary.results, &text::json(&summary)?))?;
        Ok(Recording { simulation, summary, points })
    }

    /// Runs so many seeds, counted up from the scenario's own. With a folder, it goes on where it
    /// stopped. Trajectories are kept only in files, each with its seed in the name.
    pub fn run_batch(
        &self,
        scenario: &Scenario,
        device: &Device,
        runs: u64,
    ) -> Result<BatchSummary> {
        self.protect_inputs(scenario)?;
        let (batch, until) = (Batch::new(scenario, device, runs)?, end_time(self.until)?);
        let destination = Destination {
            folder: self.folder.as_deref(),
            trajectories: self.file.as_deref(),
            sampling: self.sampling()?,
            replace: self.replace,
            inputs: &scenario.input_files(),
        };
        let _lock = self.folder.as_deref().map(FolderLock::take).transpose()?;
        let pool = destination.fill(&batch, until, |_, _| {})?;
        destination.conclude(&pool)?;
        Ok(pool.batch)
    }

    fn protect_inputs(&self, scenario: &Scenario) -> Result<()> {
        let mut outputs =
            self.folder.iter().flat_map(|it| Folder::paths(it)).chain(self.file.clone());
        outputs.try_for_each(|it| protect(&it, &scenario.input_files()))
    }

    fn sampling(&self) -> Result<Sampling> {
        match self.fps.unwrap_or(1.0) {
            fps @ 0.001..=1000.0 => Ok(Sampling { fps, glides: self.glides }),
            fps => Err(Error::input(format!(
                "the frames per second must be from 0.001 to 1000, not {fps}"
            ))),
        }
    }
}

/// The time at which a run is to stop, if any.
pub fn end_time(seconds: Option<f64>) -> Result<Time> {
    match seconds {
        None => Ok(Time::NEVER),
        Some(seconds @ 0.0..) => Ok(Time::from_seconds(seconds)),
        Some(seconds) => Err(Error::input(format!("a run cannot stop at {seconds} s"))),
    }
}
