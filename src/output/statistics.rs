//! What many seeds of one scenario say together.

use std::fmt;

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::summary::Summary;
use super::text::{self, optional, table};
use crate::simulation::Results;

/// Of one figure over the runs. All of it is `None` if any run lacks that figure, since leaving
/// out the runs that did not finish would flatter the rest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Statistics {
    pub mean: Option<f64>,
    /// Of a sample, so with n − 1.
    pub sd: Option<f64>,
    pub min: Option<f64>,
    pub p50: Option<f64>,
    pub p95: Option<f64>,
    pub max: Option<f64>,
    /// The 95 % confidence interval of the mean, by Student's t.
    pub ci95: Option<[f64; 2]>,
}

impl Statistics {
    pub fn of(values: impl IntoIterator<Item = Option<f64>>) -> Self {
        let all: Option<Vec<f64>> = values.into_iter().collect();
        let Some(mut values) = all.filter(|it| !it.is_empty()) else { return Self::default() };
        values.sort_by(f64::total_cmp);
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let sd = (count > 1.0).then(|| {
            (values.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / (count - 1.0)).sqrt()
        });
        let t = StudentsT::new(0.0, 1.0, count - 1.0).ok().map(|it| it.inverse_cdf(0.975));
        // Between the two nearest ranks, as NumPy, R and Excel do it.
        let quantile = |share: f64| {
            let rank = share * (count - 1.0);
            let (below, above) = (values[rank.floor() as usize], values[rank.ceil() as usize]);
            Some(below + (above - below) * rank.fract())
        };
        Self {
            mean: Some(mean),
            sd,
            min: quantile(0.0),
            p50: quantile(0.5),
            p95: quantile(0.95),
            max: quantile(1.0),
            ci95: sd
                .zip(t)
                .map(|(sd, t)| [-1.0, 1.0].map(|side| mean + side * t * sd / count.sqrt())),
        }
    }

    pub const COLUMNS: [&str; 8] =
        ["", "Mean", "Its 95 % interval", "SD", "Min", "Median", "95th percentile", "Max"];

    pub fn row(&self, label: &str) -> [String; 8] {
        let [mean, sd, min, p50, p95, max] =
            [self.mean, self.sd, self.min, self.p50, self.p95, self.max].map(|it| optional(it, 1));
        let interval =
            self.ci95.map_or("-".to_owned(), |[low, high]| format!("{low:.1} to {high:.1}"));
        [label.to_owned(), mean, interval, sd, min, p50, p95, max]
    }
}

/// What `--runs` prints, and its `summary.json` holds.
#[derive(Serialize)]
pub struct Batch {
    format_version: u32,
    throng_version: String,
    pub model_revision: u32,
    pub scenario: String,
    scenario_hash: Option<String>,
    /// How many runs ended with people inside.
    pub incomplete_runs: usize,
    pub evacuation_time_s: Statistics,
    pub t50_s: Statistics,
    pub t90_s: Statistics,
    pub t99_s: Statistics,
    pub casualties: Statistics,
    /// In order of their seeds. There is at least one.
    pub runs: Vec<Summary>,
}

impl Batch {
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
    pub fn caveat(&self) -> Option<String> {
        match (self.incomplete_runs, self.runs.len()) {
            (0, 2..20) => Some("With fewer than 20 runs, the 95th percentile is little more than the slowest of them.".to_owned()),
            (0, _) | (_, 1) => None,
            (some, all) => Some(format!("{some} of {all} runs ended with people inside, so there are no statistics of the evacuation time.")),
        }
    }
}

impl fmt::Display for Batch {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "{}: {}\n\n{}",
            self.scenario,
            self.setting(),
            table(Statistics::COLUMNS, self.rows())
        )?;
        self.caveat().iter().try_for_each(|caveat| write!(f, "\n\n{caveat}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn statistics_follow_their_textbook_formulas() {
        let found = Statistics::of([4.0, 2.0, 10.0, 8.0, 6.0].map(Some));
        assert_eq!(
            [found.mean, found.sd, found.min, found.p50, found.max],
            [6.0, 10f64.sqrt(), 2.0, 6.0, 10.0].map(Some)
        );
        assert!((found.p95.unwrap() - 9.6).abs() < 1e-12);
        // Tables give t = 2.776 for four degrees of freedom.
        assert!((found.ci95.unwrap()[1] - (6.0 + 2.776 * 2f64.sqrt())).abs() < 1e-3);
    }

    #[test]
    fn one_run_has_no_spread_and_a_missing_figure_leaves_none() {
        let one = Statistics::of([Some(3.0)]);
        assert_eq!((one.mean, one.p95, one.sd, one.ci95), (Some(3.0), Some(3.0), None, None));
        assert_eq!(Statistics::of([Some(3.0), None]), Statistics::default());
    }
}
