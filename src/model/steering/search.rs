//! A* over the cells of a grid. Its tables are arrays that are kept between searches, which is much
//! faster than hashing the cells.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::model::grid::Cell;

#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Visit {
    /// Twice the number of the search that last reached the cell, plus 1 once it is expanded.
    stamp: u32,
    cost: u32,
    from: Cell,
}

pub struct Search {
    visits: Vec<Visit>,
    stamp: u32,
    /// Ordered by the estimated cost of the whole route, and then by that of the rest of it.
    open: BinaryHeap<Reverse<(u64, Cell)>>,
}

impl Search {
    pub fn new(cells: usize) -> Self {
        Self { visits: bytemuck::zeroed_vec(cells), stamp: 0, open: BinaryHeap::new() }
    }

    /// The cells from `start` to the first one that `arrives`. No cell is looked at twice, so if
    /// `estimate` can be too high by some factor, the route can be too long by that factor.
    pub fn route<Steps: Iterator<Item = (Cell, u32)>>(
        &mut self,
        start: Cell,
        steps: impl Fn(Cell) -> Steps,
        estimate: impl Fn(Cell) -> u32,
        arrives: impl Fn(Cell) -> bool,
    ) -> Option<Vec<Cell>> {
        self.stamp += 2;
        let Self { visits, stamp, open } = self;
        open.clear();
        open.push(Reverse((0, start)));
        visits[start.index()] = Visit { stamp: *stamp, cost: 0, from: start };
        while let Some(Reverse((_, cell))) = open.pop() {
            if std::mem::replace(&mut visits[cell.index()].stamp, *stamp + 1) > *stamp {
                continue;
            }
            if arrives(cell) {
                let back = |it: &Cell| (*it != start).then(|| visits[it.index()].from);
                let mut cells = Vec::from_iter(std::iter::successors(Some(cell), back));
                cells.reverse();
                return Some(cells);
            }
            let so_far = visits[cell.index()].cost;
            for (next, cost) in steps(cell) {
                let (visit, cost) = (&mut visits[next.index()], so_far.saturating_add(cost));
                if visit.stamp < *stamp || visit.stamp == *stamp && cost < visit.cost {
                    *visit = Visit { stamp: *stamp, cost, from: cell };
                    let rest = estimate(next);
                    open.push(Reverse((
                        u64::from(cost.saturating_add(rest)) << 32 | u64::from(rest),
                        next,
                    )));
                }
            }
        }
        None
    }
}
