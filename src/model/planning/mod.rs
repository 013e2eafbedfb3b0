//! A path layer per goal, by value iteration (Banerjee et al. 2009, section 3).
//!
//! The paper's value of a cell is V = γ^d, up to a constant, at walking distance d from the goal.
//! That underflows on a large map, so a layer holds d itself. Taking logarithms turns the backup
//! `V(s) ← max γ^t(a) V(s′)` of Algorithm 1 into `d(s) ← min t(a) + d(s′)`, with the same argmax.

pub mod cpu;
pub mod gpu;
#[cfg(test)]
mod tests;

use super::grid::{DIAGONAL, Direction, Grid, STRAIGHT, Terrain};

crate::gpu::shared_constants! {
    /// The distance of a cell with no route to the goal: V = 0.
    pub const UNREACHABLE: u32 = u32::MAX;
    /// The goal that every exit is part of. Any other goal is the number of one exit.
    pub const ANY_EXIT: u32 = 0;
    /// What it costs to cross a cell of an exit other than one's own. Whoever steps there is out,
    /// so routes go around it if they can.
    pub const TOLL: u32 = 10_000 * STRAIGHT;
}

/// What to plan.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub grid: &'a Grid,
    /// The goal of each layer.
    pub goals: &'a [u32],
    /// [`DIAGONAL`] in the semi-Markov process of section 3.2, [`STRAIGHT`] in the plain one.
    pub diagonal_cost: u32,
    /// [`TOLL`], or 0 for pure distances.
    pub toll: u32,
}

impl<'a> Problem<'a> {
    /// The shortest walks over the grid, with no other cost.
    pub fn distances(grid: &'a Grid, goals: &'a [u32]) -> Self {
        Self { grid, goals, diagonal_cost: DIAGONAL, toll: 0 }
    }

    /// The duration t(a) of an action.
    fn step_cost(&self, direction: Direction) -> u32 {
        if direction.is_diagonal() { self.diagonal_cost } else { STRAIGHT }
    }

    /// What it costs to be in a cell that is not the goal.
    fn toll_of(&self, ground: Terrain) -> u32 {
        if ground.exit() == 0 { 0 } else { self.toll }
    }
}

pub fn is_goal(ground: Terrain, goal: u32) -> bool {
    ground.exit() != 0 && (goal == ANY_EXIT || goal == ground.exit())
}
