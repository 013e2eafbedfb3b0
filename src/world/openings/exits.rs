//! Measures an exit by the sides that people can enter it from.

use geo::orient::{Direction as Winding, Orient};
use geo::{Area, BoundingRect, Intersects, Line, LineString, MultiPolygon};
use glam::DVec2;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::narrow::SLIT;
use super::{Kind, Opening};
use crate::geometry::gaps::WIDEST;
use crate::geometry::{self, nearest_on, point};
use crate::model::grid::Cell;
use crate::scenario::mistake::Mistake;
use crate::scenario::spec::Exit;
use crate::world::site::Site;
use crate::world::site::raster::cells_near;

/// An exit that stands free is taken for a misplaced door if its outline is at most this many meters.
const SMALL: f64 = 10.0;
/// In meters: where a wall is this close behind its outline, an exit is only a sliver.
const SLIVER: f64 = 0.1;

type Piece = (Option<usize>, [DVec2; 2]);

/// A stretch of an exit's outline that has floor before it.
struct Side {
    points: Vec<DVec2>,
    width: f64,
    /// Whether it is the whole outline, and whether it leads across a passage from wall to wall.
    is_free: bool,
    is_tight: bool,
    /// Whether it could be taken for a door, or as well for a strip that sticks out of the wall.
    is_doubtful: bool,
}

/// The outline in pieces, each with the number of its edge unless nobody can enter there: for want of room
/// to stand before it, or since one of the `earlier` exits has that place.
fn pieces(site: Site, floor: usize, ring: &LineString, earlier: &[&MultiPolygon]) -> Vec<Piece> {
    let (walls, mut pieces, mut slivers) = (&site.walls[floor], Vec::new(), Vec::new());
    for (index, [from, to]) in ring.lines().map(|it| [point(it.start), point(it.end)]).enumerate() {
        // A corner that touches a wall parts two sides.
        pieces.extend((!walls.has_room(from, 0.01)).then_some((None, [from; 2])));
        let outward = (from - to).normalize_or_zero().perp();
        let hair = 0.002 * outward;
        let cuts = walls
            .cuts([from + hair, to + hair])
            .into_iter()
            .chain(walls.cuts([from - SLIVER * outward, to - SLIVER * outward]));
        let mut stops = Vec::from_iter(
            cuts.map(|it| nearest_on(&Line::new(from.to_array(), to.to_array()), it))
                .chain([from, to]),
        );
        stops.sort_by(|a, b| a.distance(from).total_cmp(&b.distance(from)));
        for stops in stops.windows(2) {
            let count = (stops[0].distance(stops[1]) / 0.1).ceil().min(64.0);
            for nth in 0..count as u32 {
                let ends = [nth, nth + 1].map(|it| stops[0].lerp(stops[1], f64::from(it) / count));
                let before = ends[0].midpoint(ends[1]) + hair;
                let is_open = walls.is_clear([before, before + SLIT * outward])
                    && cells_near(site, floor, before).next().is_some()
                    && !earlier.iter().any(|it| {
                        it.intersects(&geo::Coord::from((before - 2.0 * hair).to_array()))
                    });
                slivers.extend(
                    (is_open && !walls.is_clear([before, before - SLIVER * outward]))
                        .then_some(pieces.len()),
                );
                pieces.push((is_open.then_some(index), ends));
            }
        }
    }
    // An exit that covers a doorway may reach a little over the wall beside it. That does not widen it.
    let mut deep = pieces.clone();
    slivers.iter().for_each(|&it| deep[it].0 = None);
    if deep.split(|it| it.0.is_none()).any(|run| length_of(run) > SLIT) {
        pieces = deep;
    }
    let first_closed = pieces.iter().position(|it| it.0.is_none()).unwrap_or(0);
    pieces.rotate_left(first_closed);
    pieces
}

fn length_of(run: &[Piece]) -> f64 {
    run.iter().map(|(_, [from, to])| from.distance(*to)).sum()
}

