//! Warns of doors that are too narrow for the grid.

use glam::IVec2;

use super::Site;
use super::jambs::Narrows;
use super::reach::Reach;
use crate::scenario::mistake::Mistake;

/// Nobody expects to pass a gap that is narrower than this many meters.
const SLIT: f64 = 0.3;
/// At any angle, the grid has a way through a passage of this many cells.
const PASSABLE: f64 = 1.5;
/// How far around a gap, in cells, the two sides are looked for.
const AROUND: i32 = 5;

/// One warning for all gaps whose sides the grid does not join, by any way.
pub fn closed_gaps(site: Site, reach: &Reach, narrows: &[Narrows]) -> Option<Mistake> {
    let least = PASSABLE * site.layout.cell_size;
    let is_closed = |gap: &&Narrows| {
        let frame = &site.layout.floors[gap.floor];
        let middle = frame.to_lattice(gap.ends[0].midpoint(gap.ends[1])).round().as_ivec2();
        let spots = (-AROUND..=AROUND)
            .flat_map(|y| (-AROUND..=AROUND).map(move |x| middle + IVec2::new(x, y)));
        let cells = spots
            .filter_map(|spot| frame.cell(spot))
            .filter(|&it| reach.part(it) != 0 && !reach.is_sliver(it));
        let mut parts =
            cells.filter(|&it| site.grid.fixture(it).barred == 0).map(|cell| reach.part(cell));
        parts.next().is_some_and(|first| parts.any(|part| part != first))
    };
    let gap = narrows.iter().filter(|it| (SLIT..least).contains(&it.width())).find(is_closed)?;
    let place = site.spec.place_name(gap.floor, gap.ends[0].midpoint(gap.ends[1]));
    let cause = format!(
        "the opening at {place} is {:.2} m wide, and the grid has no way through it",
        gap.width()
    );
    let help =
        format!("widen it to {least:.2} m, or move it so that it lies on the centers of cells");
    Some(site.spec.floors[gap.floor].key.mistake(cause).help(help))
}
