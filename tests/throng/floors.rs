//! Stairs, ramps, zones and one-way passages.

use throng::Scenario;

use crate::helpers::{Desk, assert_near, run, run_with_seed, scenario, start};

/// Two floors on top of each other, and a stair 8 m long that climbs eastward between them.
const HOUSE: &str = "
    floors = [{ walkable = { rect = [0, 0, 20, 6] } }, { name = 'attic', walkable = { rect = [0, 0, 20, 6] } }]
    stairs = [{ name = 'stair', lower = 'ground', upper = 'attic', path = [[4, 3], [12, 3]], width = 1.2 }]\n";
const STREET: &str = "{ name = 'street', area = { rect = [0, 0, 0.4, 6] } }";

#[test]
fn a_walk_takes_its_level_parts_at_ones_own_speed_and_the_stair_in_proportion() {
    for (speed, keys, on_stair) in
        [(1.34, "", 0.69), (0.67, "", 0.345), (1.34, ", speed_down = 0.4", 0.4)]
    {
        let house = HOUSE.replace("width = 1.2", &format!("width = 1.2{keys}"));
        let results = run(&format!(
            "{house}exits = [{STREET}]\ncrowds = [{{ floor = 'attic', positions = [[18.2, 3]], speed = {speed} }}]"
        ));
        assert_near(results.evacuation_time_s, (6.2 + 3.6) / speed + 8.0 / on_stair, 0.25);
    }
}

#[test]
fn a_stair_is_entered_at_its_ends_and_people_keep_their_place_in_plan() {
    let text = format!(
        "{HOUSE}exits = [{STREET}]\ncrowds = [{{ floor = 'attic', area = {{ rect = [0, 0, 3, 6] }}, count = 40 }}]"
    );
    let mut simulation = start(&scenario(&text));
    let mut before = simulation.people().unwrap();
    let is_on_stair = |[x, y]: [f64; 2]| (4.0..12.0).contains(&x) && (2.4..3.6).contains(&y);
    while !simulation.is_finished() {
        simulation.step().unwrap();
        let after = simulation.people().unwrap();
        for (old, new) in before.iter().zip(&after) {
            assert!(
                (0..2).all(|axis| (old.position[axis] - new.position[axis]).abs() < 0.41),
                "{old:?} {new:?}"
            );
            if old.floor != new.floor {
                assert!(is_on_stair(old.position) && new.position[0] < 4.0);
            } else if &*new.floor == "attic"
                && is_on_stair(new.position) != is_on_stair(old.position)
            {
                assert!(old.position[0].max(new.position[0]) > 12.0, "{new:?} climbed the railing");
            }
        }
        before = after;
    }
    assert_eq!(simulation.results().unwrap().evacuated, 40);
}

#[test]
fn routes_go_by_time_and_check_gives_their_length() {
    // From the head of the stair, the street is 11.8 m away, and 14.4 s. The roof is on the level.
    for (roof, exit) in [(28.0, 1), (34.0, 0)] {
        let house = HOUSE.replace(
            "'attic', walkable = { rect = [0, 0, 20,",
            "'attic', walkable = { rect = [0, 0, 40,",
        );
        let text = format!(
            "{house}exits = [{STREET}, {{ floor = 'attic', area = {{ rect = [{roof}, 0, 40, 6] }} }}]
             crowds = [{{ name = 'one', floor = 'attic', positions = [[12.2, 3]] }}]"
        );
        assert_eq!(run(&text).exits[exit].count, 1);
        let check = Desk::with_plan(text).throng("check plan.toml --json").exits(0).json();
        assert_near(check["crowds"]["one"]["longest_route_m"].as_f64(), 12.0, 0.01);
    }
}

#[test]
fn streams_up_and_down_one_stair_both_get_through() {
    let text = format!(
        "{HOUSE}exits = [{STREET}, {{ name = 'roof', floor = 'attic', area = {{ rect = [19.6, 0, 20, 6] }} }}]
         crowds = [{{ area = {{ rect = [1, 0, 4, 6] }}, count = 50, exit = 'roof' }},
                   {{ floor = 'attic', area = {{ rect = [13, 0, 19, 6] }}, count = 50, exit = 'street' }}]"
    );
    for seed in 1..=5 {
        assert_eq!(
            run_with_seed(&scenario(&text), seed)
                .exits
                .iter()
                .map(|it| it.count)
                .collect::<Vec<_>>(),
            [50, 50]
        );
    }
}

#[test]
fn those_who_take_no_stairs_take_a_ramp_or_are_trapped() {
    let rest = format!(
        "exits = [{STREET}]\ncrowds = [{{ floor = 'attic', positions = [[18, 3]], takes_stairs = false }}]"
    );
    let results = run(&format!("{HOUSE}{rest}"));
    assert!(
        results.trapped == 1 && results.warnings[0].contains("they take no stairs"),
        "{results:?}"
    );
    assert_eq!(run(&format!("{}{rest}", HOUSE.replace("stairs =", "ramps ="))).evacuated, 1);
    // Nor do they count as having a way out once the building changes.
    let changed = run(&format!(
        "{HOUSE}{rest}\nhazards = [{{ center = [19, 1], inner_radius = 0.2, start = 1 }}]"
    ));
    assert!(changed.trapped == 1 && changed.simulated_s < 2.0);
}

