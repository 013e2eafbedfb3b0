//! Draws one frame: the scene, and the panels over it.

use egui_wgpu::{RendererOptions, ScreenDescriptor};
use wgpu::{TextureFormat, TextureView};

use super::look::Look;
use super::player::Status;
use super::render::Renderer;
use super::render::scene::Shot;
use super::ui::{self, Console};
use crate::error::Result;
use crate::gpu::{Gpu, begin_pass};

pub struct Screen {
    pub gpu: Gpu,
    pub context: egui::Context,
    pub console: Console,
    renderer: Renderer,
    painter: egui_wgpu::Renderer,
}

impl Screen {
    /// Colors are blended as they are stored, so `format` should not be an sRGB one.
    pub fn new(gpu: &Gpu, format: TextureFormat, look: Look) -> Result<Self> {
        let options = RendererOptions { dithering: false, ..Default::default() };
        Ok(Self {
            gpu: gpu.clone(),
            context: ui::theme::context(),
            console: Console::new(look, gpu),
            renderer: Renderer::new(gpu, format)?,
            painter: egui_wgpu::Renderer::new(gpu.device(), format, options),
        })
    }

    /// Afterwards the console holds the orders that the input gave. Of the output, the shapes and
    /// textures are used up.
    pub fn draw(
        &mut self,
        target: &TextureView,
        input: egui::RawInput,
        status: &Status,
    ) -> Result<egui::FullOutput> {
        let mut output = self.context.run_ui(input, |ui| self.console.show(ui, status));
        let (device, queue) = (self.gpu.device(), self.gpu.queue());
        for (id, changes) in std::mem::take(&mut output.textures_delta.set) {
            changes
                .iter()
                .for_each(|change| self.painter.update_texture(device, queue, id, change));
        }
        let freed = std::mem::take(&mut output.textures_delta.free);
        let (pixels, pixels_per_point) =
            ([target.texture().width(), target.texture().height()], output.pixels_per_point);
        let shapes = self.context.tessellate(std::mem::take(&mut output.shapes), pixels_per_point);
        let screen = ScreenDescriptor { size_in_pixels: pixels, pixels_per_point };

        self.gpu.submit(|encoder| -> Result<()> {
            let mut scene = None;
            if let (Some(report), Some(camera)) = (&status.report, self.console.camera) {
                let shot = Shot {
                    camera,
                    floor: self.console.look.floor,
                    shows_all_floors: self.console.shows_all_floors(report),
                    pixels,
                    pixels_per_point,
                    time: status.time(report),
                };
                scene = Some((
                    report,
                    self.renderer.prepare(encoder, report, &shot)?,
                    camera.canvas * pixels_per_point,
                ));
            }
            self.painter.update_buffers(device, queue, encoder, &shapes, &screen);
            // The panels have no fill of their own, which on a software adapter would take a tenth of the frame.
            let [r, g, b, a] = ui::theme::PANEL.to_normalized_gamma_f32().map(f64::from);
            let mut pass = begin_pass(encoder, target, wgpu::Color { r, g, b, a });
            if let Some((report, scene, canvas)) = scene {
                let (right, bottom) = (canvas.right().ceil() as u32, canvas.bottom().ceil() as u32);
                pass.set_scissor_rect(0, 0, right.min(pixels[0]), bottom.min(pixels[1]));
                self.renderer.draw(&mut pass, report, &scene);
            }
            self.painter.render(&mut pass, &shapes, &screen);
            Ok(())
        })?;
        freed.iter().for_each(|id| self.painter.free_texture(id));
        self.gpu.check()?;
        Ok(output)
    }
}
