//! What studies found, in words, tables and pages.

mod pages;
mod tables;

use std::fmt;

use serde::Serialize;

use super::archive::{ANSWER, Archive, CASE_TABLE};
use super::{BestExit, Case, Search, Sweep, closures};
use crate::error::Result;
use crate::output::names::{REPORT, RUN_TABLE};
use crate::output::text::{self, optional, wide_table};
use crate::output::verdict;
use crate::simulation::{Statistics, criteria};

/// The most cases, and the most places for an exit, that the terminal shows.
const SHOWN_CASES: usize = 60;
const SHOWN_PLACES: usize = 5;

/// Why a case does not hold.
pub fn failure(case: &Case) -> String {
    match case.batch.iter().flat_map(|it| &it.criteria).find(|it| !it.holds).map(verdict::row) {
        Some([name, _, value, limit, _]) if case.is_survived() => {
            format!("there `{name}` is {value}, and may be {limit}")
        }
        _ => "there people are left inside, or fall".to_owned(),
    }
}

/// Formats a figure with two decimals below 10, and else with one.
fn figure(value: Option<f64>) -> String {
    optional(value, if value.is_some_and(|it| it.abs() < 10.0) { 2 } else { 1 })
}

fn interval(of: &Statistics) -> String {
    of.ci95.map_or("-".to_owned(), |[low, high]| {
        format!("{} to {}", figure(Some(low)), figure(Some(high)))
    })
}

/// A list of names without its brackets and quotes.
fn value_in_words(key: &str, value: &str) -> String {
    match super::case::json_of(value).as_array().filter(|_| key == closures::KEY) {
        Some(names) if names.is_empty() => "nothing".to_owned(),
        Some(names) if names.len() > 3 => {
            format!("{} to {}", names[0], names[names.len() - 1]).replace('"', "")
        }
        Some(names) => Vec::from_iter(names.iter().filter_map(|it| it.as_str())).join(", "),
        None => value.to_owned(),
    }
}

impl Case {
    fn in_words(&self) -> Vec<String> {
        self.set.iter().map(|(key, value)| value_in_words(key, value)).collect()
    }

    /// Such as `door = 1.2, people = 300`.
    fn label(&self) -> String {
        Vec::from_iter(
            self.set.iter().zip(self.in_words()).map(|(it, value)| format!("{} = {value}", it.0)),
        )
        .join(", ")
    }

    fn verdict(&self) -> &'static str {
        match self.holds {
            _ if self.error.is_some() => "No result",
            _ if self.has_people_inside() => "People inside",
            _ if self.has_casualties() => "Casualties",
            holds => holds.map_or("-", verdict::word),
        }
    }
}

impl Sweep {
    /// Writes the tables, the whole `answer` and its page.
    pub(super) fn save(
        &self,
        archive: &Archive,
        answer: &impl Serialize,
        page: impl FnOnce() -> Result<String>,
    ) -> Result<()> {
        archive.remove_answer()?;
        archive.put(CASE_TABLE, || self.cases_csv().map(Into::into))?;
        archive.put(RUN_TABLE, || self.runs_csv().map(Into::into))?;
        archive.put_json(ANSWER, answer)?;
        archive.put(REPORT, || page().map(Into::into))
    }

    fn keys(&self) -> Vec<&str> {
        self.cases.last().into_iter().flat_map(|it| &it.set).map(|it| &it.0[..]).collect()
    }

    /// Such as "12 cases, 20 runs each from the seed 1".
    fn setting(&self) -> String {
        let (cases, runs) = (
            self.cases.len(),
            self.cases.iter().map(Case::runs).max_by_key(|it| it.len()).unwrap_or_default(),
        );
        let plural = |count: usize| if count == 1 { "" } else { "s" };
        let seeds = runs.first().map(|it| {
            format!(
                ", {} run{} each from the seed {}",
                runs.len(),
                plural(runs.len()),
                it.results.seed
            )
        });
        format!("{cases} case{}{}", plural(cases), seeds.unwrap_or_default())
    }

    /// The table of cases: its header, and its rows.
    fn table(&self) -> (Vec<String>, impl Iterator<Item = Vec<String>>) {
        let has_verdicts = self.cases.iter().any(|it| it.verdict() != "-");
        let (mean, own) = (format!("Mean {}", self.figure), 3 + usize::from(has_verdicts));
        let columns = [&mean[..], "Its 95 % interval", "95th percentile", "Verdict"];
        let row = move |case: &Case| {
            let figures = [
                figure(case.figure.mean),
                interval(&case.figure),
                figure(case.figure.p95),
                case.verdict().to_owned(),
            ];
            [&case.in_words(), &figures[..own]].concat()
        };
        (
            self.keys().iter().chain(&columns[..own]).map(|it| it.to_string()).collect(),
            self.cases.iter().map(row),
        )
    }

    fn failures(&self) -> impl Iterator<Item = String> {
        self.cases
            .iter()
            .filter_map(|it| Some(format!("{}: {}", it.label(), it.error.as_ref()?.reason())))
    }

    /// What the runs warn of. Those that differ only in their numbers count as one.
    fn run_warnings(&self) -> Vec<String> {
        let mut kinds = indexmap::IndexMap::<String, (&Case, &String)>::new();
        for case in &self.cases {
            for warning in case.runs().iter().flat_map(|it| &it.results.warnings) {
                kinds
                    .entry(
                        warning.split(';').next().unwrap_or(warning).replace(char::is_numeric, ""),
                    )
                    .or_insert((case, warning));
            }
        }
        let word = |(case, warning): (&Case, &String)| match case.set.is_empty() {
            true => warning.clone(),
            false => format!("first with {}: {warning}", case.label()),
        };
        kinds.into_values().take(20).map(word).collect()
    }

