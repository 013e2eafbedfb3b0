//! `throng sweep` and `throng search`: many variants of one scenario.

use std::fmt::Display;
use std::path::PathBuf;

use serde::Serialize;

use super::arguments::{Changes, Hardware, Until, assignment, corners};
use super::run::point_to_report;
use super::{Outcome, console};
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::output::text;
use crate::scenario::Scenario;
use crate::study::{Input, NewExit, Precision, Study, Sweep, SweepPlan};

#[derive(clap::Args)]
struct Shared {
    /// A TOML file, a plan that runs as it is, or the name of a built-in scenario
    scenario: PathBuf,
    #[command(flatten)]
    changes: Changes,
    #[command(flatten)]
    hardware: Hardware,
    #[command(flatten)]
    until: Until,
    /// The seeds of each case, counted up from the first
    #[arg(long, value_name = "N", default_value = "20", value_parser = clap::value_parser!(u64).range(1..=limits::RUNS))]
    runs: u64,
    /// The number of the summary that cases are compared by
    #[arg(long, value_name = "PATH", default_value = "rset_s")]
    figure: String,
    /// Print one JSON object and nothing else
    #[arg(long)]
    json: bool,
    /// Write report.html and the tables into this folder, and keep each run there to go on from
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Run again what the folder has
    #[arg(long, alias = "overwrite")]
    force: bool,
}

#[derive(clap::Args)]
pub struct SweepArguments {
    /// A key or a parameter with its values: A,B,C or LOW..HIGH:STEP, or with --samples LOW..HIGH
    #[arg(long, value_name = "KEY=VALUES", value_parser = assignment, required_unless_present_any = ["close_each", "precision"])]
    vary: Vec<(String, String)>,
    /// Close each exit and each stairwell in turn
    #[arg(long)]
    close_each: bool,
    /// Run a Latin hypercube of so many cases, in place of every combination
    #[arg(long, value_name = "N")]
    samples: Option<usize>,
    /// Add seeds until each mean is known to within this, such as 2 or 1.5%, with 95 % confidence
    #[arg(long, value_name = "AMOUNT")]
    precision: Option<Precision>,
    /// Run one part of the cases, such as 2/8; `throng report` merges the parts
    #[arg(long, value_name = "I/N", value_parser = part, default_value = "1/1")]
    part: (usize, usize),
    #[command(flatten)]
    shared: Shared,
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("question").required(true))]
pub struct SearchArguments {
    /// Find the largest value of a key or a parameter at which the criteria hold
    #[arg(long, value_name = "KEY=LOW..HIGH", value_parser = assignment, group = "question")]
    largest: Option<(String, String)>,
    /// Find the smallest
    #[arg(long, value_name = "KEY=LOW..HIGH", value_parser = assignment, group = "question")]
    smallest: Option<(String, String)>,
    /// Find the best place for one more exit that is so many meters wide
    #[arg(long, value_name = "WIDTH", group = "question")]
    best_exit: Option<f64>,
    /// Allow it only in the walls within a rectangle, or within an entry of [shapes] [default: all outer walls]
    #[arg(long, value_name = "X0,Y0,X1,Y1|SHAPE", conflicts_with_all = ["largest", "smallest"], allow_hyphen_values = true)]
    along: Vec<String>,
    /// The floor that it is on [default: the first]
    #[arg(long, value_name = "NAME", conflicts_with_all = ["largest", "smallest"])]
    floor: Option<String>,
    /// Try it every 0.4 m, and not just around the best places of a first look
    #[arg(long, conflicts_with_all = ["largest", "smallest"])]
    every_place: bool,
    #[command(flatten)]
    shared: Shared,
}

fn part(text: &str) -> Result<(usize, usize), &'static str> {
    let numbers = text
        .split_once('/')
        .and_then(|(nth, parts)| nth.trim().parse().ok().zip(parts.trim().parse().ok()));
    numbers.ok_or("expected a part and the number of parts, such as 2/8")
}

impl Shared {
    /// Asks a question of the study that the flags describe, and prints the answer.
    fn ask<T: Serialize + Display>(
        &self,
        question: impl FnOnce(&Study, &Scenario) -> Result<T>,
    ) -> Result<T> {
        let (scenario, tally) = (self.changes.open(&self.scenario)?, console::Tally::new());
        let study = Study::new(&scenario, &self.hardware.open()?)
            .runs(self.runs)
            .figure(&self.figure)
            .replace(self.force);
        let study = self.out.iter().fold(study, Study::folder);
        let study = self.until.seconds().into_iter().fold(study, Study::until);
        let answer = question(&study.on_run(move |done, all| tally.show(done, all)), &scenario)?;
        console::print(if self.json { text::json(&answer)? } else { answer.to_string() })?;
        self.out.iter().for_each(|it| point_to_report(it));
        Ok(answer)
    }
}

pub fn sweep(arguments: &SweepArguments) -> Result<Outcome> {
    let SweepArguments { vary, close_each, samples, precision, part: (nth, parts), shared } =
        arguments;
    let inputs =
        vary.iter().map(|(key, values)| Input::parse(key, values)).collect::<Result<Vec<_>>>()?;
    let sweep = shared.ask(|study, scenario| {
        let closures = close_each.then(|| Input::closures(scenario)).transpose()?;
        let plan = SweepPlan::new(inputs.into_iter().chain(closures)).part(*nth, *parts);
        let plan = samples.iter().copied().fold(plan, SweepPlan::samples);
        study.sweep(&precision.iter().copied().fold(plan, SweepPlan::precision))
    })?;
    if shared.json {
        console::warn(&sweep.warnings);
    }
    Ok(outcome(&sweep, shared.until.seconds().is_some()))
}

/// Criteria that do not hold in some cases are an answer, not a failure.
pub fn outcome(sweep: &Sweep, is_cut_short: bool) -> Outcome {
    let errors =
        Vec::from_iter(sweep.cases.iter().filter_map(|it| Some(it.error.as_ref()?.kind())));
    if errors.contains(&ErrorKind::Machine) {
        Outcome::Failed
    } else if !errors.is_empty() {
        Outcome::BadInput
    } else if !is_cut_short
        && sweep.cases.iter().flat_map(|it| &it.batch).any(|it| it.incomplete_runs > 0)
    {
        Outcome::PeopleInside
    } else {
        Outcome::Done
    }
}

pub fn search(arguments: &SearchArguments) -> Result<Outcome> {
    let SearchArguments { largest, smallest, best_exit, along, floor, every_place, shared } =
        arguments;
    if let Some((key, range)) = largest.as_ref().or(smallest.as_ref()) {
        let (input, find) = (
            Input::parse(key, range)?,
            if largest.is_some() { Study::largest } else { Study::smallest },
        );
        return shared.ask(|study, _| find(study, &input)).map(|_| Outcome::Done);
    }
    let exit = NewExit::new(best_exit.unwrap_or_default()).every_place(*every_place);
    let exit = along.iter().fold(exit, |exit, region| match corners(region) {
        Some([a, b]) => exit.within([a.x, a.y, b.x, b.y]),
        None => exit.within_shape(region),
    });
    let exit = floor.iter().map(String::as_str).fold(exit, NewExit::on_floor);
    shared.ask(|study, _| study.best_exit(&exit)).map(|_| Outcome::Done)
}
