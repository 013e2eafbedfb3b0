//! What an import takes to be indoors, which unit it doubts, and that whatever it writes runs.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

use crate::drawings::{dxf, polyline, rect};
use crate::helpers::{Desk, assert_near, point};

const IMPORT: &str = "import plan.dxf --walls w --exit openings --people 60 -o plan.toml --force";

fn wall(degrees: f64, corners: &[[f64; 2]]) -> String {
    polyline("W", false, &Vec::from_iter(corners.iter().map(|it| point(degrees, *it))))
}

/// 12 × 9 m, with a door of 1.2 m, in units of which so many make a meter.
fn house(degrees: f64, units: f64) -> String {
    let corners = [[4.0, 0.0], [0.0, 0.0], [0.0, 9.0], [12.0, 9.0], [12.0, 0.0], [5.2, 0.0]];
    wall(degrees, &corners.map(|it| it.map(|it| it * units)))
}

/// The width of its only exit, after an import that found so many m² indoors.
#[track_caller]
fn only_exit(entities: &str, indoors: f64) -> f64 {
    let desk = Desk::new().with("plan.dxf", dxf("", "", entities));
    let notes = desk.throng(IMPORT).exits(0).says("1 exit").out;
    let (before, _) = notes.split_once(" m² of it").unwrap();
    assert_near(before.rsplit(' ').next().unwrap().parse::<f64>().ok(), indoors, 0.02 * indoors);
    let found = desk.throng("check plan.toml --json").exits(0).json();
    found["openings"][0]["width_m"].as_f64().unwrap()
}

#[test]
fn a_speck_on_the_layer_of_the_walls_is_no_part_of_the_building() {
    for (degrees, [x, y], length) in [
        (0.0, [70.0, -45.0], 0.4),
        (33.0, [22.0, 18.0], 0.5),
        (70.0, [-9.0, 3.0], 4.0),
        (0.0, [9e3, 9e3], 1.0),
    ] {
        let entities = house(degrees, 1.0) + &wall(0.0, &[[x, y], [x, y + length]]);
        assert_near(only_exit(&entities, 108.0), 1.2, 0.03);
    }
}

#[test]
fn an_open_court_is_outdoors_and_its_gate_is_the_exit() {
    for (degrees, court, gate) in
        [(0.0, 20.0, 7.0), (25.0, 12.0, 5.0), (45.0, 9.0, 2.0), (110.0, 22.0, 10.0)]
    {
        let (inner, outer) = (court / 2.0, court / 2.0 + 7.0);
        let half = [[gate / 2.0, 9.0], [inner, 9.0], [inner, 0.0], [outer, 0.0], [outer, 21.0]];
        let mirrored = half.iter().rev().map(|[x, y]| [-x, *y]);
        let corners = Vec::from_iter(half.into_iter().chain(mirrored));
        assert_near(only_exit(&wall(degrees, &corners), 42.0 * outer - 9.0 * court), gate, 0.05);
    }
}

#[test]
fn doors_of_an_absurd_width_name_the_unit_that_fits() {
    let import = |units: f64, declared: u32| {
        let drawing =
            dxf("", "", &house(20.0, units)).replace("70\n6\n", &format!("70\n{declared}\n"));
        Desk::new()
            .with("plan.dxf", drawing)
            .throng("import plan.dxf --walls w -o plan.toml")
            .exits(0)
    };
    let has = |notes: String, words: &str| {
        notes.split_whitespace().collect::<Vec<_>>().join(" ").contains(words)
    };
    assert!(has(import(1.0 / 0.0254, 6).out, "`--unit in` makes it"));
    assert!(has(import(1.0, 2).out, "`--unit m` makes it"));
    assert!(!has(import(1.0, 6).out, "check the unit"));
}

#[test]
fn an_exit_that_is_drawn_twice_is_one() {
    let [large, small] = [[3.8, -1.0, 5.4, 0.0], [4.1, -0.7, 5.0, -0.3]].map(|it| rect("X", it));
    for exits in [[&large, &small], [&small, &large], [&small, &small]] {
        let desk =
            Desk::new().with("plan.dxf", dxf("", "", &(house(0.0, 1.0) + exits[0] + exits[1])));
        desk.throng("import plan.dxf --walls w --exits x --people 20 -o plan.toml").exits(0);
        let results = desk.throng("run plan.toml --json").exits(0).json();
        assert_eq!(results["exits"].as_object().unwrap().len(), 1);
    }
}

