//! Results go to standard output; notes and progress go to standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::{Mutex, mpsc};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::error::{Error, Result};
use crate::simulation::engine::Progress;

pub const PREPARING: &str = "Placing people and planning routes";

pub fn print(text: impl Display) -> Result<()> {
    match writeln!(io::stdout(), "{text}") {
        // A reader such as `head` may have seen enough.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::machine(format!("standard output cannot be written: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn note(text: impl Display) {
    // There is nowhere left to report a failure to.
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn warn(warnings: &[String]) {
    for warning in warnings {
        note(format_args!("warning: {warning}"));
    }
}

/// A sign of life, until it is dropped. Like the bar, it shows only on a terminal.
pub fn spinner(activity: &str) -> ProgressBar {
    let spinner = ProgressBar::new_spinner()
        .with_message(activity.to_owned())
        .with_finish(ProgressFinish::AndClear);
    spinner.enable_steady_tick(Duration::from_millis(100));
    spinner
}

/// A step of the set-up, until it is dropped. Where no spinner shows, as in a log, a step that
/// takes more than a second is named once.
pub struct Activity {
    _spinner: ProgressBar,
    /// Dropping it tells the timer thread that the step has ended.
    _running: mpsc::Sender<()>,
}

impl Activity {
    pub fn start(name: &'static str) -> Self {
        let (spinner, (running, ended)) = (spinner(name), mpsc::channel());
        if spinner.is_hidden() {
            // Without the thread, the work only goes unannounced.
            let _ = std::thread::Builder::new().spawn(move || {
                if ended.recv_timeout(Duration::from_secs(1))
                    == Err(mpsc::RecvTimeoutError::Timeout)
                {
                    note(format_args!("{name}..."));
                }
            });
        }
        Self { _spinner: spinner, _running: running }
    }
}

/// How many of those who can leave have left.
pub struct Bar {
    bar: ProgressBar,
    walking: u32,
}

impl Bar {
    pub fn new(label: &str, walking: u32) -> Self {
        let style = ProgressStyle::with_template(
            "{prefix} {wide_bar} {human_pos} of {human_len} out at {msg}",
        )
        .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(walking.into()).with_style(style).with_prefix(label.to_owned());
        Self { bar: bar.with_finish(ProgressFinish::AndClear), walking }
    }

    pub fn show(&self, progress: Progress) {
        self.bar.set_position(self.walking.saturating_sub(progress.walking).into());
        self.bar.set_message(format!("{:.0} s", progress.now.seconds()));
    }
}

/// How many runs of a study's round are done. Where no bar shows, as in a log, that is said twice a
/// minute.
pub struct Tally {
    bar: ProgressBar,
    last_said: Mutex<Instant>,
}

impl Tally {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {human_pos} of {human_len} runs")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        Self {
            bar: ProgressBar::new(0).with_style(style).with_finish(ProgressFinish::AndClear),
            last_said: Instant::now().into(),
        }
    }

    pub fn show(&self, done: usize, all: usize) {
        self.bar.set_length(all as u64);
        self.bar.set_position(done as u64);
        if let Ok(mut last_said) = self.last_said.lock()
            && self.bar.is_hidden()
            && last_said.elapsed() > Duration::from_secs(30)
        {
            note(format_args!("{done} of {all} runs are done."));
            *last_said = Instant::now();
        }
    }
}
