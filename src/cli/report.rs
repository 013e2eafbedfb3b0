//! `throng report`: one page from the results of several runs.

use std::path::PathBuf;

use serde::Serialize;

use super::{Outcome, console};
use crate::error::{Error, Result};
use crate::output::batch_summary::BatchSummary;
use crate::output::file::{PendingFile, require_ending};
use crate::output::text;
use crate::output::{report, stored};
use crate::study::Sweep;

#[derive(clap::Args)]
pub struct Arguments {
    /// Folders that `throng run --out` or `throng sweep --out` wrote, or folders that hold such folders
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The page to write
    #[arg(short, long, value_name = "FILE.html", alias = "out")]
    output: Option<PathBuf>,
    /// For a sweep, also write a table of all its runs
    #[arg(long, value_name = "FILE.csv")]
    table: Option<PathBuf>,
    /// Print one JSON object and nothing else
    #[arg(long)]
    json: bool,
    /// Replace an existing page
    #[arg(long, alias = "overwrite")]
    force: bool,
}

#[derive(Serialize)]
struct Comparison<'a> {
    scenarios: &'a [&'a BatchSummary],
}

pub fn execute(arguments: &Arguments) -> Result<Outcome> {
    arguments
        .output
        .iter()
        .try_for_each(|it| require_ending(it, "html", "a report is an HTML page"))?;
    let outcome = match Sweep::merge(&arguments.folders)? {
        Some(sweep) => {
            of_a_sweep(arguments, &sweep).map(|()| super::studies::outcome(&sweep, true))?
        }
        None => of_runs(arguments).map(|()| Outcome::Done)?,
    };
    arguments
        .output
        .iter()
        .for_each(|path| console::note(format_args!("Wrote {}.", path.display())));
    Ok(outcome)
}

fn of_a_sweep(arguments: &Arguments, sweep: &Sweep) -> Result<()> {
    if let Some(path) = &arguments.output {
        let page = sweep.html()?;
        PendingFile::create(path, arguments.force)?.write(|out| out.write_all(page.as_bytes()))?;
    }
    if let Some(path) = &arguments.table {
        let table = sweep.runs_csv()?;
        PendingFile::create(path, arguments.force)?.write(|out| out.write_all(table.as_bytes()))?;
    }
    console::print(if arguments.json { text::json(sweep)? } else { sweep.to_string() })
}

fn of_runs(arguments: &Arguments) -> Result<()> {
    if arguments.table.is_some() {
        return Err(Error::input(
            "--table is for the parts of a sweep, and these folders hold none",
        ));
    }
    let runs: Vec<_> =
        arguments.folders.iter().map(|folder| stored::find(folder)).collect::<Result<_>>()?;
    let runs = Vec::from_iter(runs.into_iter().flatten());
    let folders = runs.iter().filter(|run| run.folder.is_some()).count();
    let pools = stored::pools(runs)?;
    let repeated = folders - pools.iter().map(|pool| pool.folders.len()).sum::<usize>();
    if repeated > 0 {
        console::note(format_args!(
            "{repeated} of the runs repeat the seed of another, and count once."
        ));
    }
    stored::revision_note(&pools).into_iter().for_each(console::note);
    if let Some(path) = &arguments.output {
        console::warn(&report::write(PendingFile::create(path, arguments.force)?, &pools)?);
    }
    let batches = Vec::from_iter(pools.iter().map(|pool| &pool.batch));
    console::print(match (arguments.json, &batches[..]) {
        (true, [batch]) => text::json(batch)?,
        (true, scenarios) => text::json(&Comparison { scenarios })?,
        (false, [batch]) => batch.to_string(),
        (false, _) => {
            let parts = report::labels(&pools).into_iter().zip(batches);
            Vec::from_iter(parts.map(|(label, batch)| format!("{label}\n{batch}"))).join("\n\n")
        }
    })
}
