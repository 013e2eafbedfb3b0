//! From WGSL source to something that can draw.

use wgpu::{
    BlendState, LoadOp, PrimitiveTopology, RenderPass, TextureFormat, TextureView,
    VertexBufferLayout,
};

use super::kernel::Slots;
use super::{Buffers, Gpu, Shader};
use crate::error::Result;

/// The format of every depth buffer.
pub const DEPTH: TextureFormat = TextureFormat::Depth32Float;

/// What a pipeline draws on, and how.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub formats: &'a [TextureFormat],
    pub blend: Option<BlendState>,
    /// With a depth buffer, whether what is drawn hides what comes later.
    pub writes_depth: Option<bool>,
    pub samples: u32,
    /// Whether each vertex is a pixel, and not the corner of a triangle.
    pub is_of_points: bool,
}

impl<'a> Target<'a> {
    pub fn flat(formats: &'a [TextureFormat], blend: Option<BlendState>) -> Self {
        Self { formats, blend, writes_depth: None, samples: 1, is_of_points: false }
    }
}

/// A compiled shader whose entry points are `vertex` and `fragment`.
pub struct Pipeline {
    pipeline: wgpu::RenderPipeline,
    slots: Slots,
}

impl Pipeline {
    pub fn new(
        gpu: &Gpu,
        shader: &Shader,
        vertices: Option<VertexBufferLayout>,
        Target { formats, blend, writes_depth, samples, is_of_points }: Target,
    ) -> Result<Self> {
        let (module, slots) = shader.compile(gpu)?;
        let color = |&format: &TextureFormat| {
            Some(wgpu::ColorTargetState { format, blend, write_mask: wgpu::ColorWrites::ALL })
        };
        let depth = |writes| wgpu::DepthStencilState {
            format: DEPTH,
            depth_write_enabled: Some(writes),
            depth_compare: Some(wgpu::CompareFunction::LessEqual),
            stencil: Default::default(),
            bias: Default::default(),
        };
        let topology = if is_of_points {
            PrimitiveTopology::PointList
        } else {
            PrimitiveTopology::TriangleList
        };
        let pipeline = gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(shader.name),
            layout: None,
            vertex: wgpu::VertexState {
                module: &module,
                entry_point: Some("vertex"),
                compilation_options: Default::default(),
                buffers: &Vec::from_iter(vertices.map(Some)),
            },
            fragment: Some(wgpu::FragmentState {
                module: &module,
                entry_point: Some("fragment"),
                compilation_options: Default::default(),
                targets: &Vec::from_iter(formats.iter().map(color)),
            }),
            primitive: wgpu::PrimitiveState { topology, ..Default::default() },
            depth_stencil: writes_depth.map(depth),
            multisample: wgpu::MultisampleState { count: samples, ..Default::default() },
            multiview_mask: None,
            cache: None,
        });
        gpu.wait()?;
        Ok(Self { pipeline, slots })
    }

    /// Readies a pass for drawing with it.
    pub fn select(&self, pass: &mut RenderPass, buffers: &Buffers) {
        pass.set_pipeline(&self.pipeline);
        let bindings = self.slots.bind(&self.pipeline.get_bind_group_layout(0), buffers);
        pass.set_bind_group(0, &bindings, &[]);
    }
}

/// A picture that a pass draws on.
pub struct Attachment<'a> {
    pub view: &'a TextureView,
    /// The color that it is first cleared to, if any.
    pub clear: Option<wgpu::Color>,
    /// Where the mean of its samples goes.
    pub resolved: Option<&'a TextureView>,
}

impl<'a> Attachment<'a> {
    pub fn new(view: &'a TextureView, clear: Option<wgpu::Color>) -> Self {
        Self { view, clear, resolved: None }
    }
}

/// Begins to draw. A depth buffer is cleared first.
pub fn begin_pass(
    encoder: &mut wgpu::CommandEncoder,
    colors: &[Attachment],
    depth: Option<&TextureView>,
) -> RenderPass<'static> {
    let store = wgpu::StoreOp::Store;
    let colors = Vec::from_iter(colors.iter().map(|it| {
        Some(wgpu::RenderPassColorAttachment {
            view: it.view,
            depth_slice: None,
            resolve_target: it.resolved,
            ops: wgpu::Operations { load: it.clear.map_or(LoadOp::Load, LoadOp::Clear), store },
        })
    }));
    let depth = depth.map(|view| wgpu::RenderPassDepthStencilAttachment {
        view,
        depth_ops: Some(wgpu::Operations { load: LoadOp::Clear(1.0), store }),
        stencil_ops: None,
    });
    let descriptor = wgpu::RenderPassDescriptor {
        color_attachments: &colors,
        depth_stencil_attachment: depth,
        ..Default::default()
    };
    encoder.begin_render_pass(&descriptor).forget_lifetime()
}
