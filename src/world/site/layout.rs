//! Where each floor lies in the grid, and how to get between meters and cells.

use std::ops::Range;
use std::sync::Arc;

use geo::BoundingRect;
use glam::{DVec2, IVec2};
use rustc_hash::FxHashMap;

use crate::geometry::point;
use crate::limits;
use crate::model::grid::{Cell, MARGIN, TILE};
use crate::model::maps::FINE_CELL;
use crate::model::steering::{NUDGE_X, NUDGE_Y};
use crate::model::trips::RowOrigin;
use crate::scenario::mistake::Checked;
use crate::scenario::spec::Floor;

/// A cell is judged by a point this many meters off its center. Plans are drawn in round
/// numbers, so their walls often run exactly through centers. With the offset such a wall falls
/// clearly to one side, and a 2 m door has five cells wherever it is.
pub const SAMPLE_OFFSET: DVec2 = DVec2::new(7e-4, 3e-4);

const _: () = assert!(SAMPLE_OFFSET.x as f32 == NUDGE_X && SAMPLE_OFFSET.y as f32 == NUDGE_Y);

#[derive(Clone, Debug)]
pub struct Layout {
    pub cell_size: f64,
    pub floors: Vec<Frame>,
}

/// One floor's part of the grid.
///
/// Its *lattice* coordinates are in cells, and put each cell's sample point on whole numbers.
#[derive(Clone, Debug)]
pub struct Frame {
    /// The lower left corner of its first cell, in meters.
    pub origin: DVec2,
    /// Columns and rows.
    pub size: IVec2,
    pub cell_size: f64,
    first_row: u32,
    grid_width: u32,
    /// Where people are reported in the cells whose center is on a wall, or too near to one for a step.
    pub moved: FxHashMap<Cell, DVec2>,
    /// The cells along walls that stand for more floor than their own, or for less, in order and with that factor.
    pub shares: Arc<[(Cell, f64)]>,
}

impl Layout {
    /// Stacks the floors, and says how many columns and rows their grid needs.
    pub fn new(floors: &[Floor], cell_size: f64) -> Checked<(Self, [u32; 2])> {
        let mut frames = Vec::new();
        let (mut next_row, mut columns, mut width, mut height) = (MARGIN, 0, 0, 0);
        for floor in floors {
            let key = floor.key.field("walkable");
            let bounds = (floor.walkable.bounding_rect())
                .ok_or_else(|| key.mistake("no walkable area is left on this floor"))?;
            // Cutting shapes moves their corners by a hair, which rounding takes back.
            let origin = (point(bounds.min()) * 1000.0).round() / 1000.0;
            let extent = point(bounds.max()) - origin;
            let size = (extent / cell_size).round().as_ivec2().max(IVec2::ONE);
            frames.push(Frame {
                origin,
                size,
                cell_size,
                first_row: next_row,
                grid_width: 0,
                moved: FxHashMap::default(),
                shares: Arc::default(),
            });

            next_row += size.y as u32 + MARGIN;
            columns = columns.max(size.x as u32);
            (width, height) =
                ((columns + 2 * MARGIN).next_multiple_of(TILE), next_row.next_multiple_of(TILE));
            if u64::from(width) * u64::from(height) > limits::CELLS
                || u64::from(width.max(height)) > limits::CELLS_PER_SIDE
            {
                return Err(key
                    .mistake(format!(
                        "the map is too large for memory: {:.0} × {:.0} m at a cell_size of {cell_size} m bring it \
                         to {width} × {height} cells, and the limit is {} cells with {} on a side",
                        extent.x, extent.y, limits::CELLS, limits::CELLS_PER_SIDE
                    ))
                    .help(limits::WRONG_UNIT));
            }
        }
        for frame in &mut frames {
            frame.grid_width = width;
        }
        Ok((Self { cell_size, floors: frames }, [width, height]))
    }

    pub fn floor_of(&self, cell: Cell) -> usize {
        self.floors.partition_point(|frame| frame.first_row * frame.grid_width <= cell.0) - 1
    }

    /// The floor that a cell is on, and its position there in meters.
    pub fn locate(&self, cell: Cell) -> (usize, DVec2) {
        let floor = self.floor_of(cell);
        (floor, self.floors[floor].position(cell))
    }

    /// Where each of the grid's rows lies in plan, relative to the first floor.
    pub fn row_origins(&self, rows: u32) -> Vec<RowOrigin> {
        let mut origins = vec![RowOrigin { x: 0, y: 0 }; rows as usize];
        for frame in &self.floors {
            let cells = (frame.origin - self.floors[0].origin) / self.cell_size;
            for row in 0..frame.size.y {
                let fine = ((cells + DVec2::Y * f64::from(row)) * f64::from(FINE_CELL)).round();
                origins[frame.first_row as usize + row as usize] =
                    RowOrigin { x: fine.x as i32, y: fine.y as i32 };
            }
        }
        origins
    }

    /// In m², without the noise that 0.4 × 0.4 has in binary.
    pub fn area_of(&self, cells: usize) -> f64 {
        (cells as f64 * self.cell_size * self.cell_size * 1e6).round() / 1e6
    }
}

impl Frame {
    /// Meters to lattice coordinates. The origin goes first, since it may be in the millions.
    pub fn to_lattice(&self, position: DVec2) -> DVec2 {
        (position - self.origin - SAMPLE_OFFSET) / self.cell_size - 0.5
    }

    pub fn to_meters(&self, lattice: DVec2) -> DVec2 {
        self.origin + (SAMPLE_OFFSET + (lattice + 0.5) * self.cell_size)
    }

    /// Meters to columns and rows of the whole grid, with cells' corners on whole numbers.
    pub fn to_grid(&self, position: DVec2) -> DVec2 {
        (position - self.origin) / self.cell_size + DVec2::new(MARGIN.into(), self.first_row.into())
    }

    /// The other way round.
    pub fn locate(&self, spot: DVec2) -> DVec2 {
        self.origin + (spot - self.to_grid(self.origin)) * self.cell_size
    }

    /// Its lower left and upper right corners, in meters.
    pub fn bounds(&self) -> [DVec2; 2] {
        [self.origin, self.origin + self.size.as_dvec2() * self.cell_size]
    }

    /// The cells of its rows of the grid.
    pub fn cells(&self) -> Range<Cell> {
        Cell(self.first_row * self.grid_width)
            ..Cell((self.first_row + self.size.y as u32) * self.grid_width)
    }

    /// The cell at a column and row of this floor.
    pub fn cell(&self, spot: IVec2) -> Option<Cell> {
        (spot.cmpge(IVec2::ZERO).all() && spot.cmplt(self.size).all()).then(|| {
            Cell((self.first_row + spot.y as u32) * self.grid_width + MARGIN + spot.x as u32)
        })
    }

    /// The column and row of one of this floor's cells.
    pub fn spot(&self, cell: Cell) -> IVec2 {
        IVec2::new(
            (cell.0 % self.grid_width - MARGIN) as i32,
            (cell.0 / self.grid_width - self.first_row) as i32,
        )
    }

    /// How many cells' worth of floor a cell stands for.
    pub fn share_of(&self, cell: Cell) -> f64 {
        self.shares.binary_search_by_key(&cell, |it| it.0).map_or(1.0, |index| self.shares[index].1)
    }

    /// Where a person in this cell is, in meters. It is inside the true walkable area.
    pub fn position(&self, cell: Cell) -> DVec2 {
        let center = self.origin + (self.spot(cell).as_dvec2() + 0.5) * self.cell_size;
        self.moved.get(&cell).copied().unwrap_or(center)
    }
}
