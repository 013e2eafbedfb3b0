//! `throng devices`: list the adapters, and say which one would be used.

use serde::Serialize;

use super::arguments::Hardware;
use super::{Outcome, console};
use crate::error::Result;
use crate::gpu::adapter;
use crate::output::text;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    hardware: Hardware,
    /// Print one JSON object and nothing else
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report {
    adapters: Vec<Adapter>,
    /// What `run` would use with the same flags.
    backend: &'static str,
    device: String,
}

#[derive(Serialize)]
struct Adapter {
    name: String,
    driver: String,
    software: bool,
    usable: bool,
}

pub fn execute(arguments: &Arguments) -> Result<Outcome> {
    let describe = |found: &wgpu::Adapter| {
        let info = found.get_info();
        Adapter {
            name: adapter::label(&info),
            driver: adapter::driver(&info),
            software: adapter::is_software(&info),
            usable: adapter::is_usable(found),
        }
    };
    let device = arguments.hardware.open()?;
    let report = Report {
        adapters: adapter::all().iter().map(describe).collect(),
        backend: device.backend(),
        device: device.name(),
    };
    console::print(if arguments.json { text::json(&report)? } else { render(&report) })?;
    Ok(Outcome::Done)
}

fn render(report: &Report) -> String {
    let mut lines = vec![match report.adapters.len() {
        0 => format!("No adapter was found: {}.", adapter::install_help()),
        _ => "Adapters:".to_owned(),
    }];
    for Adapter { name, driver, usable, .. } in &report.adapters {
        let verdict = if *usable { "" } else { "; below the limits that Throng needs" };
        lines.push(format!("  {name}\n    driver: {driver}{verdict}"));
    }
    lines.push(format!("\n`throng run` would use: {}", report.device));
    if let Some(best) =
        report.adapters.iter().find(|adapter| adapter.usable).filter(|_| report.backend == "cpu")
    {
        lines.push(format!("With --backend gpu:     {}", best.name));
    }
    lines.join("\n")
}
