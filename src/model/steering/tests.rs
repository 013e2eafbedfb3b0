use geo::{Contains, Line};
use glam::{DVec2, Vec2, vec2};

use super::predict::time_to_collision;
use super::*;
use crate::simulation::{Device, Simulation};
use crate::testing::start;
use crate::verify;

#[test]
fn the_time_to_a_collision_is_the_first_root_of_equation_1() {
    // 6 m apart along the line of approach and 0.6 m across it, they touch after 6 − 0.8 m.
    assert!((time_to_collision(vec2(6.0, 0.6), vec2(2.6, 0.0), 1.0) - 2.0).abs() < 1e-5);
    assert_eq!(time_to_collision(vec2(6.0, 1.1), vec2(2.6, 0.0), 1.0), FORESIGHT);
    assert_eq!(time_to_collision(vec2(6.0, 0.0), vec2(-2.6, 0.0), 1.0), FORESIGHT);
}

#[test]
fn one_sees_the_half_disc_ahead_but_not_behind_walls_or_people() {
    let mut simulation = start(
        "model.movement = 'steering'
        floors = [{ walkable = { rect = [-15, -15, 15, 15] }, obstacles = { rect = [3, 3, 3.1, 6] } }]
        [[crowds]]
        positions = [[0, 0]]
        heading = 0
        speed = 0.05
        goals = [{ point = [14, 0] }]
        [[crowds]]
        positions = [[2, -2], [6, -6], [-3, 0], [5, 6], [9.5, 0], [10.8, 2], [1, 8]]
        radius = 0.5
        delay = 100
        goals = [{ wait = 1 }]",
        &Device::cpu(),
    );
    simulation.run_until(0.5).unwrap();
    let bodies = simulation.engine.snapshot().unwrap().bodies;
    assert_eq!(bodies.sights[0][..bodies.bodies[0].seen as usize], [1, 7, 5]);
}

#[test]
fn dropping_unused_ways_leaves_every_route_as_it_was() {
    let mut simulation = start("extends = 'doorway'", &Device::cpu());
    simulation.run_until(14.0).unwrap();
    let mut snapshot = simulation.engine.snapshot().unwrap();
    let routes = |it: &Bodies| Vec::from_iter(it.bodies.iter().map(|body| it.route_of(body)));
    let (before, size): (Vec<Vec<Vec2>>, _) =
        (routes(&snapshot.bodies), snapshot.bodies.ways.len());
    snapshot.bodies.drop_unused_ways(&snapshot.state.people);
    assert!(snapshot.bodies.ways.len() < size && before.iter().any(|it| !it.is_empty()));
    assert_eq!(routes(&snapshot.bodies), before);
}

/// Oblique thin walls, stairs, doors, fires and all the rest.
#[test]
fn in_random_scenarios_nobody_crosses_a_wall_and_whoever_can_gets_out() {
    let seeds = std::env::var("PROPTEST_CASES").map_or(16, |it| it.parse().unwrap());
    for seed in 1..=seeds {
        let scenario = verify::random::steered(seed).unwrap();
        let mut simulation = Simulation::new(&scenario, &Device::cpu()).unwrap();
        let mut before = simulation.people().unwrap();
        while !simulation.is_finished() {
            simulation.run_until(simulation.time() + 0.1).unwrap();
            let now = simulation.people().unwrap();
            for (from, to) in before
                .iter()
                .zip(&now)
                .filter(|(from, to)| from.has_entered && from.floor == to.floor)
            {
                let floor = scenario.spec().floors.iter().find(|it| *it.name == *to.floor).unwrap();
                let has_moved = DVec2::from(from.position).distance(to.position.into()) > 1e-3;
                let is_checked = has_moved && to.id % 4 == seed as u32 % 4;
                assert!(
                    !is_checked || floor.walkable.contains(&Line::new(from.position, to.position)),
                    "seed {seed}: {from:?} to {to:?}"
                );
            }
            before = now;
        }
        let results = simulation.results().unwrap();
        assert!(
            results.remaining == results.trapped || results.profile == "paper",
            "seed {seed} leaves {:?}\n{}",
            Vec::from_iter(simulation.engine.people().unwrap().iter().filter(|it| it.remains())),
            scenario.to_toml()
        );
    }
}
