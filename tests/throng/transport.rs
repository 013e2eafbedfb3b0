//! Lifts, escalators, walkways and helpers.

use crate::helpers::{Desk, MOVEMENTS, assert_near, point, rect, run, scenario, start};

/// Three floors, with a stair from each upper one that takes over a minute.
fn tower(movement: &str, lift: &str, crowds: &str) -> String {
    format!(
        "model.movement = '{movement}'\nshapes.storey = {{ rect = [0, 0, 12, 10] }}
         floors = [{{ walkable = {{ shape = 'storey' }} }}, {{ name = 'mid', elevation = 10, walkable = {{ shape = 'storey' }} }},
           {{ name = 'top', elevation = 20, walkable = {{ shape = 'storey' }} }}]
         stairs = [{{ lower = 'ground', upper = 'mid', path = [[12, 1], [35, 1], [35, 3], [12, 3]], width = 1.2 }},
           {{ lower = 'ground', upper = 'top', path = [[12, 6], [35, 6], [35, 8], [12, 8]], width = 1.2 }}]
         exits = [{{ area = {{ rect = [3, 0, 6, 0.4] }} }}]\noccupants = [{{ name = 'wheelchair', width = 0.8, takes_stairs = false }}]
         lifts = [{{ area = {{ rect = [0, 4, 1, 6] }}, capacity = 6, speed = 2, {lift} }}]\ncrowds = [{crowds}]"
    )
}

fn on(floor: &str, count: u32, keys: &str) -> String {
    format!("{{ floor = '{floor}', area = {{ rect = [3, 0, 11, 10] }}, count = {count}, {keys} }}")
}

#[test]
fn a_lift_serves_its_floors_in_order_and_fills_up_on_the_way_down() {
    for movement in MOVEMENTS {
        let crowds = [on("mid", 9, ""), on("top", 9, "")].join(", ");
        for (floors, first, trips) in [("'top', 'mid'", 2, 3), ("'mid', 'top'", 1, 4)] {
            let results =
                run(&tower(movement, &format!("floors = [{floors}], start = 30"), &crowds));
            assert_eq!(
                (results.evacuated, results.lifts[0].carried, results.lifts[0].trips),
                (18, 18, trips),
                "{movement}"
            );
            assert!(
                results.floors[first].cleared_s < results.floors[3 - first].cleared_s
                    && results.warnings.is_empty()
            );
            assert!(
                results.floors[first].cleared_s > Some(60.0)
                    && results.stairs[0].cleared_s == Some(0.0)
            );
        }
    }
}

#[test]
fn a_lift_takes_only_those_that_it_is_for_and_a_wheelchair_takes_several_places() {
    for movement in MOVEMENTS {
        let crowds = [on("top", 20, ""), on("top", 5, "occupants = 'wheelchair'")].join(", ");
        let results = run(&format!(
            "alarm.at = 20\n{}",
            tower(movement, "for = 'wheelchair', start = 30", &crowds)
        ));
        assert_eq!(
            (results.evacuated, results.lifts[0].carried, results.lifts[0].trips),
            (25, 5, 3),
            "{movement}"
        );
        assert!(results.services[0].served == 5 && results.services[0].mean_wait_s > Some(60.0));
    }
}

#[test]
fn people_choose_between_lift_and_stair_by_rule_or_by_time() {
    let crowds = [on("top", 40, "speed = 1"), on("top", 1, "takes_stairs = false")].join(", ");
    let with = |keys: &str| run(&tower("layered", keys, &crowds));
    let (all, by_time) = (with(""), with("choice = 'time'"));
    assert_eq!(
        [&all, &with("share = 0.25"), &with("max_wait = 1")].map(|it| it.lifts[0].carried),
        [41, 11, 1]
    );
    assert!(
        (6..30).contains(&by_time.lifts[0].carried) && by_time.evacuated == 41,
        "{:?}",
        by_time.lifts
    );
    assert!(by_time.rset_s.unwrap() < 0.6 * all.rset_s.unwrap());
}

#[test]
fn mistakes_in_lifts_name_their_cause() {
    for (change, cause) in [
        (["elevation = 10, ", ""], "`mid` needs an `elevation`"),
        (["capacity = 6", "capacity = 0"], "but is 0"),
        (["speed = 2,", "speed = 2, floors = 'roof',"], "unknown floor `roof`"),
        (["speed = 2,", "speed = 2, for = 'porters',"], "`porters`"),
        (["[0, 4, 1, 6]", "[0, 40, 1, 60]"], "off the floor"),
    ] {
        let plan = tower("layered", "", &on("top", 1, "")).replace(change[0], change[1]);
        Desk::with_plan(plan).throng("run plan.toml").exits(2).says("plan.toml:").says(cause);
    }
}