#[test]
fn a_scenario_that_would_be_refused_is_not_written() {
    let desk = Desk::new().with("plan.dxf", dxf("", "", &house(0.0, 1.0)));
    desk.throng(&IMPORT.replace("60", "6000"))
        .exits(2)
        .says("does not fit")
        .says("none was written");
    assert!(!desk.path("plan.toml").exists());
}

#[test]
fn the_tutorials_drawing_runs_without_its_file() {
    let desk = Desk::new().with("plan.dxf", include_str!("../../docs/tutorial/hall.dxf"));
    desk.throng(&(IMPORT.replace(" w ", " A-WALL,A-GLAZ,A-COLS ") + " --standalone")).exits(0);
    std::fs::remove_file(desk.path("plan.dxf")).unwrap();
    assert_eq!(desk.throng("run plan.toml --json").exits(0).json()["evacuated"], 60);
}

/// Something in or across the walls of the house: its kind, where, and how large.
fn clutter(degrees: f64, (kind, x, y, size): (u32, f64, f64, f64)) -> String {
    let [cx, cy] = point(degrees, [x, y]);
    let square =
        [[x, y], [x + size, y], [x + size, y + size], [x, y + size]].map(|it| point(degrees, it));
    match kind {
        0 | 1 => format!("0 CIRCLE 8 W 10 {cx} 20 {cy} 40 {} ", size / 2.0),
        2 => format!("0 ARC 8 W 10 {cx} 20 {cy} 40 {size} 50 {} 51 {} ", 40.0 * x, 50.0 * y),
        3 => polyline("W", true, &square),
        4 => wall(degrees, &[[x, y], [x + size, y + 0.1 * size]]),
        5 => format!("0 HATCH 8 W 92 1 72 2 10 {cx} 20 {cy} 40 {} 51 360 75 0 ", size / 2.0),
        6 => polyline("jps-exits", true, &square),
        _ => polyline("jps-waypoints", true, &square),
    }
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(17), failure_persistence: None, max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn every_generated_drawing_runs_with_and_without_its_file(
        degrees in 0.0..360.0,
        things in prop::collection::vec((0..8u32, -0.5..12.0, 2.0..9.5, 0.02..1.2), 0..25),
    ) {
        let entities = house(degrees, 1.0) + &String::from_iter(things.into_iter().map(|it| clutter(degrees, it)));
        let desk = Desk::new().with("plan.dxf", dxf("", "", &entities));
        let areas = ["", " --standalone"].map(|flag| {
            desk.throng(&format!("{IMPORT}{flag}")).exits(0);
            let results: Value = desk.throng("run plan.toml --json --backend cpu").exits(0).json();
            assert_eq!(results["evacuated"], 60);
            desk.throng("check plan.toml --json").json()["walkable_area_m2"].as_f64().unwrap()
        });
        assert_near(areas[1], areas[0], 0.005 * areas[0]);
    }
}

#[test]
fn a_passage_that_is_open_at_its_end_is_indoors() {
    let half = [[2.5, 15.0], [2.5, 0.0], [9.0, 0.0], [9.0, 20.0]];
    let corners = Vec::from_iter(half.into_iter().chain(half.iter().rev().map(|[x, y]| [-x, *y])));
    assert_near(only_exit(&wall(15.0, &corners), 360.0), 5.0, 0.1);
}

#[test]
fn a_round_hall_has_its_door_and_no_other() {
    for sides in [24, 48, 128] {
        let corners = Vec::from_iter(
            (0..=sides)
                .map(|nth| point(10.0 + 340.0 * f64::from(nth) / f64::from(sides), [12.0, 0.0])),
        );
        let door = 24.0 * 10f64.to_radians().sin();
        assert_near(only_exit(&wall(31.0, &corners), 144.0 * std::f64::consts::PI), door, 0.1);
    }
}
