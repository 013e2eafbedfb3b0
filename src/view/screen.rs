//! Draws one frame: the scene, and the panels over it.

use egui_wgpu::{RendererOptions, ScreenDescriptor};
use wgpu::{TextureFormat, TextureView};

use super::look::Look;
use super::player::Status;
use super::render::Renderer;
use super::render::scene::Shot;
use super::ui::{self, Console};
use crate::error::Result;
use crate::gpu::{Attachment, Gpu, begin_pass};

pub struct Screen {
    pub gpu: Gpu,
    pub context: egui::Context,
    pub console: Console,
    renderers: [Renderer; 2],
    painter: egui_wgpu::Renderer,
}

impl Screen {
    /// Colors are blended as they are stored, so `format` should not be an sRGB one.
    pub fn new(gpu: &Gpu, format: TextureFormat, look: Look) -> Self {
        let options = RendererOptions { dithering: false, ..Default::default() };
        Self {
            gpu: gpu.clone(),
            context: ui::theme::context(),
            console: Console::new(look, gpu),
            renderers: std::array::from_fn(|_| Renderer::new(gpu, format)),
            painter: egui_wgpu::Renderer::new(gpu.device(), format, options),
        }
    }

    /// Afterwards the console holds the orders that the input gave. Of the output, the shapes and
    /// textures are used up.
    pub fn draw(
        &mut self,
        target: &TextureView,
        input: egui::RawInput,
        status: &Status,
    ) -> Result<egui::FullOutput> {
        self.console.time_frame(status);
        let mut output = egui::FullOutput::default();
        for input in in_turns(input) {
            output.append(self.context.run_ui(input, |ui| self.console.show(ui, status)));
        }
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
            // The panels have no fill of their own, which on a software adapter would take a tenth
            // of the frame.
            let [r, g, b, a] = ui::theme::PANEL.to_normalized_gamma_f32().map(f64::from);
            let mut clear = Some(wgpu::Color { r, g, b, a });
            let sides = status.panes.iter().zip(&self.console.projections).zip(&mut self.renderers);
            for ((pane, projection), renderer) in sides {
                let shown =
                    pane.underlays.iter().filter(|(it, _)| projection.shows(it.label.floor));
                let underlay =
                    shown.max_by_key(|(it, _)| it.label.floor == self.console.look.floor);
                let shot = Shot {
                    projection,
                    underlay,
                    pixels,
                    pixels_per_point,
                    time: status.time(&pane.report),
                };
                renderer.draw(
                    encoder,
                    Attachment::new(target, clear.take()),
                    &pane.report,
                    &shot,
                )?;
            }
            self.painter.update_buffers(device, queue, encoder, &shapes, &screen);
            let mut pass = begin_pass(encoder, &[Attachment::new(target, clear)], None);
            self.painter.render(&mut pass, &shapes, &screen);
            Ok(())
        })?;
        freed.iter().for_each(|id| self.painter.free_texture(id));
        self.gpu.check()?;
        Ok(output)
    }
}

/// Splits a frame's input so that each press or release is a part of its own. Widgets see only how
/// a part ends, so at a low frame rate they would miss a whole click or drag.
fn in_turns(mut input: egui::RawInput) -> Vec<egui::RawInput> {
    let is_alone = |it: &egui::Event| {
        matches!(it, egui::Event::PointerButton { .. } | egui::Event::Key { pressed: true, .. })
    };
    let (events, dropped_files) =
        (std::mem::take(&mut input.events), std::mem::take(&mut input.dropped_files));
    let parts = events.chunk_by(|a, b| !is_alone(a) && !is_alone(b));
    let mut turns =
        Vec::from_iter(parts.map(|part| egui::RawInput { events: part.to_vec(), ..input.clone() }));
    if turns.is_empty() || !dropped_files.is_empty() {
        turns.push(egui::RawInput { dropped_files, ..input });
    }
    turns
}
