//! What a run found, in the user's units and under the user's names.

use indexmap::IndexMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Simulation;
use super::audit::{self, Opening};
use super::monitor::Episode;
use crate::digest::Digest;
use crate::model::agents::Person;
use crate::model::grid::STRAIGHT;
use crate::model::math::UNIT;
use crate::model::measure::{AreaTally, LineTally, Tallies};
use crate::model::steering::Body;
use crate::model::time::Time;
use crate::scenario::spec::{self, Label};
use crate::world::World;
use crate::world::bottlenecks::Bottleneck;

/// The version of `summary.json`.
pub const FORMAT_VERSION: u32 = 1;

/// The revision of the model. It rises whenever any scenario and seed give another result, so only
/// results of one revision can be pooled.
pub const MODEL_REVISION: u32 = 3;

const COUNTED_TWICE: &str = "someone crossed more lines and doors than are remembered for so many \
    people, so a line or a door may have counted them twice";

/// The results of a run. Serialized, this is `summary.json` without the fields that say which
/// files were run, and until when.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Results {
    /// The version of this format.
    pub format_version: u32,
    /// The version of Throng that made it.
    pub throng_version: String,
    /// The [`MODEL_REVISION`] of that version. Summaries that do not state one are of revision 1.
    #[serde(default = "first_revision")]
    pub model_revision: u32,
    /// The name of the scenario.
    pub scenario: String,
    /// Each `KEY=VALUE` that was laid over the scenario.
    pub overrides: Vec<String>,
    /// `"layered"` or `"steering"`.
    #[serde(default = "layered")]
    pub movement: String,
    /// `"measured"`, `"design"` or `"paper"`.
    pub profile: String,
    /// `"ignore"`, `"avoid"` or `"reroute"`.
    pub congestion: String,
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
    /// How many are still inside, or have yet to come in.
    pub remaining: u32,
    /// How many of those remaining have no way out.
    pub trapped: u32,
    /// How many of those remaining have yet to come in at their source.
    pub not_entered: u32,
    /// When the last person left. `None` while anyone remains, or if all became casualties.
    pub evacuation_time_s: Option<f64>,
    /// When half of all but the casualties were out.
    pub t50_s: Option<f64>,
    /// When 90 % of all but the casualties were out.
    pub t90_s: Option<f64>,
    /// When 99 % of all but the casualties were out.
    pub t99_s: Option<f64>,
    /// The time reached.
    pub simulated_s: f64,
    /// The length of a tick. Only older summaries lack it.
    pub tick_s: Option<f64>,
    /// A digest of where everyone is, and of where and when they left or fell. In the layered model
    /// it is the same on every device.
    pub state_hash: String,
    /// Each exit, in the scenario's order, and then `own goals` if anyone has those.
    #[serde(serialize_with = "by_name", deserialize_with = "from_names")]
    pub exits: Vec<Flow>,
    /// Each line, in the scenario's order.
    #[serde(serialize_with = "by_name", deserialize_with = "from_names")]
    pub lines: Vec<Flow>,
    /// Each door, in the scenario's order.
    #[serde(serialize_with = "by_name", deserialize_with = "from_names")]
    pub doors: Vec<Flow>,
    /// The exits, the doors, the ends of the stairs, and then the gaps. Older summaries have none.
    #[serde(default)]
    pub openings: Vec<Opening>,
    /// In order of their start. `None` if congestion is ignored, since nothing watches for it then.
    pub congestions: Option<Vec<Congestion>>,
    /// Each area, in the scenario's order.
    #[serde(serialize_with = "by_name", deserialize_with = "from_names")]
    pub areas: Vec<AreaStats>,
    /// How often two bodies began to overlap. People on a grid cannot, so there it is `None`.
    pub collisions: Option<u64>,
    /// How well people steered, which the layered model has no measure of.
    pub score: Option<Score>,
    /// How long the computing took.
    pub timing: Timing,
    /// What is doubtful about the scenario, and then about this result.
    pub warnings: Vec<String>,
}

fn first_revision() -> u32 {
    1
}

