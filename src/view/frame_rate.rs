//! Keeps the most behaviors that the device can show at a frame rate (Banerjee et al. 2009, section
//! 9).
//!
//! A behavior is dropped by overrides, so the results list them, and `--set` repeats the run.

use std::time::{Duration, Instant};

use super::film::Film;
use super::{Show, track};
use crate::error::Result;
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::scenario::spec::{Congestion, Crowd, Spec};
use crate::simulation::{Device, Simulation};

/// Each choice of behaviors runs for this long, and is judged by its costliest stretch of so many
/// simulated seconds.
const TRIAL: Duration = Duration::from_millis(1500);
const STRETCH: f64 = 4.0;
const FRAMES: u32 = 4;

type Overrides = Vec<(String, String)>;
type Dropping = fn(&Spec) -> Overrides;

/// Each with the overrides that drop it, if a scenario has it. The first is the first to go.
const BEHAVIORS: [(&str, Dropping); 6] = [
    ("temperament", |spec| {
        let without = |key| of_crowds(spec, |it| it.temperament_mix.reacts(), key, "0");
        [without("aggressive_share"), without("careful_share")].concat()
    }),
    ("space-time planning", |spec| {
        of_model(
            spec.model.steering.as_ref().is_some_and(|it| it.space_time_planning),
            "space_time_planning",
            "false",
        )
    }),
    ("groups", |spec| of_crowds(spec, |it| it.group_size.is_some(), "group_size", "1")),
    ("avoiding queues", |spec| {
        of_model(spec.model.congestion != Congestion::Ignore, "congestion", "ignore")
    }),
    ("turning back from smoke", |spec| {
        of_model(spec.fire.as_ref().is_some_and(|it| it.detour > 0.0), "smoke_detour", "0")
    }),
    ("steering", |spec| of_model(spec.model.steering.is_some(), "movement", "layered")),
];

fn of_model(has_it: bool, key: &str, value: &str) -> Overrides {
    Vec::from_iter(has_it.then(|| (format!("model.{key}"), value.to_owned())))
}

fn of_crowds(spec: &Spec, has_it: impl Fn(&Crowd) -> bool, key: &str, value: &str) -> Overrides {
    let of_list = |(list, is_source): (&str, bool)| {
        let is_needed = spec.crowds.iter().any(|it| it.is_source() == is_source && has_it(it));
        is_needed.then(|| (format!("{list}.*.{key}"), value.to_owned()))
    };
    [("crowds", false), ("sources", true)].into_iter().filter_map(of_list).collect()
}

pub struct Choice {
    pub scenario: Scenario,
    pub dropped: Vec<&'static str>,
    pub overrides: Overrides,
    /// Whether what is left reaches the frame rate.
    pub fits: bool,
}

