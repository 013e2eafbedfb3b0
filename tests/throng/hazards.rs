//! Hazards, and planning around them.

use throng::{ErrorKind, Hazard, Scenario};

use crate::helpers::{Desk, assert_near, run, run_with_seed, scenario, start};

/// A dead end of 30 m with its exit in the east, and two people in its west.
fn dead_end(hazard: &str) -> String {
    format!(
        "floors = [{{ walkable = {{ rect = [0, 0, 30, 2] }} }}]
         exits = [{{ area = {{ rect = [29.6, 0, 30, 2] }} }}]
         crowds = [{{ positions = [[1, 1], [2, 1]], speed = 1 }}]
         hazards = [{hazard}]"
    )
}

#[test]
fn exactly_those_within_the_inner_radius_fall_and_they_stay_so_after_it_ends() {
    let mut simulation = start(&scenario(
        "floors = [{ walkable = { rect = [0, 0, 20, 20] } }]
         exits = [{ area = { rect = [19, 0, 20, 20] } }]
         crowds = [{ area = { rect = [0, 0, 18, 20] }, density = 3, delay = 10 }]
         hazards = [{ center = [8, 10], inner_radius = 3.1, start = 4, end = 6 }]",
    ));
    let at_first = simulation.people().unwrap();
    let results = simulation.run().unwrap();
    for (before, after) in at_first.iter().zip(simulation.people().unwrap()) {
        let is_within = (before.position[0] - 8.0).hypot(before.position[1] - 10.0) <= 3.1;
        assert_eq!(
            (after.casualty_time_s, after.exit.is_some()),
            (is_within.then_some(4.0), !is_within),
            "{before:?}"
        );
    }
    assert!(results.casualties > 50 && results.evacuated + results.casualties == 1080);
    assert_eq!(results.evacuation_time_s, Some(results.simulated_s));
}

#[test]
fn people_behind_a_wall_walk_as_if_there_were_no_hazard() {
    for profile in ["measured", "paper"] {
        let fates = |hazards: &str| {
            let mut simulation = start(&scenario(&format!(
                "model.profile = '{profile}'
                 floors = [{{ walkable = {{ rect = [0, 0, 30, 10] }}, obstacles = {{ line = [[2, 4], [30, 4]], width = 0.02 }} }}]
                 exits = [{{ area = {{ rect = [29, 0, 30, 4] }} }}]
                 crowds = [{{ area = {{ rect = [8, 0, 20, 4] }}, count = 60 }}]
                 hazards = [{hazards}]"
            )));
            simulation.run().unwrap();
            simulation.people().unwrap()
        };
        let hazard = |y| format!("{{ center = [18, {y}], inner_radius = 2, outer_radius = 10 }}");
        assert_eq!(fates(&hazard(4.3)), fates(""), "{profile}");
        assert_ne!(fates(&hazard(3.7)), fates(""), "{profile}");
    }
}

#[test]
fn people_give_a_more_intense_hazard_a_wider_berth() {
    let closest_approach = |intensity: f64| {
        let mut simulation = start(&scenario(&format!(
            "floors = [{{ walkable = {{ rect = [0, 0, 40, 30] }} }}]
             exits = [{{ area = {{ rect = [39, 14, 40, 16] }} }}]
             crowds = [{{ positions = [[1, 15]] }}]
             hazards = [{{ center = [20, 15], inner_radius = 2, outer_radius = 10, intensity = {intensity} }}]"
        )));
        let mut closest = f64::MAX;
        while !simulation.is_finished() {
            simulation.step().unwrap();
            let [x, y] = simulation.people().unwrap()[0].position;
            closest = closest.min((x - 20.0).hypot(y - 15.0));
        }
        closest
    };
    let [none, mild, usual] = [0.0, 0.02, 1.0].map(closest_approach);
    assert!(
        2.0 < none && none < 2.5 && none + 1.0 < mild && mild < usual,
        "{none}, {mild}, {usual}"
    );
}

