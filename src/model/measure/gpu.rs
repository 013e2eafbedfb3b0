//! The host side of the measuring kernels.

use bytemuck::{Pod, Zeroable};
use wgpu::ComputePass;

use super::{Gauges, Tallies};
use crate::error::Result;
use crate::gpu::{Buffers, Kernel, Shader};
use crate::model::layered::gpu::threads;
use crate::model::shader;

pub const OBSERVE: Shader =
    shader!("measure/observe", "common/state", "common/tick", "measure/tallies");
pub const POLL: Shader =
    shader!("measure/poll", "common/state", "common/tick", "measure/tallies", "maps/patches");
pub const ACCUMULATE: Shader =
    shader!("measure/accumulate", "common/state", "common/tick", "measure/tallies");

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct GaugeCounts {
    pub lines: u32,
    pub areas: u32,
}

pub struct Kernels {
    observe: Kernel,
    accumulate: Kernel,
    areas: u32,
}

impl Kernels {
    /// Puts the tallies on the device, beside the state of the people in `buffers`. There are no
    /// kernels where nothing is measured.
    pub fn new(
        buffers: &mut Buffers,
        features: u32,
        gauges: &Gauges,
        tallies: &Tallies,
    ) -> Result<Option<Self>> {
        let (lines, areas) = (tallies.lines.len() as u32, tallies.areas.len() as u32);
        buffers.single("gauge_counts", GaugeCounts { lines, areas });
        buffers.filled("first_mark", &gauges.first_mark);
        buffers.filled("marks", &gauges.marks);
        buffers.filled("lines", &tallies.lines);
        buffers.filled("areas", &tallies.areas);
        buffers.filled("crossed", &tallies.crossed);
        if gauges.is_empty() {
            return Ok(None);
        }
        Ok(Some(Self {
            observe: Kernel::new(&OBSERVE.with(features), buffers)?,
            accumulate: Kernel::new(&ACCUMULATE, buffers)?,
            areas,
        }))
    }

    pub fn measure(&self, pass: &mut ComputePass, buffers: &Buffers) {
        self.observe.dispatch_from(pass, buffers.get("roll_call"));
        if self.areas > 0 {
            self.accumulate.dispatch(pass, threads(self.areas));
        }
    }
}

pub fn read_tallies(buffers: &Buffers) -> Result<Tallies> {
    Ok(Tallies {
        lines: buffers.read("lines")?,
        areas: buffers.read("areas")?,
        crossed: buffers.read("crossed")?,
    })
}
