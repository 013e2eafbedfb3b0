//! Arcs, ellipses and polylines, as chains of short chords.

use geo::LineString;
use glam::{DVec2, DVec3};

use super::records::Fields;
use crate::geometry::{self, heading, point};
use crate::limits;

/// The angle of a chord, in degrees. The unit is not known yet, so paths are thinned out later.
const CHORD: f64 = 2.0;

/// A chain of points. A closed one ends where it starts.
pub type Path = Vec<DVec3>;

/// The degrees from one angle to another, counterclockwise. Equal angles span nothing, and those
/// that are a turn apart span all of it, even if they were rounded.
pub fn sweep(from: f64, to: f64) -> f64 {
    let sweep = (to - from).rem_euclid(360.0);
    let is_whole = (to - from).abs() > 180.0 && !(0.01..=359.99).contains(&sweep);
    if is_whole && sweep.is_finite() { 360.0 } else { sweep }
}

/// From the parameter `from`, in degrees, along the ellipse that has these two half axes.
pub fn ellipse(center: DVec3, [major, minor]: [DVec3; 2], from: f64, sweep: f64) -> Path {
    let chords = (sweep.abs() / CHORD).ceil().clamp(1.0, 360.0);
    let at = |nth: u32| {
        let way = heading(from + sweep * f64::from(nth) / chords);
        center + way.x * major + way.y * minor
    };
    let closes = |nth: u32| sweep.abs() == 360.0 && f64::from(nth) == chords;
    (0..=(chords as u32).max(1)).map(|nth| if closes(nth) { at(0) } else { at(nth) }).collect()
}

pub fn arc(center: DVec3, radius: f64, from: f64, sweep: f64) -> Path {
    ellipse(center, [radius * DVec3::X, radius * DVec3::Y], from, sweep)
}

/// The part of a polyline between two vertices.
struct Segment {
    points: Vec<DVec2>,
    /// At its start and at its end.
    widths: [f64; 2],
}

/// A polyline in its own plane.
pub struct Polyline(Vec<Segment>);

impl Polyline {
    /// `widths` are those of a vertex that states none.
    pub fn new<'a>(
        vertices: impl Iterator<Item = Fields<'a>>,
        is_closed: bool,
        widths: [f64; 2],
    ) -> Self {
        let mut vertices = Vec::from_iter(vertices);
        let is_dot = vertices.len() == 1;
        vertices.extend(vertices.first().copied().filter(|_| is_closed || is_dot));
        let (mut segments, mut corners) = (Vec::new(), 0);
        for pair in vertices.windows(2) {
            let points = bulged(pair[0].point(10), pair[1].point(10), pair[0].number(42));
            corners += points.len() as u64;
            let own = [pair[0].number(40), pair[0].number(41)];
            segments.push(Segment { points, widths: if own == [0.0; 2] { widths } else { own } });
            if corners > 2 * limits::CORNERS {
                break;
            }
        }
        Self(segments)
    }

    pub fn center_line(&self) -> Vec<DVec2> {
        joined(&self.0)
    }

    /// The rings of each part that has a width. A width that is out of range gives a ring that is
    /// not a number.
    pub fn bodies(&self) -> Vec<Vec<Vec<DVec2>>> {
        let is_even = |it: &Segment| it.widths[0] == it.widths[1];
        let body = |run: &[Segment]| {
            let (line, widths) = (joined(run), run[0].widths);
            let is_sound = widths.iter().all(|it| (0.0..limits::COORDINATE).contains(it))
                && line.iter().all(|it| it.abs().max_element() < 1e15 && it.is_finite());
            if !is_sound {
                return vec![vec![DVec2::NAN]];
            }
            if !is_even(&run[0]) {
                return vec![tapered(&line, widths)];
            }
            let corners = |ring: &LineString| ring.coords().copied().map(point).collect();
            geometry::rings(&geometry::band(&geometry::path(line), widths[0]))
                .map(corners)
                .collect()
        };
        let runs = self.0.chunk_by(|one, next| one.widths == next.widths && is_even(one));
        runs.filter(|run| run[0].widths != [0.0; 2]).map(body).collect()
    }
}

fn joined(segments: &[Segment]) -> Vec<DVec2> {
    let rest = segments.iter().flat_map(|it| &it.points[1..]);
    segments.first().map(|it| &it.points[0]).into_iter().chain(rest).copied().collect()
}

/// A bulge is the tangent of a quarter of the arc between two points.
fn bulged(from: DVec2, to: DVec2, bulge: f64) -> Vec<DVec2> {
    if bulge.abs() <= 1e-6 {
        return vec![from, to];
    }
    let center = from.midpoint(to) + (to - from).perp() * (1.0 - bulge * bulge) / (4.0 * bulge);
    let axes = [from - center, (from - center).perp()].map(|it| it.extend(0.0));
    let arc = ellipse(center.extend(0.0), axes, 0.0, 4.0 * libm::atan(bulge).to_degrees());
    let between = arc[1..arc.len() - 1].iter().map(|it| it.truncate());
    [from].into_iter().chain(between).chain([to]).collect()
}

/// The outline of one segment, whose points are evenly spaced, as its width changes.
fn tapered(line: &[DVec2], [first, last]: [f64; 2]) -> Vec<DVec2> {
    let end = line.len() - 1;
    let beside = |nth: usize, side: f64| {
        let along = (line[end.min(nth + 1)] - line[nth.saturating_sub(1)]).normalize_or_zero();
        let width = first + (last - first) * nth as f64 / end as f64;
        line[nth] + along.perp() * side * width / 2.0
    };
    let (left, right) =
        ((0..=end).map(|it| beside(it, 1.0)), (0..=end).rev().map(|it| beside(it, -1.0)));
    left.chain(right).chain([beside(0, 1.0)]).collect()
}
