//! What the GPU engine and the CPU engine have in common: the stages of a tick, and the orders
//! that they take between ticks.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::gpu::Buffers;
use crate::model::agents::mood::proxy_word;
use crate::model::agents::{Person, Roster, State};
use crate::model::fields::Fields;
use crate::model::fields::congestion::{Queues, Weighing};
use crate::model::fields::troughs::Canvas;
use crate::model::grid::{Cell, Grid};
use crate::model::maps::Maps;
use crate::model::measure::Tallies;
use crate::model::passages;
use crate::model::rules::{SLOWNESS, TEMPERAMENT};
use crate::model::smoke::AirField;
use crate::model::steering::{Bodies, Body};
use crate::model::time::Time;
use crate::model::venues::Attendance;
use crate::world::World;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// Time moves on by one tick, and everyone whose wake time has come gets a turn.
    Wake,
    /// Arrivals look for room, hazards strike, and goals change.
    Prepare,
    /// People choose and join queues, find their places, and are called to be served.
    Venues,
    /// Everyone with a turn picks the cell with the best product of layers, and claims it.
    Decide,
    /// The winners move, and the occupancy layer follows them.
    Commit,
    /// In place of those two, steering sorts everyone by where they are, and then runs its phases.
    Index,
    Planning,
    Perception,
    Prediction,
    Reaction,
    Locomotion,
    /// Openings count who passed, and places with a density limit admit as many as they have room for.
    Passages,
    /// On a whole second, everyone finds out which way the crowd around them thins out.
    Density,
    /// On a whole second, everyone's velocity goes into the maps, and their way into their trip.
    Maps,
    /// Those who had a turn take on the mood that the maps give them.
    Temperament,
    /// On a whole second, everyone breathes the air of their cell.
    Exposure,
    /// Lines and areas count who passed.
    Measure,
}

impl Stage {
    pub const TICK: [Self; 11] = [
        Self::Wake,
        Self::Prepare,
        Self::Venues,
        Self::Decide,
        Self::Commit,
        Self::Passages,
        Self::Density,
        Self::Maps,
        Self::Temperament,
        Self::Exposure,
        Self::Measure,
    ];

    pub const UNPREPARED: [Self; 9] = [
        Self::Wake,
        Self::Decide,
        Self::Commit,
        Self::Passages,
        Self::Density,
        Self::Maps,
        Self::Temperament,
        Self::Exposure,
        Self::Measure,
    ];

    pub const STEERING: [Self; 15] = [
        Self::Wake,
        Self::Prepare,
        Self::Venues,
        Self::Index,
        Self::Planning,
        Self::Perception,
        Self::Prediction,
        Self::Reaction,
        Self::Locomotion,
        Self::Passages,
        Self::Density,
        Self::Maps,
        Self::Temperament,
        Self::Exposure,
        Self::Measure,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Wake => "wake",
            Self::Prepare => "prepare",
            Self::Venues => "venues",
            Self::Decide => "decide",
            Self::Commit => "commit",
            Self::Index => "index",
            Self::Planning => "planning",
            Self::Perception => "perception",
            Self::Prediction => "prediction",
            Self::Reaction => "reaction",
            Self::Locomotion => "locomotion",
            Self::Passages => "passages",
            Self::Density => "density",
            Self::Maps => "map",
            Self::Temperament => "react",
            Self::Exposure => "exposure",
            Self::Measure => "measure",
        }
    }
}

/// How far a run has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub now: Time,
    /// How many people remain and have a way out.
    pub walking: u32,
}

/// One tick that was timed.
pub struct Lap {
    pub progress: Progress,
    /// How long each stage took.
    pub seconds: Vec<f64>,
    /// How many people had a turn.
    pub turns: u32,
}

/// All that an engine holds, and that does not follow from the world and the scheduler.
#[derive(Clone, Serialize, Deserialize)]
pub struct Snapshot {
    pub state: State,
    pub tallies: Tallies,
    pub queues: Queues,
    /// As of the last plan. It follows from queues and hazards as they were then.
    pub slowness: Vec<u32>,
    pub maps: Maps,
    pub bodies: Bodies,
    pub attendance: Attendance,
}

impl Snapshot {
    pub fn first(world: &World) -> Self {
        let (state, mut tallies) = (world.first_state(), world.first_tallies());
        passages::cpu::admit(&world.rules, &world.density_limits, &state, &mut tallies.passages);
        Self {
            state,
            tallies,
            queues: world.first_queues(),
            slowness: Vec::new(),
            maps: world.first_maps(),
            bodies: world.arena.as_ref().map(|arena| arena.bodies.clone()).unwrap_or_default(),
            attendance: world.attendance.clone(),
        }
    }

