//! From the edges of a stair's steps to its center line and its width.

use geo::Simplify;
use glam::DVec2;

use crate::geometry::{self, point};

/// The two ends of the edge of a step.
pub type Riser = [DVec2; 2];

/// In meters: steps that are farther apart have a landing between them.
const LANDING: f64 = 0.6;
/// How far the center line may stray from the middles of the steps.
const TOLERANCE: f64 = 0.04;

pub fn middle(riser: &Riser) -> DVec2 {
    riser[0].midpoint(riser[1])
}

/// The value that `share` of all values lie below, or 0 if there are none.
fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values.get((values.len() as f64 * share) as usize).copied().unwrap_or(0.0)
}

/// The depth of a usual step.
pub fn going(risers: &[Riser]) -> f64 {
    quantile(risers.windows(2).map(|it| middle(&it[0]).distance(middle(&it[1]))), 0.4)
}

/// The unit vector up the stair at each riser, by the nearer of its neighbors.
pub fn headings(risers: &[Riser]) -> Vec<DVec2> {
    let heading = |(index, riser): (usize, &Riser)| {
        let from_before = index.checked_sub(1).map(|it| middle(riser) - middle(&risers[it]));
        let to_next = risers.get(index + 1).map(|it| middle(it) - middle(riser));
        let way =
            from_before.into_iter().chain(to_next).min_by(|a, b| a.length().total_cmp(&b.length()));
        let across = (riser[1] - riser[0]).normalize_or_zero().perp();
        across * across.dot(way.unwrap_or(across)).signum()
    };
    risers.iter().enumerate().map(heading).collect()
}

/// The center line through risers that are given from the foot up, and the width that it has all
/// along.
pub fn course(risers: &[Riser]) -> Option<(Vec<DVec2>, f64)> {
    // Winders are longer than the stair is wide, and a single step may be notched.
    let width = quantile(risers.iter().map(|it| it[0].distance(it[1])), 0.2);
    let stops = Vec::from_iter(risers.iter().map(middle).zip(headings(risers)));
    let mut corners = vec![stops.first()?.0];
    for pair in stops.windows(2) {
        corners.extend(over_a_landing(pair[0], pair[1], width));
        corners.push(pair[1].0);
    }
    let mut path =
        Vec::from_iter(geometry::path(corners).simplify(TOLERANCE).into_iter().map(point));
    path.dedup_by(|a, b| a.distance(*b) < 0.12);
    // To whole centimeters, and narrow enough for its flights to keep apart.
    let width = (width.min(geometry::flights_apart(&path, width).0) * 100.0 + 0.05).floor() / 100.0;
    (path.len() > 1 && width >= 0.3).then_some((path, width))
}

/// The corners between the last step of one flight and the first of the next.
fn over_a_landing(
    (from, before): (DVec2, DVec2),
    (to, after): (DVec2, DVec2),
    width: f64,
) -> Vec<DVec2> {
    let (way, turn) = (to - from, before.dot(after));
    if way.length() < LANDING || turn > 0.9 {
        Vec::new()
    } else if turn < -0.9 {
        let depth = before.dot(way).max(0.0) + width / 2.0;
        vec![from + depth * before, to + (depth - before.dot(way)) * before]
    } else {
        let ahead = way.perp_dot(after) / before.perp_dot(after);
        Vec::from_iter((0.0..way.length()).contains(&ahead).then(|| from + ahead * before))
    }
}
