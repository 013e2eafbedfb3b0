//! Sources and waypoints.

use throng::Scenario;

use crate::helpers::{assert_near, run, run_with_seed, scenario, start};

/// A corridor 40 m long, with its exit in the east.
const CORRIDOR: &str = "
    floors = [{ walkable = { rect = [0, 0, 40.4, 4] } }]
    exits = [{ area = { rect = [40, 0, 40.4, 4] } }]\n";

#[test]
fn a_source_brings_people_in_at_its_rate() {
    let mut simulation = start(&scenario(&format!(
        "{CORRIDOR}sources = [{{ area = {{ rect = [0, 0, 4, 4] }}, rate = 2.5, start = 10, end = 50 }}]
         areas = [{{ area = {{ rect = [0, 0, 40, 4] }}, start = 19.9, end = 20 }}]"
    )));
    for (seconds, entered) in [(9.9, 0), (10.0, 1), (20.0, 26), (49.0, 98), (60.0, 100)] {
        simulation.run_until(seconds).unwrap();
        let results = simulation.results().unwrap();
        assert_eq!(
            (results.people, results.people - results.not_entered),
            (100, entered),
            "at {seconds} s"
        );
    }
    let results = simulation.run().unwrap();
    assert_eq!(results.evacuated, 100);
    assert_near(results.areas[0].mean_density, 26.0 / 160.0, 1e-9);
}

#[test]
fn a_source_with_no_room_queues_its_people_and_drops_none() {
    let mut simulation = start(&scenario(&format!(
        "{CORRIDOR}doors = [{{ from = [2, 0], to = [2, 4], closed = [[0, 100]] }}]
         sources = [{{ area = {{ rect = [0, 0, 2, 4] }}, rate = 5, count = 300 }}]"
    )));
    simulation.run_until(99.0).unwrap();
    // The 50 cells before the door are full, and those who came first are the ones inside.
    let entered: Vec<u32> =
        simulation.people().unwrap().iter().filter(|it| it.has_entered).map(|it| it.id).collect();
    assert!(entered.len() == 50 && entered[49] < 100, "{entered:?}");
    assert_eq!(simulation.run().unwrap().evacuated, 300);
}

#[test]
fn a_hazard_on_a_source_holds_its_people_back() {
    let with_fire = |end: &str| {
        run(&format!(
            "{CORRIDOR}sources = [{{ area = {{ rect = [0, 0, 1, 4] }}, rate = 1, count = 20 }}]
             hazards = [{{ center = [0.5, 2], inner_radius = 3, end = {end} }}]"
        ))
    };
    let (passing, lasting) = (with_fire("60"), with_fire("inf"));
    assert!(passing.evacuated == 20 && passing.exits[0].first_s > Some(60.0));
    assert_eq!((lasting.trapped, lasting.not_entered, lasting.casualties), (20, 20, 0));
}

const STOPS: &str = "waypoints = [
    { name = 'east', area = { rect = [30, 0, 30.4, 4] }, dwell = 20 },
    { name = 'west', area = { rect = [9.6, 0, 10, 4] }, dwell = 7.5 },
]\n";

#[test]
fn a_journey_takes_its_length_over_speed_plus_its_dwell_times() {
    for (via, seconds) in [
        ("'west', 'east'", 39.8 + 27.5),
        ("'east', 'west'", 30.0 + 20.4 + 30.2 + 27.5),
        ("'west', 'west'", 39.8 + 15.0),
    ] {
        let results = run(&format!(
            "{CORRIDOR}{STOPS}crowds = [{{ positions = [[0.2, 2]], speed = 1, via = [{via}] }}]"
        ));
        assert_near(results.evacuation_time_s, seconds, 0.4);
    }
}

#[test]
fn a_crowd_dwells_side_by_side_rather_than_in_turn() {
    let results = run(&format!(
        "{CORRIDOR}waypoints = [{{ name = 'hall', area = {{ rect = [10, 0, 30, 4] }}, dwell = 120 }}]
         crowds = [{{ area = {{ rect = [0, 0, 10, 4] }}, count = 100, via = ['hall'] }}]"
    ));
    assert!(
        results.exits[0].first_s > Some(120.0) && results.evacuation_time_s < Some(240.0),
        "{results:?}"
    );
}

#[test]
fn a_waypoint_that_is_cut_off_is_waited_for_if_it_will_open_and_left_out_if_not() {
    let with_door = |opens: &str| {
        run(&format!(
            "{CORRIDOR}{STOPS}crowds = [{{ positions = [[20.2, 2]], speed = 1, via = ['west'] }}]
             doors = [{{ from = [12, 0], to = [12, 4], closed = [[0, {opens}]] }}]"
        ))
    };
    assert_near(with_door("50").evacuation_time_s, 50.0 + 2.0 + 7.5 + 30.0, 1.0);
    assert_near(with_door("inf").evacuation_time_s, 20.0, 0.5);
}

#[test]
fn the_museum_and_the_turnstiles_empty_for_every_seed() {
    for name in ["museum", "turnstiles"] {
        for seed in 1..=10 {
            let results = run_with_seed(&Scenario::builtin(name).unwrap(), seed);
            assert!(
                results.evacuation_time_s.is_some_and(|time| time < 600.0),
                "{name}, seed {seed}"
            );
        }
    }
}

#[test]
fn whoever_is_near_a_hazard_gives_up_their_waypoints() {
    let results = run(&format!(
        "{CORRIDOR}{STOPS}crowds = [{{ positions = [[9.8, 2]], speed = 1, via = ['west', 'east'] }}]
         hazards = [{{ center = [5, 2], inner_radius = 1, outer_radius = 6, start = 2 }}]"
    ));
    assert_near(results.evacuation_time_s, 2.0 + 30.2, 1.0);
}
