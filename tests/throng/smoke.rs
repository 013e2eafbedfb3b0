//! Smoke as a layer: routes, doses, ASET and criteria. The validation cases hold its speeds and doses to their formulas.

use crate::helpers::{Desk, MOVEMENTS, assert_near, rect, run};

/// 1,000 ppm of carbon monoxide give a dose of 1 in 1,692.7 s, and ten times as much is 10^1.036 times as quick.
const TEN_THOUSAND_PPM: f64 = 1692.7 / 10.864;

#[test]
fn people_turn_back_from_smoke_unless_that_is_switched_off() {
    for (movement, turn) in MOVEMENTS.into_iter().flat_map(|it| [(it, 0.0), (it, 31.0)]) {
        for (detour, by_the_near_exit) in [(3, 0), (0, 10)] {
            let results = run(&format!(
                "model = {{ movement = '{movement}', smoke_detour = {detour} }}\nfloors = [{{ walkable = {} }}]
                 exits = [{{ area = {} }}, {{ area = {} }}]\ncrowds = [{{ area = {}, count = 10, speed = 1 }}]
                 smoke = [{{ area = {}, extinction = [[3, 0], [4, 2]] }}]",
                rect(turn, [0.0, 0.0, 60.0, 3.0]),
                rect(turn, [0.0, 0.0, 0.6, 3.0]),
                rect(turn, [59.4, 0.0, 60.0, 3.0]),
                rect(turn, [20.0, 0.0, 24.0, 3.0]),
                rect(turn, [0.0, 0.0, 10.0, 3.0]),
            ));
            assert_eq!(
                (results.evacuated, results.exits[0].count),
                (10, by_the_near_exit),
                "{movement}, {turn}°"
            );
        }
    }
}

#[test]
fn the_dose_grows_while_people_stand_queue_or_are_trapped() {
    for movement in MOVEMENTS {
        let results = run(&format!(
            "time_limit = 200\nmodel.movement = '{movement}'
             floors = [{{ walkable = [{{ rect = [0, 0, 10, 4] }}, {{ rect = [20, 0, 22, 2] }}, {{ rect = [30, 0, 32, 2] }}] }}]
             exits = [{{ area = {{ rect = [9.6, 0, 10, 4] }} }}]\nservices = [{{ name = 'desk', area = {{ rect = [0, 0, 1, 1] }}, time = 1000 }}]
             crowds = [{{ positions = [[5, 3]], delay = 190 }}, {{ positions = [[3, 1], [4, 1]], via = ['desk'] }}, {{ positions = [[21, 1], [31, 1]] }}]
             smoke = [{{ area = {{ rect = [0, 0, 25, 4] }}, co_ppm = 10000 }}]\nareas = [{{ area = {{ rect = [0, 0, 25, 4] }} }}]"
        ));
        assert_eq!(
            (results.casualties, results.trapped, results.max_fed),
            (4, 1, Some(1.0)),
            "{movement}"
        );
        assert_near(results.areas[0].cleared_s, TEN_THOUSAND_PPM, 0.01 * TEN_THOUSAND_PPM);
        assert_near(results.aset_s, 0.3 * TEN_THOUSAND_PPM, 1.0);
    }
}

const CORRIDOR: &str = "floors = [{ walkable = { rect = [0, 0, 41, 2] } }]\nexits = [{ area = { rect = [40, 0, 41, 2] } }]
    crowds = [{ positions = [[0.2, 1]], speed = 1 }]\nareas = [{ name = 'start', area = { rect = [0, 0, 10, 2] } }]";

#[test]
fn each_limit_sets_aset_and_the_margin_is_what_is_left_of_it() {
    for (values, limits, aset) in [
        ("extinction = [[0, 0], [100, 0.46]]", "", 50.0),
        ("extinction = [[0, 0], [100, 1]]", "visibility = 5", 60.0),
        ("temperature = [[0, 20], [100, 70]]", "", 80.0),
        ("o2_percent = [[0, 21], [100, 11]]", "o2_percent = 18", 30.0),
        ("co_ppm = [[0, 0], [10, 1000]]", "co_ppm = 500", 5.0),
    ] {
        let results = run(&format!(
            "{CORRIDOR}\nsmoke = [{{ area = {{ rect = [0, 0, 10, 2] }}, {values} }}]\ntenability = {{ {limits} }}"
        ));
        assert_near(results.areas[0].aset_s, aset - 0.5, 0.5);
        assert_near(results.areas[0].margin_s, aset - 10.5, 1.0);
        assert_near(results.margin_s, aset - 11.0, 1.0);
        assert_eq!(results.exposed, Some(u32::from(aset < 10.0)), "{values}");
    }
}

