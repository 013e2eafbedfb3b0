//! Watching a run, going back in it, and drawing on its plan.
//!
//! A [`track::Track`] holds a scenario's [`document`], its [`timeline`], and a [`session`] that
//! reports on its run. A [`screen::Screen`] draws those reports, and turns input into orders. In a
//! [`window`], a [`player::Player`] keeps the tracks on a thread of its own, so that neither waits
//! for the other. A [`film`] takes turns between them.

pub mod benchmark;
mod camera;
mod document;
pub mod film;
pub mod frame_rate;
pub mod look;
mod meter;
pub mod player;
mod projection;
pub(crate) mod render;
mod scenery;
mod screen;
mod session;
pub(crate) mod shader_types;
mod surface;
#[cfg(test)]
mod tests;
mod timeline;
mod track;
mod ui;
mod underlay;
pub mod window;

use std::path::PathBuf;

use document::Document;
use document::edit::Edit;
use look::Look;
use track::{Means, Track};

use crate::error::{Error, Result};
use crate::gpu::{Gpu, adapter};
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::simulation::Device;

/// What to show, and how to begin.
#[derive(Clone)]
pub struct Show {
    /// One, or two to compare, each with the file or the built-in name that it was opened by.
    pub scenarios: Vec<(Scenario, PathBuf)>,
    /// A picture to lay under the chosen floor, as a first edit.
    pub underlay: Option<PathBuf>,
    pub device: Device,
    pub look: Look,
    /// In points.
    pub size: [u32; 2],
    /// Simulated seconds per second.
    pub speed: Option<f64>,
    pub from: Time,
    pub until: Time,
}

impl Show {
    /// Their checkpoints share `memory` bytes.
    fn tracks(&self, gpu: &Gpu, memory: usize) -> Result<Vec<Track>> {
        let means = Means {
            device: self.device.clone(),
            gpu: gpu.clone(),
            memory: memory / self.scenarios.len(),
        };
        let real = |path: &PathBuf| path.canonicalize().ok();
        let track = |(side, (scenario, path)): (usize, &(Scenario, PathBuf))| {
            let is_twin = side > 0 && real(path) == real(&self.scenarios[0].1);
            let mut document =
                if is_twin { Document::twin } else { Document::new }(scenario.clone(), path);
            if let Some(picture) = &self.underlay {
                let floor = self.look.floor.min(scenario.spec().floors.len() - 1);
                document.adopt(document.edited(Edit::Underlay(floor, picture.clone()), 0.0)?);
            }
            Track::new(document, means.clone())
        };
        self.scenarios.iter().enumerate().map(track).collect()
    }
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
