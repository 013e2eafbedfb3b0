//! Doors, exits and gaps pass what their true width allows, and results say so. `throng validate` has the
//! generated ones.

use throng::{Opening, Results};

use crate::helpers::{DOOR_FLOW, Desk, assert_near, point, rect, run};

const ANGLES: [f64; 5] = [0.0, 10.0, 27.0, 45.0, 200.0];

/// 150 people behind a wall at x = 8 with a gap of that width, whose door has these keys.
fn room(degrees: f64, width: f64, door: Option<&str>) -> String {
    let (at, top) = (|corners| rect(degrees, corners), 3.1 + width);
    let ends = [2.9, top + 0.2].map(|y| point(degrees, [8.1, y]));
    let door = door.map(|keys| {
        format!("{{ name = 'main', from = {:?}, to = {:?}, {keys} }}", ends[0], ends[1])
    });
    format!(
        "model.profile = 'design'
        floors = [{{ walkable = {}, obstacles = [{}, {}] }}]
        exits = [{{ area = {} }}]
        crowds = [{{ area = {}, count = 150 }}]
        doors = [{}]\n",
        at([0.0, 0.0, 14.0, 8.0]),
        at([8.0, -1.0, 8.2, 3.1]),
        at([8.0, top, 8.2, 9.0]),
        at([13.0, 0.0, 14.0, 8.0]),
        at([0.0, 0.0, 7.8, 8.0]),
        door.unwrap_or_default(),
    )
}

fn named<'a>(results: &'a Results, name: &str) -> &'a Opening {
    results.openings.iter().find(|it| it.name == name).unwrap()
}

fn assert_passes(results: &Results, limit: f64) {
    assert_near(results.exits[0].flow_per_s, limit, 0.05 * limit);
}

#[test]
fn a_doorway_is_listed_once_with_its_width_its_limit_and_who_passed_it() {
    for (degrees, door) in ANGLES.into_iter().zip([None, Some("")].into_iter().cycle()) {
        let results = run(&room(degrees, 0.9, door));
        let [_exit, doorway] = &results.openings[..] else { panic!("{:?}", results.openings) };
        assert_eq!((doorway.name.as_str(), doorway.count), (door.map_or("gap-1", |_| "main"), 150));
        assert_near(doorway.width_m, 0.9, 0.002);
        assert_near(doorway.limit_per_s, 0.9 * DOOR_FLOW, 0.002);
        assert_near(doorway.peak_flow_per_s, 0.9 * DOOR_FLOW, 1.0 / 15.0);
        let middle = point(degrees, [8.1, 3.55]);
        (0..2).for_each(|axis| assert_near(doorway.position[axis], middle[axis], 0.01));
        assert_eq!(results.warnings, [""; 0]);
    }
}

#[test]
fn check_lists_the_same_openings_and_the_report_only_those_that_filled() {
    let desks =
        "obstacles = [{ rect = [11, 0.6, 12, 1.4], repeat = { count = 2, step = [0, 5.4] } }, ";
    let desk = Desk::with_plan(room(0.0, 0.9, Some("")).replace("obstacles = [", desks));
    let check = desk.throng("check plan.toml --json").exits(0).json();
    let summary = desk.throng("run plan.toml --out out --json").exits(0).json();
    let [before, after] = [&check, &summary].map(|it| it["openings"].as_array().unwrap());
    assert!(before.len() > 3 && before.len() == after.len());
    for (before, after) in before.iter().zip(after) {
        assert!(before.as_object().unwrap().iter().all(|(key, value)| after[key] == *value));
    }
    let report = desk.read("out/report.html");
    assert!(report.contains("1. main") && !report.contains("gap-"));
}

#[test]
fn under_the_papers_rules_a_doorway_is_counted_and_has_no_limit() {
    let results = run(&room(0.0, 1.2, None).replace("design", "paper"));
    assert_eq!((named(&results, "gap-1").limit_per_s, named(&results, "gap-1").count), (None, 150));
}

#[test]
fn a_run_in_which_hasty_people_beat_a_limit_says_so() {
    let hasty = room(0.0, 1.2, Some(""))
        .replace("count = 150", "count = 150, f1 = 1, f3 = 1, aggressiveness = 1");
    let results = run(&format!("model.tussle_time = 0\n{hasty}"));
    assert!(named(&results, "main").peak_flow_per_s > 1.1 * 1.2 * DOOR_FLOW);
    assert!(
        results.warnings.iter().any(|it| it.contains("`main`") && it.contains("above its limit"))
    );
}

#[test]
fn a_door_may_state_its_clear_width_and_its_flow() {
    for degrees in ANGLES {
        assert_passes(&run(&room(degrees, 1.2, Some("width = 0.85"))), 0.85 * DOOR_FLOW);
        assert_passes(&run(&room(degrees, 1.2, Some("width = 1, flow = 1.8"))), 1.8);
    }
    let results = run(&room(0.0, 0.9, Some("width = 2")));
    assert_passes(&results, 0.9 * DOOR_FLOW);
    assert!(results.warnings[0].contains("is more than the 0.90 m that the plan leaves"));
}