#[test]
fn a_hazard_strikes_its_own_floor_and_one_on_a_stair_or_a_door_at_its_foot_cuts_off_those_above() {
    let both = format!(
        "{HOUSE}exits = [{STREET}]
         crowds = [{{ positions = [[18, 3]], delay = 2 }}, {{ floor = 'attic', positions = [[18, 3]], delay = 2 }}]\n"
    );
    let outcome = |more: &str| {
        let results = run(&format!("{both}{more}"));
        (results.evacuated, results.casualties, results.trapped)
    };
    assert_eq!(outcome("hazards = [{ center = [18, 3], inner_radius = 1 }]"), (1, 1, 0));
    assert_eq!(
        outcome("hazards = [{ floor = 'attic', center = [8, 3], inner_radius = 1 }]"),
        (1, 0, 1)
    );
    assert_eq!(
        outcome("doors = [{ from = [4, 2.4], to = [4, 3.6], closed = [[0, inf]] }]"),
        (1, 0, 1)
    );
    assert_eq!(
        outcome("doors = [{ from = [4, 2.4], to = [4, 3.6], closed = [[0, 40]] }]"),
        (2, 0, 0)
    );
}

const CORRIDOR: &str = "floors = [{ walkable = { rect = [0, 0, 40, 2] } }]
    exits = [{ area = { rect = [0, 0, 0.4, 2] } }, { area = { rect = [39.6, 0, 40, 2] } }]
    crowds = [{ name = 'one', positions = [[12.2, 1]], speed = 1 }]\n";

#[test]
fn a_zone_scales_speed_and_routes_count_that() {
    let with = |factor: f64| {
        run(&format!(
            "{CORRIDOR}zones = [{{ area = {{ rect = [2, 0, 10, 2] }}, speed_factor = {factor} }}]"
        ))
    };
    assert_near(with(2.0).exits[0].last_s, 3.8 + 8.0 / 2.0, 0.15);
    assert_near(with(0.5).exits[0].last_s, 3.8 + 8.0 / 0.5, 0.15);
    assert_near(with(0.25).exits[1].last_s, 27.4, 0.15);
}

#[test]
fn a_one_way_passage_is_passed_only_its_way() {
    let with = |degrees: f64| {
        format!("{CORRIDOR}zones = [{{ area = {{ rect = [4, 0, 4.4, 2] }}, one_way = {degrees} }}]")
    };
    let west = [180.0, 150.0, 30.0, 0.0].map(|degrees| run(&with(degrees)).exits[0].count);
    assert_eq!(west, [1, 1, 0, 0]);

    let mut sealed = scenario(&with(0.0));
    sealed.set("exits.1.area", "{ rect = [1, 0, 2, 2] }").unwrap();
    assert_eq!(start(&sealed).run().unwrap().trapped, 1);
}

#[test]
fn the_tower_empties_at_the_pace_of_its_two_stairwells() {
    let results = run_with_seed(&Scenario::builtin("tower").unwrap(), 1);
    assert_eq!(results.evacuated, 850);
    for stairwell in &results.exits[..2] {
        assert_near(stairwell.flow_per_s, 1.1 * 1.2, 0.15 * 1.1 * 1.2);
    }
}

#[test]
fn each_door_in_a_row_passes_the_flow_of_its_width() {
    for (width, pier, wall) in [(1.0, 1.0, 0.2), (0.9, 0.3, 0.1), (1.2, 0.2, 0.2)] {
        let repeat = format!("repeat = {{ count = 3, step = [0, {}] }}", width + pier);
        let (far, top) = (8.0 + wall, 3.0 + width);
        let results = run(&format!(
            "model.profile = 'design'
             floors = [{{ walkable = [{{ rect = [0, 0, 8, 10] }}, {{ rect = [7, 3, 9, {top}], {repeat} }}, {{ rect = [{far}, 0, 12, 10] }}] }}]
             exits = [{{ area = {{ rect = [11, 0, 12, 10] }} }}]
             lines = [{{ from = [8.05, 0], to = [8.05, 10] }}]
             crowds = [{{ area = {{ rect = [0, 0, 7, 10] }}, count = 300 }}]"
        ));
        let most = 3.0 * 1.3 * width;
        assert!((0.7 * most..most).contains(&results.lines[0].flow_per_s.unwrap()), "{results:?}");
    }
}

#[test]
fn an_exit_in_a_wall_or_against_it_passes_the_flow_of_its_width() {
    for (from, to, turn) in
        [(8.0, 8.2, 0), (8.0, 8.3, 0), (8.0, 8.3, 45), (7.6, 8.0, 0), (7.0, 8.0, 20)]
    {
        let turned = format!("repeat = {{ count = 1, around = [0, 0], start = {turn} }}");
        let [room, exit] = ["0, 0, 8, 10".to_owned(), format!("{from}, 4.55, {to}, 5.45")]
            .map(|corners| format!("{{ rect = [{corners}], {turned} }}"));
        let results = run(&format!(
            "model.profile = 'design'
             floors = [{{ walkable = [{room}, {exit}] }}]
             exits = [{{ area = {exit} }}]
             crowds = [{{ area = {room}, count = 120 }}]"
        ));
        assert_near(results.exits[0].flow_per_s, 1.3 * 0.9, 0.05);
    }
}

