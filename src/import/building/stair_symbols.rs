//! Reads stairs from their symbols in a drawing: rows of treads, or bare outlines, with or without
//! an arrow.

use geo::{
    Area, BooleanOps, ConvexHull, Intersects, LineString, MinimumRotatedRect, MultiPolygon, Polygon,
};
use glam::DVec2;

use super::flights::{self, Riser, middle};
use super::{Floor, Stair};
use crate::error::{Error, Result};
use crate::geometry::{self, holds, point};
use crate::import::notes::{Kind, Notes};
use crate::import::{Symbols, quoted};
use crate::limits;

/// In meters: the depths that a tread can have, the narrowest stair, and the most that a step
/// climbs.
const GOING: std::ops::Range<f64> = 0.17..0.5;
const NARROWEST: f64 = 0.6;
const RISE: f64 = 0.24;
/// Lines that are closer belong to one symbol.
const TOGETHER: f64 = 0.7;
/// The most flights of one stair.
const FLIGHTS: usize = 4;
/// In m²: floor that is this large is more than a landing.
const ROOMY: f64 = 25.0;

/// All lines of one stair.
struct Symbol {
    hull: Polygon,
    flights: Vec<Vec<Riser>>,
    /// Where its arrow starts.
    foot: Option<DVec2>,
    has_treads: bool,
}

/// The stairs between each floor and the next. They are cut out of both.
pub fn join(floors: &mut [Floor], drawn: &[Symbols], notes: &mut Notes) -> Result<Vec<Stair>> {
    let symbols = drawn.iter().map(|it| symbols(&it.stairs)).collect::<Result<Vec<_>>>()?;
    let shows = |floor: usize, symbol: &Symbol| {
        symbols[floor].iter().any(|it| it.hull.intersects(&symbol.hull))
    };
    let (mut stairs, mut guessed) = (Vec::new(), 0);
    for (lower, upper) in (0..floors.len()).zip(1..floors.len()) {
        // A floor shows the stairs that leave it upward, or those that arrive on it, or both.
        let goes_on = |it: &&Symbol| {
            shows(upper, it) || symbols[upper].is_empty() || lower == 0 || !shows(lower - 1, it)
        };
        let arrives = |it: &&Symbol| {
            symbols[lower].is_empty() || !shows(lower, it) && upper + 1 == floors.len()
        };
        let steps = |it: &Symbol| it.flights.iter().map(Vec::len).sum::<usize>();
        let both =
            symbols[lower].iter().filter(goes_on).chain(symbols[upper].iter().filter(arrives));
        for symbol in Vec::from_iter(both) {
            // The lower floor may show it only up to where the plan cuts it.
            let fuller = symbols[upper]
                .iter()
                .find(|it| it.hull.intersects(&symbol.hull) && steps(it) > steps(symbol));
            let symbol = fuller.unwrap_or(symbol);
            let (place, at) = (
                format!(" from {}", quoted(&floors[lower].name)),
                point(symbol.hull.exterior()[0]),
            );
            let Some((path, width)) = best_course(symbol, [&floors[lower], &floors[upper]]) else {
                notes.places(
                    Kind::Lost,
                    &[at],
                    "stair",
                    &format!("{place} that has no treads, or no floor at one of its ends"),
                );
                continue;
            };
            if symbol.has_treads
                && RISE * (steps(symbol) as f64) < floors[upper].elevation - floors[lower].elevation
            {
                let rest = format!(
                    "{place} to be whole, though it has too few steps for its height, which makes it too quick"
                );
                notes.places(Kind::Assumed, &[at], "stair", &rest);
            }
            guessed += usize::from(symbol.foot.is_none());
            stairs.push(Stair {
                name: String::new(),
                lower,
                upper,
                path,
                width,
                step: None,
                is_ramp: false,
            });
        }
    }
    for stair in &stairs {
        let well = MultiPolygon::from(stair.footprint().convex_hull());
        let ends = geometry::ends_of(&stair.path)
            .map(|(end, outward)| geometry::strip([end, end + 9.0 * outward], stair.width));
        // What lies between its flights is no floor, unless a way to one of its ends is there.
        let well = well.difference(&ends[0]).difference(&ends[1]).union(&stair.footprint());
        for floor in [stair.lower, stair.upper] {
            floors[floor].walkable = floors[floor].walkable.difference(&well);
        }
    }
    notes.count(
        Kind::Assumed,
        guessed,
        "stair",
        " with no arrow to climb the way that has floor at both ends",
    );
    Ok(stairs)
}

