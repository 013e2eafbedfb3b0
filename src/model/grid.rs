//! Square cells, and the steps between them that walls allow. Twin of `common/grid.wgsl`.

use bytemuck::{Pod, Zeroable};
use glam::IVec2;

crate::gpu::shared_constants! {
    /// The middle of the nine directions.
    const STAY: u32 = 4;
    /// The bits of a [`Terrain`] that allow a step, one per direction.
    pub const STEPS: u32 = 0x1ff;
    const WALKABLE: u32 = 1 << 9;
    /// Where a [`Terrain`] keeps its side of a gate, and its exit.
    const GATE_SHIFT: u32 = 10;
    const EXIT_SHIFT: u32 = 19;
    /// How many gates that leaves room for.
    pub const MOST_GATES: u32 = (1 << (EXIT_SHIFT - GATE_SHIFT - 1)) - 1;
    /// The lengths of a step. Their ratio is √2 to within 0.001 %, and they are small enough for
    /// a route through every cell of the largest grid to fit in 32 bits.
    pub const STRAIGHT: u32 = 169;
    pub const DIAGONAL: u32 = 239;
    /// The grid's sides are multiples of this many cells.
    pub const TILE: u32 = 8;
    /// No walkable cell is this close to the grid's edge, so a 5 × 5 window needs no bounds check.
    pub const MARGIN: u32 = 2;
}

/// A cell's index, row by row from the lower left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct Cell(pub u32);

impl Cell {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One of the nine cells around and including a person's own, row by row from the lower left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct Direction(pub u32);

impl Direction {
    pub const STAY: Self = Self(STAY);

    pub fn of(offset: IVec2) -> Self {
        Self((3 * (offset.y + 1) + offset.x + 1) as u32)
    }

    /// The nearest of the eight to a vector, or [`Self::STAY`] for none. 5/12 is tan 22.6°.
    pub fn toward(vector: IVec2) -> Self {
        let size = vector.abs();
        let counts = (12 * size).cmpge(5 * IVec2::new(size.y, size.x));
        Self::of(IVec2::select(counts, vector.signum(), IVec2::ZERO))
    }

    /// The directions whose bits are set.
    pub fn among(mut bits: u32) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let lowest = (bits != 0).then(|| Self(bits.trailing_zeros()));
            bits &= bits.wrapping_sub(1);
            lowest
        })
    }

    pub fn offset(self) -> IVec2 {
        IVec2::new((self.0 % 3) as i32, (self.0 / 3) as i32) - 1
    }

    pub fn bit(self) -> u32 {
        1 << self.0
    }

    pub fn opposite(self) -> Self {
        Self(8 - self.0)
    }

    /// For a direction other than [`Self::STAY`].
    pub fn is_diagonal(self) -> bool {
        self.0.is_multiple_of(2)
    }

    pub fn length(self) -> u32 {
        if self.is_diagonal() { DIAGONAL } else { STRAIGHT }
    }
}

/// What is fixed about a cell: the steps that lead out of it, and the exit that it is part of.
///
/// This is the paper's obstacle layer, kept per step so that a wall may be thinner than a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Terrain(u32);

impl Terrain {
    pub const FLOOR: Self = Self(WALKABLE);

    pub fn is_walkable(self) -> bool {
        self.0 & WALKABLE != 0
    }

    /// A bit for each direction in which a step is allowed.
    pub fn steps(self) -> u32 {
        self.0 & STEPS
    }

    pub fn allows(self, direction: Direction) -> bool {
        self.steps() & direction.bit() != 0
    }

    /// The number of its exit, counted from 1, or 0 for none.
    pub fn exit(self) -> u32 {
        self.0 >> EXIT_SHIFT
    }

    /// Twice the number of the gate that it lies at, plus 0 or 1 for its side; or 0 for none.
    pub fn gate_side(self) -> u32 {
        (self.0 & ((1 << EXIT_SHIFT) - 1)) >> GATE_SHIFT
    }

    /// For a cell that lies at no gate yet.
    pub fn set_gate_side(&mut self, side: u32) {
        self.0 |= side << GATE_SHIFT;
    }

    pub fn set_exit(&mut self, number: u32) {
        self.0 = (self.0 & !(u32::MAX << EXIT_SHIFT)) | number << EXIT_SHIFT;
    }
}

/// The cells of all floors, one floor above the other.
#[derive(Clone, Debug)]
pub struct Grid {
    pub width: u32,
    pub height: u32,
    pub terrain: Vec<Terrain>,
}

impl Grid {
    pub fn len(&self) -> usize {
        self.terrain.len()
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> + use<> {
        (0..self.width * self.height).map(Cell)
    }

    pub fn at(&self, cell: Cell) -> Terrain {
        self.terrain[cell.index()]
    }

    pub fn neighbor(&self, cell: Cell, direction: Direction) -> Cell {
        Cell(cell.0 + direction.0 / 3 * self.width + direction.0 % 3 - self.width - 1)
    }

    /// A cell's column and row.
    pub fn spot(&self, cell: Cell) -> IVec2 {
        IVec2::new((cell.0 % self.width) as i32, (cell.0 / self.width) as i32)
    }

    /// Whether each of the two ways to make a diagonal step out of two straight ones is allowed.
    pub fn ways_around(&self, cell: Cell, offset: IVec2) -> [bool; 2] {
        let (across, up) = (Direction::of(offset * IVec2::X), Direction::of(offset * IVec2::Y));
        let goes = |first, second| {
            self.at(cell).allows(first) && self.at(self.neighbor(cell, first)).allows(second)
        };
        [goes(across, up), goes(up, across)]
    }

    /// The allowed steps out of a cell, and where they lead.
    pub fn steps(&self, cell: Cell) -> impl Iterator<Item = (Direction, Cell)> {
        Direction::among(self.at(cell).steps())
            .map(move |direction| (direction, self.neighbor(cell, direction)))
    }

    /// Allows or forbids a step, both ways.
    pub fn set_step(&mut self, cell: Cell, direction: Direction, allowed: bool) {
        for (cell, direction) in
            [(cell, direction), (self.neighbor(cell, direction), direction.opposite())]
        {
            let Terrain(bits) = &mut self.terrain[cell.index()];
            *bits = if allowed { *bits | direction.bit() } else { *bits & !direction.bit() };
        }
    }
}
