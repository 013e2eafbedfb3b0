//! What a run found, in the user's units and under the user's names.

use serde::{Serialize, Serializer};

use super::Device;
use crate::model::grid::STRAIGHT;
use crate::model::layered::Person;
use crate::model::measure::{AreaTally, LineTally, Tallies};
use crate::model::time::Time;
use crate::random::mix;
use crate::scenario::Scenario;
use crate::world::World;

/// The version of `summary.json`.
const FORMAT_VERSION: u32 = 1;

/// The results of a run. Serialized, this is `summary.json`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Results {
    /// The version of this format.
    pub format_version: u32,
    /// The version of Throng that made it.
    pub throng_version: String,
    /// The name of the scenario.
    pub scenario: String,
    /// Each `KEY=VALUE` that was laid over the scenario.
    pub overrides: Vec<String>,
    /// `"measured"`, `"design"` or `"paper"`.
    pub profile: String,
    /// The seed that every random draw followed from.
    pub seed: u64,
    /// `"gpu"` or `"cpu"`.
    pub backend: String,
    /// What it ran on.
    pub device: String,
    /// The sum of `evacuated`, `casualties` and `remaining`.
    pub people: u32,
    /// How many reached an exit.
    pub evacuated: u32,
    /// How many were overcome by a hazard.
    pub casualties: u32,
    /// How many are still inside.
    pub remaining: u32,
    /// How many of those remaining have no way out.
    pub trapped: u32,
    /// When the last person left, unless anyone remains.
    pub evacuation_time_s: Option<f64>,
    /// When half of all people were out.
    pub t50_s: Option<f64>,
    /// When 90 % of all people were out.
    pub t90_s: Option<f64>,
    /// When 99 % of all people were out.
    pub t99_s: Option<f64>,
    /// The time reached.
    pub simulated_s: f64,
    /// A digest of every person's state and exit time. It is the same on every device.
    pub state_hash: String,
    /// Each exit, in the scenario's order.
    #[serde(serialize_with = "by_name")]
    pub exits: Vec<Flow>,
    /// Each line, in the scenario's order.
    #[serde(serialize_with = "by_name")]
    pub lines: Vec<Flow>,
    /// Each area, in the scenario's order.
    #[serde(serialize_with = "by_name")]
    pub areas: Vec<AreaStats>,
    /// How often two bodies began to overlap. People on a grid cannot, so there it is `None`.
    pub collisions: Option<u64>,
    /// How long the computing took.
    pub timing: Timing,
    /// What is doubtful about the scenario.
    pub warnings: Vec<String>,
}

/// The people who passed an exit or a line.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Flow {
    /// The name of the exit or the line.
    #[serde(skip)]
    pub name: String,
    /// How many passed. A person counts once.
    pub count: u32,
    /// When the first passed.
    pub first_s: Option<f64>,
    /// When the last passed.
    pub last_s: Option<f64>,
    /// (count − 1) / (last − first).
    pub flow_per_s: Option<f64>,
}

/// What was measured in an area between its start and its end.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AreaStats {
    /// The name of the area.
    #[serde(skip)]
    pub name: String,
    /// In persons per m² of its walkable part.
    pub mean_density: Option<f64>,
    /// The highest density of any tick.
    pub max_density: Option<f64>,
    /// The distance that people gained along their routes, over the time that they spent, in m/s.
    pub mean_speed: Option<f64>,
    /// How disordered the movement was, from 0 to 1. `None` without behavior maps.
    pub mean_entropy: Option<f64>,
    /// How sudden its greatest change was, from 0 to 1. `None` without behavior maps.
    pub max_surprise: Option<f64>,
}

/// Wall time, in seconds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Timing {
    /// Reading the scenario, laying the grid, placing people and compiling kernels.
    pub setup_s: f64,
    /// Building the path layers.
    pub plan_s: f64,
    /// Running the ticks.
    pub simulate_s: f64,
}

