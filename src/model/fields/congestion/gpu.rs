//! The host side of surveying and weighing.

use bytemuck::Zeroable;

use super::{Weighing, Zones};
use crate::error::Result;
use crate::gpu::{Buffers, Kernel, Shader};
use crate::model::agents::gpu::threads;
use crate::model::fields::store::Store;
use crate::model::grid::TILE;
use crate::model::rules::{QUEUES, Rules, SLOWNESS};
use crate::model::shader;

pub const COUNT_ZONES: Shader = shader!("fields/count_zones");
pub const NOTE_WAITS: Shader =
    shader!("fields/note_waits", "agents/person", "fields/store", "fields/blocks");
pub const WEIGH: Shader = shader!(
    "fields/weigh",
    "fields/store",
    "fields/troughs",
    "grid/properties",
    "fields/blocks",
    "smoke/air"
);

pub struct Kernels {
    count_zones: Kernel,
    note_waits: Kernel,
    weigh: Kernel,
    rules: Rules,
    zones: u32,
}

impl Kernels {
    /// `buffers` must hold the state of the people, the store and the queues.
    pub fn new(buffers: &mut Buffers, rules: Rules, zones: &Zones) -> Result<Self> {
        buffers.single("zone_count", zones.ends.len() as u32);
        buffers.single("weighing", Weighing::zeroed());
        buffers
            .zeroed::<u32>("slowness", if rules.uses(SLOWNESS) { rules.cells as usize } else { 0 });
        buffers.zeroed::<u32>("changed_cells", 1);
        buffers.filled("zone_ends", &zones.ends);
        buffers.filled("zone_cells", &zones.cells);
        buffers.zeroed::<u32>("headcounts", zones.ends.len());
        Ok(Self {
            count_zones: Kernel::new(&COUNT_ZONES, buffers)?,
            note_waits: Kernel::new(&NOTE_WAITS.with(rules.features), buffers)?,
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

    /// Returns how many cells have changed, as far as they are counted.
    pub fn weigh(&self, buffers: &Buffers, store: &Store, weighing: &Weighing) -> Result<u32> {
        let Rules { width, cells, .. } = self.rules;
        buffers.write("weighing", &[*weighing]);
        buffers.write("changed_cells", &[0u32]);
        buffers
            .gpu()
            .compute(|pass| self.weigh.dispatch(pass, [width / TILE, cells / width / TILE, 1]));
        store.copy_from(buffers.get("slowness"), store.range(|it| it.slowness));
        buffers.clear(&["waits"]);
        buffers.read_first("changed_cells")
    }
}