/// Drops behaviors in order until the rest `fits`, and then restores each earlier one that there is
/// room for. A behavior that the scenario cannot do without stays.
pub fn choose(
    scenario: &Scenario,
    mut fits: impl FnMut(&Scenario) -> Result<bool>,
) -> Result<Choice> {
    let all = BEHAVIORS.map(|(name, dropping)| (name, dropping(scenario.spec())));
    let mut candidates = all.iter().filter(|(_, it)| !it.is_empty() && scenario.with(it).is_ok());
    let mut without = |dropped: &[&(&'static str, Overrides)]| -> Result<Choice> {
        let overrides = Vec::from_iter(dropped.iter().flat_map(|it| it.1.clone()));
        let scenario = scenario.with(&overrides)?;
        Ok(Choice {
            fits: fits(&scenario)?,
            scenario,
            dropped: dropped.iter().map(|it| it.0).collect(),
            overrides,
        })
    };
    let (mut dropped, mut choice) = (Vec::new(), without(&[])?);
    while !choice.fits
        && let Some(next) = candidates.next()
    {
        dropped.push(next);
        choice = without(&dropped)?;
    }
    if !choice.fits {
        return Ok(choice);
    }
    for index in (0..dropped.len().saturating_sub(1)).rev() {
        let fewer = [&dropped[..index], &dropped[index + 1..]].concat();
        if let Some(better) = Some(without(&fewer)?).filter(|it| it.fits) {
            (dropped, choice) = (fewer, better);
        }
    }
    Ok(choice)
}

impl Choice {
    /// What it has cost to reach a frame rate, unless that is nothing.
    pub fn caveat(&self, rate: f64) -> Option<String> {
        let dropped = self.dropped.join(", ");
        match (self.fits, self.dropped.is_empty()) {
            (true, true) => None,
            (true, false) => {
                Some(format!("To reach {rate} frames/s, this run does without: {dropped}."))
            }
            (false, true) => {
                Some(format!("{rate} frames/s are out of reach, and there is no behavior to drop."))
            }
            (false, false) => Some(format!(
                "{rate} frames/s are out of reach, though this run does without: {dropped}."
            )),
        }
    }
}

/// Chooses the behaviors for a show's first scenario. Drawing `rate` frames and simulating at the
/// show's speed must together fit into a second.
pub fn measure(show: &Show, rate: f64) -> Result<Choice> {
    let (drawing, speed) = (rate * frame_seconds(show)?, show.speed.unwrap_or(1.0));
    choose(&show.scenarios[0].0, |it| Ok(drawing + speed * cost(it, &show.device)? <= 1.0))
}

fn frame_seconds(show: &Show) -> Result<f64> {
    let mut film = Film::new(show, 1.0)?;
    film.still(Time::ZERO, |_| {})?;
    let start = Instant::now();
    (0..FRAMES).try_for_each(|_| film.draw(None, Vec::new()))?;
    film.screen.gpu.wait()?;
    Ok(start.elapsed().as_secs_f64() / f64::from(FRAMES))
}

/// Wall-clock seconds per simulated second, in the slowest stretch of a trial.
fn cost(scenario: &Scenario, device: &Device) -> Result<f64> {
    let mut run = Simulation::new(&track::with_maps(scenario)?, device)?;
    let (start, mut most) = (Instant::now(), 0.0f64);
    while !run.is_finished() && start.elapsed() < TRIAL {
        let (began, from) = (Instant::now(), run.time());
        while began.elapsed() < TRIAL && run.advance(Time::from_seconds(from + STRETCH))? {}
        most = most.max(began.elapsed().as_secs_f64() / (run.time() - from));
    }
    Ok(most)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_most_behaviors_that_fit_are_kept_in_their_order_and_overrides_repeat_the_choice() {
        let text = "extends = 'room'
            model = { movement = 'steering', congestion = 'reroute' }
            crowds = [{ name = 'crowd-1', group_size = 2, aggressiveness = 0.5 }]";
        let scenario = Scenario::from_toml(text).unwrap();
        let cost = |spec: &Spec| {
            let (crowd, steering) = (&spec.crowds[0], spec.model.steering.as_ref());
            let costs = [
                (crowd.temperament_mix.reacts(), 1),
                (steering.is_some_and(|it| it.space_time_planning), 2),
                (crowd.group_size.is_some_and(|it| it.largest() > 1.0), 4),
                (spec.model.congestion != Congestion::Ignore, 8),
                (steering.is_some(), 16),
            ];
            1 + costs.iter().filter(|it| it.0).map(|it| it.1).sum::<u32>()
        };
        let all = ["temperament", "space-time planning", "groups", "avoiding queues", "steering"];
        for (budget, dropped) in [
            (32, &[][..]),
            (31, &all[..1]),
            (30, &all[1..2]),
            (24, &all[3..4]),
            (17, &all[..4]),
            (16, &all[4..]),
            (0, &all[..]),
        ] {
            let choice = choose(&scenario, |it| Ok(cost(it.spec()) <= budget)).unwrap();
            assert_eq!((&choice.dropped[..], choice.fits), (dropped, budget > 0));
            assert_eq!(choice.caveat(30.0).is_none(), budget == 32);
            let repeated = scenario.with(&choice.overrides).unwrap();
            assert_eq!(repeated.spec().digest(), choice.scenario.spec().digest());
        }
    }
}