fn layered() -> String {
    "layered".to_owned()
}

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
    fn new(run: &Simulation, people: &[Person], bodies: &[Body]) -> Self {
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

/// The people who passed an exit, a line or a door.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Flow {
    /// Its name.
    #[serde(skip)]
    pub name: String,
    /// How many passed. A person counts once.
    pub count: u32,
    /// When the first passed.
    pub first_s: Option<f64>,
    /// When the last passed.
    pub last_s: Option<f64>,
    /// (count − 1) / (last − first), in persons per second. `None` until two have passed at
    /// different times.
    pub flow_per_s: Option<f64>,
}

/// A time during which a bottleneck was congested.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Congestion {
    /// The name under which `throng check` lists the bottleneck.
    pub bottleneck: String,
    /// The name of its floor.
    pub floor: String,
    /// Its middle: x and y in meters.
    pub position: [f64; 2],
    /// Its clear width.
    pub width_m: f64,
    /// When the queue had formed.
    pub start_s: f64,
    /// When it had cleared, unless it is still there.
    pub end_s: Option<f64>,
    /// The most people that were counted within 2.4 m of it.
    pub peak_people: u32,
}

/// What was measured in an area between its start and its end.
///
/// A value is `None` if there was nothing to take it from: no tick, no person, or no maps.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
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
    /// How disordered the movement was where its people stood, from 0 to 1.
    pub mean_entropy: Option<f64>,
    /// How sudden the greatest change was that one of them stood in, from 0 to 1.
    pub max_surprise: Option<f64>,
}

/// Wall time, in seconds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Timing {
    /// Reading the scenario, laying the grid, placing people and compiling kernels.
    pub setup_s: f64,
    /// Building the path layers.
    pub plan_s: f64,
    /// Running the ticks.
    pub simulate_s: f64,
}

impl Results {
    pub(super) fn new(
        run: &Simulation,
        people: &[Person],
        bodies: &[Body],
        tallies: &Tallies,
    ) -> Self {
        let (spec, world) = (run.scenario.spec(), &*run.world);
        let mut exits = vec![LineTally::EMPTY; spec.ways_out().count()];
        let mut times = Vec::new();
        for (exit, time) in people.iter().filter_map(|it| world.exit_of(it).zip(it.exit_time())) {
            exits[exit].add(time);
            times.push(time);
        }
        times.sort_unstable();
        let count =
            |is: fn(&Person) -> bool| people.iter().filter(|person| is(person)).count() as u32;
        let (evacuated, remaining) = (times.len() as u32, count(Person::remains));
        let time_when_out = |percent: u32| match ((evacuated + remaining) * percent).div_ceil(100) {
            0 => people.is_empty().then_some(0.0),
            count => times.get(count as usize - 1).map(|time| time.seconds()),
        };
        let (lines, doors) = tallies.lines.split_at(spec.lines.len());
        let openings = Opening::list(spec, world, &tallies.passages, run.progress.now);
        let episodes = run.scheduler.monitor.episodes.iter();
        Self {
            format_version: FORMAT_VERSION,
            throng_version: env!("CARGO_PKG_VERSION").to_owned(),
            model_revision: MODEL_REVISION,
            scenario: run.scenario.name().to_owned(),
            overrides: run.scenario.overrides(),
            movement: spec.model.movement().to_owned(),
            profile: spec.model.profile.name().to_owned(),
            congestion: spec.model.congestion.name().to_owned(),
            seed: run.scenario.seed(),
            backend: run.device.backend().to_owned(),
            device: run.device.name(),
            people: people.len() as u32,
            evacuated,
            casualties: people.len() as u32 - evacuated - remaining,
            remaining,
            trapped: remaining - run.progress.walking,
            not_entered: count(Person::is_arriving),
            evacuation_time_s: time_when_out(100),
            t50_s: time_when_out(50),
            t90_s: time_when_out(90),
            t99_s: time_when_out(99),
            simulated_s: run.time(),
            tick_s: Some(world.rules.tick.seconds()),
            state_hash: state_hash(run.describe(people, bodies)),
            exits: spec
                .ways_out()
                .zip(&exits)
                .map(|(name, tally)| Flow::new(name, tally))
                .collect(),
            lines: flows(spec.lines.iter().map(|line| &line.label), lines),
            doors: flows(spec.doors.iter().map(|door| &door.line.label), doors),
            congestions: (spec.model.congestion != spec::Congestion::Ignore).then(|| {
                episodes.map(|episode| Congestion::new(episode, run, remaining)).collect()
            }),
            areas: (spec.areas.iter().zip(&world.areas).zip(&tallies.areas))
                .map(|((area, laid), tally)| {
                    AreaStats::new(&area.place.label.name, tally, laid.size, world)
                })
                .collect(),
            collisions: world
                .arena
                .as_ref()
                .map(|_| bodies.iter().map(|it| u64::from(it.collisions)).sum()),
            score: world.arena.as_ref().map(|_| Score::new(run, people, bodies)),
            timing: run.timing.clone(),
            warnings: world
                .warnings
                .iter()
                .cloned()
                .chain(run.looming_hazard(remaining))
                .chain(run.missed_action(remaining))
                .chain(run.stalls.warning(world, spec))
                .chain(audit::warning(world, &openings))
                .chain(tallies.may_count_twice().then(|| COUNTED_TWICE.to_owned()))
                .collect(),
            openings,
        }
    }
}

