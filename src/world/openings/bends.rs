//! Keeps a crowd from hugging the inner corner of a bend, and the jambs of a wide door.
//!
//! All shortest routes touch that corner, and a crowd that follows them uses half of the width.

use glam::DVec2;
use rustc_hash::{FxHashMap, FxHashSet};

use super::jambs::Opening;
use crate::model::grid::{Cell, Grid};
use crate::world::site::layout::Layout;
use crate::world::site::raster;

/// How far the people who round a bend spread out at most, and how many make it one meter.
const WIDEST_BERTH: f64 = 12.0;
const PEOPLE_PER_METER: f64 = 25.0;
/// The share of a wide door that each of its jambs keeps people away from.
const JAMB_BERTH: f64 = 0.2;
/// With 0 all routes touch the corner, and with 1 all circle it. In between they fan out.
const BERTH_POWER: f64 = 0.45;

/// Makes routes dearer toward each such corner, so that a crowd uses the whole width.
pub fn widen(openings: &[Opening], layout: &Layout, grid: &mut Grid, people: usize) {
    let mut factors: FxHashMap<Cell, f64> = FxHashMap::default();
    for bend in openings.iter().filter(|it| it.is_bend || it.is_wide()) {
        let (frame, corner) = (&layout.floors[bend.floor], bend.ends[0]);
        let share = if bend.is_bend { 1.0 } else { JAMB_BERTH };
        let radius = (share * bend.width()).min(WIDEST_BERTH).min(people as f64 / PEOPLE_PER_METER);
        let factor_at = |position: DVec2| {
            libm::pow(radius / position.distance(corner).max(frame.cell_size / 2.0), BERTH_POWER)
        };
        // It spreads by steps, so that it stays on this side of walls.
        let mut pending = Vec::from_iter(
            raster::steps_across(frame, bend.ends, grid).into_iter().map(|(cell, _)| cell),
        );
        let mut seen = FxHashSet::default();
        while let Some(cell) = pending.pop() {
            let factor = factor_at(frame.position(cell));
            if factor > 1.0 && seen.insert(cell) {
                factors.entry(cell).and_modify(|most| *most = most.max(factor)).or_insert(factor);
                pending.extend(grid.steps(cell).map(|(_, next)| next));
            }
        }
    }
    let mut factors = Vec::from_iter(factors);
    factors.sort_unstable_by_key(|(cell, _)| *cell);
    for (cell, factor) in factors {
        grid.edit(cell, |it| {
            it.costs = it.costs.map(|cost| (f64::from(cost) * factor).round() as u32)
        });
    }
}
