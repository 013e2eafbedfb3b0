//! Doors and exits with a timetable or a cap.

use throng::Results;

use crate::helpers::{assert_near, run, scenario, start};

/// A room of 300 with a passage 4 m wide on each side. The east one has a door.
fn room(door: &str, east: &str, west: &str) -> String {
    format!(
        "floors = [{{ walkable = [{{ rect = [0, 0, 12, 12] }}, {{ rect = [-4, 4, 16, 8] }}] }}]
         doors = [{{ from = [12, 4], to = [12, 8], {door} }}]
         exits = [{{ name = 'east', area = {{ rect = [15, 4, 16, 8] }}, {east} }}, {{ name = 'west', area = {{ rect = [-4, 4, -3, 8] }}, {west} }}]
         crowds = [{{ area = {{ rect = [0, 0, 12, 12] }}, count = 300, exit = 'east' }}]"
    )
}

const OPEN: &str = "closed = []";
const NEVER_OPEN: &str = "closed = [[0, inf]]";

fn counts(results: &Results) -> [u32; 2] {
    [results.exits[0].count, results.exits[1].count]
}

#[test]
fn nobody_passes_a_door_while_it_is_closed() {
    let mut simulation =
        start(&scenario(&room("closed = [[5, 20], [15, 30], [35, 50]]", OPEN, NEVER_OPEN)));
    let mut passed_by = |seconds| {
        simulation.run_until(seconds).unwrap();
        simulation.results().unwrap().doors[0].count
    };
    let [a, b, c, d, e] = [4.9, 29.9, 34.9, 49.9, 3600.0].map(&mut passed_by);
    assert!(0 < a && a == b && b < c && c == d && e == 300, "{:?}", [a, b, c, d, e]);
}

#[test]
fn people_gather_at_a_door_or_an_exit_that_is_due_to_open() {
    let at_the_door = run(&room("closed = [[0, 60]]", OPEN, NEVER_OPEN));
    assert_eq!((at_the_door.doors[0].first_s, at_the_door.evacuated), (Some(60.0), 300));
    let at_the_exit = run(&room(OPEN, "closed = [[0, 60]]", NEVER_OPEN));
    assert_eq!((at_the_exit.exits[0].first_s, at_the_exit.evacuated), (Some(60.0), 300));
}

#[test]
fn people_who_wait_for_two_exits_keep_their_own() {
    assert_eq!(counts(&run(&room(OPEN, "closed = [[0, 60]]", "closed = [[0, 60]]"))), [300, 0]);
}

#[test]
fn whoever_is_cut_off_from_their_exit_takes_the_nearest_open_one() {
    for closed in ["closed = [[10, inf]]", "closed = [[10, 300]]"] {
        let results = run(&room(closed, OPEN, OPEN));
        let through = results.doors[0].count;
        assert!(through > 0 && results.doors[0].last_s < Some(10.0));
        assert_eq!(counts(&results), [through, 300 - through]);
    }
}

#[test]
fn when_all_is_closed_for_good_the_rest_are_trapped_and_the_run_stops() {
    let results = run(&room("closed = [[10, inf]]", OPEN, NEVER_OPEN));
    assert_eq!(
        (results.trapped, results.remaining),
        (300 - results.doors[0].count, results.trapped)
    );
    assert_eq!(Some(results.simulated_s), results.exits[0].last_s);
}

#[test]
fn nobody_waits_for_a_door_that_would_not_free_them() {
    let results = run(&room("closed = [[0, 3000]]", NEVER_OPEN, NEVER_OPEN));
    assert_eq!((results.trapped, results.simulated_s), (300, 0.0));
}

#[test]
fn a_door_or_an_exit_passes_its_greatest_flow_and_no_more() {
    for max_flow in [0.4, 1.0, 3.0] {
        let cap = format!("max_flow = {max_flow}");
        let (door, exit) = (run(&room(&cap, OPEN, OPEN)), run(&room(OPEN, &cap, OPEN)));
        for flow in [door.doors[0].flow_per_s.unwrap(), exit.exits[0].flow_per_s.unwrap()] {
            assert!(
                0.95 * max_flow < flow && flow <= 1.002 * max_flow,
                "{flow} under a cap of {max_flow}"
            );
        }
    }
}

#[test]
fn a_cap_of_more_than_one_person_per_tick_holds() {
    let results = run("floors = [{ walkable = { rect = [0, 0, 30, 40] } }]
         exits = [{ area = { rect = [29, 0, 30, 40] }, max_flow = 25 }]
         crowds = [{ area = { rect = [15, 0, 29, 40] }, density = 5 }]");
    assert_near(results.exits[0].flow_per_s, 24.0, 1.05);
}

#[test]
fn a_capped_door_at_an_angle_leaks_nowhere() {
    let results = run(&room("max_flow = 1", OPEN, OPEN)
        .replace("from = [12, 4], to = [12, 8]", "from = [12, 3.9], to = [14.5, 8.1]"));
    assert_eq!(results.doors[0].count, 300);
    assert_near(results.doors[0].flow_per_s, 0.98, 0.025);
}

#[test]
fn a_generous_max_flow_does_not_widen_an_exit() {
    let results = crate::helpers::run(
        "floors = [{ walkable = { rect = [0, 0, 10, 10] } }]
         exits = [{ area = { rect = [9.6, 4.4, 10, 5.6] }, max_flow = 50 }]
         crowds = [{ area = { rect = [0, 0, 9, 10] }, count = 200 }]",
    );
    crate::helpers::assert_near(results.exits[0].flow_per_s, 1.85 * 1.2, 0.2);
}

#[test]
fn of_two_caps_within_one_step_the_lower_holds() {
    let second = "}, { from = [12.1, 4], to = [12.1, 8], max_flow = 0.8";
    for door in [format!("max_flow = 2 {second}"), format!("max_flow = 0.5 {second}")] {
        let expected = if door.starts_with("max_flow = 2") { 0.8 } else { 0.5 };
        assert_near(run(&room(&door, OPEN, OPEN)).doors[0].flow_per_s, expected, 0.02 * expected);
    }
}
