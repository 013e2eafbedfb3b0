//! Turns wgpu's callbacks and panics into faults that can be reported.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Once, OnceLock};

thread_local! {
    /// wgpu reports an error on the thread whose call caused it. Keeping it there tells apart the
    /// users of one device.
    static UNCLAIMED: RefCell<Option<String>> = const { RefCell::new(None) };
    static EXPECTS_PANIC: Cell<bool> = const { Cell::new(false) };
}

/// What has gone wrong for one user of a device.
#[derive(Clone, Debug, Default)]
pub struct Faults {
    /// Shared by all users of the device. Any error after it is a consequence.
    loss: Arc<OnceLock<String>>,
    first_error: Arc<OnceLock<String>>,
}

impl Faults {
    pub fn watch(device: &wgpu::Device) -> Self {
        let faults = Self::default();
        device.on_uncaptured_error(Arc::new(|error| {
            let cause = match error {
                wgpu::Error::OutOfMemory { .. } => "it ran out of memory".to_owned(),
                other => other.to_string(),
            };
            UNCLAIMED.with_borrow_mut(|first| *first = first.take().or(Some(cause)));
        }));
        let loss = faults.loss.clone();
        device.set_device_lost_callback(move |reason, detail| {
            loss.get_or_init(|| format!("the device was lost ({reason:?}) {detail}"));
        });
        faults
    }

    /// For a new user of the same device, whom the errors of others do not concern.
    pub fn afresh(&self) -> Self {
        UNCLAIMED.take();
        Self { loss: self.loss.clone(), first_error: Arc::default() }
    }

    /// The first fault so far.
    pub fn first(&self) -> Option<&String> {
        if let Some(cause) = UNCLAIMED.take() {
            self.first_error.get_or_init(|| cause);
        }
        self.loss.get().or(self.first_error.get())
    }

    pub fn is_lost(&self) -> bool {
        self.loss.get().is_some()
    }

    /// Runs one of the calls in which wgpu takes a failure of the driver as fatal, and panics.
    /// That counts as the loss of the device, and gives `None`.
    pub fn survive<T>(&self, call: impl FnOnce() -> T) -> Option<T> {
        static QUIET_HOOK: Once = Once::new();
        if !std::thread::panicking() {
            QUIET_HOOK.call_once(|| {
                let usual = panic::take_hook();
                panic::set_hook(Box::new(move |info| {
                    if !EXPECTS_PANIC.get() {
                        usual(info)
                    }
                }));
            });
        }
        EXPECTS_PANIC.set(true);
        let outcome = panic::catch_unwind(AssertUnwindSafe(call));
        EXPECTS_PANIC.set(false);
        if let Err(payload) = &outcome {
            let text = payload.downcast_ref::<String>().and_then(|it| it.trim().lines().last());
            self.loss.get_or_init(|| {
                format!("the device was lost: {}", text.unwrap_or_default().trim())
            });
        }
        outcome.ok()
    }
}
