//! Draws the floors, an overlay and the people, straight from the buffers of a run.

mod backdrop;
pub mod scene;
pub mod shaders;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;
use std::sync::Arc;

use backdrop::Backdrop;
use egui::Pos2;
use glam::{DVec3, Vec2};
use scene::Shot;
use shaders::{ARROWS, BUILDING, DISCS, DOTS, GLIDE, GROUND, HAZE, PAWNS, SPECKS};
use wgpu::{BlendState, CommandEncoder, TextureFormat, TextureView};

use super::look::Overlay;
use super::projection::Projection;
use super::session::Report;
use super::shader_types::{
    BODY_HEIGHT, CLOSE_UP, HAZE_SHEETS, LEAST_DISC, OVERLAY_SHIFT, SQUAD, Scene, Sprite, UNDERLAY,
};
use super::underlay::Picture;
use crate::error::Result;
use crate::gpu::{Attachment, Buffers, DEPTH, Gpu, Kernel, Pipeline, Shader, Target, begin_pass};
use crate::model::agents::gpu::threads;
use crate::model::rules::{STEERING, TROUGHS};
use crate::model::time::Time;

/// The radius in pixels from which a person is more than a dot, and from which one in 3D has a
/// head.
const LEAST_SPECK: f32 = 0.4;
const LEAST_PAWN: f32 = 1.1;

/// It draws one side of the window.
pub struct Renderer {
    gpu: Gpu,
    format: TextureFormat,
    backdrop: Option<Backdrop>,
    /// The kernel that moves the sprites, with the features that it was compiled for.
    glide: Option<(u32, Kernel)>,
    /// By their names and features. Each is compiled when it is first shown.
    pipelines: HashMap<(&'static str, u32), Pipeline>,
    underlay: (Option<Arc<Picture>>, TextureView),
    smoothing: wgpu::Sampler,
    depths: TextureView,
    /// The simulated time of the last frame.
    time: Time,
}

/// One call to draw.
struct Call {
    shader: Shader,
    is_blended: bool,
    /// As in [`Target`].
    writes_depth: Option<bool>,
    vertices: u32,
    instances: Range<u32>,
}

impl Renderer {
    pub fn new(gpu: &Gpu, format: TextureFormat) -> Self {
        let smoothing = gpu.device().create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            ..Default::default()
        });
        Self {
            gpu: gpu.clone(),
            format,
            backdrop: None,
            glide: None,
            pipelines: HashMap::new(),
            underlay: (None, gpu.picture([1, 1], 1, &[0; 4])),
            smoothing,
            depths: gpu.attachment([1, 1], DEPTH, 1),
            time: Time::ZERO,
        }
    }

    /// Draws within the shot's canvas.
    pub fn draw(
        &mut self,
        encoder: &mut CommandEncoder,
        target: Attachment,
        report: &Report,
        shot: &Shot,
    ) -> Result<()> {
        let scene = Scene::new(report, shot, std::mem::replace(&mut self.time, shot.time));
        let (mut buffers, is_solid) =
            (report.buffers.clone(), shot.projection.camera.orbit.is_some());
        buffers.write("scene", &[scene]);
        buffers.write("placings", &scene::placings(report, shot.projection));
        buffers.write("palette", &scene::palette(report));
        self.lay_under(&mut buffers, shot);
        self.move_sprites(encoder, &buffers, report)?;
        let backdrop = match self.backdrop.take().filter(|it| it.suits(report, is_solid)) {
            Some(backdrop) => backdrop,
            None => Backdrop::new(&self.gpu, report, is_solid)?,
        };
        self.backdrop.insert(backdrop).update(encoder, &mut buffers, shot);

        if is_solid
            && [self.depths.texture().width(), self.depths.texture().height()] != shot.pixels
        {
            self.depths = self.gpu.attachment(shot.pixels, DEPTH, 1);
        }
        let mut pass = begin_pass(encoder, &[target], is_solid.then_some(&self.depths));
        shot.confine(&mut pass);
        for Call { shader, is_blended, writes_depth, vertices, instances } in
            calls(report, shot, &scene)
        {
            let pipeline = match self.pipelines.entry((shader.name, shader.features)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(place) => {
                    let blend = is_blended.then_some(BlendState::PREMULTIPLIED_ALPHA_BLENDING);
                    let (formats, is_of_points) = ([self.format], shader.name == DOTS.name);
                    let target =
                        Target { writes_depth, is_of_points, ..Target::flat(&formats, blend) };
                    place.insert(Pipeline::new(&self.gpu, &shader, None, target)?)
                }
            };
            pipeline.select(&mut pass, &buffers);
            pass.draw(0..vertices, instances);
        }
        Ok(())
    }

    fn lay_under(&mut self, buffers: &mut Buffers, shot: &Shot) {
        if let Some((_, picture)) = shot.underlay
            && !self.underlay.0.as_ref().is_some_and(|it| Arc::ptr_eq(it, picture))
        {
            self.underlay = (
                Some(picture.clone()),
                self.gpu.picture(picture.size, picture.levels, &picture.pixels),
            );
        }
        buffers.texture("underlay", &self.underlay.1);
        buffers.sampler("smoothing", &self.smoothing);
    }

    fn move_sprites(
        &mut self,
        encoder: &mut CommandEncoder,
        buffers: &Buffers,
        report: &Report,
    ) -> Result<()> {
        let features = report.world.rules.features & STEERING;
        let (_, glide) = match self.glide.take().filter(|(own, _)| *own == features) {
            Some(glide) => self.glide.insert(glide),
            None => self.glide.insert((features, Kernel::new(&GLIDE.with(features), buffers)?)),
        };
        glide.rebind(buffers);
        glide.dispatch(
            &mut encoder.begin_compute_pass(&Default::default()),
            threads(report.world.rules.people),
        );
        Ok(())
    }
}

