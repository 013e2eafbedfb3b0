//! What a stair holds, how floors merge on it, and when it is closed.

use throng::Results;

use crate::helpers::{DOOR_FLOW, assert_near, point, rect, run, scenario, start};

/// Floors 1 and 2 over a street, with a dog-leg stair from each that has these keys, and 200 people on each.
/// The `door` into each landing is a rectangle.
fn tower(degrees: f64, [width, well]: [f64; 2], door: [f64; 4], keys: &str) -> String {
    let (at, apart) = (|corners| rect(degrees, corners), width + well);
    let path = [[0.0, 0.0], [4.0, 0.0], [4.0, apart], [0.0, apart]].map(|it| point(degrees, it));
    let (room, landing) =
        (at([-14.0, -6.0, -2.6, 8.0]), at([-2.4, -width / 2.0, 0.0, apart + width / 2.0]));
    format!(
        "model.profile = 'design'
        shapes = {{ landing = {landing}, storey = [{room}, {landing}, {}] }}
        floors = [{{ name = '0', walkable = {} }}, {{ name = '1', walkable.shape = 'storey' }}, {{ name = '2', walkable.shape = 'storey' }}]
        stairs = [
            {{ name = 'lower', lower = '0', upper = '1', path = {path:?}, width = {width}, {keys} }},
            {{ name = 'upper', lower = '1', upper = '2', path = {path:?}, width = {width}, {keys} }},
        ]
        exits = [{{ area = {} }}]
        crowds = [{{ floor = '1', area = {room}, count = 200 }}, {{ floor = '2', area = {room}, count = 200 }}]\n",
        at(door),
        at([-4.0, -2.0, 0.0, 5.0]),
        at([-4.0, -2.0, -3.0, 5.0]),
    )
}

const DOOR: [f64; 4] = [-2.7, 0.2, -2.3, 1.4];

fn passed(results: &Results, stair: &str, end: &str) -> f64 {
    results.openings.iter().find(|it| it.name == stair && it.kind == end).unwrap().count.into()
}

#[test]
fn nobody_skips_a_flight_however_near_the_next_one_is() {
    for nth in 0..24 {
        let (degrees, well) = (15.5 * f64::from(nth), [0.0, 0.2][nth as usize % 2]);
        let text = tower(degrees, [1.8, well], DOOR, "")
            .replace("count = 200", "count = 30, speed = 1.34");
        // Down one flight of 3.1 m to the newel, back along the other, and 3 m to the exit.
        assert!(run(&text).exits[0].first_s > Some(2.0 * 3.1 / 0.69 + 3.0 / 1.34), "at {degrees}°");
    }
}

#[test]
fn a_stair_and_a_landing_hold_no_more_than_their_density() {
    for (degrees, keys, most) in [(0.0, "", 3.0), (20.0, "", 3.0), (45.0, "max_density = 2", 2.0)] {
        let on_stair = rect(degrees, [0.02, -1.0, 5.0, 3.0]);
        let blocked = tower(degrees, [1.2, 0.2], DOOR, keys)
            .replace("exits = [{", "exits = [{ max_flow = 0.5,");
        let results = run(&format!(
            "{blocked}zones = [{{ floor = '1', area.shape = 'landing', max_density = 2.5 }}]
            areas = [{{ floor = '2', area = {on_stair} }}, {{ floor = '1', area.shape = 'landing' }}]"
        ));
        assert_eq!(results.evacuated, 400);
        // An area is measured by its cells, which have up to a tenth more or less than its true size.
        assert_near(results.areas[0].max_density, most, 0.1 * most);
        assert_near(results.areas[1].max_density, 2.5, 0.3);
    }
}

#[test]
fn a_floor_and_the_stair_from_above_merge_half_and_half_wherever_the_door_is() {
    let (by_the_foot, by_the_head, no_wall) =
        ([-2.7, -0.6, -2.3, 0.3], [-2.7, 0.8, -2.3, 2.0], [-2.7, -0.6, -2.3, 2.0]);
    for (degrees, door) in
        [(0.0, by_the_foot), (0.0, by_the_head), (33.0, by_the_head), (70.0, no_wall)]
    {
        let mut simulation = start(&scenario(&tower(degrees, [1.2, 0.2], door, "")));
        let [early, late] = [60.0, 180.0].map(|seconds| {
            simulation.run_until(seconds).unwrap();
            simulation.results().unwrap()
        });
        let [from_above, all] = [("upper", "stair foot"), ("lower", "stair head")]
            .map(|(stair, end)| passed(&late, stair, end) - passed(&early, stair, end));
        assert_near(from_above / all, 0.5, 0.1);
        assert_near(all / 120.0, 1.1 * 1.2, 0.1 * 1.1 * 1.2);
    }
}

