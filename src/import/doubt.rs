//! Doubts a drawing's unit by the width of its doors.

use std::ops::Range;
use std::path::Path;

use geo::MinimumRotatedRect;

use super::{Options, Plan, read, units};
use crate::geometry::{self, point};

/// In meters: the widths that a way out can have, and those that it usually has.
const POSSIBLE: Range<f64> = 0.45..25.0;
const USUAL: Range<f64> = 0.7..6.0;
/// In meters. A plan with no door is tried in smaller units only if it is larger than this.
const SEALED: f64 = 100.0;

/// If no door of the plan has a possible width, reads its file again in other units, and names
/// those in which its doors are usual.
pub fn by_doors(plan: &Plan, path: &Path, options: &Options) -> Option<String> {
    let (widths, size) = (door_widths(plan), geometry::size(&plan.walkable));
    if widths.iter().any(|it| POSSIBLE.contains(it))
        || widths.is_empty() && options.walls.is_empty()
    {
        return None;
    }
    let is_too_small = widths.iter().all(|&it| it < POSSIBLE.start);
    let is_either = widths.is_empty() && size.max_element() > SEALED;
    let fit = |(unit, meters): (&str, f64)| {
        let other = read(path, &Options { scale: Some(meters), ..options.clone() }).ok()?;
        let door = median(&door_widths(&other)).filter(|it| USUAL.contains(it))?;
        let size = units::describe(geometry::size(other.rooms.as_ref().unwrap_or(&other.walkable)));
        Some(format!("`--unit {unit}` makes it {size} with doors of {door:.2} m"))
    };
    let mut others = Vec::from_iter(units::alternatives(size, plan.scale));
    others.retain(|(_, meters)| is_either || (*meters > plan.scale) == is_too_small);
    others.sort_by(|a, b| b.1.total_cmp(&a.1));
    let fits = Vec::from_iter(others.into_iter().filter_map(fit)).join(", and ");
    match (median(&widths), fits.is_empty()) {
        (None, true) => None,
        (None, false) => Some(format!("check the unit: the plan has no door to pass, but {fits}")),
        (Some(door), true) => {
            Some(format!("check the unit: the plan's doors are {door:.2} m wide"))
        }
        (Some(door), false) => {
            Some(format!("check the unit: the plan's doors are {door:.2} m wide, but {fits}"))
        }
    }
}

/// The widths of the gaps in the outer wall and of the exits, in ascending order.
fn door_widths(plan: &Plan) -> Vec<f64> {
    let longer_side = |rect: geo::Polygon| {
        rect.exterior().lines().map(|side| point(side.delta()).length()).fold(0.0, f64::max)
    };
    let exits =
        plan.exits.iter().filter_map(|it| it.region.minimum_rotated_rect()).map(longer_side);
    let mut widths = Vec::from_iter(plan.opening_widths().chain(exits));
    widths.sort_by(f64::total_cmp);
    widths
}

fn median(sorted: &[f64]) -> Option<f64> {
    sorted.get(sorted.len() / 2).copied()
}