#[test]
fn doses_and_margins_reach_the_tables_the_maps_and_the_verdict() {
    let desk = Desk::with_plan(format!(
        "{CORRIDOR}\nsmoke = [{{ area = {{ rect = [20, 0, 30, 2] }}, co_ppm = 10000, extinction = [[24, 0], [25, 0.3]] }}]
         criteria = [{{ name = 'margin', value = 'margin_s', min = 0 }}, {{ name = 'aset', value = 'areas.start.aset_s', min = 600 }}]"
    ));
    let summary = desk.throng("run plan.toml --out o --json").exits(4).json();
    assert_eq!(
        ["margin", "aset"].map(|it| summary["criteria"][it]["holds"].as_bool()),
        [Some(false), Some(true)]
    );
    assert_near(
        desk.numbers("o/per_person.csv", "fed")[0],
        10.0 / TEN_THOUSAND_PPM,
        1.0 / TEN_THOUSAND_PPM,
    );
    let [lefts, margins] = ["x0", "margin"].map(|it| desk.numbers("o/maps.csv", it));
    for (x, margin) in lefts.into_iter().zip(margins) {
        match (20.0..30.0).contains(&x) {
            true => assert_near(margin, 24.0 - (x + 2.0), 1.0),
            false => assert!(margin.is_nan(), "{x}"),
        }
    }
    let report = desk.read("o/report.html");
    assert!(
        ["Smoke and tenability", "The smoke halfway", "Frantzich"]
            .iter()
            .all(|it| report.contains(it))
    );
}

#[test]
fn mistakes_in_smoke_name_their_line_and_cause() {
    let area = "area = { rect = [0, 0, 5, 2] }";
    for (line, cause) in [
        (format!("smoke = [{{ {area} }}]"), "needs a `file`, or an `area` with values"),
        (format!("smoke = [{{ {area}, extinction = -1 }}]"), "but is -1"),
        (format!("smoke = [{{ {area}, extinction = [[9, 1], [3, 1]] }}]"), "earlier than"),
        (format!("smoke = [{{ {area}, soot = 1 }}]"), "unknown key `soot`"),
        ("smoke = [{ file = 'fire.fds' }]".to_owned(), "ends in .smv"),
        (
            "smoke = [{ area = { rect = [0, 9, 5, 12] }, extinction = 1 }]".to_owned(),
            "off the floor",
        ),
        (
            format!("tenability.temperature = 10\nsmoke = [{{ {area}, extinction = 1 }}]"),
            "even clean air",
        ),
    ] {
        Desk::with_plan(format!("{CORRIDOR}\n{line}"))
            .throng("run plan.toml")
            .exits(2)
            .says("plan.toml:5")
            .says(cause);
    }
}

#[test]
fn no_criterion_holds_by_leaving_people_out() {
    let late_smoke =
        "smoke = [{ area = { rect = [0, 0, 10, 2] }, extinction = [[300, 0], [301, 2]] }]";
    let margin = "criteria = [{ value = 'margin_s', min = 0 }]";
    let one_more =
        |keys: &str| CORRIDOR.replace("speed = 1 }", &format!("speed = 1 }}, {{ {keys} }}"));
    for plan in [
        format!(
            "{CORRIDOR}\n{late_smoke}\n{margin}\ndoors = [{{ from = [5, 0], to = [5, 2], closed = [[0, inf]] }}]"
        ),
        format!(
            "{}\n{late_smoke}\n{margin}\nrefuges = [{{ area = {{ rect = [2, 0, 4, 1] }}, capacity = 1, for = 'slow' }}]",
            one_more("name = 'slow', positions = [[5, 1]]")
        ),
        format!(
            "{}\nsmoke = [{{ area = {{ rect = [0, 0, 10, 2] }}, co_ppm = 10000 }}]\ncriteria = [{{ value = 'rset_s', max = 300 }}]",
            one_more("positions = [[5, 0.2]], delay = 900")
        ),
    ] {
        assert!(!run(&plan).criteria[0].holds, "{plan}");
    }
}

#[test]
fn maps_that_end_before_the_evacuation_show_no_margin_of_safety() {
    let desk = Desk::with_plan(format!(
        "{CORRIDOR}\nsmoke = [{{ area = {{ rect = [0, 0, 30, 2] }}, extinction = [[14, 0], [15, 0.3]] }}]"
    ));
    for (flags, has_margins) in [("", true), ("--set maps.end=20", false), ("--until 20", false)] {
        desk.throng(format!("run plan.toml --out o --force {flags}").trim()).exits(0);
        let margins = desk.numbers("o/maps.csv", "margin");
        assert_eq!(margins.iter().any(|it| *it > 0.0), has_margins, "{flags}");
        assert!(margins.iter().any(|it| *it < 0.0), "{flags}");
    }
}
