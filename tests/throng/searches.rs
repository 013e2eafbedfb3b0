//! Searches for a value, and for the place of an exit.

use serde_json::Value;

use crate::helpers::{DOOR_FLOW, Desk, assert_near, rect};

/// The first are out after about a second, and then the gate passes its flow.
const FLOWING: f64 = 150.0 - 1.0;

#[test]
fn the_capacity_and_the_width_are_those_of_the_hand_calculation() {
    let desk = Desk::new();
    for (question, expected) in [
        ("--largest people=50..1500", 2.0 * DOOR_FLOW * FLOWING),
        ("--largest crowds.guests.count=50..9000 --set width=1.1", 1.1 * DOOR_FLOW * FLOWING),
        ("--smallest width=1..6", 400.0 / (DOOR_FLOW * FLOWING)),
    ] {
        let found = desk.throng(&format!("search gate {question} --runs 4 --json")).exits(0).json();
        let [value, low, high] = [&found["value"], &found["interval"][0], &found["interval"][1]]
            .map(|it| it.as_f64().unwrap());
        assert_near(value, expected, 0.05 * expected);
        assert!(
            low <= value && value <= high && low < high && high - low < 0.2 * value,
            "{low} {high}"
        );

        let (key, rest) = (
            found["key"].as_str().unwrap(),
            question.split_once(" --set").map_or("", |_| " --set width=1.1"),
        );
        let step =
            found["step"].as_f64().unwrap() * if found["is_largest"] == true { 1.0 } else { -1.0 };
        for (value, code) in [(value, 0), (value + step, 4)] {
            desk.throng(&format!("run gate --runs 4 --set {key}={value:.2}{rest}")).exits(code);
        }
    }
}

#[test]
fn a_search_with_no_answer_says_why() {
    for (question, words) in [
        ("gate --largest people=10..20", "always hold"),
        ("gate --largest people=700..800", "never hold"),
        ("gate --smallest people=10..800", "did you mean --largest?"),
        ("gate --largest people=10,20", "needs a range"),
        ("gate --largest people=20..20", "is empty"),
        ("gate --largest crowds.guest.count=1..9", "did you mean `guests`?"),
        ("room --largest crowds.0.count=1..9", "has no criteria"),
        ("gate --best-exit 30", "no wall that is allowed"),
        ("gate --best-exit 1 --along 5,5,8,8", "no wall that is allowed"),
        ("gate --best-exit 1 --along north", "unknown shape"),
        ("gate --best-exit 1 --floor roof", "unknown floor"),
        ("gate --best-exit 1 --set time_limit=5", "to compare with"),
    ] {
        Desk::new().throng(&format!("search {question} --runs 1")).exits(2).says(words);
    }
}

/// Its people are in the west, and its only exit in the east. A store lies behind part of its north wall.
fn hall(degrees: f64) -> String {
    let [hall, store, exit, people, south] = [
        [0.0, 0.0, 14.0, 7.0],
        [0.0, 7.2, 6.0, 9.0],
        [13.7, 3.0, 14.0, 4.0],
        [0.0, 0.0, 10.0, 7.0],
        [-1.0, -1.0, 15.0, 0.5],
    ]
    .map(|it| rect(degrees, it));
    format!(
        "model.profile = 'design'\nshapes.south = {south}\nshapes.north = {}
         floors = [{{ walkable = [{hall}, {store}] }}]\nexits = [{{ area = {exit} }}]\ncrowds = [{{ area = {people}, count = 70 }}]",
        rect(degrees, [-1.0, 6.5, 15.0, 7.1])
    )
}

fn places(found: &Value) -> impl Iterator<Item = ([f64; 2], f64)> {
    let place = |it: &Value| {
        (serde_json::from_value(it["position"].clone()).unwrap(), it["mean"].as_f64().unwrap())
    };
    found["places"].as_array().unwrap().iter().map(place)
}

#[test]
fn the_best_exit_is_about_as_good_as_the_best_of_every_place() {
    for degrees in [0.0, 33.0] {
        let desk = Desk::with_plan(hall(degrees));
        let search = |flags| {
            desk.throng(&format!("search plan.toml --best-exit 1 --runs 5 --json{flags}"))
                .exits(0)
                .json()
        };
        let (found, all) = (search(" --out s"), search(" --every-place"));
        let [(_, time), (_, least)] = [&found, &all].map(|it| places(it).next().unwrap());
        assert!(
            time <= 1.03 * least && 2 * places(&found).count() < places(&all).count(),
            "{time} {least}"
        );
        // Two doors of 1 m that share the people evenly take half the time of one.
        assert_near(time, 35.0 / DOOR_FLOW, 0.25 * time);
        assert!(places(&found).map(|it| it.1).is_sorted() && desk.path("s/places.png").exists());

        let exit = format!("\n[[exits]]\narea = {{ polygon = {} }}", found["places"][0]["polygon"]);
        let desk = desk.with("more.toml", "extends = 'plan.toml'".to_owned() + &exit);
        assert_eq!(
            desk.throng("run more.toml --runs 5 --json").exits(0).json()["rset_s"]["mean"],
            time
        );
    }
}

#[test]
fn an_exit_goes_only_where_it_is_allowed_and_leads_outside() {
    let desk = Desk::with_plan(hall(0.0));
    for (along, y, span) in
        [("south", 0.0, 0.4..13.6), ("2,-1,6,1", 0.0, 2.5..5.6), ("north", 7.0, 6.4..13.6)]
    {
        let found = desk
            .throng(&format!("search plan.toml --best-exit 1 --runs 1 --along {along} --json"))
            .exits(0)
            .json();
        assert!(places(&found).count() > 3);
        assert!(
            places(&found).all(|(at, _)| (at[1] - y).abs() < 0.01 && span.contains(&at[0])),
            "{along}: {:?}",
            Vec::from_iter(places(&found))
        );
    }
}

#[test]
fn no_value_holds_at_which_people_fall() {
    let plan = "extends = 'gate'\nparameters.reach = 1
                crowds = [{ name = 'guests', area = { rect = [12, 0, 24, 16] } }]
                hazards = [{ center = [1, 8], inner_radius = '$reach', outer_radius = 16 }]
                criteria = [{ name = 'two-and-a-half-minutes', value = 'people', max = 999 }]";
    let found = Desk::with_plan(plan)
        .throng("search plan.toml --largest reach=1..15:2 --runs 3 --json")
        .exits(0)
        .json();
    // The crowd starts 11 m from it.
    assert_eq!(found["value"], 11.0);
}

#[test]
fn the_best_exit_for_a_margin_makes_it_larger() {
    let smoke = "\nsmoke = [{ area = { rect = [0, 0, 14, 7] }, extinction = [[0, 0], [90, 0], [91, 0.5], [200, 0.5]] }]";
    let search = "search plan.toml --best-exit 1 --along south --figure margin_s --runs 2 --json";
    let found = Desk::with_plan(hall(0.0) + smoke).throng(search).exits(0).json();
    assert!(places(&found).map(|it| -it.1).is_sorted());
    assert!(found["places"][0]["saved"]["mean"].as_f64() > Some(10.0));
}
