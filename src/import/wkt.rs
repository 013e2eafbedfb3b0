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
    let (all, [lowest, highest]) = parse(text)?;
    let all = Vec::from_iter(all.iter().map(|it| it.map_coords(|at| at * plan.scale)));
    if (highest - lowest) * plan.scale > 0.5 {
        let what =
            format!("the heights, from {lowest} to {highest}: all polygons lie on one floor");
        plan.notes.add(Kind::Lost, what);
    }
    let is_collection = |it: &Geometry| matches!(it, Geometry::GeometryCollection(_));
    let roles = match &all[..] {
        [Geometry::GeometryCollection(five)]
            if five.len() == 5 && five.iter().skip(1).all(is_collection) =>
        {
            five.iter().map(|role| leaves(vec![role.clone()])).collect()
        }
        [Geometry::GeometryCollection(parts)]
            if parts.len() > 1 && parts.iter().all(is_collection) =>
        {
            let what = format!(
                "that all {} collections are floor, since JuPedSim writes five",
                parts.len()
            );
            plan.notes.add(Kind::Assumed, what);
            vec![leaves(all)]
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

/// Every geometry of the text, and its least and greatest height. The parser would stop after the
/// first, and it recurses, so this splits the text and checks its depth.
fn parse(text: &str) -> Result<(Vec<Geometry>, [f64; 2])> {
    let mut heights = [f64::INFINITY, f64::NEG_INFINITY];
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
            let flat =
                flattened(piece, &mut heights).ok_or("its corners differ in length".to_owned());
            let read =
                flat.and_then(|it| Geometry::try_from_wkt_str(&it).map_err(|it| it.to_string()));
            all.push(read.map_err(|error| {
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
        "" => Ok((all, heights)),
        rest => Err(at_line(
            line_at(text.len() - rest.len()),
            format!("is not valid WKT: {}", quoted(rest)),
        )),
    }
}

/// In capitals, with only the x and y of each corner. Tools write a z or a measure with a tag such
/// as `Z` or without. The heights widen `heights`. `None` if corners differ in length.
fn flattened(piece: &str, [lowest, highest]: &mut [f64; 2]) -> Option<String> {
    // A missing comma must not pass for a height.
    let mut length = None;
    let (piece, mut has_heights, mut flat) = (piece.to_uppercase(), true, String::new());
    for part in piece.split_inclusive(['(', ')', ',']) {
        let (words, end) = part.split_at(part.len() - 1);
        let mut words = Vec::from_iter(words.split_whitespace());
        let is_corner = words.first().is_some_and(|it| !it.starts_with(char::is_alphabetic));
        if is_corner && *length.get_or_insert(words.len()) != words.len() {
            return None;
        }
        match words[..] {
            [kind, ..] if !is_corner => {
                length = None;
                words[0] = kind.trim_end_matches(['Z', 'M']);
                let tag = words.get(1).filter(|it| ["Z", "M", "ZM"].contains(it)).copied();
                has_heights = tag.unwrap_or(&kind[words[0].len()..]) != "M";
                words.retain(|it| Some(*it) != tag);
            }
            [_, _, z] | [_, _, z, _] => {
                if let Ok(z) = z.parse::<f64>() {
                    let z = if has_heights { z } else { f64::NAN };
                    (*lowest, *highest) = (lowest.min(z), highest.max(z));
                    words.truncate(2);
                }
            }
            _ => {}
        }
        flat += &(words.join(" ") + end);
    }
    Some(flat)
}

/// What follows an empty geometry, if the text starts with one.
fn after_empty(piece: &str) -> Option<&str> {
    let mut rest = piece;
    for _kind_tag_and_empty in 0..3 {
        let (word, after) =
            rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()));
        if word.eq_ignore_ascii_case("EMPTY") {
            return Some(after);
        }
        rest = after.trim_start();
    }
    None
}

/// Without what tools put before a geometry: separators, quotes, comments, `SRID=25832;` and
/// geometries that are empty.
fn bare(mut piece: &str) -> &str {
    loop {
        piece = piece.trim_start_matches(|c: char| c.is_whitespace() || ",;\"'".contains(c));
        if let Some(rest) = after_empty(piece) {
            piece = rest;
            continue;
        }
        let end = match piece.as_bytes() {
            [b'#', ..] | [b'-', b'-', ..] => '\n',
            [b'S' | b's', b'R' | b'r', ..] if piece.contains(';') => ';',
            _ => return piece,
        };
        piece = piece.split_once(end).map_or("", |(_, rest)| rest);
    }
}
