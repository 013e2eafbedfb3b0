//! What is known of a whole run: checkpoints to go back to, how it went, and what is due when.

pub mod events;
pub mod scout;
#[cfg(test)]
mod tests;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Instant;

use crate::error::Result;
use crate::model::fields::congestion::Zones;
use crate::model::fields::congestion::cpu::count_zones;
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::simulation::checkpoint::{Checkpoint, Moment};
use crate::simulation::monitor::CongestionMonitor;
use crate::simulation::{Device, Simulation};
use crate::world::World;
use crate::world::bottlenecks::{self, Bottleneck};

/// The bytes that the checkpoints of all runs in a window may take.
pub const MEMORY: usize = 400 << 20;
/// A run is sampled this often.
pub const SAMPLE_INTERVAL: Time = Time(2 * Time::SECOND.0);
/// Checkpoints are at least this far apart: in simulated time, and in the seconds that it took to
/// get there.
const LEAST_SPAN: Time = Time(10 * Time::SECOND.0);
const LEAST_WORK: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    /// The people who have yet to get out, and can.
    pub walking: u32,
    /// The bottlenecks that are congested.
    pub congested: u32,
}

/// The checkpoints and samples of a run. Any simulation of it can add to them, from any thread.
pub struct History {
    /// As it is before any action.
    pub world: World,
    pub bottlenecks: Arc<Vec<Bottleneck>>,
    zones: Zones,
    memory: usize,
    record: Arc<Mutex<Record>>,
    /// The thread that compresses the latest checkpoint, so that the run need not wait for that.
    packer: Mutex<Option<JoinHandle<()>>>,
}

#[derive(Default)]
pub struct Record {
    /// How far the run is known, and whether it ends there.
    pub reached: Time,
    pub is_complete: bool,
    /// One at the end of each [`SAMPLE_INTERVAL`].
    pub samples: Vec<Sample>,
    /// In order, each with the seconds of work since the one before.
    checkpoints: Vec<(Arc<Checkpoint>, f64)>,
    saved_at: Time,
    /// In wall-clock seconds: the work since the last checkpoint, and how much must come before the
    /// next. That spacing grows as checkpoints are thinned out.
    work: f64,
    spacing: f64,
    monitor: CongestionMonitor,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl History {
    /// Its checkpoints take at most `memory` bytes.
    pub fn new(scenario: &Scenario, memory: usize) -> Result<Self> {
        let world = World::new(scenario)?;
        let bottlenecks = bottlenecks::watched_or_found(scenario.spec(), &world);
        let zones = bottlenecks::zones(&bottlenecks);
        Ok(Self {
            world,
            bottlenecks: bottlenecks.into(),
            zones,
            memory,
            record: Arc::default(),
            packer: Mutex::default(),
        })
    }

    pub fn record(&self) -> MutexGuard<'_, Record> {
        lock(&self.record)
    }

