//! An animation as a GIF, in which each picture holds only the pixels that have changed.

use tiny_skia::Pixmap;

use super::Encoder;
use crate::error::{Error, Result};
use crate::output::file::PendingFile;

/// Pictures per second.
pub const RATE: u16 = 10;

pub struct Gif {
    encoder: gif::Encoder<Vec<u8>>,
    last: Option<Pixmap>,
}

fn failure(error: gif::EncodingError) -> Error {
    Error::machine(format!("the animation cannot be encoded: {error}"))
}

impl Gif {
    pub fn new([width, height]: [u32; 2]) -> Result<Self> {
        let mut encoder =
            gif::Encoder::new(Vec::new(), width as u16, height as u16, &[]).map_err(failure)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(failure)?;
        Ok(Self { encoder, last: None })
    }
}

impl Encoder for Gif {
    fn add(&mut self, picture: Pixmap, file: &mut PendingFile) -> Result<()> {
        let (width, height, mut pixels) =
            (picture.width() as u16, picture.height() as u16, picture.data().to_vec());
        let last = self.last.replace(picture);
        for (pixel, before) in
            pixels.chunks_mut(4).zip(last.iter().flat_map(|it| it.data().chunks(4)))
        {
            if pixel == before {
                pixel.fill(0);
            }
        }
        let frame = gif::Frame::from_rgba_speed(width, height, &mut pixels, 20);
        let frame = gif::Frame { delay: 100 / RATE, dispose: gif::DisposalMethod::Keep, ..frame };
        self.encoder.write_frame(&frame).map_err(failure)?;
        file.append(|out| out.write_all(&std::mem::take(self.encoder.get_mut())))
    }

    fn finish(self: Box<Self>, file: &mut PendingFile) -> Result<()> {
        let trailer = self.encoder.into_inner().map_err(failure)?;
        file.append(|out| out.write_all(&trailer))
    }
}
