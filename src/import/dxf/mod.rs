//! DXF drawings: with JuPedSim's layers, or with walls on layers that the user names.

mod clips;
mod curves;
mod drawing;
mod entities;
mod records;
mod roles;
mod sketch;
mod splines;
mod strokes;
mod suggest;

use drawing::Drawing;
use geo::{Area, BooleanOps, Intersects, Polygon};
use glam::DVec2;
pub use records::encoding;
use roles::{Role, Roles};
use sketch::Sketch;
use strokes::HAIRLINE;

use super::jupedsim::Layers;
use super::notes::Kind;
use super::{Options, Plan, Symbols, quoted, units, walls};
use crate::error::{Error, Result};
use crate::geometry::{self, point};
use crate::limits;

/// In meters: how much ground there is around a building, and how deep an exit is that is drawn as
/// a line.
const APRON: f64 = 2.0;
const EXIT_DEPTH: f64 = 0.4;
/// In meters: a shape that ends this far beyond a floor's region still belongs to it.
const REGION_SLACK: f64 = 0.001;

pub fn read(text: &str, options: &Options) -> Result<Plan> {
    let sections = records::parse(text)?;
    let drawing = Drawing::new(&sections)?;
    let roles = Roles::assign(&drawing, options)?;
    let mut sketch = Sketch::of(&drawing, &roles)?;
    let has_only_walls = !roles.has(Role::Walkable);
    let strays =
        if has_only_walls && options.region.is_none() { sketch.drop_strays() } else { Vec::new() };
    let mut plan = Plan::new(1.0);
    plan.scale = match options.scale {
        Some(scale) => scale,
        None => scale(&drawing, sketch.size(), options, &mut plan)?,
    };
    if let Some([low, high]) = options.region {
        let cut = sketch.crop([low - REGION_SLACK, high + REGION_SLACK].map(|at| at / plan.scale));
        let cut = Vec::from_iter(cut.iter().map(|at| at * plan.scale));
        plan.notes.places(Kind::Lost, &cut, "shape", " across the edge of the floor's `region`");
    }
    plan.absent_layers.clone_from(&roles.absent);
    roles.note(&drawing, &sketch.unread, &mut plan.notes);
    let strays = Vec::from_iter(strays.iter().map(|at| at * plan.scale));
    plan.notes.places(Kind::Lost, &strays, "stray line", " far from all other walls");

    if !options.only.is_empty() {
        let areas = sketch.take(Role::Chosen, &mut plan)?.areas(HAIRLINE, &mut plan);
        plan.walkable = plan.ground(&areas)?;
        return Ok(plan);
    }
    let walls = sketch.take(Role::Walls, &mut plan)?.walls(&mut plan)?;
    let mut layers = layers(&mut sketch, &mut plan)?;
    plan.symbols = symbols(&mut sketch, &mut plan)?;
    if !has_only_walls {
        layers.obstacles.extend(walls);
        return layers.lay(plan);
    }
    let [low, high] = geometry::bounds(&walls).ok_or_else(|| {
        let unread = plan.notes.iter().filter(|(kind, _)| *kind == Kind::Lost);
        let error = Error::input("has no lines on the layers of its walls");
        unread.fold(error, |error, (kind, text)| error.help(kind.label(text)))
    })?;
    layers.walkable.push(geometry::rect(low - APRON, high + APRON));
    plan = layers.lay(plan)?;
    walls::enclose(&walls, &plan.walkable.clone(), options, &mut plan)?;
    drop_sealed_outside(low - APRON / 2.0, &mut plan);
    Ok(plan)
}

/// The layers that are likely to hold its walls. There are none if it has JuPedSim's.
#[cfg(feature = "window")]
pub fn guess_walls(text: &str) -> Result<Vec<String>> {
    let sections = records::parse(text)?;
    let drawing = Drawing::new(&sections)?;
    if Roles::assign(&drawing, &Options::default()).is_ok() {
        return Ok(Vec::new());
    }
    Ok(suggest::walls(&drawing)?.into_iter().map(str::to_owned).collect())
}

