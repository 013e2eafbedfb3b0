//! What holds in every scenario. The walls are checked with geometry of the tests' own.

use std::collections::HashSet;

use glam::DVec2;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use throng::{Person, Results, Scenario};

use crate::helpers::{run_with_seed, scenario, start};

const CELL: f64 = 0.4;
const TICK: f64 = 0.1;

type Wall = [DVec2; 2];

fn crosses([a, b]: Wall, [c, d]: Wall) -> bool {
    let separates = |p: DVec2, q: DVec2, r: DVec2, s: DVec2| {
        (q - p).perp_dot(r - p) * (q - p).perp_dot(s - p) < 0.0
    };
    separates(a, b, c, d) && separates(c, d, a, b)
}

/// Runs a scenario tick by tick, and checks everyone's every move.
fn run_watching(scenario: &Scenario, walls: &[Wall], is_floor: impl Fn(DVec2) -> bool) -> Results {
    let mut simulation = start(scenario);
    let mut before: Vec<Person> = simulation.people().unwrap();
    // When each could have finished their last step. At any angle it is timed by its headway, which is at least
    // half a cell, and so what binds is the straight line from where they started to their exit.
    let starts = Vec::from_iter(before.iter().map(|it| DVec2::from(it.position)));
    let was_outside = Vec::from_iter(before.iter().map(|it| !it.has_entered));
    let mut finished = vec![0.0f64; before.len()];
    while !simulation.is_finished() {
        simulation.step().unwrap();
        let (after, now) = (simulation.people().unwrap(), simulation.time());
        assert_eq!(after.len(), before.len());
        let mut cells = HashSet::new();
        for ((old, new), finished) in before.iter().zip(&after).zip(&mut finished) {
            let step = [old.position, new.position].map(DVec2::from);
            let is_gone = old.exit.is_some() || old.casualty_time_s.is_some();
            assert!(!is_gone || old == new, "{old:?} came back");
            let takes_a_cell = !is_gone && new.has_entered;
            assert!(
                !takes_a_cell || cells.insert(new.position.map(f64::to_bits)),
                "{new:?} shares a cell"
            );
            assert!(is_floor(step[1]), "{new:?} is off the floor");
            if old.has_entered && step[0] != step[1] {
                assert!(!walls.iter().any(|&wall| crosses(wall, step)), "{new:?} crossed a wall");
                assert!((step[1] - step[0]).abs().max_element() < CELL + 0.001, "{new:?} jumped");
                assert!(*finished <= now + 1e-6, "{new:?} outran their speed");
                *finished = finished.max(now - TICK) + CELL / 2.0 / new.free_speed;
                // They are in a cell from half a step before they reach its center, and a walk may start off its line.
                let beeline = starts[new.id as usize].distance(step[1]) - 1.5 * CELL;
                assert!(
                    beeline <= 1.02 * new.free_speed * now
                        || new.exit.is_none()
                        || was_outside[new.id as usize],
                    "{new:?} outran their speed"
                );
            }
        }
        before = after;
    }
    let results = simulation.results().unwrap();
    let out = before.iter().filter(|person| person.exit.is_some()).count() as u32;
    let fallen = before.iter().filter(|person| person.casualty_time_s.is_some()).count() as u32;
    assert_eq!(
        (results.evacuated, results.casualties, results.remaining),
        (out, fallen, results.people - out - fallen)
    );
    assert_eq!(results.exits.iter().map(|exit| exit.count).sum::<u32>(), out);
    results
}

fn wall() -> impl Strategy<Value = Wall> {
    // Tenths of a meter, so that many walls run through the centers and corners of cells.
    let point =
        || (10..110, -5..85).prop_map(|(x, y)| DVec2::new(f64::from(x), f64::from(y)) / 10.0);
    [point(), point()].prop_filter("a wall has a length", |[from, to]| from != to)
}

/// The open squares of a maze of 9 × 7 that can be walked to from `start`.
fn connected(open: &HashSet<(i32, i32)>, start: (i32, i32)) -> HashSet<(i32, i32)> {
    let (mut found, mut pending) = (HashSet::new(), vec![start]);
    while let Some((x, y)) = pending.pop() {
        if open.contains(&(x, y)) && found.insert((x, y)) {
            pending.extend([(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)]);
        }
    }
    found
}

