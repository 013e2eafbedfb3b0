//! People who steer. Expected values follow from distances, speeds and the time gap.

use throng::{Device, Person, Results, Scenario, Simulation};

use crate::helpers::{Desk, assert_near, scenario, start};

fn steered(text: &str) -> Scenario {
    let mut scenario = scenario(text);
    scenario.set("model.movement", "steering").unwrap();
    scenario
}

fn run(text: &str) -> Results {
    start(&steered(text)).run().unwrap()
}

/// Everyone who is inside, after each tick.
fn watch(scenario: &Scenario, mut look: impl FnMut(f64, &[Person])) -> Results {
    let mut simulation = start(scenario);
    while !simulation.is_finished() {
        simulation.step().unwrap();
        let mut people = simulation.people().unwrap();
        people.retain(|it| it.has_entered && it.exit.is_none() && it.casualty_time_s.is_none());
        look(simulation.time(), &people);
    }
    simulation.results().unwrap()
}

fn apart([x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> f64 {
    (x1 - x0).hypot(y1 - y0)
}

const FIELD: &str =
    "model.movement = 'steering'\nfloors = [{ walkable = { rect = [0, 0, 50, 30] } }]\n";

#[test]
fn a_lone_walker_goes_straight_at_any_angle_and_scores_as_the_formula_says() {
    let results = run(&format!(
        "{FIELD}crowds = [{{ positions = [[1, 1]], speed = 1.25, radius = 0.5, goals = [{{ point = [37, 16] }}] }}]
        areas = [{{ area = {{ rect = [10, 0, 30, 30] }} }}]"
    ));
    // The body covers the goal one radius before it. Starting takes under half a second.
    let seconds = (39.0 - 0.5) / 1.25;
    assert_near(results.evacuation_time_s, seconds + 0.3, 0.25);
    assert_near(results.areas[0].mean_speed, 1.25, 0.02);
    let score = results.score.unwrap();
    assert_near(score.energy, 0.5 * 1.25 * 1.25 * 20.0 * seconds, 5.0);
    assert_near(score.acceleration, 1.25 * 20.0, 1.0);
    assert_near(score.total, score.time_s + score.energy + score.acceleration, 1e-9);
    assert_eq!((results.exits[0].name.as_str(), results.evacuated), ("own goals", 1));
}

#[test]
fn in_single_file_people_keep_the_time_gap_of_the_profile() {
    for (profile, time_gap) in [("measured", 0.8), ("design", 1.4)] {
        let results = run(&format!(
            "model.profile = '{profile}'
            floors = [{{ walkable = {{ rect = [0, 0, 40, 0.5] }} }}]
            exits = [{{ area = {{ rect = [39, 0, 40, 0.5] }} }}]
            crowds = [{{ positions = [[10, 0.25]], speed = 0.5 }}, {{ area = {{ rect = [0, 0, 9, 0.5] }}, count = 12, speed = 1.3 }}]
            lines = [{{ from = [20, 0], to = [20, 0.5] }}]"
        ));
        assert_near(results.lines[0].flow_per_s, 1.0 / (time_gap + 0.36 / 0.5), 0.02);
        assert_eq!(results.collisions, Some(0));
    }
}

#[test]
fn a_standoff_is_solved_by_backing_out_and_not_without_planning_in_time() {
    let mut standoff = Scenario::builtin("standoff").unwrap();
    let (mut last, mut backed) = ([f64::NAN; 3], [0.0; 3]);
    let results = watch(&standoff, |_, people| {
        for person in people {
            let (id, [x, y]) = (person.id as usize, person.position);
            let along = if id == 2 { -(x + y) } else { x + y };
            backed[id] += (last[id] - along).max(0.0);
            last[id] = along;
        }
    });
    assert_eq!((results.evacuated, results.collisions), (3, Some(0)));
    assert!(backed.iter().any(|&meters| meters > 2.0) && results.simulated_s < 25.0, "{backed:?}");

    standoff.set("model.space_time_planning", "false").unwrap();
    let mut simulation = start(&standoff);
    simulation.run_until(30.0).unwrap();
    assert_eq!(simulation.results().unwrap().evacuated, 0);
    assert!(simulation.run().unwrap().collisions > Some(0));
}

#[test]
fn collisions_are_the_overlaps_that_the_positions_show() {
    let mut counterflow = steered("extends = 'counterflow'");
    counterflow.set("crowds.eastbound.count", "50").unwrap();
    counterflow.set("crowds.westbound.count", "50").unwrap();
    counterflow.set("model.patience", "0.3").unwrap();
    let (mut overlapping, mut begun) = (std::collections::HashSet::new(), 0.0);
    let results = watch(&counterflow, |_, people| {
        let pairs = people.iter().flat_map(|a| people.iter().map(move |b| (a, b)));
        let now = pairs.filter(|(a, b)| a.id < b.id && apart(a.position, b.position) < 0.35);
        let now = std::collections::HashSet::from_iter(now.map(|(a, b)| (a.id, b.id)));
        begun += now.difference(&overlapping).count() as f64;
        overlapping = now;
    });
    assert!(begun > 10.0 && results.evacuated == 100);
    assert_near(results.collisions.map(|it| it as f64), begun, 0.01 * begun + 1.0);
}

#[test]
fn a_gap_that_is_narrower_than_a_body_is_closed_with_a_warning() {
    let plan = |radius: f64| {
        run(&format!(
            "floors = [{{ walkable = {{ rect = [0, 0, 12, 10] }}, obstacles = [{{ rect = [6, 0, 6.2, 1] }}, {{ rect = [6, 1.8, 6.2, 8] }}] }}]
            exits = [{{ area = {{ rect = [11.6, 0, 12, 3] }} }}]
            crowds = [{{ area = {{ rect = [0, 0, 4, 4] }}, count = 5, radius = {radius} }}]
            lines = [{{ from = [6.1, 1], to = [6.1, 1.8] }}, {{ from = [6.1, 8], to = [6.1, 10] }}]"
        ))
    };
    let [slim, wide] = [0.2, 0.45].map(plan);
    assert_eq!(
        [&slim, &wide].map(|it| [it.lines[0].count, it.lines[1].count, it.evacuated]),
        [[5, 0, 5], [0, 5, 5]]
    );
    assert!(
        slim.warnings.is_empty() && wide.warnings[0].contains("too narrow for the slimmest body")
    );
}

const CORRIDOR: &str = "
    floors = [{ walkable = { rect = [0, 0, 30, 3] } }]
    exits = [{ area = { rect = [29, 0, 30, 3] } }]";

#[test]
fn a_door_holds_bodies_while_it_is_closed_and_then_passes_its_flow() {
    let text = format!(
        "{CORRIDOR}\ncrowds = [{{ area = {{ rect = [0, 0, 10, 3] }}, count = 40 }}]
        doors = [{{ from = [15.1, 0], to = [15.1, 3], closed = [[0, 30]], max_flow = 0.8 }}]"
    );
    let results = watch(&steered(&text), |time, people| {
        assert!(time >= 30.0 || people.iter().all(|it| it.position[0] <= 15.1 - 0.17));
    });
    assert_near(results.doors[0].first_s, 30.3, 0.35);
    assert_near(results.doors[0].flow_per_s, 0.8, 0.02);
    assert_eq!((results.evacuated, results.collisions), (40, Some(0)));
}

#[test]
fn a_source_brings_people_at_its_rate_and_a_waypoint_keeps_them() {
    let results = run(&format!(
        "{CORRIDOR}\nsources = [{{ area = {{ rect = [0, 0, 1, 3] }}, rate = 0.5, count = 20, speed = 1, via = ['desk'] }}]
        waypoints = [{{ name = 'desk', area = {{ rect = [10, 0, 14, 3] }}, dwell = 10 }}]
        lines = [{{ from = [5, 0], to = [5, 3] }}, {{ from = [20, 0], to = [20, 3] }}]"
    ));
    assert_near(results.lines[0].flow_per_s, 0.5, 0.02);
    // They stroll up to 4 m of the way while they stay.
    assert_near(
        results.lines[1].first_s.unwrap() - results.lines[0].first_s.unwrap(),
        15.0 + 10.0 - 2.0,
        2.7,
    );
    assert_eq!(results.evacuated, 20);
}

#[test]
fn a_fire_takes_those_in_its_core_and_the_others_keep_out_of_it() {
    for own_goals in ["", ", goals = [{ rect = [45, 0, 46, 30] }]"] {
        let text = format!(
            "{FIELD}exits = [{{ area = {{ rect = [49, 0, 50, 30] }} }}]
            crowds = [{{ positions = [[20, 15]], delay = 5 }}, {{ area = {{ rect = [1, 12, 6, 18] }}, count = 20{own_goals} }}]
            hazards = [{{ center = [20, 15], inner_radius = 3, outer_radius = 6, start = 1 }}]"
        );
        let results = watch(&steered(&text), |time, people| {
            assert!(time < 1.1 || people.iter().all(|it| apart(it.position, [20.0, 15.0]) > 3.0));
        });
        assert_eq!((results.evacuated, results.casualties), (20, 1));
    }
}

#[test]
fn groups_stay_closer_together_than_strangers() {
    let spread = |cohesion: f64| {
        let text = format!(
            "{CORRIDOR}\nmodel.cohesion = {cohesion}\ncrowds = [{{ area = {{ rect = [0, 0, 3, 3] }}, count = 4, group_size = 4, speed = {{ uniform = [0.7, 1.8] }} }}]"
        );
        let exit = &run(&text).exits[0];
        exit.last_s.unwrap() - exit.first_s.unwrap()
    };
    assert!(spread(1.0) < spread(0.0) / 2.0, "{} and {}", spread(1.0), spread(0.0));
}

#[test]
fn where_streams_meet_the_aggressive_are_sooner_out_and_the_careful_later() {
    let mean_times = |habit: &str| {
        let text = format!(
            "floors = [{{ walkable = {{ rect = [0, 0, 24, 8] }} }}]
            exits = [{{ name = 'west', area = {{ rect = [0, 0, 1, 8] }} }}, {{ name = 'east', area = {{ rect = [23, 0, 24, 8] }} }}]
            crowds = [
              {{ area = {{ rect = [1, 0, 9, 8] }}, count = 40, exit = 'east', {habit} }},
              {{ area = {{ rect = [1, 0, 9, 8] }}, count = 40, exit = 'east' }},
              {{ area = {{ rect = [15, 0, 23, 8] }}, count = 80, exit = 'west' }},
            ]"
        );
        let mut simulation = start(&steered(&text));
        simulation.run().unwrap();
        simulation.people().unwrap()[..40].iter().map(|it| it.exit_time_s.unwrap()).sum::<f64>()
            / 40.0
    };
    let times = ["aggressiveness = 1", "carefulness = 0", "carefulness = 1"].map(mean_times);
    assert!(times[0] < 0.95 * times[1] && times[1] < times[2], "{times:?}");
}

#[test]
fn every_key_of_steering_in_format_1_is_followed() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/steering-1.toml");
    let (mut at_pause, mut farthest) = (Vec::new(), 0.0);
    let results = watch(&Scenario::load(path).unwrap(), |time, people| {
        at_pause
            .extend(people.first().filter(|_| (2.7..3.0).contains(&time)).map(|it| it.position));
        farthest = people.iter().map(|it| it.position[0]).fold(farthest, f64::max);
    });
    assert!(apart(at_pause[0], at_pause[at_pause.len() - 1]) < 0.05 && at_pause[0][0] < 5.0);
    assert!(results.evacuated == 2 && (14.7..18.3).contains(&farthest));
}

#[test]
fn mistakes_about_bodies_and_goals_name_their_key() {
    let crowd = |keys: &str| format!("{FIELD}crowds = [{{ positions = [[1, 1]], {keys} }}]");
    for (text, words) in [
        (
            crowd("goals = [{ point = [5, 5] }]").replace("steering", "layered"),
            "only people who steer",
        ),
        (crowd("goals = [{ speed = 1 }]"), "goals[0]: needs one of"),
        (crowd("goals = [{ point = [5, 5] }], exit = 'nearest'"), "take no `exit`"),
        (crowd("goals = [{ point = [5, 5] }], radius = 18"), "radius: must be from"),
        (crowd("speed = 1"), "needs at least one exit"),
        (
            format!(
                "{FIELD}crowds = [{{ area = {{ rect = [0, 0, 4, 4] }}, count = 30, radius = 0.5, goals = [{{ wait = 1 }}] }}]"
            ),
            "does not fit",
        ),
    ] {
        Desk::with_plan(text).throng("run plan.toml --backend cpu").exits(2).says(words);
    }
    let walled_in = crowd("goals = [{ point = [25, 15] }]")
        .replace("} }]\ncrowds", "}, obstacles = { rect = [20, 10, 30, 20] } }]\ncrowds");
    Desk::with_plan(walled_in)
        .throng("run plan.toml --backend cpu")
        .exits(3)
        .says("cannot get to every goal");
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_run_repeats_exactly_on_one_device_however_it_is_cut_into_batches() {
    let doorway = Scenario::builtin("doorway").unwrap();
    for device in [Device::cpu(), Device::gpu().unwrap()] {
        let [mut whole, mut stepped] =
            [(); 2].map(|()| Simulation::new(&doorway, &device).unwrap());
        while stepped.time() < 5.0 {
            stepped.step().unwrap();
        }
        let [whole, stepped] = [&mut whole, &mut stepped].map(|it| it.run().unwrap());
        assert_eq!((whole.evacuated, whole.state_hash), (84, stepped.state_hash));
    }
}

#[test]
fn nobody_circles_a_shared_goal_or_a_one_way_zone_or_stands_before_a_goal_on_a_wall() {
    let agents = |positions: &str, goal: &str| {
        format!(
            "{FIELD}crowds = [{{ positions = {positions}, radius = 0.5, speed = 1.3, goals = [{{ point = {goal} }}] }}]"
        )
    };
    for text in [
        agents("[[25, 9], [25, 21], [19, 15], [31, 15]]", "[25, 15]"),
        agents("[[5, 5]]", "[0, 5]"),
        agents("[[5, 5]]", "[0, 0]"),
        format!(
            "{FIELD}zones = [{{ area = {{ rect = [4, 2, 8, 8] }}, one_way = 170 }}]
            exits = [{{ area = {{ rect = [12, 5, 13, 8] }} }}]
            crowds = [{{ area = {{ rect = [0, 1, 6, 9] }}, count = 20, speed = 1.3 }}]"
        ),
    ] {
        let results = run(&format!("time_limit = 30\n{text}"));
        assert_eq!((results.remaining, results.collisions), (0, Some(0)), "{text}");
    }
}

#[test]
fn a_stair_takes_its_length_over_its_speed_and_never_locks_up_when_used_both_ways() {
    let stair = "time_limit = 200
        floors = [{ name = 'a', walkable = { rect = [-6, -3, 0, 3] } }, { name = 'b', walkable = { rect = [6, -3, 12, 3] } }]
        stairs = [{ lower = 'a', upper = 'b', path = [[0, 0], [6, 0]], width = 1.2 }]
        exits = [{ name = 'down', area = { rect = [-6, -3, -5.6, 3] } }, { name = 'up', floor = 'b', area = { rect = [11.6, -3, 12, 3] } }]";
    let alone =
        run(&format!("{stair}\ncrowds = [{{ positions = [[-4, 0]], exit = 'up', speed = 1.34 }}]"));
    assert_near(alone.evacuation_time_s, (4.0 + 5.6) / 1.34 + 6.0 / 0.61, 0.8);
    for seed in 1..=10 {
        let both = run(&format!(
            "seed = {seed}\n{stair}\ncrowds = [{{ area = {{ rect = [-5, -3, -1, 3] }}, count = 15, exit = 'up' }},
            {{ floor = 'b', area = {{ rect = [7, -3, 11, 3] }}, count = 15, exit = 'down' }}]"
        ));
        assert_eq!(
            both.exits.iter().map(|it| it.count).collect::<Vec<_>>(),
            [15, 15],
            "seed {seed}"
        );
    }
}

#[test]
fn someone_who_stands_on_a_door_as_it_closes_steps_off_it() {
    for x in [2.0, 2.1, 2.2, 2.3] {
        let results = crate::helpers::run(&format!(
            "model.movement = 'steering'\ntime_limit = 30\nfloors = [{{ walkable = {{ rect = [0, 0, 6, 1] }} }}]
             exits = [{{ area = {{ rect = [0, 0, 0.4, 1] }} }}, {{ area = {{ rect = [5.6, 0, 6, 1] }} }}]
             doors = [{{ from = [{x}, 0], to = [{x}, 1], closed = [[1, inf]] }}]
             crowds = [{{ positions = [[{x}, 0.5]], delay = 3 }}]"
        ));
        assert_eq!(results.evacuated, 1, "at {x}");
    }
}
