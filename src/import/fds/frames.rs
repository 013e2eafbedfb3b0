//! A slice's `.sf` file: records as Fortran writes them, each between two copies of its length.
//!
//! Only the times are kept. Values are read when they are needed, so memory does not grow with the
//! fire.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::PathBuf;

use super::Slice;
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::limits;

/// In bytes: three names and the bounds.
const HEADER: u64 = 146;
/// In bytes: the record of a frame's time, and the length of the next.
const LEAD: u64 = 16;
/// So many frames enter a digest.
const DIGESTED: usize = 8;

#[derive(Debug)]
pub struct Frames {
    pub path: PathBuf,
    /// The time of each whole frame, in seconds. There is at least one.
    pub times: Vec<f32>,
    /// Whether part of another frame follows them.
    pub is_cut_short: bool,
    values: u64,
}

fn words_at(file: &mut File, start: u64, count: usize) -> io::Result<Vec<u32>> {
    let mut words = vec![0u32; count];
    file.seek(SeekFrom::Start(start))?;
    file.read_exact(bytemuck::cast_slice_mut(&mut words))?;
    Ok(words.into_iter().map(u32::from_le).collect())
}

impl Frames {
    pub fn open(slice: &Slice) -> Result<Self> {
        let sides = slice.bounds.iter().map(|[low, high]| (high - low + 1) as u64);
        let values = sides.fold(1, u64::saturating_mul);
        let mut frames =
            Self { path: slice.path.clone(), times: Vec::new(), is_cut_short: false, values };
        if values > limits::SLICE_VALUES {
            return Err(frames.mistake(format!(
                "has {values} values in a frame, and the limit is {}",
                limits::SLICE_VALUES
            )));
        }
        let mut file = frames.file()?;
        let length =
            file.metadata().map_err(|it| frames.unreadable(it))?.len().saturating_sub(HEADER);
        let count = length / frames.stride();
        if !(1..=limits::FRAMES).contains(&count) {
            return Err(frames.mistake(match count {
                0 => "is cut short before the end of its first frame".to_owned(),
                _ => format!("has {count} frames, and the limit is {}", limits::FRAMES),
            }));
        }
        let mut words =
            |start, count| words_at(&mut file, start, count).map_err(|it| frames.unreadable(it));
        let bounds = slice.bounds.as_flattened().iter().map(|&it| it as u32);
        if !words(HEADER - 32, 7)?.into_iter().eq([24].into_iter().chain(bounds)) {
            return Err(frames.mistake("is damaged, or is not the slice that the index describes"));
        }
        let mut times = Vec::new();
        for frame in 0..count {
            let lead = words(HEADER + frame * frames.stride(), 4)?;
            let time = f32::from_bits(lead[1]);
            let follows = time.abs() < 1e9 && times.last().is_none_or(|&last| last <= time);
            if [lead[0], lead[2], lead[3]] != [4, 4, 4 * values as u32] || !follows {
                return Err(frames.mistake(format!("is damaged in frame {}", frame + 1)));
            }
            times.push(time);
        }
        (frames.times, frames.is_cut_short) = (times, length % frames.stride() != 0);
        Ok(frames)
    }

    fn stride(&self) -> u64 {
        LEAD + 4 * self.values + 4
    }

    fn file(&self) -> Result<File> {
        File::open(&self.path).map_err(|it| self.unreadable(it))
    }

    fn unreadable(&self, error: io::Error) -> Error {
        self.mistake(format!("cannot be read: {error}"))
    }

    pub fn mistake(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(format!("{}: {cause}", self.path.display()))
    }

    pub fn last_time(&self) -> f64 {
        self.times[self.times.len() - 1].into()
    }

    /// Some of a frame's values, by their offsets.
    pub fn read(&self, frame: usize, offsets: Range<usize>) -> Result<Vec<f32>> {
        let start = HEADER + frame as u64 * self.stride() + LEAD + 4 * offsets.start as u64;
        let words =
            words_at(&mut self.file()?, start, offsets.len()).map_err(|it| self.unreadable(it))?;
        Ok(words.into_iter().map(f32::from_bits).collect())
    }

    /// Adds its times, and a few of its frames. All of them would take as long as a run.
    pub fn add_to(&self, digest: &mut Digest) -> Result<()> {
        self.times.iter().for_each(|&it| digest.number(it.into()));
        for nth in 1..=DIGESTED {
            let values =
                self.read((self.times.len() - 1) * nth / DIGESTED, 0..self.values as usize)?;
            values.into_iter().for_each(|it| digest.number(it.into()));
        }
        Ok(())
    }
}
