//! How high floors and the treads of stairs lie, in meters.

use glam::DVec2;

use crate::scenario::spec::{Spec, Stair};

/// From one floor to the next, where the scenario does not say.
const STORY: f64 = 3.5;

/// A floor without an `elevation` lies a story above or below one that a stair joins it to, or else
/// on top.
pub fn of_floors(spec: &Spec) -> Vec<f64> {
    let mut known = Vec::from_iter(spec.floors.iter().map(|it| it.elevation));
    known[0].get_or_insert(0.0);
    while let Some(first) = known.iter().position(Option::is_none) {
        let by_stair = |stair: &Stair| match (known[stair.lower], known[stair.label.floor]) {
            (Some(foot), None) => Some((stair.label.floor, foot + STORY)),
            (None, Some(head)) => Some((stair.lower, head - STORY)),
            _ => None,
        };
        let top = known.iter().flatten().copied().fold(f64::MIN, f64::max);
        let (floor, elevation) =
            spec.stairs.iter().find_map(by_stair).unwrap_or((first, top + STORY));
        known[floor] = Some(elevation);
    }
    known.into_iter().flatten().collect()
}

/// For each piece of a stair's path, from where to where along it the stair rises. Around a sharp
/// turn is a landing.
pub fn flights(stair: &Stair) -> Vec<[f64; 2]> {
    let pieces =
        Vec::from_iter(stair.path.windows(2).map(|it| (it[1] - it[0]).normalize_and_length()));
    let landing = |corner: usize| match (corner.checked_sub(1), pieces.get(corner)) {
        (Some(before), Some(after)) if pieces[before].0.dot(after.0) < 0.7 => stair.width / 2.0,
        _ => 0.0,
    };
    let flight = |(index, &(_, length)): (usize, &(DVec2, f64))| {
        let [from, to] = [landing(index), length - landing(index + 1)];
        // What is left between the two turns of a dogleg is part of its landing.
        if to - from > stair.width / 2.0 || to - from == length {
            [from, to]
        } else {
            [length / 2.0; 2]
        }
    };
    let flights = Vec::from_iter(pieces.iter().enumerate().map(flight));
    let is_all_landing = flights.iter().all(|it| it[0] == it[1]);
    if is_all_landing { pieces.iter().map(|it| [0.0, it.1]).collect() } else { flights }
}

/// The elevation at `along` meters up a stair's path, given those of its foot and head.
pub fn on_stair(
    stair: &Stair,
    flights: &[[f64; 2]],
    [foot, head]: [f64; 2],
    mut along: f64,
) -> f64 {
    let (mut climbed, mut all) = (0.0, 0.0);
    for (&[from, to], ends) in flights.iter().zip(stair.path.windows(2)) {
        (climbed, all) = (climbed + along.clamp(from, to) - from, all + to - from);
        along -= ends[0].distance(ends[1]);
    }
    foot + (head - foot) * climbed / all
}
