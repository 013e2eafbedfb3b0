//! DXF drawings: with JuPedSim's layers, or with walls on layers that the user names.

mod curves;
mod drawing;
mod records;
mod roles;
mod strokes;

use drawing::Drawing;
use geo::{BooleanOps, Intersects, Polygon, Simplify};
use glam::DVec2;
pub use records::encoding;
use roles::{Role, Roles};
use strokes::{HAIRLINE, Strokes};

use super::jupedsim::Layers;
use super::notes::Kind;
use super::plan::check_point;
use super::{Options, Plan, at_line, quoted, units, walls};
use crate::error::{Error, Result};
use crate::geometry::{self, CURVE_TOLERANCE, point};
use crate::limits;

/// In meters: how much ground there is around a building, and how deep an exit is that is drawn as a line.
const APRON: f64 = 2.0;
const EXIT_DEPTH: f64 = 0.4;

pub fn read(text: &str, options: &Options) -> Result<Plan> {
    let sections = records::parse(text)?;
    let drawing = Drawing::new(&sections)?;
    let roles = Roles::assign(&drawing, options)?;
    let mut sketch = Sketch::of(&drawing, &roles)?;
    let mut plan = Plan::new(1.0);
    plan.scale = match options.scale {
        Some(scale) => scale,
        None => scale(&drawing, sketch.size(), options, &mut plan)?,
    };
    roles.note(&drawing, &sketch.unread, &mut plan.notes);

    if !options.only.is_empty() {
        let areas = sketch.take(Role::Chosen, &mut plan)?.areas(HAIRLINE, &mut plan);
        plan.walkable = plan.ground(&areas)?;
        return Ok(plan);
    }
    let walls = sketch.take(Role::Walls, &mut plan)?.walls(&mut plan)?;
    let mut layers = sketch.layers(&mut plan)?;
    if roles.has(Role::Walkable) {
        layers.obstacles.extend(walls);
        return layers.lay(plan);
    }
    let [low, high] = geometry::bounds(&walls)
        .ok_or_else(|| Error::input("has no lines on the layers of its walls"))?;
    layers.walkable.push(geometry::rect(low - APRON, high + APRON));
    plan = layers.lay(plan)?;
    walls::enclose(&walls, &plan.walkable.clone(), &mut plan)?;
    drop_sealed_outside(low - APRON / 2.0, &mut plan);
    Ok(plan)
}

/// The declared unit, unless the drawing would then fit on a desk.
fn scale(drawing: &Drawing, size: DVec2, options: &Options, plan: &mut Plan) -> Result<f64> {
    let (mut scale, extent) =
        (drawing.declared_scale().unwrap_or(1.0), drawing.extent.max(size.max_element()));
    if scale < 1.0 && extent * scale < units::SMALLEST {
        let (unit, size) = (units::name(scale).unwrap_or("another"), units::describe(size * scale));
        let what =
            format!("meters as the unit: the file declares {unit}, which would make it {size}");
        plan.notes.add(Kind::Assumed, what);
        scale = 1.0;
    }
    if options.only.is_empty() && size.is_finite() {
        units::check_size(size * scale)?;
    }
    Ok(scale)
}

/// The ground around a building is of no use if no opening leads to it.
fn drop_sealed_outside(outside: DVec2, plan: &mut Plan) {
    let Some(rooms) = &plan.rooms else { return };
    let is_sealed_outside = |part: &Polygon| {
        part.intersects(&geo::Coord::from(outside.to_array()))
            && geo::Area::unsigned_area(&part.intersection(rooms)) < 0.5
    };
    if let Some(index) = plan.walkable.0.iter().position(is_sealed_outside) {
        plan.walkable.0.remove(index);
        plan.notes.add(Kind::Skipped, "the ground outside, since the outer wall has no opening");
    }
}

/// The entities of the layers that have a role, in the file's unit.
struct Sketch {
    /// With the line of the file that each is on.
    drawn: Vec<(Role, usize, curves::Drawn)>,
    /// Texts such as `number=20`, and where they stand.
    labels: Vec<(DVec2, String)>,
    /// The layer and the kind of each entity that has no outline.
    unread: Vec<(String, String)>,
}

impl Sketch {
    fn of(drawing: &Drawing, roles: &Roles) -> Result<Self> {
        let (mut sketch, mut corners) =
            (Self { drawn: Vec::new(), labels: Vec::new(), unread: Vec::new() }, 0);
        drawing.visit(&mut |shown| {
            let (Some(role), record) = (roles.of(&shown.layer), shown.record) else {
                return Ok(());
            };
            match shown.drawn().filter(|_| role != Role::Parameters) {
                Some(drawn) => {
                    corners += drawn.paths.iter().map(|path| path.len() as u64).sum::<u64>();
                    sketch.drawn.push((role, record.line, drawn));
                }
                None if [Role::Parameters, Role::Starts].contains(&role)
                    && record.kind.ends_with("TEXT") =>
                {
                    sketch.labels.push((shown.anchor(), record.fields().text(1).to_lowercase()))
                }
                None => sketch.unread.push((shown.layer, record.kind.clone())),
            }
            limits::check_shapes(sketch.drawn.len() as u64, corners)
        })?;
        Ok(sketch)
    }

