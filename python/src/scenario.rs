//! A scenario that never changes. Setting a value gives a new one.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::work::{json, raise};

#[pyclass(frozen, module = "throng._native")]
pub struct Scenario(pub Arc<throng::Scenario>);

impl Scenario {
    fn read(
        py: Python,
        read: impl FnOnce() -> throng::Result<throng::Scenario> + Send,
    ) -> PyResult<Self> {
        py.detach(read).map(|it| Self(Arc::new(it))).map_err(raise)
    }
}

#[pymethods]
impl Scenario {
    #[staticmethod]
    fn load(py: Python, path: PathBuf) -> PyResult<Self> {
        Self::read(py, || throng::Scenario::load(path))
    }

    #[staticmethod]
    fn builtin(py: Python, name: &str) -> PyResult<Self> {
        Self::read(py, || throng::Scenario::builtin(name))
    }

    #[staticmethod]
    fn from_toml(py: Python, text: &str) -> PyResult<Self> {
        Self::read(py, || throng::Scenario::from_toml(text))
    }

    #[staticmethod]
    fn from_json(py: Python, text: &str) -> PyResult<Self> {
        let scenario = py.detach(|| serde_json::from_str(text));
        scenario.map(|it| Self(Arc::new(it))).map_err(|it| PyValueError::new_err(it.to_string()))
    }

    fn to_json(&self) -> PyResult<String> {
        json(&*self.0)
    }

    fn to_toml(&self) -> String {
        self.0.to_toml()
    }

    fn with_value(&self, py: Python, key: &str, value: &str) -> PyResult<Self> {
        let mut changed = (*self.0).clone();
        Self::read(py, || changed.set(key, value).map(|()| changed))
    }

    fn with_seed(&self, seed: u64) -> Self {
        let mut changed = (*self.0).clone();
        changed.set_seed(seed);
        Self(Arc::new(changed))
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn floors(&self) -> Vec<&str> {
        self.0.floors().collect()
    }

    fn walkable_wkt(&self, floor: &str) -> Option<String> {
        self.0.walkable_wkt(floor)
    }
}
