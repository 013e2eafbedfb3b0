//! A PNG picture with walls in some colors, and exits in others.

use std::io::Cursor;

use geo::{Area, MultiPolygon};
use glam::{DVec2, IVec2};

use super::mask::Mask;
use super::notes::Kind;
use super::{Options, Place, Plan, quoted, walls};
use crate::error::{Error, Result};
use crate::{geometry, limits};

type Color = [u8; 3];

const WHITE: Color = [255; 3];
const NAMED: [(&str, Color); 8] = [
    ("black", [0; 3]),
    ("white", WHITE),
    ("red", [255, 0, 0]),
    ("green", [0, 255, 0]),
    ("blue", [0, 0, 255]),
    ("yellow", [255, 255, 0]),
    ("cyan", [0, 255, 255]),
    ("magenta", [255, 0, 255]),
];
/// No channel of a dark color is above this.
const DARK: u8 = 96;
/// In meters. Strokes of an exit's color that are closer are one exit, and a smaller one is a
/// speck.
const SPECK: f64 = 0.2;

struct Picture {
    size: IVec2,
    /// Row by row from the top, as they look on white paper.
    pixels: Vec<Color>,
    tolerance: u8,
}

pub fn read(bytes: &[u8], options: &Options) -> Result<Plan> {
    let picture = Picture::decode(bytes, options.tolerance.unwrap_or(0))?;
    let mut plan = Plan::new(options.scale.ok_or_else(|| {
        Error::input(format!(
            "has {} × {} pixels, and a picture has no size of its own",
            picture.size.x, picture.size.y
        ))
        .help(
            "give the meters per pixel, as in `throng import FILE --scale 0.05` or `scale = 0.05`",
        )
    })?);
    if !options.only.is_empty() {
        plan.walkable = picture.required(&options.only)?.shapes(plan.scale)?;
        return Ok(plan);
    }
    let size = picture.size.as_dvec2() * plan.scale;
    super::units::check_size(size, plan.scale)?;

    let black = ["black".to_owned()];
    let wall_colors = if options.walls.is_empty() { &black[..] } else { &options.walls };
    let solid = picture.required(wall_colors)?.shapes(plan.scale)?;
    plan.notes.add(
        Kind::Took,
        format!("the pixels in {} as walls, at {} m each", wall_colors.join(", "), plan.scale),
    );
    for name in &options.exits {
        let drawn = picture.required(std::slice::from_ref(name))?.shapes(plan.scale)?;
        let joined = geometry::grow(&geometry::grow(&drawn, SPECK / 2.0), -SPECK / 2.0);
        let (parts, specks): (Vec<_>, Vec<_>) = joined
            .into_iter()
            .map(MultiPolygon::from)
            .partition(|it| geometry::size(it).max_element() > SPECK && it.unsigned_area() > 0.0);
        plan.notes.count(
            Kind::Skipped,
            specks.len(),
            "speck",
            &format!(" of {name}, too small for an exit"),
        );
        plan.exits.extend(Place::numbered(name.trim(), parts));
    }
    picture.note_other_colors(&colors(&[wall_colors, &options.exits].concat())?, &mut plan);
    walls::enclose(&solid, &geometry::rect(DVec2::ZERO, size).into(), options, &mut plan)?;
    Ok(plan)
}

impl Picture {
    fn decode(bytes: &[u8], tolerance: u8) -> Result<Self> {
        let damaged = |error| {
            Error::input(format!("is not a PNG picture, or is damaged or cut short ({error})"))
        };
        let mut decoder = png::Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
        if u64::from(width) * u64::from(height) > limits::PIXELS {
            return Err(Error::input(format!(
                "has {width} × {height} pixels, and the limit is {}",
                limits::PIXELS
            ))
            .help("a pixel of 5 cm is fine enough"));
        }
        let mut reader = decoder.read_info().map_err(damaged)?;
        let mut samples = vec![0; reader.output_buffer_size().unwrap_or_default()];
        let channels = reader.next_frame(&mut samples).map_err(damaged)?.color_type.samples();
        let on_white = |color: Color, alpha: u8| {
            color.map(|it| 255 - (u32::from(255 - it) * u32::from(alpha) / 255) as u8)
        };
        let pixels = samples.chunks_exact(channels).map(|pixel| match *pixel {
            [gray] => [gray; 3],
            [gray, alpha] => on_white([gray; 3], alpha),
            [red, green, blue, alpha] => on_white([red, green, blue], alpha),
            _ => [pixel[0], pixel[1], pixel[2]],
        });
        Ok(Self {
            size: IVec2::new(width as i32, height as i32),
            pixels: pixels.collect(),
            tolerance,
        })
    }

