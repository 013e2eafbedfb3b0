//! Every combination of some inputs, or a Latin hypercube of them.

use std::collections::HashSet;
use std::path::Path;

use indexmap::IndexMap;
use serde::Serialize;

use super::archive::{Archive, Entry, Index};
use super::influence::{self, Influence};
use super::input::{Values, check_count};
use super::runner::{check_runs, require_one};
use super::{Case, Input, Study};
use crate::error::{Error, Result};
use crate::limits;
use crate::output::stored;
use crate::random::Rng;
use crate::simulation::FORMAT_VERSION;

/// To reach a precision, a case gets at most this many seeds in all.
const MOST_SEEDS: u64 = 2000;

/// Which cases a sweep has.
#[derive(Clone, Debug)]
#[must_use]
pub struct SweepPlan {
    inputs: Vec<Input>,
    samples: Option<usize>,
    part: [usize; 2],
    precision: Option<Precision>,
}

/// How far the 95 % confidence interval of a mean may reach to either side of it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Precision {
    /// In the unit of the figure.
    Absolute(f64),
    /// As a share of the mean.
    Relative(f64),
}

impl std::str::FromStr for Precision {
    type Err = Error;

    /// From a text such as `2` or `1.5%`.
    fn from_str(text: &str) -> Result<Self> {
        let number = text.trim_end_matches(['%', ' ']).trim().parse().ok().filter(|it| *it > 0.0);
        let number: f64 = number
            .ok_or_else(|| Error::input("a precision is a number above 0, such as 2 or 1.5%"))?;
        Ok(if text.contains('%') { Self::Relative(number / 100.0) } else { Self::Absolute(number) })
    }
}

impl Precision {
    /// By how many times a case's interval is too wide. `None` if it has no figure.
    fn excess(self, case: &Case) -> Option<f64> {
        let mean = case.figure.mean?;
        let wanted = match self {
            Self::Absolute(reach) => reach,
            Self::Relative(share) => share * mean.abs(),
        };
        Some(case.figure.ci95.map_or(2.0, |[_, high]| (high - mean) / wanted.max(1e-12)))
    }
}

impl SweepPlan {
    /// Every combination, with the last input changing the fastest.
    pub fn new(inputs: impl IntoIterator<Item = Input>) -> Self {
        Self { inputs: inputs.into_iter().collect(), samples: None, part: [1, 1], precision: None }
    }

    /// A Latin hypercube of so many cases instead. It is the same whatever the seeds.
    pub fn samples(self, cases: usize) -> Self {
        Self { samples: Some(cases), ..self }
    }

    /// Runs only the `nth` of so many `parts` of the cases, counted from 1. [`Sweep::merge`] puts
    /// them together.
    pub fn part(self, nth: usize, parts: usize) -> Self {
        Self { part: [nth, parts], ..self }
    }

    /// Adds seeds to all cases until the mean of each is that precise, up to 2,000.
    pub fn precision(self, precision: Precision) -> Self {
        Self { precision: Some(precision), ..self }
    }

    fn combinations(&self) -> Result<Vec<Vec<(String, String)>>> {
        let levels = self.inputs.iter().map(Input::levels).collect::<Result<Vec<_>>>()?;
        check_count(levels.iter().map(|it| it.len() as f64).product())?;
        let extend = |sets: Vec<Vec<_>>, (input, levels): (&Input, Vec<String>)| {
            let pairs = sets.iter().flat_map(|set| levels.iter().map(move |it| (set, it)));
            pairs
                .map(|(set, value)| [&set[..], &[(input.key.clone(), value.clone())]].concat())
                .collect()
        };
        Ok(self.inputs.iter().zip(levels).fold(vec![Vec::new()], extend))
    }

    /// Each input's span is cut into as many slices as there are cases, and each slice is used
    /// once.
    fn hypercube(&self, cases: usize, study: &Study) -> Result<Vec<Vec<(String, String)>>> {
        check_count(cases as f64)?;
        let mut sets = vec![Vec::new(); cases];
        for input in &self.inputs {
            let (mut random, mut slices) = (Rng::new(0, &input.key), Vec::from_iter(0..cases));
            random.draw_to_front(&mut slices, cases);
            let shares =
                slices.into_iter().map(|it| (it as f64 + random.between(0.0, 1.0)) / cases as f64);
            let values: Vec<String> = match &input.values {
                Values::List(values) => {
                    shares.map(|it| values[(it * values.len() as f64) as usize].clone()).collect()
                }
                Values::Range(range) => {
                    let step = input.step_in(*range, &study.scenario);
                    let levels = range.steps(step) as f64 + 1.0;
                    shares.map(|it| range.at((it * levels) as u64, step).to_string()).collect()
                }
            };
            sets.iter_mut()
                .zip(values)
                .for_each(|(set, value)| set.push((input.key.clone(), value)));
        }
        Ok(sets)
    }