#[test]
fn boundary_layers_take_fifteen_centimeters_off_each_side() {
    let results = run(&format!("model.boundary_layers = true\n{}", room(27.0, 1.2, None)));
    assert_passes(&results, (1.2 - 0.3) * DOOR_FLOW);
    assert_near(named(&results, "gap-1").width_m, 1.2, 0.002);
}

#[test]
fn a_turnstile_delivers_its_rate_at_any_angle_and_never_more_than_its_width() {
    for degrees in ANGLES {
        let results = run(&room(degrees, 0.5, Some("max_flow = 0.6")));
        assert_passes(&results, 0.6);
        assert_eq!(results.warnings, [""; 0]);
    }
    let results = run(&room(0.0, 0.9, Some("max_flow = 1.5")));
    assert_passes(&results, 0.9 * DOOR_FLOW);
    assert!(results.warnings[0].contains("max_flow: is not reached"), "{:?}", results.warnings);
}

/// 150 people in a room of 12 × 6 m with this exit.
fn with_exit(degrees: f64, exit: [f64; 4]) -> Results {
    let at = |corners| rect(degrees, corners);
    run(&format!(
        "model.profile = 'design'
        floors = [{{ walkable = {} }}]
        exits = [{{ area = {} }}]
        crowds = [{{ area = {}, count = 150 }}]",
        at([0.0, 0.0, 12.0, 6.0]),
        at(exit),
        at([0.0, 0.0, 8.0, 6.0]),
    ))
}

#[test]
fn an_exit_is_as_wide_as_the_side_that_people_enter_by() {
    for (exit, width) in [
        ([11.6, 2.0, 12.0, 3.0], 1.0),
        ([11.9, 2.0, 13.0, 3.0], 1.0),
        ([11.45, 2.0, 11.95, 3.0], 1.0),
        ([11.5, 0.0, 12.0, 1.2], 1.2),
        ([9.0, 0.0, 9.4, 4.0], 4.0),
        ([9.0, 0.0, 9.4, 5.9], 6.0),
    ] {
        for degrees in ANGLES {
            let results = with_exit(degrees, exit);
            assert_near(results.openings[0].width_m, width, 0.01);
            assert!(
                results.exits[0].flow_per_s.unwrap() < 1.05 * width * DOOR_FLOW,
                "{exit:?}, {degrees}°"
            );
            assert_eq!((results.openings[0].count, results.warnings.len()), (150, 0));
        }
    }
}

#[test]
fn a_small_exit_that_stands_free_or_sticks_out_is_a_warning() {
    assert!(with_exit(10.0, [9.0, 2.0, 9.5, 3.0]).warnings[0].contains("stands free"));
    assert!(with_exit(10.0, [10.0, 2.0, 12.0, 3.0]).warnings[0].contains("sticks far out"));
}

#[test]
fn a_passage_of_forty_centimeters_is_open_around_any_bend_and_one_of_a_quarter_meter_is_not() {
    for nth in 0..60 {
        let (degrees, shift) = (7.3 * f64::from(nth), 0.37 * f64::from(nth) % 1.0);
        let path = [[0.0, 0.0], [3.0 + shift, 0.0], [3.0 + shift, 3.0], [7.0, 3.0]]
            .map(|it| point(degrees, it));
        let ([x, y], [far_x, far_y]) = (path[0], path[3]);
        let through = |width: f64| {
            run(&format!(
                "floors = [{{ walkable = [{{ line = {path:?}, width = {width} }}, {{ circle = [{x}, {y}, {}] }}, {{ circle = [{far_x}, {far_y}, 1] }}] }}]
                exits = [{{ area = {{ circle = [{far_x}, {far_y}, 0.5] }} }}]
                crowds = [{{ area = {{ circle = [{x}, {y}, 1] }}, count = 5 }}]",
                1.0 + shift
            ))
            .evacuated
        };
        assert_eq!([0.4, 0.25].map(through), [5, 0], "at {degrees}°");
    }
}

#[test]
fn nobody_starts_in_the_slit_behind_a_row_of_cabinets() {
    for degrees in ANGLES {
        let at = |corners| rect(degrees, corners);
        let results = run(&format!(
            "floors = [{{ walkable = {0}, obstacles = {1} }}]\nexits = [{{ area = {2} }}]\ncrowds = [{{ area = {0}, density = 4 }}]",
            at([0.0, 0.0, 12.0, 4.0]),
            at([1.0, 0.25, 11.0, 0.8]),
            at([11.5, 1.0, 12.0, 4.0]),
        ));
        assert_eq!(results.remaining, 0, "at {degrees}°");
    }
}

