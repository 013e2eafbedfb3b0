//! What `view --bench` reports: how its frames went, and then how long it takes to reach a moment.

use std::fmt;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::meter::FrameReport;
use super::player::Status;
use crate::model::time::Time;
use crate::output::text::facts;

#[derive(Serialize)]
pub struct Benchmark {
    #[serde(flatten)]
    frames: FrameReport,
    checkpoints: usize,
    checkpoint_bytes: usize,
    /// From the order to the picture.
    slowest_seek_s: f64,
}

/// Times seeks once the run has stopped. It visits the tick before each checkpoint, which is the
/// slowest to reach, and then returns to where it began.
#[derive(Default)]
pub struct SeekTrial {
    /// The moments still to visit, taken from the end.
    goals: Option<Vec<Time>>,
    ordered: Option<(Time, Instant)>,
    slowest: Duration,
    checkpoints: usize,
    bytes: usize,
}

impl SeekTrial {
    /// Where to go next, after a frame has shown this status.
    pub fn next(&mut self, status: &Status) -> Option<Time> {
        if status.is_moving()
            || status.goal.is_some()
            || self.ordered.is_some_and(|it| it.0 != status.now())
        {
            return None;
        }
        let (pane, now) = (status.panes.first()?, status.now());
        self.slowest =
            self.slowest.max(self.ordered.take().map(|it| it.1.elapsed()).unwrap_or_default());
        let goals = self.goals.get_or_insert_with(|| {
            let times = pane.history.record().checkpoint_times();
            self.checkpoints = times.len();
            self.bytes = status.panes.iter().map(|it| it.history.record().bytes()).sum();
            let tick =
                status.panes.iter().map(|it| it.report.world.rules.tick.0).max().unwrap_or(1);
            let before = |time: Time| Time(time.0.saturating_sub(1) / tick * tick);
            [now].into_iter().chain(times.into_iter().chain([now]).map(before)).collect()
        });
        self.ordered = goals.pop().map(|it| (it, Instant::now()));
        self.ordered.map(|it| it.0)
    }

    pub fn is_over(&self) -> bool {
        self.goals.is_some() && self.ordered.is_none()
    }

    pub fn report(self, frames: FrameReport) -> Benchmark {
        Benchmark {
            frames,
            checkpoints: self.checkpoints,
            checkpoint_bytes: self.bytes,
            slowest_seek_s: self.slowest.as_secs_f64(),
        }
    }
}

impl fmt::Display for Benchmark {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let rewinding = [
            (
                "Checkpoints",
                format!("{}, in {:.0} MB", self.checkpoints, self.checkpoint_bytes as f64 / 1e6),
            ),
            ("Slowest seek", format!("{:.2} s", self.slowest_seek_s)),
        ];
        write!(f, "{}\n\n{}", self.frames, facts(rewinding))
    }
}