    fn is_among(&self, pixel: Color, colors: &[Color]) -> bool {
        colors.iter().any(|color| (0..3).all(|it| color[it].abs_diff(pixel[it]) <= self.tolerance))
    }

    /// The pixels in these colors, of which there has to be one.
    fn required(&self, names: &[String]) -> Result<Mask> {
        let colors = colors(names)?;
        let bits = Vec::from_iter(self.pixels.iter().map(|&pixel| self.is_among(pixel, &colors)));
        if !bits.contains(&true) {
            let mut counts = rustc_hash::FxHashMap::<Color, usize>::default();
            let step = self.pixels.len().div_ceil(1 << 20);
            self.pixels
                .iter()
                .step_by(step)
                .for_each(|&pixel| *counts.entry(pixel).or_default() += 1);
            let mut common = Vec::from_iter(counts);
            common.sort_by_key(|&(color, count)| (std::cmp::Reverse(count), color));
            let common = common
                .iter()
                .take(6)
                .map(|([red, green, blue], _)| format!("#{red:02x}{green:02x}{blue:02x}"));
            return Err(Error::input(format!("has no pixel in {}", names.join(" or "))).help(
                format!(
                    "its most common colors are {}. A name means the pure color, such as #00ff00 for green, and a `tolerance` allows for shades",
                    Vec::from_iter(common).join(", ")
                ),
            ));
        }
        Ok(Mask { size: self.size, bits })
    }

    fn note_other_colors(&self, taken: &[Color], plan: &mut Plan) {
        let others = Vec::from_iter(
            self.pixels
                .iter()
                .copied()
                .filter(|&it| !self.is_among(it, taken) && !self.is_among(it, &[WHITE])),
        );
        for (name, color) in &NAMED[2..] {
            let count = others.iter().filter(|&pixel| pixel == color).count();
            plan.notes.count(
                Kind::Skipped,
                count,
                "pixel",
                &format!(" of pure {name}, read as floor; `--exits {name}` makes exits of them"),
            );
        }
        let dark = others.iter().filter(|pixel| pixel.iter().all(|&it| it <= DARK)).count();
        plan.notes.count(
            Kind::Skipped,
            dark,
            "dark pixel",
            &format!(", read as floor; `--tolerance {DARK}` adds them to black"),
        );
        let count = others
            .iter()
            .filter(|&pixel| NAMED[2..].iter().all(|(_, color)| color != pixel))
            .count();
        plan.notes.count(Kind::Skipped, count - dark, "pixel", " in other colors, read as floor");
    }
}

fn colors(names: &[String]) -> Result<Vec<Color>> {
    let color = |name: &str| -> Option<Color> {
        let hex = name.trim_start_matches('#');
        if let Some((_, color)) = NAMED.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
            Some(*color)
        } else if let (6, Ok(value)) = (hex.len(), u32::from_str_radix(hex, 16)) {
            Some([16, 8, 0].map(|shift| (value >> shift) as u8))
        } else {
            name.split(',')
                .map(|it| it.trim().parse::<u8>().ok())
                .collect::<Option<Vec<u8>>>()?
                .try_into()
                .ok()
        }
    };
    let unknown = |name: &str| {
        Error::input(format!("unknown color {}", quoted(name))).help(format!(
            "write #ff8000 or 255,128,0, or choose from {}",
            NAMED.map(|(name, _)| name).join(", ")
        ))
    };
    names.iter().map(|name| color(name.trim()).ok_or_else(|| unknown(name))).collect()
}
