//! Arrival profiles, journeys that branch, stages, and crossings by direction.

use crate::helpers::{Desk, MOVEMENTS, assert_near, point, rect, run};

#[test]
fn a_gate_counts_each_way() {
    for movement in MOVEMENTS {
        let results = run(&format!(
            "model.movement = '{movement}'\nfloors = [{{ walkable = {{ rect = [0, 0, 30, 4] }} }}]
             exits = [{{ area = {{ rect = [0, 0, 1, 4] }} }}]\ndoors = [{{ from = [10, 0], to = [10, 4] }}]
             lines = [{{ from = [1.6, 0], to = [1.6, 4] }}]
             waypoints = [{{ name = 'show', area = {{ rect = [15, 0, 30, 4] }}, dwell = 600 }}]
             sources = [{{ area = {{ rect = [3, 0, 5, 4] }}, rate = 1, count = 100, via = ['show'] }}]"
        ));
        let ways = [&results.doors[0], &results.lines[0]].map(|it| (it.forward, it.backward));
        assert_eq!(ways, [(Some(100), Some(100)), (Some(0), Some(100))], "{movement}");
    }
}

#[test]
fn an_audience_is_densest_at_the_stage_and_leaves_when_the_show_ends() {
    for (movement, turn, density) in
        [("layered", 0.0, 4.0), ("layered", 33.0, 2.5), ("steering", 10.0, 3.0)]
    {
        let strips = [0.0, 8.0, 16.0].map(|x| {
            format!("{{ area = {}, start = 750, end = 800 }}", rect(turn, [x, 0.0, x + 4.0, 12.0]))
        });
        let people = (density * 12.0 * 20.0 * 0.75) as u32;
        let results = run(&format!(
            "model = {{ profile = 'design', movement = '{movement}' }}
             floors = [{{ walkable = {} }}]\nexits = [{{ area = {} }}]\nareas = [{}]
             stages = [{{ name = 'show', area = {}, front = {:?}, max_density = {density}, until = 800 }}]
             sources = [{{ area = {}, rate = 1.2, count = {people}, via = ['show'] }}]",
            rect(turn, [0.0, 0.0, 40.0, 12.0]),
            rect(turn, [39.0, 0.0, 40.0, 5.0]),
            strips.join(", "),
            rect(turn, [0.0, 0.0, 20.0, 12.0]),
            [[0.0, 0.0], [0.0, 12.0]].map(|it| point(turn, it)),
            rect(turn, [36.0, 6.0, 38.0, 12.0]),
        ));
        let [front, middle, back] = [0, 1, 2].map(|it| results.areas[it].mean_density.unwrap());
        assert!(front > middle && middle > back, "{movement}: {front}, {middle}, {back}");
        assert_near(front, 0.93 * density, 0.07 * density);
        assert!(results.evacuated == people && results.exits[0].first_s > Some(800.0));
    }
}

#[test]
fn journeys_branch_by_their_shares() {
    let results = run(
        "floors = [{ walkable = { rect = [0, 0, 30, 20] } }]\nexits = [{ area = { rect = [29, 0, 30, 20] } }]
         services = [{ name = 'till', area = { rect = [8, 19, 12, 20] }, servers = 4, time = 5 },
           { name = 'bar', area = { rect = [18, 19, 22, 20] }, servers = 4, time = 5 },
           { name = 'toilets', area = { rect = [12, 0, 16, 1] }, servers = 4, time = 5 }]
         journeys = [{ name = 'drink', via = ['till', { bar = 0.5, none = 0.5 }] }]
         sources = [{ area = { rect = [0, 8, 2, 12] }, rate = 0.5, count = 200, via = [{ drink = 0.6, toilets = 0.1, none = 0.3 }] }]",
    );
    assert_eq!(Vec::from_iter(results.services.iter().map(|it| it.served)), [120, 60, 20]);
}

fn arrivals(profile: &str, table: &[u8]) -> Vec<f64> {
    let desk = Desk::with_plan(format!(
        "floors = [{{ walkable = {{ rect = [0, 0, 10, 10] }} }}]\nexits = [{{ area = {{ rect = [9, 0, 10, 10] }} }}]
         sources = [{{ area = {{ rect = [0, 0, 2, 10] }}, profile = {profile} }}]"
    ))
    .with("arrivals.csv", table);
    desk.throng("run plan.toml --until 0 --out o").exits(0);
    desk.numbers("o/per_person.csv", "start_s")
}

#[test]
fn people_arrive_by_a_profile_from_a_list_or_a_table() {
    let listed = arrivals("[[0, 30], [600, 200], [1200, 0], [1800, 70]]", b"");
    let within = |from: f64| listed.iter().filter(|it| (from..from + 600.0).contains(it)).count();
    assert_eq!([0.0, 600.0, 1200.0, 1800.0].map(within), [30, 200, 0, 70]);
    for table in [
        "time,people\n0,30\n600,200\n1200,0\n1800,70\n",
        "\u{feff}Gate A\r\n\r\nTime (min);Arrivals\r\n0;30\r\n10;200\r\n20;0\r\n30;70\r\n;\r\n",
        "People\tTime\n30\t23:45\n200\t23:55\n0\t0:05\n70\t0:15",
    ] {
        assert_eq!(arrivals("{ file = 'arrivals.csv' }", table.as_bytes()), listed, "{table}");
    }
}
