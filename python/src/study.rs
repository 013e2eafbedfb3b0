//! Sweeps and searches, here or on a cluster.

use std::fmt::Display;
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use throng::{Error, ErrorKind, Input, Job, NewExit, Study, Summary, Sweep, SweepPlan};

use crate::scenario::Scenario;
use crate::work::{Hardware, Worker, json, lock, raise};

/// How the cases are run.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    hardware: Hardware,
    runs: u64,
    figure: String,
    until: Option<f64>,
    out: Option<PathBuf>,
    force: bool,
    /// Called with a round's scenarios as JSON, and its jobs as (index of the scenario, seed). It
    /// yields (index of the job, whether it ended, the JSON from `run_job` or the failure's text),
    /// and `None` while it waits.
    executor: Option<Py<PyAny>>,
}

/// A study's result as JSON and as text, and then `cases.csv` and `runs.csv`.
type Answer = (String, String, String, String);

fn answer(whole: &(impl serde::Serialize + Display), cases: &Sweep) -> PyResult<Answer> {
    Ok((
        json(whole)?,
        whole.to_string(),
        cases.cases_csv().map_err(raise)?,
        cases.runs_csv().map_err(raise)?,
    ))
}

fn ask<T: Send>(
    py: Python,
    scenario: &Scenario,
    options: Options,
    question: impl FnOnce(&Study) -> throng::Result<T> + Send,
) -> PyResult<T> {
    let (worker, failure) = (Worker::on(py, options.hardware)?, Arc::new(Mutex::new(None)));
    let study = Study::new(&scenario.0, &worker.device)
        .runs(options.runs)
        .figure(&options.figure)
        .replace(options.force);
    let mut study =
        options.until.into_iter().fold(options.out.iter().fold(study, Study::folder), Study::until);
    if let Some(executor) = options.executor {
        let (worker, failure) = (worker.clone(), failure.clone());
        // An exception leaves jobs unanswered, which ends the study. It is raised again below.
        study = study.executor(move |jobs, hand_in| {
            *lock(&failure) =
                Python::attach(|py| execute(executor.bind(py), jobs, hand_in, &worker)).err();
            Ok(())
        });
    }
    let outcome = worker.work(py, || question(&study));
    lock(&failure).take().map_or(outcome, Err)
}

fn execute(
    executor: &Bound<PyAny>,
    jobs: &[Job],
    hand_in: &(dyn Fn(usize, throng::Result<Summary>) -> throng::Result<()> + Sync),
    worker: &Worker,
) -> PyResult<()> {
    let cases = Vec::from_iter(jobs.chunk_by(|a, b| Arc::ptr_eq(&a.scenario, &b.scenario)));
    let scenarios = cases.iter().map(|it| json(&*it[0].scenario)).collect::<PyResult<Vec<_>>>()?;
    let seeds = Vec::from_iter(
        cases
            .iter()
            .enumerate()
            .flat_map(|(case, jobs)| jobs.iter().map(move |it| (case, it.seed))),
    );
    for outcome in executor.call1((scenarios, seeds))?.try_iter()? {
        if let Some((index, has_ended, text)) =
            outcome?.extract::<Option<(usize, bool, String)>>()?
        {
            let read = if has_ended {
                serde_json::from_str(&text).map_err(|it| it.to_string())
            } else {
                Err(text)
            };
            let outcome = read.unwrap_or_else(|cause| Err(Error::new(ErrorKind::Machine, cause)));
            executor.py().detach(|| hand_in(index, outcome)).map_err(raise)?;
        }
        if worker.interrupt.load(Ordering::Relaxed) {
            return Err(PyKeyboardInterrupt::new_err(()));
        }
    }
    Ok(())
}

/// Runs one job, and returns its summary or its error as JSON.
#[pyfunction]
pub fn run_job(
    py: Python,
    scenario: &Scenario,
    seed: u64,
    until: Option<f64>,
    hardware: Hardware,
) -> PyResult<String> {
    let (job, worker) = (Job::new(scenario.0.clone(), seed, until), Worker::on(py, hardware)?);
    json(&worker.work(py, || Ok(job.run(&worker.device)))?)
}

#[derive(FromPyObject)]
enum Values {
    Written(String),
    Listed(Vec<String>),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Plan {
    vary: Vec<(String, Values)>,
    close_each: bool,
    samples: Option<usize>,
    precision: Option<String>,
    part: (usize, usize),
}

#[pyfunction]
pub fn sweep(py: Python, scenario: &Scenario, plan: Plan, options: Options) -> PyResult<Answer> {
    let sweep = ask(py, scenario, options, |study| {
        let inputs = plan.vary.iter().map(|(key, values)| match values {
            Values::Written(text) => Input::parse(key, text),
            Values::Listed(values) => Input::list(key, values),
        });
        let inputs = inputs.chain(plan.close_each.then(|| Input::closures(&scenario.0)));
        let cases = SweepPlan::new(inputs.collect::<throng::Result<Vec<_>>>()?)
            .part(plan.part.0, plan.part.1);
        let (cases, precision) = (
            plan.samples.into_iter().fold(cases, SweepPlan::samples),
            plan.precision.map(|it| it.parse()),
        );
        study.sweep(&precision.transpose()?.into_iter().fold(cases, SweepPlan::precision))
    })?;
    answer(&sweep, &sweep)
}

#[pyfunction]
pub fn search(
    py: Python,
    scenario: &Scenario,
    key: &str,
    range: &str,
    is_largest: bool,
    options: Options,
) -> PyResult<Answer> {
    let find = if is_largest { Study::largest } else { Study::smallest };
    let search = ask(py, scenario, options, |study| find(study, &Input::parse(key, range)?))?;
    answer(&search, &search.tried)
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Exit {
    width: f64,
    floor: String,
    rects: Vec<[f64; 4]>,
    shapes: Vec<String>,
    every_place: bool,
}

#[pyfunction]
pub fn best_exit(
    py: Python,
    scenario: &Scenario,
    exit: Exit,
    options: Options,
) -> PyResult<Answer> {
    let wanted = NewExit::new(exit.width).on_floor(&exit.floor).every_place(exit.every_place);
    let wanted = exit.rects.into_iter().fold(wanted, NewExit::within);
    let wanted = exit.shapes.iter().map(String::as_str).fold(wanted, NewExit::within_shape);
    let found = ask(py, scenario, options, |study| study.best_exit(&wanted))?;
    answer(&found, &found.tried)
}

#[pyfunction]
pub fn merge(py: Python, folders: Vec<PathBuf>) -> PyResult<Option<Answer>> {
    py.detach(|| Sweep::merge(&folders)).map_err(raise)?.map(|it| answer(&it, &it)).transpose()
}
