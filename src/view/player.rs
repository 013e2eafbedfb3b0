//! Plays a session on a thread of its own: by the clock, and as it is ordered to.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use glam::DVec2;

use super::files::{self, Watcher};
use super::session::{Focus, Report, Session};
use super::{Origin, Show};
use crate::error::{Error, ErrorKind, Result};
use crate::gpu::Gpu;
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::scenario::spec::Spec;
use crate::simulation::{Device, Results};

/// While it plays, everyone is counted no more often than this, and once per simulated second.
const COUNT_INTERVAL: Duration = Duration::from_millis(250);
/// How often files are looked at, and how long a pause can go without a look at the orders.
const IDLE: Duration = Duration::from_millis(200);
/// A run that falls further behind the clock than this does not catch up on the rest.
const MOST_DEBT: f64 = 1.0;

pub enum Order {
    Play(bool),
    Speed(f64),
    Step,
    Restart,
    /// A key of an action, and its value.
    Act(&'static str, toml::Value),
    /// A hazard, by its inner radius.
    Place {
        floor: String,
        center: DVec2,
        radius: f64,
    },
    Focus(Focus),
    Save,
}

/// A hazard as it is written in an action, under a name that is new to the scenario.
pub fn hazard_action(spec: &Spec, floor: String, center: DVec2, radius: f64) -> toml::Value {
    let taken = Vec::from_iter(spec.all_hazards().map(|hazard| &hazard.label.name));
    let name = (1..).map(|number| format!("hazard-{number}")).find(|name| !taken.contains(&name));
    let [x, y, radius] =
        [center.x, center.y, radius].map(|meters| (meters * 100.0).round() / 100.0);
    let keys = [
        ("name", name.unwrap_or_default().into()),
        ("floor", floor.into()),
        ("center", vec![x, y].into()),
        ("inner_radius", radius.into()),
    ];
    toml::Table::from_iter(keys.map(|(key, value)| (key.to_owned(), value))).into()
}

/// All that a frame shows.
#[derive(Clone, Default)]
pub struct Status {
    pub report: Option<Report>,
    pub is_playing: bool,
    pub speed: f64,
    /// When it was last in step with the clock, and at which simulated time.
    anchor: Option<(Instant, f64)>,
    /// What it is in the middle of, and since when.
    pub work: Option<(&'static str, Instant)>,
    /// What is wrong with the file since it was last saved.
    pub mistake: Option<String>,
    pub notice: Option<(String, Instant)>,
}

impl Status {
    /// For a run that is stepped by hand.
    pub fn still(report: Report, speed: f64) -> Self {
        Self { report: Some(report), speed, ..Self::default() }
    }

    pub fn is_moving(&self) -> bool {
        self.is_playing && self.report.as_ref().is_some_and(|report| !report.is_finished)
    }

    /// Work that has taken long enough to need a sign, and for how long.
    pub fn long_work(&self) -> Option<(&'static str, Duration)> {
        self.work
            .map(|(work, since)| (work, since.elapsed()))
            .filter(|(_, taken)| *taken > 2 * IDLE || self.report.is_none())
    }

    pub fn title(&self) -> String {
        let Some(report) = &self.report else { return "Throng".to_owned() };
        let state = match (report.is_finished, self.is_playing) {
            (true, _) => format!("stopped at {:.1} s", report.now.seconds()),
            (false, true) => "playing".to_owned(),
            (false, false) => format!("paused at {:.1} s", report.now.seconds()),
        };
        let mistake = if self.mistake.is_some() { ", with a mistake in its file" } else { "" };
        format!("{}, {state}{mistake} - Throng", report.scenery.name)
    }

    /// Where the clock says that the run should be.
    fn due(&self) -> Option<f64> {
        let (since, from) = self.anchor.filter(|_| self.is_playing)?;
        Some(from + (since.elapsed().as_secs_f64() + 1e-9) * self.speed)
    }

