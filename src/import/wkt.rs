//! Well-known text: polygons with holes, or JuPedSim's five collections.

use geo::{Geometry, MapCoords, Polygon};
use wkt::TryFromWkt;

use super::jupedsim::Layers;
use super::notes::Kind;
use super::{CUT_SHORT, Options, Plan, at_line, quoted};
use crate::error::{Error, Result};
use crate::geometry::{self, point};
use crate::limits;

/// In meters. A waypoint that is a point has no radius of its own.
const WAYPOINT_RADIUS: f64 = 0.5;

/// The plan of a floor whose WKT is written into a scenario.
pub fn inline(text: &str) -> Result<Plan> {
    read(text, &Options::default()).and_then(Plan::finish)
}

pub(super) fn read(text: &str, options: &Options) -> Result<Plan> {
    let mut plan = Plan::new(options.scale.unwrap_or(1.0));
    let all = Vec::from_iter(parse(text)?.iter().map(|it| it.map_coords(|at| at * plan.scale)));
    let is_collection = |it: &Geometry| matches!(it, Geometry::GeometryCollection(_));
    let roles = match &all[..] {
        [Geometry::GeometryCollection(five)]
            if five.len() == 5 && five.iter().skip(1).all(is_collection) =>
        {
            five.iter().map(|role| leaves(vec![role.clone()])).collect()
        }
        _ => vec![leaves(all)],
    };

    let (mut layers, mut others) = (Layers::default(), 0);
    for (role, leaf) in roles
        .into_iter()
        .enumerate()
        .flat_map(|(role, it)| it.into_iter().map(move |it| (role, it)))
    {
        match (role, leaf) {
            (0, Geometry::Polygon(outline)) => layers.walkable.push(outline),
            (1, Geometry::Polygon(outline)) => layers.exits.push(outline),
            (2, Geometry::Polygon(outline)) => layers.starts.push(outline),
            (3, Geometry::Polygon(outline)) => layers.waypoints.push(outline),
            (3, Geometry::Point(at)) => {
                layers.waypoints.push(geometry::disc(point(at.0), WAYPOINT_RADIUS))
            }
            (4, Geometry::LineString(journey)) => layers.journeys.push(journey),
            // A closed line is a ring, which is how Shapely writes a polygon's outline.
            (0, Geometry::LineString(ring))
                if ring.is_closed() && layers.walkable.is_empty() && ring.0.len() > 3 =>
            {
                layers.walkable.push(Polygon::new(ring, Vec::new()))
            }
            _ => others += 1,
        }
    }
    if layers.walkable.is_empty() && others > 0 {
        return Err(Error::input("has points or lines in it; only polygons have an area"));
    }
    plan.notes.count(Kind::Lost, others, "point or line", ": only polygons have an area");
    layers.lay(plan)
}

/// What is left when all collections are unpacked, in order.
fn leaves(mut pending: Vec<Geometry>) -> Vec<Geometry> {
    pending.reverse();
    let mut leaves = Vec::new();
    while let Some(geometry) = pending.pop() {
        match geometry {
            Geometry::GeometryCollection(parts) => pending.extend(parts.0.into_iter().rev()),
            Geometry::MultiPolygon(parts) => leaves.extend(parts.into_iter().map(Geometry::from)),
            Geometry::MultiLineString(parts) => {
                leaves.extend(parts.into_iter().map(Geometry::from))
            }
            Geometry::MultiPoint(parts) => leaves.extend(parts.into_iter().map(Geometry::from)),
            leaf => leaves.push(leaf),
        }
    }
    leaves
}

/// Every geometry of the text. The parser would stop after the first, and it recurses, so this
/// splits the text and checks its depth.
fn parse(text: &str) -> Result<Vec<Geometry>> {
    let line_at = |offset: usize| text[..offset].matches('\n').count() + 1;
    let next_piece = |offset: usize| text.len() - bare(&text[offset..]).len();
    let (mut all, mut start, mut depth) = (Vec::new(), next_piece(0), 0);
    for (offset, bracket) in text.match_indices(['(', ')']) {
        if offset < start {
            continue;
        }
        if bracket == "(" {
            depth += 1;
        } else if depth == 0 {
            return Err(at_line(line_at(offset), "is not valid WKT: a `)` closes nothing"));
        } else {
            depth -= 1;
        }
        if depth > limits::NESTING {
            return Err(at_line(
                line_at(offset),
                format!("is nested more than {} deep", limits::NESTING),
            ));
        }
        if depth == 0 {
            let piece = &text[start..=offset];
            all.push(Geometry::try_from_wkt_str(&piece.to_uppercase()).map_err(|error| {
                let cause = format!("is not valid WKT: {error}, in {}", quoted(piece));
                at_line(line_at(offset + 1 - piece.len()), cause)
                    .help("a corner is written as `1.5 2`, with decimal points, and corners are separated by commas")
            })?);
            start = next_piece(offset + 1);
        }
    }
    match &text[start..] {
        _ if depth > 0 => Err(at_line(
            line_at(text.trim_end().len()),
            "is not valid WKT: it ends with a `(` still open",
        )
        .help(CUT_SHORT)),
        rest if rest.is_empty() || rest.trim_end().to_uppercase().ends_with(" EMPTY") => Ok(all),
        rest => Err(at_line(
            line_at(text.len() - rest.len()),
            format!("is not valid WKT: {}", quoted(rest)),
        )),
    }
}

/// Without what tools put before a geometry: separators, quotes, comments and `SRID=25832;`.
fn bare(mut piece: &str) -> &str {
    loop {
        piece = piece.trim_start_matches(|c: char| c.is_whitespace() || ",;\"'".contains(c));
        let end = match piece.as_bytes() {
            [b'#', ..] | [b'-', b'-', ..] => '\n',
            [b'S' | b's', b'R' | b'r', ..] if piece.contains(';') => ';',
            _ => return piece,
        };
        piece = piece.split_once(end).map_or("", |(_, rest)| rest);
    }
}
