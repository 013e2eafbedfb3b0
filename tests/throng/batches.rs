//! Many seeds: `--runs`, and `throng report`.

use serde_json::Value;

use crate::helpers::{Desk, assert_near};

fn hashes(batch: &Value) -> Vec<&Value> {
    batch["runs"].as_array().unwrap().iter().map(|run| &run["state_hash"]).collect()
}

#[test]
fn seeds_run_in_two_processes_and_merged_give_the_statistics_of_one_batch() {
    let desk = Desk::new();
    let whole = desk.throng("run room --runs 7 --seed 11 --json").exits(0).json();
    desk.throng("run room --runs 4 --seed 14 --out parts/b").exits(0);
    desk.throng("run room --runs 2 --seed 11 --out parts/a").exits(0);
    desk.throng("run room --seed 13 --out parts/single").exits(0);
    for folders in ["parts/b parts/a parts/single", "parts", "parts parts/a"] {
        let merged =
            desk.throng(&format!("report {folders} --json -o all.html --force")).exits(0).json();
        for figure in ["evacuation_time_s", "t50_s", "t90_s", "t99_s"] {
            assert_eq!(merged[figure], whole[figure]);
        }
        assert_eq!(hashes(&merged), hashes(&whole));
    }
    let times = Vec::from_iter(
        whole["runs"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["evacuation_time_s"].as_f64().unwrap()),
    );
    assert_near(whole["evacuation_time_s"]["mean"].as_f64(), times.iter().sum::<f64>() / 7.0, 1e-9);
    assert!(whole["evacuation_time_s"]["sd"].as_f64() > Some(0.0));
    assert!(desk.read("all.html").contains("throng run room --seed 11 --runs 7"));
}

fn assert_batches_match_single_runs(backend: &str) {
    let desk = Desk::new();
    // Shares of exits, rerouting and journeys all bear on what a batch can share.
    for scenario in
        ["concert-hall", "two-doors --set model.congestion=reroute", "museum", "disturbed"]
    {
        let batch = desk
            .throng(&format!("run {scenario} --until 40 --runs 3 --json --backend {backend}"))
            .json();
        for (seed, hash) in (1..).zip(hashes(&batch)) {
            let alone = desk
                .throng(&format!("run {scenario} --until 40 --seed {seed} --json --backend cpu"))
                .json();
            assert_eq!(&alone["state_hash"], hash, "{scenario} {seed}");
        }
    }
}

#[test]
fn a_seed_gives_the_same_run_in_a_batch_as_alone() {
    assert_batches_match_single_runs("cpu");
}

#[test]
#[ignore = "needs a GPU adapter"]
fn so_it_does_on_the_gpu() {
    assert_batches_match_single_runs("gpu");
}

#[test]
fn a_batch_goes_on_where_it_stopped_and_refuses_another_scenario() {
    let desk = Desk::new();
    let first = desk.throng("run room --runs 3 --out r --json").exits(0).json();
    for gone in ["summary.json", "report.html", "runs.csv", "runs/seed-2/summary.json"] {
        std::fs::remove_file(desk.path("r").join(gone)).unwrap();
    }
    let again = desk
        .throng("run room --runs 4 --out r --json")
        .exits(0)
        .says("2 of 4 runs were already done")
        .json();
    assert_eq!((&again["runs"][0], &again["runs"][2]), (&first["runs"][0], &first["runs"][2]));
    assert_eq!(
        (hashes(&again)[1], desk.read("r/runs.csv").lines().count()),
        (hashes(&first)[1], 5)
    );

    let other = "run room --runs 2 --out r --set model.profile=design";
    desk.throng(other).exits(2).says("--force");
    desk.throng(&format!("{other} --force")).exits(0);
    assert_eq!(hashes(&desk.throng("report r --json").json()).len(), 2);
}

#[test]
fn scenarios_are_told_apart_by_what_they_say_and_not_by_their_names() {
    let room = include_str!("../../scenarios/room.toml");
    let desk = Desk::new().with("a.toml", room).with("b.toml", format!("# Moved.\n{room}"));
    desk.throng("run a.toml --out r/1").exits(0);
    desk.throng("run b.toml --seed 2 --out r/2").exits(0);
    desk.throng("run a.toml --set crowds.0.count=10 --out r/3").exits(0);
    let report = desk.throng("report r --json -o r.html").exits(0).json();
    assert_eq!([0, 1].map(|it| hashes(&report["scenarios"][it]).len()), [2, 1]);
    assert!(desk.read("r.html").contains("2 scenarios compared"));
}

#[test]
fn runs_that_do_not_finish_leave_no_mean() {
    let reply = Desk::new().throng("run room --runs 2 --set time_limit=5 --json").exits(3);
    assert!(
        reply.json()["incomplete_runs"] == 2 && reply.json()["evacuation_time_s"]["mean"].is_null()
    );
}

#[test]
fn results_of_format_1_open() {
    let desk = Desk::new().with("summary.json", include_str!("../fixtures/summary-1.json"));
    let (stored, read) = (
        serde_json::from_str::<Value>(&desk.read("summary.json")).unwrap(),
        desk.throng("report . --json -o r.html").exits(0).json(),
    );
    // Any table may have gained fields.
    let mut pending = vec![(&stored, &read["runs"][0])];
    while let Some((stored, read)) = pending.pop() {
        match stored.as_object() {
            Some(fields) => pending.extend(fields.iter().map(|(name, it)| (it, &read[name]))),
            None => assert_eq!(read, stored),
        }
    }
}

#[test]
fn damaged_or_conflicting_results_are_refused() {
    let desk = Desk::new();
    let hash =
        desk.throng("run room --out a --json").json()["state_hash"].as_str().unwrap().to_owned();
    let text = desk.read("a/summary.json");
    for (content, words) in [
        (text[..200].to_owned(), "damaged"),
        (text.replace("\"format_version\": 1", "\"format_version\": 99"), "later Throng"),
        (text.replace(&hash, "0"), "two different results"),
    ] {
        std::fs::write(desk.path("summary.json"), content).unwrap();
        desk.throng("report . -o r.html").exits(2).says(words);
    }
    Desk::new().throng("report .").exits(2).says("holds no results");
}
