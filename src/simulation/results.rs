//! What a run found, in the user's units and under the user's names.

use serde::{Deserialize, Serialize};

use super::audit::{self, Opening};
use super::clearance::{Clearance, RefugeStats};
use super::criteria::{self, Criterion};
use super::gauges::{AreaStats, Flow};
use super::monitor::Episode;
use super::score::Score;
use super::services::ServiceStats;
use super::{LiftStats, Simulation, named};
use crate::digest::Digest;
use crate::error::Result;
use crate::model::agents::{Person, Status};
use crate::model::measure::LineTally;
use crate::model::time::Time;
use crate::scenario::spec;
use crate::world::bottlenecks::Bottleneck;
use crate::world::goals::Goal;
use crate::world::{self, World};

/// The version of `summary.json`.
pub const FORMAT_VERSION: u32 = 1;

/// The revision of the model. It rises whenever any scenario and seed give another result, so only
/// results of one revision can be pooled.
pub const MODEL_REVISION: u32 = 5;

const NOBODY_ALARMED: &str = "everyone was out before the alarm, so the RSET of 0 s says nothing";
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
    /// The sum of `evacuated`, `sheltered`, `casualties` and `remaining`.
    pub people: u32,
    /// How many reached an exit.
    pub evacuated: u32,
    /// How many are safe in a refuge.
    #[serde(default)]
    pub sheltered: u32,
    /// How many were overcome by a hazard.
    pub casualties: u32,
    /// How many are still inside, or have yet to come in.
    pub remaining: u32,
    /// How many of those remaining have no way out.
    pub trapped: u32,
    /// How many of those remaining have yet to come in at their source.
    pub not_entered: u32,
    /// How many were still waiting to come in when the alarm stopped their source. They are not among `people`.
    #[serde(default)]
    pub turned_away: u32,
    /// How many gave up their own exit for another, since it was closed or cut off.
    #[serde(default)]
    pub gave_up_exit: u32,
    /// When the alarm sounds, or 0 without one.
    #[serde(default)]
    pub alarm_s: f64,
    /// The required safe egress time: from the alarm until the last person is out or in a refuge. `None` while
    /// anyone remains, or if all became casualties.
    pub rset_s: Option<f64>,
    /// When the last person left. `None` while anyone remains, or if all became casualties.
    pub evacuation_time_s: Option<f64>,
    /// When half of all but the casualties and the sheltered were out.
    pub t50_s: Option<f64>,
    /// When 90 % of those were out.
    pub t90_s: Option<f64>,
    /// When 99 % of those were out.
    pub t99_s: Option<f64>,
    /// The time reached.
    pub simulated_s: f64,
    /// The length of a tick. Only older summaries lack it.
    pub tick_s: Option<f64>,
    /// A digest of where everyone is, and of where and when they left or fell. In the layered model
    /// it is the same on every device.
    pub state_hash: String,
    /// Each exit, in the scenario's order, and then `own goals` if anyone has those.
    #[serde(with = "named")]
    pub exits: Vec<Flow>,
    /// Each line, in the scenario's order.
    #[serde(with = "named")]
    pub lines: Vec<Flow>,
    /// Each door, in the scenario's order.
    #[serde(with = "named")]
    pub doors: Vec<Flow>,
    /// The exits, the doors, the ends of the stairs, and then the gaps. Older summaries have none.
    #[serde(default)]
    pub openings: Vec<Opening>,
    /// In order of their start. `None` if congestion is ignored, since nothing watches for it then.
    pub congestions: Option<Vec<Congestion>>,
    /// Each area, in the scenario's order.
    #[serde(with = "named")]
    pub areas: Vec<AreaStats>,
    /// Each floor, in the scenario's order.
    #[serde(default, with = "named")]
    pub floors: Vec<Clearance>,
    /// Each stair, and then each ramp.
    #[serde(default, with = "named")]
    pub stairs: Vec<Clearance>,
    /// Each refuge, in the scenario's order.
    #[serde(default, with = "named")]
    pub refuges: Vec<RefugeStats>,
    /// Each service. Those of one group follow each other.
    #[serde(default, with = "named")]
    pub services: Vec<ServiceStats>,
    /// The longest that any cell of the maps held more than 4 persons per m², within their period. `None` unless
    /// a criterion asks for it, or the maps are `enabled`.
    pub congested_s: Option<f64>,
    /// That, as a share of the part of the maps' period that follows the alarm.
    pub congested_share: Option<f64>,
    /// Each bank of lifts. Its lobbies are among the services.
    #[serde(default, with = "named")]
    pub lifts: Vec<LiftStats>,
    /// The highest dose of anyone, toxic or of heat. At 1 a person becomes a casualty. It is `None` without smoke, as
    /// the six that follow are.
    pub max_fed: Option<f64>,
    /// The highest toxic dose.
    pub max_toxic_dose: Option<f64>,
    /// The highest dose of heat.
    pub max_heat_dose: Option<f64>,
    /// When a tenability limit is first passed anywhere, or `None` if none is up to `tenability_until_s`.
    pub aset_s: Option<f64>,
    /// How far the fire is known.
    pub tenability_until_s: Option<f64>,
    /// ASET − RSET at its worst: the least by which anyone left a place before it became untenable. `None` if nobody
    /// was in any that does.
    pub margin_s: Option<f64>,
    /// For how many people that is below 0.
    pub exposed: Option<u32>,
    /// Each criterion, in the scenario's order.
    #[serde(default, with = "named")]
    pub criteria: Vec<Criterion>,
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
    /// Whether the RSET can differ from the evacuation time.
    pub(crate) fn has_own_rset(&self) -> bool {
        self.alarm_s > 0.0 || !self.refuges.is_empty()
    }

    pub(super) fn new(run: &Simulation) -> Result<Self> {
        let (people, bodies, tallies) =
            (&*run.engine.people()?, &*run.engine.bodies()?, run.engine.tallies()?);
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
        let (sheltered, casualties) =
            (count(|it| it.status == Status::SHELTERED), count(|it| it.status == Status::CASUALTY));
        let all = evacuated + sheltered + casualties + remaining;
        let alarm_s = spec.alarm.as_ref().map_or(0.0, |it| it.at);
        let last_safe =
            people.iter().filter_map(Person::shelter_time).chain(times.last().copied()).max();
        let last_safe = last_safe.or((all == 0).then_some(Time::ZERO)).filter(|_| remaining == 0);
        let rset_s =
            last_safe.map(|it| Time(it.0.saturating_sub(Time::from_seconds(alarm_s).0)).seconds());
        let [floors, stairs] = Clearance::list(
            spec,
            world,
            people,
            &tallies.passages,
            &run.assistants.lifts.last_boarded,
        );
        let (gave_up_exit, congested) = (gave_up_exit(world, people), congested(run, alarm_s)?);
        let time_when_out = |percent: u32| match ((evacuated + remaining) * percent).div_ceil(100) {
            0 => (all == 0).then_some(0.0),
            count => times.get(count as usize - 1).map(|time| time.seconds()),
        };
        let (lines, doors) = tallies.lines.split_at(spec.lines.len());
        let openings = Opening::list(spec, world, &tallies.passages, run.progress.now);
        let episodes = run.scheduler.monitor.episodes.iter();
        let mut results = Self {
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
            people: all,
            evacuated,
            sheltered,
            casualties,
            turned_away: people.len() as u32 - all,
            gave_up_exit,
            alarm_s,
            rset_s,
            floors,
            stairs,
            refuges: RefugeStats::list(spec, world, people),
            services: ServiceStats::list(spec, &*run.engine.attendance()?),
            congested_s: congested.map(|it| it[0]),
            congested_share: congested.map(|it| it[1]),
            criteria: Vec::new(),
            lifts: run.assistants.lifts.stats(spec),
            max_fed: None,
            max_toxic_dose: None,
            max_heat_dose: None,
            aset_s: None,
            tenability_until_s: None,
            margin_s: None,
            exposed: None,
            remaining,
            trapped: remaining - run.progress.walking + run.trapped_in_smoke(people)?,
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
            lines: Flow::list(spec.lines.iter().map(|line| &line.label), lines),
            doors: Flow::list(spec.doors.iter().map(|door| &door.line.label), doors),
            congestions: (spec.model.congestion != spec::Congestion::Ignore).then(|| {
                episodes.map(|episode| Congestion::new(episode, run, remaining)).collect()
            }),
            areas: (spec.areas.iter().zip(&world.areas).zip(&tallies.areas))
                .map(|((area, laid), tally)| AreaStats::new(area, tally, laid.size, world))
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
                .chain((gave_up_exit > 0).then(|| gave_up_warning(gave_up_exit)))
                .chain((alarm_s > 0.0 && rset_s == Some(0.0)).then(|| NOBODY_ALARMED.to_owned()))
                .chain(run.assistants.helpers.warning(world).filter(|_| run.is_finished()))
                .chain(run.stalls.warning(world, spec))
                .chain(audit::warning(world, &openings))
                .chain(tallies.may_count_twice().then(|| COUNTED_TWICE.to_owned()))
                .collect(),
            openings,
        };
        run.add_tenability(&mut results, people, &tallies.exposures);
        results.warnings.extend(criteria::warnings(&spec.criteria, &results));
        let criteria =
            Criterion::list(&spec.criteria, &results).map_err(|it| run.scenario.error(it))?;
        Ok(Self { criteria, ..results })
    }
}

