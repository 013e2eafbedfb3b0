//! What many seeds of one scenario say together.

use std::fmt;

use indexmap::IndexMap;
use serde::Serialize;

use super::summary::Summary;
use super::text::{self, optional, table};
use super::text_summary::SERVICE_COLUMNS;
use super::verdict;
use crate::simulation::named::{self, Named};
use crate::simulation::{Criterion, Results, Statistics};

impl Statistics {
    pub(crate) const COLUMNS: [&str; 8] =
        ["", "Mean", "Its 95 % interval", "SD", "Min", "Median", "95th percentile", "Max"];

    pub(crate) fn row(&self, label: &str) -> [String; 8] {
        let [mean, sd, min, p50, p95, max] =
            [self.mean, self.sd, self.min, self.p50, self.p95, self.max].map(|it| optional(it, 1));
        let interval =
            self.ci95.map_or("-".to_owned(), |[low, high]| format!("{low:.1} to {high:.1}"));
        [label.to_owned(), mean, interval, sd, min, p50, p95, max]
    }
}

/// What the seeds of a batch say together. Serialized, it is their `summary.json`; displayed, what
/// `throng run --runs` prints.
#[derive(Clone, Debug, Serialize)]
pub struct BatchSummary {
    format_version: u32,
    throng_version: String,
    pub(crate) model_revision: u32,
    pub(crate) scenario: String,
    scenario_hash: Option<String>,
    /// How many runs ended with people inside.
    pub incomplete_runs: usize,
    /// The seeds whose runs took far longer, or far less long, than the rest.
    pub(crate) outlying_seeds: Vec<u64>,
    pub(crate) alarm_s: f64,
    pub(crate) rset_s: Statistics,
    pub(crate) evacuation_time_s: Statistics,
    pub(crate) t50_s: Statistics,
    pub(crate) t90_s: Statistics,
    pub(crate) t99_s: Statistics,
    pub(crate) casualties: Statistics,
    pub(crate) floors: IndexMap<String, Cleared>,
    pub(crate) stairs: IndexMap<String, Cleared>,
    pub(crate) areas: IndexMap<String, Cleared>,
    pub(crate) services: IndexMap<String, Waits>,
    /// Each is judged by its 95th percentile, or by its 5th if it sets a least value.
    #[serde(with = "named")]
    pub criteria: Vec<Criterion>,
    /// In order of their seeds. There is at least one.
    pub runs: Vec<Summary>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Cleared {
    pub cleared_s: Statistics,
}

#[derive(Clone, Debug, Serialize)]
pub struct Waits {
    pub served: Statistics,
    pub unserved: Statistics,
    pub mean_wait_s: Statistics,
    pub p95_wait_s: Statistics,
    pub max_queue: Statistics,
}

/// One figure of one item of a list, over the runs.
fn spread<T>(
    runs: &[Summary],
    list: fn(&Results) -> &Vec<T>,
    index: usize,
    figure: fn(&T) -> Option<f64>,
) -> Statistics {
    Statistics::of(runs.iter().map(|run| figure(list(&run.results).get(index)?)))
}

fn cleared<T: Named>(
    runs: &[Summary],
    list: fn(&Results) -> &Vec<T>,
    time: fn(&T) -> Option<f64>,
) -> IndexMap<String, Cleared> {
    let items = list(&runs[0].results).iter().enumerate();
    items
        .map(|(index, it)| {
            (it.name().to_owned(), Cleared { cleared_s: spread(runs, list, index, time) })
        })
        .collect()
}

fn waits(runs: &[Summary], index: usize) -> Waits {
    let of = |figure| spread(runs, |it| &it.services, index, figure);
    Waits {
        served: of(|it| Some(it.served.into())),
        unserved: of(|it| Some(it.unserved.into())),
        mean_wait_s: of(|it| it.mean_wait_s),
        p95_wait_s: of(|it| it.p95_wait_s),
        max_queue: of(|it| Some(it.max_queue.into())),
    }
}

/// A run is far off if it differs from the median by this share of it, and by this many times the
/// median of all runs' differences. The second is about five standard deviations.
const FAR_OFF: (f64, f64) = (0.3, 7.5);

/// By the time that each run reached, so one that was cut off at the time limit counts too.
fn outlying_seeds(runs: &[Summary]) -> Vec<u64> {
    // What comes before the alarm would hide the differences.
    let time_of = |run: &Summary| (run.results.simulated_s - run.results.alarm_s).max(0.0);
    let times = || runs.iter().map(time_of);
    let Some(median) = Statistics::of(times().map(Some)).p50 else { return Vec::new() };
    let usual = Statistics::of(times().map(|it| Some((it - median).abs()))).p50.unwrap_or(0.0);
    let is_far_off = |run: &&Summary| {
        (time_of(run) - median).abs() > f64::max(FAR_OFF.0 * median, FAR_OFF.1 * usual)
    };
    runs.iter().filter(is_far_off).map(|run| run.results.seed).collect()
}

impl BatchSummary {
    pub(crate) fn new(mut runs: Vec<Summary>) -> Self {
        runs.sort_by_key(|run| run.results.seed);
        let of = |figure: fn(&Results) -> Option<f64>| {
            Statistics::of(runs.iter().map(|run| figure(&run.results)))
        };
        let first = &runs[0];
        Self {
            format_version: first.results.format_version,
            throng_version: first.results.throng_version.clone(),
            model_revision: first.results.model_revision,
            scenario: first.results.scenario.clone(),
            scenario_hash: first.origin.scenario_hash.clone(),
            incomplete_runs: runs.iter().filter(|run| run.results.remaining > 0).count(),
            outlying_seeds: outlying_seeds(&runs),
            alarm_s: first.results.alarm_s,
            rset_s: of(|it| it.rset_s),
            floors: cleared(&runs, |it| &it.floors, |it| it.cleared_s),
            stairs: cleared(&runs, |it| &it.stairs, |it| it.cleared_s),
            areas: cleared(&runs, |it| &it.areas, |it| it.cleared_s),
            services: (first.results.services.iter().enumerate())
                .map(|(index, it)| (it.name.clone(), waits(&runs, index)))
                .collect(),
            criteria: (first.results.criteria.iter().enumerate())
                .map(|(index, it)| {
                    it.over(runs.iter().map(|run| run.results.criteria.get(index)?.value))
                })
                .collect(),
            evacuation_time_s: of(|it| it.evacuation_time_s),
            t50_s: of(|it| it.t50_s),
            t90_s: of(|it| it.t90_s),
            t99_s: of(|it| it.t99_s),
            casualties: of(|it| Some(it.casualties.into())),
            runs,
        }
    }

