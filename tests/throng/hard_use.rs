//! Folders that are shared or damaged, long lists, and variants across folders.

use std::process::{Command, Stdio};

use serde_json::Value;

use crate::helpers::{Desk, assert_near, run};

#[test]
fn a_second_process_is_kept_out_of_a_folder_until_the_first_is_killed() {
    let desk = Desk::new();
    let mut first = Command::new(env!("CARGO_BIN_EXE_throng"))
        .args("run room --backend cpu --runs 100000 --out".split(' '))
        .arg(desk.path("r"))
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let is_done = |seed: u8| desk.path(&format!("r/runs/seed-{seed}/summary.json")).exists();
    while !(is_done(1) && is_done(2)) && first.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    let replies =
        ["--runs 2", "--force"].map(|flag| desk.throng(&format!("run room --out r {flag}")));
    first.kill().unwrap();
    first.wait().unwrap();
    for reply in replies {
        reply.exits(2).says("another Throng is writing");
    }
    desk.throng("run room --runs 2 --out r").exits(0).says("2 of 2 runs were already done");
}

#[test]
fn a_damaged_file_is_named_and_its_seed_runs_again() {
    let desk = Desk::new();
    let first = desk.throng("run room --runs 3 --out r --json").exits(0).json();
    let damages: [fn(String) -> String; 3] = [
        |text| text[..text.len() / 2].into(),
        |_| String::new(),
        |text| text.replacen("\"evacuated\": ", "\"evacuated\": 1", 1),
    ];
    let files = ["r/runs/seed-2/summary.json", "r/summary.json"];
    let cases = files.into_iter().flat_map(|file| damages.map(|it| (file, it)));
    for (file, damage) in cases.chain([("r/runs/seed-3/evacuation_curve.csv", damages[0])]) {
        std::fs::write(desk.path(file), damage(desk.read(file))).unwrap();
        desk.throng("report r").exits(2).says(file);
        let again = desk.throng("run room --runs 3 --out r --json").exits(0).says(file).json();
        assert_eq!(again["evacuation_time_s"], first["evacuation_time_s"]);
        desk.throng("report r").exits(0);
    }
}

#[test]
fn a_report_refuses_counts_that_do_not_add_up_and_flags_broken_pictures() {
    let desk = Desk::new();
    desk.throng("run room --out r").exits(0);
    let summary = desk.read("r/summary.json");
    for (place, words) in [
        ("/people", "are not its 9999"),
        ("/exits/door/count", "exits count"),
        ("/t50_s", "not in order"),
    ] {
        let mut changed: Value = summary.parse().unwrap();
        *changed.pointer_mut(place).unwrap() = 9999.into();
        std::fs::write(desk.path("r/summary.json"), changed.to_string()).unwrap();
        desk.throng("report r").exits(2).says(words);
    }
    let mut picture = std::fs::read(desk.path("r/peak_density.png")).unwrap();
    picture.truncate(picture.len() / 2);
    let desk = desk.with("r/summary.json", summary).with("r/peak_density.png", picture);
    desk.throng("report r -o r.html").exits(0).says("peak_density.png: is broken");
    assert!(desk.read("r.html").contains("peak_density.png is broken"));
}

/// A corridor with so many of an item, 2 cm apart, which three people walk out along and back.
fn corridor_with(list: &str, count: u32) -> String {
    let item = |nth: u32| {
        let x = 5.005 + 0.02 * f64::from(nth);
        match list {
            "lines" | "doors" => format!("[[{list}]]\nfrom = [{x}, -1]\nto = [{x}, 3]\n"),
            "areas" => format!("[[areas]]\narea.rect = [{x}, 0, {}, 2]\n", x + 1.0),
            _ => format!(
                "[[sources]]\narea.rect = [{x}, 0, {}, 2]\nrate = 1\ncount = {}\n",
                x + 1.0,
                u32::from(nth.is_multiple_of(100))
            ),
        }
    };
    "floors = [{ walkable.rect = [0, 0, 210, 2] }]
    exits = [{ area.rect = [0, 0, 0.5, 2] }]
    waypoints = [{ name = 'end', area.rect = [208, 0, 210, 2] }]
    crowds = [{ area.rect = [1, 0, 4, 2], count = 3, via = ['end'] }]\n"
        .to_owned()
        + &String::from_iter((0..count).map(item))
}