/// How many have turned from an exit of their own to the nearest, and did not leave by their own after all.
fn gave_up_exit(world: &World, people: &[Person]) -> u32 {
    let goals = world.layers.list();
    let has_given_up = |(person, at_first): &(&Person, &Person)| {
        let own = || goals[world.journeys.last_leg(at_first.leg).layer as usize].goal;
        // The first legs are those to fall back on.
        person.leg == person.occupant_type
            && person.leg != at_first.leg
            && matches!(own(), Goal::Exit(exit) if world.exit_of(person) != Some(exit))
    };
    people.iter().zip(&world.people).filter(has_given_up).count() as u32
}

fn gave_up_warning(count: u32) -> String {
    format!(
        "{} gave up their own exit, which was closed or cut off; with `waits_for_exit = true` people wait for one \
         that is due to open",
        world::people(count as usize)
    )
}

/// The seconds and the share for which the worst cell of the maps was congested.
fn congested(run: &Simulation, alarm_s: f64) -> Result<Option<[f64; 2]>> {
    let spec = run.scenario.spec();
    let Some(patchwork) = run.world.patchwork.as_ref().filter(|_| spec.asks_for_congestion())
    else {
        return Ok(None);
    };
    let (maps, grid) = (run.engine.maps()?, &run.world.grid);
    let floor = grid.cells().filter(|&cell| world::patches::is_floor(grid, cell));
    let seconds =
        floor.map(|it| maps.records[patchwork.plot_of(it, grid.width)].seconds_dense).max();
    let (seconds, rules) = (f64::from(seconds.unwrap_or(0)), &patchwork.rules);
    let length = run.time().min(rules.end.seconds()) - alarm_s.max(rules.start.seconds());
    Ok(Some([seconds, (seconds / length.max(1.0)).min(1.0)]))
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
        let end = person.exit_time_s.or(person.casualty_time_s).or(person.refuge_time_s);
        digest.number(end.unwrap_or_default());
    }
    digest.hex()
}
