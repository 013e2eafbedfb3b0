//! From WGSL source to something that can draw.

use wgpu::{BlendState, RenderPass, TextureFormat, TextureView, VertexBufferLayout};

use super::kernel::Slots;
use super::{Buffers, Gpu, Shader};
use crate::error::Result;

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
        format: TextureFormat,
        blend: Option<BlendState>,
    ) -> Result<Self> {
        let (module, slots) = shader.compile(gpu)?;
        let target = wgpu::ColorTargetState { format, blend, write_mask: wgpu::ColorWrites::ALL };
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
                targets: &[Some(target)],
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        gpu.wait()?;
        Ok(Self { pipeline, slots })
    }

    /// Readies a pass for drawing with it. A variable that names no buffer gets `texture`.
    pub fn select(&self, pass: &mut RenderPass, buffers: &Buffers, texture: Option<&TextureView>) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(
            0,
            &self.slots.bind(&self.pipeline.get_bind_group_layout(0), buffers, texture),
            &[],
        );
    }
}

/// Begins to draw on `target`, after clearing it to a color.
pub fn begin_pass(
    encoder: &mut wgpu::CommandEncoder,
    target: &TextureView,
    color: wgpu::Color,
) -> RenderPass<'static> {
    let attachment = wgpu::RenderPassColorAttachment {
        view: target,
        depth_slice: None,
        resolve_target: None,
        ops: wgpu::Operations { load: wgpu::LoadOp::Clear(color), store: wgpu::StoreOp::Store },
    };
    let descriptor =
        wgpu::RenderPassDescriptor { color_attachments: &[Some(attachment)], ..Default::default() };
    encoder.begin_render_pass(&descriptor).forget_lifetime()
}
