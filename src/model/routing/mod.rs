//! A path layer per goal, by value iteration (Banerjee et al. 2009, section 3).
//!
//! The paper's value of a cell is V = γ^d, up to a constant, at walking distance d from the goal.
//! That underflows on a large map, so a layer holds d itself. Taking logarithms turns the backup
//! `V(s) ← max γ^t(a) V(s′)` of Algorithm 1 into `d(s) ← min t(a) + d(s′)`, with the same argmax.
//!
//! Steps alone make oblique routes up to 8 % too long, and run them together at 0° and 45°. So outside
//! the `paper` profile there are more actions: to head for any point between a straight neighbor and
//! the diagonal one beside it. The best of those has a closed form, the eikonal backup of Tsitsiklis.
//!
//! All layers share one array of *paths*. First comes a layer per goal for the building as it
//! is. Where something is due to open or to end, a *waiting* layer per goal follows, for the
//! building as it will be.
//!
//! Where few cells have changed their slowness, the layers are *mended*, as section 5.1 proposes.
//! First, each distance that is less than its backup is *doubted*: made unreachable. None is then too
//! low, and value iteration lowers the rest. There is one fixed point, so it ends with the bits of a new plan.

mod backup;
pub mod cpu;
pub mod gpu;
#[cfg(test)]
mod tests;

use super::agents::occupants::OccupantType;
use super::grid::{Cell, DIAGONAL, Grid, STRAIGHT};
use super::math::ones;

crate::gpu::shared_constants! {
    /// The distance of a cell with no route to the goal: V = 0.
    pub const UNREACHABLE: u32 = u32::MAX;
    /// What it costs to cross a cell of an exit other than one's own. Whoever steps there is out,
    /// so routes go around it if they can.
    pub const TOLL: u32 = 10_000 * STRAIGHT;
    /// At any angle, no straight step costs more than this, which is 387 cells.
    const DEAREST: u32 = 1 << 20;
    /// Layers are mended if the slowness of at most one in so many cells has changed. The CPU also gives
    /// up mending a layer once it has doubted that share.
    pub const MEND_SHARE: u32 = 32;
}

/// The cells of each goal, a bit each.
#[derive(Clone, Debug, PartialEq)]
pub struct Goals {
    bits: Vec<u32>,
    words_per_goal: usize,
    /// For each goal, the row of `occupant_types` that its routes are for.
    goal_types: Vec<u32>,
    pub occupant_types: Vec<OccupantType>,
}

impl Goals {
    pub fn new(grid: &Grid, occupant_types: Vec<OccupantType>) -> Self {
        Self {
            bits: Vec::new(),
            words_per_goal: grid.len() / 32,
            goal_types: Vec::new(),
            occupant_types,
        }
    }

    pub fn len(&self) -> usize {
        self.bits.len() / self.words_per_goal
    }

    pub fn push(&mut self, cells: impl IntoIterator<Item = Cell>, occupant_type: usize) {
        self.goal_types.push(occupant_type as u32);
        let start = self.bits.len();
        self.bits.resize(start + self.words_per_goal, 0);
        for cell in cells {
            self.bits[start + cell.index() / 32] |= 1 << (cell.0 % 32);
        }
    }

    /// Just one of them.
    pub fn only(&self, goal: usize) -> Self {
        let bits = self.bits[goal * self.words_per_goal..][..self.words_per_goal].to_vec();
        Self {
            bits,
            goal_types: vec![self.goal_types[goal]],
            occupant_types: self.occupant_types.clone(),
            ..*self
        }
    }

    pub fn occupant_type(&self, goal: usize) -> OccupantType {
        self.occupant_types[self.goal_types[goal] as usize]
    }

    fn cells_of(&self, goal: usize) -> impl Iterator<Item = Cell> {
        let words = (0..).zip(&self.bits[goal * self.words_per_goal..][..self.words_per_goal]);
        words.flat_map(|(nth, &word)| ones(word).map(move |bit| Cell(32 * nth + bit)))
    }

    fn holds(&self, goal: usize, cell: Cell) -> bool {
        self.bits[goal * self.words_per_goal + cell.index() / 32] >> (cell.0 % 32) & 1 != 0
    }
}

/// What to plan.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub grid: &'a Grid,
    /// The building as it will be, if there are waiting layers to plan.
    pub awaited: Option<&'a Grid>,
    pub goals: &'a Goals,
    /// [`DIAGONAL`] in the semi-Markov process of section 3.2, [`STRAIGHT`] in the plain one.
    pub diagonal_cost: u32,
    /// Whether a route may also cross a cell between a straight step and a diagonal one. Distances
    /// are then finer by [`FINE_BITS`].
    pub is_any_angle: bool,
    /// [`TOLL`], or 0 for pure distances.
    pub toll: u32,
    /// Whether a step costs what its cell's properties say, or just its length.
    pub is_timed: bool,
    /// Whether cells have a slowness.
    pub has_slowness: bool,
}

impl<'a> Problem<'a> {
    /// The shortest walks over the grid, with no other cost.
    pub fn distances(grid: &'a Grid, goals: &'a Goals) -> Self {
        Self {
            grid,
            awaited: None,
            goals,
            diagonal_cost: DIAGONAL,
            is_any_angle: false,
            toll: 0,
            is_timed: false,
            has_slowness: false,
        }
    }

    /// How many layers it plans.
    fn layers(&self) -> usize {
        self.goals.len() * if self.awaited.is_some() { 2 } else { 1 }
    }

    /// The size of the paths.
    pub fn words(&self) -> usize {
        self.layers() * self.grid.len()
    }
}
