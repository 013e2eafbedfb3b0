//! Square cells, and the steps between them that walls allow. Twin of `common/grid.wgsl`.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::IVec2;

use super::features::{CAPPED_EXITS, COSTS, GATES, LINKS, ONE_WAYS, PACES};
use super::fixtures::{Fixture, Fixtures, Gate};
use super::time::Time;

crate::gpu::shared_constants! {
    /// The middle of the nine directions.
    const STAY: u32 = 4;
    /// A tenth direction, which leads to a cell of another floor.
    const CROSS: u32 = 9;
    /// The bits of a [`Terrain`] that allow a step, one per direction; and with those, crossing.
    pub const STEPS: u32 = 0x1ff;
    const MOVES: u32 = STEPS | 1 << CROSS;
    const WALKABLE: u32 = 1 << 10;
    const EXIT: u32 = 1 << 11;
    /// Where a [`Terrain`] keeps the index of its fixture, and how many that leaves room for.
    const FIXTURE_SHIFT: u32 = 12;
    pub const MOST_FIXTURES: u32 = 1 << (32 - FIXTURE_SHIFT);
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
    pub const CROSS: Self = Self(CROSS);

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
    pub fn among(bits: u32) -> impl Iterator<Item = Self> {
        super::math::ones(bits).map(Self)
    }

    pub fn offset(self) -> IVec2 {
        IVec2::new((self.0 % 3) as i32, (self.0 / 3) as i32) - 1
    }

    pub fn bit(self) -> u32 {
        1 << self.0
    }

    pub fn opposite(self) -> Self {
        if self == Self::CROSS { self } else { Self(8 - self.0) }
    }

    /// For a direction other than [`Self::STAY`].
    pub fn is_diagonal(self) -> bool {
        self.0.is_multiple_of(2)
    }

    pub fn length(self) -> u32 {
        if self.is_diagonal() { DIAGONAL } else { STRAIGHT }
    }
}

/// The directions of the eight cells around.
pub const AROUND: [Direction; 8] = {
    use Direction as D;
    [D(0), D(1), D(2), D(3), D(5), D(6), D(7), D(8)]
};

/// What is fixed about a cell: the steps that lead out of it, and its fixture.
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

    pub fn is_exit(self) -> bool {
        self.0 & EXIT != 0
    }
}

/// The cells of all floors, one floor above the other.
#[derive(Clone, Debug)]
pub struct Grid {
    pub width: u32,
    pub height: u32,
    pub terrain: Vec<Terrain>,
    pub fixtures: Arc<Fixtures>,
}

impl Grid {
    /// With nothing walkable yet.
    pub fn new([width, height]: [u32; 2], time_gap: Time) -> Self {
        let terrain = vec![Terrain::default(); (width * height) as usize];
        Self { width, height, terrain, fixtures: Fixtures::new(Fixture::plain(time_gap)).into() }
    }

