//! The tidy tables of a study: one column for each input.

use crate::error::{Error, Result};
use crate::output::text::{as_text, rounded};
use crate::study::{Case, Sweep};

fn cell(value: Option<impl ToString>) -> String {
    value.map(|it| it.to_string()).unwrap_or_default()
}

impl Sweep {
    /// The text of `cases.csv`, with a row for each case.
    pub fn cases_csv(&self) -> Result<String> {
        let columns = [
            "runs",
            "incomplete_runs",
            "mean",
            "ci95_low",
            "ci95_high",
            "sd",
            "p95",
            "holds",
            "error",
        ];
        self.csv(&columns, |case| {
            let (of, incomplete) = (&case.figure, case.batch.as_ref().map(|it| it.incomplete_runs));
            let figures =
                [of.mean, of.ci95.map(|it| it[0]), of.ci95.map(|it| it[1]), of.sd, of.p95]
                    .map(|it| cell(it.map(rounded)));
            let ends = [cell(case.holds), cell(case.error.as_ref().map(|it| as_text(it.reason())))];
            vec![[&[case.runs().len().to_string(), cell(incomplete)][..], &figures, &ends].concat()]
        })
    }

    /// The text of `runs.csv`, with a row for each run.
    pub fn runs_csv(&self) -> Result<String> {
        let columns = [
            "seed",
            "people",
            "evacuated",
            "sheltered",
            "casualties",
            "remaining",
            "rset_s",
            "evacuation_time_s",
            "t50_s",
            "t90_s",
            "t99_s",
            "figure",
            "state_hash",
        ];
        self.csv(&columns, |case| {
            let rows =
                case.runs().iter().map(|it| &it.results).zip(&case.figures).map(|(it, figure)| {
                    let counts =
                        [it.people, it.evacuated, it.sheltered, it.casualties, it.remaining]
                            .map(|it| it.to_string());
                    let times =
                        [it.rset_s, it.evacuation_time_s, it.t50_s, it.t90_s, it.t99_s, *figure]
                            .map(cell);
                    [it.seed.to_string()]
                        .into_iter()
                        .chain(counts)
                        .chain(times)
                        .chain([it.state_hash.clone()])
                        .collect()
                });
            rows.collect()
        })
    }

    fn csv(&self, columns: &[&str], rows_of: impl Fn(&Case) -> Vec<Vec<String>>) -> Result<String> {
        let (mut csv, keys) = (csv::Writer::from_writer(Vec::new()), self.keys());
        // A parameter such as `people` gets a prefix, so that no two columns share a name.
        let name = |key: &&str| {
            if *key == "case" || columns.contains(key) {
                format!("parameters.{key}")
            } else {
                as_text(key)
            }
        };
        let mut records = vec![
            ["case".to_owned()]
                .into_iter()
                .chain(keys.iter().map(name))
                .chain(columns.iter().map(|it| it.to_string()))
                .collect(),
        ];
        for (number, case) in (1..).zip(&self.cases) {
            let values =
                (0..keys.len()).map(|index| cell(case.set.get(index).map(|it| as_text(&it.1))));
            let start = Vec::from_iter([usize::to_string(&number)].into_iter().chain(values));
            records.extend(rows_of(case).into_iter().map(|row| [&start[..], &row].concat()));
        }
        let failed = |error: &dyn std::fmt::Display| {
            Error::machine(format!("a table cannot be written: {error}"))
        };
        records
            .iter()
            .try_for_each(|it: &Vec<String>| csv.write_record(it))
            .map_err(|it| failed(&it))?;
        Ok(String::from_utf8_lossy(&csv.into_inner().map_err(|it| failed(&it))?).into_owned())
    }
}
