//! Reads a site plan or an aerial picture, and finds a first place for it.

use std::io::Cursor;
use std::path::Path;

use geo::{Intersects, MultiPolygon};
use glam::{DMat2, DVec2};
use image::{DynamicImage, ImageDecoder, ImageReader, RgbaImage, imageops};

use crate::error::{Error, Result};
use crate::import::text;
use crate::{geometry, limits};

/// A picture with more pixels along a side is shown at this many.
const LONGEST_SIDE: u32 = 4096;

pub struct Picture {
    pub size: [u32; 2],
    /// Its RGBA pixels, and then those of each mip level.
    pub pixels: Vec<u8>,
    pub levels: u32,
}

fn decode(path: &Path) -> Result<RgbaImage> {
    let bytes = text::bytes(path)?;
    let refuse = |cause: String| {
        Error::input(format!("{}: cannot be shown: {cause}", path.display()))
            .help("an underlay is a PNG or a JPEG picture")
    };
    let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format();
    let reader = reader.map_err(|it| refuse(it.to_string()))?;
    let mut decoder = reader.into_decoder().map_err(|it| refuse(it.to_string()))?;
    let (width, height) = decoder.dimensions();
    if u64::from(width) * u64::from(height) > limits::PIXELS {
        return Err(refuse(format!(
            "it has {width} × {height} pixels, and the limit is {}",
            limits::PIXELS
        )));
    }
    let orientation = decoder.orientation();
    let mut picture = DynamicImage::from_decoder(decoder).map_err(|it| refuse(it.to_string()))?;
    orientation.into_iter().for_each(|it| picture.apply_orientation(it));
    Ok(picture.into_rgba8())
}

impl Picture {
    pub fn read(path: &Path) -> Result<Self> {
        let mut level = decode(path)?;
        let size = [level.width(), level.height()].map(|it| it.min(LONGEST_SIDE));
        let (levels, mut pixels) = (size[0].max(size[1]).ilog2() + 1, Vec::new());
        for halvings in 0..levels {
            let [width, height] = size.map(|it| (it >> halvings).max(1));
            level = imageops::thumbnail(&level, width, height);
            pixels.extend_from_slice(&level);
        }
        Ok(Self { size, pixels, levels })
    }
}

/// Its corners, counterclockwise from the lower left one: where its world file says, if that is on
/// the floor, and else such that it just covers the floor.
pub fn first_place(path: &Path, walkable: &MultiPolygon) -> Result<[DVec2; 4]> {
    let picture = decode(path)?;
    let size = DVec2::new(picture.width().into(), picture.height().into());
    let [low, high] = geometry::bounds(walkable).unwrap_or_default();
    let half = size * ((high - low) / size).max_element() / 2.0;
    let covering = geometry::corners([low.midpoint(high) - half, low.midpoint(high) + half]);
    let stated = by_world_file(path, size).filter(|it| geometry::polygon(*it).intersects(walkable));
    Ok(stated.unwrap_or(covering))
}

/// A world file has six numbers: the step of a column, that of a row, and the middle of the upper
/// left pixel.
fn by_world_file(path: &Path, size: DVec2) -> Option<[DVec2; 4]> {
    let endings = ["pgw", "pngw", "jgw", "jpgw", "wld", "PGW", "JGW"];
    let file = endings.into_iter().find_map(|it| text::read(&path.with_extension(it)).ok())?;
    let number = |it: &str| it.replace(',', ".").parse().ok().filter(|it: &f64| it.is_finite());
    let numbers: Vec<f64> = file.content.split_whitespace().map(number).collect::<Option<_>>()?;
    let [a, d, b, e, x, y] = numbers[..] else { return None };
    let (steps, first) = (DMat2::from_cols_array(&[a, d, b, e]), DVec2::new(x, y));
    let in_pixels = geometry::corners([DVec2::new(0.0, size.y), DVec2::new(size.x, 0.0)]);
    Some(in_pixels.map(|it| first + steps * (it - 0.5)))
}

/// How a scenario in `folder` refers to a file.
pub fn relative(path: &Path, folder: &Path) -> String {
    let [path, folder] =
        [path, &folder.join(".")].map(|it| it.canonicalize().unwrap_or(it.to_owned()));
    pathdiff::diff_paths(&path, folder).unwrap_or(path).to_string_lossy().replace('\\', "/")
}
