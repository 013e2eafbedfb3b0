//! The host side of the kernels in `shaders/congestion/`.

use bytemuck::Zeroable;

use super::{Weighing, Zones};
use crate::error::Result;
use crate::gpu::{Buffers, Kernel, Shader};
use crate::model::features::QUEUES;
use crate::model::grid::TILE;
use crate::model::layered::Rules;
use crate::model::layered::gpu::threads;
use crate::model::shader;

pub const COUNT_ZONES: Shader = shader!("congestion/count_zones");
pub const NOTE_WAITS: Shader = shader!("congestion/note_waits", "common/state");
pub const WEIGH: Shader = shader!("congestion/weigh", "common/state", "troughs/layer");

pub struct Kernels {
    count_zones: Kernel,
    note_waits: Kernel,
    weigh: Kernel,
    rules: Rules,
    zones: u32,
}

impl Kernels {
    /// `buffers` must hold the state of the people, the paths, the troughs and the queues.
    pub fn new(buffers: &mut Buffers, rules: Rules, zones: &Zones) -> Result<Self> {
        buffers.single("zone_count", zones.ends.len() as u32);
        buffers.single("weighing", Weighing::zeroed());
        buffers.filled("zone_ends", &zones.ends);
        buffers.filled("zone_cells", &zones.cells);
        buffers.zeroed::<u32>("headcounts", zones.ends.len());
        Ok(Self {
            count_zones: Kernel::new(&COUNT_ZONES, buffers)?,
            note_waits: Kernel::new(&NOTE_WAITS, buffers)?,
            weigh: Kernel::new(&WEIGH.with(rules.features), buffers)?,
            zones: zones.ends.len() as u32,
            rules,
        })
    }

    /// Notes the waits, and returns how many people are in each zone.
    pub fn survey(&self, buffers: &Buffers) -> Result<Vec<u32>> {
        buffers.gpu().compute(|pass| {
            self.count_zones.dispatch(pass, threads(self.zones));
            if self.rules.uses(QUEUES) {
                self.note_waits.dispatch(pass, threads(self.rules.people));
            }
        });
        buffers.read("headcounts")
    }

    pub fn weigh(&self, buffers: &Buffers, weighing: &Weighing) {
        let Rules { width, cells, .. } = self.rules;
        buffers.write("weighing", &[*weighing]);
        buffers
            .gpu()
            .compute(|pass| self.weigh.dispatch(pass, [width / TILE, cells / width / TILE, 1]));
        buffers.clear(&["waits"]);
    }
}
