//! Vadere's sources, and the agents that are placed one by one.

use geo::{Area, BooleanOps, MultiPolygon};
use glam::DVec2;
use indexmap::IndexMap;

use super::format::{Agent, Source, Spawner, Walking};
use super::{Targets, region};
use crate::error::Result;
use crate::geometry;
use crate::import::Plan;
use crate::import::notes::Kind;
use crate::import::plan::{Crowd, Speed, Start};
use crate::limits::SPEEDS;

/// In meters and m²: half the diagonal of a usual cell, and its area.
const CELL: [f64; 2] = [0.283, 0.16];
/// Persons per second, for those who are all due at once.
const AT_ONCE: f64 = 100_000.0;

pub fn speed(walking: Walking) -> Speed {
    let within = |speed: f64| speed.clamp(SPEEDS[0], SPEEDS[1]);
    Speed {
        mean: within(walking.speed_distribution_mean),
        deviation: walking.speed_distribution_standard_deviation,
        range: [walking.minimum_speed, walking.maximum_speed].map(within),
    }
}

pub fn add_source(
    source: &Source,
    name: String,
    speed: Option<Speed>,
    targets: &Targets,
    plan: &mut Plan,
) -> Result<()> {
    let Some(region) = region(&source.shape, plan)? else { return Ok(()) };
    if source.group_size_distribution.iter().skip(1).any(|&share| share > 0.0) {
        plan.notes.add(Kind::Skipped, format!("the groups of `{name}`; `group_size` makes some"));
    }
    let start = start(source.spawner(), region, &name, plan);
    let route = targets.route(&source.target_ids, &name, plan);
    plan.crowds.push(Crowd { name, start, route, speed, agent: None });
    Ok(())
}

fn start(spawner: Spawner, region: MultiPolygon, name: &str, plan: &mut Plan) -> Start {
    let Spawner { per_event, most, start, end, distribution } = spawner;
    let distribution = distribution.unwrap_or_default();
    let (start, interval) =
        (distribution.spawn_time.unwrap_or(start), distribution.mean().filter(|&it| it > 0.0));
    let events =
        interval.map_or(1.0, |interval| ((end - start) / interval + 1e-9).floor().max(0.0) + 1.0);
    let count =
        (per_event * events).min(most.filter(|&most| most >= 0.0).unwrap_or(f64::INFINITY)) as u32;
    match interval {
        Some(interval) if f64::from(count) > per_event => {
            if per_event > 1.0 || !distribution.is_constant() {
                plan.notes
                    .add(Kind::Took, format!("`{name}` at its mean rate, one person at a time"));
            }
            return Start::Source { region, count, rate: per_event / interval, start };
        }
        None if end > start && distribution.spawn_time.is_none() && !distribution.is_constant() => {
            plan.notes.add(Kind::ToDo, format!("give `{name}` a rate: its timetable is not understood, so only its first people come"));
        }
        _ => {}
    }
    // A crowd that may not fit comes in as room frees up.
    let room =
        geometry::grow(&region.intersection(&plan.walkable), -CELL[0]).unsigned_area() / CELL[1];
    if start > 0.0 || f64::from(count) > room.max(1.0) {
        return Start::Source { region, count, rate: AT_ONCE, start };
    }
    Start::Area(region, Some(count))
}

/// One crowd for all who share their targets and their speed.
pub fn add_agents(agents: &[Agent], usual: Option<Speed>, targets: &Targets, plan: &mut Plan) {
    let mut alike: IndexMap<_, Vec<DVec2>> = IndexMap::new();
    for agent in agents {
        let speed = agent
            .free_flow_speed
            .map(|speed| (speed.clamp(SPEEDS[0], SPEEDS[1]) * 100.0).round() as u32);
        alike
            .entry((&agent.target_ids, speed))
            .or_default()
            .push(DVec2::new(agent.position.x, agent.position.y) * plan.scale);
    }
    for (number, ((ids, speed), positions)) in (1..).zip(alike) {
        let name = format!("agents-{number}");
        let own =
            speed.map(|it| Speed { mean: f64::from(it) / 100.0, deviation: 0.0, range: SPEEDS });
        let route = targets.route(ids, &name, plan);
        plan.crowds.push(Crowd {
            name,
            start: Start::Positions(positions),
            route,
            speed: own.or(usual),
            agent: None,
        });
    }
}
