//! Holds what passed each opening against its limit.

use serde::{Deserialize, Serialize};

use crate::model::passages::{PEAK_SECONDS, PassageTally};
use crate::model::time::Time;
use crate::scenario::spec::Spec;
use crate::world::World;

/// From this share of its limit on an opening is saturated, and above this one it has beaten it.
const SATURATED: f64 = 0.8;
const BEATEN: f64 = 1.05;

/// An exit, a door, one end of a stair, or a gap between walls.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Opening {
    /// That of its exit, door or stair. Gaps are numbered: `gap-1`.
    pub name: String,
    /// `"exit"`, `"door"`, `"stair foot"`, `"stair head"` or `"gap"`.
    pub kind: String,
    /// The name of its floor.
    pub floor: String,
    /// Its middle: x and y in meters.
    pub position: [f64; 2],
    /// Its clear width.
    pub width_m: f64,
    /// The most persons per second, unless nothing but the grid limits them. For a stair it is that of the
    /// way that most people took.
    pub limit_per_s: Option<f64>,
    /// How many passed it, either way. Whoever steps straight back has not.
    pub count: u32,
    /// (n − 1) / 15 s, where n people passed it in its busiest 15 s.
    pub peak_flow_per_s: f64,
}

impl Opening {
    /// The openings of a world, with what `tallies` say of them at the time `now`.
    pub(crate) fn list(
        spec: &Spec,
        world: &World,
        tallies: &[PassageTally],
        now: Time,
    ) -> Vec<Self> {
        let (mut gaps, rounded) = (0, |it: f64| (it * 1e3).round() / 1e3 + 0.0);
        let describe = |(opening, tally): (&crate::world::openings::Opening, &PassageTally)| {
            let (name, kind) = opening.label(spec);
            gaps += u32::from(name.is_none());
            let limit = |[first, second]: [f64; 2]| match tally.balance.signum() {
                0 => first.max(second),
                1 => first,
                _ => second,
            };
            Self {
                name: name.map_or_else(|| format!("gap-{gaps}"), str::to_owned),
                kind: kind.to_owned(),
                floor: spec.floors[opening.floor].name.clone(),
                position: opening.middle().to_array().map(rounded),
                width_m: rounded(opening.width),
                limit_per_s: opening.limits_at(now).map(limit).map(crate::geometry::rounded),
                count: tally.count as u32,
                peak_flow_per_s: crate::geometry::rounded(
                    f64::from(tally.peak(now).saturating_sub(1)) / f64::from(PEAK_SECONDS),
                ),
            }
        };
        world.openings.iter().zip(tallies).map(describe).collect()
    }

    /// Those that came near their limit, the one that needed the longest for its people first. A stair counts once.
    pub(crate) fn saturated(openings: &[Self]) -> Vec<&Self> {
        let mut full = Vec::from_iter(openings.iter().filter(|it| {
            it.limit_per_s.is_some_and(|limit| it.peak_flow_per_s >= SATURATED * limit)
        }));
        full.sort_by(|a, b| b.seconds_needed().total_cmp(&a.seconds_needed()));
        let mut stairs = std::collections::HashSet::new();
        full.retain(|it| !it.kind.starts_with("stair") || stairs.insert(&it.name));
        full
    }

    /// How long its people take to pass at its limit.
    pub(crate) fn seconds_needed(&self) -> f64 {
        self.limit_per_s.map_or(0.0, |limit| f64::from(self.count) / limit)
    }
}

/// Names the opening that beat its limit by the most. Two who trade places pass at once, so one is allowed for.
pub fn warning(world: &World, openings: &[Opening]) -> Option<String> {
    let excess = |(laid, it): (&crate::world::openings::Opening, &Opening)| {
        let limit = laid.greatest_limits().map_or(f64::MAX, |[first, second]| first.max(second));
        (it.peak_flow_per_s - 1.0 / f64::from(PEAK_SECONDS)) / limit
    };
    let excesses = world.openings.iter().zip(openings).map(|it| (excess(it), it.1));
    let beaten = Vec::from_iter(excesses.filter(|it| it.0 > BEATEN));
    let (_, worst) = beaten.iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    let Opening { name, position: [x, y], peak_flow_per_s: peak, .. } = worst;
    let others = if beaten.len() > 1 {
        format!(", and {} more beat theirs", beaten.len() - 1)
    } else {
        String::new()
    };
    let cause = if world.rules.uses(crate::model::rules::TEMPERAMENT) {
        ": hasty people follow closer"
    } else {
        ""
    };
    Some(format!(
        "the opening `{name}` at ({x:.1}, {y:.1}) passed {peak:.2} persons/s, above its limit of {:.2}{others}{cause}",
        worst.limit_per_s?
    ))
}
