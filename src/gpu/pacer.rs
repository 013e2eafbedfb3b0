//! Decides how much work goes into one submission.

use std::time::{Duration, Instant};

/// Long enough to hide the wait for the device, and far from the 2 s after which Windows resets it.
const TARGET: Duration = Duration::from_millis(40);
const MOST_STEPS: u32 = 256;

/// Learns how many steps fit into a batch. Results never depend on it.
pub struct Pacer {
    steps: u32,
    fitting: u32,
}

impl Default for Pacer {
    fn default() -> Self {
        Self::starting_at(1)
    }
}

impl Pacer {
    /// For work of which so many steps are known to fit.
    pub fn starting_at(steps: u32) -> Self {
        Self { steps, fitting: steps }
    }

    /// How many steps like those of the last batch fit into one.
    pub fn fitting(&self) -> u32 {
        self.fitting
    }

    /// Has `run` do a batch of at most `wanted` steps and wait for it.
    pub fn batch<T>(&mut self, wanted: u32, run: impl FnOnce(u32) -> T) -> T {
        let (steps, start) = (self.steps.min(wanted), Instant::now());
        let outcome = run(steps);
        let fitting = f64::from(steps) * TARGET.div_duration_f64(start.elapsed());
        self.fitting = (fitting as u32).clamp(1, MOST_STEPS);
        self.steps = self.fitting.min(2 * self.steps);
        outcome
    }
}