fn symbols(lines: &[LineString]) -> Result<Vec<Symbol>> {
    let edges =
        |line: &LineString| Vec::from_iter(line.lines().map(|it| [point(it.start), point(it.end)]));
    if lines.iter().map(|it| it.0.len()).sum::<usize>() > limits::TREADS {
        return Err(Error::input(format!(
            "has more than {} corners on the layers of its stairs",
            limits::TREADS
        )));
    }
    let near = geometry::union(&Vec::from_iter(
        lines.iter().map(|it| geometry::grow(&geometry::band(it, 0.01), TOGETHER / 2.0)),
    ))?;
    let mut symbols = Vec::new();
    for part in geometry::union(&[geometry::without_holes(&near)])? {
        let own = Vec::from_iter(lines.iter().filter(|it| part.intersects(&it[0])));
        let hull =
            LineString::from_iter(own.iter().flat_map(|it| it.coords().copied())).convex_hull();
        let mut flights = rows(own.iter().flat_map(|it| edges(it)).collect());
        let has_treads = !flights.is_empty();
        flights.extend(bare_flight(&hull).filter(|_| !has_treads));
        let crossed =
            |line: &&&LineString| flights.iter().flatten().filter(|it| crosses(line, it)).count();
        let arrow = own.iter().filter(|it| !it.is_closed() && crossed(it) > 2).max_by_key(crossed);
        let foot = arrow.map(|it| point(it[0]));
        symbols.extend((hull.unsigned_area() > 1.0).then_some(Symbol {
            hull,
            flights,
            foot,
            has_treads,
        }));
    }
    Ok(symbols)
}

/// Whether a line passes the middle half of a step.
fn crosses(line: &LineString, [a, b]: &Riser) -> bool {
    line.intersects(&geometry::path([a.lerp(*b, 0.25), a.lerp(*b, 0.75)]))
        && line.lines().any(|it| {
            point(it.delta()).normalize_or_zero().perp_dot((b - a).normalize()).abs() > 0.7
        })
}

/// Each row of three or more lines that lie a tread apart, side by side.
fn rows(mut edges: Vec<Riser>) -> Vec<Vec<Riser>> {
    edges.retain(|it| it[0].distance(it[1]) >= NARROWEST);
    let offset = |from: &Riser, to: &Riser| {
        let ((along, length), (other, other_length)) =
            ((from[1] - from[0]).normalize_and_length(), (to[1] - to[0]).normalize_and_length());
        let way = middle(to) - middle(from);
        let is_alike = along.dot(other).abs() > 0.85
            && (length - other_length).abs() < 0.35 * length
            && along.dot(way).abs() < 0.2 * length;
        is_alike.then(|| along.perp_dot(way).abs())
    };
    let mut rows = Vec::new();
    while let Some(first) = edges.pop() {
        let mut row = vec![first];
        for _both_ways in 0..2 {
            loop {
                let last = row[row.len() - 1];
                // A nosing is drawn just beside its riser.
                edges.retain(|it| offset(&last, it).is_none_or(|it| it >= GOING.start));
                let onward = |it: &Riser| {
                    row.len() < 2
                        || (middle(it) - middle(&last))
                            .dot(middle(&last) - middle(&row[row.len() - 2]))
                            > 0.0
                };
                let offsets = edges
                    .iter()
                    .enumerate()
                    .filter(|it| onward(it.1))
                    .filter_map(|(index, it)| Some((offset(&last, it)?, index)));
                let Some((_, next)) =
                    offsets.filter(|it| GOING.contains(&it.0)).min_by(|a, b| a.0.total_cmp(&b.0))
                else {
                    break;
                };
                row.push(edges.swap_remove(next));
            }
            row.reverse();
        }
        rows.extend((row.len() > 2).then_some(row));
    }
    rows.sort_by_key(|it| std::cmp::Reverse(it.len()));
    rows.truncate(FLIGHTS);
    rows
}