#[test]
fn a_place_that_is_smaller_than_a_cell_takes_the_nearest_one() {
    for movement in ["layered", "steering"] {
        let results = run(&format!(
            "model.movement = '{movement}'
            floors = [{{ walkable = {{ rect = [0, 0, 10, 8] }} }}]
            exits = [{{ area = {{ rect = [9.6, 3, 10, 4.2] }} }}]
            waypoints = [{{ name = 'desk', area = {{ circle = [4, 6, 0.1] }} }}]
            areas = [{{ area = {{ circle = [4, 6, 0.1] }} }}]
            sources = [{{ area = {{ circle = [2, 2, 0.05] }}, count = 5, rate = 0.5, via = ['desk'] }}]"
        ));
        assert!(results.evacuated == 5 && results.areas[0].max_density > Some(0.0), "{results:?}");
    }
}

#[test]
fn an_import_puts_one_exit_across_each_door_with_its_true_width() {
    for degrees in [0.0, 27.0, 45.0, 113.0] {
        // The two faces of a wall 0.3 m thick, with a door of 1.05 m in its east and one of 1.8 m in its south.
        let pieces = [
            &[[12.0, 4.0], [12.3, 4.0], [12.3, -0.3], [6.8, -0.3], [6.8, 0.0], [12.0, 0.0]][..],
            &[
                [12.0, 5.05],
                [12.0, 9.0],
                [0.0, 9.0],
                [0.0, 0.0],
                [5.0, 0.0],
                [5.0, -0.3],
                [-0.3, -0.3],
                [-0.3, 9.3],
                [12.3, 9.3],
                [12.3, 5.05],
            ],
        ];
        let mut drawing = "0\nSECTION\n2\nENTITIES\n".to_owned();
        for (from, to) in pieces.iter().flat_map(|it| it.iter().zip(it.iter().cycle().skip(1))) {
            let [[x0, y0], [x1, y1]] = [from, to].map(|it| point(degrees, *it));
            drawing += &format!("0\nLINE\n8\nW\n10\n{x0}\n20\n{y0}\n11\n{x1}\n21\n{y1}\n");
        }
        let desk = Desk::new().with("room.dxf", drawing + "0\nENDSEC\n0\nEOF\n");
        desk.throng("import room.dxf --unit m --walls W --exit openings --people 50 -o plan.toml")
            .exits(0);
        let check = desk.throng("check plan.toml --json").exits(0).json();
        let exits = check["openings"].as_array().unwrap().iter().filter(|it| it["kind"] == "exit");
        let mut widths = Vec::from_iter(exits.map(|it| it["width_m"].as_f64().unwrap()));
        widths.sort_by(f64::total_cmp);
        assert_eq!(widths.len(), 2, "at {degrees}°: {widths:?}");
        // The lines are 1 cm wide.
        widths
            .into_iter()
            .zip([1.05, 1.8])
            .for_each(|(width, drawn)| assert_near(width, drawn, 0.02));
    }
}

#[test]
fn an_exit_that_is_wider_than_its_doorway_does_not_widen_it() {
    // Thin against the outer face, flush with the inner one, and reaching a little into the room.
    for exit in [[8.2, 2.0, 8.4, 5.0], [8.0, 2.0, 10.0, 5.0], [7.95, 0.0, 10.0, 8.0]] {
        for degrees in [0.0, 5.0, 17.0, 30.0, 73.0] {
            let text = room(degrees, 1.0, None)
                .replace(&rect(degrees, [13.0, 0.0, 14.0, 8.0]), &rect(degrees, exit));
            assert_passes(&run(&text), DOOR_FLOW);
        }
    }
}

#[test]
fn a_door_just_within_an_exit_keeps_its_cap_and_its_timetable() {
    for degrees in [0.0, 17.0, 30.0, 45.0] {
        let within = |keys| {
            run(&room(degrees, 1.2, Some(keys)).replace(
                &rect(degrees, [13.0, 0.0, 14.0, 8.0]),
                &rect(degrees, [8.0, 3.1, 9.0, 4.3]),
            ))
        };
        assert_passes(&within("max_flow = 0.5"), 0.5);
        let results = within("closed = [[0, 50]]");
        assert!(
            results.exits[0].first_s >= Some(50.0) && results.doors[0].count == 150,
            "at {degrees}°"
        );
    }
}

#[test]
fn exits_that_overlap_count_the_overlap_once() {
    let results = run("model.profile = 'design'
        floors = [{ walkable = { rect = [0, 0, 12, 6] } }]
        exits = [{ area = { rect = [11.6, 2, 12, 3.2] } }, { area = { rect = [11.6, 2.4, 12, 4] } }]
        crowds = [{ area = { rect = [0, 0, 8, 6] }, count = 150 }]");
    assert_near(results.openings.iter().map(|it| it.width_m).sum::<f64>(), 2.0, 0.1);
}
