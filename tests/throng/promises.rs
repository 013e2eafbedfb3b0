//! What was written for a release, or by it, still works. `tests/releases` has a scenario, a run, a
//! batch and a program of each release. They are never edited.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::helpers::Desk;

#[path = "../releases/0.1.0/client.rs"]
#[rustfmt::skip]
#[allow(clippy::type_complexity)]
mod client_0_1_0;

fn release() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/releases/0.1.0")
}

fn copy(from: &Path, to: &Path) {
    if from.is_file() {
        std::fs::copy(from, to).unwrap();
        return;
    }
    std::fs::create_dir_all(to).unwrap();
    for entry in from.read_dir().unwrap().flatten() {
        copy(&entry.path(), &to.join(entry.file_name()));
    }
}

/// With the release's files in `old`, and its scenario beside that.
fn desk() -> Desk {
    let desk = Desk::new();
    copy(&release(), &desk.path("old"));
    copy(&release().join("scenario.toml"), &desk.path("scenario.toml"));
    desk
}

fn json(desk: &Desk, name: &str) -> Value {
    serde_json::from_str(&desk.read(name)).unwrap()
}

/// Every field of `old` is in `new`, with a value of the same type or, if `exactly`, the same value.
#[track_caller]
fn assert_kept(old: &Value, new: &Value, exactly: bool, path: &str) {
    match old {
        Value::Object(fields) => fields.iter().for_each(|(name, old)| {
            let path = format!("{path}.{name}");
            assert_kept(old, new.get(name).expect(&path), exactly, &path)
        }),
        Value::Array(items) => {
            let new = new.as_array().expect(path);
            assert!(!exactly || new.len() == items.len(), "{path}");
            items.iter().zip(new).for_each(|(old, new)| assert_kept(old, new, exactly, path));
        }
        _ if exactly => assert_eq!(old, new, "{path}"),
        _ => assert!(
            old.is_null()
                || new.is_null()
                || std::mem::discriminant(old) == std::mem::discriminant(new),
            "{path}: {old} became {new}"
        ),
    }
}

#[test]
fn a_program_written_for_the_release_compiles_and_runs() {
    client_0_1_0::main(release().join("scenario.toml").to_str().unwrap()).unwrap();
}

#[test]
fn its_scenario_still_gives_every_file_field_and_column() {
    let desk = desk();
    desk.throng("run scenario.toml --backend cpu --out run").exits(0);
    desk.throng("run scenario.toml --backend cpu --runs 3 --out batch").exits(0);
    for folder in ["run", "batch"] {
        for entry in release().join(folder).read_dir().unwrap().flatten() {
            let name = format!("{folder}/{}", entry.file_name().display());
            let old = format!("old/{name}");
            assert!(desk.path(&name).exists(), "{name}");
            if name.ends_with(".json") {
                assert_kept(&json(&desk, &old), &json(&desk, &name), false, &name);
            } else if name.ends_with(".csv") {
                assert!(
                    desk.read(&name).starts_with(desk.read(&old).lines().next().unwrap()),
                    "{name}"
                );
            }
        }
    }
    let check = desk.throng("check scenario.toml --json").exits(0).json();
    assert_kept(&json(&desk, "old/check.json"), &check, false, "check");
    desk.throng("run old/run/scenario_as_run.toml --backend cpu").exits(0);
}

#[test]
fn its_run_and_its_batch_open_whole() {
    let desk = desk();
    let run = desk.throng("report old/run -o run.html --json").exits(0).json();
    assert_kept(&json(&desk, "old/run/summary.json"), &run["runs"][0], true, "run");
    assert_eq!(run["model_revision"], 1);
    let batch = desk.throng("report old/batch -o batch.html --json").exits(0).json();
    assert_kept(&json(&desk, "old/batch/summary.json"), &batch, true, "batch");
    for page in ["run.html", "batch.html"].map(|name| desk.read(name)) {
        // The plan and eight maps, and the evacuation curve.
        assert_eq!(page.matches("data:image/png").count(), 9);
        assert!(page.contains("<svg"));
    }
}

#[test]
fn its_runs_are_neither_resumed_nor_pooled_and_the_reason_is_given() {
    let desk = desk();
    let before = desk.read("old/batch/summary.json");
    desk.throng("run scenario.toml --backend cpu --runs 4 --out old/batch")
        .exits(2)
        .says("holds runs of model revision 1");
    assert_eq!(desk.read("old/batch/summary.json"), before);

    desk.throng("run scenario.toml --backend cpu --seed 10 --runs 2 --out new").exits(0);
    desk.throng("report old/batch new -o both.html").exits(0).says("pooled only within a revision");
    assert!(desk.read("both.html").contains("2 scenarios compared"));
}

#[test]
fn its_commands_still_take_their_flags() {
    let desk = desk();
    for line in desk.read("old/flags.txt").lines() {
        let (command, flags) = line.split_once(' ').unwrap();
        let help = desk.throng(&format!("{command} --help")).exits(0).out;
        for flag in flags.split(' ') {
            assert!(help.split([' ', '\n', ',']).any(|word| word == flag), "{command} {flag}");
        }
    }
}