    /// The moment to show, which lies within the last tick.
    pub fn time(&self, report: &Report) -> Time {
        if report.is_finished {
            // So that the last to leave finish their step.
            return report.now + Time::SECOND;
        }
        let earliest = Time(report.now.0.saturating_sub(report.world.rules.tick.0));
        self.due().map_or(report.now, Time::from_seconds).clamp(earliest, report.now)
    }
}

pub struct Player {
    orders: Sender<Order>,
    status: Arc<Mutex<Status>>,
    is_closing: Arc<AtomicBool>,
    thread: JoinHandle<Result<Results>>,
}

impl Player {
    /// `wake` is called whenever the status has changed.
    pub fn start(
        show: &Show,
        origin: Origin,
        gpu: &Gpu,
        plays: bool,
        wake: impl Fn() + Send + 'static,
    ) -> Self {
        let (orders, inbox) = mpsc::channel();
        let own =
            Status { speed: show.speed.unwrap_or(1.0), is_playing: plays, ..Status::default() };
        let status = Arc::new(Mutex::new(own.clone()));
        let mut outlet = Outlet { own, shared: status.clone(), wake: Box::new(wake) };
        let (scenario, device, gpu, until) =
            (show.scenario.clone(), show.device.clone(), gpu.clone(), show.until);
        let is_closing = Arc::new(AtomicBool::new(false));
        let closes = is_closing.clone();
        let thread = std::thread::spawn(move || {
            let watcher = Watcher::new(&origin.path, &scenario);
            outlet.announce(PREPARING);
            let session = Session::new(&scenario, &device, &gpu)?;
            let (focus, counted, saved_as) = (Focus::default(), None, None);
            Deck {
                outlet,
                session,
                scenario,
                device,
                gpu,
                origin,
                watcher,
                until,
                has_paused: false,
                focus,
                settings: Vec::new(),
                counted,
                saved_as,
            }
            .run(&inbox, &closes)
        });
        Self { orders, status, is_closing, thread }
    }

    pub fn order(&self, order: Order) {
        // A thread that has ended says why when it is joined.
        let _ = self.orders.send(order);
    }

    pub fn status(&self) -> Status {
        self.status.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn has_failed(&self) -> bool {
        self.thread.is_finished()
    }

    /// The results so far, unless the run had not begun.
    pub fn finish(self) -> Result<Option<Results>> {
        if self.status().report.is_none() && !self.has_failed() {
            return Ok(None);
        }
        self.is_closing.store(true, Ordering::Relaxed);
        drop(self.orders);
        self.thread
            .join()
            .unwrap_or_else(|_| Err(Error::machine("the simulation crashed")))
            .map(Some)
    }
}

const PREPARING: &str = "Placing people and planning routes";
const PLANNING: &str = "Planning routes";

/// The thread's own status, and the copy that frames read.
struct Outlet {
    own: Status,
    shared: Arc<Mutex<Status>>,
    wake: Box<dyn Fn() + Send>,
}

impl Outlet {
    fn publish(&self) {
        *self.shared.lock().unwrap_or_else(PoisonError::into_inner) = self.own.clone();
        (self.wake)();
    }

    fn announce(&mut self, work: &'static str) {
        self.own.work = Some((work, Instant::now()));
        self.publish();
    }

    fn notify(&mut self, notice: String) {
        self.own.notice = Some((notice, Instant::now()));
    }
}

/// What the thread works with.
struct Deck {
    outlet: Outlet,
    session: Session,
    /// As it was last read without a mistake.
    scenario: Scenario,
    device: Device,
    gpu: Gpu,
    origin: Origin,
    watcher: Watcher,
    /// A run pauses here, once.
    until: Time,
    has_paused: bool,
    focus: Focus,
    /// The last action on each share and weight, which a restart keeps.
    settings: Vec<(&'static str, toml::Value)>,
    /// When everyone was last counted, and in which simulated second.
    counted: Option<(Instant, u32)>,
    saved_as: Option<PathBuf>,
}

impl Deck {
    fn run(mut self, inbox: &Receiver<Order>, is_closing: &AtomicBool) -> Result<Results> {
        self.publish()?;
        self.set_playing(self.outlet.own.is_playing);
        loop {
            match inbox.recv_timeout(self.time_to_spare()) {
                Ok(Order::Restart) if is_closing.load(Ordering::Relaxed) => {}
                Ok(order) => self.obey(order)?,
                Err(RecvTimeoutError::Disconnected) => return self.session.simulation.results(),
                Err(RecvTimeoutError::Timeout) if self.watcher.has_news(IDLE) => self.reload()?,
                Err(RecvTimeoutError::Timeout) if self.outlet.own.is_moving() => self.keep_up()?,
                Err(RecvTimeoutError::Timeout) => continue,
            }
            self.publish()?;
        }
    }

    fn time_to_spare(&self) -> Duration {
        let (status, now) = (&self.outlet.own, self.session.simulation.time());
        match status.due().filter(|_| !self.session.simulation.is_finished()) {
            Some(due) => Duration::try_from_secs_f64((now - due) / status.speed)
                .unwrap_or_default()
                .min(IDLE),
            None => IDLE,
        }
    }

