//! Draws the plan, an overlay and the people, straight from the buffers of a run.

mod plan;
pub mod scene;

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use glam::{DVec2, Vec2};
use plan::Plan;
use scene::Shot;
use wgpu::{BlendState, CommandEncoder, RenderPass, TextureFormat};

use super::look::Overlay;
use super::session::Report;
use super::shader_types::{OVERLAY_SHIFT, SHARED, SQUAD, Scene, Sprite};
use crate::error::Result;
use crate::gpu::{Gpu, Kernel, Pipeline, Shader, Shared};
use crate::model::agents::gpu::threads;
use crate::model::rules::{STEERING, TROUGHS};
use crate::model::shader;
use crate::model::time::Time;

macro_rules! view_shader {
    ($name:literal $(, $part:literal)*) => {
        Shader {
            own_constants: SHARED,
            own_types: &[Scene::LAYOUT, Sprite::LAYOUT],
            ..shader!($name, "view/scene" $(, $part)*)
        }
    };
}

pub const GLIDE: Shader = view_shader!("view/glide", "maps/patches", "steering/body");
pub const FLOOR: Shader = view_shader!("view/floor");
pub const WALLS: Shader = view_shader!("view/walls");
pub const GROUND: Shader = view_shader!("view/ground", "maps/patches", "fields/troughs");
pub const ARROWS: Shader = view_shader!("view/arrows");
pub const DISCS: Shader = view_shader!("view/discs");
pub const SPECKS: Shader = view_shader!("view/specks");

pub struct Renderer {
    gpu: Gpu,
    format: TextureFormat,
    plan: Plan,
    /// With the features that it was compiled for.
    glide: Option<(u32, Kernel)>,
    /// By their features. Each is compiled when it is first shown.
    grounds: HashMap<u32, Pipeline>,
    arrows: Pipeline,
    discs: Pipeline,
    specks: Pipeline,
    /// The simulated time of the last frame.
    time: Time,
}

impl Renderer {
    pub fn new(gpu: &Gpu, format: TextureFormat) -> Result<Self> {
        let blended = |shader| {
            Pipeline::new(gpu, shader, None, format, Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING))
        };
        Ok(Self {
            gpu: gpu.clone(),
            format,
            plan: Plan::new(gpu)?,
            glide: None,
            grounds: HashMap::new(),
            arrows: blended(&ARROWS)?,
            discs: blended(&DISCS)?,
            specks: blended(&SPECKS)?,
            time: Time::ZERO,
        })
    }

    /// Does all that has to come before [`Self::draw`].
    pub fn prepare(
        &mut self,
        encoder: &mut CommandEncoder,
        report: &Report,
        shot: &Shot,
    ) -> Result<Scene> {
        let scene = Scene::new(report, shot, std::mem::replace(&mut self.time, shot.time));
        report.buffers.write("scene", &[scene]);
        report.buffers.write("placings", &scene::placings(report, shot));
        report.buffers.write("palette", &scene::palette(report));
        if let Entry::Vacant(entry) = self.grounds.entry(ground_features(report)) {
            let shader = GROUND.with(*entry.key());
            entry.insert(Pipeline::new(&self.gpu, &shader, None, self.format, None)?);
        }
        let features = report.world.rules.features & STEERING;
        let (_, glide) = match self.glide.take().filter(|(own, _)| *own == features) {
            Some(glide) => self.glide.insert(glide),
            None => {
                self.glide.insert((features, Kernel::new(&GLIDE.with(features), &report.buffers)?))
            }
        };
        glide.rebind(&report.buffers);
        glide.dispatch(&mut encoder.begin_compute_pass(&Default::default()), threads(scene.people));
        self.plan.update(encoder, report, shot, &scene);
        Ok(scene)
    }

    pub fn draw(&self, pass: &mut RenderPass, report: &Report, scene: &Scene) {
        self.grounds[&ground_features(report)].select(
            pass,
            &report.buffers,
            Some(&self.plan.texture),
        );
        pass.draw(0..3, 0..1);
        if report.focus.overlay == Overlay::Path {
            self.arrows.select(pass, &report.buffers, None);
            pass.draw(0..3 * scene.arrows(), 0..1);
        }
        let crowd = if scene.shows_discs() { &self.discs } else { &self.specks };
        crowd.select(pass, &report.buffers, None);
        pass.draw(0..3 * SQUAD, 0..scene.people.div_ceil(SQUAD));
    }
}

fn ground_features(report: &Report) -> u32 {
    (report.focus.overlay as u32) << OVERLAY_SHIFT | report.world.rules.features & TROUGHS
}

/// The person who is drawn nearest to a position on the floor in view, if within `reach` meters.
pub fn person_at(
    report: &Report,
    floor: usize,
    position: DVec2,
    reach: f64,
) -> Result<Option<u32>> {
    let frame = &report.world.layout.floors[floor];
    let (spot, reach) = (frame.to_grid(position).as_vec2(), (reach / frame.cell_size) as f32);
    let sprites: Vec<Sprite> = report.buffers.read("sprites")?;
    let shown = (0..).zip(sprites).filter(|(_, sprite)| sprite.color != 0);
    let near = shown.map(|(id, sprite)| (id, spot.distance(Vec2::from(sprite.position))));
    Ok(near
        .filter(|(_, apart)| *apart <= reach)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(id, _)| id))
}
