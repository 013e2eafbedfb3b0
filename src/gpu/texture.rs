//! Pictures on the device: to draw on, and to read back.

use wgpu::util::DeviceExt;
use wgpu::{Texture, TextureDescriptor, TextureFormat, TextureUsages, TextureView};

use super::{Buffers, Gpu};
use crate::error::Result;

fn describe(
    [width, height, depth_or_array_layers]: [u32; 3],
    format: TextureFormat,
    usage: TextureUsages,
) -> TextureDescriptor<'static> {
    TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: usage | TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    }
}

impl Gpu {
    pub fn texture(&self, [width, height]: [u32; 2], format: TextureFormat) -> Texture {
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
        self.textures([width, height, 1], format, usage)
    }

    /// One to draw on, with so many samples in each pixel.
    pub fn attachment(&self, size: [u32; 2], format: TextureFormat, samples: u32) -> TextureView {
        let plain = describe([size[0], size[1], 1], format, TextureUsages::RENDER_ATTACHMENT);
        let descriptor = TextureDescriptor { sample_count: samples, ..plain };
        self.device.create_texture(&descriptor).create_view(&Default::default())
    }

    /// From the pixels of a picture, followed by those of ever smaller copies, each half as wide as the last.
    pub fn picture(&self, [width, height]: [u32; 2], levels: u32, pixels: &[u8]) -> TextureView {
        let plain = describe([width, height, 1], TextureFormat::Rgba8Unorm, TextureUsages::empty());
        let descriptor = TextureDescriptor { mip_level_count: levels, ..plain };
        (self.device.create_texture_with_data(&self.queue, &descriptor, Default::default(), pixels))
            .create_view(&Default::default())
    }

    /// An array of them, which shaders can read.
    pub(super) fn textures(
        &self,
        size: [u32; 3],
        format: TextureFormat,
        usage: TextureUsages,
    ) -> Texture {
        self.device.create_texture(&describe(size, format, usage))
    }

    /// The pixels of a texture that has four bytes for each, row by row from the top.
    pub fn read_pixels(&self, texture: &Texture) -> Result<Vec<u8>> {
        let row = 4 * texture.width();
        let padded = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let mut buffers = Buffers::new(self);
        buffers.zeroed::<u8>("pixels", (padded * texture.height()) as usize);
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(padded), ..Default::default() };
        let destination = wgpu::TexelCopyBufferInfo { buffer: buffers.get("pixels"), layout };
        self.submit(|encoder| {
            encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size())
        });
        let bytes: Vec<u8> = buffers.read("pixels")?;
        Ok(bytes.chunks(padded as usize).flat_map(|it| &it[..row as usize]).copied().collect())
    }
}