    /// Waits until the latest checkpoint is in the record.
    fn settle(&self) -> MutexGuard<'_, Option<JoinHandle<()>>> {
        let mut packer = lock(&self.packer);
        drop(packer.take().map(JoinHandle::join));
        packer
    }

    /// The time of the last checkpoint that is not after `goal`, or 0.
    pub fn start_for(&self, goal: Time) -> Time {
        self.record().last_before(goal).map_or(Time::ZERO, |it| it.moment.time)
    }

    /// A simulation at the last checkpoint that is not after `goal`, or at time 0.
    pub fn resume(&self, goal: Time, scenario: &Scenario, device: &Device) -> Result<Simulation> {
        drop(self.settle());
        let checkpoint = self.record().last_before(goal).cloned();
        Simulation::at_checkpoint(&self.world, scenario, checkpoint.as_deref(), device)
    }

    /// Runs one batch toward `goal`, and keeps what is new. Returns false if there was none left to
    /// run.
    pub fn advance(&self, run: &mut Simulation, goal: Time) -> Result<bool> {
        // A checkpoint is saved on leaving a moment, so that the picture of it need not wait.
        if run.ticks_until(goal) > 0 {
            self.save_if_due(run)?;
        }
        let (start, next_sample) = (Instant::now(), self.record().next_sample());
        let has_moved = run.advance(goal.min(next_sample))?;
        let (work, now) = (start.elapsed().as_secs_f64(), run.progress.now);
        if now < self.record().reached {
            return Ok(has_moved);
        }
        let counts = (now == next_sample)
            .then(|| run.engine.occupancy().map(|it| count_zones(&self.zones, &it)));
        let counts = counts.transpose()?;
        let mut record = self.record();
        if let Some(counts) = counts.filter(|_| record.next_sample() == now) {
            record.monitor.update(&self.bottlenecks, &counts, now);
            let congested = record.monitor.congested().count() as u32;
            record.samples.push(Sample { walking: run.progress.walking, congested });
        }
        if now >= record.reached {
            (record.reached, record.is_complete, record.work) =
                (now, run.is_finished(), record.work + work);
        }
        Ok(has_moved)
    }

    fn save_if_due(&self, run: &Simulation) -> Result<()> {
        let (mut record, now) = (self.record(), run.progress.now);
        if self.memory == 0 || now < record.reached || !record.is_checkpoint_due(now) {
            return Ok(());
        }
        let work = std::mem::take(&mut record.work);
        record.saved_at = now;
        // Frames read the record, and must not wait for this.
        drop(record);
        let (state, record, memory) = (run.save()?, self.record.clone(), self.memory);
        let mut packer = self.settle();
        *packer = Some(std::thread::spawn(move || {
            let checkpoint = Checkpoint::of(&state);
            lock(&record).keep(checkpoint, work, memory);
        }));
        Ok(())
    }

    /// Forgets all that comes after a moment.
    pub fn cut(&self, moment: Moment) {
        if !Moment::END.is_after(moment) {
            return;
        }
        drop(self.settle());
        let mut record = self.record();
        record.checkpoints.retain(|(it, _)| !it.moment.is_after(moment));
        record.saved_at = record.saved_at.min(moment.time);
        record.samples.truncate((moment.time.0 / SAMPLE_INTERVAL.0) as usize);
        (record.reached, record.is_complete) = (record.reached.min(moment.time), false);
        // The work since the last checkpoint is not known, so the next one is due.
        (record.work, record.monitor) =
            (record.spacing.max(LEAST_WORK), CongestionMonitor::default());
    }
}

impl Record {
    pub fn checkpoint_times(&self) -> Vec<Time> {
        self.checkpoints.iter().map(|(it, _)| it.moment.time).collect()
    }

    pub fn bytes(&self) -> usize {
        self.checkpoints.iter().map(|(it, _)| it.bytes()).sum()
    }

    fn last_before(&self, goal: Time) -> Option<&Arc<Checkpoint>> {
        self.checkpoints.iter().map(|(it, _)| it).rfind(|it| it.moment.time <= goal)
    }

    fn next_sample(&self) -> Time {
        Time((self.samples.len() as u32 + 1) * SAMPLE_INTERVAL.0)
    }

    fn is_checkpoint_due(&self, now: Time) -> bool {
        now >= self.saved_at + LEAST_SPAN && self.work >= self.spacing.max(LEAST_WORK)
    }

    /// Adds a checkpoint. While they exceed `memory`, the one whose loss leaves the least gap goes.
    fn keep(&mut self, checkpoint: Checkpoint, work: f64, memory: usize) {
        let place =
            self.checkpoints.partition_point(|(it, _)| it.moment.time < checkpoint.moment.time);
        self.checkpoints.insert(place, (Arc::new(checkpoint), work));
        while self.bytes() > memory {
            let gaps = self.checkpoints.windows(2).map(|it| it[0].1 + it[1].1).enumerate();
            let Some((index, gap)) = gaps.min_by(|a, b| a.1.total_cmp(&b.1)) else {
                // Not even one fits.
                (self.checkpoints, self.spacing) = (Vec::new(), f64::INFINITY);
                return;
            };
            self.checkpoints.remove(index);
            (self.checkpoints[index].1, self.spacing) = (gap, self.spacing.max(gap / 2.0));
        }
    }
}
