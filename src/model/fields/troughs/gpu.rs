//! The host side of `fields/paint.wgsl`.

use super::{Canvas, LOGARITHMS, Strip, Trough};
use crate::error::Result;
use crate::gpu::{Buffers, Kernel, Shader};
use crate::limits;
use crate::model::fields::store::Store;
use crate::model::shader;

pub const PAINT: Shader = shader!("fields/paint", "fields/store");

/// Keeps a submission short even where lines of sight are long.
const STRIPS_PER_SUBMISSION: usize = 4096;

pub struct Painter {
    paint: Kernel,
}

impl Painter {
    /// `buffers` must hold `rules`, `troughs` and the store.
    pub fn new(buffers: &mut Buffers, features: u32) -> Result<Self> {
        buffers.zeroed::<Trough>("trough_list", limits::HAZARDS + limits::BOTTLENECKS);
        buffers.zeroed::<Strip>("strips", STRIPS_PER_SUBMISSION);
        buffers.filled("logarithms", &LOGARITHMS);
        Ok(Self { paint: Kernel::new(&PAINT.with(features), buffers)? })
    }

    /// Replaces the layer, whose buffer must be large enough for the canvas.
    pub fn paint(&self, buffers: &Buffers, store: &Store, canvas: &Canvas) -> Result<()> {
        buffers.clear(&["troughs"]);
        buffers.write("troughs", &canvas.table);
        buffers.write("trough_list", &canvas.troughs);
        for strips in canvas.strips.chunks(STRIPS_PER_SUBMISSION) {
            buffers.write("strips", strips);
            buffers.gpu().compute(|pass| self.paint.dispatch(pass, [strips.len() as u32, 1, 1]));
        }
        let start = store.starts.troughs;
        store.copy_from(buffers.get("troughs"), start..start + canvas.words as u32);
        buffers.gpu().check()
    }
}