/// It runs 20 m up, from a hall to a short landing with the exit.
fn escalator(movement: &str, turn: f64, keys: &str, rest: &str) -> String {
    let line = |x| {
        format!(
            "{{ floor = 'top', from = {:?}, to = {:?} }}",
            point(turn, [x, 5.0]),
            point(turn, [x, 7.0])
        )
    };
    format!(
        "model = {{ movement = '{movement}', profile = 'design' }}
         floors = [{{ walkable = {} }}, {{ name = 'top', elevation = 10, walkable = {} }}]
         escalators = [{{ from = 'ground', to = 'top', path = {:?}, {keys} }}]
         exits = [{{ floor = 'top', area = {} }}]\nlines = [{}, {}]\n{rest}",
        rect(turn, [0.0, 0.0, 12.0, 12.0]),
        rect(turn, [32.0, 3.0, 35.0, 9.0]),
        [[12.0, 6.0], [32.0, 6.0]].map(|it| point(turn, it)),
        rect(turn, [34.4, 3.0, 35.0, 9.0]),
        line(14.0),
        line(30.0),
    )
}

fn in_the_hall(turn: f64, keys: &str) -> String {
    format!("crowds = [{{ area = {}, {keys} }}]", rect(turn, [0.0, 0.0, 12.0, 12.0]))
}

#[test]
fn an_escalator_carries_everyone_at_its_speed_and_its_rate() {
    for (movement, turn) in
        [("layered", 0.0), ("layered", 28.0), ("layered", 45.0), ("steering", 10.0)]
    {
        for (keys, own, speed) in
            [("", 0.5, 0.433), ("speed = 0.75", 2.0, 0.65), ("walking = true", 1.34, 0.433 + 0.61)]
        {
            let lines = run(&escalator(
                movement,
                turn,
                keys,
                &in_the_hall(turn, &format!("count = 1, speed = {own}")),
            ))
            .lines;
            assert_near(
                16.0 / (lines[1].last_s.unwrap() - lines[0].last_s.unwrap()),
                speed,
                0.03 * speed,
            );
        }
        for (keys, rate) in
            [("", 100.0 / 60.0), ("rate = 0.8", 0.8), ("speed = 0.65, rate = 2", 2.0)]
        {
            let flow = run(&escalator(movement, turn, keys, &in_the_hall(turn, "count = 300")))
                .lines[1]
                .flow_per_s
                .unwrap();
            println!("{movement} {turn} {keys}: {flow}");
            assert!(
                (0.9 * rate..1.02 * rate).contains(&flow),
                "{movement}, {turn}°: {flow} for {rate}"
            );
        }
    }
}

#[test]
fn an_escalator_that_has_stopped_is_a_stair_in_both_directions() {
    for movement in MOVEMENTS {
        let crowd = format!("alarm.at = 30\n{}", in_the_hall(0.0, "count = 150"));
        let stopped = run(&escalator(movement, 0.0, "stops_at_alarm = true", &crowd));
        // As for any stair, it may pass 15 % less than its limit.
        let flow = stopped.lines[1].flow_per_s.unwrap();
        assert!((0.85 * 0.88..=0.88).contains(&flow), "{movement}: {flow}");

        let against = |keys| {
            let plan = escalator(
                movement,
                0.0,
                keys,
                &format!("alarm.at = 30\n{}", in_the_hall(0.0, "count = 5, delay = 1")),
            );
            run(&plan
                .replace("from = 'ground', to = 'top'", "from = 'top', to = 'ground'")
                .replace("[[12.0, 6.0], [32.0, 6.0]]", "[[32, 6], [12, 6]]"))
        };
        let (running, stopping) = (against(""), against("stops_at_alarm = true"));
        assert_eq!((running.trapped, stopping.evacuated), (5, 5), "{movement}");
        assert!(stopping.lines[0].first_s > Some(30.0));
    }
}

#[test]
fn a_walkway_adds_its_speed_to_that_of_those_who_walk_on_it() {
    for movement in MOVEMENTS {
        let results = run(&format!(
            "model.movement = '{movement}'\nfloors = [{{ walkable = {{ rect = [0, 0, 70, 6] }} }}]
             walkways = [{{ path = [[5, 3], [65, 3]], speed = 0.65, width = 1.2 }}]
             exits = [{{ area = {{ rect = [69.6, 0, 70, 6] }} }}]\ncrowds = [{{ positions = [[1, 3]], speed = 1, takes_stairs = false }}]"
        ));
        assert_near(results.evacuation_time_s, 8.6 + 60.0 / 1.65, 1.0);
    }
}

#[test]
fn helpers_fetch_people_one_by_one_and_go_at_their_speed() {
    for movement in MOVEMENTS {
        let mut simulation = start(&scenario(&format!(
            "model.movement = '{movement}'\nalarm.response = 60\nfloors = [{{ walkable = {{ rect = [-1, 0, 45, 4] }} }}]
             exits = [{{ area = {{ rect = [-1, 0, 0, 4] }} }}]
             crowds = [{{ name = 'patients', positions = [[20, 2], [40, 2]], speed = 0.5 }},
               {{ positions = [[2, 1], [2, 3]], speed = 2, group_size = 2, helps = 'patients', preparation = 120 }}]"
        )));
        simulation.run_until(215.0).unwrap();
        let midway = simulation.people().unwrap();
        assert!(
            midway[2..].iter().all(|it| (it.position[0] - midway[0].position[0]).abs() < 2.5),
            "{movement}: {midway:?}"
        );
        assert!(
            (4.0..12.0).contains(&midway[0].position[0])
                && (midway[1].position[0] - 40.0).abs() < 0.5
        );

        assert_eq!(simulation.run().unwrap().evacuated, 4, "{movement}");
        let first = 60.0 + 9.0 + 120.0 + 40.0;
        for (person, expected) in
            simulation.people().unwrap().iter().zip([first, first + 20.0 + 120.0 + 80.0])
        {
            assert_near(person.exit_time_s, expected, 0.03 * expected);
        }
    }
}

