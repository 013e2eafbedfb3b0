//! What each kind of DXF entity draws, in the coordinates of its block.

use glam::{DAffine3, DVec2, DVec3};

use super::curves::{Path, Polyline, arc, ellipse, sweep};
use super::records::{Fields, Pair, Record};
use super::splines::spline;
use crate::geometry::heading;
use crate::limits;

#[derive(Default)]
pub struct Drawn {
    pub lines: Vec<Path>,
    pub fills: Vec<(Fill, Vec<Path>)>,
}

/// How some rings are filled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fill {
    /// Islands are holes, and islands within those are filled again.
    Alternate,
    /// Nothing is filled within an island.
    Outermost,
    /// Islands are filled too.
    Whole,
    /// The width of a line, which matters only where that is a wall.
    Width,
}

impl Drawn {
    fn line(path: Path) -> Self {
        Self::lines([path])
    }

    fn lines(paths: impl IntoIterator<Item = Path>) -> Self {
        let mut corners = 0;
        let fits = |path: &Path| {
            let had = corners;
            corners += path.len() as u64;
            had <= limits::CORNERS
        };
        Self { lines: paths.into_iter().take_while(fits).collect(), fills: Vec::new() }
    }

    fn filled(fill: Fill, rings: Vec<Path>) -> Self {
        Self { lines: Vec::new(), fills: vec![(fill, rings)] }
    }

    fn wide(polyline: &Polyline, height: f64) -> Self {
        let lift = |points: Vec<DVec2>| Path::from_iter(points.iter().map(|it| it.extend(height)));
        let body = |rings: Vec<_>| (Fill::Width, rings.into_iter().map(lift).collect());
        Self {
            lines: vec![lift(polyline.center_line())],
            fills: polyline.bodies().into_iter().map(body).collect(),
        }
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.lines.iter().chain(self.fills.iter().flat_map(|(_, rings)| rings))
    }

    pub fn moved(mut self, by: DAffine3) -> Self {
        let rings = self.fills.iter_mut().flat_map(|(_, rings)| rings);
        for at in self.lines.iter_mut().chain(rings).flatten() {
            *at = by.transform_point3(*at);
        }
        self
    }
}

/// `None` for a kind that has no outline, or that is not understood.
pub fn of(record: &Record) -> Option<Drawn> {
    in_space(record).or_else(|| Some(in_own_plane(record)?.moved(plane(record.fields()))))
}

fn in_space(record: &Record) -> Option<Drawn> {
    let fields = record.fields();
    Some(match record.kind.as_str() {
        "LINE" => Drawn::line(vec![fields.vector(10), fields.vector(11)]),
        "3DFACE" => Drawn::line(face(fields, [10, 11, 12, 13])),
        "SPLINE" => Drawn::line(spline(fields, [71, 41], fields.has_flag(70, 1))),
        "ELLIPSE" => {
            let from = fields.number(41).to_degrees();
            let to = fields.number_or(42, std::f64::consts::TAU).to_degrees();
            let major = fields.vector(11);
            let minor = normal(fields).cross(major) * fields.number_or(40, 1.0);
            Drawn::line(ellipse(fields.vector(10), [major, minor], from, sweep(from, to)))
        }
        "MLINE" => Drawn::lines(multiline(fields)),
        "MESH" => mesh(fields),
        "POLYLINE" if fields.has_flag(70, 64) => polyface_mesh(record),
        "POLYLINE" if fields.has_flag(70, 16) => polygon_mesh(record),
        "POLYLINE" if fields.has_flag(70, 8) => {
            let corners = vertices(record).map(|it| it.vector(10)).collect();
            Drawn::line(if fields.has_flag(70, 1) { closed(corners) } else { corners })
        }
        _ => return None,
    })
}