    fn check(&self) -> Result<()> {
        let ([nth, parts], mut keys) = (self.part, HashSet::new());
        let cause = match self.inputs.iter().find(|it| !keys.insert(&it.key)) {
            Some(twice) => format!("{}: is varied twice", twice.key),
            None if keys.contains(&"seed".to_owned()) => {
                "seed: is not varied like a key; every case has as many seeds as --runs says".into()
            }
            None if !(1..=parts).contains(&nth) => {
                format!("there is no part {nth} of {parts}; they are counted from 1")
            }
            None if self.samples.is_some_and(|it| it < 2 || keys.is_empty()) => {
                "a sample needs at least two cases, and an input to vary".into()
            }
            None => return Ok(()),
        };
        Err(Error::input(cause))
    }
}

/// What a sweep found. Serialized, it is what `throng sweep --json` prints; displayed, its text.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Sweep {
    format_version: u32,
    /// The name of the scenario.
    pub scenario: String,
    /// The path of the number that the cases are compared by.
    pub figure: String,
    /// Each input that has several values. The one that matters most is first.
    pub inputs: Vec<Influence>,
    /// What a reader must know before trusting the figures.
    pub warnings: Vec<String>,
    /// In the order of the plan.
    pub cases: Vec<Case>,
}

impl Study {
    /// Runs the cases of a plan. It fails only if all of them do; else each that fails has its
    /// `error`.
    pub fn sweep(&self, plan: &SweepPlan) -> Result<Sweep> {
        plan.check()?;
        let sets = plan
            .samples
            .map_or_else(|| plan.combinations(), |cases| plan.hypercube(cases, self))?;
        let [nth, parts] = plan.part;
        check_runs(sets.len().div_ceil(parts), self.runs)?;
        let all = self.cases(sets)?;
        check_effects(&all, self)?;
        self.check_figure()?;
        let (archive, mut entries) =
            (Archive::open(self)?, Vec::from_iter(all.iter().map(Entry::of)));
        archive.list(entries.clone())?;

        let (mut cases, mut runs) =
            (Vec::from_iter(all.into_iter().skip(nth - 1).step_by(parts)), self.runs);
        let most = MOST_SEEDS.min(limits::RUNS / cases.len().max(1) as u64);
        let excess = loop {
            self.fill(&mut cases, runs, &archive)?;
            let excess =
                cases.iter().filter_map(|it| plan.precision?.excess(it)).fold(0.0, f64::max);
            if excess <= 1.0 || runs >= most {
                break excess;
            }
            // An interval narrows with the root of the runs. An estimate from a few of them can be
            // far too high.
            runs = ((runs as f64 * excess * excess).ceil() as u64)
                .clamp(runs + 1, 2 * runs + 2)
                .min(most);
        };
        entries
            .iter_mut()
            .skip(nth - 1)
            .step_by(parts)
            .zip(&cases)
            .for_each(|(entry, case)| *entry = Entry::of(case));
        archive.list(entries)?;
        require_one(&cases)?;

        let mut sweep = Sweep::new(self.scenario.name(), &self.figure, cases);
        sweep.warnings.extend((excess > 1.0).then(|| {
            format!("After {runs} runs of each case, the widest interval is still {excess:.1} times as wide as asked.")
        }));
        sweep.save(&archive, &sweep, || sweep.html())?;
        Ok(sweep)
    }
}

/// Refuses an input that leaves the scenario as it is, since it would seem not to matter.
fn check_effects(cases: &[Case], study: &Study) -> Result<()> {
    let valid = Vec::from_iter(cases.iter().filter(|it| it.scenario.is_some()));
    let hash = |case: &Case| case.scenario.as_ref().map(|it| it.1.clone());
    for (index, (key, _)) in cases[0].set.iter().enumerate() {
        let values = HashSet::<&String>::from_iter(cases.iter().map(|it| &it.set[index].1));
        let is_idle_in = |case: &&Case| {
            values.iter().all(|&value| {
                let mut set = case.set.clone();
                set[index].1 = value.clone();
                hash(&Case::new(&study.scenario, set)) == hash(case)
            })
        };
        // Several cases are tried, since another input may switch this one off in some.
        if values.len() > 1
            && valid.iter().step_by(valid.len().div_ceil(8)).chain(valid.last()).all(is_idle_in)
        {
            return Err(Error::input(format!(
                "{key}: its values make no difference to the scenario"
            ))
            .help("a parameter has to be used in a formula, as in width = \"$door\""));
        }
    }
    Ok(())
}

