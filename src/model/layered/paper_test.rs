//! Holds the integer layers against the paper's own formulas, written out in f64.

use std::collections::HashSet;

use super::{Environment, commit, decide};
use crate::model::grid::{Cell, Direction, Grid};
use crate::model::routing;
use crate::scenario::builtin;
use crate::testing::world;

/// Algorithm 1, with line 7 as in section 3.2. `diagonal` is t(a) for a diagonal action.
fn value_iteration(grid: &Grid, goal: u32, gamma: f64, diagonal: f64) -> Vec<f64> {
    let mut value = vec![0.0; grid.len()];
    let mut states: Vec<Cell> = grid.cells().filter(|&cell| grid.at(cell).is_walkable()).collect();
    let diagonal_discount = gamma.powf(diagonal);
    loop {
        let mut delta: f64 = 0.0;
        for &s in &states {
            let v = value[s.index()];
            let backup = |(action, next): (Direction, Cell)| {
                let reward = if grid.exit(next) == goal { 1.0 } else { 0.0 };
                let is_diagonal = action.offset().element_product() != 0;
                reward + if is_diagonal { diagonal_discount } else { gamma } * value[next.index()]
            };
            value[s.index()] =
                grid.steps(s).chain([(Direction::STAY, s)]).map(backup).fold(0.0, f64::max);
            // Relative, since far from the goal all values are smaller than any fixed ε.
            delta =
                delta.max((v - value[s.index()]).abs() / value[s.index()].max(f64::MIN_POSITIVE));
        }
        if delta < 1e-9 {
            return value;
        }
        // The algorithm leaves the order of states open, and alternating it converges sooner.
        states.reverse();
    }
}

/// Eq. 2.
fn occupancy(grid: &Grid, occupied: &HashSet<Cell>, cell: Cell) -> f64 {
    if occupied.contains(&cell) {
        return 0.0;
    }
    let k = (0..9)
        .filter(|&direction| occupied.contains(&grid.neighbor(cell, Direction(direction))))
        .count();
    0.5f64.powi(k as i32)
}

/// Runs the six-door hall, and holds every decision against Eq. 1.
fn assert_same_moves(gamma: f64, diagonal_costs: bool) {
    let parameters = format!("[model]\ndiscount = {gamma}\ndiagonal_costs = {diagonal_costs}");
    let world = world(&builtin::text("hall").unwrap().replace("[model]", &parameters));
    let (grid, paths) = (&world.grid, routing::cpu::plan(world.problem()));
    let env = &Environment {
        rules: &world.rules,
        grid,
        paths: &paths,
        slowness: &[],
        air: &Default::default(),
        troughs: &[],
        journeys: &world.journeys,
        goals: &world.layers.goals,
    };
    let diagonal = if diagonal_costs { 2f64.sqrt() } else { 1.0 };
    let exit_of = |layer| {
        grid.cells()
            .find(|&cell| env.distance(layer, cell) == 0)
            .map(|cell| grid.exit(cell))
            .unwrap()
    };
    let values: Vec<Vec<f64>> =
        (0..4).map(|layer| value_iteration(grid, exit_of(layer), gamma, diagonal)).collect();

    // The paper's reward for the last step is not discounted, so a route that ends on a diagonal
    // is worth 1 − γ + γ^t where a pure distance gives γ^(t − 1). Closer than that is a near-tie.
    let last_step = (1.0 - gamma + gamma.powf(diagonal)).ln() - (diagonal - 1.0) * gamma.ln();
    let near_tie = last_step.abs() + 1e-4;

    let (mut state, mut turns) = (world.first_state(), Vec::new());
    let (mut decisions, mut exact) = (0, 0);
    for _ in 0..400 {
        state.advance_clock(env.rules);
        state.wake(std::slice::from_ref(&(0..state.people.len())), &mut turns);
        let woken = turns.clone();
        decide(env, &mut state, &mut turns);
        let occupied: HashSet<Cell> =
            state.people.iter().filter(|it| it.is_inside()).map(|it| it.cell).collect();
        for staying in &woken {
            let turn = turns.iter().find(|it| it.id == staying.id).unwrap_or(staying);
            let person = &state.people[turn.id as usize];
            let options = || grid.steps(person.cell).map(|(_, cell)| cell);
            // The paper's goal ties with the cells beside it. Ours is one step better.
            if options().any(|cell| grid.exit(cell) != 0) {
                continue;
            }
            let product = |cell: Cell| {
                values[person.layer as usize][cell.index()] * occupancy(grid, &occupied, cell)
            };
            let best = options().map(product).fold(0.0, f64::max);
            let ours = product(grid.neighbor(person.cell, turn.direction));
            assert_eq!(turn.moves(), best > 0.0, "{person:?}");
            assert!(ours >= best * (-near_tie).exp(), "{person:?} chose {ours} over {best}");
            decisions += 1;
            exact += usize::from(ours >= best * (1.0 - 1e-6));
        }
        commit::commit(env, &mut state, &mut turns);
    }
    assert!(decisions > 20_000 && exact * 100 >= decisions * 99, "{exact} of {decisions}");
}

#[test]
fn the_integer_layers_pick_the_moves_of_the_semi_markov_process() {
    assert_same_moves(0.9, true);
}

#[test]
fn the_integer_layers_pick_the_moves_of_the_plain_process() {
    assert_same_moves(0.9, false);
}

#[test]
fn the_integer_layers_pick_the_same_moves_where_a_step_outweighs_a_neighbor() {
    assert_same_moves(0.4, true);
}
