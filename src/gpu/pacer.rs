//! Decides how much work goes into one submission.

use std::time::{Duration, Instant};

/// Long enough to hide the wait for the device, and far from the 2 s after which Windows resets it.
const TARGET: Duration = Duration::from_millis(40);
const MOST_STEPS: u32 = 256;

/// Learns how many steps fit into a batch. Results never depend on it.
pub struct Pacer {
    steps: u32,
}

impl Default for Pacer {
    fn default() -> Self {
        Self { steps: 1 }
    }
}

impl Pacer {
    /// Has `run` do a batch of at most `wanted` steps and wait for it.
    pub fn batch<T>(&mut self, wanted: u32, run: impl FnOnce(u32) -> T) -> T {
        let (steps, start) = (self.steps.min(wanted), Instant::now());
        let outcome = run(steps);
        let fitting = f64::from(steps) * TARGET.div_duration_f64(start.elapsed());
        self.steps = (fitting as u32).clamp(1, (2 * self.steps).min(MOST_STEPS));
        outcome
    }
}
