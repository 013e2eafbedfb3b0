//! After the alarm and their response time, people drop whatever they do and leave.

use crate::helpers::{DOOR_FLOW, Desk, MOVEMENTS, assert_near, rect, run, scenario, start};

#[test]
fn nobody_misses_the_alarm_behind_a_stall() {
    for movement in MOVEMENTS {
        let results = run(&format!(
            "model.movement = '{movement}'\nalarm.at = 120
             floors = [{{ walkable = {{ rect = [0, 0, 40, 20] }}, obstacles = {{ rect = [8, 8, 11, 12] }} }}]
             exits = [{{ area = {{ rect = [39, 6, 40, 14] }} }}]
             waypoints = [{{ name = 'show', area = {{ rect = [0, 0, 30, 20] }}, dwell = 3600 }}]
             crowds = [{{ area = {{ rect = [12, 0, 30, 20] }}, count = 600, via = ['show'] }}]"
        ));
        assert_eq!(results.evacuated, 600, "{movement}");
        assert!(results.exits[0].first_s.unwrap() > 120.0);
        assert_near(results.rset_s, results.evacuation_time_s.unwrap() - 120.0, 1e-9);
        assert!(results.rset_s.unwrap() < 120.0, "{movement}: {:?}", results.rset_s);
    }
}

#[test]
fn the_alarm_empties_lines_servers_and_the_audience_and_stops_the_source() {
    for movement in MOVEMENTS {
        let results = run(&format!(
            "model.movement = '{movement}'\nalarm = {{ at = 100, response = {{ uniform = [5, 20] }} }}
             floors = [{{ walkable = {{ rect = [0, 0, 40, 20] }} }}]
             exits = [{{ area = {{ rect = [18, 0, 22, 0.4] }} }}]
             services = [{{ name = 'bar', area = {{ rect = [10, 19, 12, 20] }}, servers = 2, time = 500 }}]
             stages = [{{ name = 'show', area = {{ rect = [30, 0, 40, 20] }}, front = [[40, 5], [40, 15]] }}]
             sources = [{{ area = {{ rect = [0, 8, 2, 12] }}, rate = 1, end = 1000, via = [{{ bar = 0.3, none = 0.7 }}, 'show'] }}]"
        ));
        assert_eq!((results.people, results.evacuated), (100, 100), "{movement}");
        assert_eq!(results.services[0].served + results.services[0].unserved, 30);
        assert!(results.exits[0].first_s.unwrap() > 105.0);
        assert!(results.rset_s.unwrap() < 80.0, "{movement}: {:?}", results.rset_s);
    }
}