impl Side {
    fn new(site: Site, floor: usize, run: &[Piece]) -> Self {
        let points = Vec::from_iter([run[0].1[0]].into_iter().chain(run.iter().map(|it| it.1[1])));
        let (first, last) = (points[0], points[points.len() - 1]);
        let (along, chord) = (last - first).normalize_and_length();
        let edge = run.chunk_by(|a, b| a.0 == b.0).map(length_of).fold(0.0, f64::max);
        let reach = |way: DVec2| points.iter().map(|it| way.dot(*it - first)).fold(0.0, f64::max);
        let (extent, is_free) = (reach(along) + reach(-along), chord < 1e-6);
        // What nearly touches a wall counts as touching it.
        let touching = [first, last].map(|it| {
            site.walls[floor].nearest(it).filter(|wall| wall.distance(it) < SLIT).unwrap_or(it)
        });
        let span = touching[0].distance(touching[1]);
        let is_tight =
            !is_free && site.walls[floor].has_room(touching[0].midpoint(touching[1]), 0.45 * span);
        let width = match edge / extent {
            // People come from all around it, or it lies around them.
            _ if is_free || geometry::polygon(points.clone()).signed_area() < -0.01 => {
                length_of(run)
            }
            _ if is_tight => span,
            // A strip that sticks out of a wall, or a door in a corner.
            2.5.. | 0.7..1.0 => edge,
            _ => extent,
        };
        let is_doubtful = !is_free && !is_tight && (1.5..5.0).contains(&(edge / extent));
        Self { points, width: width.max(SLIT), is_free, is_tight, is_doubtful }
    }

    fn ends(&self) -> [DVec2; 2] {
        let last = self.points.len() - 1;
        [self.points[0], self.points[if self.is_free { last / 2 } else { last }]]
    }

    fn nearest_to(&self, at: DVec2) -> DVec2 {
        let nearest = self
            .points
            .windows(2)
            .map(|it| nearest_on(&Line::new(it[0].to_array(), it[1].to_array()), at));
        nearest.min_by(|a, b| a.distance(at).total_cmp(&b.distance(at))).unwrap_or(at)
    }

    /// Whether another side is only the back or the flank of the same way out.
    fn includes(&self, other: &Self, site: Site, exit: &Exit) -> bool {
        let [(way, at), (other_way, there)] = [self, other].map(|it| {
            ((it.ends()[1] - it.ends()[0]).normalize_or_zero(), it.points[it.points.len() / 2])
        });
        other.width <= SLIT
            || (way.dot(other_way) < 0.7
                && (!other.is_tight || (self.is_tight && self.width < 1.1 * other.width))
                && at.distance(there) < self.width + 3.0
                && site.walls[exit.place.label.floor].spans([at, there])
                && exit.place.region.intersects(&geo::Coord::from(at.midpoint(there).to_array())))
    }
}

/// The side that a move from `at` belongs to: the nearest in sight, or else the nearest that closes
/// off a passage. `boxes` has the bounds of each side, with its number.
fn side_for(
    site: Site,
    floor: usize,
    at: DVec2,
    sides: &[Side],
    boxes: &RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
) -> Option<usize> {
    let (mut ranks, mut nearest_in_sight) = (Vec::new(), f64::INFINITY);
    for (bounds, squared) in boxes.nearest_neighbor_iter_with_distance_2(at.to_array()) {
        if squared.sqrt() > nearest_in_sight + 1e-6 {
            break;
        }
        let side = &sides[bounds.data];
        let there = side.nearest_to(at);
        let (is_hidden, distance) = (!site.walls[floor].spans([at, there]), there.distance(at));
        ranks.push((is_hidden, is_hidden && !side.is_tight, distance.to_bits(), bounds.data));
        if !is_hidden {
            nearest_in_sight = nearest_in_sight.min(distance);
        }
    }
    ranks.into_iter().min().map(|(.., nth)| nth)
}

