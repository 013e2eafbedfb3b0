//! The host side of the kernels in `shaders/maps/`.

use wgpu::ComputePass;

use super::{Histogram, Maps, Patchwork};
use crate::error::Result;
use crate::gpu::{Buffers, Kernel, Shader, items};
use crate::model::agents::gpu::threads;
use crate::model::shader;

pub const SAMPLE: Shader = shader!("maps/sample", "fields/store", "agents/person", "maps/patches");
pub const DIGEST: Shader = shader!("maps/digest", "maps/patches", "maps/information");

pub struct Kernels {
    sample: Kernel,
    digest: Kernel,
    people: u32,
    patches: u32,
}

impl Kernels {
    /// Puts the maps on the device, beside the state of the people in `buffers`.
    pub fn new(
        buffers: &mut Buffers,
        features: u32,
        patchwork: &Patchwork,
        maps: &Maps,
    ) -> Result<Self> {
        buffers.single("map_rules", patchwork.rules);
        buffers.filled("patch_rows", &patchwork.rows);
        write_maps(buffers, maps);
        buffers.zeroed::<Histogram>("censuses", maps.patches.len());
        Ok(Self {
            sample: Kernel::new(&SAMPLE.with(features), buffers)?,
            digest: Kernel::new(&DIGEST.with(features), buffers)?,
            people: maps.tracks.len() as u32,
            patches: patchwork.rules.patches,
        })
    }

    pub fn map(&self, pass: &mut ComputePass) {
        self.sample.dispatch(pass, threads(self.people));
        self.digest.dispatch(pass, threads(self.patches));
    }
}

pub fn write_maps(buffers: &mut Buffers, maps: &Maps) {
    buffers.keep("patches", &maps.patches);
    buffers.keep("memories", &maps.memories);
    buffers.keep("records", &maps.records);
    buffers.keep("tracks", &maps.tracks);
}

pub fn read_maps(buffers: &Buffers) -> Result<Maps> {
    let [patches, memories, records, tracks] =
        buffers.read_all(["patches", "memories", "records", "tracks"])?;
    Ok(Maps {
        patches: items(patches),
        memories: items(memories),
        records: items(records),
        tracks: items(tracks),
    })
}
