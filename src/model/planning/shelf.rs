//! Holds path layers that outgrow one binding.
//!
//! The tick's kernels have no storage buffer to spare, so such layers go into an array of textures:
//! the *shelf*. They are planned in a buffer, a *bank* of them at a time, and shelved from there.

use super::Problem;
use crate::error::Result;
use crate::gpu::{Buffers, Kernel, Shader};
use crate::limits;
use crate::model::shader;

crate::gpu::shared_constants! {
    /// The words along a side of one of the textures.
    const SHEET_SIDE: u32 = 1024;
    /// Set among a kernel's [`crate::model::features`] where the layers are on the shelf.
    pub const SHELF: u32 = 1 << 31;
}

const _: () = assert!(
    limits::PATH_CELLS.div_ceil(SHEET_SIDE.pow(2) as u64)
        <= wgpu::Limits::defaults().max_texture_array_layers as u64
);

pub const SHELVE: Shader = shader!("planning/shelve", "common/fixtures", "planning/problem");
pub const FETCH: Shader = shader!("planning/fetch", "common/fixtures", "planning/problem");

/// How many layers a bank has, if they do not all fit into `room` bytes beside the slowness.
pub fn bank_size(problem: Problem, room: u64) -> Option<usize> {
    let cells = problem.grid.len();
    let fitting = room as usize / size_of::<u32>() / cells;
    let fitting = fitting.saturating_sub(usize::from(problem.slowness_start > 0)).max(1);
    let banks = problem.layers().div_ceil(fitting);
    (banks > 1).then(|| problem.layers().div_ceil(banks))
}

pub struct Shelf {
    pub shelve: Kernel,
    pub fetch: Kernel,
}

impl Shelf {
    /// Makes room for so many words. Kernels bind a shelf even where they have no use for one.
    pub fn new(buffers: &mut Buffers, words: usize) -> Result<Option<Self>> {
        let side = if words == 0 { 1 } else { SHEET_SIDE };
        buffers.sheets("shelf", side, (words as u32).div_ceil(side * side).max(1));
        let kernels = || {
            Ok(Self {
                shelve: Kernel::new(&SHELVE, buffers)?,
                fetch: Kernel::new(&FETCH, buffers)?,
            })
        };
        (words > 0).then(kernels).transpose()
    }
}