fn flows<'a>(labels: impl Iterator<Item = &'a Label>, tallies: &[LineTally]) -> Vec<Flow> {
    labels.zip(tallies).map(|(label, tally)| Flow::new(&label.name, tally)).collect()
}

impl Congestion {
    fn new(episode: &Episode, run: &Simulation, remaining: u32) -> Self {
        let bottleneck = &run.world.bottlenecks[episode.bottleneck];
        let [x, y, width_m] = bottleneck.measures();
        Self {
            bottleneck: Bottleneck::name(episode.bottleneck),
            floor: run.scenario.spec().floors[bottleneck.floor].name.clone(),
            position: [x, y],
            width_m,
            start_s: episode.start.seconds(),
            end_s: episode.end.or((remaining == 0).then_some(run.progress.now)).map(Time::seconds),
            peak_people: episode.peak,
        }
    }
}

fn state_hash(people: impl Iterator<Item = super::Person>) -> String {
    let mut digest = Digest::default();
    for person in people {
        digest.text(person.status());
        digest.text(&person.floor);
        person.position.into_iter().for_each(|it| digest.number(it));
        digest.text(person.exit.as_deref().unwrap_or_default());
        digest.number(person.exit_time_s.or(person.casualty_time_s).unwrap_or_default());
    }
    digest.hex()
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
        let polled = tally.polled.value() as f64;
        let is_mapped = world.patchwork.is_some() && polled > 0.0;
        let meters =
            tally.total_headway.value() as f64 / f64::from(STRAIGHT) * world.layout.cell_size;
        Self {
            name: name.to_owned(),
            mean_density: (tally.ticks > 0).then(|| person_ticks / f64::from(tally.ticks) / size),
            max_density: (tally.ticks > 0).then(|| f64::from(tally.most_present) / size),
            mean_speed: (person_ticks > 0.0)
                .then(|| meters.max(0.0) / (person_ticks * world.rules.tick.seconds())),
            mean_entropy: is_mapped
                .then(|| tally.total_entropy.value() as f64 / polled / f64::from(UNIT)),
            max_surprise: is_mapped.then(|| f64::from(tally.most_surprise) / f64::from(UNIT)),
        }
    }
}

trait Named: Serialize {
    fn name(&self) -> &str;

    fn named(self, name: String) -> Self;
}

impl Named for Flow {
    fn name(&self) -> &str {
        &self.name
    }

    fn named(self, name: String) -> Self {
        Self { name, ..self }
    }
}

impl Named for AreaStats {
    fn name(&self) -> &str {
        &self.name
    }

    fn named(self, name: String) -> Self {
        Self { name, ..self }
    }
}

fn by_name<S: Serializer>(items: &[impl Named], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(items.iter().map(|item| (item.name(), item)))
}

fn from_names<'de, T: Named + Deserialize<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Vec<T>, D::Error> {
    let items = IndexMap::<String, T>::deserialize(deserializer)?;
    Ok(items.into_iter().map(|(name, item)| item.named(name)).collect())
}
