//! Watching a run, and disturbing it.
//!
//! A [`session::Session`] runs the simulation and reports on it. A [`screen::Screen`] draws a
//! report, and turns input into orders. In a [`window`], a [`player::Player`] keeps the session on
//! its own thread, so that neither waits for the other. A [`film`] takes turns between them.

mod camera;
mod files;
pub mod film;
pub mod look;
mod meter;
mod player;
pub(crate) mod render;
mod scenery;
mod screen;
mod session;
pub(crate) mod shader_types;
mod surface;
#[cfg(test)]
mod tests;
mod ui;
pub mod window;

use std::path::PathBuf;

use look::Look;

use crate::error::{Error, Result};
use crate::gpu::{Gpu, adapter};
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::simulation::Device;

/// What to show, and how to begin.
pub struct Show {
    pub scenario: Scenario,
    pub device: Device,
    pub look: Look,
    /// In points.
    pub size: [u32; 2],
    /// Simulated seconds per second.
    pub speed: Option<f64>,
    pub until: Time,
}

/// Where a scenario came from.
pub struct Origin {
    /// A file, or the name of a built-in scenario.
    pub path: PathBuf,
    pub read: Box<dyn Fn() -> Result<Scenario> + Send>,
}

/// The GPU that simulates, if it can draw on `surface`, or else the best one that can.
fn gpu_for_drawing(device: &Device, surface: Option<&wgpu::Surface>) -> Result<Gpu> {
    let can_draw = |it: &wgpu::Adapter| {
        adapter::is_usable(it) && surface.is_none_or(|surface| it.is_surface_supported(surface))
    };
    if let Some(gpu) = device.gpu.as_ref().filter(|gpu| can_draw(gpu.adapter())) {
        return Ok(gpu.for_new_user());
    }
    let none =
        || cannot_draw("no GPU adapter was found that can draw, which even --backend cpu needs");
    Gpu::open(adapter::all().iter().find(|it| can_draw(it)).ok_or_else(none)?)
}

fn cannot_draw(cause: &str) -> Error {
    Error::machine(cause).help(format!(
        "{}; or use `throng run --out DIR`, which draws maps without one",
        adapter::DRIVERS
    ))
}