#[test]
fn those_who_still_wait_outside_at_the_alarm_are_turned_away() {
    let results = run("alarm.at = 20\nfloors = [{ walkable = { rect = [0, 0, 10, 0.8] } }]
         exits = [{ area = { rect = [9, 0, 10, 0.8] } }]
         sources = [{ area = { rect = [0, 0, 0.8, 0.8] }, rate = 10, count = 1000 }]");
    assert_eq!((results.people + results.turned_away, results.remaining), (200, 0));
    assert!(results.turned_away > 150 && results.evacuated == results.people);
}

#[test]
fn rset_at_one_door_is_the_response_the_first_walk_and_people_over_capacity() {
    let cases = [(0.0, 1.2, 200), (17.0, 0.9, 150), (45.0, 2.0, 400), (71.0, 1.5, 300)];
    for (movement, (turn, width, people)) in
        MOVEMENTS.into_iter().flat_map(|it| cases.map(|case| (it, case)))
    {
        let passage = |from, to| rect(turn, [from, 7.0, to, 7.0 + width]);
        let results = run(&format!(
            "model = {{ profile = 'design', movement = '{movement}' }}\nalarm = {{ at = 60, response = 30 }}
             floors = [{{ walkable = [{room}, {}] }}]\nexits = [{{ area = {} }}]
             crowds = [{{ area = {room}, count = {people} }}]",
            passage(14.0, 17.0),
            passage(16.0, 17.0),
            room = rect(turn, [0.0, 0.0, 15.0, 15.0]),
        ));
        let by_hand = 30.0 + 1.5 / 1.34 + f64::from(people) / (DOOR_FLOW * width);
        assert_near(results.rset_s, by_hand, 0.05 * by_hand);
    }
}

#[test]
fn a_phased_alarm_reaches_each_floor_and_crowd_at_its_own_time() {
    let mut simulation = start(&scenario(
        "alarm = { at = 10, response = 5 }
         floors = [{ walkable = { rect = [0, 0, 4, 4] } }, { name = 'top', walkable = { rect = [0, 0, 4, 4] }, alarm_delay = 100, response = 20 }]
         exits = [{ area = { rect = [3.6, 0, 4, 4] } }, { floor = 'top', area = { rect = [3.6, 0, 4, 4] } }]
         occupants = [{ name = 'sleeper', response = 300 }]
         crowds = [{ positions = [[3, 1]] }, { positions = [[3, 3]], alarm_delay = 50 },
           { floor = 'top', positions = [[3, 1]] }, { floor = 'top', positions = [[3, 2]], occupants = 'sleeper' },
           { floor = 'top', positions = [[3, 3]], occupants = 'sleeper', alarm_delay = 0, response = 1 }]",
    ));
    assert_near(simulation.run().unwrap().rset_s, 401.0, 1.0);
    for (person, sets_off) in simulation.people().unwrap().iter().zip([15, 65, 130, 410, 11]) {
        assert_near(person.exit_time_s, f64::from(sets_off) + 1.0, 1.0);
    }
}

/// The times at which 4,000 people set off, in order.
fn responses(quantity: &str) -> Vec<f64> {
    let desk = Desk::with_plan(format!(
        "alarm.response = {quantity}\nmaps.enabled = false
         floors = [{{ walkable = {{ rect = [0, 0, 40, 40] }} }}]\nexits = [{{ area = {{ rect = [39, 0, 40, 40] }} }}]
         crowds = [{{ area = {{ rect = [0, 0, 38, 40] }}, count = 4000 }}]"
    ));
    desk.throng("run plan.toml --until 0 --out o").exits(0);
    let mut times = desk.numbers("o/per_person.csv", "start_s");
    times.sort_by(f64::total_cmp);
    times
}

#[test]
fn response_times_follow_their_distributions() {
    // The 10th, 50th and 90th percentiles, by each distribution's formula.
    let log_normal = |mu: f64, sigma: f64| [-1.2816, 0.0, 1.2816].map(|z| (mu + sigma * z).exp());
    let weibull = |shape: f64, scale: f64| {
        [0.9f64, 0.5, 0.1].map(|above| scale * (-above.ln()).powf(1.0 / shape))
    };
    for (quantity, expected) in [
        ("{ exponential = 100, shift = 30 }", weibull(1.0, 100.0).map(|it| it + 30.0)),
        ("{ weibull = [2.5, 80] }", weibull(2.5, 80.0)),
        // Chi-squared with 6 degrees of freedom, times 10.
        ("{ gamma = [3, 20] }", [22.04, 53.48, 106.45]),
        (
            "{ lognormal_mean_sd = [60, 30] }",
            log_normal((60.0 / 1.25f64.sqrt()).ln(), 1.25f64.ln().sqrt()),
        ),
        ("{ lognormal_percentiles = [[10, 40], [90, 160]] }", [40.0, 80.0, 160.0]),
        ("'hotel-m1'", log_normal((900.0f64 * 1800.0).sqrt().ln(), 2f64.ln() / (2.0 * 2.3263))),
    ] {
        let times = responses(quantity);
        for (rank, expected) in [400, 2000, 3600].into_iter().zip(expected) {
            assert_near(times[rank], expected, 0.06 * expected);
        }
    }
    let night = responses("'imo-night'");
    assert!(night[0] >= 400.0 && night[3999] <= 700.0);
}
