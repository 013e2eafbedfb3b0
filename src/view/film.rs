//! The window's picture, drawn without a display: once, or as an animation.

use tiny_skia::{IntSize, Pixmap};

use super::player::Status;
use super::screen::Screen;
use super::session::Session;
use super::{Show, gpu_for_drawing};
use crate::error::{Error, Result};
use crate::model::time::Time;
use crate::output::axis::round_step;
use crate::output::file::PendingFile;
use crate::simulation::Simulation;
use crate::simulation::engine::Progress;

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
/// People take their headings from how they glide, so a still follows this many ticks.
const RUN_UP: u32 = 6;
/// The time between two pictures of an animation, in GIF's hundredths of a second.
const DELAY: u16 = 10;

pub struct Film {
    pub(super) session: Session,
    pub(super) screen: Screen,
    texture: wgpu::Texture,
    pixels_per_point: f32,
    /// The simulated seconds per second of an animation, which the toolbar shows too.
    speed: f64,
    shown_speed: f64,
    frames: u32,
}

impl Film {
    pub fn new(show: &Show, pixels_per_point: f32) -> Result<Self> {
        let gpu = gpu_for_drawing(&show.device, None)?;
        let session = Session::new(&show.scenario, &show.device, &gpu)?;
        Ok(Self {
            screen: Screen::new(&gpu, FORMAT, show.look.clone())?,
            texture: gpu
                .texture(show.size.map(|side| (side as f32 * pixels_per_point) as u32), FORMAT),
            pixels_per_point,
            // A large crowd takes long to leave, and its animation would be huge.
            speed: show.speed.unwrap_or(round_step(
                (f64::from(session.report.world.rules.people) / 5000.0).max(1.0),
            )),
            shown_speed: show.speed.unwrap_or(1.0),
            session,
            frames: 0,
        })
    }

    pub fn simulation(&self) -> &Simulation {
        &self.session.simulation
    }

    pub(super) fn draw(&mut self, events: Vec<egui::Event>) -> Result<()> {
        self.session.refresh(self.screen.console.focus(&self.session.report), true)?;
        let size = egui::vec2(self.texture.width() as f32, self.texture.height() as f32)
            / self.pixels_per_point;
        self.frames += 1;
        let mut input = egui::RawInput {
            screen_rect: Some(egui::Rect::from_min_size(egui::Pos2::ZERO, size)),
            time: Some(f64::from(self.frames) / 4.0),
            events,
            ..Default::default()
        };
        input.viewports.entry(input.viewport_id).or_default().native_pixels_per_point =
            Some(self.pixels_per_point);
        let status = Status::still(self.session.report.clone(), self.shown_speed);
        self.screen.draw(&self.texture.create_view(&Default::default()), input, &status).map(drop)
    }

    fn advance_to(&mut self, time: Time, on_progress: &impl Fn(Progress)) -> Result<()> {
        while self.session.simulation.advance(time)? {
            on_progress(self.session.simulation.progress);
        }
        Ok(())
    }

    pub(super) fn picture(&self) -> Result<Pixmap> {
        let pixels = self.screen.gpu.read_pixels(&self.texture)?;
        (IntSize::from_wh(self.texture.width(), self.texture.height())
            .and_then(|size| Pixmap::from_vec(pixels, size)))
        .ok_or_else(|| Error::machine("the picture is too large"))
    }

    /// Runs to `until`, and draws that moment.
    pub fn still(&mut self, until: Time, on_progress: impl Fn(Progress)) -> Result<Pixmap> {
        let tick = self.session.report.world.rules.tick;
        for ticks_before in (0..=RUN_UP).rev() {
            self.advance_to(Time(until.0.saturating_sub(ticks_before * tick.0)), &on_progress)?;
            self.draw(Vec::new())?;
        }
        self.picture()
    }

    /// Runs to `until`, and writes all of it as a GIF.
    pub fn animate(
        &mut self,
        until: Time,
        file: &mut PendingFile,
        on_progress: impl Fn(Progress),
    ) -> Result<()> {
        let (width, height) = (self.texture.width() as u16, self.texture.height() as u16);
        let failed = |error| Error::machine(format!("the animation cannot be encoded: {error}"));
        let mut encoder = gif::Encoder::new(Vec::new(), width, height, &[]).map_err(failed)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(failed)?;
        self.shown_speed = self.speed;
        self.still(Time::ZERO, &on_progress)?;
        for frame in 1.. {
            let picture =
                gif::Frame::from_rgba_speed(width, height, self.picture()?.data_mut(), 20);
            encoder.write_frame(&gif::Frame { delay: DELAY, ..picture }).map_err(failed)?;
            file.append(|out| out.write_all(&std::mem::take(encoder.get_mut())))?;
            if self.session.simulation.ticks_until(until) == 0 {
                break;
            }
            let time = Time::from_seconds(f64::from(frame) * f64::from(DELAY) / 100.0 * self.speed);
            self.advance_to(time.min(until), &on_progress)?;
            self.draw(Vec::new())?;
        }
        let trailer = encoder.into_inner().map_err(failed)?;
        file.append(|out| out.write_all(&trailer))
    }
}