fn in_own_plane(record: &Record) -> Option<Drawn> {
    let fields = record.fields();
    let (center, is_closed) = (fields.vector(10), fields.has_flag(70, 1));
    Some(match record.kind.as_str() {
        "CIRCLE" => Drawn::line(arc(center, fields.number(40), 0.0, 360.0)),
        "ARC" => {
            let (from, to) = (fields.number(50), fields.number_or(51, 360.0));
            Drawn::line(arc(center, fields.number(40), from, sweep(from, to)))
        }
        "LWPOLYLINE" => {
            let polyline = Polyline::new(fields.runs(10), is_closed, [fields.number(43); 2]);
            Drawn::wide(&polyline, fields.number(38))
        }
        "POLYLINE" => {
            let widths = [fields.number(40), fields.number(41)];
            Drawn::wide(&Polyline::new(vertices(record), is_closed, widths), center.z)
        }
        "SOLID" | "TRACE" => Drawn::filled(Fill::Alternate, vec![face(fields, [10, 11, 13, 12])]),
        "HATCH" => hatch(fields).moved(DAffine3::from_translation(DVec3::Z * fields.number(30))),
        _ => return None,
    })
}

fn normal(fields: Fields) -> DVec3 {
    DVec3::new(fields.number(210), fields.number(220), fields.number_or(230, 1.0))
        .normalize_or(DVec3::Z)
}

/// From the plane that an entity is drawn in to its block, by the format's "arbitrary axis
/// algorithm". A mirrored entity has its normal pointing down.
pub fn plane(fields: Fields) -> DAffine3 {
    let normal = normal(fields);
    let up = if normal.truncate().abs().max_element() < 1.0 / 64.0 { DVec3::Y } else { DVec3::Z };
    let x = up.cross(normal).normalize();
    DAffine3::from_cols(x, normal.cross(x), normal, DVec3::ZERO)
}

fn closed(mut path: Path) -> Path {
    path.extend(path.first().copied());
    path
}

/// A triangle may leave out its fourth corner.
fn face(fields: Fields, codes: [i32; 4]) -> Path {
    let given = codes.into_iter().filter(|&code| code != 13 || fields.all(13).next().is_some());
    closed(given.map(|code| fields.vector(code)).collect())
}

/// A polyline's vertices, without a spline's control points (flag 16), which are not on the line.
fn vertices<'a>(polyline: &'a Record) -> impl Iterator<Item = Fields<'a>> {
    polyline.vertices.iter().map(Record::fields).filter(|it| !it.has_flag(70, 16))
}

/// A face whose corners are given by their indices. A wrong one gives a corner that is not a
/// number.
fn indexed(corners: &[DVec3], indices: impl Iterator<Item = usize>) -> Path {
    closed(indices.map(|index| corners.get(index).copied().unwrap_or(DVec3::NAN)).collect())
}

/// Its faces count their corners from 1, with a minus sign for a hidden edge.
fn polyface_mesh(record: &Record) -> Drawn {
    let (faces, corners): (Vec<_>, Vec<_>) =
        vertices(record).partition(|it| it.has_flag(70, 128) && !it.has_flag(70, 64));
    let corners = Vec::from_iter(corners.iter().map(|it| it.vector(10)));
    Drawn::lines(faces.iter().map(|face| {
        indexed(
            &corners,
            (71..=74).filter_map(|it| (face.number(it).abs() as usize).checked_sub(1)),
        )
    }))
}

/// A net of rows and columns, which may be closed in either direction.
fn polygon_mesh(record: &Record) -> Drawn {
    let (fields, corners) =
        (record.fields(), Vec::from_iter(vertices(record).map(|it| it.vector(10))));
    // A smoothed one has more vertices than its frame.
    let columns = (fields.number(if fields.has_flag(70, 4) { 74 } else { 72 }) as usize).max(1);
    let rows = corners.len() / columns;
    let faces =
        |count: usize, flag| 0..count.saturating_sub(usize::from(!fields.has_flag(70, flag)));
    let spots = faces(rows, 1).flat_map(|row| faces(columns, 32).map(move |column| (row, column)));
    Drawn::lines(spots.map(|(row, column)| {
        let index = |(down, right)| (row + down) % rows * columns + (column + right) % columns;
        indexed(&corners, [(0, 0), (0, 1), (1, 1), (1, 0)].into_iter().map(index))
    }))
}

