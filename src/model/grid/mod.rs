//! Square cells, and the steps between them that walls allow.

mod cell;
mod properties;

use std::sync::Arc;

use glam::IVec2;

use super::rules::{COSTS, DRIVES, FLOW_LIMITS, LINKS, ONE_WAYS, PACES, RESTRICTIONS, THIN_WALLS};
use super::time::Time;

pub use cell::{AROUND, Cell, Direction};
pub use properties::{CellProperties, FlowLimit, PropertyTable};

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
    /// Where a [`Terrain`] keeps the index of its properties, and how many that leaves room for.
    const PROPERTIES_SHIFT: u32 = 12;
    pub const MOST_PROPERTIES: u32 = 1 << (32 - PROPERTIES_SHIFT);
    /// A factor of 1 on the time or the cost of a step.
    pub const FACTOR_ONE: u32 = 64;
    /// The lengths of a step. Their ratio is √2 to within 0.001 %. A route that costs more than 32 bits
    /// hold counts as unreachable: at any angle, that is about 1.6 million plain steps.
    pub const STRAIGHT: u32 = 169;
    pub const DIAGONAL: u32 = 239;
    /// The grid's sides are multiples of this many cells.
    pub const TILE: u32 = 8;
    /// No walkable cell is this close to the grid's edge, so a 5 × 5 window needs no bounds check.
    pub const MARGIN: u32 = 2;
}

crate::gpu::shared_word! {
    /// What is fixed about a cell: the steps that lead out of it, and its properties.
    ///
    /// This is the paper's obstacle layer, kept per step so that a wall may be thinner than a cell.
    pub struct Terrain(u32);
}

impl Terrain {
    pub const FLOOR: Self = Self(WALKABLE);

    pub fn is_walkable(self) -> bool {
        self.0 & WALKABLE != 0
    }

    /// A bit for each direction in which a step is allowed.
    pub fn steps(self) -> u32 {
        self.0 & STEPS
    }

    /// The same, with [`Direction::CROSS`].
    pub fn joints(self) -> u32 {
        self.0 & MOVES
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
    pub property_table: Arc<PropertyTable>,
}

impl Grid {
    /// With nothing walkable yet.
    pub fn new([width, height]: [u32; 2], time_gap: Time) -> Self {
        let terrain = vec![Terrain::default(); (width * height) as usize];
        Self {
            width,
            height,
            terrain,
            property_table: PropertyTable::new(CellProperties::plain(time_gap)).into(),
        }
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

    #[inline(always)]
    pub fn properties(&self, cell: Cell) -> &CellProperties {
        &self.property_table.list[self.property_index(cell)]
    }

    #[inline(always)]
    pub fn property_index(&self, cell: Cell) -> usize {
        (self.at(cell).0 >> PROPERTIES_SHIFT) as usize
    }

    /// The number of a cell's exit, counted from 1, or 0 for none.
    pub fn exit(&self, cell: Cell) -> u32 {
        if self.at(cell).is_exit() { self.properties(cell).exit } else { 0 }
    }

    /// Changes a cell's properties. Past [`MOST_PROPERTIES`] it only counts them, for the caller to check.
    pub fn edit(&mut self, cell: Cell, change: impl FnOnce(&mut CellProperties)) {
        let mut properties = *self.properties(cell);
        change(&mut properties);
        let index = Arc::make_mut(&mut self.property_table).index_of(properties);
        let Terrain(bits) = &mut self.terrain[cell.index()];
        if index < MOST_PROPERTIES {
            *bits = (*bits & (EXIT - 1))
                | (u32::from(properties.exit != 0) * EXIT)
                | index << PROPERTIES_SHIFT;
        }
    }

    /// Joins two cells of different floors.
    pub fn link(&mut self, one: Cell, other: Cell) {
        self.edit(one, |it| it.link = other);
        self.edit(other, |it| it.link = one);
        self.set_step(one, Direction::CROSS, true);
    }

    /// Adds so many slots after those of the cells, and returns the first.
    pub fn new_lanes(&mut self, lanes: u32) -> u32 {
        Arc::make_mut(&mut self.property_table).lanes += lanes;
        self.len() as u32 + self.property_table.lanes - lanes
    }

    /// The flow limits that a move passes.
    #[inline(always)]
    pub fn limits_of(&self, cell: Cell, direction: Direction) -> impl Iterator<Item = &FlowLimit> {
        let at = |index: u32| (index != 0).then(|| &self.property_table.limits[index as usize]);
        std::iter::successors(at(self.properties(cell).first_limit), move |limit| at(limit.next))
            .filter(move |limit| limit.across & direction.bit() != 0)
    }

    /// Takes a cell off the floor.
    pub fn remove(&mut self, cell: Cell) {
        Direction::among(self.at(cell).steps()).for_each(|it| self.set_step(cell, it, false));
        self.terrain[cell.index()] = Terrain::default();
    }

    /// The features that its cells need.
    pub fn features(&self) -> u32 {
        let plain = self.property_table.list[0];
        let needs = |it: &CellProperties| {
            [
                (FLOW_LIMITS, self.property_table.lanes > 0 || it.time_gap != plain.time_gap),
                (PACES, it.paces != plain.paces),
                (DRIVES, it.drive != 0),
                (COSTS, it.costs != plain.costs),
                (ONE_WAYS, it.barred != 0),
                (RESTRICTIONS, it.restriction != 0),
                (THIN_WALLS, it.hidden != 0),
                (LINKS, it.link != plain.link || it.is_stair != 0),
            ]
        };
        self.property_table
            .list
            .iter()
            .flat_map(needs)
            .fold(0, |all, (feature, used)| all | (u32::from(used) * feature))
    }

    /// A bit for each direction in which a person may leave a cell, [`Direction::CROSS`] included.
    pub fn moves_of(&self, cell: Cell) -> u32 {
        self.at(cell).joints() & !self.properties(cell).barred
    }

    /// The directions in which the occupants with this column may not leave a cell, though others may.
    #[inline(always)]
    pub fn restrictions(&self, cell: Cell, column: u32) -> u32 {
        self.property_table.restrictions_of(self.properties(cell), column)
    }

    /// The moves that a person may make from a cell, and where they lead.
    pub fn moves(&self, cell: Cell) -> impl Iterator<Item = (Direction, Cell)> {
        Direction::among(self.moves_of(cell)).map(move |it| (it, self.destination(cell, it)))
    }

    /// The cells that are joined to a cell, whichever way people may move between them.
    pub fn joints(&self, cell: Cell) -> impl Iterator<Item = (Direction, Cell)> {
        Direction::among(self.at(cell).joints()).map(move |it| (it, self.destination(cell, it)))
    }

    pub fn destination(&self, cell: Cell, direction: Direction) -> Cell {
        if direction == Direction::CROSS {
            self.properties(cell).link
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