#[test]
fn crowds_that_meet_on_full_stairs_get_past_each_other() {
    let text =
        tower(20.0, [1.2, 0.2], DOOR, "").replace("count = 200", "count = 60, exit = 'exit-1'");
    let roof = format!(
        "}}, {{ name = 'roof', floor = '2', area = {} }}]\n",
        rect(20.0, [-14.0, -6.0, -13.0, 8.0])
    );
    let climbers = format!(
        "crowds = [{{ area = {}, count = 60, exit = 'roof' }}, ",
        rect(20.0, [-3.0, -2.0, 0.0, 5.0])
    );
    let text = text.replace("}]\n        crowds = [", &format!("{roof}{climbers}"));
    for seed in 1..=5 {
        assert_eq!(run(&format!("seed = {seed}\n{text}")).evacuated, 180);
    }
}

#[test]
fn nobody_steps_onto_a_closed_stair_and_those_on_it_go_on() {
    let mut simulation = start(&scenario(&tower(20.0, [1.2, 0.2], DOOR, "closed = [[20, 90]]")));
    let [closing, opening, end] = [19.9, 89.9, 3600.0].map(|seconds| {
        simulation.run_until(seconds).unwrap();
        simulation.results().unwrap()
    });
    let entered = passed(&closing, "lower", "stair head");
    assert!(f64::from(closing.evacuated) < entered);
    assert_eq!([passed(&opening, "lower", "stair head"), opening.evacuated.into()], [entered; 2]);
    assert_eq!(end.evacuated, 400);
}

/// 200 people on one of two floors, which a straight stair of 1 m with these keys joins.
fn straight(degrees: f64, keys: &str, [from, to]: [&str; 2], crowd: &str) -> String {
    let at = |corners| rect(degrees, corners);
    let far = if to == "high" { [15.0, -5.0, 16.0, 5.0] } else { [-10.0, -5.0, -9.0, 5.0] };
    format!(
        "shapes = {{ low = {}, high = {} }}
        floors = [{{ name = 'low', walkable.shape = 'low' }}, {{ name = 'high', walkable.shape = 'high' }}]
        stairs = [{{ lower = 'low', upper = 'high', path = {:?}, width = 1, {keys} }}]
        exits = [{{ floor = '{to}', area = {} }}]
        crowds = [{{ floor = '{from}', area.shape = '{from}', {crowd} }}]",
        at([-10.0, -5.0, 0.0, 5.0]),
        at([8.0, -5.0, 16.0, 5.0]),
        [[0.0, 0.0], [8.0, 0.0]].map(|it| point(degrees, it)),
        at(far),
    )
}

#[test]
fn an_escalator_delivers_its_rate_at_any_angle() {
    for degrees in [0.0, 20.0, 45.0, 111.0] {
        let results = run(&straight(
            degrees,
            "flow_up = 1.25, speed_up = 0.5",
            ["low", "high"],
            "count = 200",
        ));
        assert_near(80.0 / (results.t90_s.unwrap() - results.t50_s.unwrap()), 1.25, 0.08);
    }
}

#[test]
fn riser_and_tread_give_the_speed_and_the_flow_of_the_sfpe_handbook() {
    for (riser, tread, k) in
        [(0.191, 0.254, 1.0), (0.178, 0.279, 1.08), (0.165, 0.305, 1.16), (0.165, 0.33, 1.23)]
    {
        let down = |keys: &str, crowd| run(&straight(0.0, keys, ["high", "low"], crowd));
        let steps = format!("riser = {riser}, tread = {tread}");
        assert_near(down(&steps, "count = 200").openings[1].limit_per_s, 0.94 * k, 0.015);
        // The handbook's speed is along the slope. The walk on the floors is the same at any speed of the stair.
        let [slow, quick] = [&steps, "speed_down = 2"]
            .map(|keys| down(keys, "count = 1, speed = 1.34").evacuation_time_s.unwrap());
        let expected = 8.0 * f64::hypot(riser, tread) / tread / (0.85 * k);
        assert_near(slow - quick + 8.0 / 2.0, expected, 0.03 * expected);
    }
    let refusal = |keys| {
        throng::Scenario::from_toml(&straight(0.0, keys, ["high", "low"], "count = 1"))
            .unwrap_err()
            .to_string()
    };
    assert!(refusal("riser = 170, tread = 280").contains("riser"));
    assert!(refusal("riser = 0.17").contains("needs both"));
}

#[test]
fn a_doorway_right_at_the_foot_of_a_wider_stair_keeps_its_own_limit() {
    for (degrees, x) in [0.0, 20.0, 45.0, 77.0]
        .into_iter()
        .flat_map(|it| [-0.05, -0.1, -0.15, -0.3].map(|x| (it, x)))
    {
        let jambs = [[x, -6.0, x + 0.05, -0.3], [x, 0.3, x + 0.05, 6.0]]
            .map(|it| rect(degrees, it))
            .join(", ");
        let text = straight(degrees, "", ["high", "low"], "count = 100")
            .replace("shape = 'low' }", &format!("shape = 'low', obstacles = [{jambs}] }}"));
        assert!(
            run(&format!("model.profile = 'design'\n{text}")).exits[0].flow_per_s
                < Some(1.05 * 0.6 * DOOR_FLOW),
            "at {degrees}°, {x} m"
        );
    }
}
