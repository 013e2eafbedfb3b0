//! People queue for services in order, choose the shortest line, and wait as queueing theory says.

use throng::Scenario;

use crate::helpers::{
    Desk, MOVEMENTS, assert_near, point, rect, run, run_with_seed, scenario, start,
};

/// Erlang's C formula: the mean wait of an M/M/c queue.
fn erlang_wait(servers: u32, rate: f64, time: f64) -> f64 {
    let (load, servers) = (rate * time, f64::from(servers));
    let blocking = (1..=servers as u32).fold(1.0, |b, n| load * b / (f64::from(n) + load * b));
    let waiting = blocking / (1.0 - load / servers * (1.0 - blocking));
    waiting * time / (servers - load)
}

/// An M/M/c queue that is open for so many seconds.
fn desk(turn: f64, servers: u32, rate: f64, time: f64, end: f64) -> Scenario {
    scenario(&format!(
        "time_limit = 86400
         floors = [{{ walkable = {} }}]\nexits = [{{ area = {} }}]
         services = [{{ name = 'desk', area = {}, servers = {servers}, time = {{ exponential = {time} }} }}]
         sources = [{{ area = {}, rate = {rate}, end = {end}, arrivals = 'random', via = ['desk'] }}]",
        rect(turn, [0.0, 0.0, 20.0, 10.0]),
        rect(turn, [19.0, 0.0, 20.0, 10.0]),
        rect(turn, [15.0, 3.0, 16.0, 4.0 + 0.8 * f64::from(servers - 1)]),
        rect(turn, [0.0, 2.0, 2.0, 8.0]),
    ))
}

fn mean_wait(desk: &Scenario, seed: u64) -> f64 {
    run_with_seed(desk, seed).services[0].mean_wait_s.unwrap()
}

#[test]
fn mean_waits_follow_erlangs_formula() {
    for (turn, servers, load, time) in
        [(0.0, 1, 0.7, 30.0), (30.0, 2, 0.75, 40.0), (45.0, 4, 0.8, 60.0), (0.0, 8, 0.85, 90.0)]
    {
        let rate = load * f64::from(servers) / time;
        // One wait goes with the next, so it takes some 30,000 for their mean to settle.
        let (day, seeds) =
            (desk(turn, servers, rate, time, 80_000.0), (30_000.0 / (rate * 80_000.0)).ceil());
        let found = (0..seeds as u64).map(|seed| mean_wait(&day, seed)).sum::<f64>() / seeds;
        let expected = erlang_wait(servers, rate, time);
        assert_near(found, expected, 0.15 * expected);
    }
}

#[test]
fn with_the_same_draws_people_who_steer_wait_as_long() {
    let mut desk = desk(20.0, 3, 0.06, 40.0, 8000.0);
    let on_the_grid = mean_wait(&desk, 1);
    desk.set("model.movement", "steering").unwrap();
    assert_near(mean_wait(&desk, 1), on_the_grid, 0.05 * on_the_grid);
}

#[test]
fn eight_equal_lanes_share_the_load() {
    for (movement, arrivals) in
        [("layered", "steady"), ("layered", "random"), ("steering", "random")]
    {
        let results = run(&format!(
            "model = {{ profile = 'design', movement = '{movement}' }}
             floors = [{{ walkable = {{ rect = [0, 0, 50, 30] }}, obstacles = {{ rect = [30, -1, 33, 31], except = {{ rect = [29, 7.6, 34, 8.4], repeat = {{ count = 8, step = [0, 2] }} }} }} }}]
             exits = [{{ area = {{ rect = [49, 13, 50, 17] }} }}]
             services = [{{ name = 'lane', area = {{ rect = [30, 7.6, 31, 8.4] }}, time = 8, repeat = {{ count = 8, step = [0, 2] }} }}]
             sources = [{{ area = {{ rect = [0, 13, 2, 17] }}, rate = 0.8, count = 1440, arrivals = '{arrivals}', via = ['lane'] }}]"
        ));
        assert_eq!(results.evacuated, 1440);
        for lane in &results.services {
            assert_near(f64::from(lane.served) / 14.4, 12.5, 4.5);
            assert!(lane.p95_wait_s < Some(30.0), "{movement}: {lane:?}");
        }
    }
}

