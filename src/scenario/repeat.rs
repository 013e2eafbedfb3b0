//! Copies of a shape along a line, around a point, outward in rings, or in a mirror.

use geo::{AffineOps, AffineTransform, MultiPolygon};
use glam::DVec2;

use super::format;
use super::mistake::{Checked, Key};
use super::outline::coordinates;
use crate::{geometry, limits};

/// Where one copy of a shape goes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Replica {
    transform: AffineTransform,
    /// Added to the radius of a circle or an arc.
    pub outward: f64,
}

impl Replica {
    pub fn of_point(&self, point: DVec2) -> DVec2 {
        self.transform.apply(point.to_array().into()).x_y().into()
    }

    pub fn of(&self, original: &MultiPolygon) -> MultiPolygon {
        original.affine_transform(&self.transform)
    }
}

/// Every copy that `repeats` ask for. Each repeat copies all that the ones
/// before it made. Only a `round` shape can be repeated outward.
pub fn copies(repeats: &[format::Repeat], key: &Key, round: bool) -> Checked<Vec<Replica>> {
    let mut copies = vec![Replica::default()];
    for (index, repeat) in repeats.iter().enumerate() {
        let key = key.field("repeat").item(index);
        let count = match (repeat.count, repeat.mirror) {
            (Some(count), None) => key.field("count").whole(count, 1..=limits::OUTLINES as u32)?,
            (None, Some(_)) => 2,
            (None, None) => return Err(key.mistake("the key `count` is missing")),
            (Some(_), Some(_)) => {
                return Err(key.field("count").mistake("a `mirror` has no count"));
            }
        };
        if copies.len() as u64 * u64::from(count) > limits::OUTLINES {
            let limit = limits::OUTLINES;
            return Err(key.mistake(format!("makes more than the limit of {limit} copies")));
        }
        let mut all = Vec::new();
        for nth in 0..count {
            let next = nth_copy(repeat, &key, nth.into(), count.into(), round)?;
            all.extend(copies.iter().map(|copy| Replica {
                transform: copy.transform.compose(&next.transform),
                outward: copy.outward + next.outward,
            }));
        }
        copies = all;
    }
    Ok(copies)
}

fn nth_copy(
    repeat: &format::Repeat,
    key: &Key,
    nth: f64,
    count: f64,
    round: bool,
) -> Checked<Replica> {
    let moved = |transform| Replica { transform, outward: 0.0 };
    let angles = repeat.turn.or(repeat.start);
    match (repeat.step, repeat.around, angles, repeat.outward, repeat.mirror) {
        (Some(step), None, None, None, None) => {
            let [dx, dy] = coordinates(step, &key.field("step"))?;
            Ok(moved(AffineTransform::translate(nth * dx, nth * dy)))
        }
        (None, Some(center), _, None, None) => {
            let [x, y] = coordinates(center, &key.field("around"))?;
            let angle = |field, degrees| key.field(field).within(degrees, -360.0..=360.0, " degrees");
            let start = angle("start", repeat.start.unwrap_or(0.0))?;
            let turn = angle("turn", repeat.turn.unwrap_or(360.0 / count))?;
            let [cos, sin] = geometry::heading(start + nth * turn).to_array();
            let (dx, dy) = (x - x * cos + y * sin, y - x * sin - y * cos);
            Ok(moved(AffineTransform::new(cos, -sin, dx, sin, cos, dy)))
        }
        (None, None, None, Some(outward), None) if round => {
            let outward = key.field("outward").within(outward, 0.0..=limits::EXTENT, " m")?;
            Ok(Replica { outward: nth * outward, ..Replica::default() })
        }
        (None, None, None, None, Some(line)) => {
            let reflection = reflection(line, &key.field("mirror"))?;
            Ok(if nth == 0.0 { Replica::default() } else { moved(reflection) })
        }
        (None, None, None, Some(_), None) => {
            Err(key.field("outward").mistake("only a `circle` or an `arc` can be repeated outward"))
        }
        _ => Err(key
            .mistake("needs exactly one of `step`, `around` (which may have `start` and `turn`), `outward` and `mirror`")
            .help("to combine them, give a list of repeats")),
    }
}

/// The reflection in the line through two points.
fn reflection([from, to]: [[f64; 2]; 2], key: &Key) -> Checked<AffineTransform> {
    let (from, to) = (DVec2::from(coordinates(from, key)?), DVec2::from(coordinates(to, key)?));
    let normal = (to - from)
        .perp()
        .try_normalize()
        .ok_or_else(|| key.mistake("needs two different points"))?;
    let (x, y, shift) =
        (DVec2::X.reflect(normal), DVec2::Y.reflect(normal), from - from.reflect(normal));
    Ok(AffineTransform::new(x.x, y.x, shift.x, x.y, y.y, shift.y))
}
