//! A crowd and evacuation simulator that runs on the GPU, checked bit for bit by a CPU reference.
//!
//! Load or build a [`Scenario`], start a [`Simulation`] of it on a [`Device`], step it, and read
//! its people and its [`Results`]. A [`Hazard`] can be added as it runs, and a
//! [`RunState`] saved to go on from. A [`Batch`] runs many seeds. Units are meters, seconds and persons.
//!
//! The feature `reports` adds a `Recorder`, which runs as the command does, with maps, trajectories and a report, and a
//! `Study`, which sweeps and searches.
//!
//! With `default-features = false` the crate is this library alone, without the `throng` command, its
//! reports or its window.
//!
//! ```
//! use throng::{Device, Scenario, Shape, Simulation};
//!
//! // Or `Scenario::load("hall.toml")`, or `Scenario::builtin("stadium")`.
//! let mut scenario = Scenario::builder()
//!     .walkable(Shape::rect(0.0, 0.0, 10.0, 8.0))
//!     .walkable(Shape::rect(10.0, 3.2, 12.0, 4.4))
//!     .exit("door", Shape::rect(11.0, 3.2, 12.0, 4.4))
//!     .crowd("guests", Shape::rect(0.0, 0.0, 8.0, 8.0), 60)
//!     .build()?;
//! scenario.set("crowds.guests.delay", "{ uniform = [0, 5] }")?;
//!
//! let mut simulation = Simulation::new(&scenario, &Device::auto())?;
//! while simulation.time() < 10.0 {
//!     simulation.step()?;
//! }
//! let people = simulation.people()?;
//! assert!(people.iter().any(|person| person.exit.is_none() && person.position[0] > 8.0));
//!
//! let results = simulation.run()?;
//! assert_eq!((results.evacuated, results.exits[0].count), (60, 60));
//! assert!(results.evacuation_time_s > Some(10.0));
//! # Ok::<(), throng::Error>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]
// The core has parts that only the front ends use.
#![cfg_attr(not(feature = "window"), allow(dead_code, unused_imports))]

#[cfg(feature = "cli")]
mod cli;
mod digest;
mod error;
mod geometry;
mod gpu;
mod import;
mod limits;
mod model;
#[cfg(feature = "reports")]
mod output;
mod random;
mod scenario;
mod simulation;
#[cfg(feature = "reports")]
mod study;
mod toml_text;
#[cfg(feature = "cli")]
mod validation;
#[cfg(any(feature = "cli", test))]
mod verify;
#[cfg(feature = "window")]
mod view;
mod world;

#[cfg(test)]
mod import_test;
#[cfg(all(test, feature = "window"))]
mod shader_test;
#[cfg(test)]
mod testing;

/// The `throng` binary. It is not part of the library's interface.
#[doc(hidden)]
#[cfg(feature = "cli")]
pub use cli::main as command_line;
#[doc(hidden)]
#[cfg(feature = "cli")]
pub use cli::run as command_line_with;
pub use error::{Error, ErrorKind, Location, Result};
#[cfg(feature = "reports")]
pub use output::{
    batch_summary::BatchSummary,
    raster::Map,
    recorder::{Recorder, Recording},
    summary::Summary,
    trajectories::TrajectoryPoint,
};
pub use scenario::{Scenario, ScenarioBuilder, Shape};
pub use simulation::{
    AreaStats, Batch, Clearance, Congestion, Criterion, Device, Flow, Hazard, LiftStats,
    MODEL_REVISION, Opening, Person, RefugeStats, Results, RunState, Score, ServiceStats,
    Simulation, Statistics, Timing,
};
#[cfg(feature = "reports")]
pub use study::{
    BestExit, Case, ExitPlace, Influence, Input, Job, NewExit, Precision, Search, Study, Sweep,
    SweepPlan,
};
