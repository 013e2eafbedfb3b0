//! The entities of the layers that have a role, seen from above.

use std::rc::Rc;

use geo::{BooleanOps, LineString, MultiLineString, MultiPolygon, Polygon, Simplify};
use glam::DVec2;

use super::curves::Path;
use super::drawing::Drawing;
use super::entities::{Drawn, Fill};
use super::records::plain_text;
use super::roles::{Role, Roles};
use super::strokes::Strokes;
use crate::error::{Error, Result};
use crate::geometry::{self, CURVE_TOLERANCE, without_holes};
use crate::import::notes::Kind;
use crate::import::plan::check_point;
use crate::import::{Plan, at_line};
use crate::limits;

/// The share of all walls, by length, that may lie beyond each side of a drawing's core.
const FRINGE: f64 = 0.05;

/// What the layers with a role show, in the file's unit.
pub struct Sketch {
    figures: Vec<Figure>,
    /// Texts such as `number=20`, and where they stand.
    pub labels: Vec<(DVec2, String)>,
    /// The texts on the layers of rooms.
    pub names: Vec<(DVec2, String)>,
    /// The layer and the kind of each entity that has no outline.
    pub unread: Vec<(String, String)>,
}

struct Figure {
    role: Role,
    /// The line of the file that it is on.
    line: usize,
    drawn: Drawn,
    /// It shows only within all of these.
    clips: Rc<[Path]>,
}

impl Figure {
    fn bounds(&self) -> [DVec2; 2] {
        let points = self.drawn.paths().flatten().map(|it| it.truncate());
        geometry::span(points.filter(|it| it.is_finite()))
    }

    fn length(&self) -> f64 {
        let edges = self.drawn.paths().flat_map(|path| path.windows(2));
        edges.map(|it| (it[1] - it[0]).truncate().length()).sum()
    }
}

impl Sketch {
    pub fn of(drawing: &Drawing, roles: &Roles) -> Result<Self> {
        let mut sketch =
            Self { figures: Vec::new(), labels: Vec::new(), names: Vec::new(), unread: Vec::new() };
        let mut corners = 0;
        drawing.visit(&mut |shown| {
            let (Some(role), record) = (roles.of(&shown.layer), shown.record) else {
                return Ok(());
            };
            let takes_labels = [Role::Parameters, Role::Starts].contains(&role);
            match shown.drawn().filter(|_| role != Role::Parameters) {
                Some(drawn) => {
                    let paths = drawn.paths().chain(&*shown.clips);
                    corners += paths.map(|path| path.len() as u64).sum::<u64>();
                    sketch.figures.push(Figure {
                        role,
                        line: record.line,
                        drawn,
                        clips: shown.clips,
                    });
                }
                None if takes_labels && record.kind.ends_with("TEXT") => {
                    sketch.labels.push((shown.anchor(), record.fields().text(1).to_lowercase()))
                }
                None if role == Role::Rooms
                    && ["TEXT", "MTEXT", "ATTRIB"].contains(&&record.kind[..]) =>
                {
                    sketch.names.push((shown.anchor(), plain_text(record.fields().text(1))))
                }
                None if record.kind == "ATTRIB" => {}
                None => sketch.unread.push((shown.layer, record.kind.clone())),
            }
            limits::check_shapes(sketch.figures.len() as u64, corners)
        })?;
        Ok(sketch)
    }

    pub fn size(&self) -> DVec2 {
        let corners = self.figures.iter().flat_map(Figure::bounds).filter(|it| it.is_finite());
        let [low, high] = geometry::span(corners);
        high - low
    }

    /// Keeps what lies wholly within a rectangle, in the file's unit. Returns where figures cross
    /// its edge.
    pub fn crop(&mut self, [low, high]: [DVec2; 2]) -> Vec<DVec2> {
        let is_within = |at: DVec2| at.cmpge(low).all() && at.cmple(high).all();
        let outside = self.figures.extract_if(.., |it| !it.bounds().into_iter().all(is_within));
        let bounds = outside.map(|it| it.bounds());
        let crossing = bounds.filter(|[from, to]| from.cmplt(high).all() && to.cmpgt(low).all());
        let places = Vec::from_iter(crossing.map(|[from, _]| from.max(low)));
        self.labels.retain(|it| is_within(it.0));
        self.names.retain(|it| is_within(it.0));
        places
    }

    /// Removes the walls that lie farther from all the rest than the drawing's core is wide, and
    /// returns where they were.
    pub fn drop_strays(&mut self) -> Vec<DVec2> {
        let walls = self.figures.iter().filter(|it| it.role == Role::Walls);
        let walls = Vec::from_iter(walls.map(|it| (it.bounds(), it.length())));
        let total: f64 = walls.iter().map(|(_, length)| length).sum();
        if !total.is_normal() {
            return Vec::new();
        }
        // The least value of a bound, without the fringe.
        let least = |bound: &dyn Fn([DVec2; 2]) -> f64| {
            let mut sorted = Vec::from_iter(walls.iter().map(|(it, length)| (bound(*it), *length)));
            sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut passed = 0.0;
            let inner = sorted.iter().find(|(_, length)| {
                passed += length;
                passed > FRINGE * total
            });
            inner.map_or(0.0, |it| it.0)
        };
        let low = DVec2::new(least(&|it| it[0].x), least(&|it| it[0].y));
        let high = -DVec2::new(least(&|it| -it[1].x), least(&|it| -it[1].y));
        let beyond = |from: DVec2, to: DVec2| (low - to).max(from - high).max_element();
        let mut by_distance = Vec::from_iter(walls.iter().map(|(bounds, _)| *bounds));
        by_distance.sort_by(|a, b| beyond(a[0], a[1]).total_cmp(&beyond(b[0], b[1])));
        let (leap, mut reach) = ((high - low).max_element(), 0.0);
        for [from, to] in by_distance {
            if beyond(from, to) <= reach + leap {
                reach = beyond(to, from).max(reach);
            }
        }
        let is_stray = |it: &mut Figure| {
            let [from, to] = it.bounds();
            it.role == Role::Walls && from.is_finite() && beyond(from, to) > reach + leap
        };
        self.figures.extract_if(.., is_stray).map(|it| it.bounds()[0]).collect()
    }

