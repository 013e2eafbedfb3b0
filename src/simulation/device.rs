//! The choice of what a simulation runs on.

use crate::error::{Error, Result};
use crate::gpu::{Gpu, adapter};

/// What simulations run on: a GPU or the CPU.
///
/// In the layered model, every device gives the same result, bit for bit. Steering is in floats,
/// so there a run repeats exactly only on the same device.
///
/// One device can serve many simulations.
#[derive(Clone, Debug)]
pub struct Device {
    pub(crate) gpu: Option<Gpu>,
}

impl Device {
    /// The best hardware GPU, or the CPU if there is none that works. A scenario that is too large
    /// for that GPU runs on the CPU too.
    pub fn auto() -> Self {
        Self { gpu: adapter::best_hardware().and_then(|adapter| Gpu::open(adapter).ok()) }
    }

    /// The CPU reference engine.
    pub fn cpu() -> Self {
        Self { gpu: None }
    }

    /// The best adapter, even a software one. It never falls back to the CPU engine, so it is an
    /// error if there is none.
    pub fn gpu() -> Result<Self> {
        let none =
            || Error::machine("no usable GPU adapter was found").help(adapter::install_help());
        Self::on(adapter::best().ok_or_else(none)?)
    }

    /// The best adapter that has `name` in its name, in any letter case. It is an error if there
    /// is none.
    pub fn gpu_named(name: &str) -> Result<Self> {
        Self::on(adapter::named(name)?)
    }

    fn on(adapter: &wgpu::Adapter) -> Result<Self> {
        Ok(Self { gpu: Some(Gpu::open(adapter)?) })
    }

    /// The same device, taken to have less room in a buffer than it has.
    pub(crate) fn with_largest_binding(&self, bytes: u64) -> Self {
        Self { gpu: self.gpu.clone().map(|gpu| gpu.with_largest_binding(bytes)) }
    }

    /// `"gpu"` or `"cpu"`.
    pub fn backend(&self) -> &'static str {
        if self.gpu.is_some() { "gpu" } else { "cpu" }
    }

    /// A name for people to read. That of a software adapter says so.
    pub fn name(&self) -> String {
        match (&self.gpu, rayon::current_num_threads()) {
            (Some(gpu), _) => adapter::label(gpu.info()),
            (None, 1) => "CPU reference, 1 thread".to_owned(),
            (None, threads) => format!("CPU reference, {threads} threads"),
        }
    }
}