impl Sweep {
    pub(super) fn new(scenario: &str, figure: &str, cases: Vec<Case>) -> Self {
        let count = |is: fn(&Case) -> bool| cases.iter().filter(|it| is(it)).count();
        let seeds = |case: &Case| Vec::from_iter(case.runs().iter().map(|it| it.results.seed));
        let kinds = HashSet::<_>::from_iter(cases.iter().map(seeds).filter(|it| !it.is_empty()));
        let of_all = |some: usize, rest: &str| {
            (some > 0).then(|| format!("{some} of {} cases {rest}", cases.len()))
        };
        let warnings = [
            of_all(count(|it| it.error.is_some()), "failed."),
            of_all(count(Case::has_people_inside), "had runs that ended with people inside."),
            of_all(count(Case::has_casualties), "had runs in which people fell."),
            of_all(count(|it| it.batch.is_some() && it.figure.mean.is_none()), &format!("lack {figure} in some run, and are left out of every mean.")),
            (kinds.len() > 1).then(|| "The cases do not all have the same seeds.".to_owned()),
            (kinds.iter().any(|it| it.len() < 20) && count(|it| it.holds.is_some()) > 0)
                .then(|| "With fewer than 20 runs, the 95th percentile is little more than the slowest of them.".to_owned()),
        ];
        Self {
            format_version: FORMAT_VERSION,
            scenario: scenario.to_owned(),
            figure: figure.to_owned(),
            inputs: influence::rank(&cases),
            warnings: warnings.into_iter().flatten().collect(),
            cases,
        }
    }

    /// Puts together the parts of a sweep, from the folders that they were written to or folders
    /// that hold those. `None` if there is no study in them.
    pub fn merge(folders: &[impl AsRef<Path>]) -> Result<Option<Self>> {
        let indexes =
            folders.iter().map(|it| Index::find(it.as_ref())).collect::<Result<Vec<_>>>()?;
        let Some(first) = indexes.iter().flatten().next() else { return Ok(None) };
        let keys = |index: &Index| {
            Vec::from_iter(index.cases.iter().take(1).flat_map(|it| &it.set).map(|it| it.0.clone()))
        };
        if indexes.iter().any(|it| {
            it.is_empty()
                || it.iter().any(|it| !it.is_of_the_same(first) || keys(it) != keys(first))
        }) {
            return Err(Error::input("these folders are not all parts of one study")
                .help("the parts need the same scenario, inputs and model revision"));
        }
        // Each case, with the spans of seeds that it is to have.
        let mut entries = IndexMap::<_, (&Entry, Vec<[u64; 2]>)>::new();
        for index in indexes.iter().flatten() {
            for entry in &index.cases {
                let (known, seeds) = entries.entry(&entry.set).or_insert((entry, Vec::new()));
                *known = if known.error.is_some() { known } else { entry };
                seeds.extend((!seeds.contains(&index.seeds)).then_some(index.seeds));
            }
        }
        let runs = folders
            .iter()
            .map(|it| stored::below(it.as_ref(), stored::DEPTH))
            .collect::<Result<Vec<_>>>()?;
        let pools = stored::pools(runs.into_iter().flatten().collect())?;
        let case = |(entry, seeds): (&Entry, Vec<[u64; 2]>)| {
            let found = pools.iter().map(|it| &it.batch.runs).find(|runs| {
                (
                    runs[0].results.model_revision,
                    &runs[0].origin.scenario_hash,
                    runs[0].origin.until_s,
                ) == (first.model_revision, &entry.scenario_hash, first.until_s)
            });
            let has = |seed: &u64| {
                found.is_some_and(|runs| {
                    runs.binary_search_by_key(seed, |it| it.results.seed).is_ok()
                })
            };
            let missing =
                seeds.into_iter().flat_map(|[first, last]| first..=last).find(|it| !has(it));
            let lack =
                missing.map(|seed| format!("these folders lack its run with the seed {seed}"));
            let mut case =
                Case::empty(entry.set.clone(), entry.error.clone().or(lack).map(Error::input));
            case.add_runs(found.cloned().unwrap_or_default(), &first.figure);
            case
        };
        Ok(Some(Self::new(
            &first.scenario,
            &first.figure,
            entries.into_values().map(case).collect(),
        )))
    }
}
