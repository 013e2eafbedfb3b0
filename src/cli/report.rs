//! `throng report`: one page from the results of several runs.

use std::path::PathBuf;

use serde::Serialize;

use super::{Outcome, console};
use crate::error::Result;
use crate::output::batch_summary::BatchSummary;
use crate::output::file::{PendingFile, require_ending};
use crate::output::text;
use crate::output::{report, stored};

#[derive(clap::Args)]
pub struct Arguments {
    /// Folders that `throng run --out` wrote, or folders that hold such folders
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The page to write
    #[arg(short, long, value_name = "FILE.html", alias = "out")]
    output: Option<PathBuf>,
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
    let runs: Vec<_> =
        arguments.folders.iter().map(|folder| stored::find(folder)).collect::<Result<_>>()?;
    let runs = Vec::from_iter(runs.into_iter().flatten());
    let folders = runs.iter().filter(|run| run.folder.is_some()).count();
    let studies = stored::studies(runs)?;
    let repeated = folders - studies.iter().map(|study| study.folders.len()).sum::<usize>();
    if repeated > 0 {
        console::note(format_args!(
            "{repeated} of the runs repeat the seed of another, and count once."
        ));
    }
    stored::revision_note(&studies).into_iter().for_each(console::note);
    if let Some(path) = &arguments.output {
        require_ending(path, "html", "a report is an HTML page")?;
        console::warn(&report::write(PendingFile::create(path, arguments.force)?, &studies)?);
    }
    let batches = Vec::from_iter(studies.iter().map(|study| &study.batch));
    console::print(match (arguments.json, &batches[..]) {
        (true, [batch]) => text::json(batch)?,
        (true, scenarios) => text::json(&Comparison { scenarios })?,
        (false, [batch]) => batch.to_string(),
        (false, _) => {
            let parts = report::labels(&studies).into_iter().zip(batches);
            Vec::from_iter(parts.map(|(label, batch)| format!("{label}\n{batch}"))).join("\n\n")
        }
    })?;
    arguments
        .output
        .iter()
        .for_each(|path| console::note(format_args!("Wrote {}.", path.display())));
    Ok(Outcome::Done)
}