    /// With room for proxies and slowness, if the world has any.
    pub fn fitted_to(mut self, world: &World) -> Self {
        if world.rules.uses(TEMPERAMENT) {
            self.state.occupancy.resize(proxy_word(&world.rules, Cell(world.rules.cells)), 0);
        }
        if world.rules.uses(SLOWNESS) {
            self.slowness.resize(world.grid.len(), 0);
        }
        self
    }
}

pub trait Engine: std::any::Any + Send {
    /// Runs `stages`, `times` over, and waits until they are done.
    fn run(&mut self, stages: &[Stage], times: u32) -> Result<Progress>;

    /// Runs them once, and times each.
    fn time(&mut self, stages: &[Stage]) -> Result<Lap>;

    /// Replaces the grid and, if something is due to open, the one for the waiting layers.
    fn set_building(&mut self, grid: Grid, awaited: Option<Grid>);

    /// Replaces the layer of troughs.
    fn paint(&mut self, canvas: &Canvas) -> Result<()>;

    /// Replaces the smoke.
    fn set_air(&mut self, air: AirField);

    /// Replaces one person, who then has a turn in the tick after `now`.
    fn put_person(&mut self, id: u32, person: Person, now: Time);

    fn set_attendance(&mut self, attendance: Attendance);

    fn air(&self) -> &AirField;

    /// Notes who is waiting, and counts the people around each bottleneck.
    fn survey(&mut self) -> Result<Vec<u32>>;

    /// Replaces the slowness due to queues, which is finer by `QUEUE_SCALE`.
    fn set_queues(&mut self, queues: Vec<u32>);

    /// Sets each cell's slowness, and returns how many cells changed. Above the most that are mended, the
    /// count may be too low.
    fn weigh(&mut self, weighing: &Weighing) -> Result<u32>;

    /// Builds the path layers.
    fn plan(&mut self) -> Result<()>;

    /// Gives the layers that [`Self::plan`] would, provided that only the last weighing has changed anything
    /// since the last plan.
    fn mend(&mut self) -> Result<()>;

    /// Takes path layers that were planned elsewhere.
    fn adopt(&mut self, paths: &[u32]);

    /// Has everyone who steers choose their aim again, unless they did since that tick.
    fn set_epoch(&mut self, epoch: u32);

    /// Wakes everyone, and counts those who have a way out.
    fn recount(&mut self) -> Result<u32>;

    fn paths(&self) -> Result<Cow<'_, [u32]>>;

    fn slowness(&self) -> Result<Cow<'_, [u32]>>;

    fn troughs(&self) -> Result<Cow<'_, [u32]>>;

    fn queues(&self) -> Result<Cow<'_, Queues>>;

    fn people(&self) -> Result<Cow<'_, [Person]>>;

    /// Which of them may be inside, if it keeps track of that.
    fn present(&self) -> Option<&Roster> {
        None
    }

    fn state(&self) -> Result<Cow<'_, State>>;

    fn occupancy(&self) -> Result<Cow<'_, [u32]>>;

    fn tallies(&self) -> Result<Cow<'_, Tallies>>;

    fn maps(&self) -> Result<Cow<'_, Maps>>;

    fn attendance(&self) -> Result<Cow<'_, Attendance>>;

    /// There are none in the layered model.
    fn bodies(&self) -> Result<Cow<'_, [Body]>>;

    /// The bodies, with what they see and the ways that they follow.
    fn steering_state(&self) -> Result<Cow<'_, Bodies>>;

    /// When anyone who steers last asked the host for help.
    fn requested_at(&self) -> Result<Time>;

    /// Lets the host change the bodies and their ways.
    fn amend(&mut self, change: &mut dyn FnMut(&[Person], &mut Bodies)) -> Result<()>;

    fn fields(&self) -> Result<Fields> {
        Ok(Fields {
            paths: self.paths()?.into_owned(),
            slowness: self.slowness()?.into_owned(),
            troughs: self.troughs()?.into_owned(),
            air: self.air().clone(),
        })
    }

    fn snapshot(&self) -> Result<Snapshot> {
        Ok(Snapshot {
            state: self.state()?.into_owned(),
            tallies: self.tallies()?.into_owned(),
            queues: self.queues()?.into_owned(),
            slowness: self.slowness()?.into_owned(),
            maps: self.maps()?.into_owned(),
            bodies: self.steering_state()?.into_owned(),
            attendance: self.attendance()?.into_owned(),
        })
    }

    /// Where its state is, if that is on a GPU.
    fn buffers(&self) -> Option<&Buffers> {
        None
    }
}
