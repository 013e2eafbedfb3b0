//! The floor and its walls, drawn from their true geometry into a texture that is kept until the
//! camera moves.

use std::ops::Range;
use std::sync::Arc;

use wgpu::{BlendComponent, BlendFactor, BlendState, CommandEncoder, TextureFormat, TextureView};

use super::scene::Shot;
use super::{FLOOR, WALLS};
use crate::error::Result;
use crate::gpu::{Buffers, Gpu, Pipeline, begin_pass};
use crate::view::scenery::{FloorShape, Scenery};
use crate::view::session::Report;
use crate::view::shader_types::Scene;

const FORMAT: TextureFormat = TextureFormat::Rg16Float;

pub struct Plan {
    floor: Pipeline,
    walls: Pipeline,
    gpu: Gpu,
    /// The triangles of each floor, and the scenery that they were made from.
    meshes: Vec<Buffers>,
    loaded: Option<Arc<Scenery>>,
    pub texture: TextureView,
    /// The part of the scene that the texture depends on.
    drawn: Option<([[f32; 2]; 3], Range<usize>)>,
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
            gpu: gpu.clone(),
            meshes: Vec::new(),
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
        let shapes = &report.scenery.floors;
        if !self.loaded.as_ref().is_some_and(|scenery| Arc::ptr_eq(scenery, &report.scenery)) {
            self.meshes = shapes.iter().map(|shape| meshes(&self.gpu, shape)).collect();
            (self.loaded, self.drawn) = (Some(report.scenery.clone()), None);
        }
        let floors =
            if shot.shows_all_floors { 0..shapes.len() } else { shot.floor..shot.floor + 1 };
        let view = Some(([scene.size, scene.origin, [scene.scale, scene.point]], floors.clone()));
        if std::mem::replace(&mut self.drawn, view.clone()) == view {
            return;
        }
        if [self.texture.texture().width(), self.texture.texture().height()] != shot.pixels {
            self.texture = self.gpu.texture(shot.pixels, FORMAT).create_view(&Default::default());
        }
        // Each floor covers the walls of those before it.
        let mut pass = begin_pass(encoder, &self.texture, wgpu::Color::TRANSPARENT);
        for floor in floors {
            for (pipeline, [vertices, indices], count) in [
                (&self.floor, FILL, shapes[floor].fill.indices.len()),
                (&self.walls, STRIPS, shapes[floor].walls.indices.len()),
            ] {
                pipeline.select(&mut pass, &report.buffers, None);
                pass.set_vertex_buffer(0, self.meshes[floor].get(vertices).slice(..));
                pass.set_index_buffer(
                    self.meshes[floor].get(indices).slice(..),
                    wgpu::IndexFormat::Uint32,
                );
                pass.draw_indexed(0..count as u32, 0, floor as u32..floor as u32 + 1);
            }
        }
    }
}

const FILL: [&str; 2] = ["fill", "fill_indices"];
const STRIPS: [&str; 2] = ["strips", "strip_indices"];

fn meshes(gpu: &Gpu, shape: &FloorShape) -> Buffers {
    let mut meshes = Buffers::new(gpu);
    meshes.mesh(FILL, &shape.fill.vertices, &shape.fill.indices);
    meshes.mesh(STRIPS, &shape.walls.vertices, &shape.walls.indices);
    meshes
}
