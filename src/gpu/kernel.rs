//! From WGSL source to something that can be dispatched.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use wgpu::ComputePass;
use wgpu::naga::{self, valid};

use super::{Buffers, Gpu, Layout};
use crate::error::Result;

/// Names and values of constants that Rust and WGSL both use.
pub type Constants = &'static [(&'static str, u32)];

/// Declares constants, and lists them as `SHARED` so that shaders get them too.
macro_rules! shared_constants {
    ($($(#[$doc:meta])* $visibility:vis const $name:ident: u32 = $value:expr;)*) => {
        $($(#[$doc])* $visibility const $name: u32 = $value;)*
        pub const SHARED: $crate::gpu::Constants = &[$((stringify!($name), $name)),*];
    };
}
pub(crate) use shared_constants;

/// Declares float constants, and lists them as `FLOATS` so that shaders get them too.
macro_rules! shared_floats {
    ($($(#[$doc:meta])* $visibility:vis const $name:ident: f32 = $value:expr;)*) => {
        $($(#[$doc])* $visibility const $name: f32 = $value;)*
        const FLOATS: &[(&str, f32)] = &[$((stringify!($name), $name)),*];
    };
}
pub(crate) use shared_floats;

/// The source of one kernel, whose entry point is `main`, or of one pipeline.
#[derive(Clone, Copy)]
pub struct Shader {
    pub name: &'static str,
    pub constants: &'static [Constants],
    /// The types that it may name.
    pub types: &'static [Layout],
    /// Constants and types that no other shader gets.
    pub own_constants: Constants,
    pub own_types: &'static [Layout],
    pub floats: &'static [(&'static str, f32)],
    /// The value of its constant `FEATURES`, so that the compiler can drop what is not used.
    pub features: u32,
    /// WGSL has no imports, so these texts are joined.
    pub parts: &'static [&'static str],
}

impl Shader {
    pub fn with(self, features: u32) -> Self {
        Self { features, ..self }
    }

    pub fn source(&self) -> String {
        let constants = self
            .constants
            .iter()
            .copied()
            .flatten()
            .chain(self.own_constants)
            .copied()
            .chain([("FEATURES", self.features)]);
        let declarations: String =
            constants.map(|(name, value)| format!("const {name} = {value}u;\n")).collect();
        let floats: String = self
            .floats
            .iter()
            .map(|(name, value)| format!("const {name} = {value:?}f;\n"))
            .collect();
        let (text, mut declared) = (self.parts.join("\n"), Vec::new());
        let types: String = self
            .types
            .iter()
            .chain(self.own_types)
            .map(|it| it.wgsl_for(&text, &mut declared))
            .collect();
        declarations + &floats + &types + &text
    }

    /// Parses and validates it, allowing no optional capability.
    pub fn analyze(&self) -> Result<(naga::Module, valid::ModuleInfo), String> {
        let source = self.source();
        let module =
            naga::front::wgsl::parse_str(&source).map_err(|it| it.emit_to_string(&source))?;
        let info =
            valid::Validator::new(valid::ValidationFlags::all(), valid::Capabilities::empty())
                .validate(&module)
                .map_err(|it| it.emit_to_string(&source))?;
        Ok((module, info))
    }

    pub(super) fn compile(&self, gpu: &Gpu) -> Result<(wgpu::ShaderModule, Slots)> {
        let (module, info) = self.analyze().map_err(|cause| gpu.failure(cause))?;
        let is_used = |handle: naga::Handle<naga::GlobalVariable>| {
            (0..module.entry_points.len())
                .any(|entry| !info.get_entry_point(entry)[handle].is_empty())
        };
        let slots = (module.global_variables.iter())
            .filter(|(handle, _)| is_used(*handle))
            .filter_map(|(_, variable)| Some((variable.name.clone()?, variable.binding?.binding)));
        let source = wgpu::ShaderSource::Wgsl(self.source().into());
        let descriptor = wgpu::ShaderModuleDescriptor { label: Some(self.name), source };
        Ok((gpu.device.create_shader_module(descriptor), Slots(slots.collect())))
    }
}

/// The name and the binding of each variable that a shader uses.
#[derive(Clone, Debug)]
pub(super) struct Slots(Vec<(String, u32)>);

impl Slots {
    /// Gives each variable the buffer, the texture or the sampler of the same name.
    pub fn bind(&self, layout: &wgpu::BindGroupLayout, buffers: &Buffers) -> wgpu::BindGroup {
        // The device reports a variable that is left out.
        let entry = |(name, binding): &(String, u32)| {
            Some(wgpu::BindGroupEntry { binding: *binding, resource: buffers.resource(name)? })
        };
        let entries = Vec::from_iter(self.0.iter().filter_map(entry));
        buffers.gpu().device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout,
            entries: &entries,
        })
    }
}

/// Kernels by their source, the least recently used first.
pub(super) type Compiled = indexmap::IndexMap<String, (wgpu::ComputePipeline, Slots)>;

/// How many compiled kernels are kept. A run uses up to about 45, and each can take a megabyte.
const KEPT_KERNELS: usize = 96;

/// A compiled shader, bound to its buffers.
pub struct Kernel {
    pipeline: wgpu::ComputePipeline,
    slots: Slots,
    bindings: wgpu::BindGroup,
    dispatches: Arc<AtomicU64>,
}

impl Kernel {
    /// Binds each variable that the shader uses to the buffer of the same name.
    pub fn new(shader: &Shader, buffers: &Buffers) -> Result<Self> {
        let (gpu, source) = (buffers.gpu(), shader.source());
        let known = gpu.compiled().get(&source).cloned();
        let (pipeline, slots) = known.map_or_else(|| Self::compile(shader, gpu), Ok)?;
        let bindings = slots.bind(&pipeline.get_bind_group_layout(0), buffers);
        gpu.wait()?;
        let mut compiled = gpu.compiled();
        compiled.shift_remove(&source);
        compiled.insert(source, (pipeline.clone(), slots.clone()));
        if compiled.len() > KEPT_KERNELS {
            compiled.shift_remove_index(0);
        }
        Ok(Self { pipeline, slots, bindings, dispatches: gpu.dispatches.clone() })
    }

    fn compile(shader: &Shader, gpu: &Gpu) -> Result<(wgpu::ComputePipeline, Slots)> {
        let ((module, slots), label) = (shader.compile(gpu)?, Some(shader.name));
        let pipeline = gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            layout: None,
            module: &module,
            entry_point: Some("main"),
            // Kernels write workgroup memory before they read it.
            compilation_options: wgpu::PipelineCompilationOptions {
                zero_initialize_workgroup_memory: false,
                ..Default::default()
            },
            cache: None,
        });
        Ok((pipeline, slots))
    }

    /// Binds it to the buffers that have those names now.
    pub fn rebind(&mut self, buffers: &Buffers) {
        self.bindings = self.slots.bind(&self.pipeline.get_bind_group_layout(0), buffers);
    }

    pub fn dispatch(&self, pass: &mut ComputePass, [x, y, z]: [u32; 3]) {
        self.select(pass);
        pass.dispatch_workgroups(x, y, z);
    }

    /// Dispatches as many workgroups as the first three words of `size` say.
    pub fn dispatch_from(&self, pass: &mut ComputePass, size: &wgpu::Buffer) {
        self.select(pass);
        pass.dispatch_workgroups_indirect(size, 0);
    }

    fn select(&self, pass: &mut ComputePass) {
        self.dispatches.fetch_add(1, Ordering::Relaxed);
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.bindings, &[]);
    }
}
