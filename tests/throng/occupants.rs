//! Types of occupants: their speeds and widths, the ways that they use, and refuges.

use crate::helpers::{Desk, MOVEMENTS, assert_near, rect, run, scenario, start};

/// A wall at x = 8 with a gap of 0.6 m, and with one of 1.2 m at its far end if `has_detour`.
fn screened(turn: f64, has_detour: bool) -> String {
    let mut gaps = vec![rect(turn, [7.0, 1.3, 9.0, 1.9])];
    gaps.extend(has_detour.then(|| rect(turn, [7.0, 10.0, 9.0, 11.2])));
    format!(
        "floors = [{{ walkable = {}, obstacles = {{ group = [{}], except = [{}] }} }}]
         exits = [{{ area = {} }}]",
        rect(turn, [0.0, 0.0, 14.0, 12.0]),
        rect(turn, [8.0, -1.0, 8.2, 13.0]),
        gaps.join(", "),
        rect(turn, [13.0, 0.0, 14.0, 4.0])
    )
}

#[test]
fn a_wide_body_goes_around_a_narrow_gap_that_the_others_take() {
    for (movement, turn) in
        MOVEMENTS.into_iter().flat_map(|it| [0.0, 23.0, 45.0].map(|turn| (it, turn)))
    {
        let [from, to] = [[8.1, 9.0], [8.1, 12.0]].map(|it| crate::helpers::point(turn, it));
        let results = run(&format!(
            "model.movement = '{movement}'\n{}\nlines = [{{ from = {from:?}, to = {to:?} }}]
             occupants = [{{ name = 'walker' }}, {{ name = 'wheelchair', width = 0.9 }}]
             crowds = [{{ area = {}, count = 10, occupants = {{ walker = 0.7, wheelchair = 0.3 }} }}]",
            screened(turn, true),
            rect(turn, [0.0, 0.0, 7.0, 4.0])
        ));
        assert_eq!((results.evacuated, results.lines[0].count), (10, 3), "{movement}, {turn}°");
    }
}

#[test]
fn wide_bodies_behind_a_narrow_gap_have_no_way_out() {
    for movement in MOVEMENTS {
        let plan = format!(
            "model.movement = '{movement}'\n{}
             crowds = [{{ area = {{ rect = [0, 0, 7, 8] }}, count = 10, radius = 0.45 }}]",
            screened(0.0, false)
        );
        Desk::with_plan(plan)
            .throng("run plan.toml")
            .exits(3)
            .says("10 people have no way out")
            .says("narrow");
    }
}

#[test]
fn a_wide_body_closes_a_gap_for_nobody_else() {
    for movement in MOVEMENTS {
        let results = run(&format!(
            "model.movement = '{movement}'\n{}
             crowds = [{{ area = {{ rect = [0, 0, 7, 8] }}, count = 30 }}, {{ positions = [[10, 6]], radius = 0.45 }}]",
            screened(0.0, false)
        ));
        assert_eq!(results.evacuated, 31, "{movement}");
    }
}

#[test]
fn people_wait_for_their_own_exit_if_told_to_and_else_are_counted() {
    for movement in MOVEMENTS {
        let platform = |waits| {
            run(&format!(
                "model.movement = '{movement}'\nfloors = [{{ walkable = {{ rect = [0, 0, 20, 8] }} }}]
                 exits = [{{ name = 'train', area = {{ rect = [0, 3, 0.4, 4.4] }}, closed = [[0, 5]] }}, {{ area = {{ rect = [19.6, 3, 20, 4.4] }} }}]
                 crowds = [{{ area = {{ rect = [0.5, 0, 7, 8] }}, count = 30, exit = 'train', waits_for_exit = {waits} }}]"
            ))
        };
        let (patient, hasty) = (platform(true), platform(false));
        assert_eq!((patient.exits[0].count, patient.gave_up_exit), (30, 0), "{movement}");
        assert!(patient.exits[0].first_s.unwrap() >= 5.0 && patient.warnings.is_empty());
        assert!(hasty.gave_up_exit > 0 && hasty.gave_up_exit == hasty.exits[1].count);
        assert!(
            hasty.warnings[0].contains(&hasty.gave_up_exit.to_string()),
            "{:?}",
            hasty.warnings
        );
    }
}

#[test]
fn people_keep_off_what_they_are_barred_from_and_use_what_they_do_not_know_only_if_they_must() {
    let corridor = |limits: &str, more: &str| {
        format!(
            "floors = [{{ walkable = {{ rect = [0, 0, 30, 2] }} }}]
             exits = [{{ name = 'fire-exit', area = {{ rect = [0, 0, 0.4, 2] }} }}, {{ name = 'main', area = {{ rect = [29.6, 0, 30, 2] }} }}]
             doors = [{{ name = 'staff-door', from = [2, 0], to = [2, 2] }}, {{ name = 'lobby', from = [20, 0], to = [20, 2] }}]
             occupants = [{{ name = 'staff' }}, {{ name = 'guest', {limits} }}]\n{more}
             crowds = [{{ area = {{ rect = [3, 0, 10, 2] }}, count = 20, occupants = {{ staff = 0.25, guest = 0.75 }} }}]"
        )
    };
    for movement in MOVEMENTS {
        for (limits, by_main) in [
            ("barred_from = 'fire-exit'", 15),
            ("barred_from = ['staff-*']", 15),
            ("unaware_of = 'fire-exit'", 15),
            ("unaware_of = 'fire-exit', barred_from = 'lobby'", 0),
        ] {
            let results = run(&corridor(limits, &format!("model.movement = '{movement}'")));
            assert_eq!(
                (results.evacuated, results.exits[1].count),
                (20, by_main),
                "{movement}: {limits}"
            );
        }
    }
}

