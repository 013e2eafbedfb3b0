//! The pixels of a window, which can change their size or be lost at any time.

use std::sync::Arc;

use wgpu::{CurrentSurfaceTexture, SurfaceConfiguration, SurfaceTexture};
use winit::window::Window;

use super::{cannot_draw, gpu_for_drawing};
use crate::error::{Error, Result};
use crate::gpu::{Gpu, adapter};
use crate::simulation::Device;

pub struct Surface {
    pub gpu: Gpu,
    window: Arc<Window>,
    /// `None` once it is lost.
    surface: Option<wgpu::Surface<'static>>,
    pub configuration: SurfaceConfiguration,
    is_configured: bool,
}

fn create(window: &Arc<Window>) -> Result<wgpu::Surface<'static>> {
    (adapter::instance().create_surface(window.clone()))
        .map_err(|_| cannot_draw("no GPU driver was found that can draw in this window"))
}

impl Surface {
    pub fn new(window: Arc<Window>, device: &Device) -> Result<Self> {
        let surface = create(&window)?;
        let gpu = gpu_for_drawing(device, Some(&surface))?;
        let usual = (surface.get_default_config(gpu.adapter(), 1, 1))
            .ok_or_else(|| Error::machine("the GPU offers no pixel format for this window"))?;
        let configuration = SurfaceConfiguration {
            format: (surface.get_capabilities(gpu.adapter()).formats.into_iter())
                .find(|format| !format.is_srgb() && format.block_copy_size(None) == Some(4))
                .unwrap_or(usual.format),
            present_mode: wgpu::PresentMode::AutoVsync,
            ..usual
        };
        Ok(Self { gpu, window, surface: Some(surface), configuration, is_configured: false })
    }

    /// What to draw the next frame on, unless there is nothing for now.
    pub fn acquire(&mut self) -> Result<Option<SurfaceTexture>> {
        let largest = self.gpu.device().limits().max_texture_dimension_2d;
        let [width, height] =
            <[u32; 2]>::from(self.window.inner_size()).map(|side| side.min(largest));
        if width == 0 || height == 0 || self.window.is_minimized() == Some(true) {
            return Ok(None);
        }
        let surface = match &mut self.surface {
            Some(surface) => surface,
            lost => lost.insert(create(&self.window)?),
        };
        if !self.is_configured
            || [width, height] != [self.configuration.width, self.configuration.height]
        {
            (self.configuration.width, self.configuration.height, self.is_configured) =
                (width, height, true);
            self.gpu.configure(surface, &self.configuration);
        }
        let texture = self.gpu.forgiving(|| surface.get_current_texture());
        match texture.unwrap_or(wgpu::CurrentSurfaceTexture::Lost) {
            CurrentSurfaceTexture::Success(texture) => return Ok(Some(texture)),
            CurrentSurfaceTexture::Suboptimal(texture) => {
                self.is_configured = false;
                return Ok(Some(texture));
            }
            CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Occluded => {}
            CurrentSurfaceTexture::Outdated => self.is_configured = false,
            CurrentSurfaceTexture::Lost | CurrentSurfaceTexture::Validation => self.lose(),
        }
        self.gpu.check().map(|()| None)
    }

    fn lose(&mut self) {
        (self.surface, self.is_configured) = (None, false);
    }
}
