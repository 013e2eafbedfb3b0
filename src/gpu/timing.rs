//! Times work by the device's own clock, and measures how fast its memory is.

use std::time::Instant;

use wgpu::{BufferUsages, ComputePass};

use super::{Buffers, Gpu};
use crate::error::Result;

impl Gpu {
    pub fn has_timestamps(&self) -> bool {
        self.device.features().contains(wgpu::Features::TIMESTAMP_QUERY)
    }

    /// Submits a pass for each of `jobs`, and returns the seconds that each took. It needs timestamps.
    pub fn time_passes<Job>(
        &self,
        jobs: &[Job],
        mut record: impl FnMut(&Job, &mut ComputePass),
    ) -> Result<Vec<f64>> {
        let count = 2 * jobs.len() as u32;
        let descriptor =
            wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count };
        let (query_set, bytes) = (&self.device.create_query_set(&descriptor), 8 * count as usize);
        let usage = BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC;
        let stamps = self.buffer("timestamps", bytes as u64, usage);
        let mut is_idle = Vec::new();
        self.submit(|encoder| {
            for (index, job) in (0..).zip(jobs) {
                let timestamp_writes = Some(wgpu::ComputePassTimestampWrites {
                    query_set,
                    beginning_of_pass_write_index: Some(2 * index),
                    end_of_pass_write_index: Some(2 * index + 1),
                });
                let descriptor = wgpu::ComputePassDescriptor { label: None, timestamp_writes };
                let before = self.dispatches();
                record(job, &mut encoder.begin_compute_pass(&descriptor));
                is_idle.push(self.dispatches() == before);
            }
            encoder.resolve_query_set(query_set, 0..count, &stamps, 0);
        });
        let stamps: Vec<[u64; 2]> = self.read(&[(&stamps, bytes)], bytemuck::pod_collect_to_vec)?;
        let period = f64::from(self.queue.get_timestamp_period()) / 1e9;
        // Not every driver stamps a pass that is empty.
        let seconds = |([start, end], is_idle): ([u64; 2], bool)| {
            if is_idle { 0.0 } else { end.saturating_sub(start) as f64 * period }
        };
        Ok(stamps.into_iter().zip(is_idle).map(seconds).collect())
    }

    /// The seconds that a copy of so many bytes between two buffers takes, in each of `trials`.
    pub fn time_copies(&self, bytes: usize, trials: usize) -> Result<Vec<f64>> {
        // The more copies there are between two waits, the less the waiting counts.
        const COPIES: u32 = 8;
        let mut buffers = Buffers::new(self);
        buffers.filled("one", &vec![1u8; bytes]);
        buffers.zeroed::<u8>("other", bytes);
        let [one, other] = ["one", "other"].map(|name| buffers.get(name));
        let trial = || {
            let start = Instant::now();
            self.submit(|encoder| {
                (0..COPIES).for_each(|_| encoder.copy_buffer_to_buffer(one, 0, other, 0, None))
            });
            self.wait().map(|()| start.elapsed().as_secs_f64() / f64::from(COPIES))
        };
        trial()?;
        (0..trials).map(|_| trial()).collect()
    }
}
