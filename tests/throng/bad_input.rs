//! Mistakes get exit code 2 with file, line and cause. Files as people save them just work.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use throng::{Device, ErrorKind, Scenario, Simulation};

use crate::helpers::Desk;

const PLAN: &str = r#"name = "Café"
[model]
profile = "design"
[[floors]]
walkable = [{ rect = [0, 0, 10, 8] }]
[[exits]]
name = "east"
area = { rect = [9, 3, 10, 5] }
[[crowds]]
name = "guests"
area = { rect = [0, 0, 4, 4] }
count = 20
"#;

/// Each case replaces one line of the plan, or adds to its end, and expects these words about it.
#[rustfmt::skip]
const MISTAKES: &[(usize, &str, &str)] = &[
    (1, "version = 2", "format version 1, not 2"),
    (1, "seed = -1", "a whole number from 0"),
    (1, "time_limit = inf", "time_limit: must be from 0.1 to 86400 s, but is inf"),
    (1, "name = \"a\\u001b[2J\"", "control characters"),
    (1, "name = “Hall”", "typographic character"),
    (1, "shapes.a = { shape = 'a' }", "cannot be part of itself"),
    (3, "profile = 'desing'", "did you mean `design`?"),
    (3, "profile = 3", "expected text in quotes"),
    (3, "cell_size = 0", "model.cell_size: must be from 0.05 to 5 m"),
    (3, "cellsize = 0.4", "did you mean `cell_size`?"),
    (3, "time_gap = -1", "but is -1"),
    (5, "walkable = [{ rect = [0, 0, 10] }]", "has 3 values, but expected a list of 4"),
    (5, "walkable = [{ rect = [0, 0, 10, 8, 1] }]", "has 5 values"),
    (5, "walkable = [{ rect = [0, 0, nan, 8] }]", "but is NaN"),
    (5, "walkable = [{ rect = [0, 0, 0, 8] }]", "has no area"),
    (5, "walkable = [{ rct = [0, 0, 10, 8] }]", "did you mean `rect`?"),
    (5, "walkable = [[0, 0, 10, 8]]", "expected a shape such as { rect"),
    (5, "walkable = []", "no walkable area"),
    (5, "walkable = [{ rect = [0, 0, 10000, 8000] }]", "too large for memory"),
    (5, "walkable = [{ rect = [0, 0, 1e8, 1e8] }]", "too large"),
    (5, "walkable = [{ circle = [0, 0, -5] }]", "the radius must be from"),
    (5, "walkable = [{ polygon = [[0, 0], [10, 8], [10, 0], [0, 9]] }]", "crosses itself"),
    (5, "walkable = [{ wkt = 'POLYGON ((0 0, 1' }]", "not valid WKT"),
    (5, "walkable = [{ file = 'missing.wkt' }]", "missing.wkt: cannot be read"),
    (5, "walkable = [{ line = [[0, 0], [9, 9]] }]", "`width` is missing"),
    (5, "walkable = [{ rect = [0, 0, 1, 1], circle = [0, 0, 1] }]", "exactly one of"),
    (5, "walkable = [{ rect = [0, 0, 1, 1], repeat = [{ count = 9999, step = [1, 0] }, { count = 9999, step = [0, 1] }] }]", "limit of 100000 copies"),
    (8, "area = { rect = [20, 3, 21, 5] }", "the exit `east` is off the floor"),
    (8, "area = { rect = [10, 3, 11, 5] }", "the exit `east` is off the floor"),
    (11, "area = { rect = [20, 0, 24, 4] }", "off the floor"),
    (12, "count = 101", "the crowd does not fit: 101 people, but its area has room for 100"),
    (12, "density = 7", "does not fit"),
    (12, "count = -5", "but is -5"),
    (12, "count = 2.5", "whole number"),
    (12, "count = 1e12", "must be from 0 to 2000000"),
    (12, "count = 'many'", "expected a number, but found the text \"many\""),
    (12, "cuont = 20", "crowds.guests.cuont: unknown key `cuont`"),
    (12, "cuont = 20", "did you mean `count`?"),
    (13, "count = 3", "duplicate key"),
    (13, "exit = 'eats'", "did you mean `east`?"),
    (13, "exit = { east = 0.5, west = 0.5 }", "unknown exit `west`"),
    (13, "exit = { east = 0.5 }", "add up to 0.500"),
    (13, "floor = 'upper'", "unknown floor `upper`"),
    (13, "speed = nan", "but is NaN"),
    (13, "speed = 0", "must be from 0.05 to 10 m/s"),
    (13, "speed = { normal = [1.3, -0.2] }", "but is -0.2"),
    (13, "speed = { normal = [1.3, 0.1], min = 3 }", "almost none"),
    (13, "speed = { nromal = [1.3, 0.1] }", "did you mean `normal`?"),
    (13, "delay = -1", "but is -1"),
    (13, "delay = { uniform = [30, 10] }", "lower bound 30 is above its upper bound 10"),
    (13, "aggressiveness = 2", "must be from 0 to 1"),
    (13, "carefulness = { uniform = [-0.5, 1] }", "must be from 0 to 1, but is -0.5"),
    (1, "actions = [{ at = 5 }]", "needs exactly one key besides `at`"),
    (13, "[[actions]]\nat = 5\nclose_exit = 'eats'", "did you mean `east`?"),
    (13, "[[actions]]\nat = 5\nremove_hazard = 'fire'", "unknown hazard `fire`"),
    (13, "[[actions]]\nat = 5\nhazard = { name = 'a', center = [50, 1], inner_radius = 1 }", "is off the floor"),
    (13, "[[actions]]\nat = 5\nhazard = { name = 'a', center = [5, 1], inner_radius = 1, start = 1 }", "follows from"),
    (13, "f3 = 1.01", "f3: must be from 0 to 1"),
    (13, "aggressive_share = 60", "must be from 0 to 1, but is 60"),
    (13, "[maps]\nentropy_weight = 1.5", "must be from 0 to 1"),
    (13, "[maps]\nsurprise_weight = nan", "must be from 0 to 1"),
    (13, "[maps]\nentropy_weight = 1\nsurprise_weight = 0.5", "add up to 1.500"),
    (13, "[maps]\ncell_size = 0.3", "smaller than a grid cell, which is 0.4 m"),
    (13, "[maps]\ncell_size = 200", "must be from 0.4 to 25.6 m"),
    (13, "f4 = 1\n[maps]\nenabled = false", "`guests` reacts to the maps"),
    (13, "[[crowds]]", "needs an `area`"),
    (13, "[[crowds]]\npositions = [[1, 1], [11, 1]]", "(11, 1) is off the floor"),
    (13, "[[exits]]\narea = { rect = [0, 7, 1, 8] }\nname = 'east'", "another exit is already called `east`"),
    (13, "[[exits]]\narea = { rect = [9, 3, 10, 4] }", "covered by the exit `east`"),
    (13, "[[lines]]", "the key `from` is missing"),
    (13, "[[areas]]\narea = { rect = [0, 0, 1, 1] }\nstart = 9\nend = 3", "must come after the start"),
    (1, "extends = 'stadum'", "did you mean `stadium`?"),
    (3, "congestion = 'rerout'", "did you mean `reroute`?"),
    (13, "time_limit = 10", "belongs at the top"),
    (13, "delay = [0, 30]", "{ uniform = [0, 30] }"),
    (13, "delay = { lognormal = [60, 20] }", "logarithm"),
    (13, "speed = 1,5", "written like 0.4"),
    (13, "speed = .5", "written like 0.4"),
    (13, "density = 1", "cannot go with `count`"),
    (13, "[[hazards]]\ncenter = [5, 5]\ninner_radius = 2\nouter_radius = 2", "must be above the inner radius of 2 m"),
    (13, "[[hazards]]\ncenter = [5, 5]\ninner_radius = 2\nouter_radius = 900", "must be from 0 to 200 m"),
    (13, "[[hazards]]\ncenter = [5, 5]\ninner_radius = 2\ngrowth = 1\nmax_radius = 1", "must not be below the inner radius"),
    (13, "[[hazards]]\ncenter = [5, 5]\ninner_radius = 2\nmax_radius = 4", "no effect without `growth`"),
    (13, "[[hazards]]\ncenter = [5, 5]\ninner_radius = 2\nstart = 1.01\nend = 1.09", "less than a tick"),
    (13, "[[hazards]]\nradius = 2", "did you mean `inner_radius`?"),
    (13, "[[hazards]]\ncenter = [5, 5]\ninner_radius = 2\nstart = 20\nend = 10", "must come after the start at 20 s"),
    (13, "[[hazards]]\ncenter = [5, 5]\ninner_radius = 2\nintensity = -1", "but is -1"),
    (13, "[[hazards]]\ninner_radius = 2\ncenter = [50, 5]", "center: is off the floor"),
    (13, "[[doors]]\nfrom = [5, 0]\nto = [5, 8]\nclosed = [[30, 10]]", "must come after the start at 30 s"),
    (13, "[[doors]]\nfrom = [5, 0]\nto = [5, 8]\nclosed = [0, 10]", "expected a list of 2"),
    (13, "[[doors]]\nfrom = [5, 0]\nto = [5, 8]\nmax_flow = 0", "must be from 0.001"),
    (1, "doors = [{ from = [50, 0], to = [50, 8] }]", "no step crosses this door"),
    (13, "via = ['bar']", "unknown waypoint `bar`"),
    (13, "group_size = 0", "must be from 1 to 32"),
    (13, "follows = 'guests'", "cannot lead"),
    (13, "follows = 'hosts'", "unknown crowd `hosts`"),
    (1, "waypoints = [{ area = { rect = [20, 0, 21, 1] } }]", "is off the floor"),
    (1, "sources = [{ area = { rect = [0, 0, 1, 1] }, rate = 1 }]", "needs a `count` or an `end`"),
    (1, "sources = [{ area = { rect = [0, 0, 1, 1] }, rate = 0, count = 5 }]", "rate: must be from 0.001"),
    (1, "sources = [{ area = { rect = [0, 0, 1, 1] }, rate = 1000, end = 80000 }]", "the limit is 2000000"),
    (1, "sources = [{ name = 'guests', area = { rect = [0, 0, 1, 1] }, rate = 1, end = 5 }]", "another crowd or source"),
    (5, "walkable = [{ line = [[0, 0], [999, 0]], width = 0.01, repeat = [{ count = 9000, step = [0, 0.1] }, { mirror = [[0, 0], [1, 1]] }] }]", "cross each other more than"),
];

