//! The window's picture, drawn without a display: once, or as an animation.

mod gif;
mod mp4;

use std::path::Path;

use tiny_skia::{IntSize, Pixmap};

use super::player::Status;
use super::screen::Screen;
use super::track::{self, Track};
use super::{Show, gpu_for_drawing};
use crate::error::{Error, Result};
use crate::model::time::Time;
use crate::output::axis::round_step;
use crate::output::file::PendingFile;
use crate::simulation::Simulation;
use crate::simulation::engine::Progress;

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
/// Ticks drawn before a still picture, since people take their headings from how they glide.
const RUN_UP: u32 = 6;

/// A kind of animation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Container {
    Gif,
    Mp4,
}

/// Writes an animation, a picture at a time.
trait Encoder {
    fn add(&mut self, picture: Pixmap, file: &mut PendingFile) -> Result<()>;

    fn finish(self: Box<Self>, file: &mut PendingFile) -> Result<()>;
}

impl Container {
    /// By a file's name. It fails now if that kind cannot be written.
    pub fn of(path: &Path) -> Result<Self> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("gif") => Ok(Self::Gif),
            Some("mp4") => mp4::require_ffmpeg().map(|()| Self::Mp4),
            _ => Err(Error::input(format!(
                "{}: an animation is an MP4 film or a GIF",
                path.display()
            ))
            .help("give a name that ends in .mp4, or one that ends in .gif")),
        }
    }
}

pub struct Film {
    pub(super) tracks: Vec<Track>,
    pub(super) screen: Screen,
    texture: wgpu::Texture,
    pixels_per_point: f32,
    /// Simulated seconds per second.
    speed: Option<f64>,
    frames: u32,
}

impl Film {
    pub fn new(show: &Show, pixels_per_point: f32) -> Result<Self> {
        let gpu = gpu_for_drawing(&show.device, None)?;
        Ok(Self {
            tracks: show.tracks(&gpu, 0)?,
            screen: Screen::new(&gpu, FORMAT, show.look.clone()),
            texture: gpu
                .texture(show.size.map(|side| (side as f32 * pixels_per_point) as u32), FORMAT),
            pixels_per_point,
            speed: show.speed,
            frames: 0,
        })
    }

    /// The simulation of each side.
    pub fn simulations(&self) -> impl Iterator<Item = &Simulation> {
        self.tracks.iter().map(Track::run)
    }

    /// Draws the moment `shown`, which may lie within the last tick.
    pub(super) fn draw(&mut self, shown: Option<Time>, events: Vec<egui::Event>) -> Result<()> {
        let first = self.tracks[0].session.report.clone();
        for (side, Track { session, .. }) in self.tracks.iter_mut().enumerate() {
            session.refresh(self.screen.console.focus(side, &session.report, &first), true)?;
        }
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
        let mut status =
            Status::still(self.tracks.iter().map(Track::pane).collect(), self.speed.unwrap_or(1.0));
        status.shown = shown;
        self.screen.draw(&self.texture.create_view(&Default::default()), input, &status).map(drop)
    }

    fn advance_to(&mut self, time: Time, on_progress: &impl Fn(Progress)) -> Result<()> {
        while track::advance(&mut self.tracks, time)? {
            on_progress(self.tracks[0].run().progress);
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
        let tick = track::tick(&self.tracks);
        for ticks_before in (0..=RUN_UP).rev() {
            self.advance_to(Time(until.0.saturating_sub(ticks_before * tick.0)), &on_progress)?;
            self.draw(None, Vec::new())?;
        }
        self.picture()
    }

    /// Writes the run between two times.
    pub fn animate(
        &mut self,
        [from, until]: [Time; 2],
        container: Container,
        file: &mut PendingFile,
        on_progress: impl Fn(Progress),
    ) -> Result<()> {
        let (first, tick) = (self.still(from, &on_progress)?, track::tick(&self.tracks));
        let end = track::clock(&self.tracks);
        if end + tick <= from {
            return Err(Error::input(format!(
                "the run ends at {:.1} s, which is before --from",
                end.seconds()
            )));
        }
        let size = [first.width(), first.height()];
        let (mut encoder, rate): (Box<dyn Encoder>, _) = match container {
            Container::Gif => (Box::new(gif::Gif::new(size)?), gif::RATE),
            Container::Mp4 => (Box::new(mp4::Mp4::new(size, file)?), mp4::RATE),
        };
        // The default speed grows with the crowd, since a large one takes long to leave.
        let people = self.simulations().map(|it| it.world.rules.people).max().unwrap_or(0);
        let speed = self.speed.unwrap_or(round_step((f64::from(people) / 5000.0).max(1.0)));
        encoder.add(first, file)?;
        for frame in 1.. {
            let shown =
                Time::from_seconds(from.seconds() + f64::from(frame) / f64::from(rate) * speed);
            if self.simulations().all(|it| it.ticks_until(until) == 0)
                && shown > track::clock(&self.tracks)
            {
                break;
            }
            self.advance_to(Time(shown.0.next_multiple_of(tick.0)).min(until), &on_progress)?;
            self.draw(Some(shown), Vec::new())?;
            encoder.add(self.picture()?, file)?;
        }
        encoder.finish(file)
    }
}
