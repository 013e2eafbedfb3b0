//! Reads results back from the folders that `--out` wrote, and sorts them by scenario.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::Value;

use super::batch_summary::BatchSummary;
use super::names::{CURVE, EXITS, PLAN, SUMMARY};
use super::summary::Summary;
use crate::error::{Error, Result};
use crate::import::text;
use crate::simulation::{FORMAT_VERSION, Results};

/// How many folders deep results are looked for.
pub const DEPTH: usize = 4;

pub struct Run {
    pub summary: Summary,
    /// Where its tables are, unless it is known only from the summary of its batch.
    pub folder: Option<PathBuf>,
}

/// The runs of one scenario.
pub struct Pool {
    pub batch: BatchSummary,
    /// The seed and the folder of each run that has a folder, in order of their seeds.
    pub folders: Vec<(u64, PathBuf)>,
}

/// The runs that a folder's `summary.json` tells of.
pub fn read(folder: &Path) -> Result<Vec<Run>> {
    let path = folder.join(SUMMARY);
    let foreign = |error: serde_json::Error| {
        Error::input(format!(
            "{}: is not a summary of Throng, or is damaged: {error}",
            path.display()
        ))
    };
    let json: Value = serde_json::from_str(&text::read(&path)?.content).map_err(foreign)?;
    if let Some(version) = json["format_version"].as_u64().filter(|&it| it > FORMAT_VERSION.into())
    {
        return Err(Error::input(format!(
            "{}: has format version {version}, and this build reads up to {FORMAT_VERSION}",
            path.display()
        ))
        .help("a later format needs a later Throng"));
    }
    let run = |json, folder: Option<&Path>| {
        let mut summary = Summary::deserialize(json).map_err(foreign)?;
        // Older summaries have no `rset_s`, and for them it is the evacuation time.
        summary.results.rset_s = summary.results.rset_s.or(summary.results.evacuation_time_s);
        if let Some(flaw) = flaw(&summary.results) {
            return Err(Error::input(format!("{}: is damaged: {flaw}", path.display())));
        }
        folder.map_or(Ok(()), |folder| check_tables(folder, &summary.results))?;
        Ok(Run { summary, folder: folder.map(Into::into) })
    };
    match json["runs"].as_array() {
        Some(runs) if runs.is_empty() => {
            Err(Error::input(format!("{}: is damaged: it lists no runs", path.display())))
        }
        Some(runs) => runs.iter().map(|json| run(json, None)).collect(),
        None => Ok(vec![run(&json, Some(folder))?]),
    }
}

/// What does not add up in a run's figures.
fn flaw(results: &Results) -> Option<String> {
    let Results {
        people, evacuated, sheltered, casualties, remaining, trapped, not_entered, ..
    } = *results;
    let by_exits: u64 = results.exits.iter().map(|exit| u64::from(exit.count)).sum();
    let times = [Some(0.0), results.t50_s, results.t90_s, results.t99_s, results.evacuation_time_s];
    Some(
        if [evacuated, sheltered, casualties, remaining].map(u64::from).iter().sum::<u64>()
            != u64::from(people)
        {
            let sheltered =
                if sheltered > 0 { format!("{sheltered} sheltered, ") } else { String::new() };
            format!(
                "{evacuated} evacuated, {sheltered}{casualties} casualties and {remaining} remaining are not its {people} people"
            )
        } else if by_exits != u64::from(evacuated) {
            format!("its exits count {by_exits} people, but {evacuated} are evacuated")
        } else if trapped.max(not_entered) > remaining {
            format!("more people are trapped or have not entered than the {remaining} who remain")
        } else if remaining > 0 && results.evacuation_time_s.is_some() {
            format!("it has an evacuation time, though {remaining} people remain")
        } else if !times.iter().flatten().is_sorted() {
            "its times for 50, 90, 99 and 100 % out are not in order".to_owned()
        } else {
            return None;
        },
    )
}

/// Each table that is there has to count as many people out as the summary does.
fn check_tables(folder: &Path, results: &Results) -> Result<()> {
    let check = |name: &str, column: &str, total: fn(&[u64]) -> u64| {
        let path = folder.join(name);
        if !path.is_file() {
            return Ok(());
        }
        let counts: Option<Vec<u64>> = columns(&path, [column])?
            .iter()
            .map(|[it]| it.parse::<u32>().ok().map(u64::from))
            .collect();
        match counts.as_deref().map(total) == Some(results.evacuated.into()) {
            true => Ok(()),
            false => Err(Error::input(format!(
                "{}: is damaged: it does not count the {} people whom {SUMMARY} has out",
                path.display(),
                results.evacuated
            ))),
        }
    };
    check(CURVE, "evacuated", |counts| counts.iter().copied().max().unwrap_or(0))?;
    check(EXITS, "count", |counts| counts.iter().sum())
}