    pub(crate) fn rows(&self) -> Vec<[String; 8]> {
        let times = [
            (
                if self.alarm_s > 0.0 { "Last out at s" } else { "Evacuation time s" },
                self.evacuation_time_s,
            ),
            ("50 % out s", self.t50_s),
            ("90 % out s", self.t90_s),
            ("99 % out s", self.t99_s),
        ];
        let casualties =
            (self.casualties.max > Some(0.0)).then_some(("Casualties", self.casualties));
        let rset = self.runs[0].results.has_own_rset().then_some(("RSET s", self.rset_s));
        rset.into_iter().chain(times).chain(casualties).map(|(label, it)| it.row(label)).collect()
    }

    /// Each floor if there are several, each stair and each area, with a label.
    pub(crate) fn clearances(&self) -> impl Iterator<Item = (String, &Statistics)> {
        let lists = [("Floor", &self.floors), ("Stair", &self.stairs), ("Area", &self.areas)];
        let lists = lists.into_iter().skip(usize::from(self.floors.len() < 2));
        lists.flat_map(|(kind, list)| {
            list.iter().map(move |(name, it)| (format!("{kind} {name}"), &it.cleared_s))
        })
    }

    /// The means over the runs.
    pub(crate) fn service_rows(&self) -> impl ExactSizeIterator<Item = [String; 6]> {
        let decimals = usize::from(self.runs.len() > 1);
        self.services.iter().map(move |(name, it)| {
            let [served, unserved, longest] =
                [it.served, it.unserved, it.max_queue].map(|it| optional(it.mean, decimals));
            [
                name.clone(),
                served,
                unserved,
                optional(it.mean_wait_s.mean, 1),
                optional(it.p95_wait_s.mean, 1),
                longest,
            ]
        })
    }

