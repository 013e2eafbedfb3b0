//! How crowds spread, queue and glide. `throng validate` has the checks of flows and angles.

use std::collections::BTreeMap;

use crate::helpers::{Desk, assert_near, rect, scenario, start};

#[test]
fn a_crowd_behind_a_thin_wall_changes_nobodys_steps() {
    for (degrees, mode) in [(0.0, "ignore"), (17.0, "reroute"), (45.0, "avoid")] {
        let at = |corners| rect(degrees, corners);
        let walks = |behind: u32| {
            let mut simulation = start(&scenario(&format!(
                "model.congestion = '{mode}'
                floors = [{{ walkable = [{}, {}] }}]
                exits = [{{ area = {} }}, {{ area = {} }}]
                crowds = [{{ area = {}, count = 300 }}, {{ area = {}, count = {behind} }}]",
                at([0.0, 0.03, 40.0, 9.0]),
                at([0.0, -3.0, 40.0, -0.03]),
                at([39.0, 0.03, 40.0, 3.0]),
                at([0.0, -1.0, 1.0, -0.03]),
                at([0.0, 0.1, 20.0, 9.0]),
                at([2.0, -3.0, 40.0, -0.1]),
            )));
            [10.0, 25.0, 200.0].map(|seconds| {
                simulation.run_until(seconds).unwrap();
                simulation.people().unwrap()[..300].to_vec()
            })
        };
        assert!(walks(1) == walks(450), "at {degrees}°");
    }
}

#[test]
fn a_queue_at_a_door_is_round_at_any_angle() {
    for degrees in [0.0, 22.5, 45.0] {
        let at = |corners| rect(degrees, corners);
        let mut simulation = start(&scenario(&format!(
            "floors = [{{ walkable = [{}, {}] }}]
            exits = [{{ area = {} }}]
            crowds = [{{ area = {{ arc = [0, 0, 20, {}, {}], width = 16 }}, count = 1200 }}]",
            at([-30.0, -30.0, 0.0, 30.0]),
            at([-1.0, -0.6, 2.0, 0.6]),
            at([1.4, -0.6, 2.0, 0.6]),
            degrees + 90.0,
            degrees + 270.0,
        )));
        simulation.run_until(120.0).unwrap();
        // A sector's radius goes with the root of its people. That of a square's corner is 1.3 times that of its side.
        let mut sectors = [0.0f64; 6];
        for person in simulation.people().unwrap().iter().filter(|it| it.exit.is_none()) {
            let [x, y] = person.position;
            let bearing = (y.atan2(x).to_degrees() - degrees - 90.0).rem_euclid(360.0);
            sectors.get_mut((bearing / 30.0) as usize).into_iter().for_each(|it| *it += 1.0);
        }
        let mean = sectors.iter().sum::<f64>() / 6.0;
        sectors.iter().for_each(|people| assert_near((people / mean).sqrt(), 1.0, 0.1));
    }
}

/// Each person's speeds from frame to frame.
fn speeds(plan: &str, flags: &str, fps: f64) -> Vec<f64> {
    let desk = Desk::with_plan(plan);
    desk.throng(&format!("run plan.toml --backend cpu --trajectories t.csv --fps {fps}{flags}"))
        .exits(0);
    let (mut last, mut speeds) = (BTreeMap::new(), Vec::new());
    for row in desk.read("t.csv").lines().skip(1) {
        let fields = Vec::from_iter(row.split(',').take(4).map(|it| it.parse::<f64>().unwrap()));
        if let Some([x, y]) = last.insert(fields[1] as u32, [fields[2], fields[3]]) {
            speeds.push((fields[2] - x).hypot(fields[3] - y) * fps);
        }
    }
    speeds
}

#[test]
fn someone_who_glides_goes_at_their_own_speed_in_every_frame() {
    let plan = "floors = [{ walkable = { rect = [0, 0, 30, 2] } }]
        exits = [{ area = { rect = [29.6, 0, 30, 2] } }]
        crowds = [{ positions = [[1, 1]], speed = 1.2 }]";
    assert!(speeds(plan, "", 10.0).iter().filter(|it| **it == 0.0).count() > 100);
    for fps in [2.0, 10.0, 25.0] {
        // They start within half a second. A step shows up to a tick late, which is a third of its time.
        let speeds = &speeds(plan, " --glide", fps)[fps as usize..];
        speeds.iter().for_each(|speed| assert_near(*speed, 1.2, 0.4));
        assert_near(speeds.iter().sum::<f64>() / speeds.len() as f64, 1.2, 0.02);
    }
}

#[test]
fn in_a_crowd_nobody_glides_much_faster_than_they_walk() {
    let plan = "extends = 'room'\ncrowds = [{ name = 'more', area = { rect = [8, 0, 10, 8] }, count = 20 }]";
    let fastest =
        start(&scenario(plan)).people().unwrap().iter().map(|it| it.free_speed).fold(0.0, f64::max);
    assert!(speeds(plan, " --glide", 10.0).into_iter().all(|speed| speed < 1.5 * fastest));
}
