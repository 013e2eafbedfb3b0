//! `throng validate`: run the standard tests, and report on them.

use std::path::PathBuf;

use super::arguments::Hardware;
use super::{Outcome, console};
use crate::error::{Error, Result};
use crate::output::file::PendingFile;
use crate::output::text;
use crate::scenario::mistake::suggest;
use crate::validation::page::Validation;
use crate::validation::{CASES, Case, Verdict};

#[derive(clap::Args)]
#[command(after_help = format!("Cases: {}.", CASES.map(|case| case.name).join(", ")))]
pub struct Arguments {
    /// Run only these cases
    #[arg(value_name = "CASE")]
    cases: Vec<String>,
    #[command(flatten)]
    hardware: Hardware,
    /// The folder that holds the laboratory data, under experiments/
    #[arg(long, value_name = "DIR", env = "THRONG_DATA")]
    data: Option<PathBuf>,
    /// Generate 500 doors and 100 stairs, in place of a quick sample
    #[arg(long)]
    thorough: bool,
    /// Write validation.html, validation.json and the plots into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print one JSON object and nothing else
    #[arg(long)]
    json: bool,
    /// Replace an existing report
    #[arg(long, alias = "overwrite")]
    force: bool,
}

pub fn execute(arguments: &Arguments) -> Result<Outcome> {
    let cases = chosen(&arguments.cases)?;
    if let Some(data) = arguments.data.as_ref().filter(|data| !data.join("experiments").is_dir()) {
        return Err(Error::input(format!("{}: has no folder `experiments`", data.display()))
            .help("the manual's page on validation says where to get the data"));
    }
    let file = |name: &str| {
        (arguments.out.as_ref())
            .map(|folder| PendingFile::create(&folder.join(name), arguments.force))
            .transpose()
    };
    let (page, table, device) =
        (file("validation.html")?, file("validation.json")?, arguments.hardware.open()?);
    let plots: Vec<_> =
        cases.iter().map(|case| file(&format!("{}.svg", case.name))).collect::<Result<_>>()?;

    let run = |case: &&Case| {
        let _spinner = console::spinner(case.title);
        case.run(&device, arguments.data.as_deref(), arguments.thorough)
    };
    let validation = Validation {
        throng_version: env!("CARGO_PKG_VERSION"),
        backend: device.backend(),
        device: device.name(),
        cases: cases.iter().map(run).collect::<Result<_>>()?,
    };
    let json = text::json(&validation)?;
    let printed = console::print(if arguments.json { json.clone() } else { validation.text() });
    if let (Some(page), Some(table)) = (page, table) {
        page.write(|out| validation.write_html(out))?;
        table.write(|out| writeln!(out, "{json}"))?;
    }
    for (case, plot) in validation.cases.iter().zip(plots) {
        if let Some((chart, plot)) = case.chart.as_ref().zip(plot) {
            plot.write(|out| out.write_all(chart.svg()?.as_bytes()))?;
        }
    }
    printed?;
    Ok(if validation.count(Verdict::Fails) == 0 { Outcome::Done } else { Outcome::Failed })
}

fn chosen(names: &[String]) -> Result<Vec<&'static Case>> {
    let known = CASES.map(|case| case.name);
    if let Some(name) = names.iter().find(|name| !known.contains(&name.as_str())) {
        return Err(Error::input(format!("unknown case `{name}`")).help(suggest(name, &known)));
    }
    Ok(CASES
        .iter()
        .filter(|case| names.is_empty() || names.iter().any(|name| name == case.name))
        .collect())
}