    /// The first and the last of each unbroken run of seeds.
    pub(crate) fn seed_spans(&self) -> impl Iterator<Item = [u64; 2]> {
        let spans =
            self.runs.chunk_by(|a, b| a.results.seed.checked_add(1) == Some(b.results.seed));
        spans.map(|span| [&span[0], &span[span.len() - 1]].map(|it| it.results.seed))
    }

    /// Such as "100 people, design profile, 4 runs with the seeds 1 to 3, 7".
    pub(crate) fn setting(&self) -> String {
        let span = |[first, last]: [u64; 2]| {
            if first == last { first.to_string() } else { format!("{first} to {last}") }
        };
        let (seeds, first) =
            (Vec::from_iter(self.seed_spans().map(span)).join(", "), &self.runs[0].results);
        let runs = if self.runs.len() == 1 {
            "seed".to_owned()
        } else {
            format!("{} runs with the seeds", self.runs.len())
        };
        format!("{}, {} profile, {runs} {seeds}", text::people(first.people), first.profile)
    }

    /// What a reader must know before trusting the figures.
    pub(crate) fn caveats(&self) -> impl Iterator<Item = String> {
        self.about_completeness().into_iter().chain(self.about_outliers())
    }

    fn about_outliers(&self) -> Option<String> {
        const LISTED: usize = 10;
        let median =
            Statistics::of(self.runs.iter().map(|run| Some(run.results.simulated_s))).p50?;
        let outliers = self
            .runs
            .iter()
            .map(|run| &run.results)
            .filter(|it| self.outlying_seeds.contains(&it.seed));
        let mut listed = Vec::from_iter(
            outliers
                .take(LISTED)
                .map(|it| format!("seed {} with {:.1} s", it.seed, it.simulated_s)),
        );
        listed.extend(
            (self.outlying_seeds.len() > LISTED)
                .then(|| format!("and {} more", self.outlying_seeds.len() - LISTED)),
        );
        (!listed.is_empty()).then(|| format!("Far off the median of {median:.1} s: {}. Watch such a run with `throng view` and its --seed.", listed.join(", ")))
    }

    fn about_completeness(&self) -> Option<String> {
        match (self.incomplete_runs, self.runs.len()) {
            (0, 2..20) => Some("With fewer than 20 runs, the 95th percentile is little more than the slowest of them.".to_owned()),
            (0, _) | (_, 1) => None,
            (some, all) => Some(format!("{some} of {all} runs ended with people inside, so there are no statistics of the evacuation time.")),
        }
    }
}

impl fmt::Display for BatchSummary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "{}: {}\n\n{}",
            self.scenario,
            self.setting(),
            table(Statistics::COLUMNS, self.rows())
        )?;
        let row =
            |(label, it): (String, &Statistics)| [label, optional(it.mean, 1), optional(it.p95, 1)];
        let cleared = Vec::from_iter(self.clearances().map(row));
        let parts = [
            (!cleared.is_empty()).then(|| {
                text::head_of_table(
                    ["Cleared at s", "Mean", "95th percentile"],
                    cleared.into_iter(),
                )
            }),
            (!self.services.is_empty())
                .then(|| text::head_of_table(SERVICE_COLUMNS, self.service_rows())),
            verdict::text(&self.criteria, self.runs.len(), self.incomplete_runs == 0),
        ];
        parts.into_iter().flatten().try_for_each(|part| write!(f, "\n\n{part}"))?;
        self.caveats().try_for_each(|caveat| write!(f, "\n\n{caveat}"))
    }
}
