//! Clearance times, series, criteria and their exit code, and what the report says.

use serde_json::json;

use crate::helpers::{Desk, MOVEMENTS, assert_near, run};

/// Someone walks 10 m upstairs at 1 m/s, 5 m down a stair at 0.5 m/s, and 10 m to the exit.
const HOUSE: &str = "floors = [{ walkable = { rect = [-1, 0, 10, 2] } }, { name = 'top', walkable = { rect = [15, 0, 26, 2] } }]
    stairs = [{ name = 'steps', lower = 'ground', upper = 'top', path = [[10, 1], [15, 1]], width = 2 }]
    exits = [{ area = { rect = [-1, 0, 0, 2] } }]
    areas = [{ name = 'study', floor = 'top', area = { rect = [20, 0, 26, 2] } }]
    occupants = [{ name = 'resident', speed = 1, speed_down = 0.5 }]
    crowds = [{ floor = 'top', positions = [[25, 1]], occupants = 'resident' }]";

#[test]
fn areas_floors_and_stairs_are_cleared_when_the_last_person_leaves_them() {
    for movement in MOVEMENTS {
        let results = run(&format!("model.movement = '{movement}'\n{HOUSE}"));
        assert_near(results.areas[0].cleared_s, 5.0, 1.0);
        assert_near(results.floors[1].cleared_s, 10.0, 1.0);
        assert_near(results.stairs[0].cleared_s, 20.0, 1.5);
        assert_eq!(results.floors[0].cleared_s, results.evacuation_time_s);
    }
}

#[test]
fn a_criterion_that_fails_gives_exit_code_4_and_shows_everywhere() {
    let desk = Desk::with_plan(format!(
        "{HOUSE}\ncriteria = [{{ name = 'Top <clear>', value = 'floors.top.cleared_s', max = 15 }}, {{ name = 'safe', value = 'rset_s', max = 60 }}]"
    ));
    desk.throng("run plan.toml").exits(0).says("Pass: both criteria hold");
    desk.throng("run plan.toml --set criteria.safe.max=20 --out o").exits(4).says("Fail: 1 of 2");
    let report = desk.read("o/report.html");
    assert!(report.contains("Fail: 1 of 2") && report.contains("Top &lt;clear&gt;"));
    // A time that was never reached keeps no limit.
    let cut_short = desk.throng("run plan.toml --set time_limit=5 --json").exits(3).json();
    assert_eq!(cut_short["criteria"]["safe"]["holds"], json!(false));
}

#[test]
fn a_batch_is_judged_on_its_95th_percentile() {
    let desk = Desk::with_plan(format!(
        "{HOUSE}\nalarm.response = {{ uniform = [0, 100] }}\ncriteria = [{{ name = 'safe', value = 'rset_s', max = 200 }}]"
    ));
    let batch = desk.throng("run plan.toml --runs 21 --json").exits(0).json();
    let sorted = |pointer: &str| {
        let runs = batch["runs"].as_array().unwrap().iter();
        let mut values =
            Vec::from_iter(runs.map(|it| it.pointer(pointer).unwrap().as_f64().unwrap()));
        values.sort_by(f64::total_cmp);
        values
    };
    let times = sorted("/rset_s");
    assert_near(batch["criteria"]["safe"]["value"].as_f64(), times[19], 1e-6);
    assert_near(
        batch["floors"]["top"]["cleared_s"]["p95"].as_f64(),
        sorted("/floors/top/cleared_s")[19],
        1e-6,
    );
    for (limit, code) in [(times[19] + 0.01, 0), (times[18], 4)] {
        desk.throng(&format!("run plan.toml --runs 21 --set criteria.safe.max={limit}"))
            .exits(code);
    }
}

#[test]
fn the_series_follows_people_from_floor_to_floor() {
    let desk = Desk::with_plan(HOUSE);
    desk.throng("run plan.toml --out o").exits(0);
    let series = desk.read("o/series.csv");
    for row in [
        "3.0,area,study,1,0.08",
        "8.0,floor,top,1,",
        "15.0,floor,top,0,",
        "15.0,stair,steps,1,0.",
        "25.0,floor,ground,1,",
    ] {
        assert!(series.lines().any(|it| it.starts_with(row)), "no {row} in {series}");
    }
}

#[test]
fn maps_keep_to_their_period_and_to_their_side_of_a_wall() {
    let desk = Desk::with_plan(
        "maps = { start = 10, end = 50, cell_size = 4 }
         floors = [{ walkable = { rect = [0, 0, 12, 12] }, obstacles = { line = [[5.6, -1], [5.6, 13]], width = 0.1 } }]
         exits = [{ area = { rect = [0, 11.6, 12, 12] } }]
         crowds = [{ area = { rect = [0, 0, 5.5, 8] }, density = 3, delay = 60 }]",
    );
    desk.throng("run plan.toml --out o").exits(0);
    let [x0, y1, mean, last] =
        ["x0", "y1", "mean_density", "last_occupied"].map(|it| desk.numbers("o/maps.csv", it));
    let beside_the_wall = (0..x0.len()).filter(|&it| (3.9..5.0).contains(&x0[it]) && y1[it] < 8.1);
    assert_eq!(beside_the_wall.inspect(|&it| assert_near(mean[it], 3.0, 1.0)).count(), 2);
    assert!((0..x0.len()).all(|it| x0[it] < 5.5 || mean[it].is_nan() || mean[it] == 0.0));
    assert_eq!(last.into_iter().fold(0.0, f64::max), 50.0);
}

