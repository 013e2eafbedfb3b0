//! What many seeds of one scenario say together.

use std::fmt;

use serde::Serialize;

use super::summary::Summary;
use super::text::{self, optional, table};
use crate::simulation::{Results, Statistics};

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

/// What `--runs` prints, and its `summary.json` holds.
#[derive(Serialize)]
pub struct BatchSummary {
    format_version: u32,
    throng_version: String,
    pub model_revision: u32,
    pub scenario: String,
    scenario_hash: Option<String>,
    /// How many runs ended with people inside.
    pub incomplete_runs: usize,
    /// The seeds whose runs took far longer, or far less long, than the rest.
    pub outlying_seeds: Vec<u64>,
    pub evacuation_time_s: Statistics,
    pub t50_s: Statistics,
    pub t90_s: Statistics,
    pub t99_s: Statistics,
    pub casualties: Statistics,
    /// In order of their seeds. There is at least one.
    pub runs: Vec<Summary>,
}

/// A run is far off if it differs from the median by this share of it, and by this many times the
/// median of all runs' differences. The second is about five standard deviations.
const FAR_OFF: (f64, f64) = (0.3, 7.5);

/// By the time that each run reached, so one that was cut off at the time limit counts too.
fn outlying_seeds(runs: &[Summary]) -> Vec<u64> {
    let times = || runs.iter().map(|run| run.results.simulated_s);
    let Some(median) = Statistics::of(times().map(Some)).p50 else { return Vec::new() };
    let usual = Statistics::of(times().map(|it| Some((it - median).abs()))).p50.unwrap_or(0.0);
    let is_far_off = |run: &&Summary| {
        (run.results.simulated_s - median).abs() > f64::max(FAR_OFF.0 * median, FAR_OFF.1 * usual)
    };
    runs.iter().filter(is_far_off).map(|run| run.results.seed).collect()
}

impl BatchSummary {
    pub fn new(mut runs: Vec<Summary>) -> Self {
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
            evacuation_time_s: of(|it| it.evacuation_time_s),
            t50_s: of(|it| it.t50_s),
            t90_s: of(|it| it.t90_s),
            t99_s: of(|it| it.t99_s),
            casualties: of(|it| Some(it.casualties.into())),
            runs,
        }
    }

    pub fn rows(&self) -> Vec<[String; 8]> {
        let times = [
            ("Evacuation time s", self.evacuation_time_s),
            ("50 % out s", self.t50_s),
            ("90 % out s", self.t90_s),
            ("99 % out s", self.t99_s),
        ];
        let casualties =
            (self.casualties.max > Some(0.0)).then_some(("Casualties", self.casualties));
        times.into_iter().chain(casualties).map(|(label, it)| it.row(label)).collect()
    }

    /// The first and the last of each unbroken run of seeds.
    pub fn seed_spans(&self) -> impl Iterator<Item = [u64; 2]> {
        let spans =
            self.runs.chunk_by(|a, b| a.results.seed.checked_add(1) == Some(b.results.seed));
        spans.map(|span| [&span[0], &span[span.len() - 1]].map(|it| it.results.seed))
    }

    /// Such as "100 people, design profile, 4 runs with the seeds 1 to 3, 7".
    pub fn setting(&self) -> String {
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
    pub fn caveats(&self) -> impl Iterator<Item = String> {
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
        self.caveats().try_for_each(|caveat| write!(f, "\n\n{caveat}"))
    }
}
