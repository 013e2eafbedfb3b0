//! The largest or the smallest value at which the criteria hold, by bisection.

use std::collections::BTreeMap;

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::archive::{Archive, Entry};
use super::input::{Range, Values};
use super::runner::check_runs;
use super::{Case, Input, Study, Sweep};
use crate::error::{Error, ErrorKind, Result};
use crate::simulation::Statistics;

/// The 95th percentile of the standard normal distribution.
const Z: f64 = 1.644_853_626_951_472;
/// The ends of the interval are looked for until they are known to this share of the value.
const COARSE: f64 = 0.01;
/// No search tries more values.
const MOST_TRIED: usize = 200;

/// What a search found. Serialized, it is what `throng search --json` prints; displayed, its text.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Search {
    /// The key whose value was looked for.
    pub key: String,
    /// Whether that was the largest, or the smallest.
    pub is_largest: bool,
    /// The criteria hold at this value, and at each one that was tried on its safe side. One `step`
    /// on, they do not.
    pub value: f64,
    /// How finely it was looked for.
    pub step: f64,
    /// Where other seeds could put the value, with 95 % confidence. `None` with one run of each
    /// case.
    pub interval: Option<[f64; 2]>,
    /// The values that were tried, from the safe end on.
    #[serde(flatten)]
    pub tried: Sweep,
}

/// The values of a range, numbered from its safe end, and the cases of those that were tried.
struct Line<'a> {
    study: &'a Study,
    archive: Archive,
    key: &'a str,
    range: Range,
    step: f64,
    is_largest: bool,
    tried: BTreeMap<u64, Case>,
}

impl Line<'_> {
    fn last(&self) -> u64 {
        self.range.steps(self.step)
    }

    fn value(&self, nth: u64) -> f64 {
        self.range.at(if self.is_largest { nth } else { self.last() - nth }, self.step)
    }

    fn case(&mut self, nth: u64) -> Result<&Case> {
        if !self.tried.contains_key(&nth) {
            let mut cases = [Case::new(
                &self.study.scenario,
                vec![(self.key.to_owned(), self.value(nth).to_string())],
            )];
            self.study.fill(&mut cases, self.study.runs, &self.archive)?;
            let [case] = cases;
            // A value that is refused, as when the people do not fit, does not hold. A machine that
            // fails says nothing.
            if let Some(error) = case.error.clone().filter(|it| it.kind() != ErrorKind::Input) {
                return Err(error);
            }
            self.tried.insert(nth, case);
        }
        Ok(&self.tried[&nth])
    }

    /// Bisects until the last value that passes and the first that fails are at most `gap` steps
    /// apart. Returns their numbers in that order, with `None` where there is no such value.
    fn boundary(&mut self, gap: u64, passes: impl Fn(&Case) -> bool) -> Result<[Option<u64>; 2]> {
        loop {
            let failing = self.tried.iter().find(|it| !passes(it.1)).map(|it| *it.0);
            let passing =
                self.tried.range(..failing.unwrap_or(u64::MAX)).next_back().map(|it| *it.0);
            match passing.zip(failing) {
                Some((safe, beyond)) if beyond - safe > gap => {
                    self.case(safe.midpoint(beyond))?;
                }
                _ => return Ok([passing, failing]),
            }
        }
    }
}

/// Whether the criteria hold if each percentile is moved to one end of its 95 % confidence
/// interval: 1 for the worse end, and −1 for the better. That takes the runs to be about normally
/// distributed.
fn holds_at_an_end(case: &Case, end: f64) -> bool {
    let Some(batch) = case.batch.as_ref().filter(|_| case.is_survived()) else {
        return false;
    };
    let runs = batch.runs.len() as f64;
    let t = StudentsT::new(0.0, 1.0, runs - 1.0).map_or(0.0, |it| it.inverse_cdf(0.975));
    batch.criteria.iter().enumerate().all(|(index, criterion)| {
        let deviation =
            Statistics::of(batch.runs.iter().map(|it| it.results.criteria[index].value)).sd;
        criterion.value.zip(deviation).is_some_and(|(value, deviation)| {
            let reach = t * deviation * (1.0 / runs + Z * Z / (2.0 * (runs - 1.0))).sqrt();
            end * reach
                <= if criterion.is_max { criterion.limit - value } else { value - criterion.limit }
        })
    })
}

