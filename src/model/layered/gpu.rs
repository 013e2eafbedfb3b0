//! The host side of the kernels in `shaders/layered/`.

use wgpu::ComputePass;

use crate::error::Result;
use crate::gpu::{Buffers, Kernel, Shader};
use crate::model::agents::Counters;
use crate::model::agents::gpu::threads;
use crate::model::rules::Rules;
use crate::model::shader;

pub const PREPARE: Shader =
    shader!("layered/prepare", "common/tick", "agents/agenda", "agents/chance", "layered/journeys");
pub const DECIDE: Shader = shader!(
    "layered/decide",
    "common/tick",
    "agents/agenda",
    "agents/chance",
    "layered/flow_limits",
    "layered/journeys",
    "layered/company",
    "layered/course",
    "layered/layers",
    "layered/choice",
    "layered/place"
);
pub const COMMIT: Shader = shader!(
    "layered/commit",
    "common/tick",
    "agents/agenda",
    "agents/chance",
    "layered/flow_limits"
);
pub const CHECK_SOURCES: Shader =
    shader!("layered/check_sources", "common/tick", "layered/journeys");
pub const RECOUNT: Shader =
    shader!("layered/recount", "common/tick", "agents/agenda", "layered/journeys");

pub struct Kernels {
    decide: Kernel,
    commit: Kernel,
}

impl Kernels {
    /// `buffers` must hold the state and the store.
    pub fn new(buffers: &Buffers, features: u32) -> Result<Self> {
        Ok(Self {
            decide: Kernel::new(&DECIDE.with(features), buffers)?,
            commit: Kernel::new(&COMMIT.with(features), buffers)?,
        })
    }

    pub fn decide(&self, pass: &mut ComputePass, buffers: &Buffers) {
        self.decide.dispatch_from(pass, buffers.get("turn_dispatch"));
    }

    pub fn commit(&self, pass: &mut ComputePass, buffers: &Buffers) {
        self.commit.dispatch_from(pass, buffers.get("turn_dispatch"));
    }
}

/// The kernels that only a run with [`crate::model::rules::EVENTS`] needs.
pub struct EventKernels {
    prepare: Kernel,
    check_sources: Kernel,
    recount: Kernel,
    rules: Rules,
}

impl EventKernels {
    /// `buffers` must hold the state and the store.
    pub fn new(buffers: &mut Buffers, rules: Rules) -> Result<Self> {
        buffers.zeroed::<u32>("usable_sources", rules.sources as usize);
        let kernel = |shader: Shader| Kernel::new(&shader.with(rules.features), buffers);
        Ok(Self {
            prepare: kernel(PREPARE)?,
            check_sources: kernel(CHECK_SOURCES)?,
            recount: kernel(RECOUNT)?,
            rules,
        })
    }

    pub fn prepare(&self, pass: &mut ComputePass, buffers: &Buffers) {
        self.prepare.dispatch_from(pass, buffers.get("turn_dispatch"));
    }

    pub fn recount(&self, buffers: &Buffers) {
        buffers.write_at("agenda", std::mem::offset_of!(Counters, walking) / 4, &[0u32]);
        buffers.gpu().compute(|pass| {
            self.check_sources.dispatch(pass, [self.rules.sources, 1, 1]);
            self.recount.dispatch(pass, threads(self.rules.people));
        });
    }
}
