//! Which cells are connected to which goals.

use std::collections::HashSet;

use super::goals::Goal;
use crate::model::grid::{Cell, Grid};

/// The grid, split into the parts within which one can walk from anywhere to anywhere. Nobody
/// walks through an exit, so exits are in no part.
pub struct Reach {
    /// Counted from 1, or 0 for none.
    part_of: Vec<u32>,
    sizes: Vec<u32>,
    /// Each part, with each goal that it leads to.
    goals: HashSet<(u32, Goal)>,
}

impl Reach {
    pub fn new(grid: &Grid, waypoints: &[Vec<Cell>]) -> Self {
        let mut reach =
            Self { part_of: vec![0; grid.len()], sizes: vec![0], goals: HashSet::new() };
        for cell in grid.cells() {
            if grid.at(cell).is_walkable() && grid.at(cell).exit() == 0 && reach.part(cell) == 0 {
                reach.flood(grid, cell);
            }
        }
        for (index, cells) in waypoints.iter().enumerate() {
            reach.goals.extend(
                cells.iter().map(|cell| (reach.part_of[cell.index()], Goal::Waypoint(index))),
            );
        }
        reach
    }

    fn flood(&mut self, grid: &Grid, start: Cell) {
        let (part, mut size, mut pending) = (self.sizes.len() as u32, 0, vec![start]);
        self.part_of[start.index()] = part;
        while let Some(cell) = pending.pop() {
            size += 1;
            for (_, next) in grid.steps(cell) {
                if let Some(exit) = grid.at(next).exit().checked_sub(1) {
                    self.goals
                        .extend([(part, Goal::Exit(exit as usize)), (part, Goal::NearestExit)]);
                } else if self.part(next) == 0 {
                    self.part_of[next.index()] = part;
                    pending.push(next);
                }
            }
        }
        self.sizes.push(size);
    }

    pub fn part(&self, cell: Cell) -> u32 {
        self.part_of[cell.index()]
    }

    pub fn connects(&self, cell: Cell, goal: Goal) -> bool {
        self.goals.contains(&(self.part(cell), goal))
    }

    /// The goals that can be reached from any of `cells`.
    pub fn goals_from(&self, cells: impl Iterator<Item = Cell>) -> HashSet<Goal> {
        let parts: HashSet<u32> = cells.map(|cell| self.part(cell)).collect();
        self.goals.iter().filter(|(part, _)| parts.contains(part)).map(|(_, goal)| *goal).collect()
    }

    /// Whether a cell is one of the few that the grid cuts off in the tip of a sharp corner.
    pub fn is_sliver(&self, cell: Cell) -> bool {
        self.sizes[self.part(cell) as usize] <= 3 && !self.connects(cell, Goal::NearestExit)
    }
}
