//! Loose lines: joined into outlines, or made into walls.

use geo::{Area, ConvexHull, LineString, MultiPolygon, Polygon, Simplify};
use glam::DVec2;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::error::Result;
use crate::geometry::{self, islands, nearest_on, point};
use crate::import::Plan;
use crate::import::notes::Kind;
use crate::import::walls::POCKET;

/// In meters. Two ends that are closer were meant to meet.
const GAP: f64 = 0.05;
/// In meters. Two ends that are closer count as meeting, and get no note.
const TOUCH: f64 = 0.001;
/// The width of a wall that is drawn as one line.
pub const HAIRLINE: f64 = 0.01;
/// How many neighbors of an end are looked at. More are copies of each other.
const NEIGHBORS: usize = 32;

/// What is drawn on some layers, in meters.
#[derive(Default)]
pub struct Strokes {
    pub lines: Vec<LineString>,
    pub fills: Vec<MultiPolygon>,
    /// What the lines that have a width cover.
    pub widths: Vec<MultiPolygon>,
}

fn ends(line: &LineString) -> [DVec2; 2] {
    [line[0], line[line.0.len() - 1]].map(point)
}

impl Strokes {
    /// Joins lines end to end. Returns the outlines, and the chains that stay open.
    pub fn outlines(&self, plan: &mut Plan) -> (Vec<Polygon>, Vec<LineString>) {
        let (closed, open): (Vec<_>, Vec<_>) = self.lines.iter().partition(|it| it.is_closed());
        let all_ends = open.iter().enumerate().flat_map(|(index, line)| {
            ends(line).map(|end| GeomWithData::new(end.to_array(), index))
        });
        let (near, mut is_used) = (RTree::bulk_load(all_ends.collect()), vec![false; open.len()]);
        let (mut rings, mut chains, mut gaps) =
            (Vec::from_iter(closed.into_iter().cloned()), Vec::new(), Vec::new());
        for first in 0..open.len() {
            if std::mem::replace(&mut is_used[first], true) {
                continue;
            }
            let mut chain = open[first].clone();
            let closes = |chain: &LineString, within: f64| {
                chain.0.len() > 3 && ends(chain)[0].distance(ends(chain)[1]) <= within
            };
            for _both_ways in 0..2 {
                while !closes(&chain, TOUCH) {
                    let tip = ends(&chain)[1];
                    let mut found =
                        near.nearest_neighbor_iter_with_distance_2(tip.to_array()).take(NEIGHBORS);
                    let Some((end, squared)) =
                        found.find(|(end, squared)| !is_used[end.data] && *squared <= GAP * GAP)
                    else {
                        break;
                    };
                    gaps.extend((squared > TOUCH * TOUCH).then_some(tip));
                    let mut next = open[end.data].0.clone();
                    if point(next[0]).to_array() != *end.geom() {
                        next.reverse();
                    }
                    chain.0.extend(next.into_iter().skip(usize::from(squared <= TOUCH * TOUCH)));
                    is_used[end.data] = true;
                }
                chain.0.reverse();
            }
            gaps.extend((closes(&chain, GAP) && !closes(&chain, TOUCH)).then(|| ends(&chain)[0]));
            if closes(&chain, GAP) { &mut rings } else { &mut chains }.push(chain);
        }
        note_gaps(&gaps, plan);
        let outlines = rings.into_iter().map(|ring| Polygon::new(ring, Vec::new()));
        (outlines.chain(self.fills.iter().flatten().cloned()).collect(), chains)
    }

    /// Every line as a wall, with the gaps closed where one just fails to reach another.
    pub fn walls(&self, plan: &mut Plan) -> Result<MultiPolygon> {
        let edges = self.lines.iter().enumerate().flat_map(|(index, line)| {
            line.lines().enumerate().map(move |(nth, edge)| GeomWithData::new(edge, (index, nth)))
        });
        let (edges, mut parts, mut gaps) = (
            RTree::bulk_load(edges.collect()),
            [&self.fills[..], &self.widths].concat(),
            Vec::new(),
        );
        for (index, line) in self.lines.iter().enumerate() {
            parts.push(column(line).unwrap_or_else(|| geometry::band(line, HAIRLINE)));
            for (end, own) in
                ends(line).into_iter().zip([0, line.0.len() - 2]).filter(|_| !line.is_closed())
            {
                let mut near =
                    edges.nearest_neighbor_iter(geo::Point::new(end.x, end.y)).take(NEIGHBORS);
                let other = near.find(|edge| edge.data.0 != index || edge.data.1.abs_diff(own) > 1);
                let Some(across) = other
                    .map(|edge| nearest_on(edge.geom(), end))
                    .filter(|it| it.distance(end) <= GAP)
                else {
                    continue;
                };
                // The patch also fills the corner between two lines that do meet.
                let margin = DVec2::splat(HAIRLINE / 2.0);
                parts.push(
                    geometry::rect(end.min(across) - margin, end.max(across) + margin).into(),
                );
                gaps.extend((across.distance(end) > HAIRLINE).then_some(end));
            }
        }
        gaps.dedup_by(|a, b| a.distance(*b) <= GAP);
        note_gaps(&gaps, plan);
        let (columns, others) = islands::set_aside(parts.into_iter().flatten().collect(), GAP);
        Ok(geometry::union(&[others])?.into_iter().chain(columns).collect())
    }

    /// What the outlines enclose, and a band of `width` along the other lines.
    pub fn areas(&self, width: f64, plan: &mut Plan) -> Vec<Polygon> {
        let (mut outlines, chains) = self.outlines(plan);
        outlines.extend(chains.iter().flat_map(|chain| geometry::band(chain, width)));
        outlines
    }
}

/// A small convex outline is solid. It keeps no more corners than the width of its line calls for,
/// since a drawing can have thousands.
fn column(line: &LineString) -> Option<MultiPolygon> {
    let outline = Polygon::new(Some(line).filter(|it| it.is_closed())?.clone(), Vec::new());
    let (area, hull) = (outline.unsigned_area(), outline.convex_hull());
    let is_column = (0.01..POCKET[0]).contains(&area) && area > 0.999 * hull.unsigned_area();
    is_column.then(|| geometry::grow(&hull.simplify(0.6 * HAIRLINE).into(), HAIRLINE / 2.0))
}

fn note_gaps(gaps: &[DVec2], plan: &mut Plan) {
    plan.notes.places(
        Kind::Repaired,
        gaps,
        "line end",
        &format!(" that missed another line by under {} cm", GAP * 100.0),
    );
}