/// The ground, what lies on it, the people, and any smoke over them.
fn calls(report: &Report, shot: &Shot, scene: &Scene) -> Vec<Call> {
    let (overlay, is_solid) = (report.focus.overlay, shot.projection.camera.orbit.is_some());
    let call = |shader, is_blended, vertices, instances| Call {
        shader,
        is_blended,
        writes_depth: is_solid.then_some(true),
        vertices,
        instances,
    };
    let features = (overlay as u32) << OVERLAY_SHIFT
        | report.world.rules.features & TROUGHS
        | shot.underlay.map_or(0, |_| UNDERLAY);
    let mut calls =
        vec![call(if is_solid { BUILDING } else { GROUND }.with(features), false, 3, 0..1)];
    if overlay == Overlay::Path && !is_solid {
        calls.push(call(ARROWS, true, 3 * scene.arrows(), 0..1));
    }
    let triangles =
        |shader, is_blended| call(shader, is_blended, 3 * SQUAD, 0..scene.people.div_ceil(SQUAD));
    let radius = scene.scale * scene.radius;
    calls.push(match is_solid {
        true if radius >= LEAST_PAWN => triangles(PAWNS.with(CLOSE_UP), true),
        true => triangles(PAWNS, false),
        false if radius >= LEAST_DISC as f32 => triangles(DISCS, true),
        // A casualty has to stand out from any distance.
        false if radius >= LEAST_SPECK || report.tally.casualties > 0 => triangles(SPECKS, true),
        false => call(DOTS, true, scene.people, 0..1),
    });
    if overlay == Overlay::Smoke && is_solid {
        let floors = shot.projection.arrangement.shown().map(|(floor, _)| floor as u32);
        calls.extend(floors.map(|it| Call {
            writes_depth: Some(false),
            ..call(HAZE, true, 6 * HAZE_SHEETS, it..it + 1)
        }));
    }
    calls
}

/// The person who is drawn nearest to a point of the screen, if within `reach` points.
pub fn person_at(
    report: &Report,
    projection: &Projection,
    point: Pos2,
    reach: f32,
) -> Result<Option<u32>> {
    let (plan, base) = (&report.scenery.plan, projection.base(&report.scenery));
    let on_screen = |sprite: &Sprite| {
        let height =
            base + f64::from(sprite.elevation) * plan.cell_size * projection.arrangement.stretch;
        let feet = plan.locate(Vec2::from(sprite.position).as_dvec2()).extend(height);
        projection.camera.to_screen(feet + DVec3::Z * 0.6 * f64::from(BODY_HEIGHT))
    };
    let sprites: Vec<Sprite> = report.buffers.read("sprites")?;
    let shown = (0..).zip(sprites).filter(|(_, sprite)| sprite.color != 0);
    let near = shown.map(|(id, sprite)| (id, point.distance(on_screen(&sprite))));
    Ok(near
        .filter(|(_, apart)| *apart <= reach)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(id, _)| id))
}
