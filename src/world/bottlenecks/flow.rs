//! The flow field of one path layer, and its funnels (Banerjee et al. 2009, Eq. 5).

use crate::model::grid::{Cell, Grid};
use crate::model::routing::UNREACHABLE;

pub struct Flow {
    /// T(s, π(s)): where the policy leads from each cell.
    next: Vec<Option<Cell>>,
    /// C(s): how many cells lead straight into each cell.
    inflows: Vec<u8>,
    /// How many cells' routes pass each cell.
    load: Vec<u32>,
}

impl Flow {
    pub fn new(grid: &Grid, layer: &[u32]) -> Self {
        let policy = |cell: Cell| {
            let best = grid.moves(cell).min_by_key(|(direction, next)| {
                layer[next.index()].saturating_add(direction.length())
            });
            best.map(|(_, next)| next).filter(|_| ![0, UNREACHABLE].contains(&layer[cell.index()]))
        };
        let next: Vec<Option<Cell>> = grid.cells().map(policy).collect();
        let mut inflows = vec![0; grid.len()];
        for cell in next.iter().flatten() {
            inflows[cell.index()] += 1;
        }

        // A cell passes its load on once all that lead into it have.
        let (mut load, mut awaited) = (vec![1; grid.len()], inflows.clone());
        for mut cell in grid.cells().filter(|cell| inflows[cell.index()] == 0) {
            while let Some(after) = next[cell.index()].filter(|_| awaited[cell.index()] == 0) {
                load[after.index()] += load[cell.index()];
                awaited[after.index()] -= 1;
                cell = after;
            }
        }
        Self { next, inflows, load }
    }

    /// Eq. 5: whether more cells lead into a cell than into its successor. In a diagonal passage the steps of
    /// its walls keep that number up, so a cell that the routes of at least `stream` cells pass counts too.
    pub fn is_funnel(&self, cell: Cell, stream: u32) -> bool {
        let narrows = |next: Cell| self.inflows[cell.index()] > self.inflows[next.index()];
        self.next[cell.index()].is_some_and(narrows) || self.load[cell.index()] >= stream
    }

    /// How many cells' routes take one of these steps.
    pub fn load_through(&self, steps: &[(Cell, Cell)]) -> u32 {
        steps
            .iter()
            .filter(|(from, to)| self.next[from.index()] == Some(*to))
            .map(|(from, _)| self.load[from.index()])
            .sum()
    }
}
