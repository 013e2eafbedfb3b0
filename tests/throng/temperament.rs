//! People who react to the behavior maps.

use throng::{Results, Scenario};

use crate::helpers::{assert_near, run_with_seed, scenario, start};

fn with(name: &str, crowds: usize, settings: &[(&str, &str)]) -> Scenario {
    let mut scenario = Scenario::builtin(name).unwrap();
    for (key, value) in [("aggressiveness", "0"), ("carefulness", "0")].iter().chain(settings) {
        match key.contains('.') {
            true => scenario.set(key, value).unwrap(),
            false => (0..crowds)
                .for_each(|crowd| scenario.set(&format!("crowds.{crowd}.{key}"), value).unwrap()),
        }
    }
    scenario
}

fn mean(scenario: &Scenario, measure: impl Fn(Results) -> Option<f64>) -> f64 {
    (1..=20).map(|seed| measure(run_with_seed(scenario, seed)).unwrap()).sum::<f64>() / 20.0
}

#[test]
fn with_all_constants_at_zero_the_maps_change_nobodys_path() {
    let zeros = ["f0", "f1", "f2", "f3", "f4"].map(|key| (key, "0"));
    let (mut mapped, mut plain) = (
        start(&with("piazza", 4, &zeros)),
        start(&with("piazza", 4, &[("maps.enabled", "false")])),
    );
    while !plain.is_finished() {
        mapped.step().unwrap();
        plain.step().unwrap();
        assert_eq!(mapped.people().unwrap(), plain.people().unwrap());
    }
    let (mapped, plain) = (mapped.results().unwrap(), plain.results().unwrap());
    assert!(mapped.areas[0].mean_entropy > Some(0.1) && mapped.state_hash == plain.state_hash);
}

#[test]
fn f3_raises_speed_f4_lowers_it_and_each_of_the_others_changes_paths() {
    let speed = |key| mean(&with("piazza", 4, &[(key, "1")]), |it| it.areas[0].mean_speed);
    let calm = mean(&with("piazza", 4, &[]), |it| it.areas[0].mean_speed);
    assert!(speed("f3") > 1.05 * calm && speed("f4") < 0.95 * calm);

    let exit_times = |settings: &[_]| {
        let mut simulation = start(&with("piazza", 4, settings));
        simulation.run().unwrap();
        Vec::from_iter(simulation.people().unwrap().iter().map(|person| person.exit_time_s))
    };
    for key in ["f0", "f1", "f2"] {
        assert_ne!(exit_times(&[(key, "1")]), exit_times(&[]), "{key}");
    }
}

#[test]
fn aggressiveness_and_carefulness_are_short_for_their_constants() {
    let hash = |settings: &[_]| run_with_seed(&with("meeting", 2, settings), 1).state_hash;
    let long = [("f0", "0.7"), ("f1", "0.7"), ("f2", "0.7"), ("f3", "0.7"), ("f4", "0.4")];
    assert_eq!(hash(&[("aggressiveness", "0.7"), ("carefulness", "0.4")]), hash(&long));
}

#[test]
fn where_the_maps_are_zero_the_most_aggressive_walker_keeps_their_own_speed() {
    let walk = scenario(
        "floors = [{ walkable = { rect = [0, 0, 41, 2] } }]
         exits = [{ area = { rect = [40, 0, 41, 2] } }]
         crowds = [{ positions = [[0.2, 1]], speed = 1.25, aggressiveness = 1, carefulness = 1 }]",
    );
    assert_near(run_with_seed(&walk, 1).evacuation_time_s, 39.8 / 1.25, 0.1);
}

#[test]
fn carefulness_needs_entropy_and_gains_nothing_from_surprise() {
    let time = |carefulness, weight| {
        mean(
            &with(
                "room-of-60",
                1,
                &[("carefulness", carefulness), ("maps.entropy_weight", weight)],
            ),
            |it| it.evacuation_time_s,
        )
    };
    assert_eq!(time("1", "0"), time("0.01", "0"));
    assert!(time("1", "1") > 1.2 * time("0", "1"));
}

#[test]
fn pushy_people_hinder_each_other_at_a_door() {
    let time = |tussle_time| {
        let settings = [
            ("aggressiveness", "1"),
            ("aggressive_share", "1"),
            ("model.tussle_time", tussle_time),
        ];
        mean(&with("room-of-60", 1, &settings), |it| it.evacuation_time_s)
    };
    assert!(time("2") > 1.05 * time("0"));
}

#[test]
fn some_aggressive_people_empty_the_room_sooner_than_none_or_all() {
    let time = |share| {
        mean(
            &with("room-of-60", 1, &[("aggressiveness", "1"), ("aggressive_share", share)]),
            |it| it.evacuation_time_s,
        )
    };
    let [none, some, all] = ["0", "0.5", "1"].map(time);
    assert!(some < none && some < all, "{none} {some} {all}");
}
