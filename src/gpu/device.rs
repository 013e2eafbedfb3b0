//! An open device. Its failures become errors here, where wgpu would panic.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use wgpu::{Buffer, BufferUsages, CommandEncoder, ComputePass};

use super::adapter;
use super::faults::Faults;
use super::kernel::Compiled;
use crate::error::{Error, Result};

/// A submission takes tens of milliseconds, so one that outlasts two waits this long has hung.
const TIMEOUT: Duration = Duration::from_secs(60);
/// The device can start on so many repeats while the host encodes the next.
const REPEATS_PER_SUBMISSION: u32 = 32;
/// In bytes. Only maps of millions of cells, or crowds of many hundred thousands, have such uploads.
const LARGE_UPLOAD: usize = 16 << 20;

#[derive(Clone, Debug)]
pub struct Gpu {
    pub(super) device: wgpu::Device,
    pub(super) queue: wgpu::Queue,
    adapter: wgpu::Adapter,
    info: wgpu::AdapterInfo,
    largest_binding: u64,
    pub(super) dispatches: Arc<AtomicU64>,
    waits: Arc<AtomicU64>,
    /// Whether anything was submitted since the last wait.
    is_busy: Arc<AtomicBool>,
    /// Held to submit. A surface can be configured only while no other thread does that.
    gate: Arc<Mutex<()>>,
    /// Each kernel is compiled once, however many runs use it.
    compiled: Arc<Mutex<Compiled>>,
    faults: Faults,
}

impl PartialEq for Gpu {
    fn eq(&self, other: &Self) -> bool {
        self.device == other.device
    }
}

impl Drop for Gpu {
    /// wgpu can panic as it drops the queue of a device that was lost, so that one is never dropped.
    fn drop(&mut self) {
        if self.faults.is_lost() {
            std::mem::forget(self.queue.clone());
        }
    }
}

impl Gpu {
    /// Opens a device with the default limits, as every GPU has them. The one optional feature that
    /// it takes is timestamps, and only benchmarks use those.
    pub fn open(adapter: &wgpu::Adapter) -> Result<Self> {
        let info = adapter.get_info();
        let required_features = adapter.features() & wgpu::Features::TIMESTAMP_QUERY;
        // Buffers are few and large, so small blocks of memory cost no speed, and can be given back.
        let memory_hints = wgpu::MemoryHints::MemoryUsage;
        let descriptor =
            wgpu::DeviceDescriptor { required_features, memory_hints, ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|error| failure(&info, &format!("it cannot be opened: {error}")))?;

        Ok(Self {
            largest_binding: device.limits().max_storage_buffer_binding_size,
            dispatches: Arc::default(),
            waits: Arc::default(),
            is_busy: Arc::default(),
            faults: Faults::watch(&device),
            device,
            queue,
            adapter: adapter.clone(),
            info,
            gate: Arc::default(),
            compiled: Arc::default(),
        })
    }

    /// The same device for a new user, such as one simulation. An error stays with the user who
    /// caused it, and only the loss of the device concerns all.
    pub fn for_new_user(&self) -> Self {
        let mut gpu = self.clone();
        gpu.faults = self.faults.afresh();
        gpu
    }

