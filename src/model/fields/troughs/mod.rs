//! Troughs of value around hazards and congestions (Banerjee et al. 2009, sections 5 and 6.3).
//!
//! All troughs are summed into one sparse layer. It starts with a table that has an entry for
//! each *page* of consecutive cells: 0, or where that page's words are. So only the regions that
//! troughs cover are stored. A cell has a word for hazards and one for congestions, each holding
//! −ln of Eq. 4's value and flags for where that value is 0.

pub mod cpu;
pub mod gpu;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use crate::model::grid::Cell;

crate::gpu::shared_constants! {
    const PAGE: u32 = 32;
    /// Which of a cell's words.
    pub const HAZARDS: u32 = 0;
    pub const CONGESTIONS: u32 = 1;
    /// The flag for a cell within an inner radius.
    pub const CORE: u32 = 1 << 31;
    /// The flag for the core of a hazard that is not due to end.
    pub const LASTING: u32 = 1 << 30;
    /// A cost of 1 in natural logarithms.
    pub const NAT: u32 = 4096;
    /// Costs count up to this, which keeps their products in range.
    const DEEPEST: u32 = 64 * NAT;
    /// A trough's center and radii are in these parts of a cell.
    pub const FINE: u32 = 64;
    /// An intensity of 1.
    pub const UNIT_INTENSITY: u32 = 256;
}

/// The largest outer radius, in cells. Squared distances within it fit in 32 bits.
pub const WIDEST: u32 = 500;

/// ln n for every length n within a trough.
static LOGARITHMS: LazyLock<Vec<u32>> = LazyLock::new(|| {
    (0..=WIDEST * FINE)
        .map(|n| (libm::log(n.max(1).into()) * f64::from(NAT)).round() as u32)
        .collect()
});

crate::gpu::shared_struct! {
    /// The parameters of Eq. 4.
    pub struct Trough {
        /// From the grid's lower left corner.
        pub x: u32,
        pub y: u32,
        pub inner: u32,
        pub outer: u32,
        pub intensity: u32,
        /// [`HAZARDS`], which walls clip, or [`CONGESTIONS`], which they do not.
        pub channel: u32,
        /// What cells within `inner` are flagged with.
        pub flags: u32,
        /// Where lines of sight start.
        pub eye: Cell,
        /// The first cell of its floor, and the one after the last.
        pub floor_start: Cell,
        pub floor_end: Cell,
    }
}

crate::gpu::shared_struct! {
    /// One page of one trough.
    pub struct Strip {
        pub trough: u32,
        pub page: u32,
    }
}

/// A set of troughs, and the pages that they need.
pub struct Canvas {
    pub troughs: Vec<Trough>,
    pub table: Vec<u32>,
    pub strips: Vec<Strip>,
    /// The size of the whole layer.
    pub words: usize,
}

impl Canvas {
    pub fn new(troughs: Vec<Trough>, width: u32, cells: usize) -> Self {
        let mut table = vec![0; cells / PAGE as usize];
        let (mut strips, mut words) = (Vec::new(), table.len());
        for (index, trough) in (0..).zip(&troughs) {
            let span = |center: u32, first: u32, end: u32| {
                (center.saturating_sub(trough.outer) / FINE).max(first)
                    ..=((center + trough.outer) / FINE).min(end - 1)
            };
            let columns = span(trough.x, 0, width);
            for row in span(trough.y, trough.floor_start.0 / width, trough.floor_end.0 / width) {
                for page in
                    (row * width + columns.start()) / PAGE..=(row * width + columns.end()) / PAGE
                {
                    strips.push(Strip { trough: index, page });
                    if table[page as usize] == 0 {
                        table[page as usize] = words as u32;
                        words += 2 * PAGE as usize;
                    }
                }
            }
        }
        // In a narrow grid, one page holds parts of several rows.
        strips.dedup();
        Self { troughs, table, strips, words }
    }

    /// The size of a layer that covers every cell.
    pub fn most_words(cells: usize) -> usize {
        cells / PAGE as usize + 2 * cells
    }
}

/// Where a cell's word is in the layer, if it is stored.
fn index_of(layer: &[u32], cell: Cell, channel: u32) -> Option<usize> {
    let page = *layer.get((cell.0 / PAGE) as usize)?;
    (page != 0).then_some((page + 2 * (cell.0 % PAGE) + channel) as usize)
}

/// Whether any word is stored for the 3 × 3 around a cell.
#[inline(always)]
pub fn is_painted_around(layer: &[u32], cell: Cell, width: u32) -> bool {
    let page = |cell: u32| layer.get((cell / PAGE) as usize).copied().unwrap_or(0);
    let row = |middle: u32| page(middle - 1) | page(middle + 1);
    row(cell.0 - width) | row(cell.0) | row(cell.0 + width) != 0
}

/// A cell's word. Twin of `fields/troughs.wgsl`, as is [`depth_of`].
pub fn trough_at(layer: &[u32], cell: Cell, channel: u32) -> u32 {
    index_of(layer, cell, channel).map_or(0, |index| layer[index])
}

/// The cost in a word, without its flags.
pub fn depth_of(word: u32) -> u32 {
    (word & (LASTING - 1)).min(DEEPEST)
}
