//! What the player is told, and what it tells.

use std::time::{Duration, Instant};

use crate::model::time::Time;
use crate::view::document::edit::Edit;
use crate::view::document::figure::FigureId;
use crate::view::session::{Focus, Report};
use crate::view::track::Pane;

/// Work that takes longer than this is shown with a spinner.
const LONG: Duration = Duration::from_millis(400);

/// An order to the player. A `usize` is a side: 0, or 1 for the scenario that is compared.
pub enum Order {
    TogglePlay,
    Speed(f64),
    /// Pauses, so many ticks later or earlier.
    Step(i32),
    /// By so many seconds.
    Skip(f64),
    Seek(Time),
    Focus(usize, Focus),
    Change(usize, Change),
}

/// A change to a document or its file.
pub enum Change {
    Edit(Box<Edit>),
    Undo,
    Redo,
    Save,
    SaveCopy,
}

#[derive(Clone)]
pub struct Notice {
    pub text: String,
    pub is_refusal: bool,
    pub since: Instant,
}

/// All that a frame shows.
#[derive(Clone, Default)]
pub struct Status {
    /// One for each side. There are none until the run has begun.
    pub panes: Vec<Pane>,
    pub is_playing: bool,
    pub speed: f64,
    /// When it was last in step with the clock, and at which simulated time.
    pub(super) anchor: Option<(Instant, f64)>,
    /// The moment within the last tick that a film shows.
    pub shown: Option<Time>,
    /// The moment that it is on its way to.
    pub goal: Option<Time>,
    /// What it is in the middle of, and since when.
    pub work: Option<(&'static str, Instant)>,
    pub notice: Option<Notice>,
    /// How many changes the player has handled, and the side and figure that the last one added.
    pub changes: u32,
    pub added: Option<(usize, FigureId)>,
}

impl Status {
    /// For a run that is stepped by hand.
    pub fn still(panes: Vec<Pane>, speed: f64) -> Self {
        Self { panes, speed, ..Self::default() }
    }

    /// The clock that the sides share.
    pub fn now(&self) -> Time {
        self.panes.iter().map(|it| it.report.now).max().unwrap_or_default()
    }

    pub fn is_moving(&self) -> bool {
        self.is_playing && self.goal.is_none() && self.panes.iter().any(|it| !it.report.is_finished)
    }

    /// Work that has taken long enough to be shown, and how long it has taken.
    pub fn long_work(&self) -> Option<(&'static str, Duration)> {
        self.work
            .map(|(work, since)| (work, since.elapsed()))
            .filter(|(_, taken)| *taken > LONG || self.panes.is_empty())
    }

    /// A side's name, with the overrides that the other side lacks.
    pub fn name_of(&self, pane: &Pane) -> String {
        let own = pane
            .overrides
            .iter()
            .filter(|it| self.panes.iter().any(|other| !other.overrides.contains(it)));
        own.fold(pane.report.scenery.name.clone(), |name, it| format!("{name}, {it}"))
    }

    pub fn title(&self) -> String {
        let names = Vec::from_iter(self.panes.iter().map(|it| it.report.scenery.name.as_str()));
        let Some(first) = self.panes.first() else { return "Throng".to_owned() };
        let (now, lacks) = (self.now().seconds(), first.report.scenery.lacks());
        let state = match self.is_playing {
            _ if !lacks.is_empty() => format!("needs {}", lacks.join(" and ")),
            _ if self.goal.is_some() => "seeking".to_owned(),
            _ if self.panes.iter().all(|it| it.report.is_finished) => {
                format!("stopped at {now:.1} s")
            }
            true => "playing".to_owned(),
            false => format!("paused at {now:.1} s"),
        };
        let remark =
            |text, holds: fn(&Pane) -> bool| if self.panes.iter().any(holds) { text } else { "" };
        let mistake = remark(", with a mistake in its file", |it| it.mistake.is_some());
        format!(
            "{}, {state}{mistake}{} - Throng",
            names.join(" and "),
            remark(", unsaved", |it| it.unsaved.is_some())
        )
    }

    /// Where the clock says that the run should be.
    pub(super) fn due(&self) -> Option<f64> {
        let (since, from) = self.anchor.filter(|_| self.is_playing && self.goal.is_none())?;
        Some(from + (since.elapsed().as_secs_f64() + 1e-9) * self.speed)
    }

    /// The moment to show, which lies within the last tick.
    pub fn time(&self, report: &Report) -> Time {
        if report.is_finished {
            // So that the last to leave finish their step.
            return report.now + Time::SECOND;
        }
        let earliest = Time(report.now.0.saturating_sub(report.world.rules.tick.0));
        self.due()
            .map(Time::from_seconds)
            .or(self.shown)
            .unwrap_or(report.now)
            .clamp(earliest, report.now)
    }
}
