//! Runs ahead to the end on a thread of its own, so that any moment can be reached from a
//! checkpoint.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;

use super::History;
use crate::error::Result;
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::simulation::{Device, Simulation};

/// It stops when it is dropped.
pub struct Scout {
    rests: Arc<AtomicBool>,
    stops: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Scout {
    /// The scout starts paused; see `set_resting`.
    pub fn new(history: Arc<History>, scenario: Scenario, device: &Device) -> Self {
        let (rests, stops) = (Arc::new(AtomicBool::new(true)), Arc::<AtomicBool>::default());
        let (own_rests, device) = (rests.clone(), device.interrupted_by(stops.clone()));
        // A fault that lies in the run comes up again when the viewer gets there.
        let thread =
            std::thread::spawn(move || drop(run_ahead(&history, &scenario, &device, &own_rests)));
        Self { rests, stops, thread: Some(thread) }
    }

    pub fn set_resting(&self, rests: bool) {
        self.rests.store(rests, Ordering::Relaxed);
        self.thread.iter().for_each(|it| it.thread().unpark());
    }
}

impl Drop for Scout {
    fn drop(&mut self) {
        self.stops.store(true, Ordering::Relaxed);
        self.set_resting(false);
        drop(self.thread.take().map(JoinHandle::join));
    }
}

fn run_ahead(
    history: &History,
    scenario: &Scenario,
    device: &Device,
    rests: &AtomicBool,
) -> Result<()> {
    let mut own: Option<Simulation> = None;
    while !history.record().is_complete {
        if rests.load(Ordering::Relaxed) {
            std::thread::park();
            continue;
        }
        // The viewer's own run may have got further meanwhile.
        let run = match own.take().filter(|it| it.progress.now >= history.start_for(Time::NEVER)) {
            Some(run) => own.insert(run),
            None => own.insert(history.resume(Time::NEVER, scenario, device)?),
        };
        if !history.advance(run, Time::NEVER)? && run.is_finished() {
            break;
        }
    }
    Ok(())
}