#[test]
fn a_type_has_its_own_speeds_on_the_level_and_on_stairs() {
    for movement in MOVEMENTS {
        let results = run(&format!(
            "model.movement = '{movement}'
             floors = [{{ walkable = {{ rect = [0, 0, 4, 2] }} }}, {{ name = 'top', walkable = {{ rect = [44, 0, 48, 2] }} }}]
             stairs = [{{ lower = 'ground', upper = 'top', path = [[4, 1], [44, 1]], width = 2 }}]
             exits = [{{ name = 'street', area = {{ rect = [0, 0, 0.4, 2] }} }}, {{ name = 'roof', floor = 'top', area = {{ rect = [47.6, 0, 48, 2] }} }}]
             occupants = [{{ name = 'porter', speed = 1, speed_down = 0.8, speed_up = 0.25 }}]
             crowds = [{{ floor = 'top', positions = [[46, 0.6]], exit = 'street', occupants = 'porter' }},
               {{ positions = [[2, 1.4]], exit = 'roof', occupants = 'porter' }}]"
        ));
        for (exit, speed) in results.exits.iter().zip([0.8, 0.25]) {
            let expected = 5.6 + 40.0 / speed;
            assert_near(exit.last_s, expected, 0.04 * expected);
        }
    }
}

#[test]
fn imo_passengers_have_the_mean_speed_of_their_table() {
    let simulation = start(&scenario(
        "floors = [{ walkable = { rect = [0, 0, 50, 50] } }]\nexits = [{ area = { rect = [49, 0, 50, 50] } }]
         crowds = [{ area = { rect = [0, 0, 48, 50] }, count = 5000, occupants = 'imo-passengers' }]",
    ));
    let mean = simulation.people().unwrap().iter().map(|it| it.free_speed).sum::<f64>() / 5000.0;
    let expected = 0.07 * (1.24 + 1.48 + 0.95 + 1.295)
        + 0.16 * (0.75 + 1.12)
        + 0.1 * (0.57 + 0.85 + 0.49 + 0.73);
    assert_near(mean, expected, 0.01);
}

const UPSTAIRS: &str = "floors = [{ walkable = { rect = [0, 0, 10, 10] } }, { name = 'top', walkable = { rect = [0, 18, 10, 28] } }]
    stairs = [{ lower = 'ground', upper = 'top', width = 1.2, path = [[3, 10], [3, 18]] }]
    exits = [{ area = { rect = [4, 0, 5.2, 0.4] } }]
    refuges = [{ floor = 'top', area = { rect = [4.5, 18, 5.9, 18.9] }, capacity = 2 }]";

#[test]
fn a_refuge_takes_only_those_that_it_is_for() {
    for movement in MOVEMENTS {
        let results = run(&format!(
            "model.movement = '{movement}'\n{UPSTAIRS}
             crowds = [{{ floor = 'top', area = {{ rect = [0, 20, 10, 28] }}, count = 100 }},
               {{ floor = 'top', positions = [[9, 27]], takes_stairs = false, delay = 200 }}]"
        ));
        assert_eq!(
            (results.evacuated, results.sheltered, results.remaining),
            (100, 1, 0),
            "{movement}"
        );
        assert_eq!((results.refuges[0].count, results.rset_s), (1, results.refuges[0].last_s));
        assert!(results.rset_s > Some(200.0) && results.evacuation_time_s < Some(200.0));
    }
}

#[test]
fn a_refuge_holds_no_more_than_its_capacity() {
    let plan = format!(
        "{UPSTAIRS}\ncrowds = [{{ floor = 'top', area = {{ rect = [0, 20, 10, 28] }}, count = 3, takes_stairs = false }}]"
    );
    Desk::with_plan(plan).throng("run plan.toml").exits(3).says("leaves no room for 1 person");
}

#[test]
fn a_key_without_effect_in_the_model_warns() {
    for (keys, crowd, expected) in [
        (
            "model.profile = 'paper'",
            "radius = 0.45",
            "radius: has no effect under the paper profile",
        ),
        ("", "heading = 90", "heading: has no effect unless people steer"),
        ("model = { movement = 'steering', swap_time = 2 }", "", "swap_time: has no effect when"),
        ("", "response = 30", "without an alarm"),
        ("", "waits_for_exit = true", "without an `exit` by name"),
    ] {
        let warnings = run(&format!(
            "{keys}\nfloors = [{{ walkable = {{ rect = [0, 0, 8, 8] }} }}]\nexits = [{{ area = {{ rect = [7, 0, 8, 8] }} }}]
             [[crowds]]\npositions = [[2, 2]]\n{crowd}"
        ))
        .warnings;
        assert!(matches!(&warnings[..], [only] if only.contains(expected)), "{warnings:?}");
    }
}
