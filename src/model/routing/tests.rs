use super::gpu::Planner;
use super::gpu::full_sweeps::FullSweeps;
use super::*;
use crate::model::agents::chance::hash;
use crate::model::fields::SLOWEST;
use crate::model::fields::troughs::{CORE, LASTING};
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

/// Slows down, frees or bars a patch of a few cells, and returns those that changed.
fn change_a_patch(grid: &Grid, draw: u32, slowness: &mut [u32]) -> Vec<Cell> {
    let slow = Vec::from_iter(grid.cells().filter(|it| slowness[it.index()] != 0));
    let floor = Vec::from_iter(grid.cells().filter(|&it| grid.at(it).is_walkable()));
    let (among, value) = match hash(draw) % 6 {
        0 | 1 if !slow.is_empty() => (slow, 0),
        2 => (floor, CORE),
        3 => (floor, CORE | LASTING),
        4 => (floor, hash(draw + 1) % SLOWEST),
        _ => (floor, 1 + hash(draw + 1) % 20),
    };
    let center = among[hash(draw + 2) as usize % among.len()];
    let around = grid.joints(center).map(|(_, cell)| cell).take(hash(draw + 3) as usize % 10);
    let patch = around.chain([center]);
    patch.filter(|it| std::mem::replace(&mut slowness[it.index()], value) != value).collect()
}

/// Changes random buildings patch by patch. `start` makes the first plan of each, and returns what mends it.
fn assert_mending_gives_the_new_plan<M: FnMut(Problem, &[u32], &[Cell]) -> Vec<u32>>(
    seeds: u32,
    start: impl Fn(Problem) -> M,
) {
    let mut different = 0;
    for seed in 1..=seeds {
        let world = world(&crate::verify::random::scenario(seed.into()));
        let problem = Problem { has_slowness: true, ..world.problem() };
        let (mut mend, mut slowness) = (start(problem), vec![0; world.grid.len()]);
        let mut expected = cpu::plan(problem);
        for nth in 0..12 {
            let changed = change_a_patch(&world.grid, 1000 * seed + 4 * nth, &mut slowness);
            let before = expected.clone();
            cpu::replan(problem, &slowness, &mut expected);
            assert!(mend(problem, &slowness, &changed) == expected, "seed {seed}, change {nth}");
            different += u32::from(before != expected);
        }
    }
    assert!(different > 6 * seeds, "only {different} changes mattered");
}

#[test]
fn mended_layers_have_the_bits_of_a_new_plan() {
    assert_mending_gives_the_new_plan(80, |problem| {
        let mut paths = cpu::plan(problem);
        move |problem: Problem, slowness: &[u32], changed: &[Cell]| {
            cpu::mend(problem, slowness, changed, &mut paths);
            paths.clone()
        }
    });
}

#[test]
#[ignore = "needs a GPU adapter"]
fn layers_that_the_device_mends_have_the_bits_of_a_new_plan() {
    assert_mending_gives_the_new_plan(12, |problem| {
        // Two layers at a time, so that some buildings take several batches.
        let room = 2 * size_of::<u32>() as u64 * problem.grid.len() as u64;
        let mut planner = Planner::alone(&gpu().with_largest_binding(room), problem).unwrap();
        planner.plan().unwrap();
        move |_: Problem, slowness: &[u32], _: &[Cell]| {
            let (store, _) = planner.parts();
            store.write(store.starts.slowness, slowness);
            planner.mend().unwrap();
            planner.read().unwrap()
        }
    });
}
