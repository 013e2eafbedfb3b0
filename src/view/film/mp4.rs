//! An animation as an MP4 film, by way of the program `ffmpeg`.

use std::fs::File;
use std::io::{Read, Seek, Write};
use std::process::{Child, Command, Stdio};

use tiny_skia::Pixmap;

use super::Encoder;
use crate::error::{Error, Result};
use crate::output::file::PendingFile;

/// Pictures per second.
pub const RATE: u16 = 25;

/// Players want even sides and 4:2:0. The rate is capped, since a crowd from afar is all noise.
/// `-q:v` is for an `ffmpeg` without H.264, which takes MPEG-4 instead.
const OUTPUT: &str = "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709 -pix_fmt yuv420p -colorspace bt709 \
    -q:v 3 -maxrate 8M -bufsize 16M -movflags +faststart -f mp4 -y";

pub fn require_ffmpeg() -> Result<()> {
    Command::new("ffmpeg").arg("-version").output().map(drop).map_err(cannot_start)
}

fn cannot_start(error: std::io::Error) -> Error {
    Error::machine(format!(
        "an MP4 film needs the program `ffmpeg`, which cannot be started: {error}"
    ))
    .help(
        "install it (apt install ffmpeg, brew install ffmpeg, or winget install ffmpeg), \
         or give a name that ends in .gif",
    )
}

pub struct Mp4 {
    ffmpeg: Child,
    /// Its error output. This is a file, since an unread pipe could fill up and block it.
    log: File,
}

impl Mp4 {
    pub fn new([width, height]: [u32; 2], file: &PendingFile) -> Result<Self> {
        let log = tempfile::tempfile().map_err(|it| file.failure(it))?;
        let input =
            format!("-v error -f rawvideo -pix_fmt rgba -s {width}x{height} -r {RATE} -i -");
        // Without `file:`, a folder with a colon in its name would be taken for a protocol.
        let mut output = std::ffi::OsString::from("file:");
        output.push(file.scratch_path());
        let mut command = Command::new("ffmpeg");
        command.args(input.split(' ')).args(OUTPUT.split_whitespace()).arg(output);
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(log.try_clone().map_err(|it| file.failure(it))?);
        Ok(Self { ffmpeg: command.spawn().map_err(cannot_start)?, log })
    }

    /// Ends its input, and waits for it. `is_whole` says whether it took all the pictures.
    fn close(&mut self, is_whole: bool, file: &PendingFile) -> Result<()> {
        if self.ffmpeg.wait().map_err(|it| file.failure(it))?.success() && is_whole {
            return Ok(());
        }
        let mut complaint = Vec::new();
        self.log
            .rewind()
            .and_then(|()| self.log.read_to_end(&mut complaint))
            .map_err(|it| file.failure(it))?;
        Err(file.failure(format!("ffmpeg failed: {}", String::from_utf8_lossy(&complaint).trim())))
    }
}

impl Encoder for Mp4 {
    fn add(&mut self, picture: Pixmap, file: &mut PendingFile) -> Result<()> {
        match self.ffmpeg.stdin.as_mut().map(|it| it.write_all(picture.data())) {
            Some(Ok(())) => Ok(()),
            _ => self.close(false, file),
        }
    }

    fn finish(mut self: Box<Self>, file: &mut PendingFile) -> Result<()> {
        self.close(true, file)
    }
}

impl Drop for Mp4 {
    fn drop(&mut self) {
        // It has ended already, unless the film failed.
        let _ = (self.ffmpeg.kill(), self.ffmpeg.wait());
    }
}