/// An opening for each side, the widest first, and whether it closes off a passage.
pub fn sides(
    site: Site,
    index: usize,
    cells: &[Cell],
    warnings: &mut Vec<Mistake>,
) -> Vec<(Opening, bool)> {
    let (exit, mut sides, mut whole) = (&site.spec.exits[index], Vec::new(), Vec::new());
    let (floor, key) = (exit.place.label.floor, exit.place.label.key.field("area"));
    let others = site.spec.exits[..index]
        .iter()
        .filter(|it| it.place.label.floor == floor)
        .map(|it| &it.place.region);
    let bounds = exit.place.region.bounding_rect();
    let earlier = Vec::from_iter(
        others.filter(|it| it.bounding_rect().zip(bounds).is_some_and(|(a, b)| a.intersects(&b))),
    );
    for pieces in geometry::rings(&exit.place.region.orient(Winding::Default))
        .map(|it| pieces(site, floor, it, &earlier))
    {
        let runs = pieces.split(|it| it.0.is_none()).filter(|it| !it.is_empty());
        sides.extend(runs.map(|run| Side::new(site, floor, run)));
        whole = pieces;
    }
    // People may still get into one that has no side, as from a stair.
    sides.extend((sides.is_empty() && !whole.is_empty()).then(|| Side::new(site, floor, &whole)));
    sides.sort_by(|a, b| b.width.total_cmp(&a.width));
    let main_of = Vec::from_iter(
        (0..sides.len())
            .map(|nth| (0..nth).find(|&it| sides[it].includes(&sides[nth], site, exit))),
    );
    let boxes = sides.iter().enumerate().map(|(nth, side)| {
        let [low, high] = geometry::span(side.points.iter().copied());
        GeomWithData::new(Rectangle::from_corners(low.to_array(), high.to_array()), nth)
    });
    let (boxes, mut moves) = (RTree::bulk_load(boxes.collect()), vec![Vec::new(); sides.len()]);
    for (way, before) in cells
        .iter()
        .flat_map(|&cell| site.grid.joints(cell))
        .filter(|it| !site.grid.at(it.1).is_exit())
    {
        let at = site.layout.locate(before).1;
        let nearest =
            if sides.len() == 1 { Some(0) } else { side_for(site, floor, at, &sides, &boxes) };
        if let Some(main) = std::iter::successors(nearest, |&it| main_of[it]).last() {
            moves[main].push((before, way.opposite(), true));
        }
    }
    let mut openings = Vec::new();
    for (side, moves) in sides.iter().zip(moves).filter(|it| !it.1.is_empty()) {
        let mut opening = Opening::new(Kind::Exit(index), floor, side.ends(), side.width, moves);
        opening.approach.retain(|_| !side.is_free);
        if site.spec.model.door_flow.is_some()
            && (side.is_doubtful || (side.is_free && side.width <= SMALL))
        {
            let how = if side.is_free {
                "stands free, so people enter it from all sides"
            } else {
                "sticks far out of its wall"
            };
            let cause = format!(
                "the exit `{}` {how}, and it counts as at most {:.2} m wide",
                exit.place.label.name, side.width
            );
            warnings
                .push(key.mistake(cause).help("if it is a door, draw it flat against its wall"));
        }
        openings.push((opening, side.is_tight));
    }
    openings
}

/// A `max_flow` holds for all sides together. Without one, a very wide side is no opening.
pub fn capped(mut sides: Vec<Opening>, exit: &Exit, warnings: &mut Vec<Mistake>) -> Vec<Opening> {
    let Some(mut whole) = sides.first().cloned().filter(|_| exit.access.max_flow.is_some()) else {
        sides.retain(|it| it.width <= WIDEST);
        return sides;
    };
    for side in &sides[1..] {
        whole.moves.extend(&side.moves);
        whole.limits = whole.limits.zip(side.limits).map(|(a, b)| [a[0] + b[0]; 2]);
        whole.width += side.width;
    }
    whole.cap(&exit.access, &exit.place.label.key, warnings);
    if sides.len() > 1 { [vec![whole], sides].concat() } else { vec![whole] }
}
