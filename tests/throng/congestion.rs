//! The two ways to handle congestion, on the layout of Banerjee et al. 2009, Fig. 10.

use throng::{Results, Scenario};

use crate::helpers::{Desk, run_with_seed, start};

const ONE_DOOR: &str = "{ rect = [19, 5.6, 21, 6.4] }";

fn runs(mode: &str, profile: &str, doors: Option<&str>) -> Vec<Results> {
    let mut scenario = Scenario::builtin("two-doors").unwrap();
    scenario.set("model.congestion", mode).unwrap();
    scenario.set("model.profile", profile).unwrap();
    if let Some(doors) = doors {
        scenario.set("floors.ground.obstacles.except", doors).unwrap();
    }
    (1..=5).map(|seed| run_with_seed(&scenario, seed)).collect()
}

fn mean_time(runs: &[Results]) -> f64 {
    runs.iter().map(|results| results.evacuation_time_s.unwrap()).sum::<f64>() / runs.len() as f64
}

#[test]
fn both_modes_move_people_to_the_wide_door_and_rerouting_saves_a_third_of_the_time() {
    for profile in ["measured", "design"] {
        let [ignore, avoid, reroute] =
            ["ignore", "avoid", "reroute"].map(|mode| runs(mode, profile, None));
        // Whoever stands at the flank of the queue is nearer to the wide door, unless that is beyond its radius of 6.5 m.
        let apart = runs(
            "ignore",
            profile,
            Some(&format!("[{ONE_DOOR}, {{ rect = [19, 20, 21, 23.2] }}]")),
        );
        assert!(apart.iter().all(|results| results.lines[0].count > 380));
        assert!(ignore.iter().all(|results| results.lines[1].count < 100));
        assert!(avoid.iter().chain(&reroute).all(|results| results.lines[1].count > 100));
        assert!(mean_time(&reroute) <= 0.7 * mean_time(&ignore));
        assert!(mean_time(&avoid) < mean_time(&ignore));
    }
}

#[test]
fn with_a_single_door_neither_mode_costs_more_than_a_tenth() {
    for profile in ["measured", "design", "paper"] {
        let [ignore, avoid, reroute] = ["ignore", "avoid", "reroute"]
            .map(|mode| mean_time(&runs(mode, profile, Some(ONE_DOOR))));
        assert!(avoid.max(reroute) <= 1.1 * ignore, "{profile}: {ignore}, {avoid}, {reroute}");
    }
}

#[test]
fn a_rerouted_crowd_does_not_swing_between_doors() {
    let mut scenario = Scenario::builtin("two-doors").unwrap();
    scenario.set("crowds.0.count", "1100").unwrap();
    let mut simulation = start(&scenario);
    let mut passed_by = |seconds: u32| {
        simulation.run_until(seconds.into()).unwrap();
        let lines = simulation.results().unwrap().lines;
        [lines[0].count, lines[1].count]
    };
    // In every 10 s, each door passes at least half of the 1.8 people per meter and second that it can.
    let passed: Vec<[u32; 2]> = (4..=14).map(|nth| passed_by(10 * nth)).collect();
    for pair in passed.windows(2) {
        assert!(pair[1][0] - pair[0][0] >= 7 && pair[1][1] - pair[0][1] >= 29, "{passed:?}");
    }
}

#[test]
fn results_list_each_congestion_with_its_place_start_and_end() {
    let desk = Desk::new();
    let summary = desk.throng("run room --json --set model.congestion=avoid").exits(0).json();
    let [congestion] = &summary["congestions"].as_array().unwrap()[..] else { panic!("{summary}") };
    let listed = &desk.throng("check room --json").exits(0).json()["bottlenecks"]
        [congestion["bottleneck"].as_str().unwrap()];
    assert_eq!(
        (&congestion["position"], &congestion["width_m"]),
        (&listed["position"], &1.2.into())
    );
    assert!(
        (congestion["position"][0].as_f64().unwrap() - 10.0).abs() < 0.01
            && congestion["position"][1] == 3.8
    );

    // It ends when only `clear_below` people are left, whom the door passes at 2.3 a second.
    let [start, end, all_out] =
        [&congestion["start_s"], &congestion["end_s"], &summary["evacuation_time_s"]]
            .map(|it| it.as_f64().unwrap());
    let tail = listed["clear_below"].as_f64().unwrap() / 2.3;
    assert!(start < 10.0 && (all_out - end - tail).abs() < 4.0, "{start} to {end} of {all_out}");
    assert!(desk.throng("run room --json").exits(0).json()["congestions"].is_null());
}

#[test]
fn a_stream_that_flows_freely_is_no_congestion() {
    let results = crate::helpers::run(
        "model.congestion = 'avoid'
         floors = [{ walkable = [{ rect = [0, 0, 20, 12] }, { rect = [20, 4, 26, 8] }] }]
         exits = [{ area = { rect = [25, 4, 26, 8] } }]
         sources = [{ area = { rect = [0, 0, 1, 12] }, rate = 4.5, end = 100 }]",
    );
    assert_eq!(results.congestions, Some(Vec::new()));
}

#[test]
fn check_and_run_give_a_bottleneck_the_same_name() {
    // Rerouting adds a layer for the nearest exit, whose flow could rank the doors differently.
    let (desk, hall) =
        (Desk::new(), "hall --json --set model.congestion=reroute --set model.profile=design");
    let listed = desk.throng(&format!("check {hall}")).exits(0).json();
    let summary = desk.throng(&format!("run {hall}")).exits(0).json();
    let congestions = summary["congestions"].as_array().unwrap();
    assert!(!congestions.is_empty());
    for congestion in congestions {
        let name = congestion["bottleneck"].as_str().unwrap();
        assert_eq!(congestion["position"], listed["bottlenecks"][name]["position"], "{name}");
    }
}

#[test]
fn nobody_is_sent_down_a_row_of_seats_to_avoid_a_queue() {
    // The way through the side passage is 12 to 17 m farther.
    let through_side = |width: f64| {
        let results = crate::helpers::run(&format!(
            "model.congestion = 'avoid'
            floors = [{{ walkable = [{{ rect = [0, 0, 12, 10] }}, {{ rect = [12, 0.4, 13, 1.4] }}, {{ rect = [13, 0, 15, 2] }},
                {{ rect = [12, 8, 24, {}] }}] }}]
            exits = [{{ area.rect = [14.5, 0, 15, 2] }}, {{ area.rect = [23.5, 8, 24, 10] }}]
            crowds = [{{ area.rect = [6, 0, 12, 3], count = 100 }}]",
            8.0 + width
        ));
        results.exits[1].count
    };
    assert!(through_side(0.7) == 0 && through_side(2.0) > 10);
}