    pub fn len(&self) -> usize {
        self.terrain.len()
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> + use<> {
        (0..self.width * self.height).map(Cell)
    }

    pub fn at(&self, cell: Cell) -> Terrain {
        self.terrain[cell.index()]
    }

    pub fn fixture(&self, cell: Cell) -> &Fixture {
        &self.fixtures.list[(self.at(cell).0 >> FIXTURE_SHIFT) as usize]
    }

    /// The number of a cell's exit, counted from 1, or 0 for none.
    pub fn exit(&self, cell: Cell) -> u32 {
        if self.at(cell).is_exit() { self.fixture(cell).exit } else { 0 }
    }

    /// Changes a cell's fixture. Past [`MOST_FIXTURES`] it only counts them, for the caller to check.
    pub fn edit(&mut self, cell: Cell, change: impl FnOnce(&mut Fixture)) {
        let mut fixture = *self.fixture(cell);
        change(&mut fixture);
        let index = Arc::make_mut(&mut self.fixtures).index_of(fixture);
        let Terrain(bits) = &mut self.terrain[cell.index()];
        if index < MOST_FIXTURES {
            *bits = (*bits & (EXIT - 1))
                | (u32::from(fixture.exit != 0) * EXIT)
                | index << FIXTURE_SHIFT;
        }
    }

    /// Joins two cells of different floors.
    pub fn link(&mut self, one: Cell, other: Cell) {
        self.edit(one, |it| it.link = other);
        self.edit(other, |it| it.link = one);
        self.set_step(one, Direction::CROSS, true);
    }

    /// A gate for so many persons per second, with slots after those of the cells.
    pub fn new_gate(&mut self, flow: f64, tick: Time) -> Gate {
        let (first_slot, lanes) =
            (self.len() as u32 + self.fixtures.lanes, (flow * tick.seconds()).ceil() as u32);
        Arc::make_mut(&mut self.fixtures).lanes += lanes;
        Gate {
            first_slot,
            lanes,
            interval: Time::at_least(f64::from(lanes) / flow),
            slack: Time::ZERO,
        }
    }

    /// The features that its fixtures need.
    pub fn features(&self) -> u32 {
        let plain = self.fixtures.list[0];
        let needs = |it: &Fixture| {
            [
                (GATES, it.gate.lanes > 0 || it.time_gap != plain.time_gap),
                (CAPPED_EXITS, it.gate.lanes > 0 && it.exit != 0),
                (PACES, it.paces != plain.paces),
                (COSTS, it.costs != plain.costs),
                (ONE_WAYS, it.barred != 0),
                (LINKS, it.link != plain.link || it.is_stair != 0),
            ]
        };
        self.fixtures
            .list
            .iter()
            .flat_map(needs)
            .fold(0, |all, (feature, used)| all | (u32::from(used) * feature))
    }

    /// A bit for each direction in which a person may leave a cell, [`Direction::CROSS`] included.
    pub fn moves_of(&self, cell: Cell) -> u32 {
        self.at(cell).0 & MOVES & !self.fixture(cell).barred
    }

    /// Those moves, and where they lead.
    pub fn moves(&self, cell: Cell) -> impl Iterator<Item = (Direction, Cell)> {
        Direction::among(self.moves_of(cell)).map(move |it| (it, self.destination(cell, it)))
    }

    /// The cells that are joined to a cell, whichever way people may move between them.
    pub fn joints(&self, cell: Cell) -> impl Iterator<Item = (Direction, Cell)> {
        Direction::among(self.at(cell).0 & MOVES).map(move |it| (it, self.destination(cell, it)))
    }

    pub fn destination(&self, cell: Cell, direction: Direction) -> Cell {
        if direction == Direction::CROSS {
            self.fixture(cell).link
        } else {
            self.neighbor(cell, direction)
        }
    }

    /// For any direction but [`Direction::CROSS`].
    pub fn neighbor(&self, cell: Cell, direction: Direction) -> Cell {
        Cell(cell.0 + direction.0 / 3 * self.width + direction.0 % 3 - self.width - 1)
    }

    /// A word of each of the items [`AROUND`] a cell, where there is an item per cell.
    #[inline(always)]
    pub fn around<T>(&self, items: &[T], cell: Cell, word: impl Fn(&T) -> u32) -> [u32; 8] {
        let width = self.width as usize;
        let row = |middle: usize| &items[middle - 1..middle + 2];
        let (below, level, above) =
            (row(cell.index() - width), row(cell.index()), row(cell.index() + width));
        let [a, b, c, d] = [word(&below[0]), word(&below[1]), word(&below[2]), word(&level[0])];
        [a, b, c, d, word(&level[2]), word(&above[0]), word(&above[1]), word(&above[2])]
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

    /// The steps out of a cell that no wall blocks, and where they lead on its floor.
    pub fn steps(&self, cell: Cell) -> impl Iterator<Item = (Direction, Cell)> {
        Direction::among(self.at(cell).steps())
            .map(move |direction| (direction, self.neighbor(cell, direction)))
    }

    /// Allows or forbids a step, both ways.
    pub fn set_step(&mut self, cell: Cell, direction: Direction, allowed: bool) {
        for (cell, direction) in
            [(cell, direction), (self.destination(cell, direction), direction.opposite())]
        {
            let Terrain(bits) = &mut self.terrain[cell.index()];
            *bits = if allowed { *bits | direction.bit() } else { *bits & !direction.bit() };
        }
    }
}
