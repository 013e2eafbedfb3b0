//! Squares of about 2.4 m that people are counted in, and that no wall runs through. Twin of
//! `fields/blocks.wgsl`.
//!
//! Where walls cut a square, its largest part is its block. Each other part goes to a block beside it,
//! on its own side of the wall.

use std::cmp::Reverse;
use std::ops::Range;

use glam::IVec2;

use crate::model::grid::{Cell, Direction, Grid};

crate::gpu::shared_constants! {
    /// A cell's word has its block's index above a bit for each of the nine blocks around that a
    /// step leads to from its block.
    const BLOCK_SHIFT: u32 = 9;
}

/// In meters. Smaller blocks hold so few people that chance outweighs their density.
const SIDE: f64 = 2.4;

#[derive(Debug)]
pub struct Blocks {
    /// How many cells a block is wide.
    pub side: u32,
    pub columns: u32,
    /// A word per cell, which is 0 for a cell in no block.
    pub of_cells: Vec<u32>,
    /// How many cells each block has.
    pub floors: Vec<u32>,
    /// The low bits of the words of each block's cells.
    joints: Vec<u32>,
}

impl Blocks {
    pub fn new(grid: &Grid, cell_size: f64) -> Self {
        let side = ((SIDE / cell_size).round() as u32).clamp(2, 8);
        // They are ringed by empty ones.
        let (columns, rows) = (grid.width.div_ceil(side) + 2, grid.height.div_ceil(side) + 2);
        let square_of = |cell: Cell| {
            (cell.0 / grid.width / side + 1) * columns + cell.0 % grid.width / side + 1
        };
        let (cells, mut parts) = parts_of_squares(grid, side);
        parts.sort_by_key(|part| Reverse(part.len()));

        let (mut block_of, mut floors) = (vec![0; grid.len()], vec![0; (columns * rows) as usize]);
        let mut lesser = Vec::new();
        for part in parts.into_iter().map(|part| &cells[part]) {
            let square = square_of(part[0]);
            if floors[square as usize] > 0 {
                lesser.push(part);
                continue;
            }
            floors[square as usize] = part.len() as u32;
            part.iter().for_each(|cell| block_of[cell.index()] = square);
        }
        for part in lesser {
            let mut beside = part.iter().flat_map(|&cell| grid.steps(cell)).map(|(_, it)| it);
            if let Some(block) =
                beside.find(|&it| block_of[it.index()] == square_of(it)).map(square_of)
            {
                floors[block as usize] += part.len() as u32;
                part.iter().for_each(|cell| block_of[cell.index()] = block);
            }
        }

        let mut joints = vec![Direction::STAY.bit(); floors.len()];
        for &cell in &cells {
            let own = block_of[cell.index()];
            for (_, next) in grid.steps(cell) {
                let other = block_of[next.index()];
                let at = (other + columns + 1).wrapping_sub(own);
                if other != own && other != 0 && at / columns < 3 && at % columns < 3 {
                    joints[own as usize] |= 1 << (at / columns * 3 + at % columns);
                }
            }
        }
        joints[0] = 0;
        block_of.iter_mut().for_each(|it| *it = *it << BLOCK_SHIFT | joints[*it as usize]);
        Self { side, columns, of_cells: block_of, floors, joints }
    }

    pub fn index_of(&self, cell: Cell) -> usize {
        (self.of_cells[cell.index()] >> BLOCK_SHIFT) as usize
    }

    /// A block and those that it is joined to, each with its offset.
    #[inline(always)]
    pub fn around(&self, block: usize) -> impl Iterator<Item = (IVec2, usize)> {
        let offsets = Direction::among(self.joints[block]).map(Direction::offset);
        offsets.map(move |it| (it, (block as i32 + it.y * self.columns as i32 + it.x) as usize))
    }
}

/// All cells that people can stand in, and the ranges of them that hang together within one square.
fn parts_of_squares(grid: &Grid, side: u32) -> (Vec<Cell>, Vec<Range<usize>>) {
    let mut is_left =
        Vec::from_iter(grid.terrain.iter().map(|it| it.is_walkable() && !it.is_exit()));
    let (mut cells, mut parts, mut pending) = (Vec::new(), Vec::new(), Vec::new());
    for first in grid.cells() {
        if !std::mem::take(&mut is_left[first.index()]) {
            continue;
        }
        let start = cells.len();
        pending.push((first, grid.spot(first) % side as i32));
        while let Some((cell, within)) = pending.pop() {
            cells.push(cell);
            for (direction, next) in grid.steps(cell) {
                let there = within + direction.offset();
                if there.as_uvec2().max_element() < side
                    && std::mem::take(&mut is_left[next.index()])
                {
                    pending.push((next, there));
                }
            }
        }
        parts.push(start..cells.len());
    }
    (cells, parts)
}
