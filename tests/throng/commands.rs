//! The commands, their flags and their exit codes.

use serde_json::json;
use throng::Scenario;

use crate::helpers::{Desk, assert_near, start};

/// Three people, of whom one is sealed in.
const SEALED: &str = "
    floors = [{ walkable = [{ rect = [0, 0, 8, 4] }, { rect = [10, 0, 12, 2] }] }]
    exits = [{ name = 'door', area = { rect = [0, 0, 0.4, 0.4] } }]
    crowds = [{ name = 'free', positions = [[6.2, 2.2], [1, 1]] }, { name = 'sealed', positions = [[11, 1]] }]";

#[test]
fn a_result_shows_the_times_and_a_row_per_exit() {
    let reply = Desk::new().throng("run counterflow").exits(0);
    let rows =
        |label: &str| reply.out.lines().filter(|line| line.trim_start().starts_with(label)).count();
    assert_eq!(
        ["Evacuation time", "50 % out", "90 % out", "99 % out", "west ", "east "].map(rows),
        [1; 6]
    );
}

#[test]
fn json_has_every_promised_field_and_nothing_else_is_printed() {
    let summary =
        Desk::new().throng("run concert-hall --json --seed 9 --backend cpu").exits(0).json();
    let fields = "format_version,throng_version,device,state_hash,lines/main door/count,areas/foyer/mean_density,\
        areas/foyer/max_density,areas/foyer/mean_speed,areas/foyer/mean_entropy,areas/foyer/max_surprise,\
        timing/setup_s,timing/plan_s,timing/simulate_s";
    for field in fields.split(',') {
        assert!(
            summary.pointer(&format!("/{field}")).is_some_and(|value| !value.is_null()),
            "{field}"
        );
    }
    assert_eq!(summary.pointer("/collisions"), Some(&json!(null)));
    let counts = ["seed", "people", "evacuated", "casualties", "remaining"]
        .map(|field| summary[field].clone());
    assert_eq!(counts, [9, 727, 727, 0, 0]);
    assert_eq!(summary["evacuation_time_s"], summary["simulated_s"]);
    let [count, first, last, flow] = ["count", "first_s", "last_s", "flow_per_s"]
        .map(|it| summary["exits"]["main"][it].as_f64().unwrap());
    assert_near(flow, (count - 1.0) / (last - first), 1e-9);
}

#[test]
fn until_stops_early_and_is_no_failure() {
    let summary = Desk::new().throng("run room --until 12.3 --json").exits(0).json();
    assert_eq!(
        (&summary["simulated_s"], &summary["evacuation_time_s"]),
        (&json!(12.3), &json!(null))
    );
    assert_eq!(
        summary["evacuated"].as_u64().unwrap() + summary["remaining"].as_u64().unwrap(),
        100
    );
}

#[test]
fn running_out_of_time_exits_with_3() {
    Desk::new().throng("run room --set time_limit=5 --until 20").exits(3).says("time limit");
}

#[test]
fn people_with_no_way_out_are_counted_and_the_run_stops_when_the_others_have_left() {
    let desk = Desk::with_plan(SEALED);
    let summary = desk
        .throng("run plan.toml --json --out results")
        .exits(3)
        .says("1 person has no way out")
        .json();
    assert_eq!(
        ["evacuated", "remaining", "trapped"].map(|field| summary[field].clone()),
        [2, 1, 1]
    );
    assert_eq!(
        (&summary["simulated_s"], &summary["evacuation_time_s"]),
        (&summary["exits"]["door"]["last_s"], &json!(null))
    );
    assert!(desk.path("results/summary.json").exists());
}

#[test]
fn check_names_those_with_no_way_out_and_measures_the_routes() {
    let report = Desk::with_plan(SEALED).throng("check plan.toml --json").exits(0).json();
    assert_eq!((&report["people"], &report["walkable_area_m2"]), (&json!(3), &json!(36.0)));
    assert_eq!(
        report["crowds"]["sealed"],
        json!({ "count": 1, "unreachable": 1, "longest_route_m": null })
    );
    // From (6.2, 2.2) to (0.2, 0.2): 2 m of that diagonally, and 4 m straight.
    assert_near(
        report["crowds"]["free"]["longest_route_m"].as_f64(),
        4.0 + 2.0 * 2f64.sqrt(),
        1e-3,
    );
    assert!(
        report["warnings"][0]
            .as_str()
            .unwrap()
            .contains("crowds.sealed: 1 person has no way out: from (11.0, 1.0)")
    );
}

#[test]
fn the_papers_halls_have_the_papers_sizes() {
    for (name, cells) in [("hall", 137), ("hall-724", 724)] {
        let report = Desk::new().throng(&format!("check {name} --json")).exits(0).json();
        let floor = &report["floors"]["ground"];
        assert_eq!(
            json!([floor["columns"], floor["rows"], report["path_layers"]]),
            json!([cells, cells, 4])
        );
    }
}

#[test]
fn every_shipped_scenario_is_built_in_and_has_no_warning() {
    for name in crate::helpers::shipped_scenarios() {
        Desk::new().throng(&format!("check {name}")).exits(0).says("No problems found");
    }
}

