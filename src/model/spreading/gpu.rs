//! The host side of the kernels in `shaders/spreading/`.

use wgpu::ComputePass;

use super::empty_tallies;
use crate::error::Result;
use crate::gpu::{Buffers, Kernel, Shader};
use crate::model::agents::gpu::threads;
use crate::model::fields::blocks::Blocks;
use crate::model::rules::Rules;
use crate::model::shader;

pub const COUNT_BLOCKS: Shader =
    shader!("spreading/count_blocks", "common/tick", "fields/blocks", "layered/course");
pub const SENSE: Shader = shader!("spreading/sense", "common/tick", "fields/blocks");
pub const CLEAR_BLOCKS: Shader = shader!("spreading/clear_blocks");

pub struct Kernels {
    /// Each with its number of threads.
    kernels: [(Kernel, u32); 3],
}

impl Kernels {
    /// `buffers` must hold the state and the store.
    pub fn new(buffers: &mut Buffers, rules: Rules, blocks: &Blocks) -> Result<Self> {
        buffers.filled("block_tallies", &empty_tallies(blocks));
        let kernel = |shader: Shader| Kernel::new(&shader.with(rules.features), buffers);
        let runs = (blocks.floors.len() as u32).div_ceil(super::CLEAR_RUN);
        Ok(Self {
            kernels: [
                (kernel(COUNT_BLOCKS)?, rules.people),
                (kernel(SENSE)?, rules.people),
                (kernel(CLEAR_BLOCKS)?, runs),
            ],
        })
    }

    pub fn spread(&self, pass: &mut ComputePass) {
        self.kernels.iter().for_each(|(kernel, count)| kernel.dispatch(pass, threads(*count)));
    }
}