#[test]
fn four_cubicles_serve_four_at_a_time_in_the_order_of_arrival() {
    for (movement, people) in [("layered", 300), ("steering", 48)] {
        let mut simulation = start(&scenario(&format!(
            "time_limit = 10000\nmodel = {{ profile = 'design', movement = '{movement}' }}
             floors = [{{ walkable = {{ rect = [0, 0, 40, 30] }} }}]\nexits = [{{ area = {{ rect = [39, 0, 40, 6] }} }}]
             services = [{{ name = 'toilets', area = {{ rect = [18, 29.2, 22, 30] }}, servers = 4, time = 90 }}]
             sources = [{{ area = {{ rect = [0, 0, 2, 6] }}, rate = 1, count = {people}, speed = 1.3, via = ['toilets'] }}]"
        )));
        let results = simulation.run().unwrap();
        let (serving, walking) = (f64::from(people) * 90.0 / 4.0, 65.0 / 1.3);
        assert_near(results.evacuation_time_s, serving + walking, 0.02 * serving);
        // Someone who walks past a few others on the way in is served a round or two early at the most.
        for person in simulation.people().unwrap() {
            assert_near(person.exit_time_s, f64::from(person.id / 4 + 1) * 90.0 + walking, 270.0);
        }
    }
}

#[test]
fn a_line_stands_where_it_is_drawn() {
    for (movement, turn) in MOVEMENTS.into_iter().flat_map(|it| [(it, 0.0), (it, 37.0)]) {
        let line = [[10.0, 18.0], [10.0, 10.0], [18.0, 10.0]].map(|it| point(turn, it));
        let mut simulation = start(&scenario(&format!(
            "model.movement = '{movement}'\nfloors = [{{ walkable = {} }}]\nexits = [{{ area = {} }}]
             services = [{{ name = 'desk', area = {}, time = 1000, line = {line:?} }}]
             sources = [{{ area = {}, rate = 0.5, count = 20, via = ['desk'] }}]",
            rect(turn, [0.0, 0.0, 20.0, 20.0]),
            rect(turn, [0.0, 0.0, 1.0, 3.0]),
            rect(turn, [9.5, 19.0, 10.5, 20.0]),
            rect(turn, [16.0, 0.0, 20.0, 2.0]),
        )));
        simulation.run_until(120.0).unwrap();
        for person in simulation.people().unwrap() {
            let [x, y] = point(-turn, person.position);
            let is_in_line =
                ((x - 10.0).abs() < 0.6 && y > 9.4) || ((y - 10.0).abs() < 0.6 && x > 9.4);
            assert!(is_in_line, "{movement}, {turn}°: {x:.1}, {y:.1}");
        }
    }
}

#[test]
fn each_persons_distance_and_time_in_line_are_in_their_row() {
    let desk = Desk::with_plan(
        "floors = [{ walkable = { rect = [0, 0, 41, 4] } }]\nexits = [{ area = { rect = [40, 0, 41, 4] } }]
         services = [{ name = 'desk', area = { rect = [20, 1.6, 20.8, 2.4] }, time = 60 }]
         sources = [{ area = { rect = [0, 1.6, 0.4, 2.4] }, rate = 0.1, count = 4, speed = 1, via = ['desk'] }]",
    );
    desk.throng("run plan.toml --out o").exits(0);
    let [distances, waits] =
        ["distance_m", "queue_s"].map(|it| desk.numbers("o/per_person.csv", it));
    for nth in 0..4 {
        assert_near(distances[nth], 40.0, 2.0);
        assert_near(waits[nth], 50.0 * nth as f64, 5.0);
    }
}