#[test]
fn a_mistake_is_named_with_its_file_line_and_cause() {
    for &(line, replacement, words) in MISTAKES {
        let mut lines: Vec<&str> = PLAN.lines().chain([""]).collect();
        lines[line - 1] = replacement;
        let place = format!("error: plan.toml:{}:", line + replacement.matches('\n').count());
        let desk = Desk::with_plan(lines.join("\n"));
        for command in ["check plan.toml", "run plan.toml --json --backend cpu"] {
            assert_eq!(desk.throng(command).exits(2).says(&place).says(words).out, "");
        }
    }
}

#[test]
fn a_mistake_on_the_command_line_is_named() {
    let desk = Desk::with_plan(PLAN);
    for (arguments, words) in [
        ("run stadum", "did you mean `stadium`?"),
        ("run nowhere.toml", "nowhere.toml: cannot be read"),
        ("run plan.toml --set crowds.gusts.count=5", "did you mean `guests`?"),
        ("run plan.toml --set crowds.guests.count=-5", "plan.toml: --set crowds.guests.count=-5: "),
        (
            "run plan.toml --set modle.profile=paper",
            "--set modle.profile=paper: modle: unknown key",
        ),
        ("run plan.toml --set name.first=x", "with no `first` in it"),
        ("run plan.toml --set profile=design", "`model.profile`"),
        ("run plan.toml --set crowds.guests.speed.max=1.5", "--set crowds.guests.speed.max=1.5: "),
        (
            "run plan.toml --out a --trajectories a/evacuation_curve.csv",
            "--out writes a file of that name",
        ),
        ("run plan.toml --set count", "KEY=VALUE"),
        ("run plan.toml --until -1", "seconds"),
        ("run plan.toml --until nan", "seconds"),
        ("run plan.toml --trajectories t.csv --fps 0", "from 0.001"),
        ("run plan.toml --trajectories t.xlsx", ".csv"),
        ("run plan.toml --out plan.toml", "a file is in the way"),
        ("run plan.toml --backend cpu --adapter any", "cannot go with"),
    ] {
        desk.throng(arguments).exits(2).says(words);
    }
}

