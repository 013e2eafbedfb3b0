//! The host side of the measuring kernels.

use wgpu::ComputePass;

use super::{Gauges, LineTally, Tallies};
use crate::error::Result;
use crate::gpu::{Buffers, Kernel, Shader, items};
use crate::model::agents::gpu::threads;
use crate::model::shader;

pub const OBSERVE: Shader = shader!("measure/observe", "common/tick", "measure/tallies");
pub const POLL: Shader = shader!("measure/poll", "common/tick", "measure/tallies", "maps/patches");
pub const ACCUMULATE: Shader = shader!("measure/accumulate", "common/tick", "measure/tallies");

crate::gpu::shared_struct! {
    pub struct GaugeCounts {
        pub lines: u32,
        pub areas: u32,
        pub words_per_person: u32,
    }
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
        buffers.single(
            "gauge_counts",
            GaugeCounts { lines, areas, words_per_person: tallies.words_per_person },
        );
        write_tallies(buffers, tallies);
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
        self.observe.dispatch_from(pass, buffers.get("turn_dispatch"));
        if self.areas > 0 {
            self.accumulate.dispatch(pass, threads(self.areas));
        }
    }
}

pub fn write_tallies(buffers: &mut Buffers, tallies: &Tallies) {
    buffers.keep("areas", &tallies.areas);
    buffers.keep("passages", &tallies.passages);
    buffers.keep("last_passages", &tallies.last_passages);
    buffers.keep("trips", &tallies.trips);
    buffers.keep("exposures", &tallies.exposures);
    // The spare word keeps the list from being empty.
    buffers.keep(
        "crossings",
        &[bytemuck::cast_slice(&tallies.lines), &tallies.crossed[..], &[0]].concat(),
    );
}

pub fn read_tallies(buffers: &Buffers) -> Result<Tallies> {
    let [counts, words, areas, passages, last_passages, trips, exposures] = buffers.read_all([
        "gauge_counts",
        "crossings",
        "areas",
        "passages",
        "last_passages",
        "trips",
        "exposures",
    ])?;
    let counts: GaugeCounts = items(counts)[0];
    let (lines, crossed) =
        words[..words.len() - 1].split_at(counts.lines as usize * size_of::<LineTally>() / 4);
    Ok(Tallies {
        lines: bytemuck::cast_slice(lines).to_vec(),
        areas: items(areas),
        crossed: crossed.to_vec(),
        words_per_person: counts.words_per_person,
        passages: items(passages),
        last_passages,
        trips: items(trips),
        exposures: items(exposures),
    })
}
