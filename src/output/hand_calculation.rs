//! The time that an engineer would work out by hand: people ÷ capacity plus walking, or the longest
//! walk if that takes longer.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::model::grid::STRAIGHT;
use crate::model::routing::{self, Problem, UNREACHABLE};
use crate::model::time::Time;
use crate::simulation::{Opening, Results, Simulation};

/// The seconds until someone sets off, and that they then walk with nobody in their way.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Walk {
    pub response_s: f64,
    pub walking_s: f64,
}

impl Walk {
    pub fn total(&self) -> f64 {
        self.response_s + self.walking_s
    }
}

#[derive(Serialize, Deserialize)]
pub struct HandCalculation {
    /// How many were inside at the alarm, and had a way out.
    pub people: u32,
    /// The walks of the people who would be safe first and last.
    pub first: Walk,
    pub last: Walk,
    /// The opening that needs the longest, with the count of those who passed it after the alarm.
    pub opening: Option<Opening>,
}

/// How things stood when the alarm sounded.
pub struct AtAlarm {
    people: u32,
    walks: [Walk; 2],
    passed: Vec<u32>,
}

impl AtAlarm {
    /// The time of the alarm, or 0 without one. `None` where no hand calculation applies: with
    /// lifts, helpers or goals of people's own, or if there is no alarm and people come in or make
    /// stops.
    pub fn time(simulation: &Simulation) -> Option<Time> {
        let (spec, tick) = (simulation.scenario.spec(), simulation.world.rules.tick.0);
        let are_waiting = spec.crowds.iter().all(|it| it.via.is_empty() && !it.is_source());
        let at = spec.alarm.as_ref().map(|it| it.at).or(are_waiting.then_some(0.0));
        at.filter(|_| !spec.has_own_goals() && !simulation.world.assistance.is_needed())
            .map(|it| Time(Time::from_seconds(it).0 / tick * tick))
    }

    /// `None` if nobody is inside who has a way out.
    pub fn of(simulation: &Simulation) -> Result<Option<Self>> {
        let (world, now, people) =
            (&simulation.world, simulation.progress.now, simulation.engine.people()?);
        let mut by_layer: BTreeMap<u32, Vec<_>> = BTreeMap::new();
        for (person, at_first) in people.iter().zip(&world.people).filter(|it| it.0.is_inside()) {
            by_layer
                .entry(world.journeys.last_leg(person.leg).layer)
                .or_default()
                .push((person, at_first));
        }
        let mut walks = Vec::new();
        for (layer, people) in by_layer {
            let goals = world.layers.goals.only(layer as usize);
            let plain = Problem {
                awaited: None,
                goals: &goals,
                toll: 0,
                has_slowness: false,
                ..world.problem()
            };
            let (paths, cell) =
                (routing::cpu::plan(plain), f64::from(STRAIGHT << world.rules.fine_bits()));
            for (person, at_first) in
                people.into_iter().filter(|it| paths[it.0.cell.index()] != UNREACHABLE)
            {
                let responds_at = Some(world.journeys.legs[person.leg as usize].responds_at)
                    .filter(|it| *it != Time::NEVER);
                walks.push(Walk {
                    response_s: (responds_at.unwrap_or(at_first.delay()).seconds() - now.seconds())
                        .max(0.0),
                    walking_s: f64::from(paths[person.cell.index()]) / cell
                        * person.base_pace.seconds(),
                });
            }
        }
        let by_total = |a: &&Walk, b: &&Walk| a.total().total_cmp(&b.total());
        let passed =
            simulation.engine.tallies()?.passages.iter().map(|it| it.count as u32).collect();
        let ends = walks.iter().min_by(by_total).zip(walks.iter().max_by(by_total));
        Ok(ends.map(|(first, last)| Self {
            people: walks.len() as u32,
            walks: [*first, *last],
            passed,
        }))
    }

    pub fn calculate(&self, results: &Results) -> HandCalculation {
        let since = |(it, before): (&Opening, &u32)| Opening {
            count: it.count.saturating_sub(*before),
            ..it.clone()
        };
        let openings = results
            .openings
            .iter()
            .zip(&self.passed)
            .map(since)
            .filter(|it| it.seconds_needed() > 0.0);
        // A tie goes to the earliest, since named openings are listed first.
        let opening =
            openings.rev().max_by(|a, b| a.seconds_needed().total_cmp(&b.seconds_needed()));
        HandCalculation { people: self.people, first: self.walks[0], last: self.walks[1], opening }
    }
}

impl HandCalculation {
    /// The first person's time, and then that of all who queue at the opening.
    pub fn by_capacity(&self) -> f64 {
        self.first.total() + self.opening.as_ref().map_or(0.0, Opening::seconds_needed)
    }

    pub fn seconds(&self) -> f64 {
        self.by_capacity().max(self.last.total())
    }
}
