//! How high floors and the treads of stairs lie, in meters.

use glam::DVec2;

use crate::scenario::spec::{Spec, Stair};

/// From one floor to the next, where the scenario does not say.
const STORY: f64 = 3.5;

/// A floor without an `elevation` lies a story above or below one that a stair joins it to, or else on top.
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

/// It rises evenly between the elevations of its foot and its head.
pub fn on_stair(stair: &Stair, [foot, head]: [f64; 2], position: DVec2) -> f64 {
    let length: f64 = stair.path.windows(2).map(|it| it[0].distance(it[1])).sum();
    foot + (head - foot) * stair.along(position).0 / length
}
