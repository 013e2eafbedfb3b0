//! Times frames.

use std::collections::VecDeque;
use std::fmt;
use std::time::{Duration, Instant};

use serde::Serialize;

use crate::output::text::{count, facts};

/// An hour's worth at 60 frames a second.
const MOST_FRAMES: usize = 216_000;

/// When the frames since the run was last set playing were shown, and the time that each showed.
#[derive(Default)]
pub struct Meter {
    frames: VecDeque<(Instant, f64)>,
    is_interrupted: bool,
}

#[derive(Serialize)]
pub struct FrameReport {
    drawn_on: String,
    pixels: [u32; 2],
    frames: u32,
    frames_per_s: f64,
    median_frame_ms: f64,
    /// 95 % of the frames took no longer.
    p95_frame_ms: f64,
    real_time_factor: f64,
}

impl Meter {
    pub fn note(&mut self, simulated: f64) {
        if std::mem::take(&mut self.is_interrupted) {
            self.frames.clear();
        }
        if self.frames.len() == MOST_FRAMES {
            self.frames.pop_front();
        }
        self.frames.push_back((Instant::now(), simulated));
    }

    /// The next frame begins a new series.
    pub fn interrupt(&mut self) {
        self.is_interrupted = true;
    }

    /// Frames and simulated seconds per second, over the last `span`.
    pub fn rates(&self, span: Duration) -> Option<[f64; 2]> {
        let (end, reached) = self.frames.back()?;
        let first = self
            .frames
            .partition_point(|(at, _)| *end - *at > span)
            .min(self.frames.len().checked_sub(2)?);
        let seconds = (*end - self.frames[first].0).as_secs_f64();
        Some([
            (self.frames.len() - 1 - first) as f64 / seconds,
            (reached - self.frames[first].1).max(0.0) / seconds,
        ])
    }

    pub fn report(&self, drawn_on: String, pixels: [u32; 2]) -> Option<FrameReport> {
        let [frames_per_s, real_time_factor] = self.rates(Duration::MAX)?;
        let mut times = Vec::from_iter(
            self.frames.iter().zip(self.frames.iter().skip(1)).map(|(a, b)| b.0 - a.0),
        );
        times.sort_unstable();
        let percentile =
            |percent: usize| times[(times.len() - 1) * percent / 100].as_secs_f64() * 1000.0;
        Some(FrameReport {
            drawn_on,
            pixels,
            frames: times.len() as u32,
            frames_per_s,
            median_frame_ms: percentile(50),
            p95_frame_ms: percentile(95),
            real_time_factor,
        })
    }
}

impl fmt::Display for FrameReport {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { drawn_on, pixels: [width, height], .. } = self;
        writeln!(
            f,
            "Benchmark: {} frames of {width} × {height} pixels on {drawn_on}\n",
            count(self.frames)
        )?;
        f.write_str(&facts([
            ("Frames/s", format!("{:.1}", self.frames_per_s)),
            ("Median frame", format!("{:.1} ms", self.median_frame_ms)),
            ("95 % within", format!("{:.1} ms", self.p95_frame_ms)),
            ("Real time ×", format!("{:.2}", self.real_time_factor)),
        ]))
    }
}
