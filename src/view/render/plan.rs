//! The floor and its walls, drawn from their true geometry into a texture that is kept until the
//! camera moves.

use std::sync::Arc;

use wgpu::{BlendComponent, BlendFactor, BlendState, CommandEncoder, TextureFormat, TextureView};

use super::scene::{Scene, Shot};
use super::{FLOOR, WALLS};
use crate::error::Result;
use crate::gpu::{Buffers, Gpu, Pipeline, begin_pass};
use crate::view::session::Report;
use crate::view::stage::Stage;

const FORMAT: TextureFormat = TextureFormat::Rg16Float;

pub struct Plan {
    floor: Pipeline,
    walls: Pipeline,
    meshes: Buffers,
    /// The floor that the meshes are of.
    loaded: Option<(Arc<Stage>, usize)>,
    pub texture: TextureView,
    /// The part of the scene that the texture depends on.
    drawn: Option<[[f32; 2]; 3]>,
}

impl Plan {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let attributes = wgpu::vertex_attr_array![0 => Float32x2, 1 => Float32x2];
        let vertices = |vectors: usize| wgpu::VertexBufferLayout {
            array_stride: 8 * vectors as u64,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &attributes[..vectors],
        };
        let add = BlendComponent { dst_factor: BlendFactor::One, ..BlendComponent::REPLACE };
        Ok(Self {
            floor: Pipeline::new(gpu, &FLOOR, Some(vertices(1)), FORMAT, None)?,
            walls: Pipeline::new(
                gpu,
                &WALLS,
                Some(vertices(2)),
                FORMAT,
                Some(BlendState { color: add, alpha: add }),
            )?,
            meshes: Buffers::new(gpu),
            loaded: None,
            texture: gpu.texture([1, 1], FORMAT).create_view(&Default::default()),
            drawn: None,
        })
    }

    pub fn update(
        &mut self,
        encoder: &mut CommandEncoder,
        report: &Report,
        shot: &Shot,
        scene: &Scene,
    ) {
        let shape = &report.stage.floors[shot.floor];
        if !matches!(&self.loaded, Some((stage, floor)) if Arc::ptr_eq(stage, &report.stage) && *floor == shot.floor)
        {
            self.meshes.mesh(["floor", "floor_indices"], &shape.fill.vertices, &shape.fill.indices);
            self.meshes.mesh(
                ["walls", "wall_indices"],
                &shape.walls.vertices,
                &shape.walls.indices,
            );
            (self.loaded, self.drawn) = (Some((report.stage.clone(), shot.floor)), None);
        }
        let view = [scene.size, scene.origin, [scene.scale, scene.point]];
        if self.drawn.replace(view) == Some(view) {
            return;
        }
        if [self.texture.texture().width(), self.texture.texture().height()] != shot.pixels {
            self.texture =
                self.meshes.gpu().texture(shot.pixels, FORMAT).create_view(&Default::default());
        }
        let mut pass = begin_pass(encoder, &self.texture, wgpu::Color::TRANSPARENT);
        for (pipeline, vertices, indices, count) in [
            (&self.floor, "floor", "floor_indices", shape.fill.indices.len()),
            (&self.walls, "walls", "wall_indices", shape.walls.indices.len()),
        ] {
            pipeline.select(&mut pass, &report.buffers, None);
            pass.set_vertex_buffer(0, self.meshes.get(vertices).slice(..));
            pass.set_index_buffer(self.meshes.get(indices).slice(..), wgpu::IndexFormat::Uint32);
            pass.draw_indexed(0..count as u32, 0, 0..1);
        }
    }
}
