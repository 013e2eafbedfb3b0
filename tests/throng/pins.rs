//! Pins the outcome of every built-in scenario, so that no result changes unless the model's
//! revision does.
//!
//! After a change that is meant to alter results: raise `MODEL_REVISION`, delete the old file in
//! `tests/pins`, and run this test with `THRONG_PIN=1`. It never writes over a revision's file.

use std::fmt::Write;
use std::path::Path;

use sha2::{Digest, Sha256};
use throng::{MODEL_REVISION, Scenario, Simulation};

use crate::helpers::{Desk, shipped_scenarios, start};

/// The seconds at which everyone's position is pinned, besides the end.
const MIDWAY: f64 = 10.0;
/// These take minutes, so they are pinned up to so many seconds.
const CUT_SHORT: [(&str, f64); 2] = [("million", 15.0), ("festival-50000", 300.0)];

/// Of everyone's floor, position to a tenth of a millimeter, exit and times.
fn digest(simulation: &Simulation) -> String {
    let mut digest = Sha256::new();
    for it in simulation.people().unwrap() {
        let [x, y] = it.position.map(|meters| (meters * 1e4).round() as i64);
        let [left, fell] = [it.exit_time_s, it.casualty_time_s].map(|it| it.unwrap_or(-1.0));
        digest.update(format!(
            "{} {x} {y} {} {left} {fell}\n",
            it.floor,
            it.exit.unwrap_or_default()
        ));
    }
    digest.finalize()[..6].iter().map(|byte| format!("{byte:02x}")).collect()
}

fn outcome(name: &str) -> String {
    let mut simulation = start(&Scenario::builtin(name).unwrap());
    simulation.run_until(MIDWAY).unwrap();
    let midway = digest(&simulation);
    let until = CUT_SHORT.iter().find(|it| it.0 == name).map_or(f64::INFINITY, |it| it.1);
    simulation.run_until(until).unwrap();
    let results = simulation.results().unwrap();
    format!(
        "{name}: {} out and {} casualties after {} s; people {midway} midway and {} then; state_hash {}",
        results.evacuated,
        results.casualties,
        results.simulated_s,
        digest(&simulation),
        results.state_hash
    )
}

#[test]
fn every_built_in_scenario_ends_as_its_model_revision_pins_it() {
    let mut names = shipped_scenarios();
    names.sort();
    let mut found = String::new();
    names.iter().for_each(|name| writeln!(found, "{}", outcome(name)).unwrap());
    // Runs pool by this hash, so within a revision it has to stay too.
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1.toml");
    let summary = Desk::new().throng(&format!("run {fixture} --until 0 --json")).json();
    writeln!(found, "format-1.toml: scenario_hash {}", summary["scenario_hash"]).unwrap();

    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join(format!("tests/pins/revision-{MODEL_REVISION}.txt"));
    if std::env::var_os("THRONG_PIN").is_some() && !path.exists() {
        std::fs::write(&path, &found).unwrap();
    }
    let pinned = std::fs::read_to_string(&path).expect("a new revision needs THRONG_PIN=1 once");
    let unpinned =
        Vec::from_iter(found.lines().filter(|line| !pinned.lines().any(|it| it == *line)));
    assert!(
        unpinned.is_empty() && pinned.lines().count() == found.lines().count(),
        "these differ from {}. A changed result needs a new MODEL_REVISION, and a new scenario a new \
         line:\n{}",
        path.display(),
        unpinned.join("\n")
    );
}
