//! The paths that each kind of DXF entity draws, in its own coordinates.

use glam::{DAffine2, DVec2, DVec3};

use super::records::{Fields, Pair, Record};
use crate::geometry::heading;

/// The angle of a chord, in degrees. The unit is not known yet, so paths are thinned out later.
const CHORD: f64 = 2.0;
const CHORDS_PER_SPAN: usize = 12;
const HIGHEST_DEGREE: usize = 11;

type Path = Vec<DVec2>;

#[derive(Default)]
pub struct Drawn {
    /// A closed one ends where it starts.
    pub paths: Vec<Path>,
    pub is_filled: bool,
    pub width: f64,
}

/// `None` for a kind that has no outline, or that is not understood.
pub fn of(record: &Record) -> Option<Drawn> {
    let fields = record.fields();
    let line = |path: Path| Drawn { paths: vec![path], ..Drawn::default() };
    let drawn = match record.kind.as_str() {
        "LINE" => return Some(line(vec![fields.point(10), fields.point(11)])),
        "3DFACE" => {
            return Some(line([10, 11, 12, 13, 10].map(|code| fields.point(code)).to_vec()));
        }
        "SPLINE" => return Some(line(spline(fields, 71, 41))),
        "ELLIPSE" => {
            let [from, to] = [
                fields.number(41).to_degrees(),
                fields.number_or(42, std::f64::consts::TAU).to_degrees(),
            ];
            let ratio = fields.number(40) * fields.number_or(230, 1.0).signum();
            return Some(line(ellipse(
                fields.point(10),
                fields.point(11),
                ratio,
                from,
                sweep(from, to),
            )));
        }
        "MLINE" => return Some(Drawn { paths: multiline(fields), ..Drawn::default() }),
        "CIRCLE" => line(ellipse(fields.point(10), fields.number(40) * DVec2::X, 1.0, 0.0, 360.0)),
        "ARC" => {
            let (from, to) = (fields.number(50), fields.number(51));
            line(ellipse(
                fields.point(10),
                fields.number(40) * DVec2::X,
                1.0,
                from,
                sweep(from, to),
            ))
        }
        "LWPOLYLINE" => Drawn {
            width: fields.number(43).max(fields.number(40)),
            ..line(polyline(fields.runs(10), fields.has_flag(70, 1)))
        },
        // The flags 16 and 64 make it a mesh. A vertex with the flag 16 steers a spline, and is not on it.
        "POLYLINE" if !fields.has_flag(70, 16 | 64) => {
            let vertices =
                record.vertices.iter().map(Record::fields).filter(|it| !it.has_flag(70, 16));
            Drawn { width: fields.number(40), ..line(polyline(vertices, fields.has_flag(70, 1))) }
        }
        "SOLID" | "TRACE" => {
            let last = if fields.all(13).next().is_some() { 13 } else { 12 };
            Drawn {
                is_filled: true,
                ..line([10, 11, last, 12, 10].map(|code| fields.point(code)).to_vec())
            }
        }
        "HATCH" => Drawn {
            paths: fields.before(75).runs(92).map(boundary).collect(),
            is_filled: true,
            width: 0.0,
        },
        _ => return None,
    };
    let plane = plane(fields);
    let paths =
        drawn.paths.iter().map(|path| path.iter().map(|&at| plane.transform_point2(at)).collect());
    Some(Drawn { paths: paths.collect(), ..drawn })
}

/// From the plane that an entity is drawn in to the plan, by the format's "arbitrary axis
/// algorithm". A mirrored entity has its normal pointing down.
pub fn plane(fields: Fields) -> DAffine2 {
    let normal = DVec3::new(fields.number(210), fields.number(220), fields.number_or(230, 1.0))
        .normalize_or(DVec3::Z);
    let up = if normal.truncate().abs().max_element() < 1.0 / 64.0 { DVec3::Y } else { DVec3::Z };
    let x = up.cross(normal).normalize();
    DAffine2::from_cols(x.truncate(), normal.cross(x).truncate(), DVec2::ZERO)
}

/// Counterclockwise, in degrees. Equal angles make a whole turn.
fn sweep(from: f64, to: f64) -> f64 {
    Some((to - from).rem_euclid(360.0)).filter(|&sweep| sweep > 1e-6).unwrap_or(360.0)
}

fn ellipse(center: DVec2, major: DVec2, ratio: f64, from: f64, sweep: f64) -> Path {
    let chords = (sweep.abs() / CHORD).ceil().clamp(1.0, 360.0);
    let at = |nth: u32| {
        center
            + major.rotate(heading(from + sweep * f64::from(nth) / chords) * DVec2::new(1.0, ratio))
    };
    (0..=chords as u32)
        .map(|nth| if sweep == 360.0 && f64::from(nth) == chords { at(0) } else { at(nth) })
        .collect()
}