proptest! {
    #![proptest_config(Config { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn among_thin_walls_nobody_is_lost_shares_a_cell_crosses_a_wall_or_outruns_their_speed(
        walls in prop::collection::vec(wall(), 0..7),
        profile in prop::sample::select(&["measured", "design", "paper"][..]),
        count in 1..250,
        delay in 0..20,
        seed: u32,
    ) {
        let obstacles: Vec<String> = walls.iter().map(|[a, b]| format!("{{ line = [{a}, {b}], width = 0.004 }}")).collect();
        let scenario = scenario(&format!(
            "seed = {seed}\ntime_limit = {}\nmodel.profile = '{profile}'
             floors = [{{ walkable = {{ rect = [0, 0, 12, 8] }}, obstacles = [{}] }}]
             exits = [{{ name = 'side', area = {{ rect = [0, 3, 0.4, 5] }}, repeat = {{ count = 2, step = [11.6, 0] }} }}]
             [[crowds]]
             area = {{ rect = [0, 0, 12, 8] }}\ncount = {count}\ndelay = {{ uniform = [0, {delay}] }}
             exit = {{ side-1 = 0.4, side-2 = 0.4, nearest = 0.2 }}",
            if profile == "paper" { 100 } else { 3600 },
            obstacles.join(", "),
        ));
        let results = run_watching(&scenario, &walls, |at| at.cmpgt(DVec2::ZERO).all() && at.x < 12.0 && at.y < 8.0);
        // The published rules have no way out of a deadlock.
        prop_assert!(profile == "paper" || results.remaining == results.trapped);
    }

    #[test]
    fn whatever_changes_during_a_run_everyone_who_is_not_cut_off_gets_out(
        walls in prop::collection::vec(wall(), 0..4),
        congestion in prop::sample::select(&["ignore", "avoid", "reroute"][..]),
        closed in prop::sample::select(&["[]", "[[0, 20]]", "[[5, inf]]", "[[3, 6], [9, 40]]"][..]),
        course in prop::sample::select(&["", ", end = 30", ", growth = 0.1, max_radius = 3"][..]),
        (x, y, start) in (1..11, 1..7, 0..15),
        group_size in 1..6,
        seed: u32,
    ) {
        let obstacles: Vec<String> = walls.iter().map(|[a, b]| format!("{{ line = [{a}, {b}], width = 0.004 }}")).collect();
        let scenario = scenario(&format!(
            "seed = {seed}\nmodel.congestion = '{congestion}'
             floors = [{{ walkable = {{ rect = [0, 0, 12, 8] }}, obstacles = [{}] }}]
             exits = [{{ area = {{ rect = [0, 3, 0.4, 5] }}, max_flow = 1 }}, {{ area = {{ rect = [11.6, 3, 12, 5] }}, closed = {closed} }}]
             hazards = [{{ center = [{x}, {y}], inner_radius = 1, start = {start}{course} }}]
             waypoints = [{{ name = 'stop', area = {{ rect = [0, 6, 0.8, 8] }}, dwell = 2 }}]
             crowds = [{{ area = {{ rect = [0, 0, 12, 8] }}, count = 120, group_size = {group_size}, exit = {{ exit-1 = 0.5, exit-2 = 0.5 }} }}]
             sources = [{{ area = {{ rect = [0, 0, 0.8, 0.8] }}, rate = 3, count = 30, via = ['stop'] }}]",
            obstacles.join(", "),
        ));
        let results = run_watching(&scenario, &walls, |at| at.cmpgt(DVec2::ZERO).all() && at.x < 12.0 && at.y < 8.0);
        prop_assert!(results.remaining == results.trapped && results.simulated_s < 1000.0, "{results:?}");
    }

    #[test]
    fn in_a_packed_maze_exactly_those_who_can_reach_an_exit_do(
        squares in prop::collection::vec((prop::bool::weighted(0.75), 0..3usize), 63),
        seed: u32,
    ) {
        let exits = [(0, 0), (8, 6), (8, 0)];
        let spots = || (0..63).map(|index| (index % 9, index / 9)).zip(&squares);
        let open: HashSet<_> = spots().filter(|(_, square)| square.0).map(|(spot, _)| spot).chain(exits).collect();
        let center = |(x, y): (i32, i32)| (DVec2::new(x.into(), y.into()) + 0.5) * CELL;
        let rect = |spot| format!("{{ polygon = {:?} }}", [[-1., -1.], [1., -1.], [1., 1.], [-1., 1.]].map(|to| (center(spot) + DVec2::from(to) * 0.2).to_array()));

        let walkable: Vec<String> = spots().filter(|(spot, _)| open.contains(spot)).map(|(spot, _)| rect(spot)).collect();
        let mut text = format!("seed = {seed}\n[[floors]]\nwalkable = [{}]\n", walkable.join(", "));
        let mut cut_off = 0;
        for (index, exit) in exits.into_iter().enumerate() {
            let members = spots().filter(|(spot, square)| **square == (true, index) && !exits.contains(spot));
            let members: Vec<_> = members.map(|(spot, _)| spot).collect();
            cut_off += members.iter().filter(|&spot| !exits.iter().any(|&exit| connected(&open, exit).contains(spot))).count() as u32;
            let positions: Vec<_> = members.into_iter().map(|spot| center(spot).to_array()).collect();
            text += &format!("[[exits]]\narea = {}\n[[crowds]]\npositions = {positions:?}\nexit = 'exit-{}'\n", rect(exit), index + 1);
        }
        let results = run_watching(&scenario(&text), &[], |at| open.contains(&((at.x / CELL) as i32, (at.y / CELL) as i32)));
        prop_assert_eq!((results.remaining, results.trapped), (cut_off, cut_off));
    }
}

