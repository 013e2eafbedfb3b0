//! Nobody with a way out stays inside, and a run in which someone does for long says so.

use throng::{Batch, Device, Scenario, Statistics};

use crate::helpers::{Desk, run, scenario};

fn times(scenario: &Scenario, mode: &str, runs: u64) -> Statistics {
    let mut scenario = scenario.clone();
    scenario.set("model.congestion", mode).unwrap();
    let runs = Batch::new(&scenario, &Device::cpu(), runs).unwrap().run().unwrap();
    Statistics::of(runs.iter().map(|it| it.evacuation_time_s))
}

#[test]
fn groups_that_turn_back_at_a_waypoint_leave_however_often_routes_are_planned() {
    let plan = scenario(
        "floors = [{ walkable = { rect = [0, 0, 24, 10] }, obstacles = { rect = [12, 1.2, 12.2, 7], except = { rect = [11, 4, 13, 5] } } }]
        exits = [{ area = { rect = [23.5, 4, 24, 6] } }]
        waypoints = [{ name = 'desk', area = { rect = [4, 5, 5.5, 6.5] } }]
        crowds = [{ area = { rect = [13, 1, 22, 9] }, count = 70, group_size = 5, via = ['desk'] }]",
    );
    let times = times(&plan, "reroute", 60);
    assert!(times.max.unwrap() < 3.0 * times.p50.unwrap(), "{times:?}");
}

#[test]
fn minding_queues_costs_little_in_any_building() {
    for name in ["tower", "counterflow", "station", "concert-hall", "turnstiles", "museum"] {
        let plan = Scenario::builtin(name).unwrap();
        let [ignore, avoid, reroute] =
            ["ignore", "avoid", "reroute"].map(|mode| times(&plan, mode, 4).mean.unwrap());
        assert!(
            avoid <= 1.25 * ignore && reroute <= 1.1 * ignore,
            "{name}: {ignore}, {avoid}, {reroute}"
        );
    }
}

#[test]
fn nobody_leaves_a_slow_stairwell_to_cross_an_empty_floor() {
    let flight = |lower, upper| {
        format!(
            "{{ lower = '{lower}', upper = '{upper}', width = 1.1, path = [[0.7, 6], [0.7, 10], [2.1, 10], [2.1, 6]], repeat = {{ count = 2, step = [20, 0] }} }}"
        )
    };
    for mode in ["avoid", "reroute"] {
        let results = run(&format!(
            "model.congestion = '{mode}'
            shapes.landings = {{ rect = [0, 3.2, 2.8, 6], repeat = {{ count = 2, step = [20, 0] }} }}
            shapes.story = [{{ shape = 'landings' }}, {{ rect = [0, 0, 22.8, 3] }}, {{ rect = [0.9, 2, 1.9, 4], repeat = {{ count = 2, step = [20, 0] }} }}]
            floors = [{{ name = 'g', walkable = {{ shape = 'landings' }} }}, {{ name = 'a', walkable = {{ shape = 'story' }} }}, {{ name = 'b', walkable = {{ shape = 'story' }} }}, {{ name = 'c', walkable = {{ shape = 'story' }} }}]
            exits = [{{ area = {{ rect = [0, 3.2, 2.8, 4], repeat = {{ count = 2, step = [20, 0] }} }} }}]
            stairs = [{}, {}, {}]
            lines = [{{ floor = 'b', from = [11, 0], to = [11, 3] }}]
            crowds = [{{ floor = 'a', area = {{ rect = [0, 0, 10, 3] }}, count = 120 }}, {{ floor = 'c', area = {{ rect = [0, 0, 10, 3] }}, count = 120 }}]",
            flight("g", "a"), flight("a", "b"), flight("b", "c"),
        ));
        assert_eq!((results.remaining, results.lines[0].count), (0, 0), "{mode}");
    }
}

const PASSAGE: &str = "floors = [{ walkable = { rect = [0, 0, 20, 0.4] } }]
    exits = [{ area = { rect = [19.6, 0, 20, 0.4] } }]\n";

#[test]
fn a_run_says_who_made_no_progress_for_long_and_where() {
    let blocked_for = |seconds: u32| {
        run(&format!("{PASSAGE}crowds = [{{ name = 'early', positions = [[1, 0.2]] }}, {{ positions = [[10.2, 0.2]], delay = {seconds} }}]")).warnings
    };
    assert!(blocked_for(60).is_empty());
    let [warning] = &blocked_for(400)[..] else { panic!("no warning") };
    assert!(
        warning.starts_with("1 person with a way out made no progress")
            && warning.contains("person 0 of `early`, at ("),
        "{warning}"
    );
}

#[test]
fn a_batch_points_out_the_seeds_that_are_far_off() {
    // About one seed in fourteen misses the door, and waits for it to open again.
    let desk = Desk::with_plan(format!(
        "{PASSAGE}doors = [{{ from = [4, 0], to = [4, 0.4], closed = [[11.5, 200]] }}]
        crowds = [{{ positions = [[1, 0.2]], speed = 1.34, delay = {{ uniform = [0, 10] }} }}]"
    ));
    let batch = desk.throng("run plan.toml --runs 60 --json").exits(0).json();
    let late = batch["runs"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|it| it["simulated_s"].as_f64().unwrap() > 200.0);
    let late = Vec::from_iter(late.map(|it| it["seed"].clone()));
    assert!(
        !late.is_empty() && batch["outlying_seeds"].as_array() == Some(&late),
        "{}",
        batch["outlying_seeds"]
    );
    desk.throng("run plan.toml --runs 60").exits(0).says(&format!("s: seed {} with", late[0]));
}
