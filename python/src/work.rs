//! What all calls share: the devices, Ctrl-C, and errors as Python has them.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use throng::{Device, Error, ErrorKind};

pub fn raise(error: Error) -> PyErr {
    let class = if error.kind() == ErrorKind::Input { "InputError" } else { "MachineError" };
    let (file, key) = error.location().map(|it| (&it.file, &it.key)).unzip();
    let at = error.location().and_then(|it| it.line_and_column);
    let arguments = (
        error.to_string(),
        error.reason(),
        error.advice(),
        file,
        at.map(|it| it[0]),
        at.map(|it| it[1]),
        key,
    );
    Python::attach(|py| {
        let exception =
            py.import("throng._errors").and_then(|it| it.call_method1(class, arguments));
        exception.map_or_else(|failure| failure, PyErr::from_value)
    })
}

pub fn json(value: &impl serde::Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(|it| PyValueError::new_err(it.to_string()))
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A backend, and the name of an adapter.
pub type Hardware = (String, Option<String>);

/// A device, with the flag that stops its runs.
#[derive(Clone)]
pub struct Worker {
    pub device: Device,
    pub interrupt: Arc<AtomicBool>,
}

impl Worker {
    /// Each device is opened once.
    pub fn on(py: Python, hardware: Hardware) -> PyResult<Self> {
        static DEVICES: Mutex<BTreeMap<Hardware, Device>> = Mutex::new(BTreeMap::new());
        let known = lock(&DEVICES).get(&hardware).cloned();
        let device = py.detach(|| match (known, &hardware.0[..], &hardware.1) {
            (Some(device), ..) => Ok(device),
            (_, "auto" | "gpu", Some(name)) => Device::gpu_named(name).map_err(raise),
            (_, "auto", None) => Ok(Device::auto()),
            (_, "gpu", None) => Device::gpu().map_err(raise),
            (_, "cpu", None) => Ok(Device::cpu()),
            _ => Err(PyValueError::new_err(
                "the backend is 'auto', 'gpu' or 'cpu', and the last takes no adapter",
            )),
        })?;
        let interrupt = Arc::<AtomicBool>::default();
        let worker = Self { device: device.interrupted_by(interrupt.clone()), interrupt };
        lock(&DEVICES).insert(hardware, device);
        Ok(worker)
    }

    /// Does `work` on another thread. This one waits without the GIL, and wakes to let Python see
    /// Ctrl-C.
    pub fn work<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce() -> throng::Result<T> + Send,
    ) -> PyResult<T> {
        let (is_done, caller) = (AtomicBool::new(false), thread::current());
        thread::scope(|scope| {
            let running = thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, || {
                let outcome = work();
                is_done.store(true, Ordering::Release);
                caller.unpark();
                outcome
            })?;
            let mut signal = Ok(());
            while signal.is_ok() && !is_done.load(Ordering::Acquire) && !running.is_finished() {
                py.detach(|| thread::park_timeout(Duration::from_millis(50)));
                signal = py.check_signals();
            }
            self.interrupt.store(signal.is_err(), Ordering::Relaxed);
            let outcome = py.detach(|| running.join());
            self.interrupt.store(false, Ordering::Relaxed);
            signal.and_then(|()| {
                outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map_err(raise)
            })
        })
    }
}