#[test]
fn a_waypoint_or_an_exit_that_cannot_be_reached_is_named() {
    let plan = PLAN.replace("10, 8] }]", "10, 8] }, { rect = [20, 0, 24, 4] }]");
    let sealed = "area = { rect = [20, 0, 24, 4] }";
    Desk::with_plan(format!("{plan}via = ['bar']\n[[waypoints]]\nname = 'bar'\n{sealed}"))
        .throng("run plan.toml")
        .exits(2)
        .says("plan.toml:13:7: crowds.guests.via: the waypoint `bar` cannot be reached from (");
    Desk::with_plan(format!("{plan}[[sources]]\n{sealed}\nrate = 1\ncount = 5"))
        .throng("run plan.toml")
        .exits(2)
        .says("plan.toml:14:")
        .says("to any exit");
}

#[test]
fn ten_thousand_shapes_on_one_spot_are_joined() {
    let pile = "obstacles = { circle = [6, 6, 0.3], repeat = [{ count = 100, step = [0.01, 0] }, { count = 100, step = [0, 0.01] }] }";
    Desk::with_plan(PLAN.replace("[[exits]]", &format!("{pile}\n[[exits]]")))
        .throng("check plan.toml")
        .exits(0);
}

#[test]
fn an_override_can_mend_a_file() {
    Desk::with_plan(PLAN.replace("= 20", "= -1"))
        .throng("check plan.toml --set crowds.guests.count=5")
        .exits(0);
}