/// The declared unit, unless the drawing would then fit on a desk.
fn scale(drawing: &Drawing, size: DVec2, options: &Options, plan: &mut Plan) -> Result<f64> {
    let (code, extent) = (drawing.unit_code(), drawing.extent.max(size.max_element()));
    let mut scale = units::of_dxf_code(code).unwrap_or_else(|| {
        let what = format!("meters as the unit: the file declares the unknown unit {code}");
        plan.notes.add(Kind::Assumed, what);
        1.0
    });
    if scale < 1.0 && extent * scale < units::SMALLEST {
        let (unit, size) = (units::name(scale).unwrap_or("another"), units::describe(size * scale));
        let what =
            format!("meters as the unit: the file declares {unit}, which would make it {size}");
        plan.notes.add(Kind::Assumed, what);
        scale = 1.0;
    }
    if options.only.is_empty() && size.is_finite() {
        units::check_size(size * scale, scale)?;
    }
    Ok(scale)
}

/// The ground around a building is of no use if no opening leads to it.
fn drop_sealed_outside(outside: DVec2, plan: &mut Plan) {
    let Some(rooms) = &plan.rooms else { return };
    let outdoors = plan.walkable.unsigned_area() - rooms.unsigned_area();
    let is_sealed_outside = |part: &Polygon| {
        part.unsigned_area() < outdoors + 0.5
            && part.intersects(&geo::Coord::from(outside.to_array()))
            && part.intersection(rooms).unsigned_area() < 0.5
    };
    if let Some(index) = plan.walkable.0.iter().position(is_sealed_outside) {
        plan.walkable.0.remove(index);
        plan.notes.add(Kind::Skipped, "the ground outside, since the outer wall has no opening");
    }
}

fn symbols(sketch: &mut Sketch, plan: &mut Plan) -> Result<Symbols> {
    let mut lines = |role| {
        let strokes = sketch.take(role, plan)?;
        let outlines =
            strokes.fills.iter().chain(&strokes.widths).flatten().map(|it| it.exterior().clone());
        Ok::<_, Error>(Vec::from_iter(outlines.chain(strokes.lines.iter().cloned())))
    };
    Ok(Symbols {
        doors: lines(Role::Doors)?,
        stairs: lines(Role::Stairs)?,
        rooms: sketch.take(Role::Rooms, plan)?.outlines(plan).0,
        labels: sketch.names.drain(..).map(|(at, text)| (at * plan.scale, text)).collect(),
    })
}

/// What the layers of JuPedSim, and those of the exits, hold.
fn layers(sketch: &mut Sketch, plan: &mut Plan) -> Result<Layers> {
    let (mut walkable, mut chains) = sketch.take(Role::Walkable, plan)?.outlines(plan);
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

    let strokes = sketch.take(Role::Obstacles, plan)?;
    let (mut obstacles, chains) = strokes.outlines(plan);
    obstacles.extend(strokes.widths.into_iter().flatten());
    plan.notes.places(
        Kind::Took,
        &first_points(&chains),
        "open line",
        " among the obstacles as a thin wall",
    );
    obstacles.extend(chains.iter().flat_map(|chain| geometry::band(chain, HAIRLINE)));

    let mut areas = |role| Ok::<_, Error>(sketch.take(role, plan)?.areas(EXIT_DEPTH, plan));
    let (exits, starts, waypoints) =
        (areas(Role::Exits)?, areas(Role::Starts)?, areas(Role::Waypoints)?);
    let journeys = sketch.take(Role::Journeys, plan)?.lines;
    let counts = sketch
        .labels
        .iter()
        .filter_map(|(at, text)| Some((*at * plan.scale, head_count(text, plan)?)))
        .collect();
    Ok(Layers { walkable, obstacles, exits, starts, waypoints, journeys, counts })
}

fn first_points(lines: &[geo::LineString]) -> Vec<DVec2> {
    lines.iter().map(|line| point(line[0])).collect()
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
