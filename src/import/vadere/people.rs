//! Vadere's sources, and the agents that are placed one by one.

use geo::MultiPolygon;
use glam::DVec2;
use indexmap::IndexMap;

use super::format::{Agent, Source, Spawner, Walking};
use super::region;
use super::targets::Targets;
use crate::error::Result;
use crate::import::Plan;
use crate::import::mend::AT_ONCE;
use crate::import::notes::Kind;
use crate::import::plan::{Crowd, Speed, Start};
use crate::limits::{SECONDS, SPEEDS};

/// In seconds: the limit of a scenario that states none, and how long the last to come may take.
const USUAL_LIMIT: f64 = 3600.0;

/// What all people of a file share.
pub struct People<'a> {
    pub targets: &'a Targets,
    pub walking: Option<Walking>,
    /// The second at which Vadere stops.
    pub finish: Option<f64>,
}

impl People<'_> {
    pub fn add_source(&self, source: &Source, name: String, plan: &mut Plan) -> Result<()> {
        let Some(region) = region(&source.shape, plan)? else { return Ok(()) };
        if source.group_size_distribution.iter().skip(1).any(|&share| share > 0.0) {
            plan.notes
                .add(Kind::Skipped, format!("the groups of `{name}`; `group_size` makes some"));
        }
        let spawner = source.spawner();
        let speed = spawner.walking.or(self.walking).map(|it| speed(it, plan));
        let starts = self.starts(spawner, &region, &name, plan);
        let (route, parts) = (self.targets.route(&source.target_ids, &name, plan), starts.len());
        if parts == 0 {
            plan.notes.add(
                Kind::Skipped,
                format!("`{name}`, which brings nobody before the finish time"),
            );
        } else if source.target_ids.is_empty() {
            note_aimless(&format!("the people of `{name}`"), plan);
        }
        for (number, start) in (1..).zip(starts) {
            let name = if parts == 1 { name.clone() } else { format!("{name}.{number}") };
            plan.crowds.push(Crowd { name, start, route: route.clone(), speed, agent: None });
        }
        Ok(())
    }

    /// A time series has a start for each of its intervals.
    fn starts(
        &self,
        spawner: Spawner,
        region: &MultiPolygon,
        name: &str,
        plan: &mut Plan,
    ) -> Vec<Start> {
        let Spawner { per_event, most, start, end, distribution, .. } = spawner;
        let (distribution, finish) =
            (distribution.unwrap_or_default(), self.finish.unwrap_or(SECONDS).min(SECONDS));
        let (start, last) = (distribution.spawn_time.unwrap_or(start).max(0.0), end.min(finish));
        // Each as its start, its number of people and their rate.
        let streams = match (distribution.interval_length, distribution.mean()) {
            (Some(length), _) if length > 0.0 => {
                let from = |nth: u32| start + f64::from(nth) * length;
                let stream = |(nth, count): (u32, &f64)| {
                    let share = ((last - from(nth)) / length).clamp(0.0, 1.0);
                    (from(nth), count * per_event * share, count * per_event / length)
                };
                (0..).zip(&distribution.spawns_per_interval).map(stream).collect()
            }
            (_, Some(interval)) if interval > 0.0 && last - start >= interval - 1e-9 => {
                if per_event > 1.0 || !distribution.is_constant() {
                    plan.notes.add(
                        Kind::Took,
                        format!("`{name}` at its mean rate, one person at a time"),
                    );
                }
                let events = ((last - start) / interval + 1e-9).floor() + 1.0;
                vec![(start, per_event * events, per_event / interval)]
            }
            (_, mean) => {
                if mean.is_none() && end > start && distribution.spawn_time.is_none() {
                    plan.notes.add(Kind::ToDo, format!("give `{name}` a rate: its timetable is not understood, so only its first people come"));
                }
                vec![(start, per_event, AT_ONCE)]
            }
        };
        let mut left = most.filter(|&most| most >= 0.0).unwrap_or(f64::INFINITY);
        let mut starts = Vec::new();
        for (start, count, rate) in streams.into_iter().filter(|it| it.0 <= finish) {
            let (region, count) = (region.clone(), count.min(left) as u32);
            left -= f64::from(count);
            // Those of a single event come together.
            let is_one_event =
                f64::from(count) <= per_event && distribution.interval_length.is_none();
            let rate = if is_one_event { AT_ONCE } else { rate.min(AT_ONCE) };
            match count {
                0 => {}
                _ if start == 0.0 && is_one_event => starts.push(Start::Area(region, Some(count))),
                _ => starts.push(Start::Source { region, count, rate, start }),
            }
        }
        if end > finish
            && left > 0.0
            && matches!(starts.last(), Some(Start::Source { rate, .. }) if *rate < AT_ONCE)
        {
            plan.notes.add(
                Kind::Skipped,
                format!("the people of `{name}` who would come after the finish time, {finish} s"),
            );
        }
        starts
    }

    /// One crowd for all who share their targets and their speed.
    pub fn add_agents(&self, agents: &[Agent], plan: &mut Plan) {
        let mut alike: IndexMap<_, (Option<Speed>, Vec<DVec2>)> = IndexMap::new();
        for agent in agents {
            let own = agent.free_flow_speed.map(|it| (possible(it, plan) * 100.0).round() / 100.0);
            let speed = (own.map(|mean| Speed { mean, deviation: 0.0, range: SPEEDS }))
                .or_else(|| agent.attributes.or(self.walking).map(|it| speed(it, plan)));
            let ids = agent.target_ids.get(agent.next_target_list_index.max(0) as usize..);
            let key =
                speed.map(|it| [it.mean, it.deviation, it.range[0], it.range[1]].map(f64::to_bits));
            let (_, positions) =
                alike.entry((ids.unwrap_or_default(), key)).or_insert((speed, Vec::new()));
            positions.push(DVec2::new(agent.position.x, agent.position.y) * plan.scale);
        }
        let aimless = alike.iter().filter(|((ids, _), _)| ids.is_empty());
        match aimless.map(|(_, (_, positions))| positions.len()).sum() {
            0 => {}
            count => note_aimless(&crate::import::notes::counted(count, "agent"), plan),
        }
        for (number, ((ids, _), (speed, positions))) in (1..).zip(alike) {
            let name = format!("agents-{number}");
            let (start, route) =
                (Start::Positions(positions), self.targets.route(ids, &name, plan));
            plan.crowds.push(Crowd { name, start, route, speed, agent: None });
        }
    }

    /// Vadere stops at its finish time, whoever is inside. Here everyone gets the time to leave.
    pub fn time_limit(&self, plan: &Plan) -> Option<f64> {
        let last_arrival = |crowd: &Crowd| match crowd.start {
            Start::Source { count, rate, start, .. } => start + f64::from(count - 1) / rate,
            _ => 0.0,
        };
        let last = plan.crowds.iter().map(last_arrival).fold(0.0, f64::max);
        let busy = last + plan.waypoints.iter().map(|(_, dwell)| dwell).sum::<f64>();
        let finish = self.finish.unwrap_or(0.0);
        (finish > USUAL_LIMIT || busy > USUAL_LIMIT / 2.0)
            .then(|| finish.max(busy + USUAL_LIMIT).ceil().min(SECONDS))
    }
}

fn note_aimless(who: &str, plan: &mut Plan) {
    plan.notes.add(
        Kind::ToDo,
        format!("decide on {who} with no target: in Vadere they stand still, and here they go to the nearest exit"),
    );
}

fn possible(speed: f64, plan: &mut Plan) -> f64 {
    let [slowest, fastest] = SPEEDS;
    if !(slowest..=fastest).contains(&speed) {
        plan.notes.add(
            Kind::Took,
            format!("speeds of no less than {slowest} and no more than {fastest} m/s"),
        );
    }
    speed.clamp(slowest, fastest)
}

fn speed(walking: Walking, plan: &mut Plan) -> Speed {
    let [least, most] = [walking.minimum_speed, walking.maximum_speed].map(|it| possible(it, plan));
    Speed {
        mean: possible(walking.speed_distribution_mean, plan).max(least).min(most),
        deviation: walking.speed_distribution_standard_deviation,
        range: [least, most],
    }
}