/// What was run, on what, and up to when.
pub(super) struct Run<'a> {
    pub scenario: &'a Scenario,
    pub world: &'a World,
    pub device: &'a Device,
    pub now: Time,
}

impl Results {
    pub(super) fn new(run: Run, people: &[Person], tallies: &Tallies, timing: Timing) -> Self {
        let (spec, world) = (run.scenario.spec(), run.world);
        let mut exits = vec![LineTally::EMPTY; spec.exits.len()];
        let mut times = Vec::new();
        for (exit, time) in people.iter().filter_map(Person::departure) {
            exits[exit].add(time);
            times.push(time);
        }
        times.sort_unstable();
        let time_when_out = |percent: usize| match (people.len() * percent).div_ceil(100) {
            0 => Some(0.0),
            count => times.get(count - 1).map(|time| time.seconds()),
        };
        Self {
            format_version: FORMAT_VERSION,
            throng_version: env!("CARGO_PKG_VERSION").to_owned(),
            scenario: run.scenario.name().to_owned(),
            overrides: run.scenario.overrides(),
            profile: spec.model.profile.name().to_owned(),
            seed: run.scenario.seed(),
            backend: run.device.backend().to_owned(),
            device: run.device.name(),
            people: people.len() as u32,
            evacuated: times.len() as u32,
            casualties: 0,
            remaining: (people.len() - times.len()) as u32,
            trapped: world.trapped.len() as u32,
            evacuation_time_s: time_when_out(100),
            t50_s: time_when_out(50),
            t90_s: time_when_out(90),
            t99_s: time_when_out(99),
            simulated_s: run.now.seconds(),
            state_hash: state_hash(people),
            exits: spec
                .exits
                .iter()
                .zip(&exits)
                .map(|(exit, tally)| Flow::new(&exit.name, tally))
                .collect(),
            lines: spec
                .lines
                .iter()
                .zip(&tallies.lines)
                .map(|(line, tally)| Flow::new(&line.name, tally))
                .collect(),
            areas: (spec.areas.iter().zip(&world.areas).zip(&tallies.areas))
                .map(|((area, laid), tally)| {
                    AreaStats::new(&area.place.name, tally, laid.size, world)
                })
                .collect(),
            collisions: None,
            timing,
            warnings: world.warnings.clone(),
        }
    }
}

fn state_hash(people: &[Person]) -> String {
    let words: &[u32] = bytemuck::cast_slice(people);
    format!("{:016x}", words.iter().copied().map(u64::from).fold(0, mix))
}

impl Flow {
    fn new(name: &str, &LineTally { count, first, last }: &LineTally) -> Self {
        Self {
            name: name.to_owned(),
            count,
            first_s: (count > 0).then(|| first.seconds()),
            last_s: (count > 0).then(|| last.seconds()),
            flow_per_s: (last > first).then(|| f64::from(count - 1) / (last - first).seconds()),
        }
    }
}

impl AreaStats {
    fn new(name: &str, tally: &AreaTally, size: f64, world: &World) -> Self {
        let person_ticks = tally.total_present.value() as f64;
        let meters =
            tally.total_headway.value() as f64 / f64::from(STRAIGHT) * world.layout.cell_size;
        Self {
            name: name.to_owned(),
            mean_density: (tally.ticks > 0).then(|| person_ticks / f64::from(tally.ticks) / size),
            max_density: (tally.ticks > 0).then(|| f64::from(tally.most_present) / size),
            mean_speed: (person_ticks > 0.0)
                .then(|| meters.max(0.0) / (person_ticks * world.rules.tick.seconds())),
            mean_entropy: None,
            max_surprise: None,
        }
    }
}

trait Named: Serialize {
    fn name(&self) -> &str;
}

impl Named for Flow {
    fn name(&self) -> &str {
        &self.name
    }
}

impl Named for AreaStats {
    fn name(&self) -> &str {
        &self.name
    }
}

fn by_name<S: Serializer>(items: &[impl Named], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(items.iter().map(|item| (item.name(), item)))
}
