//! From WGSL source to something that can be dispatched.

use wgpu::ComputePass;
use wgpu::naga::{self, valid};

use super::Buffers;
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

/// The source of one kernel, whose entry point is `main`.
#[derive(Clone, Copy)]
pub struct Shader {
    pub name: &'static str,
    pub constants: &'static [Constants],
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
        let constants =
            self.constants.iter().copied().flatten().copied().chain([("FEATURES", self.features)]);
        let declarations: String =
            constants.map(|(name, value)| format!("const {name} = {value}u;\n")).collect();
        declarations + &self.parts.join("\n")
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
}

/// A compiled shader, bound to its buffers.
pub struct Kernel {
    pipeline: wgpu::ComputePipeline,
    bindings: wgpu::BindGroup,
}

impl Kernel {
    /// Binds each variable that the shader uses to the buffer of the same name.
    pub fn new(shader: &Shader, buffers: &Buffers) -> Result<Self> {
        let (gpu, label) = (buffers.gpu(), Some(shader.name));
        let (module, info) = shader.analyze().map_err(|cause| gpu.failure(cause))?;
        let entries: Vec<wgpu::BindGroupEntry> = (module.global_variables.iter())
            .filter(|(handle, _)| !info.get_entry_point(0)[*handle].is_empty())
            .filter_map(|(_, variable)| Some((variable.name.as_ref()?, variable.binding?.binding)))
            .map(|(name, binding)| wgpu::BindGroupEntry {
                binding,
                resource: buffers.get(name).as_entire_binding(),
            })
            .collect();

        let source = wgpu::ShaderSource::Wgsl(shader.source().into());
        let pipeline = gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            layout: None,
            module: &gpu
                .device
                .create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
            entry_point: Some("main"),
            // Kernels write workgroup memory before they read it.
            compilation_options: wgpu::PipelineCompilationOptions {
                zero_initialize_workgroup_memory: false,
                ..Default::default()
            },
            cache: None,
        });
        let layout = &pipeline.get_bind_group_layout(0);
        let bindings = gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label,
            layout,
            entries: &entries,
        });
        gpu.wait()?;
        Ok(Self { pipeline, bindings })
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
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.bindings, &[]);
    }
}
