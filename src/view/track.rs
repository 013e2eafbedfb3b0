//! One scenario in the window: its document, its run, and the way to any moment of that.

use std::path::PathBuf;
use std::sync::Arc;

use super::document::figure::{self, Figure};
use super::document::{Cause, Document, Revision, Unsaved};
use super::session::{Report, Session};
use super::timeline::History;
use super::timeline::events::{self, Event};
use super::timeline::scout::Scout;
use super::underlay::Picture;
use crate::error::Result;
use crate::gpu::Gpu;
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::scenario::spec::Underlay;
use crate::simulation::checkpoint::Moment;
use crate::simulation::{Device, Simulation};

/// What a track runs and is drawn on, and the bytes that its checkpoints may take.
#[derive(Clone)]
pub struct Means {
    pub device: Device,
    pub gpu: Gpu,
    pub memory: usize,
}

/// A track, as a frame needs to know it.
#[derive(Clone)]
pub struct Pane {
    pub report: Report,
    pub history: Arc<History>,
    pub figures: Arc<[Figure]>,
    pub events: Arc<[Event]>,
    pub underlays: Vec<(Underlay, Arc<Picture>)>,
    /// Each as `KEY=VALUE`.
    pub overrides: Vec<String>,
    pub unsaved: Option<Unsaved>,
    /// How many edits can be undone, and how many redone.
    pub depths: [usize; 2],
    /// What is wrong with its files since they were last saved.
    pub mistake: Option<String>,
}

pub struct Track {
    pub document: Document,
    pub session: Session,
    pub mistake: Option<String>,
    history: Arc<History>,
    scout: Option<Scout>,
    events: Arc<[Event]>,
    /// One for each underlay.
    pictures: Vec<(PathBuf, Arc<Picture>)>,
    means: Means,
}

/// The scenario with its maps switched on, since the window may show them at any time.
pub fn with_maps(scenario: &Scenario) -> Result<Scenario> {
    let mut scenario = scenario.clone();
    scenario.wants_maps = true;
    if scenario.spec().maps.enabled == Some(false) {
        scenario.set("maps.enabled", "true")?;
    }
    Ok(scenario)
}

fn begin(scenario: &Scenario, means: &Means) -> Result<(Arc<History>, Session)> {
    let history = History::new(scenario, means.memory)?;
    let run = history.resume(Time::ZERO, scenario, &means.device)?;
    let session = Session::new(run, history.bottlenecks.clone(), &means.gpu)?;
    Ok((Arc::new(history), session))
}

fn pictures(
    scenario: &Scenario,
    known: &[(PathBuf, Arc<Picture>)],
) -> Result<Vec<(PathBuf, Arc<Picture>)>> {
    let picture = |underlay: &Underlay| {
        let path = scenario.folder().join(&underlay.file);
        let blame = |error| scenario.error(underlay.label.key.field("file").blame(error));
        match known.iter().find(|it| it.0 == path) {
            Some(known) => Ok(known.clone()),
            None => Ok((path.clone(), Arc::new(Picture::read(&path).map_err(blame)?))),
        }
    };
    scenario.spec().underlays.iter().map(picture).collect()
}

fn events_of(scenario: &Scenario) -> Arc<[Event]> {
    events::all(scenario, &figure::own_values(scenario)).into()
}

impl Track {
    pub fn new(document: Document, means: Means) -> Result<Self> {
        let pictures = pictures(&document.scenario, &[])?;
        let (history, session) = begin(&with_maps(&document.scenario)?, &means)?;
        let events = events_of(&document.scenario);
        Ok(Self { document, session, mistake: None, history, scout: None, events, pictures, means })
    }

    pub fn run(&self) -> &Simulation {
        &self.session.simulation
    }

