//! Runs, whole or step by step.

use std::path::PathBuf;
use std::sync::Mutex;

use pyo3::prelude::*;
use throng::{Hazard, Person, Recorder, Recording};

use crate::scenario::Scenario;
use crate::work::{Hardware, Worker, json, lock, raise};

/// What to keep of a run.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    hardware: Hardware,
    until: Option<f64>,
    out: Option<PathBuf>,
    trajectories: Option<PathBuf>,
    fps: Option<f64>,
    glide: bool,
    force: bool,
}

impl Options {
    fn recorder(&self) -> Recorder {
        let recorder = self.until.into_iter().fold(Recorder::new(), Recorder::until);
        let recorder =
            self.out.iter().fold(recorder, Recorder::folder).glide(self.glide).replace(self.force);
        match (self.fps, &self.trajectories) {
            (Some(fps), Some(path)) => recorder.trajectories_to(path, fps),
            (Some(fps), None) => recorder.trajectories(fps),
            (None, _) => recorder,
        }
    }
}

/// Returns the simulation as it ended, its summary as JSON and as text, and the points of its
/// trajectories.
#[pyfunction]
pub fn run(
    py: Python,
    scenario: &Scenario,
    options: Options,
) -> PyResult<(Simulation, String, String, Vec<u8>)> {
    let (recorder, worker) = (options.recorder(), Worker::on(py, options.hardware)?);
    let Recording { simulation, summary, points, .. } =
        worker.work(py, || recorder.run(&scenario.0, &worker.device))?;
    let mut bytes = Vec::new();
    for point in points {
        bytes.extend([point.frame, point.id, point.floor].into_iter().flat_map(u32::to_le_bytes));
        bytes.extend(point.position.into_iter().flat_map(f64::to_le_bytes));
    }
    Ok((
        Simulation { simulation: simulation.into(), worker },
        json(&summary)?,
        summary.to_string(),
        bytes,
    ))
}

/// Returns the summary as JSON and as text.
#[pyfunction]
pub fn run_batch(
    py: Python,
    scenario: &Scenario,
    runs: u64,
    options: Options,
) -> PyResult<(String, String)> {
    let (recorder, worker) = (options.recorder(), Worker::on(py, options.hardware)?);
    let batch = worker.work(py, || recorder.run_batch(&scenario.0, &worker.device, runs))?;
    Ok((json(&batch)?, batch.to_string()))
}

#[pyclass(frozen, module = "throng._native")]
pub struct Simulation {
    simulation: Mutex<throng::Simulation>,
    worker: Worker,
}

/// A person's id, x, y, floor, crowd, free speed, status, exit or refuge, and time of arrival
/// there.
type Row = (u32, f64, f64, String, String, f64, &'static str, String, f64);

impl Simulation {
    /// The lock is taken without the GIL, which whoever holds the lock may need.
    fn with<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut throng::Simulation) -> throng::Result<T> + Send,
    ) -> PyResult<T> {
        py.detach(|| work(&mut lock(&self.simulation))).map_err(raise)
    }
}

#[pymethods]
impl Simulation {
    fn time(&self, py: Python) -> PyResult<f64> {
        self.with(py, |it| Ok(it.time()))
    }

    fn is_finished(&self, py: Python) -> PyResult<bool> {
        self.with(py, |it| Ok(it.is_finished()))
    }

    fn step(&self, py: Python) -> PyResult<()> {
        self.with(py, throng::Simulation::step)
    }

    fn run_until(&self, py: Python, seconds: f64) -> PyResult<()> {
        self.worker.work(py, || lock(&self.simulation).run_until(seconds))
    }

    fn results(&self, py: Python) -> PyResult<String> {
        json(&self.with(py, |it| it.results())?)
    }

    fn people(&self, py: Python) -> PyResult<Vec<Row>> {
        let row = |it: Person| {
            let ([x, y], end) =
                (it.position, it.exit.as_deref().or(it.refuge.as_deref()).unwrap_or_default());
            let time = it.exit_time_s.or(it.refuge_time_s).unwrap_or(f64::NAN);
            (
                it.id,
                x,
                y,
                it.floor.to_string(),
                it.crowd.to_string(),
                it.free_speed,
                it.status(),
                end.to_owned(),
                time,
            )
        };
        self.with(py, |it| Ok(it.people()?.into_iter().map(row).collect()))
    }

    /// The x and y of each person, as little-endian `f64`. Both are NaN for anyone not inside.
    fn positions(&self, py: Python) -> PyResult<Vec<u8>> {
        let position =
            |it: Person| if it.status() == "inside" { it.position } else { [f64::NAN; 2] };
        self.with(py, |it| {
            Ok(it.people()?.into_iter().flat_map(position).flat_map(f64::to_le_bytes).collect())
        })
    }

    /// Returns the map's origin, cell size and number of columns, and its values as `f64` bytes.
    fn map(
        &self,
        py: Python,
        measure: &str,
        floor: &str,
    ) -> PyResult<([f64; 2], f64, usize, Vec<u8>)> {
        let map = self.with(py, |it| it.map(measure, floor))?;
        Ok((
            map.origin,
            map.cell_size,
            map.columns,
            map.values.into_iter().flat_map(f64::to_le_bytes).collect(),
        ))
    }

    fn add_hazard(
        &self,
        py: Python,
        name: &str,
        center: [f64; 2],
        radii: [f64; 2],
        floor: &str,
    ) -> PyResult<()> {
        self.with(py, |it| {
            it.add_hazard(Hazard::new(name, center, radii[0], radii[1]).on_floor(floor))
        })
    }

    fn remove_hazard(&self, py: Python, name: &str) -> PyResult<()> {
        self.with(py, |it| it.remove_hazard(name))
    }

    fn set_door_open(&self, py: Python, name: &str, is_open: bool) -> PyResult<()> {
        self.with(py, |it| it.set_door_open(name, is_open))
    }

    fn set_exit_open(&self, py: Python, name: &str, is_open: bool) -> PyResult<()> {
        self.with(py, |it| it.set_exit_open(name, is_open))
    }
}
