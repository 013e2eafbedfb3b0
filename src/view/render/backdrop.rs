//! All that stands still: the floors and their walls, drawn from their true geometry into textures
//! that are kept until the camera moves.

use std::sync::Arc;

use bytemuck::Pod;
use wgpu::{
    BlendComponent, BlendFactor, BlendState, CommandEncoder, RenderPass, TextureFormat, TextureView,
};

use super::scene::Shot;
use super::shaders::{FLOOR, SOLIDS, WALLS};
use crate::error::Result;
use crate::gpu::{Attachment, Buffers, DEPTH, Gpu, Pipeline, Target, begin_pass};
use crate::view::projection::Projection;
use crate::view::scenery::solids::Vertex;
use crate::view::scenery::{Mesh, Scenery};
use crate::view::session::Report;
use crate::view::shader_types::OUTSIDE;

const PLAN: TextureFormat = TextureFormat::Rgba16Float;
/// The colors of the solids, and their floors.
const SOLID: [TextureFormat; 2] = [TextureFormat::Rgba8Unorm, TextureFormat::R8Uint];
const SAMPLES: u32 = 4;

/// It is for one scenery and one size, either from above or in 3D.
pub struct Backdrop {
    scenery: Arc<Scenery>,
    pixels: [u32; 2],
    is_solid: bool,
    /// Each pipeline, with what it draws of each floor.
    layers: Vec<(Pipeline, Vec<Triangles>)>,
    /// By the names that shaders know them by.
    textures: Vec<(&'static str, TextureView)>,
    drawn: Option<(Projection, f32)>,
}

struct Triangles(Buffers, u32);

impl Triangles {
    fn new<V: Pod>(gpu: &Gpu, mesh: &Mesh<V>) -> Self {
        let mut buffers = Buffers::new(gpu);
        buffers.mesh(["vertices", "indices"], &mesh.vertices, &mesh.indices);
        Self(buffers, mesh.indices.len() as u32)
    }

    fn draw(&self, pass: &mut RenderPass, floor: u32) {
        pass.set_vertex_buffer(0, self.0.get("vertices").slice(..));
        pass.set_index_buffer(self.0.get("indices").slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed(0..self.1, 0, floor..floor + 1);
    }
}

fn vertices(
    bytes: usize,
    attributes: &[wgpu::VertexAttribute],
) -> Option<wgpu::VertexBufferLayout<'_>> {
    Some(wgpu::VertexBufferLayout {
        array_stride: bytes as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes,
    })
}

impl Backdrop {
    /// Until the report has its solids, a view in 3D is empty.
    pub fn new(gpu: &Gpu, report: &Report, is_solid: bool) -> Result<Self> {
        let layers = if is_solid {
            let attributes = wgpu::vertex_attr_array![0 => Float32x4, 1 => Uint32];
            let target =
                Target { writes_depth: Some(true), samples: SAMPLES, ..Target::flat(&SOLID, None) };
            let meshes =
                report.solids.iter().flat_map(|it| it.iter()).map(|it| Triangles::new(gpu, it));
            vec![(
                Pipeline::new(gpu, &SOLIDS, vertices(size_of::<Vertex>(), &attributes), target)?,
                meshes.collect(),
            )]
        } else {
            let (attributes, shapes) =
                (wgpu::vertex_attr_array![0 => Float32x2, 1 => Float32x2], &report.scenery.floors);
            let add = BlendComponent { dst_factor: BlendFactor::One, ..BlendComponent::REPLACE };
            let adding = Target::flat(&[PLAN], Some(BlendState { color: add, alpha: add }));
            vec![
                (
                    Pipeline::new(
                        gpu,
                        &FLOOR,
                        vertices(8, &attributes[..1]),
                        Target::flat(&[PLAN], None),
                    )?,
                    shapes.iter().map(|it| Triangles::new(gpu, &it.fill)).collect(),
                ),
                (
                    Pipeline::new(gpu, &WALLS, vertices(16, &attributes), adding)?,
                    shapes.iter().map(|it| Triangles::new(gpu, &it.walls)).collect(),
                ),
            ]
        };
        let scenery = report.scenery.clone();
        Ok(Self { scenery, pixels: [0; 2], is_solid, layers, textures: Vec::new(), drawn: None })
    }

    pub fn suits(&self, report: &Report, is_solid: bool) -> bool {
        let is_whole = !self.layers[0].1.is_empty() || report.solids.is_none();
        Arc::ptr_eq(&self.scenery, &report.scenery) && self.is_solid == is_solid && is_whole
    }

    /// Draws it again if it has to, and adds its textures to the buffers.
    pub fn update(&mut self, encoder: &mut CommandEncoder, buffers: &mut Buffers, shot: &Shot) {
        if std::mem::replace(&mut self.pixels, shot.pixels) != shot.pixels {
            let kinds: &[_] = match self.is_solid {
                false => &[("plan", PLAN, 1)],
                true => &[
                    ("solid_samples", SOLID[0], SAMPLES),
                    ("solid_colors", SOLID[0], 1),
                    ("solid_floors", SOLID[1], SAMPLES),
                    ("solid_depths", DEPTH, SAMPLES),
                ],
            };
            let texture = |&(name, format, samples)| {
                (name, buffers.gpu().attachment(shot.pixels, format, samples))
            };
            (self.textures, self.drawn) = (kinds.iter().map(texture).collect(), None);
        }
        self.textures.iter().for_each(|(name, view)| buffers.texture(name, view));
        let view = Some((shot.projection.clone(), shot.pixels_per_point));
        if std::mem::replace(&mut self.drawn, view.clone()) == view {
            return;
        }
        let nothing = Some(wgpu::Color::TRANSPARENT);
        let mut pass = match &self.textures[..] {
            [(_, samples), (_, colors), (_, floors), (_, depths)] => {
                let [r, g, b] = OUTSIDE.map(|it| f64::from(it) / 255.0);
                let clear = Some(wgpu::Color { r, g, b, a: 0.0 });
                let colors = Attachment { view: samples, clear, resolved: Some(colors) };
                begin_pass(encoder, &[colors, Attachment::new(floors, nothing)], Some(depths))
            }
            plan => begin_pass(encoder, &[Attachment::new(&plan[0].1, nothing)], None),
        };
        shot.confine(&mut pass);
        // From above, each floor covers the walls of those before it.
        for (floor, _) in shot.projection.arrangement.shown() {
            for (pipeline, meshes) in &self.layers {
                pipeline.select(&mut pass, buffers);
                meshes.get(floor).into_iter().for_each(|it| it.draw(&mut pass, floor as u32));
            }
        }
    }
}