    fn size(&self) -> DVec2 {
        let points = || {
            self.drawn
                .iter()
                .flat_map(|(_, _, drawn)| drawn.paths.iter().flatten().copied())
                .filter(|it| it.is_finite())
        };
        points().fold(DVec2::NEG_INFINITY, DVec2::max) - points().fold(DVec2::INFINITY, DVec2::min)
    }

    /// What is drawn in a role, in meters.
    fn take(&mut self, role: Role, plan: &mut Plan) -> Result<Strokes> {
        let (mut strokes, mut dots) = (Strokes::default(), Vec::new());
        for (_, line, drawn) in self.drawn.extract_if(.., |it| it.0 == role) {
            let (mut paths, width) = (Vec::new(), drawn.width * plan.scale);
            for mut points in drawn.paths {
                points.iter_mut().for_each(|at| *at *= plan.scale);
                if !points.iter().all(|it| it.is_finite())
                    || !(0.0..limits::EXTENT).contains(&width)
                {
                    return Err(at_line(
                        line,
                        "this entity has a value that is not a number, or is out of range",
                    ));
                }
                points
                    .iter()
                    .copied()
                    .try_for_each(check_point)
                    .map_err(|error| at_line(line, error))?;
                points.dedup_by(|a, b| a.distance(*b) < 1e-6);
                match points[..] {
                    [] => {}
                    [dot] => dots.push(dot),
                    _ if role == Role::Journeys => paths.push(geometry::path(points)),
                    _ => paths.push(thinned(points)),
                }
            }
            if drawn.is_filled {
                strokes
                    .fills
                    .push(geometry::even_odd(paths).map_err(|error| at_line(line, error))?);
            } else {
                strokes.lines.extend(paths.into_iter().map(|path| (path, width)));
            }
        }
        plan.notes.places(
            Kind::Skipped,
            &dots,
            "line",
            &format!(" of no length among the {}", role.plural()),
        );
        Ok(strokes)
    }

    fn layers(&mut self, plan: &mut Plan) -> Result<Layers> {
        let (mut walkable, mut chains) = self.take(Role::Walkable, plan)?.outlines(plan);
        // A polyline that was drawn all the way round often lacks only its last side.
        let unclosed = Vec::from_iter(
            chains.extract_if(.., |it| it.0.len() > 3 || walkable.is_empty() && it.0.len() == 3),
        );
        plan.notes.places(
            Kind::Repaired,
            &first_points(&unclosed),
            "open outline",
            " of the floor, closed by a straight line",
        );
        plan.notes.places(
            Kind::Lost,
            &first_points(&chains),
            "loose line",
            " of the floor, part of no outline",
        );
        walkable.extend(unclosed.into_iter().map(|ring| Polygon::new(ring, Vec::new())));

        let (mut obstacles, chains) = self.take(Role::Obstacles, plan)?.outlines(plan);
        plan.notes.places(
            Kind::Took,
            &first_points(&chains),
            "open line",
            " among the obstacles as a thin wall",
        );
        obstacles.extend(chains.iter().flat_map(|chain| geometry::band(chain, HAIRLINE)));

        let mut areas = |role| Ok::<_, Error>(self.take(role, plan)?.areas(EXIT_DEPTH, plan));
        let (exits, starts, waypoints) =
            (areas(Role::Exits)?, areas(Role::Starts)?, areas(Role::Waypoints)?);
        let journeys =
            self.take(Role::Journeys, plan)?.lines.into_iter().map(|(line, _)| line).collect();
        let counts = self
            .labels
            .iter()
            .filter_map(|(at, text)| Some((*at * plan.scale, head_count(text, plan)?)))
            .collect();
        Ok(Layers { walkable, obstacles, exits, starts, waypoints, journeys, counts })
    }
}

fn first_points(lines: &[geo::LineString]) -> Vec<DVec2> {
    lines.iter().map(|line| point(line[0])).collect()
}

/// Without the points that a curve does not need. The work can grow with the square of a
/// piece's length, so the pieces are short.
fn thinned(points: Vec<DVec2>) -> geo::LineString {
    const PIECE: usize = 256;
    let pieces = (0..points.len() - 1)
        .step_by(PIECE)
        .map(|first| &points[first..points.len().min(first + PIECE + 1)]);
    let mut coords = Vec::from_iter(
        pieces.flat_map(|piece| geometry::path(piece.iter().copied()).simplify(CURVE_TOLERANCE).0),
    );
    coords.dedup();
    if coords.len() < 2 { geometry::path(points) } else { coords.into() }
}

/// The number in a text such as `number=20\Pradius=0.2`, where `\P` starts a new line.
fn head_count(text: &str, plan: &mut Plan) -> Option<u32> {
    let mut count = None;
    for setting in
        text.split("\\p").map(|it| it.trim_matches(['{', '}', ' '])).filter(|it| !it.is_empty())
    {
        let value = setting
            .rsplit_once("number")
            .and_then(|(_, value)| value.trim_matches([' ', '=', ':']).parse().ok());
        match value.filter(|&value| value <= limits::PEOPLE) {
            Some(value) => count = Some(value),
            None => plan.notes.add(Kind::Skipped, format!("the parameter {}", quoted(setting))),
        }
    }
    count
}
