//! The player's thread: it moves the tracks by the clock, and as it is ordered to.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::Mode;
use super::status::{Change, Notice, Order, Status};
use crate::error::{Error, ErrorKind, Result};
use crate::gpu::{Gpu, adapter};
use crate::model::time::Time;
use crate::output::text::{capitalized, set_flag};
use crate::simulation::Results;
use crate::view::Show;
use crate::view::session::Focus;
use crate::view::timeline;
use crate::view::track::{self, Track};

/// While playing, people are counted at most this often, and at most once per simulated second.
const COUNT_INTERVAL: Duration = Duration::from_millis(250);
/// During a seek, its progress is shown this often.
const GLIMPSE_INTERVAL: Duration = Duration::from_millis(1200);
/// How often files are looked at, and how long a pause can go without a look at the orders.
const IDLE: Duration = Duration::from_millis(200);
/// In wall-clock seconds. A run that lags further behind the clock does not make up the excess.
const MOST_DEBT: f64 = 1.0;
/// Above this many people, the scout would take the cores that a software adapter draws with.
const SMALL_CROWD: u32 = 5000;

const PREPARING: &str = "Placing people and planning routes";
const PLANNING: &str = "Planning routes";
const SEEKING: &str = "Working out that moment";

pub struct Deck {
    status: Status,
    outlet: Box<dyn Fn(&Status) + Send>,
    tracks: Vec<Track>,
    focuses: Vec<Focus>,
    /// A run pauses here, once.
    until: Time,
    looks_ahead: bool,
    draws_in_software: bool,
    /// When everyone was last counted, and in which simulated second.
    counted: Option<(Instant, u32)>,
    shown_at: Instant,
    /// How many changes it has handled. The status counts them only once its panes show them.
    changes: u32,
    is_closing: Arc<AtomicBool>,
}

impl Deck {
    pub fn new(
        show: &Show,
        gpu: &Gpu,
        mode: Mode,
        outlet: Box<dyn Fn(&Status) + Send>,
        is_closing: Arc<AtomicBool>,
    ) -> Result<Self> {
        let mut status = Status::still(Vec::new(), show.speed.unwrap_or(1.0));
        status.work = Some((PREPARING, Instant::now()));
        outlet(&status);
        let tracks = show.tracks(gpu, timeline::MEMORY)?;
        // An unfinished plan opens paused, or it would start to run once its first crowd is drawn.
        status.is_playing = mode != Mode::Paused
            && tracks.iter().all(|it| it.session.report.scenery.lacks().is_empty());
        Ok(Self {
            focuses: vec![Focus::default(); tracks.len()],
            status: Status { goal: Some(show.from), ..status },
            until: show.until,
            looks_ahead: mode != Mode::Benchmark,
            draws_in_software: adapter::is_software(gpu.info()),
            counted: None,
            shown_at: Instant::now(),
            changes: 0,
            outlet,
            tracks,
            is_closing,
        })
    }

    pub fn run(mut self, inbox: &Receiver<Order>) -> Result<Vec<Results>> {
        loop {
            match inbox.recv_timeout(self.time_to_spare()) {
                Ok(order) => self.obey(order)?,
                Err(RecvTimeoutError::Disconnected) => {
                    return self.tracks.iter().map(|it| it.run().results()).collect();
                }
                Err(RecvTimeoutError::Timeout) if self.status.goal.is_some() => self.seek()?,
                Err(RecvTimeoutError::Timeout) if self.reload()? => {}
                Err(RecvTimeoutError::Timeout) if self.status.is_moving() => self.keep_up()?,
                Err(RecvTimeoutError::Timeout) => continue,
            }
            if self.status.goal.is_none() || self.shown_at.elapsed() >= GLIMPSE_INTERVAL {
                self.publish()?;
            }
        }
    }

    fn now(&self) -> Time {
        track::clock(&self.tracks)
    }

    fn tick(&self) -> Time {
        track::tick(&self.tracks)
    }

    fn is_finished(&self) -> bool {
        self.tracks.iter().all(|it| it.run().is_finished())
    }

    fn time_to_spare(&self) -> Duration {
        match self.status.due().filter(|_| !self.is_finished()) {
            _ if self.status.goal.is_some() => Duration::ZERO,
            Some(due) => {
                Duration::try_from_secs_f64((self.now().seconds() - due) / self.status.speed)
                    .unwrap_or_default()
                    .min(IDLE)
            }
            None => IDLE,
        }
    }

