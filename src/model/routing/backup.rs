//! What a step costs in one layer, and the backup of value iteration. Twin of `routing/problem.wgsl`.

use super::{DEAREST, Problem, UNREACHABLE};
use crate::model::fields::troughs::{CORE, LASTING};
use crate::model::fields::{COST_ONE, SLOWEST};
use crate::model::grid::{Cell, CellProperties, Direction, FACTOR_ONE, Grid, STRAIGHT};
use crate::model::rules::FINE_BITS;

/// All that the distances of one layer follow from.
pub struct Terms<'a> {
    pub grid: &'a Grid,
    /// Empty, or a word per cell.
    pub slowness: &'a [u32],
    problem: Problem<'a>,
    goal: usize,
    /// The flag of a hazard's core that bars a cell.
    barrier: u32,
    fine_bits: u32,
    /// For each of the grid's sets of properties.
    grounds: Vec<Ground>,
}

/// The little of a cell's properties that planning needs, so that all of them stay in the cache.
#[derive(Clone, Copy)]
struct Ground {
    /// A bit for each direction in which the layer's people may leave.
    allowed: u16,
    uphill: u16,
    factors: [u32; 2],
    is_usable: bool,
}

/// What a move out of one cell costs.
pub struct Footing {
    cell: Cell,
    moves: u32,
    ground: Ground,
    /// How many times its length a step counts, in parts of [`COST_ONE`].
    weight: u32,
    toll: u32,
}

impl<'a> Terms<'a> {
    pub fn new(problem: Problem<'a>, layer: usize, slowness: &'a [u32]) -> Self {
        let (grid, barrier) = match problem.awaited {
            Some(awaited) if layer >= problem.goals.len() => (awaited, LASTING),
            _ => (problem.grid, CORE),
        };
        let goal = layer % problem.goals.len();
        let (occupants, table) = (problem.goals.occupant_type(goal), &grid.property_table);
        let ground_of = |it: &CellProperties| Ground {
            allowed: !(it.barred | table.restrictions_of(it, occupants.column)) as u16,
            uphill: it.uphill as u16,
            factors: if problem.is_timed { it.costs.into() } else { [FACTOR_ONE; 2] },
            is_usable: occupants.may_use(it),
        };
        let fine_bits = if problem.is_any_angle { FINE_BITS } else { 0 };
        let grounds = table.list.iter().map(ground_of).collect();
        Self { grid, slowness, problem, goal, barrier, fine_bits, grounds }
    }

    /// No backup adds less than this to a distance that it depends on.
    pub fn least_step(&self) -> u32 {
        let cheapest = self.grounds.iter().flat_map(|it| it.factors).fold(FACTOR_ONE, u32::min);
        (STRAIGHT << self.fine_bits) * cheapest / FACTOR_ONE * 2 / 3
    }

    /// The cells that are at distance 0.
    pub fn goal_cells(&self) -> impl Iterator<Item = Cell> {
        self.problem.goals.cells_of(self.goal).filter(|&cell| self.footing(cell).is_some())
    }

    /// `None` where no route of the layer may lead.
    #[inline(always)]
    pub fn footing(&self, cell: Cell) -> Option<Footing> {
        let (terrain, ground) = (self.grid.at(cell), self.grounds[self.grid.property_index(cell)]);
        let slowness = self.slowness.get(cell.index()).copied().unwrap_or(0);
        (slowness & self.barrier == 0 && ground.is_usable).then_some(Footing {
            cell,
            moves: terrain.joints() & u32::from(ground.allowed),
            ground,
            weight: COST_ONE + (slowness & SLOWEST),
            toll: u32::from(terrain.is_exit()) * (self.problem.toll << self.fine_bits),
        })
    }

    #[inline(always)]
    fn cost(&self, footing: &Footing, direction: Direction, length: u32) -> u32 {
        let slope = usize::from(u32::from(footing.ground.uphill) & direction.bit() != 0);
        (length << self.fine_bits) * footing.weight / COST_ONE * footing.ground.factors[slope]
            / FACTOR_ONE
    }

    /// The distance of a cell by way of the one in a direction, which is at `there`.
    #[inline(always)]
    pub fn backup(&self, layer: &[u32], from: &Footing, direction: Direction, there: u32) -> u32 {
        if from.moves & direction.bit() == 0 {
            return UNREACHABLE;
        }
        let straight = |direction| self.cost(from, direction, STRAIGHT).min(DEAREST);
        let distance = match (self.problem.is_any_angle, direction.is_diagonal()) {
            (false, false) => there.saturating_add(self.cost(from, direction, STRAIGHT)),
            (false, true) => {
                there.saturating_add(self.cost(from, direction, self.problem.diagonal_cost))
            }
            (true, true) => there.saturating_add(diagonal_of(straight(direction))),
            (true, false) => {
                let cost = straight(direction);
                // Between a step uphill and one on the level there is no one cost.
                let beside = Direction::among(direction.flanks() & from.moves)
                    .filter(|&side| from.ground.uphill == 0 || straight(side) == cost)
                    .map(|side| layer[self.grid.neighbor(from.cell, side).index()])
                    .fold(UNREACHABLE, u32::min);
                eikonal(cost, there, beside)
            }
        };
        distance.saturating_add(from.toll)
    }

    /// What the distances around a cell make its own.
    pub fn best_backup(&self, layer: &[u32], cell: Cell) -> u32 {
        let Some(footing) = self.footing(cell) else { return UNREACHABLE };
        if self.problem.goals.holds(self.goal, cell) {
            return 0;
        }
        let by_way_of = |(direction, next): (_, Cell)| {
            self.backup(layer, &footing, direction, layer[next.index()])
        };
        self.grid.joints(cell).map(by_way_of).fold(UNREACHABLE, u32::min)
    }
}

/// √2 times a cost, rounded down.
fn diagonal_of(cost: u32) -> u32 {
    square_root(2 * u64::from(cost).pow(2))
}

/// The least distance by way of any point between a straight neighbor, at `ahead`, and the diagonal
/// one beside it. It is the exact least, rounded down, so it never falls when either of them rises.
fn eikonal(cost: u32, ahead: u32, beside: u32) -> u32 {
    let (drop, cost) = (u64::from(ahead.saturating_sub(beside).min(cost)), u64::from(cost));
    if 2 * drop * drop >= cost * cost {
        return beside.saturating_add(diagonal_of(cost as u32));
    }
    ahead.saturating_add(square_root(cost * cost - drop * drop))
}

/// Rounded down. Doubles give that exactly for squares of up to 52 bits.
fn square_root(square: u64) -> u32 {
    (square as f64).sqrt() as u32
}