/// Checks over 20 seeds and both profiles that each exit gets just the people who chose it.
fn assert_all_get_through(mut scenario: Scenario, per_exit: u32) {
    for profile in ["measured", "design"] {
        scenario.set("model.profile", profile).unwrap();
        for seed in 1..=20 {
            let results = run_with_seed(&scenario, seed);
            assert!(
                results.exits.iter().all(|exit| exit.count == per_exit),
                "{profile}, seed {seed}: {:?}",
                results.exits
            );
        }
    }
}

fn head_on(width: f64, count: u32) -> Scenario {
    scenario(&format!(
        "floors = [{{ walkable = {{ rect = [0, 0, 30, {width}] }} }}]
         exits = [{{ name = 'end', area = {{ rect = [0, 0, 0.4, 2] }}, repeat = {{ count = 2, step = [29.6, 0] }} }}]
         crowds = [
           {{ area = {{ rect = [1, 0, 14, 2] }}, count = {count}, exit = 'end-2' }},
           {{ area = {{ rect = [16, 0, 29, 2] }}, count = {count}, exit = 'end-1' }},
         ]"
    ))
}

#[test]
fn people_who_meet_head_on_in_a_corridor_of_one_cell_get_past_each_other() {
    assert_all_get_through(head_on(0.4, 1), 1);
    assert_all_get_through(head_on(0.4, 25), 25);
}

#[test]
fn a_hundred_against_a_hundred_get_through_a_corridor_of_two_meters() {
    assert_all_get_through(head_on(2.0, 100), 100);
    assert_all_get_through(Scenario::builtin("counterflow").unwrap(), 100);
}

#[test]
fn a_full_ring_in_which_everyone_waits_for_the_next_comes_loose() {
    // Everyone is bound for an exit a quarter turn further on, counterclockwise.
    let mut text = String::from(
        "[[floors]]
         walkable = [{ rect = [0, 0, 2.4, 2.4], except = { rect = [0.4, 0.4, 2, 2] } },
                     { rect = [2.4, 0.4, 3.2, 0.8], repeat = { count = 4, around = [1.2, 1.2] } }]
         [[exits]]
         name = 'spur'
         area = { rect = [2.8, 0.4, 3.2, 0.8] }
         repeat = { count = 4, around = [1.2, 1.2] }\n",
    );
    for side in 0..4 {
        let repeat = format!("{{ count = 1, around = [1.2, 1.2], start = {} }}", 90 * side);
        let area = format!("{{ rect = [0.4, 0, 2.4, 0.4], repeat = {repeat} }}");
        text += &format!(
            "[[crowds]]\narea = {area}\ncount = 5\nexit = 'spur-{}'\n",
            (side + 1) % 4 + 1
        );
    }
    assert_all_get_through(scenario(&text), 5);
}