impl Study {
    /// The largest value of a range at which the scenario's criteria hold, such as a number of
    /// people. They have to hold at its lower end, and not at its upper one.
    pub fn largest(&self, input: &Input) -> Result<Search> {
        self.search(input, true)
    }

    /// The smallest, such as the width of a door.
    pub fn smallest(&self, input: &Input) -> Result<Search> {
        self.search(input, false)
    }

    fn search(&self, input: &Input, is_largest: bool) -> Result<Search> {
        let key = &input.key;
        let Values::Range(range) = input.values else {
            return Err(Error::input(format!("{key}: a search needs a range, such as 100..2000")));
        };
        if self.scenario.spec().criteria.is_empty() {
            return Err(Error::input(format!("{}: has no criteria to search by", self.scenario.label()))
                .help("add them under [[criteria]], or give --set 'criteria.+={ value = \"rset_s\", max = 480 }'"));
        }
        check_runs(MOST_TRIED, self.runs)?;
        self.cases([range.low, range.high].map(|it| vec![(key.clone(), it.to_string())]).into())?;
        self.check_figure()?;
        let (step, archive) = (input.step_in(range, &self.scenario), Archive::open(self)?);
        let mut line =
            Line { study: self, archive, key, range, step, is_largest, tried: BTreeMap::new() };
        check_ends(&mut line)?;

        let holds = |case: &Case| case.holds == Some(true);
        let found = line.boundary(1, holds)?[0].unwrap_or(0);
        let mut ends = None;
        if self.runs > 1 {
            let gap = ((COARSE * line.value(found).abs() / step) as u64).max(1);
            let sure = line.boundary(gap, |it| holds_at_an_end(it, 1.0))?[0];
            ends = Some([sure, line.boundary(gap, |it| holds_at_an_end(it, -1.0))?[1]]);
        }
        // Search again: by chance, a value tried for the interval may have failed on the safe side.
        let [found, beyond] = line.boundary(1, holds)?.map(|it| it.unwrap_or(0));
        let interval = ends.map(|[sure, hopeless]| {
            let [safe, far] =
                [sure.unwrap_or(0).min(found), hopeless.unwrap_or(line.last()).max(beyond)]
                    .map(|it| line.value(it));
            [safe.min(far), safe.max(far)]
        });

        let warnings = [
            line.tried[&beyond].error.as_ref().map(|it| {
                format!("No criterion sets this value, but a refusal of the next: {}.", it.reason())
            }),
            ends.filter(|it| it.contains(&None))
                .map(|_| "The interval may reach beyond the range that was searched.".to_owned()),
            line.tried.range(beyond..).rfind(|it| holds(it.1)).map(|(nth, _)| {
                format!(
                    "The criteria hold again at {}. That can be noise, which more runs lessen.",
                    line.value(*nth)
                )
            }),
        ];
        line.archive.list(line.tried.values().map(Entry::of).collect())?;
        let value = line.value(found);
        let mut tried =
            Sweep::new(self.scenario.name(), &self.figure, line.tried.into_values().collect());
        tried.warnings.extend(warnings.into_iter().flatten());
        let search = Search { key: key.clone(), is_largest, value, step, interval, tried };
        search.tried.save(&line.archive, &search, || search.html())?;
        Ok(search)
    }
}

/// The criteria have to hold at the safe end, and not at the other.
fn check_ends(line: &mut Line) -> Result<()> {
    let (key, last) = (line.key, line.last());
    let [safe, far] = [0, last].map(|it| line.value(it));
    let first = line.case(0)?.clone();
    first.error.clone().map_or(Ok(()), Err)?;
    let other = if line.is_largest { "--smallest" } else { "--largest" };
    let (cause, help) = match [first.holds, line.case(last)?.holds].map(|it| it == Some(true)) {
        [true, false] => return Ok(()),
        [true, true] => (
            format!("the criteria always hold, at {safe} and still at {far}"),
            "widen the range".to_owned(),
        ),
        [false, true] => (
            format!("the criteria hold at {far}, and not at {safe}"),
            format!("did you mean {other}?"),
        ),
        [false, false] => (
            format!("the criteria never hold, at {far} and not even at {safe}"),
            super::report::failure(&first),
        ),
    };
    Err(Error::input(format!("{key}: {cause}")).help(help))
}