/// Each face is the number of its corners, and then their indices.
fn mesh(fields: Fields) -> Drawn {
    let corners = fields.vectors(10);
    let list = fields.runs(93).next().unwrap_or(Fields(&[])).before(94);
    let mut numbers = list.all(90).map(|it| it.number() as usize);
    Drawn::lines(std::iter::from_fn(|| {
        let count = numbers.next()?;
        Some(indexed(&corners, numbers.by_ref().take(count)))
    }))
}

/// At each vertex, each of the parallel lines says how far along the miter it lies, how far from
/// there it starts, and then how far from that start it stops and goes on again.
fn multiline(fields: Fields) -> Vec<Path> {
    let mut vertices = Vec::from_iter(fields.runs(11).map(|vertex| {
        let line = |element: Fields| {
            let mut numbers = element.all(41).map(Pair::number);
            let at = vertex.vector(11) + vertex.vector(13) * numbers.next().unwrap_or(0.0);
            (at, Vec::from_iter(numbers))
        };
        Vec::from_iter(vertex.runs(74).map(line))
    }));
    vertices.extend(vertices.first().cloned().filter(|_| fields.has_flag(71, 2)));
    let mut lines: Vec<Vec<Path>> = Vec::new();
    for pair in vertices.windows(2) {
        lines.resize(lines.len().max(pair[0].len()), Vec::new());
        for (((from, marks), (to, _)), pieces) in pair[0].iter().zip(&pair[1]).zip(&mut lines) {
            let (way, start) = ((to - from).normalize_or_zero(), *marks.first().unwrap_or(&0.0));
            let later = marks.iter().skip(1).map(|mark| start + mark);
            let ends = [start].into_iter().chain(later).map(|it| from + way * it).chain([*to]);
            for piece in Path::from_iter(ends).chunks_exact(2) {
                match pieces.last_mut().filter(|last| last.last() == Some(&piece[0])) {
                    Some(last) => last.push(piece[1]),
                    None => pieces.push(piece.to_vec()),
                }
            }
        }
    }
    lines.concat()
}

fn hatch(fields: Fields) -> Drawn {
    let fill = match fields.number(75) as u32 {
        1 => Fill::Outermost,
        2 => Fill::Whole,
        _ => Fill::Alternate,
    };
    // A loop with the flag 8 only keeps the pattern off a text.
    let loops = fields.before(75).runs(92).filter(|it| !it.has_flag(92, 8));
    Drawn::filled(fill, Drawn::lines(loops.map(hatch_loop)).lines)
}

/// A polyline, or a chain of edges.
fn hatch_loop(fields: Fields) -> Path {
    if fields.has_flag(92, 2) {
        let line = Polyline::new(fields.runs(10), true, [0.0; 2]).center_line();
        return line.iter().map(|it| it.extend(0.0)).collect();
    }
    let mut path = Path::new();
    for mut edge in Drawn::lines(fields.runs(72).map(hatch_edge)).lines {
        // Some programs write an edge against the direction of its loop.
        if let (Some(tip), [first, .., last]) = (path.last(), &edge[..])
            && tip.distance(*last) < tip.distance(*first) / 2.0
        {
            edge.reverse();
        }
        path.extend(edge);
    }
    closed(path)
}

fn hatch_edge(edge: Fields) -> Path {
    let (center, [from, to]) = (edge.vector(10), [edge.number(50), edge.number(51)]);
    // A clockwise edge has its angles mirrored.
    let turn = if edge.number_or(73, 1.0) == 0.0 { -1.0 } else { 1.0 };
    match edge.number(72) as u32 {
        1 => vec![center, edge.vector(11)],
        2 => arc(center, edge.number(40), turn * from, turn * sweep(from, to)),
        3 => {
            let (major, ratio) = (edge.vector(11), edge.number(40));
            // Unlike an ellipse of its own, it has true angles and not parameters.
            let parameter = |angle: f64| {
                let way = heading(angle);
                let found = libm::atan2(way.y / ratio, way.x).to_degrees();
                found + 360.0 * ((angle - found) / 360.0).round()
            };
            let axes = [major, DVec3::Z.cross(major) * ratio];
            ellipse(
                center,
                axes,
                turn * parameter(from),
                turn * sweep(parameter(from), parameter(to)),
            )
        }
        _ => spline(edge, [94, 42], false),
    }
}