#[test]
fn ten_thousand_lines_doors_areas_or_sources_all_count() {
    let results = run(&corridor_with("lines", 10_000));
    assert!(results.lines.len() == 10_000 && results.lines.iter().all(|it| it.count == 3));
    let results = run(&corridor_with("areas", 10_000));
    assert!(
        results.areas.len() == 10_000 && results.areas.iter().all(|it| it.max_density > Some(0.0))
    );
    assert_eq!(run(&corridor_with("sources", 10_000)).evacuated, 103);
    let doors = Desk::with_plan(corridor_with("doors", 10_000));
    assert_eq!(
        doors.throng("run plan.toml --until 20 --json").exits(0).json()["doors"]["door-1"]["count"],
        3
    );
    Desk::with_plan(corridor_with("lines", 10_001))
        .throng("check plan.toml")
        .exits(2)
        .says("the limit is 10000");
}

#[test]
#[ignore = "needs a GPU adapter"]
fn many_lines_and_a_backlog_at_a_source_are_the_same_on_the_gpu() {
    let backlog = "[[sources]]\narea.rect = [2, 0, 2.4, 0.4]\nrate = 5\ncount = 150";
    Desk::with_plan(corridor_with("lines", 600) + backlog)
        .throng("verify plan.toml --until 60")
        .exits(0);
}

#[test]
fn a_variant_in_another_folder_adds_a_barrier_and_more_floor() {
    let desk = Desk::new();
    for folder in ["site/plans", "studies"] {
        std::fs::create_dir_all(desk.path(folder)).unwrap();
    }
    let base = "floors = [{ walkable.file = 'plans/hall.wkt' }, { name = 'attic', walkable.rect = [0, 0, 4, 4] }]
        exits = [{ area.rect = [19, 0, 20, 1] }]\ncrowds = [{ positions = [[1, 0.5]], speed = 1 }]";
    let desk = desk
        .with("site/plans/hall.wkt", "POLYGON ((0 0, 20 0, 20 10, 0 10, 0 0))")
        .with("site/base.toml", base);
    let variant = |floors: &str| {
        let text = format!("extends = '../site/base.toml'\n[[floors]]\n{floors}");
        std::fs::write(desk.path("studies/v.toml"), text).unwrap();
        desk.throng("run studies/v.toml --json --out studies/r --force")
    };
    let time = |floors| variant(floors).exits(0).json()["evacuation_time_s"].as_f64();
    assert_near(time("obstacles.rect = [10, 0, 10.1, 8]"), 2.0 * 9f64.hypot(7.5), 0.8);
    let around = time("obstacles.rect = [10, 0, 10.1, 10]\nwalkable.rect = [0, 10, 20, 12]");
    assert_near(around, 2.0 * 9f64.hypot(9.5), 0.8);
    std::fs::copy(desk.path("studies/r/scenario_as_run.toml"), desk.path("studies/saved.toml"))
        .unwrap();
    assert_eq!(
        desk.throng("run studies/saved.toml --json").json()["evacuation_time_s"].as_f64(),
        around
    );
    variant("name = 'attic'\nobstacles.rect = [1, 1, 1, 2]")
        .exits(2)
        .says("v.toml:4:")
        .says("floors.attic.obstacles");
    variant("name = 'atic'\nobstacles.rect = [1, 1, 2, 2]").exits(2).says("`walkable` is missing");
}

#[test]
fn a_star_sets_every_item() {
    let plan = "floors = [{ walkable.rect = [0, 0, 10, 10] }]\nexits = { area.rect = [9, 0, 10, 2] }
        crowds = [{ area.rect = [0, 0, 4, 4], density = 1 }, { area.rect = [0, 5, 4, 9], count = 1 }]";
    let desk = Desk::with_plan(plan);
    let results = desk
        .throng("run plan.toml --set crowds.*.count=7 --set exits.*.max_flow=0.5 --json")
        .exits(0)
        .json();
    assert!(results["people"] == 14 && results["evacuation_time_s"].as_f64() > Some(26.0));
    desk.throng("run plan.toml --set crowds.*.speed=0").exits(2).says("--set crowds.*.speed=0");
    desk.throng("run plan.toml --set doors.*.max_flow=1").exits(2).says("has no items");
}
