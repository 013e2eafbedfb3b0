//! `throng._native`: a thin layer over the library. Results cross as JSON and as bytes, and the
//! Python code beside this makes arrays and tables of them.

mod scenario;
mod simulation;
mod study;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use super::*;
    #[pymodule_export]
    use crate::{
        scenario::Scenario,
        simulation::{Simulation, run, run_batch},
        study::{best_exit, merge, run_job, search, sweep},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn command(py: Python, arguments: Vec<std::ffi::OsString>) -> u8 {
        py.detach(|| throng::command_line_with(arguments))
    }
}