/// A vertex's bulge is the tangent of a quarter of the arc to the next one.
fn polyline<'a>(vertices: impl Iterator<Item = Fields<'a>>, is_closed: bool) -> Path {
    let mut vertices = Vec::from_iter(vertices.map(|it| (it.point(10), it.number(42))));
    vertices.extend(vertices.first().copied().filter(|_| is_closed));
    let mut path = Path::from_iter(vertices.first().map(|(at, _)| *at));
    for (&(from, bulge), &(to, _)) in vertices.iter().zip(vertices.iter().skip(1)) {
        if bulge.abs() > 1e-6 && path.len() as u64 <= crate::limits::CORNERS {
            let center =
                from.midpoint(to) + (to - from).perp() * (1.0 - bulge * bulge) / (4.0 * bulge);
            let arc =
                ellipse(center, from - center, 1.0, 0.0, 4.0 * libm::atan(bulge).to_degrees());
            path.extend(arc.iter().take(arc.len() - 1).skip(1));
        }
        path.push(to);
    }
    path
}

/// By de Boor's algorithm. One without sound knots runs straight through its fit points.
fn spline(fields: Fields, degree_code: i32, weight_code: i32) -> Path {
    let (degree, controls) = (fields.number(degree_code) as usize, fields.points(10));
    let [knots, weights] =
        [40, weight_code].map(|code| Vec::from_iter(fields.all(code).map(Pair::number)));
    if !(1..=HIGHEST_DEGREE).contains(&degree)
        || controls.len() <= degree
        || knots.len() != controls.len() + degree + 1
    {
        return Some(fields.points(11)).filter(|fit| !fit.is_empty()).unwrap_or(controls);
    }
    let weighted = |index: usize| controls[index].extend(1.0) * weights.get(index).unwrap_or(&1.0);
    let at = |span: usize, nth: usize| {
        let place =
            knots[span] + (knots[span + 1] - knots[span]) * nth as f64 / CHORDS_PER_SPAN as f64;
        let mut points = Vec::from_iter((span - degree..=span).map(weighted));
        for round in 1..=degree {
            for index in (round..=degree).rev() {
                let (low, high) = (knots[span + index - degree], knots[span + index + 1 - round]);
                points[index] = points[index - 1].lerp(points[index], (place - low) / (high - low));
            }
        }
        points[degree].truncate() / points[degree].z
    };
    let spans = (degree..controls.len()).filter(|&span| knots[span] < knots[span + 1]);
    let places = spans.flat_map(|span| (0..=CHORDS_PER_SPAN).map(move |nth| (span, nth)));
    places.take(crate::limits::CORNERS as usize + 1).map(|(span, nth)| at(span, nth)).collect()
}

/// Each vertex says how far along its miter each of the parallel lines lies.
fn multiline(fields: Fields) -> Vec<Path> {
    let mut lines: Vec<Path> = Vec::new();
    for vertex in fields.runs(11) {
        for (index, element) in vertex.runs(74).enumerate() {
            lines.resize(lines.len().max(index + 1), Path::new());
            lines[index].push(vertex.point(11) + vertex.point(13) * element.number(41));
        }
    }
    for line in lines.iter_mut().filter(|_| fields.has_flag(71, 2)) {
        line.push(line[0]);
    }
    lines
}

/// One loop of a hatch: a polyline, or a chain of edges.
fn boundary(fields: Fields) -> Path {
    if fields.has_flag(92, 2) {
        return polyline(fields.runs(10), true);
    }
    let edge = |edge: Fields| {
        // A clockwise arc has its angles mirrored.
        let turn = if edge.number_or(73, 1.0) == 0.0 { -1.0 } else { 1.0 };
        let (from, sweep) =
            (turn * edge.number(50), turn * sweep(edge.number(50), edge.number(51)));
        match edge.number(72) as u32 {
            1 => vec![edge.point(10), edge.point(11)],
            2 => ellipse(edge.point(10), edge.number(40) * DVec2::X, 1.0, from, sweep),
            3 => ellipse(edge.point(10), edge.point(11), edge.number(40), from, sweep),
            _ => spline(edge, 94, 42),
        }
    };
    let mut path =
        Path::from_iter(fields.runs(72).flat_map(edge).take(crate::limits::CORNERS as usize + 1));
    path.extend(path.first().copied());
    path
}