    /// What is drawn in a role, in meters.
    pub fn take(&mut self, role: Role, plan: &mut Plan) -> Result<Strokes> {
        let (mut strokes, mut dots) = (Strokes::default(), Vec::new());
        for figure in self.figures.extract_if(.., |it| it.role == role) {
            add(&figure, plan.scale, &mut strokes, &mut dots)
                .map_err(|error| at_line(figure.line, error))?;
        }
        let rest = format!(" of no length among the {}", role.plural());
        plan.notes.places(Kind::Skipped, &dots, "line", &rest);
        Ok(strokes)
    }
}

fn add(figure: &Figure, scale: f64, strokes: &mut Strokes, dots: &mut Vec<DVec2>) -> Result<()> {
    let Figure { role, drawn, clips, .. } = figure;
    let clip = |path| geometry::even_odd([geometry::path(in_meters(path, scale)?)]);
    let clips: Vec<_> = clips.iter().map(clip).collect::<Result<_>>()?;
    let mut lines_of = |paths: &[Path]| {
        let mut lines = Vec::new();
        for path in paths {
            match in_meters(path, scale)?[..] {
                [] => {}
                [dot] => dots.push(dot),
                ref stops if *role == Role::Journeys => lines.push(geometry::path(stops.to_vec())),
                ref points => lines.push(thinned(points)),
            }
        }
        Ok::<_, Error>(lines)
    };
    let clipped =
        |region| clips.iter().fold(region, |it: MultiPolygon, clip| it.intersection(clip));

    let mut lines = lines_of(&drawn.lines)?;
    for (fill, rings) in &drawn.fills {
        let rings = lines_of(rings)?;
        match (filled(*fill, rings.clone())?, fill) {
            // A fill with no area from above stands upright, so its rings count as lines.
            (region, _) if region.0.is_empty() => lines.extend(rings),
            (region, Fill::Width) => strokes.widths.push(clipped(region)),
            (region, _) => strokes.fills.push(clipped(region)),
        }
    }
    for line in lines.into_iter().map(unfolded) {
        // Except among walls, an outline stands for what it encloses.
        if line.is_closed() && !clips.is_empty() && *role != Role::Walls {
            strokes.fills.push(clipped(geometry::even_odd([line])?));
        } else {
            let whole = MultiLineString(vec![line]);
            strokes.lines.extend(clips.iter().fold(whole, |lines, clip| clip.clip(&lines, false)));
        }
    }
    Ok(())
}

fn in_meters(path: &Path, scale: f64) -> Result<Vec<DVec2>> {
    let mut points = Vec::from_iter(path.iter().map(|at| at.truncate() * scale));
    if !points.iter().all(|it| it.is_finite()) {
        return Err(Error::input(
            "this entity has a value that is not a number, or is out of range",
        ));
    }
    points.iter().copied().try_for_each(check_point)?;
    points.dedup_by(|a, b| a.distance(*b) < 1e-6);
    Ok(points)
}

fn filled(fill: Fill, rings: Vec<LineString>) -> Result<MultiPolygon> {
    let region = geometry::even_odd(rings)?;
    Ok(match fill {
        Fill::Alternate | Fill::Width => region,
        Fill::Whole => geometry::union(&[without_holes(&region)])?,
        Fill::Outermost => {
            let islands = region.iter().flat_map(Polygon::interiors);
            let islands = islands.map(|ring| Polygon::new(ring.clone(), Vec::new())).collect();
            region.difference(&geometry::union(&[islands])?)
        }
    })
}

/// An upright outline, seen from above, is the line between its two ends.
fn unfolded(line: LineString) -> LineString {
    let points = || line.coords().copied().map(geometry::point);
    let farthest = |from: DVec2| {
        points().max_by(|a, b| a.distance(from).total_cmp(&b.distance(from))).unwrap_or(from)
    };
    let one = farthest(geometry::point(line[0]));
    let other = farthest(one);
    let along = (other - one).normalize_or_zero();
    let is_flat = points().all(|it| along.perp_dot(it - one).abs() < 1e-4);
    if line.is_closed() && is_flat { geometry::path([one, other]) } else { line }
}

/// Without the points that a curve does not need. The work can grow with the square of a
/// piece's length, so the pieces are short.
fn thinned(points: &[DVec2]) -> LineString {
    const PIECE: usize = 256;
    let pieces = (0..points.len() - 1)
        .step_by(PIECE)
        .map(|first| &points[first..points.len().min(first + PIECE + 1)]);
    let mut coords = Vec::from_iter(
        pieces.flat_map(|piece| geometry::path(piece.iter().copied()).simplify(CURVE_TOLERANCE).0),
    );
    coords.dedup();
    if coords.len() < 2 { geometry::path(points.to_vec()) } else { coords.into() }
}