/// The risers of a stair drawn as a bare outline, which is taken to climb along its longer side.
fn bare_flight(hull: &Polygon) -> Option<Vec<Riser>> {
    let rect = hull.minimum_rotated_rect()?;
    let [a, b, c, d] = [0, 1, 2, 3].map(|index| point(rect.exterior()[index]));
    let ends = if a.distance(b) < b.distance(c) { [[a, b], [d, c]] } else { [[b, c], [a, d]] };
    let at = |share: f64| [0, 1].map(|side| ends[0][side].lerp(ends[1][side], share));
    // The steps next to its ends say which way those face.
    Some([0.0, 0.02, 0.98, 1.0].map(at).to_vec())
}

/// Every order in which flights can follow each other, each either way round.
fn orders(flights: &[Vec<Riser>], so_far: &[Riser]) -> Vec<Vec<Riser>> {
    let mut all = Vec::from_iter(flights.is_empty().then(|| so_far.to_vec()));
    for (index, flight) in flights.iter().enumerate() {
        for flight in [flight.clone(), flight.iter().rev().copied().collect()] {
            let follows = so_far.last().is_none_or(|last| {
                let (way, width) = (middle(&flight[0]) - middle(last), last[0].distance(last[1]));
                let [before, after] =
                    [flights::headings(so_far)[so_far.len() - 1], flights::headings(&flight)[0]];
                way.length() < 2.0 * width + 1.0 && before.dot(way).min(after.dot(way)) > -1.2
            });
            if follows {
                all.extend(orders(
                    &[&flights[..index], &flights[index + 1..]].concat(),
                    &[so_far, &flight].concat(),
                ));
            }
        }
    }
    all
}

/// Reads one wide flight as a stair that turns back, with a half for each direction. Without
/// treads, the landing lies within the outline.
fn folded(flight: &[Riser], has_treads: bool) -> Vec<Vec<Riser>> {
    let fold = |flight: Vec<Riser>| {
        let (width, up) = (flight[0][0].distance(flight[0][1]), flights::headings(&flight)[0]);
        let half = |side: f64, (index, riser): (usize, &Riser)| {
            let at = middle(riser) - up * if has_treads || index < 2 { 0.0 } else { width / 2.0 };
            [0.01, width / 2.0].map(|it| at + side * it * up.perp())
        };
        let (there, back) = (flight.iter().enumerate(), flight.iter().enumerate().rev());
        Vec::from_iter(there.map(|it| half(-1.0, it)).chain(back.map(|it| half(1.0, it))))
    };
    vec![fold(flight.to_vec()), fold(flight.iter().rev().copied().collect())]
}

/// Of all ways to read a symbol, the one that leads from the most floor to the most floor. Among
/// equals, it is the one that keeps within the symbol, and then that which starts where the arrow
/// does.
fn best_course(symbol: &Symbol, floors: [&Floor; 2]) -> Option<(Vec<DVec2>, f64)> {
    let mut readings = orders(&symbol.flights, &[]);
    if let [only] = &symbol.flights[..] {
        readings.extend(folded(only, symbol.has_treads));
    }
    let within = geometry::grow(&symbol.hull.clone().into(), 0.1);
    let rate = |(nth, (path, width)): (usize, (Vec<DVec2>, f64))| {
        let footprint =
            geometry::grow(&geometry::band(&geometry::path(path.iter().copied()), width), 0.15);
        let floor_at = |(floor, (end, outward)): (&Floor, (DVec2, DVec2))| {
            let mut parts =
                floor.walkable.difference(&footprint).into_iter().map(MultiPolygon::from);
            let part = parts.find(|it| {
                holds(it, end + 0.3 * outward) && holds(&floor.walkable, end + 0.1 * outward)
            });
            let has_an_exit =
                |part: &MultiPolygon| floor.exits.iter().any(|it| it.region.intersects(part));
            part.map_or(
                0,
                |it| if has_an_exit(&it) { ROOMY } else { it.unsigned_area().min(ROOMY) } as i64,
            )
        };
        let room =
            floors.into_iter().zip(geometry::ends_of(&path)).map(floor_at).min().unwrap_or(0);
        let strays = path.iter().filter(|&&it| !holds(&within, it)).count();
        let from_arrow = symbol.foot.map_or(0, |it| (it.distance(path[0]) * 2.0) as i64);
        (room > 0 && width >= NARROWEST)
            .then_some(((-room, strays, from_arrow, nth), (path, width)))
    };
    let rated = readings.iter().filter_map(|it| flights::course(it)).enumerate().filter_map(rate);
    rated.min_by_key(|it| it.0).map(|it| it.1)
}