/// Whether a folder's summary is of a format that only a later Throng reads.
pub fn is_of_a_later_format(folder: &Path) -> bool {
    let json =
        text::read(&folder.join(SUMMARY)).ok().and_then(|it| it.content.parse::<Value>().ok());
    json.is_some_and(|json| json["format_version"].as_u64() > Some(FORMAT_VERSION.into()))
}

/// All runs in and below a folder, or in the folder of a `summary.json`.
pub fn find(path: &Path) -> Result<Vec<Run>> {
    let folder = if path.ends_with(SUMMARY) { path.parent().unwrap_or(path) } else { path };
    let runs = below(&Path::new(".").join(folder).components().collect::<PathBuf>(), DEPTH)?;
    if runs.is_empty() {
        return Err(Error::input(format!("{}: holds no results", path.display()))
            .help("give a folder that `throng run --out` wrote"));
    }
    Ok(runs)
}

pub fn below(folder: &Path, depth: usize) -> Result<Vec<Run>> {
    let entries = folder
        .read_dir()
        .map_err(|error| Error::input(format!("{}: cannot be read: {error}", folder.display())))?;
    let mut inner = Vec::from_iter(
        entries.flatten().map(|entry| entry.path()).filter(|path| depth > 0 && path.is_dir()),
    );
    inner.sort();
    let mut runs = if folder.join(SUMMARY).is_file() { read(folder)? } else { Vec::new() };
    for folder in inner {
        runs.extend(below(&folder, depth - 1)?);
    }
    Ok(runs)
}

/// One for each scenario and model revision, in the order in which they first appear.
/// A seed that appears twice counts once.
pub fn pools(runs: Vec<Run>) -> Result<Vec<Pool>> {
    let mut all: IndexMap<(u32, String), IndexMap<u64, Run>> = IndexMap::new();
    for run in runs {
        let pool = (run.summary.results.model_revision, run.summary.scenario_key());
        let (seeds, seed) = (all.entry(pool).or_default(), run.summary.results.seed);
        match seeds.get_mut(&seed) {
            None => drop(seeds.insert(seed, run)),
            // Steering uses floats, so two devices may differ on one seed. The first is kept.
            Some(known)
                if run.summary.results.score.is_some()
                    && known.summary.results.device != run.summary.results.device => {}
            Some(known) if known.summary.results.state_hash == run.summary.results.state_hash => {
                known.folder = [known.folder.take(), run.folder]
                    .into_iter()
                    .flatten()
                    .min_by_key(|it| !it.join(PLAN).exists());
            }
            Some(known) => {
                let [one, other] = [&*known, &run].map(|it| {
                    it.folder
                        .as_ref()
                        .map_or(it.summary.results.device.clone(), |it| it.display().to_string())
                });
                return Err(Error::input(format!("`{}` has two different results for the seed {seed}: in {one} and in {other}", run.summary.results.scenario))
                    .help("they come from different builds of Throng, or a device is at fault, which `throng verify` shows"));
            }
        }
    }
    let pool = |mut seeds: IndexMap<u64, Run>| {
        seeds.sort_keys();
        let folders =
            seeds.iter().filter_map(|(seed, run)| Some((*seed, run.folder.clone()?))).collect();
        Pool {
            batch: BatchSummary::new(seeds.into_values().map(|run| run.summary).collect()),
            folders,
        }
    };
    Ok(all.into_values().map(pool).collect())
}

/// Why some of the pools were kept apart, if they are of different model revisions.
pub fn revision_note(pools: &[Pool]) -> Option<String> {
    let revisions = BTreeSet::from_iter(pools.iter().map(|pool| pool.batch.model_revision));
    let list = Vec::from_iter(revisions.iter().map(u32::to_string)).join(" and ");
    (revisions.len() > 1).then(|| {
        format!(
            "These runs are of the model revisions {list}. One scenario and seed can give another \
             result in each, so runs are pooled only within a revision."
        )
    })
}

/// Some columns of a table, by their names.
pub fn columns<const N: usize>(path: &Path, names: [&str; N]) -> Result<Vec<[String; N]>> {
    let damaged = |cause: &dyn std::fmt::Display| {
        Error::input(format!("{}: cannot be read: {cause}", path.display()))
    };
    let mut csv = csv::Reader::from_path(path).map_err(|error| damaged(&error))?;
    let header = csv.headers().map_err(|error| damaged(&error))?;
    let mut indices = [0; N];
    for (index, name) in indices.iter_mut().zip(names) {
        *index = header
            .iter()
            .position(|it| it == name)
            .ok_or_else(|| damaged(&format_args!("it has no column `{name}`")))?;
    }
    csv.records()
        .map(|row| {
            row.map(|row| indices.map(|index| row[index].to_owned()))
                .map_err(|error| damaged(&error))
        })
        .collect()
}