#[test]
fn set_reaches_values_by_name_and_by_position() {
    let overrides = "--set crowds.standing.count=50 --set crowds[0].count=1e2 --set model.profile=measured --set name=2027";
    let summary = Desk::new()
        .throng(&format!("run concert-hall --until 0 --json {overrides}"))
        .exits(0)
        .json();
    assert_eq!(
        ["people", "profile", "scenario"].map(|field| summary[field].clone()),
        [json!(153), json!("measured"), json!("2027")]
    );
    assert_eq!(summary["overrides"][0], "crowds.standing.count=50");
}

#[test]
fn a_folder_of_results_does_not_hide_the_built_in_scenario_of_its_name() {
    let desk = Desk::new();
    desk.throng("run room --out room").exits(0);
    desk.throng("run room").exits(0);
}

#[test]
fn the_benchmark_ends_with_lines_to_pass_on_that_do_not_name_the_scenario() {
    let text =
        Desk::new().throng("run room --bench --repeats 1 --until 2 --backend cpu").exits(0).out;
    let lines = text.split_once("paste these lines:").unwrap().1.trim();
    assert_eq!(lines.lines().count(), 4, "{lines}");
    for part in [env!("CARGO_PKG_VERSION"), "100 people for 2 s", "threads", "setup", "decide"] {
        assert!(lines.contains(part), "{part} is not in {lines}");
    }
    assert!(!lines.contains("room"), "{lines}");
}

#[test]
fn the_benchmark_reports_repeats_and_stages() {
    let summary =
        Desk::new().throng("run room --bench --repeats 2 --until 2 --json").exits(0).json();
    let bench = &summary["bench"];
    // Nobody reaches the door in the first second and a half.
    assert_near(bench["person_seconds"].as_f64(), 200.0, 1.0);
    assert_eq!((&bench["repeats"], &bench["ticks"]), (&json!(2), &json!(20)));
    assert!(bench["stages_ms_per_tick"].as_object().unwrap().keys().eq([
        "wake", "prepare", "venues", "decide", "commit", "passages", "density", "map", "react",
        "exposure", "measure", "changes"
    ]));
    let figure = |name: &str| bench[name].as_f64().unwrap();
    let seconds = bench["simulate_s"]["median"].as_f64().unwrap();
    let share = figure("estimated_bytes_per_tick") * 20.0 / seconds / figure("copy_bytes_per_s");
    assert_near(figure("share_of_copy_bandwidth") / share, 1.0, 1e-9);
    // At the least, every wake time is read.
    assert!(figure("estimated_bytes_per_tick") > 400.0);
    assert_eq!(
        (&bench["dispatches_per_tick"], &bench["timestamps"]),
        (&json!(null), &json!(false))
    );
}

#[test]
fn a_scenario_with_every_key_of_format_1_opens_and_empties() {
    let scenario =
        Scenario::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1.toml"))
            .unwrap();
    let results = start(&scenario).run().unwrap();
    assert_eq!(
        results.exits.iter().map(|exit| exit.count).collect::<Vec<_>>(),
        [70 + 40 + 10, 30, 2 + 1]
    );
}

#[test]
fn doubtful_input_gets_a_warning() {
    for (change, words) in [
        ("crowds.crowd-1.count=0", "has no people"),
        ("crowds.0.delay=5000", "100 people would start only after the time limit"),
        (
            "floors.ground.obstacles={circle=[4000,4000,300]}",
            "the obstacle at (4000.0, 4000.0) is off the floor",
        ),
        ("lines=[{from=[11.7,3],to=[11.7,5]}]", "nobody can cross this line"),
        (
            "exits=[{area={rect=[0,0,1,1]}},{area={rect=[10,3,10.4,5]}},{area={rect=[11,3,12,5]}}]",
            "nobody can reach the exit `exit-3`",
        ),
        ("doors={from=[10.4,3.2],to=[10.4,4]}", "walk around an end of this door"),
        ("waypoints={area={rect=[0,0,1,1]}}", "nobody visits this waypoint"),
    ] {
        Desk::new().throng(&format!("check room --set {change}")).exits(0).says(words);
    }
}

#[test]
fn a_scenario_extends_another_and_each_keeps_its_own_mistakes() {
    let desk = Desk::with_plan(
        "extends = 'base.toml'\nmodel.time_gap = 1\n[[crowds]]\npositions = [[9, 1]]",
    );
    let write_base = |count| {
        std::fs::write(
            desk.path("base.toml"),
            format!("extends = 'room'\nmodel.profile = 'design'\ntime_limit = {count}"),
        )
    };
    write_base(900).unwrap();
    let report = desk.throng("check plan.toml --json --set crowds.crowd-1.count=5").exits(0).json();
    assert_eq!(
        ["scenario", "profile", "people"].map(|field| report[field].clone()),
        [json!("plan.toml"), json!("design"), json!(6)]
    );
    write_base(-1).unwrap();
    desk.throng("check plan.toml").exits(2).says("base.toml:3:");
    Desk::with_plan("extends = 'plan.toml'")
        .throng("check plan.toml")
        .exits(2)
        .says("cannot extend itself");
}

#[test]
fn a_variant_changes_an_inherited_item_by_naming_it() {
    let desk = Desk::with_plan("extends = 'room'\nexits = [{ name = 'door', closed = [[0, 30]] }]");
    assert_eq!(
        desk.throng("run plan.toml --json").exits(0).json()["exits"]["door"]["first_s"],
        30.0
    );
}