    fn publish(&mut self) -> Result<()> {
        let second = self.now().0 / Time::SECOND.0;
        let is_moving = self.status.is_playing && !self.is_finished();
        let counts = !is_moving
            || self
                .counted
                .is_none_or(|(at, then)| then != second && at.elapsed() >= COUNT_INTERVAL);
        if counts {
            self.counted = Some((Instant::now(), second));
        }
        for (track, &focus) in self.tracks.iter_mut().zip(&self.focuses) {
            track.session.refresh(focus, counts)?;
        }
        self.status.changes = self.changes;
        self.status.panes = self.tracks.iter().map(Track::pane).collect();
        self.status.work.take_if(|_| self.status.goal.is_none());
        self.shown_at = Instant::now();
        (self.outlet)(&self.status);
        self.share_the_machine();
        Ok(())
    }

    /// Looking ahead gets what the viewer's own run and its picture leave over.
    fn share_the_machine(&mut self) {
        let Status { goal, speed, .. } = self.status;
        for track in self.tracks.iter_mut().filter(|_| self.looks_ahead) {
            let is_large = track.run().world.rules.people > SMALL_CROWD;
            let competes = self.status.is_moving()
                && (speed.is_infinite() || (self.draws_in_software && is_large));
            track.look_ahead(goal.is_none() && !competes);
        }
    }

    fn announce(&mut self, work: &'static str) {
        self.status.work = Some((work, Instant::now()));
        (self.outlet)(&self.status);
    }

    fn notify(&mut self, text: String, is_refusal: bool) {
        self.status.notice = Some(Notice { text, is_refusal, since: Instant::now() });
    }

    fn set_playing(&mut self, is_playing: bool) {
        self.status.is_playing = is_playing;
        self.status.anchor = Some((Instant::now(), self.now().seconds()));
    }

    /// Runs one batch toward the first tick that is not before the clock's time.
    fn keep_up(&mut self) -> Result<()> {
        let (due, speed) = (self.status.due().unwrap_or_default(), self.status.speed);
        let goal = Time(Time::from_seconds(due).0.next_multiple_of(self.tick().0));
        self.announce(PLANNING);
        track::advance(&mut self.tracks, goal.min(self.until))?;
        if self.now() + self.tick() > self.until {
            self.until = Time::NEVER;
            self.set_playing(false);
        } else if due - self.now().seconds() > MOST_DEBT * speed {
            self.status.anchor = Some((Instant::now(), self.now().seconds() + MOST_DEBT * speed));
        }
        Ok(())
    }

    fn head_for(&mut self, goal: Time) {
        if self.status.goal.replace(goal).is_none() {
            self.shown_at = Instant::now();
            self.share_the_machine();
            self.status.work = Some((SEEKING, Instant::now()));
        }
        (self.outlet)(&self.status);
    }

    /// Runs one batch toward the goal.
    fn seek(&mut self) -> Result<()> {
        let Some(goal) = self.status.goal else { return Ok(()) };
        self.tracks.iter_mut().try_for_each(|it| it.approach(goal))?;
        if !track::advance(&mut self.tracks, goal)? {
            (self.status.goal, self.counted) = (None, None);
            if self.now() > self.until {
                self.until = Time::NEVER;
            }
            self.set_playing(self.status.is_playing);
        }
        Ok(())
    }

    /// Finishes any seek, so that a save or a timed edit happens at the moment that was asked for.
    fn arrive(&mut self) -> Result<()> {
        while self.status.goal.is_some() && !self.is_closing.load(Ordering::Relaxed) {
            self.seek()?;
        }
        Ok(())
    }