    fn publish(&mut self) -> Result<()> {
        let simulation = &self.session.simulation;
        let second = simulation.progress.now.0 / Time::SECOND.0;
        let is_moving = self.outlet.own.is_playing && !simulation.is_finished();
        let counts = !is_moving
            || self
                .counted
                .is_none_or(|(at, then)| then != second && at.elapsed() >= COUNT_INTERVAL);
        if counts {
            self.counted = Some((Instant::now(), second));
        }
        self.session.refresh(self.focus, counts)?;
        (self.outlet.own.report, self.outlet.own.work) = (Some(self.session.report.clone()), None);
        self.outlet.publish();
        Ok(())
    }

    fn set_playing(&mut self, is_playing: bool) {
        self.outlet.own.is_playing = is_playing;
        self.outlet.own.anchor = Some((Instant::now(), self.session.simulation.time()));
    }

    /// Runs one batch toward the first tick that is not before the clock's time.
    fn keep_up(&mut self) -> Result<()> {
        let (due, speed) = (self.outlet.own.due().unwrap_or_default(), self.outlet.own.speed);
        let goal = Time(
            Time::from_seconds(due).0.next_multiple_of(self.session.report.world.rules.tick.0),
        );
        self.outlet.announce(PLANNING);
        let simulation = &mut self.session.simulation;
        let until = if self.has_paused { Time::NEVER } else { self.until };
        simulation.advance(goal.min(until))?;
        if simulation.progress.now + simulation.world.rules.tick > until {
            self.has_paused = true;
            self.set_playing(false);
        } else if simulation.is_finished() {
            self.set_playing(true);
        } else if due - simulation.time() > MOST_DEBT * speed {
            self.outlet.own.anchor = Some((Instant::now(), simulation.time() + MOST_DEBT * speed));
        }
        Ok(())
    }

    fn obey(&mut self, order: Order) -> Result<()> {
        self.counted = None;
        match order {
            Order::Play(is_playing) => self.set_playing(is_playing),
            Order::Speed(speed) => {
                self.outlet.own.speed = speed;
                self.set_playing(self.outlet.own.is_playing);
            }
            Order::Step => {
                self.set_playing(false);
                self.outlet.announce(PLANNING);
                self.session.simulation.step()?;
            }
            Order::Restart => {
                self.outlet.announce(PREPARING);
                self.begin(Session::new(&self.scenario, &self.device, &self.gpu)?)?;
            }
            Order::Act(key, value) => {
                if value.is_float() {
                    self.settings.retain(|(other, _)| *other != key);
                    self.settings.push((key, value.clone()));
                }
                self.act(key, value)?;
            }
            Order::Place { floor, center, radius } => {
                let hazard =
                    hazard_action(self.session.simulation.scenario.spec(), floor, center, radius);
                self.act("hazard", hazard)?;
            }
            Order::Focus(focus) => {
                self.focus = focus;
                self.outlet.announce("Preparing the view");
            }
            Order::Save => {
                let saved =
                    files::save(&self.session.simulation, &self.origin.path, &mut self.saved_as);
                self.outlet.notify(saved.unwrap_or_else(|error| error.to_string()));
            }
        }
        Ok(())
    }

    fn act(&mut self, key: &str, value: toml::Value) -> Result<()> {
        self.outlet.announce(PLANNING);
        match self.session.simulation.act(key, value) {
            Err(error) if error.kind() == ErrorKind::Input => self.outlet.notify(error.to_string()),
            other => other?,
        }
        self.set_playing(self.outlet.own.is_playing);
        Ok(())
    }

    fn begin(&mut self, session: Session) -> Result<()> {
        (self.session, self.counted, self.saved_as, self.has_paused) = (session, None, None, false);
        self.settings.clone().into_iter().try_for_each(|(key, value)| self.act(key, value))?;
        self.set_playing(self.outlet.own.is_playing);
        Ok(())
    }

    /// After a mistake in the file, the run goes on as it was.
    fn reload(&mut self) -> Result<()> {
        self.outlet.announce(PREPARING);
        let opened = (self.origin.read)()
            .and_then(|it| Ok((Session::new(&it, &self.device, &self.gpu)?, it)));
        match opened {
            Ok((session, scenario)) => {
                self.watcher.follow(&self.origin.path, &scenario);
                (self.scenario, self.settings, self.outlet.own.mistake) =
                    (scenario, Vec::new(), None);
                self.outlet.notify(format!("Read {} again.", self.origin.path.display()));
                self.begin(session)
            }
            Err(error) if error.kind() == ErrorKind::Input => {
                self.watcher.follow_folder(self.scenario.folder());
                self.outlet.own.mistake = Some(error.to_string());
                self.set_playing(self.outlet.own.is_playing);
                Ok(())
            }
            Err(error) => Err(error),
        }
    }
}
