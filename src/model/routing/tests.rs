use super::gpu::{FullSweeps, Planner};
use super::*;
use crate::testing::{builtin_world, gpu, world};

const OPEN_ROOM: &str = "
    floors = [{ walkable = { rect = [0, 0, 20, 12] } }]
    exits = [{ area = { rect = [0, 0, 0.4, 0.4] } }]
    crowds = [{ positions = [[5, 5]] }]";

/// Checks every distance in the open room against a formula of the columns and rows to go.
fn assert_distances(text: &str, formula: impl Fn(f64, f64) -> f64) {
    let world = world(text);
    let paths = cpu::plan(world.problem());
    for cell in world.grid.cells().filter(|&cell| world.grid.at(cell).is_walkable()) {
        let spot = world.layout.floors[0].spot(cell).as_dvec2();
        let (found, expected) = (
            f64::from(paths[cell.index()]) / f64::from(STRAIGHT),
            formula(spot.max_element(), spot.min_element()),
        );
        assert!((found - expected).abs() <= 1e-5 * expected, "{spot}: {found}, not {expected}");
    }
}

#[test]
fn a_diagonal_step_costs_the_square_root_of_two() {
    assert_distances(&format!("model.profile = 'paper'\n{OPEN_ROOM}"), |long, short| {
        long + (2f64.sqrt() - 1.0) * short
    });
}

#[test]
fn at_any_angle_distances_are_those_as_the_crow_flies() {
    let world = world(OPEN_ROOM);
    let paths = cpu::plan(world.problem());
    for cell in world.grid.cells().filter(|&cell| world.grid.at(cell).is_walkable()) {
        let expected = world.layout.floors[0].spot(cell).as_dvec2().length();
        let found = f64::from(paths[cell.index()]) / f64::from(STRAIGHT << world.rules.fine_bits());
        // Half a cell is what placing a person in one loses already.
        assert!((found - expected).abs() < 0.5, "{found}, not {expected}");
    }
}

#[test]
fn in_the_plain_process_every_step_costs_one() {
    assert_distances(&format!("model.diagonal_costs = false\n{OPEN_ROOM}"), |long, _| long);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn both_kinds_of_sweep_reach_the_distances_that_dijkstra_finds() {
    // The one route winds through every tile several times, and past an exit that takes a toll.
    let serpentine = r#"
        [[floors]]
        walkable = { rect = [0, 0, 16, 16] }
        obstacles = [
          { line = [[0, 0.4], [15.6, 0.4]], width = 0.05, repeat = { count = 20, step = [0, 0.8] } },
          { line = [[0.4, 0.8], [16, 0.8]], width = 0.05, repeat = { count = 19, step = [0, 0.8] } },
        ]
        [[exits]]
        area = { rect = [0, 0, 0.4, 0.4] }
        repeat = { count = 2, step = [8, 8] }
        [[crowds]]
        positions = [[1, 15], [2, 15]]
        exit = { exit-1-1 = 0.5, nearest = 0.5 }"#;
    for world in [world(serpentine), builtin_world("hall")] {
        let expected = cpu::plan(world.problem());
        let planner = Planner::alone(&gpu(), world.problem()).unwrap();
        planner.plan().unwrap();
        assert!(planner.read().unwrap() == expected);
        FullSweeps::new(&planner).unwrap().plan().unwrap();
        assert!(planner.read().unwrap() == expected);
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn layers_that_outgrow_a_binding_are_planned_in_batches() {
    // Five layers with the one to the nearest exit, and their slowness.
    let world = world("extends = 'hall-724'\nmodel.congestion = 'reroute'\nmodel.cell_size = 0.6");
    let (problem, cells) = (world.problem(), world.grid.len());
    let room = 2 * size_of::<u32>() as u64 * cells as u64;
    let planner = Planner::alone(&gpu().with_largest_binding(room), problem).unwrap();
    let (store, batch_size) = planner.parts();
    assert_eq!((problem.layers(), batch_size, store.is_in_texture()), (5, 2, true));

    let slowness = Vec::from_iter((0..cells as u32).map(|word| word % 7));
    store.write(store.starts.slowness, &slowness);
    planner.plan().unwrap();
    let mut expected = vec![0; problem.words()];
    cpu::replan(problem, &slowness, &mut expected);
    assert!(planner.read().unwrap() == expected);
}