#[test]
fn a_failed_override_leaves_the_scenario_as_it_was() {
    let mut scenario = Scenario::from_toml(PLAN).unwrap();
    assert_eq!(scenario.set("crowds.guests.count", "-1").unwrap_err().kind(), ErrorKind::Input);
    scenario.set("seed", "4").unwrap();
    let results = Simulation::new(&scenario, &Device::cpu()).unwrap().results().unwrap();
    assert_eq!((results.people, results.overrides), (20, vec!["seed=4".to_owned()]));
}

#[test]
fn what_is_not_a_scenario_is_refused() {
    let deep = format!("a = {}{}", "[".repeat(100_000), "]".repeat(100_000));
    for (content, words) in [
        (&b""[..], "`floors` is missing"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r", "not a text file"),
        (deep.as_bytes(), "plan.toml:1:"),
    ] {
        Desk::with_plan(content).throng("check plan.toml").exits(2).says(words);
    }
}

#[test]
fn a_file_gives_the_same_result_however_it_was_saved() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let outcome = |content: &[u8]| {
        let summary =
            Desk::with_plan(content).throng("run plan.toml --json --backend cpu").exits(0).json();
        (summary["scenario"].clone(), summary["state_hash"].clone())
    };
    let (clean, marked) = (outcome(PLAN.as_bytes()), format!("\u{feff}{PLAN}"));
    for variant in [
        marked.clone().into_bytes(),
        PLAN.replace('\n', "\r\n").into_bytes(),
        PLAN.replace('\n', "\r").into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(PLAN, u16::to_le_bytes),
        PLAN.chars().map(|c| c as u8).collect(),
    ] {
        assert_eq!(outcome(&variant), clean);
    }
}

proptest! {
    #![proptest_config(Config { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_scenario_with_any_number_replaced_runs_or_is_refused(
        place: prop::sample::Index,
        number in prop::sample::select(&["0", "-0.0", "1e-9", "0.001", "0.05", "-1", "7", "360", "-1e9", "1e9", "1e300", "nan", "-inf", "9223372036854775807", "[]", "{}", "''"][..]),
    ) {
        let text = include_str!("../fixtures/format-1.toml").replace("file = \"format-1.wkt\"", "rect = [0, 0, 30, 20]");
        let is_numeric = |c: char| c.is_ascii_digit() || c == '.';
        let starts: Vec<usize> = (1..text.len()).filter(|&at| text[at..].starts_with(is_numeric) && !text[..at].ends_with(is_numeric)).collect();
        let (before, rest) = text.split_at(*place.get(&starts));
        let outcome = Scenario::from_toml(&format!("{before}{number}{}", rest.trim_start_matches(is_numeric)))
            .and_then(|scenario| Simulation::new(&scenario, &Device::cpu())?.run_until(2.0));
        if let Err(error) = outcome {
            prop_assert!(error.kind() == ErrorKind::Input && error.to_string().starts_with("scenario:"), "{error}");
        }
    }
}

#[test]
fn too_many_people_goals_or_floors_are_refused_before_any_cell_is_laid() {
    // Laying the cells would show that these exits are off the floor.
    let field = "floors = [{ walkable = { rect = [0, 0, 1590, 1590] } }]
        exits = [{ name = 'e', area = { rect = [-9, 0, -8, 1] }, repeat = { count = 17, step = [0, 2] } }]";
    let crowd =
        |keys: &str| format!("\n[[crowds]]\narea = {{ rect = [0, 0, 1500, 1500] }}\n{keys}");
    let refused = |crowds: String, cause: &str| {
        Desk::with_plan(field.to_owned() + &crowds).throng("run plan.toml").exits(2).says(cause);
    };
    refused(crowd("count = 1"), "off the floor");
    refused(crowd("count = 1_000_001").repeat(2), "to 2000002, and the limit is 2000000");
    refused(crowd("density = 1"), "to 2250000, and the limit is 2000000");
    let one_each = (1..=17).map(|exit| crowd(&format!("count = 1\nexit = 'e-{exit}'")));
    refused(one_each.collect(), "17 path layers of 15872256 cells are too large");

    let floor = |nth| format!("[[floors]]\nname = '{nth}'\nwalkable = {{ rect = [0, 0, 9, 9] }}\n");
    let floors: String = (0..257).map(floor).collect();
    Desk::with_plan(format!("{PLAN}{floors}"))
        .throng("run plan.toml")
        .exits(2)
        .says("the limit is 256");
}

#[test]
fn what_a_scenario_extends_cannot_be_overridden() {
    Desk::new()
        .throng("run room --set extends=hall")
        .exits(2)
        .says("only in the scenario's own file");
}
