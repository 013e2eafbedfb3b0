//! The host side of the kernels in `shaders/passages/`.

use wgpu::ComputePass;

use crate::error::Result;
use crate::gpu::{Buffers, Kernel, Shader};
use crate::model::agents::gpu::threads;
use crate::model::rules::Rules;
use crate::model::shader;
use crate::model::time::Time;

pub const COUNT: Shader = shader!("passages/count", "common/tick");
pub const ADMIT: Shader = shader!("passages/admit", "common/tick");
pub const NOTE_PEAKS: Shader = shader!("passages/note_peaks", "common/tick");

pub struct Kernels {
    count: Kernel,
    admit: Kernel,
    note_peaks: Kernel,
    rules: Rules,
}

impl Kernels {
    /// `buffers` must hold the state, the store and the tallies.
    pub fn new(buffers: &Buffers, rules: Rules) -> Result<Self> {
        let kernel = |shader: Shader| Kernel::new(&shader.with(rules.features), buffers);
        Ok(Self {
            count: kernel(COUNT)?,
            admit: kernel(ADMIT)?,
            note_peaks: kernel(NOTE_PEAKS)?,
            rules,
        })
    }

    pub fn dispatch(&self, pass: &mut ComputePass, buffers: &Buffers, now: Time) {
        self.count.dispatch_from(pass, buffers.get("turn_dispatch"));
        if self.rules.density_limits > 0 {
            self.admit.dispatch(pass, threads(self.rules.density_limits));
        }
        if self.rules.openings > 0 && now.is_whole_second() {
            self.note_peaks.dispatch(pass, threads(self.rules.openings));
        }
    }
}
