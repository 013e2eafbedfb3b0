//! How well people steered.

use serde::{Deserialize, Serialize};

use super::Simulation;
use crate::model::agents::Person;
use crate::model::steering::Body;

/// The score of Singh et al. 2011, section 5.1, and its terms. Each is a mean over the people.
/// Less is better, and only scores of one scenario can be compared.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Score {
    /// 150 × `collisions` + `time_s` + `energy` + `acceleration`.
    pub total: f64,
    /// A collision counts for both who had it.
    pub collisions: f64,
    /// From starting to being out.
    pub time_s: f64,
    /// The kinetic energy of a mass of 1, summed over frames at 20 Hz.
    pub energy: f64,
    /// In m/s², summed over those frames.
    pub acceleration: f64,
}

impl Score {
    pub(super) fn new(run: &Simulation, people: &[Person], bodies: &[Body]) -> Self {
        let count = people.len().max(1) as f64;
        let mean = |of: fn(&Body) -> f64| bodies.iter().map(of).sum::<f64>() / count;
        let seconds = |(person, at_first): (&Person, &Person)| {
            (person.end().unwrap_or(run.progress.now).seconds() - at_first.delay().seconds())
                .max(0.0)
        };
        let time_s = people.iter().zip(&run.world.people).map(seconds).sum::<f64>() / count;
        let collisions = 2.0 * mean(|it| it.collisions.into());
        let (energy, acceleration) =
            (mean(|it| it.energy.into()), mean(|it| it.acceleration.into()));
        Self {
            total: 150.0 * collisions + time_s + energy + acceleration,
            collisions,
            time_s,
            energy,
            acceleration,
        }
    }
}