#[test]
fn when_a_fire_plugs_the_corridor_every_survivor_leaves_by_the_other_way() {
    let scenario = Scenario::builtin("corridor-fire").unwrap();
    for seed in 1..=20 {
        let mut seeded = scenario.clone();
        seeded.set_seed(seed);
        let mut simulation = start(&seeded);
        simulation.run_until(4.0).unwrap();
        let at_the_outbreak = simulation.people().unwrap();
        assert_eq!(simulation.run().unwrap().remaining, 0);
        for (then, now) in at_the_outbreak.iter().zip(simulation.people().unwrap()) {
            let way_out = if then.position[0] < 70.0 { "far" } else { "near" };
            assert_eq!(
                now.exit.as_deref(),
                then.casualty_time_s.is_none().then_some(way_out),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn under_the_papers_rules_the_same_fire_is_a_trap() {
    let mut scenario = Scenario::builtin("corridor-fire").unwrap();
    scenario.set("model.profile", "paper").unwrap();
    for seed in 1..=5 {
        let results = run_with_seed(&scenario, seed);
        assert!(results.remaining > 70 && results.simulated_s == 600.0, "{results:?}");
    }
}

#[test]
fn those_whom_a_lasting_hazard_cuts_off_are_reported_at_once() {
    let desk = Desk::with_plan(dead_end("{ center = [20, 1], inner_radius = 1.5, start = 5 }"));
    let summary = desk.throng("run plan.toml --json").exits(3).says("cannot get out").json();
    assert_eq!((&summary["trapped"], &summary["remaining"]), (&2.into(), &2.into()));
    assert_near(summary["simulated_s"].as_f64(), 5.0, 0.11);
}

#[test]
fn those_whom_a_passing_hazard_cuts_off_wait_at_a_distance_and_then_leave() {
    let mut simulation = start(&scenario(&dead_end(
        "{ center = [20, 1], inner_radius = 1.5, outer_radius = 6, end = 100 }",
    )));
    simulation.run_until(99.0).unwrap();
    for person in simulation.people().unwrap() {
        assert!((12.0..16.5).contains(&person.position[0]), "{person:?}");
    }
    let results = simulation.run().unwrap();
    assert_eq!(results.evacuated, 2);
    assert_near(results.evacuation_time_s, 100.0 + 15.0, 3.0);
}

#[test]
fn a_growing_hazard_reaches_someone_when_its_radius_does() {
    let results =
        run(&dead_end("{ center = [7, 1], inner_radius = 1, growth = 0.5, start = 2, end = 60 }")
            .replace("speed = 1", "delay = 50"));
    // They stand 6 and 4.8 m from its center, and the run stops when the last has fallen.
    assert_eq!((results.casualties, results.evacuation_time_s), (2, None));
    assert_near(results.simulated_s, 2.0 + 5.0 / 0.5, 1.0);
}

#[test]
fn a_hazard_added_mid_run_acts_like_one_in_the_file() {
    let from_the_file = run(
        "extends = 'two-doors'\nhazards = [{ center = [22, 6], inner_radius = 2, outer_radius = 5, start = 20.6 }]",
    );
    let mut simulation = start(&Scenario::builtin("two-doors").unwrap());
    simulation.run_until(20.5).unwrap();
    simulation.add_hazard(Hazard::new("fire", [22.0, 6.0], 2.0, 5.0)).unwrap();
    let added = simulation.run().unwrap();
    assert!(added.casualties > 0);
    assert_eq!((added.state_hash, added.lines), (from_the_file.state_hash, from_the_file.lines));
}

#[test]
fn removing_a_hazard_frees_those_it_trapped() {
    let mut simulation = start(&scenario(&dead_end(
        "{ name = 'fire', center = [20, 1], inner_radius = 1.5, start = 5 }",
    )));
    assert_eq!(simulation.run().unwrap().trapped, 2);
    simulation.remove_hazard("fire").unwrap();
    assert_eq!(simulation.run().unwrap().evacuated, 2);
}

#[test]
fn a_bad_hazard_is_refused_and_changes_nothing() {
    let scenario = Scenario::builtin("room").unwrap();
    let mut simulation = start(&scenario);
    for (hazard, words) in [
        (
            Hazard::new("a", [5.0, 5.0], 2.0, 1.0),
            "the hazard `a`: outer_radius: must be above the inner radius",
        ),
        (Hazard::new("a", [50.0, 5.0], 1.0, 2.0), "center: is off the floor"),
        (Hazard::new("a", [f64::NAN, 5.0], 1.0, 2.0), "NaN"),
        (Hazard::new("a", [5.0, 5.0], 1.0, 2.0).on_floor("roof"), "unknown floor `roof`"),
        (Hazard::new("a", [5.0, 5.0], 1.0, 2.0).with_intensity(-1.0), "intensity"),
    ] {
        let error = simulation.add_hazard(hazard).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(words), "{error}");
    }
    assert!(simulation.remove_hazard("a").is_err());
    assert_eq!(simulation.run().unwrap().state_hash, run_with_seed(&scenario, 1).state_hash);
}

#[test]
fn a_fire_closes_a_stadium_gate_and_its_people_use_others() {
    let results = run_with_seed(&Scenario::builtin("stadium-fire").unwrap(), 1);
    assert_eq!((results.remaining, results.evacuated + results.casualties), (0, 100_000));
    // The core is as wide as the gate 25 s after the outbreak, and then the way out takes seconds.
    let gate = results.exits.iter().find(|exit| exit.name == "side-1").unwrap();
    assert!(gate.count > 0 && gate.last_s < Some(70.0), "{gate:?}");
}

#[test]
fn a_run_that_stops_while_a_hazard_still_grows_says_so() {
    let warnings = |course: &str| {
        run(&dead_end(&format!("{{ center = [20, 1], inner_radius = 1.5{course} }}"))).warnings
    };
    assert!(warnings(", growth = 0.1")[0].contains("the trapped may yet become casualties"));
    assert!(warnings("").is_empty());
}

#[test]
fn the_only_route_past_an_intense_hazard_is_walked_at_full_speed() {
    let results = run(&dead_end(
        "{ center = [15, 0], inner_radius = 0.5, outer_radius = 10, intensity = 16 }",
    ));
    assert_near(results.exits[0].first_s, 27.5, 1.5);
}

#[test]
fn people_wait_for_a_door_that_will_shut_a_hazard_in() {
    let results =
        run("floors = [{ walkable = [{ rect = [0, 0, 30, 1.2] }, { rect = [13, 1.2, 17, 5] }] }]
         exits = [{ area = { rect = [29.6, 0, 30, 2] } }]
         crowds = [{ area = { rect = [0, 0, 4, 2] }, count = 5 }]
         doors = [{ from = [13, 1.2], to = [17, 1.2], closed = [[40, inf]] }]
         hazards = [{ center = [15, 2], inner_radius = 2.5, outer_radius = 5 }]");
    assert!(results.evacuated == 5 && results.exits[0].first_s > Some(40.0), "{results:?}");
}

#[test]
fn a_comparison_gives_no_gain_in_time_to_a_design_with_casualties() {
    let desk = Desk::with_plan(
        "extends = 'room'\nhazards = [{ center = [1, 1], inner_radius = 3, outer_radius = 4, start = 1 }]",
    );
    desk.throng("run room --out a").exits(0);
    assert!(desk.throng("run plan.toml --out b --json").json()["casualties"].as_u64() > Some(0));
    desk.throng("report a b -o r.html").exits(0);
    let page = desk.read("r.html");
    let table = page.split("Time against A").nth(1).unwrap().split("</table>").next().unwrap();
    assert_eq!(table.matches(" %").count(), 1, "only A has a figure: {table}");
}