#[test]
fn someone_whom_no_helper_reaches_stays_and_is_reported() {
    let results = run("time_limit = 100\nfloors = [{ walkable = [{ rect = [0, 0, 10, 4] }, { rect = [20, 0, 30, 4] }] }]
         exits = [{ area = { rect = [0, 0, 0.4, 4] } }, { area = { rect = [29.6, 0, 30, 4] } }]
         crowds = [{ name = 'patient', positions = [[22, 2]] }, { positions = [[5, 2]], helps = 'patient' }]");
    assert_eq!((results.evacuated, results.remaining), (1, 1));
    assert!(results.warnings.iter().any(|it| it.contains("no helper came in time for 1 person")));
}

#[test]
fn exits_are_chosen_by_the_logit_of_what_people_know() {
    // Both exits are as far from everyone, so knowing one is all that counts.
    let results = run("floors = [{ walkable = { rect = [0, 0, 10, 400] } }]
         exits = [{ name = 'known', area = { rect = [0, 0, 0.4, 400] } }, { area = { rect = [9.6, 0, 10, 400] } }]
         crowds = [{ area = { rect = [4.8, 0, 5.2, 400] }, count = 1000, exit_choice = { familiar = 'known', familiarity = 4, spread = 4 } }]");
    assert_near(f64::from(results.exits[0].count), 1000.0 / (1.0 + (-1.0f64).exp()), 45.0);
}

#[test]
fn a_guide_keeps_to_the_stairs_with_their_party() {
    let crowds =
        [on("top", 1, "name = 'guide'"), on("top", 4, "follows = 'guide'"), on("mid", 1, "")];
    let results = run(&tower("layered", "", &crowds.join(", ")));
    assert_eq!((results.evacuated, results.lifts[0].carried), (6, 1));
}

/// An upper floor that only a lift serves, whose doors are in a recess.
fn with_only_a_lift(movement: &str, rest: &str) -> String {
    format!(
        "model.movement = '{movement}'\nexits = [{{ area = {{ rect = [19.6, 0, 20, 4] }} }}]
         floors = [{{ walkable = {{ rect = [0, 0, 20, 10] }} }},
           {{ name = 'up', elevation = 30, walkable = [{{ rect = [0, 0, 20, 8.4] }}, {{ rect = [8.4, 8, 9.6, 10] }}] }}]
         lifts = [{{ area = {{ rect = [8.4, 9.2, 9.6, 10] }}, capacity = 5, speed = 5 }}]\n{rest}"
    )
}

#[test]
fn nobody_boards_a_lift_through_a_closed_door_or_faster_than_one_lets_them() {
    for movement in MOVEMENTS {
        for (door, least) in [("closed = [[20, 400]]", 400.0), ("max_flow = 0.05", 14.0 / 0.05)] {
            let results = run(&with_only_a_lift(
                movement,
                &format!(
                    "crowds = [{{ floor = 'up', area = {{ rect = [1, 1, 19, 7] }}, count = 15 }}]
                     doors = [{{ floor = 'up', from = [8.4, 8.8], to = [9.6, 8.8], {door} }}]"
                ),
            ));
            assert_eq!(results.evacuated, 15, "{movement}, {door}");
            assert!(results.floors[1].cleared_s >= Some(least), "{movement}, {door}");
        }
    }
}

#[test]
fn people_come_in_on_a_floor_that_only_a_lift_serves() {
    for movement in MOVEMENTS {
        let source =
            "sources = [{ floor = 'up', area = { rect = [0, 0, 2, 2] }, rate = 1, count = 10 }]";
        let results = run(&with_only_a_lift(movement, source));
        assert_eq!((results.evacuated, results.warnings), (10, vec![]), "{movement}");
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_engines_agree_on_steering_where_a_lift_is_the_only_way_down() {
    let tower = tower("steering", "floors = ['mid']", &on("mid", 14, ""));
    let (before, after) = (tower.split("stairs = [{").next(), tower.split("1.2 }]").nth(1));
    let without_stairs = format!("{}{}", before.unwrap(), after.unwrap());
    Desk::with_plan(without_stairs).throng("verify plan.toml").exits(0);
}

#[test]
fn a_lift_that_has_long_finished_is_not_blamed_for_an_unfinished_run() {
    let crowds = [on("mid", 3, ""), on("ground", 1, "delay = 900")].join(", ");
    let desk = Desk::with_plan(tower("layered", "floors = ['mid']", &crowds));
    desk.throng("run plan.toml --until 600 --out o").exits(0);
    assert!(!desk.read("o/report.html").contains("trips for its"));
}