    /// Its main findings. The cases with no figure come first, since they are the worst as a rule.
    fn lead(&self) -> Option<String> {
        let lacking = Vec::from_iter(
            self.cases.iter().filter(|it| it.batch.is_some() && it.figure.mean.is_none()),
        );
        let listed = Vec::from_iter(lacking.iter().take(3).map(|it| it.label())).join("; ")
            + if lacking.len() > 3 { "; and more" } else { "" };
        let mut means =
            Vec::from_iter(self.cases.iter().filter_map(|it| Some((it.figure.mean?, it))));
        means.sort_by(|a, b| a.0.total_cmp(&b.0));
        let span =
            means.first().zip(means.last()).filter(|_| means.len() > 1).map(|(least, most)| {
                let worst = if criteria::is_better_higher(&self.figure) { least } else { most };
                let [least, most] = [least, most].map(|it| figure(Some(it.0)));
                let start = if lacking.is_empty() { "The" } else { "Elsewhere the" };
                format!(
                    "{start} mean {} is from {least} to {most}, and worst with {}.",
                    self.figure,
                    worst.1.label()
                )
            });
        let sentences = [
            (!lacking.is_empty()).then(|| format!("There is no {} with {listed}.", self.figure)),
            span,
            self.inputs
                .first()
                .filter(|_| self.inputs.len() > 1)
                .map(|it| format!("What matters most is {}.", it.key)),
        ];
        sentences.into_iter().flatten().reduce(|text, next| format!("{text} {next}"))
    }

    fn write_notes(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.warnings.iter().try_for_each(|it| write!(f, "\n\n{it}"))?;
        self.failures().take(SHOWN_CASES).try_for_each(|it| write!(f, "\nfailed: {it}"))?;
        self.run_warnings().iter().try_for_each(|it| write!(f, "\nwarning: {it}"))
    }

    fn write_table(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (header, rows) = self.table();
        write!(
            f,
            "{}: {}\n\n{}",
            self.scenario,
            self.setting(),
            wide_table(&header, rows.take(SHOWN_CASES))
        )?;
        match self.cases.len().saturating_sub(SHOWN_CASES) {
            0 => Ok(()),
            more => write!(f, "\n  and {more} more, which --json and --out list"),
        }
    }
}

impl fmt::Display for Sweep {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write_table(f)?;
        if self.inputs.len() > 1 {
            let rows = self.inputs.iter().map(|it| {
                [it.key.clone(), format!("{:.0}", 100.0 * it.share), figure(Some(it.swing))]
            });
            write!(f, "\n\n{}", text::table(["Input", "Explains %", "Swing"], rows))?;
        }
        self.lead().iter().try_for_each(|it| write!(f, "\n\n{it}"))?;
        self.write_notes(f)
    }
}

impl Search {
    fn lead(&self) -> String {
        let which = if self.is_largest { "largest" } else { "smallest" };
        let doubt = match self.interval {
            Some([low, high]) => {
                format!("With other seeds it could be from {low} to {high}, at 95 % confidence.")
            }
            None => "One run of each value says nothing of how sure that is.".to_owned(),
        };
        format!(
            "The {which} value of {} at which the criteria hold is {}. {doubt}",
            self.key, self.value
        )
    }
}

impl fmt::Display for Search {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.tried.write_table(f)?;
        write!(f, "\n\n{}", self.lead())?;
        self.tried.write_notes(f)
    }
}

impl BestExit {
    const COLUMNS: [&str; 5] = ["Rank", "At", "Mean", "Saved", "Its 95 % interval"];

    pub(super) fn setting(&self) -> String {
        let (tried, runs) = (self.tried.cases.len() - 1, self.tried.cases[0].runs().len());
        format!(
            "an exit of {} m in {tried} of {} possible places, with {runs} runs each",
            self.width_m, self.possible_places
        )
    }

    fn rows(&self) -> impl Iterator<Item = [String; 5]> {
        (1..).zip(&self.places).map(|(rank, it): (usize, _)| {
            [
                rank.to_string(),
                text::position(it.position),
                figure(Some(it.mean)),
                figure(it.saved.mean),
                interval(&it.saved),
            ]
        })
    }

    fn lead(&self) -> String {
        let (best, before) = (&self.places[0], figure(self.tried.cases[0].figure.mean));
        let is_doubtful = best.saved.ci95.map_or(best.saved.mean <= Some(0.0), |it| it[0] <= 0.0);
        format!(
            "The best place is at {} on `{}`. It takes the mean {} from {before} to {}.{}",
            text::position(best.position),
            self.floor,
            self.tried.figure,
            figure(Some(best.mean)),
            if is_doubtful { " That is no sure gain." } else { "" }
        )
    }

    /// The best exit, as TOML to paste into a scenario.
    fn section(&self) -> String {
        format!(
            "[[exits]]\nfloor = {}\narea = {{ polygon = {:?} }}",
            toml::Value::from(&self.floor[..]),
            self.places[0].polygon
        )
    }
}

impl fmt::Display for BestExit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let table = text::table(Self::COLUMNS, self.rows().take(SHOWN_PLACES));
        write!(
            f,
            "{}: {}\n\n{table}\n\n{}\n\n{}",
            self.tried.scenario,
            self.setting(),
            self.lead(),
            self.section()
        )?;
        self.tried.write_notes(f)
    }
}