    pub fn pane(&self) -> Pane {
        let pictures = self.pictures.iter().map(|it| it.1.clone());
        Pane {
            report: self.session.report.clone(),
            history: self.history.clone(),
            figures: self.document.figures.clone(),
            events: self.events.clone(),
            underlays: self
                .document
                .scenario
                .spec()
                .underlays
                .iter()
                .cloned()
                .zip(pictures)
                .collect(),
            overrides: self.document.scenario.overrides(),
            unsaved: self.document.unsaved(),
            depths: self.document.depths(),
            mistake: self.mistake.clone(),
        }
    }

    /// Lets the scout run ahead, or pauses it.
    pub fn look_ahead(&mut self, may: bool) {
        let new = || {
            Scout::new(
                self.history.clone(),
                self.session.simulation.scenario.clone(),
                self.session.simulation.device(),
            )
        };
        self.scout.get_or_insert_with(new).set_resting(!may);
    }

    /// Goes to a checkpoint, if the run is past `goal` or that is closer to it.
    pub fn approach(&mut self, goal: Time) -> Result<()> {
        if !(self.history.start_for(goal)..=goal).contains(&self.run().progress.now) {
            self.session.simulation =
                self.history.resume(goal, &self.run().scenario, self.run().device())?;
            self.session.cut();
        }
        Ok(())
    }

    /// Switches to a revision, keeping the part of the run that both share. The run may then be at
    /// an earlier time. If the revision has a mistake, nothing changes.
    pub fn revise(&mut self, revision: Revision) -> Result<()> {
        let (scenario, old) = (with_maps(&revision.scenario)?, self.run().scenario.spec());
        // After a reload any file may have changed, so nothing is kept.
        let is_reload = [Cause::OwnFile, Cause::OtherFile].contains(&revision.cause);
        let pictures = pictures(&scenario, if is_reload { &[] } else { &self.pictures })?;
        match Moment::of_parting(old, scenario.spec()).filter(|_| !is_reload) {
            Some(parting) => self.branch(scenario, parting)?,
            None => {
                self.scout = None;
                (self.history, self.session) = begin(&scenario, &self.means)?;
            }
        }
        (self.events, self.pictures) = (events_of(&revision.scenario), pictures);
        self.document.adopt(revision);
        Ok(())
    }

    fn branch(&mut self, scenario: Scenario, parting: Moment) -> Result<()> {
        // An action that cannot be carried out is refused now, not when its time comes.
        let mut world = self.history.world.clone();
        for action in
            scenario.spec().actions.iter().filter(|it| Time::from_seconds(it.at) >= parting.time)
        {
            world
                .apply(&action.kind, &scenario, Time::from_seconds(action.at))
                .map_err(|it| scenario.error(it))?;
        }
        self.scout = None;
        self.history.cut(parting);
        if !self.run().moment().is_after(parting) {
            return self.session.simulation.go_on_under(scenario);
        }
        self.session.simulation =
            self.history.resume(self.run().progress.now, &scenario, self.run().device())?;
        self.session.cut();
        Ok(())
    }
}

/// The time on the clock that some tracks share. One may have ended sooner.
pub fn clock(tracks: &[Track]) -> Time {
    tracks.iter().map(|it| it.run().progress.now).max().unwrap_or_default()
}

/// The longest of their ticks.
pub fn tick(tracks: &[Track]) -> Time {
    tracks.iter().map(|it| it.run().world.rules.tick).max().unwrap_or(Time::SECOND)
}

/// Runs one batch of the track that is farthest behind, and has the others catch up. Returns false
/// if all have got to `goal`, or to their end.
pub fn advance(tracks: &mut [Track], goal: Time) -> Result<bool> {
    let going = tracks.iter_mut().filter(|it| it.run().ticks_until(goal) > 0);
    let Some(Track { history, session, .. }) = going.min_by_key(|it| it.run().progress.now) else {
        return Ok(false);
    };
    history.advance(&mut session.simulation, goal)?;
    let reached = session.simulation.progress.now;
    for Track { history, session, .. } in tracks {
        while history.advance(&mut session.simulation, reached)? {}
    }
    Ok(true)
}
