//! The choice of what a simulation runs on.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{Error, ErrorKind, Result};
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
    /// Whether a simulation may take the CPU in place of that GPU.
    is_auto: bool,
    note: Option<String>,
    interrupt: Option<Arc<AtomicBool>>,
}

impl Device {
    /// The best hardware GPU, or the CPU if there is none that works. A simulation also takes the
    /// CPU if it is so small that this is quicker, or if setting it up on the GPU fails.
    /// [`Simulation::device`](super::Simulation::device) tells which it took.
    pub fn auto() -> Self {
        match adapter::best_hardware().map(Self::on) {
            Some(Ok(device)) => Self { is_auto: true, ..device },
            Some(Err(error)) => Self::cpu_after(&error),
            None => Self::cpu_since("No usable hardware GPU was found"),
        }
    }

    /// The CPU reference engine.
    pub fn cpu() -> Self {
        Self { gpu: None, is_auto: false, note: None, interrupt: None }
    }

    fn cpu_since(reason: &str) -> Self {
        Self { note: Some(format!("{reason}, so the CPU engine runs.")), ..Self::cpu() }
    }

    fn cpu_after(failure: &Error) -> Self {
        Self::cpu_since(&format!(
            "In setting up, {}",
            failure.cause_and_help().0.trim_end_matches('.')
        ))
    }

    /// Why [`Self::auto`] took the CPU, as a sentence for people to read.
    pub fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }

    /// The same device, on which all runs stop with [`ErrorKind::Interrupted`] while `flag` is true. Another
    /// thread can set it. A simulation can go on once it is false again.
    #[must_use]
    pub fn interrupted_by(&self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: Some(flag), ..self.clone() }
    }

    pub(crate) fn check_interrupt(&self) -> Result<()> {
        match self.interrupt.as_ref().is_some_and(|it| it.load(Ordering::Relaxed)) {
            true => Err(Error::new(ErrorKind::Interrupted, "it was interrupted")),
            false => Ok(()),
        }
    }

    /// Whether a small simulation runs on the CPU.
    pub(super) fn may_take_cpu(&self) -> bool {
        self.is_auto || self.gpu.is_none()
    }

    /// Hands `work` the device that one simulation or plan is to run on, and the CPU if that fails and
    /// the choice is free.
    pub(crate) fn set_up<T>(&self, is_small: bool, work: impl Fn(Self) -> Result<T>) -> Result<T> {
        self.check_interrupt()?;
        let work = |device| work(Self { interrupt: self.interrupt.clone(), ..device });
        if self.is_auto && is_small {
            return work(Self::cpu_since("This scenario is too small to gain from the GPU"));
        }
        match work(Self { gpu: self.gpu.as_ref().map(Gpu::for_new_user), ..self.clone() }) {
            Err(error) if self.is_auto && error.kind() == ErrorKind::Machine => {
                work(Self::cpu_after(&error))
            }
            outcome => outcome,
        }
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
        Ok(Self { gpu: Some(Gpu::open(adapter)?), ..Self::cpu() })
    }

    /// The same device, taken to have less room in a buffer than it has.
    pub(crate) fn with_largest_binding(&self, bytes: u64) -> Self {
        Self { gpu: self.gpu.clone().map(|gpu| gpu.with_largest_binding(bytes)), ..self.clone() }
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