    pub(super) fn compiled(&self) -> std::sync::MutexGuard<'_, Compiled> {
        self.compiled.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
    }

    pub fn device(&self) -> &wgpu::Device {
        &self.device
    }

    pub fn queue(&self) -> &wgpu::Queue {
        &self.queue
    }

    pub fn adapter(&self) -> &wgpu::Adapter {
        &self.adapter
    }

    pub fn info(&self) -> &wgpu::AdapterInfo {
        &self.info
    }

    /// The size of the largest buffer that a kernel can use, in bytes.
    pub fn largest_binding(&self) -> u64 {
        self.largest_binding
    }

    /// The same device, taken to have less room than it has.
    pub fn with_largest_binding(mut self, bytes: u64) -> Self {
        self.largest_binding = bytes;
        self
    }

    /// How many kernels have been dispatched on it.
    pub fn dispatches(&self) -> u64 {
        self.dispatches.load(Ordering::Relaxed)
    }

    /// How often the host has had to wait for it.
    pub fn waits(&self) -> u64 {
        self.waits.load(Ordering::Relaxed)
    }

    /// Submits what `record` encodes.
    pub fn submit<T>(&self, record: impl FnOnce(&mut CommandEncoder) -> T) -> T {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let outcome = record(&mut encoder);
        let (commands, _gate) = (encoder.finish(), self.gate.lock());
        self.faults.survive(|| self.queue.submit([commands]));
        self.is_busy.store(true, Ordering::Relaxed);
        outcome
    }

    /// A failure is left for the surface to report, since it may have been lost, not the device.
    pub fn configure(&self, surface: &wgpu::Surface, configuration: &wgpu::SurfaceConfiguration) {
        let _gate = self.gate.lock();
        self.forgiving(|| surface.configure(&self.device, configuration));
    }

    /// Keeps what `work` does wrong from counting as a failure of the device. It gives `None` if the
    /// driver fails meanwhile.
    pub fn forgiving<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let _scope = self.device.push_error_scope(wgpu::ErrorFilter::Validation);
        self.faults.survive(work)
    }

    /// Submits the dispatches that `record` encodes. Each one sees what those before it wrote.
    pub fn compute(&self, record: impl FnOnce(&mut ComputePass)) {
        self.submit(|encoder| record(&mut encoder.begin_compute_pass(&Default::default())));
    }

    /// Submits the dispatches that `record` encodes, so many times over.
    pub fn repeat(&self, times: u32, mut record: impl FnMut(&mut ComputePass)) {
        for done in (0..times).step_by(REPEATS_PER_SUBMISSION as usize) {
            let repeats = REPEATS_PER_SUBMISSION.min(times - done);
            self.compute(|pass| (0..repeats).for_each(|_| record(pass)));
        }
    }

    /// Waits until all that was submitted is done.
    pub fn wait(&self) -> Result<()> {
        self.waits.fetch_add(self.is_busy.swap(false, Ordering::Relaxed).into(), Ordering::Relaxed);
        let wait = wgpu::PollType::Wait { submission_index: None, timeout: Some(TIMEOUT) };
        let polled = self.faults.survive(|| match self.device.poll(wait.clone()) {
            // A process that was suspended, as with Ctrl-Z, wakes to find that its time is up.
            Err(wgpu::PollError::Timeout) => self.device.poll(wait),
            polled => polled,
        });
        self.check()?;
        polled.transpose().map(drop).map_err(|error| self.failure(error))
    }

    /// An upload is held in a copy until it has landed. This waits for a large one, so that such
    /// copies do not pile up.
    pub(super) fn after_upload(&self, bytes: usize) {
        if bytes >= LARGE_UPLOAD {
            self.submit(|_| {});
            // The next wait meets any failure again.
            drop(self.wait());
        }
    }

    /// Whether anything has failed so far.
    pub fn check(&self) -> Result<()> {
        self.faults.first().map_or(Ok(()), |fault| Err(self.failure(fault)))
    }

    /// Hands `decode` the first so many bytes of each buffer, joined, once all that was submitted
    /// is done.
    pub(super) fn read<T>(
        &self,
        parts: &[(&Buffer, usize)],
        decode: impl FnOnce(&[u8]) -> T,
    ) -> Result<T> {
        let copy = |encoder: &mut CommandEncoder, staging: &Buffer| {
            let mut offset = 0;
            for &(buffer, bytes) in parts {
                encoder.copy_buffer_to_buffer(buffer, 0, staging, offset, bytes as u64);
                offset += bytes as u64;
            }
        };
        self.download(parts.iter().map(|(_, bytes)| *bytes as u64).sum(), copy, decode)
    }

    /// Hands `decode` the `size` bytes that `copy` puts into the buffer that it is given.
    pub(super) fn download<T>(
        &self,
        size: u64,
        copy: impl FnOnce(&mut CommandEncoder, &Buffer),
        decode: impl FnOnce(&[u8]) -> T,
    ) -> Result<T> {
        if size == 0 {
            return Ok(decode(&[]));
        }
        let staging = self.buffer("staging", size, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        self.submit(|encoder| copy(encoder, &staging));
        let (sender, receiver) = mpsc::channel();
        staging.map_async(wgpu::MapMode::Read, .., move |mapped| drop(sender.send(mapped)));
        self.wait()?;
        // Another thread that polls this device may be the one to deliver the callback.
        let mapped = receiver.recv_timeout(TIMEOUT).map_err(|error| self.failure(error))?;
        mapped.map_err(|error| self.failure(error))?;
        let bytes = staging.get_mapped_range(..).map_err(|error| self.failure(error))?;
        Ok(decode(&bytes))
    }

    pub(super) fn buffer(&self, label: &str, size: u64, usage: BufferUsages) -> Buffer {
        let descriptor =
            wgpu::BufferDescriptor { label: Some(label), size, usage, mapped_at_creation: false };
        self.device.create_buffer(&descriptor)
    }

    /// Compares a count that the device kept with the host's. On Metal, a submission that timed
    /// out can look successful.
    pub fn check_count(&self, what: &str, done: u32, submitted: u32) -> Result<()> {
        if done != submitted {
            return Err(self.failure(format!("it ran {done} of {submitted} {what}")));
        }
        Ok(())
    }

    pub(super) fn failure(&self, cause: impl ToString) -> Error {
        failure(&self.info, &cause.to_string())
    }

    /// Loses the device, as a driver reset would.
    #[cfg(test)]
    pub fn lose(&self) {
        self.device.destroy();
    }
}

fn failure(info: &wgpu::AdapterInfo, cause: &str) -> Error {
    Error::machine(format!("the GPU ({}) failed: {}", adapter::label(info), cause.trim()))
        .help("--backend cpu runs without it")
}
