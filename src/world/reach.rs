//! Which cells are connected to which goals.

use std::collections::{HashMap, HashSet};

use super::goals::Goal;
use crate::model::agents::occupants::OccupantType;
use crate::model::grid::{Cell, Direction, Grid};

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
    pub fn new(grid: &Grid, places: &HashMap<Goal, Vec<Cell>>, occupants: OccupantType) -> Self {
        let mut reach =
            Self { part_of: vec![0; grid.len()], sizes: vec![0], goals: HashSet::new() };
        let is_open =
            |cell| grid.at(cell).is_walkable() && occupants.may_use(grid.properties(cell));
        let mut one_way = Vec::new();
        for cell in grid.cells() {
            if is_open(cell) && !grid.at(cell).is_exit() && reach.part(cell) == 0 {
                reach.flood(grid, cell, occupants, &mut one_way);
            }
        }
        for (&goal, cells) in places {
            reach.goals.extend(cells.iter().map(|cell| (reach.part_of[cell.index()], goal)));
        }
        reach.goals.retain(|(part, _)| *part != 0);
        reach.pass_upstream(one_way);
        reach
    }

    /// Adds the moves that cannot be taken back to `one_way`.
    fn flood(
        &mut self,
        grid: &Grid,
        start: Cell,
        occupants: OccupantType,
        one_way: &mut Vec<[Cell; 2]>,
    ) {
        let (part, mut size, mut pending) = (self.sizes.len() as u32, 0, vec![start]);
        let moves_of = |cell| grid.moves_of(cell) & !grid.restrictions(cell, occupants.column);
        self.part_of[start.index()] = part;
        while let Some(cell) = pending.pop() {
            size += 1;
            for direction in Direction::among(moves_of(cell)) {
                let next = grid.destination(cell, direction);
                if self.part(next) == part || !occupants.may_use(grid.properties(next)) {
                } else if let Some(exit) = grid.exit(next).checked_sub(1) {
                    self.goals
                        .extend([(part, Goal::Exit(exit as usize)), (part, Goal::NearestExit)]);
                } else if moves_of(next) & direction.opposite().bit() == 0 {
                    one_way.push([cell, next]);
                } else {
                    self.part_of[next.index()] = part;
                    pending.push(next);
                }
            }
        }
        self.sizes.push(size);
    }

    /// A part also leads to whatever the parts behind its one-way moves lead to.
    fn pass_upstream(&mut self, one_way: Vec<[Cell; 2]>) {
        let mut upstream: HashMap<u32, HashSet<u32>> = HashMap::new();
        for [from, to] in one_way {
            upstream.entry(self.part(to)).or_default().insert(self.part(from));
        }
        let mut pending = Vec::from_iter(self.goals.iter().copied());
        while let Some((part, goal)) = pending.pop() {
            let before = upstream.get(&part).into_iter().flatten().map(|&other| (other, goal));
            pending.extend(before.filter(|&pair| self.goals.insert(pair)));
        }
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
