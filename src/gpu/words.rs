//! An array of words that kernels read, and that may be larger than any buffer they can bind.
//!
//! It is a buffer while it fits one, and otherwise an array of textures with a word per texel.

use std::ops::Range;

use bytemuck::Pod;
use wgpu::{
    Buffer, Extent3d, Origin3d, TexelCopyBufferInfo, TexelCopyBufferLayout, TexelCopyTextureInfo,
    Texture,
};

use super::{Buffers, Gpu};
use crate::error::Result;

/// The words along a side of one of the textures.
pub const TEXTURE_SIDE: u32 = 2048;
/// How many words are read back at a time: as many as a buffer can hold on any device.
const WORDS_PER_READ: usize = 1 << 25;

#[derive(Clone)]
pub struct Words {
    gpu: Gpu,
    buffer: Buffer,
    texture: Option<Texture>,
}

impl Words {
    /// Adds both a buffer and a texture to `buffers`, since kernels bind both. One of the two is
    /// only a placeholder.
    pub fn new(buffers: &mut Buffers, [buffer, texture]: [&'static str; 2], words: usize) -> Self {
        let fits = 4 * words as u64 <= buffers.gpu().largest_binding();
        buffers.zeroed::<u32>(buffer, if fits { words } else { 0 });
        let layers = words.div_ceil(TEXTURE_SIDE.pow(2) as usize) as u32;
        let texture = buffers.word_textures(
            texture,
            if fits { [1; 3] } else { [TEXTURE_SIDE, TEXTURE_SIDE, layers] },
        );
        Self {
            gpu: buffers.gpu().clone(),
            buffer: buffers.get(buffer).clone(),
            texture: (!fits).then_some(texture),
        }
    }

    pub fn is_in_texture(&self) -> bool {
        self.texture.is_some()
    }

    /// Overwrites the words from `start` on. This lands before the whole of the next submission.
    pub fn write<T: Pod>(&self, start: u32, items: &[T]) {
        let bytes: &[u8] = bytemuck::cast_slice(items);
        let Some(texture) = &self.texture else {
            self.gpu.queue.write_buffer(&self.buffer, 4 * u64::from(start), bytes);
            return self.gpu.after_upload(bytes.len());
        };
        for block in blocks(texture, start..start + bytes.len() as u32 / 4) {
            let (from, words) =
                (block.layout.offset as usize, block.size.width * block.size.height);
            let layout = TexelCopyBufferLayout { offset: 0, ..block.layout };
            self.gpu.queue.write_texture(
                block.place,
                &bytes[from..][..4 * words as usize],
                layout,
                block.size,
            );
        }
        self.gpu.after_upload(bytes.len());
    }

    /// Overwrites a range with the start of a buffer, without a trip to the host.
    pub fn copy_from(&self, buffer: &Buffer, range: Range<u32>) {
        self.gpu.submit(|encoder| match &self.texture {
            None => {
                let [start, size] =
                    [range.start, range.end - range.start].map(|it| 4 * u64::from(it));
                encoder.copy_buffer_to_buffer(buffer, 0, &self.buffer, start, size)
            }
            Some(texture) => blocks(texture, range).for_each(|Block { place, layout, size }| {
                encoder.copy_buffer_to_texture(TexelCopyBufferInfo { buffer, layout }, place, size)
            }),
        });
    }

    pub fn read(&self, range: Range<u32>) -> Result<Vec<u32>> {
        let mut words = Vec::with_capacity(range.len());
        for start in range.clone().step_by(WORDS_PER_READ) {
            let part = start..range.end.min(start + WORDS_PER_READ as u32);
            let bytes = 4 * part.len() as u64;
            let copy = |encoder: &mut wgpu::CommandEncoder, buffer: &Buffer| match &self.texture {
                None => encoder.copy_buffer_to_buffer(
                    &self.buffer,
                    4 * u64::from(start),
                    buffer,
                    0,
                    bytes,
                ),
                Some(texture) => blocks(texture, part).for_each(|Block { place, layout, size }| {
                    encoder.copy_texture_to_buffer(
                        place,
                        TexelCopyBufferInfo { buffer, layout },
                        size,
                    )
                }),
            };
            self.gpu.download(bytes, copy, |bytes| {
                words.extend(bytes.as_chunks().0.iter().map(|it| u32::from_ne_bytes(*it)))
            })?;
        }
        Ok(words)
    }
}

/// A rectangle of one texture, and where its words are among those that are copied.
struct Block<'a> {
    place: TexelCopyTextureInfo<'a>,
    size: Extent3d,
    layout: TexelCopyBufferLayout,
}

/// Covers a range with the ends of rows, and with whole rows between them.
fn blocks(texture: &Texture, range: Range<u32>) -> impl Iterator<Item = Block<'_>> {
    let mut at = range.start;
    std::iter::from_fn(move || {
        let (left, row) = (range.end - at, at / TEXTURE_SIDE);
        let origin =
            Origin3d { x: at % TEXTURE_SIDE, y: row % TEXTURE_SIDE, z: row / TEXTURE_SIDE };
        let width = left.min(TEXTURE_SIDE - origin.x);
        let height =
            if width == TEXTURE_SIDE { (left / width).min(TEXTURE_SIDE - origin.y) } else { 1 };
        let offset = 4 * u64::from(at - range.start);
        at += width * height;
        (left > 0).then(|| Block {
            place: TexelCopyTextureInfo { origin, ..texture.as_image_copy() },
            size: Extent3d { width, height, depth_or_array_layers: 1 },
            layout: TexelCopyBufferLayout {
                offset,
                bytes_per_row: Some(4 * TEXTURE_SIDE),
                rows_per_image: None,
            },
        })
    })
}

#[test]
#[ignore = "needs a GPU adapter"]
fn words_read_back_as_written_across_rows_and_textures() {
    let end = TEXTURE_SIDE.pow(2) + 3 * TEXTURE_SIDE;
    for room in [u64::MAX, 0] {
        let mut buffers = Buffers::new(&crate::testing::gpu().with_largest_binding(room));
        let words = Words::new(&mut buffers, ["buffer", "texture"], end as usize);
        assert_eq!(words.is_in_texture(), room == 0);
        let (written, copied) = (5..9000, end - 20_000..end - 7);
        words.write(written.start, &Vec::from_iter(written.clone()));
        buffers.filled("source", &Vec::from_iter(copied.clone()));
        words.copy_from(buffers.get("source"), copied.clone());
        let expected =
            (3..end).map(|it| if written.contains(&it) || copied.contains(&it) { it } else { 0 });
        assert!(words.read(3..end).unwrap().into_iter().eq(expected));
    }
}
