//! The projects of JuPedSim's web app: a `config.json` and a `geometry.wkt`, in a folder or a ZIP
//! archive.

use std::path::Path;

use geo::{Area, MultiPolygon};
use glam::DVec2;
use indexmap::IndexMap;
use serde::Deserialize;
use toml_edit::Value;

use super::notes::Kind;
use super::plan::{Crowd, Route, Speed, Start};
use super::section::{number, numbers};
use super::{CUT_SHORT, Options, Place, Plan, archive, quoted, text, wkt};
use crate::error::{Error, Result};
use crate::toml_text::inline;
use crate::{geometry, limits};

pub const CONFIG: &str = "config.json";
const GEOMETRY: &str = "geometry.wkt";
/// The default radius of a person in meters, in JuPedSim and in Throng.
const RADIUS: f64 = 0.2;
/// The most ways in which the journeys of one start area may branch.
const ROUTES: usize = 64;

#[derive(Default, Deserialize)]
#[serde(default)]
struct Config {
    config: serde_json::Value,
    exits: IndexMap<String, Stage>,
    distributions: IndexMap<String, Stage>,
    checkpoints: IndexMap<String, Stage>,
    zones: IndexMap<String, Stage>,
    obstacles: IndexMap<String, Stage>,
    journeys: Vec<Journey>,
    transitions: Vec<Transition>,
    /// By checkpoint, and by journey.
    waypoint_routing: IndexMap<String, IndexMap<String, Routing>>,
    #[serde(flatten)]
    others: IndexMap<String, serde_json::Value>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Stage {
    coordinates: Vec<[f64; 2]>,
    enable_throughput_throttling: Option<bool>,
    max_throughput: Option<f64>,
    waiting_time: Option<f64>,
    waiting_time_distribution: Option<String>,
    waiting_time_std: Option<f64>,
    speed_factor: Option<f64>,
    parameters: People,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct People {
    number: Option<f64>,
    radius: Option<f64>,
    v0: Option<f64>,
    v0_distribution: Option<String>,
    v0_std: Option<f64>,
    distribution_mode: Option<String>,
    percentage: Option<f64>,
    use_flow_spawning: Option<bool>,
    flow_start_time: Option<f64>,
    flow_end_time: Option<f64>,
    flow_schedule: Option<Vec<serde_json::Value>>,
    use_premovement: Option<bool>,
    premovement_distribution: Option<String>,
    premovement_param_a: Option<f64>,
    premovement_param_b: Option<f64>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Journey {
    id: String,
    stages: Vec<String>,
    transitions: Vec<Transition>,
}

#[derive(Deserialize)]
struct Transition {
    from: String,
    to: String,
    journey_id: Option<String>,
}

#[derive(Deserialize)]
struct Routing {
    destinations: Vec<Destination>,
}

#[derive(Deserialize)]
struct Destination {
    target: String,
    percentage: f64,
}

impl Stage {
    fn limit(&self) -> Option<f64> {
        self.max_throughput
            .filter(|it| *it > 0.0 && self.enable_throughput_throttling == Some(true))
    }
}

pub fn read(path: &Path, options: &Options) -> Result<Plan> {
    let zipped =
        (super::ending(path) == "zip" && !path.is_dir()).then(|| text::bytes(path)).transpose()?;
    let folder = if path.is_dir() { path } else { path.parent().unwrap_or(path) };
    let content = |name| match &zipped {
        Some(bytes) => archive::file(bytes, name, limits::FILE_BYTES)
            .and_then(|it| text::decode(&it, name, None))
            .map_err(|it| it.within(path.display())),
        None => text::read(&folder.join(name)),
    };
    let (config, outline) = (content(CONFIG)?.content, content(GEOMETRY)?.content);
    let read = || {
        let config =
            serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(&config))
                .map_err(|error| {
                    let help =
                        if error.inner().is_eof() { CUT_SHORT } else { "export the project again" };
                    Error::input(format!("{CONFIG}: {error}")).help(help)
                })?;
        fill(wkt::read(&outline, options).map_err(|it| it.within(GEOMETRY))?, &config)?.finish()
    };
    read().map_err(|error| error.within(path.display()))
}

fn fill(mut plan: Plan, config: &Config) -> Result<Plan> {
    if [&config.exits, &config.distributions, &config.checkpoints, &config.zones]
        .iter()
        .any(|it| it.len() > limits::CROWDS)
    {
        return Err(Error::input(format!("has more than {} places of one kind", limits::CROWDS)));
    }
    let settings = &config.config["simulation_settings"];
    plan.seed = settings["baseSeed"].as_i64().filter(|it| *it >= 0);
    plan.time_limit = settings["simulationParams"]["max_simulation_time"]
        .as_f64()
        .map(|it| it.clamp(0.1, limits::SECONDS));
    if let Some(model) = settings["simulationParams"]["model_type"].as_str() {
        plan.notes.add(Kind::Took, format!("Throng's own model in place of {}", quoted(model)));
    }
    let others = config.others.keys().filter(|it| *it != "project_version");
    plan.notes.unused(others.map(|it| (it.clone(), 1)));
    for (id, stage) in &config.obstacles {
        let obstacle = place(id, stage, &mut plan)?.region;
        plan.walkable = geo::BooleanOps::difference(&plan.walkable, &obstacle);
    }
    for (id, stage) in &config.exits {
        let exit = place(id, stage, &mut plan)?;
        plan.keys.extend(stage.limit().map(|it| (id.clone(), "max_flow", number(it))));
        plan.exits.push(exit);
    }
    for (id, stage) in config.zones.iter().chain(&config.checkpoints) {
        let zone = place(id, stage, &mut plan)?;
        plan.zones.extend(
            stage.speed_factor.filter(|it| *it != 1.0).map(|it| (zone, it.clamp(0.1, 2.0))),
        );
    }
    config.checkpoints.iter().try_for_each(|(id, stage)| add_checkpoint(id, stage, &mut plan))?;
    config
        .distributions
        .iter()
        .try_for_each(|(id, stage)| add_people(id, stage, config, &mut plan))?;
    Ok(plan)
}

fn place(id: &str, stage: &Stage, plan: &mut Plan) -> Result<Place> {
    let outline = geometry::polygon(stage.coordinates.iter().copied().map(DVec2::from));
    let region = plan
        .regions(&[outline])?
        .pop()
        .ok_or_else(|| Error::input(format!("{} has no area", quoted(id))))?;
    Ok(Place { name: id.to_owned(), region })
}

/// A checkpoint is a waypoint or, if its throughput is limited, a service with enough servers to
/// reach that limit.
fn add_checkpoint(id: &str, stage: &Stage, plan: &mut Plan) -> Result<()> {
    let (place, wait) = (place(id, stage, plan)?, stage.waiting_time.unwrap_or(0.0).max(0.0));
    let deviation = stage.waiting_time_std.filter(|it| {
        *it > 0.0 && wait > 0.0 && stage.waiting_time_distribution.as_deref() == Some("gaussian")
    });
    let time =
        |mean: f64| deviation.map_or(number(mean), |it| inline([("normal", numbers([mean, it]))]));
    match stage.limit() {
        Some(rate) => {
            let servers = (wait * rate).ceil().max(1.0);
            plan.keys.extend([
                (id.to_owned(), "servers", number(servers)),
                (id.to_owned(), "time", time(servers / rate)),
            ]);
            plan.services.push(place);
        }
        None => {
            plan.keys.extend((wait > 0.0).then(|| (id.to_owned(), "dwell", time(wait))));
            plan.waypoints.push((place, 0.0));
        }
    }
    Ok(())
}

/// A crowd for each way that their journeys can take.
fn add_people(id: &str, stage: &Stage, config: &Config, plan: &mut Plan) -> Result<()> {
    let (region, people) = (place(id, stage, plan)?.region, &stage.parameters);
    let (all, routes) = (head_count(people, &region), routes(id, config)?);
    if people.flow_schedule.as_ref().is_some_and(|it| !it.is_empty()) {
        let what = format!("the `flow_schedule` of {}, with the people that it brings", quoted(id));
        plan.notes.add(Kind::Lost, what);
    }
    let is_gaussian = people.v0_distribution.as_deref() == Some("gaussian");
    let speed = Speed {
        mean: people.v0.unwrap_or(1.2),
        deviation: people.v0_std.filter(|_| is_gaussian).unwrap_or(0.0),
        range: [0.1, 5.0],
    };
    let (start, end) =
        (people.flow_start_time.unwrap_or(0.0), people.flow_end_time.unwrap_or(10.0));
    let (is_split, mut so_far) = (routes.len() > 1, 0.0_f64);
    for (nth, (route, share)) in (1..).zip(routes) {
        let count = (((so_far + share) * all).round() - (so_far * all).round()) as u32;
        so_far += share;
        let (name, region) =
            (if is_split { format!("{id}-{nth}") } else { id.to_owned() }, region.clone());
        let start = match people.use_flow_spawning {
            _ if count == 0 => continue,
            Some(true) => Start::Source {
                region,
                count,
                rate: f64::from(count) / (end - start).max(0.1),
                start,
            },
            _ => Start::Area(region, Some(count)),
        };
        plan.keys.extend(
            people.radius.filter(|it| *it != RADIUS).map(|it| (name.clone(), "radius", number(it))),
        );
        plan.keys.extend(premovement(people, id)?.map(|it| (name.clone(), "delay", it)));
        plan.crowds.push(Crowd { name, start, route, speed: Some(speed), agent: None });
    }
    Ok(())
}

fn head_count(people: &People, region: &MultiPolygon) -> f64 {
    let body = std::f64::consts::PI * people.radius.unwrap_or(RADIUS).powi(2);
    let filled = |usual: f64| {
        (people.percentage.unwrap_or(usual) / 100.0 * 0.5 * region.unsigned_area() / body).floor()
    };
    let count = match people.distribution_mode.as_deref() {
        Some("by_percentage") => filled(50.0),
        Some("fill_area" | "until_full") => filled(100.0),
        _ => people.number.unwrap_or(10.0),
    };
    count.clamp(0.0, f64::from(limits::PEOPLE) + 1.0)
}

fn premovement(people: &People, id: &str) -> Result<Option<Value>> {
    let pair = |a: f64, b: f64| {
        [people.premovement_param_a.unwrap_or(a), people.premovement_param_b.unwrap_or(b)]
    };
    let (key, values) = match people.premovement_distribution.as_deref().unwrap_or("gamma") {
        _ if people.use_premovement != Some(true) => return Ok(None),
        "gamma" => ("gamma", pair(1.291, 103.901)),
        "lognormal" => ("lognormal", pair(4.586, 0.967)),
        "uniform" => ("uniform", pair(0.0, 60.0)),
        // JuPedSim gives the scale first.
        "weibull" => ("weibull", [1, 0].map(|it| pair(139.285, 1.195)[it])),
        other => {
            return Err(Error::input(format!(
                "{} has the unknown distribution {}",
                quoted(id),
                quoted(other)
            )));
        }
    };
    Ok(Some(inline([(key, numbers(values))])))
}

/// Each way from a start area, with the share of its people that take it.
fn routes(start: &str, config: &Config) -> Result<Vec<(Route, f64)>> {
    let journeys = Vec::from_iter(
        config.journeys.iter().filter(|it| it.stages.iter().any(|stage| stage == start)),
    );
    let mut pending = Vec::from_iter(
        journeys.iter().rev().map(|it| (*it, start, Route::default(), 1.0 / journeys.len() as f64)),
    );
    let mut routes = Vec::from_iter(journeys.is_empty().then(|| (Route::default(), 1.0)));
    while let Some((journey, at, route, share)) = pending.pop() {
        if routes.len() + pending.len() > ROUTES || route.via.len() > limits::STOPS {
            let cause = format!(
                "the journey {} goes round in a circle, or branches in over {ROUTES} ways",
                quoted(&journey.id)
            );
            return Err(Error::input(cause));
        }
        let onward = if route.exit.is_some() { Vec::new() } else { onward(journey, at, config) };
        let all: f64 = onward.iter().map(|it| it.1).sum();
        routes.extend(onward.is_empty().then(|| (route.clone(), share)));
        for (next, weight) in onward.into_iter().rev() {
            let mut route = route.clone();
            match next {
                _ if config.exits.contains_key(next) => route.exit = Some(next.to_owned()),
                _ if config.checkpoints.contains_key(next) => route.via.push(next.to_owned()),
                _ => {
                    return Err(Error::input(format!(
                        "the journey {} leads to {}, which is no exit or checkpoint",
                        quoted(&journey.id),
                        quoted(next)
                    )));
                }
            }
            pending.push((journey, next, route, share * weight / all));
        }
    }
    Ok(routes)
}

/// Where a journey goes on to, with weights: by its routing, or else by its transitions, or else in
/// order.
fn onward<'a>(journey: &'a Journey, at: &str, config: &'a Config) -> Vec<(&'a str, f64)> {
    if let Some(routing) = config
        .waypoint_routing
        .get(at)
        .and_then(|it| it.get(&journey.id))
        .filter(|it| !it.destinations.is_empty())
    {
        return routing
            .destinations
            .iter()
            .filter(|it| it.percentage > 0.0)
            .map(|it| (&it.target[..], it.percentage))
            .collect();
    }
    let shared = config.transitions.iter().filter(|it| it.journey_id.as_ref() == Some(&journey.id));
    let transitions = Vec::from_iter(journey.transitions.iter().chain(shared));
    let mut next = indexmap::IndexSet::<&str>::from_iter(
        transitions.iter().filter(|it| it.from == at).map(|it| &it.to[..]),
    );
    if transitions.is_empty() {
        let later = journey.stages.iter().skip_while(|it| *it != at).skip(1);
        next.extend(
            later.filter(|it| !config.distributions.contains_key(*it)).take(1).map(String::as_str),
        );
    }
    next.into_iter().map(|it| (it, 1.0)).collect()
}
