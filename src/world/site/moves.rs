//! Sets of moves on the grid: through a door, and through the ends of a stair.

use crate::model::grid::{Cell, Direction};

pub type Moves = Vec<(Cell, Direction)>;

/// A stair or a ramp on the grid.
pub struct Flight {
    pub cells: Vec<Cell>,
    /// The moves through its foot and through its head, each with whether it leads down.
    pub ends: [Vec<(Cell, Direction, bool)>; 2],
    /// The cells between its foot and the head of the next flight down, if one is near.
    pub landing: Vec<Cell>,
}

impl Flight {
    /// The moves that lead onto it.
    pub fn ways_on(&self) -> Moves {
        let onto = |(end, leads_down): (usize, bool)| {
            self.ends[end].iter().filter(move |it| it.2 == leads_down)
        };
        [(0, false), (1, true)].into_iter().flat_map(onto).map(|it| (it.0, it.1)).collect()
    }
}