    fn obey(&mut self, order: Order) -> Result<()> {
        self.counted = None;
        let from = self.status.goal.filter(|&it| it != Time::NEVER).unwrap_or(self.now());
        match order {
            Order::TogglePlay => self.set_playing(!self.status.is_playing),
            Order::Speed(speed) => {
                self.status.speed = speed;
                self.set_playing(self.status.is_playing);
            }
            Order::Step(ticks) => {
                self.set_playing(false);
                self.head_for(Time(from.0.saturating_add_signed(ticks * self.tick().0 as i32)));
            }
            Order::Skip(seconds) => {
                self.head_for(Time::from_seconds((from.seconds() + seconds).max(0.0)))
            }
            Order::Seek(goal) => self.head_for(goal),
            Order::Focus(side, focus) => {
                self.focuses[side] = focus;
                self.announce("Preparing the view");
            }
            Order::Change(side, change) => {
                self.status.notice = None;
                match self.change(side, change) {
                    Err(error) if error.kind() == ErrorKind::Input => {
                        self.notify(refusal(&error), true)
                    }
                    other => other?,
                }
                self.changes += 1;
            }
        }
        Ok(())
    }

    fn change(&mut self, side: usize, change: Change) -> Result<()> {
        if matches!(&change, Change::Save | Change::SaveCopy)
            || matches!(&change, Change::Edit(it) if it.is_timed())
        {
            self.arrive()?;
        }
        let (goal, track) = (self.status.goal.unwrap_or(self.now()), &self.tracks[side]);
        self.status.added = None;
        (self.outlet)(&Status { work: Some((PREPARING, Instant::now())), ..self.status.clone() });
        let revision = match change {
            Change::Edit(edit) => Some(track.document.edited(*edit, track.run().time())),
            Change::Undo => track.document.undone(),
            Change::Redo => track.document.redone(),
            Change::Save => return self.save(side, false),
            Change::SaveCopy => return self.save(side, true),
        };
        let Some(mut revision) = revision.transpose()? else { return Ok(()) };
        let added = revision.added.take();
        self.tracks[side].revise(revision)?;
        self.status.added = added.map(|it| (side, it));
        self.head_for(goal);
        Ok(())
    }

    /// A disk that fails must not end the window, which holds the only copy of the edits.
    fn save(&mut self, side: usize, as_copy: bool) -> Result<()> {
        let Track { document, session, .. } = &mut self.tracks[side];
        let (time, hash) = (session.simulation.time(), session.simulation.results()?.state_hash);
        let saved = match as_copy {
            true => document
                .save_copy(time, &hash)
                .map(|path| format!("Saved a copy as {}.", path.display())),
            false => document.save().map(|aside| {
                let aside = aside.map(|it| format!(" Your earlier edits are in {}.", it.display()));
                let mut flags =
                    Vec::from_iter(document.scenario.overrides().iter().map(|it| set_flag(it)));
                flags.extend(document.scenario.other_seed().map(|it| format!("--seed {it}")));
                flags.push(format!("--until {time}"));
                let flags = flags.join(" ");
                format!(
                    "Saved {}. `throng run` on it with {flags} gives the state hash {hash}.{}",
                    document.path.display(),
                    aside.unwrap_or_default()
                )
            }),
        };
        self.notify(saved.clone().unwrap_or_else(|it| refusal(&it)), saved.is_err());
        Ok(())
    }

    /// Returns whether a file has changed. After a mistake in it, the run goes on as it was.
    fn reload(&mut self) -> Result<bool> {
        let mut tracks = self.tracks.iter_mut().enumerate();
        let Some((side, revision)) =
            tracks.find_map(|(side, it)| Some((side, it.document.reloaded(IDLE)?)))
        else {
            return Ok(false);
        };
        self.announce(PREPARING);
        match revision.and_then(|it| self.tracks[side].revise(it)) {
            Ok(()) => {
                self.tracks[side].mistake = None;
                let document = &self.tracks[side].document;
                let edits = document
                    .unsaved()
                    .map_or("", |_| " Ctrl+Z brings back any edit that this has replaced.");
                self.notify(format!("Read {} again.{edits}", document.path.display()), false);
                self.head_for(Time::ZERO);
            }
            Err(error) if error.kind() == ErrorKind::Input => {
                self.tracks[side].mistake = Some(error.to_string());
                self.set_playing(self.status.is_playing);
            }
            Err(error) => return Err(error),
        }
        Ok(true)
    }
}

/// An error as a notice. It leaves out the line number, which is of a text that was never saved.
fn refusal(error: &Error) -> String {
    let key = error.location().map(|it| format!("{}: ", it.key)).unwrap_or_default();
    let advice = error.advice().map(|it| format!("\n{}", capitalized(it))).unwrap_or_default();
    format!("Not done. {key}{}{advice}", error.reason())
}
