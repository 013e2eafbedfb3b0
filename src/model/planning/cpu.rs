//! The path layers by Dijkstra's algorithm: the fixed point of the sweeps, found another way.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::{Problem, UNREACHABLE, is_goal};

/// All layers, one after the other.
pub fn plan(problem: Problem) -> Vec<u32> {
    let mut paths = vec![UNREACHABLE; problem.goals.len() * problem.grid.len()];
    (paths.par_chunks_mut(problem.grid.len()).zip(problem.goals))
        .for_each(|(layer, &goal)| plan_layer(problem, goal, layer));
    paths
}

fn plan_layer(problem: Problem, goal: u32, layer: &mut [u32]) {
    let grid = problem.grid;
    let mut front = BinaryHeap::new();
    for cell in grid.cells().filter(|&cell| is_goal(grid.at(cell), goal)) {
        layer[cell.index()] = 0;
        front.push(Reverse((0u32, cell)));
    }
    while let Some(Reverse((distance, cell))) = front.pop() {
        if distance > layer[cell.index()] {
            continue;
        }
        for (direction, next) in grid.steps(cell) {
            let cost = problem.step_cost(direction) + problem.toll_of(grid.at(next));
            let offer = distance.saturating_add(cost);
            if offer < layer[next.index()] {
                layer[next.index()] = offer;
                front.push(Reverse((offer, next)));
            }
        }
    }
}
