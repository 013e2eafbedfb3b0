//! Adding and removing hazards, and closing and opening doors, while a simulation runs.

use super::Simulation;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::scenario::mistake::suggest;

/// A hazard to add to a running [`Simulation`]. It starts with the next tick.
#[derive(Clone, Debug)]
#[must_use]
pub struct Hazard {
    name: String,
    /// As an action of a scenario has them.
    keys: toml::Table,
}

impl Hazard {
    /// People within `inner_radius` of `center` become casualties, and those within
    /// `outer_radius` keep away. All are in meters. It is on the first of the scenario's floors, and
    /// lasts until it is removed.
    pub fn new(name: &str, center: [f64; 2], inner_radius: f64, outer_radius: f64) -> Self {
        Self { name: name.to_owned(), keys: toml::Table::new() }
            .with("name", name)
            .with("center", center.to_vec())
            .with("inner_radius", inner_radius)
            .with("outer_radius", outer_radius)
    }

    /// Puts it on another floor.
    pub fn on_floor(self, name: &str) -> Self {
        self.with("floor", name)
    }

    /// How strongly people keep away, from 0 to 16. The default is 1.
    pub fn with_intensity(self, intensity: f64) -> Self {
        self.with("intensity", intensity)
    }

    /// Both radii grow by `meters_per_second`, until the inner one is `max_radius`.
    pub fn growing(self, meters_per_second: f64, max_radius: f64) -> Self {
        self.with("growth", meters_per_second).with("max_radius", max_radius)
    }

    /// It ends at this simulated time, so people whom it cuts off wait for that.
    pub fn ending_at(self, seconds: f64) -> Self {
        self.with("end", seconds)
    }

    fn with(mut self, key: &str, value: impl Into<toml::Value>) -> Self {
        self.keys.insert(key.to_owned(), value.into());
        self
    }
}

impl Simulation {
    /// A warning, if the run has ended with people trapped whom a hazard may yet reach.
    pub(super) fn looming_hazard(&self, remaining: u32) -> Option<String> {
        let now = self.progress.now + self.world.rules.tick;
        let looming = self.world.hazards.iter().find(|it| {
            now < it.period.start || (now < it.period.end && it.at(now) != it.largest())
        })?;
        (remaining > 0 && self.progress.walking == 0).then(|| {
            format!("the run stopped before the hazard `{}` had its full size, so the trapped may yet become casualties", looming.name)
        })
    }

    /// Adds a hazard, which needs a name that no present or coming one has. Outside the `paper`
    /// profile, routes are planned around it. After a mistake in it, the simulation is as it was.
    ///
    /// ```
    /// use throng::{Device, Hazard, Scenario, Simulation};
    ///
    /// let mut simulation = Simulation::new(&Scenario::builtin("room")?, &Device::auto())?;
    /// simulation.run_until(5.0)?;
    /// simulation.add_hazard(Hazard::new("fire", [8.0, 4.0], 1.0, 4.0))?;
    /// simulation.run_until(15.0)?;
    /// simulation.remove_hazard("fire")?;
    ///
    /// let results = simulation.run()?;
    /// assert!(results.casualties > 0 && results.evacuated + results.casualties == 100);
    /// # Ok::<(), throng::Error>(())
    /// ```
    pub fn add_hazard(&mut self, hazard: Hazard) -> Result<()> {
        let Hazard { name, keys } = hazard;
        let refuse =
            |cause: &str| Error::input(format!("the hazard `{}`: {cause}", name.escape_debug()));

        let others = || self.world.hazards.iter().filter(|it| it.period.end > self.progress.now);
        if others().any(|other| other.name == name) {
            return Err(refuse("another hazard already has that name"));
        }
        if others().count() >= limits::HAZARDS {
            return Err(refuse(&format!("too many hazards: the limit is {}", limits::HAZARDS)));
        }
        self.act("hazard", keys.into()).map_err(|error| match error.kind() {
            ErrorKind::Input => refuse(&error.to_string()),
            _ => error,
        })
    }

    /// Removes a hazard, which may be one of the scenario's. Its casualties stay so. A simulation
    /// that had finished goes on if this frees anyone.
    pub fn remove_hazard(&mut self, name: &str) -> Result<()> {
        let names: Vec<&String> = self.world.hazards.iter().map(|hazard| &hazard.name).collect();
        if !names.iter().any(|other| *other == name) {
            return Err(
                Error::input(format!("unknown hazard `{name}`")).help(suggest(name, &names))
            );
        }
        self.act("remove_hazard", name.into())
    }

    /// Closes one of the scenario's doors, or opens it. Nobody saw that coming.
    pub fn set_door_open(&mut self, name: &str, is_open: bool) -> Result<()> {
        self.act(if is_open { "open_door" } else { "close_door" }, name.into())
    }

    /// The same for an exit.
    pub fn set_exit_open(&mut self, name: &str, is_open: bool) -> Result<()> {
        self.act(if is_open { "open_exit" } else { "close_exit" }, name.into())
    }
}
