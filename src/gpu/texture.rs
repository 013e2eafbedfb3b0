//! Pictures on the device: to draw on, and to read back.

use wgpu::{Texture, TextureFormat, TextureUsages};

use super::{Buffers, Gpu};
use crate::error::Result;

impl Gpu {
    pub fn texture(&self, [width, height]: [u32; 2], format: TextureFormat) -> Texture {
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
        self.textures([width, height, 1], format, usage)
    }

    /// An array of them, which shaders can read.
    pub(super) fn textures(
        &self,
        [width, height, depth_or_array_layers]: [u32; 3],
        format: TextureFormat,
        usage: TextureUsages,
    ) -> Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: usage | TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        })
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