#[test]
fn flights_that_touch_keep_the_wall_between_them() {
    let results = run("floors = [{ walkable = { rect = [0, 0, 20, 10] } }, { name = 'first', walkable = { rect = [10, 0, 20, 10] } }]
        stairs = [{ lower = 'ground', upper = 'first', path = [[10, 3], [5, 3], [5, 4.2], [10, 4.2]], width = 1.2 }]
        exits = [{ area = { rect = [12, 0, 13, 10] } }]
        crowds = [{ floor = 'first', positions = [[11, 4.2]], speed = 1.34 }]");
    assert_near(results.evacuation_time_s, 3.0 / 1.34 + 9.6 / 0.69, 1.0);
}

#[test]
fn people_take_the_nearer_of_two_equal_stairs() {
    let results = run("floors = [{ walkable = { rect = [0, 0, 20, 10] } }, { name = 'first', walkable = { rect = [10, 0, 20, 10] } }]
        stairs = [{ lower = 'ground', upper = 'first', path = [[5, 5], [10, 5]], width = 1.2, repeat = { count = 2, step = [0, 4] } }]
        exits = [{ area = { rect = [0, 0, 0.8, 10] } }]
        crowds = [{ floor = 'first', area = { rect = [12, 0, 20, 10] }, count = 200 }]
        lines = [{ floor = 'first', from = [6, 4], to = [6, 6] }]");
    // Seven tenths of the floor are nearer to it.
    assert_near(f64::from(results.lines[0].count), 140.0, 20.0);
}

#[test]
fn a_queue_at_the_foot_of_a_stair_is_a_congestion() {
    let summary =
        Desk::new().throng("run station --json --set model.congestion=avoid").exits(0).json();
    let mut congestions = summary["congestions"].as_array().unwrap().iter();
    assert!(congestions.any(|it| it["floor"] == "platform" && it["width_m"] == 3.0), "{summary}");
}

#[test]
fn a_door_too_narrow_for_the_grid_is_named() {
    let desk = Desk::with_plan(
        "floors = [{ walkable = [{ rect = [0, 0, 6, 6] }, { rect = [6, 3.03, 6.2, 3.38] }, { rect = [6.2, 0, 10, 6] }] }]
         exits = [{ area = { rect = [9, 0, 10, 6] } }]
         crowds = [{ positions = [[1, 1]] }]",
    );
    desk.throng("check plan.toml")
        .exits(0)
        .says(", 3.2) is 0.35 m wide")
        .says("widen it to 0.40 m");
}

#[test]
fn a_stair_with_a_mistake_is_refused_with_what_to_change() {
    let whole = format!("{HOUSE}exits = [{STREET}]\ncrowds = [{{ positions = [[1, 1]] }}]");
    for (change, words) in [
        ("upper=atic", "did you mean `attic`?"),
        ("path=[[-2,3],[12,3]]", "the foot of `stair` does not touch the floor `ground`"),
        (
            "path=[[4,3],[21,3]]",
            "the head of `stair` does not touch the floor `attic`: (21.10, 3.00)",
        ),
        ("path=[[4,3],[9,3],[9,4],[4,4]]", "its flights overlap"),
        ("path=[[4,3]]", "at least 2 points"),
        ("path=[[4,3],[4,3],[9,3]]", "less than 0.1 m from the point before"),
        (
            "path=[[4,3.2],[12,3.2]] --set stairs.stair.width=0.3",
            "the grid has no way along `stair`",
        ),
        ("repeat={count=2,step=[1,0]}", "`stair-2` overlaps `stair-1`"),
        ("speed_up=0", "must be from 0.15 to 2.5 m/s"),
    ] {
        Desk::with_plan(&whole)
            .throng(&format!("run plan.toml --set stairs.stair.{change}"))
            .exits(2)
            .says("plan.toml")
            .says(words);
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn validate_writes_its_report_and_finds_the_same_on_the_gpu() {
    let desk = Desk::new();
    let [gpu, cpu] = ["gpu", "cpu"].map(|it| {
        desk.throng(&format!("validate rimea-3 rimea-8 imo-4 --json --backend {it} --out {it}"))
            .exits(0)
            .json()
    });
    assert_eq!((&gpu["backend"], &gpu["cases"]), (&"gpu".into(), &cpu["cases"]));
    let page = desk.read("gpu/validation.html");
    assert!(page.contains("1.10 to 1.33 /s") && page.contains(&desk.read("gpu/rimea-8.svg")));
    desk.throng("validate rimea-3 --out gpu").exits(2).says("--force");
    desk.throng("validate rimea3").exits(2).says("did you mean `rimea-3`?");
    desk.throng("validate --data gpu").exits(2).says("has no folder `experiments`");
}