#[test]
fn fruins_level_goes_by_the_kind_of_place() {
    // At 1 m² each, people are at level D on a walkway, C on a stair and B in a queue.
    let areas = ["walkway", "stair", "queue"]
        .map(|it| format!("{{ area = {{ rect = [0, 0, 8, 8] }}, kind = '{it}', end = 5 }}"));
    let results = run(&format!(
        "floors = [{{ walkable = {{ rect = [0, 0, 12, 8] }} }}]\nexits = [{{ area = {{ rect = [11, 0, 12, 8] }} }}]
         crowds = [{{ area = {{ rect = [0, 0, 8, 8] }}, count = 64, delay = 10 }}]\nareas = [{}]",
        areas.join(", ")
    ));
    assert_eq!(String::from_iter(results.areas.iter().filter_map(|it| it.level_of_service)), "DCB");
}

#[test]
fn the_report_names_what_limits_the_time_and_works_it_out_by_hand() {
    let desk = Desk::with_plan(
        "model.profile = 'design'\nalarm = { at = 20, response = 30 }
         floors = [{ walkable = [{ rect = [0, 0, 12, 12] }, { rect = [12, 5, 13, 6] }] }]
         exits = [{ name = 'door', area = { rect = [12.4, 5, 13, 6] } }]
         crowds = [{ area = { rect = [0, 0, 12, 12] }, count = 300 }]",
    );
    desk.throng("run plan.toml --out a").exits(0);
    let report = desk.read("a/report.html");
    for words in [
        "What limits the time is the exit “door”",
        "30.0 s to respond",
        "300 people ÷ 1.28 per s",
        "Congestion mode",
        "H1",
    ] {
        assert!(report.contains(words), "no {words}");
    }
    desk.throng("run plan.toml --out b --set crowds.0.count=5 --set alarm.response=200").exits(0);
    assert!(desk.read("b/report.html").contains("What limits the time is the response"));
    desk.throng("report a b -o both.html").exits(0);
    assert!(desk.read("both.html").contains("the difference"));
}

/// Each is added to [`HOUSE`], as its line 7.
#[rustfmt::skip]
const MISTAKES: &[(&str, &str)] = &[
    ("criteria = [{ value = 'rest_s', max = 1 }]", "did you mean `rset_s`?"),
    ("criteria = [{ value = 'floors.attic.cleared_s', max = 1 }]", "`attic`"),
    ("criteria = [{ value = 'floors', max = 1 }]", "not a number"),
    ("criteria = [{ value = 'rset_s' }]", "`max`"),
    ("alarm.at = -1", "but is -1"),
    ("alarm.response = 'imo-nigth'", "did you mean `imo-night`?"),
    ("alarm.response = { gamma = [0, 1] }", "but is 0"),
    ("alarm.response = { lognormal_percentiles = [[1, 90], [99, 30]] }", "the higher percentile"),
    ("sources = [{ area = { rect = [1, 0, 2, 2] }, rate = 1, count = 5, occupants = { resident = 0.5, imo-crew = 0.3 } }]", "add up"),
    ("sources = [{ area = { rect = [1, 0, 2, 2] }, rate = 1, count = 5, occupants = 'residents' }]", "did you mean `resident`?"),
    ("sources = [{ area = { rect = [1, 0, 2, 2] }, rate = 1, count = 5, via = [{ none = 0.5 }] }]", "add up"),
    ("sources = [{ area = { rect = [1, 0, 2, 2] }, profile = [[10, 5], [5, 5]] }]", "later than"),
    ("sources = [{ area = { rect = [1, 0, 2, 2] }, profile = { file = 'none.csv' } }]", "cannot be read"),
    ("journeys = [{ name = 'loop', via = ['loop'] }]", "loop"),
    ("services = [{ area = { rect = [1, 0, 1.4, 0.4] }, servers = 9, time = 5 }]", "has room for"),
    ("services = [{ area = { rect = [50, 0, 51, 1] }, time = 5 }]", "off the floor"),
    ("services = [{ area = { rect = [1, 0, 2, 1] }, time = 5, line = [[3, 1], [3, 9]] }]", "nobody can queue at"),
    ("refuges = [{ area = { rect = [1, 0, 2, 1] }, capacity = 1, for = 'nurses' }]", "`nurses`"),
    ("stages = [{ area = { rect = [1, 0, 5, 2] }, front = [[1, 0]] }]", "front"),
    ("maps = { start = 20, end = 10 }", "end"),
];

#[test]
fn mistakes_name_their_line_and_cause() {
    for (line, cause) in MISTAKES {
        let desk = Desk::with_plan(format!("{HOUSE}\n{line}"));
        for command in ["run", "check"] {
            desk.throng(&format!("{command} plan.toml")).exits(2).says("plan.toml:7").says(cause);
        }
    }
}

#[test]
fn a_service_or_a_refuge_that_cannot_be_reached_is_refused() {
    let (island, crowd) =
        ("area = { rect = [20, 0, 22, 2] }", "area = { rect = [0, 0, 5, 5] }, count = 5");
    for (lines, line) in [
        (
            format!(
                "services = [{{ name = 'bar', {island}, time = 5 }}]\ncrowds = [{{ {crowd}, via = ['bar'] }}]"
            ),
            "plan.toml:",
        ),
        (
            format!(
                "refuges = [{{ {island}, capacity = 5 }}]\ncrowds = [{{ {crowd}, takes_stairs = false }}]"
            ),
            "plan.toml:3",
        ),
    ] {
        let plan = format!(
            "floors = [{{ walkable = [{{ rect = [0, 0, 10, 5] }}, {{ rect = [20, 0, 25, 5] }}] }}]
             exits = [{{ area = {{ rect = [9, 0, 10, 5] }} }}]\n{lines}"
        );
        Desk::with_plan(plan).throng("run plan.toml").exits(2).says(line).says("cannot be reached");
    }
}
