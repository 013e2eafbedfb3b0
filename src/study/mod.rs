//! Design questions, answered by many variants of one scenario: sweeps and searches.

mod archive;
mod best_exit;
mod case;
mod closures;
mod influence;
mod input;
mod report;
mod runner;
mod search;
mod sweep;
mod walls;

use std::path::{Path, PathBuf};

pub use best_exit::{BestExit, ExitPlace, NewExit};
pub use case::Case;
pub use influence::Influence;
pub use input::Input;
pub use runner::Job;
pub use search::Search;
pub use sweep::{Precision, Sweep, SweepPlan};

use crate::error::Result;
use crate::output::summary::Summary;
use crate::scenario::Scenario;
use crate::simulation::Device;

/// Takes the position of a job, and what came of it.
type HandIn<'a> = &'a (dyn Fn(usize, Result<Summary>) -> Result<()> + Sync);
type Executor = dyn Fn(&[Job], HandIn) -> Result<()> + Send + Sync;

/// How the cases of a sweep or a search are run. Each case has the same seeds, counted up from the
/// scenario's own.
///
/// ```
/// use throng::{Device, Input, Scenario, Study, SweepPlan};
///
/// let study = Study::new(&Scenario::builtin("room")?, &Device::auto()).runs(3);
/// let sweep = study.sweep(&SweepPlan::new([Input::parse("crowds.0.count", "20,80")?]))?;
/// assert!(sweep.cases[0].figure.mean < sweep.cases[1].figure.mean);
/// # Ok::<(), throng::Error>(())
/// ```
#[must_use]
pub struct Study {
    scenario: Scenario,
    device: Device,
    runs: u64,
    figure: String,
    until: Option<f64>,
    folder: Option<PathBuf>,
    replace: bool,
    on_run: Box<dyn Fn(usize, usize) + Send + Sync>,
    executor: Option<Box<Executor>>,
}

impl Study {
    /// With 20 runs of each case, which are compared by their `rset_s`.
    pub fn new(scenario: &Scenario, device: &Device) -> Self {
        Self {
            scenario: scenario.clone(),
            device: device.clone(),
            runs: 20,
            figure: "rset_s".to_owned(),
            until: None,
            folder: None,
            replace: false,
            on_run: Box::new(|_, _| {}),
            executor: None,
        }
    }

    /// How many seeds each case has.
    pub fn runs(self, runs: u64) -> Self {
        Self { runs, ..self }
    }

    /// The number that cases are compared by: its path in the summary, as a criterion gives it.
    pub fn figure(self, path: &str) -> Self {
        Self { figure: path.to_owned(), ..self }
    }

    /// Stops each run at this simulated time.
    pub fn until(self, seconds: f64) -> Self {
        Self { until: Some(seconds), ..self }
    }

    /// Keeps each run in this folder as soon as it ends, so that a study goes on where it stopped.
    /// The tables and the report go there too.
    pub fn folder(self, path: impl AsRef<Path>) -> Self {
        Self { folder: Some(path.as_ref().into()), ..self }
    }

    /// Whether the runs that the folder has are made again, and another study there is replaced.
    pub fn replace(self, replace: bool) -> Self {
        Self { replace, ..self }
    }

    /// After each run, `tell` hears how many are done, and how many there are in that round.
    pub fn on_run(self, tell: impl Fn(usize, usize) + Send + Sync + 'static) -> Self {
        Self { on_run: Box::new(tell), ..self }
    }

    /// Has the runs made elsewhere, as on a cluster. `executor` gets the jobs of a round, and hands
    /// in the position of each with its summary, or with its error, in any order.
    pub fn executor(
        self,
        executor: impl Fn(&[Job], &(dyn Fn(usize, Result<Summary>) -> Result<()> + Sync)) -> Result<()>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        Self { executor: Some(Box::new(executor)), ..self }
    }
}
