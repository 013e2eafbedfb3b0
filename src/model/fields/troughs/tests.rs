use std::sync::Arc;

use glam::DVec2;

use super::*;
use crate::model::time::Time;
use crate::testing::world;
use crate::world::World;

fn room(obstacles: &str, hazards: &str) -> Arc<World> {
    world(&format!(
        "floors = [{{ walkable = {{ rect = [0, 0, 40, 30] }}, obstacles = [{obstacles}] }}]
         exits = [{{ area = {{ rect = [0, 0, 1, 1] }} }}]
         crowds = [{{ positions = [[2, 2]] }}]
         hazards = [{hazards}]"
    ))
}

fn canvas(world: &World, seconds: f64) -> Canvas {
    let troughs = world.hazards.iter().map(|hazard| hazard.at(Time::from_seconds(seconds)));
    Canvas::new(troughs.collect(), world.grid.width, world.grid.len())
}

/// The position and the value, from 0 to 1, of every walkable cell.
fn values(world: &World, seconds: f64) -> Vec<(DVec2, f64)> {
    let layer = cpu::paint(&world.grid, &canvas(world, seconds));
    let value = |word: u32| {
        if word & CORE != 0 { 0.0 } else { (-f64::from(depth_of(word)) / f64::from(NAT)).exp() }
    };
    let walkable = world.grid.cells().filter(|&cell| world.grid.at(cell).is_walkable());
    walkable
        .map(|cell| (world.layout.locate(cell).1, value(trough_at(&layer, cell, HAZARDS))))
        .collect()
}

fn equation_4(d: f64, inner: f64, outer: f64, a: f64) -> f64 {
    if d <= inner { 0.0 } else { ((d - inner) / (outer - inner)).min(1.0).powf(a) }
}

/// Distances are kept to 1/64 of a cell, so a value may be that of a point 1.5 cm away.
fn assert_between(value: f64, formula: impl Fn(f64) -> f64) {
    assert!(
        formula(-0.015) - 1e-3 <= value && value <= formula(0.015) + 1e-3,
        "{value}, not {}",
        formula(0.0)
    );
}

#[test]
fn a_trough_has_the_values_of_equation_4() {
    let center = DVec2::new(20.13, 14.71);
    for (inner, outer, a) in
        [(1.5, 6.0, 1.0), (0.0, 3.0, 2.0), (4.0, 25.0, 0.5), (2.0, 8.0, 0.0), (1.0, 1.5, 5.0)]
    {
        let hazard = format!(
            "{{ center = {center}, inner_radius = {inner}, outer_radius = {outer}, intensity = {a} }}"
        );
        for (at, value) in values(&room("", &hazard), 0.0) {
            assert_between(value, |slack| equation_4(at.distance(center) + slack, inner, outer, a));
        }
    }
}

#[test]
fn the_values_of_64_troughs_multiply() {
    let centers: Vec<DVec2> = (0..64)
        .map(|nth| DVec2::new(f64::from(nth % 8) * 4.9 + 2.0, f64::from(nth / 8) * 3.7 + 2.0))
        .collect();
    let hazards: Vec<String> = centers
        .iter()
        .map(|at| format!("{{ center = {at}, inner_radius = 0.5, outer_radius = 5 }}"))
        .collect();
    for (at, value) in values(&room("", &hazards.join(", ")), 0.0) {
        assert_between(value, |slack| {
            centers
                .iter()
                .map(|center| equation_4(at.distance(*center) + slack, 0.5, 5.0, 1.0))
                .product()
        });
    }
}

#[test]
fn both_radii_grow_until_the_inner_one_is_at_its_greatest() {
    let world = room(
        "",
        "{ center = [20, 15], inner_radius = 1, outer_radius = 3, start = 10, growth = 0.25, max_radius = 6 }",
    );
    for (seconds, inner) in [(10.0, 1.0), (18.0, 3.0), (500.0, 6.0)] {
        for (at, value) in values(&world, seconds) {
            assert_between(value, |slack| {
                equation_4(at.distance(DVec2::new(20.0, 15.0)) + slack, inner, inner + 2.0, 1.0)
            });
        }
    }
}

#[test]
fn a_thin_wall_casts_a_shadow() {
    // Seen from the hazard, the wall hides all that is behind it within 45° of east.
    let world = room(
        "{ line = [[22, 13], [22, 17]], width = 0.01 }",
        "{ center = [20, 15], inner_radius = 3, outer_radius = 12 }",
    );
    for (at, value) in values(&world, 0.0) {
        let offset = at - DVec2::new(20.0, 15.0);
        if offset.x > 2.0 && offset.y.abs() < 0.6 * offset.x {
            assert_eq!(value, 1.0, "{at}");
        } else if offset.x < 2.0 || offset.y.abs() > 1.5 * offset.x {
            assert_between(value, |slack| equation_4(offset.length() + slack, 3.0, 12.0, 1.0));
        }
    }
}

#[test]
fn a_hazard_within_an_obstacle_reaches_out_of_it() {
    let world = room(
        "{ circle = [20, 15, 2.5] }",
        "{ center = [20, 15], inner_radius = 3, outer_radius = 8 }",
    );
    for (at, value) in values(&world, 0.0) {
        assert_between(value, |slack| {
            equation_4(at.distance(DVec2::new(20.0, 15.0)) + slack, 3.0, 8.0, 1.0)
        });
    }
}

#[test]
fn only_the_region_that_a_trough_covers_is_stored() {
    let world = room("", "{ center = [20, 15], inner_radius = 1, outer_radius = 2 }");
    let canvas = canvas(&world, 0.0);
    // 11 rows of at most two pages, with two words per cell.
    assert!(canvas.words - canvas.table.len() <= 11 * 2 * 2 * PAGE as usize);
}
