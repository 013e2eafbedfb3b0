//! Which cells are connected to which exits.

use std::collections::HashSet;

use crate::model::grid::{Cell, Grid};
use crate::model::planning::ANY_EXIT;

/// The grid, split into the parts within which one can walk from anywhere to anywhere.
pub struct Reach {
    /// Counted from 1, or 0 where it is not walkable.
    part_of: Vec<u32>,
    sizes: Vec<u32>,
    /// Each part, with each goal that it holds.
    goals: HashSet<(u32, u32)>,
}

impl Reach {
    pub fn new(grid: &Grid) -> Self {
        let mut reach =
            Self { part_of: vec![0; grid.len()], sizes: vec![0], goals: HashSet::new() };
        for cell in grid.cells() {
            if grid.at(cell).is_walkable() && reach.part_of[cell.index()] == 0 {
                reach.flood(grid, cell);
            }
        }
        reach
    }

    fn flood(&mut self, grid: &Grid, start: Cell) {
        let (part, mut size, mut pending) = (self.sizes.len() as u32, 0, vec![start]);
        self.part_of[start.index()] = part;
        while let Some(cell) = pending.pop() {
            size += 1;
            if let exit @ 1.. = grid.at(cell).exit() {
                self.goals.extend([(part, exit), (part, ANY_EXIT)]);
            }
            for (_, next) in grid.steps(cell) {
                if self.part_of[next.index()] == 0 {
                    self.part_of[next.index()] = part;
                    pending.push(next);
                }
            }
        }
        self.sizes.push(size);
    }

    pub fn connects(&self, cell: Cell, goal: u32) -> bool {
        self.goals.contains(&(self.part_of[cell.index()], goal))
    }

    /// Whether a cell is one of the few that the grid cuts off in the tip of a sharp corner.
    pub fn is_sliver(&self, cell: Cell) -> bool {
        self.sizes[self.part_of[cell.index()] as usize] <= 3 && !self.connects(cell, ANY_EXIT)
    }
}
